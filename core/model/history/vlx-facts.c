/* Reading facts from the models, and writing them back. */
#include "model/history/vlx-facts-private.h"

#include "model/measurements/vlx-measurement.h"
#include "model/shapes/vlx-shape-data-private.h"
#include "model/vlx-property-private.h"
#include "model/vlx-scene-private.h"

static void
fact_clear(gpointer fact)
{
  g_value_unset(&((VlxFact *)fact)->value);
}

GArray *
vlx_facts_new(void)
{
  GArray *facts = g_array_new(FALSE, FALSE, sizeof(VlxFact));

  g_array_set_clear_func(facts, fact_clear);
  return facts;
}

/* A scene's objects are its camera, its cursor, and what it forwards to its first volume. Where
 * something belongs is told by the scene's lists. */
static gboolean
is_edited(GParamSpec *pspec)
{
  if ((pspec->flags & G_PARAM_READWRITE) != G_PARAM_READWRITE || (pspec->flags & VLX_PARAM_ALIAS) ||
      pspec->value_type == VLX_TYPE_SCENE || !vlx_fact_can_hold(pspec->value_type))
    return FALSE;
  if (pspec->owner_type == VLX_TYPE_SCENE)
    return !G_IS_PARAM_SPEC_OBJECT(pspec) && !g_str_equal(pspec->name, "frame");
  return pspec->owner_type != VLX_TYPE_MEASUREMENT || !g_str_equal(pspec->name, "selected");
}

static void
add_fact(GArray *facts, GObject *object, VlxAspect aspect, GParamSpec *pspec)
{
  VlxFact fact = {aspect, pspec};

  vlx_fact_read(&fact, object);
  g_array_append_val(facts, fact);
}

GArray *
vlx_facts_of(GObject *object)
{
  const struct {
    GType owner;
    VlxAspect aspect;
  } aspects[] = {
      {VLX_TYPE_SCENE, VLX_ASPECT_VOLUMES},      {VLX_TYPE_SCENE, VLX_ASPECT_SHAPES},
      {VLX_TYPE_VOLUME, VLX_ASPECT_MATRIX},      {VLX_TYPE_TRANSFER_FUNCTION, VLX_ASPECT_ROWS},
      {VLX_TYPE_SURFACE, VLX_ASPECT_MATRIX},     {VLX_TYPE_SURFACE, VLX_ASPECT_MESH},
      {VLX_TYPE_CLIP, VLX_ASPECT_MESH},          {VLX_TYPE_MARKER, VLX_ASPECT_PICTURE},
      {VLX_TYPE_MEASUREMENT, VLX_ASPECT_MATRIX}, {VLX_TYPE_SCENE, VLX_ASPECT_VIEWS},
  };
  GArray *facts = vlx_facts_new();
  guint count;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties(G_OBJECT_GET_CLASS(object), &count);

  for (gsize i = 0; i < G_N_ELEMENTS(aspects); i++)
    if (aspects[i].owner == G_OBJECT_TYPE(object))
      add_fact(facts, object, aspects[i].aspect, NULL);
  /* All that a transfer function has lies in its rows. */
  for (guint i = 0; i < count && !VLX_IS_TRANSFER_FUNCTION(object); i++)
    if (is_edited(pspecs[i]))
      add_fact(facts, object, VLX_ASPECT_PROPERTY, pspecs[i]);
  return facts;
}

static GPtrArray *
copy_members(GPtrArray *members)
{
  return g_ptr_array_copy(members, (GCopyFunc)(GCallback)g_object_ref, NULL);
}

static GBytes *
read_matrix(gpointer object)
{
  if (VLX_IS_MEASUREMENT(object))
    return g_bytes_new(vlx_measurement_get_axes(object), 9 * sizeof(double));
  return g_bytes_new(VLX_IS_VOLUME(object) ? vlx_volume_get_matrix(object)
                                           : vlx_surface_get_matrix(object),
                     16 * sizeof(double));
}

