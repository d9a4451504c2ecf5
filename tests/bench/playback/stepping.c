/* Steps through the 200 frames of a .nii.gz, and prints as JSON the processor time that takes,
 * beside that of the last frame alone, which is one decode of the file.
 *
 *   bench-stepping [FILE]      by default 64×64×36 voxels of noise, as an fMRI run has */
#include "timing.h"

#include <glib/gstdio.h>
#include <volumex.h>

#define FRAMES 200
#define NIFTI_BYTES 352
#define NIFTI_DIM 40

static void
check(GError *error)
{
  if (error != NULL)
    g_error("%s", error->message);
}

/* The header is that of one frame, as Volumex saves it, with a fourth axis added. */
static void
write_series(const char *path, const char *scratch)
{
  const guint16 dim[] = {4, 64, 64, 36, FRAMES};
  g_autoptr(VlxBuffer) frame =
      vlx_buffer_new_sized(VLX_ELEMENT_TYPE_INT16, dim[1], dim[2], dim[3], 1, NULL);
  g_autoptr(GFile) file = g_file_new_for_path(path);
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autofree char *bytes = NULL;
  GError *error = NULL;
  gsize size = 0;

  if (!vlx_buffer_save(frame, scratch, NULL, &error) ||
      !g_file_get_contents(scratch, &bytes, &size, &error))
    g_error("%s", error->message);
  g_unlink(scratch);
  memcpy(bytes + NIFTI_DIM, dim, sizeof dim);

  g_autoptr(GFileOutputStream) plain = g_file_create(file, 0, NULL, &error);
  check(error);
  g_autoptr(GZlibCompressor) gzip = g_zlib_compressor_new(G_ZLIB_COMPRESSOR_FORMAT_GZIP, 1);
  g_autoptr(GOutputStream) out =
      g_converter_output_stream_new(G_OUTPUT_STREAM(plain), G_CONVERTER(gzip));
  for (int t = 0; t < FRAMES; t++) {
    gsize start = t == 0 ? 0 : NIFTI_BYTES;
    for (gsize i = NIFTI_BYTES; i < size; i += 2)
      memcpy(bytes + i, &(gint16){g_rand_int_range(random, 800, 1200)}, 2);
    g_output_stream_write_all(out, bytes + start, size - start, NULL, NULL, &error);
    check(error);
  }
  g_output_stream_close(out, NULL, &error);
  check(error);
}

static void
load(gpointer reader)
{
  GError *error = NULL;

  vlx_reader_load(reader, NULL, &error);
  check(error);
}

/* A new reader takes the frames from @first up to @end. */
static double
step(const char *path, guint first, guint end)
{
  g_autoptr(VlxVolumeReader) reader = g_object_new(VLX_TYPE_VOLUME_READER, "path", path, NULL);
  double start = cpu_ms();

  for (guint frame = first; frame < end; frame++) {
    g_object_set(reader, "frame", frame, NULL);
    load(reader);
  }
  return cpu_ms() - start;
}

static double
open_and_step(const char *path, guint *frames)
{
  g_autoptr(VlxStudyReader) reader =
      g_object_new(VLX_TYPE_STUDY_READER, "path", path, "split-channels", FALSE, NULL);
  double start = cpu_ms();
  GError *error = NULL;

  load(reader);
  VlxSequence *sequence = vlx_volume_get_sequence(vlx_study_reader_get_volume(reader));
  *frames = vlx_study_reader_get_frames(reader);
  for (guint frame = 0; sequence != NULL && frame < *frames; frame++) {
    vlx_sequence_load_frame(sequence, frame, NULL, &error);
    check(error);
  }
  return cpu_ms() - start;
}

int
main(int argc, char **argv)
{
  g_autofree char *folder = g_dir_make_tmp("volumex-bench-XXXXXX", NULL);
  g_autofree char *own = g_build_filename(folder, "series.nii.gz", NULL);
  g_autofree char *scratch = g_build_filename(folder, "frame.nii", NULL);
  const char *path = argc > 1 ? argv[1] : own;
  guint frames;

  if (argc <= 1)
    write_series(own, scratch);

  double sequence_ms = open_and_step(path, &frames);
  double last_ms = step(path, frames - 1, frames), reader_ms = step(path, 0, frames);
  g_print("{\"frames\": %u, \"last_frame_ms\": %.0f, \"reader_ms\": %.0f, \"sequence_ms\": %.0f}\n",
          frames, last_ms, reader_ms, sequence_ms);
  g_unlink(own);
  g_rmdir(folder);
  return 0;
}
