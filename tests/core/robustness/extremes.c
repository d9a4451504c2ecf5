#include "extremes.h"

#include <float.h>
#include <math.h>

/* Each side of what float, gint32 and gint64 can hold, and what squares to 0 or to infinity. */
static const double reals[] = {NAN,  INFINITY, -INFINITY, DBL_MAX, -DBL_MAX, 1e160,  3e38,
                               1e19, -5e9,     0,         1e-12,   1e-40,    1e-160, 5e-324};

static GArray *classes; /* of GType */
static gboolean may_refuse;

/* GObject turns away a property that is not finite with a warning, and so does a function's
 * precondition. */
static gboolean
is_refusal(const char *domain, const char *message)
{
  if (g_strcmp0(domain, "GLib-GObject") == 0)
    return strstr(message, "out of range for") != NULL;
  return strstr(message, "isfinite(") != NULL || strstr(message, " >= 0") != NULL;
}

static gboolean
is_fatal(const char *domain, GLogLevelFlags level, const char *message, gpointer data)
{
  return !may_refuse || !is_refusal(domain, message);
}

static void
on_message(const char *domain, GLogLevelFlags level, const char *message, gpointer data)
{
  if (is_fatal(domain, level, message, data))
    g_log_default_handler(domain, level, message, data);
}

static void
list_classes(GType type)
{
  g_autofree GType *children = g_type_children(type, NULL);

  if (g_str_has_prefix(g_type_name(type), "Vlx"))
    g_array_append_val(classes, type);
  for (const GType *child = children; *child != 0; child++)
    list_classes(*child);
}

void
extremes_init(void)
{
  classes = g_array_new(FALSE, FALSE, sizeof(GType));
  list_classes(G_TYPE_OBJECT);
  g_log_set_handler("GLib-GObject", G_LOG_LEVEL_MASK | G_LOG_FLAG_FATAL, on_message, NULL);
  g_log_set_handler("Volumex", G_LOG_LEVEL_MASK | G_LOG_FLAG_FATAL, on_message, NULL);
}

static gboolean
is_color(GType type)
{
  return type == VLX_TYPE_COLOR || g_str_equal(g_type_name(type), "GdkRGBA");
}

static GValue *
add_value(GArray *values, GType type)
{
  g_array_set_size(values, values->len + 1);
  return g_value_init(&g_array_index(values, GValue, values->len - 1), type);
}

