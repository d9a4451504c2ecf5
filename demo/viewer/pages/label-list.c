#include "pages/label-list.h"

#include "controls/resources.h"
#include "pages/label-model.h"
#include "pages/label-search.h"
#include "volumes/label-looks.h"
#include "volumes/source.h"

/* Long names wrap, for which every row must be measured. In a longer list than this they lose their
 * middle instead, until a search shortens the list. */
#define MOST_WRAPPED 1000
#define SWATCH_SIDE 14
#define DIMMED 0.45

struct _ViewerLabelList {
  GtkTreeView parent_instance;

  GtkTreeViewColumn *check_column, *name_column, *id_column;
  GtkCellRenderer *check_cell, *color_cell, *name_cell, *id_cell;
  GSignalGroup *changes; /* of the volume */
  VlxVolume *volume;
  char *search;
  GArray *listed;
  guint names_hash;
  int name_width, height;
  guint size_idle;
  gint64 selected;
  gboolean is_selecting; /* the program does, and not the user */
};

static guint chosen_signal, filled_signal;

G_DEFINE_FINAL_TYPE(ViewerLabelList, viewer_label_list, GTK_TYPE_TREE_VIEW)

static VlxTransferFunction *
look_of(ViewerLabelList *self)
{
  return vlx_volume_get_transfer_function(self->volume);
}

static gint64
id_at(ViewerLabelList *self, GtkTreePath *path)
{
  return g_array_index(self->listed, gint64, gtk_tree_path_get_indices(path)[0]);
}

/* A label that has no row is hidden with the default row, and a highlighted one never is. */
static gboolean
is_shown(ViewerLabelList *self, gint64 id)
{
  VlxTransferFunction *look = look_of(self);

  return id == viewer_highlighted_label(self->volume) ||
         vlx_transfer_function_get_visible(
             look, vlx_transfer_function_has_row(look, id) ? id : VLX_DEFAULT_ROW);
}

static void
toggle(ViewerLabelList *self, gint64 id)
{
  vlx_transfer_function_show_labels(look_of(self), &id, 1, !is_shown(self, id));
  if (id == viewer_highlighted_label(self->volume))
    viewer_end_highlight(self->volume);
}

static cairo_surface_t *
make_swatch(ViewerLabelList *self, VlxColor color, double alpha)
{
  const double radius = SWATCH_SIDE / 2.0;
  int scale = gtk_widget_get_scale_factor(GTK_WIDGET(self));
  cairo_surface_t *swatch =
      cairo_image_surface_create(CAIRO_FORMAT_ARGB32, scale * SWATCH_SIDE, scale * SWATCH_SIDE);

  cairo_surface_set_device_scale(swatch, scale, scale);
  cairo_t *cr = cairo_create(swatch);
  cairo_arc(cr, radius, radius, radius - 0.5, 0, 2 * G_PI);
  cairo_set_source_rgba(cr, color.red, color.green, color.blue, alpha);
  cairo_fill_preserve(cr);
  cairo_set_source_rgba(cr, 0, 0, 0, 0.35 * alpha);
  cairo_set_line_width(cr, 1);
  cairo_stroke(cr);
  cairo_destroy(cr);
  return swatch;
}

static void
fill_cell(GtkTreeViewColumn *column, GtkCellRenderer *cell, GtkTreeModel *model, GtkTreeIter *iter,
          gpointer data)
{
  ViewerLabelList *self = data;
  gint64 id, highlighted = viewer_highlighted_label(self->volume);

  gtk_tree_model_get(model, iter, 0, &id, -1);
  gboolean stands_out = highlighted != 0 ? id == highlighted : is_shown(self, id);
  if (cell == self->check_cell) {
    g_object_set(cell, "active", is_shown(self, id), NULL);
  } else if (cell == self->color_cell) {
    VlxColor color;
    vlx_volume_get_label_color(self->volume, id, &color);
    cairo_surface_t *swatch = make_swatch(self, color, stands_out ? 1 : DIMMED);
    g_object_set(cell, "surface", swatch, NULL);
    cairo_surface_destroy(swatch);
  } else {
    g_autofree char *text = cell == self->name_cell ? viewer_name_label(look_of(self), id)
                                                    : g_strdup_printf("%lld", (long long)id);
    g_object_set(cell, "text", text, "weight",
                 id == highlighted ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL, NULL);
  }
}

