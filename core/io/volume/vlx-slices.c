/* A folder of numbered pictures. */
#include "base/vlx-parallel-private.h"
#include "io/volume/vlx-formats-private.h"

#include <glib/gi18n-lib.h>
#include <stdatomic.h>

typedef struct {
  GFile *file;
  GStrv parts;   /* of its name: text, number, text, …, text */
  char *series;  /* its name, with * for the numbers that count the slices */
  guint counter; /* which part counts them; 0 if none does */
} Slice;

typedef struct {
  GPtrArray *files;
  VlxLoad *load;
  atomic_uint done;
  GError *error; /* the first */
} Stacking;

static void
slice_clear(gpointer data)
{
  g_strfreev(((Slice *)data)->parts);
  g_free(((Slice *)data)->series);
}

/* With * for the part @only, or for every number if that is 0. */
static char *
mask_name(GStrv parts, guint only)
{
  GString *name = g_string_new(NULL);

  for (guint i = 0; parts[i] != NULL; i++)
    g_string_append(name, (only != 0 ? i == only : i % 2 == 1) ? "*" : parts[i]);
  g_string_ascii_down(name);
  return g_string_free(name, FALSE);
}

/* Among names that differ in numbers alone, as in z12_c1.tif, the number with the most values
 * counts the slices, and the others tell series apart. */
static void
name_series(GPtrArray *alike)
{
  guint count = g_strv_length(((Slice *)alike->pdata[0])->parts), counter = 0, most = 0;

  for (guint part = 1; part < count; part += 2) {
    g_autoptr(GHashTable) values = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < alike->len; i++)
      g_hash_table_add(values, ((Slice *)alike->pdata[i])->parts[part]);
    if (g_hash_table_size(values) > most) {
      most = g_hash_table_size(values);
      counter = part;
    }
  }
  for (guint i = 0; i < alike->len; i++) {
    Slice *slice = alike->pdata[i];
    g_free(slice->series);
    slice->counter = counter;
    slice->series = mask_name(slice->parts, most == alike->len ? 0 : counter);
  }
}

/* Arrays of the slices that share a `series`, in the order of their first ones. */
static GPtrArray *
group(GArray *slices)
{
  GPtrArray *groups = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
  g_autoptr(GHashTable) by_name = g_hash_table_new(g_str_hash, g_str_equal);

  for (guint i = 0; i < slices->len; i++) {
    Slice *slice = &g_array_index(slices, Slice, i);
    GPtrArray *members = g_hash_table_lookup(by_name, slice->series);
    if (members == NULL) {
      g_ptr_array_add(groups, members = g_ptr_array_new());
      g_hash_table_insert(by_name, slice->series, members);
    }
    g_ptr_array_add(members, slice);
  }
  return groups;
}

static void
check_numbers(GPtrArray *members, VlxLoad *load)
{
  guint64 previous = 0, step = 0;

  for (guint i = 0; i < members->len && members->len > 1; i++) {
    const Slice *slice = members->pdata[i];
    guint64 number = g_ascii_strtoull(slice->parts[slice->counter], NULL, 10);
    if (i > 1 && number - previous != step) {
      vlx_run_warn(load->run,
                   _("The slices are not evenly numbered near %s, so some may be missing"),
                   slice->parts[slice->counter]);
      return;
    }
    step = number - previous;
    previous = number;
  }
}

static gboolean
read_picture(const Slice *slice, VlxLoad *picture, GError **error)
{
  g_autoptr(VlxSource) source = vlx_source_open(slice->file, picture->run, error);
  g_autofree char *name = g_file_get_basename(slice->file);

  picture->quiet = TRUE;
  vlx_run_note_file(picture->run, slice->file);
  if (source != NULL && vlx_formats_read(source, picture, error))
    return TRUE;
  vlx_prefix_error(error, name);
  return FALSE;
}

static gboolean
store_slice(const Slice *slice, VlxLoad *picture, VlxLoad *load, gsize z, GError **error)
{
  vlx_load_settle_type(picture);
  if (picture->size[0] != load->size[0] || picture->size[1] != load->size[1] ||
      picture->size[2] != 1 || picture->frames != 1 || picture->components != load->components ||
      picture->type != load->type || picture->scale != load->scale ||
      picture->offset != load->offset) {
    g_autofree char *name = g_file_get_basename(slice->file);
    return vlx_fail(error, UNSUPPORTED, _("“%s” differs in size or type from the first slice"),
                    name);
  }
  memcpy(vlx_load_get_slice(load, z), picture->data, vlx_load_slice_bytes(load));
  return vlx_load_end_slice(load, z, error);
}

