#include "targets.h"

#include "parts.h"

#include "base/vlx-error-private.h"
#include "io/markups/vlx-markups-private.h"
#include "io/mesh/vlx-mesh-file-private.h"
#include "io/vlx-text-private.h"
#include "model/measurements/vlx-measurement-private.h"
#include "render/trace/vlx-environment-private.h"
#include "render/trace/vlx-hdr-private.h"
#include "volumex.h"

#include <glib/gstdio.h>
#include <math.h>

#define FILE_MARK "\n==> " /* followed by a name and a newline */
#define MAX_REREAD 16384   /* bytes; more would take most of the time */

gboolean
fuzz_check_outcome(gboolean accepted, GError **error)
{
  g_assert_true(accepted == (*error == NULL));
  if (!accepted)
    g_assert_true((*error)->message[0] != '\0' && g_utf8_validate((*error)->message, -1, NULL));
  g_clear_error(error);
  return accepted;
}

static void
check_texts(const char *const *texts)
{
  for (; texts != NULL && *texts != NULL; texts++)
    g_assert_true(g_utf8_validate(*texts, -1, NULL));
}

static void
check_volume(VlxBuffer *buffer)
{
  g_assert_false(vlx_buffer_is_empty(buffer));
  for (int i = 0; i < 16; i++)
    g_assert_true(isfinite(vlx_buffer_get_matrix(buffer)[i]));
  g_assert_true(isfinite(vlx_buffer_get_value_scale(buffer)));
  /* The last value shows ASan whether the data is as large as it claims. */
  vlx_buffer_get_value(buffer, vlx_buffer_get_size_x(buffer) - 1, vlx_buffer_get_size_y(buffer) - 1,
                       vlx_buffer_get_size_z(buffer) - 1, vlx_buffer_get_components(buffer) - 1);
}

gboolean
fuzz_load_volume(GBytes *input, const char *path)
{
  g_autoptr(VlxVolumeReader) reader = g_object_new(VLX_TYPE_VOLUME_READER, "path", path, NULL);
  GError *error = NULL;

  for (int pass = 0; pass < 2; pass++) {
    if (input != NULL) {
      g_autoptr(GInputStream) stream = g_memory_input_stream_new_from_bytes(input);
      g_object_set(reader, "stream", stream, NULL);
    }
    if (!fuzz_check_outcome(vlx_reader_load(VLX_READER(reader), NULL, &error), &error))
      return pass > 0;
    check_volume(vlx_volume_reader_get_buffer(reader));
    check_texts(vlx_producer_get_warnings(VLX_PRODUCER(reader)));

    const char *const *series = vlx_volume_reader_get_series_ids(reader);
    guint count = series != NULL ? g_strv_length((char **)series) : 0;
    guint frames = vlx_volume_reader_get_frames(reader);
    g_assert_cmpuint(frames, >, 0);
    check_texts(series);
    if (frames == 1 && count < 2)
      break;
    g_object_set(reader, "frame", frames - 1, "series", count > 1 ? series[1] : NULL, NULL);
  }
  return TRUE;
}

static gboolean
parse_volume(GBytes *input)
{
  return fuzz_load_volume(input, NULL);
}

static void
check_study_volume(VlxVolume *volume, guint frames)
{
  VlxSequence *sequence = vlx_volume_get_sequence(volume);
  VlxBuffer *buffer = vlx_volume_get_buffer(volume);
  GError *error = NULL;

  check_texts((const char *[]){vlx_volume_get_name(volume), NULL});
  check_volume(buffer != NULL && !vlx_buffer_is_empty(buffer) ? buffer
                                                              : vlx_volume_get_labels(volume));
  if (sequence == NULL)
    return;

  g_autoptr(VlxStatisticsTable) curve =
      vlx_volume_compute_time_curve_at(volume, 0, 0, 0, NULL, &error);
  if (fuzz_check_outcome(curve != NULL, &error))
    g_assert_cmpuint(vlx_statistics_table_get_n_rows(curve), ==, frames);
}

