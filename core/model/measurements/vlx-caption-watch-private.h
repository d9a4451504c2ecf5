/* Keeps the statistics in the captions of a scene's regions up to date, on another thread. */
#pragma once

#include "model/vlx-scene.h"

typedef struct VlxCaptionWatch VlxCaptionWatch;

/* Both arguments outlive the watch, which is freed only as the scene goes. */
VlxCaptionWatch *vlx_caption_watch_new(VlxScene *scene, GPtrArray *measurements);
void vlx_caption_watch_free(VlxCaptionWatch *self);

/* Brings the captions up to date at once, on this thread. */
void vlx_caption_watch_settle(VlxCaptionWatch *self);
