#include "pages/shape-list.h"

#include <glib/gi18n-lib.h>

#define FOLLOWER_KEY "viewer-follower"
#define NAME_KEY "viewer-name"
#define NUMBER_KEY "viewer-number"

typedef struct {
  GtkListBox *list;
  VlxScene *scene;
  GHashTable *rows; /* by their shapes, which they hold */
  guint64 revision;
  guint count, idle;
} Follower;

GList *
viewer_list_shapes(VlxScene *scene)
{
  return g_list_concat(vlx_scene_list_clips(scene), g_list_concat(vlx_scene_list_surfaces(scene),
                                                                  vlx_scene_list_markers(scene)));
}

GObject *
viewer_shape_of_row(GtkListBoxRow *row)
{
  return g_object_get_data(G_OBJECT(row), "shape");
}

void
viewer_shape_set_name(GObject *shape, const char *name)
{
  g_object_set_data_full(shape, NAME_KEY, g_strdup(name), g_free);
}

const char *
viewer_shape_get_name(GObject *shape)
{
  if (VLX_IS_MARKER(shape)) {
    g_autofree char *text = NULL;
    g_object_get(shape, "text", &text, NULL);
    viewer_shape_set_name(shape, text != NULL && *text != '\0' ? text : _("Marker"));
  } else if (g_object_get_data(shape, NAME_KEY) == NULL) {
    /* It came with a scene that another program saved. */
    viewer_shape_set_name(shape, VLX_IS_CLIP(shape) ? _("Clip") : _("Surface"));
  }
  return g_object_get_data(shape, NAME_KEY);
}

static void
show_name(GObject *shape, GParamSpec *pspec, GtkLabel *label)
{
  gtk_label_set_text(label, viewer_shape_get_name(shape));
}

static GtkWidget *
make_row(GObject *shape)
{
  GtkWidget *row = gtk_list_box_row_new(), *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8);
  GtkWidget *check = gtk_check_button_new();
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", viewer_shape_get_name(shape),
                                  "ellipsize", PANGO_ELLIPSIZE_MIDDLE, "mnemonic-widget", check,
                                  "margin-top", 6, "margin-bottom", 6, NULL);

  g_object_set_data_full(G_OBJECT(row), "shape", g_object_ref(shape), g_object_unref);
  g_object_bind_property(shape, VLX_IS_CLIP(shape) ? "enabled" : "visible", check, "active",
                         G_BINDING_SYNC_CREATE | G_BINDING_BIDIRECTIONAL);
  g_signal_connect_object(shape, "notify::text", G_CALLBACK(show_name), label, 0);
  gtk_container_add(GTK_CONTAINER(box), check);
  gtk_container_add(GTK_CONTAINER(box), label);
  gtk_container_add(GTK_CONTAINER(row), box);
  gtk_widget_show_all(row);
  return row;
}

static int
number_of(GObject *shape)
{
  return GPOINTER_TO_INT(g_object_get_data(shape, NUMBER_KEY));
}

static int
compare_rows(GtkListBoxRow *a, GtkListBoxRow *b, gpointer unused)
{
  return number_of(viewer_shape_of_row(a)) - number_of(viewer_shape_of_row(b));
}

void
viewer_shape_list_refill(GtkListBox *list)
{
  Follower *self = g_object_get_data(G_OBJECT(list), FOLLOWER_KEY);
  g_autoptr(GList) shapes = viewer_list_shapes(self->scene);
  g_autoptr(GHashTable) old = g_steal_pointer(&self->rows);

  g_clear_handle_id(&self->idle, g_source_remove);
  self->rows = g_hash_table_new(NULL, NULL);
  for (GList *link = shapes; link != NULL; link = link->next) {
    GtkWidget *row = g_hash_table_lookup(old, link->data);
    if (number_of(link->data) == 0)
      g_object_set_data(link->data, NUMBER_KEY, GUINT_TO_POINTER(++self->count));
    if (!g_hash_table_remove(old, link->data))
      gtk_container_add(GTK_CONTAINER(self->list), row = make_row(link->data));
    g_hash_table_insert(self->rows, link->data, row);
  }
  g_list_free_full(g_hash_table_get_values(old), (GDestroyNotify)gtk_widget_destroy);
}

static gboolean
on_idle(gpointer list)
{
  viewer_shape_list_refill(list);
  return G_SOURCE_REMOVE;
}

/* A file may bring thousands of markers, one change each. */
static void
on_scene_changed(Follower *self)
{
  if (self->idle == 0 && vlx_scene_get_revision(self->scene) != self->revision)
    self->idle = g_idle_add_full(G_PRIORITY_HIGH, on_idle, self->list, NULL);
  self->revision = vlx_scene_get_revision(self->scene);
}

GtkListBoxRow *
viewer_shape_list_find_row(GtkListBox *list, GObject *shape)
{
  Follower *self = g_object_get_data(G_OBJECT(list), FOLLOWER_KEY);

  return g_hash_table_lookup(self->rows, shape);
}

static void
follower_free(Follower *self)
{
  g_signal_handlers_disconnect_by_data(self->scene, self);
  g_signal_handlers_disconnect_by_data(self->list, self);
  g_clear_handle_id(&self->idle, g_source_remove);
  g_hash_table_unref(self->rows);
  g_object_unref(self->scene);
  g_free(self);
}

void
viewer_shape_list_attach(GtkListBox *list, VlxScene *scene)
{
  Follower *self =
      g_memdup2(&(Follower){list, g_object_ref(scene), g_hash_table_new(NULL, NULL)}, sizeof *self);

  g_object_set_data(G_OBJECT(list), FOLLOWER_KEY, self);
  gtk_list_box_set_sort_func(list, compare_rows, NULL, NULL);
  g_signal_connect_swapped(scene, "changed", G_CALLBACK(on_scene_changed), self);
  g_signal_connect_swapped(list, "destroy", G_CALLBACK(follower_free), self);
}
