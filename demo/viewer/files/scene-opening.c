#include "files/scene-opening.h"

#include "controls/choosers.h"
#include "files/confirmation.h"
#include "files/document.h"
#include "files/recent.h"
#include "files/recovery.h"
#include "files/scene-memo.h"
#include "files/title.h"
#include "pages/shape-list.h"
#include "pages/volume-list.h"
#include "parts/defaults.h"
#include "parts/notice.h"
#include "parts/views.h"

#include <glib/gi18n-lib.h>

#define MOST_NAMED_FILES 4

typedef struct {
  ViewerParts *parts; /* their window is held */
  ViewerLoad *load;   /* has the path, and what is to be added afterwards */
  VlxSceneFile *file;
  ViewerMemo *memo;
  GCancellable *work;
  gboolean is_again; /* the window's own scene, now that a file of it has been found or allowed */
  gboolean is_relocated;
} Opening;

static void
opening_free(Opening *self)
{
  g_signal_handlers_disconnect_by_data(self->parts->scene, self);
  g_signal_handlers_disconnect_by_data(self->file, self);
  viewer_load_unref(self->load);
  g_object_unref(self->file);
  g_object_unref(self->memo);
  g_clear_object(&self->work);
  g_object_unref(self->parts->window);
  g_free(self);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Opening, opening_free)

static GStrv
list_files(ViewerParts *parts, const char *property)
{
  GStrv names;

  g_object_get(viewer_document_get_file(parts->document), property, &names, NULL);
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
show_troubles(ViewerParts *parts)
{
  g_auto(GStrv) missing = list_files(parts, "missing-files");
  g_auto(GStrv) changed = list_files(parts, "changed-files");
  g_auto(GStrv) remote = list_files(parts, "remote-files");
  g_autoptr(GString) text = g_string_new(NULL);

  append_files(text, _("Missing or unreadable:"), missing);
  append_files(text, _("Changed since the scene was saved:"), changed);
  append_files(text, _("On the network, and not opened yet:"), remote);
  gtk_label_set_text(viewer_parts_find(parts, "trouble_label"), text->str);
  gtk_widget_set_visible(viewer_parts_find(parts, "locate_buttons"),
                         missing[0] != NULL || changed[0] != NULL);
  gtk_widget_set_visible(viewer_parts_find(parts, "connect_button"), remote[0] != NULL);
  gtk_widget_set_visible(viewer_parts_find(parts, "trouble_bar"), text->len > 0);
}

static gboolean
is_told_by_bar(ViewerParts *parts, const char *warning)
{
  static const char *const lists[] = {"missing-files", "changed-files", "remote-files"};

  for (gsize i = 0; i < G_N_ELEMENTS(lists); i++) {
    g_auto(GStrv) names = list_files(parts, lists[i]);
    /* The bar does not say why a file that is there cannot be read, which follows a colon. */
    for (char **name = names; *name != NULL; name++)
      if (strstr(warning, *name) != NULL && strstr(strstr(warning, *name), ": ") == NULL)
        return TRUE;
  }
  return FALSE;
}

static void
show_warnings(ViewerParts *parts)
{
  g_autoptr(GString) text = g_string_new(NULL);

  for (const char *const *line =
           vlx_producer_get_warnings(VLX_PRODUCER(viewer_document_get_file(parts->document)));
       *line != NULL; line++)
    if (!is_told_by_bar(parts, *line))
      g_string_append_printf(text, "%s%s", text->len > 0 ? "\n" : "", *line);
  if (text->len > 0)
    viewer_notice_tell(parts->notice, text->str, TRUE);
}

static void
adopt_volumes(ViewerParts *parts, const char *path)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(parts->scene);
  g_autoptr(GPtrArray) no_series = g_ptr_array_new();
  g_autoptr(VlxVolume) empty = vlx_volume_new(NULL);

  /* The pages always have a volume to act on. */
  if (volumes == NULL) {
    vlx_volume_set_transfer_function(empty, vlx_scene_get_transfer_function(parts->scene));
    vlx_scene_add_volume(parts->scene, empty);
  }
  for (GList *link = volumes; link != NULL; link = link->next) {
    g_autoptr(ViewerSource) source = viewer_source_new(path, no_series, NULL);
    viewer_source_attach(source, link->data);
    viewer_note_saved_labels(link->data);
  }
  viewer_defaults_note_scene(parts->defaults, volumes != NULL ? volumes->data : empty);
}

