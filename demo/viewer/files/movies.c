#include "files/movies.h"

#include "controls/choosers.h"
#include "files/job.h"
#include "parts/framing.h"
#include "parts/views.h"

#include <glib/gi18n-lib.h>

#define SMOOTH_SAMPLES 4

static const struct {
  const char *title;
  VlxMovieKind kind;
  ViewerView view;
} subjects[] = {
    {N_("Orbit"), VLX_MOVIE_KIND_ORBIT, VIEWER_VIEW_3D},
    {N_("Flight between the saved views"), VLX_MOVIE_KIND_FLIGHT, VIEWER_VIEW_3D},
    {N_("Time series"), VLX_MOVIE_KIND_TIME_SERIES, VIEWER_N_VIEWS /* the current one */},
    {N_("Sweep of axial slices"), VLX_MOVIE_KIND_SWEEP, VIEWER_VIEW_AXIAL},
    {N_("Sweep of coronal slices"), VLX_MOVIE_KIND_SWEEP, VIEWER_VIEW_CORONAL},
    {N_("Sweep of sagittal slices"), VLX_MOVIE_KIND_SWEEP, VIEWER_VIEW_SAGITTAL},
};

struct ViewerMovies {
  ViewerParts *parts;
  gboolean is_filming;
};

typedef struct {
  ViewerJob job; /* the dialog shows it, and not the notice */
  ViewerMovies *owner;
  VlxMovie *movie;
  GtkWidget *dialog;
  GCancellable *work;
} Filming;

/* Gives @to the value of each of its properties that @from has too. */
static void
copy_properties(gpointer from, gpointer to)
{
  guint count;
  g_autofree GParamSpec **pspecs = g_object_class_list_properties(G_OBJECT_GET_CLASS(to), &count);

  for (guint i = 0; i < count; i++) {
    GParamSpec *source = g_object_class_find_property(G_OBJECT_GET_CLASS(from), pspecs[i]->name);
    g_auto(GValue) value = G_VALUE_INIT;
    if (source == NULL || source->value_type != pspecs[i]->value_type ||
        !(pspecs[i]->flags & G_PARAM_WRITABLE))
      continue;
    g_object_get_property(from, source->name, &value);
    g_object_set_property(to, source->name, &value);
  }
}

static VlxMovie *
make_movie(ViewerMovies *self, int subject, GtkRequisition size)
{
  VlxMovie *movie = vlx_movie_new(self->parts->scene, subjects[subject].kind);
  gpointer view =
      viewer_views_get(self->parts->views, subjects[subject].view < VIEWER_N_VIEWS
                                               ? subjects[subject].view
                                               : viewer_views_get_current(self->parts->views));

  g_object_set(movie, "width", size.width, "height", size.height, "pixel-samples", SMOOTH_SAMPLES,
               NULL);
  if (VLX_IS_SLICE_VIEW(view)) {
    g_autoptr(VlxSliceRenderer) slices = vlx_slice_renderer_new(self->parts->scene);
    copy_properties(view, slices);
    copy_properties(view, vlx_slice_renderer_get_figure(slices));
    g_object_set(slices, "show-cursor", FALSE, NULL);
    g_object_set(movie, "slice-renderer", slices, NULL);
  } else {
    g_autoptr(VlxRenderer) renderer = vlx_renderer_new(self->parts->scene);
    g_autoptr(VlxCamera) camera = vlx_camera_new();
    copy_properties(view, renderer);
    copy_properties(view, vlx_renderer_get_figure(renderer));
    vlx_camera_copy_from(camera, vlx_scene_get_camera(self->parts->scene));
    g_object_set(renderer, "camera", camera, NULL);
    g_object_set(movie, "renderer", renderer, NULL);
  }
  return movie;
}

