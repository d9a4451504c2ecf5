#include "computed-source.h"

#include <math.h>
#include <pthread.h>

struct _ComputedSource {
  VlxVolumeSource parent_instance;
  SourceField field;
  double centre[3], radius;

  pthread_mutex_t lock; /* for all that follows */
  guint held_below, failing_below, reading;
  SourceCounts counts;
};

G_DEFINE_FINAL_TYPE(ComputedSource, computed_source, VLX_TYPE_VOLUME_SOURCE)

static gboolean
pass_gate(ComputedSource *self, guint level, GCancellable *cancellable, GError **error)
{
  pthread_mutex_lock(&self->lock);
  self->counts.reads++;
  self->reading++;
  self->counts.most_at_once = MAX(self->counts.most_at_once, self->reading);
  self->counts.waiting++;
  while (level < self->held_below && !g_cancellable_is_cancelled(cancellable)) {
    pthread_mutex_unlock(&self->lock);
    g_usleep(1000);
    pthread_mutex_lock(&self->lock);
  }
  self->counts.waiting--;
  self->counts.cancelled += level < self->held_below;
  gboolean fails = level < self->failing_below;
  pthread_mutex_unlock(&self->lock);

  if (g_cancellable_set_error_if_cancelled(cancellable, error))
    return FALSE;
  if (fails)
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_FAILED, "the disk is on fire");
  return !fails;
}

static gboolean
is_left_out(const ComputedSource *self, const VlxRegion *r, double side)
{
  const double low[] = {r->x, r->y, r->z}, count[] = {r->size_x, r->size_y, r->size_z};
  double distance = 0;

  for (int a = 0; a < 3; a++)
    distance = hypot(distance, self->centre[a] - CLAMP(self->centre[a], side * low[a] - 0.5,
                                                       side * (low[a] + count[a]) - 0.5));
  return distance > self->radius;
}

static GBytes *
compute(const ComputedSource *self, guint level, guint frame, const VlxRegion *r)
{
  double side = 1 << level, first = (side - 1) / 2;
  gsize count = r->size_x * r->size_y * r->size_z;

  if (is_left_out(self, r, side))
    return g_bytes_new(&(guint16){0}, sizeof(guint16));

  guint16 *voxels = g_new(guint16, count), *next = voxels;
  for (guint64 z = r->z; z < r->z + r->size_z; z++)
    for (guint64 y = r->y; y < r->y + r->size_y; y++)
      for (guint64 x = r->x; x < r->x + r->size_x; x++)
        *next++ =
            lrint(self->field(first + side * x, first + side * y, first + side * z, level, frame));
  return g_bytes_new_take(voxels, count * sizeof *voxels);
}

static GBytes *
read_region(VlxVolumeSource *source, guint level, guint frame, const VlxRegion *region,
            GCancellable *cancellable, GError **error)
{
  ComputedSource *self = COMPUTED_SOURCE(source);
  const guint64 *size = vlx_volume_source_get_level_size(source, level);

  g_assert_true(region->x + region->size_x <= size[0] && region->y + region->size_y <= size[1] &&
                region->z + region->size_z <= size[2]);
  g_assert_false(g_main_context_is_owner(g_main_context_default()));

  GBytes *bytes =
      pass_gate(self, level, cancellable, error) ? compute(self, level, frame, region) : NULL;
  pthread_mutex_lock(&self->lock);
  self->reading--;
  self->counts.voxels += bytes != NULL ? region->size_x * region->size_y * region->size_z : 0;
  pthread_mutex_unlock(&self->lock);
  return bytes;
}

static void
computed_source_class_init(ComputedSourceClass *klass)
{
  VLX_VOLUME_SOURCE_CLASS(klass)->read_region = read_region;
}

static void
computed_source_init(ComputedSource *self)
{
  self->radius = INFINITY;
  pthread_mutex_init(&self->lock, NULL);
}

VlxVolumeSource *
computed_source_new(SourceField field, guint side, guint chunk, guint levels, guint budget)
{
  VlxVolumeSource *self = g_object_new(COMPUTED_TYPE_SOURCE, "name", "computed", "element-type",
                                       VLX_ELEMENT_TYPE_UINT16, "memory-budget", budget, NULL);

  COMPUTED_SOURCE(self)->field = field;
  for (guint level = 0; level < levels; level++) {
    guint64 size = ((side - 1) >> level) + 1;
    double s = 1 << level, first = (s - 1) / 2;
    g_assert_true(vlx_volume_source_add_level(
        self, (guint64[]){size, size, size}, (guint64[]){chunk, chunk, chunk},
        (double[]){s, 0, 0, first, 0, s, 0, first, 0, 0, s, first, 0, 0, 0, 1}, NULL));
  }
  return self;
}

void
computed_source_make_sparse(VlxVolumeSource *self, double x, double y, double z, double radius)
{
  memcpy(COMPUTED_SOURCE(self)->centre, (double[]){x, y, z}, sizeof(double[3]));
  COMPUTED_SOURCE(self)->radius = radius;
}

static void
set_level(ComputedSource *self, guint *place, guint level)
{
  pthread_mutex_lock(&self->lock);
  *place = level;
  pthread_mutex_unlock(&self->lock);
}

void
computed_source_hold_below(VlxVolumeSource *self, guint level)
{
  set_level(COMPUTED_SOURCE(self), &COMPUTED_SOURCE(self)->held_below, level);
}

void
computed_source_fail_below(VlxVolumeSource *self, guint level)
{
  set_level(COMPUTED_SOURCE(self), &COMPUTED_SOURCE(self)->failing_below, level);
}

SourceCounts
computed_source_count(VlxVolumeSource *self)
{
  pthread_mutex_lock(&COMPUTED_SOURCE(self)->lock);
  SourceCounts counts = COMPUTED_SOURCE(self)->counts;
  pthread_mutex_unlock(&COMPUTED_SOURCE(self)->lock);
  return counts;
}

static VlxScene *
scene_with(const char *property, gpointer value)
{
  VlxScene *scene = g_object_new(VLX_TYPE_SCENE, "show-boundary-box", FALSE, NULL);
  g_autoptr(VlxVolume) volume = g_object_new(VLX_TYPE_VOLUME, property, value, NULL);

  vlx_scene_add_volume(scene, volume);
  return scene;
}

VlxScene *
scene_of_source(VlxVolumeSource *source)
{
  return scene_with("source", source);
}

VlxScene *
scene_of_level(VlxVolumeSource *source, guint level)
{
  g_autoptr(VlxBuffer) buffer = vlx_volume_source_read(source, level, 0, NULL, NULL, NULL);

  g_assert_nonnull(buffer);
  return scene_with("buffer", buffer);
}

VlxVolume *
first_volume(VlxScene *scene)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);

  return volumes->data;
}

void
run_once(gint64 deadline, const char *what)
{
  if (g_get_monotonic_time() > deadline)
    g_error("Waited in vain until %s", what);
  if (!g_main_context_iteration(NULL, FALSE))
    g_usleep(1000);
}
