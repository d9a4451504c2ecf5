/* Small computed scenes, described in words. */
#pragma once

#include <volumex.h>

/* Gives the stored value of a component at a voxel. */
typedef double (*VoxelFunc)(int x, int y, int z, int component, gconstpointer data);
double constant_voxel(int x, int y, int z, int component, gconstpointer value);
VlxBuffer *volume_new(VlxElementType type, const int size[3], int components, VoxelFunc func,
                      gconstpointer data);

/* A ring around the z axis. */
void torus_new(double radius, double thickness, int segments, VlxBuffer **vertices,
               VlxBuffer **faces);

/* Sets properties of the scene, its camera or its first volume from words such as "mode=specular
 * azimuth=30". */
void scene_set(VlxScene *scene, const char *words);

/* Blobs with values from 0 to 100 in a box of about 40 mm, with empty space between them, on a
 * transparent background and with no lines. Besides properties, @words may have:
 *
 *   type=ELEMENT-TYPE   size=XxYxZ   grid=oblique|mirrored|sheared|uneven|far
 *   data=none|rgb|rgba|pairs|holes|reversed   look=solid|relative|gradient|band
 *   labels=same|other|wide   clip=[!]plane|box|sphere|cylinder|prism|torus|slab (several)
 *   surface=OPACITY (a ring)
 *
 * After " + " come the words of another volume, which is turned and moved unless they say
 * grid=same. Its properties, such as role=tint, may be among them. */
VlxScene *scene_new(const char *words);

/* One colour and opacity for each mm everywhere in a cube of @side mm, seen from the front in
 * parallel and unlit. */
VlxScene *slab_new(double side, VlxColor color);

/* Centres @volume and makes it the primary one. */
void scene_take_volume(VlxScene *scene, VlxBuffer *volume, double spacing);

/* Of the default row. */
void scene_set_curve(VlxScene *scene, VlxChannel channel, const double *numbers, gsize count);

/* Overwrites a random region of @volume with one of the @count stored @values. */
void volume_scribble(VlxBuffer *volume, GRand *random, const double *values, int count);

/* The same contents in new memory, with nothing prepared. */
VlxBuffer *volume_reload(VlxBuffer *volume);