static void
on_saved(GObject *movie, GAsyncResult *result, gpointer data)
{
  Filming *filming = data;
  g_autoptr(GError) error = NULL;

  vlx_movie_save_finish(filming->movie, result, &error);
  filming->owner->is_filming = FALSE;
  gtk_widget_destroy(filming->dialog);
  if (!g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    viewer_job_end_saving(&filming->job, error);
  g_object_unref(filming->dialog);
  g_object_unref(filming->movie);
  g_object_unref(filming->work);
  viewer_job_clear(&filming->job);
  g_free(filming);
}

/* Whatever has stopped the fit stops the movie too, and is told of then. */
static void
start_saving(GObject *scene, GAsyncResult *fit, gpointer data)
{
  Filming *filming = data;

  vlx_movie_save_async(filming->movie, filming->job.path, filming->work, on_saved, filming);
}

static GtkWidget *
show_progress(Filming *filming)
{
  g_autofree char *name = g_filename_display_basename(filming->job.path);
  GtkWidget *dialog = gtk_message_dialog_new(
      filming->job.parts->window, GTK_DIALOG_MODAL | GTK_DIALOG_DESTROY_WITH_PARENT,
      GTK_MESSAGE_OTHER, GTK_BUTTONS_CANCEL, _("Saving %s…"), name);
  GtkWidget *bar = g_object_new(GTK_TYPE_PROGRESS_BAR, "visible", TRUE, "show-text", TRUE,
                                "width-request", 280, NULL);

  gtk_container_add(GTK_CONTAINER(gtk_message_dialog_get_message_area(GTK_MESSAGE_DIALOG(dialog))),
                    bar);
  g_signal_connect_object(filming->movie, "progress", G_CALLBACK(gtk_progress_bar_set_fraction),
                          bar, G_CONNECT_SWAPPED);
  g_signal_connect_object(dialog, "response", G_CALLBACK(g_cancellable_cancel), filming->work,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(dialog, "destroy", G_CALLBACK(g_cancellable_cancel), filming->work,
                          G_CONNECT_SWAPPED);
  gtk_widget_show(dialog);
  return g_object_ref(dialog);
}

static void
begin_movie(gpointer data, int subject, GtkRequisition size, const char *path)
{
  ViewerMovies *self = data;
  Filming *filming = g_new(Filming, 1);
  VlxMovieKind kind = subjects[subject].kind;
  g_autoptr(VlxRenderer) renderer = NULL;
  g_autoptr(VlxCamera) camera = NULL;

  *filming = (Filming){viewer_job_begin(self->parts, NULL, path), self,
                       make_movie(self, subject, size), .work = g_cancellable_new()};
  filming->dialog = show_progress(filming);
  self->is_filming = TRUE;
  vlx_volume_view_report_error(self->parts->view, NULL);

  /* A camera that the user has not moved is fitted anew, to the movie's shape and its turning. */
  g_object_get(filming->movie, "renderer", &renderer, NULL);
  if (renderer == NULL || !viewer_framing_is_fitted(self->parts->framing)) {
    start_saving(NULL, NULL, filming);
    return;
  }
  g_object_get(renderer, "camera", &camera, NULL);
  vlx_scene_fit_camera_async(self->parts->scene, camera, size.width, size.height,
                             kind == VLX_MOVIE_KIND_ORBIT ? VLX_FIT_ORBIT : VLX_FIT_VIEW,
                             filming->work, start_saving, filming);
}

static void
save_movie(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerMovies *self = data;
  ViewerMovieChoice choice = {0};

  for (int i = 0; i < (int)G_N_ELEMENTS(subjects); i++) {
    g_autoptr(VlxMovie) movie = vlx_movie_new(self->parts->scene, subjects[i].kind);
    if (vlx_movie_count_frames(movie, NULL) == 0)
      continue;
    choice.subjects[i] = _(subjects[i].title);
    /* At first it is the time series, or else what suits the view that was used last. */
    if (subjects[choice.subject].kind != VLX_MOVIE_KIND_TIME_SERIES &&
        (subjects[i].view == viewer_views_get_current(self->parts->views) ||
         subjects[i].kind == VLX_MOVIE_KIND_TIME_SERIES))
      choice.subject = i;
  }
  viewer_choose_movie(self->parts->window, &choice, begin_movie, self);
}

gboolean
viewer_movies_is_busy(ViewerMovies *self)
{
  return self->is_filming;
}

ViewerMovies *
viewer_movies_new(ViewerParts *parts)
{
  static const GActionEntry actions[] = {
      {"save-movie", save_movie},
  };
  ViewerMovies *self = viewer_parts_add(parts, sizeof *self, NULL);

  self->parts = parts;
  g_action_map_add_action_entries(G_ACTION_MAP(parts->window), actions, G_N_ELEMENTS(actions),
                                  self);
  return self;
}
