/* The shapes of a scene: its calls for them, and their snapshot. */
#include "model/shapes/vlx-shape-data-private.h"

#include "model/measurements/vlx-measurement-private.h"
#include "model/vlx-hash-private.h"
#include "model/vlx-scene-private.h"

static void
add_clip(VlxShapes *self, VlxClipData clip)
{
  if (clip.shape != VLX_CLIP_SHAPE_MESH)
    clip.mesh = NULL;
  if (!clip.enabled || (clip.shape == VLX_CLIP_SHAPE_MESH && clip.mesh == NULL))
    return;
  if (clip.mesh != NULL)
    vlx_mesh_ref(clip.mesh);
  g_array_append_val(self->clips, clip);
}

static void
add_surface(VlxShapes *self, VlxSurfaceData surface, int index)
{
  if (!surface.visible || surface.mesh == NULL || surface.mesh->n_faces == 0)
    return;

  VlxAffine placement = vlx_placement_matrix(&surface.placement);
  surface.matrix = vlx_affine_multiply(&placement, &surface.matrix);
  surface.index = index;
  vlx_mesh_ref(surface.mesh);
  g_array_append_val(self->surfaces, surface);
}

static void
add_marker(VlxShapes *self, VlxMarkerData marker, int index)
{
  if (!marker.visible)
    return;
  if (marker.text != NULL)
    marker.text = g_ref_string_acquire(marker.text);
  if (marker.picture != NULL)
    marker.picture = g_atomic_rc_box_acquire(marker.picture);
  marker.index = index;
  g_array_append_val(self->markers, marker);
}

VlxShapes *
vlx_shapes_snapshot(GPtrArray *shapes)
{
  VlxShapes *self = g_new(VlxShapes, 1);

  self->clips = g_array_new(FALSE, FALSE, sizeof(VlxClipData));
  self->surfaces = g_array_new(FALSE, FALSE, sizeof(VlxSurfaceData));
  self->markers = g_array_new(FALSE, FALSE, sizeof(VlxMarkerData));
  self->measurements = g_ptr_array_new();
  self->annotation_growth = 1;
  for (guint i = 0; i < shapes->len; i++) {
    gpointer shape = shapes->pdata[i];
    if (VLX_IS_CLIP(shape))
      add_clip(self, VLX_CLIP(shape)->data);
    else if (VLX_IS_SURFACE(shape))
      add_surface(self, VLX_SURFACE(shape)->data, i);
    else
      add_marker(self, VLX_MARKER(shape)->data, i);
  }
  return self;
}

void
vlx_shapes_free(VlxShapes *self)
{
  for (guint i = 0; i < self->clips->len; i++)
    g_clear_pointer(&g_array_index(self->clips, VlxClipData, i).mesh, vlx_mesh_unref);
  for (guint i = 0; i < self->surfaces->len; i++)
    vlx_mesh_unref(g_array_index(self->surfaces, VlxSurfaceData, i).mesh);
  for (guint i = 0; i < self->markers->len; i++) {
    VlxMarkerData *marker = &g_array_index(self->markers, VlxMarkerData, i);
    g_clear_pointer(&marker->text, g_ref_string_release);
    g_clear_pointer(&marker->picture, g_atomic_rc_box_release);
  }
  g_array_unref(self->clips);
  g_array_unref(self->surfaces);
  g_array_unref(self->markers);
  g_ptr_array_unref(self->measurements);
  g_free(self);
}

void
vlx_shapes_take_measurements(VlxShapes *self, GPtrArray *measurements, double growth)
{
  for (guint i = measurements->len; i-- > 0;)
    if (((const VlxMeasurementSnapshot *)measurements->pdata[i])->on_top)
      g_ptr_array_remove_index(measurements, i);
  g_ptr_array_unref(self->measurements);
  self->measurements = measurements;
  self->annotation_growth = growth;
}

gboolean
vlx_shapes_bounds(const VlxShapes *self, VlxVec3 *low, VlxVec3 *high)
{
  *low = vlx_vec3(INFINITY, INFINITY, INFINITY);
  *high = vlx_vec3_scale(*low, -1);
  for (guint i = 0; i < self->surfaces->len; i++) {
    const VlxSurfaceData *surface = &g_array_index(self->surfaces, VlxSurfaceData, i);
    for (int corner = 0; corner < 8; corner++) {
      VlxVec3 p = vlx_affine_point(&surface->matrix,
                                   vlx_box_corner(surface->mesh->low, surface->mesh->high, corner));
      for (int axis = 0; axis < 3; axis++) {
        low->v[axis] = fmin(low->v[axis], p.v[axis]);
        high->v[axis] = fmax(high->v[axis], p.v[axis]);
      }
    }
  }
  return self->surfaces->len > 0;
}

