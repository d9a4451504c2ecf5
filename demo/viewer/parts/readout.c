#include "parts/readout.h"

#include "controls/figures.h"
#include "pages/labels-page.h"
#include "pages/shape-list.h"
#include "pages/shapes-page.h"
#include "parts/views.h"
#include "volumes/label-looks.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define LONGEST_SHARED_START 10

typedef struct {
  ViewerParts *parts;
  GtkWidget *title;
  GtkLabel *details;
  GObject *picked_shape; /* weak: the surface or marker that the cursor was put on */
} Readout;

/* Takes over @figures, for the %s in @format. */
static void
add_detail(GString *details, const char *format, char *figures)
{
  g_string_append(details, details->len > 0 ? "   " : "");
  g_string_append_printf(details, format, figures);
  g_free(figures);
}

/* The volume whose label at @pick is told: the chosen one if it has one there. May be NULL. */
static VlxVolume *
find_labelled(Readout *self, const VlxPick *pick)
{
  g_autoptr(GList) volumes = g_list_prepend(vlx_scene_list_volumes(self->parts->scene),
                                            viewer_parts_get_chosen(self->parts));

  for (GList *link = volumes; link != NULL; link = link->next)
    if (vlx_pick_get_label_id(pick, link->data) != 0)
      return link->data;
  return NULL;
}

/* The length of the words that all the names start with, if they are too many to repeat. */
static gsize
measure_shared_start(GList *volumes)
{
  const char *first = vlx_volume_get_name(volumes->data);
  gsize length = first != NULL ? strlen(first) : 0;

  for (GList *link = volumes->next; link != NULL; link = link->next) {
    const char *name = vlx_volume_get_name(link->data);
    while (length > 0 && (name == NULL || strncmp(name, first, length) != 0 ||
                          strchr(" _-", first[length - 1]) == NULL))
      length--;
  }
  return length > LONGEST_SHARED_START ? length : 0;
}

static void
add_values(Readout *self, GString *details, const VlxPick *pick)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->parts->scene);
  gsize shared = volumes != NULL ? measure_shared_start(volumes) : 0;

  for (GList *link = volumes; link != NULL; link = link->next) {
    double value = vlx_pick_get_value(pick, link->data);
    const char *name = vlx_volume_get_name(link->data);
    if (isnan(value))
      continue;

    const char *units = vlx_buffer_get_units(vlx_volume_get_buffer(link->data));
    guint level = vlx_pick_get_level(pick, link->data);
    g_autofree char *plain =
        units != NULL ? viewer_figures("%.5g %s", value, units) : viewer_figures("%.5g", value);
    g_autofree char *figures =
        /* Translators: a value that is from a coarse level of a large volume */
        level > 0 ? g_strdup_printf(_("%s (level %u)"), plain, level) : g_steal_pointer(&plain);
    if (volumes->next != NULL && name != NULL)
      /* Translators: a volume's name and its value, as in "PET: 4.2" */
      add_detail(details, "%s", g_strdup_printf(_("%s: %s"), name + shared, figures));
    else
      add_detail(details, _("value %s"), g_steal_pointer(&figures));
  }
}

static void
add_position(Readout *self, GString *details, double x, double y, double z)
{
  VlxVolume *volume = viewer_parts_get_chosen(self->parts);

  if (viewer_grid_of(volume) != NULL && viewer_finest_grid_of(volume).is_microscopic)
    /* Translators: x, y and z */
    add_detail(details, _("at %s µm"), viewer_figures_point(2, 1000 * x, 1000 * y, 1000 * z));
  else
    /* Translators: x, y and z */
    add_detail(details, _("at %s mm"), viewer_figures_point(1, x, y, z));
}

