#include "viewer-fixture.h"

#include "application.h"

#include <glib/gstdio.h>
#include <math.h>

typedef struct {
  const char *arguments;
  void (*test)(Viewer *);
} Case;

static char *folder;

void
viewer_write(const char *name, gconstpointer data, gssize length)
{
  g_assert_true(g_file_set_contents(name, data, length, NULL));
}

static void
write_files(void)
{
  g_autoptr(VlxBuffer) cube = fixture_make_cube();
  g_autoptr(VlxBuffer) halves = fixture_make_cube();

  for (guint8 label = 1; label <= 2; label++) {
    g_autoptr(VlxBuffer) half = fixture_make_filled(8, 16, 16, 1, &label);
    g_assert_true(vlx_buffer_edit(halves, half, 24 - 8 * label, 8, 8, NULL));
  }
  g_assert_true(vlx_buffer_save(cube, "cube.nii", NULL, NULL));
  g_assert_true(vlx_buffer_save(halves, "halves.nii", NULL, NULL));
  viewer_write("halves.nii.txt", "1 Starboard\n2 Port\n", -1);
  viewer_write("colors.ctbl", "1 Right_half 255 0 0 255\n2 Left_half 0 0 255 255\n", -1);
  viewer_write(
      "times.nrrd",
      "NRRD0004\ntype: uint8\ndimension: 4\nsizes: 2 2 2 3\nkinds: domain domain domain time\n"
      "encoding: raw\n\naaaaaaaabbbbbbbbcccccccc",
      -1);
}

void
viewer_test_init(int *argc, char ***argv)
{
  folder = g_dir_make_tmp("volumex-viewer-XXXXXX", NULL);
  /* The file chooser keeps a list of recent files. */
  g_setenv("XDG_DATA_HOME", folder, TRUE);
  g_setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:", TRUE);
  driver_init(argc, argv);
  g_object_set(gtk_settings_get_default(), "gtk-recent-files-enabled", FALSE, NULL);
  g_assert_cmpint(g_chdir(folder), ==, 0);
  write_files();
}

static void
remove_tree(const char *path)
{
  g_autoptr(GDir) dir = g_dir_open(path, 0, NULL);

  for (const char *name; dir != NULL && (name = g_dir_read_name(dir)) != NULL;) {
    g_autofree char *child = g_build_filename(path, name, NULL);
    remove_tree(child);
  }
  g_remove(path);
}

int
viewer_test_run(void)
{
  int status = g_test_run();

  remove_tree(folder);
  g_free(folder);
  return status;
}

static void
note_if_busy(GtkWidget *widget, gpointer any_is_busy)
{
  gboolean is_busy = FALSE;

  if (!gtk_widget_get_mapped(widget))
    return;
  if (VLX_IS_VOLUME_VIEW(widget) || VLX_IS_SLICE_VIEW(widget))
    g_object_get(widget, "busy", &is_busy, NULL);
  else if (GTK_IS_CONTAINER(widget))
    gtk_container_foreach(GTK_CONTAINER(widget), note_if_busy, any_is_busy);
  *(gboolean *)any_is_busy |= is_busy;
}

static gboolean
is_busy(Viewer *self)
{
  gboolean any_is_busy = viewer_window_is_busy(VIEWER_WINDOW(self->window));

  note_if_busy(viewer_find(self->window, "overlay"), &any_is_busy);
  return any_is_busy;
}

/* Painting may lay the views out anew, and so start another picture. */
void
viewer_settle(Viewer *self)
{
  do {
    driver_sync();
    driver_wait_until(!is_busy(self));
    g_object_unref(driver_capture(viewer_find(self->window, "overlay")));
  } while (is_busy(self));
}

static void
set_layout(Viewer *self, const char *layout)
{
  g_action_group_activate_action(G_ACTION_GROUP(self->window), "layout",
                                 g_variant_new_string(layout));
}

void
viewer_show_all_views(Viewer *self)
{
  set_layout(self, "four");
  viewer_settle(self);
}

void
viewer_face_front(Viewer *self)
{
  viewer_settle(self);
  vlx_volume_view_reset_view(self->view);
  viewer_settle(self);
}

