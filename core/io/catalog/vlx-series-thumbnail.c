/* The small picture of a series: one slice, as radiologists look at it. A scan shows its middle.
 * Labels and overlays show where they have the most, over the slice of their scan if that is DICOM,
 * of which one file alone is then read. */
#include "io/catalog/vlx-catalog-private.h"

#include "base/vlx-memory-private.h"
#include "classify/colormap/vlx-colormap-private.h"
#include "classify/vlx-analysis.h"
#include "io/catalog/vlx-series-private.h"
#include "io/volume/dicom/vlx-dicom-catalog-private.h"
#include "io/volume/vlx-session-private.h"
#include "model/vlx-row-private.h"

#include <glib/gi18n-lib.h>

#define MAX_SIZE 1024
#define MAX_VOXELS 3e8             /* of what has to be read whole */
#define MAX_STORE_VOXELS (1 << 24) /* of the level that is read */
#define SAMPLES 3                  /* along each side of a pixel */
#define FILL 0.45                  /* the opacity of a label within its outline */

/* A series, or one slice of it. */
typedef struct {
  VlxVoxels voxels; /* locked */
  VlxAffine to_voxels;
  double low, high;
  gboolean inverted;
  VlxTransferFunction *names;
} Layer;

typedef struct {
  VlxSeriesKind kind;
  Layer scan, own;             /* either may be empty */
  VlxVec3 corner, right, down; /* in the world: of the picture, and the steps between its pixels */
} Thumbnail;

static void
thumbnail_clear(Thumbnail *self)
{
  vlx_voxels_clear(&self->scan.voxels);
  vlx_voxels_clear(&self->own.voxels);
  g_clear_object(&self->scan.names);
  g_clear_object(&self->own.names);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Thumbnail, thumbnail_clear)

static gboolean
take_layer(Layer *self, VlxBuffer *buffer, VlxLoad *load)
{
  if (buffer == NULL)
    return FALSE;
  vlx_buffer_snapshot(buffer, &self->voxels);
  g_object_unref(buffer);
  vlx_affine_invert(&self->voxels.matrix, &self->to_voxels);
  self->names = g_steal_pointer(&load->labels);
  if (load->displays != NULL && load->displays->len > 0) {
    self->inverted = g_array_index(load->displays, VlxDisplay, 0).inverted;
    self->low = g_array_index(load->displays, VlxDisplay, 0).low;
    self->high = g_array_index(load->displays, VlxDisplay, 0).high;
  }
  return TRUE;
}

static gboolean
read_whole(Layer *self, VlxSeries *series, VlxRun *run, GError **error)
{
  const VlxEntry *entry = vlx_series_get_entry(series);
  const guint64 *size = entry->grid.size;
  g_autoptr(VlxSession) session = vlx_session_new(vlx_series_get_origin(series), entry->id, FALSE);
  g_auto(VlxLoad) load;

  vlx_load_init(&load, run, NULL);
  load.most_voxels = MAX_STORE_VOXELS;
  load.channel = entry->form == VLX_ENTRY_STORE ? 0 : VLX_NO_CHANNEL;
  if (entry->form != VLX_ENTRY_STORE &&
      (double)size[0] * (double)size[1] * (double)size[2] > MAX_VOXELS)
    return vlx_fail(error, TOO_LARGE, _("The series is too large to read for a thumbnail"));
  load.for_study = TRUE;
  load.as_labels = entry->kind == VLX_SERIES_KIND_LABELS;
  return take_layer(self, vlx_session_read(session, &load, error), &load);
}

/* @height counts the slices of the entry's grid. */
static gboolean
read_slice(Layer *self, const VlxEntry *entry, double height, VlxRun *run, GError **error)
{
  double last = (double)entry->grid.size[2] - 1;
  guint index = (guint)round(CLAMP(height / MAX(last, 1), 0, 1) * (entry->places->len - 1));
  g_auto(VlxLoad) load;

  vlx_load_init(&load, run, NULL);
  if (!vlx_dicom_read_place(&g_array_index(entry->places, VlxSlicePlace, index), &load, error))
    return FALSE;
  load.matrix = entry->grid.matrix;
  load.oriented = entry->is_oriented;
  for (int row = 0; row < 3; row++)
    load.matrix.m[row][3] += round(CLAMP(height, 0, last)) * load.matrix.m[row][2];
  return take_layer(self, vlx_load_finish(&load, error), &load);
}

