/* Puts what a load has read into the scene and the window. */
#pragma once

#include "parts/parts.h"

/* A file that was opened as labels and may be a volume, and what those labels replaced. */
typedef struct {
  char *path;
  VlxVolume *volume; /* NULL if there is no doubt */
  VlxBuffer *labels;
  VlxTransferFunction *look;
} ViewerDoubt;

void viewer_doubt_clear(ViewerDoubt *doubt);

/* Whether @load takes the place of all that is shown. */
gboolean viewer_starts_afresh(ViewerParts *parts, const ViewerLoad *load);

/* It fills in @doubt if the load's labels may be a volume. */
void viewer_take_over(ViewerParts *parts, const ViewerLoad *load, ViewerDoubt *doubt);
