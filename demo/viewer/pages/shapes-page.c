#include "pages/shapes-page.h"

#include "controls/controls.h"
#include "controls/focus.h"
#include "controls/resources.h"
#include "pages/handles.h"
#include "pages/shape-layout.h"
#include "pages/shape-list.h"
#include "pages/steady-view.h"

#include <glib/gi18n-lib.h>
#include <math.h>

struct _ViewerShapesPage {
  GtkBox parent_instance;

  GtkWidget *list, *editor, *hint, *fields;
  VlxVolumeView *view;
  VlxScene *scene; /* the view's */
  ViewerHandles *handles;
  GObject *selected; /* its row holds it */
  VlxPick *last_pick;
  char *last_name;
};

G_DEFINE_FINAL_TYPE(ViewerShapesPage, viewer_shapes_page, GTK_TYPE_BOX)

/* The centre of the volumes, or else of the surfaces, and their longest side; a head's if there are
 * neither. */
static double
measure_scene(ViewerShapesPage *self, double centre[3])
{
  const double *bounds = vlx_scene_get_volume_bounds(self->scene);
  double side = 0;

  if (bounds[0] == bounds[3])
    bounds = vlx_scene_get_bounds(self->scene);
  for (int i = 0; i < 3; i++) {
    centre[i] = (bounds[i] + bounds[i + 3]) / 2;
    side = fmax(side, bounds[i + 3] - bounds[i]);
  }
  return side > 0 ? side : 200;
}

static void
set_range(ViewerShapesPage *self, const char *name, double low, double high)
{
  viewer_controls_fit(viewer_controls_find(self->fields, name), low, high);
}

static void
fit_ranges(ViewerShapesPage *self, GObject *shape)
{
  const char *positions[] = {"position-x", "position-y", "position-z"};
  const char *sizes[] = {"radius", "height", "size-x", "size-y", "size-z"};
  double centre[3], side = measure_scene(self, centre);

  for (int i = 0; i < 3; i++) {
    double now;
    g_object_get(shape, positions[i], &now, NULL);
    set_range(self, positions[i], fmin(centre[i] - side, now - side / 2),
              fmax(centre[i] + side, now + side / 2));
  }
  for (gsize i = 0; i < G_N_ELEMENTS(sizes); i++)
    set_range(self, sizes[i], 0, (i == 0 ? 1 : 2) * side);
  set_range(self, "scale", 0.05, 4);
}

/* A clip has the properties of every shape, and uses few of them. */
static void
hide_unused(ViewerShapesPage *self, VlxClip *clip)
{
  static const char *const unused[] = {
      [VLX_CLIP_SHAPE_PLANE] = "radius height sides size-x size-y size-z twist scale",
      [VLX_CLIP_SHAPE_BOX] = "radius height sides scale",
      [VLX_CLIP_SHAPE_SPHERE] = "height sides size-x size-y size-z up-x up-y up-z twist scale",
      [VLX_CLIP_SHAPE_CYLINDER] = "sides size-x size-y size-z twist scale",
      [VLX_CLIP_SHAPE_PRISM] = "size-x size-y size-z scale",
      [VLX_CLIP_SHAPE_MESH] = "radius height sides size-x size-y size-z",
  };
  VlxClipShape shape;

  g_object_get(clip, "shape", &shape, NULL);
  g_auto(GStrv) names = g_strsplit(unused[shape], " ", 0);
  for (char **name = names; *name != NULL; name++)
    viewer_controls_set_visible(viewer_controls_find(self->fields, *name), FALSE);
}

static void
update_handles(ViewerShapesPage *self)
{
  if (self->handles != NULL)
    viewer_handles_set_shape(self->handles,
                             gtk_widget_get_mapped(GTK_WIDGET(self)) ? self->selected : NULL);
}

static void
on_row_selected(ViewerShapesPage *self, GtkListBoxRow *row)
{
  if (gtk_widget_in_destruction(GTK_WIDGET(self)))
    return;
  self->selected = row != NULL ? viewer_shape_of_row(row) : NULL;
  viewer_controls_bind(self->fields, NULL);
  if (self->selected != NULL) {
    fit_ranges(self, self->selected);
    viewer_controls_bind(self->fields, self->selected);
  }
  if (VLX_IS_CLIP(self->selected))
    hide_unused(self, VLX_CLIP(self->selected));
  gtk_label_set_text(
      GTK_LABEL(self->hint),
      VLX_IS_MARKER(self->selected)
          ? _("Drag its handle to move it. A click chooses the place for the next one.")
          : _("Drag the handles in the picture, or click the volume to move it there."));
  gtk_widget_set_visible(self->editor, self->selected != NULL);
  update_handles(self);
}

