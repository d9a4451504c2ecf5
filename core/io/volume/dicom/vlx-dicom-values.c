/* From stored values to real ones. A real-world value map (PS3.3 C.7.6.16.2.11) takes the place of
 * the Modality LUT, and that the place of the rescale. */
#include "io/volume/dicom/vlx-dicom-private.h"

#include "io/volume/dicom/vlx-dicom-tags-private.h"

#include <glib/gi18n-lib.h>

#define MAX_MAPS 64                 /* that are looked at, of one frame */
#define MAX_TABLE_ENTRIES (1 << 26) /* in all the tables of a file */

static gboolean
is_signed(const VlxDicomFile *file)
{
  return file->sample < VLX_SAMPLE_FLOAT32 && file->sample % 2 == 1;
}

static char *
get_frame_text(const VlxDicomSet *set, guint32 tag)
{
  return vlx_dicom_get_text(vlx_dicom_find_holder(set, 0, tag), tag);
}

/* DICOM's default function, LINEAR, runs from c − w/2 to c + w/2 − 1. It allows no width under 1,
 * and files that have one mean it exactly. */
static void
read_window(VlxSlice *slice, const VlxDicomSet *set)
{
  const VlxDicomSet *holder = vlx_dicom_find_holder(set, slice->frame, TAG_WINDOW_CENTER);

  slice->level = vlx_dicom_get_number(holder, TAG_WINDOW_CENTER, NAN);
  slice->window = isnan(slice->level) ? 0 : vlx_dicom_get_number(holder, TAG_WINDOW_WIDTH, 0);
  if (slice->window > 1 && !vlx_dicom_has_word(holder, TAG_WINDOW_FUNCTION, "LINEAR_EXACT") &&
      !vlx_dicom_has_word(holder, TAG_WINDOW_FUNCTION, "SIGMOID")) {
    slice->level -= 0.5;
    slice->window -= 1;
  }
}

static void
read_padding(VlxDicomFile *file, const VlxDicomSet *set)
{
  guint32 tag = file->sample == VLX_SAMPLE_FLOAT64   ? TAG_DOUBLE_PADDING
                : file->sample == VLX_SAMPLE_FLOAT32 ? TAG_FLOAT_PADDING
                                                     : TAG_PADDING;
  guint32 limit_tag = tag == TAG_DOUBLE_PADDING  ? TAG_DOUBLE_PADDING_LIMIT
                      : tag == TAG_FLOAT_PADDING ? TAG_FLOAT_PADDING_LIMIT
                                                 : TAG_PADDING_LIMIT;
  double value = vlx_dicom_get_number(set, tag, NAN),
         limit = vlx_dicom_get_number(set, limit_tag, value);

  if (isnan(value))
    return;
  if (tag == TAG_PADDING) {
    value = vlx_dicom_as_stored(value, is_signed(file));
    limit = vlx_dicom_as_stored(limit, is_signed(file));
  }
  file->padding[0] = MIN(value, limit);
  file->padding[1] = MAX(value, limit);
}

/* Units have one name here, whether they come as a defined term or as a UCUM code. */
static char *
name_unit(const char *code)
{
  static const char *const names[][2] = {{"BQML", "Bq/ml"},
                                         {"Bq/ml", "Bq/ml"},
                                         {"CNTS", "counts"},
                                         {"{counts}", "counts"},
                                         {"CPS", "counts/s"},
                                         {"CM2ML", "SUVbsa"},
                                         {"GY", "Gy"},
                                         {"RELATIVE", "relative"},
                                         {"[hnsf'U]", "HU"},
                                         {"GML", VLX_UNIT_SUV},
                                         {"SUVbw", VLX_UNIT_SUV},
                                         {"US", NULL},
                                         {"NONE", NULL},
                                         {"normalized", NULL},
                                         {"1", NULL},
                                         {"", NULL}};
  const char *suv = strstr(code, "SUV");
  g_autofree char *bare = suv != NULL ? g_strndup(suv, strcspn(suv, "}")) : g_strdup(code);

  for (gsize i = 0; i < G_N_ELEMENTS(names); i++)
    if (g_ascii_strcasecmp(bare, names[i][0]) == 0)
      return g_strdup(names[i][1]);
  return g_steal_pointer(&bare);
}

static char *
name_pet_unit(const VlxDicomSet *set)
{
  static const char *const types[][2] = {
      {"BW", VLX_UNIT_SUV}, {"LBMJAMES128", "SUVlbm(James128)"}, {"LBMJANMA", "SUVlbm(Janma)"}};
  g_autofree char *units = get_frame_text(set, TAG_PET_UNITS);
  g_autofree char *type = get_frame_text(set, TAG_SUV_TYPE);
  g_autofree char *lower = g_ascii_strdown(type, -1);

  if (!g_str_equal(units, "GML") || type[0] == '\0')
    return name_unit(units);
  for (gsize i = 0; i < G_N_ELEMENTS(types); i++)
    if (g_str_equal(type, types[i][0]))
      return g_strdup(types[i][1]);
  return g_strconcat("SUV", lower, NULL);
}

