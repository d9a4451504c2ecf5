#include "io/vlx-recipe-private.h"

#include "io/catalog/vlx-catalog-private.h"
#include "model/time/vlx-sequence-private.h"
#include "model/vlx-storage-private.h"

#include <sys/stat.h>

#define PROVENANCE_KEY "vlx-provenance"

const char *const vlx_units_names[] = {"original", "suv", "auto", NULL};
const char *const vlx_byte_order_names[] = {"little-endian", "big-endian", NULL};
const char *const vlx_sample_names[] = {"uint8",   "int8",   "uint16", "int16",   "uint32", "int32",
                                        "float32", "uint64", "int64",  "float64", NULL};

/* 0 for what cannot be read twice. A folder's own date changes when a scene is saved in it. */
static guint64
take_stamp(const char *path)
{
  struct stat status;

  if (path == NULL || stat(path, &status) != 0)
    return 0;
  if (!S_ISREG(status.st_mode))
    return S_ISDIR(status.st_mode);

  const gint64 facts[] = {status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
  return vlx_fingerprint_bytes(0, facts, sizeof facts) | 2;
}

VlxProvenance *
vlx_provenance_of_file(GFile *file)
{
  const char *path = file != NULL && g_file_is_native(file) ? g_file_peek_path(file) : NULL;
  guint64 stamp = take_stamp(path);

  if (stamp == 0)
    return NULL;

  VlxProvenance *self = vlx_provenance_new();
  self->path = g_strdup(path);
  self->stamp = stamp;
  return self;
}

gboolean
vlx_provenance_is_current(const VlxProvenance *self)
{
  return take_stamp(self->path) == self->stamp;
}

static void
note(VlxBuffer *buffer, GFile *file, GVariantBuilder *options, char **patient)
{
  g_autoptr(VlxProvenance) self = vlx_provenance_of_file(file);
  g_autoptr(GVariant) asked = g_variant_ref_sink(g_variant_builder_end(options));
  const VlxVoxels *voxels = vlx_buffer_peek(buffer);

  if (self == NULL || voxels->storage == NULL)
    return;
  self->options = g_steal_pointer(&asked);
  self->patient = g_strdupv(patient);
  self->as_read = *voxels;
  self->as_read.storage = NULL;
  vlx_notes_copy(&voxels->notes, &self->as_read.notes);
  vlx_storage_set_provenance(voxels->storage, self);
}

static void
add(GVariantBuilder *options, const char *name, GVariant *value)
{
  g_variant_builder_add(options, "{sv}", name, value);
}

static GVariant *
new_numbers(const double *numbers, gsize count)
{
  return g_variant_new_fixed_array(G_VARIANT_TYPE_DOUBLE, numbers, count, sizeof *numbers);
}

static GVariant *
describe_grid(const VlxGrid *grid)
{
  double rows[16];

  return g_variant_new_parsed("{'size': <(%t, %t, %t)>, 'matrix': <%@ad>}", grid->size[0],
                              grid->size[1], grid->size[2],
                              new_numbers(vlx_affine_to_rows(&grid->matrix, rows), 16));
}

/* The main series of a folder, and the number of any, change when files are added. Its id stays. */
static const char *
name_series(const char *asked, const VlxLoad *load)
{
  gboolean is_vague = asked == NULL || asked[strspn(asked, "0123456789")] == '\0';

  return is_vague && load->entry != NULL && !load->catalog->is_transparent ? load->entry->id
                                                                           : asked;
}

void
vlx_buffer_note_load(VlxBuffer *self, VlxOrigin *origin, const char *series, const VlxLoad *load)
{
  GVariantBuilder options = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE_VARDICT);
  const VlxEntry *entry = load->entry;
  gboolean is_dicom = entry != NULL && entry->form == VLX_ENTRY_DICOM;
  GFile *file = vlx_origin_get_file(origin);

  /* A file may have led to a series in another folder, as a segmentation does to its scan. */
  if (is_dicom && !entry->named && !load->catalog->is_archive && file != NULL &&
      g_file_query_file_type(file, 0, NULL) == G_FILE_TYPE_REGULAR)
    file = entry->files->pdata[0];

  series = name_series(series, load);
  if (series != NULL)
    add(&options, "series", g_variant_new_take_string(g_utf8_make_valid(series, -1)));
  if (load->channel != VLX_NO_CHANNEL)
    add(&options, "channel", g_variant_new_int32(load->channel));
  if (load->frame > 0)
    add(&options, "frame", g_variant_new_uint32(load->frame));
  if (load->units != VLX_UNITS_ORIGINAL)
    add(&options, "units", g_variant_new_string(vlx_units_names[load->units]));
  if (load->as_labels)
    add(&options, "as-labels", g_variant_new_boolean(TRUE));
  if (!load->for_study)
    add(&options, "as-volume-reader", g_variant_new_boolean(TRUE));
  if (is_dicom && entry->kind == VLX_SERIES_KIND_LABELS && vlx_grid_is_set(&load->reference))
    add(&options, "reference", describe_grid(&load->reference));
  note(self, file, &options, is_dicom ? entry->patient : NULL);
}

