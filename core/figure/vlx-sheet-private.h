/* How a renderer gets annotations onto its pictures.
 *
 * A sheet says what one picture shows: where it lies in the world, and what its colours mean. It
 * stays with the picture, so that a widget can draw over a draft at the screen's resolution, and
 * again when only an annotation has changed. */
#pragma once

#include "figure/vlx-figure.h"
#include "model/vlx-rays-private.h"

#define VLX_MOST_CAPTIONS 200 /* more could not be read */

/* The colours of one volume: straight RGBA, evenly from @low to @high. */
typedef struct {
  char *name; /* may be NULL */
  double low, high;
  guint8 (*colors)[4];
  guint count;
} VlxLegend;

/* Where the caption of a measurement among the volumes goes: a point of it, in the world of the
 * rays, that can be seen. */
typedef struct {
  gconstpointer identity;
  VlxVec3 point;
} VlxSighting;

typedef enum {
  VLX_SHEET_VOLUME,
  VLX_SHEET_SLICE,
  VLX_SHEET_CURVED, /* has a scale, but no one place in the world */
  VLX_SHEET_BLANK,  /* shows nothing of the world */
} VlxSheetKind;

typedef struct {
  VlxSheetKind kind;
  guint width, height;
  VlxRays eyes[2]; /* one, or two side by side; a slice's depth is in mm behind its plane */
  guint n_eyes;
  VlxAffine stretch; /* from true millimetres to the world of the rays */
  double thickness;  /* of a slice */
  gboolean oriented;
  gboolean empty; /* there is nothing whose size a scale bar could tell */
  VlxColor background;
  GArray *legends;
  GArray *sightings; /* NULL if nothing can hide a measurement */
} VlxSheet;

/* Of a blank picture, to be filled in. */
VlxSheet *vlx_sheet_new(guint width, guint height, VlxColor background);

/* The steps are a pixel's sides, in mm. @thickness is the slab's, or else one step between slices. */
VlxSheet *vlx_sheet_new_slice(guint width, guint height, VlxVec3 top_left_corner,
                              VlxVec3 right_step, VlxVec3 down_step, double thickness,
                              gboolean oriented, VlxColor background);
VlxSheet *vlx_sheet_new_curved(guint width, guint height, double mm_per_pixel, VlxColor background);
void vlx_sheet_free(VlxSheet *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxSheet, vlx_sheet_free)

/* Copies @name and @colors. A range that is empty or not finite adds nothing. */
void vlx_sheet_add_bar(VlxSheet *self, const char *name, double low, double high,
                       const guint8 (*colors)[4], guint count);

/* @picture takes over the sheet. */
void vlx_sheet_attach(VlxSheet *self, VlxBuffer *picture);

/* NULL if @picture is, or if no renderer made it. */
const VlxSheet *vlx_sheet_of(VlxBuffer *picture);

/* A figure, and a scene's measurements and cursor, as they were at one moment, for any thread. */
typedef struct VlxAnnotations VlxAnnotations;

VlxAnnotations *vlx_annotations_snapshot(VlxFigure *figure, VlxScene *scene);
void vlx_annotations_drop_texts(VlxAnnotations *self);
void vlx_annotations_free(VlxAnnotations *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxAnnotations, vlx_annotations_free)

/* The picture's pixels for each unit of its annotations. They grow with a large picture, which will
 * be printed or shown smaller. */
double vlx_annotations_scale(guint width, guint height, double pixel_scale);

/* Draws over the @pixels that @sheet describes. Those that nothing covers stay exactly as they are. */
gboolean vlx_annotations_burn(const VlxAnnotations *self, const VlxSheet *sheet,
                              guint8 (*pixels)[4], double pixel_scale, GError **error);
