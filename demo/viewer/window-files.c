/* The main window: opening and saving, with progress and a way to cancel. */
#include "window-private.h"

#include "controls.h"
#include "dialogs.h"
#include "figures.h"
#include "label-looks.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define PROGRESS_MS 120
#define NOTICE_SECONDS 3
#define VOLUME_PATTERNS \
  "*.nii *.gz *.hdr *.nrrd *.nhdr *.mha *.mhd *.dcm *.ima *.tif *.tiff *.png *.raw"
#define MESH_PATTERNS "*.stl *.obj *.ply *.ase"

static void
end_work(ViewerWindow *self)
{
  g_clear_object(&self->work);
  self->load = NULL;

  g_clear_handle_id(&self->notice_timer, g_source_remove);
  gtk_revealer_set_reveal_child(GTK_REVEALER(self->notice), FALSE);
}

void
viewer_window_stop_work(ViewerWindow *self)
{
  g_cancellable_cancel(self->work);
  end_work(self);
}

gboolean
viewer_window_is_busy(ViewerWindow *self)
{
  return self->work != NULL;
}

/* The first call comes late enough that quick work shows no bar at all. */
static gboolean
show_progress(gpointer data)
{
  ViewerWindow *self = data;
  int percent = self->load != NULL ? g_atomic_int_get(&self->load->percent) : 0;

  if (percent > 0 && percent < 100)
    gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(self->progress), percent / 100.0);
  else
    gtk_progress_bar_pulse(GTK_PROGRESS_BAR(self->progress));
  gtk_revealer_set_reveal_child(GTK_REVEALER(self->notice), TRUE);
  return G_SOURCE_CONTINUE;
}

/* An earlier load is cancelled, but a picture is still saved. */
static void
begin_work(ViewerWindow *self, const char *what)
{
  if (self->load != NULL)
    g_cancellable_cancel(self->work);
  end_work(self);
  self->work = g_cancellable_new();
  self->notice_timer = g_timeout_add(PROGRESS_MS, show_progress, self);
  gtk_label_set_text(GTK_LABEL(self->notice_label), what);
  gtk_widget_show(self->progress);
  vlx_volume_view_report_error(self->view, NULL);
}

static void
hide_notice(gpointer data)
{
  ViewerWindow *self = data;

  self->notice_timer = 0;
  end_work(self);
}

static void
tell(ViewerWindow *self, const char *text, gboolean stays)
{
  if (self->work != NULL)
    return;
  end_work(self);
  gtk_label_set_text(GTK_LABEL(self->notice_label), text);
  gtk_widget_hide(self->progress);
  gtk_revealer_set_reveal_child(GTK_REVEALER(self->notice), TRUE);
  if (!stays)
    self->notice_timer = g_timeout_add_once(1000 * NOTICE_SECONDS, hide_notice, self);
}

static void
tell_saved(ViewerWindow *self, const char *path, const GError *error)
{
  g_autofree char *name = g_filename_display_basename(path);
  g_autofree char *text = g_strdup_printf(_("Saved %s"), name);

  if (error != NULL)
    vlx_volume_view_report_error(self->view, error);
  else
    tell(self, text, FALSE);
}

static void
describe(ViewerWindow *self, const char *path, VlxBuffer *volume)
{
  g_autofree char *name =
      path != NULL ? g_filename_display_basename(path) : g_strdup(_("Head phantom"));
  double x, y, z;

  vlx_buffer_get_spacing(volume, &x, &y, &z);
  g_autofree char *size =
      viewer_figures("%d × %d × %d", (int)vlx_buffer_get_size_x(volume),
                     (int)vlx_buffer_get_size_y(volume), (int)vlx_buffer_get_size_z(volume));
  g_autofree char *spacing = viewer_figures("%.3g × %.3g × %.3g", x, y, z);
  /* Translators: as in "256 × 256 × 180 voxels of 1 × 1 × 1.2 mm" */
  g_autofree char *details = g_strdup_printf(_("%s voxels of %s mm"), size, spacing);
  gtk_window_set_title(GTK_WINDOW(self), name);
  gtk_header_bar_set_title(self->header, name);
  gtk_header_bar_set_subtitle(self->header, details);
}

