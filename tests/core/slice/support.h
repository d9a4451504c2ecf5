/* What the tests of slices share. */
#pragma once

#include "common.h"

#include <volumex.h>

#include "base/vlx-math-private.h"

typedef double (*Field)(VlxVec3 world);

/* Voxels of @spacing mm along the world's axes, about the origin. */
VlxAffine centred_grid(const gsize size[3], double spacing);

/* A buffer of one component, whose stored values are @field at the voxels' centres. */
VlxBuffer *make_field(VlxElementType type, const gsize size[3], const VlxAffine *grid, Field field);
void set_grid(VlxBuffer *buffer, const VlxAffine *grid);
void store_element(VlxElementType type, gpointer data, gsize index, double value);

/* Adds a volume of @field, in floats on a cube of @side voxels of 1 mm, with these properties. The
 * scene holds it. */
VlxVolume *add_field(VlxSliceRenderer *renderer, gsize side, Field field, const char *first_name,
                     ...) G_GNUC_NULL_TERMINATED;

/* With its cursor at the origin, and 1 mm for each pixel of a picture that is @side pixels high. */
VlxSliceRenderer *make_renderer(guint side);
VlxBuffer *draw(VlxSliceRenderer *renderer, guint width, guint height);

/* 0xRRGGBB. */
guint32 pixel_at(VlxBuffer *picture, guint x, guint y);
int level_at(VlxBuffer *picture, guint x, guint y, guint channel);

/* DICOM's LINEAR_EXACT, from 0 to 255 and not rounded. */
double gray_level(double value, double window, double level);

/* A level is right if it is the nearest to @wanted, or as good as. */
#define assert_level(level, wanted) g_assert_cmpfloat_with_epsilon(level, wanted, 0.52)
#define assert_near(a, b, mm) g_assert_cmpfloat(vlx_vec3_length(vlx_vec3_sub(a, b)), <=, mm)

VlxVec3 cursor_position(VlxSliceRenderer *renderer);

/* Adds @test once for each SIMD level. A level that the processor lacks runs as the next below. */
void add_at_each_level(const char *path, void (*test)(void));
