/* The main window: the surface of the selected label, for the scene or for a file. */
#include "window-private.h"

#include "choosers.h"
#include "label-looks.h"
#include "source.h"

#include <glib/gi18n-lib.h>

/* The label is noted as it was at the start. The window may be closed meanwhile. */
typedef struct {
  ViewerWindow *window;
  GCancellable *work;
  char *name;
  VlxColor color;
  double matrix[16];
  char *path; /* NULL if the surface is for the scene */
} Errand;

static void
errand_free(Errand *self)
{
  g_object_unref(self->window);
  g_object_unref(self->work);
  g_free(self->name);
  g_free(self->path);
  g_free(self);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Errand, errand_free)

static void
on_saved(GObject *surface, GAsyncResult *result, gpointer data)
{
  g_autoptr(Errand) errand = data;
  g_autoptr(GError) error = NULL;

  vlx_surface_save_finish(VLX_SURFACE(surface), result, &error);
  if (viewer_window_finish_work(errand->window, errand->work))
    viewer_window_tell_saved(errand->window, errand->path, error);
}

static void
on_made(GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr(Errand) errand = data;
  g_autoptr(GError) error = NULL;
  g_autoptr(VlxSurface) surface = vlx_surface_new_from_label_finish(result, &error);
  ViewerWindow *self = errand->window;

  if (surface != NULL) {
    g_object_set(surface, "color", &errand->color, "clipped", FALSE, NULL);
    vlx_surface_set_matrix(surface, errand->matrix, NULL);
  }
  if (surface != NULL && errand->path != NULL) {
    vlx_surface_save_async(surface, errand->path, errand->work, on_saved, errand);
    errand = NULL;
    return;
  }
  if (!viewer_window_finish_work(self, errand->work))
    return;
  if (surface == NULL) {
    vlx_volume_view_report_error(self->view, error);
    return;
  }

  g_autofree char *text =
      g_strdup_printf(_("The surface of %s is now among the shapes."), errand->name);
  viewer_shapes_page_add(self->shapes_page, G_OBJECT(surface), errand->name);
  viewer_window_tell(self, text, FALSE);
}

static char *
name_selected(ViewerWindow *self)
{
  return viewer_name_label(vlx_volume_get_transfer_function(viewer_window_get_chosen(self)),
                           viewer_labels_page_get_selected(self->labels_page));
}

static void
begin(gpointer data, int tag, const char *path)
{
  ViewerWindow *self = data;
  VlxVolume *volume = viewer_window_get_chosen(self);
  gint64 id = viewer_labels_page_get_selected(self->labels_page);

  if (id == 0 || viewer_labels_of(volume) == NULL)
    return;

  Errand *errand = g_new(Errand, 1);
  *errand = (Errand){g_object_ref(self), .name = name_selected(self), .path = g_strdup(path)};
  vlx_volume_get_label_color(volume, id, &errand->color);
  errand->color.alpha = 1;
  memcpy(errand->matrix, vlx_volume_get_matrix(volume), sizeof errand->matrix);

  g_autofree char *what = g_strdup_printf(_("Making the surface of %s…"), errand->name);
  viewer_window_begin_work(self, what);
  errand->work = g_object_ref(self->work);
  vlx_surface_new_from_label_async(viewer_labels_of(volume), id, errand->work, on_made, errand);
}

static void
make_surface(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  begin(self, 0, NULL);
}

static void
save_surface(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  g_autofree char *name = name_selected(self);
  g_autofree char *file = g_strconcat(g_strdelimit(name, "/", '-'), ".stl", NULL);
  const ViewerChoice choice = {_("Save the Surface"), GTK_FILE_CHOOSER_ACTION_SAVE,
                               _("Meshes (STL, PLY, OBJ)"), "*.stl *.ply *.obj", file};

  viewer_choose_file(self, &choice, begin);
}

void
viewer_window_label_surface_init(ViewerWindow *self)
{
  static const GActionEntry actions[] = {
      {"make-surface", make_surface},
      {"save-surface", save_surface},
  };

  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
}
