#include "render/vlx-film-private.h"

#include "base/vlx-parallel-private.h"

typedef struct {
  const VlxFrame *frame;
  const VlxTarget *target;
  VlxOutlineRule rule;
} Outlines;

/* A slope falls away on one side as much as it rises on the other, and an edge does not. So the two
 * are summed. Depths of layers are NaN, and make no outline. */
static void
outline_row(gsize y, guint worker, gpointer data)
{
  const Outlines *o = data;
  const VlxColor *ink = &o->frame->scene->settings.outline_color;
  gssize width = o->frame->rays.width, height = o->frame->rays.height;
  const float *depths = o->target->depths + y * width;
  const float *above = depths - MIN(o->rule.width, (gssize)y) * width,
              *below = depths + MIN(o->rule.width, height - 1 - (gssize)y) * width;

  for (gssize x = 0; x < width; x++) {
    float level = 2 * depths[x] + o->rule.jump;
    if (!(above[x] + below[x] > level ||
          depths[MAX(x - o->rule.width, 0)] + depths[MIN(x + o->rule.width, width - 1)] > level))
      continue;

    float *pixel = o->target->colors[y * width + x],
          color[4] = {ink->red, ink->green, ink->blue, 1};
    vlx_light_fog(&o->frame->light, depths[x], color);
    for (int c = 0; c < 4; c++)
      pixel[c] += (color[c] - pixel[c]) * ink->alpha;
  }
}

VlxOutlineRule
vlx_outline_rule(const VlxFrame *frame)
{
  double pixel = vlx_affine_spacing(&frame->rays.origin, 0);
  int width = MAX(round(frame->pixel_scale), 1);
  double skin = INFINITY;

  for (guint i = 0; i < frame->n_volumes; i++)
    skin = fmin(skin, vlx_frame_skin(frame, &frame->volumes[i]));
  return (VlxOutlineRule){width, 2 * skin + 6 * pixel * width};
}

void
vlx_draw_outlines(const VlxFrame *frame, const VlxTarget *target)
{
  vlx_parallel_for(frame->rays.height, outline_row,
                   &(Outlines){frame, target, vlx_outline_rule(frame)});
}
