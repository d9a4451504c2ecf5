/* A renderer takes its snapshot as soon as it is called. So for each frame it is lent a camera or a
 * cursor of the storyboard's, and gets its own back at once. */
#include "movie/vlx-storyboard-private.h"

#include "base/vlx-error-private.h"
#include "movie/vlx-flight-private.h"
#include "slice/vlx-slice-renderer-private.h"

#include <glib/gi18n-lib.h>

#define ORBIT_FRAMES 120
#define FRAMES_BETWEEN_VIEWS 50
#define USUAL_RATE 25
#define SLOWEST_RATE 0.01

struct VlxStoryboard {
  VlxMovieSettings settings;
  VlxScene *scene;
  VlxRenderer *renderer; /* one of these two is set */
  VlxSliceRenderer *slices;
  gboolean plain_pixels;
  guint samples; /* 0 for as many as the scene says */

  GArray *views; /* of VlxCameraSettings: those of a flight, or else the one to start from */
  VlxCamera *camera;
  VlxCursor *cursor;
  VlxVec3 first_place, last_place; /* of the cursor */

  VlxSequence *sequence; /* once its time has been moved */
  guint old_frame;
  gboolean was_playing;
};

/* What the renderer had before it was lent something. */
typedef struct {
  GObject *model;
  VlxPixelFormat pixel_format;
} Loan;

static void
choose_renderer(VlxStoryboard *self, VlxMovie *movie)
{
  VlxMovieKind kind = self->settings.kind;

  if (kind == VLX_MOVIE_KIND_SWEEP ||
      (kind == VLX_MOVIE_KIND_TIME_SERIES && movie->slice_renderer != NULL)) {
    self->slices = movie->slice_renderer != NULL
                       ? g_object_ref(movie->slice_renderer)
                       : vlx_slice_renderer_new(movie->renderer != NULL
                                                    ? vlx_renderer_get_scene(movie->renderer)
                                                    : movie->scene);
    self->scene = g_object_ref(vlx_slice_renderer_get_scene(self->slices));
    return;
  }
  if (movie->renderer == NULL && movie->own_renderer == NULL)
    movie->own_renderer = vlx_renderer_new(movie->scene);
  self->renderer = g_object_ref(movie->renderer != NULL ? movie->renderer : movie->own_renderer);
  self->scene = g_object_ref(vlx_renderer_get_scene(self->renderer));
}

static void
note_start(VlxStoryboard *self)
{
  if (self->slices != NULL) {
    VlxVec3 *place = &self->first_place;
    vlx_slice_renderer_get_position(self->slices, &place->x, &place->y, &place->z);
    self->last_place = *place;
    self->cursor = vlx_cursor_new();
    vlx_cursor_set_axes(self->cursor,
                        vlx_cursor_get_axes(vlx_slice_renderer_get_active_cursor(self->slices)),
                        NULL);
    return;
  }

  g_autoptr(VlxCamera) own = NULL;
  g_object_get(self->renderer, "camera", &own, NULL);
  g_array_append_vals(self->views,
                      vlx_camera_peek_settings(own != NULL ? own : self->scene->camera), 1);
  self->camera = vlx_camera_new();
  if (self->settings.pixel_samples > self->scene->settings.pixel_samples)
    self->samples = self->settings.pixel_samples;
}

/* Each of the next three gives the number of frames that suits the movie, or 0 with an error. */

static guint
plan_sweep(VlxStoryboard *self, GError **error)
{
  g_auto(VlxSceneSnapshot) scene = {0};
  g_auto(VlxSliceLayout) layout = vlx_slice_renderer_lay_out(self->slices, 1, 1, &scene);

  if (layout.is_straightened)
    return vlx_fail(error, INVALID, _("A sweep needs an axial, coronal or sagittal plane"));
  if (!scene.volume_box.exists && !scene.surface_box.exists)
    return vlx_fail(error, INVALID, _("There is nothing to sweep through"));
  self->first_place = vlx_slice_layout_step(&layout, &scene, -G_MAXINT);
  self->last_place = vlx_slice_layout_step(&layout, &scene, G_MAXINT);

  double length = vlx_vec3_length(vlx_vec3_sub(self->last_place, self->first_place));
  return (guint)fmin(round(length / layout.spacing) + 1, VLX_MAX_MOVIE_FRAMES);
}

