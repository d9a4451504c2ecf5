#include "render/stream/vlx-part-fetch-private.h"

#include "model/source/vlx-chunk-cache-private.h"
#include "render/cpu/vlx-gradient-field-private.h"
#include "render/vlx-ranges-private.h"

/* A part that depends on the camera is asked for once that has been still for so long. */
#define REST_MILLISECONDS 120

struct VlxPartFetch {
  GArray *keys; /* whose sources are held */
  gboolean with_gradients;
  VlxSettings settings;

  /* The runner's, until it has ended: */
  GPtrArray *parts;
  GError *error;
  gint64 end_time;
  int has_ended; /* atomic */
};

VlxPartFetch *
vlx_part_fetch_new(GArray *keys, const VlxSettings *gradients)
{
  VlxPartFetch *self = g_atomic_rc_box_new0(VlxPartFetch);

  self->keys = g_array_ref(keys);
  for (guint i = 0; i < keys->len; i++)
    g_object_ref(g_array_index(keys, VlxPartKey, i).pyramid->source);
  self->with_gradients = gradients != NULL;
  if (gradients != NULL)
    self->settings.gradient_method = gradients->gradient_method;
  self->parts = vlx_parts_new();
  return self;
}

static void
fetch_clear(gpointer data)
{
  VlxPartFetch *self = data;

  g_ptr_array_unref(self->parts);
  for (guint i = 0; i < self->keys->len; i++)
    g_object_unref(g_array_index(self->keys, VlxPartKey, i).pyramid->source);
  g_array_unref(self->keys);
  g_clear_error(&self->error);
}

void
vlx_part_fetch_unref(VlxPartFetch *self)
{
  g_atomic_rc_box_release_full(self, fetch_clear);
}

gboolean
vlx_part_fetch_is_for(const VlxPartFetch *self, const GArray *keys)
{
  return self->keys->len == keys->len &&
         memcmp(self->keys->data, keys->data, keys->len * sizeof(VlxPartKey)) == 0;
}

static void
prepare(const VlxPartFetch *self, const VlxVoxels *voxels)
{
  g_autoptr(GPtrArray) no_edits = g_ptr_array_new();
  VlxVolumeSnapshot source = {.gradient_edits = no_edits};

  vlx_voxels_statistics(voxels);
  vlx_ranges_get(voxels, NULL, VLX_BLOCK);
  if (self->with_gradients)
    vlx_gradient_field_get(&(VlxPreparedVolume){&source, &self->settings, voxels}, NULL);
}

static gboolean
fetch_part(VlxPartFetch *self, const VlxPartKey *key, GCancellable *cancellable, GError **error)
{
  VlxWant want = {key->level, key->frame, key->box, VLX_URGENCY_BULK};
  g_auto(VlxVoxels) voxels = {0};

  if (vlx_voxel_box_is_empty(&key->box))
    return vlx_pyramid_load(key->pyramid, cancellable, error) != NULL;
  vlx_pyramid_make_room(key->pyramid, key->cost);

  /* The chunks that pass through must leave room for what is prepared next. */
  gint64 prepared = (gint64)(key->cost - vlx_voxel_box_count(&key->box) *
                                             vlx_element_size(key->pyramid->facts->type));
  vlx_chunk_cache_charge(key->pyramid->cache, prepared);
  gboolean is_read = vlx_pyramid_read(key->pyramid, &want, cancellable, &voxels, error);
  vlx_chunk_cache_charge(key->pyramid->cache, -prepared);
  if (!is_read)
    return FALSE;

  vlx_voxels_lock(&voxels, NULL);
  if (!key->pyramid->facts->holds_labels)
    prepare(self, &voxels);
  g_ptr_array_add(self->parts, vlx_part_shelve(key, &voxels));
  return TRUE;
}

gboolean
vlx_part_fetch_run(VlxPartFetch *self, GCancellable *cancellable, GError **error)
{
  for (guint i = 0; i < self->keys->len; i++)
    if (!fetch_part(self, &g_array_index(self->keys, VlxPartKey, i), cancellable, error))
      return FALSE;
  return TRUE;
}

static gboolean
depends_on_camera(const VlxPartFetch *self)
{
  for (guint i = 0; i < self->keys->len; i++) {
    const VlxPartKey *key = &g_array_index(self->keys, VlxPartKey, i);
    if (!vlx_voxel_box_is_empty(&key->box) &&
        !vlx_voxel_box_holds(&key->box, &key->pyramid->levels[key->level].box))
      return TRUE;
  }
  return FALSE;
}

static void
run_in_background(gpointer data, VlxStreamer *streamer, GCancellable *cancellable)
{
  VlxPartFetch *self = data;
  GPollFD cancelled;

  vlx_streamer_drop_previous(streamer);
  if (depends_on_camera(self) && g_cancellable_make_pollfd(cancellable, &cancelled)) {
    g_poll(&cancelled, 1, REST_MILLISECONDS);
    g_cancellable_release_fd(cancellable);
  }
  if (!g_cancellable_is_cancelled(cancellable))
    vlx_part_fetch_run(self, cancellable, &self->error);
  if (g_cancellable_is_cancelled(cancellable))
    return;
  self->end_time = g_get_monotonic_time();
  g_atomic_int_set(&self->has_ended, TRUE);
  vlx_streamer_announce(streamer);
}

void
vlx_part_fetch_start(VlxPartFetch *self, VlxStreamer *streamer)
{
  static const VlxStreamerFuncs funcs = {run_in_background, (GDestroyNotify)vlx_part_fetch_unref};

  vlx_streamer_run(streamer, &funcs, g_atomic_rc_box_acquire(self));
}

const char *
vlx_part_fetch_get_fault(VlxPartFetch *self)
{
  return g_atomic_int_get(&self->has_ended) && self->error != NULL ? self->error->message : NULL;
}

gboolean
vlx_part_fetch_may_retry(VlxPartFetch *self)
{
  return vlx_part_fetch_get_fault(self) != NULL &&
         g_get_monotonic_time() - self->end_time > VLX_RETRY_MICROSECONDS;
}