/* Puts the series chooser and the frame slider back to what is shown. */
static void
show_position(ViewerWindow *self)
{
  self->is_updating = TRUE;
  gtk_combo_box_set_active_id(GTK_COMBO_BOX(self->series), self->series_id);
  gtk_range_set_value(GTK_RANGE(self->frame), self->shown_frame + 1);
  self->is_updating = FALSE;
}

static void
offer_series(ViewerWindow *self, const ViewerLoad *load)
{
  g_free(self->volume_path);
  g_free(self->series_id);
  self->volume_path = g_strdup(load->volume_path);
  self->series_id = g_strdup(load->series);
  self->shown_frame = load->frame;

  self->is_updating = TRUE;
  gtk_combo_box_text_remove_all(GTK_COMBO_BOX_TEXT(self->series));
  for (guint i = 0; i < load->series_ids->len; i++)
    gtk_combo_box_text_append(GTK_COMBO_BOX_TEXT(self->series), load->series_ids->pdata[i],
                              load->series_titles->pdata[i]);
  gtk_range_set_range(GTK_RANGE(self->frame), 1, MAX(load->frames, 2));
  show_position(self);
  gtk_widget_set_visible(self->series_box, load->series_ids->len > 1);
  gtk_widget_set_visible(self->frame_box, load->frames > 1);
  gtk_widget_set_visible(self->series_bar, load->series_ids->len > 1 || load->frames > 1);
}

static void
set_labels(ViewerWindow *self, VlxBuffer *labels, const gint64 *ids, gsize count)
{
  vlx_volume_view_set_secondary(self->view, labels);
  viewer_labels_page_set_labels(self->labels_page, ids, count);
  g_simple_action_set_enabled(
      G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self), "close-labels")),
      labels != NULL);
}

/* A preset keeps the labels' rows, and a label table the default row. */
static void
take_look(ViewerWindow *self, const ViewerLoad *load)
{
  VlxTransferFunction *look = vlx_volume_view_get_transfer_function(self->view);
  VlxBuffer *volume = vlx_volume_view_get_primary(self->view);

  if (load->volume == NULL && load->labels != NULL && volume != NULL &&
      !vlx_transfer_function_has_row(load->look, VLX_DEFAULT_ROW))
    vlx_transfer_function_copy_row(load->look, VLX_DEFAULT_ROW, look, VLX_DEFAULT_ROW);
  if (load->labels != NULL && volume != NULL) {
    /* Or they would be hidden inside the body. */
    if (!load->look_is_given && viewer_get_density(load->look, volume) > VIEWER_FAINT)
      viewer_set_density(load->look, volume, VIEWER_FAINT);
    if (!isnan(load->trim))
      viewer_set_trim(load->look, volume, load->label_ids, load->n_labels, load->trim);
  }
  if (load->volume != NULL || load->labels != NULL)
    vlx_transfer_function_assign(look, load->look);
  else
    vlx_transfer_function_merge(look, load->look);
  if (!vlx_transfer_function_is_empty(load->look))
    viewer_look_page_set_file(self->look_page, load->presets_path, load->presets, load->preset);
}

/* @load's volume may be NULL, for labels that stand alone. */
static void
start_afresh(ViewerWindow *self, const ViewerLoad *load)
{
  gboolean is_color = load->volume != NULL && vlx_buffer_get_components(load->volume) >= 3;
  VlxMode mode;

  g_object_get(self->view, "mode", &mode, NULL);
  if (is_color || mode < VLX_MODE_CLASSIFIED)
    mode = is_color ? VLX_MODE_DIRECT : VLX_MODE_SPECULAR;
  g_object_set(self->view, "primary", load->volume, "secondary", load->labels, "mode", mode,
               "blend-mode", VLX_BLEND_MODE_COMPOSITE, NULL);
  viewer_look_page_set_volume(self->look_page, load->volume);
  viewer_shapes_page_clear(self->shapes_page);
  viewer_window_reset_view(self);
  if (load->volume != NULL)
    describe(self, load->volume_path, load->volume);
  else
    describe(self, load->labels_path, load->labels);
  offer_series(self, load);
}

