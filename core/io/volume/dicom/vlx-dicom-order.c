/* What tells apart the images that share a position, and puts them in order as frames. */
#include "io/volume/dicom/vlx-dicom-private.h"

#include "io/volume/dicom/vlx-dicom-tags-private.h"

#define MAX_INDICES 16      /* of a frame, with those of space */
#define MAX_WEIGHTINGS 2048 /* different b-values and directions in a series */
#define GE_B_OFFSET 1e9     /* which some GE scanners add to the b-value */

#define SLICE(array, i) ((VlxSlice *)(array)->pdata[i])

static double
get_either(const VlxDicomSet *set, guint frame, guint32 tag, guint32 older_tag)
{
  double number = vlx_dicom_get_frame_number(set, frame, tag, NAN);

  return !isnan(number) ? number : vlx_dicom_get_frame_number(set, frame, older_tag, 0);
}

static double
get_private(const VlxDicomSet *set, const char *creator, guint32 tag)
{
  return vlx_dicom_get_number(set, vlx_dicom_find_private(set, creator, tag), NAN);
}

/* From three tags in a row. */
static VlxVec3
get_private_vector(const VlxDicomSet *set, const char *creator, guint32 first_tag)
{
  VlxVec3 vector;

  for (guint i = 0; i < 3; i++)
    vector.v[i] = vlx_dicom_get_number(set, vlx_dicom_find_private(set, creator, first_tag + i), 0);
  return vector;
}

/* A b-matrix is nearly b g gᵀ, so its largest column points along g. */
static VlxVec3
find_matrix_direction(const VlxDicomSet *matrix)
{
  static const guint32 tags[3][3] = {{TAG_B_XX, TAG_B_XY, TAG_B_XZ},
                                     {TAG_B_XY, TAG_B_YY, TAG_B_YZ},
                                     {TAG_B_XZ, TAG_B_YZ, TAG_B_ZZ}};
  VlxVec3 columns[3];
  guint largest = 0;

  for (guint i = 0; i < 3; i++) {
    for (guint j = 0; j < 3; j++)
      columns[i].v[j] = vlx_dicom_get_number(matrix, tags[i][j], 0);
    largest = columns[i].v[i] > columns[largest].v[largest] ? i : largest;
  }
  return vlx_vec3_unit(columns[largest]);
}

/* Where scanners put the b-value and the direction before the standard had tags for them. */
static double
read_private_diffusion(const VlxDicomSet *set, VlxVec3 *gradient)
{
  double b;

  if (!isnan(b = get_private(set, "SIEMENS MR HEADER", TAG_SIEMENS_B_VALUE))) {
    vlx_dicom_get_numbers(set,
                          vlx_dicom_find_private(set, "SIEMENS MR HEADER", TAG_SIEMENS_GRADIENT),
                          gradient->v, 3);
  } else if (!isnan(b = get_private(set, "GEMS_PARM_01", TAG_GE_B_VALUE))) {
    b = fmod(b, GE_B_OFFSET);
    *gradient = get_private_vector(set, "GEMS_ACQU_01", TAG_GE_GRADIENT_X);
  } else if (!isnan(b = get_private(set, "Philips Imaging DD 001", TAG_PHILIPS_B_VALUE))) {
    *gradient = get_private_vector(set, "Philips MR Imaging DD 001", TAG_PHILIPS_GRADIENT_X);
  } else if (vlx_dicom_has_word(set, TAG_IMAGE_TYPE, "DIFFUSION") &&
             vlx_dicom_get_csa_field(set, "B_value", &b, 1)) {
    vlx_dicom_get_csa_field(set, "DiffusionGradientDirection", gradient->v, 3);
  } else {
    b = 0;
  }
  return b;
}

