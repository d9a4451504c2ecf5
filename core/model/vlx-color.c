#include "model/vlx-color.h"

#include "base/vlx-error-private.h"

#include <glib/gi18n-lib.h>
#include <pango/pango.h>

G_DEFINE_BOXED_TYPE(VlxColor, vlx_color, vlx_color_copy, vlx_color_free)

/**
 * vlx_color_copy:
 * @self: a colour
 *
 * Copies a colour.
 *
 * Returns: (transfer full): the copy
 */
VlxColor *
vlx_color_copy(const VlxColor *self)
{
  return g_memdup2(self, sizeof *self);
}

/**
 * vlx_color_free:
 * @self: a colour made by [method@Color.copy]
 *
 * Frees a colour.
 */
void
vlx_color_free(VlxColor *self)
{
  g_free(self);
}

/* Reads up to four numbers, the first three out of @full, and returns how many; 0 for a fault. */
static int
parse_numbers(const char *text, const char *tail, double full, double values[4])
{
  int count = 0;

  while (count < 4) {
    char *end;
    double value = g_ascii_strtod(text, &end);
    if (end == text)
      return 0;
    if (*end == '%') {
      value /= 100;
      end++;
    } else if (count < 3) {
      value /= full;
    }
    if (!(value >= 0 && value <= 1))
      return 0;
    values[count++] = value;
    text = end + strspn(end, " ");
    if (g_str_equal(text, tail))
      return count;
    text += *text == ',' || *text == '/';
  }
  return 0;
}

/**
 * vlx_color_parse:
 * @text: the colour in words or figures
 * @color: (out caller-allocates): where to put it
 * @error: a place for the error
 *
 * Reads a CSS colour (`tomato`, `transparent`, `#f80`, `#ff880080`, `rgb(255, 136, 0)`,
 * `rgba(100%, 50%, 0%, 0.5)`), or plain numbers from 0 to 1: `0.2` for a grey, `1,0.5,0` or
 * `1,0.5,0,0.5`.
 *
 * Returns: whether @text is a colour
 */
gboolean
vlx_color_parse(const char *text, VlxColor *color, GError **error)
{
  g_return_val_if_fail(text != NULL && color != NULL, FALSE);

  g_autofree char *word = g_strstrip(g_ascii_strdown(text, -1));
  gboolean css = g_str_has_prefix(word, "rgb(") || g_str_has_prefix(word, "rgba(");
  double v[4] = {0, 0, 0, 1};
  int count =
      css ? parse_numbers(strchr(word, '(') + 1, ")", 255, v) : parse_numbers(word, "", 1, v);
  PangoColor named;
  guint16 alpha;

  if (count >= 3) {
    *color = (VlxColor){v[0], v[1], v[2], v[3]};
  } else if (count == 1 && !css) {
    *color = (VlxColor){v[0], v[0], v[0], 1};
  } else if (g_str_equal(word, "transparent")) {
    *color = (VlxColor){0, 0, 0, 0};
  } else if (pango_color_parse_with_alpha(&named, &alpha, word)) {
    *color = (VlxColor){named.red / 65535.0, named.green / 65535.0, named.blue / 65535.0,
                        alpha / 65535.0};
  } else {
    g_autofree char *shown = g_utf8_make_valid(text, -1);
    return vlx_fail(
        error, INVALID,
        _("“%s” is not a colour; write it like white, #ff8800, rgb(255,136,0) or 1,0.5,0"), shown);
  }
  return TRUE;
}
