/**
 * VlxSliceRenderer:
 *
 * Turns a [class@Scene] into pictures of slices. It needs no display and no main loop.
 *
 * A slice passes through a [class@Cursor]. It shows all the scene's volumes, each with its own
 * window and colour map, their labels, the outlines of surfaces, markers and measurements. Values
 * are interpolated by the scene's [property@Scene:filter], over its
 * [property@Scene:background-color]. All is in true millimetres, whatever the scene's scale.
 *
 * ```c
 * g_autoptr(VlxSliceRenderer) slices = vlx_slice_renderer_new(scene);
 * g_object_set(slices, "plane", VLX_SLICE_PLANE_CORONAL, "thickness", 20.0, NULL);
 * g_autoptr(VlxBuffer) picture = vlx_slice_renderer_render(slices, 800, 800, NULL, &error);
 * ```
 */
#include "slice/vlx-slice-renderer-private.h"

#include "model/measurements/vlx-measurement-data-private.h"
#include "model/shapes/vlx-placement-private.h"
#include "model/vlx-property-private.h"
#include "slice/vlx-slice-streams-private.h"

/* Of a pixel of a picture one pixel high: far less than can be seen, and more than rounding does.
 */
#define UNMOVED 1e-9

enum {
  PROP_SCENE = 1,
  PROP_CURSOR,
  PROP_CURVE,
  PROP_FIGURE,
  PROP_DETAIL,
  N_PROPS
};

static GParamSpec *props[N_PROPS];
static guint changed_signal;

G_DEFINE_FINAL_TYPE(VlxSliceRenderer, vlx_slice_renderer, G_TYPE_OBJECT)

static void
emit_changed(VlxSliceRenderer *self)
{
  g_signal_emit(self, changed_signal, 0);
}

static void
on_curve_changed(VlxSliceRenderer *self)
{
  self->revision += self->settings.plane == VLX_SLICE_PLANE_STRAIGHTENED;
  emit_changed(self);
}

static void
on_voxels_arrived(VlxSliceRenderer *self)
{
  self->revision++;
  emit_changed(self);
}

static gboolean
has_camera_moved(VlxSliceRenderer *self)
{
  const VlxCameraSettings *now = vlx_camera_peek_settings(vlx_scene_get_camera(self->scene));
  VlxCameraSettings was = self->camera;

  self->camera = *now;
  return now->azimuth != was.azimuth || now->elevation != was.elevation || now->roll != was.roll ||
         now->zoom != was.zoom || now->pan_x != was.pan_x || now->pan_y != was.pan_y;
}

/* A scene tells of each move of its camera with a signal of its own, which is nothing to a slice.
 */
static void
on_scene_changed(VlxSliceRenderer *self)
{
  gboolean is_new = self->scene_serial != self->scene->serial;

  self->scene_serial = self->scene->serial;
  self->revision += is_new;
  if (!has_camera_moved(self) || is_new)
    emit_changed(self);
}

static void
set_model(VlxSliceRenderer *self, guint id, gpointer field, gpointer model, GCallback handler)
{
  if (!vlx_hold_model(self, field, model, handler))
    return;
  has_camera_moved(self);
  self->scene_serial = self->scene->serial;
  self->revision++;
  g_object_notify_by_pspec(G_OBJECT(self), props[id]);
  emit_changed(self);
}

static void
set_figure(VlxSliceRenderer *self, VlxFigure *figure)
{
  g_autoptr(VlxFigure) own = figure == NULL ? vlx_figure_new() : NULL;

  set_model(self, PROP_FIGURE, &self->figure, figure != NULL ? figure : own,
            G_CALLBACK(emit_changed));
}

static void
vlx_slice_renderer_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxSliceRenderer *self = VLX_SLICE_RENDERER(object);
  gpointer models[] = {NULL, self->scene, self->cursor, self->curve, self->figure, self->detail};

  if (id < N_PROPS)
    g_value_set_object(value, models[id]);
  else
    vlx_fields_get(object, id, value, pspec);
}

static void
vlx_slice_renderer_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  VlxSliceRenderer *self = VLX_SLICE_RENDERER(object);

  if (id == PROP_SCENE) {
    vlx_slice_renderer_set_scene(self, g_value_get_object(value));
  } else if (id == PROP_CURSOR) {
    vlx_slice_renderer_set_cursor(self, g_value_get_object(value));
  } else if (id == PROP_CURVE) {
    set_model(self, id, &self->curve, g_value_get_object(value), G_CALLBACK(on_curve_changed));
  } else if (id == PROP_FIGURE) {
    set_figure(self, g_value_get_object(value));
  } else if (vlx_fields_store(object, id, value, pspec)) {
    self->revision++;
    emit_changed(self);
  }
}

