/* Reads a series of DICOM files, given a folder of them or any one. */
#include "io/volume/dicom/vlx-dicom-private.h"

#include "io/volume/vlx-formats-private.h"
#include "io/volume/vlx-session-private.h"

#include <glib/gi18n-lib.h>

#define SCAN_BATCH 64 /* headers take about as long as starting a helper */

typedef struct {
  VlxLoad *load;
  VlxHelpers *helpers;
  GPtrArray *files;
  guint n_scanned;
} Reading;

/* The scanned headers, from which any frame can be read. */
typedef struct {
  GPtrArray *files, *stacks;
  VlxDicomStack *stack;
} Scan;

static void
reading_clear(Reading *self)
{
  g_clear_pointer(&self->helpers, vlx_helpers_free);
  g_ptr_array_unref(self->files);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Reading, reading_clear)

static Reading
reading_new(VlxLoad *load, GError **error)
{
  return (Reading){load, vlx_dicom_helpers_new(load->run, error),
                   g_ptr_array_new_with_free_func((GDestroyNotify)vlx_dicom_file_free)};
}

/* Older files have no preamble, and start with an early tag of group 2 or 8 that UIDs soon follow.
 */
gboolean
vlx_dicom_sniff(const guint8 *head)
{
  if (memcmp(head + 128, "DICM", 4) == 0)
    return TRUE;
  if ((head[0] != 2 && head[0] != 8) || head[1] != 0 || head[2] > 0x18 || head[3] != 0)
    return FALSE;
  for (gsize i = 8; i < VLX_SNIFF_BYTES - 16; i++)
    if (memcmp(head + i, "1.2.840.10008.", 14) == 0 || memcmp(head + i, "ACR-NEMA", 8) == 0)
      return TRUE;
  return FALSE;
}

static gboolean
add_file(Reading *self, GFile *origin, VlxSource *source, GError **error)
{
  VlxDicomFile *file = vlx_dicom_file_new(origin, source, self->load->run, error);

  if (file != NULL)
    g_ptr_array_add(self->files, file);
  return file != NULL;
}

static gboolean
scan_file(VlxHelper *helper, guint index, gpointer data, GError **error)
{
  Reading *self = data;

  vlx_load_progress(self->load, VLX_DICOM_SCAN_SHARE * index / self->files->len);
  return vlx_dicom_file_scan(self->files->pdata[self->n_scanned + index], helper, error);
}

static gboolean
scan_new_files(Reading *self, GError **error)
{
  gboolean ok = vlx_helpers_foreach(self->helpers, self->files->len - self->n_scanned, SCAN_BATCH,
                                    scan_file, self, error);

  self->n_scanned = self->files->len;
  return ok;
}

static gboolean
report_fault(const VlxDicomFile *file, GError **error)
{
  g_propagate_error(error, g_error_copy(file->fault));
  vlx_dicom_file_blame(file, error);
  return FALSE;
}

/* The kind of a file is named near its start, which is usually left of a damaged one. */
static gboolean
is_of_class(const VlxDicomFile *file, const char *sop_class)
{
  g_autoptr(GFile) copy = g_file_new_for_path(file->path);
  g_autoptr(VlxSource) source = vlx_source_open(copy, NULL, NULL);
  gsize size = VLX_SNIFF_BYTES, length = strlen(sop_class);
  const guint8 *head = source != NULL && length > 0 ? vlx_source_peek(source, &size, NULL) : NULL;

  for (gsize i = 0; head != NULL && i + length < size; i++)
    if (memcmp(head + i, sop_class, length) == 0 && head[i + length] != '.' &&
        !g_ascii_isdigit(head[i + length]))
      return TRUE;
  return FALSE;
}

static const VlxDicomFile *
get_member(const VlxDicomStack *stack, guint index)
{
  return ((VlxSlice *)stack->slices->pdata[index])->file;
}