gboolean
fuzz_load_study(const char *path)
{
  g_autoptr(VlxStudyReader) reader = g_object_new(VLX_TYPE_STUDY_READER, "path", path, NULL);
  GError *error = NULL;
  gboolean accepted = fuzz_check_outcome(vlx_reader_load(VLX_READER(reader), NULL, &error), &error);
  g_autoptr(GList) volumes = accepted ? vlx_study_reader_list_volumes(reader) : NULL;

  check_texts(vlx_producer_get_warnings(VLX_PRODUCER(reader)));
  for (GList *l = volumes; l != NULL; l = l->next)
    check_study_volume(l->data, vlx_study_reader_get_frames(reader));
  return accepted;
}

/* A file is read, since a stream cannot go back. */
gboolean
fuzz_study(GBytes *input)
{
  g_autofree char *folder = fuzz_make_folder();
  g_autofree char *path =
      fuzz_write_file(folder, "input", g_bytes_get_data(input, NULL), g_bytes_get_size(input));
  gboolean accepted = fuzz_load_study(path);

  fuzz_remove_folder(folder);
  return accepted;
}

static gboolean
load_raw(const char *path)
{
  g_autoptr(VlxRawReader) reader = g_object_new(VLX_TYPE_RAW_READER, "path", path, NULL);
  GError *error = NULL;

  return fuzz_check_outcome(vlx_reader_load(VLX_READER(reader), NULL, &error), &error);
}

char *
fuzz_make_folder(void)
{
  char *folder = g_dir_make_tmp("volumex-fuzz-XXXXXX", NULL);

  g_assert_nonnull(folder);
  return folder;
}

void
fuzz_remove_folder(const char *folder)
{
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);

  for (const char *name; (name = g_dir_read_name(dir)) != NULL;) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    if (g_remove(path) != 0)
      fuzz_remove_folder(path);
  }
  g_assert_no_errno(g_rmdir(folder));
}

char *
fuzz_write_file(const char *folder, const char *name, const char *data, gsize size)
{
  char *path = g_build_filename(folder, name, NULL);

  g_file_set_contents_full(path, size > 0 ? data : "", (gssize)size, G_FILE_SET_CONTENTS_NONE, 0600,
                           NULL);
  return path;
}

/* Whatever loads must be a function that our own format can hold. */
static gboolean
load_function(const char *path, const char *folder)
{
  g_autoptr(VlxTFFile) file = g_object_new(VLX_TYPE_TF_FILE, "path", path, NULL);
  g_autofree char *saved = g_build_filename(folder, "saved.vlxtf", NULL);
  GStatBuf status;
  GError *error = NULL;

  if (!fuzz_check_outcome(vlx_reader_load(VLX_READER(file), NULL, &error), &error))
    return FALSE;
  check_texts(vlx_producer_get_warnings(VLX_PRODUCER(file)));
  if (fuzz_check_outcome(vlx_tf_file_save(file, saved, NULL, &error), &error) &&
      g_stat(saved, &status) == 0 && status.st_size <= MAX_REREAD) {
    vlx_reader_set_path(VLX_READER(file), saved);
    vlx_reader_load(VLX_READER(file), NULL, &error);
    g_assert_no_error(error);
  }
  return TRUE;
}

static gboolean
parse_function(GBytes *input)
{
  g_autofree char *folder = fuzz_make_folder();
  g_autofree char *path =
      fuzz_write_file(folder, "input", g_bytes_get_data(input, NULL), g_bytes_get_size(input));
  gboolean accepted = load_function(path, folder);

  fuzz_remove_folder(folder);
  return accepted;
}

static const char *
find_mark(const char *start, const char *end)
{
  for (; end - start >= (gssize)strlen(FILE_MARK); start++)
    if (memcmp(start, FILE_MARK, strlen(FILE_MARK)) == 0)
      return start;
  return end;
}

void
fuzz_foreach_file(GBytes *input, FuzzFileFunc func, gpointer user_data)
{
  if (g_bytes_get_size(input) == 0)
    return;

  const char *start = g_bytes_get_data(input, NULL), *end = start + g_bytes_get_size(input);
  for (int i = 0; i < MAX_FILES && (start = find_mark(start, end)) < end; i++) {
    start += strlen(FILE_MARK);
    const char *newline = memchr(start, '\n', end - start);
    if (newline == NULL)
      break;

    g_autofree char *name = g_strndup(start, newline - start);
    start = find_mark(newline + 1, end);
    func(name, newline + 1, start - (newline + 1), user_data);
  }
}

