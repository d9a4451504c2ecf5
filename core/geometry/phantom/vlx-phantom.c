#include "geometry/phantom/vlx-phantom.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"
#include "geometry/phantom/vlx-head-private.h"
#include "model/vlx-voxels-private.h"

#include <glib/gi18n-lib.h>

/* The box that the head is sampled in, in mm. */
static const double box_centre[3] = {0, 2, -14}, box_size[3] = {184, 220, 240};

typedef struct {
  gsize size[3];
  double spacing, origin[3];
  gint16 *values;
  guint8 *labels;
  GCancellable *cancellable;
} Grid;

static void
fill_slice(gsize z, guint worker, gpointer data)
{
  const Grid *grid = data;
  /* Less would show the voxels as steps. */
  float blur = 1.25 * grid->spacing;

  if (g_cancellable_is_cancelled(grid->cancellable))
    return;
  for (gsize y = 0; y < grid->size[1]; y++) {
    gsize row = (z * grid->size[1] + y) * grid->size[0];
    float clearance = 0;
    for (gsize x = 0; x < grid->size[0]; x++) {
      VlxHeadSample sample = {VLX_HEAD_AIR_VALUE, VLX_HEAD_AIR, clearance - grid->spacing};
      if (sample.clearance <= 0)
        sample = vlx_head_sample(grid->origin[0] + x * grid->spacing,
                                 grid->origin[1] + y * grid->spacing,
                                 grid->origin[2] + z * grid->spacing, blur);
      clearance = sample.clearance;
      grid->values[row + x] = lrintf(sample.value);
      grid->labels[row + x] = sample.part;
    }
  }
}

static VlxBuffer *
wrap(const Grid *grid, gpointer data, VlxElementType type)
{
  double s = grid->spacing;
  const double matrix[16] = {s, 0, 0, grid->origin[0], 0, s, 0, grid->origin[1],
                             0, 0, s, grid->origin[2], 0, 0, 0, 1};
  VlxBuffer *buffer =
      vlx_buffer_new_take(data, type, grid->size[0], grid->size[1], grid->size[2], 1, NULL);

  vlx_buffer_set_matrix(buffer, matrix, NULL);

  return buffer;
}

/**
 * vlx_phantom_make_head:
 * @spacing: the side of a voxel, from 0.1 to 20 mm; 1 gives 184×220×240 voxels
 * @labels: (out) (optional) (transfer full): a uint8 label volume on the same grid
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Computes a head that looks like a CT scan of one, with skin, skull, teeth, spine, eyes and a
 * folded brain. A lesion on the patient's right, at (34, 22, 44) mm, tells the sides apart. It is a
 * sculpture to try things on, and no model of real anatomy. Any thread may call this.
 *
 * Returns: (transfer full): an oriented int16 volume in Hounsfield units, or %NULL on failure
 */
VlxBuffer *
vlx_phantom_make_head(double spacing, VlxBuffer **labels, GCancellable *cancellable, GError **error)
{
  Grid grid = {.spacing = spacing, .cancellable = cancellable};

  if (labels != NULL)
    *labels = NULL;
  if (!(spacing >= 0.1 && spacing <= 20)) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_INVALID,
                        _("The phantom's spacing must be from 0.1 to 20 mm"));
    return NULL;
  }
  for (int i = 0; i < 3; i++) {
    grid.size[i] = ceil(box_size[i] / spacing);
    grid.origin[i] = box_centre[i] - (grid.size[i] - 1) * spacing / 2;
  }

  guint64 count = (guint64)grid.size[0] * grid.size[1] * grid.size[2];
  if (!vlx_check_allocation(count, sizeof(gint16) + sizeof(guint8), error))
    return NULL;
  g_autofree gint16 *values = grid.values = vlx_try_alloc(count, sizeof(gint16), error);
  g_autofree guint8 *parts = grid.labels = values != NULL ? vlx_try_alloc(count, 1, error) : NULL;
  if (parts == NULL)
    return NULL;
  vlx_parallel_for(grid.size[2], fill_slice, &grid);
  if (g_cancellable_set_error_if_cancelled(cancellable, error))
    return NULL;
  if (labels != NULL)
    *labels = wrap(&grid, g_steal_pointer(&parts), VLX_ELEMENT_TYPE_UINT8);
  return wrap(&grid, g_steal_pointer(&values), VLX_ELEMENT_TYPE_INT16);
}