static gboolean
has_instance(const VlxDicomStack *stack, const char *instance)
{
  for (guint i = 0; instance != NULL && instance[0] != '\0' && i < stack->slices->len; i++)
    if (get_member(stack, i)->named && g_str_equal(get_member(stack, i)->instance, instance))
      return TRUE;
  return FALSE;
}

/* A file that could not be read may be one of the slices, and the volume would be wrong without it.
 * One that names no series is suspected only if it is damaged, and the series has several files. */
static gboolean
check_strays(Reading *self, const VlxDicomStack *stack, GError **error)
{
  const VlxDicomFile *member = get_member(stack, 0);
  gboolean several = member != get_member(stack, stack->slices->len - 1);

  for (guint i = 0; i < self->files->len; i++) {
    const VlxDicomFile *file = self->files->pdata[i];
    gboolean has_series = file->series != NULL && file->series[0] != '\0';
    if (file->fault == NULL || (has_series && !g_str_equal(member->series, file->series)) ||
        has_instance(stack, file->instance))
      continue;

    gboolean damaged = file->fault->code == VLX_ERROR_CORRUPT,
             alike = is_of_class(file, member->sop_class);
    g_autofree char *name = g_file_get_basename(file->origin);
    if (alike && (has_series || (damaged && several)))
      return report_fault(file, error);
    if (alike || damaged)
      vlx_run_warn(self->load->run, _("“%s” is damaged or holds no image, and was left out"), name);
  }
  return TRUE;
}

static void
describe_display(GPtrArray *slices, VlxLoad *load)
{
  const VlxDicomFile *file = ((VlxSlice *)slices->pdata[slices->len / 2])->file;
  /* Only in MR does the modality say too little: a study has T1, T2 and many more. */
  const char *name = g_str_equal(file->modality, "PT") ? "PET"
                     : g_str_equal(file->modality, "MR") && file->description[0] != '\0'
                         ? file->description
                         : file->modality;

  g_clear_pointer(&load->displays,
                  g_array_unref); /* the first frame's, which the session has too */
  VlxDisplay *display = vlx_load_display(load, 0);
  display->name = name[0] != '\0' ? g_utf8_make_valid(name, -1) : NULL;
}

static guint64
find_room(const Scan *scan, const VlxLoad *load)
{
  guint64 room = vlx_load_may_go_on(load) ? vlx_session_get_room(load->session) : 0;

  for (guint i = 0; i < scan->files->len; i++) {
    const VlxDicomFile *file = scan->files->pdata[i];
    room -= file->decoded != NULL ? MIN(room, g_bytes_get_size(file->decoded)) : 0;
  }
  return room;
}

static gboolean
decode(const Scan *scan, GPtrArray *slices, gboolean uneven, VlxHelpers *helpers, VlxLoad *load,
       GError **error)
{
  describe_display(slices, load);
  return vlx_dicom_decode(slices, uneven, find_room(scan, load), helpers, load, error);
}

static gboolean
resume(gpointer state, VlxLoad *load, GError **error)
{
  const Scan *scan = state;
  const VlxDicomFile *checked = NULL;
  gboolean uneven;
  g_autoptr(GPtrArray) slices = vlx_dicom_arrange(scan->stack, load, &uneven, error);

  if (slices == NULL)
    return FALSE;
  for (guint i = 0; i < slices->len; i++) {
    const VlxDicomFile *file = ((VlxSlice *)slices->pdata[i])->file;
    if (file != checked && ((file->gone && file->decoded == NULL) ||
                            (vlx_session_can_reopen(load->session) &&
                             !vlx_session_is_unchanged(load->session, file->origin))))
      return FALSE;
    checked = file;
  }

  VlxHelpers *helpers = vlx_dicom_helpers_new(load->run, error);
  gboolean ok = helpers != NULL && decode(scan, slices, uneven, helpers, load, error);
  g_clear_pointer(&helpers, vlx_helpers_free);
  return ok;
}

