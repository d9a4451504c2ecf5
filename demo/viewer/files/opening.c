#include "files/opening.h"

#include "files/confirmation.h"
#include "files/document.h"
#include "files/recent.h"
#include "files/scene-opening.h"
#include "files/take-over.h"
#include "load/load-read.h"
#include "load/raw-form.h"
#include "parts/notice.h"
#include "parts/series.h"

#include <glib/gi18n-lib.h>

struct ViewerOpening {
  ViewerParts *parts;
  ViewerDoubt doubt;
};

/* A load that has been read, and waits for the user's answer. */
typedef struct {
  ViewerOpening *owner;
  ViewerLoad *load;
} Loaded;

static void
take_if_agreed(gboolean go_on, gpointer data)
{
  g_autofree Loaded *loaded = data;
  ViewerOpening *self = loaded->owner;
  g_autoptr(ViewerLoad) load = loaded->load;

  if (!go_on)
    return;

  gboolean afresh = viewer_starts_afresh(self->parts, load);
  viewer_document_begin_opening(self->parts->document);
  viewer_take_over(self->parts, load, &self->doubt);
  viewer_document_end_opening(self->parts->document, afresh);
  if (load->volumes->len > 0 && load->volume_path != NULL)
    viewer_recent_add(load->volume_path);
  /* Another series of the folder may be sound. */
  if (load->volumes->len == 0 && load->source != NULL)
    viewer_series_offer(self->parts->series, load->source);
  if (load->error != NULL) {
    vlx_volume_view_report_error(self->parts->view, load->error);
  } else if (load->warnings->len > 0) {
    g_autofree char *warnings = g_strjoinv("\n", (char **)load->warnings->pdata);
    viewer_notice_tell(self->parts->notice, warnings, TRUE);
    if (load->labels_in_doubt)
      viewer_notice_offer_as_volume(self->parts->notice);
  }
}

/* Closing the window cancels the load, and so @data is then left alone. */
static void
on_loaded(GObject *source, GAsyncResult *result, gpointer data)
{
  ViewerLoad *load = viewer_load_run_finish(result);
  ViewerOpening *self = data;

  if (load == NULL)
    return;
  viewer_notice_end_work(self->parts->notice);
  if (load->is_raw && load->volumes->len == 0 && load->error != NULL &&
      load->error->domain == VLX_ERROR) {
    viewer_ask_raw_layout(self->parts->window, load, self->parts->load);
    return;
  }

  Loaded *loaded = g_memdup2(&(Loaded){self, viewer_load_ref(load)}, sizeof *loaded);
  if (viewer_starts_afresh(self->parts, load))
    viewer_confirmation_ask_to_replace(self->parts->confirmation, NULL, take_if_agreed, loaded);
  else if (load->replaced != NULL && load->volumes->len > 0)
    viewer_confirmation_ask_to_replace(self->parts->confirmation, load->replaced, take_if_agreed,
                                       loaded);
  else
    take_if_agreed(TRUE, loaded);
}

/* The chosen volume comes first. */
static void
note_shown(ViewerOpening *self, ViewerLoad *load)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->parts->scene);

  for (GList *link = volumes; link != NULL; link = link->next)
    viewer_load_add_shown(load, link->data == viewer_parts_get_chosen(self->parts) ? 0 : G_MAXUINT,
                          link->data);
}

void
viewer_opening_start(ViewerOpening *self, ViewerLoad *load)
{
  if (load->scene_path != NULL) {
    viewer_doubt_clear(&self->doubt);
    viewer_scene_opening_start(self->parts, load);
    return;
  }

  const char *path = load->volume_path != NULL ? load->volume_path : load->labels_path;

  if (path == NULL && load->files->len > 0)
    path = ((ViewerFile *)load->files->pdata[0])->path;
  g_autofree char *name = g_filename_display_basename(path != NULL ? path : "");
  g_autofree char *what = load->phantom              ? g_strdup(_("Computing the head phantom…"))
                          : load->store_path != NULL ? g_strdup_printf(_("Converting %s…"), name)
                                                     : g_strdup_printf(_("Reading %s…"), name);

  viewer_doubt_clear(&self->doubt);
  note_shown(self, load);
  viewer_load_run_async(load, viewer_notice_begin_work(self->parts->notice, what, load), on_loaded,
                        self);
}

static void
close_labels(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerOpening *self = data;

  viewer_document_begin_opening(self->parts->document);
  viewer_give_labels(viewer_parts_get_chosen(self->parts), NULL);
  viewer_document_end_opening(self->parts->document, FALSE);
}

static void
labels_as_volume(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerOpening *self = data;

  if (self->doubt.volume == NULL)
    return;

  ViewerLoad *load = viewer_load_new();
  VlxTransferFunction *look = vlx_volume_get_transfer_function(self->doubt.volume);
  viewer_document_begin_opening(self->parts->document);
  vlx_volume_set_labels(self->doubt.volume, self->doubt.labels);
  vlx_transfer_function_assign(look, self->doubt.look);
  viewer_document_end_opening(self->parts->document, FALSE);
  load->volume_path = g_strdup(self->doubt.path);
  load->is_added = TRUE;
  viewer_opening_start(self, load);
}

static void
close_opening(ViewerOpening *self)
{
  viewer_doubt_clear(&self->doubt);
}

ViewerOpening *
viewer_opening_new(ViewerParts *parts)
{
  static const GActionEntry actions[] = {
      {"close-labels", close_labels},
      {"labels-as-volume", labels_as_volume},
  };
  ViewerOpening *self = viewer_parts_add(parts, sizeof *self, (GDestroyNotify)close_opening);

  self->parts = parts;
  g_action_map_add_action_entries(G_ACTION_MAP(parts->window), actions, G_N_ELEMENTS(actions),
                                  self);
  return self;
}
