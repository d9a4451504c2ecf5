/* The grids of the volumes that are drawn together, and the texture units that they get. */
#include "render/gl/vlx-gl-grids-private.h"

#include "base/vlx-error-private.h"

#include <glib/gi18n-lib.h>

static guint
count_used(const VlxGlGroup *self)
{
  guint count = 0;

  for (guint i = 0; i < self->n_grids; i++)
    count += self->grids[i].used;
  return count;
}

/* What the tables and the carried state leave for the grids. */
static guint
count_free_units(const VlxGlGroup *self, const VlxGlContext *context)
{
  const guint always = 5; /* entries, tiles, shapes, and the two carried ones */
  gboolean slots = FALSE, sums = FALSE;

  for (guint i = 0; i < self->n_volumes; i++) {
    slots |= self->frame->volumes[self->first + i].labels != NULL;
    sums |= self->frame->volumes[self->first + i].pre_integrated;
  }
  return MIN(context->max_samplers - always - slots - sums, context->max_units - VLX_GL_FIRST_GRID);
}

static gboolean
hand_out_units(VlxGlGroup *self, const VlxGlContext *context, GError **error)
{
  guint room = count_free_units(self, context), unit = VLX_GL_FIRST_GRID;

  /* A volume that cannot skip its empty space is only slower. */
  for (guint i = self->n_grids; i-- > 0 && count_used(self) > room;)
    self->grids[i].used &= self->grids[i].kind != VLX_GL_BLOCKS;
  if (count_used(self) > room)
    return vlx_fail(error, UNSUPPORTED,
                    _("The OpenGL driver has too few texture units to mix these %u volumes"),
                    self->n_volumes);
  for (guint i = 0; i < self->n_grids; i++)
    if (self->grids[i].used)
      self->grids[i].unit = unit++;
  return TRUE;
}

static void
find_space(VlxGlGroup *self)
{
  self->space = self->frame->scene->lattice;
  self->to_space = VLX_AFFINE_IDENTITY;
  if (self->n_volumes == 1) {
    const VlxVoxels *voxels = self->frame->volumes[self->first].voxels;
    self->space = (VlxLattice){voxels->matrix, {voxels->size[0], voxels->size[1], voxels->size[2]}};
  }
  vlx_affine_invert(&self->space.matrix, &self->to_space);

  /* A plane belongs to the brick that holds its middle, but each volume cuts it to its own box. */
  if (self->n_volumes > 1)
    self->margin = vlx_gl_half_step(self->frame, &self->to_space);
}

gboolean
vlx_gl_group_init(VlxGlGroup *self, VlxGlDevice *device, const VlxFrame *frame, guint first,
                  guint n_volumes, GError **error)
{
  *self = (VlxGlGroup){frame, first, n_volumes, .n_grids = MAX(n_volumes, 1) * VLX_GL_N_GRIDS};
  self->grids = g_new0(VlxGlGrid, self->n_grids);
  find_space(self);

  for (guint i = 0; i < n_volumes; i++) {
    const VlxPreparedVolume *volume = &frame->volumes[first + i];
    VlxGlGrid *grids = self->grids + (gsize)i * VLX_GL_N_GRIDS;
    VlxAffine to_voxel = vlx_affine_multiply(&volume->to_voxel, &self->space.matrix);

    for (VlxGlGridKind kind = 0; kind < VLX_GL_N_GRIDS; kind++)
      grids[kind] = (VlxGlGrid){frame, volume, kind, device};
    vlx_gl_grids_describe(grids, i == 0);
    for (VlxGlGridKind kind = 0; kind < VLX_GL_N_GRIDS && n_volumes > 1; kind++)
      grids[kind].from_space = vlx_affine_multiply(&grids[kind].from_space, &to_voxel);
  }
  return hand_out_units(self, &device->context, error);
}

void
vlx_gl_group_clear(VlxGlGroup *self)
{
  g_clear_pointer(&self->grids, g_free);
}
