/* What `volumex convert` does with labels: another grid, one label alone, and surfaces. */
#include "cli.h"

#define MOST_LISTED 12   /* labels that a message names */
#define LABELS_ALIKE 0.5 /* the share of a label map's voxels that equal their neighbour */

gboolean
cli_is_mesh_name(const char *path)
{
  g_autofree char *lower = g_ascii_strdown(path, -1);

  for (const char *const *suffix = vlx_get_mesh_suffixes(); *suffix != NULL; suffix++)
    if (g_str_has_suffix(lower, *suffix))
      return TRUE;
  return FALSE;
}

static VlxTransferFunction *
get_names(VlxStudyReader *reader)
{
  return vlx_volume_get_transfer_function(vlx_study_reader_get_volume(reader));
}

static gboolean
has_layers(VlxStudyReader *reader)
{
  VlxBuffer *labels = vlx_volume_get_labels(vlx_study_reader_get_volume(reader));

  return labels != NULL &&
         (vlx_buffer_get_components(labels) > 1 || vlx_study_reader_get_frames(reader) > 1);
}

/* Has @reader bring the label image of a store along, as one that splits channels does. */
static void
ask_for_own_labels(VlxStudyReader *reader, const CliInput *input)
{
  g_object_set(reader, "split-channels", TRUE, NULL);
  if (input->channel == NULL)
    g_object_set(reader, "channel", 0, NULL);
}

/* A plain label map is taken for an image. Only as labels does it get the names of the table that
 * lies beside it. */
static gboolean
reload_as_labels(VlxStudyReader *reader, const char *path, GError **error)
{
  if (vlx_volume_get_labels(vlx_study_reader_get_volume(reader)) != NULL ||
      !g_file_test(path, G_FILE_TEST_IS_REGULAR) ||
      !vlx_buffer_check_labels(cli_get_voxels(reader), NULL))
    return TRUE;
  g_object_set(reader, "path", NULL, "labels-path", path, NULL);
  return vlx_reader_load(VLX_READER(reader), NULL, error);
}

/* The layers of a .seg.nrrd are read as they are stored, unless a channel is chosen: then they are
 * one volume of labels. */
VlxStudyReader *
cli_load_to_convert(const CliInput *input, const char *in, const char *label, const char *out,
                    GError **error)
{
  g_autoptr(VlxStudyReader) reader = cli_input_make_reader(input, CLI_READ_FRAME, error);
  gboolean wants_labels = label != NULL || input->reference != NULL || cli_is_mesh_name(out) ||
                          cli_ends_in(out, "nrrd");
  gboolean takes_own_labels = demo_is_store(in) && (label != NULL || cli_is_mesh_name(out) ||
                                                    cli_ends_in(out, "seg\\.nrrd"));

  if (reader == NULL)
    return NULL;
  if (takes_own_labels)
    ask_for_own_labels(reader, input);
  g_object_set(reader, "path", in, NULL);
  if (!vlx_reader_load(VLX_READER(reader), NULL, error))
    return NULL;
  if (wants_labels && input->frame == NULL && has_layers(reader)) {
    g_object_set(reader, "channel", 0, NULL);
    if (!vlx_reader_load(VLX_READER(reader), NULL, error))
      return NULL;
  }
  if (label != NULL && !takes_own_labels && !reload_as_labels(reader, in, error))
    return NULL;
  cli_warn(in, vlx_producer_get_warnings(VLX_PRODUCER(reader)));
  if (takes_own_labels && input->channel == NULL && vlx_study_reader_get_channels(reader) > 1 &&
      vlx_volume_get_labels(vlx_study_reader_get_volume(reader)) == NULL)
    cli_warnf(in, _("Only the first channel was read; --channel picks another"));
  return cli_read_store_whole(reader, error) ? g_steal_pointer(&reader) : NULL;
}

static char *
describe_labels(const gint64 *ids, gsize count, VlxTransferFunction *names)
{
  GString *text = g_string_new(NULL);

  for (gsize i = 0; i < MIN(count, MOST_LISTED); i++) {
    const char *name = vlx_transfer_function_get_name(names, ids[i]);
    g_string_append_printf(text, "%s%lld", i > 0 ? ", " : "", (long long)ids[i]);
    if (name != NULL)
      g_string_append_printf(text, " (%s)", name);
  }
  return g_string_free(g_string_append(text, count > MOST_LISTED ? ", …" : ""), FALSE);
}

static gboolean
is_called(VlxTransferFunction *names, gint64 id, const char *wanted, gboolean any_case)
{
  const char *name = vlx_transfer_function_get_name(names, id);

  return name != NULL && (any_case ? g_ascii_strcasecmp : strcmp)(name, wanted) == 0;
}

