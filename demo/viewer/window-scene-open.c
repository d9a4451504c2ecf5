/* The main window: opening a scene, and the bar that tells of its missing files. */
#include "window-private.h"

#include "choosers.h"
#include "scene-memo.h"
#include "shape-list.h"

#include <glib/gi18n-lib.h>

#define MOST_NAMED_FILES 4

typedef struct {
  ViewerWindow *window; /* held, and so perhaps destroyed */
  ViewerLoad *load;     /* has the path, and what is to be added afterwards */
  VlxSceneFile *file;
  ViewerMemo *memo;
  GCancellable *work;
  gboolean is_again; /* the window's own scene, now that a file of it has been found or allowed */
  gboolean is_relocated;
} Opening;

static void
opening_free(Opening *self)
{
  g_signal_handlers_disconnect_by_data(self->window->scene, self);
  g_signal_handlers_disconnect_by_data(self->file, self);
  g_object_unref(self->window);
  viewer_load_unref(self->load);
  g_object_unref(self->file);
  g_object_unref(self->memo);
  g_clear_object(&self->work);
  g_free(self);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Opening, opening_free)

static GStrv
list_files(ViewerWindow *self, const char *property)
{
  GStrv names;

  g_object_get(self->document.file, property, &names, NULL);
  return names;
}

static void
append_files(GString *text, const char *heading, char **names)
{
  guint count = g_strv_length(names);

  for (guint i = 0; i < MIN(count, MOST_NAMED_FILES); i++)
    g_string_append_printf(text, "%s%s %s", i == 0 && text->len > 0 ? "\n" : "",
                           i == 0 ? heading : ",", names[i]);
  if (count > MOST_NAMED_FILES)
    g_string_append_printf(text, _(" and %u more"), count - MOST_NAMED_FILES);
}

static void
show_troubles(ViewerWindow *self)
{
  g_auto(GStrv) missing = list_files(self, "missing-files");
  g_auto(GStrv) changed = list_files(self, "changed-files");
  g_auto(GStrv) remote = list_files(self, "remote-files");
  g_autoptr(GString) text = g_string_new(NULL);

  append_files(text, _("Missing or unreadable:"), missing);
  append_files(text, _("Changed since the scene was saved:"), changed);
  append_files(text, _("On the network, and not opened yet:"), remote);
  gtk_label_set_text(GTK_LABEL(self->trouble_label), text->str);
  gtk_widget_set_visible(self->locate_buttons, missing[0] != NULL || changed[0] != NULL);
  gtk_widget_set_visible(self->connect_button, remote[0] != NULL);
  gtk_widget_set_visible(self->trouble_bar, text->len > 0);
}

static gboolean
is_told_by_bar(ViewerWindow *self, const char *warning)
{
  static const char *const lists[] = {"missing-files", "changed-files", "remote-files"};

  for (gsize i = 0; i < G_N_ELEMENTS(lists); i++) {
    g_auto(GStrv) names = list_files(self, lists[i]);
    /* The bar does not say why a file that is there cannot be read, which follows a colon. */
    for (char **name = names; *name != NULL; name++)
      if (strstr(warning, *name) != NULL && strstr(strstr(warning, *name), ": ") == NULL)
        return TRUE;
  }
  return FALSE;
}

static void
show_warnings(ViewerWindow *self)
{
  g_autoptr(GString) text = g_string_new(NULL);

  for (const char *const *line = vlx_producer_get_warnings(VLX_PRODUCER(self->document.file));
       *line != NULL; line++)
    if (!is_told_by_bar(self, *line))
      g_string_append_printf(text, "%s%s", text->len > 0 ? "\n" : "", *line);
  if (text->len > 0)
    viewer_window_tell(self, text->str, TRUE);
}

/* A scene from another program may have views with other planes, or a camera and cursors of their
 * own. The window's views keep their planes, and share the scene's. */
static void
tame_views(ViewerWindow *self)
{
  static const VlxSlicePlane planes[] = {
      [VIEWER_VIEW_AXIAL] = VLX_SLICE_PLANE_AXIAL,
      [VIEWER_VIEW_CORONAL] = VLX_SLICE_PLANE_CORONAL,
      [VIEWER_VIEW_SAGITTAL] = VLX_SLICE_PLANE_SAGITTAL,
      [VIEWER_VIEW_STRAIGHTENED] = VLX_SLICE_PLANE_STRAIGHTENED,
  };
  g_autoptr(VlxCamera) own = NULL;

  g_object_get(self->view, "own-camera", &own, NULL);
  if (own != NULL)
    vlx_camera_copy_from(vlx_scene_get_camera(self->scene), own);
  g_object_set(self->view, "own-camera", NULL, NULL);
  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++)
    if (i != VIEWER_VIEW_3D)
      g_object_set(self->views[i], "plane", planes[i], "cursor", NULL, "follow-cursor", FALSE,
                   NULL);
}

