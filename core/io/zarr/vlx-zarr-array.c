/* An array's metadata, after the specifications of Zarr 2 and Zarr 3. */
#include "io/zarr/vlx-zarr-array-private.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MAX_CHUNK_BYTES ((guint64)1 << 30)
#define MAX_CHUNKS_IN_SHARD ((guint64)1 << 21)

/* The array's axes, from the slowest in storage to the fastest. */
typedef struct {
  guint axes[VLX_ZARR_MAX_RANK];
} Order;

static gboolean
refuse_member(const char *name, GError **error)
{
  return vlx_fail(error, CORRUPT, _("“%s” is missing or not valid"), name);
}

/* A whole number for each axis. */
static gboolean
parse_list(const VlxZarrArray *self, JsonNode *object, const char *name, double least, guint64 *out,
           GError **error)
{
  JsonNode *list = vlx_json_member(object, name);

  if (vlx_json_length(list) != self->rank)
    return vlx_fail(error, CORRUPT, _("“%s” should have %u numbers, one for each axis"), name,
                    self->rank);
  for (guint i = 0; i < self->rank; i++) {
    double value;
    if (!vlx_json_number(vlx_json_element(list, i), &value) || value != floor(value) ||
        value < least)
      return refuse_member(name, error);
    if (value > G_MAXINT32)
      return vlx_fail(error, TOO_LARGE, _("“%s” has %.0f, and the limit is %d"), name, value,
                      G_MAXINT32);
    out[i] = value;
  }
  return TRUE;
}

/* Returns the product of @sizes, or G_MAXUINT64. */
static guint64
find_strides(const VlxZarrArray *self, const Order *order, const guint64 *sizes, guint64 *strides)
{
  guint64 count = 1;

  for (guint i = self->rank; i-- > 0;) {
    strides[order->axes[i]] = count;
    if (!g_uint64_checked_mul(&count, count, sizes[order->axes[i]]))
      return G_MAXUINT64;
  }
  return count;
}

static gboolean
parse_separator(VlxZarrArray *self, JsonNode *object, const char *name, char usual, GError **error)
{
  const char *text = vlx_json_string(vlx_json_member(object, name));

  self->separator = *(text != NULL ? text : &usual);
  return text == NULL || g_str_equal(text, ".") || g_str_equal(text, "/") ||
         refuse_member(name, error);
}

static gboolean
add_numcodec(VlxZarrArray *self, JsonNode *codec, GError **error)
{
  const char *id = vlx_json_string(vlx_json_member(codec, "id"));

  return codec == NULL || JSON_NODE_HOLDS_NULL(codec) ||
         (id != NULL ? vlx_zarr_chain_add(&self->chain, id, error) : refuse_member("id", error));
}

static gboolean
parse_version_2(VlxZarrArray *self, JsonNode *root, Order *order, GError **error)
{
  const char *layout = vlx_json_string(vlx_json_member(root, "order"));
  JsonNode *filters = vlx_json_member(root, "filters");

  if (g_strcmp0(layout, "C") != 0 && g_strcmp0(layout, "F") != 0)
    return refuse_member("order", error);
  for (guint i = 0; i < self->rank && *layout == 'F'; i++)
    order->axes[i] = self->rank - 1 - i;
  if (!parse_list(self, root, "chunks", 1, self->object, error) ||
      !vlx_zarr_data_type_parse(&self->data_type, vlx_json_string(vlx_json_member(root, "dtype")),
                                error) ||
      !parse_separator(self, root, "dimension_separator", '.', error))
    return FALSE;
  for (guint i = 0; i < vlx_json_length(filters); i++)
    if (!add_numcodec(self, vlx_json_element(filters, i), error))
      return FALSE;
  return add_numcodec(self, vlx_json_member(root, "compressor"), error);
}

/* An extension is an object with a name, or just that name. Never NULL. */
static const char *
name_of(JsonNode *extension)
{
  const char *name = vlx_json_string(vlx_json_member(extension, "name"));

  name = name != NULL ? name : vlx_json_string(extension);
  return name != NULL ? name : "";
}

static JsonNode *
settings_of(JsonNode *extension)
{
  return vlx_json_member(extension, "configuration");
}

static gboolean
transpose(const VlxZarrArray *self, JsonNode *codec, Order *order, GError **error)
{
  guint64 from[VLX_ZARR_MAX_RANK];
  const Order before = *order;
  guint seen = 0;

  if (!parse_list(self, settings_of(codec), "order", 0, from, error))
    return FALSE;
  for (guint i = 0; i < self->rank; i++) {
    if (from[i] >= self->rank || (seen & 1U << from[i]))
      return refuse_member("order", error);
    seen |= 1U << from[i];
    order->axes[i] = before.axes[from[i]];
  }
  return TRUE;
}

