#include "figure/vlx-sheet-private.h"

#define NO_LIMIT 1e30

static GQuark
sheet_quark(void)
{
  return g_quark_from_static_string("vlx-sheet");
}

static void
legend_clear(gpointer data)
{
  VlxLegend *legend = data;

  g_free(legend->name);
  g_free(legend->colors);
}

VlxSheet *
vlx_sheet_new(guint width, guint height, VlxColor background)
{
  VlxSheet *self = g_new(VlxSheet, 1);

  *self = (VlxSheet){
      .kind = VLX_SHEET_BLANK,
      .width = width,
      .height = height,
      .stretch = VLX_AFFINE_IDENTITY,
      .background = background,
      .legends = g_array_new(FALSE, FALSE, sizeof(VlxLegend)),
  };
  g_array_set_clear_func(self->legends, legend_clear);
  return self;
}

VlxSheet *
vlx_sheet_new_slice(guint width, guint height, VlxVec3 top_left_corner, VlxVec3 right_step,
                    VlxVec3 down_step, double thickness, gboolean oriented, VlxColor background)
{
  const VlxVec3 zero = {{0, 0, 0}};
  VlxSheet *self = vlx_sheet_new(width, height, background);
  VlxVec3 ahead = vlx_vec3_unit(vlx_vec3_cross(right_step, down_step));

  self->kind = VLX_SHEET_SLICE;
  self->thickness = thickness;
  self->oriented = oriented;
  self->n_eyes = 1;
  self->eyes[0] = (VlxRays){
      .width = width,
      .height = height,
      .origin = vlx_affine_from_columns(right_step, down_step, zero, top_left_corner),
      .direction = vlx_affine_from_columns(zero, zero, zero, ahead),
      .near = -NO_LIMIT,
      .far = NO_LIMIT,
      .right = vlx_vec3_unit(right_step),
      .up = vlx_vec3_scale(vlx_vec3_unit(down_step), -1),
      .back = vlx_vec3_scale(ahead, -1),
  };
  return self;
}

VlxSheet *
vlx_sheet_new_curved(guint width, guint height, double mm_per_pixel, VlxColor background)
{
  VlxSheet *self =
      vlx_sheet_new_slice(width, height, vlx_vec3(0, 0, 0), vlx_vec3(mm_per_pixel, 0, 0),
                          vlx_vec3(0, mm_per_pixel, 0), 0, FALSE, background);

  self->kind = VLX_SHEET_CURVED;
  return self;
}

void
vlx_sheet_free(VlxSheet *self)
{
  g_array_unref(self->legends);
  g_clear_pointer(&self->sightings, g_array_unref);
  g_free(self);
}

void
vlx_sheet_add_bar(VlxSheet *self, const char *name, double low, double high,
                  const guint8 (*colors)[4], guint count)
{
  if (!(high > low && isnormal(high - low)) || count < 2)
    return;

  VlxLegend legend = {g_strdup(name), low, high, g_memdup2(colors, count * sizeof *colors), count};
  g_array_append_val(self->legends, legend);
}

void
vlx_sheet_attach(VlxSheet *self, VlxBuffer *picture)
{
  g_object_set_qdata_full(G_OBJECT(picture), sheet_quark(), self, (GDestroyNotify)vlx_sheet_free);
}

const VlxSheet *
vlx_sheet_of(VlxBuffer *picture)
{
  return picture != NULL ? g_object_get_qdata(G_OBJECT(picture), sheet_quark()) : NULL;
}