typedef struct {
  const char *folder;
  char *first_path;
} Unpacking;

static void
write_within_folder(const char *given_name, const char *given_data, gsize size, gpointer user_data)
{
  Unpacking *self = user_data;
  g_autofree char *name = g_strdelimit(g_strdup(given_name), "/", '_');
  g_autofree char *data = g_memdup2(given_data, size);

  /* Keeps the names in a header within the folder. NIfTI starts with a backslash. */
  for (gsize k = 4; self->first_path == NULL && k < size; k++)
    if (data[k] == '/' || data[k] == '\\')
      data[k] = '_';

  g_autofree char *path =
      fuzz_write_file(self->folder, g_str_equal(name, "..") ? "" : name, data, size);
  if (self->first_path == NULL)
    self->first_path = g_steal_pointer(&path);
}

/* What needs names or neighbours: detached headers, folders, raw files, an atlas and its .lut. */
static gboolean
parse_files(GBytes *input)
{
  g_autofree char *folder = fuzz_make_folder();
  Unpacking unpacking = {folder};

  fuzz_foreach_file(input, write_within_folder, &unpacking);

  g_autofree char *path = unpacking.first_path;
  gboolean accepted = path != NULL && (fuzz_load_volume(NULL, path) || load_raw(path) ||
                                       load_function(path, folder));
  fuzz_remove_folder(folder);
  return accepted;
}

static gboolean
parse_mesh(GBytes *input)
{
  g_autoptr(VlxBuffer) vertices = NULL;
  g_autoptr(VlxBuffer) faces = NULL;
  g_autoptr(VlxBuffer) colors = NULL;
  GError *error = NULL;
  gboolean accepted = vlx_mesh_parse(input, &vertices, &faces, &colors, NULL, &error);

  vlx_prefix_error(&error, "input"); /* as vlx_mesh_load() does */
  if (!fuzz_check_outcome(accepted, &error))
    return FALSE;

  g_autoptr(GBytes) bytes = vlx_buffer_get_bytes(faces);
  const guint32 *indices = g_bytes_get_data(bytes, NULL);
  for (gsize i = 0; i < g_bytes_get_size(bytes) / sizeof *indices; i++)
    g_assert_cmpuint(indices[i], <, vlx_buffer_get_size_x(vertices));

  g_autoptr(VlxSurface) surface = vlx_surface_new(vertices, faces, colors, &error);
  fuzz_check_outcome(surface != NULL, &error);
  g_autoptr(VlxClip) clip = vlx_clip_new_mesh(vertices, faces, &error);
  fuzz_check_outcome(clip != NULL, &error);
  return TRUE;
}

/* The text of a SHAPE or of a colour. */
static gboolean
parse_words(GBytes *input)
{
  gsize size = g_bytes_get_size(input);
  g_autofree char *text = g_strndup(size > 0 ? g_bytes_get_data(input, NULL) : "", size);
  GError *error = NULL;
  VlxColor c;

  if (fuzz_check_outcome(vlx_color_parse(text, &c, &error), &error)) {
    const double levels[] = {c.red, c.green, c.blue, c.alpha};
    for (int i = 0; i < 4; i++)
      g_assert_true(levels[i] >= 0 && levels[i] <= 1);
    return TRUE;
  }
  if (g_str_has_prefix(text, "mesh:")) /* would open any file on the machine */
    return FALSE;

  g_autoptr(VlxClip) clip = vlx_clip_new_from_string(text, NULL, &error);
  return fuzz_check_outcome(clip != NULL, &error);
}

static char *
write_markups(VlxScene *scene)
{
  char *text = vlx_markups_write(scene, NULL);

  g_assert_true(text != NULL && g_utf8_validate(text, -1, NULL));
  return text;
}