void
vlx_buffer_note_raw(VlxBuffer *self, VlxOrigin *origin, const VlxRawSettings *settings)
{
  GVariantBuilder options = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE_VARDICT);

  add(&options, "raw",
      g_variant_new_parsed("{'size': <(%u, %u, %u)>, 'element-type': <%s>, 'components': <%u>, "
                           "'byte-order': <%s>, 'header-bytes': <%x>, 'spacing': <%@ad>}",
                           settings->size[0], settings->size[1], settings->size[2],
                           vlx_sample_names[settings->sample], settings->components,
                           vlx_byte_order_names[settings->big_endian != FALSE],
                           settings->header_bytes, new_numbers(settings->spacing, 3)));
  note(self, vlx_origin_get_file(origin), &options, NULL);
}

guint64
vlx_fingerprint_frame(VlxBuffer *frame, guint index)
{
  guint64 hash = vlx_fingerprint_buffer(frame, NULL);

  return vlx_fingerprint_bytes(index, &hash, sizeof hash);
}

void
vlx_sequence_note_file(VlxSequence *self, guint64 digest)
{
  g_auto(VlxVoxels) typical = {0};

  vlx_sequence_snapshot_typical(self, &typical);
  g_autoptr(VlxProvenance) frame = vlx_storage_ref_provenance(typical.storage);
  if (frame == NULL)
    return;

  VlxProvenance *all = vlx_provenance_new();
  g_auto(GVariantDict) options = G_VARIANT_DICT_INIT(frame->options);
  g_variant_dict_remove(&options, "frame");
  *all = (VlxProvenance){.path = g_strdup(frame->path),
                         .stamp = frame->stamp,
                         .options = g_variant_ref_sink(g_variant_dict_end(&options)),
                         .patient = g_strdupv(frame->patient),
                         .digest = digest};
  g_object_set_data_full(G_OBJECT(self), PROVENANCE_KEY, all, (GDestroyNotify)vlx_provenance_unref);
}

VlxProvenance *
vlx_sequence_get_provenance(VlxSequence *self)
{
  return g_object_get_data(G_OBJECT(self), PROVENANCE_KEY);
}

guint64
vlx_fingerprint_mesh(const VlxMesh *mesh)
{
  guint64 hash =
      vlx_fingerprint_bytes(0, mesh->positions, mesh->n_vertices * sizeof *mesh->positions);

  hash = vlx_fingerprint_bytes(hash, mesh->faces, mesh->n_faces * sizeof *mesh->faces);
  return mesh->colors != NULL
             ? vlx_fingerprint_bytes(hash, mesh->colors, mesh->n_vertices * sizeof *mesh->colors)
             : hash;
}
