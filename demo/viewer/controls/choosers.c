#include "controls/choosers.h"

#include "controls/figures.h"

#include <glib/gi18n-lib.h>
#include <volumex.h>

#define CHOOSER_KEY "viewer-chooser"
#define FOLDER_KEY "viewer-folder"
#define LARGEST_PICTURE_SIDE 16384

static const int resolutions[] = {0, 150, 300, 600};
static const GtkRequisition movie_sizes[] = {{480, 480}, {720, 720}, {1280, 720}, {1920, 1080}};

typedef struct {
  ViewerChosenFunc chosen;
  ViewerPictureFunc picture_chosen; /* in its place; the tag is the view, or −1 if that is asked */
  ViewerMovieFunc movie_chosen;     /* or this */
  void (*cancelled)(gpointer data);
  gpointer data;
  int tag;
  GStrv patterns;   /* for saving */
  char *path;       /* with its suffix */
  GtkWidget *query; /* whether to replace that file */
} Pending;

static void
pending_free(gpointer data)
{
  Pending *self = data;

  g_strfreev(self->patterns);
  g_free(self->path);
  g_free(self);
}

static Pending *
pending_of(gpointer chooser)
{
  return g_object_get_data(chooser, "viewer-pending");
}

static int
get_choice(GtkNativeDialog *dialog, const char *id)
{
  return g_ascii_digit_value(*gtk_file_chooser_get_choice(GTK_FILE_CHOOSER(dialog), id));
}

/* A dot does not make a suffix: "head 1.5T" has none, and for a picture nor has "f.nii". */
static const char *
missing_suffix(const char *path, char **patterns)
{
  g_autofree char *lower = g_ascii_strdown(path, -1);

  for (char **pattern = patterns; pattern != NULL && *pattern != NULL; pattern++)
    if (g_pattern_match_simple(*pattern, lower))
      return "";
  return patterns != NULL ? patterns[0] + strlen("*") : "";
}

/* The callback may ask for another file, which frees @pending. */
static void
hand_over(GtkNativeDialog *dialog, Pending *pending)
{
  g_autofree char *path = g_steal_pointer(&pending->path);
  g_autofree char *folder = g_path_get_dirname(path);

  viewer_choosers_set_folder(gtk_native_dialog_get_transient_for(dialog), folder);
  if (pending->movie_chosen != NULL)
    pending->movie_chosen(pending->data, get_choice(dialog, "subject"),
                          movie_sizes[get_choice(dialog, "size")], path);
  else if (pending->picture_chosen == NULL)
    pending->chosen(pending->data, pending->tag, path);
  else
    pending->picture_chosen(
        pending->data, pending->tag >= 0 ? pending->tag : get_choice(dialog, "view"),
        get_choice(dialog, "size"), resolutions[get_choice(dialog, "dpi")], path);
}

static void
on_replace_response(GtkNativeDialog *dialog, int response)
{
  Pending *pending = pending_of(dialog);
  g_autofree char *folder = g_path_get_dirname(pending->path);
  g_autofree char *name = g_filename_display_basename(pending->path);

  g_clear_pointer(&pending->query, gtk_widget_destroy);
  if (response == GTK_RESPONSE_ACCEPT) {
    hand_over(dialog, pending);
    return;
  }
  gtk_file_chooser_set_current_folder(GTK_FILE_CHOOSER(dialog), folder);
  gtk_file_chooser_set_current_name(GTK_FILE_CHOOSER(dialog), name);
  gtk_native_dialog_show(dialog);
}

static void
ask_to_replace(GtkNativeDialog *dialog, Pending *pending)
{
  g_autofree char *name = g_filename_display_basename(pending->path);

  pending->query = gtk_message_dialog_new(
      gtk_native_dialog_get_transient_for(dialog), GTK_DIALOG_MODAL, GTK_MESSAGE_QUESTION,
      GTK_BUTTONS_CANCEL, _("A file named “%s” already exists. Do you want to replace it?"), name);
  gtk_dialog_add_button(GTK_DIALOG(pending->query), _("_Replace"), GTK_RESPONSE_ACCEPT);
  gtk_dialog_set_default_response(GTK_DIALOG(pending->query), GTK_RESPONSE_CANCEL);
  g_signal_connect_swapped(pending->query, "response", G_CALLBACK(on_replace_response), dialog);
  gtk_widget_show(pending->query);
}

