/* PLY, as text or binary in either byte order: vertices, their colours, faces and triangle strips.
 */
#include "io/mesh/vlx-mesh-draft-private.h"

#include <math.h>

typedef enum {
  INT8,
  UINT8,
  INT16,
  UINT16,
  INT32,
  UINT32,
  FLOAT32,
  FLOAT64,
  NO_TYPE
} Type;

/* The first seven index a vertex's numbers. */
typedef enum {
  X,
  Y,
  Z,
  RED,
  GREEN,
  BLUE,
  ALPHA,
  CORNERS,
  UNUSED
} Role;

typedef enum {
  VERTEX,
  FACE,
  STRIPS,
  OTHER
} Kind;

typedef struct {
  Type type, count_type; /* the second is NO_TYPE unless it is a list */
  Role role;
} Property;

typedef struct {
  Kind kind;
  gint64 count;
  guint first, end; /* its properties */
  guint roles;      /* a bit for each that it has */
} Element;

typedef struct {
  VlxMeshDraft *draft;
  GArray *elements, *properties, *corners;
  gboolean binary, swapped;
  char *text;               /* what is left, or NULL if binary */
  const guint8 *data, *end; /* what is left if binary */
} Parser;

static const guint8 sizes[] = {1, 1, 2, 2, 4, 4, 4, 8};

static Type
find_type(const char *name)
{
  static const char *const names[][2] = {
      {"char", "int8"}, {"uchar", "uint8"}, {"short", "int16"},   {"ushort", "uint16"},
      {"int", "int32"}, {"uint", "uint32"}, {"float", "float32"}, {"double", "float64"}};
  Type type = INT8;

  while (type < NO_TYPE && g_strcmp0(name, names[type][0]) != 0 &&
         g_strcmp0(name, names[type][1]) != 0)
    type++;
  return type;
}

static Role
find_role(Kind kind, const char *name, gboolean list)
{
  static const char *const names[] = {"x", "y", "z", "red", "green", "blue", "alpha"};

  if (list)
    return (kind == FACE || kind == STRIPS) && g_str_has_prefix(name, "vertex_ind") ? CORNERS
                                                                                    : UNUSED;
  if (g_str_has_prefix(name, "diffuse_"))
    name += strlen("diffuse_");
  for (Role role = X; kind == VERTEX && role <= ALPHA; role++)
    if (strcmp(name, names[role]) == 0)
      return role;
  return UNUSED;
}

static gboolean
add_element(Parser *self, char *line)
{
  const char *name = vlx_text_next_word(&line), *count = vlx_text_next_word(&line);
  Element element = {OTHER, 0, self->properties->len, self->properties->len};

  if (count == NULL || !vlx_text_parse_int(count, 0, G_MAXINT64, &element.count))
    return vlx_mesh_draft_fail(self->draft, _("An element needs a name and a count"));
  if (strcmp(name, "vertex") == 0)
    element.kind = VERTEX;
  else if (strcmp(name, "face") == 0)
    element.kind = FACE;
  else if (strcmp(name, "tristrips") == 0)
    element.kind = STRIPS;
  g_array_append_val(self->elements, element);
  return vlx_mesh_draft_check_size(self->draft, element.kind == VERTEX ? element.count : 0,
                                   element.kind == FACE ? element.count : 0);
}

static gboolean
add_property(Parser *self, char *line)
{
  const char *type = vlx_text_next_word(&line);
  gboolean list = g_strcmp0(type, "list") == 0;
  Property property = {.count_type = list ? find_type(vlx_text_next_word(&line)) : NO_TYPE};

  property.type = find_type(list ? vlx_text_next_word(&line) : type);

  const char *name = vlx_text_next_word(&line);
  if (self->elements->len == 0 || name == NULL || property.type == NO_TYPE ||
      (list && property.count_type == NO_TYPE))
    return vlx_mesh_draft_fail(self->draft,
                               _("A property needs an element, a known type and a name"));

  Element *element = &g_array_index(self->elements, Element, self->elements->len - 1);
  property.role = find_role(element->kind, name, list);
  element->roles |= 1U << property.role;
  element->end++;
  g_array_append_val(self->properties, property);
  return TRUE;
}