static char *
name_map_unit(const VlxDicomSet *map)
{
  g_autofree char *code =
      vlx_dicom_get_text(vlx_dicom_get_item(map, TAG_MAP_UNITS, 0), TAG_CODE_VALUE);
  g_autofree char *label = vlx_dicom_get_text(map, TAG_MAP_LABEL);

  return name_unit(code[0] == '\0' && g_str_has_prefix(label, "SUV") ? label : code);
}

static gboolean
is_map(const VlxDicomSet *item)
{
  return vlx_dicom_get_number(item, TAG_MAP_SLOPE, 0) != 0 || vlx_dicom_has(item, TAG_MAP_DATA);
}

static char *
find_unit(const VlxDicomFile *file, const VlxDicomSet *set)
{
  const VlxDicomSet *map = vlx_dicom_get_group(set, 0, TAG_MAPS),
                    *lut = vlx_dicom_get_group(set, 0, TAG_MODALITY_LUT);
  char *unit = is_map(map) ? name_map_unit(map) : NULL;

  if (unit != NULL || (unit = name_pet_unit(set)) != NULL)
    return unit;

  g_autofree char *type = lut != NULL                    ? vlx_dicom_get_text(lut, TAG_LUT_TYPE)
                          : file->kind == VLX_DICOM_DOSE ? get_frame_text(set, TAG_DOSE_UNITS)
                                                         : get_frame_text(set, TAG_RESCALE_TYPE);
  if (type[0] == '\0' && g_str_equal(file->modality, "CT") &&
      g_strcmp0(file->class_name, "CT Image") == 0)
    return g_strdup("HU");
  /* Without Units, a PET's Rescale Type is too often left over from a template to mean SUV. */
  return g_str_equal(type, "SUV") ? NULL : name_unit(type);
}

/* Takes @table, which may be NULL after an error. */
static gboolean
give_table(VlxSlice *slice, VlxDicomTable *table)
{
  VlxDicomFile *file = slice->file;

  if (table == NULL)
    return FALSE;
  if (file->tables == NULL)
    file->tables = g_ptr_array_new_with_free_func(g_free);
  g_ptr_array_add(file->tables, table);
  slice->table = table;
  slice->slope = 1;
  slice->intercept = 0;
  return TRUE;
}

/* One item of a real-world value map. */
typedef struct {
  const VlxDicomSet *item;
  int first, last; /* the stored values that it maps */
} Piece;

/* The first item, and those that map other stored values to the same unit. The rest are
 * alternatives to it. */
static guint
find_pieces(const VlxDicomFile *file, const VlxDicomSet *holder, Piece pieces[MAX_MAPS])
{
  guint n_items = MIN(vlx_dicom_count_items(holder, TAG_MAPS), MAX_MAPS), count = 0;
  g_autofree char *unit =
      n_items > 1 ? name_map_unit(vlx_dicom_get_item(holder, TAG_MAPS, 0)) : NULL;

  for (guint i = 0; i < n_items; i++) {
    const VlxDicomSet *item = vlx_dicom_get_item(holder, TAG_MAPS, i);
    g_autofree char *own_unit = n_items > 1 ? name_map_unit(item) : NULL;
    double first = vlx_dicom_get_number(item, TAG_MAP_FIRST, 0),
           last =
               vlx_dicom_get_number(item, TAG_MAP_LAST, is_signed(file) ? G_MAXINT16 : G_MAXUINT16);
    Piece piece = {item, vlx_dicom_as_stored(first, is_signed(file)),
                   vlx_dicom_as_stored(last, is_signed(file))};
    gboolean fits = is_map(item) && g_strcmp0(unit, own_unit) == 0;

    piece.last = MAX(piece.first, piece.last);
    for (guint j = 0; j < count; j++)
      fits &= piece.first > pieces[j].last || piece.last < pieces[j].first;
    if (fits)
      pieces[count++] = piece;
  }
  return count;
}