static void
scan_free(gpointer data)
{
  Scan *scan = data;

  g_ptr_array_unref(scan->stacks);
  g_ptr_array_unref(scan->files);
  g_free(scan);
}

/* A folder changes when a file comes or goes. */
static void
keep_scan(const Scan *scan, VlxLoad *load)
{
  for (guint i = 0; i < scan->stack->slices->len && vlx_session_can_reopen(load->session); i++) {
    GFile *file = get_member(scan->stack, i)->origin;
    g_autoptr(GFile) folder = g_file_get_parent(file);
    vlx_session_note(load->session, file, FALSE);
    /* A file that holds the whole series has no use for its neighbours. */
    if (folder != NULL && get_member(scan->stack, i) != get_member(scan->stack, 0))
      vlx_session_note(load->session, folder, TRUE);
  }
  for (guint i = 0; i < scan->files->len; i++)
    vlx_dicom_file_drop_copy(scan->files->pdata[i]);

  Scan kept = {g_ptr_array_ref(scan->files), g_ptr_array_ref(scan->stacks), scan->stack};
  vlx_session_keep(load->session, resume, g_memdup2(&kept, sizeof kept), scan_free);
}

static gboolean
read_series(Reading *self, GError **error)
{
  g_autoptr(GPtrArray) stacks = vlx_dicom_group(self->files);
  gboolean uneven;

  if (stacks->len == 0)
    return report_fault(self->files->pdata[self->files->len - 1], error);

  Scan scan = {self->files, stacks, vlx_dicom_choose(stacks, self->load, error)};
  if (scan.stack == NULL || !check_strays(self, scan.stack, error))
    return FALSE;

  g_autoptr(GPtrArray) slices = vlx_dicom_arrange(scan.stack, self->load, &uneven, error);
  if (slices == NULL || !decode(&scan, slices, uneven, self->helpers, self->load, error))
    return FALSE;
  if (vlx_load_may_go_on(self->load))
    keep_scan(&scan, self->load);
  return TRUE;
}

static gboolean
add_files(Reading *self, GPtrArray *origins, GFile *except, GError **error)
{
  for (guint i = 0; i < origins->len; i++)
    if ((except == NULL || !g_file_equal(origins->pdata[i], except)) &&
        !add_file(self, origins->pdata[i], NULL, error))
      return FALSE;
  return scan_new_files(self, error);
}

gboolean
vlx_dicom_read_files(GPtrArray *files, VlxLoad *load, GError **error)
{
  g_auto(Reading) self = reading_new(load, error);

  return self.helpers != NULL && add_files(&self, files, NULL, error) && read_series(&self, error);
}

gboolean
vlx_dicom_read(VlxSource *source, VlxLoad *load, GError **error)
{
  gboolean is_plain_file = load->file != NULL && !vlx_source_is_decoded(source) &&
                           vlx_source_left(source) != VLX_UNKNOWN_SIZE;
  g_autoptr(GFile) folder = is_plain_file ? g_file_get_parent(load->file) : NULL;

  if (folder != NULL && vlx_folder_is_indexed_by(load->file))
    return vlx_folder_read(folder, load, error);

  g_auto(Reading) self = reading_new(load, error);
  if (self.helpers == NULL || !add_file(&self, load->file, is_plain_file ? NULL : source, error))
    return FALSE;

  VlxDicomFile *named = self.files->pdata[0];
  named->named = TRUE;
  if (!scan_new_files(&self, error))
    return FALSE;
  if (named->fault != NULL)
    return report_fault(named, error);

  /* An image with no position is part of no volume. */
  g_autoptr(GPtrArray) siblings = g_ptr_array_new_with_free_func(g_object_unref);
  if (folder != NULL && g_array_index(named->slices, VlxSlice, 0).placed &&
      !vlx_folder_list_dicom(folder, load->run, siblings, NULL))
    vlx_run_warn(load->run, _("The folder could not be searched for the other slices"));
  return add_files(&self, siblings, load->file, error) && read_series(&self, error);
}
