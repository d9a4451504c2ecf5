#include "pages/label-search.h"

#include "volumes/label-looks.h"

#define ANYWHERE 3 /* bytes */

typedef enum {
  FIT_NONE,
  FIT_LOOSE,
  FIT_EXACT,
} Fit;

/* What lies beyond ASCII counts as a letter. */
static gboolean
is_in_word(char c)
{
  return g_ascii_isalnum(c) || (c & 0x80) != 0;
}

static gboolean
has_word(const char *name, const char *word, gboolean whole)
{
  for (const char *at = name; (at = strstr(at, word)) != NULL; at++)
    if ((at == name || !is_in_word(at[-1])) && !(whole && is_in_word(at[strlen(word)])))
      return TRUE;
  return FALSE;
}

/* Atlases spell the sides in English. */
static gboolean
has_side(const char *name, char letter)
{
  if (letter == 'l')
    return has_word(name, "left", TRUE) || has_word(name, "lh", TRUE);
  return letter == 'r' && (has_word(name, "right", TRUE) || has_word(name, "rh", TRUE));
}

static Fit
fit_word(const char *name, gint64 id, const char *word)
{
  gint64 number;
  gboolean is_number = g_ascii_string_to_signed(word, 10, G_MININT64, G_MAXINT64, &number, NULL);

  if (is_number || word[1] == '\0') {
    if (has_word(name, word, TRUE) || (is_number ? number == id : has_side(name, word[0])))
      return FIT_EXACT;
    return (is_number ? strstr(name, word) != NULL : has_word(name, word, FALSE)) ? FIT_LOOSE
                                                                                  : FIT_NONE;
  }
  return (strlen(word) >= ANYWHERE ? strstr(name, word) != NULL : has_word(name, word, FALSE))
             ? FIT_EXACT
             : FIT_NONE;
}

static char *
fold(const char *text)
{
  return g_str_is_ascii(text) ? g_ascii_strdown(text, -1) : g_utf8_casefold(text, -1);
}

static Fit
fit_label(VlxTransferFunction *names, gint64 id, char **words)
{
  g_autofree char *name = viewer_name_label(names, id);
  g_autofree char *folded = fold(name);
  Fit fit = FIT_EXACT;

  for (; *words != NULL && fit != FIT_NONE; words++) {
    Fit own = **words != '\0' ? fit_word(folded, id, *words) : FIT_EXACT;
    fit = MIN(fit, own);
  }
  return fit;
}

GArray *
viewer_search_labels(VlxTransferFunction *names, const GArray *ids, const char *text)
{
  g_autofree char *folded = fold(text);
  g_auto(GStrv) words = g_strsplit_set(folded, " _", 0);
  GArray *found = g_array_new(FALSE, FALSE, sizeof(gint64));
  Fit best = FIT_LOOSE;

  for (guint i = 0; ids != NULL && i < ids->len; i++) {
    gint64 id = g_array_index(ids, gint64, i);
    Fit fit = id == 0 ? FIT_NONE : *words == NULL ? FIT_EXACT : fit_label(names, id, words);
    if (fit > best) {
      best = fit;
      g_array_set_size(found, 0);
    }
    if (fit == best)
      g_array_append_val(found, id);
  }
  return found;
}
