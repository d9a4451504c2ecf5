/* VlxSliceRenderer: from a snapshot to a picture, on the caller's thread or another. */
#include "slice/vlx-slice-renderer-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-memory-private.h"
#include "base/vlx-task-private.h"
#include "classify/colormap/vlx-colormap-private.h"
#include "figure/vlx-layer-private.h"
#include "figure/vlx-sheet-private.h"
#include "model/measurements/vlx-measurement-private.h"
#include "model/shapes/vlx-shape-data-private.h"
#include "slice/vlx-slice-marks-private.h"
#include "slice/vlx-slice-streams-private.h"

#include <glib/gi18n-lib.h>

#define BAR_COLORS 256

typedef struct {
  guint width, height;
  VlxSliceSettings settings;
  VlxSceneSnapshot scene;
  VlxSliceLayout layout;
  VlxAnnotations *annotations; /* NULL unless they are to be drawn */
  VlxSliceStreams *streams;
  VlxStreamer *streamer; /* NULL if the picture is to wait for the voxels of its sources */

  guint8 (*pixels)[4];
  VlxSheet *sheet;
  VlxDetailReport report;
} Job;

static Job *
job_new(VlxSliceRenderer *self, guint width, guint height)
{
  Job *job = g_new0(Job, 1);

  job->width = width;
  job->height = height;
  job->settings = self->settings;
  job->layout = vlx_slice_renderer_lay_out(self, width, height, &job->scene);
  if (self->settings.annotate)
    job->annotations = vlx_annotations_snapshot(self->figure, self->scene);
  job->streams = vlx_slice_streams_ref(self->streams);
  job->streamer = vlx_detail_ref_streamer(self->detail);
  if (job->streamer != NULL)
    vlx_scene_snapshot_never_wait(&job->scene);
  return job;
}

static void
job_free(Job *job)
{
  vlx_scene_snapshot_clear(&job->scene);
  vlx_slice_layout_clear(&job->layout);
  g_clear_pointer(&job->annotations, vlx_annotations_free);
  g_clear_pointer(&job->sheet, vlx_sheet_free);
  vlx_slice_streams_unref(job->streams);
  g_clear_pointer(&job->streamer, vlx_streamer_unref);
  g_free(job->report.fault);
  g_free(job->pixels);
  g_free(job);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Job, job_free)

static void
add_color_bar(VlxSheet *sheet, const VlxVolumeSnapshot *volume)
{
  VlxSliceLook look = vlx_slice_look(volume);
  double low = look.level - look.window / 2;
  guint8 colors[BAR_COLORS][4];

  for (int i = 0; i < BAR_COLORS; i++) {
    /* A threshold at the very bottom of the window leaves no gap. */
    VlxColor c = vlx_slice_look_color(&look, low + look.window * fmax(i, 0.01) / (BAR_COLORS - 1));
    const double levels[] = {c.red, c.green, c.blue, c.alpha};
    for (int channel = 0; channel < 4; channel++)
      colors[i][channel] = vlx_to_byte(255 * levels[channel]);
  }
  vlx_sheet_add_bar(sheet, volume->name, low, low + look.window, (const guint8(*)[4])colors,
                    BAR_COLORS);
}

static VlxSheet *
describe(const Job *job)
{
  const VlxSliceLayout *layout = &job->layout;
  const VlxVoxels *grid = vlx_slice_leading_grid(&job->scene);
  VlxColor background = job->scene.settings.background_color;
  VlxSheet *sheet;

  if (layout->ribbon != NULL)
    sheet = vlx_sheet_new_curved(job->width, job->height, layout->pixel, background);
  else if (grid == NULL && !job->scene.surface_box.exists)
    return vlx_sheet_new(job->width, job->height, background);
  else
    sheet = vlx_sheet_new_slice(
        job->width, job->height, vlx_slice_layout_unproject(layout, 0, 0, 0),
        vlx_vec3_scale(layout->right, layout->pixel), vlx_vec3_scale(layout->up, -layout->pixel),
        2 * vlx_slice_reach(&job->settings, layout), grid != NULL && grid->oriented, background);

  for (guint i = 0; i < job->scene.n_volumes; i++) {
    const VlxVolumeSnapshot *volume = &job->scene.volumes[i];
    if (vlx_volume_snapshot_is_shown(volume) && volume->values.storage != NULL &&
        !vlx_volume_snapshot_holds_colors(volume))
      add_color_bar(sheet, volume);
  }
  return sheet;
}

static gboolean
draw_volumes(Job *job, GCancellable *cancellable, GError **error)
{
  const VlxSliceSettings *settings = &job->settings;
  g_autofree VlxSliceRow *rows = vlx_slice_layout_list_rows(&job->layout);
  g_autoptr(GArray) images = NULL;
  VlxReslice reslice = {
      .width = job->width,
      .height = job->height,
      .rows = rows,
      .thickness = settings->thickness,
      .slab_mode = settings->slab_mode,
      .label_style = settings->label_style,
      .label_opacity = settings->label_opacity,
      .outline_width = lround(settings->outline_width * settings->pixel_scale),
      .background = job->scene.settings.background_color,
  };

  if (!vlx_scene_snapshot_lock(&job->scene, cancellable, error))
    return FALSE;
  images = vlx_slice_streams_sample(job->streams, &reslice, &job->scene, job->streamer,
                                    &job->report, cancellable, error);
  if (images != NULL && images->len > 0)
    reslice.images = &g_array_index(images, VlxVoxels, 0);
  if (images != NULL && vlx_reslice(&reslice, &job->scene, job->pixels, cancellable, error))
    job->sheet = describe(job);
  vlx_scene_snapshot_unlock(&job->scene);
  return job->sheet != NULL;
}

