#include "world.h"

VlxBuffer *
world_make_noise(gsize x, gsize y, gsize z, guint components, int levels)
{
  gsize count = x * y * z * components;
  guint8 *values = g_malloc(count);
  guint32 state = 1;

  for (gsize i = 0; i < count; i++) {
    state = state * 1664525 + 1013904223;
    values[i] = (state >> 16) % levels;
  }
  g_autoptr(GBytes) bytes = g_bytes_new_take(values, count);
  return vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_UINT8, x, y, z, components, NULL);
}

static VlxBuffer *
wrap_triples(gconstpointer data, gsize size, VlxElementType type)
{
  g_autoptr(GBytes) bytes = g_bytes_new_static(data, size);

  return vlx_buffer_new_from_bytes(bytes, type, size / 12, 1, 1, 3, NULL);
}

World *
world_new(void)
{
  static const float corners[][3] = {{14, 6, 6}, {-2, 6, 6}, {6, 14, 6},
                                     {6, -2, 6}, {6, 6, 14}, {6, 6, -2}};
  static const guint32 faces[][3] = {{0, 2, 4}, {2, 1, 4}, {1, 3, 4}, {3, 0, 4},
                                     {2, 0, 5}, {1, 2, 5}, {3, 1, 5}, {0, 3, 5}};
  World *self = g_new0(World, 1);

  self->volume = world_make_noise(WORLD_SIDE, WORLD_SIDE, WORLD_SIDE, 1, 256);
  self->labels = world_make_noise(WORLD_SIDE, WORLD_SIDE, WORLD_SIDE, 1, 3);
  self->vertices = wrap_triples(corners, sizeof corners, VLX_ELEMENT_TYPE_FLOAT32);
  self->faces = wrap_triples(faces, sizeof faces, VLX_ELEMENT_TYPE_UINT32);
  self->clip = vlx_clip_new_sphere(11, 11, 11, 5);
  self->surface = vlx_surface_new(self->vertices, self->faces, NULL, NULL);
  self->marker = vlx_marker_new_with_text("A", 6, 15, 6);
  self->scene = g_object_new(VLX_TYPE_SCENE, "primary", self->volume, "secondary", self->labels,
                             "mode", VLX_MODE_SPECULAR, "fog", VLX_FOG_LINEAR, NULL);

  VlxTransferFunction *look = vlx_scene_get_transfer_function(self->scene);
  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, 100, 1, 0, 0, 0);
  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, 255, 1, 1, 0, 0.5);
  vlx_transfer_function_add_point(look, 1, 0, 0, 0, 1, 0.1);
  g_object_set(self->clip, "invert", TRUE, NULL);
  g_object_set(self->surface, "opacity", 0.5, NULL);
  vlx_scene_add_clip(self->scene, self->clip);
  vlx_scene_add_surface(self->scene, self->surface);
  vlx_scene_add_marker(self->scene, self->marker);
  return self;
}

void
world_free(World *self)
{
  g_object_unref(self->scene);
  g_object_unref(self->volume);
  g_object_unref(self->labels);
  g_object_unref(self->vertices);
  g_object_unref(self->faces);
  g_object_unref(self->clip);
  g_object_unref(self->surface);
  g_object_unref(self->marker);
  g_free(self);
}