static void
read_slice(gsize index, guint worker, gpointer data)
{
  Stacking *self = data;
  const Slice *slice = self->files->pdata[index + 1];
  g_auto(VlxLoad) picture;
  GError *error = NULL;

  vlx_load_init(&picture, self->load->run, slice->file);
  if (g_atomic_pointer_get(&self->error) != NULL)
    return;
  if (read_picture(slice, &picture, &error) &&
      store_slice(slice, &picture, self->load, index + 1, &error))
    vlx_load_progress(self->load, (double)++self->done / self->files->len);
  else if (!g_atomic_pointer_compare_and_exchange(&self->error, NULL, error))
    g_error_free(error);
}

static gboolean
stack(GPtrArray *members, VlxLoad *load, GError **error)
{
  Stacking stacking = {.files = members, .load = load};
  const Slice *slice = members->pdata[0];
  g_auto(VlxLoad) first;

  vlx_load_init(&first, load->run, slice->file);
  if (!read_picture(slice, &first, error))
    return FALSE;
  if (first.size[2] > 1)
    return vlx_fail(error, UNSUPPORTED,
                    _("The pictures in the folder have several pages each; open one of them"));
  vlx_load_settle_type(&first);
  load->size[0] = first.size[0];
  load->size[1] = first.size[1];
  load->size[2] = members->len;
  load->components = first.components;
  load->components_are_channels = first.components_are_channels;
  load->scale = first.scale;
  load->offset = first.offset;
  load->matrix = first.matrix;
  if (first.lacks_depth && members->len > 1) {
    load->matrix.m[2][2] = first.matrix.m[0][0]; /* as ImageJ does for an image sequence */
    vlx_run_warn(load->run, _("The pictures give no distance between slices, so the spacing along "
                              "z is assumed to be that along x"));
  }
  load->can_pour = TRUE;
  if (!vlx_load_allocate(load, (VlxSample)first.type, FALSE, error))
    return FALSE;
  check_numbers(members, load);
  if (vlx_load_wants_no_slices(load))
    return TRUE;
  if (!store_slice(slice, &first, load, 0, error))
    return FALSE;
  for (guint i = 0; load->pours && i < members->len - 1; i++)
    read_slice(i, 0, &stacking);
  vlx_parallel_for(load->pours ? 0 : members->len - 1, read_slice, &stacking);
  if (stacking.error != NULL)
    g_propagate_error(error, stacking.error);
  return stacking.error == NULL;
}

gboolean
vlx_slices_read_files(GPtrArray *files, VlxLoad *load, GError **error)
{
  g_autoptr(GArray) slices = g_array_new(FALSE, FALSE, sizeof(Slice));
  g_autoptr(GRegex) numbers = g_regex_new("([0-9]+)", G_REGEX_RAW, 0, NULL);

  g_array_set_clear_func(slices, slice_clear);
  for (guint i = 0; i < files->len; i++) {
    g_autofree char *name = g_file_get_basename(files->pdata[i]);
    Slice slice = {.file = files->pdata[i], .parts = g_regex_split(numbers, name, 0)};
    slice.series = mask_name(slice.parts, 0);
    g_array_append_val(slices, slice);
  }

  g_autoptr(GPtrArray) alike = group(slices);
  for (guint i = 0; i < alike->len; i++)
    name_series(alike->pdata[i]);

  g_autoptr(GPtrArray) series = group(slices);
  for (guint i = 0, most = 0; i < series->len; i++) {
    GPtrArray *members = series->pdata[i];
    g_autofree char *description = g_strdup_printf(
        g_dngettext(GETTEXT_PACKAGE, "%u picture", "%u pictures", members->len), members->len);
    vlx_load_add_series(load, ((Slice *)members->pdata[0])->series, description);
    load->chosen = members->len > most ? i : load->chosen;
    most = MAX(most, members->len);
  }
  if (!vlx_load_choose_series(load, error))
    return FALSE;
  if (series->len > 1 && load->series == NULL)
    vlx_run_warn(load->run, _("The folder holds %u series; the largest, %s, was read"), series->len,
                 (char *)load->series_ids->pdata[load->chosen]);
  return stack(series->pdata[load->chosen], load, error);
}