/* Codec number @first turns the array into bytes, and the rest work on those. */
static gboolean
parse_bytes(JsonNode *codecs, guint first, gboolean *big_endian, VlxZarrChain *chain,
            GError **error)
{
  JsonNode *codec = vlx_json_element(codecs, first);
  const char *endian = vlx_json_string(vlx_json_member(settings_of(codec), "endian"));

  if (codec == NULL)
    return refuse_member("codecs", error);
  if (!g_str_equal(name_of(codec), "bytes") && !g_str_equal(name_of(codec), "endian"))
    return vlx_fail(error, UNSUPPORTED, _("The codec “%.80s” is not supported here"),
                    name_of(codec));
  *big_endian = g_strcmp0(endian, "big") == 0;
  if (endian != NULL && !*big_endian && !g_str_equal(endian, "little"))
    return refuse_member("endian", error);
  for (guint i = first + 1; i < vlx_json_length(codecs); i++)
    if (!vlx_zarr_chain_add(chain, name_of(vlx_json_element(codecs, i)), error))
      return FALSE;
  return TRUE;
}

static gboolean
parse_sharding(VlxZarrArray *self, JsonNode *settings, const Order *order, GError **error)
{
  const char *location = vlx_json_string(vlx_json_member(settings, "index_location"));
  guint64 sizes[VLX_ZARR_MAX_RANK], counts[VLX_ZARR_MAX_RANK];

  self->is_sharded = TRUE;
  if (!parse_list(self, settings, "chunk_shape", 1, sizes, error))
    return FALSE;
  for (guint i = 0; i < self->rank; i++) {
    guint axis = order->axes[i];
    if (self->object[axis] % sizes[i] != 0)
      return vlx_fail(error, CORRUPT, _("The shape of a chunk does not divide that of a shard"));
    self->chunk[axis] = sizes[i];
    counts[axis] = self->object[axis] / sizes[i];
  }
  self->index.count = find_strides(self, order, counts, self->index.stride);
  if (self->index.count > MAX_CHUNKS_IN_SHARD)
    return vlx_fail(error, TOO_LARGE, _("A shard has too many chunks: the limit is %u"),
                    (guint)MAX_CHUNKS_IN_SHARD);
  self->index.at_start = g_strcmp0(location, "start") == 0;
  if (location != NULL && !self->index.at_start && !g_str_equal(location, "end"))
    return refuse_member("index_location", error);
  return parse_bytes(vlx_json_member(settings, "index_codecs"), 0, &self->index.big_endian,
                     &self->index.chain, error) &&
         (vlx_zarr_chain_is_plain(&self->index.chain) || refuse_member("index_codecs", error));
}

static gboolean
parse_codecs(VlxZarrArray *self, JsonNode *codecs, Order *order, GError **error)
{
  guint i = 0;

  for (; g_str_equal(name_of(vlx_json_element(codecs, i)), "transpose"); i++)
    if (!transpose(self, vlx_json_element(codecs, i), order, error))
      return FALSE;

  JsonNode *codec = vlx_json_element(codecs, i);
  if (!g_str_equal(name_of(codec), "sharding_indexed"))
    return parse_bytes(codecs, i, &self->data_type.big_endian, &self->chain, error);
  if (self->is_sharded)
    return vlx_fail(error, UNSUPPORTED, _("Shards within shards are not supported"));
  if (i + 1 < vlx_json_length(codecs))
    return vlx_fail(error, UNSUPPORTED, _("The codec “%.80s” is not supported on a whole shard"),
                    name_of(vlx_json_element(codecs, i + 1)));
  return parse_sharding(self, settings_of(codec), order, error) &&
         parse_codecs(self, vlx_json_member(settings_of(codec), "codecs"), order, error);
}