static void
take_all(ViewerWindow *self, const ViewerLoad *load)
{
  /* The phantom has no path, and the labels of a file are not meant for it. */
  if (load->volume != NULL || (load->labels != NULL && self->volume_path == NULL))
    start_afresh(self, load);
  take_look(self, load);
  if (load->volume != NULL || load->labels != NULL) {
    set_labels(self, load->labels, load->label_ids, load->n_labels);
    gtk_stack_set_visible_child_name(self->pages, load->labels != NULL ? "labels" : "look");
    gtk_widget_hide(self->readout);
    vlx_transfer_function_clear_history(vlx_volume_view_get_transfer_function(self->view));
  }
  for (guint i = 0; i < load->files->len; i++) {
    const ViewerFile *file = load->files->pdata[i];
    g_autofree char *name = g_filename_display_basename(file->path);
    if (file->kind == VIEWER_FILE_LOOK && vlx_tf_file_get_preset_title(file->path) != NULL)
      g_object_set(self->view, "blend-mode", viewer_blend_mode_of(file->path), NULL);
    if (file->shape == NULL)
      continue;
    viewer_shapes_page_add(self->shapes_page, file->shape, name);
    gtk_stack_set_visible_child_name(self->pages, "shapes");
    if (vlx_volume_view_get_primary(self->view) == NULL &&
        vlx_volume_view_get_secondary(self->view) == NULL)
      viewer_window_reset_view(self);
  }
}

static void
read_again(ViewerWindow *self, const char *series, guint frame, gboolean is_next_frame)
{
  ViewerLoad *load = viewer_load_new();

  load->volume_path = g_strdup(self->volume_path);
  load->series = g_strdup(series);
  load->frame = frame;
  load->is_next_frame = is_next_frame;
  viewer_window_load(self, load);
}

/* A frame that is being read is finished first, or a drag would show none. */
static void
on_frame_changed(ViewerWindow *self)
{
  guint frame = gtk_range_get_value(GTK_RANGE(self->frame)) - 0.5;

  if (!self->is_updating && frame != self->shown_frame && self->load == NULL)
    read_again(self, self->series_id, frame, TRUE);
}

static void
on_series_changed(ViewerWindow *self)
{
  if (!self->is_updating)
    read_again(self, gtk_combo_box_get_active_id(GTK_COMBO_BOX(self->series)), 0, FALSE);
}

static void
on_loaded(GObject *source, GAsyncResult *result, gpointer data)
{
  ViewerLoad *load = viewer_load_run_finish(result);
  ViewerWindow *self = data;

  if (load == NULL)
    return;
  end_work(self);
  if (load->is_next_frame && load->volume != NULL) {
    vlx_buffer_take_contents(vlx_volume_view_get_primary(self->view), load->volume);
    self->shown_frame = load->frame;
    on_frame_changed(self);
    return;
  }
  if (load->is_raw && load->volume == NULL && load->error->domain == VLX_ERROR) {
    viewer_ask_raw_layout(GTK_WINDOW(self), load, (ViewerLoadFunc)viewer_window_load);
    return;
  }

  take_all(self, load);
  /* Another series of the folder may be sound. */
  if (load->volume == NULL && load->series_ids->len > 1 && self->volume_path == NULL)
    offer_series(self, load);
  show_position(self);
  if (load->error != NULL) {
    vlx_volume_view_report_error(self->view, load->error);
  } else if (load->warnings->len > 0) {
    g_autofree char *warnings = g_strjoinv("\n", (char **)load->warnings->pdata);
    tell(self, warnings, TRUE);
  }
}

void
viewer_window_load(ViewerWindow *self, ViewerLoad *load)
{
  const char *path = load->volume_path != NULL ? load->volume_path : load->labels_path;

  if (path == NULL && load->files->len > 0)
    path = ((ViewerFile *)load->files->pdata[0])->path;
  g_autofree char *name = g_filename_display_basename(path != NULL ? path : "");
  g_autofree char *what = load->phantom ? g_strdup(_("Computing the head phantom…"))
                                        : g_strdup_printf(_("Reading %s…"), name);

  begin_work(self, what);
  self->load = load;
  viewer_load_run_async(load, self->work, on_loaded, self);
}

static void
open_path(gpointer self, int kind, const char *path)
{
  ViewerLoad *load = viewer_load_new();

  viewer_load_add(load, kind, path);
  viewer_window_load(self, load);
}

static void
open_preset(ViewerWindow *self, const char *path, const char *preset)
{
  g_autofree char *text = g_strconcat(path, ":", preset, NULL);

  open_path(self, VIEWER_FILE_LOOK, text);
}

