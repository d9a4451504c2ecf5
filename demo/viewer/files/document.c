#include "files/document.h"

#include "controls/choosers.h"
#include "files/scene-memo.h"
#include "pages/shape-list.h"
#include "parts/views.h"

struct ViewerDocument {
  ViewerParts *parts;
  VlxSceneFile *file;
  char *path;
  gboolean differs;         /* from its file, in a way that the history does not know of */
  gboolean is_relocated;    /* likewise, but only in the places of files that the user has found */
  gboolean was_navigated;   /* the user has dragged something since it was opened or saved */
  guint savings;            /* under way */
  GPtrArray *filed_markups; /* those that were loaded from or saved to a file of markups */
  guint filing;             /* changes whenever a saving or another scan has replaced those */
  GPtrArray *unsaved;       /* while files are taken over: the items that had edits before */
};

/* What the document's filed markups were on the other side of a step that loaded some. */
typedef struct {
  ViewerDocument *document;
  guint filing;
  GPtrArray *filed_markups;
} MarkupLoad;

static void
forget_filed_markups(ViewerDocument *self)
{
  g_ptr_array_set_size(self->filed_markups, 0);
  self->filing++;
}

static void
forget_edits(ViewerDocument *self)
{
  self->differs = self->is_relocated = self->was_navigated = FALSE;
  forget_filed_markups(self);
}

VlxSceneFile *
viewer_document_get_file(ViewerDocument *self)
{
  return self->file;
}

const char *
viewer_document_get_path(ViewerDocument *self)
{
  return self->path;
}

void
viewer_document_set_path(ViewerDocument *self, const char *path)
{
  char *absolute = path != NULL ? g_canonicalize_filename(path, NULL) : NULL;
  g_autofree char *folder = absolute != NULL ? g_path_get_dirname(absolute) : NULL;

  g_free(self->path);
  self->path = absolute;
  if (folder != NULL)
    viewer_choosers_set_folder(self->parts->window, folder);
}

void
viewer_document_forget(ViewerDocument *self)
{
  if (vlx_reader_get_path(VLX_READER(self->file)) != NULL)
    viewer_views_clear_figures(self->parts->views);
  g_object_unref(self->file);
  self->file = vlx_scene_file_new(self->parts->scene);
  g_clear_pointer(&self->path, g_free);
  forget_edits(self);
  gtk_widget_hide(viewer_parts_find(self->parts, "trouble_bar"));
}

void
viewer_document_adopt(ViewerDocument *self, VlxSceneFile *file, gboolean differs,
                      gboolean is_relocated)
{
  vlx_history_clear(self->parts->history);
  vlx_history_mark_saved(self->parts->history, NULL);
  g_set_object(&self->file, file);
  forget_edits(self);
  self->differs = differs;
  self->is_relocated = is_relocated;
}

gboolean
viewer_document_take_relocated(ViewerDocument *self)
{
  gboolean was_relocated = self->is_relocated;

  self->is_relocated = FALSE;
  return was_relocated;
}

static ViewerMemo *
make_memo(ViewerParts *parts)
{
  g_autoptr(GList) shapes = viewer_list_shapes(parts->scene);
  g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(1, NULL, TRUE);

  /* Markers come last, and are called by their texts. */
  for (GList *link = shapes; link != NULL && !VLX_IS_MARKER(link->data); link = link->next)
    g_ptr_array_add(names, (char *)viewer_shape_get_name(link->data));

  ViewerMemo *memo = g_object_new(
      VIEWER_TYPE_MEMO, "page", gtk_stack_get_visible_child_name(parts->pages), "selected-volume",
      viewer_parts_get_chosen(parts), "shape-names", names->pdata, NULL);
  viewer_views_remember(parts->views, G_OBJECT(memo));
  return memo;
}

void
viewer_document_write(ViewerDocument *self, const char *path, GCancellable *cancellable,
                      GAsyncReadyCallback callback, gpointer user_data)
{
  ViewerViews *views = self->parts->views;
  ViewerView current = viewer_views_get_current(views);
  g_autoptr(ViewerMemo) memo = make_memo(self->parts);

  viewer_views_attach(views, self->file);
  vlx_scene_file_attach(self->file, "viewer", G_OBJECT(memo));
  /* This is the one that `volumex slice` draws when it is given no plane. */
  vlx_scene_file_attach(
      self->file, "slice",
      G_OBJECT(viewer_views_get(views, current != VIEWER_VIEW_3D ? current : VIEWER_VIEW_AXIAL)));
  vlx_scene_file_save_async(self->file, path, cancellable, callback, user_data);
  vlx_scene_file_attach(self->file, "slice", NULL);
}