static VlxMesh **
mesh_field(gpointer shape)
{
  return VLX_IS_CLIP(shape) ? &VLX_CLIP(shape)->data.mesh : &VLX_SURFACE(shape)->data.mesh;
}

/* The bytes are the mesh's serial, with which it begins. */
static GBytes *
wrap_mesh(VlxMesh *mesh)
{
  G_STATIC_ASSERT(offsetof(VlxMesh, serial) == 0);

  if (mesh == NULL)
    return NULL;
  return g_bytes_new_with_free_func(mesh, sizeof mesh->serial, (GDestroyNotify)vlx_mesh_unref,
                                    vlx_mesh_ref(mesh));
}

static GBytes *
wrap_picture(VlxMarkerPicture *picture)
{
  if (picture == NULL)
    return NULL;
  return g_bytes_new_with_free_func(picture, g_atomic_rc_box_get_size(picture),
                                    g_atomic_rc_box_release, g_atomic_rc_box_acquire(picture));
}

static gpointer
read_aspect(VlxAspect aspect, gpointer object)
{
  switch (aspect) {
  case VLX_ASPECT_ROWS:
    return vlx_transfer_function_snapshot(object);
  case VLX_ASPECT_VOLUMES:
    return copy_members(VLX_SCENE(object)->volumes);
  case VLX_ASPECT_SHAPES:
    return copy_members(VLX_SCENE(object)->shapes);
  case VLX_ASPECT_VIEWS:
    return copy_members(VLX_SCENE(object)->views);
  case VLX_ASPECT_MATRIX:
    return read_matrix(object);
  case VLX_ASPECT_MESH:
    return wrap_mesh(*mesh_field(object));
  default:
    return wrap_picture(VLX_MARKER(object)->data.picture);
  }
}

/* Setting a source brings new ones of these, so the source alone is the fact. */
static gboolean
comes_with_source(const VlxVolume *volume, const char *property)
{
  if (g_str_equal(property, "labels"))
    return volume->label_feed != NULL;
  return volume->feed != NULL &&
         (g_str_equal(property, "buffer") || g_str_equal(property, "sequence"));
}

void
vlx_fact_read(VlxFact *fact, GObject *object)
{
  if (fact->aspect == VLX_ASPECT_PROPERTY) {
    g_object_get_property(object, fact->pspec->name, &fact->value);
    if (VLX_IS_VOLUME(object) && comes_with_source(VLX_VOLUME(object), fact->pspec->name))
      g_value_set_object(&fact->value, NULL);
    return;
  }
  g_value_init(&fact->value, fact->aspect < VLX_ASPECT_MATRIX ? G_TYPE_PTR_ARRAY : G_TYPE_BYTES);
  g_value_take_boxed(&fact->value, read_aspect(fact->aspect, object));
}

/* Setting `threshold` turns `threshold-set` on, which is a fact of its own. */
static void
write_property(GObject *object, const char *name, const GValue *value)
{
  g_autofree char *flag = g_strconcat(
      VLX_IS_CAMERA(object) && g_str_has_prefix(name, "target-") ? "target" : name, "-set", NULL);
  gboolean is_set = TRUE;

  if (!g_str_equal(flag, name) &&
      g_object_class_find_property(G_OBJECT_GET_CLASS(object), flag) != NULL)
    g_object_get(object, flag, &is_set, NULL);
  g_object_set_property(object, name, value);
  if (!is_set)
    g_object_set(object, flag, FALSE, NULL);
}

static void
write_rows(VlxTransferFunction *function, const GPtrArray *from, const GPtrArray *to)
{
  g_autoptr(GPtrArray) present = vlx_transfer_function_snapshot(function);
  g_autoptr(GPtrArray) rows = g_ptr_array_new();

  for (guint i = 0; i < present->len; i++) {
    VlxRow *row = present->pdata[i];
    if (vlx_row_set_find(from, row->id) == NULL && vlx_row_set_find(to, row->id) == NULL)
      g_ptr_array_add(rows, row);
  }
  for (guint i = 0; i < to->len; i++)
    g_ptr_array_add(rows, to->pdata[i]);
  vlx_transfer_function_put_rows(function, (VlxRow **)rows->pdata, rows->len, TRUE);
}

