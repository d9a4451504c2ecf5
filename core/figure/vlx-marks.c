#include "figure/vlx-marks-private.h"

#include "figure/vlx-fittings-private.h"
#include "figure/vlx-tracing-private.h"

#define CROSSING_RADIUS 3.5 /* of the ring where a line passes through a slice */

/* From the world to the ink's units. */
typedef struct {
  VlxInk *ink;
  VlxRect area;
  VlxRays rays; /* on a slice, its near and far planes are the faces of its thickness */
  VlxAffine projection;
  double frustum[6][4];
  VlxCaptions *captions; /* may be NULL */
} Plotter;

typedef struct {
  double x, y;
} Spot;

static void
plotter_init(Plotter *self, VlxInk *ink, VlxRect area, const VlxSheet *sheet, guint eye)
{
  *self = (Plotter){ink, area, sheet->eyes[eye]};
  if (sheet->kind == VLX_SHEET_SLICE) {
    self->rays.far = fmax(sheet->thickness / 2, 1e-3 * vlx_affine_spacing(&self->rays.origin, 0));
    self->rays.near = -self->rays.far;
  }
  self->projection = vlx_rays_projection(&self->rays);
  vlx_rays_frustum(&self->rays, 0, self->frustum);
}

static Spot
to_spot(const Plotter *self, VlxVec3 projected)
{
  double w = vlx_rays_w(&self->rays, projected.z);
  double x = projected.x / w / self->rays.width, y = projected.y / w / self->rays.height;

  return (Spot){self->area.x + fmin(fmax(x, 0), 1) * self->area.width,
                self->area.y + fmin(fmax(y, 0), 1) * self->area.height};
}

/* The part of a segment that is in sight. FALSE if there is none. */
static gboolean
plot_segment(const Plotter *self, VlxSegment segment, Spot ends[2])
{
  VlxVec3 from = vlx_affine_point(&self->projection, segment.from);
  VlxVec3 to = vlx_affine_point(&self->projection, segment.to);
  double start, end;

  if (!vlx_frustum_clip(self->frustum, from, to, &start, &end))
    return FALSE;
  ends[0] = to_spot(self, vlx_vec3_mix(from, to, start));
  ends[1] = to_spot(self, vlx_vec3_mix(from, to, end));
  return TRUE;
}

static gboolean
plot_point(const Plotter *self, VlxVec3 point, Spot *spot)
{
  Spot ends[2];

  if (!plot_segment(self, (VlxSegment){point, point}, ends))
    return FALSE;
  *spot = ends[0];
  return TRUE;
}

static void
add_line(const Plotter *self, const Spot ends[2])
{
  cairo_move_to(self->ink->cr, ends[0].x, ends[0].y);
  cairo_line_to(self->ink->cr, ends[1].x, ends[1].y);
}

static void
stroke_cased(cairo_t *cr, VlxColor color, double width)
{
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
  cairo_set_source_rgba(cr, 0, 0, 0, VLX_CASING_OPACITY * color.alpha);
  cairo_set_line_width(cr, width + 2 * VLX_CASING);
  cairo_stroke_preserve(cr);
  vlx_cairo_set_color(cr, color, 1);
  cairo_set_line_width(cr, width);
  cairo_stroke(cr);
}

void
vlx_draw_crosshair(VlxInk *ink, VlxRect area, const VlxSheet *sheet, guint eye,
                   const VlxSceneSnapshot *scene)
{
  Plotter plotter;
  VlxSegment arms[3][2];
  Spot ends[2];

  plotter_init(&plotter, ink, area, sheet, eye);
  vlx_trace_crosshair(scene, &plotter.rays, VLX_CROSSHAIR_GAP * plotter.rays.height / area.height,
                      arms);
  for (int axis = 0; axis < 3; axis++) {
    for (int side = 0; side < 2; side++)
      if (vlx_segment_shows(&plotter.rays, arms[axis][side]) &&
          plot_segment(&plotter, arms[axis][side], ends))
        add_line(&plotter, ends);
    stroke_cased(ink->cr, vlx_axis_color(axis), VLX_CROSSHAIR_LINE);
  }
}

/* The spot of a measurement's that is nearest to where its caption belongs. */
typedef struct {
  Spot wanted, found;
  double distance; /* infinite while nothing of it is in sight */
} Anchor;

static void
offer(Anchor *anchor, Spot spot)
{
  double distance = hypot(spot.x - anchor->wanted.x, spot.y - anchor->wanted.y);

  if (distance < anchor->distance) {
    anchor->distance = distance;
    anchor->found = spot;
  }
}

/* Where a segment passes through a slice's plane, if it does. */
static gboolean
find_crossing(const Plotter *self, VlxSegment segment, Spot *spot)
{
  double from = vlx_affine_point(&self->projection, segment.from).z;
  double to = vlx_affine_point(&self->projection, segment.to).z;

  return (from < 0) != (to < 0) && fmax(fabs(from), fabs(to)) > self->rays.far &&
         fmin(fabs(from), fabs(to)) > 1e-6 * self->rays.far &&
         plot_point(self, vlx_vec3_mix(segment.from, segment.to, from / (from - to)), spot);
}

