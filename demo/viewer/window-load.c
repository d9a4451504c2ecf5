/* The main window: starting a load, and taking over what it has read. */
#include "window-private.h"

#include "label-looks.h"
#include "presets.h"
#include "raw-form.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* Whether a volume from a file is shown, that @load does not replace. The phantom is none: neither
 * the labels nor the PET of a file are meant for it. */
static gboolean
keeps_a_file(ViewerWindow *self, const ViewerLoad *load)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->scene);

  for (GList *link = volumes; link != NULL; link = link->next)
    if (viewer_source_of(link->data) != NULL && viewer_source_of(link->data) != load->replaced)
      return TRUE;
  return FALSE;
}

void
viewer_window_fit_mode(ViewerWindow *self, VlxVolume *first)
{
  VlxBuffer *values = viewer_values_of(first);
  gboolean is_color = values != NULL && vlx_buffer_get_components(values) >= 3;
  VlxMode mode;

  g_object_get(self->view, "mode", &mode, NULL);
  if (is_color || mode < VLX_MODE_CLASSIFIED)
    mode = is_color ? VLX_MODE_DIRECT : VLX_MODE_SPECULAR;
  g_object_set(self->view, "mode", mode, NULL);
  viewer_suit_blend_mode(first, self->scene);
  /* In perspective, spots that are long in depth would fan out. */
  if (viewer_is_channel(first) != self->shows_channels)
    g_object_set(self->view, "projection",
                 self->shows_channels ? VLX_PROJECTION_PERSPECTIVE : VLX_PROJECTION_PARALLEL, NULL);
  self->shows_channels = viewer_is_channel(first);
}

static void
start_afresh(ViewerWindow *self, const ViewerLoad *load, GPtrArray *volumes)
{
  g_autoptr(GList) old = vlx_scene_list_volumes(self->scene);
  g_autoptr(VlxTransferFunction) look = g_object_ref(vlx_scene_get_transfer_function(self->scene));
  VlxVolume *first = volumes->pdata[0];

  viewer_window_forget_scene(self);
  for (GList *link = g_list_last(old); link != NULL; link = link->prev)
    vlx_scene_remove_volume(self->scene, link->data);
  /* The view keeps its transfer function, whatever it shows. */
  vlx_transfer_function_assign(look, vlx_volume_get_transfer_function(first));
  vlx_volume_set_transfer_function(first, look);
  for (guint i = 0; i < volumes->len; i++)
    vlx_scene_add_volume(self->scene, volumes->pdata[i]);

  g_object_set(self->scene, "frame", (guint)MAX(load->frame, 0), NULL);
  viewer_window_fit_mode(self, first);
  viewer_shapes_page_clear(self->shapes_page);
  viewer_measure_page_clear(self->measure_page);
  viewer_window_clear_views(self);
  viewer_window_start_slices(self, first);
  viewer_window_reset_view(self);
  viewer_window_set_title(self, first, load->labels_path);
}

/* The new volumes go last, or where those that they replace were. */
static void
add_volumes(ViewerWindow *self, const ViewerLoad *load)
{
  g_autoptr(GList) old = vlx_scene_list_volumes(self->scene);
  guint place = 0;

  for (GList *link = old; link != NULL; link = link->next, place++)
    if (load->replaced != NULL && viewer_source_of(link->data) == load->replaced)
      break;
  for (guint i = 0; i < load->volumes->len; i++) {
    vlx_scene_add_volume(self->scene, load->volumes->pdata[i]);
    vlx_scene_move_volume(self->scene, load->volumes->pdata[i], place + i);
  }
  viewer_volume_list_choose(self->volume_list, load->volumes->pdata[0]);
  for (GList *link = old; link != NULL && load->replaced != NULL; link = link->next)
    if (viewer_source_of(link->data) == load->replaced)
      vlx_scene_remove_volume(self->scene, link->data);
}

/* Labels would be hidden inside the body, unless it is thinned out. With other volumes about, its
 * own look is see-through already. */
static gboolean
hides_labels(ViewerWindow *self, VlxVolume *volume)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->scene);

  return volumes->next == NULL ||
         viewer_has_color(vlx_volume_get_transfer_function(volume), VLX_DEFAULT_ROW);
}

/* A preset keeps the labels' rows, and a table all that it does not speak of. */
static void
take_looks(ViewerWindow *self, const ViewerLoad *load, VlxVolume *volume)
{
  VlxTransferFunction *look = vlx_volume_get_transfer_function(volume);
  gboolean any = load->phantom;

  for (guint i = 0; i < load->files->len; i++) {
    const ViewerFile *file = load->files->pdata[i];
    if (file->look == NULL)
      continue;
    VlxTransferFunction *read = vlx_tf_file_get_transfer_function(file->look);
    (file->is_table ? vlx_transfer_function_merge_table : vlx_transfer_function_merge)(look, read);
    g_object_set(file->look, "volume", volume, NULL);
    any = TRUE;
  }
  if (load->look_is_given)
    viewer_suit_blend_mode(volume, self->scene);
  if (any)
    viewer_look_page_set_file(self->look_page, load->presets_path, load->presets, load->preset);
}

