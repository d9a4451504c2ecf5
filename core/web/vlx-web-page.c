#include "web/vlx-web-page.h"

#include "base/vlx-error-private.h"
#include "base/vlx-task-private.h"
#include "model/vlx-property-private.h"
#include "web/vlx-web-export-private.h"

#include <glib/gi18n-lib.h>

/**
 * VlxWebPage:
 *
 * Exports a scene as a web page, which draws it in the reader's browser with WebGL 2.
 *
 * The page is one HTML file. It works from a disk or from any static server, with no network.
 *
 * ```python
 * page = Volumex.WebPage(scene=scene, title="Left temporal lesion")
 * page.save("lesion.html", None)
 * print(*page.get_warnings(), Volumex.WebPage.get_privacy_notice(), sep="\n")
 * ```
 */
struct _VlxWebPage {
  GObject parent_instance;
  VlxScene *scene;
  VlxFigure *figure;
  char *title;
  GStrv warnings;
  gboolean separate_data;
  guint still_width, still_height;
};

enum {
  PROP_SCENE = 1,
  PROP_FIGURE,
  PROP_TITLE,
  PROP_WARNINGS,
  N_PROPS
};

static GParamSpec *props[N_PROPS];

G_DEFINE_FINAL_TYPE(VlxWebPage, vlx_web_page, G_TYPE_OBJECT)

static void
vlx_web_page_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxWebPage *self = VLX_WEB_PAGE(object);

  if (id == PROP_SCENE)
    g_value_set_object(value, self->scene);
  else if (id == PROP_FIGURE)
    g_value_set_object(value, self->figure);
  else if (id == PROP_TITLE)
    g_value_set_string(value, self->title);
  else if (id == PROP_WARNINGS)
    g_value_set_boxed(value, self->warnings);
  else
    vlx_fields_get(object, id, value, pspec);
}

static void
vlx_web_page_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  VlxWebPage *self = VLX_WEB_PAGE(object);
  gboolean changed;

  if (id == PROP_SCENE) {
    g_autoptr(VlxScene) scene =
        g_value_get_object(value) != NULL ? g_value_dup_object(value) : vlx_scene_new();
    changed = g_set_object(&self->scene, scene);
  } else if (id == PROP_FIGURE) {
    changed = g_set_object(&self->figure, g_value_get_object(value));
  } else if (id == PROP_TITLE) {
    changed = g_strcmp0(self->title, g_value_get_string(value)) != 0;
    g_free(self->title);
    self->title = g_value_dup_string(value);
  } else {
    changed = vlx_fields_store(object, id, value, pspec);
  }
  if (changed && id < N_PROPS)
    g_object_notify_by_pspec(object, pspec);
}

static void
vlx_web_page_finalize(GObject *object)
{
  VlxWebPage *self = VLX_WEB_PAGE(object);

  g_clear_object(&self->scene);
  g_clear_object(&self->figure);
  g_free(self->title);
  g_strfreev(self->warnings);
  G_OBJECT_CLASS(vlx_web_page_parent_class)->finalize(object);
}

#define FIELD(name) G_STRUCT_OFFSET(VlxWebPage, name)

