/**
 * VlxSeries:
 *
 * Describes one series of a study: a scan, a PET or a dose, a segmentation, or something that
 * cannot be shown. It describes the files as they were when they were searched. It never changes,
 * so any thread may use it.
 *
 * [class@SeriesReader] and [method@StudyReader.list_series] give them, and
 * [ctor@StudyReader.new_for_series] opens one.
 */
#include "io/catalog/vlx-series-private.h"

#include "io/catalog/vlx-catalog-relations-private.h"
#include "vlx-enum-types.h"

struct _VlxSeries {
  GObject parent_instance;
  VlxOrigin *origin;
  VlxCatalog *catalog;
  const VlxEntry *entry;
};

enum {
  PROP_ID = 1,
  PROP_KIND,
  PROP_DESCRIPTION,
  PROP_MODALITY,
  PROP_NAME,
  PROP_STUDY_ID,
  PROP_IMAGE_ID,
  PROP_PROBLEM,
  PROP_IS_MAIN,
  PROP_SIZE_X,
  PROP_SIZE_Y,
  PROP_SIZE_Z,
  PROP_FRAMES,
  N_PROPS
};

G_DEFINE_FINAL_TYPE(VlxSeries, vlx_series, G_TYPE_OBJECT)

static const char *
get_text(const VlxEntry *entry, guint id)
{
  switch (id) {
  case PROP_ID:
    return entry->id;
  case PROP_DESCRIPTION:
    return entry->description;
  case PROP_MODALITY:
    return entry->modality;
  case PROP_NAME:
    return entry->name;
  case PROP_STUDY_ID:
    return entry->study;
  case PROP_IMAGE_ID:
    return entry->image != NULL ? entry->image->id : NULL;
  default:
    return entry->fault != NULL ? entry->fault->message : NULL;
  }
}

static void
vlx_series_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxSeries *self = VLX_SERIES(object);

  if (id == PROP_KIND) {
    g_value_set_enum(value, self->entry->kind);
  } else if (id == PROP_IS_MAIN) {
    g_value_set_boolean(value, self->catalog != NULL && self->entry == self->catalog->main);
  } else if (id >= PROP_SIZE_X) {
    g_value_set_uint(value, id == PROP_FRAMES ? self->entry->frames
                                              : self->entry->grid.size[id - PROP_SIZE_X]);
  } else {
    const char *text = get_text(self->entry, id);
    g_value_take_string(value,
                        text != NULL && text[0] != '\0' ? g_utf8_make_valid(text, -1) : NULL);
  }
}

static void
vlx_series_finalize(GObject *object)
{
  g_clear_pointer(&VLX_SERIES(object)->origin, vlx_origin_unref);
  g_clear_pointer(&VLX_SERIES(object)->catalog, vlx_catalog_unref);
  G_OBJECT_CLASS(vlx_series_parent_class)->finalize(object);
}

#define FIXED (G_PARAM_READABLE | G_PARAM_STATIC_STRINGS)

static void
declare_texts(GParamSpec **props)
{
  /**
   * VlxSeries:id:
   *
   * The text that identifies the series, for [property@StudyReader:series]. It is the UID of a
   * DICOM series, or the path of a file within the folder or the archive.
   */
  props[PROP_ID] =
      g_param_spec_string("id", "Id", "The text that identifies the series.", NULL, FIXED);
  /**
   * VlxSeries:description:
   *
   * One line from which a user can choose the series, with its name and its size. It holds none of
   * DICOM's details of the patient.
   */
  props[PROP_DESCRIPTION] =
      g_param_spec_string("description", "Description",
                          "One line from which a user can choose the series.", NULL, FIXED);
  /**
   * VlxSeries:modality:
   *
   * The DICOM modality of the series, such as "CT", "PT" or "RTSTRUCT". It is %NULL for any other
   * format.
   */
  props[PROP_MODALITY] =
      g_param_spec_string("modality", "Modality", "The DICOM modality of the series.", NULL, FIXED);
  /**
   * VlxSeries:name:
   *
   * The name of the series: its DICOM Series Description, or the name of its file. It may be %NULL.
   */
  props[PROP_NAME] = g_param_spec_string(
      "name", "Name", "The name that the scanner or the file gives the series.", NULL, FIXED);
  /**
   * VlxSeries:study-id:
   *
   * The UID of the DICOM study that the series is part of, which tells apart the studies in one
   * folder. It may be %NULL.
   */
  props[PROP_STUDY_ID] =
      g_param_spec_string("study-id", "Study id",
                          "The UID of the DICOM study that the series is part of.", NULL, FIXED);
  /**
   * VlxSeries:image-id:
   *
   * For labels and overlays, the [property@Series:id] of the scan in the same list that they belong
   * to. That is the series that they refer to, or else one in their frame of reference. It is %NULL
   * if there is none.
   */
  props[PROP_IMAGE_ID] =
      g_param_spec_string("image-id", "Image id",
                          "The id of the series that labels or an overlay belong to.", NULL, FIXED);
  /**
   * VlxSeries:problem:
   *
   * The reason why a series of %VLX_SERIES_KIND_UNREADABLE cannot be read, in the user's language.
   * It is %NULL for any other kind.
   */
  props[PROP_PROBLEM] = g_param_spec_string(
      "problem", "Problem", "The reason why the series cannot be read.", NULL, FIXED);
}

static GParamSpec *
declare_count(const char *name, const char *nick, const char *blurb)
{
  return g_param_spec_uint(name, nick, blurb, 0, G_MAXUINT, 0, FIXED);
}

