/* Reads the data that a record names, in the way that it was read before. */
#include "io/scene/vlx-scene-loading-private.h"

#include "base/vlx-memory-private.h"
#include "io/catalog/vlx-catalog-private.h"
#include "io/mesh/vlx-mesh-file-private.h"
#include "io/study/vlx-study-private.h"
#include "io/tf/vlx-tf-reading-private.h"
#include "io/vlx-raw-reader.h"
#include "model/vlx-storage-private.h"

#define RECORD_KEYS "path", "escaped-path", "fingerprint", "embedded", "read"
#define MOST_OVERLAPS 65536

/* The member "read" of a record. */
typedef struct {
  const char *series;
  gint64 channel, frame;
  int units;
  gboolean as_labels, as_volume_reader, is_raw;
  VlxGrid reference;
  VlxRawSettings raw;
} Recipe;

static gboolean
read_size(JsonNode *node, guint size[3], GError **error)
{
  double given[3] = {0};

  if (!vlx_json_get_numbers(node, "size", given, 3, error))
    return FALSE;
  for (int i = 0; i < 3; i++) {
    if (given[i] < 1 || given[i] > G_MAXINT32 || given[i] != floor(given[i]))
      return vlx_fail(error, CORRUPT, _("“size” must be three whole numbers, 1 or more"));
    size[i] = (guint)given[i];
  }
  return TRUE;
}

static gboolean
read_reference(JsonNode *node, VlxGrid *grid, GError **error)
{
  double matrix[16] = {0};
  guint size[3];

  if (!read_size(node, size, error) || !vlx_json_get_numbers(node, "matrix", matrix, 16, error))
    return FALSE;
  *grid = (VlxGrid){{size[0], size[1], size[2]}};
  return vlx_affine_from_rows(matrix, &grid->matrix, error);
}

static gboolean
read_raw_settings(JsonNode *node, VlxRawSettings *raw, GError **error)
{
  gint64 components = 1;
  int sample = VLX_SAMPLE_UINT8, order = VLX_BYTE_ORDER_LITTLE_ENDIAN;

  *raw = (VlxRawSettings){.sample_given = TRUE, .spacing = {1, 1, 1}};
  gboolean ok = read_size(node, raw->size, error) &&
                vlx_json_get_choice(node, "element-type", vlx_sample_names, &sample, error) &&
                vlx_json_get_choice(node, "byte-order", vlx_byte_order_names, &order, error) &&
                vlx_json_get_whole(node, "components", 1, 4, &components, error) &&
                vlx_json_get_whole(node, "header-bytes", -1, 0x1p53, &raw->header_bytes, error) &&
                vlx_json_get_numbers(node, "spacing", raw->spacing, 3, error);
  raw->sample = sample;
  raw->big_endian = order == VLX_BYTE_ORDER_BIG_ENDIAN;
  raw->components = components;
  return ok;
}

static gboolean
read_recipe(VlxLoading *self, JsonNode *record, Recipe *out, GError **error)
{
  JsonNode *node = vlx_json_member(record, "read"), *raw = vlx_json_member(node, "raw");
  JsonNode *reference = vlx_json_member(node, "reference");

  *out = (Recipe){.series = vlx_json_string(vlx_json_member(node, "series")),
                  .channel = VLX_NO_CHANNEL,
                  .as_labels = vlx_json_is_true(node, "as-labels"),
                  .as_volume_reader = vlx_json_is_true(node, "as-volume-reader") ||
                                      vlx_json_is_true(record, "embedded"),
                  .is_raw = raw != NULL};
  vlx_json_warn_of_unknown_keys(reference, VLX_KEYS("size", "matrix"), NULL, self->run);
  vlx_json_warn_of_unknown_keys(
      raw, VLX_KEYS("size", "element-type", "components", "byte-order", "header-bytes", "spacing"),
      NULL, self->run);
  return vlx_settings_read(NULL, node,
                           VLX_KEYS("series", "channel", "frame", "units", "as-labels",
                                    "as-volume-reader", "reference", "raw"),
                           self->run, error) &&
         vlx_json_get_whole(node, "channel", -1, G_MAXINT32, &out->channel, error) &&
         vlx_json_get_whole(node, "frame", 0, G_MAXINT32, &out->frame, error) &&
         vlx_json_get_choice(node, "units", vlx_units_names, &out->units, error) &&
         (reference == NULL || read_reference(reference, &out->reference, error)) &&
         (raw == NULL || read_raw_settings(raw, &out->raw, error));
}

