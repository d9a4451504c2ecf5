/* The measurements and the crosshair that lie among the volumes, so that what is in front hides
 * them. Their captions are drawn later, over the finished picture. */
#include "render/stage/vlx-stage-marks-private.h"

#include "figure/vlx-fittings-private.h"
#include "figure/vlx-tracing-private.h"
#include "model/shapes/vlx-shape-data-private.h"
#include "render/stage/vlx-stage-lines-private.h"

enum {
  PEN_LINE,
  PEN_HANDLE,
  PEN_SELECTED_HANDLE,
  PEN_CROSSHAIR,
  N_PENS
};

/* A coloured line, and a wider, dark one just behind it. */
typedef struct {
  VlxLines core, casing;
  double lift; /* pixel widths toward the eye, so that what it lies on does not hide it */
} CasedPen;

struct VlxStageMarks {
  const VlxRays *rays;
  gboolean any;
  CasedPen pens[N_PENS];
};

VlxStageMarks *
vlx_stage_marks_new(void)
{
  return g_new0(VlxStageMarks, 1);
}

void
vlx_stage_marks_free(VlxStageMarks *self)
{
  for (int i = 0; i < N_PENS; i++) {
    vlx_lines_clear(&self->pens[i].core);
    vlx_lines_clear(&self->pens[i].casing);
  }
  g_free(self);
}

/* Each has a number of its own in place of a shape's, since lines of one shape are joined. */
static void
begin_pens(VlxStageMarks *self, double scale)
{
  static const double widths[N_PENS] = {VLX_MEASURE_LINE, VLX_MEASURE_HANDLE, VLX_SELECTED_HANDLE,
                                        VLX_CROSSHAIR_LINE};

  for (int i = 0; i < N_PENS; i++) {
    VlxPen core = {{1, 1, 1, 1}, widths[i] * scale, -2 - 2 * i};
    VlxPen casing = {
        {0, 0, 0, VLX_CASING_OPACITY}, (widths[i] + 2 * VLX_CASING) * scale, -3 - 2 * i};

    vlx_lines_begin(&self->pens[i].core, &core, &VLX_AFFINE_IDENTITY, self->rays);
    vlx_lines_begin(&self->pens[i].casing, &casing, &VLX_AFFINE_IDENTITY, self->rays);
    self->pens[i].lift = casing.width;
  }
}

static void
add(VlxStageMarks *self, int pen, VlxVec3 from, VlxVec3 to, VlxColor color)
{
  const guint8 rgba[4] = {vlx_to_byte(255 * color.red), vlx_to_byte(255 * color.green),
                          vlx_to_byte(255 * color.blue), vlx_to_byte(255 * color.alpha)};
  CasedPen *cased = &self->pens[pen];
  double low = cased->lift / 2, high = cased->lift;

  vlx_lines_add(&cased->casing, vlx_lift_toward_eye(self->rays, from, low),
                vlx_lift_toward_eye(self->rays, to, low), rgba, rgba);
  vlx_lines_add(&cased->core, vlx_lift_toward_eye(self->rays, from, high),
                vlx_lift_toward_eye(self->rays, to, high), rgba, rgba);
}

static void
add_measurement(VlxStageMarks *self, const VlxMeasurementSnapshot *measurement,
                const VlxAffine *stretch)
{
  g_autoptr(GArray) segments = vlx_trace_measurement(measurement, stretch, self->rays);

  for (guint i = 0; i < segments->len; i++) {
    const VlxSegment *segment = &g_array_index(segments, VlxSegment, i);
    add(self, PEN_LINE, segment->from, segment->to, measurement->color);
  }
  for (gsize i = 0; i < vlx_count_shown_handles(measurement); i++) {
    VlxVec3 point = vlx_affine_point(stretch, measurement->handles[i]);
    add(self, measurement->selected ? PEN_SELECTED_HANDLE : PEN_HANDLE, point, point,
        measurement->color);
  }
}

static void
add_crosshair(VlxStageMarks *self, const VlxSceneSnapshot *scene, double scale)
{
  VlxSegment arms[3][2];

  vlx_trace_crosshair(scene, self->rays, VLX_CROSSHAIR_GAP * scale, arms);
  for (int axis = 0; axis < 3; axis++)
    for (int side = 0; side < 2; side++)
      if (vlx_segment_shows(self->rays, arms[axis][side]))
        add(self, PEN_CROSSHAIR, arms[axis][side].from, arms[axis][side].to, vlx_axis_color(axis));
}

gboolean
vlx_stage_marks_begin(VlxStageMarks *self, const VlxFrame *frame, GError **error)
{
  const VlxSceneSnapshot *scene = frame->scene;
  const GPtrArray *measurements = scene->shapes->measurements;
  gboolean has_crosshair = scene->settings.show_cursor && !scene->settings.cursor_on_top;
  double scale = frame->pixel_scale * scene->shapes->annotation_growth;

  self->rays = &frame->rays;
  self->any = has_crosshair || measurements->len > 0;
  if (!self->any)
    return TRUE;

  begin_pens(self, scale);
  if (has_crosshair)
    add_crosshair(self, scene, scale);
  for (guint i = 0; i < measurements->len; i++)
    add_measurement(self, measurements->pdata[i], &scene->stretch);
  for (int i = 0; i < N_PENS; i++)
    if (!vlx_bins_sort(&self->pens[i].core.bins, error) ||
        !vlx_bins_sort(&self->pens[i].casing.bins, error))
      return FALSE;
  return TRUE;
}

void
vlx_stage_marks_draw(const VlxStageMarks *self, VlxTile *tile)
{
  for (int i = 0; self->any && i < N_PENS; i++) {
    vlx_lines_draw(&self->pens[i].casing, tile, NULL);
    vlx_lines_draw(&self->pens[i].core, tile, NULL);
  }
}

/* A casing is wider than its core, but the near plane may cut off one of them alone. */
gboolean
vlx_stage_marks_touch(const VlxStageMarks *self, const VlxTileArea *area)
{
  for (int i = 0; self->any && i < N_PENS; i++)
    if (vlx_bins_count(&self->pens[i].casing.bins, area->index) > 0 ||
        vlx_bins_count(&self->pens[i].core.bins, area->index) > 0)
      return TRUE;
  return FALSE;
}
