/* The volumes of the document: their rows, what the page cannot work out by itself, and the voxels.
 */
#include "web/vlx-web-export-private.h"

#include "base/vlx-memory-private.h"
#include "classify/colormap/vlx-colormap-private.h"
#include "classify/vlx-automatic-private.h"
#include "classify/vlx-labels-private.h"
#include "model/source/vlx-supply-private.h"
#include "vlx-enum-types.h"

#include <glib/gi18n-lib.h>

#define MOST_VOXELS ((gsize)1 << 28)      /* of one grid; a browser has no room for more */
#define MOST_FROM_SOURCE ((gsize)1 << 26) /* in all frames together */
#define COARSE_VOXELS ((gsize)1 << 18)
#define SMALL_VOXELS (4 * COARSE_VOXELS) /* so few need no coarse level */

static JsonObject *
describe_row(const VlxRow *row)
{
  JsonObject *out = json_object_new();

  json_object_set_int_member(out, "id", row->id);
  vlx_json_set_text(out, "name", row->name);
  json_object_set_boolean_member(out, "visible", row->visible);
  vlx_json_set_nick(out, "domain", VLX_TYPE_DOMAIN, row->domain);
  json_object_set_boolean_member(out, "robust", row->robust);
  vlx_json_set_number(out, "opacityUnit", row->opacity_unit);
  json_object_set_boolean_member(out, "gradientPerVoxel", row->gradient_per_voxel);

  JsonArray *curves = vlx_json_add_array(out, "curves");
  for (const VlxCurve *curve = row->curves; curve < row->curves + VLX_N_CHANNELS; curve++)
    json_array_add_array_element(
        curves, vlx_json_new_numbers((const double *)curve->points, 2 * curve->count));
  return out;
}

static void
add_slice_look(JsonObject *facts, const VlxVolumeSnapshot *volume)
{
  VlxSliceLook look = vlx_slice_look(volume);
  JsonObject *out = vlx_json_add_object(facts, "sliceLook");

  vlx_json_set_nick(out, "colormap", VLX_TYPE_COLORMAP, look.colormap);
  vlx_json_set_color(out, "color", look.color);
  vlx_json_set_number(out, "window", look.window);
  vlx_json_set_number(out, "level", look.level);
  if (isfinite(look.threshold))
    vlx_json_set_number(out, "threshold", look.threshold);
  else
    json_object_set_null_member(out, "threshold");
  vlx_json_set_number(out, "fade", look.fade);
  vlx_json_set_number(out, "opacity", look.opacity);
  json_object_set_boolean_member(out, "adds", look.adds);
}

static void
add_overlaps(JsonObject *facts, const VlxOverlaps *overlaps)
{
  JsonObject *out = vlx_json_add_object(facts, "overlaps");

  for (gsize i = 0; overlaps != NULL && i < overlaps->count; i++) {
    const VlxOverlap *set = &overlaps->sets[i];
    g_autofree char *key = g_strdup_printf("%" G_GINT64_FORMAT, set->id);
    JsonArray *members = vlx_json_add_array(out, key);
    for (gsize m = 0; m < set->count; m++)
      json_array_add_int_element(members, set->members[m]);
  }
}

static void
add_facts(JsonObject *facts, const VlxVolumeSnapshot *volume, guint n_frames)
{
  const VlxVoxels *grid = vlx_volume_snapshot_grid(volume);
  gboolean has_values = volume->values.storage != NULL;
  gboolean scalars = has_values && !vlx_volume_snapshot_holds_colors(volume);
  double range[2], robust[2] = {0, 0};

  if (has_values)
    vlx_volume_snapshot_range(volume, &range[0], &range[1]);
  else
    vlx_voxels_range(grid, &range[0], &range[1]);
  if (scalars)
    vlx_voxels_robust_range(vlx_volume_snapshot_typical(volume), &robust[0], &robust[1]);

  vlx_web_set_size(facts, vlx_volume_snapshot_extent(volume)->size);
  vlx_web_set_matrix(facts, &vlx_volume_snapshot_extent(volume)->matrix);
  json_object_set_boolean_member(facts, "oriented", grid->oriented);
  json_object_set_boolean_member(facts, "hasValues", has_values);
  json_object_set_boolean_member(facts, "holdsColors", has_values && !scalars);
  json_object_set_int_member(facts, "frames", n_frames);
  vlx_json_set_text(facts, "units", volume->values.notes.units);
  vlx_json_set_number(facts, "opacityUnit", grid->opacity_unit);
  vlx_json_set_numbers(facts, "range", range, 2);
  vlx_json_set_numbers(facts, "robustRange", robust, 2);
  json_object_set_null_member(facts, "automatic");
  json_object_set_null_member(facts, "sliceLook");
  json_object_set_null_member(facts, "labelIds");
  add_overlaps(facts, volume->labels.notes.overlaps);
  if (has_values)
    add_slice_look(facts, volume);
  if (scalars) {
    g_autoptr(VlxRow) automatic = vlx_automatic_row_for(volume);
    json_object_set_object_member(facts, "automatic", describe_row(automatic));
  }
}

