#include "io/catalog/vlx-folder-private.h"

#include "io/archive/vlx-member-private.h"
#include "io/volume/dicom/vlx-dicom-sniff-private.h"
#include "io/volume/vlx-formats-private.h"
#include "io/zarr/vlx-zarr-catalog-private.h"

#include <glib/gi18n-lib.h>

#define MAX_DEPTH 12
#define MAX_FOLDERS 10000
#define MAX_NEIGHBOURS 200
#define MAX_TRIES 8 /* files that are looked at for one that is DICOM */

static const char digits[] = "0123456789";

/* 2 comes before 10, in every locale. */
static int
compare_naturally(gconstpointer first, gconstpointer second)
{
  const char *a = g_file_info_get_name(*(GFileInfo **)first),
             *b = g_file_info_get_name(*(GFileInfo **)second);
  int tie = strcmp(a, b);

  while (*a != '\0' && *b != '\0') {
    int order = g_ascii_tolower(*a) - g_ascii_tolower(*b);
    gsize length = 1;
    if (g_ascii_isdigit(*a) && g_ascii_isdigit(*b)) {
      a += strspn(a, "0");
      b += strspn(b, "0");
      length = strspn(a, digits);
      order = length != strspn(b, digits) ? (int)length - (int)strspn(b, digits)
                                          : strncmp(a, b, length);
    }
    if (order != 0)
      return order;
    a += length;
    b += length;
  }
  return *a != *b ? (*a != '\0' ? 1 : -1) : tie;
}

/* Hidden ones are left out: macOS leaves a ._NAME beside each file that it copies, and in a zip a
 * folder of them. */
static GPtrArray *
list_children(GFile *folder, VlxRun *run, GError **error)
{
  g_autoptr(GPtrArray) infos = g_ptr_array_new_with_free_func(g_object_unref);
  g_autoptr(GFileEnumerator) children =
      g_file_enumerate_children(folder, "standard::name,standard::type,standard::is-symlink", 0,
                                vlx_run_get_cancellable(run), error);

  for (GFileInfo *info;
       children != NULL &&
       g_file_enumerator_iterate(children, &info, NULL, vlx_run_get_cancellable(run), error);) {
    if (info == NULL) {
      g_ptr_array_sort(infos, compare_naturally);
      return g_steal_pointer(&infos);
    }
    if (g_file_info_get_name(info)[0] != '.' &&
        !g_str_equal(g_file_info_get_name(info), "__MACOSX"))
      g_ptr_array_add(infos, g_object_ref(info));
  }
  return NULL;
}

static GPtrArray *
new_files(void)
{
  return g_ptr_array_new_with_free_func(g_object_unref);
}

VlxFinds
vlx_finds_new(void)
{
  return (VlxFinds){new_files(), new_files(),
                    g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref), new_files()};
}

void
vlx_finds_clear(VlxFinds *self)
{
  g_ptr_array_unref(self->dicom);
  g_ptr_array_unref(self->volumes);
  g_ptr_array_unref(self->pictures);
  g_ptr_array_unref(self->stores);
}

static gboolean
is_real_folder(GFileInfo *info)
{
  return g_file_info_get_file_type(info) == G_FILE_TYPE_DIRECTORY &&
         !g_file_info_get_attribute_boolean(info, G_FILE_ATTRIBUTE_STANDARD_IS_SYMLINK);
}

/* Decompressed. @head is left as zeros if there is nothing to tell a format by. */
static gboolean
read_head(GFile *file, VlxRun *run, guint8 head[VLX_SNIFF_BYTES])
{
  gsize size = VLX_SNIFF_BYTES;

  if (vlx_archive_is_unknown(file))
    return TRUE;

  g_autoptr(GFileInputStream) stream = g_file_read(file, vlx_run_get_cancellable(run), NULL);
  if (stream == NULL || !g_input_stream_read_all(G_INPUT_STREAM(stream), head, size, NULL,
                                                 vlx_run_get_cancellable(run), NULL))
    return FALSE;
  if ((memcmp(head, "\x1f\x8b", 2) != 0 && memcmp(head, "BZh", 3) != 0) || vlx_dicom_sniff(head))
    return TRUE;

  g_autoptr(VlxSource) source = vlx_unwrap_file(file, run, NULL);
  const guint8 *start = source != NULL ? vlx_source_peek(source, &size, NULL) : NULL;
  memset(head, 0, VLX_SNIFF_BYTES);
  if (start != NULL)
    memcpy(head, start, size);
  return TRUE;
}

