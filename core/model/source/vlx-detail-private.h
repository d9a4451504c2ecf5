/* What renderers use of their VlxDetail. */
#pragma once

#include "model/source/vlx-detail.h"
#include "model/source/vlx-streamer-private.h"

/* How one picture went. All zeros is a picture with no source. */
typedef struct {
  VlxDetailState state;
  guint level;
  char *fault; /* if it has failed */
} VlxDetailReport;

/* Takes in how one of its sources went: the worst state, and the coarsest level. */
void vlx_detail_report_add(VlxDetailReport *self, VlxDetailState state, guint level,
                           const char *fault);

/* For a picture that is about to be drawn: a reference to the streamer that it is to leave its
 * fetching to, or NULL if it is to wait. */
VlxStreamer *vlx_detail_ref_streamer(VlxDetail *self);

/* Clears @report. */
void vlx_detail_take_report(VlxDetail *self, VlxDetailReport *report);
