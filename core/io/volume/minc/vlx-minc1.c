/* MINC 1: NetCDF's classic format, with offsets of 32 or 64 bits.
 *
 * All is big-endian and padded to 4 bytes. The header lists the dimensions, the file's attributes
 * and the variables. A dimension of length 0 is unlimited: the variables that start with it are
 * interleaved, in records that hold one index of each. */
#include "io/volume/minc/vlx-minc-private.h"

#include "base/vlx-memory-private.h"
#include "io/vlx-text-private.h"
#include "io/volume/vlx-bytes-private.h"
#include "io/volume/vlx-formats-private.h"
#include "io/volume/vlx-header-private.h"

#include <glib/gi18n-lib.h>

#define MAX_ITEMS 65536 /* in one list */
#define MAX_TEXT 1024   /* bytes of a name, or of an attribute that is kept */
#define MAX_NUMBERS 3   /* of an attribute that are kept */

typedef enum {
  TYPE_BYTE = 1,
  TYPE_CHAR,
  TYPE_SHORT,
  TYPE_INT,
  TYPE_FLOAT,
  TYPE_DOUBLE
} Type;

static const struct {
  gsize size;
  const char *name;
} types[] = {[TYPE_BYTE] = {1, "int8"},
             {1, "text"},
             {2, "int16"},
             {4, "int32"},
             {4, "float32"},
             {8, "float64"}};

typedef struct {
  Type type;
  guint64 position;
  guint64 bytes; /* in each record, or else in all */
  gboolean has_records;
} Variable;

typedef struct {
  VlxMinc minc;
  VlxSource *source;
  gsize offset_size;
  guint64 file_bytes, n_records, record_bytes;
  guint n_record_variables;
  GPtrArray *dimension_names;
  GArray *dimension_lengths;
  GHashTable *variables; /* by name */
} NetCdf;