/* A stored value that no piece maps gets the real value of the nearest one below it. */
static VlxDicomTable *
tabulate(const Piece *pieces, guint count, GError **error)
{
  int first = pieces[0].first, last = pieces[0].last;

  for (guint i = 1; i < count; i++) {
    first = MIN(first, pieces[i].first);
    last = MAX(last, pieces[i].last);
  }

  VlxDicomTable *table = vlx_dicom_table_new(first, last - first + 1, 1, error);
  if (table == NULL)
    return NULL;
  for (guint i = 0; i < table->count; i++)
    table->values[i] = NAN;
  for (const Piece *piece = pieces; piece < pieces + count; piece++) {
    gsize length;
    g_autofree double *data = vlx_dicom_dup_numbers(piece->item, TAG_MAP_DATA, &length);
    double slope = vlx_dicom_get_number(piece->item, TAG_MAP_SLOPE, 1),
           intercept = vlx_dicom_get_number(piece->item, TAG_MAP_INTERCEPT, 0);
    for (int stored = piece->first; stored <= piece->last; stored++) {
      double real = data != NULL ? data[MIN((gsize)(stored - piece->first), length - 1)]
                                 : stored * slope + intercept;
      table->values[stored - first] = (float)CLAMP(real, -FLT_MAX, FLT_MAX);
    }
  }
  for (guint i = 1; i < table->count; i++)
    table->values[i] = isnan(table->values[i]) ? table->values[i - 1] : table->values[i];
  return table;
}

/* The window was meant for the rescaled values, and goes along where a straight line allows. */
static gboolean
apply_map(VlxSlice *slice, const VlxDicomSet *holder, GError **error)
{
  Piece pieces[MAX_MAPS];
  guint count = find_pieces(slice->file, holder, pieces);

  if (count == 0)
    return TRUE;
  if (slice->file->sample <= VLX_SAMPLE_INT16 &&
      (count > 1 || vlx_dicom_has(pieces[0].item, TAG_MAP_DATA))) {
    slice->window = 0;
    return give_table(slice, tabulate(pieces, count, error));
  }

  double slope = vlx_dicom_get_number(pieces[0].item, TAG_MAP_SLOPE, 1),
         intercept = vlx_dicom_get_number(pieces[0].item, TAG_MAP_INTERCEPT, 0);
  slice->level = (slice->level - slice->intercept) / slice->slope * slope + intercept;
  slice->window *= slice->table == NULL ? fabs(slope / slice->slope) : 0;
  slice->table = NULL;
  slice->slope = slope;
  slice->intercept = intercept;
  return TRUE;
}

static gboolean
read_transform(VlxSlice *slice, const VlxDicomSet *set, GError **error)
{
  const VlxDicomSet *lut = vlx_dicom_get_group(set, slice->frame, TAG_MODALITY_LUT);
  double slope = vlx_dicom_get_number(set, TAG_DOSE_SCALING,
                                      vlx_dicom_get_frame_number(set, slice->frame, TAG_SLOPE, 1));

  slice->slope = slope != 0 ? slope : 1;
  slice->intercept = vlx_dicom_get_frame_number(set, slice->frame, TAG_INTERCEPT, 0);
  read_window(slice, set);
  if (slice->file->components > 1)
    return TRUE;
  return (!vlx_dicom_has(lut, TAG_LUT_DATA) ||
          give_table(slice, vlx_dicom_read_lut(lut, is_signed(slice->file), error))) &&
         apply_map(slice, vlx_dicom_find_holder(set, slice->frame, TAG_MAPS), error);
}

/* Whether two frames have their tables from the same items. */
static gboolean
share_tables(const VlxDicomSet *set, guint a, guint b)
{
  return vlx_dicom_get_group(set, a, TAG_MAPS) == vlx_dicom_get_group(set, b, TAG_MAPS) &&
         vlx_dicom_get_group(set, a, TAG_MODALITY_LUT) ==
             vlx_dicom_get_group(set, b, TAG_MODALITY_LUT);
}

gboolean
vlx_dicom_read_values(VlxDicomFile *file, const VlxDicomSet *set, GError **error)
{
  VlxSlice *slices = &g_array_index(file->slices, VlxSlice, 0);
  gboolean has_palette = file->components > file->samples;
  guint64 entries = 0;

  file->padding[0] = file->padding[1] = NAN;
  if (file->components == 1) {
    read_padding(file, set);
    file->unit = find_unit(file, set);
  }
  if (has_palette && !give_table(slices, vlx_dicom_read_palette(set, error)))
    return FALSE;
  for (guint i = has_palette; i < file->frames; i++) {
    if (i > 0 && slices[i - 1].table != NULL && (has_palette || share_tables(set, i - 1, i))) {
      slices[i].table = slices[i - 1].table;
      slices[i].level = slices[i - 1].level;
      slices[i].window = slices[i - 1].window;
      continue;
    }
    if (!read_transform(&slices[i], set, error))
      return FALSE;
    entries += slices[i].table != NULL ? slices[i].table->count : 0;
    if (entries > MAX_TABLE_ENTRIES)
      return vlx_fail(error, TOO_LARGE, _("The lookup tables of the DICOM file are too large"));
  }
  return TRUE;
}
