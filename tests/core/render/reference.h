/* A slow, plain renderer in double precision, written from docs/reference/rendering.md. It reads a
 * scene through the public interface and shares no rendering code with the library.
 *
 * It draws the volumes with one ray a pixel. It knows nothing of surfaces, lines, outlines, stereo,
 * depth shading, edited gradients or the automatic look, and it never stops a ray early. */
#pragma once

#include <volumex.h>

typedef struct Reference Reference;

Reference *reference_new(VlxScene *scene, guint width, guint height);
void reference_free(Reference *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Reference, reference_free)

/* As a renderer gives it: over the background, with straight alpha. */
void reference_pixel(const Reference *self, guint column, guint row, guint8 pixel[4]);
VlxBuffer *reference_render(VlxScene *scene, guint width, guint height);

/* A clip does not give its mesh back. @vertices are float32 and @faces uint32, in threes. */
VlxClip *reference_mesh_clip(VlxBuffer *vertices, VlxBuffer *faces);
