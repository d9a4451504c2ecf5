#include "files/confirmation.h"

#include "files/document.h"
#include "files/scene-saving.h"
#include "parts/notice.h"
#include "parts/views.h"

#include <glib/gi18n-lib.h>

/* A loss that no saving prevents. The others are ViewerEdits. */
#define UNFINISHED_PICTURE (VIEWER_EDITS_SCENE << 1)

typedef struct {
  gboolean is_closing, takes_settings;
  ViewerSource *replaced;
  ViewerAnswerFunc func;
  gpointer data;
  GtkWidget *dialog; /* NULL while things are being saved */
} Query;

struct ViewerConfirmation {
  ViewerParts *parts;
  Query *query; /* NULL unless one is open */
};

static guint
find_losses(ViewerConfirmation *self)
{
  const Query *query = self->query;
  ViewerParts *parts = self->parts;
  guint losses = viewer_document_find_edits(parts->document, query->replaced);

  if (query->is_closing && viewer_notice_is_working(parts->notice) &&
      !viewer_notice_is_loading(parts->notice))
    losses |= UNFINISHED_PICTURE;
  if (!query->takes_settings && !viewer_document_owns_settings(parts->document))
    losses &= ~VIEWER_EDITS_SETTINGS;
  return losses;
}

static void
answer(ViewerConfirmation *self, gboolean go_on)
{
  g_autofree Query *query = g_steal_pointer(&self->query);

  if (query == NULL)
    return;
  g_clear_pointer(&query->dialog, gtk_widget_destroy);
  g_clear_pointer(&query->replaced, viewer_source_unref);
  query->func(go_on, query->data);
}

static void
on_response(ViewerConfirmation *self, int response)
{
  g_clear_pointer(&self->query->dialog, gtk_widget_destroy);
  if (response == GTK_RESPONSE_YES)
    viewer_scene_saving_start(self->parts->scene_saving);
  else
    answer(self, response == GTK_RESPONSE_NO);
}

static void
list_losses(GString *text, const char *heading, guint losses)
{
  /* In the order of their bits. */
  const char *names[] = {
      _("The look: colours, opacities and names"),
      _("Measurements and markers"),
      _("Clips and the placing of surfaces"),
      _("How volumes are shown, such as their window"),
      _("Settings"),
      _("Views of the 3D picture"),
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
make_dialog(ViewerConfirmation *self, guint losses)
{
  const char *titles[2][2] = {
      {_("Discard your changes and open another scan?"), _("Discard your changes and quit?")},
      {_("Save your changes before opening another scan?"),
       _("Save your changes before quitting?")},
  };
  gboolean can_save = (losses & ~UNFINISHED_PICTURE) != 0;
  g_autoptr(GString) text = g_string_new(NULL);

  list_losses(text, _("Not saved yet:"), losses & ~UNFINISHED_PICTURE);
  list_losses(text, _("Cannot be saved, and will be lost:"), losses & UNFINISHED_PICTURE);

  GtkDialog *dialog =
      g_object_new(GTK_TYPE_MESSAGE_DIALOG, "transient-for", self->parts->window, "modal", TRUE,
                   "message-type", GTK_MESSAGE_QUESTION, "text",
                   titles[can_save][self->query->is_closing], "secondary-text", text->str, NULL);
  GtkWidget *discard = gtk_dialog_add_button(dialog, _("_Discard"), GTK_RESPONSE_NO);
  gtk_style_context_add_class(gtk_widget_get_style_context(discard),
                              GTK_STYLE_CLASS_DESTRUCTIVE_ACTION);
  gtk_dialog_add_button(dialog, _("_Cancel"), GTK_RESPONSE_CANCEL);
  if (can_save)
    gtk_dialog_add_button(dialog,
                          viewer_document_get_path(self->parts->document) != NULL
                              ? _("_Save")
                              : _("_Save the Scene…"),
                          GTK_RESPONSE_YES);
  gtk_dialog_set_default_response(dialog, can_save ? GTK_RESPONSE_YES : GTK_RESPONSE_CANCEL);
  g_signal_connect_swapped(dialog, "response", G_CALLBACK(on_response), self);
  return GTK_WIDGET(dialog);
}

/* A saving that is under way may yet fail, so the question waits for it. */
static void
put_question(ViewerConfirmation *self)
{
  if (viewer_document_is_saving(self->parts->document))
    return;

  guint losses = find_losses(self);
  if (losses == 0) {
    answer(self, TRUE);
    return;
  }
  self->query->dialog = make_dialog(self, losses);
  gtk_widget_show(self->query->dialog);
}

static void
on_saving_ended(gpointer data, gboolean is_saved)
{
  ViewerConfirmation *self = data;

  if (self->query == NULL || self->query->dialog != NULL)
    return;
  if (is_saved)
    put_question(self);
  else
    answer(self, FALSE);
}

static void
ask(ViewerConfirmation *self, Query query)
{
  answer(self, FALSE);
  viewer_views_commit_typing(self->parts->views);
  self->query = g_memdup2(&query, sizeof query);
  put_question(self);
}

void
viewer_confirmation_ask_to_replace(ViewerConfirmation *self, ViewerSource *replaced,
                                   ViewerAnswerFunc func, gpointer data)
{
  ask(self, (Query){.replaced = replaced != NULL ? viewer_source_ref(replaced) : NULL,
                    .func = func,
                    .data = data});
}

void
viewer_confirmation_ask_to_replace_all(ViewerConfirmation *self, ViewerAnswerFunc func,
                                       gpointer data)
{
  ask(self, (Query){.takes_settings = TRUE, .func = func, .data = data});
}

static void
close_if_agreed(gboolean go_on, gpointer window)
{
  if (go_on)
    gtk_widget_destroy(window);
}

static gboolean
on_delete(ViewerConfirmation *self)
{
  ask(self, (Query){.is_closing = TRUE,
                    .takes_settings = TRUE,
                    .func = close_if_agreed,
                    .data = self->parts->window});
  return GDK_EVENT_STOP;
}

static void
close_question(ViewerConfirmation *self)
{
  answer(self, FALSE);
}

ViewerConfirmation *
viewer_confirmation_new(ViewerParts *parts)
{
  ViewerConfirmation *self = viewer_parts_add(parts, sizeof *self, (GDestroyNotify)close_question);

  self->parts = parts;
  viewer_scene_saving_listen(parts->scene_saving, on_saving_ended, self);
  viewer_parts_connect(parts, parts->window, "delete-event", G_CALLBACK(on_delete), self);
  return self;
}
