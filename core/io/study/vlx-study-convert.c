/* Converts what a study would read into an OME-Zarr store.
 *
 * The first reading asks for no slices, and gives the header. A format that can pour then gives
 * each frame and channel a slice at a time; any other, and any small file, gives them whole. */
#include "io/catalog/vlx-catalog-files-private.h"
#include "io/study/vlx-study-private.h"
#include "io/volume/vlx-label-table-private.h"
#include "io/volume/vlx-nifti-private.h"
#include "io/zarr/vlx-zarr-writer-private.h"

#include <glib/gi18n-lib.h>

#define LEAST_POURED_BYTES ((guint64)16 << 20)
#define NIFTI_LABEL_INTENT 1002
#define LABELS_SHARE 0.3 /* of the progress */
#define LAST_PROGRESS 0.99

/* The values or the labels of the study, on their way into a pyramid. */
typedef struct {
  VlxDrain drain;
  VlxStudyPart part;
  gboolean as_labels;
  VlxRun *run;

  VlxLoad header;
  VlxBuffer *first; /* of that reading: the whole of the first piece, unless the format pours */
  char *name;
  /* A piece is one reading: one frame, of one or more of the pyramid's channels. */
  guint pieces_in_frame;
  VlxPatch patch;       /* how the slices of a piece that is poured are taken */
  guint frame, channel; /* of the pyramid, for the piece under way */
  VlxZarrWriter writer;
} Input;

static void
input_clear(Input *self)
{
  vlx_load_clear(&self->header);
  g_clear_object(&self->first);
  g_free(self->name);
  vlx_zarr_writer_clear(&self->writer);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Input, input_clear)

static gboolean
is_poured(const Input *self)
{
  return self->drain.depth > 0;
}

/* A pipe gives its header just once, so it is read whole. */
static VlxBuffer *
read_piece(Input *self, VlxSession *session, VlxLoad *load, int frame, int channel, GError **error)
{
  VlxStudyPart part = self->part;

  part.frame = frame;
  part.channel = channel;
  part.split_channels = TRUE;
  load->as_labels = self->as_labels;
  load->drain = part.raw.drain =
      vlx_origin_can_reread(part.origin, self->run) ? &self->drain : NULL;
  return vlx_study_read_first(&part, session, load, self->run, error);
}

static gboolean
put_slice(Input *self, VlxPatch patch, GError **error)
{
  return vlx_zarr_writer_put(&self->writer, self->channel, &patch, error) &&
         vlx_zarr_writer_end_slice(&self->writer, self->frame, self->channel, patch.count, patch.z,
                                   error);
}

static gboolean
refuse_change(GError **error)
{
  return vlx_fail(error, UNSUPPORTED, _("The frames differ in size, or the file has changed"));
}

static gboolean
take_slice(VlxDrain *drain, const VlxLoad *load, guint64 z, GError **error)
{
  Input *self = (Input *)drain;
  VlxPatch patch = self->patch;

  if (memcmp(load->size, self->writer.size, sizeof load->size) != 0 ||
      load->components != patch.components)
    return refuse_change(error);
  patch.z = z;
  patch.data = load->data;
  patch.type = load->type;
  return put_slice(self, patch, error);
}

