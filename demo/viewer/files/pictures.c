#include "files/pictures.h"

#include "controls/choosers.h"
#include "controls/pixbuf.h"
#include "files/job.h"
#include "parts/notice.h"
#include "parts/views.h"

#include <glib/gi18n-lib.h>

/* Stands for the four views that make up the grid, which come first in ViewerView. */
#define ALL_FOUR VIEWER_N_VIEWS

typedef struct {
  ViewerJob job; /* with no path, the picture is for the clipboard */
  ViewerView first, last, next;
  guint width, height; /* of each view */
  double dpi;
  VlxBuffer *picture;
} Capture;

static void
capture_free(Capture *capture)
{
  viewer_job_clear(&capture->job);
  g_clear_object(&capture->picture);
  g_free(capture);
}

static void
on_picture_saved(GObject *picture, GAsyncResult *result, gpointer data)
{
  Capture *capture = data;
  g_autoptr(GError) error = NULL;

  vlx_buffer_save_finish(VLX_BUFFER(picture), result, &error);
  viewer_job_end_saving(&capture->job, error);
  capture_free(capture);
}

static void
copy_to_clipboard(Capture *capture)
{
  GtkWidget *window = GTK_WIDGET(capture->job.parts->window);
  g_autoptr(GdkPixbuf) pixbuf = viewer_wrap_picture(capture->picture);
  /* Translators: %s is the name of a view, such as Axial or 3D */
  g_autofree char *text =
      g_strdup_printf(_("Copied the picture: %s"), _(viewer_view_names[capture->first].title));

  gtk_clipboard_set_image(gtk_widget_get_clipboard(window, GDK_SELECTION_CLIPBOARD), pixbuf);
  viewer_notice_tell(capture->job.parts->notice, text, FALSE);
}

/* Puts the picture of a view in its place among the four. */
static gboolean
add_part(Capture *capture, VlxBuffer *part, GError **error)
{
  guint64 column = capture->next % 2, row = capture->next / 2;

  if (capture->first == capture->last)
    return g_set_object(&capture->picture, part);
  if (capture->picture == NULL)
    capture->picture = vlx_buffer_new_sized(VLX_ELEMENT_TYPE_UINT8, 2 * (guint64)capture->width,
                                            2 * (guint64)capture->height, 1, 4, error);
  return capture->picture != NULL &&
         vlx_buffer_edit(capture->picture, part, column * capture->width, row * capture->height, 0,
                         error);
}

static void capture_next(Capture *capture);

static void
on_captured(GObject *view, GAsyncResult *result, gpointer data)
{
  Capture *capture = data;
  g_autoptr(GError) error = NULL;
  g_autoptr(VlxBuffer) part =
      VLX_IS_VOLUME_VIEW(view)
          ? vlx_volume_view_capture_at_size_finish(VLX_VOLUME_VIEW(view), result, &error)
          : vlx_slice_view_capture_at_size_finish(VLX_SLICE_VIEW(view), result, &error);
  gboolean ok = part != NULL && add_part(capture, part, &error);

  if (ok && capture->next < capture->last && !capture->job.parts->is_closed) {
    capture->next++;
    capture_next(capture);
    return;
  }
  if (ok && capture->next == capture->last && capture->job.path != NULL) {
    g_object_set(capture->picture, "dpi", capture->dpi, NULL);
    vlx_buffer_save_async(capture->picture, capture->job.path, capture->job.work, on_picture_saved,
                          capture);
    return;
  }

  gboolean can_tell = viewer_job_end(&capture->job);
  if (can_tell && ok)
    copy_to_clipboard(capture);
  else if (can_tell)
    vlx_volume_view_report_error(capture->job.parts->view, error);
  capture_free(capture);
}

/* The views' blocking calls would hold up the window. */
static void
capture_next(Capture *capture)
{
  gpointer view = viewer_views_get(capture->job.parts->views, capture->next);

  if (VLX_IS_VOLUME_VIEW(view))
    vlx_volume_view_capture_at_size_async(view, capture->width, capture->height, capture->job.work,
                                          on_captured, capture);
  else
    vlx_slice_view_capture_at_size_async(view, capture->width, capture->height, capture->job.work,
                                         on_captured, capture);
}

/* In device pixels. */
static GtkRequisition
size_of(GtkWidget *view)
{
  return (GtkRequisition){gtk_widget_get_scale_factor(view) * gtk_widget_get_allocated_width(view),
                          gtk_widget_get_scale_factor(view) *
                              gtk_widget_get_allocated_height(view)};
}

static void
begin_capture(gpointer data, int view, int times, double dpi, const char *path)
{
  ViewerParts *parts = data;
  ViewerView first = view == ALL_FOUR ? 0 : view;
  GtkRequisition size = size_of(viewer_views_get(parts->views, first));
  Capture *capture = g_new(Capture, 1);

  *capture = (Capture){.job = viewer_job_begin(parts, _("Rendering the picture…"), path),
                       .first = first,
                       .last = view == ALL_FOUR ? VIEWER_VIEW_SAGITTAL : first,
                       .next = first,
                       .width = times * size.width,
                       .height = times * size.height,
                       .dpi = dpi};
  capture_next(capture);
}

static void
save_picture(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerParts *parts = data;
  GtkRequisition size =
      size_of(viewer_views_get(parts->views, viewer_views_get_current(parts->views)));
  ViewerPictureChoice choice = {size.width, size.height, viewer_views_get_current(parts->views)};
  int count = 0;

  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++)
    if (gtk_widget_get_visible(viewer_views_get(parts->views, i))) {
      choice.views[i] = _(viewer_view_names[i].title);
      count++;
    }
  if (count > 1)
    choice.views[ALL_FOUR] = _("All four");
  viewer_choose_picture(parts->window, &choice, begin_capture, parts);
}

static void
copy_picture(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerParts *parts = data;

  begin_capture(parts, viewer_views_get_current(parts->views), 1, 0, NULL);
}

void
viewer_pictures_install(ViewerParts *parts)
{
  static const GActionEntry actions[] = {
      {"save-picture", save_picture},
      {"copy-picture", copy_picture},
  };

  g_action_map_add_action_entries(G_ACTION_MAP(parts->window), actions, G_N_ELEMENTS(actions),
                                  parts);
}
