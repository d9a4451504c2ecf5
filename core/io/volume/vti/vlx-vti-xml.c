/* GMarkup is given the tags alone. The text between them may be gigabytes, so only its place is
 * noted, and what is appended may be no text at all. */
#include "io/volume/vti/vlx-vti-private.h"

#include "io/vlx-text-private.h"
#include "io/volume/vlx-header-private.h"

#include <glib/gi18n-lib.h>

#define MAX_ELEMENTS 100000
#define MAX_DEPTH 64

typedef struct {
  VlxVti *vti;
  char *scalars; /* the array that the open section names */
  gsize tag_bytes;
  guint n_elements, depth;
  gboolean at_appended, ended;
} Parser;

static void
array_clear(gpointer array)
{
  g_hash_table_unref(((VlxVtiArray *)array)->attributes);
}

void
vlx_vti_clear(VlxVti *self)
{
  g_clear_pointer(&self->file, g_hash_table_unref);
  g_clear_pointer(&self->image, g_hash_table_unref);
  g_clear_pointer(&self->pieces, g_ptr_array_unref);
  g_clear_pointer(&self->arrays, g_array_unref);
}

static gboolean
is_section(const char *element)
{
  return g_str_equal(element, "PointData") || g_str_equal(element, "CellData");
}

/* @stack holds the open elements, from the innermost out. */
static gboolean
is_array(const Parser *self, const GSList *stack)
{
  return stack != NULL && stack->next != NULL && g_str_equal(stack->data, "DataArray") &&
         is_section(stack->next->data) && self->vti->pieces->len > 0;
}

static void
take_file(VlxVti *vti, GHashTable *attributes, GError **error)
{
  const char *type = vlx_header_get(attributes, "type");

  vti->file = g_hash_table_ref(attributes);
  if (g_strcmp0(type, "PImageData") == 0)
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_UNSUPPORTED,
                        _("This is a .pvti file, which only lists others; open one of those"));
  else if (type != NULL && !g_str_equal(type, "ImageData"))
    g_set_error(error, VLX_ERROR, VLX_ERROR_UNSUPPORTED,
                _("The file holds a VTK %.40s, and no image"), type);
}

static void
on_start(GMarkupParseContext *context, const char *element, const char **names, const char **values,
         gpointer data, GError **error)
{
  Parser *self = data;
  VlxVti *vti = self->vti;
  const GSList *stack = g_markup_parse_context_get_element_stack(context);
  g_autoptr(GHashTable) attributes = vlx_header_from_attributes(names, values);

  if (++self->n_elements > MAX_ELEMENTS || ++self->depth > MAX_DEPTH) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_TOO_LARGE,
                        _("The XML is past the limit of 100,000 elements, 64 deep"));
  } else if (g_str_equal(element, "VTKFile") && vti->file == NULL) {
    take_file(vti, attributes, error);
  } else if (g_str_equal(element, "ImageData") && vti->image == NULL) {
    vti->image = g_steal_pointer(&attributes);
  } else if (g_str_equal(element, "Piece")) {
    g_ptr_array_add(vti->pieces, g_steal_pointer(&attributes));
  } else if (is_section(element)) {
    g_free(self->scalars);
    self->scalars = g_strdup(vlx_header_get(attributes, "Scalars"));
  } else if (is_array(self, stack)) {
    VlxVtiArray array = {g_hash_table_ref(attributes), vti->pieces->len - 1,
                         g_str_equal(stack->next->data, "CellData"),
                         self->scalars != NULL &&
                             g_strcmp0(self->scalars, vlx_header_get(attributes, "Name")) == 0};
    g_array_append_val(vti->arrays, array);
  } else if (g_str_equal(element, "AppendedData")) {
    vti->appended_is_raw = g_strcmp0(vlx_header_get(attributes, "encoding"), "raw") == 0;
    self->at_appended = TRUE;
  }
}

static void
on_end(GMarkupParseContext *context, const char *element, gpointer data, GError **error)
{
  Parser *self = data;

  self->ended = --self->depth == 0;
}

/* Stops at the next "<" or at the end. *@text gets the place of the first byte that is no space,
 * unless it has one already. */