/* It is this moment that gets saved, so what is edited meanwhile is unsaved again. */
void
viewer_document_begin_saving(ViewerDocument *self, gboolean is_copy)
{
  self->savings++;
  if (!is_copy) {
    vlx_history_mark_saved(self->parts->history, NULL);
    forget_edits(self);
  }
}

void
viewer_document_end_saving(ViewerDocument *self, gboolean is_lost)
{
  self->savings--;
  self->differs |= is_lost;
}

gboolean
viewer_document_is_saving(ViewerDocument *self)
{
  return self->savings > 0;
}

static GList *
list_markups(VlxScene *scene)
{
  return g_list_concat(vlx_scene_list_measurements(scene), vlx_scene_list_markers(scene));
}

static GList *
list_saved_views(VlxScene *scene)
{
  g_auto(GStrv) names = vlx_scene_list_views(scene);
  GList *cameras = NULL;

  for (char **name = names; *name != NULL; name++)
    cameras = g_list_prepend(cameras, vlx_scene_get_view(scene, *name));
  return cameras;
}

/* All that the history tells the edits of. With @replaced, only its volumes and their looks. */
static GList *
list_items(ViewerDocument *self, const ViewerSource *replaced)
{
  GList *(*const lists[])(VlxScene *) = {vlx_scene_list_measurements, vlx_scene_list_markers,
                                         vlx_scene_list_clips, vlx_scene_list_surfaces,
                                         list_saved_views};
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->parts->scene);
  GList *items = NULL;

  for (GList *link = volumes; link != NULL; link = link->next)
    if (replaced == NULL || viewer_source_of(link->data) == replaced)
      items = g_list_append(g_list_append(items, link->data),
                            vlx_volume_get_transfer_function(link->data));
  for (gsize i = 0; i < G_N_ELEMENTS(lists) && replaced == NULL; i++)
    items = g_list_concat(items, lists[i](self->parts->scene));
  return replaced == NULL ? g_list_prepend(items, self->parts->scene) : items;
}

void
viewer_document_begin_opening(ViewerDocument *self)
{
  /* A half-made measurement has an action open, which must end before this one begins. */
  g_object_set(self->parts->view, "tool", VLX_TOOL_NONE, NULL);

  g_autoptr(GList) items = list_items(self, NULL);
  vlx_history_begin_action(self->parts->history);
  self->unsaved = g_ptr_array_new_with_free_func(g_object_unref);
  for (GList *link = items; link != NULL; link = link->next)
    if (vlx_history_is_modified(self->parts->history, link->data))
      g_ptr_array_add(self->unsaved, g_object_ref(link->data));
}

/* The settings outlast a scan. */
void
viewer_document_end_opening(ViewerDocument *self, gboolean afresh)
{
  g_autoptr(GPtrArray) unsaved = g_steal_pointer(&self->unsaved);
  g_autoptr(GList) items = list_items(self, NULL);

  self->differs |= self->path != NULL && vlx_history_is_modified(self->parts->history, NULL);
  for (GList *link = items; link != NULL; link = link->next)
    if ((afresh && link->data != self->parts->scene) ||
        !g_ptr_array_find(unsaved, link->data, NULL))
      vlx_history_mark_saved(self->parts->history, link->data);
  vlx_history_end_action(self->parts->history);
  if (afresh)
    vlx_history_clear(self->parts->history);
}

static ViewerEdits
kind_of(gpointer item)
{
  if (VLX_IS_TRANSFER_FUNCTION(item))
    return VIEWER_EDITS_LOOK;
  if (VLX_IS_MEASUREMENT(item) || VLX_IS_MARKER(item))
    return VIEWER_EDITS_MARKUPS;
  if (VLX_IS_CAMERA(item))
    return VIEWER_EDITS_VIEWS;
  if (VLX_IS_VOLUME(item))
    return VIEWER_EDITS_VOLUME;
  return VLX_IS_SCENE(item) ? VIEWER_EDITS_SETTINGS : VIEWER_EDITS_SHAPES;
}

static gboolean
has_lost_markups(ViewerDocument *self)
{
  g_autoptr(GList) markups = list_markups(self->parts->scene);

  for (guint i = 0; i < self->filed_markups->len; i++)
    if (g_list_find(markups, self->filed_markups->pdata[i]) == NULL)
      return TRUE;
  return FALSE;
}