static gboolean
wraps(ViewerLabelList *self)
{
  return self->listed->len <= MOST_WRAPPED;
}

static void
fit_names(ViewerLabelList *self)
{
  g_object_set(self->name_cell, "wrap-width", wraps(self) ? self->name_width : -1, "ellipsize",
               wraps(self) ? PANGO_ELLIPSIZE_NONE : PANGO_ELLIPSIZE_MIDDLE, NULL);
  if (wraps(self))
    gtk_tree_view_column_queue_resize(self->name_column);
}

/* When the list gets less room, as when an editor opens below it, the selection stays in sight. */
static void
follow_size(gpointer data)
{
  const int around_the_name = SWATCH_SIDE + 28;
  ViewerLabelList *self = data;
  int width = gtk_tree_view_column_get_width(self->name_column) - around_the_name;
  int height = gtk_widget_get_allocated_height(GTK_WIDGET(self));

  self->size_idle = 0;
  if (width > 0 && width != self->name_width) {
    self->name_width = width;
    fit_names(self);
  }

  /* Selecting it again would end a renaming that has just begun. */
  g_autoptr(GtkTreePath) path = NULL;
  gtk_tree_view_get_cursor(GTK_TREE_VIEW(self), &path, NULL);
  if (height < self->height && self->selected != 0 && path != NULL)
    gtk_tree_view_scroll_to_cell(GTK_TREE_VIEW(self), path, NULL, FALSE, 0, 0);
  self->height = height;
}

/* A layout would lose the request for another. */
static void
on_allocated(ViewerLabelList *self)
{
  if (self->size_idle == 0 && self->changes != NULL)
    self->size_idle = g_idle_add_once(follow_size, self);
}

/* The ids rise, so the longest is at one of the ends. */
static void
fit_ids(ViewerLabelList *self)
{
  int most = 0;

  for (guint end = 0; end < 2 && self->listed->len > 0; end++) {
    gint64 id = g_array_index(self->listed, gint64, end == 0 ? 0 : self->listed->len - 1);
    g_autofree char *text = g_strdup_printf("%lld", (long long)id);
    int width;
    g_object_set(self->id_cell, "text", text, "weight", PANGO_WEIGHT_BOLD, NULL);
    gtk_cell_renderer_get_preferred_width(self->id_cell, GTK_WIDGET(self), NULL, &width);
    most = MAX(most, width);
  }
  gtk_tree_view_column_set_fixed_width(self->id_column, most + 8);
}

/* Names matter only to a search, and to the height of rows that wrap. */
static guint
hash_names(ViewerLabelList *self)
{
  const GArray *ids = viewer_label_ids(self->volume);
  guint hash = 0;

  for (guint i = 0; ids != NULL && (wraps(self) || *self->search != '\0') && i < ids->len; i++) {
    const char *name = vlx_transfer_function_get_name(look_of(self), g_array_index(ids, gint64, i));
    hash = 31 * hash + (name != NULL ? g_str_hash(name) : 0);
  }
  return hash;
}

static void
refill(ViewerLabelList *self)
{
  GtkTreeView *view = GTK_TREE_VIEW(self);

  self->is_selecting = TRUE;
  gtk_tree_view_set_model(view, NULL);
  g_array_unref(self->listed);
  self->listed = viewer_search_labels(look_of(self), viewer_label_ids(self->volume), self->search);
  self->names_hash = hash_names(self);
  gtk_tree_view_set_fixed_height_mode(view, !wraps(self));
  fit_names(self);
  fit_ids(self);

  g_autoptr(GtkTreeModel) model = viewer_label_model_new(self->listed);
  gtk_tree_view_set_model(view, model);
  viewer_label_list_select(self, self->selected);
  g_signal_emit(self, filled_signal, 0);
}

