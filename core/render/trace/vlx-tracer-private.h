/* Prepares frames for path tracing, keeping from one to the next what is still good. */
#pragma once

#include "render/trace/vlx-trace-private.h"

typedef struct VlxTracer VlxTracer;

VlxTracer *vlx_tracer_new(void);
void vlx_tracer_free(VlxTracer *self);

/* @frame has its volumes. The result is valid until the next call. */
const VlxTraceScene *vlx_tracer_prepare(VlxTracer *self, const VlxFrame *frame, GError **error);

/* For the rays that @frame has now. */
VlxTraceView vlx_trace_view(const VlxFrame *frame, const VlxCameraSettings *camera);