static double
real_value(const VlxVoxels *voxels, gsize index)
{
  double value =
      vlx_element_get(voxels->type, voxels->data, index) * voxels->scale + voxels->offset;

  return isfinite(value) ? value : 0;
}

/* The slice with the most changes from one label to another, or with the highest values. */
static double
find_richest_slice(const VlxVoxels *voxels, gboolean is_labels)
{
  gsize count = voxels->size[0] * voxels->size[1] * voxels->components, best = voxels->size[2] / 2;
  double most = 0;

  for (gsize z = 0; z < voxels->size[2]; z++) {
    double sum = 0, previous = 0;
    for (gsize i = 0; i < count; i++) {
      double value = real_value(voxels, z * count + i);
      sum += is_labels ? value != previous : value * value * value;
      previous = value;
    }
    best = sum > most ? z : best;
    most = MAX(most, sum);
  }
  return (double)best;
}

static VlxVec3
middle_of_slice(const VlxVoxels *voxels, double z)
{
  return vlx_affine_point(&voxels->matrix, vlx_vec3(((double)voxels->size[0] - 1) / 2,
                                                    ((double)voxels->size[1] - 1) / 2, z));
}

/* Turns the slice by quarters, and mirrors it, to be nearest to the plane of a slice view. */
static void
orient(VlxVec3 *right, VlxVec3 *down)
{
  VlxVec3 n = vlx_vec3_cross(*right, *down);
  VlxVec3 to_right =
      fabs(n.x) > MAX(fabs(n.y), fabs(n.z)) ? vlx_vec3(0, -1, 0) : vlx_vec3(-1, 0, 0);
  VlxVec3 to_down =
      fabs(n.z) >= MAX(fabs(n.x), fabs(n.y)) ? vlx_vec3(0, -1, 0) : vlx_vec3(0, 0, -1);
  gboolean swaps = fabs(vlx_vec3_dot(*down, to_right)) > fabs(vlx_vec3_dot(*right, to_right));
  VlxVec3 first = swaps ? *down : *right, second = swaps ? *right : *down;

  *right = vlx_vec3_scale(first, copysign(1, vlx_vec3_dot(first, to_right)));
  *down = vlx_vec3_scale(second, copysign(1, vlx_vec3_dot(second, to_down)));
}

static void
frame(Thumbnail *self, const VlxVoxels *voxels, double z, guint size)
{
  double width = MAX(vlx_affine_spacing(&voxels->matrix, 0) * (double)voxels->size[0],
                     vlx_affine_spacing(&voxels->matrix, 1) * (double)voxels->size[1]);
  VlxVec3 right = vlx_vec3_unit(vlx_affine_column(&voxels->matrix, 0)),
          down = vlx_vec3_unit(vlx_affine_column(&voxels->matrix, 1));

  if (voxels->oriented)
    orient(&right, &down);
  self->corner = vlx_vec3_along(middle_of_slice(voxels, z), vlx_vec3_add(right, down), -width / 2);
  self->right = vlx_vec3_scale(right, width / size);
  self->down = vlx_vec3_scale(down, width / size);
}

/* Bilinear within the nearest slice; black outside. */
static double
sample(const Layer *layer, VlxVec3 world, guint component, gboolean nearest)
{
  const VlxVoxels *voxels = &layer->voxels;
  VlxVec3 at = vlx_affine_point(&layer->to_voxels, world);
  double sum = 0;

  for (int axis = 0; axis < 3; axis++) {
    double last = (double)voxels->size[axis] - 1;
    if (!(at.v[axis] >= -0.5 && at.v[axis] <= last + 0.5))
      return nearest ? 0 : layer->inverted ? layer->high : layer->low;
    at.v[axis] = CLAMP(nearest || axis == 2 ? round(at.v[axis]) : at.v[axis], 0, last);
  }
  for (int i = 0; i < 4; i++) {
    double x = floor(at.x) + (i & 1), y = floor(at.y) + (i >> 1);
    double weight = (1 - fabs(x - at.x)) * (1 - fabs(y - at.y));
    if (weight > 0)
      sum += weight * real_value(voxels, vlx_voxels_index(voxels, (gsize)x, (gsize)y, (gsize)at.z) +
                                             component);
  }
  return sum;
}

static double
place_in_window(const Layer *layer, VlxVec3 world, guint component)
{
  double place = (sample(layer, world, component, FALSE) - layer->low) / (layer->high - layer->low);

  place = layer->inverted ? 1 - place : place;
  return place > 0 ? MIN(place, 1) : 0;
}

