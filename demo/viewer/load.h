/* Reads a set of files on another thread, into models of their own. The window takes them over only
 * at the end, so a load that fails or is cancelled leaves it as it was. */
#pragma once

#include <volumex.h>

typedef enum {
  VIEWER_FILE_VOLUME,
  VIEWER_FILE_RAW,
  VIEWER_FILE_LABELS,
  VIEWER_FILE_LOOK, /* FILE, FILE:NAME or a built-in preset */
  VIEWER_FILE_SURFACE,
  VIEWER_FILE_TERRAIN,
  VIEWER_FILE_CLIP,
} ViewerFileKind;

typedef struct {
  ViewerFileKind kind;
  char *path;
  GStrv settings; /* PROPERTY=VALUE, for a surface or a terrain */
  GObject *shape; /* what was made of a mesh or a height map */
} ViewerFile;

typedef struct {
  /* What to read; any of it may be left out. */
  gboolean phantom;
  char *volume_path, *series, *labels_path;
  guint frame;
  double trim; /* see viewer_set_trim(); NaN for none */
  gboolean is_raw;
  GHashTable *raw_settings; /* GValues by the name of a RawReader's property */
  gboolean is_next_frame;   /* of the volume that is shown, whose look is then kept */
  GPtrArray *files;         /* of ViewerFile: the looks and shapes, in order */

  /* What was read. A bad volume ends the load; any other bad file is only left out. */
  VlxBuffer *volume, *labels;
  VlxTransferFunction *look;
  gboolean look_is_given; /* a file or a preset gave the default row */
  guint frames;
  GPtrArray *series_ids, *series_titles;
  gint64 *label_ids;
  gsize n_labels;
  char *presets_path, *preset; /* the last file that held several, and the one that was read */
  GStrv presets;
  GPtrArray *warnings;
  GError *error; /* the first */

  int percent; /* atomic; of the file being read */
} ViewerLoad;

ViewerLoad *viewer_load_new(void);
void viewer_load_unref(ViewerLoad *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ViewerLoad, viewer_load_unref)

void viewer_load_add(ViewerLoad *self, ViewerFileKind kind, const char *path);
void viewer_load_apply_raw_settings(const ViewerLoad *self, VlxRawReader *reader);

/* What a file is by its name; a volume unless that says otherwise. */
ViewerFileKind viewer_guess_kind(const char *path);

/* Takes over @self. Only its percent may be read until it is done. */
void viewer_load_run_async(ViewerLoad *self, GCancellable *cancellable,
                           GAsyncReadyCallback callback, gpointer user_data);

/* The load, which lives as long as @result; NULL if it was cancelled. */
ViewerLoad *viewer_load_run_finish(GAsyncResult *result);