static gboolean
draw_marks(Job *job, GError **error)
{
  const VlxSliceSettings *settings = &job->settings;
  const VlxShapes *shapes = job->scene.shapes;
  gboolean has_shapes = settings->show_shapes && shapes->surfaces->len + shapes->markers->len > 0;
  gboolean has_cursor = settings->show_cursor && settings->annotate;

  if (!has_shapes && !has_cursor)
    return TRUE;

  cairo_t *cr = vlx_layer_new(job->width, job->height, error);
  if (cr == NULL)
    return FALSE;
  if (has_shapes) {
    vlx_slice_draw_surfaces(cr, &job->layout, shapes, settings->pixel_scale);
    vlx_slice_draw_markers(cr, &job->layout, shapes, vlx_slice_reach(settings, &job->layout),
                           settings->pixel_scale);
  }
  if (has_cursor)
    vlx_slice_draw_cursor(cr, &job->layout,
                          vlx_annotations_scale(job->width, job->height, settings->pixel_scale));
  vlx_layer_blend(cr, job->pixels);
  cairo_destroy(cr);
  return TRUE;
}

/* On any thread. */
static gboolean
work(Job *job, GCancellable *cancellable, GError **error)
{
  guint width = job->width, height = job->height;

  if (MIN(width, height) == 0 || MAX(width, height) > VLX_MAX_PICTURE_SIDE) {
    g_set_error(error, VLX_ERROR, MIN(width, height) == 0 ? VLX_ERROR_INVALID : VLX_ERROR_TOO_LARGE,
                _("A picture must be 1 to %d pixels a side, not %u×%u"), VLX_MAX_PICTURE_SIDE,
                width, height);
    return FALSE;
  }
  if (job->layout.is_straightened && job->layout.ribbon == NULL)
    return vlx_fail(error, INVALID, _("A straightened view needs a curve of two or more points"));

  /* Every pixel is written, so they need not be cleared. */
  gsize bytes = (gsize)width * height * sizeof *job->pixels;
  job->pixels = g_try_malloc(bytes);
  if (job->pixels == NULL)
    return vlx_out_of_memory(bytes, error);
  if (!draw_volumes(job, cancellable, error) || !draw_marks(job, error))
    return FALSE;
  return job->annotations == NULL || vlx_annotations_burn(job->annotations, job->sheet, job->pixels,
                                                          job->settings.pixel_scale, error);
}

static VlxBuffer *
take_picture(VlxSliceRenderer *self, Job *job, GError **error)
{
  VlxBuffer *picture = vlx_buffer_new_take(g_steal_pointer(&job->pixels), VLX_ELEMENT_TYPE_UINT8,
                                           job->width, job->height, 1, 4, error);

  if (picture != NULL)
    vlx_sheet_attach(g_steal_pointer(&job->sheet), picture);
  vlx_detail_take_report(self->detail, &job->report);
  return picture;
}

/**
 * vlx_slice_renderer_render:
 * @self: a slice renderer
 * @width: the picture's width, up to 16384
 * @height: its height, up to 16384
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Draws the slice, and waits for the picture.
 *
 * Returns: (transfer full): uint8 RGBA with straight alpha, top row first; or %NULL
 */
VlxBuffer *
vlx_slice_renderer_render(VlxSliceRenderer *self, guint width, guint height,
                          GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_SLICE_RENDERER(self), NULL);

  if (self->settings.annotate)
    vlx_scene_settle_measurements(self->scene);

  g_autoptr(Job) job = job_new(self, width, height);
  return work(job, cancellable, error) ? take_picture(self, job, error) : NULL;
}

static void
deliver(GTask *task, gpointer job)
{
  GError *error = NULL;
  VlxBuffer *picture = take_picture(g_task_get_source_object(task), job, &error);

  if (picture != NULL)
    g_task_return_pointer(task, picture, g_object_unref);
  else
    g_task_return_error(task, error);
}

/**
 * vlx_slice_renderer_render_async:
 * @self: a slice renderer
 * @width: the picture's width, up to 16384
 * @height: its height, up to 16384
 * @cancellable: (nullable): a way to stop it
 * @callback: (scope async): called when it is done
 * @user_data: for @callback
 *
 * Starts drawing the slice as it is now, on another thread. Several calls may end in any order.
 */
void
vlx_slice_renderer_render_async(VlxSliceRenderer *self, guint width, guint height,
                                GCancellable *cancellable, GAsyncReadyCallback callback,
                                gpointer user_data)
{
  g_return_if_fail(VLX_IS_SLICE_RENDERER(self));

  g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
  vlx_task_run(task, (VlxTaskWork)work, deliver, job_new(self, width, height),
               (GDestroyNotify)job_free);
}

/**
 * vlx_slice_renderer_render_finish:
 * @self: a slice renderer
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Gets the picture that [method@SliceRenderer.render_async] drew.
 *
 * Returns: (transfer full): the picture, or %NULL
 */
VlxBuffer *
vlx_slice_renderer_render_finish(VlxSliceRenderer *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(g_task_is_valid(result, self), NULL);
  return g_task_propagate_pointer(G_TASK(result), error);
}
