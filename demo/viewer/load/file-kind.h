/* What the viewer takes a file for when it is told nothing about it. */
#pragma once

#include <glib.h>

typedef enum {
  VIEWER_FILE_VOLUME,
  VIEWER_FILE_RAW,
  VIEWER_FILE_LABELS,
  VIEWER_FILE_LOOK, /* FILE, FILE:NAME or a built-in preset */
  VIEWER_FILE_SURFACE,
  VIEWER_FILE_TERRAIN,
  VIEWER_FILE_CLIP,
  VIEWER_FILE_MARKUPS,   /* measurements, which the scene reads once the rest is shown */
  VIEWER_FILE_COMPANION, /* beside the first: its labels if it looks so, or else another volume */
  VIEWER_FILE_OVERLAY,   /* another volume, as --volume gives it */
} ViewerFileKind;

/* What a file is by its name; a volume unless that says otherwise. */
ViewerFileKind viewer_guess_kind(const char *path);

/* Whether a text that reads as a label table was written as one, by its name or by the marks of a
 * known format. Any numbered list reads as one. */
gboolean viewer_is_meant_as_table(const char *path);
