/* One export: a scene as it was at one moment, on its way to a page. widgets/web/types.js defines
 * the document, and docs/internals/web-format.md the rest. */
#pragma once

#include "base/vlx-job-private.h"
#include "figure/vlx-figure.h"
#include "model/measurements/vlx-measurement-private.h"
#include "model/time/vlx-frames-private.h"
#include "model/vlx-scene-private.h"
#include "web/vlx-web-json-private.h"

typedef struct VlxWebStill VlxWebStill;

typedef struct {
  char *name;      /* a hash of the bytes, so that a cache never mixes two exports */
  GBytes *bytes;   /* in the zlib format */
  gboolean urgent; /* the first picture needs it */
} VlxWebPiece;

typedef struct {
  JsonObject *document;
  VlxSceneSnapshot scene; /* unstretched */
  GPtrArray *frames;      /* for each of its volumes, the VlxFrames or NULL */
  guint frame;
  GPtrArray *measurements;
  VlxWebStill *still;

  VlxRun *notes; /* gathers the warnings */
  GCancellable *cancellable;
  GArray *pieces;
} VlxWebExport;

/* On the scene's thread; the other calls work on any. It takes over @still. */
VlxWebExport *vlx_web_export_new(VlxScene *scene, VlxFigure *figure, const char *title,
                                 VlxWebStill *still);
void vlx_web_export_free(VlxWebExport *self);

/* Finishes the document, and makes the pieces. */
gboolean vlx_web_export_pack(VlxWebExport *self, GCancellable *cancellable, GError **error);

/* vlx-web-html.c */

char *vlx_web_export_to_text(VlxWebExport *self, GError **error);
gboolean vlx_web_export_save(VlxWebExport *self, const char *path, gboolean separate_data,
                             GError **error);

/* vlx-web-script.c */

char *vlx_web_make_script(void);
GBytes *vlx_web_load_resource(const char *name);

/* vlx-web-volumes.c and vlx-web-shapes.c: each adds its part of the document. */

gboolean vlx_web_pack_volumes(VlxWebExport *self, GError **error);
gboolean vlx_web_pack_shapes(VlxWebExport *self, GError **error);

/* vlx-web-pack.c */

/* In the zlib format; NULL if memory runs out. */
GBytes *vlx_web_deflate(gconstpointer data, gsize size);

static inline char *
vlx_web_to_base64(GBytes *bytes)
{
  return g_base64_encode(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
}

/* Adds the pieces of @voxels, which need no storage, and returns their PackedGrid. */
JsonObject *vlx_web_pack_grid(VlxWebExport *self, const VlxVoxels *voxels, gboolean urgent,
                              GError **error);

/* vlx-web-reduce.c */

/* Makes @out a grid over the same box with at most @most voxels, as near to cubes as can be. It has
 * the means of @voxels, or with @nearest their middle ones. Free its data, which is returned. */
gpointer vlx_web_reduce(const VlxVoxels *voxels, gsize most, gboolean nearest, VlxVoxels *out,
                        GError **error);

static inline void
vlx_web_store(VlxElementType type, gpointer data, gsize index, double value)
{
  switch (type) {
#define STORE(tag, T)              \
  case tag:                        \
    ((T *)data)[index] = (T)value; \
    break;
    VLX_FOR_ELEMENT_TYPES(STORE)
#undef STORE
  }
}

/* vlx-web-still.c: the CPU's picture of the scene. */

VlxWebStill *vlx_web_still_new(VlxScene *scene, VlxFigure *figure, guint width, guint height);
/* Sets what the colour bar calls a volume. @index counts those that have data. */
void vlx_web_still_name_volume(VlxWebStill *self, guint index, const char *name);
void vlx_web_still_free(VlxWebStill *self);
/* Returns a data URL. The thread may hold no lock on voxels. */
char *vlx_web_still_draw(VlxWebStill *self, GCancellable *cancellable, GError **error);