/* Returns their names. There are several where segments overlap. */
static char *
add_labels(GString *details, const VlxPick *pick, VlxVolume *volume)
{
  gsize count;
  g_autofree gint64 *ids = vlx_pick_list_label_ids(pick, volume, &count);
  g_autoptr(GString) numbers = g_string_new(NULL);
  GString *names = g_string_new(NULL);

  for (gsize i = 0; i < count; i++) {
    g_autofree char *name = viewer_name_label(vlx_volume_get_transfer_function(volume), ids[i]);
    g_string_append_printf(names, "%s%s", i > 0 ? " + " : "", name);
    g_string_append_printf(numbers, "%s%lld", i > 0 ? ", " : "", (long long)ids[i]);
  }
  add_detail(details, g_dngettext(GETTEXT_PACKAGE, "label %s", "labels %s", count),
             viewer_figures("%s", numbers->str));
  return g_string_free(names, FALSE);
}

/* Returns the name of what is there, or NULL. */
static char *
update(Readout *self)
{
  g_autoptr(GString) details = g_string_new(NULL);
  char *title =
      self->picked_shape != NULL ? g_strdup(viewer_shape_get_name(self->picked_shape)) : NULL;
  double x, y, z;

  g_object_get(vlx_scene_get_cursor(self->parts->scene), "position-x", &x, "position-y", &y,
               "position-z", &z, NULL);

  g_autoptr(VlxPick) pick = vlx_scene_probe(self->parts->scene, x, y, z);
  VlxVolume *labelled = title == NULL ? find_labelled(self, pick) : NULL;
  if (labelled != NULL)
    title = add_labels(details, pick, labelled);
  add_values(self, details, pick);
  if (pick->voxel_x >= 0)
    add_detail(details, _("voxel %s"),
               viewer_figures_point(0, pick->voxel_x, pick->voxel_y, pick->voxel_z));
  add_position(self, details, x, y, z);

  g_object_set(self->title, "label", title != NULL ? title : "", "visible", title != NULL, NULL);
  if (!g_str_equal(gtk_label_get_text(self->details), details->str))
    gtk_label_set_text(self->details, details->str);
  return title;
}

/* A new frame, a new name and a new volume all change the scene. */
static void
on_scene_changed(Readout *self)
{
  gboolean is_placed;

  g_object_get(vlx_scene_get_cursor(self->parts->scene), "position-set", &is_placed, NULL);
  if (is_placed) {
    g_free(update(self));
    return;
  }
  gtk_widget_hide(self->title);
  gtk_label_set_text(self->details,
                     _("A click tells what is there. A double click enlarges a view."));
}

static void
on_cursor_moved(Readout *self)
{
  g_clear_weak_pointer(&self->picked_shape);
  on_scene_changed(self);
}

static void
on_picked(Readout *self, const VlxPick *pick)
{
  g_set_weak_pointer(&self->picked_shape, pick->object);

  g_autofree char *title = update(self);
  viewer_shapes_page_point_at(self->parts->shapes_page, pick, title);
  if (pick->object == NULL)
    viewer_labels_page_select(self->parts->labels_page,
                              vlx_pick_get_label_id(pick, viewer_parts_get_chosen(self->parts)));
}

static void
close_readout(Readout *self)
{
  g_clear_weak_pointer(&self->picked_shape);
}

void
viewer_readout_install(ViewerParts *parts)
{
  Readout *self = viewer_parts_add(parts, sizeof *self, (GDestroyNotify)close_readout);

  self->parts = parts;
  self->title = viewer_parts_find(parts, "pick_title");
  self->details = viewer_parts_find(parts, "pick_details");
  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++)
    viewer_parts_connect(parts, viewer_views_get(parts->views, i), "picked", G_CALLBACK(on_picked),
                         self);
  viewer_parts_connect(parts, parts->scene, "changed", G_CALLBACK(on_scene_changed), self);
  viewer_parts_connect(parts, vlx_scene_get_cursor(parts->scene), "changed",
                       G_CALLBACK(on_cursor_moved), self);
  on_scene_changed(self);
}