static void
restore_window(ViewerParts *parts, ViewerMemo *memo)
{
  g_autoptr(GList) shapes = viewer_list_shapes(parts->scene);
  char **name = memo->shape_names;

  for (GList *link = shapes; link != NULL && name != NULL && *name != NULL;
       link = link->next, name++)
    if (**name != '\0')
      viewer_shape_set_name(link->data, *name);
  viewer_views_restore(parts->views, G_OBJECT(memo));
  if (memo->selected_volume != NULL)
    viewer_volume_list_choose(parts->volume_list, memo->selected_volume);
  if (memo->page != NULL && gtk_stack_get_child_by_name(parts->pages, memo->page) != NULL)
    gtk_stack_set_visible_child_name(parts->pages, memo->page);
}

static void
take_scene(ViewerParts *parts, const Opening *opening)
{
  const ViewerLoad *load = opening->load;
  g_autofree char *path =
      g_strdup(opening->is_again   ? viewer_document_get_path(parts->document)
               : load->is_recovery ? viewer_recovery_take_offered(parts->recovery)
                                   : load->scene_path);

  g_object_set(parts->view, "tool", VLX_TOOL_NONE, NULL);
  viewer_views_relink(parts->views);
  adopt_volumes(parts, load->scene_path);
  restore_window(parts, opening->memo);
  if (load->frame >= 0)
    g_object_set(parts->scene, "frame", (guint)load->frame, NULL);
  viewer_document_adopt(parts->document, opening->file,
                        viewer_recovery_is_copy(parts->recovery, load->scene_path),
                        opening->is_relocated);
  viewer_document_set_path(parts->document, path);
  viewer_title_follow_document(parts);
  if (!load->is_recovery && path != NULL)
    viewer_recent_add(path);
  show_troubles(parts);
  show_warnings(parts);
}

