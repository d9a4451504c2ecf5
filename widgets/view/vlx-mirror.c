#include "view/vlx-mirror-private.h"

#include "view/vlx-view-private.h"

struct VlxMirror {
  GtkWidget *view;
  GPtrArray *originals; /* by property id, less VLX_MIRROR_FIRST_ID */
  GHashTable *models;   /* by their GType */
  GHashTable *recorded; /* GValues by property id; NULL unless it is recording */
};

G_STATIC_ASSERT(sizeof(VlxColor) == sizeof(GdkRGBA));

static GParamSpec *
copy_param_spec(GParamSpec *pspec)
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

GPtrArray *
vlx_mirror_install(GObjectClass *klass, const VlxMirroredModel *models, gsize n_models)
{
  GPtrArray *originals = g_ptr_array_new();

  for (gsize i = 0; i < n_models; i++) {
    GObjectClass *model_class = g_type_class_ref(models[i].type);
    g_auto(GStrv) names = g_strsplit(models[i].names, " ", -1);

    for (char **name = names; *name != NULL; name++) {
      GParamSpec *original = g_object_class_find_property(model_class, *name);
      g_object_class_install_property(klass, VLX_MIRROR_FIRST_ID + originals->len,
                                      copy_param_spec(original));
      g_ptr_array_add(originals, original);
    }
  }
  return originals;
}

VlxMirror *
vlx_mirror_new(GtkWidget *view, GPtrArray *originals)
{
  VlxMirror *self = g_new0(VlxMirror, 1);

  self->view = view;
  self->originals = originals;
  self->models = g_hash_table_new_full(NULL, NULL, NULL, g_object_unref);
  return self;
}

void
vlx_mirror_free(VlxMirror *self)
{
  g_hash_table_unref(self->models);
  g_clear_pointer(&self->recorded, g_hash_table_unref);
  g_free(self);
}

static GObject *
find_model(VlxMirror *self, GType type)
{
  return g_hash_table_lookup(self->models, GSIZE_TO_POINTER(type));
}

static void
pass_on(VlxMirror *self, GParamSpec *original)
{
  if (g_ptr_array_find(self->originals, original, NULL))
    g_object_notify(G_OBJECT(self->view), original->name);
}

static gboolean
differs(GObject *a, GObject *b, GParamSpec *pspec)
{
  g_auto(GValue) of_a = G_VALUE_INIT;
  g_auto(GValue) of_b = G_VALUE_INIT;

  g_object_get_property(a, pspec->name, &of_a);
  g_object_get_property(b, pspec->name, &of_b);
  if (pspec->value_type == VLX_TYPE_COLOR)
    return !gdk_rgba_equal(g_value_get_boxed(&of_a), g_value_get_boxed(&of_b));
  return g_param_values_cmp(pspec, &of_a, &of_b) != 0;
}

void
vlx_mirror_follow(VlxMirror *self, gpointer model)
{
  GType type = G_OBJECT_TYPE(model);
  g_autoptr(GObject) old = NULL;

  g_set_object(&old, find_model(self, type));
  if (old != NULL)
    g_signal_handlers_disconnect_by_func(old, pass_on, self);
  g_hash_table_insert(self->models, GSIZE_TO_POINTER(type), g_object_ref(model));
  vlx_view_connect(self->view, model, "notify", G_CALLBACK(pass_on), self);
  if (old == NULL)
    return;

  g_object_freeze_notify(G_OBJECT(self->view));
  for (guint i = 0; i < self->originals->len; i++) {
    GParamSpec *original = self->originals->pdata[i];
    if (original->owner_type == type && differs(old, model, original))
      g_object_notify(G_OBJECT(self->view), original->name);
  }
  g_object_thaw_notify(G_OBJECT(self->view));
}

void
vlx_mirror_get(VlxMirror *self, guint id, GValue *value)
{
  GParamSpec *original = self->originals->pdata[id - VLX_MIRROR_FIRST_ID];
  GObject *model = find_model(self, original->owner_type);

  if (original->value_type == VLX_TYPE_COLOR) {
    g_autoptr(VlxColor) color = NULL;
    g_object_get(model, original->name, &color, NULL);
    g_value_set_boxed(value, color);
  } else {
    g_object_get_property(model, original->name, value);
  }
}

void
vlx_mirror_set(VlxMirror *self, guint id, const GValue *value)
{
  GParamSpec *original = self->originals->pdata[id - VLX_MIRROR_FIRST_ID];
  GObject *model = find_model(self, original->owner_type);

  if (self->recorded != NULL)
    g_hash_table_insert(self->recorded, GUINT_TO_POINTER(id), g_boxed_copy(G_TYPE_VALUE, value));
  if (original->value_type == VLX_TYPE_COLOR)
    g_object_set(model, original->name, g_value_get_boxed(value), NULL);
  else
    g_object_set_property(model, original->name, value);
}

static void
free_value(gpointer value)
{
  g_boxed_free(G_TYPE_VALUE, value);
}

void
vlx_mirror_start_recording(VlxMirror *self)
{
  if (self->recorded == NULL)
    self->recorded = g_hash_table_new_full(NULL, NULL, NULL, free_value);
}

void
vlx_mirror_replay(VlxMirror *self)
{
  g_autoptr(GHashTable) recorded = g_steal_pointer(&self->recorded);

  for (guint i = 0; recorded != NULL && i < self->originals->len; i++) {
    guint id = VLX_MIRROR_FIRST_ID + i;
    const GValue *value = g_hash_table_lookup(recorded, GUINT_TO_POINTER(id));
    if (value != NULL)
      vlx_mirror_set(self, id, value);
  }
}