static VlxOrigin *
ref_origin(VlxLoading *self, GFile *file)
{
  VlxOrigin *known = g_hash_table_lookup(self->origins, file);

  return known != NULL ? vlx_origin_ref(known, NULL) : vlx_origin_new(NULL, file, NULL);
}

static void
keep_catalog(VlxLoading *self, VlxOrigin *origin, VlxCatalog *catalog)
{
  g_hash_table_replace(self->origins, g_object_ref(vlx_origin_get_file(origin)),
                       vlx_origin_new_known(origin, catalog));
}

/* All the frames of a file, or a raw file. The caller frees the study. */
static VlxStudy *
read_study(VlxLoading *self, GFile *file, const Recipe *recipe, GError **error)
{
  VlxStudy *study = vlx_study_new();
  double share = 1.0 / MAX(self->n_records, 1);

  study->values = (VlxStudyPart){.origin = ref_origin(self, file),
                                 .series = g_strdup(recipe->series),
                                 .channel = (int)recipe->channel,
                                 .frame = VLX_ALL,
                                 .units = recipe->units,
                                 .is_raw = recipe->is_raw,
                                 .raw = recipe->is_raw ? recipe->raw : study->values.raw};
  if (vlx_study_read_values(study, self->run, (self->n_read - 1) * share, self->n_read * share,
                            error))
    keep_catalog(self, study->values.origin, study->contents.catalog);
  return study;
}

static VlxBuffer *
read_voxels(VlxLoading *self, GFile *file, const Recipe *recipe, GError **error)
{
  if (recipe->is_raw) {
    VlxStudy *study = read_study(self, file, recipe, error);
    VlxBuffer *buffer = g_steal_pointer(&g_array_index(study->images, VlxStudyImage, 0).values);
    vlx_study_free(study);
    return buffer;
  }

  g_autoptr(VlxOrigin) origin = ref_origin(self, file);
  g_autoptr(VlxSession) session = vlx_session_new(origin, recipe->series, FALSE);
  g_auto(VlxLoad) load;

  vlx_load_init(&load, self->run, NULL);
  load.frame = recipe->frame;
  load.channel = (int)recipe->channel;
  load.units = recipe->units;
  load.reference = recipe->reference;
  load.as_labels = recipe->as_labels;
  load.for_study = !recipe->as_volume_reader;
  VlxBuffer *buffer = vlx_session_read(session, &load, error);
  if (buffer != NULL)
    keep_catalog(self, origin, load.catalog);
  return buffer;
}

static gboolean
read_overlap(VlxBuffer *buffer, JsonNode *set, GError **error)
{
  g_autoptr(GArray) numbers = vlx_json_numbers(set, "labels", 1, error);
  gint64 value = 0;

  if (numbers == NULL || !vlx_json_get_whole(set, "value", -0x1p53, 0x1p53, &value, error))
    return FALSE;

  g_autofree gint64 *labels = g_new0(gint64, numbers->len + 1);
  for (guint i = 0; i < numbers->len; i++) {
    if (!vlx_tf_is_label_id(g_array_index(numbers, double, i)))
      return vlx_fail(error, CORRUPT, _("“labels” must be whole numbers of 32 bits"));
    labels[i] = (gint64)g_array_index(numbers, double, i);
  }
  return vlx_buffer_set_overlap(buffer, value, labels, numbers->len, error);
}

static gboolean
read_overlaps(VlxBuffer *buffer, JsonNode *list, VlxRun *run, GError **error)
{
  g_auto(VlxNotes) notes = {0};

  if (vlx_json_length(list) > MOST_OVERLAPS)
    return vlx_fail(error, TOO_LARGE, _("Labels may have at most %d overlaps"), MOST_OVERLAPS);
  vlx_notes_copy(vlx_buffer_get_notes(buffer), &notes);
  g_clear_pointer(&notes.overlaps, vlx_overlaps_unref);
  vlx_buffer_set_notes(buffer, &notes);
  for (guint i = 0; i < vlx_json_length(list); i++)
    if (!vlx_run_check(run, error) || !read_overlap(buffer, vlx_json_element(list, i), error))
      return FALSE;
  return TRUE;
}

