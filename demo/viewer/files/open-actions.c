#include "files/open-actions.h"

#include "arguments.h"
#include "controls/choosers.h"
#include "controls/resources.h"
#include "parts/notice.h"

#include <glib/gi18n-lib.h>

#define VOLUME_PATTERNS                                                                    \
  "*.nii *.gz *.hdr *.img *.nrrd *.nhdr *.mha *.mhd *.dcm *.ima *.tif *.tiff *.png *.raw " \
  "*.mgz *.mgh *.mrc *.map *.ccp4 *.rec *.vti *.mnc "                                      \
  "*.zip *.tar *.tgz *.xz *.bz2 *.7z *.iso DICOMDIR zarr.json"
#define ENTRY_KEY "viewer-entry"
#define TO_CONVERT_KEY "viewer-to-convert"
#define MESH_PATTERNS "*.stl *.obj *.ply *.ase"

/* More volume files than this, dropped at once, are the slices of one. */
#define MOST_DROPPED_VOLUMES 8

static void
open_path(gpointer parts, int kind, const char *path)
{
  ViewerLoad *load = viewer_load_new();

  load->is_added = kind == VIEWER_FILE_OVERLAY;
  viewer_load_add(load, load->is_added ? VIEWER_FILE_VOLUME : kind, path);
  viewer_parts_load(parts, load);
}

static void
open_preset(ViewerParts *parts, const char *path, const char *preset)
{
  g_autofree char *text = g_strconcat(path, ":", preset, NULL);

  open_path(parts, VIEWER_FILE_LOOK, text);
}

/* Volumes that are dropped on the picture replace what it shows, and on the list they join it. */
static void
on_dropped(GtkWidget *target, GdkDragContext *context, int x, int y, GtkSelectionData *data,
           guint info, guint time, ViewerParts *parts)
{
  g_auto(GStrv) uris = gtk_selection_data_get_uris(data);
  g_autoptr(ViewerLoad) load = viewer_load_new();
  gboolean any = FALSE, is_for_labels = target == GTK_WIDGET(parts->labels_page);

  load->is_unordered = TRUE;
  load->is_added = target == GTK_WIDGET(parts->volume_list);
  for (char **uri = uris; uri != NULL && *uri != NULL; uri++) {
    g_autoptr(GFile) file = g_file_new_for_uri(*uri);
    const char *path = demo_is_url(*uri) ? *uri : g_file_peek_path(file);
    if (path == NULL)
      continue;

    ViewerFileKind kind = viewer_guess_kind(path);
    if (kind == VIEWER_FILE_VOLUME && is_for_labels)
      kind = VIEWER_FILE_LABELS;
    if (kind == VIEWER_FILE_VOLUME && load->volume_path != NULL &&
        g_strv_length(uris) > MOST_DROPPED_VOLUMES)
      continue;
    /* Anywhere but on the Labels page, it is for the load to judge whether a text is a table. */
    viewer_load_add(load, kind == VIEWER_FILE_LOOK && !is_for_labels ? VIEWER_FILE_VOLUME : kind,
                    path);
    any = TRUE;
  }
  if (any)
    viewer_parts_load(parts, g_steal_pointer(&load));
  else
    viewer_notice_tell(parts->notice,
                       _("Only files on this computer, and OME-Zarr on the web, can be opened"),
                       FALSE);
}

static void
accept_drops(ViewerParts *parts, gpointer target)
{
  gtk_drag_dest_set(target, GTK_DEST_DEFAULT_ALL, NULL, 0, GDK_ACTION_COPY);
  gtk_drag_dest_add_uri_targets(target);
  g_signal_connect(target, "drag-data-received", G_CALLBACK(on_dropped), parts);
}

static void
choose_and_open(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerParts *parts = data;
  const GtkFileChooserAction open = GTK_FILE_CHOOSER_ACTION_OPEN;
  const struct {
    const char *action;
    ViewerChoice choice;
  } choices[] = {
      {"open", {_("Open a Volume or a Scene"), open, .tag = VIEWER_FILE_VOLUME}},
      {"open-folder",
       {_("Open a Folder"), GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, .tag = VIEWER_FILE_VOLUME}},
      {"add-volume", {_("Add a Volume"), open, .tag = VIEWER_FILE_OVERLAY}},
      {"add-folder",
       {_("Add a Folder"), GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, .tag = VIEWER_FILE_OVERLAY}},
      {"open-raw", {_("Open a Raw File"), open, .tag = VIEWER_FILE_RAW}},
      {"open-labels",
       {_("Open Labels"), open, _("Volumes"), VOLUME_PATTERNS, .tag = VIEWER_FILE_LABELS}},
      {"load-look",
       {_("Load a Look"), open, _("Transfer functions and label tables"),
        "*.vlxtf *.vp *.json *.xml *.clut *.lut *.ctbl *.txt *.csv *.tsv *.label",
        .tag = VIEWER_FILE_LOOK}},
      {"load-markups",
       {_("Load Measurements"), open, _("3D Slicer markups"), "*.mrk.json",
        .tag = VIEWER_FILE_MARKUPS}},
      {"add-surface",
       {_("Add a Surface"), open, _("Meshes"), MESH_PATTERNS, .tag = VIEWER_FILE_SURFACE}},
      {"cut-mesh",
       {_("Cut with a Mesh"), open, _("Meshes"), MESH_PATTERNS, .tag = VIEWER_FILE_CLIP}},
      {"add-terrain",
       {_("Add a Terrain"), open, _("Height maps"), VOLUME_PATTERNS, .tag = VIEWER_FILE_TERRAIN}},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(choices); i++)
    if (g_str_equal(choices[i].action, g_action_get_name(G_ACTION(action))))
      viewer_choose_file(parts->window, &choices[i].choice, open_path, parts);
}