static void
take_labels(ViewerWindow *self, const ViewerLoad *load, VlxVolume *volume)
{
  VlxTransferFunction *look = vlx_volume_get_transfer_function(volume);
  gboolean is_given =
      load->look_is_given || (load->volumes->len > 0 && viewer_has_color(look, VLX_DEFAULT_ROW));

  if (load->labelled != NULL && load->labelled != volume) {
    viewer_give_labels(volume, load->labelled);
    viewer_end_highlight(volume);
  }
  if (load->labelled == NULL && (load->volumes->len == 0 || viewer_labels_of(volume) == NULL))
    return;
  viewer_welcome_labels(volume, !is_given && hides_labels(self, volume));
}

static void
choose_host(ViewerWindow *self, const ViewerLoad *load)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->scene);

  if (load->host == NULL || viewer_source_of(viewer_window_get_chosen(self)) == load->host)
    return;
  for (GList *link = volumes; link != NULL; link = link->next)
    if (viewer_source_of(link->data) == load->host) {
      viewer_volume_list_choose(self->volume_list, link->data);
      return;
    }
}

static void
forget_doubt(ViewerWindow *self)
{
  g_clear_pointer(&self->doubted.path, g_free);
  g_clear_object(&self->doubted.volume);
  g_clear_object(&self->doubted.labels);
  g_clear_object(&self->doubted.look);
}

static void
note_doubt(ViewerWindow *self, const ViewerLoad *load, VlxVolume *volume)
{
  forget_doubt(self);
  self->doubted.path = g_strdup(load->labels_path);
  self->doubted.volume = g_object_ref(volume);
  self->doubted.labels = vlx_volume_get_labels(volume);
  if (self->doubted.labels != NULL)
    g_object_ref(self->doubted.labels);
  self->doubted.look = vlx_transfer_function_new();
  vlx_transfer_function_assign(self->doubted.look, vlx_volume_get_transfer_function(volume));
}

static gboolean
starts_afresh(ViewerWindow *self, const ViewerLoad *load)
{
  if (load->volumes->len == 0)
    return load->labelled != NULL && !keeps_a_file(self, load);
  return !(load->is_added || load->replaced != NULL) || !keeps_a_file(self, load);
}

static void
take_volumes(ViewerWindow *self, const ViewerLoad *load)
{
  if (load->volumes->len > 0 && !starts_afresh(self, load)) {
    add_volumes(self, load);
  } else if (load->volumes->len > 0) {
    start_afresh(self, load, load->volumes);
  } else if (starts_afresh(self, load)) {
    g_autoptr(GPtrArray) alone = g_ptr_array_new();
    g_ptr_array_add(alone, load->labelled);
    start_afresh(self, load, alone);
  }
  if (load->has_peak)
    viewer_window_suggest_place(self, load->peak);
}

static gboolean
sets_property(const ViewerFile *file, const char *name)
{
  for (char **setting = file->settings; *setting != NULL; setting++)
    if (g_str_has_prefix(*setting, name) && (*setting)[strlen(name)] == '=')
      return TRUE;
  return FALSE;
}

static void
take_all(ViewerWindow *self, const ViewerLoad *load)
{
  take_volumes(self, load);
  choose_host(self, load);

  VlxVolume *volume = viewer_window_get_chosen(self);
  if (load->labels_in_doubt)
    note_doubt(self, load, volume);
  take_labels(self, load, volume);
  take_looks(self, load, volume);
  if (!isnan(load->trim))
    g_object_set(volume, "trim", CLAMP(load->trim, -G_MAXFLOAT, G_MAXFLOAT), NULL);
  for (guint i = 0; i < load->volumes->len; i++) {
    VlxVolume *other = load->volumes->pdata[i];
    if (other != volume && viewer_labels_of(other) != NULL)
      viewer_welcome_labels(other, FALSE);
  }
  if (load->volumes->len > 0 || load->labelled != NULL) {
    viewer_window_show_labels(self);
    gtk_stack_set_visible_child_name(self->pages,
                                     viewer_labels_of(volume) != NULL ? "labels" : "look");
  }
  for (guint i = 0; i < load->files->len; i++) {
    const ViewerFile *file = load->files->pdata[i];
    g_autofree char *name = g_filename_display_basename(file->path);
    if (file->kind == VIEWER_FILE_MARKUPS && load->error == NULL)
      viewer_window_load_markups(self, file->path);
    if (file->shape == NULL)
      continue;
    /* An implant is meant to be seen in the cut. */
    if (file->kind == VIEWER_FILE_SURFACE && !sets_property(file, "clipped"))
      g_object_set(file->shape, "clipped", FALSE, NULL);
    viewer_shapes_page_add(self->shapes_page, file->shape, name);
    gtk_stack_set_visible_child_name(self->pages, "shapes");
    if (viewer_grid_of(volume) == NULL) {
      viewer_window_reset_view(self);
      viewer_window_set_layout(self, viewer_view_names[VIEWER_VIEW_3D].id);
      self->layout_is_forced = TRUE;
    }
  }
}

