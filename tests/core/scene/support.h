/* What the tests of scene files share. */
#pragma once

#include "common.h"

#include <volumex.h>

/* In the scratch folder. The folders that lead to it are made. */
char *scratch_path(const char *name);
char *read_text(const char *path);
/* The names in a folder, sorted and joined by spaces; "" if there is no such folder. */
char *list_folder(const char *path);

/* A ball that is brightest in the middle, with noise that depends on @seed. */
VlxBuffer *make_ball(VlxElementType type, guint side, guint components, guint seed);
/* A closed mesh around the origin. */
void make_octahedron(float radius, VlxBuffer **vertices, VlxBuffer **faces);

void save_scene(VlxScene *scene, const char *path);
/* It must load with no warning. */
VlxScene *load_scene(const char *path);
VlxVolume *volume_at(VlxScene *scene, guint index);
void assert_same_buffers(VlxBuffer *a, VlxBuffer *b);