static void
vlx_series_class_init(VlxSeriesClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS(klass);
  GParamSpec *props[N_PROPS] = {NULL};

  object_class->get_property = vlx_series_get_property;
  object_class->finalize = vlx_series_finalize;
  declare_texts(props);
  /**
   * VlxSeries:kind:
   *
   * Whether the series is a scan, an overlay, labels, or something that cannot be shown.
   */
  props[PROP_KIND] = g_param_spec_enum(
      "kind", "Kind", "Whether the series is a scan, an overlay, labels or unreadable.",
      VLX_TYPE_SERIES_KIND, VLX_SERIES_KIND_IMAGE, FIXED);
  /**
   * VlxSeries:is-main:
   *
   * Whether a reader reads this series if none is chosen.
   */
  props[PROP_IS_MAIN] = g_param_spec_boolean(
      "is-main", "Is main", "Whether a reader reads this series if none is chosen.", FALSE, FIXED);
  /**
   * VlxSeries:size-x:
   *
   * The number of voxels in a row. It is 0 if that is known only once the series is read, as for a
   * segmentation.
   */
  props[PROP_SIZE_X] = declare_count("size-x", "Size x", "The number of voxels in a row.");
  /**
   * VlxSeries:size-y:
   *
   * The number of rows in a slice. It is 0 if that is known only once the series is read, as for a
   * segmentation.
   */
  props[PROP_SIZE_Y] = declare_count("size-y", "Size y", "The number of rows in a slice.");
  /**
   * VlxSeries:size-z:
   *
   * The number of slices. It is 0 if that is known only once the series is read, as for a
   * segmentation.
   */
  props[PROP_SIZE_Z] = declare_count("size-z", "Size z", "The number of slices.");
  /**
   * VlxSeries:frames:
   *
   * The number of frames in time. It is 0 if that is known only once the series is read, as for a
   * segmentation.
   */
  props[PROP_FRAMES] = declare_count("frames", "Frames", "The number of frames in time.");
  for (guint id = 1; id < N_PROPS; id++)
    g_object_class_install_property(object_class, id, props[id]);
}

static void
vlx_series_init(VlxSeries *self)
{
  /* For one that a program makes itself, as Glade and the bindings' tools do. */
  static const VlxEntry nothing = {.id = "", .modality = "", .kind = VLX_SERIES_KIND_IMAGE};

  self->entry = &nothing;
}

static VlxCatalog *
catalog_of_parts(const VlxLoad *load)
{
  VlxCatalog *catalog = vlx_catalog_new();
  gboolean is_labels = load->labels != NULL && !vlx_transfer_function_is_empty(load->labels);

  for (guint i = 0; i < load->series_ids->len; i++) {
    VlxEntry *entry = vlx_catalog_add(catalog, VLX_ENTRY_PART, load->series_ids->pdata[i],
                                      load->series_descriptions->pdata[i]);
    entry->kind = is_labels ? VLX_SERIES_KIND_LABELS : VLX_SERIES_KIND_IMAGE;
    catalog->main = i == load->chosen ? entry : catalog->main;
  }
  return catalog;
}

GPtrArray *
vlx_series_list_new(VlxOrigin *origin, const VlxLoad *load)
{
  GPtrArray *list = g_ptr_array_new_with_free_func(g_object_unref);
  g_autoptr(VlxCatalog) catalog = load->catalog != NULL && !load->catalog->is_transparent
                                      ? vlx_catalog_ref(load->catalog)
                                      : catalog_of_parts(load);
  VlxOrigin *known = vlx_origin_new_known(origin, load->catalog);

  for (guint i = 0; i < catalog->entries->len; i++) {
    VlxSeries *series = g_object_new(VLX_TYPE_SERIES, NULL);
    series->origin = vlx_origin_ref(known, NULL);
    series->catalog = vlx_catalog_ref(catalog);
    series->entry = vlx_catalog_get(catalog, i);
    g_ptr_array_add(list, series);
  }
  vlx_origin_unref(known);
  return list;
}

const VlxEntry *
vlx_series_get_entry(VlxSeries *self)
{
  return self->entry;
}

VlxOrigin *
vlx_series_get_origin(VlxSeries *self)
{
  return self->origin;
}

/**
 * vlx_series_get_id:
 * @self: a series
 *
 * Gets [property@Series:id].
 *
 * Returns: the id
 */
const char *
vlx_series_get_id(VlxSeries *self)
{
  g_return_val_if_fail(VLX_IS_SERIES(self), NULL);
  return self->entry->id;
}

/**
 * vlx_series_get_kind:
 * @self: a series
 *
 * Gets [property@Series:kind].
 *
 * Returns: the kind
 */
VlxSeriesKind
vlx_series_get_kind(VlxSeries *self)
{
  g_return_val_if_fail(VLX_IS_SERIES(self), VLX_SERIES_KIND_UNREADABLE);
  return self->entry->kind;
}

/**
 * vlx_series_find_image:
 * @self: a series
 * @candidates: (element-type VlxSeries): other series, from any folders
 *
 * Finds what labels or an overlay belong to, as [property@Series:image-id] does within one list.
 * Use it to put a file with one of the scans that are open already.
 *
 * Returns: (transfer none) (nullable): the best of @candidates, or %NULL if it belongs to none
 */
VlxSeries *
vlx_series_find_image(VlxSeries *self, GList *candidates)
{
  g_return_val_if_fail(VLX_IS_SERIES(self), NULL);

  g_autoptr(GPtrArray) entries = g_ptr_array_new();
  guint index;
  for (GList *link = candidates; link != NULL; link = link->next) {
    g_return_val_if_fail(VLX_IS_SERIES(link->data), NULL);
    g_ptr_array_add(entries, (gpointer)VLX_SERIES(link->data)->entry);
  }
  return g_ptr_array_find(entries, vlx_entry_find_image(self->entry, entries), &index)
             ? g_list_nth_data(candidates, index)
             : NULL;
}
