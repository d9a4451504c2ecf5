#include "model/vlx-property-private.h"

#include <math.h>

static GQuark
initial_color_quark(void)
{
  return g_quark_from_static_string("vlx-initial-color");
}

void
vlx_install_boolean(GObjectClass *klass, gsize offset, const char *name, const char *nick,
                    const char *blurb, gboolean initial)
{
  g_object_class_install_property(
      klass, offset, g_param_spec_boolean(name, nick, blurb, initial, VLX_PROPERTY_FLAGS));
}

void
vlx_install_enum(GObjectClass *klass, gsize offset, const char *name, const char *nick,
                 const char *blurb, GType type, int initial)
{
  g_object_class_install_property(
      klass, offset, g_param_spec_enum(name, nick, blurb, type, initial, VLX_PROPERTY_FLAGS));
}

void
vlx_install_uint(GObjectClass *klass, gsize offset, const char *name, const char *nick,
                 const char *blurb, guint minimum, guint maximum, guint initial)
{
  g_object_class_install_property(
      klass, offset,
      g_param_spec_uint(name, nick, blurb, minimum, maximum, initial, VLX_PROPERTY_FLAGS));
}

void
vlx_install_double(GObjectClass *klass, gsize offset, const char *name, const char *nick,
                   const char *blurb, double minimum, double maximum, double initial)
{
  GParamSpec *pspec =
      g_param_spec_double(name, nick, blurb, minimum, maximum, initial, VLX_PROPERTY_FLAGS);
  g_object_class_install_property(klass, offset, pspec);
}

void
vlx_install_color(GObjectClass *klass, gsize offset, const char *name, const char *nick,
                  const char *blurb, VlxColor initial)
{
  GParamSpec *pspec = g_param_spec_boxed(name, nick, blurb, VLX_TYPE_COLOR, VLX_PROPERTY_FLAGS);

  g_param_spec_set_qdata_full(pspec, initial_color_quark(), vlx_color_copy(&initial), g_free);
  g_object_class_install_property(klass, offset, pspec);
}

void
vlx_install_string(GObjectClass *klass, gsize offset, const char *name, const char *nick,
                   const char *blurb, const char *initial)
{
  g_object_class_install_property(
      klass, offset, g_param_spec_string(name, nick, blurb, initial, VLX_PROPERTY_FLAGS));
}

/* A property and its alias each hold the other under this key. */
static GQuark
other_name_quark(void)
{
  return g_quark_from_static_string("vlx-other-name");
}

static void
notify_alias(GObject *object, GParamSpec *pspec)
{
  GParamSpec *alias = g_param_spec_get_qdata(pspec, other_name_quark());

  if (alias != NULL && (alias->flags & VLX_PARAM_ALIAS))
    g_object_notify_by_pspec(object, alias);
}

void
vlx_install_alias(GObjectClass *klass, guint id, const char *name, const char *nick,
                  const char *original)
{
  GParamSpec *pspec = g_object_class_find_property(klass, original), *alias;
  GParamFlags flags = (VLX_PROPERTY_FLAGS & ~G_PARAM_STATIC_BLURB) | VLX_PARAM_ALIAS;
  g_autofree char *blurb = g_strconcat("The older name of ", original, ".", NULL);

  if (G_IS_PARAM_SPEC_UINT(pspec)) {
    const GParamSpecUInt *range = G_PARAM_SPEC_UINT(pspec);
    alias = g_param_spec_uint(name, nick, blurb, range->minimum, range->maximum,
                              range->default_value, flags);
  } else {
    alias = g_param_spec_object(name, nick, blurb, pspec->value_type, flags);
  }
  g_param_spec_set_qdata(alias, other_name_quark(), pspec);
  g_param_spec_set_qdata(pspec, other_name_quark(), alias);
  g_object_class_install_property(klass, id, alias);
  klass->notify = notify_alias;
}

void
vlx_alias_get(GObject *object, GValue *value, GParamSpec *alias)
{
  const GParamSpec *original = g_param_spec_get_qdata(alias, other_name_quark());

  g_object_get_property(object, original->name, value);
}

void
vlx_alias_set(GObject *object, const GValue *value, GParamSpec *alias)
{
  const GParamSpec *original = g_param_spec_get_qdata(alias, other_name_quark());

  g_object_set_property(object, original->name, value);
}

guint
vlx_install_changed(GObjectClass *klass)
{
  return g_signal_new("changed", G_TYPE_FROM_CLASS(klass), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                      G_TYPE_NONE, 0);
}

/* NaN becomes 0. */
static double
unit_range(double value)
{
  return fmin(fmax(value, 0), 1);
}