ViewerEdits
viewer_document_find_edits(ViewerDocument *self, const ViewerSource *replaced)
{
  g_autoptr(GList) items = list_items(self, replaced);
  ViewerEdits edits = 0;

  for (GList *link = items; link != NULL; link = link->next)
    if (!(edits & kind_of(link->data)) && vlx_history_is_modified(self->parts->history, link->data))
      edits |= kind_of(link->data);
  if (replaced == NULL && has_lost_markups(self))
    edits |= VIEWER_EDITS_MARKUPS;
  if (edits == 0 && replaced == NULL &&
      (self->differs || self->is_relocated ||
       (self->path != NULL && vlx_history_is_modified(self->parts->history, NULL))))
    return VIEWER_EDITS_SCENE;
  return edits;
}

void
viewer_document_mark_saved(ViewerDocument *self, gpointer item)
{
  self->differs |= self->path != NULL && vlx_history_is_modified(self->parts->history, item);
  vlx_history_mark_saved(self->parts->history, item);
}

void
viewer_document_mark_markups_saved(ViewerDocument *self)
{
  g_autoptr(GList) markups = list_markups(self->parts->scene);

  forget_filed_markups(self);
  for (GList *link = markups; link != NULL; link = link->next) {
    viewer_document_mark_saved(self, link->data);
    g_ptr_array_add(self->filed_markups, g_object_ref(link->data));
  }
}

/* Once the markups have been saved, undoing their load deletes what is in that file. */
static void
markup_load_replay(gboolean redo, gpointer data)
{
  MarkupLoad *self = data;

  if (self->filing != self->document->filing)
    return;

  GPtrArray *present = self->document->filed_markups;
  self->document->filed_markups = self->filed_markups;
  self->filed_markups = present;
}

static void
markup_load_free(gpointer self)
{
  g_ptr_array_unref(((MarkupLoad *)self)->filed_markups);
  g_free(self);
}

void
viewer_document_take_markups(ViewerDocument *self, VlxScene *loaded)
{
  VlxScene *scene = self->parts->scene;
  VlxHistory *history = self->parts->history;
  g_autoptr(GList) arrivals = list_markups(loaded);
  g_autoptr(GList) present = list_markups(scene);

  if (arrivals == NULL)
    return;

  /* The file may bring back what was deleted, so earlier deletions stop counting. */
  MarkupLoad load = {self, self->filing, self->filed_markups};
  self->filed_markups = g_ptr_array_new_with_free_func(g_object_unref);
  for (GList *link = present; link != NULL; link = link->next)
    if (g_ptr_array_find(load.filed_markups, link->data, NULL))
      g_ptr_array_add(self->filed_markups, g_object_ref(link->data));

  vlx_history_begin_action(history);
  for (GList *link = arrivals; link != NULL; link = link->next) {
    g_ptr_array_add(self->filed_markups, g_object_ref(link->data));
    if (VLX_IS_MARKER(link->data))
      vlx_scene_add_marker(scene, link->data);
    else
      vlx_scene_add_measurement(scene, link->data);
  }
  for (GList *link = arrivals; link != NULL; link = link->next)
    vlx_history_mark_saved(history, link->data);
  vlx_history_record(history, markup_load_replay, g_memdup2(&load, sizeof load), markup_load_free);
  vlx_history_end_action(history);
}

gboolean
viewer_document_owns_settings(ViewerDocument *self)
{
  return self->path != NULL || self->differs;
}

void
viewer_document_note_navigation(ViewerDocument *self)
{
  self->was_navigated = TRUE;
}

gboolean
viewer_document_has_work(ViewerDocument *self)
{
  return self->was_navigated || viewer_document_find_edits(self, NULL) != 0;
}

static void
close_document(ViewerDocument *self)
{
  g_clear_object(&self->file);
  g_clear_pointer(&self->path, g_free);
  g_clear_pointer(&self->filed_markups, g_ptr_array_unref);
}

ViewerDocument *
viewer_document_new(ViewerParts *parts)
{
  ViewerDocument *self = viewer_parts_add(parts, sizeof *self, (GDestroyNotify)close_document);

  self->parts = parts;
  self->file = vlx_scene_file_new(parts->scene);
  self->filed_markups = g_ptr_array_new_with_free_func(g_object_unref);
  return self;
}
