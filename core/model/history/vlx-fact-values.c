/* Comparing, hashing and weighing the values of facts. */
#include "model/history/vlx-facts-private.h"

#include "base/vlx-parallel-private.h"
#include "model/shapes/vlx-mesh-private.h"
#include "model/vlx-hash-private.h"
#include "model/vlx-row-private.h"

#define MEBIBYTE ((guint64)1 << 20)

gboolean
vlx_fact_can_hold(GType type)
{
  return type == VLX_TYPE_COLOR || (!G_TYPE_IS_BOXED(type) && type != G_TYPE_POINTER &&
                                    type != G_TYPE_VARIANT && !G_TYPE_IS_INTERFACE(type));
}

guint64
vlx_object_identity(GObject *object)
{
  static const char key[] = "vlx-identity";
  guint64 *identity = g_object_get_data(object, key);

  if (identity == NULL) {
    guint64 serial = vlx_next_serial();
    identity = g_new(guint64, 1);
    *identity = vlx_hash_bytes(VLX_HASH_SEED, &serial, sizeof serial);
    g_object_set_data_full(object, key, identity, g_free);
  }
  return *identity;
}

static guint64
hash_text(guint64 hash, const char *text)
{
  return text != NULL ? vlx_hash_bytes(hash, text, strlen(text) + 1) : hash;
}

static guint64
hash_row(guint64 hash, const VlxRow *row)
{
  const double fields[] = {(double)row->id,  row->visible,    row->domain, row->opacity_unit,
                           row->table_width, row->blend_mode, row->robust, row->gradient_per_voxel};

  hash = hash_text(vlx_hash_bytes(hash, fields, sizeof fields), row->name);
  for (const VlxCurve *curve = row->curves; curve < row->curves + VLX_N_CHANNELS; curve++) {
    hash = vlx_hash_bytes(hash, &curve->count, sizeof curve->count);
    hash = vlx_hash_bytes(hash, curve->points, curve->count * sizeof *curve->points);
  }
  return hash;
}

static guint64
hash_property(guint64 hash, const GValue *value)
{
  if (G_VALUE_HOLDS_STRING(value))
    return hash_text(hash, g_value_get_string(value));
  if (G_VALUE_HOLDS_BOXED(value) && g_value_get_boxed(value) != NULL)
    return vlx_hash_bytes(hash, g_value_get_boxed(value), sizeof(VlxColor));

  /* A number lies in the first word, whose other bytes are 0. */
  guint64 word = value->data[0].v_uint64;
  if (G_VALUE_HOLDS_OBJECT(value) && g_value_get_object(value) != NULL)
    word = vlx_object_identity(g_value_get_object(value));
  return vlx_hash_bytes(hash, &word, sizeof word);
}

static guint64
hash_fact(const VlxFact *fact)
{
  guint64 hash = VLX_HASH_SEED + fact->aspect;

  if (fact->aspect == VLX_ASPECT_PROPERTY)
    return hash_property(hash_text(hash, fact->pspec->name), &fact->value);

  gpointer boxed = g_value_get_boxed(&fact->value);
  if (boxed != NULL && G_VALUE_HOLDS(&fact->value, G_TYPE_BYTES))
    return vlx_hash_bytes(hash, g_bytes_get_data(boxed, NULL), g_bytes_get_size(boxed));

  const GPtrArray *rows = fact->aspect == VLX_ASPECT_ROWS ? boxed : NULL;
  for (guint i = 0; rows != NULL && i < rows->len; i++)
    hash = hash_row(hash, rows->pdata[i]);
  return hash;
}

/* As `threshold` does not while `threshold-set` is off. */
static gboolean
counts(const VlxFact *fact, const GArray *facts)
{
  for (guint i = 0; fact->pspec != NULL && i < facts->len; i++) {
    const VlxFact *flag = &g_array_index(facts, VlxFact, i);
    if (flag->pspec != NULL && g_str_has_prefix(flag->pspec->name, fact->pspec->name) &&
        g_str_equal(flag->pspec->name + strlen(fact->pspec->name), "-set"))
      return g_value_get_boolean(&flag->value);
  }
  return TRUE;
}