/* Returns whether the field changed. A NULL colour is the initial one; NaN is ignored. */
static gboolean
store(gpointer field, const GValue *value, GParamSpec *pspec)
{
  union {
    int whole;
    double real;
    VlxColor color;
    const char *text;
  } next;
  gsize size = sizeof next.whole;

  if (G_VALUE_HOLDS_BOOLEAN(value)) {
    next.whole = g_value_get_boolean(value);
  } else if (G_VALUE_HOLDS_ENUM(value)) {
    next.whole = g_value_get_enum(value);
  } else if (G_VALUE_HOLDS_UINT(value)) {
    next.whole = (int)g_value_get_uint(value);
  } else if (G_VALUE_HOLDS_DOUBLE(value)) {
    next.real = g_value_get_double(value);
    size = isnan(next.real) ? 0 : sizeof next.real;
  } else if (G_VALUE_HOLDS_STRING(value)) {
    const char *text = g_value_get_string(value);
    next.text = g_intern_string(
        text != NULL && *text != 0 ? text : G_PARAM_SPEC_STRING(pspec)->default_value);
    size = sizeof(char *);
  } else {
    const VlxColor *c = g_value_get_boxed(value);
    if (c == NULL)
      c = g_param_spec_get_qdata(pspec, initial_color_quark());
    next.color = (VlxColor){unit_range(c->red), unit_range(c->green), unit_range(c->blue),
                            unit_range(c->alpha)};
    size = sizeof next.color;
  }

  if (memcmp(field, &next, size) == 0)
    return FALSE;
  memcpy(field, &next, size);
  return TRUE;
}

void
vlx_fields_init(GObject *object)
{
  guint count;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties(G_OBJECT_GET_CLASS(object), &count);

  for (guint i = 0; i < count; i++)
    if (pspecs[i]->param_id > VLX_MAX_OWN_PROPERTY)
      store(G_STRUCT_MEMBER_P(object, pspecs[i]->param_id),
            g_param_spec_get_default_value(pspecs[i]), pspecs[i]);
}

void
vlx_fields_get(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (G_VALUE_HOLDS_BOOLEAN(value))
    g_value_set_boolean(value, G_STRUCT_MEMBER(gboolean, object, id));
  else if (G_VALUE_HOLDS_ENUM(value))
    g_value_set_enum(value, G_STRUCT_MEMBER(int, object, id));
  else if (G_VALUE_HOLDS_UINT(value))
    g_value_set_uint(value, G_STRUCT_MEMBER(guint, object, id));
  else if (G_VALUE_HOLDS_DOUBLE(value))
    g_value_set_double(value, G_STRUCT_MEMBER(double, object, id));
  else if (G_VALUE_HOLDS_STRING(value))
    g_value_set_string(value, G_STRUCT_MEMBER(const char *, object, id));
  else
    g_value_set_boxed(value, G_STRUCT_MEMBER_P(object, id));
}

gboolean
vlx_fields_store(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (!store(G_STRUCT_MEMBER_P(object, id), value, pspec))
    return FALSE;
  g_object_notify_by_pspec(object, pspec);
  return TRUE;
}

void
vlx_fields_set(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (vlx_fields_store(object, id, value, pspec))
    g_signal_emit_by_name(object, "changed");
}

void
vlx_set_doubles(gpointer object, const char *const *names, const double *values)
{
  gboolean changed = FALSE;

  g_object_freeze_notify(object);
  for (int i = 0; names[i] != NULL; i++) {
    GParamSpec *pspec = g_object_class_find_property(G_OBJECT_GET_CLASS(object), names[i]);
    const GParamSpecDouble *range = G_PARAM_SPEC_DOUBLE(pspec);
    double *field = G_STRUCT_MEMBER_P(object, pspec->param_id);
    double value = CLAMP(values[i], range->minimum, range->maximum);

    if (isnan(value) || value == *field)
      continue;
    *field = value;
    g_object_notify_by_pspec(object, pspec);
    changed = TRUE;
  }
  g_object_thaw_notify(object);
  if (changed)
    g_signal_emit_by_name(object, "changed");
}

gboolean
vlx_hold_model(gpointer owner, gpointer field, gpointer model, GCallback handler)
{
  GObject **held = field;

  if (*held == model)
    return FALSE;
  /* One handler alone, since the owner may hold the same model in another field too. */
  if (*held != NULL)
    g_signal_handler_disconnect(
        *held, g_signal_handler_find(*held, G_SIGNAL_MATCH_FUNC | G_SIGNAL_MATCH_DATA, 0, 0, NULL,
                                     handler, owner));
  g_set_object(held, model);
  if (model != NULL)
    g_signal_connect_swapped(model, "changed", handler, owner);
  return TRUE;
}
