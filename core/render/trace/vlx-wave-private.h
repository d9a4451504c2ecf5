/* The CPU's path tracer: the memory that a thread traces in, and the entry for each SIMD level.
 * vlx-wave.c describes the method. */
#pragma once

#include "render/cpu/vlx-kernel-private.h"
#include "render/trace/vlx-trace-private.h"

#define VLX_TILE_PIXELS (VLX_TILE * VLX_TILE)
#define VLX_WAVE_PATHS (VLX_PASS_SAMPLES * VLX_TILE_PIXELS)
#define VLX_WAVE_FLIGHTS 256 /* few enough for the first cache */

/* One number for each ray of a queue. Whole numbers are kept as their bits. The spare elements take
 * the stores of whole vectors, and keep the columns out of each other's cache sets. */
typedef float VlxRayColumn[2 * VLX_WAVE_PATHS + 48];
typedef float VlxFlightColumn[VLX_WAVE_FLIGHTS + 48];

/* What a ray has met, unless that is the volume with this index. */
enum {
  VLX_MET_NOTHING = -1,
  VLX_MET_SURFACE = -2,
};

/* A path has at most two rays under way: its next stretch, and a shadow ray. */
typedef struct {
  VlxRayColumn origin[3], direction[3];
  VlxRayColumn weight[3]; /* the path's throughput, or the light that a shadow ray brings */
  VlxRayColumn density;   /* with which the direction was drawn; negative in a shadow ray */
  VlxRayColumn path;      /* its index in VlxWave.paths */
  VlxRayColumn start, end, met;

  /* With clips: the span that is being followed, and the cut face at which it begins. */
  VlxRayColumn from, to, cut, cut_normal[3];
  /* Of the surface that was met. The colour is in sRGB. */
  VlxRayColumn normal[3], color[3];
} VlxRayQueue;

/* Rays within one volume, in its voxel coordinates. t is in mm from where each has entered. */
typedef struct {
  VlxFlightColumn origin[3], direction[3], t, end;
  VlxFlightColumn depth; /* the optical depth of majorant that is left until the next collision */
  VlxFlightColumn seed, ray, entry;

  VlxFlightColumn majorant; /* where it has stopped for a collision, or else 0 */
  VlxFlightColumn value;
  VlxFlightColumn clear; /* the t up to which there is known to be nothing */
} VlxFlights;

/* Aligned to 64 bytes, and zeroed at first. */
typedef struct {
  VlxRayQueue queues[2];
  VlxFlights flights;
  VlxPath paths[VLX_WAVE_PATHS];
} VlxWave;

/* Fills the wave's paths for the tile whose first pixel is (@x, @y). There is one of @kernels for
 * each of the frame's volumes. If the frame is cancelled, it returns early. */
typedef void VlxWaveFunc(VlxWave *wave, const VlxTracePass *pass, const VlxKernel *kernels, guint x,
                         guint y);
VlxWaveFunc vlx_wave_baseline, vlx_wave_avx2, vlx_wave_avx512;