static void
net_cdf_clear(NetCdf *self)
{
  g_hash_table_unref(self->minc.fields);
  g_ptr_array_unref(self->dimension_names);
  g_array_unref(self->dimension_lengths);
  g_hash_table_unref(self->variables);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(NetCdf, net_cdf_clear)

gboolean
vlx_minc1_sniff(const guint8 *head)
{
  return memcmp(head, "CDF", 3) == 0 && (head[3] == 1 || head[3] == 2);
}

static gboolean
refuse_header(GError **error)
{
  return vlx_fail(error, CORRUPT, _("The NetCDF header is damaged"));
}

static gboolean
read_unsigned(NetCdf *self, gsize size, guint64 most, guint64 *value, GError **error)
{
  guint8 bytes[8];

  if (vlx_source_tell(self->source) > VLX_MAX_TEXT_BYTES)
    return vlx_fail(error, TOO_LARGE, _("The header is larger than the limit of 16 MiB"));
  if (!vlx_source_read(self->source, bytes, size, error))
    return FALSE;
  *value = vlx_bytes_get_unsigned(bytes, size, TRUE);
  return *value <= most || refuse_header(error);
}

static gboolean
read_type(NetCdf *self, Type *type, GError **error)
{
  guint64 code;

  if (!read_unsigned(self, 4, TYPE_DOUBLE, &code, error))
    return FALSE;
  *type = code;
  return code >= TYPE_BYTE || refuse_header(error);
}

/* A list starts with its kind, which its place already tells. */
static gboolean
read_list_length(NetCdf *self, guint64 *count, GError **error)
{
  return read_unsigned(self, 4, 12, count, error) &&
         read_unsigned(self, 4, MAX_ITEMS, count, error);
}

/* Keeps the start of @size bytes, with a NUL after it. */
static gboolean
read_padded(NetCdf *self, guint64 size, char out[MAX_TEXT + 1], GError **error)
{
  gsize kept = MIN(size, MAX_TEXT);

  out[kept] = '\0';
  return vlx_source_read(self->source, out, kept, error) &&
         vlx_source_skip(self->source, (size + 3) / 4 * 4 - kept, error);
}

static gboolean
read_name(NetCdf *self, char name[MAX_TEXT + 1], GError **error)
{
  guint64 size;

  return read_unsigned(self, 4, MAX_TEXT, &size, error) && read_padded(self, size, name, error);
}

static double
get_value(Type type, const guint8 *values, gsize index)
{
  const guint8 *bytes = values + index * types[type].size;

  return type == TYPE_DOUBLE  ? vlx_bytes_get_double(bytes, TRUE)
         : type == TYPE_FLOAT ? vlx_bytes_get_float(bytes, TRUE)
         : type == TYPE_INT   ? (double)vlx_bytes_get_int32(bytes, TRUE)
         : type == TYPE_SHORT ? (gint16)vlx_bytes_get_unsigned(bytes, 2, TRUE)
                              : (gint8)bytes[0];
}

static void
add_field(NetCdf *self, const char *variable, const char *attribute, const char *value)
{
  g_autofree char *field = g_strconcat(variable, ":", attribute, NULL);
  g_autofree char *text = vlx_text_decode(value, strlen(value), NULL);

  vlx_header_add(self->minc.fields, field, text != NULL ? text : "");
}

/* Those of the file itself, and of a variable that does not matter, have no @variable. */
static gboolean
read_attributes(NetCdf *self, const char *variable, GError **error)
{
  char name[MAX_TEXT + 1], value[MAX_TEXT + 1];
  guint64 count, length;
  Type type;

  if (!read_list_length(self, &count, error))
    return FALSE;
  for (; count > 0; count--) {
    if (!read_name(self, name, error) || !read_type(self, &type, error) ||
        !read_unsigned(self, 4, G_MAXINT32, &length, error) ||
        !read_padded(self, length * types[type].size, value, error))
      return FALSE;
    if (variable == NULL)
      continue;

    g_autoptr(GString) text = g_string_new(type == TYPE_CHAR ? value : NULL);
    for (gsize i = 0; type != TYPE_CHAR && i < MIN(length, MAX_NUMBERS); i++)
      vlx_text_append_double(g_string_append_c(text, ' '), get_value(type, (guint8 *)value, i));
    add_field(self, variable, name, text->str);
  }
  return TRUE;
}

static gboolean
read_dimensions(NetCdf *self, GError **error)
{
  char name[MAX_TEXT + 1];
  guint64 count, length;

  if (!read_list_length(self, &count, error))
    return FALSE;
  for (; count > 0; count--) {
    if (!read_name(self, name, error) || !read_unsigned(self, 4, G_MAXUINT32, &length, error))
      return FALSE;
    g_ptr_array_add(self->dimension_names, g_strdup(name));
    g_array_append_val(self->dimension_lengths, length);
  }
  return TRUE;
}

/* Leaves the count of values in @variable's `bytes`. */
static gboolean
read_shape(NetCdf *self, Variable *variable, GString *order, GString *sizes, GError **error)
{
  guint64 count, id;

  variable->bytes = 1;
  if (!read_unsigned(self, 4, VLX_MAX_AXES, &count, error))
    return FALSE;
  for (guint64 i = 0; i < count; i++) {
    if (!read_unsigned(self, 4, MAX_ITEMS, &id, error))
      return FALSE;
    if (id >= self->dimension_names->len)
      return refuse_header(error);

    guint64 length = g_array_index(self->dimension_lengths, guint64, id);
    if ((length == 0 && i > 0) ||
        !g_uint64_checked_mul(&variable->bytes, variable->bytes, MAX(length, 1)) ||
        variable->bytes > G_MAXINT64 / 8 / MAX_ITEMS)
      return refuse_header(error);
    variable->has_records |= length == 0;
    g_string_append_printf(order, "%s%.64s", i > 0 ? "," : "",
                           (char *)self->dimension_names->pdata[id]);
    g_string_append_printf(sizes, " %" G_GUINT64_FORMAT, length > 0 ? length : self->n_records);
  }
  return TRUE;
}

/* Bytes are unsigned and the wider integers signed, unless the variable says otherwise. */
static void
add_type(NetCdf *self, const char *name, Type type)
{
  g_autofree char *field = g_strconcat(name, ":signtype", NULL);
  const char *sign = vlx_header_get(self->minc.fields, field);
  gboolean is_unsigned = sign != NULL ? g_str_has_prefix(sign, "unsigned") : type == TYPE_BYTE;
  g_autofree char *text =
      g_strconcat(is_unsigned && type < TYPE_FLOAT ? "u" : "", types[type].name, NULL);

  add_field(self, name, "type", text);
}

static gboolean
read_variable(NetCdf *self, GError **error)
{
  g_autoptr(GString) order = g_string_new(NULL), sizes = g_string_new(NULL);
  char name[MAX_TEXT + 1];
  Variable variable = {0};
  guint64 stated_bytes; /* too small for a large one */

  if (!read_name(self, name, error) || !read_shape(self, &variable, order, sizes, error))
    return FALSE;

  gboolean matters = g_regex_match_simple("^(image(-min|-max)?|[xyz](space|frequency))$", name,
                                          G_REGEX_RAW | G_REGEX_DOLLAR_ENDONLY, 0);
  if (!read_attributes(self, matters ? name : NULL, error) ||
      !read_type(self, &variable.type, error) ||
      !read_unsigned(self, 4, G_MAXUINT32, &stated_bytes, error) ||
      !read_unsigned(self, self->offset_size, G_MAXINT64, &variable.position, error))
    return FALSE;
  variable.bytes *= types[variable.type].size;
  self->n_record_variables += variable.has_records;
  self->record_bytes += variable.has_records ? (variable.bytes + 3) / 4 * 4 : 0;
  if (matters) {
    add_field(self, name, "dimorder", order->str);
    add_field(self, name, "sizes", sizes->str);
    add_type(self, name, variable.type);
    g_hash_table_replace(self->variables, g_strdup(name), g_memdup2(&variable, sizeof variable));
  }
  return TRUE;
}

static gboolean
read_header(NetCdf *self, GError **error)
{
  guint64 signature, count;

  if (!read_unsigned(self, 4, G_MAXUINT32, &signature, error))
    return FALSE;
  self->offset_size = (signature & 0xff) == 2 ? 8 : 4;
  if (!read_unsigned(self, 4, G_MAXINT32, &self->n_records, error) ||
      !read_dimensions(self, error) || !read_attributes(self, NULL, error) ||
      !read_list_length(self, &count, error))
    return FALSE;
  for (; count > 0; count--)
    if (!read_variable(self, error))
      return FALSE;
  return TRUE;
}

/* All of a variable, with its records put together. */
static GBytes *
gather(NetCdf *self, const Variable *variable, GError **error)
{
  guint64 count = variable->has_records ? self->n_records : 1;
  guint64 stride = self->n_record_variables > 1 ? self->record_bytes : variable->bytes;

  if (count == 0 || count > self->file_bytes / variable->bytes ||
      (count > 1 && stride > self->file_bytes)) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_CORRUPT, _("The file is truncated"));
    return NULL;
  }

  g_autofree guint8 *data = vlx_try_alloc(count, variable->bytes, error);
  for (guint64 i = 0; data != NULL && i < count; i++)
    if (!vlx_source_seek(self->source, variable->position + i * stride, error) ||
        !vlx_source_read(self->source, data + i * variable->bytes, variable->bytes, error))
      return NULL;
  return data != NULL ? g_bytes_new_take(g_steal_pointer(&data), count * variable->bytes) : NULL;
}