static gboolean
put_buffer(Input *self, VlxBuffer *buffer, GError **error)
{
  g_auto(VlxVoxels) voxels = {0};
  VlxPatch patch = self->patch;

  vlx_buffer_snapshot(buffer, &voxels);
  if (voxels.size[0] != patch.width || voxels.size[1] != patch.height ||
      voxels.size[2] != self->writer.size[2] || voxels.components != patch.components)
    return refuse_change(error);
  vlx_voxels_lock(&voxels, NULL);
  patch.type = voxels.type;
  patch.scale = voxels.scale;
  patch.offset = voxels.offset;
  patch.overlaps = voxels.notes.overlaps;
  if (patch.overlaps != NULL)
    vlx_run_warn(self->run, _("The segments overlap, which a store cannot hold, so a shared voxel "
                              "went to the smaller label"));
  for (patch.z = 0; patch.z < voxels.size[2]; patch.z++) {
    patch.data =
        voxels.data + vlx_voxels_index(&voxels, 0, 0, patch.z) * vlx_element_size(patch.type);
    if (!put_slice(self, patch, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
write_piece(Input *self, VlxSession *session, guint frame, guint piece, GError **error)
{
  guint its_frame = MAX(self->part.frame, 0) + frame;
  guint its_channel = MAX(self->part.channel, 0) + piece;
  g_auto(VlxLoad) load;

  vlx_load_init(&load, self->run, NULL);
  self->frame = frame;
  self->channel = piece * self->patch.count;
  if (self->header.store_image != NULL) {
    gboolean ok = vlx_zarr_writer_copy(&self->writer, frame, piece, self->header.store_image,
                                       its_frame, its_channel, error);
    vlx_prefix_error(error, vlx_origin_get_name(self->part.origin));
    return ok;
  }

  g_autoptr(VlxBuffer) buffer =
      self->first != NULL
          ? g_steal_pointer(&self->first)
          : read_piece(self, session, &load, (int)its_frame, (int)its_channel, error);
  return buffer != NULL && (is_poured(self) || put_buffer(self, buffer, error));
}

/* In the order of the file, so that it is decoded once. */
static gboolean
write_finest_level(Input *self, VlxSession *session, GError **error)
{
  guint frames = self->writer.frames, pieces = self->pieces_in_frame;
  gboolean channel_major = self->header.channel_major;

  self->drain.take = take_slice;
  for (guint64 i = 0; i < (guint64)frames * pieces; i++)
    if (!write_piece(self, session, channel_major ? i % frames : i / pieces,
                     channel_major ? i / frames : i % pieces, error))
      return FALSE;
  return TRUE;
}

static gboolean
names_labels(const Input *self)
{
  return self->header.labels != NULL &&
         (self->header.store_image != NULL || !vlx_transfer_function_is_empty(self->header.labels));
}

/* What a format has left as components it tells apart only after it has poured them all. */
static void
plan_channels(Input *self, guint components)
{
  const VlxLoad *header = &self->header;
  gboolean is_chosen =
      self->part.channel != VLX_ALL || self->as_labels || (names_labels(self) && !is_poured(self));
  gboolean splits_late = is_poured(self) && self->drain.channels == 1 && header->channels > 1;

  self->patch.components = components;
  self->patch.first = splits_late ? MAX(self->part.channel, 0) : 0;
  self->patch.count = splits_late && is_chosen ? 1 : components;
  self->pieces_in_frame = is_chosen || splits_late ? 1 : header->channels;
  self->writer.channels = self->pieces_in_frame * self->patch.count;
}

/* The name of a series is DICOM's free text or that of a folder, which may identify the patient. */
static gboolean
keeps_name(const VlxLoad *header)
{
  return header->series_ids->len == 0 || header->store_image != NULL || header->channels > 1;
}

static void
plan_displays(Input *self)
{
  static const VlxColor rgba[] = {{1, 0, 0, 1}, {0, 1, 0, 1}, {0, 0, 1, 1}, {1, 1, 1, 1}};
  const GArray *given = self->header.displays;
  GArray *displays = self->writer.displays = g_array_new(FALSE, TRUE, sizeof(VlxDisplay));
  guint first = MAX(self->part.channel, 0);

  for (guint i = 0; self->patch.count >= 3 && i < self->patch.count; i++)
    g_array_append_val(displays, ((VlxDisplay){.color = rgba[i]}));
  if (self->patch.count == 1 && given != NULL && first < given->len)
    g_array_append_vals(displays, &g_array_index(given, VlxDisplay, first), given->len - first);
  if (displays->len > 0 && !keeps_name(&self->header))
    g_array_index(displays, VlxDisplay, 0).name = NULL;
}

/* Other programs know nothing of a scale and an offset, so a store holds real values. Labels must
 * be integers. */
static VlxElementType
choose_type(const Input *self, VlxElementType stored)
{
  gboolean is_real =
      stored == VLX_ELEMENT_TYPE_FLOAT32 || self->patch.scale != 1 || self->patch.offset != 0;

  return !is_real                                ? stored
         : self->as_labels || names_labels(self) ? VLX_ELEMENT_TYPE_INT32
                                                 : VLX_ELEMENT_TYPE_FLOAT32;
}

static void
plan(Input *self)
{
  const VlxLoad *header = &self->header;
  VlxZarrWriter *writer = &self->writer;
  VlxGrid grid = {{header->size[0], header->size[1], header->size[2]}, header->matrix};
  g_auto(VlxVoxels) voxels = {
      .components = 1, .type = header->type, .scale = 1, .oriented = header->oriented};

  if (header->store_image == NULL) {
    grid = vlx_grid_of(self->first);
    vlx_buffer_snapshot(self->first, &voxels);
  }
  if (is_poured(self))
    grid.size[2] = self->drain.depth;
  memcpy(writer->size, grid.size, sizeof grid.size);
  writer->matrix = grid.matrix;
  writer->oriented = voxels.oriented;
  writer->frames = self->part.frame == VLX_ALL ? header->frames : 1;
  writer->name = self->name = keeps_name(header) ? vlx_study_name(self->part.origin, header) : NULL;
  writer->unit = header->unit[0] != '\0' ? header->unit : NULL;
  self->patch = (VlxPatch){.width = grid.size[0],
                           .height = grid.size[1],
                           .scale = voxels.scale,
                           .offset = voxels.offset};
  writer->type = choose_type(self, is_poured(self) ? self->drain.type : voxels.type);
  plan_channels(self, is_poured(self) ? self->drain.components : voxels.components);
  plan_displays(self);
  if (is_poured(self) || header->store_image != NULL)
    g_clear_object(&self->first);
}

/* As when the file is opened, its labels keep their automatic colours. */
static GArray *
list_names(VlxTransferFunction *beside)
{
  GArray *labels = vlx_label_table_from_function(beside);

  for (guint i = 0; i < labels->len; i++)
    g_array_index(labels, VlxNamedLabel, i).color = (VlxColor){0};
  return labels;
}

/* A scan is often saved with the header of its labels, so the values have the last word. What only
 * hints at labels gets their reduction, and stays an image. */
static gboolean
judge_labels(Input *self, GError **error)
{
  VlxZarrWriter *writer = &self->writer;
  GFile *file = vlx_origin_get_file(self->part.origin);
  g_autoptr(VlxTransferFunction) beside =
      file != NULL && g_file_is_native(file)
          ? vlx_study_read_table_beside(file, vlx_run_get_cancellable(self->run))
          : vlx_transfer_function_new();
  gboolean are_integers = writer->type != VLX_ELEMENT_TYPE_FLOAT32;
  gboolean is_certain = self->as_labels || (names_labels(self) && !is_poured(self));
  g_autofree char *bytes = file != NULL ? g_file_get_basename(file) : NULL;
  g_autofree char *name = g_filename_display_name(bytes != NULL ? bytes : "");
  int intent = 0;

  if (self->as_labels && !are_integers)
    return vlx_fail(error, INVALID,
                    _("%s: The values are not whole numbers, so they are no labels"),
                    vlx_origin_get_name(self->part.origin));
  (void)vlx_notes_get_fact(&self->header.notes, VLX_NIFTI_FACT_INTENT, "(iddd)", &intent, NULL,
                           NULL, NULL);
  if (are_integers && (is_certain || (names_labels(self) && writer->is_whole)))
    writer->labels = names_labels(self) ? vlx_label_table_from_function(self->header.labels)
                                        : list_names(beside);
  writer->by_mode = writer->labels != NULL ||
                    (writer->is_whole &&
                     (intent == NIFTI_LABEL_INTENT || !vlx_transfer_function_is_empty(beside) ||
                      vlx_name_suggests_labels(name)));
  return TRUE;
}

static gboolean
write_levels(Input *self, guint n_levels, gboolean as_floats, GError **error)
{
  g_autoptr(VlxSession) session = vlx_session_new(self->part.origin, self->part.series, TRUE);

  vlx_load_init(&self->header, self->run, NULL);
  vlx_run_begin_stage(self->run, self->writer.progress_from, self->writer.progress_from);
  self->drain = (VlxDrain){LEAST_POURED_BYTES};
  self->header.first_of_frames = self->part.frame == VLX_ALL;
  self->first =
      read_piece(self, session, &self->header, self->part.frame, self->part.channel, error);
  if (self->first == NULL)
    return FALSE;
  plan(self);
  if (as_floats)
    self->writer.type = VLX_ELEMENT_TYPE_FLOAT32;
  return vlx_zarr_writer_begin(&self->writer, n_levels, error) &&
         write_finest_level(self, session, error) && judge_labels(self, error) &&
         vlx_zarr_writer_reduce(&self->writer, error);
}

/* The type is chosen from the first frame. If a later value does not fit it, all starts again. */
static gboolean
write_pyramid(Input *self, guint n_levels, GError **error)
{
  const Input asked = *self;
  g_autoptr(GError) fault = NULL;

  if (write_levels(self, n_levels, FALSE, &fault))
    return TRUE;
  if (!self->writer.needs_float) {
    g_propagate_error(error, g_steal_pointer(&fault));
    return FALSE;
  }
  input_clear(self);
  *self = asked;
  vlx_staging_empty(self->writer.folder);
  return write_levels(self, n_levels, TRUE, error);
}

/* Adds to @names one that is not among them, and is safe in any path or URL. */
static const char *
name_label_image(GPtrArray *names, const char *wish)
{
  g_autofree char *safe = g_strcanon(g_strdup(wish != NULL && wish[0] != '\0' ? wish : "labels"),
                                     G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-", '_');
  char *name = g_strdup(safe);

  for (guint n = 2; g_ptr_array_find_with_equal_func(names, name, g_str_equal, NULL); n++) {
    g_free(name);
    name = g_strdup_printf("%s-%u", safe, n);
  }
  g_ptr_array_add(names, name);
  return name;
}

static gboolean
add_label_image(const VlxStudyPart *part, const char *name, const VlxZarrWriter *image,
                GError **error)
{
  g_autofree char *folder = g_build_filename(image->folder, "labels", name, NULL);
  g_auto(Input) labels = {.part = *part,
                          .as_labels = TRUE,
                          .run = image->run,
                          .writer = {folder, .is_inside = TRUE, .run = image->run,
                                     .progress_from = image->progress_to,
                                     .progress_to = LAST_PROGRESS}};

  if (!vlx_grid_is_set(&labels.part.reference))
    labels.part.reference =
        (VlxGrid){{image->size[0], image->size[1], image->size[2]}, image->matrix};
  return write_pyramid(&labels, image->n_levels, error) &&
         vlx_zarr_writer_save_metadata(&labels.writer, error);
}

/* Those that the image has in the store that it comes from. */
static gboolean
add_own_label_images(const Input *input, GPtrArray *names, GError **error)
{
  const VlxLoad *load = &input->header;

  for (guint i = 0; load->store_image != NULL && i < load->catalog->entries->len; i++) {
    const VlxEntry *entry = vlx_catalog_get(load->catalog, i);
    if (entry->image != load->entry || entry->form != VLX_ENTRY_STORE ||
        entry->kind != VLX_SERIES_KIND_LABELS)
      continue;

    g_autoptr(VlxOrigin) origin = vlx_origin_new_known(input->part.origin, load->catalog);
    g_autofree char *own_name = g_path_get_basename(entry->path);
    VlxStudyPart part = {origin, entry->id, VLX_ALL,
                         input->part.frame < (gint64)entry->frames ? input->part.frame : 0};
    if (!add_label_image(&part, name_label_image(names, own_name), &input->writer, error))
      return FALSE;
  }
  return TRUE;
}

/* @given takes the place of the image's own. */
static gboolean
add_label_images(const Input *input, const VlxStudyPart *given, GError **error)
{
  g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
  g_autofree char *group = g_build_filename(input->writer.folder, "labels", NULL);
  g_autofree char *wish =
      given->origin != NULL ? vlx_study_name(given->origin, &(VlxLoad){0}) : NULL;

  if (given->origin != NULL
          ? !add_label_image(given, name_label_image(names, wish), &input->writer, error)
          : !add_own_label_images(input, names, error))
    return FALSE;
  return names->len == 0 || vlx_zarr_writer_save_label_list(group, names, error);
}

static gboolean
write_store(const VlxStudy *self, const char *folder, VlxRun *run, GError **error)
{
  gboolean has_values = self->values.origin != NULL;
  gboolean has_both = has_values && self->labels.origin != NULL;
  g_auto(Input) input = {
      .part = has_values ? self->values : self->labels,
      .as_labels = !has_values,
      .run = run,
      .writer = {folder, .run = run, .progress_to = has_both ? 1 - LABELS_SHARE : LAST_PROGRESS}};

  return write_pyramid(&input, 0, error) &&
         (!has_values || add_label_images(&input, &self->labels, error)) &&
         vlx_zarr_writer_save_metadata(&input.writer, error);
}

static gboolean
names_part(const GError *error, const VlxStudyPart *part)
{
  return part->origin != NULL &&
         g_str_has_prefix(error->message, vlx_origin_get_name(part->origin));
}

gboolean
vlx_study_convert(VlxStudy *self, VlxRun *run, GError **error)
{
  g_auto(VlxStaging) staging = {0};
  GError *fault = NULL;

  if (vlx_staging_begin(&staging, self->output, &fault) &&
      write_store(self, staging.folder, run, &fault) && vlx_run_check(run, &fault) &&
      vlx_staging_commit(&staging, &fault))
    return TRUE;
  /* An error from reading an input names that input already. */
  if (!names_part(fault, &self->values) && !names_part(fault, &self->labels))
    vlx_prefix_error(&fault, self->output);
  g_propagate_error(error, fault);
  return FALSE;
}
