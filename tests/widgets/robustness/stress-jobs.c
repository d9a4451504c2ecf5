/* Starts one piece of work in the background, and lets go of what does it. The scene changes
 * meanwhile, and the work may be cancelled or fail; but its callback must come, just once. */
#include "common.h"
#include "stress.h"
#include "world.h"

#include <glib/gstdio.h>

#define SIDE 16 /* of pictures */

typedef struct {
  Stress *stress;
  VlxScene *scene;
  VlxVolume *volume; /* one of the scene's, or else an empty one */
} Job;

/* The last arguments of every call that starts work. */
#define TRACKED(job) (job)->stress->cancellable, note_end, note_start((job)->stress)

static gpointer
note_start(Stress *self)
{
  self->jobs++;
  return self;
}

static void
note_end(GObject *source, GAsyncResult *result, gpointer stress)
{
  Stress *self = stress;

  g_assert_cmpuint(self->jobs, >, 0);
  self->jobs--;
}

static char *
path_of(const char *name)
{
  return g_build_filename(scratch_folder(), name, NULL);
}

void
stress_write_files(void)
{
  g_autoptr(World) world = world_new();
  g_autoptr(VlxSceneFile) file = vlx_scene_file_new(world->scene);
  g_autofree char *study = path_of("study"), *store = path_of("a.ome.zarr");
  g_autofree char *scan = path_of("study/scan.nii.gz"), *labels = path_of("study/scan_seg.nii");
  g_autofree char *scene = path_of("a.vlxscene"), *markups = path_of("a.mrk.json");

  g_assert_no_errno(g_mkdir(study, 0700));
  g_assert_true(vlx_buffer_save(world->volume, scan, NULL, NULL));
  g_assert_true(vlx_buffer_save_labels(world->labels, NULL, labels, NULL, NULL));
  g_assert_true(vlx_scene_file_save(file, scene, NULL, NULL));
  g_assert_true(vlx_scene_save_markups(world->scene, markups, NULL, NULL));
  g_free(write_file("times.nrrd",
                    "NRRD0004\ntype: uint8\ndimension: 4\nsizes: 2 2 2 3\nencoding: raw\n"
                    "kinds: domain domain domain time\n\nabcdefghijklmnopqrstuvwx",
                    -1));

  g_autoptr(VlxStudyReader) reader = g_object_new(VLX_TYPE_STUDY_READER, "path", scan, NULL);
  g_assert_true(vlx_study_reader_convert(reader, store, NULL, NULL));
}

/* The former reader is dropped, which may be in the middle of its work. */
static void
open_with(const Job *job, GType type, const char *name)
{
  g_autofree char *path = path_of(name);

  g_clear_object(&job->stress->reader);
  job->stress->reader =
      stress_watch(job->stress, g_object_new(type, "scene", job->scene, "path", path, NULL));
  if (stress_pick(job->stress, 2) == 0)
    vlx_reader_load_async(job->stress->reader, TRACKED(job));
}

static void
open_study(const Job *job)
{
  static const char *const names[] = {"study", "times.nrrd", "a.ome.zarr", "missing.nii"};
  g_autoptr(GList) volumes = vlx_scene_list_volumes(job->scene);

  if (g_list_length(volumes) > 2)
    vlx_scene_remove_volume(job->scene, job->volume);
  open_with(job, VLX_TYPE_STUDY_READER, names[stress_pick(job->stress, G_N_ELEMENTS(names))]);
}

static void
open_scene(const Job *job)
{
  open_with(job, VLX_TYPE_SCENE_FILE, stress_pick(job->stress, 2) ? "a.vlxscene" : "b.vlxscene");
}

static void
save_scene(const Job *job)
{
  g_autofree char *path = path_of(stress_pick(job->stress, 2) ? "b.vlxscene" : "b.vlxscene.zip");
  g_autoptr(VlxSceneFile) file = stress_watch(job->stress, vlx_scene_file_new(job->scene));

  vlx_scene_file_save_async(file, path, TRACKED(job));
}

static void
browse(const Job *job)
{
  g_autofree char *path = path_of("study");
  g_autoptr(VlxSeriesReader) reader =
      stress_watch(job->stress, g_object_new(VLX_TYPE_SERIES_READER, "path", path, NULL));

  g_assert_true(vlx_reader_load(VLX_READER(reader), NULL, NULL));
  g_autoptr(VlxSeries) series = g_list_model_get_item(vlx_series_reader_get_list(reader), 0);
  vlx_series_compute_thumbnail_async(series, SIDE, TRACKED(job));
}

static void
convert(const Job *job)
{
  static guint count;
  g_autofree char *name = g_strdup_printf("%u.ome.zarr", count++);
  g_autofree char *path = path_of("times.nrrd"), *store = path_of(name);
  g_autoptr(VlxStudyReader) reader =
      stress_watch(job->stress, g_object_new(VLX_TYPE_STUDY_READER, "path", path, NULL));

  vlx_study_reader_convert_async(reader, store, TRACKED(job));
}

static void
exchange_markups(const Job *job)
{
  g_autofree char *from = path_of("a.mrk.json"), *to = path_of("b.mrk.json");

  vlx_scene_load_markups_async(job->scene, from, TRACKED(job));
  vlx_scene_save_markups_async(job->scene, to, TRACKED(job));
}