static void
adopt_volumes(ViewerWindow *self, const char *path)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->scene);
  g_autoptr(GPtrArray) no_series = g_ptr_array_new();
  g_autoptr(VlxVolume) empty = vlx_volume_new(NULL);

  /* The pages always have a volume to act on. */
  if (volumes == NULL) {
    vlx_volume_set_transfer_function(empty, vlx_scene_get_transfer_function(self->scene));
    vlx_scene_add_volume(self->scene, empty);
  }
  for (GList *link = volumes; link != NULL; link = link->next) {
    g_autoptr(ViewerSource) source = viewer_source_new(path, no_series, NULL);
    viewer_source_attach(source, link->data);
    viewer_note_saved_labels(link->data);
  }
  self->shows_channels = volumes != NULL && viewer_is_channel(volumes->data);
}

static void
restore_window(ViewerWindow *self, const ViewerMemo *memo)
{
  g_autoptr(GList) shapes = viewer_list_shapes(self->scene);
  char **name = memo->shape_names;
  const char *layout = NULL;

  for (GList *link = shapes; link != NULL && name != NULL && *name != NULL;
       link = link->next, name++)
    if (**name != '\0')
      viewer_shape_set_name(link->data, *name);
  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++)
    if (g_strcmp0(memo->layout, viewer_view_names[i].id) == 0)
      layout = viewer_view_names[i].id;
  self->cursor_was_moved = memo->cursor_was_moved;
  viewer_window_set_layout(self, layout);
  if (memo->chosen != NULL)
    viewer_volume_list_choose(self->volume_list, memo->chosen);
  if (memo->page != NULL && gtk_stack_get_child_by_name(self->pages, memo->page) != NULL)
    gtk_stack_set_visible_child_name(self->pages, memo->page);
  if (viewer_grid_of(viewer_window_get_chosen(self)) == NULL)
    gtk_header_bar_set_subtitle(self->header, NULL);
}

static void
take_scene(ViewerWindow *self, const Opening *opening)
{
  const ViewerLoad *load = opening->load;
  g_autofree char *path = g_strdup(opening->is_again   ? self->document.path
                                   : load->is_recovery ? viewer_window_take_recovery(self)
                                                       : load->scene_path);

  g_object_set(self->view, "tool", VLX_TOOL_NONE, NULL);
  tame_views(self);
  adopt_volumes(self, load->scene_path);
  restore_window(self, opening->memo);
  if (load->frame >= 0)
    g_object_set(self->scene, "frame", (guint)load->frame, NULL);
  vlx_history_clear(self->history);
  vlx_history_mark_saved(self->history, NULL);

  g_set_object(&self->document.file, opening->file);
  viewer_window_name_scene(self, path);
  self->document.differs =
      self->recovery.own != NULL && g_str_equal(load->scene_path, self->recovery.own->scene);
  self->document.is_relocated = opening->is_relocated;
  self->document.was_navigated = FALSE;
  if (!load->is_recovery && path != NULL)
    viewer_window_add_recent(self, path);
  show_troubles(self);
  show_warnings(self);
}

static void
on_read(GObject *file, GAsyncResult *result, gpointer data)
{
  g_autoptr(Opening) opening = data;
  g_autoptr(GError) error = NULL;
  ViewerWindow *self = opening->window;
  ViewerLoad *rest = opening->load;
  gboolean is_read = vlx_reader_load_finish(VLX_READER(file), result, &error);

  if (!viewer_window_finish_work(self, opening->work) && (!is_read || self->view == NULL))
    return;
  if (!is_read) {
    if (!g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
      vlx_volume_view_report_error(self->view, error);
    return;
  }
  take_scene(self, opening);
  if (rest->volume_path == NULL && rest->labels_path == NULL && rest->files->len == 0)
    return;
  g_clear_pointer(&rest->scene_path, g_free);
  rest->is_added = TRUE;
  viewer_window_load(self, viewer_load_ref(rest));
}

/* The file has been read, and is about to fill the views. What it lacks must not stay from before.
 */
static void
on_first_change(Opening *opening, VlxScene *scene)
{
  g_signal_handlers_disconnect_by_func(scene, on_first_change, opening);
  viewer_window_clear_figures(opening->window);
  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++)
    if (i != VIEWER_VIEW_3D)
      vlx_slice_view_reset_view(VLX_SLICE_VIEW(opening->window->views[i]));
}

