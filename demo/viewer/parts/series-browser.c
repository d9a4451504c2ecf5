#include "parts/series-browser.h"

#include "controls/resources.h"
#include "parts/series-card.h"

#include <glib/gi18n-lib.h>

#define CARDS_AT_ONCE 24 /* so that a folder of thousands does not hold up the main loop */

struct _ViewerSeriesBrowser {
  GtkBox parent_instance;

  GtkListBox *series;
  GPtrArray *study;
  GStrv shown;
  GHashTable *study_numbers; /* from 1, by UID */
  guint n_cards, filling_idle;
  GCancellable *drawing; /* of the one thumbnail that is being made */
};

static guint open_signal, add_signal;

G_DEFINE_FINAL_TYPE(ViewerSeriesBrowser, viewer_series_browser, GTK_TYPE_BOX)

/* What is no DICOM comes last. */
static guint
number_study(ViewerSeriesBrowser *self, gpointer card)
{
  g_autofree char *uid = NULL;

  g_object_get(viewer_series_card_get_series(card), "study-id", &uid, NULL);
  return uid != NULL ? GPOINTER_TO_UINT(g_hash_table_lookup(self->study_numbers, uid)) : G_MAXUINT;
}

static int
compare_cards(GtkListBoxRow *a, GtkListBoxRow *b, gpointer self)
{
  guint first = number_study(self, a), second = number_study(self, b);

  if (first != second)
    return first < second ? -1 : 1;
  return viewer_series_card_compare(VIEWER_SERIES_CARD(a), VIEWER_SERIES_CARD(b));
}

static void
head_card(GtkListBoxRow *card, GtkListBoxRow *before, gpointer data)
{
  ViewerSeriesBrowser *self = data;
  guint number = number_study(self, card), n_studies = g_hash_table_size(self->study_numbers);

  if ((before != NULL && number_study(self, before) == number) ||
      n_studies < (number == G_MAXUINT ? 1U : 2U)) {
    gtk_list_box_row_set_header(card, NULL);
    return;
  }

  g_autofree char *title =
      number == G_MAXUINT ? g_strdup(_("Other Files")) : g_strdup_printf(_("Study %u"), number);
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", title, "xalign", 0.0, NULL);
  gtk_style_context_add_class(gtk_widget_get_style_context(label), "heading");
  gtk_list_box_row_set_header(card, label);
}

static void
on_drawn(GObject *series, GAsyncResult *result, gpointer data)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(VlxBuffer) picture =
      vlx_series_compute_thumbnail_finish(VLX_SERIES(series), result, &error);

  if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return;

  ViewerSeriesBrowser *self =
      VIEWER_SERIES_BROWSER(gtk_widget_get_ancestor(data, VIEWER_TYPE_SERIES_BROWSER));
  viewer_series_card_set_thumbnail(data, picture);
  g_clear_object(&self->drawing);
  /* The next card in sight that has none then asks for its own. */
  gtk_widget_queue_draw(GTK_WIDGET(self->series));
}

/* One at a time, and only those in sight, so that they never compete with the picture. */
static void
on_thumbnail_wanted(ViewerSeriesBrowser *self, guint size, ViewerSeriesCard *card)
{
  if (self->drawing != NULL)
    return;
  self->drawing = g_cancellable_new();
  vlx_series_compute_thumbnail_async(viewer_series_card_get_series(card), size, self->drawing,
                                     on_drawn, card);
}

static void
on_add(ViewerSeriesBrowser *self, ViewerSeriesCard *card)
{
  g_autoptr(VlxSeries) series = g_object_ref(viewer_series_card_get_series(card));

  g_signal_emit(self, add_signal, 0, series);
}

static void
on_activated(ViewerSeriesBrowser *self, ViewerSeriesCard *card)
{
  g_autoptr(VlxSeries) series = g_object_ref(viewer_series_card_get_series(card));

  g_signal_emit(self, open_signal, 0, series);
}

static void
mark_card(GtkWidget *widget, gpointer data)
{
  ViewerSeriesCard *card = VIEWER_SERIES_CARD(widget);
  const char *const *shown = (const char *const *)VIEWER_SERIES_BROWSER(data)->shown;

  viewer_series_card_set_shown(
      card, shown != NULL &&
                g_strv_contains(shown, vlx_series_get_id(viewer_series_card_get_series(card))));
}

