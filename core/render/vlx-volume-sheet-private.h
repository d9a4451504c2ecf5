/* Says what a finished 3D picture shows, for its annotations. */
#pragma once

#include "figure/vlx-sheet-private.h"
#include "render/vlx-request-private.h"

/* On the renderer's thread, after the picture was drawn. It locks the request's volumes while it
 * needs them. The colour bars are left out unless @with_legends. */
VlxSheet *vlx_volume_sheet_new(VlxRequest *request, gboolean with_legends);