static void
on_chooser_response(GtkNativeDialog *dialog, int response, Pending *pending)
{
  g_autofree char *path = gtk_file_chooser_get_filename(GTK_FILE_CHOOSER(dialog));

  if (response != GTK_RESPONSE_ACCEPT || path == NULL) {
    if (pending->cancelled != NULL)
      pending->cancelled(pending->data);
    return;
  }

  g_free(pending->path);
  pending->path = g_strconcat(path, missing_suffix(path, pending->patterns), NULL);
  /* The chooser has asked only about the name that was typed. */
  if (!g_str_equal(pending->path, path) && g_file_test(pending->path, G_FILE_TEST_EXISTS))
    ask_to_replace(dialog, pending);
  else
    hand_over(dialog, pending);
}

static void
add_filter(GtkFileChooser *chooser, const char *name, const char *patterns)
{
  GtkFileFilter *filter = gtk_file_filter_new();
  g_auto(GStrv) each = g_strsplit(patterns, " ", 0);

  gtk_file_filter_set_name(filter, name);
  for (char **pattern = each; *pattern != NULL; pattern++) {
    g_autofree char *upper = g_ascii_strup(*pattern, -1);
    gtk_file_filter_add_pattern(filter, *pattern);
    gtk_file_filter_add_pattern(filter, upper);
  }
  gtk_file_chooser_add_filter(chooser, filter);
}

static void
drop_chooser(gpointer dialog)
{
  g_clear_pointer(&pending_of(dialog)->query, gtk_widget_destroy);
  gtk_native_dialog_destroy(dialog);
  g_object_unref(dialog);
}

/* The parent holds it, until the next one. */
static GtkFileChooser *
new_chooser(GtkWindow *parent, const ViewerChoice *choice, ViewerChosenFunc chosen, gpointer data)
{
  GtkFileChooser *chooser = GTK_FILE_CHOOSER(
      gtk_file_chooser_native_new(choice->title, parent, choice->action, NULL, NULL));
  const char *folder = g_object_get_data(G_OBJECT(parent), FOLDER_KEY);
  Pending *pending = g_memdup2(
      &(Pending){
          .chosen = chosen, .cancelled = choice->cancelled, .data = data, .tag = choice->tag},
      sizeof *pending);

  g_object_set_data_full(G_OBJECT(parent), CHOOSER_KEY, chooser, drop_chooser);
  g_object_set_data_full(G_OBJECT(chooser), "viewer-pending", pending, pending_free);
  g_signal_connect(chooser, "response", G_CALLBACK(on_chooser_response), pending);
  gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(chooser), TRUE);
  gtk_file_chooser_set_do_overwrite_confirmation(chooser, TRUE);
  if (folder != NULL)
    gtk_file_chooser_set_current_folder(chooser, folder);
  if (choice->suggested_name != NULL) {
    gtk_file_chooser_set_current_name(chooser, choice->suggested_name);
    pending->patterns = g_strsplit(choice->patterns, " ", 0);
  }
  if (choice->patterns != NULL) {
    add_filter(chooser, choice->filter_name, choice->patterns);
    add_filter(chooser, _("All files"), "*");
  }
  return chooser;
}

void
viewer_choose_file(GtkWindow *parent, const ViewerChoice *choice, ViewerChosenFunc chosen,
                   gpointer data)
{
  gtk_native_dialog_show(GTK_NATIVE_DIALOG(new_chooser(parent, choice, chosen, data)));
}

/* The id of each of @titles that is not NULL is its index. */
static void
add_choice(GtkFileChooser *chooser, const char *id, const char *label, const char *const *titles,
           int count, int first)
{
  static const char *const digits[] = {"0", "1", "2", "3", "4", "5", "6", "7"};
  const char *ids[G_N_ELEMENTS(digits) + 1] = {NULL}, *offered[G_N_ELEMENTS(digits) + 1] = {NULL};

  for (int i = 0, n = 0; i < count; i++)
    if (titles[i] != NULL) {
      ids[n] = digits[i];
      offered[n++] = titles[i];
    }
  gtk_file_chooser_add_choice(chooser, id, label, ids, offered);
  gtk_file_chooser_set_choice(chooser, id, digits[first]);
}