static void
trace_lines(const Plotter *self, const GArray *segments, gboolean is_slice, Anchor *anchor)
{
  Spot last = {NAN, NAN};

  for (guint i = 0; i < segments->len; i++) {
    VlxSegment segment = g_array_index(segments, VlxSegment, i);
    Spot ends[2], crossing;

    if (!plot_segment(self, segment, ends))
      continue;
    /* One line is much quicker to stroke than its pieces, each with round ends. */
    if (!(hypot(ends[0].x - last.x, ends[0].y - last.y) < 0.01))
      cairo_move_to(self->ink->cr, ends[0].x, ends[0].y);
    cairo_line_to(self->ink->cr, ends[1].x, ends[1].y);
    last = ends[1];
    vlx_captions_avoid(self->captions, ends[0].x, ends[0].y, ends[1].x, ends[1].y);
    offer(anchor, ends[0]);
    offer(anchor, ends[1]);
    if (is_slice && find_crossing(self, segment, &crossing) &&
        hypot(ends[1].x - ends[0].x, ends[1].y - ends[0].y) < 2 * CROSSING_RADIUS) {
      cairo_new_sub_path(self->ink->cr);
      cairo_arc(self->ink->cr, crossing.x, crossing.y, CROSSING_RADIUS + 1, 0, 2 * G_PI);
      last.x = NAN;
    }
  }
}

static void
trace_handles(const Plotter *self, const VlxMeasurementSnapshot *measurement,
              const VlxAffine *stretch, Anchor *anchor)
{
  for (gsize i = 0; i < vlx_count_shown_handles(measurement); i++) {
    Spot spot;

    if (!plot_point(self, vlx_affine_point(stretch, measurement->handles[i]), &spot))
      continue;
    add_line(self, (Spot[]){spot, spot});
    vlx_captions_avoid(self->captions, spot.x - 3, spot.y - 3, spot.x + 3, spot.y + 3);
    offer(anchor, spot);
  }
}

/* A region's caption goes beside its outline, to the upper right, so as not to cover what is in it.
 */
static Anchor
start_anchor(const Plotter *self, const VlxMeasurementSnapshot *measurement,
             const VlxAffine *stretch)
{
  const double far_away = 1e6;
  VlxVec3 point = vlx_affine_point(stretch, measurement->anchor);
  Anchor anchor = {to_spot(self, vlx_affine_point(&self->projection, point)), .distance = INFINITY};

  if (vlx_measurement_is_region(measurement))
    anchor.wanted = (Spot){far_away, -far_away};
  else if (plot_point(self, point, &anchor.found))
    anchor.distance = 0;
  return anchor;
}

/* What is among the volumes gets its caption where it is seen, and none if it is hidden. */
static void
keep_to_sightings(const Plotter *self, const GArray *sightings, gconstpointer identity,
                  Anchor *anchor)
{
  anchor->distance = INFINITY;
  for (guint i = 0; i < sightings->len; i++) {
    const VlxSighting *sighting = &g_array_index(sightings, VlxSighting, i);
    Spot spot;

    if (sighting->identity == identity && plot_point(self, sighting->point, &spot))
      offer(anchor, spot);
  }
}

/* The geometry stage has drawn the lines of one that is among the volumes, so they are only traced,
 * for the captions to keep clear of. */
static void
draw_measurement(const Plotter *self, const VlxSheet *sheet,
                 const VlxMeasurementSnapshot *measurement)
{
  cairo_t *cr = self->ink->cr;
  gboolean is_slice = sheet->kind == VLX_SHEET_SLICE, drawn = is_slice || measurement->on_top;
  g_autoptr(GArray) segments =
      is_slice ? vlx_trace_section(measurement, &self->rays)
               : vlx_trace_measurement(measurement, &sheet->stretch, &self->rays);
  Anchor anchor = start_anchor(self, measurement, &sheet->stretch);

  trace_lines(self, segments, is_slice, &anchor);
  if (drawn)
    stroke_cased(cr, measurement->color, VLX_MEASURE_LINE);
  cairo_new_path(cr);
  trace_handles(self, measurement, &sheet->stretch, &anchor);
  if (drawn)
    stroke_cased(cr, measurement->color,
                 measurement->selected ? VLX_SELECTED_HANDLE : VLX_MEASURE_HANDLE);
  cairo_new_path(cr);
  if (!drawn && sheet->sightings != NULL)
    keep_to_sightings(self, sheet->sightings, measurement->identity, &anchor);
  if (isfinite(anchor.distance))
    vlx_captions_add(self->captions, measurement->text, measurement->color, anchor.found.x,
                     anchor.found.y);
}

void
vlx_draw_measurements(VlxInk *ink, VlxRect area, const VlxSheet *sheet, guint eye,
                      const GPtrArray *measurements)
{
  g_autoptr(VlxCaptions) captions = vlx_captions_new(ink, area);
  Plotter plotter;

  plotter_init(&plotter, ink, area, sheet, eye);
  plotter.captions = captions;
  for (guint i = 0; i < measurements->len; i++)
    draw_measurement(&plotter, sheet, measurements->pdata[i]);
  vlx_captions_draw(captions);
}
