/* The CPU back end. */
#pragma once

#include "render/vlx-frame-private.h"

typedef struct VlxCpu VlxCpu;

/* Picks the widest kernel that the processor and VOLUMEX_SIMD allow. */
VlxCpu *vlx_cpu_new(void);
void vlx_cpu_free(VlxCpu *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxCpu, vlx_cpu_free)

/* If the frame is cancelled, returns early with the target unfinished. */
void vlx_cpu_render(VlxCpu *self, const VlxFrame *frame, const VlxTarget *target);
