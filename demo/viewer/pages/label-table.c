#include "pages/label-table.h"

#include "controls/figures.h"
#include "controls/resources.h"
#include "volumes/label-looks.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* Columns that fitted their contents would have every row measured. */
#define NAME_WIDTH 240
#define NUMBER_WIDTH 84

enum {
  COLUMN_ID,
  COLUMN_NAME,
  COLUMN_VOXELS,
  COLUMN_ML,
  COLUMN_MEAN,
  COLUMN_SD,
  COLUMN_MIN,
  COLUMN_MAX,
  N_COLUMNS
};

typedef struct {
  GtkWindow *dialog;
  GtkHeaderBar *header;
  char *name;          /* of the volume */
  GtkListStore *store; /* the tree view holds it */
  VlxTransferFunction *names;
  ViewerSurvey *survey;
  ViewerLabelFunc chosen;
  gpointer data;      /* for that */
  GHashTable *places; /* the GtkTreeIter of each id that is listed */
} Table;

/* Rows are changed in place, so that a playing series leaves the selection and the scrolling. */
static void
fill(Table *self)
{
  VlxStatisticsTable *table = viewer_survey_get_table(self->survey);
  g_autofree char *subtitle = viewer_survey_add_level(self->survey, g_strdup(self->name));

  gtk_header_bar_set_subtitle(self->header, subtitle);
  for (guint i = 0; table != NULL && i < vlx_statistics_table_get_n_rows(table); i++) {
    const VlxStatisticsRow *row = vlx_statistics_table_get_row(table, i);
    g_autofree char *name = viewer_name_label(self->names, row->id);
    GtkTreeIter *place = g_hash_table_lookup(self->places, &row->id);
    if (place == NULL) {
      place = g_new(GtkTreeIter, 1);
      gtk_list_store_append(self->store, place);
      g_hash_table_insert(self->places, g_memdup2(&row->id, sizeof row->id), place);
    }
    gtk_list_store_set(self->store, place, COLUMN_ID, row->id, COLUMN_NAME, name, COLUMN_VOXELS,
                       (gint64)row->voxels, COLUMN_ML, row->ml, COLUMN_MEAN, row->mean, COLUMN_SD,
                       row->sd, COLUMN_MIN, row->min, COLUMN_MAX, row->max, -1);
  }
}

static void
rename_rows(Table *self)
{
  GHashTableIter iter;
  gpointer id, place;

  g_hash_table_iter_init(&iter, self->places);
  while (g_hash_table_iter_next(&iter, &id, &place)) {
    g_autofree char *name = viewer_name_label(self->names, *(gint64 *)id), *old = NULL;
    gtk_tree_model_get(GTK_TREE_MODEL(self->store), place, COLUMN_NAME, &old, -1);
    if (!g_str_equal(old, name))
      gtk_list_store_set(self->store, place, COLUMN_NAME, name, -1);
  }
}

static void
format_cell(GtkTreeViewColumn *column, GtkCellRenderer *cell, GtkTreeModel *model,
            GtkTreeIter *place, gpointer unused)
{
  double value;

  gtk_tree_model_get(model, place, gtk_tree_view_column_get_sort_column_id(column), &value, -1);

  g_autofree char *text = isnan(value) ? NULL : viewer_figures_short(value);
  g_object_set(cell, "text", text, NULL);
}

static void
add_columns(GtkTreeView *view)
{
  const char *titles[N_COLUMNS] = {_("Label"), _("Name"), _("Voxels"), _("ml"),
                                   _("Mean"),  _("SD"),   _("Min"),    _("Max")};

  for (int i = 0; i < N_COLUMNS; i++) {
    float align = i == COLUMN_NAME ? 0 : 1;
    GtkCellRenderer *cell =
        g_object_new(GTK_TYPE_CELL_RENDERER_TEXT, "xalign", align, "xpad", 8, NULL);
    GtkTreeViewColumn *column =
        g_object_new(GTK_TYPE_TREE_VIEW_COLUMN, "title", titles[i], "alignment", align, "expand",
                     i == COLUMN_NAME, "sort-column-id", i, NULL);
    gtk_tree_view_column_pack_start(column, cell, TRUE);
    g_object_set(column, "sizing", GTK_TREE_VIEW_COLUMN_FIXED, "resizable", TRUE, "fixed-width",
                 i == COLUMN_NAME ? NAME_WIDTH : NUMBER_WIDTH, NULL);
    if (i == COLUMN_NAME)
      g_object_set(cell, "ellipsize", PANGO_ELLIPSIZE_MIDDLE, NULL);
    if (i < COLUMN_ML)
      gtk_tree_view_column_add_attribute(column, cell, "text", i);
    else
      gtk_tree_view_column_set_cell_data_func(column, cell, format_cell, NULL, NULL);
    gtk_tree_view_append_column(view, column);
  }
  gtk_tree_view_set_fixed_height_mode(view, TRUE);
}