/* A reader must refuse what it does not know, unless that says that it may be passed over. */
static gboolean
check_extensions(JsonNode *root, GError **error)
{
  static const char *const known[] = {
      "zarr_format",     "node_type",          "shape",  "data_type",
      "chunk_grid",      "fill_value",         "codecs", "attributes",
      "dimension_names", "chunk_key_encoding", NULL};
  g_autoptr(GList) names = json_object_get_members(json_node_get_object(root));

  for (GList *l = names; l != NULL; l = l->next) {
    JsonNode *member = vlx_json_member(root, l->data);
    gboolean matters = !g_strv_contains(known, l->data) &&
                       (JSON_NODE_HOLDS_OBJECT(member) || vlx_json_length(member) > 0);
    gboolean must_understand = TRUE;
    vlx_json_boolean(vlx_json_member(member, "must_understand"), &must_understand);
    if (matters && must_understand)
      return vlx_fail(error, UNSUPPORTED, _("The extension “%.80s” is not supported"),
                      (char *)l->data);
  }
  return TRUE;
}

static gboolean
parse_version_3(VlxZarrArray *self, JsonNode *root, Order *order, GError **error)
{
  JsonNode *grid = vlx_json_member(root, "chunk_grid");
  JsonNode *keys = vlx_json_member(root, "chunk_key_encoding");

  if (!g_str_equal(name_of(grid), "regular"))
    return vlx_fail(error, UNSUPPORTED, _("The chunk grid “%.80s” is not supported"),
                    name_of(grid));
  self->key_starts_with_c = g_str_equal(name_of(keys), "default");
  if (!self->key_starts_with_c && !g_str_equal(name_of(keys), "v2"))
    return vlx_fail(error, UNSUPPORTED, _("The chunk key encoding “%.80s” is not supported"),
                    name_of(keys));
  return check_extensions(root, error) &&
         parse_separator(self, settings_of(keys), "separator", self->key_starts_with_c ? '/' : '.',
                         error) &&
         parse_list(self, settings_of(grid), "chunk_shape", 1, self->object, error) &&
         vlx_zarr_data_type_parse(&self->data_type, name_of(vlx_json_member(root, "data_type")),
                                  error) &&
         parse_codecs(self, vlx_json_member(root, "codecs"), order, error);
}

static gboolean
parse(VlxZarrArray *self, JsonNode *root, int version, GError **error)
{
  Order order = {{0, 1, 2, 3, 4, 5, 6, 7}};

  self->rank = vlx_json_length(vlx_json_member(root, "shape"));
  if (self->rank == 0)
    return refuse_member("shape", error);
  if (self->rank < 2 || self->rank > VLX_ZARR_MAX_RANK)
    return vlx_fail(error, UNSUPPORTED, _("An image has 2 to %d axes, and this array has %u"),
                    VLX_ZARR_MAX_RANK, self->rank);
  if (!parse_list(self, root, "shape", 1, self->shape, error) ||
      !(version == 2 ? parse_version_2 : parse_version_3)(self, root, &order, error))
    return FALSE;
  if (!self->is_sharded)
    memcpy(self->chunk, self->object, sizeof self->chunk);

  guint64 items = find_strides(self, &order, self->chunk, self->stride);
  if (items > MAX_CHUNK_BYTES / self->data_type.size)
    return vlx_fail(error, TOO_LARGE, _("A chunk is too large: the limit is 1 GiB"));
  self->chunk_bytes = items * self->data_type.size;
  return vlx_zarr_array_parse_fill(self, vlx_json_member(root, "fill_value"), error);
}

VlxZarrArray *
vlx_zarr_array_new(VlxStore *store, const VlxZarrNode *node, GError **error)
{
  g_autoptr(VlxZarrArray) self = g_new0(VlxZarrArray, 1);

  self->store = vlx_store_ref(store);
  self->prefix = g_strdup(node->prefix);
  self->document = g_strconcat(node->prefix, node->version == 2 ? ".zarray" : "zarr.json", NULL);
  pthread_mutex_init(&self->lock, NULL);
  if (parse(self, node->array, node->version, error))
    return g_steal_pointer(&self);
  vlx_prefix_error(error, self->document);
  return NULL;
}

void
vlx_zarr_array_free(VlxZarrArray *self)
{
  vlx_store_unref(self->store);
  g_free(self->prefix);
  g_free(self->document);
  g_queue_clear_full(&self->shards, (GDestroyNotify)vlx_shard_unref);
  pthread_mutex_destroy(&self->lock);
  g_free(self);
}

char *
vlx_zarr_array_name_object(const VlxZarrArray *self, const guint64 *place)
{
  GString *key = g_string_new(self->prefix);

  g_string_append(key, self->key_starts_with_c ? "c" : "");
  for (guint i = 0; i < self->rank; i++) {
    if (i > 0 || self->key_starts_with_c)
      g_string_append_c(key, self->separator);
    g_string_append_printf(key, "%" G_GUINT64_FORMAT, place[i]);
  }
  return g_string_free(key, FALSE);
}
