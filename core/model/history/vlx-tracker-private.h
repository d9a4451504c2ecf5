/* Finds out what has changed in a scene, by comparing its parts with how they last were. The parts
 * are the scene itself, its volumes, their transfer functions, its shapes and its measurements. */
#pragma once

#include "model/history/vlx-step-private.h"

typedef struct VlxTracker VlxTracker;

/* @scene, which may be NULL, must outlive it. */
VlxTracker *vlx_tracker_new(VlxScene *scene);
void vlx_tracker_free(VlxTracker *self);

/* Counts a property of another object, which is not kept alive, among the scene's. */
void vlx_tracker_watch(VlxTracker *self, GObject *object, GParamSpec *pspec);

/* Adds what has changed since the last call to @step, which may be NULL. Measurements are left out,
 * as they record themselves. Changes that are @excused leave their parts as modified as they were. */
void vlx_tracker_collect(VlxTracker *self, VlxStep *step, gboolean excused);

/* For both, a NULL @part stands for all, and for which parts there are. If @step is not NULL, it
 * gets changes that put the earlier marks back. */
void vlx_tracker_mark_saved(VlxTracker *self, GObject *part, VlxStep *step);
gboolean vlx_tracker_is_modified(VlxTracker *self, GObject *part);
