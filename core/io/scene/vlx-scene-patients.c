/* Keeps a patient's name and id out of a scene, although folders are often named after them.
 *
 * Such a part of a path is saved as a mask, "{patient-0a3f}": a salt of one digit, and 12 bits of a
 * hash of the name. That tells the folder from its neighbours, and fits one name in 4096. */
#include "io/scene/vlx-scene-format-private.h"

#define MASK_START "{patient-"
#define N_SALTS 16
#define SHORTEST_WORD 3 /* characters; initials name nobody */
#define TELLING_WORD 6  /* characters of one that counts even within another */

/* What anonymisers and test objects are called. */
static gboolean
is_placeholder(const char *word)
{
  return g_regex_match_simple("^(anon(ym.*)?|test|patient|phantom|unknown|none|name|mrs?|dr)$",
                              word, 0, 0);
}

/* Digits end a name, as in "doe2024", and letters a number. */
static gboolean
runs_on(gunichar inner, gunichar outer)
{
  return g_unichar_isalnum(outer) && !g_unichar_isdigit(inner) == !g_unichar_isdigit(outer);
}

static gboolean
holds_word(const char *text, const char *word)
{
  const char *last = g_utf8_prev_char(word + strlen(word));

  for (const char *at = strstr(text, word); at != NULL; at = strstr(at + 1, word))
    if (g_utf8_strlen(word, -1) >= TELLING_WORD ||
        !((at > text && runs_on(g_utf8_get_char(word), g_utf8_get_char(g_utf8_prev_char(at)))) ||
          runs_on(g_utf8_get_char(last), g_utf8_get_char(at + strlen(word)))))
      return TRUE;
  return FALSE;
}

/* Programs that name a folder after a patient change the case, the accents and the separators. */
static char *
flatten(const char *text)
{
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  g_autofree char *parts = g_utf8_normalize(valid, -1, G_NORMALIZE_ALL);
  GString *flat = g_string_new(NULL);
  gboolean was_lower = FALSE;

  for (const char *at = parts; at != NULL && *at != '\0'; at = g_utf8_next_char(at)) {
    gunichar c = g_utf8_get_char(at);
    if (g_unichar_ismark(c))
      continue;
    if (was_lower && g_unichar_isupper(c))
      g_string_append_c(flat, ' ');
    was_lower = g_unichar_islower(c);
    g_string_append_unichar(flat, g_unichar_isalnum(c) ? g_unichar_tolower(c) : ' ');
  }
  return g_string_free(flat, FALSE);
}

static char *
drop_spaces(const char *text)
{
  g_auto(GStrv) parts = g_strsplit(text, " ", -1);

  return g_strjoinv("", parts);
}

gboolean
vlx_text_names_patient(const char *text, const GPtrArray *words)
{
  g_autofree char *flat = flatten(text), *joined = drop_spaces(flat);

  for (guint i = 0; i < words->len; i++) {
    g_autofree char *spaced = flatten(words->pdata[i]), *word = drop_spaces(spaced);
    glong length = g_utf8_strlen(word, -1);
    /* Two characters are a whole name in Chinese. */
    if ((length < SHORTEST_WORD && strlen(word) < 2 * (gsize)SHORTEST_WORD) || is_placeholder(word))
      continue;
    if (holds_word(flat, word) || holds_word(flat, spaced) ||
        ((length >= TELLING_WORD || length < SHORTEST_WORD) && strstr(joined, word) != NULL))
      return TRUE;
  }
  return FALSE;
}

static char *
make_mask(const char *name, guint salt)
{
  guint64 hash = vlx_fingerprint_bytes(salt, name, strlen(name));

  return g_strdup_printf(MASK_START "%x%03x}", salt, (guint)(hash >> 52));
}

/* The names in @folder that @mask fits. */
static GPtrArray *
list_matches(const char *folder, const char *mask)
{
  GPtrArray *matches = g_ptr_array_new_with_free_func(g_free);
  int salt = g_ascii_xdigit_value(mask[strlen(MASK_START)]);
  g_autoptr(GDir) dir = salt >= 0 ? g_dir_open(folder, 0, NULL) : NULL;

  for (const char *name; dir != NULL && (name = g_dir_read_name(dir)) != NULL;) {
    g_autofree char *own = make_mask(name, salt);
    if (g_str_equal(own, mask))
      g_ptr_array_add(matches, g_strdup(name));
  }
  return matches;
}

static char *
choose_mask(const char *folder, const char *name)
{
  for (guint salt = 0;; salt++) {
    g_autofree char *mask = make_mask(name, salt);
    g_autoptr(GPtrArray) matches = list_matches(folder, mask);
    if (matches->len <= 1 || salt == N_SALTS - 1)
      return g_steal_pointer(&mask);
  }
}

char *
vlx_path_mask(const char *folder, const char *relative, const GPtrArray *words)
{
  g_auto(GStrv) parts = g_strsplit(relative, "/", -1);
  g_autofree char *here = g_strdup(folder);

  for (char **part = parts; *part != NULL; part++) {
    g_autofree char *parent = here;
    here = g_build_filename(parent, *part, NULL);
    if (!vlx_path_is_masked(*part) && vlx_text_names_patient(*part, words)) {
      g_autofree char *name = *part;
      *part = choose_mask(parent, name);
    }
  }
  return g_strjoinv("/", parts);
}

gboolean
vlx_path_is_masked(const char *path)
{
  return strstr(path, MASK_START) != NULL;
}

char *
vlx_path_unmask_first(const char *absolute)
{
  const char *slash = strstr(absolute, "/" MASK_START);

  if (slash == NULL)
    return NULL;

  g_autofree char *folder = g_strndup(absolute, slash + 1 - absolute);
  g_autofree char *mask = g_strndup(slash + 1, strcspn(slash + 1, "/"));
  g_autoptr(GPtrArray) matches = list_matches(folder, mask);
  return matches->len > 0 && !vlx_path_is_masked(matches->pdata[0])
             ? g_strconcat(folder, matches->pdata[0], slash + 1 + strlen(mask), NULL)
             : NULL;
}
