/* Describes scanned files as the entries of a catalog. */
#include "io/volume/dicom/vlx-dicom-private.h"

#include "io/catalog/vlx-catalog-private.h"

#include <glib/gi18n-lib.h>

#define MAX_COMPARED 1000 /* stacks of one series, each of which is held against all the others */

static const VlxSlice *
first_slice(const VlxDicomStack *stack)
{
  return stack->slices->pdata[0];
}

static gboolean
is_localizer(const VlxDicomFile *file)
{
  return strstr(file->image_type, "LOCALIZER") != NULL;
}

gboolean
vlx_dicom_is_overlay(const VlxDicomFile *file)
{
  return file->kind == VLX_DICOM_DOSE ||
         (file->kind == VLX_DICOM_IMAGE && file->components == 1 &&
          (g_str_equal(file->modality, "PT") || g_str_equal(file->modality, "NM")));
}

static GString *
name_series(const VlxDicomFile *file)
{
  GString *text = g_string_new(file->modality);

  if (file->description[0] != '\0')
    g_string_append_printf(text, text->len > 0 ? " “%s”" : "“%s”", file->description);
  return text;
}

static char *
summarize(const VlxDicomStack *stack)
{
  const VlxSlice *slice = first_slice(stack);
  const VlxDicomFile *file = slice->file;
  VlxVec3 n = vlx_vec3_cross(slice->across, slice->down);
  GString *text = name_series(file);

  g_string_append(text, text->len > 0 ? ", " : "");
  if (vlx_dicom_is_labels(file))
    g_string_append(text, file->kind == VLX_DICOM_STRUCTURES ? _("contours") : _("segments"));
  else
    g_string_append_printf(
        text,
        g_dngettext(GETTEXT_PACKAGE, "%u image of %u×%u", "%u images of %u×%u", stack->slices->len),
        stack->slices->len, file->columns / file->tiles_across, file->rows / file->tiles_across);
  if (slice->placed)
    g_string_append_printf(text, ", %s",
                           fabs(n.z) >= MAX(fabs(n.x), fabs(n.y)) ? _("axial")
                           : fabs(n.y) >= fabs(n.x)               ? _("coronal")
                                                                  : _("sagittal"));
  if (is_localizer(file))
    g_string_append_printf(text, ", %s", _("localizer"));
  if (stack->pass > 0)
    g_string_append_printf(text, _(", acquisition %u"), stack->pass);
  return g_string_free(text, FALSE);
}

/* Whether the rest of its series is only the picture that shows where the slices lie, or other
 * things that are each whole by themselves. */
static gboolean
stands_for_series(GPtrArray *stacks, const VlxDicomStack *stack)
{
  const VlxDicomFile *own = first_slice(stack)->file;
  guint others = 0;

  if (stack->n_parts == 1 || own->kind != VLX_DICOM_IMAGE)
    return TRUE;
  if (stack->slices->len == 1 || is_localizer(own) || stack->n_parts > MAX_COMPARED)
    return FALSE;
  for (guint i = 0; i < stacks->len; i++) {
    const VlxDicomStack *other = stacks->pdata[i];
    const VlxDicomFile *file = first_slice(other)->file;
    if (other != stack && g_str_equal(file->series, own->series))
      others += is_localizer(file) || (stack->pass > 0 && other->pass > 0) ? 0
                : first_slice(other)->placed && g_str_equal(file->image_type, own->image_type)
                    ? 2
                    : other->slices->len;
  }
  return others <= 1;
}

static gboolean
lies_in(const VlxDicomStack *stack, GFile *folder)
{
  GFile *origin = first_slice(stack)->file->origin;

  return folder == NULL || origin == NULL || g_file_has_parent(origin, folder);
}

/* Of two with as many slices, such as a PET and its CT, the one with more pixels is the larger. */
static guint64
measure_bulk(guint slices, const VlxDicomFile *file)
{
  return (guint64)slices << 30 | MIN((guint64)file->columns * file->rows, (1U << 30) - 1);
}

