/* Chooses the parts that a 3D picture is to be drawn from.
 *
 * If all that is seen fits the budget at the level that the pixels can show, each source gets that
 * one part. Otherwise it gets up to three, nested in depth like a clipmap: a coarse one for all
 * depths, and finer ones for ever thinner slabs around the focus. A few rays through each step's
 * parts find the focus for the next, at the depth where most is seen.
 *
 * The plan depends only on the scene, the picture and the parts of its own earlier steps. So it
 * comes to an end if it is made again each time that the parts it lacked have been fetched. */
#pragma once

#include "model/source/vlx-detail-private.h"
#include "render/stream/vlx-sight-private.h"

#define VLX_PLAN_STEPS 3

/* What is kept from one plan to the next. Starts as all zeros. */
typedef struct {
  VlxPreparation *probes[VLX_PLAN_STEPS];
} VlxPartPlanner;

void vlx_part_planner_clear(VlxPartPlanner *self);

typedef struct {
  GPtrArray *parts; /* those of the plan that are there, held */
  GArray *lacking;  /* the VlxPartKeys of the first step that is not whole */
  VlxDetailReport report;
} VlxPartPlan;

/* Sets the sight's focus. If nothing is lacking, it also leaves the sight the plan's parts alone.
 *
 * A @progressive plan makes do with any part that is fine and large enough, and goes by way of a
 * coarser one to a part that is far finer than what is there. */
VlxPartPlan vlx_part_plan_make(VlxPartPlanner *planner, VlxSight *sight, gboolean progressive);
void vlx_part_plan_clear(VlxPartPlan *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxPartPlan, vlx_part_plan_clear)