static gboolean
add_cards(gpointer data)
{
  ViewerSeriesBrowser *self = data;

  for (guint i = 0; i < CARDS_AT_ONCE && self->n_cards < self->study->len; i++) {
    GtkWidget *card = viewer_series_card_new(self->study->pdata[self->n_cards], self->n_cards);
    self->n_cards++;
    g_signal_connect_swapped(card, "add-series", G_CALLBACK(on_add), self);
    g_signal_connect_swapped(card, "thumbnail-wanted", G_CALLBACK(on_thumbnail_wanted), self);
    mark_card(card, self);
    gtk_container_add(GTK_CONTAINER(self->series), card);
  }
  if (self->n_cards < self->study->len)
    return G_SOURCE_CONTINUE;
  self->filling_idle = 0;
  return G_SOURCE_REMOVE;
}

static void
let_go(ViewerSeriesBrowser *self)
{
  g_cancellable_cancel(self->drawing);
  g_clear_object(&self->drawing);
  g_clear_handle_id(&self->filling_idle, g_source_remove);
  g_clear_pointer(&self->study, g_ptr_array_unref);
  self->n_cards = 0;
}

static void
remove_card(GtkWidget *card, gpointer unused)
{
  gtk_widget_destroy(card);
}

void
viewer_series_browser_set_study(ViewerSeriesBrowser *self, GPtrArray *study)
{
  study = study != NULL && study->len > 1 ? study : NULL;
  if (study == self->study)
    return;
  let_go(self);
  gtk_container_foreach(GTK_CONTAINER(self->series), remove_card, NULL);
  g_hash_table_remove_all(self->study_numbers);
  gtk_widget_set_visible(GTK_WIDGET(self), study != NULL);
  if (study == NULL)
    return;

  self->study = g_ptr_array_ref(study);
  for (guint i = 0; i < study->len; i++) {
    g_autofree char *uid = NULL;
    guint next = g_hash_table_size(self->study_numbers) + 1;
    g_object_get(study->pdata[i], "study-id", &uid, NULL);
    if (uid != NULL && !g_hash_table_contains(self->study_numbers, uid))
      g_hash_table_insert(self->study_numbers, g_steal_pointer(&uid), GUINT_TO_POINTER(next));
  }
  if (add_cards(self))
    self->filling_idle = g_idle_add(add_cards, self);
}

void
viewer_series_browser_mark(ViewerSeriesBrowser *self, const char *const *ids)
{
  if (self->shown != NULL && g_strv_equal(ids, (const char *const *)self->shown))
    return;
  g_strfreev(self->shown);
  self->shown = g_strdupv((char **)ids);
  gtk_container_foreach(GTK_CONTAINER(self->series), mark_card, self);
}

static void
viewer_series_browser_destroy(GtkWidget *widget)
{
  let_go(VIEWER_SERIES_BROWSER(widget));
  GTK_WIDGET_CLASS(viewer_series_browser_parent_class)->destroy(widget);
}

static void
viewer_series_browser_finalize(GObject *object)
{
  g_strfreev(VIEWER_SERIES_BROWSER(object)->shown);
  g_hash_table_unref(VIEWER_SERIES_BROWSER(object)->study_numbers);
  G_OBJECT_CLASS(viewer_series_browser_parent_class)->finalize(object);
}

static void
viewer_series_browser_class_init(ViewerSeriesBrowserClass *browser_class)
{
  GtkWidgetClass *klass = GTK_WIDGET_CLASS(browser_class);

  G_OBJECT_CLASS(klass)->finalize = viewer_series_browser_finalize;
  klass->destroy = viewer_series_browser_destroy;
  open_signal = g_signal_new("open", VIEWER_TYPE_SERIES_BROWSER, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                             NULL, G_TYPE_NONE, 1, VLX_TYPE_SERIES);
  add_signal = g_signal_new("add-series", VIEWER_TYPE_SERIES_BROWSER, G_SIGNAL_RUN_LAST, 0, NULL,
                            NULL, NULL, G_TYPE_NONE, 1, VLX_TYPE_SERIES);
  gtk_widget_class_set_template_from_resource(klass, VIEWER_UI("series-browser.ui"));
  gtk_widget_class_bind_template_child(klass, ViewerSeriesBrowser, series);
}

static void
viewer_series_browser_init(ViewerSeriesBrowser *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  self->study_numbers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  gtk_list_box_set_sort_func(self->series, compare_cards, self, NULL);
  gtk_list_box_set_header_func(self->series, head_card, self, NULL);
  g_signal_connect_swapped(self->series, "row-activated", G_CALLBACK(on_activated), self);
}
