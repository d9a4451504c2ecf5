/* The main window: what has not been saved, and the question before it is lost. */
#include "window-private.h"

#include <glib/gi18n-lib.h>

/* What a part of the scene is to the user. */
typedef enum {
  LOSS_LOOK = 1 << 0,
  LOSS_MARKUPS = 1 << 1,
  LOSS_SHAPES = 1 << 2,
  LOSS_VOLUME = 1 << 3,
  LOSS_SETTINGS = 1 << 4,
  LOSS_SCENE = 1 << 5, /* any other way in which the scene differs from its file */
  LOSS_PICTURE = 1 << 6,
} Loss;

#define SAVABLE (LOSS_PICTURE - 1)

struct ViewerQuery {
  gboolean is_closing, takes_settings;
  ViewerSource *replaced;
  ViewerAnswerFunc func;
  gpointer data;
  GtkWidget *dialog; /* NULL while things are being saved */
};

/* With @replaced, only its volumes and their looks. */
static GList *
list_parts(ViewerWindow *self, const ViewerSource *replaced)
{
  GList *(*const lists[])(VlxScene *) = {vlx_scene_list_measurements, vlx_scene_list_markers,
                                         vlx_scene_list_clips, vlx_scene_list_surfaces};
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->scene);
  GList *parts = NULL;

  for (GList *link = volumes; link != NULL; link = link->next)
    if (replaced == NULL || viewer_source_of(link->data) == replaced)
      parts = g_list_append(g_list_append(parts, link->data),
                            vlx_volume_get_transfer_function(link->data));
  for (gsize i = 0; i < G_N_ELEMENTS(lists) && replaced == NULL; i++)
    parts = g_list_concat(parts, lists[i](self->scene));
  return replaced == NULL ? g_list_prepend(parts, self->scene) : parts;
}

void
viewer_window_begin_opening(ViewerWindow *self)
{
  /* A half-made measurement has an action open, which must end before this one begins. */
  g_object_set(self->view, "tool", VLX_TOOL_NONE, NULL);

  g_autoptr(GList) parts = list_parts(self, NULL);
  self->document.differs |= self->document.path != NULL;
  vlx_history_begin_action(self->history);
  self->unsaved = g_ptr_array_new_with_free_func(g_object_unref);
  for (GList *link = parts; link != NULL; link = link->next)
    if (vlx_history_is_modified(self->history, link->data))
      g_ptr_array_add(self->unsaved, g_object_ref(link->data));
}

/* The settings outlast a scan. */
void
viewer_window_end_opening(ViewerWindow *self, gboolean afresh)
{
  g_autoptr(GPtrArray) unsaved = g_steal_pointer(&self->unsaved);
  g_autoptr(GList) parts = list_parts(self, NULL);

  for (GList *link = parts; link != NULL; link = link->next)
    if ((afresh && link->data != self->scene) || !g_ptr_array_find(unsaved, link->data, NULL))
      vlx_history_mark_saved(self->history, link->data);
  vlx_history_end_action(self->history);
  if (afresh)
    vlx_history_clear(self->history);
}

static Loss
loss_of(gpointer part)
{
  if (VLX_IS_TRANSFER_FUNCTION(part))
    return LOSS_LOOK;
  if (VLX_IS_MEASUREMENT(part) || VLX_IS_MARKER(part))
    return LOSS_MARKUPS;
  if (VLX_IS_VOLUME(part))
    return LOSS_VOLUME;
  return VLX_IS_SCENE(part) ? LOSS_SETTINGS : LOSS_SHAPES;
}

static Loss
find_edits(ViewerWindow *self, const ViewerSource *replaced)
{
  g_autoptr(GList) parts = list_parts(self, replaced);
  Loss losses = 0;

  for (GList *link = parts; link != NULL; link = link->next)
    if (!(losses & loss_of(link->data)) && vlx_history_is_modified(self->history, link->data))
      losses |= loss_of(link->data);
  if (losses == 0 && replaced == NULL &&
      (self->document.differs || self->document.is_relocated ||
       (self->document.path != NULL && vlx_history_is_modified(self->history, NULL))))
    return LOSS_SCENE;
  return losses;
}

gboolean
viewer_window_has_unsaved(ViewerWindow *self)
{
  return find_edits(self, NULL) != 0;
}

/* Settings outlast a scan, but their scene's file would never get them. */
static Loss
find_losses(ViewerWindow *self)
{
  const ViewerQuery *query = self->query;
  Loss losses = find_edits(self, query->replaced);

  if (query->is_closing && self->work != NULL && self->load == NULL)
    losses |= LOSS_PICTURE;
  return query->takes_settings || self->document.path != NULL || self->document.differs
             ? losses
             : losses & ~LOSS_SETTINGS;
}

static void
answer(ViewerWindow *self, gboolean go_on)
{
  g_autofree ViewerQuery *query = g_steal_pointer(&self->query);

  if (query == NULL)
    return;
  g_clear_pointer(&query->dialog, gtk_widget_destroy);
  g_clear_pointer(&query->replaced, viewer_source_unref);
  query->func(self, go_on, query->data);
}