static void
vlx_slice_renderer_finalize(GObject *object)
{
  VlxSliceRenderer *self = VLX_SLICE_RENDERER(object);

  vlx_hold_model(self, &self->cursor, NULL, G_CALLBACK(emit_changed));
  vlx_hold_model(self, &self->curve, NULL, G_CALLBACK(on_curve_changed));
  vlx_hold_model(self, &self->figure, NULL, G_CALLBACK(emit_changed));
  vlx_hold_model(self, &self->scene, NULL, G_CALLBACK(on_scene_changed));
  g_signal_handlers_disconnect_by_data(self->detail, self);
  g_object_unref(self->detail);
  vlx_slice_streams_unref(self->streams);
  G_OBJECT_CLASS(vlx_slice_renderer_parent_class)->finalize(object);
}

static void
vlx_slice_renderer_class_init(VlxSliceRendererClass *renderer_class)
{
  GObjectClass *klass = G_OBJECT_CLASS(renderer_class);

  klass->get_property = vlx_slice_renderer_get_property;
  klass->set_property = vlx_slice_renderer_set_property;
  klass->finalize = vlx_slice_renderer_finalize;

  /**
   * VlxSliceRenderer:scene:
   *
   * The scene that is drawn. Setting %NULL makes a new, empty one.
   */
  props[PROP_SCENE] =
      g_param_spec_object("scene", "Scene", "What is drawn", VLX_TYPE_SCENE, VLX_PROPERTY_FLAGS);
  /**
   * VlxSliceRenderer:cursor:
   *
   * The cursor that the slice passes through, or %NULL for the scene's.
   */
  props[PROP_CURSOR] =
      g_param_spec_object("cursor", "Cursor", "What the slice passes through, if not the scene's",
                          VLX_TYPE_CURSOR, VLX_PROPERTY_FLAGS);
  /**
   * VlxSliceRenderer:curve:
   *
   * The curve or distance measurement that the picture follows when [property@SliceRenderer:plane]
   * is `straightened`. It need not be in the scene. [ctor@Measurement.new_curve] makes one from a
   * list of points.
   */
  props[PROP_CURVE] = g_param_spec_object("curve", "Curve", "What a straightened view runs along",
                                          VLX_TYPE_MEASUREMENT, VLX_PROPERTY_FLAGS);
  /**
   * VlxSliceRenderer:figure:
   *
   * The colour bar, scale bar, letters and texts to draw. Setting %NULL makes a new one, with none.
   */
  props[PROP_FIGURE] = g_param_spec_object("figure", "Figure", "What is drawn over the picture",
                                           VLX_TYPE_FIGURE, VLX_PROPERTY_FLAGS);
  /**
   * VlxSliceRenderer:detail:
   *
   * The object that tells how fine the last picture of a [class@VolumeSource] was, and says whether
   * pictures wait for their voxels.
   */
  props[PROP_DETAIL] =
      g_param_spec_object("detail", "Detail", "How fine the last picture was", VLX_TYPE_DETAIL,
                          G_PARAM_READABLE | G_PARAM_STATIC_STRINGS);
  g_object_class_install_properties(klass, N_PROPS, props);
  vlx_slice_renderer_install_settings(klass);

  /**
   * VlxSliceRenderer::changed:
   * @self: the renderer
   *
   * Emitted after a change to its properties, its scene, its cursor, its curve or its figure, and
   * on [signal@Detail::arrived]. A drag of the scene's camera does not count.
   */
  changed_signal = vlx_install_changed(klass);
}

static void
vlx_slice_renderer_init(VlxSliceRenderer *self)
{
  vlx_fields_init(G_OBJECT(self));
  self->detail = g_object_new(VLX_TYPE_DETAIL, NULL);
  self->streams = vlx_slice_streams_new();
  g_signal_connect_swapped(self->detail, "arrived", G_CALLBACK(on_voxels_arrived), self);
  vlx_slice_renderer_set_scene(self, NULL);
  set_figure(self, NULL);
}

VlxSliceLayout
vlx_slice_renderer_lay_out(VlxSliceRenderer *self, guint width, guint height,
                           VlxSceneSnapshot *scene)
{
  g_auto(VlxSceneSnapshot) own = {0};
  g_autofree double *path = NULL;
  gsize n_numbers = 0;

  if (scene == NULL)
    scene = &own;
  vlx_scene_snapshot_unstretched(self->scene, scene);
  scene->cursor = *vlx_cursor_peek_settings(vlx_slice_renderer_get_active_cursor(self));
  if (!scene->cursor.position_set)
    scene->cursor.position = vlx_scene_snapshot_centre(scene);
  if (self->settings.plane == VLX_SLICE_PLANE_STRAIGHTENED && self->curve != NULL)
    path = vlx_measurement_list_path(self->curve, &n_numbers);
  return vlx_slice_layout_make(&self->settings, scene, (const VlxVec3 *)path, n_numbers / 3, width,
                               height);
}

/**
 * vlx_slice_renderer_new:
 * @scene: (nullable): what to draw, or %NULL for a new, empty scene
 *
 * Makes a renderer of axial slices through the scene's cursor.
 *
 * Returns: (transfer full): the renderer
 */
VlxSliceRenderer *
vlx_slice_renderer_new(VlxScene *scene)
{
  return g_object_new(VLX_TYPE_SLICE_RENDERER, "scene", scene, NULL);
}

