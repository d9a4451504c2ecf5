#include "pages/label-model.h"

struct _ViewerLabelModel {
  GObject parent_instance;
  GArray *ids;
};

static void viewer_label_model_iface_init(GtkTreeModelIface *iface);

G_DEFINE_FINAL_TYPE_WITH_CODE(ViewerLabelModel, viewer_label_model, G_TYPE_OBJECT,
                              G_IMPLEMENT_INTERFACE(GTK_TYPE_TREE_MODEL,
                                                    viewer_label_model_iface_init))

#define INDEX(iter) GPOINTER_TO_INT((iter)->user_data)

static GtkTreeModelFlags
get_flags(GtkTreeModel *model)
{
  return GTK_TREE_MODEL_LIST_ONLY | GTK_TREE_MODEL_ITERS_PERSIST;
}

static int
get_n_columns(GtkTreeModel *model)
{
  return 1;
}

static GType
get_column_type(GtkTreeModel *model, int column)
{
  return G_TYPE_INT64;
}

static int
count_children(GtkTreeModel *model, GtkTreeIter *parent)
{
  return parent == NULL ? (int)VIEWER_LABEL_MODEL(model)->ids->len : 0;
}

static gboolean
has_child(GtkTreeModel *model, GtkTreeIter *iter)
{
  return FALSE;
}

static gboolean
get_nth_child(GtkTreeModel *model, GtkTreeIter *iter, GtkTreeIter *parent, int index)
{
  gboolean exists = index >= 0 && index < count_children(model, parent);

  *iter = (GtkTreeIter){.stamp = exists, .user_data = GINT_TO_POINTER(index)};
  return exists;
}

static gboolean
get_first_child(GtkTreeModel *model, GtkTreeIter *iter, GtkTreeIter *parent)
{
  return get_nth_child(model, iter, parent, 0);
}

static gboolean
get_next(GtkTreeModel *model, GtkTreeIter *iter)
{
  return get_nth_child(model, iter, NULL, INDEX(iter) + 1);
}

static gboolean
get_parent(GtkTreeModel *model, GtkTreeIter *iter, GtkTreeIter *child)
{
  return FALSE;
}

static gboolean
get_iter(GtkTreeModel *model, GtkTreeIter *iter, GtkTreePath *path)
{
  return get_nth_child(model, iter, NULL, gtk_tree_path_get_indices(path)[0]);
}

static GtkTreePath *
get_path(GtkTreeModel *model, GtkTreeIter *iter)
{
  return gtk_tree_path_new_from_indices(INDEX(iter), -1);
}

static void
get_value(GtkTreeModel *model, GtkTreeIter *iter, int column, GValue *value)
{
  g_value_set_int64(g_value_init(value, G_TYPE_INT64),
                    g_array_index(VIEWER_LABEL_MODEL(model)->ids, gint64, INDEX(iter)));
}

static void
viewer_label_model_iface_init(GtkTreeModelIface *iface)
{
  iface->get_flags = get_flags;
  iface->get_n_columns = get_n_columns;
  iface->get_column_type = get_column_type;
  iface->get_iter = get_iter;
  iface->get_path = get_path;
  iface->get_value = get_value;
  iface->iter_next = get_next;
  iface->iter_children = get_first_child;
  iface->iter_has_child = has_child;
  iface->iter_n_children = count_children;
  iface->iter_nth_child = get_nth_child;
  iface->iter_parent = get_parent;
}

static void
viewer_label_model_finalize(GObject *object)
{
  g_array_unref(VIEWER_LABEL_MODEL(object)->ids);
  G_OBJECT_CLASS(viewer_label_model_parent_class)->finalize(object);
}

static void
viewer_label_model_class_init(ViewerLabelModelClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = viewer_label_model_finalize;
}

static void
viewer_label_model_init(ViewerLabelModel *self)
{
}

GtkTreeModel *
viewer_label_model_new(GArray *ids)
{
  ViewerLabelModel *self = g_object_new(VIEWER_TYPE_LABEL_MODEL, NULL);

  self->ids = g_array_ref(ids);
  return GTK_TREE_MODEL(self);
}