/* Applies the matrix, the overlaps and the properties that the record gives for @buffer. */
static gboolean
amend(VlxBuffer *buffer, JsonNode *record, VlxRun *run, GError **error)
{
  JsonNode *overlaps = vlx_json_member(record, "overlaps");
  gboolean oriented = vlx_buffer_get_oriented(buffer);
  double matrix[16];

  memcpy(matrix, vlx_buffer_get_matrix(buffer), sizeof matrix);
  if (!vlx_json_get_numbers(record, "matrix", matrix, 16, error) ||
      !vlx_buffer_set_matrix(buffer, matrix, error))
    return FALSE;
  g_object_set(buffer, "oriented", oriented, NULL);
  return vlx_settings_read(buffer, record, VLX_KEYS(RECORD_KEYS, "matrix", "overlaps"), run,
                           error) &&
         (overlaps == NULL || read_overlaps(buffer, overlaps, run, error));
}

VlxBuffer *
vlx_loading_fetch_buffer(VlxLoading *self, JsonNode *record, GError **error)
{
  gboolean is_embedded = vlx_json_is_true(record, "embedded");
  g_autofree char *name = NULL;
  GError *fault = NULL;
  Recipe recipe;

  if (!read_recipe(self, record, &recipe, error))
    return NULL;

  g_autoptr(GFile) file = vlx_loading_locate(self, record, &name, error);
  g_autoptr(VlxBuffer) buffer = file != NULL ? read_voxels(self, file, &recipe, &fault) : NULL;
  if (fault != NULL)
    vlx_loading_leave_out(self, name, fault, error);
  if (buffer == NULL)
    return NULL;

  if (!is_embedded &&
      vlx_loading_verify(self, record, name, vlx_fingerprint_buffer(buffer, NULL)) ==
          VLX_VERDICT_REFUSED)
    return NULL;
  if (!amend(buffer, record, self->run, error))
    return NULL;
  /* What is embedded belongs to the scene, and goes with it to wherever that is saved next. */
  if (is_embedded)
    vlx_storage_set_provenance(vlx_buffer_peek(buffer)->storage, NULL);
  if (is_embedded && vlx_loading_verify(self, record, name, vlx_fingerprint_buffer(buffer, NULL)) ==
                         VLX_VERDICT_SAME)
    vlx_scene_data_trust(file, vlx_json_string(vlx_json_member(record, "fingerprint")));
  return g_steal_pointer(&buffer);
}

static VlxSequence *
fetch_frames(VlxLoading *self, JsonNode *list, GError **error)
{
  g_autoptr(GPtrArray) frames = g_ptr_array_new_with_free_func(g_object_unref);

  for (guint i = 0; i < vlx_json_length(list) && *error == NULL; i++) {
    VlxBuffer *frame = vlx_loading_fetch_buffer(self, vlx_json_element(list, i), error);
    if (frame != NULL)
      g_ptr_array_add(frames, frame);
  }
  return frames->len == vlx_json_length(list)
             ? vlx_sequence_new_from_buffers((VlxBuffer **)frames->pdata, frames->len, error)
             : NULL;
}

static VlxSequence *
fetch_series(VlxLoading *self, JsonNode *record, GError **error)
{
  g_autofree char *name = NULL;
  GError *fault = NULL;
  Recipe recipe;
  g_autoptr(GFile) file = read_recipe(self, record, &recipe, error)
                              ? vlx_loading_locate(self, record, &name, error)
                              : NULL;

  if (file == NULL)
    return NULL;

  VlxStudy *study = read_study(self, file, &recipe, &fault);
  VlxSequence *sequence = g_steal_pointer(&g_array_index(study->images, VlxStudyImage, 0).sequence);
  vlx_study_free(study);
  if (sequence == NULL && fault == NULL)
    fault = g_error_new_literal(VLX_ERROR, VLX_ERROR_INVALID, _("It holds no time series"));
  if (fault != NULL)
    vlx_loading_leave_out(self, name, fault, error);
  else if (vlx_sequence_get_provenance(sequence) != NULL &&
           vlx_loading_verify(self, record, name, vlx_sequence_get_provenance(sequence)->digest) ==
               VLX_VERDICT_REFUSED)
    g_clear_object(&sequence);
  return sequence;
}