static void
vlx_web_page_class_init(VlxWebPageClass *page_class)
{
  GObjectClass *klass = G_OBJECT_CLASS(page_class);

  klass->get_property = vlx_web_page_get_property;
  klass->set_property = vlx_web_page_set_property;
  klass->finalize = vlx_web_page_finalize;

  /**
   * VlxWebPage:scene:
   *
   * The scene to export. The page opens with its camera, its cursor and its frame. Setting %NULL
   * makes a new, empty scene.
   */
  props[PROP_SCENE] = g_param_spec_object("scene", "Scene", "The scene to export.", VLX_TYPE_SCENE,
                                          VLX_PROPERTY_FLAGS);
  /**
   * VlxWebPage:figure:
   *
   * The figure whose colour bar and scale bar the page shows. With %NULL it shows neither.
   */
  props[PROP_FIGURE] = g_param_spec_object(
      "figure", "Figure", "The figure whose colour bar and scale bar the page shows.",
      VLX_TYPE_FIGURE, VLX_PROPERTY_FLAGS);
  /**
   * VlxWebPage:title:
   *
   * The title of the page, as plain text. With %NULL the page takes the title of the figure, or
   * else “Volumex”.
   */
  props[PROP_TITLE] = g_param_spec_string("title", "Title", "The title of the page, as plain text.",
                                          NULL, VLX_PROPERTY_FLAGS);
  /**
   * VlxWebPage:warnings:
   *
   * The parts of the scene that the page cannot show, with one sentence for each. Every export
   * that succeeds replaces them.
   */
  props[PROP_WARNINGS] = g_param_spec_boxed(
      "warnings", "Warnings", "The parts of the scene that the last page cannot show.", G_TYPE_STRV,
      G_PARAM_READABLE | G_PARAM_STATIC_STRINGS);
  g_object_class_install_properties(klass, N_PROPS, props);

  /**
   * VlxWebPage:separate-data:
   *
   * Whether [method@WebPage.save] puts the script and the data in a folder beside the page, from
   * which they stream in. The folder of `head.html` is `head_files`.
   */
  vlx_install_boolean(klass, FIELD(separate_data), "separate-data", "Separate data",
                      "Whether the script and the data go in a folder beside the page.", FALSE);
  /**
   * VlxWebPage:still-width:
   *
   * The width, in pixels, of the still picture that a browser with no WebGL 2 shows.
   */
  vlx_install_uint(klass, FIELD(still_width), "still-width", "Still width",
                   "The width, in pixels, of the picture for browsers with no WebGL 2.", 1, 16384,
                   640);
  /**
   * VlxWebPage:still-height:
   *
   * The height, in pixels, of the still picture that a browser with no WebGL 2 shows.
   */
  vlx_install_uint(klass, FIELD(still_height), "still-height", "Still height",
                   "The height, in pixels, of the picture for browsers with no WebGL 2.", 1, 16384,
                   640);
}

static void
vlx_web_page_init(VlxWebPage *self)
{
  self->scene = vlx_scene_new();
  self->warnings = g_new0(char *, 1);
  vlx_fields_init(G_OBJECT(self));
}

/**
 * vlx_web_page_new:
 * @scene: (nullable): the scene to export, or %NULL for a new, empty one
 *
 * Makes an exporter.
 *
 * Returns: (transfer full): the exporter
 */
VlxWebPage *
vlx_web_page_new(VlxScene *scene)
{
  g_return_val_if_fail(scene == NULL || VLX_IS_SCENE(scene), NULL);
  return g_object_new(VLX_TYPE_WEB_PAGE, "scene", scene, NULL);
}

/**
 * vlx_web_page_get_warnings: (get-property warnings)
 * @self: an exporter
 *
 * Gets what the page of the last export that succeeded cannot show.
 *
 * Returns: (transfer none) (array zero-terminated=1): a sentence for each
 */
const char *const *
vlx_web_page_get_warnings(VlxWebPage *self)
{
  g_return_val_if_fail(VLX_IS_WEB_PAGE(self), NULL);
  return (const char *const *)self->warnings;
}

/**
 * vlx_web_page_get_privacy_notice:
 *
 * Gets a few sentences that say what a page gives away. Show them to whoever exports one.
 *
 * Returns: the text, in the user's language
 */
const char *
vlx_web_page_get_privacy_notice(void)
{
  return _("The page holds all the voxels, hidden and clipped ones too, and the names of volumes, "
           "labels, markers and measurements. It holds none of DICOM’s details of the patient, but "
           "a scan of the head shows a face that can be recognised.");
}

typedef struct {
  VlxWebExport *export;
  char *path; /* NULL if the text is wanted */
  gboolean separate_data;
  char *text;
} Job;

static Job *
job_new(VlxWebPage *self, const char *path)
{
  g_autoptr(VlxFigure) figure =
      self->figure != NULL ? g_object_ref(self->figure) : vlx_figure_new();
  VlxWebStill *still =
      vlx_web_still_new(self->scene, figure, self->still_width, self->still_height);
  Job *job = g_new(Job, 1);

  *job = (Job){vlx_web_export_new(self->scene, figure, self->title, still), g_strdup(path),
               self->separate_data};
  return job;
}

