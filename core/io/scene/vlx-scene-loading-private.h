/* One loading of a scene. All its parts are made on any thread, and only then put in the scene. */
#pragma once

#include "io/scene/vlx-scene-format-private.h"

/* What can be wrong with a file that a scene names. */
typedef enum {
  VLX_FILE_MISSING,
  VLX_FILE_CHANGED,
  VLX_FILE_REMOTE,
  VLX_N_TROUBLES
} VlxTrouble;

typedef struct {
  VlxOrigin *origin;
  gboolean allow_missing, allow_network;
  GHashTable *places; /* the absolute paths that the user has pointed to, by the files' names */
  VlxRun *run;

  GFile *folder; /* that paths count from; it may be in an archive */
  JsonNode *root;
  GHashTable *origins; /* by GFile, so that a study is searched or unpacked once */
  guint n_records, n_read;

  /* The result: */
  VlxScene *staged; /* has the settings, the camera and the views alone */
  GPtrArray *volumes, *shapes, *measurements;
  GPtrArray *gradients;                /* a buffer for each element of that list, or NULL */
  GPtrArray *troubles[VLX_N_TROUBLES]; /* the names of files; each ends in NULL */
  char *missing_environment;           /* the text of its record; may be NULL */
  GError *absence;                     /* why the first file that is left out was */
} VlxLoading;

/* vlx-scene-build.c */

VlxLoading *vlx_loading_new(VlxOrigin *origin);
void vlx_loading_free(VlxLoading *self);
gboolean vlx_loading_read(VlxLoading *self, GError **error);

/* vlx-scene-apply.c */

/* Replaces all that @scene holds. Returns the text of the member "attached", or NULL. */
char *vlx_loading_apply(VlxLoading *self, VlxScene *scene, const GPtrArray *attachments);

/* vlx-scene-locate.c. Here and below, NULL with no error stands for a file that is left out. */

/* The file that @record names. *@name is what messages call it. */
GFile *vlx_loading_locate(VlxLoading *self, JsonNode *record, char **name, GError **error);
/* The same for a store, which has a path or a URL. */
char *vlx_loading_locate_store(VlxLoading *self, JsonNode *record, char **name, GError **error);
/* Takes over @fault, which is why the file cannot be read. Only a cancellation goes on to @error. */
void vlx_loading_leave_out(VlxLoading *self, const char *name, GError *fault, GError **error);

typedef enum {
  VLX_VERDICT_SAME,
  VLX_VERDICT_TAKEN,   /* although it has changed, or its record has no fingerprint */
  VLX_VERDICT_REFUSED, /* it was found by a mask, and may be another patient's */
} VlxVerdict;

/* Tells of a file whose fingerprint is not that of its record. */
VlxVerdict vlx_loading_verify(VlxLoading *self, JsonNode *record, const char *name,
                              guint64 fingerprint);

/* vlx-scene-environment.c */

/* Puts the picture's path in the place of its record in @settings. */
gboolean vlx_loading_fetch_environment(VlxLoading *self, JsonNode *settings, GError **error);
void vlx_loading_note_environment(VlxLoading *self, VlxScene *scene);

/* vlx-scene-sources.c */

/* Gives @volume the source, or what was embedded of it. Returns whether there was any. */
gboolean vlx_loading_fetch_source(VlxLoading *self, JsonNode *record, VlxVolume *volume,
                                  gboolean of_labels, GError **error);

/* vlx-scene-fetch.c */

VlxBuffer *vlx_loading_fetch_buffer(VlxLoading *self, JsonNode *record, GError **error);
VlxSequence *vlx_loading_fetch_sequence(VlxLoading *self, JsonNode *record, GError **error);
VlxMesh *vlx_loading_fetch_mesh(VlxLoading *self, JsonNode *record, gboolean is_solid,
                                GError **error);