static gboolean
holds(GPtrArray *members, gpointer member)
{
  return g_ptr_array_find(members, member, NULL);
}

/* Those that come do so first, so that the scene is not empty in between. */
static void
write_volumes(VlxScene *scene, GPtrArray *from, GPtrArray *to)
{
  for (guint i = 0; i < to->len; i++) {
    if (!holds(from, to->pdata[i]))
      vlx_scene_add_volume(scene, to->pdata[i]);
    vlx_scene_move_volume(scene, to->pdata[i], i);
  }
  for (guint i = 0; i < from->len; i++)
    if (!holds(to, from->pdata[i]))
      vlx_scene_remove_volume(scene, from->pdata[i]);
}

static void
write_shapes(VlxScene *scene, GPtrArray *from, GPtrArray *to)
{
  for (guint i = 0; i < from->len; i++)
    if (!holds(to, from->pdata[i]))
      vlx_scene_remove_shape(scene, from->pdata[i]);
  for (guint i = 0; i < to->len; i++) {
    guint index;
    if (!holds(from, to->pdata[i]))
      vlx_scene_add_shape(scene, to->pdata[i]);
    if (g_ptr_array_find(scene->shapes, to->pdata[i], &index) && index > i)
      g_ptr_array_insert(scene->shapes, (int)i, g_ptr_array_steal_index(scene->shapes, index));
  }
  g_signal_emit_by_name(scene, "changed");
}

static void
write_data(VlxAspect aspect, gpointer object, GBytes *bytes)
{
  gpointer data = bytes != NULL ? (gpointer)g_bytes_get_data(bytes, NULL) : NULL;

  if (aspect == VLX_ASPECT_MATRIX && VLX_IS_VOLUME(object)) {
    vlx_volume_set_matrix(object, data, NULL);
  } else if (aspect == VLX_ASPECT_MATRIX) {
    vlx_surface_set_matrix(object, data, NULL);
  } else if (aspect == VLX_ASPECT_MESH) {
    g_clear_pointer(mesh_field(object), vlx_mesh_unref);
    *mesh_field(object) = data != NULL ? vlx_mesh_ref(data) : NULL;
    g_signal_emit_by_name(object, "changed");
  } else {
    g_clear_pointer(&VLX_MARKER(object)->data.picture, g_atomic_rc_box_release);
    VLX_MARKER(object)->data.picture = data != NULL ? g_atomic_rc_box_acquire(data) : NULL;
    g_signal_emit_by_name(object, "changed");
  }
}

void
vlx_fact_write(const VlxFact *fact, GObject *object, const GValue *from)
{
  const GValue *to = &fact->value;

  /* The source may have been put back first, and would be taken away again. */
  if (fact->aspect == VLX_ASPECT_PROPERTY && VLX_IS_VOLUME(object) &&
      comes_with_source(VLX_VOLUME(object), fact->pspec->name) && g_value_get_object(to) == NULL)
    return;
  if (fact->aspect == VLX_ASPECT_PROPERTY)
    write_property(object, fact->pspec->name, to);
  else if (fact->aspect == VLX_ASPECT_ROWS)
    write_rows(VLX_TRANSFER_FUNCTION(object), g_value_get_boxed(from), g_value_get_boxed(to));
  else if (fact->aspect == VLX_ASPECT_VOLUMES)
    write_volumes(VLX_SCENE(object), g_value_get_boxed(from), g_value_get_boxed(to));
  else if (fact->aspect == VLX_ASPECT_SHAPES)
    write_shapes(VLX_SCENE(object), g_value_get_boxed(from), g_value_get_boxed(to));
  else if (fact->aspect == VLX_ASPECT_VIEWS)
    vlx_scene_restore_views(VLX_SCENE(object), g_value_get_boxed(to));
  else
    write_data(fact->aspect, object, g_value_get_boxed(to));
}
