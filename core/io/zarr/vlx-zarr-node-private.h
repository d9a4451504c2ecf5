/* The metadata of a group or an array, as Zarr 2 or Zarr 3 keeps it. */
#pragma once

#include "io/json/vlx-json-read-private.h"
#include "io/zarr/vlx-store-private.h"

typedef struct {
  char *prefix;         /* of its keys: "" for the root, and otherwise with a slash at its end */
  int version;          /* 2 or 3; 0 if there is no such node */
  JsonNode *array;      /* the zarr.json or .zarray of an array; NULL for a group */
  JsonNode *attributes; /* may be NULL */
} VlxZarrNode;

void vlx_zarr_node_clear(VlxZarrNode *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxZarrNode, vlx_zarr_node_clear)

typedef enum {
  VLX_ZARR_GROUP = 1 << 0,
  VLX_ZARR_ARRAY = 1 << 1,
  VLX_ZARR_OPTIONAL = 1 << 2, /* it is no error if it is missing */
} VlxZarrWish;

/* The root of @store, which may be a group or an array. */
gboolean vlx_zarr_node_open_root(VlxZarrNode *self, VlxStore *store, VlxRun *run, GError **error);
/* The node that the metadata of @parent calls @path. */
gboolean vlx_zarr_node_open(VlxZarrNode *self, VlxStore *store, const VlxZarrNode *parent,
                            const char *path, VlxZarrWish wish, VlxRun *run, GError **error);

/* One of OME's attributes, which 0.5 keeps under "ome" and 0.4 at the top. May be NULL. */
JsonNode *vlx_zarr_node_get_ome(const VlxZarrNode *self, const char *name);
/* The entry of "multiscales" that is read; NULL if @node has none. */
JsonNode *vlx_zarr_node_get_multiscale(const VlxZarrNode *node);
/* What Volumex noted when it wrote the image, under @name. May be NULL. */
JsonNode *vlx_zarr_node_get_note(const VlxZarrNode *node, const char *name);

/* As vlx_json_parse(), but for what Python's json module writes. */
JsonNode *vlx_zarr_parse_json(const char *text, VlxRun *run, GError **error);
