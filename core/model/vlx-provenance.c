#include "model/vlx-provenance-private.h"

#define N_LANES 4 /* independent chains of multiplications, which the processor overlaps */

VlxProvenance *
vlx_provenance_new(void)
{
  return g_atomic_rc_box_new0(VlxProvenance);
}

VlxProvenance *
vlx_provenance_ref(VlxProvenance *self)
{
  return self != NULL ? g_atomic_rc_box_acquire(self) : NULL;
}

static void
provenance_clear(gpointer data)
{
  VlxProvenance *self = data;

  g_free(self->path);
  g_clear_pointer(&self->options, g_variant_unref);
  g_strfreev(self->patient);
  vlx_notes_clear(&self->as_read.notes);
}

void
vlx_provenance_unref(VlxProvenance *self)
{
  if (self != NULL)
    g_atomic_rc_box_release_full(self, provenance_clear);
}

/* It is one to one in each argument, so a change to a single word always shows. */
static inline guint64
mix(guint64 hash, guint64 word)
{
  hash = (hash + word + 1) * G_GUINT64_CONSTANT(0x9E3779B97F4A7C15);
  return hash ^ hash >> 29;
}

guint64
vlx_fingerprint_bytes(guint64 hash, gconstpointer data, gsize size)
{
  const guint8 *bytes = data;
  guint64 lanes[N_LANES] = {0}, words[N_LANES];
  gsize done = 0;

  for (; size - done >= sizeof words; done += sizeof words) {
    memcpy(words, bytes + done, sizeof words);
    for (int i = 0; i < N_LANES; i++)
      lanes[i] = mix(lanes[i], GUINT64_FROM_LE(words[i]));
  }
  for (int i = 0; i < N_LANES; i++)
    hash = mix(hash, lanes[i]);
  for (; done < size; done++)
    hash = mix(hash, bytes[done]);
  return mix(hash, size);
}

/* In single precision, so that the last bits of another processor's arithmetic do not count. */
static guint64
mix_number(guint64 hash, double number)
{
  float rounded = fabs(number) < 1e-12 ? 0 : (float)CLAMP(number, -G_MAXFLOAT, G_MAXFLOAT);
  guint32 bits;

  memcpy(&bits, &rounded, sizeof bits);
  return mix(hash, bits);
}

guint64
vlx_fingerprint_buffer(VlxBuffer *buffer, const VlxVoxels *placed)
{
  g_auto(VlxVoxels) voxels = {0};

  vlx_buffer_snapshot(buffer, &voxels);
  if (placed == NULL)
    placed = &voxels;

  guint64 hash = mix(mix(mix(0, voxels.type), voxels.components), placed->oriented);
  for (int row = 0; row < 3; row++) {
    hash = mix(hash, voxels.size[row]);
    for (int column = 0; column < 4; column++)
      hash = mix_number(hash, placed->matrix.m[row][column]);
  }
  hash = mix_number(mix_number(hash, placed->scale), placed->offset);
  vlx_voxels_lock(&voxels, NULL);
  return vlx_fingerprint_bytes(hash, voxels.data,
                               vlx_voxels_count(&voxels) * voxels.components *
                                   vlx_element_size(voxels.type));
}
