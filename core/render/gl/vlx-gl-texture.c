/* Keeping a texture up to date with its grid. */
#include "render/gl/vlx-gl-grids-private.h"

#include "classify/vlx-gradients-private.h"

#define STAGING_BYTES (4 << 20) /* uploaded between looks at the cancellable */

gboolean
vlx_gl_region_intersect(const VlxRegion *a, const VlxRegion *b, VlxRegion *out)
{
  guint64 x = MAX(a->x, b->x), end_x = MIN(a->x + a->size_x, b->x + b->size_x);
  guint64 y = MAX(a->y, b->y), end_y = MIN(a->y + a->size_y, b->y + b->size_y);
  guint64 z = MAX(a->z, b->z), end_z = MIN(a->z + a->size_z, b->z + b->size_z);

  *out = (VlxRegion){x, y, z, end_x - x, end_y - y, end_z - z};
  return x < end_x && y < end_y && z < end_z;
}

void
vlx_gl_texture_release(VlxGlTexture **place)
{
  VlxGlTexture *self = g_steal_pointer(place);

  if (self == NULL || --self->users > 0)
    return;
  g_queue_remove(&self->device->textures, self);
  glDeleteTextures(1, &self->name);
  g_clear_pointer(&self->gradient_edits, g_ptr_array_unref);
  g_free(self);
}

static gboolean
upload(const VlxGlTexture *self, const VlxGlGrid *grid, const VlxRegion *wanted, GError **error)
{
  VlxRegion all;

  if (!vlx_gl_region_intersect(wanted, &self->region, &all))
    return TRUE;
  if (vlx_gl_can_derive(self, grid))
    return vlx_gl_derive(self, grid, &all, error);

  gsize slice_bytes = all.size_x * all.size_y * grid->format.bytes;
  gsize slices = MIN(MAX(STAGING_BYTES / slice_bytes, 4), all.size_z);
  g_autofree gpointer texels = g_try_malloc(slices * slice_bytes);
  if (texels == NULL)
    return vlx_gl_out_of_memory(error);

  for (gsize z = 0; z < all.size_z; z += slices) {
    VlxRegion r = {all.x, all.y, all.z + z, all.size_x, all.size_y, MIN(slices, all.size_z - z)};
    if (z > 0 && g_cancellable_set_error_if_cancelled(grid->frame->cancellable, error))
      return FALSE;
    grid->fill(grid, &r, texels);
    glTexSubImage3D(GL_TEXTURE_3D, 0, r.x - self->region.x, r.y - self->region.y,
                    r.z - self->region.z, r.size_x, r.size_y, r.size_z, grid->format.format,
                    grid->format.type, texels);
  }
  return vlx_gl_check(error);
}

static void
append_region(const VlxRegion *region, gpointer regions)
{
  g_array_append_vals(regions, region, 1);
}

/* Both lists are in the order of their serials. */
static void
append_differing_edits(GArray *regions, const GPtrArray *before, const GPtrArray *now)
{
  for (guint i = 0, j = 0; i < before->len || j < now->len;) {
    const VlxGradientEdit *a = i < before->len ? before->pdata[i] : NULL;
    const VlxGradientEdit *b = j < now->len ? now->pdata[j] : NULL;

    if (a == b) {
      i++, j++;
    } else if (a != NULL && (b == NULL || a->serial < b->serial)) {
      append_region(&a->region, regions);
      i++;
    } else {
      append_region(&b->region, regions);
      j++;
    }
  }
}

/* FALSE if that is all of it. */
static gboolean
list_changes(const VlxGlTexture *self, const VlxGlGrid *grid, GArray *regions)
{
  if (self->serial == 0 || self->recipe != grid->recipe || self->scale != grid->scale)
    return FALSE;
  if (self->serial != grid->serial &&
      (grid->edits == NULL ||
       !vlx_voxels_foreach_edit(grid->edits, self->serial, append_region, regions)))
    return FALSE;

  if (grid->kind == VLX_GL_GRADIENTS) {
    for (guint i = 0; i < regions->len; i++) {
      VlxRegion *region = &g_array_index(regions, VlxRegion, i);
      *region = vlx_gradients_reach(grid->edits, region);
    }
    if (self->gradient_edits != grid->volume->source->gradient_edits)
      append_differing_edits(regions, self->gradient_edits, grid->volume->source->gradient_edits);
  }

  guint64 count = 0;
  for (guint i = 0; i < regions->len; i++)
    count += vlx_gl_region_count(&g_array_index(regions, VlxRegion, i));
  return count < grid->size[0] * grid->size[1] * grid->size[2];
}