static void
on_progress(Opening *opening, double fraction)
{
  g_atomic_int_set(&opening->load->percent, (int)(100 * fraction));
}

static void
read_if_agreed(ViewerWindow *self, gboolean go_on, gpointer data)
{
  g_autoptr(Opening) opening = data;

  if (!go_on)
    return;

  g_autofree char *name = g_filename_display_basename(opening->load->scene_path);
  g_autofree char *what = g_strdup_printf(_("Reading %s…"), name);
  g_object_set(self->view, "tool", VLX_TOOL_NONE, NULL);
  viewer_window_begin_work(self, what);
  self->load = opening->load;
  opening->work = g_object_ref(self->work);

  viewer_window_attach_views(self, opening->file);
  vlx_scene_file_attach(opening->file, "viewer", G_OBJECT(opening->memo));
  vlx_reader_set_path(VLX_READER(opening->file), opening->load->scene_path);
  g_signal_connect_swapped(self->scene, "volumes-changed", G_CALLBACK(on_first_change), opening);
  g_signal_connect_swapped(opening->file, "progress", G_CALLBACK(on_progress), opening);
  vlx_reader_load_async(VLX_READER(opening->file), opening->work, on_read, opening);
  opening = NULL;
}

static void
open_with(ViewerWindow *self, ViewerLoad *load, VlxSceneFile *file, gboolean is_relocated)
{
  Opening opening = {g_object_ref(self),
                     load,
                     g_object_ref(file),
                     g_object_new(VIEWER_TYPE_MEMO, NULL),
                     .is_again = file == self->document.file,
                     .is_relocated = is_relocated};

  viewer_window_ask_to_replace_all(self, read_if_agreed, g_memdup2(&opening, sizeof opening));
}

void
viewer_window_open_scene(ViewerWindow *self, ViewerLoad *load)
{
  g_autoptr(VlxSceneFile) file =
      g_object_new(VLX_TYPE_SCENE_FILE, "scene", self->scene, "allow-missing", TRUE,
                   "allow-network", load->allows_network, NULL);

  open_with(self, load, file, FALSE);
}

/* The places that were found before are kept, and so are nothing to ask about. */
static void
open_again(ViewerWindow *self, gboolean is_relocated)
{
  ViewerLoad *load = viewer_load_new();

  is_relocated |= self->document.is_relocated;
  self->document.is_relocated = FALSE;
  load->scene_path = g_strdup(vlx_reader_get_path(VLX_READER(self->document.file)));
  open_with(self, load, self->document.file, is_relocated);
}

/* NULL if nothing is missing or has changed. */
static char *
name_first_trouble(ViewerWindow *self)
{
  g_auto(GStrv) missing = list_files(self, "missing-files");
  g_auto(GStrv) changed = list_files(self, "changed-files");

  return g_strdup(missing[0] != NULL ? missing[0] : changed[0]);
}

/* A folder stands for the file in it, if it has one of that name. */
static void
take_place(gpointer data, int tag, const char *path)
{
  ViewerWindow *self = data;
  g_autofree char *name = name_first_trouble(self);

  if (name == NULL)
    return;

  g_autofree char *last = g_path_get_basename(name);
  g_autofree char *within = g_build_filename(path, last, NULL);
  vlx_scene_file_locate(self->document.file, name,
                        g_file_test(within, G_FILE_TEST_EXISTS) ? within : path);
  open_again(self, TRUE);
}

static void
locate(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  gboolean is_folder = g_str_has_suffix(g_action_get_name(G_ACTION(action)), "folder");
  g_autofree char *name = name_first_trouble(self);
  g_autofree char *title = name != NULL ? g_strdup_printf(_("Where Is %s?"), name) : NULL;
  const ViewerChoice choice = {title, is_folder ? GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER
                                                : GTK_FILE_CHOOSER_ACTION_OPEN};

  if (name != NULL)
    viewer_choose_file(self, &choice, take_place);
}

static void
allow_network(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerWindow *self = data;

  if (!gtk_widget_get_visible(self->trouble_bar))
    return;
  g_object_set(self->document.file, "allow-network", TRUE, NULL);
  open_again(self, FALSE);
}

void
viewer_window_scene_open_init(ViewerWindow *self)
{
  static const GActionEntry actions[] = {
      {"locate-file", locate},
      {"locate-folder", locate},
      {"allow-network", allow_network},
  };

  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
  g_signal_connect(self->trouble_bar, "response", G_CALLBACK(gtk_widget_hide), NULL);
}
