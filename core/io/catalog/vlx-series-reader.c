/**
 * VlxSeriesReader:
 *
 * Lists the series that a folder, a disc or an archive holds, and reads no voxels. For a DICOM file
 * it lists the series in that file's folder. For a file of another format it lists the file's own
 * series, which few formats have.
 *
 * ```c
 * reader = g_object_new (VLX_TYPE_SERIES_READER, "path", "study.zip", NULL);
 * gtk_list_box_bind_model (box, vlx_series_reader_get_list (reader), make_row, NULL, NULL);
 * ```
 *
 * The folder is searched on another thread, and the list then gets a [class@Series] for each thing
 * in it. [method@Reader.load] searches at once instead.
 */
#include "io/catalog/vlx-series-reader.h"

#include "io/catalog/vlx-catalog-open-private.h"
#include "io/catalog/vlx-catalog-private.h"
#include "io/catalog/vlx-series-private.h"
#include "io/vlx-reader-private.h"
#include "io/volume/vlx-session-private.h"

struct _VlxSeriesReader {
  VlxReader parent_instance;
};

enum {
  PROP_LIST = 1
};

G_DEFINE_FINAL_TYPE(VlxSeriesReader, vlx_series_reader, VLX_TYPE_READER)

typedef struct {
  VlxOrigin *origin;
  GPtrArray *series;
} Work;

static gboolean
is_ready(gpointer owner)
{
  return vlx_reader_origin(owner) != NULL;
}

static gpointer
prepare(gpointer owner, GError **error)
{
  Work work = {vlx_origin_ref(vlx_reader_origin(owner), error)};

  return work.origin != NULL ? g_memdup2(&work, sizeof work) : NULL;
}

/* Asking for a frame that no file has stops a format after its header. */
static gboolean
read_header(VlxOrigin *origin, VlxLoad *load, GError **error)
{
  g_autoptr(VlxSession) session = vlx_session_new(origin, NULL, FALSE);
  g_autoptr(VlxRun) silent = vlx_run_new(vlx_run_get_cancellable(load->run));
  g_autoptr(GError) fault = NULL;

  load->run = silent;
  load->frame = G_MAXINT32;

  VlxBuffer *none = vlx_session_read(session, load, &fault);
  g_clear_object(&none);
  load->run = NULL;
  if (fault == NULL || load->series_ids->len > 0 ||
      g_error_matches(fault, VLX_ERROR, VLX_ERROR_INVALID))
    return TRUE;
  g_propagate_error(error, g_steal_pointer(&fault));
  return FALSE;
}

static gboolean
list_series(gpointer data, VlxRun *run, GError **error)
{
  Work *work = data;
  g_autoptr(GError) fault = NULL;
  g_autoptr(VlxCatalog) catalog = vlx_catalog_open(work->origin, FALSE, run, &fault);
  g_auto(VlxLoad) load;

  vlx_load_init(&load, run, NULL);
  if (fault != NULL) {
    g_propagate_error(error, g_steal_pointer(&fault));
    return FALSE;
  }
  if (catalog != NULL && !catalog->is_transparent) {
    load.catalog = vlx_catalog_ref(catalog);
  } else {
    g_autoptr(VlxOrigin) known = vlx_origin_new_known(work->origin, catalog);
    if (!read_header(known, &load, error))
      return FALSE;
  }
  if (load.catalog != NULL)
    vlx_catalog_settle(load.catalog);
  work->series = vlx_series_list_new(work->origin, &load);
  return TRUE;
}

static gboolean
commit(gpointer owner, gpointer data, GError **error)
{
  GListStore *store = vlx_producer_get_model(owner);
  GPtrArray *series = ((Work *)data)->series;

  g_list_store_splice(store, 0, g_list_model_get_n_items(G_LIST_MODEL(store)), series->pdata,
                      series->len);
  return TRUE;
}

static void
work_free(gpointer data)
{
  Work *work = data;

  vlx_origin_unref(work->origin);
  g_clear_pointer(&work->series, g_ptr_array_unref);
  g_free(work);
}

static const VlxJobFuncs job_funcs = {
    .model_type = g_list_store_get_type,
    .model_property = "list",
    .is_ready = is_ready,
    .prepare = prepare,
    .work = list_series,
    .commit = commit,
    .free_snapshot = work_free,
};

static void
vlx_series_reader_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  g_value_set_object(value, vlx_producer_get_model(object));
}

static void
vlx_series_reader_class_init(VlxSeriesReaderClass *klass)
{
  G_OBJECT_CLASS(klass)->get_property = vlx_series_reader_get_property;
  VLX_PRODUCER_CLASS(klass)->kind = &job_funcs;

  /**
   * VlxSeriesReader:list:
   *
   * The list that is filled, with a [class@Series] for each series. A place in it, from "0", can be
   * given as [property@StudyReader:series]. What holds no image, such as a report, comes last.
   */
  g_object_class_install_property(
      G_OBJECT_CLASS(klass), PROP_LIST,
      g_param_spec_object("list", "List", "The list that is filled with the series.",
                          G_TYPE_LIST_MODEL, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
}

static void
vlx_series_reader_init(VlxSeriesReader *self)
{
}

/**
 * vlx_series_reader_new:
 *
 * Makes a reader with nothing to search yet.
 *
 * Returns: (transfer full): the reader
 */
VlxSeriesReader *
vlx_series_reader_new(void)
{
  return g_object_new(VLX_TYPE_SERIES_READER, NULL);
}

/**
 * vlx_series_reader_get_list:
 * @self: a reader
 *
 * Gets [property@SeriesReader:list].
 *
 * Returns: (transfer none): the list
 */
GListModel *
vlx_series_reader_get_list(VlxSeriesReader *self)
{
  g_return_val_if_fail(VLX_IS_SERIES_READER(self), NULL);
  return vlx_producer_get_model(self);
}