static void
run(gconstpointer data)
{
  const Case *test = data;
  g_autofree char *line = g_strconcat("volumex-viewer ", test->arguments, NULL);
  g_auto(GStrv) argv = g_strsplit(g_strchomp(line), " ", 0);

  Viewer self = {viewer_application_new()};
  int status = -1;

  /* What g_application_run() does ahead of its loop. */
  G_APPLICATION_GET_CLASS(self.application)
      ->local_command_line(G_APPLICATION(self.application), &argv, &status);
  g_assert_cmpint(status, ==, 0);
  self.window = GTK_WIDGET(gtk_application_get_windows(self.application)->data);
  self.view = VLX_VOLUME_VIEW(driver_find(self.window, VLX_TYPE_VOLUME_VIEW, NULL));
  g_object_set(self.view, "mode", VLX_MODE_CLASSIFIED, "filter", VLX_FILTER_NEAREST, "projection",
               VLX_PROJECTION_PARALLEL, "view-height", 400.0, "refine", FALSE, "background-color",
               NULL, NULL);

  g_autoptr(GVariant) layout =
      g_action_group_get_action_state(G_ACTION_GROUP(self.window), "layout");
  self.first_layout = g_variant_get_string(layout, NULL);
  set_layout(&self, "3d");
  driver_focus(self.window);
  viewer_face_front(&self);

  g_object_add_weak_pointer(G_OBJECT(self.window), (gpointer *)&self.window);
  g_object_add_weak_pointer(G_OBJECT(self.view), (gpointer *)&self.view);
  test->test(&self);
  if (self.window != NULL)
    gtk_widget_destroy(self.window);
  driver_wait_until(self.window == NULL && self.view == NULL);
  g_object_unref(self.application);
}

void
viewer_test_add(const char *path, const char *arguments, void (*test)(Viewer *))
{
  g_test_add_data_func_full(path, g_memdup2(&(Case){arguments, test}, sizeof(Case)), run, g_free);
}

typedef struct {
  const char *id;
  GtkWidget *found;
} Search;

static void
search_within(GtkWidget *widget, gpointer data)
{
  Search *search = data;

  if (search->found != NULL ||
      (GTK_IS_STACK(gtk_widget_get_parent(widget)) && !gtk_widget_get_child_visible(widget)))
    return;
  if (g_strcmp0(gtk_buildable_get_name(GTK_BUILDABLE(widget)), search->id) == 0 ||
      g_str_equal(gtk_widget_get_name(widget), search->id))
    search->found = widget;
  else if (GTK_IS_CONTAINER(widget))
    gtk_container_forall(GTK_CONTAINER(widget), search_within, search);
}

GtkWidget *
viewer_find(GtkWidget *root, const char *id)
{
  Search search = {id};

  search_within(root, &search);
  if (search.found == NULL)
    g_error("No widget is called %s", id);
  return search.found;
}

void
viewer_click(Viewer *self, const char *id)
{
  viewer_settle(self);
  driver_click_middle_of(viewer_find(self->window, id));
}

GdkPoint
viewer_place(Viewer *self, double x, double z)
{
  GtkWidget *view = GTK_WIDGET(self->view);
  double column, row;

  vlx_scene_project(vlx_volume_view_get_scene(self->view), gtk_widget_get_allocated_width(view),
                    gtk_widget_get_allocated_height(view), x, 0, z, &column, &row, NULL);
  return (GdkPoint){lround(column), lround(row)};
}

guint32
viewer_pixel(Viewer *self, double x, double z)
{
  viewer_settle(self);

  g_autoptr(GdkPixbuf) screen = driver_capture(GTK_WIDGET(self->view));
  GdkPoint place = viewer_place(self, x, z);
  return driver_pixel(screen, place.x, place.y);
}

GdkPoint
viewer_slice_place(Viewer *self, const char *id, double x, double y, double z)
{
  GtkWidget *slice = viewer_find(self->window, id);
  double column, row;

  viewer_settle(self);
  vlx_slice_view_project(VLX_SLICE_VIEW(slice), x, y, z, &column, &row, NULL);
  return (GdkPoint){lround(column), lround(row)};
}

void
viewer_click_slice(Viewer *self, const char *id, double x, double y, double z)
{
  GdkPoint place = viewer_slice_place(self, id, x, y, z);

  driver_click(viewer_find(self->window, id), place.x, place.y, 1);
}

/* With no @title, any dialog. */
static GtkWidget *
find_window(const char *title)
{
  g_autoptr(GList) windows = gtk_window_list_toplevels();

  for (GList *window = windows; window != NULL; window = window->next)
    if (gtk_widget_get_mapped(window->data) &&
        (title != NULL ? g_strcmp0(gtk_window_get_title(window->data), title) == 0
                       : GTK_IS_DIALOG(window->data)))
      return window->data;
  return NULL;
}

