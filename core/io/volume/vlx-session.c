#include "io/volume/vlx-session-private.h"

#include "io/archive/vlx-archive-private.h"
#include "io/catalog/vlx-catalog-open-private.h"
#include "io/catalog/vlx-catalog-private.h"
#include "io/catalog/vlx-catalog-read-private.h"
#include "io/vlx-recipe-private.h"
#include "io/volume/dicom/vlx-dicom-sniff-private.h"
#include "io/volume/vlx-formats-private.h"
#include "io/volume/vlx-resume-private.h"
#include "io/zarr/vlx-zarr-catalog-private.h"

#include <glib/gi18n-lib.h>
#include <pthread.h>

struct VlxSession {
  VlxOrigin *origin;
  char *series;
  gboolean reads_all;

  pthread_mutex_t lock; /* for all that follows */
  VlxLoad *load;        /* the one under way */
  guint readings;

  /* From the last reading that began at the start of the file: */
  VlxResume resume;
  VlxLoad first; /* with no data; its frame and channel are those that were last read */
  GStrv warnings;
};

VlxSession *
vlx_session_new(VlxOrigin *origin, const char *series, gboolean reads_all)
{
  VlxSession *self = g_atomic_rc_box_new0(VlxSession);

  self->origin = vlx_origin_ref(origin, NULL);
  self->series = g_strdup(series);
  self->reads_all = reads_all;
  vlx_resume_init(&self->resume);
  pthread_mutex_init(&self->lock, NULL);
  return self;
}

VlxSession *
vlx_session_ref(VlxSession *self)
{
  return g_atomic_rc_box_acquire(self);
}

static void
forget(VlxSession *self)
{
  vlx_resume_forget(&self->resume);
  vlx_load_clear(&self->first);
  g_clear_pointer(&self->warnings, g_strfreev);
}

static void
session_clear(gpointer data)
{
  VlxSession *self = data;

  forget(self);
  vlx_origin_unref(self->origin);
  g_free(self->series);
  vlx_resume_clear(&self->resume);
  pthread_mutex_destroy(&self->lock);
}

void
vlx_session_unref(VlxSession *self)
{
  g_atomic_rc_box_release_full(self, session_clear);
}

gboolean
vlx_session_reads(VlxSession *self, VlxOrigin *origin, const char *series)
{
  return self->origin == origin && g_strcmp0(self->series, series) == 0;
}

/* All that is the same for each frame. */
static void
copy_description(const VlxLoad *from, VlxLoad *to)
{
  vlx_load_clear(to);
  to->scale = from->scale;
  to->offset = from->offset;
  vlx_load_set_unit(to, from->unit);
  vlx_notes_copy(&from->notes, &to->notes);
  to->matrix = from->matrix;
  to->oriented = from->oriented;
  to->series_ids = g_ptr_array_ref(from->series_ids);
  to->series_descriptions = g_ptr_array_ref(from->series_descriptions);
  to->chosen = from->chosen;
  to->file = from->file;
  to->catalog = from->catalog != NULL ? vlx_catalog_ref(from->catalog) : NULL;
  to->entry = from->entry;
  to->components_are_channels = from->components_are_channels;
  to->displays = from->displays != NULL ? g_array_ref(from->displays) : NULL;
}

static gboolean
may_resume(VlxSession *self, const VlxLoad *load)
{
  /* Whoever asks for the same again wants the file read again. */
  if (load->units != self->first.units ||
      (load->channel == VLX_NO_CHANNEL) != (self->first.channel == VLX_NO_CHANNEL) ||
      (!self->reads_all && load->frame == self->first.frame &&
       load->channel == self->first.channel))
    return FALSE;
  return vlx_resume_is_valid(&self->resume);
}

static gboolean
call_resume(VlxSource *none, gpointer data, GError **error)
{
  VlxSession *self = data;

  return self->resume.func(self->resume.state, self->load, error);
}

/* FALSE with no error, and @load as it was, if the file must be read from its start. */
static gboolean
read_on(VlxSession *self, VlxLoad *load, GError **error)
{
  VlxLoad asked = *load;

  copy_description(&self->first, load);
  if (vlx_origin_read_on(self->origin, call_resume, self, error)) {
    for (char **warning = self->warnings; *warning != NULL; warning++)
      vlx_run_warn(load->run, "%s", *warning);
    g_autoptr(GList) files = g_hash_table_get_keys(self->resume.stamps);
    for (GList *l = files; l != NULL; l = l->next)
      vlx_run_note_file(load->run, l->data);
    return TRUE;
  }
  if (*error == NULL) {
    vlx_load_clear(load);
    vlx_load_init(load, asked.run, asked.file);
    load->resume = &self->resume;
    load->drain = asked.drain;
    load->series = asked.series;
    load->knows_series = asked.knows_series;
    load->frame = asked.frame;
    load->channel = asked.channel;
    load->units = asked.units;
    load->as_labels = asked.as_labels;
    load->for_study = asked.for_study;
    load->reference = asked.reference;
  }
  return FALSE;
}

static gboolean
read_catalog(VlxCatalog *fresh, VlxLoad *load, GError **error)
{
  g_autoptr(VlxCatalog) catalog = fresh;

  return catalog != NULL && vlx_catalog_read(catalog, load, error);
}

/* A DICOM file is read through the catalog of the files beside it. DICOM is tried first, since its
 * preamble may imitate TIFF. */