static void
on_read(GObject *file, GAsyncResult *result, gpointer data)
{
  g_autoptr(Opening) opening = data;
  g_autoptr(GError) error = NULL;
  ViewerParts *parts = opening->parts;
  ViewerLoad *rest = opening->load;
  gboolean is_read = vlx_reader_load_finish(VLX_READER(file), result, &error);

  if (!viewer_notice_finish_work(parts->notice, opening->work) && (!is_read || parts->is_closed))
    return;
  if (!is_read) {
    if (!g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
      vlx_volume_view_report_error(parts->view, error);
    return;
  }
  take_scene(parts, opening);
  if (rest->volume_path == NULL && rest->labels_path == NULL && rest->files->len == 0)
    return;
  g_clear_pointer(&rest->scene_path, g_free);
  rest->is_added = TRUE;
  viewer_parts_load(parts, viewer_load_ref(rest));
}

/* The file has been read, and is about to fill the views. What it lacks must not stay from before.
 */
static void
on_first_change(Opening *opening, VlxScene *scene)
{
  g_signal_handlers_disconnect_by_func(scene, on_first_change, opening);
  viewer_views_clear_figures(opening->parts->views);
  viewer_views_reset_slices(opening->parts->views);
}

static void
on_progress(Opening *opening, double fraction)
{
  g_atomic_int_set(&opening->load->percent, (int)(100 * fraction));
}

static void
read_if_agreed(gboolean go_on, gpointer data)
{
  g_autoptr(Opening) opening = data;
  ViewerParts *parts = opening->parts;

  if (!go_on)
    return;

  g_autofree char *name = g_filename_display_basename(opening->load->scene_path);
  g_autofree char *what = g_strdup_printf(_("Reading %s…"), name);
  g_object_set(parts->view, "tool", VLX_TOOL_NONE, NULL);
  opening->work = g_object_ref(viewer_notice_begin_work(parts->notice, what, opening->load));

  viewer_views_attach(parts->views, opening->file);
  vlx_scene_file_attach(opening->file, "viewer", G_OBJECT(opening->memo));
  vlx_reader_set_path(VLX_READER(opening->file), opening->load->scene_path);
  g_signal_connect_swapped(parts->scene, "volumes-changed", G_CALLBACK(on_first_change), opening);
  g_signal_connect_swapped(opening->file, "progress", G_CALLBACK(on_progress), opening);
  vlx_reader_load_async(VLX_READER(opening->file), opening->work, on_read, opening);
  opening = NULL;
}

static void
open_with(ViewerParts *parts, ViewerLoad *load, VlxSceneFile *file, gboolean is_relocated)
{
  Opening opening = {parts,
                     load,
                     g_object_ref(file),
                     g_object_new(VIEWER_TYPE_MEMO, NULL),
                     .is_again = file == viewer_document_get_file(parts->document),
                     .is_relocated = is_relocated};

  g_object_ref(parts->window);
  viewer_confirmation_ask_to_replace_all(parts->confirmation, read_if_agreed,
                                         g_memdup2(&opening, sizeof opening));
}

void
viewer_scene_opening_start(ViewerParts *parts, ViewerLoad *load)
{
  g_autoptr(VlxSceneFile) file =
      g_object_new(VLX_TYPE_SCENE_FILE, "scene", parts->scene, "allow-missing", TRUE,
                   "allow-network", load->allows_network, NULL);

  open_with(parts, load, file, FALSE);
}

/* The places that were found before are kept, and so are nothing to ask about. */
static void
open_again(ViewerParts *parts, gboolean is_relocated)
{
  ViewerLoad *load = viewer_load_new();

  is_relocated |= viewer_document_take_relocated(parts->document);
  load->scene_path =
      g_strdup(vlx_reader_get_path(VLX_READER(viewer_document_get_file(parts->document))));
  open_with(parts, load, viewer_document_get_file(parts->document), is_relocated);
}

/* NULL if nothing is missing or has changed. */
static char *
name_first_trouble(ViewerParts *parts)
{
  g_auto(GStrv) missing = list_files(parts, "missing-files");
  g_auto(GStrv) changed = list_files(parts, "changed-files");

  return g_strdup(missing[0] != NULL ? missing[0] : changed[0]);
}

/* A folder stands for the file in it, if it has one of that name. */
static void
take_place(gpointer data, int tag, const char *path)
{
  ViewerParts *parts = data;
  g_autofree char *name = name_first_trouble(parts);

  if (name == NULL)
    return;

  g_autofree char *last = g_path_get_basename(name);
  g_autofree char *within = g_build_filename(path, last, NULL);
  vlx_scene_file_locate(viewer_document_get_file(parts->document), name,
                        g_file_test(within, G_FILE_TEST_EXISTS) ? within : path);
  open_again(parts, TRUE);
}

static void
locate(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerParts *parts = data;
  gboolean is_folder = g_str_has_suffix(g_action_get_name(G_ACTION(action)), "folder");
  g_autofree char *name = name_first_trouble(parts);
  g_autofree char *title = name != NULL ? g_strdup_printf(_("Where Is %s?"), name) : NULL;
  const ViewerChoice choice = {title, is_folder ? GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER
                                                : GTK_FILE_CHOOSER_ACTION_OPEN};

  if (name != NULL)
    viewer_choose_file(parts->window, &choice, take_place, parts);
}

static void
allow_network(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerParts *parts = data;

  if (!gtk_widget_get_visible(viewer_parts_find(parts, "trouble_bar")))
    return;
  g_object_set(viewer_document_get_file(parts->document), "allow-network", TRUE, NULL);
  open_again(parts, FALSE);
}

void
viewer_scene_opening_install(ViewerParts *parts)
{
  static const GActionEntry actions[] = {
      {"locate-file", locate},
      {"locate-folder", locate},
      {"allow-network", allow_network},
  };

  g_action_map_add_action_entries(G_ACTION_MAP(parts->window), actions, G_N_ELEMENTS(actions),
                                  parts);
  g_signal_connect(viewer_parts_find(parts, "trouble_bar"), "response", G_CALLBACK(gtk_widget_hide),
                   NULL);
}