static void
add_resolutions(GtkFileChooser *chooser)
{
  g_autoptr(GPtrArray) titles = g_ptr_array_new_with_free_func(g_free);

  g_ptr_array_add(titles, g_strdup(_("Automatic")));
  for (gsize i = 1; i < G_N_ELEMENTS(resolutions); i++)
    g_ptr_array_add(titles, g_strdup_printf(_("%d dpi"), resolutions[i]));
  add_choice(chooser, "dpi", _("Resolution"), (const char *const *)titles->pdata, (int)titles->len,
             0);
}

void
viewer_choose_picture(GtkWindow *parent, const ViewerPictureChoice *choice,
                      ViewerPictureFunc chosen, gpointer data)
{
  g_autofree char *name = g_strconcat(C_("file name", "picture"), ".png", NULL);
  g_autoptr(GPtrArray) sizes = g_ptr_array_new_with_free_func(g_free);
  g_autofree char *suffixes = g_strjoinv(" *", (char **)vlx_get_picture_suffixes());
  g_autofree char *patterns = g_strconcat("*", suffixes, NULL);
  int n_views = 0;

  for (gsize i = 0; i < G_N_ELEMENTS(choice->views); i++)
    n_views += choice->views[i] != NULL;

  const ViewerChoice file = {_("Save a Picture"),
                             GTK_FILE_CHOOSER_ACTION_SAVE,
                             _("Pictures"),
                             patterns,
                             name,
                             n_views > 1 ? -1 : choice->view};
  GtkFileChooser *chooser = new_chooser(parent, &file, NULL, data);
  pending_of(chooser)->picture_chosen = chosen;
  if (n_views > 1)
    add_choice(chooser, "view", _("View"), choice->views, G_N_ELEMENTS(choice->views),
               choice->view);

  g_ptr_array_add(sizes, NULL);
  for (int times = 1; times == 1 || (times <= 4 && times * MAX(choice->width, choice->height) <=
                                                       LARGEST_PICTURE_SIDE);
       times++)
    g_ptr_array_add(sizes,
                    viewer_figures("%d × %d", times * choice->width, times * choice->height));
  add_choice(chooser, "size", n_views > 1 ? _("Size of a view") : _("Size"),
             (const char *const *)sizes->pdata, (int)sizes->len, 1);
  add_resolutions(chooser);
  gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

/* A name that needs ffmpeg is let through where that is missing, to get an error that says so. */
void
viewer_choose_movie(GtkWindow *parent, const ViewerMovieChoice *choice, ViewerMovieFunc chosen,
                    gpointer data)
{
  g_auto(GStrv) suffixes = vlx_movie_list_suffixes();
  gboolean has_video = g_strv_contains((const char *const *)suffixes, ".mp4");
  g_autofree char *name = g_strconcat(C_("file name", "movie"), has_video ? ".mp4" : ".gif", NULL);
  g_autoptr(GPtrArray) sizes = g_ptr_array_new_with_free_func(g_free);
  const ViewerChoice file = {_("Save a Movie"), GTK_FILE_CHOOSER_ACTION_SAVE,
                             has_video ? _("MP4, WebM or GIF") : _("GIF"),
                             has_video ? "*.mp4 *.webm *.gif" : "*.gif *.mp4 *.webm", name};
  GtkFileChooser *chooser = new_chooser(parent, &file, NULL, data);

  pending_of(chooser)->movie_chosen = chosen;
  add_choice(chooser, "subject", _("Movie"), choice->subjects, G_N_ELEMENTS(choice->subjects),
             choice->subject);
  for (gsize i = 0; i < G_N_ELEMENTS(movie_sizes); i++)
    g_ptr_array_add(sizes, viewer_figures("%d × %d", movie_sizes[i].width, movie_sizes[i].height));
  add_choice(chooser, "size", _("Size"), (const char *const *)sizes->pdata, (int)sizes->len, 0);
  gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

void
viewer_choosers_set_folder(GtkWindow *parent, const char *folder)
{
  g_object_set_data_full(G_OBJECT(parent), FOLDER_KEY, g_strdup(folder), g_free);
}

void
viewer_choosers_close(GtkWindow *parent)
{
  g_object_set_data(G_OBJECT(parent), CHOOSER_KEY, NULL);
}