static char *
dup_address(GtkEntry *entry)
{
  return g_strstrip(g_strdup(gtk_entry_get_text(entry)));
}

static void
on_address_changed(GtkEntry *entry, GtkDialog *dialog)
{
  g_autofree char *address = dup_address(entry);

  gtk_dialog_set_response_sensitive(dialog, GTK_RESPONSE_OK, demo_is_url(address));
}

static void
on_address_given(GtkWindow *dialog, int response, ViewerParts *parts)
{
  g_autofree char *address = dup_address(g_object_get_data(G_OBJECT(dialog), ENTRY_KEY));

  if (response == GTK_RESPONSE_OK)
    open_path(parts, VIEWER_FILE_VOLUME, address);
  gtk_widget_destroy(GTK_WIDGET(dialog));
}

static void
ask_for_url(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerParts *parts = data;
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(VIEWER_UI("url-form.ui"));
  GObject *dialog = gtk_builder_get_object(builder, "form");
  GObject *entry = gtk_builder_get_object(builder, "address");

  g_signal_connect(entry, "changed", G_CALLBACK(on_address_changed), dialog);
  g_object_set_data(dialog, ENTRY_KEY, entry);
  g_signal_connect(dialog, "response", G_CALLBACK(on_address_given), parts);
  gtk_dialog_set_default_response(GTK_DIALOG(dialog), GTK_RESPONSE_OK);
  gtk_window_set_transient_for(GTK_WINDOW(dialog), parts->window);
  gtk_widget_show(GTK_WIDGET(dialog));
}

static void
convert_to(gpointer data, int tag, const char *store)
{
  ViewerParts *parts = data;
  ViewerLoad *load = viewer_load_new();

  load->volume_path = g_object_steal_data(G_OBJECT(parts->window), TO_CONVERT_KEY);
  load->store_path = g_strdup(store);
  viewer_parts_load(parts, load);
}

static void
ask_for_store(gpointer data, int tag, const char *path)
{
  ViewerParts *parts = data;
  g_autofree char *name = g_filename_display_basename(path);
  g_autofree char *suggestion = g_strdup_printf("%.*s.ome.zarr", (int)strcspn(name, "."), name);

  g_object_set_data_full(G_OBJECT(parts->window), TO_CONVERT_KEY, g_strdup(path), g_free);
  viewer_choose_file(parts->window,
                     &(ViewerChoice){_("Save as OME-Zarr"), GTK_FILE_CHOOSER_ACTION_SAVE,
                                     "OME-Zarr", "*.ome.zarr *.zarr", suggestion},
                     convert_to, parts);
}

static void
choose_and_convert(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerParts *parts = data;

  viewer_choose_file(parts->window,
                     &(ViewerChoice){_("Convert a Large File"), GTK_FILE_CHOOSER_ACTION_OPEN,
                                     _("Volumes"), VOLUME_PATTERNS},
                     ask_for_store, parts);
}

static void
show_phantom(GSimpleAction *action, GVariant *parameter, gpointer parts)
{
  ViewerLoad *load = viewer_load_new();

  load->phantom = TRUE;
  viewer_parts_load(parts, load);
}

void
viewer_open_actions_install(ViewerParts *parts)
{
  static const GActionEntry actions[] = {
      {"open", choose_and_open},         {"open-folder", choose_and_open},
      {"open-raw", choose_and_open},     {"open-labels", choose_and_open},
      {"load-look", choose_and_open},    {"add-surface", choose_and_open},
      {"cut-mesh", choose_and_open},     {"add-terrain", choose_and_open},
      {"add-volume", choose_and_open},   {"add-folder", choose_and_open},
      {"load-markups", choose_and_open}, {"phantom", show_phantom},
      {"open-url", ask_for_url},         {"convert", choose_and_convert},
  };

  g_action_map_add_action_entries(G_ACTION_MAP(parts->window), actions, G_N_ELEMENTS(actions),
                                  parts);
  accept_drops(parts, viewer_parts_find(parts, "overlay"));
  accept_drops(parts, parts->labels_page);
  accept_drops(parts, parts->volume_list);
  g_signal_connect_swapped(parts->look_page, "file-preset-chosen", G_CALLBACK(open_preset), parts);
}
