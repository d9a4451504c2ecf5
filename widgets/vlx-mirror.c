#include "vlx-mirror-private.h"

GParamSpec *
vlx_mirror_param_spec(GParamSpec *pspec)
{
  const char *name = pspec->name, *nick = g_param_spec_get_nick(pspec),
             *blurb = g_param_spec_get_blurb(pspec);
  GParamFlags flags = (pspec->flags & G_PARAM_READWRITE) | G_PARAM_EXPLICIT_NOTIFY;
  const GValue *initial = g_param_spec_get_default_value(pspec);

  switch (G_TYPE_FUNDAMENTAL(pspec->value_type)) {
  case G_TYPE_BOOLEAN:
    return g_param_spec_boolean(name, nick, blurb, g_value_get_boolean(initial), flags);
  case G_TYPE_ENUM:
    return g_param_spec_enum(name, nick, blurb, pspec->value_type, g_value_get_enum(initial),
                             flags);
  case G_TYPE_UINT:
    return g_param_spec_uint(name, nick, blurb, G_PARAM_SPEC_UINT(pspec)->minimum,
                             G_PARAM_SPEC_UINT(pspec)->maximum, g_value_get_uint(initial), flags);
  case G_TYPE_DOUBLE:
    return g_param_spec_double(name, nick, blurb, G_PARAM_SPEC_DOUBLE(pspec)->minimum,
                               G_PARAM_SPEC_DOUBLE(pspec)->maximum, g_value_get_double(initial),
                               flags);
  case G_TYPE_STRING:
    return g_param_spec_string(name, nick, blurb, g_value_get_string(initial), flags);
  case G_TYPE_BOXED:
    /* Glade drops properties of boxed types that it does not know. */
    return g_param_spec_boxed(
        name, nick, blurb, pspec->value_type == VLX_TYPE_COLOR ? GDK_TYPE_RGBA : pspec->value_type,
        flags);
  default:
    return g_param_spec_object(name, nick, blurb, pspec->value_type, flags);
  }
}