static gboolean
read_doubles(VlxMinc *minc, const char *name, double *out, gsize count, GError **error)
{
  NetCdf *self = (NetCdf *)minc;
  const Variable *variable = g_hash_table_lookup(self->variables, name);
  g_autoptr(GBytes) bytes = variable != NULL ? gather(self, variable, error) : NULL;

  if (variable != NULL && bytes == NULL)
    return FALSE;
  if (variable == NULL || g_bytes_get_size(bytes) / types[variable->type].size < count)
    return vlx_fail(error, CORRUPT, _("The file is corrupt: its “%s” cannot be read"), name);
  for (gsize i = 0; i < count; i++)
    out[i] = get_value(variable->type, g_bytes_get_data(bytes, NULL), i);
  return TRUE;
}

/* A source that stands at the image's first value. */
static VlxSource *
open_image(NetCdf *self, const Variable *image, VlxRun *run, GError **error)
{
  if (!image->has_records || self->n_record_variables == 1)
    return vlx_source_seek(self->source, image->position, error) ? vlx_source_ref(self->source)
                                                                 : NULL;

  g_autoptr(GBytes) bytes = gather(self, image, error);
  if (bytes == NULL)
    return NULL;
  g_autoptr(GInputStream) stream = g_memory_input_stream_new_from_bytes(bytes);
  return vlx_source_new(stream, run);
}

gboolean
vlx_minc1_read(VlxSource *source, VlxLoad *load, GError **error)
{
  g_auto(NetCdf) self = {.minc = {vlx_header_new(), read_doubles},
                         .source = source,
                         .dimension_names = g_ptr_array_new_with_free_func(g_free),
                         .dimension_lengths = g_array_new(FALSE, FALSE, sizeof(guint64)),
                         .variables =
                             g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free)};
  g_auto(VlxLayout) layout = {.big_endian = TRUE, .has_trailer = TRUE};
  gboolean is_plain = vlx_source_left(source) != VLX_UNKNOWN_SIZE;

  /* The ranges of the slices may come after the image. */
  if (!vlx_source_make_seekable(source, error))
    return FALSE;
  self.file_bytes = vlx_source_left(source);
  if (!read_header(&self, error))
    return FALSE;

  const Variable *image = g_hash_table_lookup(self.variables, "image");
  if (image == NULL)
    return vlx_fail(error, UNSUPPORTED, _("This is a NetCDF file, and holds no MINC image"));
  if (!vlx_minc_describe(&self.minc, &layout, load, error))
    return FALSE;

  g_autoptr(VlxSource) values = open_image(&self, image, load->run, error);
  layout.keeps_source = values != source || !is_plain;
  return values != NULL && vlx_layout_read(&layout, values, load, error);
}
