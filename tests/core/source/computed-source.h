/* A source whose voxels are computed. It counts its reads, and can be made to wait or to fail.
 *
 * Level 0 has voxels of 1 mm, the first at the origin. Each further level has voxels twice as
 * large, in the same box. Voxels are 16-bit integers. */
#pragma once

#include <volumex.h>

/* The value at a voxel's centre. */
typedef double (*SourceField)(double x, double y, double z, guint level, guint frame);

#define COMPUTED_TYPE_SOURCE (computed_source_get_type())
G_DECLARE_FINAL_TYPE(ComputedSource, computed_source, COMPUTED, SOURCE, VlxVolumeSource)

/* A cube of @side voxels in chunks of @chunk, with a budget in MiB. */
VlxVolumeSource *computed_source_new(SourceField field, guint side, guint chunk, guint levels,
                                     guint budget);

/* Chunks further than @radius mm from the point have no voxels, and are 0. */
void computed_source_make_sparse(VlxVolumeSource *self, double x, double y, double z,
                                 double radius);

/* Reads of the levels below @level wait until they are cancelled, or this is called with less. */
void computed_source_hold_below(VlxVolumeSource *self, guint level);
/* Reads of the levels below @level fail, with "the disk is on fire". */
void computed_source_fail_below(VlxVolumeSource *self, guint level);

typedef struct {
  guint reads;     /* that have begun */
  guint waiting;   /* those of them that are held now */
  guint cancelled; /* and that were cancelled while held */
  guint most_at_once;
  guint64 voxels; /* that were given, sparse ones too */
} SourceCounts;

SourceCounts computed_source_count(VlxVolumeSource *self);

/* A scene with no boundary box, whose one volume has @source. */
VlxScene *scene_of_source(VlxVolumeSource *source);
/* The same with all of one level in memory. */
VlxScene *scene_of_level(VlxVolumeSource *source, guint level);
VlxVolume *first_volume(VlxScene *scene);

/* Runs the main loop until @condition holds, and fails if that takes minutes. */
#define run_until(condition)                                            \
  G_STMT_START                                                          \
  {                                                                     \
    gint64 deadline_ = g_get_monotonic_time() + 5 * G_TIME_SPAN_MINUTE; \
    while (!(condition))                                                \
      run_once(deadline_, #condition);                                  \
  }                                                                     \
  G_STMT_END
void run_once(gint64 deadline, const char *what);