static void
read_diffusion(VlxSlice *slice, const VlxDicomSet *set)
{
  const VlxDicomSet *holder = vlx_dicom_find_holder(set, slice->frame, TAG_B_VALUE),
                    *matrix = vlx_dicom_get_item(holder, TAG_B_MATRIX, 0);
  double private_b = slice->file->frames == 1 ? read_private_diffusion(set, &slice->gradient) : 0;

  slice->b_value = vlx_dicom_get_number(holder, TAG_B_VALUE, private_b);
  if (!vlx_dicom_get_numbers(vlx_dicom_get_item(holder, TAG_GRADIENTS, 0), TAG_GRADIENT,
                             slice->gradient.v, 3) &&
      !vlx_dicom_get_numbers(holder, TAG_GRADIENT, slice->gradient.v, 3) && matrix != NULL)
    slice->gradient = find_matrix_direction(matrix);
  if (slice->b_value == 0)
    slice->gradient = vlx_vec3(0, 0, 0);
}

/* An enhanced file lists its dimensions, the slowest first, and each frame has an index in each. */
static void
read_dimensions(VlxSlice *slice, const VlxDicomSet *set)
{
  guint count = MIN(vlx_dicom_count_items(set, TAG_DIMENSIONS), MAX_INDICES), kept = 0;
  double indices[MAX_INDICES];

  if (!vlx_dicom_get_numbers(vlx_dicom_find_holder(set, slice->frame, TAG_DIMENSION_VALUES),
                             TAG_DIMENSION_VALUES, indices, count))
    return;
  for (guint i = 0; i < count && kept < VLX_DICOM_DIMENSIONS; i++) {
    double tag =
        vlx_dicom_get_number(vlx_dicom_get_item(set, TAG_DIMENSIONS, i), TAG_DIMENSION_POINTER, 0);
    if (tag == TAG_STACK_POSITION || tag == TAG_POSITION || tag == TAG_PLANE_POSITION ||
        tag == TAG_VOLUME_POSITION)
      slice->ordinal = indices[i] - 1;
    else
      slice->keys[VLX_KEY_DIMENSION + kept++] = indices[i];
  }
}

/* An NM file has vectors, which give each frame its energy window, time slot, slice and so on. The
 * standard orders them as here. The slices, or else the views of a rotation, make the volume. */
static void
read_vectors(VlxDicomFile *file, const VlxDicomSet *set)
{
  static const guint32 tags[] = {
      TAG_ENERGY_WINDOW_VECTOR, TAG_DETECTOR_VECTOR,  TAG_PHASE_VECTOR,     TAG_ROTATION_VECTOR,
      TAG_INTERVAL_VECTOR,      TAG_TIME_SLOT_VECTOR, TAG_TIME_SLICE_VECTOR};
  g_autofree double *vector = g_new0(double, file->frames);
  guint kept = 0;

  for (gsize i = 0; i < G_N_ELEMENTS(tags) && kept < VLX_DICOM_DIMENSIONS; i++) {
    if (!vlx_dicom_get_numbers(set, tags[i], vector, file->frames))
      continue;
    for (guint frame = 0; frame < file->frames; frame++)
      g_array_index(file->slices, VlxSlice, frame).keys[VLX_KEY_DIMENSION + kept] = vector[frame];
    kept++;
  }

  gboolean stacked = vlx_dicom_get_numbers(set, TAG_SLICE_VECTOR, vector, file->frames) ||
                     vlx_dicom_get_numbers(set, TAG_VIEW_VECTOR, vector, file->frames);
  if (!stacked && (kept == 0 || strstr(file->image_type, "TOMO") != NULL))
    return;
  for (guint frame = 0; frame < file->frames; frame++)
    g_array_index(file->slices, VlxSlice, frame).ordinal = stacked ? vector[frame] - 1 : 0;
}

