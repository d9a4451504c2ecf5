/* The main window: starting a load, and taking over what it has read. */
#include "window-private.h"

#include "figures.h"
#include "label-looks.h"
#include "presets.h"
#include "raw-form.h"

#include <glib/gi18n-lib.h>
#include <math.h>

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
  viewer_window_offer_series(self, load);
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
on_loaded(GObject *source, GAsyncResult *result, gpointer data)
{
  ViewerLoad *load = viewer_load_run_finish(result);
  ViewerWindow *self = data;

  if (load == NULL)
    return;
  viewer_window_end_work(self);
  if (load->is_next_frame && load->volume != NULL) {
    vlx_buffer_take_contents(vlx_volume_view_get_primary(self->view), load->volume);
    self->shown_frame = load->frame;
    viewer_window_follow_frame(self);
    return;
  }
  if (load->is_raw && load->volume == NULL && load->error->domain == VLX_ERROR) {
    viewer_ask_raw_layout(GTK_WINDOW(self), load, (ViewerLoadFunc)viewer_window_load);
    return;
  }

  take_all(self, load);
  /* Another series of the folder may be sound. */
  if (load->volume == NULL && load->series_ids->len > 1 && self->volume_path == NULL)
    viewer_window_offer_series(self, load);
  viewer_window_show_position(self);
  if (load->error != NULL) {
    vlx_volume_view_report_error(self->view, load->error);
  } else if (load->warnings->len > 0) {
    g_autofree char *warnings = g_strjoinv("\n", (char **)load->warnings->pdata);
    viewer_window_tell(self, warnings, TRUE);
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

  viewer_window_begin_work(self, what);
  self->load = load;
  viewer_load_run_async(load, self->work, on_loaded, self);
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
  viewer_window_show_position(self);
}

void
viewer_window_load_init(ViewerWindow *self)
{
  static const GActionEntry actions[] = {
      {"close-labels", close_labels},
      {"cancel", cancel},
  };

  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
  set_labels(self, NULL, NULL, 0);
}
