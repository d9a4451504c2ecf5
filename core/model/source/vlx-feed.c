#include "model/source/vlx-feed-private.h"

#include "model/source/vlx-pyramid-private.h"
#include "model/source/vlx-streamer-private.h"
#include "model/time/vlx-sequence-private.h"
#include "model/vlx-storage-private.h"

static VlxBuffer *
decode_frame(gpointer source, guint index, GCancellable *cancellable, GError **error)
{
  return vlx_pyramid_read_overview(vlx_volume_source_get_pyramid(source, NULL), index, cancellable,
                                   error);
}

static VlxSequence *
make_sequence(VlxVolumeSource *source)
{
  static const VlxDecodeFuncs funcs = {decode_frame, g_object_unref};
  g_autoptr(VlxFrames) frames =
      vlx_frames_new(&funcs, g_object_ref(source), vlx_volume_source_get_frames(source));
  g_auto(VlxOverview) nothing = {0};

  vlx_buffer_snapshot(NULL, &nothing.typical);
  return vlx_sequence_new_from_frames(frames, &nothing, vlx_volume_source_budget(source) / 8 >> 20);
}

/* Other volumes may show the same source, so an edit of the buffer must not reach @voxels. */
static VlxBuffer *
give(VlxFeed *self, const VlxVoxels *voxels)
{
  g_autoptr(VlxBuffer) shared = vlx_buffer_new();

  vlx_buffer_assign(shared, voxels);
  g_clear_object(&self->given);
  self->given = self->sequence != NULL ? g_object_ref(shared) : vlx_buffer_copy(shared);
  return g_object_ref(self->given);
}

static void
hold_place(VlxFeed *self)
{
  const VlxLevel *finest = self->pyramid->levels;
  const float nothing = NAN;
  g_autoptr(VlxBuffer) voxel = vlx_buffer_new_take(g_memdup2(&nothing, sizeof nothing),
                                                   VLX_ELEMENT_TYPE_FLOAT32, 1, 1, 1, 1, NULL);
  g_auto(VlxVoxels) voxels = {0};
  VlxAffine to_finest = {0};

  for (int a = 0; a < 3; a++) {
    to_finest.m[a][a] = finest->box.high[a];
    to_finest.m[a][3] = (finest->box.high[a] - 1) / 2.0;
  }
  vlx_buffer_snapshot(voxel, &voxels);
  voxels.matrix = vlx_affine_multiply(&finest->matrix, &to_finest);
  voxels.oriented = self->pyramid->facts->oriented;

  g_autoptr(VlxBuffer) given = give(self, &voxels);
  vlx_buffer_assign(self->buffer, vlx_buffer_peek(given));
}

/* A sequence may have gone on to another frame already. The feed may not outlive the signals. */
static void
take_overview(gpointer data)
{
  VlxFeed *self = data;
  const VlxLoadedOverview *loaded = vlx_pyramid_peek_overview(self->pyramid);
  G_GNUC_UNUSED g_autoptr(VlxVolumeSource) source = g_object_ref(self->source);
  g_autoptr(VlxBuffer) buffer = g_object_ref(self->buffer);
  g_autoptr(VlxBuffer) typical = g_object_ref(self->typical);
  g_autoptr(VlxBuffer) given = give(self, &loaded->first);
  g_auto(VlxVoxels) shown = {0};
  gboolean has_moved = self->sequence != NULL && vlx_sequence_get_shown_frame(self->sequence) != 0;

  g_clear_pointer(&self->streamer, vlx_streamer_close);
  if (self->sequence != NULL)
    vlx_sequence_set_overview(self->sequence, &loaded->summary);
  vlx_buffer_snapshot(buffer, &shown);
  vlx_buffer_assign(typical, &loaded->summary.typical);
  vlx_buffer_assign(buffer, has_moved ? &shown : vlx_buffer_peek(given));
}

/* A failure is told by whatever tries to draw or measure the volume, which also tries again. */
static void
load_overview(gpointer source, VlxStreamer *streamer, GCancellable *cancellable)
{
  VlxPyramid *pyramid = vlx_volume_source_get_pyramid(source, NULL);

  if (vlx_pyramid_load(pyramid, cancellable, NULL) != NULL)
    vlx_streamer_announce(streamer);
}

VlxFeed *
vlx_feed_new(VlxVolumeSource *source, gboolean for_labels)
{
  static const VlxStreamerFuncs funcs = {load_overview, g_object_unref};
  VlxFeed *self = g_new0(VlxFeed, 1);

  self->source = g_object_ref(source);
  self->pyramid = vlx_volume_source_get_pyramid(source, NULL);
  if (self->pyramid != NULL && !for_labels && vlx_volume_source_get_frames(source) > 1)
    self->sequence = make_sequence(source);
  self->buffer = self->sequence != NULL ? g_object_ref(vlx_sequence_get_buffer(self->sequence))
                                        : vlx_buffer_new();
  self->typical = vlx_buffer_new();

  if (self->pyramid == NULL) {
    g_warning("A VlxVolumeSource needs a level before a volume is given it");
  } else if (vlx_pyramid_peek_overview(self->pyramid) != NULL) {
    take_overview(self);
  } else {
    hold_place(self);
    self->streamer = vlx_streamer_new(take_overview, self);
    vlx_streamer_run(self->streamer, &funcs, g_object_ref(source));
  }
  return self;
}

gboolean
vlx_feed_is_edited(const VlxFeed *self)
{
  if (self == NULL || self->given == NULL || self->sequence != NULL)
    return FALSE;

  VlxStorage *storage = vlx_buffer_peek(self->buffer)->storage;
  return storage != vlx_buffer_peek(self->given)->storage || vlx_storage_is_edited(storage);
}

void
vlx_feed_free(VlxFeed *self)
{
  g_clear_pointer(&self->streamer, vlx_streamer_close);
  g_clear_object(&self->sequence);
  g_object_unref(self->buffer);
  g_object_unref(self->typical);
  g_clear_object(&self->given);
  g_object_unref(self->source);
  g_free(self);
}