static void
take_if_agreed(ViewerWindow *self, gboolean go_on, gpointer data)
{
  g_autoptr(ViewerLoad) load = data;

  if (!go_on)
    return;

  gboolean afresh = starts_afresh(self, load);
  viewer_window_begin_opening(self);
  take_all(self, load);
  viewer_window_end_opening(self, afresh);
  if (load->volumes->len > 0 && load->volume_path != NULL)
    viewer_window_add_recent(self, load->volume_path);
  /* Another series of the folder may be sound. */
  if (load->volumes->len == 0 && load->source != NULL && self->offered == NULL)
    viewer_window_offer_series(self, load->source);
  if (load->error != NULL) {
    vlx_volume_view_report_error(self->view, load->error);
  } else if (load->warnings->len > 0) {
    g_autofree char *warnings = g_strjoinv("\n", (char **)load->warnings->pdata);
    viewer_window_tell(self, warnings, TRUE);
    gtk_widget_set_visible(self->as_volume, load->labels_in_doubt);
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
  if (load->is_raw && load->volumes->len == 0 && load->error != NULL &&
      load->error->domain == VLX_ERROR) {
    viewer_ask_raw_layout(GTK_WINDOW(self), load, (ViewerLoadFunc)viewer_window_load);
    return;
  }

  if (starts_afresh(self, load))
    viewer_window_ask_to_replace(self, NULL, take_if_agreed, viewer_load_ref(load));
  else if (load->replaced != NULL && load->volumes->len > 0)
    viewer_window_ask_to_replace(self, load->replaced, take_if_agreed, viewer_load_ref(load));
  else
    take_if_agreed(self, TRUE, viewer_load_ref(load));
}

/* The chosen volume comes first. */
static void
note_shown(ViewerWindow *self, ViewerLoad *load)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->scene);

  for (GList *link = volumes; link != NULL; link = link->next)
    viewer_load_add_shown(load, link->data == viewer_window_get_chosen(self) ? 0 : G_MAXUINT,
                          link->data);
}

void
viewer_window_load(ViewerWindow *self, ViewerLoad *load)
{
  if (load->scene_path != NULL) {
    forget_doubt(self);
    viewer_window_open_scene(self, load);
    return;
  }

  const char *path = load->volume_path != NULL ? load->volume_path : load->labels_path;

  if (path == NULL && load->files->len > 0)
    path = ((ViewerFile *)load->files->pdata[0])->path;
  g_autofree char *name = g_filename_display_basename(path != NULL ? path : "");
  g_autofree char *what = load->phantom              ? g_strdup(_("Computing the head phantom…"))
                          : load->store_path != NULL ? g_strdup_printf(_("Converting %s…"), name)
                                                     : g_strdup_printf(_("Reading %s…"), name);

  forget_doubt(self);
  note_shown(self, load);
  viewer_window_begin_work(self, what);
  self->load = load;
  viewer_load_run_async(load, self->work, on_loaded, self);
}

static void
close_labels(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  viewer_window_begin_opening(self);
  viewer_give_labels(viewer_window_get_chosen(self), NULL);
  viewer_window_end_opening(self, FALSE);
}

static void
labels_as_volume(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerWindow *self = data;

  if (self->doubted.volume == NULL)
    return;

  ViewerLoad *load = viewer_load_new();
  VlxTransferFunction *look = vlx_volume_get_transfer_function(self->doubted.volume);
  viewer_window_begin_opening(self);
  vlx_volume_set_labels(self->doubted.volume, self->doubted.labels);
  vlx_transfer_function_assign(look, self->doubted.look);
  viewer_window_end_opening(self, FALSE);
  load->volume_path = g_strdup(self->doubted.path);
  load->is_added = TRUE;
  viewer_window_load(self, load);
}

static void
cancel(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  viewer_window_stop_work(self);
}

void
viewer_window_load_init(ViewerWindow *self)
{
  static const GActionEntry actions[] = {
      {"close-labels", close_labels},
      {"labels-as-volume", labels_as_volume},
      {"cancel", cancel},
  };

  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
  g_signal_connect(self, "destroy", G_CALLBACK(forget_doubt), NULL);
}