static GArray *
list_values(GParamSpec *pspec)
{
  GArray *values = g_array_new(FALSE, TRUE, sizeof(GValue));
  GType type = pspec->value_type;

  g_array_set_clear_func(values, (GDestroyNotify)g_value_unset);
  if (!(pspec->flags & G_PARAM_WRITABLE) || (pspec->flags & G_PARAM_CONSTRUCT_ONLY) ||
      !g_str_has_prefix(g_type_name(pspec->owner_type), "Vlx"))
    return values;

#define ADD_RANGE(TYPE, set)                                               \
  if (G_IS_PARAM_SPEC_##TYPE(pspec)) {                                     \
    set(add_value(values, type), G_PARAM_SPEC_##TYPE(pspec)->minimum);     \
    set(add_value(values, type), G_PARAM_SPEC_##TYPE(pspec)->minimum + 1); \
    set(add_value(values, type), G_PARAM_SPEC_##TYPE(pspec)->maximum);     \
  }
  ADD_RANGE(INT, g_value_set_int)
  ADD_RANGE(UINT, g_value_set_uint)
  ADD_RANGE(INT64, g_value_set_int64)
  ADD_RANGE(UINT64, g_value_set_uint64)
  ADD_RANGE(DOUBLE, g_value_set_double)
#undef ADD_RANGE

  for (gsize i = 0; i < G_N_ELEMENTS(reals); i++) {
    double x = reals[i];
    if (type == G_TYPE_DOUBLE && (!isfinite(x) || (x >= G_PARAM_SPEC_DOUBLE(pspec)->minimum &&
                                                   x <= G_PARAM_SPEC_DOUBLE(pspec)->maximum)))
      g_value_set_double(add_value(values, type), x);
    if (is_color(type) && !(fabs(x) < DBL_MAX))
      g_value_set_boxed(add_value(values, type), (double[]){x, 0.5, -x, i % 2 ? x : 1});
  }
  if (is_color(type))
    add_value(values, type);
  for (int i = 0; type == G_TYPE_BOOLEAN && i < 2; i++)
    g_value_set_boolean(add_value(values, type), i);
  for (guint i = 0; G_TYPE_IS_ENUM(type) && i < G_PARAM_SPEC_ENUM(pspec)->enum_class->n_values; i++)
    g_value_set_enum(add_value(values, type),
                     G_PARAM_SPEC_ENUM(pspec)->enum_class->values[i].value);

  /* A new kind of number needs its extremes listed above. */
  g_assert_true(values->len > 0 || !g_value_type_transformable(G_TYPE_DOUBLE, type) ||
                type == G_TYPE_STRING);
  return values;
}

static void
set(gpointer object, GParamSpec *pspec, const GValue *value)
{
  g_auto(GValue) kept = G_VALUE_INIT;

  g_test_log_set_fatal_handler(is_fatal, NULL);
  may_refuse = G_VALUE_HOLDS_DOUBLE(value) && !isfinite(g_value_get_double(value));
  g_object_set_property(object, pspec->name, value);
  may_refuse = FALSE;

  g_object_get_property(object, pspec->name, g_value_init(&kept, pspec->value_type));
  if (G_VALUE_HOLDS_DOUBLE(&kept))
    g_assert_true(isfinite(g_value_get_double(&kept)));
  const double *color = is_color(pspec->value_type) ? g_value_get_boxed(&kept) : NULL;
  for (int c = 0; color != NULL && c < 4; c++)
    g_assert_true(color[c] >= 0 && color[c] <= 1);
}

static GType
find_type(const Subject *subject)
{
  g_autoptr(World) world = world_new();
  g_autoptr(GObject) object = subject->make(world, subject->variant);

  return G_OBJECT_TYPE(object);
}

void
extremes_try_properties(const Subject *subject, guint one_in)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  guint count, tried = 0;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties(g_type_class_peek(find_type(subject)), &count);

  for (guint p = 0; p < count; p++) {
    g_autoptr(GArray) values = list_values(pspecs[p]);
    gboolean choice = G_IS_PARAM_SPEC_ENUM(pspecs[p]) || G_IS_PARAM_SPEC_BOOLEAN(pspecs[p]);

    for (guint i = 0; i < values->len; i++) {
      if (one_in > 1 && (choice || g_rand_int_range(random, 0, one_in) != 0))
        continue;

      const GValue *value = &g_array_index(values, GValue, i);
      g_autoptr(World) world = world_new();
      g_autoptr(GObject) object = subject->make(world, subject->variant);
      if (g_test_verbose())
        g_test_message("%s, value %u", pspecs[p]->name, i);
      set(object, pspecs[p], value);
      subject->use(world, object);
      tried++;
    }
  }
  g_test_message("%u values", tried);
}

void
extremes_try_call(const Subject *subject, const Call *call)
{
  for (guint place = 0; place < call->count + (call->count > 1); place++)
    for (gsize i = 0; i < G_N_ELEMENTS(reals); i++) {
      g_autoptr(World) world = world_new();
      g_autoptr(GObject) object = subject->make(world, subject->variant);
      double numbers[G_N_ELEMENTS(call->usual)];

      for (guint k = 0; k < G_N_ELEMENTS(numbers); k++)
        numbers[k] = k == place || (place == call->count && k < place) ? reals[i] : call->usual[k];
      if (g_test_verbose())
        g_test_message("%s, argument %u, %g", call->name, place, reals[i]);
      g_test_log_set_fatal_handler(is_fatal, NULL);
      may_refuse = !(reals[i] >= 0 && reals[i] < DBL_MAX);
      call->call(world, object, numbers);
      may_refuse = FALSE;
      subject->use(world, object);
    }
}

void
extremes_set_random(gpointer object, GRand *random)
{
  guint count;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties(G_OBJECT_GET_CLASS(object), &count);
  GParamSpec *pspec = pspecs[g_rand_int_range(random, 0, count)];
  g_autoptr(GArray) values = list_values(pspec);

  /* A thousand rays for each pixel, each of the most steps, are slow rather than wrong. */
  if (values->len > 0 && !g_str_equal(pspec->name, "pixel-samples"))
    set(object, pspec, &g_array_index(values, GValue, g_rand_int_range(random, 0, values->len)));
}

void
extremes_assert_covered(GType root, const Subject *subjects)
{
  g_assert_cmpuint(classes->len, >, 0);
  for (guint i = 0; i < classes->len; i++) {
    GType type = g_array_index(classes, GType, i);
    gboolean covered = !g_type_is_a(type, root);

    for (const Subject *subject = subjects; !covered && subject->name != NULL; subject++)
      covered = g_type_is_a(find_type(subject), type);
    if (!covered)
      g_test_fail_printf("%s has no subject", g_type_name(type));
  }
}
