/* The light from all around, as a square map that can be sampled by importance.
 *
 * Its x is to the right, y up and z toward the key light. The map is octahedral: the direction d
 * lies at (d.x, d.y) / (|d.x| + |d.y| + |d.z|) in the square from −1 to 1, and where z < 0 that is
 * mirrored in the nearest edge of the diamond. A texel has one radiance throughout. */
#pragma once

#include "base/vlx-common.h"
#include "base/vlx-math-private.h"

#define VLX_ENVIRONMENT_BITS 7
#define VLX_ENVIRONMENT_SIDE (1 << VLX_ENVIRONMENT_BITS)
#define VLX_ENVIRONMENT_TEXELS ((gsize)1 << 2 * VLX_ENVIRONMENT_BITS)
#define VLX_ENVIRONMENT_TICKETS 32768

typedef struct {
  guint64 serial;
  gboolean uniform; /* then scattered rays sample it perfectly, and no shadow ray aims at it */
  float mean[3];

  /* Red, green, blue, and the density of tickets for each unit of the square's area. */
  float texels[VLX_ENVIRONMENT_TEXELS][4];
  /* Each names a texel, and a texel has as many as its share of the light. Neighbouring tickets
   * name nearby texels, so that stratified draws stay stratified. One more is spare. */
  guint16 tickets[VLX_ENVIRONMENT_TICKETS + 1];
} VlxEnvironment;

/* The direction at a place in the square, at the length that puts it on the octahedron. */
static inline VlxVec3
vlx_octahedron_point(double x, double y)
{
  double z = 1 - fabs(x) - fabs(y), fold = MAX(-z, 0);

  return vlx_vec3(x - copysign(fold, x), y - copysign(fold, y), z);
}

/* All three are for g_free(). */
VlxEnvironment *vlx_environment_new_uniform(const float radiance[3]);
VlxEnvironment *vlx_environment_new_studio(void);

/* From a panorama of longitude and latitude, whose middle lies along −z. */
VlxEnvironment *vlx_environment_new_from_file(const char *path, GCancellable *cancellable,
                                              GError **error);
