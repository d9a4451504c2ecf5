/* One saving of a scene. It is described on the scene's thread, and written on any. */
#pragma once

#include "io/scene/vlx-scene-format-private.h"
#include "model/time/vlx-frames-private.h"

typedef enum {
  VLX_ASSET_BUFFER,
  VLX_ASSET_SEQUENCE,
  VLX_ASSET_FRAME, /* of a sequence that is embedded */
  VLX_ASSET_SOURCE,
  VLX_ASSET_MESH,
  VLX_ASSET_PICTURE, /* of the environment */
  VLX_ASSET_MISSING, /* its record is kept from the loading */
} VlxAssetKind;

/* Bulk data, which is either linked to the file that it came from, or embedded. */
typedef struct {
  VlxAssetKind kind;
  JsonObject *record;        /* in the saving's tree */
  VlxProvenance *provenance; /* may be NULL */

  VlxBuffer *buffer; /* a copy, which no edit reaches */
  VlxMesh *mesh;
  VlxFrames *frames;
  guint index; /* among those */
  VlxVolumeSource *source;
  gboolean is_one_frame; /* of that: the one at the index */
  GBytes *bytes;
  gboolean must_embed; /* although it has a provenance */

  /* Once it is settled: the name of its file in the scene's data, or NULL if it is linked. */
  char *name;
} VlxAsset;

typedef struct {
  char *path;
  gboolean is_archive;
  char *data_folder; /* where the embedded files go, from the scene's own folder */
  guint64 serial;    /* rises from one saving to the next */

  JsonObject *root;
  GPtrArray *assets;
  GPtrArray *looks;   /* for each volume, its row set; NULL if it has an earlier one's */
  GPtrArray *patient; /* the words of all provenances */
  char *text;         /* of the file, once the assets are settled */
} VlxSaving;

VlxSaving *vlx_saving_new(const char *path);
void vlx_saving_free(VlxSaving *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxSaving, vlx_saving_free)

/* Takes over what @asset holds. */
void vlx_saving_add(VlxSaving *self, VlxAsset asset);
/* The absolute @path as the scene names it. */
char *vlx_saving_name_file(const VlxSaving *self, const char *path);
/* For a member that has no data: names the file that was not found for it, if there was one. */
void vlx_saving_describe_missing(VlxSaving *self, gpointer owner, JsonObject *out,
                                 const char *name);

/* The voxels of a buffer or of a frame, which may have to be decoded. */
VlxBuffer *vlx_asset_ref_voxels(const VlxAsset *self, GCancellable *cancellable, GError **error);
gboolean vlx_asset_write(const VlxAsset *self, GOutputStream *stream, GCancellable *cancellable,
                         GError **error);

/* vlx-scene-describe.c */

/* @attached is the text of that member, as it was last loaded, or NULL. */
void vlx_saving_describe(VlxSaving *self, VlxScene *scene, const GPtrArray *attachments,
                         const char *attached);
/* On any thread, after the assets are settled: makes the text. */
gboolean vlx_saving_print(VlxSaving *self, GError **error);

/* vlx-scene-assets.c */

/* Decides which assets are embedded, and fills in all records. */
gboolean vlx_saving_settle(VlxSaving *self, GCancellable *cancellable, GError **error);

/* vlx-scene-environment.c */

void vlx_saving_describe_environment(VlxSaving *self, VlxScene *scene, JsonObject *settings);
/* Fills in the bytes, and the digest of the provenance. */
gboolean vlx_asset_read_environment(VlxAsset *self, GCancellable *cancellable, GError **error);

/* vlx-scene-sources.c */

/* Links a source, or else makes a frame or a sequence of it, which is then to be embedded. */
gboolean vlx_saving_settle_source(VlxSaving *self, VlxAsset *asset, GCancellable *cancellable,
                                  GError **error);

/* vlx-scene-folder.c */

gboolean vlx_saving_write_folder(VlxSaving *self, GCancellable *cancellable, GError **error);

/* vlx-scene-zip.c */

gboolean vlx_saving_write_archive(VlxSaving *self, GCancellable *cancellable, GError **error);
