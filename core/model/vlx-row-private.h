/* The rows of a transfer function. A row never changes once it is in one, so undo keeps and workers
 * read them by reference, and the same pointer means the same row. */
#pragma once

#include "model/vlx-scene-enums.h"
#include "model/vlx-transfer-function.h"

#define VLX_N_CHANNELS 5
#define VLX_MAX_TABLE_WIDTH (1 << 20)

typedef struct {
  double x, y;
} VlxPoint;

/* Sorted by x. At a step, two points share an x, and the later one holds there. */
typedef struct {
  gsize count;
  VlxPoint *points;
} VlxCurve;

typedef struct {
  gint64 id;
  char *name; /* may be NULL */
  gboolean visible;
  VlxDomain domain;
  gboolean robust;         /* whether a relative domain leaves out outliers and padding */
  VlxBlendMode blend_mode; /* composite in all but the default row */
  double opacity_unit;
  gboolean gradient_per_voxel; /* or else per mm */
  guint table_width;           /* of the table that the curves came from; 0 if they did not */
  VlxCurve curves[VLX_N_CHANNELS];
} VlxRow;

/* Whether @id fits 32 bits, signed or not. */
static inline gboolean
vlx_row_id_is_valid(double id)
{
  return id >= G_MININT32 && id <= G_MAXUINT32;
}

/* A copy of @model to change before it is put in a function; a blank row if @model is NULL. */
VlxRow *vlx_row_new(gint64 id, const VlxRow *model);
VlxRow *vlx_row_ref(const VlxRow *self);
void vlx_row_unref(VlxRow *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxRow, vlx_row_unref)

gboolean vlx_row_equal(const VlxRow *a, const VlxRow *b);

/* Whether the colour or the opacity has points. A row that has none, or NULL, borrows the curves of
 * the default row. */
gboolean vlx_row_has_points(const VlxRow *self);

/* Copies @points, which are finite; sorts them, keeping the order of equals, and holds y to 0..1. */
void vlx_row_set_curve(VlxRow *self, VlxChannel channel, const VlxPoint *points, gsize count);
double vlx_row_evaluate(const VlxRow *self, VlxChannel channel, double x);

/* Evaluates at @first + i·@step, which may be negative, into @out[i·@stride]. */
void vlx_row_sample(const VlxRow *self, VlxChannel channel, double first, double step, gsize count,
                    float *out, gsize stride);

/* The least and greatest x among the points of colour and opacity. FALSE if there are none. */
gboolean vlx_row_span(const VlxRow *self, double *low, double *high);

/* A row set is a GPtrArray of rows, sorted by id, that never changes. */
const VlxRow *vlx_row_set_find(const GPtrArray *rows, gint64 id);

/* Returns a reference. @self may be NULL, which gives no rows. */
GPtrArray *vlx_transfer_function_snapshot(VlxTransferFunction *self);

/* 0 while no action is open, or else a number that is new for each outermost one. */
guint64 vlx_transfer_function_get_action(VlxTransferFunction *self);

/* NULL if there is none. */
const VlxRow *vlx_transfer_function_peek_row(VlxTransferFunction *self, gint64 id);

/* Puts @rows in, in place of those with their ids or, with @replace_all, of all: one change and one
 * step to undo. */
void vlx_transfer_function_put_rows(VlxTransferFunction *self, VlxRow *const *rows, gsize count,
                                    gboolean replace_all);

/* As vlx_transfer_function_merge_table(), from rows in any order. */
void vlx_transfer_function_put_table(VlxTransferFunction *self, const GPtrArray *entries);