static gboolean
skip_text(VlxSource *source, guint64 *text, GError **error)
{
  for (;;) {
    gsize size = 4096, blank = 0;
    const guint8 *next = vlx_source_peek(source, &size, error);
    if (next == NULL)
      return FALSE;

    const guint8 *tag = memchr(next, '<', size);
    size = tag != NULL ? (gsize)(tag - next) : size;
    while (*text == 0 && blank < size && g_ascii_isspace(next[blank]))
      blank++;
    if (*text == 0 && blank < size)
      *text = vlx_source_tell(source) + blank;
    if (!vlx_source_skip(source, size, error))
      return FALSE;
    if (tag != NULL || size == 0)
      return TRUE;
  }
}

/* A ">" within quotes or a comment does not end it. */
static char *
read_tag(Parser *self, VlxSource *source, GError **error)
{
  g_autoptr(GString) tag = g_string_new(NULL);
  char quote = '\0';

  for (char byte;;) {
    if (!vlx_source_read(source, &byte, 1, error))
      return NULL;
    if (++self->tag_bytes > VLX_MAX_TEXT_BYTES) {
      g_set_error_literal(error, VLX_ERROR, VLX_ERROR_TOO_LARGE,
                          _("The header is larger than the limit of 16 MiB"));
      return NULL;
    }
    g_string_append_c(tag, byte);
    if (strncmp(tag->str, "<!--", 4) == 0) {
      if (tag->len >= 7 && memcmp(tag->str + tag->len - 3, "-->", 3) == 0)
        return g_strdup("");
    } else if (quote != '\0') {
      if (byte == quote)
        quote = '\0';
    } else if (byte == '"' || byte == '\'') {
      quote = byte;
    } else if (byte == '>') {
      return vlx_text_decode(tag->str, tag->len, error);
    }
  }
}

static gboolean
feed_tag(GMarkupParseContext *context, const char *tag, GError **error)
{
  g_autoptr(GError) fault = NULL;

  if (g_markup_parse_context_parse(context, tag, -1, &fault))
    return TRUE;
  if (fault->domain == G_MARKUP_ERROR)
    return vlx_fail(error, CORRUPT, _("The XML is malformed at %.200s"), tag);
  g_propagate_error(error, g_steal_pointer(&fault));
  return FALSE;
}

/* The data starts after an underscore. */
static gboolean
find_appended(VlxVti *vti, VlxSource *source, GError **error)
{
  char byte = ' ';

  while (g_ascii_isspace(byte))
    if (!vlx_source_read(source, &byte, 1, error))
      return FALSE;
  vti->appended_position = vlx_source_tell(source) - (byte != '_');
  return TRUE;
}

static gboolean
read_elements(Parser *self, GMarkupParseContext *context, VlxSource *source, GError **error)
{
  GArray *arrays = self->vti->arrays;

  while (!self->ended && !self->at_appended) {
    guint64 ignored = 1;
    gboolean in_array = is_array(self, g_markup_parse_context_get_element_stack(context));
    if (!skip_text(source,
                   in_array && arrays->len > 0
                       ? &g_array_index(arrays, VlxVtiArray, arrays->len - 1).position
                       : &ignored,
                   error))
      return FALSE;

    g_autofree char *tag = read_tag(self, source, error);
    if (tag == NULL || !feed_tag(context, tag, error))
      return FALSE;
  }
  return self->ended || find_appended(self->vti, source, error);
}

gboolean
vlx_vti_parse(VlxVti *self, VlxSource *source, GError **error)
{
  static const GMarkupParser funcs = {on_start, on_end};
  Parser parser = {self};
  g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&funcs, 0, &parser, NULL);

  self->pieces = g_ptr_array_new_with_free_func((GDestroyNotify)g_hash_table_unref);
  self->arrays = g_array_new(FALSE, FALSE, sizeof(VlxVtiArray));
  g_array_set_clear_func(self->arrays, array_clear);

  gboolean ok = read_elements(&parser, context, source, error);
  g_free(parser.scalars);
  return ok && ((self->file != NULL && self->image != NULL) ||
                vlx_fail(error, CORRUPT, _("The header has no “%s”"), "ImageData"));
}