VlxSequence *
vlx_loading_fetch_sequence(VlxLoading *self, JsonNode *record, GError **error)
{
  JsonNode *frames = vlx_json_member(record, "frames");
  g_autoptr(VlxSequence) sequence =
      frames != NULL ? fetch_frames(self, frames, error) : fetch_series(self, record, error);

  return sequence != NULL && vlx_settings_read(sequence, record, VLX_KEYS(RECORD_KEYS, "frames"),
                                               self->run, error)
             ? g_steal_pointer(&sequence)
             : NULL;
}

static VlxMesh *
read_mesh(VlxLoading *self, GFile *file, gboolean is_solid, gboolean is_embedded, GError **error)
{
  GCancellable *cancellable = vlx_run_get_cancellable(self->run);
  g_autoptr(VlxBuffer) vertices = NULL;
  g_autoptr(VlxBuffer) faces = NULL;
  g_autoptr(VlxBuffer) colors = NULL;

  vlx_run_note_file(self->run, file);
  if (g_file_is_native(file)) {
    vlx_mesh_load(g_file_peek_path(file), &vertices, &faces, &colors, cancellable, error);
  } else {
    g_autoptr(GBytes) bytes = vlx_file_read(file, G_MAXSSIZE / 2, cancellable, error);
    if (bytes != NULL)
      vlx_mesh_parse(bytes, &vertices, &faces, &colors, cancellable, error);
  }
  return vertices == NULL ? NULL
         : is_solid       ? vlx_mesh_new_solid(vertices, faces, error)
         : is_embedded    ? vlx_mesh_new_verbatim(vertices, faces, colors, error)
                          : vlx_mesh_new(vertices, faces, colors, error);
}

/* How much light reaches each vertex of a terrain. */
static gboolean
fetch_levels(VlxLoading *self, JsonNode *record, VlxMesh *mesh, GError **error)
{
  g_autoptr(VlxBuffer) levels = vlx_loading_fetch_buffer(self, record, error);
  g_auto(VlxVoxels) voxels = {0};

  if (levels == NULL)
    return FALSE;
  vlx_buffer_snapshot(levels, &voxels);
  if (vlx_voxels_count(&voxels) * voxels.components != mesh->n_vertices)
    return vlx_fail(error, CORRUPT, _("“intensity-levels” must have one value for each vertex"));
  if ((mesh->levels = vlx_try_alloc(mesh->n_vertices, sizeof *mesh->levels, error)) == NULL)
    return FALSE;
  vlx_voxels_lock(&voxels, NULL);
  vlx_voxels_read(&voxels, 0, mesh->n_vertices, mesh->levels);
  for (guint32 i = 0; i < mesh->n_vertices; i++)
    mesh->levels[i] = fminf(fmaxf(mesh->levels[i], 0), 1);
  return TRUE;
}

VlxMesh *
vlx_loading_fetch_mesh(VlxLoading *self, JsonNode *record, gboolean is_solid, GError **error)
{
  gboolean is_embedded = vlx_json_is_true(record, "embedded");
  JsonNode *levels = vlx_json_member(record, "intensity-levels");
  g_autofree char *name = NULL;
  GError *fault = NULL;
  g_autoptr(GFile) file = vlx_loading_locate(self, record, &name, error);
  g_autoptr(VlxMesh) mesh =
      file != NULL ? read_mesh(self, file, is_solid, is_embedded, &fault) : NULL;

  vlx_json_warn_of_unknown_keys(record, VLX_KEYS(RECORD_KEYS, "intensity-levels", "smooth-edges"),
                                NULL, self->run);
  if (fault != NULL)
    vlx_loading_leave_out(self, name, fault, error);
  if (mesh == NULL || (levels != NULL && !fetch_levels(self, levels, mesh, error)))
    return NULL;
  mesh->uncreased = vlx_json_is_true(record, "smooth-edges");
  mesh->provenance = is_embedded ? NULL : vlx_provenance_of_file(file);

  VlxVerdict verdict = vlx_loading_verify(self, record, name, vlx_fingerprint_mesh(mesh));
  if (verdict == VLX_VERDICT_SAME && is_embedded)
    vlx_scene_data_trust(file, vlx_json_string(vlx_json_member(record, "fingerprint")));
  return verdict != VLX_VERDICT_REFUSED ? g_steal_pointer(&mesh) : NULL;
}