static void
on_volume_changed(ViewerLabelList *self)
{
  if (hash_names(self) != self->names_hash)
    refill(self);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void
choose(ViewerLabelList *self, gint64 id)
{
  self->selected = id;
  g_signal_emit(self, chosen_signal, 0, id);
}

static void
on_selection_changed(ViewerLabelList *self, GtkTreeSelection *selection)
{
  GtkTreeModel *model;
  GtkTreeIter iter;
  gint64 id;

  if (self->is_selecting || !gtk_tree_selection_get_selected(selection, &model, &iter))
    return;
  gtk_tree_model_get(model, &iter, 0, &id, -1);
  choose(self, id);
}

static void
begin_renaming(ViewerLabelList *self, GtkTreePath *path)
{
  g_object_set(self->name_cell, "editable", TRUE, NULL);
  gtk_tree_view_set_cursor_on_cell(GTK_TREE_VIEW(self), path, self->name_column, self->name_cell,
                                   TRUE);
  g_object_set(self->name_cell, "editable", FALSE, NULL);
}

static void
on_renamed(ViewerLabelList *self, const char *place, const char *text)
{
  g_autoptr(GtkTreePath) path = gtk_tree_path_new_from_string(place);
  gint64 id = id_at(self, path);
  g_autofree char *old = viewer_name_label(look_of(self), id);

  if (g_str_equal(old, text))
    return;
  /* A row that is new is visible. */
  gboolean shown = is_shown(self, id);
  gboolean is_new = !vlx_transfer_function_has_row(look_of(self), id);
  vlx_transfer_function_set_name(look_of(self), id, *text != '\0' ? text : NULL);
  if (is_new)
    vlx_transfer_function_show_labels(look_of(self), &id, 1, shown);
}

static void
on_toggled(ViewerLabelList *self, const char *place)
{
  g_autoptr(GtkTreePath) path = gtk_tree_path_new_from_string(place);
  toggle(self, id_at(self, path));
}

/* A click on a check box selects nothing, so that no editor opens and moves the list away. */
static gboolean
on_pressed(ViewerLabelList *self, GdkEventButton *event)
{
  GtkTreeView *view = GTK_TREE_VIEW(self);
  g_autoptr(GtkTreePath) path = NULL;
  GtkTreeViewColumn *column;

  if (event->button != GDK_BUTTON_PRIMARY || event->window != gtk_tree_view_get_bin_window(view) ||
      !gtk_tree_view_get_path_at_pos(view, event->x, event->y, &path, &column, NULL, NULL))
    return GDK_EVENT_PROPAGATE;
  if (event->type == GDK_BUTTON_PRESS && column == self->check_column)
    toggle(self, id_at(self, path));
  else if (event->type == GDK_BUTTON_PRESS && id_at(self, path) == self->selected)
    choose(self, self->selected);
  return column == self->check_column;
}

static gboolean
on_key_pressed(ViewerLabelList *self, GdkEventKey *event)
{
  g_autoptr(GtkTreePath) path = NULL;

  gtk_tree_view_get_cursor(GTK_TREE_VIEW(self), &path, NULL);
  if (path == NULL || !gtk_widget_is_focus(GTK_WIDGET(self)))
    return GDK_EVENT_PROPAGATE;
  if (event->keyval == GDK_KEY_space)
    toggle(self, id_at(self, path));
  else if (event->keyval == GDK_KEY_F2)
    begin_renaming(self, path);
  else
    return GDK_EVENT_PROPAGATE;
  return GDK_EVENT_STOP;
}

static gboolean
on_tooltip_wanted(ViewerLabelList *self, int x, int y, gboolean by_key, GtkTooltip *tooltip)
{
  g_autoptr(GtkTreePath) path = NULL;

  if (wraps(self) ||
      !gtk_tree_view_get_tooltip_context(GTK_TREE_VIEW(self), &x, &y, by_key, NULL, &path, NULL))
    return FALSE;

  g_autofree char *name = viewer_name_label(look_of(self), id_at(self, path));
  gtk_tooltip_set_text(tooltip, name);
  gtk_tree_view_set_tooltip_row(GTK_TREE_VIEW(self), tooltip, path);
  return TRUE;
}

void
viewer_label_list_set_volume(ViewerLabelList *self, VlxVolume *volume)
{
  g_set_object(&self->volume, volume);
  g_signal_group_set_target(self->changes, volume);
  self->selected = 0;
  *self->search = '\0';
  refill(self);
}

void
viewer_label_list_search(ViewerLabelList *self, const char *text)
{
  if (g_str_equal(self->search, text))
    return;
  g_free(self->search);
  self->search = g_strdup(text);
  refill(self);
}

const GArray *
viewer_label_list_get_listed(ViewerLabelList *self)
{
  return self->listed;
}

void
viewer_label_list_select(ViewerLabelList *self, gint64 id)
{
  GtkTreeView *view = GTK_TREE_VIEW(self);

  self->selected = id;
  self->is_selecting = TRUE;
  gtk_tree_selection_unselect_all(gtk_tree_view_get_selection(view));
  for (guint i = 0; id != 0 && i < self->listed->len; i++)
    if (g_array_index(self->listed, gint64, i) == id) {
      g_autoptr(GtkTreePath) path = gtk_tree_path_new_from_indices((int)i, -1);
      gtk_tree_view_set_cursor(view, path, NULL, FALSE);
      gtk_tree_view_scroll_to_cell(view, path, NULL, FALSE, 0, 0);
    }
  self->is_selecting = FALSE;
}

static void
viewer_label_list_destroy(GtkWidget *widget)
{
  ViewerLabelList *self = VIEWER_LABEL_LIST(widget);

  self->is_selecting = TRUE;
  g_clear_object(&self->changes);
  g_clear_handle_id(&self->size_idle, g_source_remove);
  GTK_WIDGET_CLASS(viewer_label_list_parent_class)->destroy(widget);
}

static void
viewer_label_list_finalize(GObject *object)
{
  ViewerLabelList *self = VIEWER_LABEL_LIST(object);

  g_clear_object(&self->volume);
  g_array_unref(self->listed);
  g_free(self->search);
  G_OBJECT_CLASS(viewer_label_list_parent_class)->finalize(object);
}

static void
viewer_label_list_class_init(ViewerLabelListClass *list_class)
{
  GtkWidgetClass *klass = GTK_WIDGET_CLASS(list_class);

  G_OBJECT_CLASS(klass)->finalize = viewer_label_list_finalize;
  klass->destroy = viewer_label_list_destroy;
  chosen_signal = g_signal_new("chosen", VIEWER_TYPE_LABEL_LIST, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                               NULL, G_TYPE_NONE, 1, G_TYPE_INT64);
  filled_signal = g_signal_new("filled", VIEWER_TYPE_LABEL_LIST, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                               NULL, G_TYPE_NONE, 0);
  gtk_widget_class_set_template_from_resource(klass, VIEWER_UI("label-list.ui"));
  gtk_widget_class_bind_template_child(klass, ViewerLabelList, check_column);
  gtk_widget_class_bind_template_child(klass, ViewerLabelList, name_column);
  gtk_widget_class_bind_template_child(klass, ViewerLabelList, id_column);
  gtk_widget_class_bind_template_child(klass, ViewerLabelList, check_cell);
  gtk_widget_class_bind_template_child(klass, ViewerLabelList, color_cell);
  gtk_widget_class_bind_template_child(klass, ViewerLabelList, name_cell);
  gtk_widget_class_bind_template_child(klass, ViewerLabelList, id_cell);
  gtk_widget_class_bind_template_callback(klass, on_selection_changed);
  gtk_widget_class_bind_template_callback(klass, on_allocated);
  gtk_widget_class_bind_template_callback(klass, on_pressed);
  gtk_widget_class_bind_template_callback(klass, on_key_pressed);
  gtk_widget_class_bind_template_callback(klass, on_toggled);
  gtk_widget_class_bind_template_callback(klass, on_renamed);
  gtk_widget_class_bind_template_callback(klass, on_tooltip_wanted);
  gtk_widget_class_bind_template_callback(klass, begin_renaming);
}

static void
viewer_label_list_init(ViewerLabelList *self)
{
  self->search = g_strdup("");
  self->name_width = -1;
  self->listed = g_array_new(FALSE, FALSE, sizeof(gint64));
  self->changes = g_signal_group_new(VLX_TYPE_VOLUME);
  g_signal_group_connect_swapped(self->changes, "changed", G_CALLBACK(on_volume_changed), self);
  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_tree_view_column_set_cell_data_func(self->check_column, self->check_cell, fill_cell, self,
                                          NULL);
  gtk_tree_view_column_set_cell_data_func(self->name_column, self->color_cell, fill_cell, self,
                                          NULL);
  gtk_tree_view_column_set_cell_data_func(self->name_column, self->name_cell, fill_cell, self,
                                          NULL);
  gtk_tree_view_column_set_cell_data_func(self->id_column, self->id_cell, fill_cell, self, NULL);
}
