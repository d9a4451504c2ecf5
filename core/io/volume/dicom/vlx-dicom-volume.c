/* Reads the frames of one stack, whose headers have been scanned. */
#include "io/volume/dicom/vlx-dicom-private.h"

#include "io/volume/vlx-resume-private.h"
#include "io/volume/vlx-unwrap-private.h"

#include <glib/gi18n-lib.h>

/* The scanned headers, from which any frame can be read. */
typedef struct {
  GPtrArray *files, *stacks;
  VlxDicomStack *stack;
} Scan;

gboolean
vlx_dicom_report_fault(const VlxDicomFile *file, GError **error)
{
  g_propagate_error(error, g_error_copy(file->fault));
  vlx_dicom_file_blame(file, error);
  return FALSE;
}

/* The kind of a file is named near its start, which is usually left of a damaged one. */
static gboolean
is_of_class(const VlxDicomFile *file, const char *sop_class)
{
  g_autoptr(VlxSource) source = vlx_dicom_file_open(file, NULL, NULL);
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
check_strays(GPtrArray *files, const VlxDicomStack *stack, VlxRun *run, GError **error)
{
  const VlxDicomFile *member = get_member(stack, 0);
  gboolean several = member != get_member(stack, stack->slices->len - 1);

  for (guint i = 0; i < files->len; i++) {
    const VlxDicomFile *file = files->pdata[i];
    gboolean has_series = file->series != NULL && file->series[0] != '\0';
    if (file->fault == NULL || file->kind == VLX_DICOM_OTHER ||
        (has_series && !g_str_equal(member->series, file->series)) ||
        has_instance(stack, file->instance))
      continue;

    gboolean damaged = file->fault->code == VLX_ERROR_CORRUPT,
             alike = is_of_class(file, member->sop_class);
    g_autofree char *name = g_file_get_basename(file->origin);
    if (alike && !vlx_dicom_is_labels(member) && (has_series || (damaged && several)))
      return vlx_dicom_report_fault(file, error);
    if (alike || damaged)
      vlx_run_warn(run, _("“%s” is damaged or holds no image, and was left out"), name);
  }
  return TRUE;
}

static void
describe_display(GPtrArray *slices, VlxLoad *load)
{
  const VlxDicomFile *file = ((VlxSlice *)slices->pdata[slices->len / 2])->file;
  /* In MR and for labels the modality says too little: a study has T1, T2 and many more. */
  gboolean has_many = g_str_equal(file->modality, "MR") || vlx_dicom_is_labels(file);
  const char *name = g_str_equal(file->modality, "PT")          ? "PET"
                     : file->kind == VLX_DICOM_DOSE             ? _("Dose")
                     : has_many && file->description[0] != '\0' ? file->description
                                                                : file->modality;

  /* Any that it has are the first frame's, which the session has too. */
  g_clear_pointer(&load->displays, g_array_unref);
  vlx_load_display(load, 0)->name = name[0] != '\0' ? g_utf8_make_valid(name, -1) : NULL;
}

static guint64
find_room(const Scan *scan, const VlxLoad *load)
{
  guint64 room = vlx_load_may_go_on(load) ? vlx_resume_get_room(load->resume) : 0;
  g_autoptr(GHashTable) counted = g_hash_table_new(NULL, NULL);

  for (guint i = 0; i < scan->stack->slices->len; i++) {
    GBytes *decoded = get_member(scan->stack, i)->decoded;
    if (decoded != NULL && g_hash_table_add(counted, decoded))
      room -= MIN(room, g_bytes_get_size(decoded));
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
    if (file != checked &&
        ((file->gone && file->decoded == NULL) ||
         (load->resume->can_reopen && !vlx_resume_is_unchanged(load->resume, file->origin))))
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
  for (guint i = 0; i < scan->stack->slices->len && load->resume->can_reopen; i++) {
    GFile *file = get_member(scan->stack, i)->origin;
    g_autoptr(GFile) folder = g_file_get_parent(file);
    vlx_resume_note(load->resume, file, FALSE);
    /* A file that holds the whole series has no use for its neighbours. */
    if (folder != NULL && get_member(scan->stack, i) != get_member(scan->stack, 0))
      vlx_resume_note(load->resume, folder, TRUE);
  }

  Scan kept = {g_ptr_array_ref(scan->files), g_ptr_array_ref(scan->stacks), scan->stack};
  vlx_resume_keep(load->resume, resume, g_memdup2(&kept, sizeof kept), scan_free);
}

gboolean
vlx_dicom_read_stack(GPtrArray *files, GPtrArray *stacks, VlxDicomStack *stack, VlxHelpers *helpers,
                     VlxLoad *load, GError **error)
{
  const Scan scan = {files, stacks, stack};
  gboolean uneven;

  if (!check_strays(files, stack, load->run, error))
    return FALSE;

  g_autoptr(GPtrArray) slices = vlx_dicom_arrange(stack, load, &uneven, error);
  if (slices == NULL || !decode(&scan, slices, uneven, helpers, load, error))
    return FALSE;
  if (vlx_load_may_go_on(load))
    keep_scan(&scan, load);
  return TRUE;
}