guint64
vlx_shapes_clip_key(const VlxShapes *self)
{
  guint64 key = VLX_HASH_SEED;

  for (guint i = 0; i < self->clips->len; i++) {
    const VlxClipData *clip = &g_array_index(self->clips, VlxClipData, i);
    key = vlx_hash_bytes(key, clip, offsetof(VlxClipData, mesh));
    if (clip->mesh != NULL)
      key = vlx_hash_bytes(key, &clip->mesh->serial, sizeof clip->mesh->serial);
  }
  return self->clips->len > 0 ? MAX(key, 1) : 0;
}

static GList *
list_shapes(VlxScene *self, GType type)
{
  GList *list = NULL;

  for (guint i = self->shapes->len; i-- > 0;)
    if (G_OBJECT_TYPE(self->shapes->pdata[i]) == type)
      list = g_list_prepend(list, self->shapes->pdata[i]);
  return list;
}

/**
 * vlx_scene_add_clip:
 * @self: a scene
 * @clip: the clip
 *
 * Adds a clip, and follows its changes. Adding it again does nothing.
 */
void
vlx_scene_add_clip(VlxScene *self, VlxClip *clip)
{
  g_return_if_fail(VLX_IS_SCENE(self) && VLX_IS_CLIP(clip));
  vlx_scene_add_shape(self, G_OBJECT(clip));
}

/**
 * vlx_scene_remove_clip:
 * @self: a scene
 * @clip: the clip
 *
 * Takes a clip out of the scene, if it is there.
 */
void
vlx_scene_remove_clip(VlxScene *self, VlxClip *clip)
{
  g_return_if_fail(VLX_IS_SCENE(self) && VLX_IS_CLIP(clip));
  vlx_scene_remove_shape(self, G_OBJECT(clip));
}

/**
 * vlx_scene_list_clips:
 * @self: a scene
 *
 * Lists the scene's clips.
 *
 * Returns: (transfer container) (element-type VlxClip): the clips, in the order added
 */
GList *
vlx_scene_list_clips(VlxScene *self)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);
  return list_shapes(self, VLX_TYPE_CLIP);
}

/**
 * vlx_scene_add_surface:
 * @self: a scene
 * @surface: the surface
 *
 * Adds a surface, and follows its changes. Adding it again does nothing.
 */
void
vlx_scene_add_surface(VlxScene *self, VlxSurface *surface)
{
  g_return_if_fail(VLX_IS_SCENE(self) && VLX_IS_SURFACE(surface));
  vlx_scene_add_shape(self, G_OBJECT(surface));
}

/**
 * vlx_scene_remove_surface:
 * @self: a scene
 * @surface: the surface
 *
 * Takes a surface out of the scene, if it is there.
 */
void
vlx_scene_remove_surface(VlxScene *self, VlxSurface *surface)
{
  g_return_if_fail(VLX_IS_SCENE(self) && VLX_IS_SURFACE(surface));
  vlx_scene_remove_shape(self, G_OBJECT(surface));
}

/**
 * vlx_scene_list_surfaces:
 * @self: a scene
 *
 * Lists the scene's surfaces.
 *
 * Returns: (transfer container) (element-type VlxSurface): the surfaces, in the order added
 */
GList *
vlx_scene_list_surfaces(VlxScene *self)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);
  return list_shapes(self, VLX_TYPE_SURFACE);
}

/**
 * vlx_scene_add_marker:
 * @self: a scene
 * @marker: the marker
 *
 * Adds a marker, and follows its changes. Adding it again does nothing.
 */
void
vlx_scene_add_marker(VlxScene *self, VlxMarker *marker)
{
  g_return_if_fail(VLX_IS_SCENE(self) && VLX_IS_MARKER(marker));
  vlx_scene_add_shape(self, G_OBJECT(marker));
}

/**
 * vlx_scene_remove_marker:
 * @self: a scene
 * @marker: the marker
 *
 * Takes a marker out of the scene, if it is there.
 */
void
vlx_scene_remove_marker(VlxScene *self, VlxMarker *marker)
{
  g_return_if_fail(VLX_IS_SCENE(self) && VLX_IS_MARKER(marker));
  vlx_scene_remove_shape(self, G_OBJECT(marker));
}

/**
 * vlx_scene_list_markers:
 * @self: a scene
 *
 * Lists the scene's markers.
 *
 * Returns: (transfer container) (element-type VlxMarker): the markers, in the order added
 */
GList *
vlx_scene_list_markers(VlxScene *self)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);
  return list_shapes(self, VLX_TYPE_MARKER);
}