guint64
vlx_facts_digest(const GArray *facts)
{
  guint64 digest = 0;

  for (guint i = 0; i < facts->len; i++) {
    const VlxFact *fact = &g_array_index(facts, VlxFact, i);
    /* It is hashed again, or changes to the last bytes of two facts could cancel. */
    guint64 hash = counts(fact, facts) ? hash_fact(fact) : 0;
    digest += vlx_hash_bytes(hash >> 32, &hash, sizeof hash);
  }
  return digest;
}

static gboolean
arrays_equal(const GPtrArray *a, const GPtrArray *b, gboolean of_rows)
{
  if (a->len != b->len)
    return FALSE;
  for (guint i = 0; a != b && i < a->len; i++)
    if (a->pdata[i] != b->pdata[i] && !(of_rows && vlx_row_equal(a->pdata[i], b->pdata[i])))
      return FALSE;
  return TRUE;
}

gboolean
vlx_fact_equals(const VlxFact *fact, const GValue *other)
{
  if (fact->aspect == VLX_ASPECT_PROPERTY)
    return hash_property(VLX_HASH_SEED, &fact->value) == hash_property(VLX_HASH_SEED, other);

  gpointer a = g_value_get_boxed(&fact->value), b = g_value_get_boxed(other);
  if (a == NULL || b == NULL)
    return a == b;
  if (G_VALUE_HOLDS(other, G_TYPE_BYTES))
    return g_bytes_get_data(a, NULL) == g_bytes_get_data(b, NULL) || g_bytes_equal(a, b);
  return arrays_equal(a, b, fact->aspect == VLX_ASPECT_ROWS);
}

static GPtrArray *
subtract_rows(const GPtrArray *rows, const GPtrArray *others)
{
  GPtrArray *rest = g_ptr_array_new_with_free_func((GDestroyNotify)vlx_row_unref);

  for (guint i = 0; i < rows->len; i++) {
    const VlxRow *row = rows->pdata[i];
    if (!(i < others->len && others->pdata[i] == row) &&
        !vlx_row_equal(row, vlx_row_set_find(others, row->id)))
      g_ptr_array_add(rest, vlx_row_ref(row));
  }
  return rest;
}

void
vlx_facts_narrow(VlxFact *a, VlxFact *b)
{
  if (a->aspect != VLX_ASPECT_ROWS)
    return;

  const GPtrArray *of_a = g_value_get_boxed(&a->value), *of_b = g_value_get_boxed(&b->value);
  GPtrArray *rest_of_a = subtract_rows(of_a, of_b), *rest_of_b = subtract_rows(of_b, of_a);
  g_value_take_boxed(&a->value, rest_of_a);
  g_value_take_boxed(&b->value, rest_of_b);
}

/* Its points have moved along one axis alone. Another preset moves them along both. */
static gboolean
row_is_nudged(const VlxRow *a, const VlxRow *b)
{
  gboolean same_x = TRUE, same_y = TRUE;

  for (int c = 0; c < VLX_N_CHANNELS; c++) {
    if (a->curves[c].count != b->curves[c].count)
      return FALSE;
    for (gsize i = 0; i < a->curves[c].count; i++) {
      same_x &= a->curves[c].points[i].x == b->curves[c].points[i].x;
      same_y &= a->curves[c].points[i].y == b->curves[c].points[i].y;
    }
  }
  return a->id == b->id && a->visible == b->visible && (same_x || same_y);
}