/* Of two volumes, the second is the label map. */
static void
on_dropped(GtkWidget *target, GdkDragContext *context, int x, int y, GtkSelectionData *data,
           guint info, guint time, ViewerWindow *self)
{
  g_auto(GStrv) uris = gtk_selection_data_get_uris(data);
  g_autoptr(ViewerLoad) load = viewer_load_new();
  gboolean any = FALSE;

  for (char **uri = uris; uri != NULL && *uri != NULL; uri++) {
    g_autoptr(GFile) file = g_file_new_for_uri(*uri);
    const char *path = g_file_peek_path(file);
    if (path == NULL)
      continue;

    ViewerFileKind kind = viewer_guess_kind(path);
    if (kind == VIEWER_FILE_VOLUME && (target == GTK_WIDGET(self->labels_page) ||
                                       (load->volume_path != NULL && g_strv_length(uris) == 2)))
      kind = VIEWER_FILE_LABELS;
    viewer_load_add(load, kind, path);
    any = TRUE;
  }
  if (any)
    viewer_window_load(self, g_steal_pointer(&load));
  else
    tell(self, _("Only files on this computer can be opened"), FALSE);
}

static void
choose_and_open(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  const GtkFileChooserAction open = GTK_FILE_CHOOSER_ACTION_OPEN;
  const struct {
    const char *action;
    ViewerChoice choice;
  } choices[] = {
      {"open", {_("Open a Volume"), open, .tag = VIEWER_FILE_VOLUME}},
      {"open-folder",
       {_("Open a Folder of Slices"), GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER,
        .tag = VIEWER_FILE_VOLUME}},
      {"open-raw", {_("Open a Raw File"), open, .tag = VIEWER_FILE_RAW}},
      {"open-labels",
       {_("Open Labels"), open, _("Volumes"), VOLUME_PATTERNS, .tag = VIEWER_FILE_LABELS}},
      {"load-look",
       {_("Load a Look"), open, _("Transfer functions and label tables"),
        "*.vlxtf *.vp *.json *.xml *.clut *.lut *.ctbl *.txt *.csv *.tsv *.label",
        .tag = VIEWER_FILE_LOOK}},
      {"add-surface",
       {_("Add a Surface"), open, _("Meshes"), MESH_PATTERNS, .tag = VIEWER_FILE_SURFACE}},
      {"cut-mesh",
       {_("Cut with a Mesh"), open, _("Meshes"), MESH_PATTERNS, .tag = VIEWER_FILE_CLIP}},
      {"add-terrain",
       {_("Add a Terrain"), open, _("Height maps"), VOLUME_PATTERNS, .tag = VIEWER_FILE_TERRAIN}},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(choices); i++)
    if (g_str_equal(choices[i].action, g_action_get_name(G_ACTION(action))))
      viewer_choose_file(self, &choices[i].choice, open_path);
}

static void
show_phantom(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  ViewerLoad *load = viewer_load_new();

  load->phantom = TRUE;
  viewer_window_load(self, load);
}

static void
close_labels(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  set_labels(self, NULL, NULL, 0);
}

static void
cancel(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  viewer_window_stop_work(self);
  show_position(self);
}

static void
write_look(gpointer data, int tag, const char *path)
{
  ViewerWindow *self = data;
  g_autoptr(VlxTFFile) file = g_object_new(VLX_TYPE_TF_FILE, "transfer-function",
                                           vlx_volume_view_get_transfer_function(self->view), NULL);
  g_autoptr(GError) error = NULL;

  vlx_tf_file_save(file, path, NULL, &error);
  tell_saved(self, path, error);
}

static void
save_look(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  g_autofree char *name = g_strconcat(C_("file name", "look"), ".vlxtf", NULL);
  const ViewerChoice choice = {_("Save the Look"), GTK_FILE_CHOOSER_ACTION_SAVE,
                               _("Volumex transfer functions"), "*.vlxtf", name};
  viewer_choose_file(self, &choice, write_look);
}

typedef struct {
  ViewerWindow *window; /* held, and so perhaps destroyed */
  GCancellable *work;
  char *path; /* NULL for the clipboard */
} Capture;

/* Returns whether the window is still there to tell of it. */
static gboolean
end_capture(Capture *capture)
{
  if (capture->window->work == capture->work)
    end_work(capture->window);
  return capture->window->view != NULL && !g_cancellable_is_cancelled(capture->work);
}

