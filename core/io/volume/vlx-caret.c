/* <CaretExtension><VolumeInformation Index="0"><LabelTable>
 *   <Label Key="5" Red="0" Green="1" Blue="1" Alpha="1"><![CDATA[liver]]></Label> … */
#include "io/volume/vlx-caret-private.h"

#include "io/vlx-text-private.h"
#include "io/volume/vlx-header-private.h"

typedef struct {
  guint frame;
  GArray *table;
  gboolean wanted;   /* the volume that is being described */
  GHashTable *label; /* the attributes of the one that is open */
  GString *text;     /* since the last element began */
  gboolean ended;
} Parser;

static void
on_start(GMarkupParseContext *context, const char *element, const char **names, const char **values,
         gpointer data, GError **error)
{
  Parser *self = data;
  g_autoptr(GHashTable) attributes = vlx_header_from_attributes(names, values);

  g_string_truncate(self->text, 0);
  g_clear_pointer(&self->label, g_hash_table_unref);
  if (g_str_equal(element, "Label")) {
    self->label = g_steal_pointer(&attributes);
  } else if (g_str_equal(element, "VolumeInformation")) {
    double index = vlx_header_get_double(attributes, "Index", 0);
    self->wanted = index == self->frame || (index == 0 && self->table->len == 0);
    if (self->wanted)
      g_array_set_size(self->table, 0);
  }
}

static void
add_label(Parser *self)
{
  VlxColor color = {vlx_header_get_double(self->label, "Red", NAN),
                    vlx_header_get_double(self->label, "Green", NAN),
                    vlx_header_get_double(self->label, "Blue", NAN)};
  gint64 id = 0;

  /* Scripts often write 0 to 255 where 0 to 1 is meant. */
  double full = fmax(color.red, fmax(color.green, color.blue)) > 1.5 ? 255 : 1;
  if (vlx_header_get_int(self->label, "Key|Index", 0, G_MAXUINT32, &id, NULL))
    vlx_label_table_add(self->table, id, self->text->str,
                        (VlxColor){color.red / full, color.green / full, color.blue / full,
                                   !isnan(color.red + color.green + color.blue)});
}

static void
on_end(GMarkupParseContext *context, const char *element, gpointer data, GError **error)
{
  Parser *self = data;

  if (self->wanted && self->label != NULL)
    add_label(self);
  g_clear_pointer(&self->label, g_hash_table_unref);
  /* Workbench leaves a table with a volume that has become something else. */
  if (self->wanted && g_str_equal(element, "VolumeType") &&
      g_regex_match_simple("^\\s*(Anatomy|Functional|RGB|Vector)", self->text->str, 0, 0))
    g_array_set_size(self->table, 0);
  self->ended |= g_str_equal(element, "CaretExtension");
}

static void
on_text(GMarkupParseContext *context, const char *text, gsize length, gpointer data, GError **error)
{
  g_string_append_len(((Parser *)data)->text, text, (gssize)length);
}

gboolean
vlx_caret_parse(const char *text, guint frame, GArray *table)
{
  static const GMarkupParser funcs = {on_start, on_end, on_text};
  const char *start = strstr(text, "<CaretExtension");

  if (start == NULL)
    return TRUE;

  g_autofree char *decoded = vlx_text_decode(start, strlen(start), NULL);
  g_autoptr(GString) gathered = g_string_new(NULL);
  Parser self = {.frame = frame, .table = table, .wanted = TRUE, .text = gathered};
  g_autoptr(GMarkupParseContext) context =
      g_markup_parse_context_new(&funcs, G_MARKUP_TREAT_CDATA_AS_TEXT, &self, NULL);
  /* The padding after the end may be anything. */
  if (decoded != NULL)
    g_markup_parse_context_parse(context, decoded, -1, NULL);
  g_clear_pointer(&self.label, g_hash_table_unref);
  if (!self.ended)
    g_array_set_size(table, 0);
  return self.ended;
}

static void
append_level(GString *xml, const char *name, double level)
{
  g_string_append_printf(xml, " %s=\"", name);
  vlx_text_append_double(xml, level);
  g_string_append_c(xml, '"');
}

/* XML has no way to hold a control character. */
static void
append_cdata(GString *xml, const char *text)
{
  g_string_append(xml, "<![CDATA[");
  for (const char *c = text; *c != '\0'; c++) {
    if (*c == '>' && g_str_has_suffix(xml->str + xml->len - 2, "]]"))
      g_string_append(xml, "]]><![CDATA[");
    g_string_append_c(xml, g_ascii_iscntrl(*c) ? ' ' : *c);
  }
  g_string_append(xml, "]]>");
}

GString *
vlx_caret_format(const GArray *table)
{
  GString *xml = g_string_new("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<CaretExtension>\n"
                              "<VolumeInformation Index=\"0\">\n<LabelTable>\n");

  for (guint i = 0; i < table->len; i++) {
    const VlxNamedLabel *label = &g_array_index(table, VlxNamedLabel, i);
    g_string_append_printf(xml, "<Label Key=\"%u\"", label->id);
    if (label->color.alpha > 0) {
      append_level(xml, "Red", label->color.red);
      append_level(xml, "Green", label->color.green);
      append_level(xml, "Blue", label->color.blue);
      append_level(xml, "Alpha", 1);
    }
    append_cdata(g_string_append_c(xml, '>'), label->name != NULL ? label->name : "");
    g_string_append(xml, "</Label>\n");
  }
  return g_string_append(xml, "</LabelTable>\n<VolumeType><![CDATA[Label]]></VolumeType>\n"
                              "</VolumeInformation>\n</CaretExtension>\n");
}
