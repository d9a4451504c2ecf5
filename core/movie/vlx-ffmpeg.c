/* MP4 and WebM, written by the program ffmpeg. It reads raw frames from a socket, since writing to
 * a dead pipe would raise SIGPIPE in the host. It writes to the spool, so that it never sees the
 * user's file name, and leaves nothing behind if it fails. */
#include "movie/vlx-encoder-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-memory-private.h"
#include "io/vlx-replace-private.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gfiledescriptorbased.h>
#include <glib/gi18n-lib.h>
#include <sys/socket.h>
#include <unistd.h>

#define OUTPUT_FD 3

/* Players want 4:2:0, whose sides must be even, and guess the colour matrix unless it is named. */
#define FILTERS "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709,format=yuv420p"

typedef struct {
  VlxEncoder encoder;
  GSubprocess *process;
  GSocket *socket;
  GFileIOStream *messages;
  guint8 (*frame)[3];
} Ffmpeg;

char *
vlx_find_ffmpeg(void)
{
  return g_find_program_in_path("ffmpeg");
}

static int
descriptor_of(GFileIOStream *file)
{
  return g_file_descriptor_based_get_fd(
      G_FILE_DESCRIPTOR_BASED(g_io_stream_get_output_stream(G_IO_STREAM(file))));
}

static GStrv
list_arguments(const VlxEncoder *encoder, const char *program)
{
  g_autoptr(GStrvBuilder) arguments = g_strv_builder_new();
  g_autofree char *size =
      g_strdup_printf("%ux%u", encoder->settings.width, encoder->settings.height);
  char rate[G_ASCII_DTOSTR_BUF_SIZE];

  g_ascii_formatd(rate, sizeof rate, "%.4f", encoder->settings.rate);
  g_strv_builder_add_many(arguments, program, "-loglevel", "error", "-xerror", "-y", "-f",
                          "rawvideo", "-pixel_format", "rgb24", "-video_size", size, "-framerate",
                          rate, "-i", "pipe:0", "-vf", FILTERS, "-colorspace", "bt709",
                          "-color_primaries", "bt709", "-color_trc", "iec61966-2-1", NULL);
  if (g_str_equal(encoder->suffix, ".mp4"))
    g_strv_builder_add_many(arguments, "-crf", "17", "-movflags", "+faststart", "-f", "mp4", NULL);
  else
    g_strv_builder_add_many(arguments, "-crf", "22", "-b:v", "0", "-cpu-used", "4", "-f", "webm",
                            NULL);
  g_strv_builder_add(arguments, "/dev/fd/" G_STRINGIFY(OUTPUT_FD));
  return g_strv_builder_end(arguments);
}

static gboolean
launch(Ffmpeg *self, const char *program, GError **error)
{
  g_autoptr(GSubprocessLauncher) launcher =
      g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDOUT_SILENCE);
  g_auto(GStrv) arguments = list_arguments(&self->encoder, program);
  int ends[2];

  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
    return vlx_fail(error, BACKEND, _("ffmpeg could not be started: %s"), g_strerror(errno));
  g_subprocess_launcher_take_stdin_fd(launcher, ends[1]);
  g_subprocess_launcher_take_stderr_fd(
      launcher, fcntl(descriptor_of(self->messages), F_DUPFD_CLOEXEC, OUTPUT_FD + 1));
  g_subprocess_launcher_take_fd(
      launcher, fcntl(descriptor_of(self->encoder.spool), F_DUPFD_CLOEXEC, OUTPUT_FD + 1),
      OUTPUT_FD);
  self->socket = g_socket_new_from_fd(ends[0], error);
  if (self->socket == NULL) {
    close(ends[0]);
    return FALSE;
  }
  self->process = g_subprocess_launcher_spawnv(launcher, (const char *const *)arguments, error);
  return self->process != NULL;
}

static gboolean
start(VlxEncoder *encoder, GError **error)
{
  Ffmpeg *self = (Ffmpeg *)encoder;
  g_autofree char *program = vlx_find_ffmpeg();

  if (program == NULL)
    return vlx_fail(error, UNSUPPORTED,
                    _("MP4 and WebM need the program ffmpeg, which is not installed; install it, "
                      "or save the movie as .gif"));
  self->frame = vlx_try_alloc(vlx_encoder_count_pixels(encoder), sizeof *self->frame, error);
  if (self->frame != NULL)
    self->messages = vlx_open_nameless_file(error);
  return self->messages != NULL && launch(self, program, error);
}

/* Its first message names the cause, and the others what followed from that. */
static gboolean
report_failure(Ffmpeg *self, GError **error)
{
  char text[400] = "";

  if (pread(descriptor_of(self->messages), text, sizeof text - 1, 0) <= 0)
    return vlx_fail(error, BACKEND, _("ffmpeg stopped, and did not say why"));
  text[strcspn(text, "\r\n")] = '\0';
  return vlx_fail(error, BACKEND, _("ffmpeg failed: %s"), text);
}

static gboolean
add(VlxEncoder *encoder, const guint8 (*pixels)[4], GCancellable *cancellable, GError **error)
{
  Ffmpeg *self = (Ffmpeg *)encoder;
  gsize count = vlx_encoder_count_pixels(encoder);

  for (gsize i = 0; i < count; i++)
    for (int c = 0; c < 3; c++)
      self->frame[i][c] = (pixels[i][c] * pixels[i][3] + 127) / 255;

  for (gsize sent = 0; sent < 3 * count;) {
    gssize now = g_socket_send(self->socket, (const char *)self->frame + sent, 3 * count - sent,
                               cancellable, NULL);
    if (now < 0)
      return !g_cancellable_set_error_if_cancelled(cancellable, error) &&
             report_failure(self, error);
    sent += now;
  }
  return TRUE;
}

static gboolean
copy_spool(GOutputStream *stream, gpointer spool, GCancellable *cancellable, GError **error)
{
  return g_seekable_seek(spool, 0, G_SEEK_SET, cancellable, error) &&
         g_output_stream_splice(stream, g_io_stream_get_input_stream(spool),
                                G_OUTPUT_STREAM_SPLICE_NONE, cancellable, error) >= 0;
}

static gboolean
has_succeeded(Ffmpeg *self)
{
  return g_subprocess_get_successful(self->process) &&
         lseek(descriptor_of(self->encoder.spool), 0, SEEK_END) > 0;
}

static gboolean
finish(VlxEncoder *encoder, GCancellable *cancellable, GError **error)
{
  Ffmpeg *self = (Ffmpeg *)encoder;

  g_socket_shutdown(self->socket, FALSE, TRUE, NULL);
  if (!g_subprocess_wait(self->process, cancellable, error))
    return FALSE;
  if (!has_succeeded(self))
    return report_failure(self, error);
  return vlx_replace_file(encoder->path, copy_spool, encoder->spool, cancellable, error);
}

static void
clear(VlxEncoder *encoder)
{
  Ffmpeg *self = (Ffmpeg *)encoder;

  if (self->process != NULL)
    g_subprocess_force_exit(self->process);
  g_clear_object(&self->process);
  g_clear_object(&self->socket);
  g_clear_object(&self->messages);
  g_free(self->frame);
}

const VlxEncoderFuncs vlx_ffmpeg_encoder = {sizeof(Ffmpeg), start, add, finish, clear};
