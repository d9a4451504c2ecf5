/* Scenes and pictures for the tests of geometry. */
#pragma once

#include "meshes.h"

/* Pixels that differ by more than an eighth from the whole mesh's cel picture, over all views. */
typedef struct {
  guint refined, uniform;
} Comparison;

/* Draws this share of the triangles, both refined for each view and simplified uniformly. */
Comparison compare_with_uniform(const Mesh *mesh, double share, guint size, guint views);

/* Seen from the front, in parallel, @view_height mm high, with no box, lit by diffuse light alone.
 * The picture's right is −x, its top is +z, and the eye is toward +y. */
VlxScene *front_scene(double view_height);
void set_camera(VlxScene *scene, const char *first_property, ...) G_GNUC_NULL_TERMINATED;

/* A white cube about the origin, unlit, with this opacity for each mm. */
void add_slab(VlxScene *scene, double side, double opacity);

/* The scene holds what these return. */
VlxSurface *add_surface(VlxScene *scene, const Mesh *mesh, VlxColor color);
VlxSurface *add_quad(VlxScene *scene, VlxVec3 centre, VlxVec3 half_u, VlxVec3 half_v,
                     VlxColor color);

/* Registers @func once for each back end, which render() then uses. */
void add_backend_tests(const char *path, void (*func)(void));
int run_tests(void);
VlxBuffer *render(VlxScene *scene, guint size);
VlxBuffer *render_on(VlxBackend backend, VlxScene *scene, guint size);

/* The colour is from 0 to 1, and the tolerance in 255ths. */
#define assert_pixel(picture, x, y, red, green, blue, tolerance)             \
  for (guint c_ = 0; c_ < 3; c_++)                                           \
  g_assert_cmpfloat_with_epsilon(vlx_buffer_get_value(picture, x, y, 0, c_), \
                                 255 * ((double[]){red, green, blue})[c_], (tolerance) + 0.501)

/* Pixels in which some component differs by more than @tolerance. */
guint count_differences(VlxBuffer *a, VlxBuffer *b, int tolerance);

/* Of one component over the picture, in whole pixels' worth. */
double picture_sum(VlxBuffer *picture, guint component);

/* From a sequence that is the same in every run. */
double between(double low, double high);