gboolean
vlx_fact_is_nudged(const VlxFact *fact, const GValue *other)
{
  if (fact->aspect == VLX_ASPECT_PROPERTY)
    return G_VALUE_HOLDS_DOUBLE(other) || G_VALUE_HOLDS_UINT(other) || G_VALUE_HOLDS_INT(other) ||
           G_VALUE_HOLDS_STRING(other) || G_VALUE_HOLDS_BOXED(other);
  if (fact->aspect != VLX_ASPECT_ROWS)
    return fact->aspect == VLX_ASPECT_MATRIX;

  const GPtrArray *a = g_value_get_boxed(&fact->value), *b = g_value_get_boxed(other);
  gboolean is_nudged = a->len == b->len;
  for (guint i = 0; is_nudged && i < a->len; i++)
    is_nudged = row_is_nudged(a->pdata[i], b->pdata[i]);
  return is_nudged;
}

static guint64
weigh_buffer(VlxBuffer *buffer)
{
  return vlx_buffer_get_size_x(buffer) * vlx_buffer_get_size_y(buffer) *
         vlx_buffer_get_size_z(buffer) * vlx_buffer_get_components(buffer) *
         vlx_element_size(vlx_buffer_get_element_type(buffer));
}

static guint64
weigh_sequence(VlxSequence *sequence)
{
  guint64 whole =
      vlx_sequence_get_frames(sequence) > 0
          ? vlx_sequence_get_frames(sequence) * weigh_buffer(vlx_sequence_get_buffer(sequence))
          : 0;
  guint memory_budget;

  g_object_get(sequence, "memory-budget", &memory_budget, NULL);
  return MIN(whole, memory_budget * MEBIBYTE);
}

static guint64
weigh_row(const VlxRow *row)
{
  guint64 bytes = sizeof *row;

  for (int c = 0; c < VLX_N_CHANNELS; c++)
    bytes += row->curves[c].count * sizeof(VlxPoint);
  return bytes;
}

/* Adds the objects that @fact holds and @other, which may be NULL, does not to @held. */
static guint64
weigh_alone(const VlxFact *fact, const GValue *other, GPtrArray *held)
{
  if (G_VALUE_HOLDS_OBJECT(&fact->value) && g_value_get_object(&fact->value) != NULL)
    g_ptr_array_add(held, g_value_get_object(&fact->value));
  if (fact->aspect == VLX_ASPECT_PROPERTY || g_value_get_boxed(&fact->value) == NULL)
    return 0;
  if (fact->aspect == VLX_ASPECT_MESH) {
    const VlxMesh *mesh = g_bytes_get_data(g_value_get_boxed(&fact->value), NULL);
    return mesh->n_vertices * sizeof *mesh->positions + mesh->n_faces * sizeof *mesh->faces;
  }
  if (G_VALUE_HOLDS(&fact->value, G_TYPE_BYTES))
    return g_bytes_get_size(g_value_get_boxed(&fact->value));

  const GPtrArray *items = g_value_get_boxed(&fact->value);
  guint64 bytes = items->len * sizeof(gpointer);
  for (guint i = 0; i < items->len; i++)
    if (fact->aspect == VLX_ASPECT_ROWS)
      bytes += weigh_row(items->pdata[i]);
    else if (other == NULL || !g_ptr_array_find(g_value_get_boxed(other), items->pdata[i], NULL))
      g_ptr_array_add(held, items->pdata[i]);
  return bytes;
}

guint64
vlx_fact_weigh(const VlxFact *fact, const GValue *other)
{
  g_autoptr(GPtrArray) held = g_ptr_array_new();
  guint64 bytes = weigh_alone(fact, other, held);

  for (guint i = 0; i < held->len; i++) {
    gpointer object = held->pdata[i];
    if (VLX_IS_BUFFER(object)) {
      bytes += weigh_buffer(object);
    } else if (VLX_IS_SEQUENCE(object)) {
      bytes += weigh_sequence(object);
    } else if (fact->pspec == NULL || fact->pspec->owner_type == VLX_TYPE_VOLUME) {
      g_autoptr(GArray) facts = vlx_facts_of(object);
      for (guint j = 0; j < facts->len; j++)
        bytes += weigh_alone(&g_array_index(facts, VlxFact, j), NULL, held);
    }
  }
  return bytes;
}