/* Each part of the name, and the id as a whole. */
static GStrv
list_patient_words(const VlxDicomFile *file)
{
  g_autoptr(GStrvBuilder) words = g_strv_builder_new();
  g_auto(GStrv) names =
      g_strsplit_set(file->patient_name != NULL ? file->patient_name : "", "^= ,", -1);

  g_strv_builder_addv(words, (const char **)names);
  if (file->patient_id != NULL)
    g_strv_builder_add(words, file->patient_id);
  return g_strv_builder_end(words);
}

static VlxEntry *
add_entry(VlxCatalog *catalog, const char *id, const char *summary, const VlxDicomFile *file,
          GPtrArray *origins)
{
  VlxEntry *entry = vlx_catalog_add(catalog, VLX_ENTRY_DICOM, id, summary);

  g_free(entry->modality);
  g_free(entry->name);
  entry->modality = g_strdup(file->modality);
  entry->name = g_strdup(file->description);
  entry->uid = g_strdup(file->series);
  entry->study = g_strdup(file->study);
  entry->patient = list_patient_words(file);
  entry->frame_of_reference = g_strdup(file->frame_of_reference);
  entry->referenced_uid = vlx_dicom_is_labels(file) ? g_strdup(file->referenced_series) : NULL;
  entry->files = g_ptr_array_ref(origins);
  return entry;
}

/* The error, if the slices make no volume, becomes the entry's. */
static void
lay_out(VlxEntry *entry, VlxDicomStack *stack)
{
  g_auto(VlxLoad) load;
  gboolean uneven;

  vlx_load_init(&load, NULL, NULL);
  g_autoptr(GPtrArray) slices = vlx_dicom_arrange(stack, &load, &uneven, &entry->fault);
  if (slices == NULL)
    return;
  memcpy(entry->grid.size, load.size, sizeof load.size);
  entry->grid.matrix = load.matrix;
  entry->is_oriented = load.oriented;
  entry->frames = load.frames;
  if (entry->files->len == 0)
    return;
  entry->places = g_array_sized_new(FALSE, FALSE, sizeof(VlxSlicePlace), slices->len);
  for (guint i = 0; i < slices->len; i++) {
    const VlxSlice *slice = slices->pdata[i];
    VlxSlicePlace place = {slice->file->origin, slice - (VlxSlice *)slice->file->slices->data};
    g_array_append_val(entry->places, place);
  }
}

static VlxStanding
find_standing(const VlxEntry *entry, const VlxDicomStack *stack, GFile *top)
{
  const VlxSlice *slice = first_slice(stack);

  if (vlx_dicom_is_labels(slice->file))
    return VLX_STANDING_LABELS;
  if (entry->is_dose)
    return VLX_STANDING_DOSE;
  if (is_localizer(slice->file))
    return VLX_STANDING_LOCALIZER;
  if (entry->fault != NULL || stack->slices->len == 1 || !slice->placed || !entry->is_whole)
    return VLX_STANDING_IMAGE;
  return lies_in(stack, top) ? VLX_STANDING_TOP_VOLUME : VLX_STANDING_VOLUME;
}

static void
add_stack(VlxCatalog *catalog, GPtrArray *stacks, VlxDicomStack *stack, GPtrArray *origins,
          GFile *top)
{
  const VlxDicomFile *file = first_slice(stack)->file;
  g_autofree char *summary = summarize(stack);
  VlxEntry *entry = add_entry(catalog, stack->id, summary, file, origins);

  for (guint i = 0; i < stack->slices->len; i++)
    entry->named |= ((VlxSlice *)stack->slices->pdata[i])->file->named;
  entry->n_parts = stack->n_parts;
  entry->is_whole = stands_for_series(stacks, stack);
  entry->is_pass = stack->pass > 0;
  entry->is_dose = file->kind == VLX_DICOM_DOSE;
  entry->has_suv = vlx_dicom_stack_has_suv(stack);
  if (!vlx_dicom_is_labels(file))
    lay_out(entry, stack);
  entry->kind = entry->fault != NULL        ? VLX_SERIES_KIND_UNREADABLE
                : vlx_dicom_is_labels(file) ? VLX_SERIES_KIND_LABELS
                : vlx_dicom_is_overlay(file) && entry->grid.size[2] > 1 && entry->is_oriented
                    ? VLX_SERIES_KIND_OVERLAY
                    : VLX_SERIES_KIND_IMAGE;
  entry->standing = find_standing(entry, stack, top);
  entry->bulk = measure_bulk(stack->slices->len, file);
}