static gboolean
read_file(VlxSource *packed, VlxLoad *load, GError **error)
{
  guint8 head[VLX_SNIFF_BYTES + 1];
  g_autoptr(VlxSource) source = vlx_formats_open_head(packed, load, head, error);

  if (source == NULL)
    return FALSE;
  if (!vlx_dicom_sniff(head))
    return vlx_formats_read_head(source, head, load, error);
  return read_catalog(vlx_catalog_open_dicom(source, FALSE, load, error), load, error) &&
         (load->series_ids->len > 0 || vlx_load_choose_series(load, error));
}

static gboolean
read_any(VlxSource *source, VlxLoad *load, GError **error)
{
  if (!vlx_archive_sniff(source, load->file))
    return read_file(source, load, error);
  if (load->resume != NULL)
    load->resume->can_reopen = TRUE;
  return read_catalog(vlx_catalog_unpack(source, load, error), load, error);
}

static gboolean
read_source(VlxSource *source, gpointer session, GError **error)
{
  return read_any(source, ((VlxSession *)session)->load, error);
}

/* The origin's own, or that of an archive which is as it was when it was unpacked. */
static VlxCatalog *
ref_known_catalog(VlxSession *self, GFile *file, GFileType type)
{
  VlxCatalog *catalog = vlx_origin_get_catalog(self->origin), *last = self->first.catalog;

  if (catalog == NULL && last != NULL && last->is_archive &&
      (type != G_FILE_TYPE_REGULAR || vlx_resume_is_unchanged(&self->resume, file)))
    catalog = last;
  return catalog != NULL ? vlx_catalog_ref(catalog) : NULL;
}

static gboolean
read_start(VlxSession *self, VlxLoad *load, GFileType type, GError **error)
{
  g_autoptr(VlxCatalog) known = ref_known_catalog(self, load->file, type);
  g_autofree char *store = vlx_zarr_locate(self->origin);
  gboolean is_on_disk = type == G_FILE_TYPE_REGULAR || type == G_FILE_TYPE_DIRECTORY;

  forget(self);
  self->resume.can_reopen = is_on_disk || known != NULL;
  if (is_on_disk)
    vlx_resume_note(&self->resume, load->file, TRUE);
  if (known != NULL) {
    vlx_run_note_file(load->run, load->file);
    return vlx_catalog_read(known, load, error);
  }
  if (store != NULL)
    return read_catalog(vlx_zarr_catalog_open(store, load->run, error), load, error);
  if (type == G_FILE_TYPE_SPECIAL && self->readings++ > 0)
    return vlx_fail(error, INVALID, _("The stream has been read already, and cannot go back"));
  if (type == G_FILE_TYPE_DIRECTORY)
    return read_catalog(vlx_catalog_search(load->file, load, error), load, error);
  return vlx_origin_read(self->origin, load->run, read_source, self, error);
}

static gboolean
read_anew(VlxSession *self, VlxLoad *load, GFileType type, GError **error)
{
  gboolean ok = read_start(self, load, type, error);

  if (load->catalog != NULL && load->catalog != vlx_origin_get_catalog(self->origin))
    vlx_catalog_settle(load->catalog);
  if (!ok) {
    forget(self);
    return FALSE;
  }
  if (load->store_image != NULL)
    return TRUE;
  vlx_load_judge_colors(load);
  copy_description(load, &self->first);
  self->warnings = vlx_run_dup_warnings(load->run);
  vlx_resume_wait_for_clock(&self->resume);
  return TRUE;
}

static gboolean
read_in_turn(VlxSession *self, VlxLoad *load, GFileType type, GError **error)
{
  pthread_mutex_lock(&self->lock);
  self->load = load;
  gboolean resumes = may_resume(self, load);
  self->resume.is_stepping = self->reads_all || resumes;
  load->resume = &self->resume;
  gboolean ok =
      vlx_run_check(load->run, error) && ((resumes && read_on(self, load, error)) ||
                                          (*error == NULL && read_anew(self, load, type, error)));
  self->first.frame = load->frame;
  self->first.units = load->units;
  self->first.channel = ok ? load->channel : self->first.channel;
  pthread_mutex_unlock(&self->lock);
  return ok;
}

static gboolean
read_pipe(VlxSource *source, gpointer data, GError **error)
{
  VlxLoad *load = data;
  gboolean ok = read_any(source, load, error);

  if (load->catalog != NULL)
    vlx_catalog_settle(load->catalog);
  if (ok)
    vlx_load_judge_colors(load);
  return ok;
}

VlxBuffer *
vlx_session_read(VlxSession *self, VlxLoad *load, GError **error)
{
  GError *fault = NULL;
  VlxBuffer *result = NULL;

  load->file = vlx_origin_get_file(self->origin);
  load->series = self->series;
  load->knows_series = vlx_origin_get_catalog(self->origin) != NULL;

  /* A pipe is not held open, which would keep its writer waiting, unless all of it is wanted. */
  GFileType type = load->file != NULL
                       ? g_file_query_file_type(load->file, 0, vlx_run_get_cancellable(load->run))
                       : G_FILE_TYPE_UNKNOWN;
  if ((type == G_FILE_TYPE_SPECIAL && !self->reads_all && !load->knows_series
           ? vlx_origin_read(self->origin, load->run, read_pipe, load, &fault)
           : read_in_turn(self, load, type, &fault)) &&
      vlx_load_pick_channel(load, &fault))
    result = load->store_image != NULL ? vlx_buffer_new() : vlx_load_finish(load, &fault);
  if (result != NULL && load->store_image == NULL && !load->pours)
    vlx_buffer_note_load(result, self->origin, self->series, load);
  g_clear_pointer(&load->data, g_free);
  vlx_prefix_error(&fault, vlx_origin_get_name(self->origin));
  if (fault != NULL)
    g_propagate_error(error, fault);
  return result;
}