/* Whatever loads must save, and that file must load again with as many objects. */
static gboolean
parse_markups(GBytes *input)
{
  g_autofree char *folder = fuzz_make_folder();
  g_autofree char *path =
      fuzz_write_file(folder, "input", g_bytes_get_data(input, NULL), g_bytes_get_size(input));
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_auto(GStrv) warnings = NULL;
  GError *error = NULL;
  gboolean accepted =
      fuzz_check_outcome(vlx_scene_load_markups(scene, path, &warnings, NULL, &error), &error);
  g_autoptr(GList) measurements = vlx_scene_list_measurements(scene);
  g_autoptr(GList) markers = vlx_scene_list_markers(scene);
  g_autoptr(GPtrArray) drawn = vlx_scene_snapshot_measurements(scene);
  g_autofree char *text = write_markups(scene);
  g_autoptr(GPtrArray) again = vlx_markups_parse(NULL, text, "again", &error);

  g_assert_no_error(error);
  g_assert_cmpuint(again->len, ==, g_list_length(measurements) + g_list_length(markers));
  g_assert_cmpuint(drawn->len, <=, again->len);
  g_assert_true(accepted || again->len == 0);
  check_texts((const char *const *)warnings);
  fuzz_remove_folder(folder);
  return accepted;
}

static void
check_hdr_row(const VlxHdrRow *row, gpointer data)
{
  g_assert_cmpuint(row->y, <, row->height);
  for (guint i = 0; i < 3 * row->width; i++)
    g_assert_true(isfinite(row->colors[i / 3][i % 3]) && row->colors[i / 3][i % 3] >= 0);
}

static gboolean
parse_hdr(GBytes *input)
{
  GError *error = NULL;
  gboolean accepted = vlx_hdr_read(input, check_hdr_row, NULL, NULL, &error);

  if (!accepted)
    vlx_prefix_error(&error, "input");
  return fuzz_check_outcome(accepted, &error);
}

/* Paths are aimed by the environment's light, so that must be finite whatever the picture holds. */
static gboolean
parse_environment(GBytes *input)
{
  g_autofree char *folder = fuzz_make_folder();
  g_autofree char *path =
      fuzz_write_file(folder, "input", g_bytes_get_data(input, NULL), g_bytes_get_size(input));
  GError *error = NULL;
  g_autofree VlxEnvironment *environment = vlx_environment_new_from_file(path, NULL, &error);

  for (guint i = 0; environment != NULL && i < 4 * VLX_ENVIRONMENT_TEXELS; i++)
    g_assert_true(isfinite(environment->texels[i / 4][i % 4]));
  fuzz_remove_folder(folder);
  return fuzz_check_outcome(environment != NULL, &error);
}

/* Targets that share a function differ in their seeds. */
const FuzzTarget fuzz_targets[] = {
    {"nifti", parse_volume},
    {"nrrd", parse_volume},
    {"metaimage", parse_volume},
    {"mgh", parse_volume},
    {"mrc", parse_volume},
    {"vti", parse_volume},
    {"minc", parse_volume},
    {"pictures", parse_volume},
    {"studies", fuzz_study},
    {"caret-xml", fuzz_caret_xml},
    {"tiff-descriptions", fuzz_tiff_description},
    {"files", parse_files},
    {"archives", fuzz_archive},
    {"archive-members", fuzz_archive_members},
    {"zarr", fuzz_zarr_store},
    {"zarr-shards", fuzz_zarr_shard},
    {"dicom", fuzz_dicom_headers},
    {"dicom-pixels", fuzz_dicom_pixels},
    {"dicom-replies", fuzz_dicom_replies},
    {"dicom-labels", fuzz_dicom_pixels},
    {"surfaces", fuzz_label_surface},
    {"meshes", parse_mesh},
    {"functions", parse_function},
    {"labels", parse_function},
    {"markups", parse_markups},
    {"hdr", parse_hdr},
    {"environments", parse_environment},
    {"scenes", fuzz_scene},
    {"words", parse_words},
    {"options", fuzz_options},
    {NULL},
};

gboolean
fuzz_run(const FuzzTarget *target, const guint8 *data, gsize size)
{
  g_autoptr(GBytes) input = g_bytes_new(data, size);
  gboolean accepted = target->parse(input);

  while (g_main_context_iteration(NULL, FALSE))
    continue;
  return accepted;
}

int
LLVMFuzzerTestOneInput(const guint8 *data, size_t size)
{
  const FuzzTarget *target = fuzz_targets;

  while (target->name != NULL && g_strcmp0(target->name, g_getenv("VOLUMEX_FUZZ_TARGET")) != 0)
    target++;
  if (target->name == NULL)
    g_error("VOLUMEX_FUZZ_TARGET names no target");
  fuzz_run(target, data, size);
  return 0;
}
