/* What a VlxSceneFile holds, for the two files that implement it. */
#pragma once

#include "io/scene/vlx-scene-file.h"
#include "io/scene/vlx-scene-loading-private.h"

struct _VlxSceneFile {
  VlxReader parent_instance;
  gboolean allow_missing, allow_network;
  GPtrArray *attachments;
  GHashTable *places;     /* as in VlxLoading */
  VlxOrigin *places_from; /* the scene that those are for; may be NULL */

  /* From the last loading: */
  GStrv troubles[VLX_N_TROUBLES];
  char *attached; /* the text of that member; may be NULL */
};
