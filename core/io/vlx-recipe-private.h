/* Readers note with their results how to read them again, which is what a scene file then holds.
 * Nothing is noted for a stream, a pipe, or a file that is not on this computer. */
#pragma once

#include "io/vlx-origin-private.h"
#include "io/volume/vlx-raw-private.h"
#include "model/shapes/vlx-mesh-private.h"
#include "model/time/vlx-sequence.h"
#include "model/vlx-provenance-private.h"

/* Of @file as it is now, with no options. NULL if it is no regular file or folder, or is NULL. */
VlxProvenance *vlx_provenance_of_file(GFile *file);
/* Whether the file is still there, with the size and the date that it had. */
gboolean vlx_provenance_is_current(const VlxProvenance *self);

/* @series is the one that @load was asked for. */
void vlx_buffer_note_load(VlxBuffer *self, VlxOrigin *origin, const char *series,
                          const VlxLoad *load);
void vlx_buffer_note_raw(VlxBuffer *self, VlxOrigin *origin, const VlxRawSettings *settings);

/* For a sequence that has all the frames of a file. @digest is the sum of vlx_fingerprint_frame()
 * over them. */
void vlx_sequence_note_file(VlxSequence *self, guint64 digest);
guint64 vlx_fingerprint_frame(VlxBuffer *frame, guint index);
guint64 vlx_fingerprint_mesh(const VlxMesh *mesh);
/* NULL for frames that are in memory. */
VlxProvenance *vlx_sequence_get_provenance(VlxSequence *self);

/* The names that a scene file has for each VlxUnits, VlxByteOrder and VlxSample. Each list ends in
 * NULL. */
extern const char *const vlx_units_names[], *const vlx_byte_order_names[],
                                                *const vlx_sample_names[];