/**
 * vlx_phantom_make_transfer_function:
 *
 * Makes a look for [func@phantom_make_head], with a named row for each of its labels: the skin is
 * faint, and the eyes and the top of the skull are hidden. The default row shows bone.
 *
 * Returns: (transfer full): the function
 */
VlxTransferFunction *
vlx_phantom_make_transfer_function(void)
{
  /* The opacity rises from 0 between two values. */
  const struct {
    const char *name;
    guint32 rgb;
    double from, to, opacity;
  } parts[VLX_HEAD_N_PARTS] = {
      [VLX_HEAD_AIR] = {NULL, 0xf0e6d2, 300, 700, 0.9},
      [VLX_HEAD_SOFT_TISSUE] = {_("Soft tissue"), 0xe8b89c, -700, -300, 0.9},
      [VLX_HEAD_SKULL_CAP] = {_("Skull cap"), 0xf0e6d2, 450, 750, 0.9},
      [VLX_HEAD_SKULL_BASE] = {_("Skull base and face"), 0xf0e6d2, 450, 750, 0.9},
      [VLX_HEAD_JAW] = {_("Jaw"), 0xebdcc0, 450, 750, 0.9},
      [VLX_HEAD_TEETH] = {_("Teeth"), 0xffffff, 800, 1300, 0.95},
      [VLX_HEAD_SPINE] = {_("Spine"), 0xe0cfae, 300, 550, 0.9},
      [VLX_HEAD_EYES] = {_("Eyes"), 0xdcecf7, 38, 50, 0.9},
      [VLX_HEAD_FRONTAL_LOBE] = {_("Frontal lobes"), 0xf2857a, 18, 30, 0.9},
      [VLX_HEAD_PARIETAL_LOBE] = {_("Parietal lobes"), 0xf5c563, 18, 30, 0.9},
      [VLX_HEAD_TEMPORAL_LOBE] = {_("Temporal lobes"), 0x72c9a0, 18, 30, 0.9},
      [VLX_HEAD_OCCIPITAL_LOBE] = {_("Occipital lobes"), 0x74a9f0, 18, 30, 0.9},
      [VLX_HEAD_WHITE_MATTER] = {_("White matter"), 0xf7f0e8, 14, 24, 0.9},
      [VLX_HEAD_CEREBELLUM] = {_("Cerebellum"), 0xb793e6, 18, 30, 0.9},
      [VLX_HEAD_BRAIN_STEM] = {_("Brain stem and cord"), 0xf0a868, 22, 30, 0.9},
      [VLX_HEAD_VENTRICLES] = {_("Ventricles"), 0x4cc3e8, -10, 0, 0.7},
      [VLX_HEAD_LESION] = {_("Lesion"), 0xe6304a, 50, 70, 0.9},
  };
  VlxTransferFunction *look = vlx_transfer_function_new();

  vlx_transfer_function_begin_action(look);
  for (int i = 0; i < VLX_HEAD_N_PARTS; i++) {
    gint64 id = i == VLX_HEAD_AIR ? VLX_DEFAULT_ROW : i;
    double r = (parts[i].rgb >> 16) / 255.0, g = (parts[i].rgb >> 8 & 255) / 255.0,
           b = (parts[i].rgb & 255) / 255.0;
    vlx_transfer_function_add_point(look, id, parts[i].from, r, g, b, 0);
    vlx_transfer_function_add_point(look, id, parts[i].to, r, g, b, parts[i].opacity);
    vlx_transfer_function_set_name(look, id, parts[i].name);
  }
  const double veil[] = {-800, 0, -500, 0.12, -150, 0};
  vlx_transfer_function_set_curve(look, VLX_HEAD_SOFT_TISSUE, VLX_CHANNEL_OPACITY, veil,
                                  G_N_ELEMENTS(veil), NULL);
  vlx_transfer_function_set_visible(look, VLX_HEAD_SKULL_CAP, FALSE);
  vlx_transfer_function_set_visible(look, VLX_HEAD_EYES, FALSE);
  vlx_transfer_function_end_action(look);
  return look;
}