/* Where labels overlap, the last of them shows. */
static VlxColor
label_color(const Layer *layer, double value)
{
  gint64 id = vlx_row_id_is_valid(value) ? (gint64)value : 1;
  gsize count;
  const gint64 *members = vlx_overlaps_expand(layer->voxels.notes.overlaps, &id, &count);
  const VlxRow *row = layer->names != NULL
                          ? vlx_transfer_function_peek_row(layer->names, members[count - 1])
                          : NULL;
  VlxColor color;

  if (row != NULL && row->curves[VLX_CHANNEL_RED].count > 0)
    return (VlxColor){vlx_row_evaluate(row, VLX_CHANNEL_RED, 0),
                      vlx_row_evaluate(row, VLX_CHANNEL_GREEN, 0),
                      vlx_row_evaluate(row, VLX_CHANNEL_BLUE, 0), 1};
  vlx_label_get_automatic_color(members[count - 1], &color);
  return color;
}

static VlxColor
paint_own(const Thumbnail *self, VlxVec3 world)
{
  if (self->kind == VLX_SERIES_KIND_OVERLAY) {
    double place = place_in_window(&self->own, world, 0);
    VlxColor color = vlx_slice_look_map(&(VlxSliceLook){.colormap = VLX_COLORMAP_HOT}, place);
    color.alpha = MIN(2.5 * place, 0.9);
    return color;
  }

  double value = sample(&self->own, world, 0, TRUE);
  if (value == 0)
    return (VlxColor){0};

  VlxColor color = label_color(&self->own, value);
  color.alpha = FILL;
  for (int i = 0; i < 4; i++) {
    VlxVec3 beside = vlx_vec3_along(world, i < 2 ? self->right : self->down, i % 2 ? 1.2 : -1.2);
    color.alpha = sample(&self->own, beside, 0, TRUE) != value ? 1 : color.alpha;
  }
  return color;
}

static VlxVec3
paint(const Thumbnail *self, double x, double y)
{
  VlxVec3 world = vlx_vec3_along(vlx_vec3_along(self->corner, self->right, x), self->down, y);
  VlxVec3 rgb = vlx_vec3(0, 0, 0);

  for (guint c = 0; c < 3 && self->scan.voxels.storage != NULL; c++)
    rgb.v[c] =
        c > 0 && self->scan.voxels.components < 3 ? rgb.x : place_in_window(&self->scan, world, c);
  if (self->own.voxels.storage == NULL)
    return rgb;

  VlxColor over = paint_own(self, world);
  return vlx_vec3_along(vlx_vec3_scale(rgb, 0.85 * (1 - over.alpha)),
                        vlx_vec3(over.red, over.green, over.blue), over.alpha);
}

static VlxBuffer *
draw(const Thumbnail *self, guint size, GError **error)
{
  guint8 *pixels = vlx_try_alloc((guint64)size * size, 4, error), *out = pixels;

  for (guint i = 0; pixels != NULL && i < size * size; i++, out += 4) {
    const guint x = i % size, y = i / size;
    VlxVec3 sum = vlx_vec3(0, 0, 0);
    for (int row = 0; row < SAMPLES; row++)
      for (int column = 0; column < SAMPLES; column++)
        sum =
            vlx_vec3_add(sum, paint(self, x + (column + 0.5) / SAMPLES, y + (row + 0.5) / SAMPLES));
    for (int c = 0; c < 3; c++)
      out[c] = (guint8)lround(255 * sum.v[c] / (SAMPLES * SAMPLES));
    out[3] = 255;
  }
  return pixels != NULL
             ? vlx_buffer_new_take(pixels, VLX_ELEMENT_TYPE_UINT8, size, size, 1, 4, error)
             : NULL;
}

/* Returns the height of the slice of its own that is shown. Its scan is optional. */
static double
read_scan_under(Thumbnail *self, const VlxEntry *image, VlxRun *run)
{
  VlxVoxels *own = &self->own.voxels;
  VlxAffine to_image;

  vlx_voxels_lock(own, NULL);
  double z = find_richest_slice(own, self->kind == VLX_SERIES_KIND_LABELS);
  vlx_voxels_unlock(own);
  if (image != NULL && image->places != NULL && vlx_affine_invert(&image->grid.matrix, &to_image))
    read_slice(&self->scan, image, vlx_affine_point(&to_image, middle_of_slice(own, z)).z, run,
               NULL);
  return z;
}