static gboolean
refuse_long_header(VlxMeshDraft *draft)
{
  g_set_error_literal(draft->error, VLX_ERROR, VLX_ERROR_TOO_LARGE,
                      _("The header is larger than the limit of 16 MiB"));
  return FALSE;
}

static gboolean
read_header(Parser *self, char **text)
{
  const char *format = "", *start = *text;

  for (char *line; (line = vlx_text_next_line(text)) != NULL;) {
    const char *keyword = vlx_text_next_word(&line);

    self->draft->line++;
    if ((gsize)(*text - start) > VLX_MAX_TEXT_BYTES)
      return refuse_long_header(self->draft);
    if (g_strcmp0(keyword, "format") == 0)
      format = vlx_text_next_word(&line);
    if (g_strcmp0(keyword, "element") == 0 && !add_element(self, line))
      return FALSE;
    if (g_strcmp0(keyword, "property") == 0 && !add_property(self, line))
      return FALSE;
    if (g_strcmp0(keyword, "end_header") != 0)
      continue;

    gboolean big = g_strcmp0(format, "binary_big_endian") == 0;
    self->swapped = big != (G_BYTE_ORDER == G_BIG_ENDIAN);
    self->draft->line = 0;
    if (big ? self->binary
            : g_strcmp0(format, self->binary ? "binary_little_endian" : "ascii") == 0)
      return TRUE;
    return vlx_mesh_draft_fail(self->draft, _("The PLY header names no known format"));
  }
  return vlx_mesh_draft_fail(self->draft, _("The file is truncated: it has no “end_header”"));
}

static gboolean
fail_truncated(Parser *self)
{
  return vlx_mesh_draft_fail(self->draft,
                             _("The file is truncated: it holds less than its header promises"));
}

static gboolean
read_binary(Parser *self, Type type, double *value)
{
  union {
    guint8 bytes[8];
    gint8 int8;
    gint16 int16;
    guint16 uint16;
    gint32 int32;
    guint32 uint32;
    float float32;
    double float64;
  } n = {{0}};
  int size = sizes[type];

  if (self->end - self->data < size)
    return fail_truncated(self);
  for (int i = 0; i < size; i++)
    n.bytes[i] = self->data[self->swapped ? size - 1 - i : i];
  self->data += size;
  *value = (double[]){n.int8,  n.bytes[0], n.int16,   n.uint16,
                      n.int32, n.uint32,   n.float32, n.float64}[type];
  return TRUE;
}

static gboolean
read_number(Parser *self, Type type, gboolean needed, double *value)
{
  if (self->binary)
    return read_binary(self, type, value);

  const char *word = vlx_text_next_word(&self->text);
  if (word == NULL)
    return fail_truncated(self);
  return !needed || vlx_text_parse_double(word, value) ||
         vlx_mesh_draft_fail(self->draft, _("“%.40s” is not a finite number"), word);
}

/* A strip's last three corners, every other one of which is wound the other way. */
static gboolean
extend_strip(Parser *self)
{
  guint n = self->corners->len;
  const guint32 *all = (const guint32 *)self->corners->data;

  return n < 3 ||
         vlx_mesh_draft_add_polygon(
             self->draft, (guint32[]){all[n - 2 - n % 2], all[n - 3 + n % 2], all[n - 1]}, 3);
}