static VlxGlTexture *
texture_new(const VlxGlGrid *grid, const VlxRegion *region, GError **error)
{
  const VlxGlFormat *format = &grid->format;
  VlxGlTexture *self = g_new(VlxGlTexture, 1);

  *self = (VlxGlTexture){grid->device, 1, grid->kind, .region = *region, .format = *format};
  g_queue_push_tail(&self->device->textures, self);
  vlx_gl_bind(grid->unit, &self->name);
  glTexParameteri(GL_TEXTURE_3D, GL_TEXTURE_MIN_FILTER, format->linear ? GL_LINEAR : GL_NEAREST);
  glTexParameteri(GL_TEXTURE_3D, GL_TEXTURE_MAG_FILTER, format->linear ? GL_LINEAR : GL_NEAREST);
  /* llvmpipe rounds filtered bytes to bytes, unless they wrap in some less common way. Within the
   * half voxel of the rim, mirroring is clamping. */
  if (grid->kind == VLX_GL_VOLUME && format->internal == GL_R8)
    glTexParameteri(GL_TEXTURE_3D, GL_TEXTURE_WRAP_R, GL_MIRRORED_REPEAT);
  /* In OpenGL ES, a compute shader writes only to textures whose size is fixed. */
  if (self->device->context.has_compute)
    glTexStorage3D(GL_TEXTURE_3D, 1, format->internal, region->size_x, region->size_y,
                   region->size_z);
  else
    glTexImage3D(GL_TEXTURE_3D, 0, format->internal, region->size_x, region->size_y, region->size_z,
                 0, format->format, format->type, NULL);
  if (!vlx_gl_check(error))
    vlx_gl_texture_release(&self);
  return self;
}

static gboolean
has_room_for(const VlxGlTexture *self, const VlxGlGrid *grid, const VlxRegion *region)
{
  return self != NULL && self->kind == grid->kind &&
         memcmp(&self->region, region, sizeof *region) == 0 &&
         memcmp(&self->format, &grid->format, sizeof self->format) == 0;
}

static gboolean
has_same_edits(const VlxGlTexture *self, const VlxGlGrid *grid)
{
  const GPtrArray *edits = grid->volume->source->gradient_edits;

  return self->gradient_edits == NULL || self->gradient_edits == edits ||
         self->gradient_edits->len + edits->len == 0;
}

static VlxGlTexture *
find_ready(const VlxGlGrid *grid, const VlxRegion *region)
{
  for (GList *link = grid->device->textures.head; link != NULL; link = link->next) {
    VlxGlTexture *self = link->data;
    if (self->serial == grid->serial && self->recipe == grid->recipe &&
        self->scale == grid->scale && has_room_for(self, grid, region) &&
        has_same_edits(self, grid))
      return self;
  }
  return NULL;
}

/* The other users of a texture will want the edits of its voxels too, but no other change. */
static gboolean
bring_up_to_date(VlxGlTexture **place, const VlxGlGrid *grid, const VlxRegion *region,
                 GError **error)
{
  g_autoptr(GArray) changes = g_array_new(FALSE, FALSE, sizeof(VlxRegion));
  gboolean fits = has_room_for(*place, grid, region);
  gboolean in_part = fits && ((*place)->users == 1 || has_same_edits(*place, grid)) &&
                     list_changes(*place, grid, changes);

  if (!in_part) {
    g_array_set_size(changes, 0);
    append_region(region, changes);
  }
  if (!fits || (!in_part && (*place)->users > 1)) {
    vlx_gl_texture_release(place);
    *place = texture_new(grid, region, error);
  }

  VlxGlTexture *self = *place;
  if (self == NULL)
    return FALSE;
  vlx_gl_bind(grid->unit, &self->name);
  self->serial = 0;
  for (guint i = 0; i < changes->len; i++)
    if (!upload(self, grid, &g_array_index(changes, VlxRegion, i), error))
      return FALSE;

  self->serial = grid->serial;
  self->recipe = grid->recipe;
  self->scale = grid->scale;
  g_clear_pointer(&self->gradient_edits, g_ptr_array_unref);
  if (grid->kind == VLX_GL_GRADIENTS)
    self->gradient_edits = g_ptr_array_ref(grid->volume->source->gradient_edits);
  return TRUE;
}

gboolean
vlx_gl_texture_update(VlxGlTexture **place, const VlxGlGrid *grid, const VlxRegion *region,
                      GError **error)
{
  VlxGlTexture *ready = find_ready(grid, region);

  if (ready == NULL)
    return bring_up_to_date(place, grid, region, error);
  ready->users++;
  vlx_gl_texture_release(place);
  *place = ready;
  vlx_gl_bind(grid->unit, &ready->name);
  return TRUE;
}