static guint
plan_time_series(VlxStoryboard *self, GError **error)
{
  VlxSequence *sequence = vlx_scene_get_sequence(self->scene);

  if (sequence == NULL)
    return vlx_fail(error, INVALID, _("None of the volumes is a time series"));
  if (self->settings.rate == 0)
    g_object_get(sequence, "rate", &self->settings.rate, NULL);
  return MIN(vlx_sequence_get_frames(sequence), VLX_MAX_MOVIE_FRAMES);
}

static guint
plan_flight(VlxStoryboard *self, GStrv chosen, GError **error)
{
  g_auto(GStrv) names =
      chosen != NULL && chosen[0] != NULL ? g_strdupv(chosen) : vlx_scene_list_views(self->scene);

  g_array_set_size(self->views, 0);
  for (char **name = names; *name != NULL; name++) {
    VlxCamera *view = vlx_scene_get_view(self->scene, *name);
    if (view == NULL)
      return vlx_fail(error, INVALID, _("The scene has no saved view named “%s”"), *name);
    g_array_append_vals(self->views, vlx_camera_peek_settings(view), 1);
  }
  if (self->views->len < 2)
    return vlx_fail(error, INVALID, _("A flight needs two or more saved views"));
  return MIN((self->views->len - 1) * FRAMES_BETWEEN_VIEWS + 1, VLX_MAX_MOVIE_FRAMES);
}

VlxStoryboard *
vlx_storyboard_new(VlxMovie *movie, gboolean plain_pixels, GError **error)
{
  g_autoptr(VlxStoryboard) self = g_new0(VlxStoryboard, 1);
  VlxMovieSettings *settings = &self->settings;

  *settings = movie->settings;
  self->plain_pixels = plain_pixels;
  self->views = g_array_new(FALSE, FALSE, sizeof(VlxCameraSettings));
  choose_renderer(self, movie);
  note_start(self);

  guint frames = settings->kind == VLX_MOVIE_KIND_ORBIT    ? ORBIT_FRAMES
                 : settings->kind == VLX_MOVIE_KIND_SWEEP  ? plan_sweep(self, error)
                 : settings->kind == VLX_MOVIE_KIND_FLIGHT ? plan_flight(self, movie->views, error)
                                                           : plan_time_series(self, error);
  if (frames == 0)
    return NULL;
  settings->frames = settings->frames > 0 ? settings->frames : frames;
  settings->rate =
      settings->rate > 0 ? CLAMP(settings->rate, SLOWEST_RATE, VLX_MAX_MOVIE_RATE) : USUAL_RATE;
  return g_steal_pointer(&self);
}

void
vlx_storyboard_free(VlxStoryboard *self)
{
  if (self->sequence != NULL) {
    g_object_set(self->scene, "frame", self->old_frame, NULL);
    if (self->was_playing)
      vlx_sequence_play(self->sequence);
  }
  g_clear_object(&self->sequence);
  g_clear_object(&self->scene);
  g_clear_object(&self->renderer);
  g_clear_object(&self->slices);
  g_clear_object(&self->camera);
  g_clear_object(&self->cursor);
  g_array_unref(self->views);
  g_free(self);
}

const VlxMovieSettings *
vlx_storyboard_get_settings(const VlxStoryboard *self)
{
  return &self->settings;
}

/* From 0 at the first frame to 1 at the last. */
static double
share_at(const VlxStoryboard *self, guint frame)
{
  return (double)frame / MAX(self->settings.frames - 1, 1);
}