void
vlx_dicom_read_keys(VlxDicomFile *file, const VlxDicomSet *set)
{
  for (guint frame = 0; frame < file->frames; frame++) {
    VlxSlice *slice = &g_array_index(file->slices, VlxSlice, frame);
    double *keys = slice->keys;

    keys[VLX_KEY_TIME_POINT] = get_either(set, frame, TAG_TIME_INDEX, TAG_TIME_POINT);
    keys[VLX_KEY_ECHO] = get_either(set, frame, TAG_EFFECTIVE_ECHO_TIME, TAG_ECHO_TIME);
    keys[VLX_KEY_ACQUISITION] = vlx_dicom_get_frame_number(set, frame, TAG_ACQUISITION_NUMBER, 0);
    keys[VLX_KEY_TRIGGER] = get_either(set, frame, TAG_TRIGGER_DELAY, TAG_TRIGGER_TIME);
    keys[VLX_KEY_DATE] = vlx_dicom_get_frame_number(set, frame, TAG_ACQUISITION_DATE, 0);
    keys[VLX_KEY_TIME] = vlx_dicom_get_frame_number(set, frame, TAG_ACQUISITION_TIME, 0);
    keys[VLX_KEY_INSTANCE] = vlx_dicom_get_number(set, TAG_INSTANCE_NUMBER, 0);
    slice->stack_id = vlx_dicom_get_frame_number(set, frame, TAG_STACK, 0);
    slice->ordinal = frame;
    read_dimensions(slice, set);
    read_diffusion(slice, set);
  }
  if (file->frames > 1)
    read_vectors(file, set);
}

int
vlx_dicom_compare_identities(const VlxSlice *a, const VlxSlice *b)
{
  int order = strcmp(a->file->image_type, b->file->image_type); /* magnitude, then phase */

  for (int i = 0; i < VLX_N_KEYS && order == 0; i++)
    order = VLX_COMPARE(a->keys[i], b->keys[i]);
  return order != 0 ? order : VLX_COMPARE(a->frame, b->frame);
}

/* One b-value in one direction. */
typedef struct {
  const VlxSlice *first;
  guint count;
} Weighting;

static int
compare_weights(gconstpointer first, gconstpointer second)
{
  const VlxSlice *a = *(VlxSlice **)first, *b = *(VlxSlice **)second;

  return a->b_value != b->b_value ? VLX_COMPARE(a->b_value, b->b_value)
                                  : vlx_dicom_compare_identities(a, b);
}

static gboolean
weigh_alike(const VlxSlice *a, const VlxSlice *b)
{
  return fabs(a->b_value - b->b_value) < 0.5 &&
         vlx_vec3_length(vlx_vec3_sub(a->gradient, b->gradient)) < 0.01;
}

/* The b-values rise, and the directions of each stay in the order in which they were acquired. */
static gboolean
rank_weightings(GPtrArray *slices, guint n_positions)
{
  g_autoptr(GPtrArray) sorted = g_ptr_array_new();
  g_autoptr(GArray) weightings = g_array_new(FALSE, FALSE, sizeof(Weighting));

  g_ptr_array_extend(sorted, slices, NULL, NULL);
  g_ptr_array_sort(sorted, compare_weights);
  for (guint i = 0; i < sorted->len; i++) {
    guint rank = 0;
    while (rank < weightings->len &&
           !weigh_alike(g_array_index(weightings, Weighting, rank).first, SLICE(sorted, i)))
      rank++;
    if (rank == MAX_WEIGHTINGS)
      return FALSE;
    if (rank == weightings->len)
      g_array_append_vals(weightings, &(Weighting){SLICE(sorted, i)}, 1);
    g_array_index(weightings, Weighting, rank).count++;
    SLICE(sorted, i)->keys[VLX_KEY_DIFFUSION] = rank;
  }
  /* Figures that change from slice to slice say nothing of the volumes. */
  for (guint rank = 0; rank < weightings->len; rank++)
    if (g_array_index(weightings, Weighting, rank).count < n_positions)
      return FALSE;
  return TRUE;
}

static void
clear_ranks(GPtrArray *slices)
{
  for (guint i = 0; i < slices->len; i++)
    SLICE(slices, i)->keys[VLX_KEY_DIFFUSION] = 0;
}

void
vlx_dicom_rank_diffusion(GPtrArray *slices, guint n_positions)
{
  gboolean weighted = FALSE;

  for (guint i = 0; i < slices->len && !weighted; i++)
    weighted = SLICE(slices, i)->b_value != 0;
  if (!weighted)
    return;
  clear_ranks(slices);
  if (!rank_weightings(slices, n_positions))
    clear_ranks(slices);
}