GtkWidget *
viewer_wait_for_window(const char *title)
{
  driver_wait_until(find_window(title) != NULL);
  driver_focus(find_window(title));
  g_object_unref(driver_capture(find_window(title)));
  return find_window(title);
}

GtkWidget *
viewer_wait_for_dialog(Viewer *self)
{
  return viewer_wait_for_window(NULL);
}

static gboolean
has_chosen(GtkFileChooser *chooser, const char *path)
{
  g_autofree char *chosen = gtk_file_chooser_get_filename(chooser);
  return g_strcmp0(chosen, path) == 0;
}

void
viewer_choose(Viewer *self, const char *name)
{
  /* The answer may lead to another chooser, or close the window. */
  g_autoptr(GtkWidget) dialog = g_object_ref(viewer_wait_for_dialog(self));
  GtkFileChooser *chooser = GTK_FILE_CHOOSER(dialog);
  g_autofree char *path = g_build_filename(folder, name, NULL);

  if (gtk_file_chooser_get_action(chooser) == GTK_FILE_CHOOSER_ACTION_SAVE)
    gtk_file_chooser_set_current_name(chooser, path);
  else
    gtk_file_chooser_set_filename(chooser, path);
  driver_wait_until(has_chosen(chooser, path));
  gtk_dialog_response(GTK_DIALOG(dialog), GTK_RESPONSE_ACCEPT);
  driver_wait_until(!gtk_widget_get_mapped(dialog));
  driver_sync();
  if (self->window != NULL && find_window(NULL) == NULL)
    driver_focus(self->window);
}

void
viewer_open_with(Viewer *self, const char *action, const char *name)
{
  g_action_group_activate_action(G_ACTION_GROUP(self->window), action, NULL);
  viewer_choose(self, name);
  viewer_settle(self);
}

static void
give_uris(GtkWidget *source, GdkDragContext *context, GtkSelectionData *data, guint info,
          guint time, const char *names)
{
  g_auto(GStrv) uris = g_strsplit(names, " ", 0);

  for (char **uri = uris; *uri != NULL; uri++) {
    g_autoptr(GFile) file = g_file_new_for_path(*uri);
    g_free(*uri);
    *uri = g_file_get_uri(file);
  }
  gtk_selection_data_set_uris(data, uris);
}

static gboolean
note(gboolean *happened)
{
  *happened = TRUE;
  return FALSE;
}

void
viewer_drop(Viewer *self, const char *id, const char *names)
{
  GtkWidget *source = gtk_button_new(), *window = driver_show(source, 40, 40);
  GtkWidget *target = viewer_find(self->window, id);
  gboolean arrived = FALSE, received = FALSE;

  gtk_drag_source_set(source, GDK_BUTTON1_MASK, NULL, 0, GDK_ACTION_COPY);
  gtk_drag_source_add_uri_targets(source);
  g_signal_connect(source, "drag-data-get", G_CALLBACK(give_uris), (gpointer)names);
  gulong motion = g_signal_connect_swapped(target, "drag-motion", G_CALLBACK(note), &arrived);
  gulong drop = g_signal_connect_swapped(target, "drag-data-received", G_CALLBACK(note), &received);
  driver_move(source, 10, 10);
  driver_button(1, TRUE);
  for (int step = 0; step < 5 || !arrived; step++) {
    driver_move(target, 200 + step % 50, gtk_widget_get_allocated_height(target) / 3);
    g_assert_cmpint(step, <, 10000);
  }
  driver_sync();
  driver_button(1, FALSE);
  driver_wait_until(received);
  g_signal_handler_disconnect(target, motion);
  g_signal_handler_disconnect(target, drop);
  gtk_widget_destroy(window);
  driver_focus(self->window);
  viewer_settle(self);
}

const char *
viewer_text_of(Viewer *self, const char *id)
{
  return gtk_label_get_text(GTK_LABEL(viewer_find(self->window, id)));
}

double
viewer_number(gpointer object, const char *property)
{
  double value;

  g_object_get(object, property, &value, NULL);
  return value;
}

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>

/* A whole application outgrows GLib's table of quarks, which drops the old one on purpose, and GIO
 * loses part of the MIME database. Their stacks end at the allocator, so they cannot be
 * suppressed by name. Instead, each test checks that its window and its view are finalized. */
int
__lsan_is_turned_off(void)
{
  return 1;
}
#endif