static void
job_free(Job *job)
{
  vlx_web_export_free(job->export);
  g_free(job->path);
  g_free(job->text);
  g_free(job);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Job, job_free)

/* On any thread. */
static gboolean
job_run(gpointer data, GCancellable *cancellable, GError **error)
{
  Job *job = data;

  if (!vlx_web_export_pack(job->export, cancellable, error))
    return FALSE;
  if (job->path == NULL) {
    job->text = vlx_web_export_to_text(job->export, error);
    return job->text != NULL;
  }
  if (vlx_web_export_save(job->export, job->path, job->separate_data, error))
    return TRUE;
  vlx_prefix_error(error, job->path);
  return FALSE;
}

static void
take_warnings(VlxWebPage *self, const Job *job)
{
  g_strfreev(self->warnings);
  self->warnings = vlx_run_dup_warnings(job->export->notes);
  g_object_notify_by_pspec(G_OBJECT(self), props[PROP_WARNINGS]);
}

static Job *
run_blocking(VlxWebPage *self, const char *path, GCancellable *cancellable, GError **error)
{
  vlx_scene_settle_measurements(self->scene);

  g_autoptr(Job) job = job_new(self, path);
  if (!job_run(job, cancellable, error))
    return NULL;
  take_warnings(self, job);
  return g_steal_pointer(&job);
}

static void
deliver_warnings(GTask *task, gpointer job)
{
  take_warnings(g_task_get_source_object(task), job);
  g_task_return_boolean(task, TRUE);
}

/**
 * vlx_web_page_save:
 * @self: an exporter
 * @path: (type filename): where to save the page
 * @cancellable: (nullable): stops the export
 * @error: a place for the error
 *
 * Saves the page. With [property@WebPage:separate-data] it also fills the folder beside it, and
 * removes from that the data of earlier exports.
 *
 * Returns: %FALSE if it failed, which leaves any old page whole
 */
gboolean
vlx_web_page_save(VlxWebPage *self, const char *path, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_WEB_PAGE(self) && path != NULL, FALSE);

  g_autoptr(Job) job = run_blocking(self, path, cancellable, error);
  return job != NULL;
}

/**
 * vlx_web_page_save_async:
 * @self: an exporter
 * @path: (type filename): where to save the page
 * @cancellable: (nullable): stops the export
 * @callback: (scope async): called when it has ended
 * @user_data: for @callback
 *
 * As [method@WebPage.save], on another thread. It saves the scene as it is now.
 */
void
vlx_web_page_save_async(VlxWebPage *self, const char *path, GCancellable *cancellable,
                        GAsyncReadyCallback callback, gpointer user_data)
{
  g_return_if_fail(VLX_IS_WEB_PAGE(self) && path != NULL);

  g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
  g_task_set_check_cancellable(task, FALSE);
  vlx_task_run(task, job_run, deliver_warnings, job_new(self, path), (GDestroyNotify)job_free);
}

/**
 * vlx_web_page_save_finish:
 * @self: an exporter
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Gives the outcome of [method@WebPage.save_async].
 *
 * Returns: %TRUE if the page was saved
 */
gboolean
vlx_web_page_save_finish(VlxWebPage *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(g_task_is_valid(result, self), FALSE);
  return g_task_propagate_boolean(G_TASK(result), error);
}

/**
 * vlx_web_page_compute_text:
 * @self: an exporter
 * @cancellable: (nullable): stops the export
 * @error: a place for the error
 *
 * Makes the page in memory, for a notebook or a server. It always holds its data.
 *
 * Returns: (transfer full): the HTML
 */
char *
vlx_web_page_compute_text(VlxWebPage *self, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_WEB_PAGE(self), NULL);

  g_autoptr(Job) job = run_blocking(self, NULL, cancellable, error);
  return job != NULL ? g_steal_pointer(&job->text) : NULL;
}
