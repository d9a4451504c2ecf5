/* What a history holds, for the two files that implement it. */
#pragma once

#include "model/history/vlx-history-private.h"
#include "model/history/vlx-tracker-private.h"

struct _VlxHistory {
  GObject parent_instance;
  GQueue done, undone; /* of VlxStep, the latest at the tail */
  VlxStep *open;       /* the one that is being recorded */
  GArray *actions;     /* for each open action, how many changes of that step came before it */
  guint pauses, memory_budget;
  gboolean replaying, can_undo, can_redo, record_all, dragging;

  VlxScene *scene;     /* not referenced */
  VlxTracker *tracker; /* made on first use */
  GSource *turn_end;   /* while changes wait to become a step */
  guint64 revision;    /* of the scene, at its last "changed" */

  /* A gesture is a drag, or an action of a transfer function. It has a number, and 0 is none. */
  guint64 drag, gesture; /* that of `dragging`, and that of the changes that wait */

  /* What decides whether the next step joins the latest. */
  struct {
    gboolean is_joinable, is_drag;
    guint64 gesture;
    gint64 time;
  } latest;
};

/* vlx-history.c */

/* Makes a step of the changes that wait, unless an action holds them. */
void vlx_history_settle(VlxHistory *self, gboolean is_turn_over);

/* Adds what has changed in the scene to the open step. */
void vlx_history_gather(VlxHistory *self);

/* vlx-history-scene.c */

void vlx_history_set_record_all(VlxHistory *self, gboolean record_all);

/* Adds what has changed in the scene to @step, if such changes are recorded. */
void vlx_history_collect(VlxHistory *self, VlxStep *step);

/* Has the history settle when this turn of the main loop is over. */
void vlx_history_await_turn_end(VlxHistory *self);
void vlx_history_stop_waiting(VlxHistory *self);