static void
remove_shape(ViewerShapesPage *self, gpointer shape)
{
  if (VLX_IS_CLIP(shape))
    vlx_scene_remove_clip(self->scene, shape);
  else if (VLX_IS_SURFACE(shape))
    vlx_scene_remove_surface(self->scene, shape);
  else
    vlx_scene_remove_marker(self->scene, shape);
}

static void
remove_selected(ViewerShapesPage *self)
{
  GtkListBox *list = GTK_LIST_BOX(self->list);
  GtkListBoxRow *row = gtk_list_box_get_selected_row(list);
  int index = gtk_list_box_row_get_index(row);

  remove_shape(self, self->selected);
  viewer_shape_list_refill(list);
  row = gtk_list_box_get_row_at_index(list, MAX(index - 1, 0));
  gtk_list_box_select_row(list, row);
  /* The button lost the focus when it was hidden. */
  if (row != NULL)
    gtk_widget_grab_focus(GTK_WIDGET(row));
  else
    viewer_focus_enter(GTK_WIDGET(self));
}

void
viewer_shapes_page_clear(ViewerShapesPage *self)
{
  g_autoptr(GList) shapes = viewer_list_shapes(self->scene);

  for (GList *link = shapes; link != NULL; link = link->next)
    remove_shape(self, link->data);
  viewer_shape_list_refill(GTK_LIST_BOX(self->list));
  g_clear_pointer(&self->last_pick, vlx_pick_free);
  g_clear_pointer(&self->last_name, g_free);
}

void
viewer_shapes_page_add(ViewerShapesPage *self, GObject *shape, const char *name)
{
  GtkListBox *list = GTK_LIST_BOX(self->list);

  viewer_shape_set_name(shape, name);
  if (VLX_IS_CLIP(shape)) {
    vlx_clip_set_invert(VLX_CLIP(shape), TRUE);
    vlx_clip_center_pivot(VLX_CLIP(shape));
    vlx_scene_add_clip(self->scene, VLX_CLIP(shape));
  } else if (VLX_IS_SURFACE(shape)) {
    vlx_surface_center_pivot(VLX_SURFACE(shape));
    vlx_scene_add_surface(self->scene, VLX_SURFACE(shape));
  } else {
    vlx_scene_add_marker(self->scene, VLX_MARKER(shape));
  }
  viewer_shape_list_refill(list);
  gtk_list_box_select_row(list, viewer_shape_list_find_row(list, shape));
}

/* The world axis that is nearest to @direction. */
static int
nearest_axis(const double direction[3])
{
  int axis = fabs(direction[1]) > fabs(direction[0]);
  return fabs(direction[2]) > fabs(direction[axis]) ? 2 : axis;
}

void
viewer_shapes_page_cut(ViewerShapesPage *self, VlxClipShape shape)
{
  const char *names[] = {_("Plane"), _("Box"), _("Sphere"), _("Cylinder"), _("Prism"), _("Mesh")};
  const double *axes = vlx_camera_get_axes(vlx_scene_get_camera(self->scene));
  const double *up = axes + 3, *back = axes + 6;
  double at[3], side = measure_scene(self, at), facing[3] = {0};
  g_autoptr(VlxClip) clip = g_object_new(VLX_TYPE_CLIP, "shape", shape, "radius", 0.28 * side,
                                         "height", 0.7 * side, "size-x", 0.6 * side, "size-y",
                                         0.6 * side, "size-z", 0.6 * side, "sides", 6, NULL);

  /* A plane goes through the centre, and a box has a corner there; both follow the body's axes. */
  facing[nearest_axis(back)] = copysign(1, back[nearest_axis(back)]);
  for (int i = 0; i < 3; i++) {
    if (shape == VLX_CLIP_SHAPE_BOX)
      at[i] += copysign(0.3 * side, back[i] + 0.01 * (axes[i] + up[i]));
    else if (shape != VLX_CLIP_SHAPE_PLANE)
      at[i] += side * (0.3 * back[i] + 0.13 * up[i]);
  }
  vlx_clip_set_position(clip, at[0], at[1], at[2]);
  if (shape == VLX_CLIP_SHAPE_PLANE)
    vlx_clip_set_up(clip, facing[0], facing[1], facing[2]);
  else if (shape == VLX_CLIP_SHAPE_CYLINDER || shape == VLX_CLIP_SHAPE_PRISM)
    vlx_clip_set_up(clip, back[0], back[1], back[2]);
  viewer_shapes_page_add(self, G_OBJECT(clip), names[shape]);
}