/* For a series none of whose files can be read. */
static void
add_unreadable(VlxCatalog *catalog, const VlxDicomFile *file, GPtrArray *origins)
{
  g_autoptr(GString) summary = name_series(file);

  if (summary->len == 0)
    g_string_append(summary, file->class_name != NULL ? file->class_name : "DICOM");

  VlxEntry *entry = add_entry(catalog, file->series, summary->str, file, origins);
  entry->kind = VLX_SERIES_KIND_UNREADABLE;
  entry->listed = FALSE;
  entry->standing =
      file->kind == VLX_DICOM_IMAGE && !is_localizer(file) ? VLX_STANDING_IMAGE : VLX_STANDING_NONE;
  entry->bulk = measure_bulk(origins->len, file);
  vlx_dicom_report_fault(file, &entry->fault);
}

static gboolean
is_stray(const VlxDicomFile *file)
{
  return file->fault != NULL && (file->series == NULL || file->series[0] == '\0');
}

/* The GFiles of each series, by its UID. With no @top, a copy is that of a stream, and has none. */
static GHashTable *
sort_by_series(GPtrArray *files, GFile *top, GPtrArray *strays)
{
  GHashTable *series =
      g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)g_ptr_array_unref);

  for (guint i = 0; i < files->len; i++) {
    const VlxDicomFile *file = files->pdata[i];
    GPtrArray *origins = is_stray(file) ? strays : g_hash_table_lookup(series, file->series);
    if (origins == NULL)
      g_hash_table_insert(series, file->series,
                          origins = g_ptr_array_new_with_free_func(g_object_unref));
    if ((!file->temporary || top != NULL) && (origins != strays || file->kind != VLX_DICOM_OTHER))
      g_ptr_array_add(origins, g_object_ref(file->origin));
  }
  return series;
}

/* Series are also chosen by their place in the list. Images in the top folder come first, so that
 * they keep theirs whatever else is found. */
static int
find_turn(const VlxDicomStack *stack, GFile *top, gboolean top_has_images)
{
  if (first_slice(stack)->file->kind == VLX_DICOM_STRUCTURES)
    return 2;
  return top_has_images && !lies_in(stack, top);
}

void
vlx_dicom_list(VlxCatalog *catalog, GPtrArray *files, GPtrArray *stacks, GFile *top)
{
  catalog->strays = g_ptr_array_new_with_free_func(g_object_unref);

  g_autoptr(GHashTable) series = sort_by_series(files, top, catalog->strays);
  gboolean top_has_images = FALSE;
  for (guint i = 0; i < stacks->len; i++)
    top_has_images |= find_turn(stacks->pdata[i], top, TRUE) == 0;
  for (int turn = 0; turn <= 2; turn++)
    for (guint i = 0; i < stacks->len; i++) {
      VlxDicomStack *stack = stacks->pdata[i];
      if (find_turn(stack, top, top_has_images) == turn)
        add_stack(catalog, stacks, stack,
                  g_hash_table_lookup(series, first_slice(stack)->file->series), top);
    }

  for (guint i = 0; i < stacks->len; i++)
    g_hash_table_remove(series, first_slice(stacks->pdata[i])->file->series);
  for (guint i = 0; i < files->len; i++) {
    const VlxDicomFile *file = files->pdata[i];
    GPtrArray *origins = is_stray(file) ? NULL : g_hash_table_lookup(series, file->series);
    if (origins != NULL)
      add_unreadable(catalog, file, origins);
    if (origins != NULL)
      g_hash_table_remove(series, file->series);
  }
}