static gboolean
has_suffix(const char *name, const char *suffixes)
{
  return strchr(name, '.') != NULL &&
         g_regex_match_simple(suffixes, name, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

static void
sort_file(GFile *file, const char *name, VlxRun *run, VlxFinds *finds, GPtrArray *pictures)
{
  guint8 head[VLX_SNIFF_BYTES + 1] = {0};

  if (!read_head(file, run, head))
    vlx_run_warn(run, _("“%s” could not be opened, and was left out"), name);
  else if (vlx_dicom_sniff(head))
    g_ptr_array_add(finds->dicom, g_object_ref(file));
  else if (vlx_tiff_sniff(head) || vlx_png_sniff(head))
    g_ptr_array_add(pictures, g_object_ref(file));
  else if (has_suffix(name, "\\.(dcm|ima|png|tiff?)(\\.gz)?$"))
    vlx_run_warn(run, _("“%s” is not what its name says, and was left out"), name);
  /* The voxels that a header leads to can look like the start of anything. */
  else if (vlx_formats_sniff(head) && !has_suffix(name, "\\.(img|z?raw)(\\.gz)?$"))
    g_ptr_array_add(finds->volumes, g_object_ref(file));
}

static gboolean
list(GFile *folder, VlxRun *run, VlxFinds *finds, GPtrArray *folders, GError **error)
{
  g_autoptr(GPtrArray) infos = list_children(folder, run, error);
  g_autoptr(GPtrArray) pictures = new_files();

  for (guint i = 0; infos != NULL && i < infos->len; i++) {
    GFileInfo *info = infos->pdata[i];
    g_autoptr(GFile) file = g_file_get_child(folder, g_file_info_get_name(info));
    gboolean is_file = g_file_info_get_file_type(info) == G_FILE_TYPE_REGULAR;

    if (folders != NULL && is_real_folder(info))
      g_ptr_array_add(vlx_zarr_is_store(file) ? finds->stores : folders, g_object_ref(file));
    else if (is_file && vlx_folder_is_indexed_by(file))
      finds->has_index = TRUE;
    else if (is_file)
      sort_file(file, g_file_info_get_name(info), run, finds, pictures);
    if (!vlx_run_check(run, error))
      return FALSE;
  }
  if (pictures->len > 0)
    g_ptr_array_add(finds->pictures, g_ptr_array_ref(pictures));
  return infos != NULL;
}

static gboolean
search_below(GPtrArray *folders, VlxRun *run, VlxFinds *finds, GError **error)
{
  gboolean top_has_slices = finds->dicom->len > 0 || finds->pictures->len > 0;

  for (guint i = 0, depth = 1, level_end = folders->len; i < folders->len; i++) {
    if (i == level_end) {
      depth++;
      level_end = folders->len;
    }
    if (i == MAX_FOLDERS && !top_has_slices)
      return vlx_fail(error, TOO_LARGE,
                      _("There are too many folders to search; open one further down"));
    if (i == MAX_FOLDERS) {
      vlx_run_warn(run, _("There are too many folders to search them all"));
      break;
    }
    if (!list(folders->pdata[i], run, finds, depth < MAX_DEPTH ? folders : NULL, NULL) &&
        !vlx_run_check(run, error))
      return FALSE;
  }
  return TRUE;
}

gboolean
vlx_folder_search(GFile *folder, gboolean below, VlxRun *run, VlxFinds *finds, GError **error)
{
  g_autoptr(GPtrArray) folders = new_files();

  return list(folder, run, finds, below ? folders : NULL, error) &&
         search_below(folders, run, finds, error);
}

GFile *
vlx_folder_skip_wrapper(GFile *folder, VlxRun *run)
{
  g_autoptr(GPtrArray) infos = list_children(folder, run, NULL);

  if (infos == NULL || infos->len != 1 || !is_real_folder(infos->pdata[0]))
    return g_object_ref(folder);
  return g_file_get_child(folder, g_file_info_get_name(infos->pdata[0]));
}

static void
add_folders_in(GFile *folder, GFile *except, VlxRun *run, GPtrArray *folders)
{
  g_autoptr(GPtrArray) infos = list_children(folder, run, NULL);

  for (guint i = 0; infos != NULL && i < infos->len && folders->len < MAX_NEIGHBOURS; i++) {
    g_autoptr(GFile) child = g_file_get_child(folder, g_file_info_get_name(infos->pdata[i]));
    if (is_real_folder(infos->pdata[i]) && !g_file_equal(child, except))
      g_ptr_array_add(folders, g_steal_pointer(&child));
  }
}

GPtrArray *
vlx_folder_list_neighbours(GFile *folder, VlxRun *run)
{
  GPtrArray *folders = new_files();
  GFile *parent = g_file_get_parent(folder);

  add_folders_in(folder, folder, run, folders);
  if (parent != NULL) {
    g_ptr_array_add(folders, parent);
    add_folders_in(parent, folder, run, folders);
  }
  return folders;
}

GFile *
vlx_folder_find_dicom(GFile *folder, VlxRun *run)
{
  g_autoptr(GPtrArray) infos = list_children(folder, run, NULL);

  /* From the middle, since an index or a note tends to come first or last. */
  for (guint i = 0; infos != NULL && i < MIN(infos->len, MAX_TRIES); i++) {
    GFileInfo *info = infos->pdata[(infos->len / 2 + i) % infos->len];
    g_autoptr(GFile) file = g_file_get_child(folder, g_file_info_get_name(info));
    guint8 head[VLX_SNIFF_BYTES + 1] = {0};
    if (g_file_info_get_file_type(info) == G_FILE_TYPE_REGULAR && read_head(file, run, head) &&
        vlx_dicom_sniff(head))
      return g_steal_pointer(&file);
  }
  return NULL;
}

gboolean
vlx_folder_is_indexed_by(GFile *file)
{
  g_autofree char *name = file != NULL ? g_file_get_basename(file) : NULL;

  return name != NULL && g_ascii_strncasecmp(name, "DICOMDIR", 8) == 0;
}
