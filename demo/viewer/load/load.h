/* A load is a set of files to open together, and then what was read from them, in models of their
 * own. The window takes those over only at the end, so a load that fails or is cancelled leaves it
 * as it was. load-read.h does the reading. */
#pragma once

#include "load/file-kind.h"
#include "volumes/source.h"

typedef struct {
  ViewerFileKind kind;
  char *path;
  GStrv settings;      /* PROPERTY=VALUE; NULL unless it is a surface, a terrain or a clip */
  gboolean is_guessed; /* its kind is only what its name suggests */

  /* What was read: */
  GObject *shape; /* of a mesh or a height map */
  VlxTFFile *look;
  gboolean is_table; /* the look gives labels no more than names and colours */
} ViewerFile;

/* A volume that a file may belong to, as another thread may know it. */
typedef struct {
  ViewerSource *source;
  VlxBuffer *grid;
  gboolean has_labels;
} ViewerShown;

typedef struct {
  /* What to read; any of it may be left out. */
  gboolean phantom;
  char *scene_path; /* the window opens it first, and the rest is then added to it */
  gboolean allows_network, is_recovery; /* of that scene */
  char *volume_path, *series, *labels_path;
  char *store_path;  /* the volume is first converted to this OME-Zarr store, which is then read */
  VlxSeries *listed; /* the volume, if it was taken from: */
  GPtrArray *study;
  VlxUnits units;
  int frame, channel; /* −1 if none was asked for */
  double trim;        /* for VlxVolume:trim; NaN for none */
  gboolean is_raw;
  GHashTable *raw_settings; /* GValues by the name of a RawReader's property */
  GPtrArray *files;         /* of ViewerFile: the further volumes, looks and shapes, in order */
  gboolean is_unordered;    /* the finest volume is to come first, as the anatomy */

  /* Where the volumes go. By default they replace all that is shown. */
  gboolean is_added;
  ViewerSource *replaced; /* its volumes make way for them */
  GArray *shown;          /* of ViewerShown; labels that belong to none of them are for the first */

  /* What was read. A bad first volume ends the load; any other bad file is only left out. */
  GPtrArray *volumes;       /* of VlxVolume */
  ViewerSource *source;     /* of the first, even if that failed */
  VlxVolume *labelled;      /* holds labels, for the volume of: */
  const ViewerSource *host; /* one of those shown; NULL for the chosen volume */
  gboolean labels_in_doubt; /* they may be a volume, and a warning says so */
  gboolean look_is_given;   /* a file or a preset gave the default row */
  gboolean has_peak;
  double peak[3];              /* where the last volume, if it lies over another, is brightest */
  char *presets_path, *preset; /* the last file that held several, and the one that was read */
  GStrv presets;
  GPtrArray *warnings;
  GError *error; /* the first */

  int percent; /* atomic; of the file being read */
} ViewerLoad;

/* Takes over @load, and starts it in @window. */
typedef void (*ViewerLoadFunc)(gpointer window, ViewerLoad *load);

ViewerLoad *viewer_load_new(void);
ViewerLoad *viewer_load_ref(ViewerLoad *self);
void viewer_load_unref(ViewerLoad *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ViewerLoad, viewer_load_unref)

void viewer_load_add(ViewerLoad *self, ViewerFileKind kind, const char *path);
/* Adds @volume to those that are shown, at @place, unless it has no values or is from no file. */
void viewer_load_add_shown(ViewerLoad *self, guint place, VlxVolume *volume);
const ViewerShown *viewer_load_get_shown(const ViewerLoad *self, guint index);
void viewer_load_apply_raw_settings(const ViewerLoad *self, VlxRawReader *reader);