static JsonObject *
pack_reduced(VlxWebExport *self, const VlxVoxels *voxels, gsize most, gboolean are_labels,
             gboolean urgent, GError **error)
{
  VlxVoxels reduced;
  g_autofree gpointer data = vlx_web_reduce(voxels, most, are_labels, &reduced, error);

  return data != NULL ? vlx_web_pack_grid(self, &reduced, urgent, error) : NULL;
}

/* Returns the whole grid. @coarse, unless it is NULL, gets the coarse one as its member @key. */
static JsonObject *
pack_levels(VlxWebExport *self, const VlxVoxels *voxels, JsonObject *coarse, const char *key,
            GError **error)
{
  gsize count = vlx_voxels_count(voxels);
  gboolean are_labels = g_str_equal(key, "labels");
  gboolean urgent = coarse != NULL && count <= SMALL_VOXELS;

  if (coarse != NULL && !urgent) {
    JsonObject *grid = pack_reduced(self, voxels, COARSE_VOXELS, are_labels, TRUE, error);
    if (grid == NULL)
      return NULL;
    json_object_set_object_member(coarse, key, grid);
  }
  if (count > MOST_VOXELS)
    vlx_run_warn(self->notes,
                 _("A browser has no room for %zu×%zu×%zu voxels, so the page has a smaller level"),
                 voxels->size[0], voxels->size[1], voxels->size[2]);
  if (count > MOST_VOXELS || voxels->components == 2)
    return pack_reduced(self, voxels, MOST_VOXELS, are_labels, urgent, error);
  return vlx_web_pack_grid(self, voxels, urgent, error);
}

/* Gives each slot that occurs a number, and lists their labels in @ids. Label 0 comes first. */
static guint32 *
number_slots(const VlxLabels *labels, gsize n_voxels, JsonArray *ids)
{
  guint32 *numbers = g_new0(guint32, labels->count);

  for (gsize i = 0; i < n_voxels; i++)
    numbers[vlx_labels_slot(labels, i, 0, 0)] = 1;
  json_array_add_int_element(ids, 0);
  for (guint32 slot = 0; slot < labels->count; slot++) {
    numbers[slot] = numbers[slot] && labels->ids[slot] != 0 ? json_array_get_length(ids) : 0;
    if (numbers[slot] != 0)
      json_array_add_int_element(ids, labels->ids[slot]);
  }
  return numbers;
}

static gboolean
pack_labels(VlxWebExport *self, const VlxVoxels *voxels, JsonObject *out, GError **error)
{
  const VlxLabels *labels = vlx_labels_get(voxels, error);
  if (labels == NULL)
    return FALSE;

  JsonArray *ids = vlx_json_add_array(json_object_get_object_member(out, "facts"), "labelIds");
  gsize count = vlx_voxels_count(voxels);
  g_autofree guint32 *numbers = number_slots(labels, count, ids);
  guint n_ids = json_array_get_length(ids);
  VlxVoxels indices = {.size = {voxels->size[0], voxels->size[1], voxels->size[2]},
                       .components = 1,
                       .type = n_ids <= 256     ? VLX_ELEMENT_TYPE_UINT8
                               : n_ids <= 65536 ? VLX_ELEMENT_TYPE_UINT16
                                                : VLX_ELEMENT_TYPE_UINT32,
                       .scale = 1,
                       .matrix = voxels->matrix};
  g_autofree guint8 *data = vlx_try_alloc(count, vlx_element_size(indices.type), error);
  if (data == NULL)
    return FALSE;
  for (gsize i = 0; i < count; i++)
    vlx_web_store(indices.type, data, i, numbers[vlx_labels_slot(labels, i, 0, 0)]);
  indices.data = data;

  JsonObject *grid =
      pack_levels(self, &indices, json_object_get_object_member(out, "coarse"), "labels", error);
  if (grid != NULL)
    json_object_set_object_member(out, "labels", grid);
  return grid != NULL;
}

static gboolean
add_frame(VlxWebExport *self, const VlxVoxels *voxels, gboolean is_shown_first, JsonObject *out,
          GError **error)
{
  JsonObject *coarse = is_shown_first ? json_object_get_object_member(out, "coarse") : NULL;
  JsonObject *grid = pack_levels(self, voxels, coarse, "values", error);

  if (grid != NULL)
    json_array_add_object_element(json_object_get_array_member(out, "frames"), grid);
  return grid != NULL;
}

static gboolean
is_in_memory(const VlxVolumeSnapshot *volume, VlxStreamKind kind)
{
  const VlxVoxels *voxels = kind == VLX_STREAM_VALUES ? &volume->values : &volume->labels;

  return voxels->storage != NULL && vlx_volume_snapshot_stream(volume, kind) == NULL;
}

