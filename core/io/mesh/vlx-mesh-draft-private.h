/* A mesh while it is being read, and the reader of each format. */
#pragma once

#include "io/vlx-text-private.h"
#include "model/vlx-buffer.h"

#include <glib/gi18n-lib.h>

#define VLX_STL_HEADER 84 /* bytes of a binary file, the count included */
#define VLX_STL_FACET 50

typedef struct {
  GArray *positions; /* float[3] */
  GArray *colors;    /* guint8[4]; empty until a vertex has one */
  GArray *faces;     /* guint32[3] */
  GArray *polygons;  /* guint32[2]: the first face and the corners of each that is no triangle */
  gboolean lps;      /* x and y are to be negated */
  gsize line;        /* that errors name, from 1; 0 for none */
  guint polls;
  GCancellable *cancellable;
  GError **error;
} VlxMeshDraft;

void vlx_mesh_draft_init(VlxMeshDraft *self, GCancellable *cancellable, GError **error);
void vlx_mesh_draft_clear(VlxMeshDraft *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxMeshDraft, vlx_mesh_draft_clear)

/* All of these return FALSE once they have set the error. */
gboolean vlx_mesh_draft_fail(VlxMeshDraft *self, const char *format, ...) G_GNUC_PRINTF(2, 3);
gboolean vlx_mesh_draft_check_size(VlxMeshDraft *self, guint64 vertices, guint64 triangles);
gboolean vlx_mesh_draft_add_corner(VlxMeshDraft *self, GArray *corners, guint32 vertex);

/* @color is RGBA from 0 to 1, or NULL. */
gboolean vlx_mesh_draft_add_vertex(VlxMeshDraft *self, const double position[3],
                                   const double *color);
gboolean vlx_mesh_draft_add_polygon(VlxMeshDraft *self, const guint32 *corners, guint count);

/* Reads three numbers from a line, as vlx_text_next_word() does. */
gboolean vlx_mesh_draft_read_point(VlxMeshDraft *self, char **line, double point[3]);

gboolean vlx_mesh_draft_finish(VlxMeshDraft *self, VlxBuffer **vertices, VlxBuffer **faces,
                               VlxBuffer **colors);

/* The text is cut up in place. */
gboolean vlx_read_ase(VlxMeshDraft *draft, char *text);
gboolean vlx_read_obj(VlxMeshDraft *draft, char *text);
gboolean vlx_read_stl_text(VlxMeshDraft *draft, char *text);
gboolean vlx_read_stl_binary(VlxMeshDraft *draft, const guint8 *data, gsize size);
gboolean vlx_read_ply_text(VlxMeshDraft *draft, char *text);
gboolean vlx_read_ply_binary(VlxMeshDraft *draft, const guint8 *data, gsize size);

guint32 vlx_stl_count(const guint8 *data);
