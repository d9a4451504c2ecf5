#include "editor/vlx-volume-facts-private.h"

#include "editor/vlx-draft-private.h"

#include <math.h>

#define KEY "vlx-volume-facts"
#define QUICK_VOXELS (1 << 25) /* whose range is found in a few ms */
#define CALM_MS 300            /* after an edit, so that painting is not counted stroke by stroke */

G_DEFINE_FINAL_TYPE(VlxVolumeFacts, vlx_volume_facts, G_TYPE_OBJECT)

static void
measure(VlxVolumeFacts *self)
{
  double mean;

  self->known = !vlx_buffer_is_empty(self->buffer) &&
                vlx_buffer_get_statistics(self->buffer, &self->low, &self->high, &mean);
  g_clear_object(&self->automatic);
  if (self->known) {
    vlx_buffer_get_robust_range(self->buffer, &self->robust_low, &self->robust_high);
    self->automatic = vlx_transfer_function_new();
    vlx_transfer_function_fill_automatic(self->automatic, self->buffer, NULL);
  }
}

static void
take_counts(VlxVolumeFacts *self, const guint64 *counts)
{
  guint last = 0, n_filled = 1;

  self->below = g_renew(double, self->below, VLX_FACTS_BINS + 1);
  self->below[0] = 0;
  self->comb = VLX_FACTS_BINS;
  for (guint i = 0; i < VLX_FACTS_BINS; i++) {
    self->below[i + 1] = self->below[i] + (double)counts[i];
    if (i > 0 && counts[i] > 0) {
      self->comb = MIN(self->comb, i - last);
      last = i;
      n_filled++;
    }
  }
  /* A mask's few values are better seen as spikes. */
  if (n_filled < 16)
    self->comb = 1;
}

static void
counted(GObject *buffer, GAsyncResult *result, gpointer data)
{
  g_autofree guint64 *counts =
      vlx_buffer_compute_histogram_finish(VLX_BUFFER(buffer), result, NULL, NULL, NULL, NULL);

  if (counts == NULL) /* cancelled, and @data may be gone */
    return;

  g_autoptr(VlxVolumeFacts) self = g_object_ref(data);
  g_clear_object(&self->counting);
  take_counts(self, counts);
  measure(self);
  g_signal_emit_by_name(self, "changed");
}

static void
stop(VlxVolumeFacts *self)
{
  g_cancellable_cancel(self->counting);
  g_clear_object(&self->counting);
  g_clear_handle_id(&self->timeout, g_source_remove);
}

static void
count(VlxVolumeFacts *self)
{
  stop(self);
  self->counting = g_cancellable_new();
  vlx_buffer_compute_histogram_async(self->buffer, VLX_FACTS_BINS, self->counting, counted, self);
}

static gboolean
count_when_free(gpointer data)
{
  VlxVolumeFacts *self = data;

  if (self->counting != NULL)
    return G_SOURCE_CONTINUE;
  self->timeout = 0;
  count(self);
  return G_SOURCE_REMOVE;
}

static void
buffer_changed(VlxBuffer *buffer, const VlxRegion *region, VlxVolumeFacts *self)
{
  guint64 voxels =
      vlx_buffer_get_size_x(buffer) * vlx_buffer_get_size_y(buffer) * vlx_buffer_get_size_z(buffer);

  if (region != NULL && region->size_x * region->size_y * region->size_z < voxels) {
    if (self->timeout == 0)
      self->timeout = g_timeout_add(CALM_MS, count_when_free, self);
    return;
  }
  g_clear_pointer(&self->below, g_free);
  self->known = FALSE;
  if (voxels <= QUICK_VOXELS)
    measure(self);
  count(self);
  g_signal_emit_by_name(self, "changed");
}

VlxVolumeFacts *
vlx_volume_facts_for_buffer(VlxBuffer *buffer)
{
  VlxVolumeFacts *self = g_object_get_data(G_OBJECT(buffer), KEY);

  if (self != NULL)
    return g_object_ref(self);
  self = g_object_new(VLX_TYPE_VOLUME_FACTS, NULL);
  self->buffer = g_object_ref(buffer);
  g_object_set_data(G_OBJECT(buffer), KEY, self);
  g_signal_connect_object(buffer, "changed", G_CALLBACK(buffer_changed), self, 0);
  buffer_changed(buffer, NULL, self);
  return self;
}

static gboolean
has_same_default_row(VlxTransferFunction *a, VlxTransferFunction *b)
{
  g_auto(VlxDraft) first = {0}, second = {0};

  vlx_draft_init(&first);
  vlx_draft_init(&second);
  vlx_draft_read(&first, a, VLX_DEFAULT_ROW);
  vlx_draft_read(&second, b, VLX_DEFAULT_ROW);
  return vlx_draft_equal(&first, &second);
}