static gboolean
read_list(Parser *self, Kind kind, const Property *property)
{
  gboolean needed = property->role == CORNERS;
  double count = 0, index = 0;

  if (!read_number(self, property->count_type, TRUE, &count))
    return FALSE;
  if (!(count >= 0 && count <= G_MAXINT32) || count != floor(count))
    return vlx_mesh_draft_fail(self->draft, _("A list cannot have %g items"), count);

  g_array_set_size(self->corners, 0);
  for (guint i = 0; i < (guint)count; i++) {
    if (!read_number(self, property->type, needed, &index))
      return FALSE;
    if (!needed || (kind == STRIPS && index == -1)) {
      g_array_set_size(self->corners, 0);
      continue;
    }
    if (!(index >= 0 && index <= G_MAXINT32) || index != floor(index))
      return vlx_mesh_draft_fail(self->draft, _("The vertex index %.10g is out of range"), index);
    if (!vlx_mesh_draft_add_corner(self->draft, self->corners, index) ||
        (kind == STRIPS && !extend_strip(self)))
      return FALSE;
  }
  return !needed || kind == STRIPS ||
         vlx_mesh_draft_add_polygon(self->draft, (const guint32 *)self->corners->data,
                                    self->corners->len);
}

static gboolean
read_item(Parser *self, const Element *element)
{
  double numbers[UNUSED + 1] = {[ALPHA] = 1};

  for (guint i = element->first; i < element->end; i++) {
    const Property *property = &g_array_index(self->properties, Property, i);
    Role role = property->role;

    if (property->count_type != NO_TYPE
            ? !read_list(self, element->kind, property)
            : !read_number(self, property->type, role != UNUSED, &numbers[role]))
      return FALSE;
    if (role >= RED && role <= ALPHA && property->type < FLOAT32)
      numbers[role] /= property->type == UINT16 ? 65535 : 255;
  }
  return element->kind != VERTEX ||
         vlx_mesh_draft_add_vertex(self->draft, numbers,
                                   element->roles & 1U << RED ? numbers + RED : NULL);
}

static gboolean
read_elements(Parser *self)
{
  for (guint i = 0; i < self->elements->len; i++) {
    const Element *element = &g_array_index(self->elements, Element, i);

    if (element->kind == VERTEX && (element->roles & 7) != 7)
      return vlx_mesh_draft_fail(self->draft, _("The vertices lack x, y or z"));
    for (gint64 k = 0; k < element->count && element->end > element->first; k++)
      if (!read_item(self, element))
        return FALSE;
  }
  return TRUE;
}

/* Some programs write an alpha of 0 for every vertex, and mean nothing by it. */
static void
ignore_blank_alpha(GArray *colors)
{
  guint8(*all)[4] = (gpointer)colors->data;

  for (guint i = 0; i < colors->len; i++)
    if (all[i][3] != 0)
      return;
  for (guint i = 0; i < colors->len; i++)
    all[i][3] = 255;
}

static gboolean
parse(Parser *self, char *text)
{
  G_GNUC_UNUSED g_autoptr(GArray) elements = self->elements =
      g_array_new(FALSE, FALSE, sizeof(Element));
  G_GNUC_UNUSED g_autoptr(GArray) properties = self->properties =
      g_array_new(FALSE, FALSE, sizeof(Property));
  G_GNUC_UNUSED g_autoptr(GArray) corners = self->corners =
      g_array_new(FALSE, FALSE, sizeof(guint32));

  self->text = text;
  if (!read_header(self, &self->text) || !read_elements(self))
    return FALSE;
  ignore_blank_alpha(self->draft->colors);
  return TRUE;
}

gboolean
vlx_read_ply_text(VlxMeshDraft *draft, char *text)
{
  return parse(&(Parser){draft}, text);
}

gboolean
vlx_read_ply_binary(VlxMeshDraft *draft, const guint8 *data, gsize size)
{
  const char *start = (const char *)data;
  const char *last = g_strstr_len(start, MIN(size, VLX_MAX_TEXT_BYTES), "\nend_header");
  const char *end = last != NULL ? memchr(last + 1, '\n', start + size - last - 1) : NULL;

  if (end == NULL && size > VLX_MAX_TEXT_BYTES && memchr(start, '\0', VLX_MAX_TEXT_BYTES) == NULL)
    return refuse_long_header(draft);
  if (end == NULL)
    return vlx_mesh_draft_fail(draft, _("The file is truncated: it has no “end_header”"));

  g_autofree char *header = g_strndup(start, end - start);
  return parse(
      &(Parser){draft, .binary = TRUE, .data = (const guint8 *)end + 1, .end = data + size},
      header);
}