void
viewer_shapes_page_add_marker(ViewerShapesPage *self)
{
  GtkWidget *view = GTK_WIDGET(self->view);
  g_autoptr(VlxPick) pick =
      self->last_pick != NULL
          ? vlx_pick_copy(self->last_pick)
          : vlx_volume_view_pick(self->view, gtk_widget_get_allocated_width(view) / 2.0,
                                 gtk_widget_get_allocated_height(view) / 2.0);
  const char *name = self->last_name != NULL ? self->last_name : _("Marker");
  g_autofree char *text = g_strconcat("● ", name, NULL);
  double centre[3];

  measure_scene(self, centre);
  g_autoptr(VlxMarker) marker = vlx_marker_new_with_text(text, centre[0], centre[1], centre[2]);
  g_object_set(marker, "anchor-x", 0.0, "size", 16.0, "on-top", TRUE, NULL);
  if (pick != NULL)
    vlx_marker_set_position(marker, pick->x, pick->y, pick->z);
  viewer_shapes_page_add(self, G_OBJECT(marker), text);
}

static void
move_selected(ViewerShapesPage *self, const VlxPick *pick)
{
  if (gtk_widget_get_mapped(GTK_WIDGET(self)) && pick->object != self->selected)
    viewer_move_shape(self->selected, (Vector){pick->x, pick->y, pick->z});
}

void
viewer_shapes_page_point_at(ViewerShapesPage *self, const VlxPick *pick, const char *name)
{
  g_clear_pointer(&self->last_pick, vlx_pick_free);
  g_free(self->last_name);
  self->last_pick = vlx_pick_copy(pick);
  self->last_name = VLX_IS_MARKER(pick->object) ? NULL : g_strdup(name);
  /* A marker is named after its place, and the click is most likely meant for the next one. */
  if (VLX_IS_CLIP(self->selected))
    move_selected(self, pick);
}

/* A click on a slice leaves a surface alone: that is how its outline is looked over. */
static void
on_picked_in_3d(ViewerShapesPage *self, const VlxPick *pick)
{
  if (VLX_IS_SURFACE(self->selected))
    move_selected(self, pick);
}

static void
viewer_shapes_page_destroy(GtkWidget *widget)
{
  g_clear_pointer(&VIEWER_SHAPES_PAGE(widget)->handles, viewer_handles_free);
  GTK_WIDGET_CLASS(viewer_shapes_page_parent_class)->destroy(widget);
}

static void
viewer_shapes_page_finalize(GObject *object)
{
  ViewerShapesPage *self = VIEWER_SHAPES_PAGE(object);

  g_clear_pointer(&self->last_pick, vlx_pick_free);
  g_free(self->last_name);
  g_object_unref(self->view);
  G_OBJECT_CLASS(viewer_shapes_page_parent_class)->finalize(object);
}

static void
viewer_shapes_page_class_init(ViewerShapesPageClass *page_class)
{
  GtkWidgetClass *klass = GTK_WIDGET_CLASS(page_class);

  G_OBJECT_CLASS(klass)->finalize = viewer_shapes_page_finalize;
  klass->destroy = viewer_shapes_page_destroy;
  gtk_widget_class_set_template_from_resource(klass, VIEWER_UI("shapes-page.ui"));
  gtk_widget_class_bind_template_child(klass, ViewerShapesPage, list);
  gtk_widget_class_bind_template_child(klass, ViewerShapesPage, editor);
  gtk_widget_class_bind_template_child(klass, ViewerShapesPage, hint);
  gtk_widget_class_bind_template_child(klass, ViewerShapesPage, fields);
  gtk_widget_class_bind_template_callback(klass, on_row_selected);
  gtk_widget_class_bind_template_callback(klass, remove_selected);
}

static void
viewer_shapes_page_init(ViewerShapesPage *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  viewer_controls_prepare(self->fields);
  viewer_focus_one_row(self->list);
  viewer_focus_keep_in_sight(self->list);
  g_signal_connect_after(self, "map", G_CALLBACK(update_handles), NULL);
  g_signal_connect_after(self, "unmap", G_CALLBACK(update_handles), NULL);
}

ViewerShapesPage *
viewer_shapes_page_new(VlxVolumeView *view)
{
  ViewerShapesPage *self = g_object_new(VIEWER_TYPE_SHAPES_PAGE, NULL);

  self->view = g_object_ref(view);
  self->scene = vlx_volume_view_get_scene(view);
  self->handles = viewer_handles_new(view);
  viewer_shape_list_attach(GTK_LIST_BOX(self->list), self->scene);
  viewer_keep_view_steady(self->scene);
  g_signal_connect_object(view, "picked", G_CALLBACK(on_picked_in_3d), self, G_CONNECT_SWAPPED);
  return self;
}