static void
choose_windows(Thumbnail *self)
{
  Layer *scan = &self->scan;
  double least, greatest;

  if (scan->voxels.storage != NULL) {
    vlx_voxels_range(&scan->voxels, &least, &greatest);
    if (scan->voxels.components >= 3) {
      scan->low = 0;
      scan->high = greatest;
    } else if (!(scan->high > MAX(scan->low, least) && scan->low < greatest)) {
      vlx_find_gray_range(&scan->voxels, &scan->low, &scan->high);
    }
  }
  if (self->kind == VLX_SERIES_KIND_OVERLAY) {
    vlx_voxels_range(&self->own.voxels, &least, &self->own.high);
    self->own.low = 0;
  }
}

/**
 * vlx_series_compute_thumbnail:
 * @self: a series
 * @size: the width and the height of the picture, from 1 to 1024 pixels
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Draws a slice of the series: the middle of a scan, and labels or an overlay in colour over their
 * scan. The folder is not searched again, and of a DICOM scan only one file is read.
 *
 * Returns: (transfer full): 8-bit RGBA with the top row first, as a [class@Renderer] gives it; or
 *   %NULL, as for a series that cannot be read
 */
VlxBuffer *
vlx_series_compute_thumbnail(VlxSeries *self, guint size, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_SERIES(self) && vlx_series_get_origin(self) != NULL, NULL);
  g_return_val_if_fail(size >= 1 && size <= MAX_SIZE, NULL);

  const VlxEntry *entry = vlx_series_get_entry(self);
  g_autoptr(VlxRun) run = vlx_run_new(cancellable);
  g_auto(Thumbnail) thumbnail = {entry->kind};
  gboolean is_scan = entry->kind == VLX_SERIES_KIND_IMAGE;

  if (entry->fault != NULL) {
    g_propagate_error(error, g_error_copy(entry->fault));
    return NULL;
  }
  if (is_scan && entry->places != NULL
          ? !read_slice(&thumbnail.scan, entry, ((double)entry->grid.size[2] - 1) / 2, run, error)
          : !read_whole(is_scan ? &thumbnail.scan : &thumbnail.own, self, run, error))
    return NULL;

  double z = is_scan ? 0 : read_scan_under(&thumbnail, entry->image, run);
  const VlxVoxels *scan = &thumbnail.scan.voxels;
  vlx_voxels_lock(&thumbnail.scan.voxels, &thumbnail.own.voxels);
  if (scan->storage != NULL)
    frame(&thumbnail, scan, floor((double)scan->size[2] / 2), size);
  else
    frame(&thumbnail, &thumbnail.own.voxels, z, size);
  choose_windows(&thumbnail);
  return vlx_run_check(run, error) ? draw(&thumbnail, size, error) : NULL;
}

static void
compute_in_thread(GTask *task, gpointer self, gpointer size, GCancellable *cancellable)
{
  GError *error = NULL;
  VlxBuffer *picture = vlx_series_compute_thumbnail(self, *(guint *)size, cancellable, &error);

  if (picture != NULL)
    g_task_return_pointer(task, picture, g_object_unref);
  else
    g_task_return_error(task, error);
}

/**
 * vlx_series_compute_thumbnail_async:
 * @self: a series
 * @size: the width and the height of the picture, from 1 to 1024 pixels
 * @cancellable: (nullable): a way to stop it
 * @callback: (scope async): called when it is done
 * @user_data: for @callback
 *
 * Does the work of [method@Series.compute_thumbnail] on another thread.
 */
void
vlx_series_compute_thumbnail_async(VlxSeries *self, guint size, GCancellable *cancellable,
                                   GAsyncReadyCallback callback, gpointer user_data)
{
  g_return_if_fail(VLX_IS_SERIES(self) && vlx_series_get_origin(self) != NULL);
  g_return_if_fail(size >= 1 && size <= MAX_SIZE);

  g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
  g_task_set_task_data(task, g_memdup2(&size, sizeof size), g_free);
  g_task_run_in_thread(task, compute_in_thread);
}

/**
 * vlx_series_compute_thumbnail_finish:
 * @self: a series
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Ends [method@Series.compute_thumbnail_async].
 *
 * Returns: (transfer full): the picture, or %NULL
 */
VlxBuffer *
vlx_series_compute_thumbnail_finish(VlxSeries *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(g_task_is_valid(result, self), NULL);
  return g_task_propagate_pointer(G_TASK(result), error);
}