/* All but the frames of a time series, and what comes from a source. @volume is locked. */
static gboolean
pack_volume(VlxWebExport *self, const VlxVolumeSnapshot *volume, VlxFrames *frames, JsonObject *out,
            GError **error)
{
  JsonArray *rows = vlx_json_add_array(out, "rows");
  JsonObject *coarse = vlx_json_add_object(out, "coarse");

  for (guint i = 0; i < volume->rows->len; i++)
    json_array_add_object_element(rows, describe_row(volume->rows->pdata[i]));
  add_facts(vlx_json_add_object(out, "facts"), volume,
            frames != NULL ? vlx_frames_count(frames) : 1);
  vlx_json_add_array(out, "frames");
  json_object_set_null_member(out, "labels");
  json_object_set_null_member(coarse, "values");
  json_object_set_null_member(coarse, "labels");
  if (is_in_memory(volume, VLX_STREAM_LABELS) && !pack_labels(self, &volume->labels, out, error))
    return FALSE;
  return !is_in_memory(volume, VLX_STREAM_VALUES) || frames != NULL ||
         add_frame(self, &volume->values, TRUE, out, error);
}

/* The finest level that fits. */
static gboolean
pack_source(VlxWebExport *self, const VlxStream *stream, VlxStreamKind kind, JsonObject *out,
            GError **error)
{
  guint count = kind == VLX_STREAM_VALUES ? stream->pyramid->facts->frames : 1;
  VlxExcerpt excerpt = vlx_stream_excerpt(stream, NULL, (double)MOST_FROM_SOURCE / count);
  const gsize *whole = stream->finest.size;

  for (guint i = 0; i < count; i++) {
    g_auto(VlxVoxels) level = {0};
    if (!vlx_stream_read_excerpt(stream, &excerpt, kind == VLX_STREAM_VALUES ? i : stream->frame,
                                 self->cancellable, &level, error))
      return FALSE;
    if (excerpt.level > 0)
      vlx_run_warn(
          self->notes,
          _("A page cannot read from a source of %zu×%zu×%zu voxels, so it holds a smaller "
            "level of %zu×%zu×%zu"),
          whole[0], whole[1], whole[2], level.size[0], level.size[1], level.size[2]);
    vlx_voxels_lock(&level, NULL);
    if (kind == VLX_STREAM_LABELS
            ? !pack_labels(self, &level, out, error)
            : !add_frame(self, &level, i == MIN(self->frame, count - 1), out, error))
      return FALSE;
  }
  return TRUE;
}

/* One at a time, since they need not fit in memory together. They all lie in one place. */
static gboolean
pack_series(VlxWebExport *self, VlxFrames *frames, const VlxAffine *matrix, JsonObject *out,
            GError **error)
{
  guint count = vlx_frames_count(frames);

  for (guint i = 0; i < count; i++) {
    g_auto(VlxVoxels) frame = {0};
    if (!vlx_frames_read(frames, i, self->cancellable, &frame, error))
      return FALSE;
    frame.matrix = *matrix;
    vlx_voxels_lock(&frame, NULL);
    if (!add_frame(self, &frame, i == MIN(self->frame, count - 1), out, error))
      return FALSE;
  }
  return TRUE;
}

/* What has to be read first, for which the thread may hold no lock. */
static gboolean
pack_the_rest(VlxWebExport *self, const VlxVolumeSnapshot *volume, VlxFrames *frames,
              JsonObject *out, GError **error)
{
  const VlxStream *values = vlx_volume_snapshot_stream(volume, VLX_STREAM_VALUES);
  const VlxStream *labels = vlx_volume_snapshot_stream(volume, VLX_STREAM_LABELS);

  if (labels != NULL && !pack_source(self, labels, VLX_STREAM_LABELS, out, error))
    return FALSE;
  if (values != NULL)
    return pack_source(self, values, VLX_STREAM_VALUES, out, error);
  return frames == NULL || pack_series(self, frames, &volume->values.matrix, out, error);
}

gboolean
vlx_web_pack_volumes(VlxWebExport *self, GError **error)
{
  JsonArray *all = json_object_get_array_member(self->document, "volumes");
  const VlxVolumeSnapshot *volumes = self->scene.volumes;
  gboolean ok = vlx_scene_snapshot_lock(&self->scene, self->cancellable, error);

  for (guint i = 0; i < self->scene.n_volumes && ok; i++)
    ok = pack_volume(self, &volumes[i], self->frames->pdata[i],
                     json_array_get_object_element(all, i), error);
  vlx_scene_snapshot_unlock(&self->scene);
  for (guint i = 0; i < self->scene.n_volumes && ok; i++)
    ok = pack_the_rest(self, &volumes[i], self->frames->pdata[i],
                       json_array_get_object_element(all, i), error);
  return ok;
}