static void
capture_free(Capture *capture)
{
  g_object_unref(capture->window);
  g_object_unref(capture->work);
  g_free(capture->path);
  g_free(capture);
}

static void
on_picture_saved(GObject *picture, GAsyncResult *result, gpointer data)
{
  Capture *capture = data;
  g_autoptr(GError) error = NULL;

  vlx_buffer_save_finish(VLX_BUFFER(picture), result, &error);
  if (end_capture(capture))
    tell_saved(capture->window, capture->path, error);
  capture_free(capture);
}

static void
on_captured(GObject *view, GAsyncResult *result, gpointer data)
{
  Capture *capture = data;
  g_autoptr(VlxBuffer) picture =
      vlx_volume_view_capture_at_size_finish(VLX_VOLUME_VIEW(view), result, NULL);

  if (picture != NULL && capture->path != NULL) {
    vlx_buffer_save_async(picture, capture->path, capture->work, on_picture_saved, capture);
    return;
  }
  if (end_capture(capture) && picture != NULL) {
    g_autoptr(GdkPixbuf) pixbuf = viewer_wrap_picture(picture);
    gtk_clipboard_set_image(gtk_widget_get_clipboard(GTK_WIDGET(view), GDK_SELECTION_CLIPBOARD),
                            pixbuf);
    tell(capture->window, _("Copied the picture"), FALSE);
  }
  capture_free(capture);
}

/* The view's blocking calls would hold up the window. */
static void
begin_capture(gpointer data, int times, const char *path)
{
  ViewerWindow *self = data;
  GtkWidget *view = GTK_WIDGET(self->view);
  Capture *capture = g_new(Capture, 1);

  begin_work(self, _("Rendering the picture…"));
  *capture = (Capture){g_object_ref(self), g_object_ref(self->work), g_strdup(path)};
  vlx_volume_view_capture_at_size_async(
      self->view, times * gtk_widget_get_allocated_width(view) * gtk_widget_get_scale_factor(view),
      0, self->work, on_captured, capture);
}

static void
save_picture(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  GtkWidget *view = GTK_WIDGET(VIEWER_WINDOW(self)->view);
  int scale = gtk_widget_get_scale_factor(view);

  viewer_choose_picture(self, scale * gtk_widget_get_allocated_width(view),
                        scale * gtk_widget_get_allocated_height(view), begin_capture);
}

static void
copy_picture(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  begin_capture(self, 1, NULL);
}

static void
accept_drops(ViewerWindow *self, gpointer target)
{
  gtk_drag_dest_set(target, GTK_DEST_DEFAULT_ALL, NULL, 0, GDK_ACTION_COPY);
  gtk_drag_dest_add_uri_targets(target);
  g_signal_connect(target, "drag-data-received", G_CALLBACK(on_dropped), self);
}

void
viewer_window_files_init(ViewerWindow *self)
{
  static const GActionEntry actions[] = {
      {"open", choose_and_open},
      {"open-folder", choose_and_open},
      {"open-raw", choose_and_open},
      {"open-labels", choose_and_open},
      {"load-look", choose_and_open},
      {"add-surface", choose_and_open},
      {"cut-mesh", choose_and_open},
      {"add-terrain", choose_and_open},
      {"phantom", show_phantom},
      {"close-labels", close_labels},
      {"cancel", cancel},
      {"save-look", save_look},
      {"save-picture", save_picture},
      {"copy-picture", copy_picture},
  };

  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
  set_labels(self, NULL, NULL, 0);
  accept_drops(self, self->overlay);
  accept_drops(self, self->labels_page);
  if (gtk_widget_get_direction(self->frame) == GTK_TEXT_DIR_RTL)
    gtk_scale_set_value_pos(GTK_SCALE(self->frame), GTK_POS_LEFT);
  viewer_controls_ellipsize(GTK_COMBO_BOX_TEXT(self->series));
  g_signal_connect_swapped(self->series, "changed", G_CALLBACK(on_series_changed), self);
  g_signal_connect_swapped(self->frame, "value-changed", G_CALLBACK(on_frame_changed), self);
  g_signal_connect_swapped(self->look_page, "file-preset-chosen", G_CALLBACK(open_preset), self);
}