static VlxCameraSettings
camera_at(const VlxStoryboard *self, guint frame)
{
  const VlxMovieSettings *settings = &self->settings;
  const VlxCameraSettings *views = (gconstpointer)self->views->data;
  VlxCameraSettings camera = views[0];

  if (settings->kind == VLX_MOVIE_KIND_ORBIT && frame > 0)
    camera.azimuth = remainder(camera.azimuth + 360.0 * frame / settings->frames, 360);
  if (settings->kind != VLX_MOVIE_KIND_FLIGHT)
    return camera;

  double place = share_at(self, frame) * (self->views->len - 1);
  guint leg = MIN((guint)place, self->views->len - 2);
  return vlx_fly_between(&views[leg], &views[leg + 1], place - leg, self->scene, settings->width,
                         settings->height);
}

static void
move_time(VlxStoryboard *self, guint frame)
{
  if (self->sequence == NULL &&
      g_set_object(&self->sequence, vlx_scene_get_sequence(self->scene))) {
    self->old_frame = self->scene->frame;
    g_object_get(self->sequence, "playing", &self->was_playing, NULL);
    vlx_sequence_pause(self->sequence);
  }
  if (self->sequence != NULL && self->settings.kind == VLX_MOVIE_KIND_TIME_SERIES)
    g_object_set(
        self->scene, "frame",
        (guint)((guint64)frame * vlx_sequence_get_frames(self->sequence) / self->settings.frames),
        NULL);
}

static Loan
pose(VlxStoryboard *self, guint frame)
{
  Loan loan = {0};

  move_time(self, frame);
  if (self->slices != NULL) {
    VlxVec3 place = vlx_vec3_mix(self->first_place, self->last_place, share_at(self, frame));
    vlx_cursor_set_position(self->cursor, place.x, place.y, place.z);
    g_object_get(self->slices, "cursor", &loan.model, NULL);
    vlx_slice_renderer_set_cursor(self->slices, self->cursor);
    return loan;
  }

  VlxCameraSettings camera = camera_at(self, frame);
  vlx_camera_set_settings(self->camera, &camera);
  g_object_get(self->renderer, "camera", &loan.model, "pixel-format", &loan.pixel_format, NULL);
  g_object_set(self->renderer, "camera", self->camera, "pixel-format",
               self->plain_pixels ? VLX_PIXEL_FORMAT_RGBA : loan.pixel_format, NULL);
  return loan;
}

static void
end_loan(VlxStoryboard *self, Loan loan)
{
  if (self->slices != NULL)
    g_object_set(self->slices, "cursor", loan.model, NULL);
  else
    g_object_set(self->renderer, "camera", loan.model, "pixel-format", loan.pixel_format, NULL);
  g_clear_object(&loan.model);
}

VlxBuffer *
vlx_storyboard_draw(VlxStoryboard *self, guint frame, GCancellable *cancellable, GError **error)
{
  guint width = self->settings.width, height = self->settings.height;
  Loan loan = pose(self, frame);
  VlxBuffer *picture;

  if (self->slices != NULL)
    picture = vlx_slice_renderer_render(self->slices, width, height, cancellable, error);
  else if (self->samples > 0)
    picture = vlx_renderer_refine(self->renderer, width, height, self->samples, cancellable, error);
  else
    picture = vlx_renderer_render(self->renderer, width, height, cancellable, error);
  end_loan(self, loan);
  return picture;
}

void
vlx_storyboard_draw_async(VlxStoryboard *self, guint frame, GCancellable *cancellable,
                          GAsyncReadyCallback callback, gpointer user_data)
{
  guint width = self->settings.width, height = self->settings.height;
  Loan loan = pose(self, frame);

  if (self->slices != NULL)
    vlx_slice_renderer_render_async(self->slices, width, height, cancellable, callback, user_data);
  else if (self->samples > 0)
    vlx_renderer_refine_async(self->renderer, width, height, self->samples, cancellable, callback,
                              user_data);
  else
    vlx_renderer_render_async(self->renderer, width, height, cancellable, callback, user_data);
  end_loan(self, loan);
}

VlxBuffer *
vlx_storyboard_draw_finish(VlxStoryboard *self, GAsyncResult *result, GError **error)
{
  if (self->slices != NULL)
    return vlx_slice_renderer_render_finish(self->slices, result, error);
  return self->samples > 0 ? vlx_renderer_refine_finish(self->renderer, result, error)
                           : vlx_renderer_render_finish(self->renderer, result, error);
}