/* @wanted is an id or a name, or NULL where there is just one label. */
static gboolean
find_label(VlxStudyReader *reader, const char *path, const char *wanted, gint64 *id, GError **error)
{
  VlxTransferFunction *names = get_names(reader);
  gsize total = 0, count = 0, matches = 0;
  gint64 number = 0;

  if (!vlx_buffer_check_labels(cli_get_voxels(reader), NULL))
    return demo_fail(error, _("%s: The values are not whole numbers, so they are no labels"), path);

  g_autofree gint64 *ids = vlx_buffer_list_labels(cli_get_voxels(reader), &total, NULL, error);
  if (ids == NULL)
    return FALSE;
  for (gsize i = 0; i < total; i++)
    if (ids[i] != 0)
      ids[count++] = ids[i];
  if (count == 0)
    return demo_fail(error, _("%s: No voxel has a label"), path);
  if (wanted != NULL)
    g_ascii_string_to_signed(wanted, 10, G_MININT64, G_MAXINT64, &number, NULL);
  for (int pass = 0; pass < 3 && matches == 0; pass++)
    for (gsize i = 0; i < count; i++)
      if (wanted == NULL ||
          (pass == 0 ? ids[i] == number : is_called(names, ids[i], wanted, pass == 2))) {
        *id = ids[i];
        matches++;
      }
  if (matches == 1)
    return TRUE;

  g_autofree char *list = describe_labels(ids, count, names);
  if (matches == 0)
    return demo_fail(error, _("%s: No voxel has the label “%s”; the labels are %s"), path, wanted,
                     list);
  return demo_fail(error, _("%s: Choose one label with --label=ID: %s"), path, list);
}

gboolean
cli_save_surface(VlxStudyReader *reader, const char *in, const char *label, const char *out,
                 GError **error)
{
  gint64 id;

  if (!find_label(reader, in, label, &id, error))
    return FALSE;

  g_autoptr(VlxSurface) surface =
      vlx_surface_new_from_label(cli_get_voxels(reader), id, NULL, error);
  return surface != NULL && vlx_surface_save(surface, out, NULL, error);
}

/* Labels are whole numbers that fill regions, where the values of an image differ from voxel to
 * voxel. One row in seven is looked at. */
static gboolean
looks_like_labels(VlxBuffer *buffer)
{
  guint64 height = vlx_buffer_get_size_y(buffer), labelled = 0, alike = 0;
  double least;

  if (vlx_buffer_get_components(buffer) != 1 || !vlx_buffer_check_labels(buffer, NULL) ||
      !vlx_buffer_get_statistics(buffer, &least, NULL, NULL) || least < 0)
    return FALSE;
  for (guint64 row = 0; row < height * vlx_buffer_get_size_z(buffer); row += 7) {
    double before = 0;
    for (guint64 x = 0; x < vlx_buffer_get_size_x(buffer); x++) {
      double value = vlx_buffer_get_value(buffer, x, row % height, row / height, 0);
      labelled += value != 0 && before != 0;
      alike += value != 0 && value == before;
      before = value;
    }
  }
  return alike >= LABELS_ALIKE * labelled;
}

static VlxBuffer *
put_on_reference(VlxStudyReader *reader, const char *path, VlxBuffer *voxels, VlxBuffer *reference,
                 GError **error)
{
  double before, after;

  if (vlx_volume_get_labels(vlx_study_reader_get_volume(reader)) == NULL &&
      !looks_like_labels(voxels)) {
    cli_warnf(path, _("This is an image, so it keeps its own grid: --reference moves "
                      "only labels"));
    return g_object_ref(voxels);
  }

  VlxBuffer *moved = vlx_buffer_resample_labels(voxels, reference, NULL, error);
  if (moved != NULL && vlx_buffer_get_statistics(moved, NULL, &after, NULL) && after == 0 &&
      vlx_buffer_get_statistics(voxels, NULL, &before, NULL) && before > 0)
    cli_warnf(path, _("The labels lie wholly outside the reference image"));
  return moved;
}

/* The mask holds 1, which gets the label's name and colour. */
static VlxBuffer *
extract_label(VlxStudyReader *reader, const char *path, const char *label, GError **error)
{
  g_autoptr(VlxTransferFunction) kept = vlx_transfer_function_new();
  VlxTransferFunction *names = get_names(reader);
  gint64 id;

  if (!find_label(reader, path, label, &id, error))
    return NULL;
  if (vlx_transfer_function_has_row(names, id))
    vlx_transfer_function_copy_row(kept, 1, names, id);
  vlx_transfer_function_assign(names, kept);
  return vlx_buffer_extract_label(cli_get_voxels(reader), id, NULL, error);
}

VlxBuffer *
cli_prepare_labels(VlxStudyReader *reader, const char *in, const char *label, GError **error)
{
  g_autoptr(VlxBuffer) reference = NULL;
  g_autoptr(VlxBuffer) voxels = label != NULL ? extract_label(reader, in, label, error)
                                              : g_object_ref(cli_get_voxels(reader));

  g_object_get(reader, "reference", &reference, NULL);
  if (voxels == NULL || reference == NULL)
    return g_steal_pointer(&voxels);
  return put_on_reference(reader, in, voxels, reference, error);
}