/* Returns whether the range or the look is new. A series that plays changes neither. */
static gboolean
measure_volume(VlxVolumeFacts *self)
{
  g_autoptr(VlxTransferFunction) old = g_steal_pointer(&self->automatic);
  double low = self->low, high = self->high;

  self->known = self->of_buffer != NULL && self->of_buffer->known;
  if (!self->known)
    return old != NULL;
  vlx_volume_get_value_range(self->volume, &self->low, &self->high);
  self->robust_low = self->of_buffer->robust_low;
  self->robust_high = self->of_buffer->robust_high;
  self->automatic = vlx_transfer_function_new();
  vlx_volume_fill_automatic(self->volume, self->automatic);
  return old == NULL || low != self->low || high != self->high ||
         !has_same_default_row(old, self->automatic);
}

static void
buffer_facts_changed(VlxVolumeFacts *self)
{
  measure_volume(self);
  g_signal_emit_by_name(self, "changed");
}

static void
follow_volume(VlxVolumeFacts *self)
{
  g_autoptr(VlxVolumeFacts) held = g_object_ref(self);

  if (g_set_object(&held->buffer, vlx_volume_get_typical_buffer(held->volume))) {
    if (held->of_buffer != NULL)
      g_signal_handlers_disconnect_by_data(held->of_buffer, held);
    g_clear_object(&held->of_buffer);
    if (held->buffer != NULL) {
      held->of_buffer = vlx_volume_facts_for_buffer(held->buffer);
      g_signal_connect_object(held->of_buffer, "changed", G_CALLBACK(buffer_facts_changed), held,
                              G_CONNECT_SWAPPED);
    }
    buffer_facts_changed(held);
    return;
  }

  /* While voxels are being painted, the buffer's facts say when to look again. */
  gboolean is_calm = held->of_buffer != NULL && held->of_buffer->timeout == 0;
  if (is_calm && measure_volume(held))
    g_signal_emit_by_name(held, "changed");
}

static void
follow_volume_now(gpointer data)
{
  VLX_VOLUME_FACTS(data)->timeout = 0;
  follow_volume(data);
}

static void
follow_volume_soon(VlxVolumeFacts *self)
{
  if (self->timeout == 0)
    self->timeout = g_idle_add_once(follow_volume_now, self);
}

VlxVolumeFacts *
vlx_volume_facts_for_volume(VlxVolume *volume)
{
  VlxVolumeFacts *self = g_object_get_data(G_OBJECT(volume), KEY);

  if (self != NULL)
    return g_object_ref(self);
  self = g_object_new(VLX_TYPE_VOLUME_FACTS, NULL);
  self->volume = g_object_ref(volume);
  g_object_set_data(G_OBJECT(volume), KEY, self);
  g_signal_connect_object(volume, "notify", G_CALLBACK(follow_volume), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(volume, "changed", G_CALLBACK(follow_volume_soon), self,
                          G_CONNECT_SWAPPED);
  follow_volume(self);
  return self;
}

/* The first bin at or beyond @bin, going by @direction, that holds anything; or the end. */
static int
next_filled(const VlxVolumeFacts *self, int bin, int direction, int reach)
{
  for (int i = bin, n = 0; n <= reach && i >= 0 && i < VLX_FACTS_BINS; i += direction, n++)
    if (self->below[i + 1] > self->below[i])
      return i;
  return bin;
}

/* fmax() takes 0 for NaN, which CLAMP() would let through. */
static int
bin_of(const VlxVolumeFacts *self, double value)
{
  double share = (value - self->low) / (self->high - self->low);

  return (int)fmin(fmax(share * VLX_FACTS_BINS, 0), VLX_FACTS_BINS - 1);
}

double
vlx_volume_facts_density(const VlxVolumeFacts *self, double from, double to)
{
  if (self->of_buffer != NULL)
    self = self->of_buffer;
  if (self->below == NULL || !(self->high > self->low) || to < self->low || from > self->high)
    return 0;

  int first = bin_of(self, from), last = MAX(bin_of(self, to), first);

  /* Whole numbers fill only some bins. Averaging over those alone keeps the comb from beating
   * against the pixels. */
  int reach = (int)self->comb / 2 + 1, n_filled = 0;
  double sum = self->below[last + 1] - self->below[first];
  for (int i = first; i <= last; i++)
    n_filled += self->below[i + 1] > self->below[i];
  if (n_filled > 0)
    return sum / n_filled;

  int before = next_filled(self, first, -1, reach), after = next_filled(self, last, 1, reach);
  return fmax(self->below[before + 1] - self->below[before],
              self->below[after + 1] - self->below[after]);
}

static void
vlx_volume_facts_finalize(GObject *object)
{
  VlxVolumeFacts *self = VLX_VOLUME_FACTS(object);

  stop(self);
  g_object_set_data(self->volume != NULL ? G_OBJECT(self->volume) : G_OBJECT(self->buffer), KEY,
                    NULL);
  g_clear_object(&self->of_buffer);
  g_clear_object(&self->volume);
  g_clear_object(&self->buffer);
  g_clear_object(&self->automatic);
  g_free(self->below);
  G_OBJECT_CLASS(vlx_volume_facts_parent_class)->finalize(object);
}

static void
vlx_volume_facts_class_init(VlxVolumeFactsClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = vlx_volume_facts_finalize;
  g_signal_new("changed", VLX_TYPE_VOLUME_FACTS, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 0);
}

static void
vlx_volume_facts_init(VlxVolumeFacts *self)
{
}
