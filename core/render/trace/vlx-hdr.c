/* A file has lines of text up to an empty one, a line with the size, and then the rows. A row is
 * plain pixels, perhaps with repeats, or else each of its four components in runs. */
#include "render/trace/vlx-hdr-private.h"

#include "base/vlx-error-private.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define LONGEST_SIDE 32767
#define MOST_PIXELS ((guint64)1 << 28)

typedef struct {
  const guint8 *at, *end;
  double gain;
  guint width, height;
  gboolean upward, leftward;
} Reader;

/* NULL at the end of the file. */
static char *
read_line(Reader *self)
{
  const guint8 *start = self->at, *stop = memchr(start, '\n', self->end - start);

  if (stop == NULL)
    return NULL;
  self->at = stop + 1;
  return g_strstrip(g_strndup((const char *)start, stop - start));
}

static gboolean
read_variable(Reader *self, char *line, GError **error)
{
  if (g_str_has_prefix(line, "FORMAT=") &&
      !g_str_equal(g_strchug(line + strlen("FORMAT=")), "32-bit_rle_rgbe"))
    return vlx_fail(error, UNSUPPORTED,
                    _("The picture's format is “%.40s”; only 32-bit_rle_rgbe can be read"),
                    line + strlen("FORMAT="));
  if (g_str_has_prefix(line, "EXPOSURE=")) {
    double exposure = g_ascii_strtod(line + strlen("EXPOSURE="), NULL);
    if (!(exposure > 0 && self->gain / exposure > 1e-30 && self->gain / exposure < 1e30))
      return vlx_fail(error, INVALID, _("The picture's EXPOSURE is not a usable number above 0"));
    self->gain /= exposure;
  }
  return TRUE;
}

/* Takes a part such as "-Y 512" from *@text. */
static gboolean
read_axis(char **text, char name, char *sign, guint64 *count)
{
  char *at = g_strchug(*text);

  if ((at[0] != '+' && at[0] != '-') || at[1] != name)
    return FALSE;
  *sign = at[0];
  *count = g_ascii_strtoull(at + 2, text, 10);
  return *count > 0;
}

static gboolean
read_size(Reader *self, GError **error)
{
  g_autofree char *line = read_line(self);
  char *rest = line, signs[2];
  guint64 height, width;

  if (line != NULL && line[0] != '\0' && line[1] == 'X')
    return vlx_fail(error, UNSUPPORTED,
                    _("The picture is stored by columns, which cannot be read"));
  if (line == NULL || !read_axis(&rest, 'Y', &signs[0], &height) ||
      !read_axis(&rest, 'X', &signs[1], &width) || *rest != '\0')
    return vlx_fail(error, INVALID, _("No size such as “-Y 512 +X 1024” follows the header"));
  if (MAX(width, height) > LONGEST_SIDE || width * height > MOST_PIXELS)
    return vlx_fail(error, TOO_LARGE,
                    _("The picture is past the limit of %d pixels a side, or 2²⁸ in all"),
                    LONGEST_SIDE);
  self->width = width;
  self->height = height;
  self->upward = signs[0] == '+';
  self->leftward = signs[1] == '-';
  return TRUE;
}

static gboolean
read_header(Reader *self, GError **error)
{
  for (;;) {
    g_autofree char *line = read_line(self);
    if (line == NULL)
      return vlx_fail(error, INVALID, _("The file ends within its header"));
    if (*line == '\0')
      return read_size(self, error);
    if (!read_variable(self, line, error))
      return FALSE;
  }
}

/* The next @count bytes. If the file ends first, NULL, and so it stays. */
static const guint8 *
take(Reader *self, gsize count)
{
  const guint8 *start = self->at;

  if (start == NULL || (gsize)(self->end - start) < count)
    return self->at = NULL;
  self->at += count;
  return start;
}

/* A count above 128 repeats one byte, and any other is followed by that many bytes. */
static gboolean
read_runs(Reader *self, guint8 (*pixels)[4], int component)
{
  for (guint x = 0; x < self->width;) {
    const guint8 *code = take(self, 1);
    if (code == NULL)
      return FALSE;

    gboolean repeats = *code > 128;
    guint count = repeats ? *code - 128 : *code;
    if (count == 0 || count > self->width - x)
      return FALSE;

    const guint8 *bytes = take(self, repeats ? 1 : count);
    if (bytes == NULL)
      return FALSE;
    for (guint i = 0; i < count; i++)
      pixels[x++][component] = bytes[repeats ? 0 : i];
  }
  return TRUE;
}

/* The pixel 1, 1, 1, n repeats the one before it n times, and 256 n times if it follows another
 * such. */
static gboolean
read_plain(Reader *self, guint8 (*pixels)[4])
{
  for (guint x = 0, shift = 0; x < self->width;) {
    const guint8 *pixel = take(self, 4);
    if (pixel == NULL)
      return FALSE;
    if (pixel[0] != 1 || pixel[1] != 1 || pixel[2] != 1) {
      memcpy(pixels[x++], pixel, 4);
      shift = 0;
      continue;
    }
    if (x == 0 || shift > 8 || (guint)pixel[3] << shift > self->width - x)
      return FALSE;
    for (guint stop = x + (pixel[3] << shift); x < stop; x++)
      memcpy(pixels[x], pixels[x - 1], 4);
    shift += 8;
  }
  return TRUE;
}

static gboolean
read_row(Reader *self, guint8 (*pixels)[4])
{
  const guint8 *mark = self->at;

  if (self->width < 8 || self->end - mark < 4 || mark[0] != 2 || mark[1] != 2 || mark[2] >= 128)
    return read_plain(self, pixels);
  self->at += 4;
  return (guint)(mark[2] << 8 | mark[3]) == self->width && read_runs(self, pixels, 0) &&
         read_runs(self, pixels, 1) && read_runs(self, pixels, 2) && read_runs(self, pixels, 3);
}

gboolean
vlx_hdr_read(GBytes *bytes, VlxHdrRowFunc func, gpointer data, GCancellable *cancellable,
             GError **error)
{
  gsize size;
  const guint8 *start = g_bytes_get_data(bytes, &size);

  if (size < 2 || memcmp(start, "#?", 2) != 0)
    return vlx_fail(error, INVALID,
                    _("This is no Radiance picture (.hdr), which starts with “#?RADIANCE”"));

  Reader self = {start, start + size, 1};
  if (!read_header(&self, error))
    return FALSE;

  g_autofree guint8(*pixels)[4] = g_malloc0_n(self.width, sizeof *pixels);
  g_autofree float(*colors)[3] = g_malloc_n(self.width, sizeof *colors);
  float scales[256] = {0};
  for (int exponent = 1; exponent < 256; exponent++)
    scales[exponent] = fmin(ldexp(self.gain, exponent - 136), G_MAXFLOAT / 512);

  for (guint y = 0; y < self.height; y++) {
    if (g_cancellable_set_error_if_cancelled(cancellable, error))
      return FALSE;
    if (!read_row(&self, pixels))
      return self.at == NULL
                 ? vlx_fail(error, INVALID, _("The file ends in row %u of %u"), y + 1, self.height)
                 : vlx_fail(error, INVALID, _("The runs of row %u do not fit its %u pixels"), y + 1,
                            self.width);
    for (guint x = 0; x < self.width; x++)
      for (int c = 0; c < 3; c++)
        colors[self.leftward ? self.width - 1 - x : x][c] = pixels[x][c] * scales[pixels[x][3]];
    func(&(VlxHdrRow){self.width, self.height, self.upward ? self.height - 1 - y : y, colors},
         data);
  }
  return TRUE;
}
