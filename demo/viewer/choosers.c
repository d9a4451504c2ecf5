#include "choosers.h"

#include "figures.h"

#include <glib/gi18n-lib.h>

#define LARGEST_PICTURE_SIDE 16384
#define ASKS_FOR_SIZE (-1) /* a tag */

typedef struct {
  ViewerChosenFunc chosen;
  int tag;
  char suffix[8]; /* for a name that is saved with none */
} Pending;

static void
on_chooser_response(GtkNativeDialog *dialog, int response, Pending *pending)
{
  GtkWindow *parent = gtk_native_dialog_get_transient_for(dialog);
  g_autofree char *path = gtk_file_chooser_get_filename(GTK_FILE_CHOOSER(dialog));
  const char *size = pending->tag == ASKS_FOR_SIZE
                         ? gtk_file_chooser_get_choice(GTK_FILE_CHOOSER(dialog), "size")
                         : NULL;

  if (response != GTK_RESPONSE_ACCEPT || path == NULL)
    return;

  g_autofree char *name = g_path_get_basename(path);
  g_autofree char *folder = g_path_get_dirname(path);
  g_autofree char *whole = g_strconcat(path, strchr(name, '.') ? "" : pending->suffix, NULL);
  /* The dialog has not asked whether to replace that file. */
  if (!g_str_equal(whole, path) && g_file_test(whole, G_FILE_TEST_EXISTS)) {
    g_autofree char *shown = g_filename_display_basename(whole);
    gtk_file_chooser_set_current_folder(GTK_FILE_CHOOSER(dialog), folder);
    gtk_file_chooser_set_current_name(GTK_FILE_CHOOSER(dialog), shown);
    gtk_native_dialog_show(dialog);
    return;
  }
  g_object_set_data_full(G_OBJECT(parent), "viewer-folder", g_steal_pointer(&folder), g_free);
  pending->chosen(parent, size != NULL ? g_ascii_digit_value(*size) : pending->tag, whole);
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
  gtk_native_dialog_destroy(dialog);
  g_object_unref(dialog);
}

/* The parent holds it, until the next one. */
static GtkFileChooser *
new_chooser(GtkWindow *parent, const ViewerChoice *choice, ViewerChosenFunc chosen)
{
  GtkFileChooser *chooser = GTK_FILE_CHOOSER(
      gtk_file_chooser_native_new(choice->title, parent, choice->action, NULL, NULL));
  const char *folder = g_object_get_data(G_OBJECT(parent), "viewer-folder");
  Pending *pending = g_memdup2(&(Pending){chosen, choice->tag}, sizeof *pending);

  g_object_set_data_full(G_OBJECT(parent), "viewer-chooser", chooser, drop_chooser);
  g_object_set_data_full(G_OBJECT(chooser), "viewer-pending", pending, g_free);
  g_signal_connect(chooser, "response", G_CALLBACK(on_chooser_response), pending);
  gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(chooser), TRUE);
  gtk_file_chooser_set_do_overwrite_confirmation(chooser, TRUE);
  if (folder != NULL)
    gtk_file_chooser_set_current_folder(chooser, folder);
  if (choice->suggested_name != NULL) {
    gtk_file_chooser_set_current_name(chooser, choice->suggested_name);
    g_strlcpy(pending->suffix, strrchr(choice->suggested_name, '.'), sizeof pending->suffix);
  }
  if (choice->patterns != NULL) {
    add_filter(chooser, choice->filter_name, choice->patterns);
    add_filter(chooser, _("All files"), "*");
  }
  return chooser;
}

void
viewer_choose_file(GtkWindow *parent, const ViewerChoice *choice, ViewerChosenFunc chosen)
{
  gtk_native_dialog_show(GTK_NATIVE_DIALOG(new_chooser(parent, choice, chosen)));
}

void
viewer_choose_picture(GtkWindow *parent, int width, int height, ViewerChosenFunc chosen)
{
  g_autofree char *name = g_strconcat(C_("file name", "picture"), ".png", NULL);
  const ViewerChoice choice = {_("Save a Picture"),
                               GTK_FILE_CHOOSER_ACTION_SAVE,
                               _("Pictures"),
                               "*.png *.jpg *.jpeg *.bmp",
                               name,
                               ASKS_FOR_SIZE};
  GtkFileChooser *chooser = new_chooser(parent, &choice, chosen);
  g_autoptr(GPtrArray) ids = g_ptr_array_new_null_terminated(4, g_free, TRUE);
  g_autoptr(GPtrArray) titles = g_ptr_array_new_null_terminated(4, g_free, TRUE);

  for (int times = 1;
       times == 1 || (times <= 4 && times * MAX(width, height) <= LARGEST_PICTURE_SIDE); times++) {
    g_ptr_array_add(ids, g_strdup_printf("%d", times));
    g_ptr_array_add(titles, viewer_figures("%d × %d", times * width, times * height));
  }
  gtk_file_chooser_add_choice(chooser, "size", _("Size"), (const char **)ids->pdata,
                              (const char **)titles->pdata);
  gtk_file_chooser_set_choice(chooser, "size", "1");
  gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}