static void
measure(const Job *job)
{
  g_autoptr(VlxMeasurement) ball = vlx_measurement_new_sphere(5, 5, 5, 4);

  vlx_volume_compute_label_statistics_async(job->volume, TRACKED(job));
  vlx_volume_compute_region_statistics_async(job->volume, ball, TRACKED(job));
  vlx_volume_compute_time_curve_async(job->volume, ball, TRACKED(job));
  vlx_volume_compute_time_curve_at_async(job->volume, 1, 1, 1, TRACKED(job));
}

static void
make_surface(const Job *job)
{
  g_autofree char *path = path_of("a.ply");
  g_autoptr(World) world = world_new();

  if (vlx_volume_get_labels(job->volume) != NULL)
    vlx_surface_new_from_label_async(vlx_volume_get_labels(job->volume), 1, TRACKED(job));
  vlx_surface_save_async(world->surface, path, TRACKED(job));
  vlx_surface_new_from_file_async(path, TRACKED(job));
  vlx_clip_new_from_file_async(path, TRACKED(job));
}

static void
read_voxels(const Job *job)
{
  g_autofree char *path = path_of("a.nrrd");
  VlxBuffer *buffer = vlx_volume_get_buffer(job->volume);
  VlxVolumeSource *source = vlx_volume_get_source(job->volume);

  if (source != NULL)
    vlx_volume_source_read_async(source, 0, 0, &(VlxRegion){0, 0, 0, 8, 8, 8}, TRACKED(job));
  if (buffer != NULL) {
    vlx_buffer_compute_histogram_async(buffer, 16, TRACKED(job));
    vlx_buffer_save_async(buffer, path, TRACKED(job));
  }
}

static void
classify(const Job *job)
{
  g_autoptr(VlxSoftwareClassifier) classifier =
      stress_watch(job->stress, g_object_new(VLX_TYPE_SOFTWARE_CLASSIFIER, "input",
                                             vlx_volume_get_buffer(job->volume), "labels",
                                             vlx_volume_get_labels(job->volume), NULL));

  vlx_software_classifier_classify_async(classifier, TRACKED(job));
}

static void
fit_camera(const Job *job)
{
  vlx_scene_fit_camera_async(job->scene, vlx_scene_get_camera(job->scene), SIDE, SIDE, 0,
                             TRACKED(job));
}

static void
render(const Job *job)
{
  g_autoptr(VlxSliceRenderer) slices =
      stress_watch(job->stress, vlx_slice_renderer_new(job->scene));
  g_autoptr(VlxRenderer) renderer =
      stress_watch(job->stress, g_object_new(VLX_TYPE_RENDERER, "scene", job->scene, "backend",
                                             VLX_BACKEND_CPU, NULL));

  vlx_slice_renderer_render_async(slices, SIDE, SIDE, TRACKED(job));
  vlx_renderer_render_async(renderer, SIDE, SIDE, TRACKED(job));
  vlx_renderer_refine_async(renderer, SIDE, SIDE, 2, TRACKED(job));
}

static void
capture(const Job *job)
{
  gpointer view = job->stress->views[stress_pick(job->stress, N_VIEWS)];

  if (VLX_IS_SLICE_VIEW(view))
    vlx_slice_view_capture_at_size_async(view, SIDE, SIDE, TRACKED(job));
  else
    vlx_volume_view_capture_at_size_async(view, SIDE, SIDE, TRACKED(job));
}

static void
save_movie(const Job *job)
{
  g_autofree char *path = path_of("a.gif");
  g_autoptr(VlxRenderer) renderer =
      g_object_new(VLX_TYPE_RENDERER, "scene", job->scene, "backend", VLX_BACKEND_CPU, NULL);
  g_autoptr(VlxMovie) movie = stress_watch(
      job->stress, vlx_movie_new(job->scene, stress_pick(job->stress, VLX_MOVIE_KIND_FLIGHT + 1)));

  vlx_scene_add_view(job->scene, stress_pick(job->stress, 2) ? "One" : "Other",
                     vlx_scene_get_camera(job->scene));
  g_object_set(movie, "renderer", renderer, "frames", 2, "width", SIDE, "height", SIDE,
               "pixel-samples", 1, NULL);
  vlx_movie_save_async(movie, path, TRACKED(job));
}

static void
save_page(const Job *job)
{
  g_autofree char *path = path_of("a.html");
  g_autoptr(VlxWebPage) page = stress_watch(job->stress, vlx_web_page_new(job->scene));

  g_object_set(page, "still-width", SIDE, "still-height", SIDE, NULL);
  vlx_web_page_save_async(page, path, TRACKED(job));
}

static void
cancel_all(const Job *job)
{
  g_autoptr(GCancellable) cancellable = g_steal_pointer(&job->stress->cancellable);

  job->stress->cancellable = g_cancellable_new();
  g_cancellable_cancel(cancellable);
}

void
stress_start_job(Stress *self)
{
  static void (*const starts[])(const Job *) = {
      open_study, open_scene,   save_scene,  browse,    convert,    exchange_markups,
      measure,    make_surface, read_voxels, classify,  fit_camera, render,
      capture,    save_movie,   save_page,   cancel_all};
  VlxScene *scene = stress_pick_scene(self);
  VlxVolume *chosen = stress_pick_from(self, vlx_scene_list_volumes(scene));
  g_autoptr(VlxVolume) volume = chosen != NULL ? g_object_ref(chosen) : vlx_volume_new(NULL);

  starts[stress_pick(self, G_N_ELEMENTS(starts))](&(Job){self, scene, volume});
  if (stress_pick(self, 4) == 0)
    cancel_all(&(Job){self});
}