/**
 * vlx_slice_renderer_get_scene:
 * @self: a slice renderer
 *
 * Gets [property@SliceRenderer:scene].
 *
 * Returns: (transfer none): the scene
 */
VlxScene *
vlx_slice_renderer_get_scene(VlxSliceRenderer *self)
{
  g_return_val_if_fail(VLX_IS_SLICE_RENDERER(self), NULL);
  return self->scene;
}

/**
 * vlx_slice_renderer_set_scene:
 * @self: a slice renderer
 * @scene: (nullable): what to draw, or %NULL for a new, empty scene
 *
 * Sets [property@SliceRenderer:scene].
 */
void
vlx_slice_renderer_set_scene(VlxSliceRenderer *self, VlxScene *scene)
{
  g_return_if_fail(VLX_IS_SLICE_RENDERER(self) && (scene == NULL || VLX_IS_SCENE(scene)));

  g_autoptr(VlxScene) own = scene == NULL ? vlx_scene_new() : NULL;
  set_model(self, PROP_SCENE, &self->scene, scene != NULL ? scene : own,
            G_CALLBACK(on_scene_changed));
}

/**
 * vlx_slice_renderer_get_active_cursor:
 * @self: a slice renderer
 *
 * Gets the cursor that the slice passes through: the renderer's own, or else the scene's.
 *
 * Returns: (transfer none): the cursor
 */
VlxCursor *
vlx_slice_renderer_get_active_cursor(VlxSliceRenderer *self)
{
  g_return_val_if_fail(VLX_IS_SLICE_RENDERER(self), NULL);
  return self->cursor != NULL ? self->cursor : vlx_scene_get_cursor(self->scene);
}

/**
 * vlx_slice_renderer_get_cursor:
 * @self: a slice renderer
 *
 * Gets [property@SliceRenderer:cursor]. See also [method@SliceRenderer.get_active_cursor].
 *
 * Returns: (transfer none) (nullable): the renderer's own cursor, or %NULL if it uses the scene's
 */
VlxCursor *
vlx_slice_renderer_get_cursor(VlxSliceRenderer *self)
{
  g_return_val_if_fail(VLX_IS_SLICE_RENDERER(self), NULL);
  return self->cursor;
}

/**
 * vlx_slice_renderer_set_cursor:
 * @self: a slice renderer
 * @cursor: (nullable): a cursor of its own, or %NULL for the scene's
 *
 * Sets [property@SliceRenderer:cursor].
 */
void
vlx_slice_renderer_set_cursor(VlxSliceRenderer *self, VlxCursor *cursor)
{
  g_return_if_fail(VLX_IS_SLICE_RENDERER(self) && (cursor == NULL || VLX_IS_CURSOR(cursor)));
  set_model(self, PROP_CURSOR, &self->cursor, cursor, G_CALLBACK(emit_changed));
}

/**
 * vlx_slice_renderer_get_detail:
 * @self: a slice renderer
 *
 * Gets [property@SliceRenderer:detail].
 *
 * Returns: (transfer none): the detail
 */
VlxDetail *
vlx_slice_renderer_get_detail(VlxSliceRenderer *self)
{
  g_return_val_if_fail(VLX_IS_SLICE_RENDERER(self), NULL);
  return self->detail;
}

/**
 * vlx_slice_renderer_get_figure:
 * @self: a slice renderer
 *
 * Gets [property@SliceRenderer:figure].
 *
 * Returns: (transfer none): the figure
 */
VlxFigure *
vlx_slice_renderer_get_figure(VlxSliceRenderer *self)
{
  g_return_val_if_fail(VLX_IS_SLICE_RENDERER(self), NULL);
  return self->figure;
}

static gboolean
is_near(VlxVec3 a, VlxVec3 b, double distance)
{
  return vlx_vec3_length(vlx_vec3_sub(a, b)) <= distance;
}

/**
 * vlx_slice_renderer_get_revision:
 * @self: a slice renderer
 *
 * Gets a number that is the same for as long as the picture would be, leaving annotations aside. A
 * move of the cursor within a slice that does not follow it keeps the number, as does a drag of the
 * scene's camera. So a view can tell which of its slices need drawing again.
 *
 * Returns: the number
 */
guint64
vlx_slice_renderer_get_revision(VlxSliceRenderer *self)
{
  g_return_val_if_fail(VLX_IS_SLICE_RENDERER(self), 0);

  g_auto(VlxSliceLayout) layout = vlx_slice_renderer_lay_out(self, 1, 1, NULL);
  VlxVec3 centre = vlx_slice_layout_unproject(&layout, 0.5, 0.5, 0);
  VlxVec3 right = vlx_slice_layout_unproject(&layout, 1, 0.5, 0);
  VlxVec3 up = vlx_slice_layout_unproject(&layout, 0.5, 0, 0);
  double slack = UNMOVED * layout.pixel;

  if (!is_near(centre, self->centre, slack) || !is_near(right, self->right, slack) ||
      !is_near(up, self->up, slack)) {
    self->centre = centre;
    self->right = right;
    self->up = up;
    self->revision++;
  }
  return self->revision;
}
