/* VlxVolumeView: the properties that it takes from its scene, its camera, its renderer and its figure. */
#include "volume-view/vlx-volume-view-private.h"

#include "vlx-mirror-private.h"

/* What the view mirrors, by property id less VLX_VIEW_FIRST_MIRRORED. The scene's come before the
 * camera's, so that applying them in this order sets `camera` before what belongs to it. */
static GPtrArray *originals;
static GtkBuildableIface *parent_buildable;

G_STATIC_ASSERT(sizeof(VlxColor) == sizeof(GdkRGBA));

static void
mirror(GObjectClass *klass, GParamSpec *original)
{
  g_object_class_install_property(klass, VLX_VIEW_FIRST_MIRRORED + originals->len,
                                  vlx_mirror_param_spec(original));
  g_ptr_array_add(originals, original);
}

void
vlx_view_mirror_install(GObjectClass *klass)
{
  static const char *const of_renderer[] = {"backend",       "device",          "active-backend",
                                            "active-device", "fallback-reason", "detail"};
  static const char *const of_figure[] = {VLX_MIRRORED_OF_FIGURE};
  const GType models[] = {VLX_TYPE_SCENE, VLX_TYPE_CAMERA};
  GObjectClass *renderer_class = g_type_class_ref(VLX_TYPE_RENDERER);
  GObjectClass *figure_class = g_type_class_ref(VLX_TYPE_FIGURE);

  originals = g_ptr_array_new();
  for (gsize i = 0; i < G_N_ELEMENTS(models); i++) {
    guint count;
    g_autofree GParamSpec **pspecs =
        g_object_class_list_properties(g_type_class_ref(models[i]), &count);
    for (guint j = 0; j < count; j++)
      mirror(klass, pspecs[j]);
  }
  for (gsize i = 0; i < G_N_ELEMENTS(of_renderer); i++)
    mirror(klass, g_object_class_find_property(renderer_class, of_renderer[i]));
  for (gsize i = 0; i < G_N_ELEMENTS(of_figure); i++)
    mirror(klass, g_object_class_find_property(figure_class, of_figure[i]));
}

static GObject *
source_of(VlxVolumeView *self, GParamSpec *original)
{
  if (original->owner_type == VLX_TYPE_SCENE)
    return G_OBJECT(vlx_volume_view_get_scene(self));
  if (original->owner_type == VLX_TYPE_CAMERA)
    return G_OBJECT(self->camera);
  if (original->owner_type == VLX_TYPE_FIGURE)
    return G_OBJECT(vlx_renderer_get_figure(self->renderer));
  return G_OBJECT(self->renderer);
}

void
vlx_view_mirror_get(VlxVolumeView *self, guint id, GValue *value)
{
  GParamSpec *original = originals->pdata[id - VLX_VIEW_FIRST_MIRRORED];

  if (original->value_type == VLX_TYPE_COLOR) {
    g_autoptr(VlxColor) color = NULL;
    g_object_get(source_of(self, original), original->name, &color, NULL);
    g_value_set_boxed(value, color);
  } else {
    g_object_get_property(source_of(self, original), original->name, value);
  }
}

void
vlx_view_mirror_set(VlxVolumeView *self, guint id, const GValue *value)
{
  GParamSpec *original = originals->pdata[id - VLX_VIEW_FIRST_MIRRORED];

  if (self->built != NULL)
    g_hash_table_insert(self->built, GUINT_TO_POINTER(id), g_boxed_copy(G_TYPE_VALUE, value));
  if (original->value_type == VLX_TYPE_COLOR)
    g_object_set(source_of(self, original), original->name, g_value_get_boxed(value), NULL);
  else
    g_object_set_property(source_of(self, original), original->name, value);
}

static void
pass_on(VlxVolumeView *self, GParamSpec *original)
{
  if (g_ptr_array_find(originals, original, NULL))
    g_object_notify(G_OBJECT(self), original->name);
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
vlx_view_mirror_follow(VlxVolumeView *self, gpointer old, gpointer source)
{
  if (old != NULL)
    g_signal_handlers_disconnect_by_func(old, pass_on, self);
  g_signal_connect_object(source, "notify", G_CALLBACK(pass_on), self, G_CONNECT_SWAPPED);

  g_object_freeze_notify(G_OBJECT(self));
  for (guint i = 0; old != NULL && i < originals->len; i++) {
    GParamSpec *original = originals->pdata[i];
    if (original->owner_type == G_OBJECT_TYPE(source) && differs(old, source, original))
      g_object_notify(G_OBJECT(self), original->name);
  }
  g_object_thaw_notify(G_OBJECT(self));
}

static void
free_value(gpointer value)
{
  g_boxed_free(G_TYPE_VALUE, value);
}

static void
begin_building(GtkBuildable *buildable)
{
  VlxVolumeView *self = VLX_VOLUME_VIEW(buildable);

  if (self->built == NULL)
    self->built = g_hash_table_new_full(NULL, NULL, NULL, free_value);
}

/* GtkBuilder names every object. References to objects further down the file are set later, as
 * plain properties, so this is the only sign of them. */
static void
set_name(GtkBuildable *buildable, const char *name)
{
  begin_building(buildable);
  parent_buildable->set_name(buildable, name);
}

static void
set_buildable_property(GtkBuildable *buildable, GtkBuilder *builder, const char *name,
                       const GValue *value)
{
  begin_building(buildable);
  parent_buildable->set_buildable_property(buildable, builder, name, value);
}

/* Sets the values again, now that the scene and the camera are the ones to stay. */
static void
parser_finished(GtkBuildable *buildable, GtkBuilder *builder)
{
  VlxVolumeView *self = VLX_VOLUME_VIEW(buildable);
  g_autoptr(GHashTable) built = g_steal_pointer(&self->built);

  for (guint i = 0; built != NULL && i < originals->len; i++) {
    guint id = VLX_VIEW_FIRST_MIRRORED + i;
    const GValue *value = g_hash_table_lookup(built, GUINT_TO_POINTER(id));
    if (value != NULL)
      vlx_view_mirror_set(self, id, value);
  }
  parent_buildable->parser_finished(buildable, builder);
}

void
vlx_view_mirror_buildable_init(GtkBuildableIface *iface)
{
  parent_buildable = g_type_interface_peek_parent(iface);
  iface->set_name = set_name;
  iface->set_buildable_property = set_buildable_property;
  iface->parser_finished = parser_finished;
}
