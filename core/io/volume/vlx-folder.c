/* Finds what a folder holds. */
#include "io/volume/vlx-formats-private.h"

#include <glib/gi18n-lib.h>

#define MAX_DEPTH 8
#define MAX_FOLDERS 10000
#define STRAY_PICTURES 2 /* so few are more likely screenshots than slices */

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

/* Hidden ones are left out: macOS leaves a ._NAME beside each file that it copies. */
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
    if (g_file_info_get_name(info)[0] != '.')
      g_ptr_array_add(infos, g_object_ref(info));
  }
  return NULL;
}

static gboolean
list(GFile *folder, VlxRun *run, GPtrArray *dicom, GPtrArray *pictures, GPtrArray *folders,
     GError **error)
{
  GCancellable *cancellable = vlx_run_get_cancellable(run);
  g_autoptr(GPtrArray) infos = list_children(folder, run, error);

  for (guint i = 0; infos != NULL && i < infos->len; i++) {
    GFileInfo *info = infos->pdata[i];
    g_autoptr(GFile) file = g_file_get_child(folder, g_file_info_get_name(info));
    guint8 head[VLX_SNIFF_BYTES + 1] = {0};

    if (g_file_info_get_file_type(info) == G_FILE_TYPE_DIRECTORY && folders != NULL &&
        !g_file_info_get_attribute_boolean(info, G_FILE_ATTRIBUTE_STANDARD_IS_SYMLINK))
      g_ptr_array_add(folders, g_object_ref(file));
    if (g_file_info_get_file_type(info) != G_FILE_TYPE_REGULAR)
      continue;

    g_autoptr(GFileInputStream) stream = g_file_read(file, cancellable, NULL);
    if (stream == NULL || !g_input_stream_read_all(G_INPUT_STREAM(stream), head, VLX_SNIFF_BYTES,
                                                   NULL, cancellable, NULL))
      vlx_run_warn(run, _("“%s” could not be opened, and was left out"),
                   g_file_info_get_name(info));
    else if (vlx_dicom_sniff(head))
      g_ptr_array_add(dicom, g_object_ref(file));
    else if (pictures != NULL && (vlx_tiff_sniff(head) || vlx_png_sniff(head)))
      g_ptr_array_add(pictures, g_object_ref(file));
    else if (g_regex_match_simple("\\.(dcm|ima|png|tiff?)$", g_file_info_get_name(info),
                                  G_REGEX_CASELESS | G_REGEX_RAW, 0) &&
             !vlx_tiff_sniff(head) && !vlx_png_sniff(head))
      vlx_run_warn(run, _("“%s” is not what its name says, and was left out"),
                   g_file_info_get_name(info));
    if (!vlx_run_check(run, error))
      return FALSE;
  }
  return infos != NULL;
}

gboolean
vlx_folder_list_dicom(GFile *folder, VlxRun *run, GPtrArray *dicom, GError **error)
{
  return list(folder, run, dicom, NULL, NULL, error);
}

static gboolean
is_index(GFile *file)
{
  g_autofree char *name = g_file_get_basename(file);

  return g_ascii_strncasecmp(name, "DICOMDIR", 8) == 0;
}

/* A disc from a hospital keeps its images some folders down. */
static gboolean
search_below(GPtrArray *folders, VlxRun *run, GPtrArray *dicom, GError **error)
{
  for (guint i = 0, depth = 1, level_end = folders->len; i < folders->len; i++) {
    if (i == level_end) {
      depth++;
      level_end = folders->len;
    }
    if (i == MAX_FOLDERS)
      return vlx_fail(error, TOO_LARGE,
                      _("There are too many folders to search; open one further down"));
    if (!list(folders->pdata[i], run, dicom, NULL, depth < MAX_DEPTH ? folders : NULL, NULL) &&
        !vlx_run_check(run, error))
      return FALSE;
  }
  return TRUE;
}

gboolean
vlx_folder_read(GFile *folder, VlxLoad *load, GError **error)
{
  g_autoptr(GPtrArray) dicom = g_ptr_array_new_with_free_func(g_object_unref);
  g_autoptr(GPtrArray) pictures = g_ptr_array_new_with_free_func(g_object_unref);
  g_autoptr(GPtrArray) folders = g_ptr_array_new_with_free_func(g_object_unref);

  if (!list(folder, load->run, dicom, pictures, folders, error))
    return FALSE;
  gboolean is_disc = dicom->len == 1 && is_index(dicom->pdata[0]);
  if (is_disc)
    g_ptr_array_set_size(dicom, 0);
  if (dicom->len == 0 && (is_disc || pictures->len <= STRAY_PICTURES) &&
      !search_below(folders, load->run, dicom, error))
    return FALSE;
  if (dicom->len > 0 && (dicom->len > 1 || pictures->len <= STRAY_PICTURES))
    return vlx_dicom_read_files(dicom, load, error);
  if (pictures->len > 0)
    return vlx_slices_read_files(pictures, load, error);
  g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                      _("The folder holds no DICOM files, and no TIFF or PNG slices"));
  return FALSE;
}

gboolean
vlx_folder_is_indexed_by(GFile *file)
{
  return file != NULL && is_index(file);
}