static void
on_row_activated(Table *self, GtkTreePath *path)
{
  GtkTreeIter place;
  gint64 id;

  gtk_tree_model_get_iter(GTK_TREE_MODEL(self->store), &place, path);
  gtk_tree_model_get(GTK_TREE_MODEL(self->store), &place, COLUMN_ID, &id, -1);
  self->chosen(self->data, id);
}

static gboolean
close_on_escape(GtkWindow *dialog, GdkEventKey *event)
{
  if (event->keyval != GDK_KEY_Escape)
    return GDK_EVENT_PROPAGATE;
  gtk_window_close(dialog);
  return GDK_EVENT_STOP;
}

static void
table_free(Table *self)
{
  g_signal_handlers_disconnect_by_data(self->dialog, self);
  g_signal_handlers_disconnect_by_data(self->survey, self);
  g_signal_handlers_disconnect_by_data(self->names, self);
  g_object_unref(self->survey);
  g_object_unref(self->names);
  g_hash_table_unref(self->places);
  g_free(self->name);
  g_free(self);
}

GtkWidget *
viewer_label_table_new(GtkWindow *parent, VlxVolume *volume, ViewerSurvey *survey,
                       ViewerLabelFunc chosen, gpointer data)
{
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(VIEWER_UI("label-table.ui"));
  g_autoptr(GtkListStore) store =
      gtk_list_store_new(N_COLUMNS, G_TYPE_INT64, G_TYPE_STRING, G_TYPE_INT64, G_TYPE_DOUBLE,
                         G_TYPE_DOUBLE, G_TYPE_DOUBLE, G_TYPE_DOUBLE, G_TYPE_DOUBLE);
  GtkTreeView *view = GTK_TREE_VIEW(gtk_builder_get_object(builder, "table"));
  Table *self = g_new(Table, 1);

  *self = (Table){GTK_WINDOW(gtk_builder_get_object(builder, "dialog")),
                  GTK_HEADER_BAR(gtk_builder_get_object(builder, "header")),
                  g_strdup(vlx_volume_get_name(volume)),
                  store,
                  g_object_ref(vlx_volume_get_transfer_function(volume)),
                  g_object_ref(survey),
                  chosen,
                  data,
                  g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, g_free)};
  fill(self);
  add_columns(view);
  gtk_tree_view_set_model(view, GTK_TREE_MODEL(store));
  gtk_tree_view_set_search_column(view, COLUMN_NAME);
  gtk_widget_set_visible(GTK_WIDGET(gtk_builder_get_object(builder, "save_over_time")),
                         vlx_volume_get_sequence(volume) != NULL);
  gtk_window_set_transient_for(self->dialog, parent);
  gtk_widget_insert_action_group(GTK_WIDGET(self->dialog), "win", G_ACTION_GROUP(parent));
  g_signal_connect_swapped(survey, "changed", G_CALLBACK(fill), self);
  g_signal_connect_swapped(self->names, "changed", G_CALLBACK(rename_rows), self);
  g_signal_connect_swapped(view, "row-activated", G_CALLBACK(on_row_activated), self);
  g_signal_connect(self->dialog, "key-press-event", G_CALLBACK(close_on_escape), NULL);
  g_signal_connect_swapped(self->dialog, "destroy", G_CALLBACK(table_free), self);
  return GTK_WIDGET(self->dialog);
}