static void
on_response(ViewerWindow *self, int response)
{
  g_clear_pointer(&self->query->dialog, gtk_widget_destroy);
  if (response == GTK_RESPONSE_YES)
    viewer_window_save_scene(self);
  else
    answer(self, response == GTK_RESPONSE_NO);
}

static void
list_losses(GString *text, const char *heading, Loss losses)
{
  const char *names[] = {
      _("The look: colours, opacities and names"),
      _("Measurements and markers"),
      _("Clips and the placing of surfaces"),
      _("How volumes are shown, such as their window"),
      _("Settings"),
      _("What the scene holds"),
      _("The picture that is still being rendered"),
  };

  if (losses != 0)
    g_string_append(g_string_append(text, text->len > 0 ? "\n\n" : ""), heading);
  for (guint i = 0; i < G_N_ELEMENTS(names); i++)
    if (losses & 1U << i)
      g_string_append_printf(text, "\n • %s", names[i]);
}

static GtkWidget *
make_dialog(ViewerWindow *self, Loss losses)
{
  const char *titles[2][2] = {
      {_("Discard your changes and open another scan?"), _("Discard your changes and quit?")},
      {_("Save your changes before opening another scan?"),
       _("Save your changes before quitting?")},
  };
  gboolean can_save = (losses & SAVABLE) != 0;
  g_autoptr(GString) text = g_string_new(NULL);

  list_losses(text, _("Not saved yet:"), losses & SAVABLE);
  list_losses(text, _("Cannot be saved, and will be lost:"), losses & ~SAVABLE);

  GtkDialog *dialog =
      g_object_new(GTK_TYPE_MESSAGE_DIALOG, "transient-for", self, "modal", TRUE, "message-type",
                   GTK_MESSAGE_QUESTION, "text", titles[can_save][self->query->is_closing],
                   "secondary-text", text->str, NULL);
  GtkWidget *discard = gtk_dialog_add_button(dialog, _("_Discard"), GTK_RESPONSE_NO);
  gtk_style_context_add_class(gtk_widget_get_style_context(discard),
                              GTK_STYLE_CLASS_DESTRUCTIVE_ACTION);
  gtk_dialog_add_button(dialog, _("_Cancel"), GTK_RESPONSE_CANCEL);
  if (can_save)
    gtk_dialog_add_button(dialog, self->document.path != NULL ? _("_Save") : _("_Save the Scene…"),
                          GTK_RESPONSE_YES);
  gtk_dialog_set_default_response(dialog, can_save ? GTK_RESPONSE_YES : GTK_RESPONSE_CANCEL);
  g_signal_connect_swapped(dialog, "response", G_CALLBACK(on_response), self);
  return GTK_WIDGET(dialog);
}

/* A saving that is under way may yet fail, so the question waits for it. */
static void
put_question(ViewerWindow *self)
{
  if (self->document.savings > 0)
    return;

  Loss losses = find_losses(self);
  if (losses == 0) {
    answer(self, TRUE);
    return;
  }
  self->query->dialog = make_dialog(self, losses);
  gtk_widget_show(self->query->dialog);
}

void
viewer_window_end_saving(ViewerWindow *self, gboolean is_saved)
{
  if (self->query == NULL || self->query->dialog != NULL)
    return;
  if (is_saved)
    put_question(self);
  else
    answer(self, FALSE);
}

void
viewer_window_commit_typing(ViewerWindow *self)
{
  if (GTK_IS_ENTRY(gtk_window_get_focus(GTK_WINDOW(self))))
    gtk_widget_grab_focus(self->views[self->current]);
}

static void
ask(ViewerWindow *self, ViewerQuery query)
{
  answer(self, FALSE);
  viewer_window_commit_typing(self);
  self->query = g_memdup2(&query, sizeof query);
  put_question(self);
}

void
viewer_window_ask_to_replace(ViewerWindow *self, ViewerSource *replaced, ViewerAnswerFunc func,
                             gpointer data)
{
  ask(self, (ViewerQuery){.replaced = replaced != NULL ? viewer_source_ref(replaced) : NULL,
                          .func = func,
                          .data = data});
}

void
viewer_window_ask_to_replace_all(ViewerWindow *self, ViewerAnswerFunc func, gpointer data)
{
  ask(self, (ViewerQuery){.takes_settings = TRUE, .func = func, .data = data});
}

static void
close_if_agreed(ViewerWindow *self, gboolean go_on, gpointer unused)
{
  if (go_on)
    gtk_widget_destroy(GTK_WIDGET(self));
}

static gboolean
on_delete(ViewerWindow *self)
{
  ask(self, (ViewerQuery){.is_closing = TRUE, .takes_settings = TRUE, .func = close_if_agreed});
  return GDK_EVENT_STOP;
}

static void
on_destroy(ViewerWindow *self)
{
  answer(self, FALSE);
}

void
viewer_window_unsaved_init(ViewerWindow *self)
{
  g_signal_connect(self, "delete-event", G_CALLBACK(on_delete), NULL);
  g_signal_connect(self, "destroy", G_CALLBACK(on_destroy), NULL);
}
