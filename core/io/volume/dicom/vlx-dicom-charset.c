/* DICOM's character sets (PS3.3 C.12.1.1.2, PS3.5 6.1). Under ISO 2022, bytes below 128 are in the
 * set called G0 and the others in G1, and an escape sequence replaces one of the two. */
#include "io/volume/dicom/vlx-dicom-set-private.h"

#define ESCAPE '\033'
#define REPLACEMENT "\xef\xbf\xbd"

typedef struct {
  guint number;         /* in the ISO-IR register, with which a defined term ends */
  const char *escape;   /* what follows ESC */
  const char *encoding; /* iconv's name of one that holds the set */
  const char *shift;    /* NULL for G1. For G0, what comes ahead of each character in EUC-JP. */
} Charset;

static const Charset charsets[] = {
    {100, "-A", "ISO-8859-1"},      {101, "-B", "ISO-8859-2"}, {109, "-C", "ISO-8859-3"},
    {110, "-D", "ISO-8859-4"},      {144, "-L", "ISO-8859-5"}, {127, "-G", "ISO-8859-6"},
    {126, "-F", "ISO-8859-7"},      {138, "-H", "ISO-8859-8"}, {148, "-M", "ISO-8859-9"},
    {203, "-b", "ISO-8859-15"},     {166, "-T", "TIS-620"},    {13, ")I", "CP932"},
    {149, "$)C", "CP949"},          {58, "$)A", "GB18030"},    {87, "$B", "EUC-JP", ""},
    {159, "$(D", "EUC-JP", "\x8f"},
};

/* A byte that is no character of @encoding becomes U+FFFD. */
static void
append_converted(GString *out, const char *text, gsize size, const char *encoding)
{
  while (size > 0) {
    gsize taken = 0;
    g_autofree char *part = g_convert(text, size, "UTF-8", encoding, &taken, NULL, NULL);
    if (part == NULL && taken > 0)
      part = g_convert(text, taken, "UTF-8", encoding, NULL, NULL, NULL);
    g_string_append(out, part != NULL ? part : "");
    if (taken < size) {
      g_string_append(out, REPLACEMENT);
      taken++;
    }
    text += taken;
    size -= MIN(taken, size);
  }
}

/* The first G1 set among @terms. Only the numbers count, since the rest is often misspelt. */
static const Charset *
find_initial(const char *terms)
{
  for (char *end; *(terms += strcspn(terms, "123456789")) != '\0'; terms = end) {
    guint64 number = g_ascii_strtoull(terms, &end, 10);
    for (gsize i = 0; i < G_N_ELEMENTS(charsets); i++)
      if (charsets[i].number == number && charsets[i].shift == NULL)
        return &charsets[i];
  }
  return NULL;
}

/* @text follows an ESC. *@g0 is NULL for ASCII, which Japan's Roman set all but equals. Returns the
 * end of the sequence. */
static const char *
designate(const char *text, const Charset **g0, const Charset **g1)
{
  gsize length = strspn(text, "$()-");

  for (gsize i = 0; i < G_N_ELEMENTS(charsets); i++)
    if (g_str_has_prefix(text, charsets[i].escape)) {
      *(charsets[i].shift != NULL ? g0 : g1) = &charsets[i];
      return text + strlen(charsets[i].escape);
    }
  if (text[0] == '(')
    *g0 = NULL;
  return text + length + (text[length] != '\0');
}

static void
append_iso_2022(GString *out, const char *text, const Charset *initial)
{
  const Charset *g0 = NULL, *g1 = initial;

  while (*text != '\0') {
    gsize length = 0;
    while (text[length] & 0x80)
      length++;

    if (length > 0) {
      append_converted(out, text, length, g1 != NULL ? g1->encoding : "ISO-8859-1");
      text += length;
    } else if (*text == ESCAPE) {
      text = designate(text + 1, &g0, &g1);
    } else if (g0 != NULL && g_ascii_isgraph(text[0]) && g_ascii_isgraph(text[1])) {
      g_autofree char *euc = g_strdup_printf("%s%c%c", g0->shift, text[0] | 0x80, text[1] | 0x80);
      append_converted(out, euc, strlen(euc), g0->encoding);
      text += 2;
    } else {
      /* Each line and each value starts afresh. */
      if (g_ascii_iscntrl(*text) || *text == '\\') {
        g0 = NULL;
        g1 = initial;
      }
      g_string_append_c(out, *text++);
    }
  }
}

char *
vlx_dicom_decode_text(const char *text, const char *terms)
{
  const Charset *initial = find_initial(terms);
  GString *out = g_string_new(NULL);

  if (strstr(terms, "192") != NULL) {
    append_converted(out, text, strlen(text), "UTF-8");
  } else if (strstr(terms, "GB") != NULL) {
    append_converted(out, text, strlen(text), "GB18030");
  } else if (strchr(text, ESCAPE) != NULL) {
    append_iso_2022(out, text, initial);
  } else if (initial != NULL && initial != &charsets[0]) {
    append_converted(out, text, strlen(text), initial->encoding);
  } else {
    /* Many files that claim Latin-1, or nothing, are in UTF-8 or Windows-1252. */
    append_converted(out, text, strlen(text),
                     g_utf8_validate(text, -1, NULL) ? "UTF-8" : "WINDOWS-1252");
  }

  g_autofree char *converted = g_string_free(out, FALSE);
  return g_utf8_make_valid(converted, -1);
}
