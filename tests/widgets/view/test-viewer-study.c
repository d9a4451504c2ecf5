/* The viewer: whole studies, and what opening must leave alone. */
#include "viewer-fixture.h"

#include "parts/series-card.h"

#include <glib/gstdio.h>

static GList *
list_volumes(Viewer *v)
{
  return vlx_scene_list_volumes(vlx_volume_view_get_scene(v->view));
}

static VlxVolume *
volume_at(Viewer *v, guint index, guint count)
{
  g_autoptr(GList) volumes = list_volumes(v);

  g_assert_cmpuint(g_list_length(volumes), ==, count);
  return g_list_nth_data(volumes, index);
}

static const char *
name_of_label(Viewer *v, gint64 id)
{
  return vlx_transfer_function_get_name(vlx_volume_view_get_transfer_function(v->view), id);
}

static char *
error_of(Viewer *v)
{
  char *message;

  g_object_get(v->view, "error-message", &message, NULL);
  return message;
}

static GtkWidget *
find_card(Viewer *v, const char *part_of_summary)
{
  g_autoptr(GList) cards =
      gtk_container_get_children(GTK_CONTAINER(viewer_find(v->window, "series")));

  for (GList *link = cards; link != NULL; link = link->next) {
    g_autofree char *summary = NULL;
    g_object_get(viewer_series_card_get_series(link->data), "description", &summary, NULL);
    if (strstr(summary, part_of_summary) != NULL)
      return link->data;
  }
  g_assert_not_reached();
}

static gboolean
is_marked(Viewer *v, const char *card)
{
  return gtk_style_context_has_class(gtk_widget_get_style_context(find_card(v, card)), "shown");
}

static void
press(Viewer *v, GtkWidget *widget)
{
  gtk_widget_grab_focus(widget);
  driver_key("Return");
  viewer_settle(v);
}

static void
test_browser(Viewer *v)
{
  VlxVolume *volume = volume_at(v, 0, 1);

  g_assert_cmpstr(vlx_volume_get_name(volume), ==, "big");
  g_assert_true(vlx_volume_get_labels(volume) != NULL && is_marked(v, "big_seg") &&
                is_marked(v, "“big.nii") && !is_marked(v, "small"));
  g_action_group_activate_action(G_ACTION_GROUP(v->window), "close-labels", NULL);
  g_assert_false(is_marked(v, "big_seg"));
  press(v, find_card(v, "big_seg"));
  g_assert_true(volume_at(v, 0, 1) == volume && vlx_volume_get_labels(volume) != NULL);

  press(v, find_card(v, "small"));
  g_assert_cmpstr(vlx_volume_get_name(volume_at(v, 0, 1)), ==, "small");
  press(v, viewer_find(find_card(v, "“big.nii"), "add_series"));
  g_assert_cmpstr(vlx_volume_get_name(volume_at(v, 1, 2)), ==, "big");
  g_assert_true(is_marked(v, "small") && is_marked(v, "“big.nii"));

  press(v, find_card(v, "cut"));
  g_assert_nonnull(strstr(viewer_text_of(v, "notice_label"), "truncated"));
  viewer_open_with(v, "open", "cube.nii");
  g_assert_false(gtk_widget_get_mapped(viewer_find(v->window, "series")));
}

static char *
in_corpus(const char *name)
{
  return g_build_filename(g_getenv("VOLUMEX_CORPUS"), "studies/fusion/sts_025", name, NULL);
}

/* Returns FALSE if the test has been skipped. */
static gboolean
drop_from_study(Viewer *v, const char *names)
{
  if (g_getenv("VOLUMEX_CORPUS") == NULL || strchr(g_getenv("VOLUMEX_CORPUS"), ' ') != NULL) {
    g_test_skip("VOLUMEX_CORPUS is not set, or has a space in it");
    return FALSE;
  }

  g_autofree char *start = in_corpus("/");
  g_autoptr(GString) paths = g_string_new(names);
  g_string_replace(paths, "sts/", start, 0);
  viewer_drop(v, "overlay", paths->str);

  g_autofree char *message = error_of(v);
  if (message != NULL && strstr(message, "GDCM") != NULL)
    g_test_skip(message);
  else
    g_assert_cmpstr(message, ==, NULL);
  return message == NULL;
}

static void
assert_fused(Viewer *v)
{
  for (guint i = 0; i < 2; i++) {
    VlxVolume *volume = volume_at(v, i, 2);
    g_assert_cmpstr(vlx_volume_get_name(volume), ==, i == 0 ? "CT" : "PET");
    g_assert_cmpuint(vlx_buffer_get_size_x(vlx_volume_get_labels(volume)), ==, i == 0 ? 149 : 37);
  }
  g_assert_cmpstr(vlx_buffer_get_units(vlx_volume_get_buffer(volume_at(v, 1, 2))), ==, "SUV");
}

static void
test_whole_study(Viewer *v)
{
  if (drop_from_study(v, "sts/"))
    assert_fused(v);
}

static void
test_piece_by_piece(Viewer *v)
{
  if (!drop_from_study(v, "sts/CT/image"))
    return;

  VlxVolume *ct = volume_at(v, 0, 1);
  g_autofree char *path = in_corpus("CT/mask/RS.dcm"), *contours = NULL;
  gsize size;
  g_assert_true(g_file_get_contents(path, &contours, &size, NULL));
  viewer_write("RS.dcm", contours, (gssize)size);

  drop_from_study(v, "sts/PET/image");
  viewer_open_with(v, "open", "RS.dcm");
  drop_from_study(v, "sts/PET/mask/RS.dcm");
  assert_fused(v);
  g_assert_true(volume_at(v, 0, 2) == ct);
}

static void
test_pieces_in_any_order(Viewer *v)
{
  if (drop_from_study(v, "sts/PET/mask/RS.dcm sts/CT/mask/RS.dcm sts/CT/image"))
    assert_fused(v);
}

static void
test_labels_keep_a_table_and_undo(Viewer *v)
{
  viewer_open_with(v, "load-look", "colors.ctbl");
  viewer_open_with(v, "open-labels", "halves.nii");
  assert_seen(v, 8, 0, RED);
  assert_seen(v, -8, 0, BLUE);

  g_action_group_activate_action(G_ACTION_GROUP(v->window), "undo", NULL);
  g_assert_null(vlx_volume_get_labels(volume_at(v, 0, 1)));
  g_assert_true(g_action_group_get_action_enabled(G_ACTION_GROUP(v->window), "undo"));
}

static void
test_old_names_go_with_their_labels(Viewer *v)
{
  g_assert_cmpstr(name_of_label(v, 1), ==, "Starboard");
  viewer_open_with(v, "open-labels", "study/big_seg.nii");
  g_assert_null(name_of_label(v, 1));
}

static void
test_a_list_is_no_table(Viewer *v)
{
  const char *const lists[] = {"todo.txt", "patients.csv"};

  viewer_write(lists[0], "1 buy milk\n2 call home\n", -1);
  viewer_write(lists[1], "1,Smith,45,80,170\n2,Jones,61,72,165\n", -1);
  for (int i = 0; i < 2; i++) {
    if (i == 0)
      viewer_open_with(v, "open", lists[i]);
    else
      viewer_drop(v, "overlay", lists[i]);
    g_autofree char *message = error_of(v);
    g_assert_nonnull(strstr(message, lists[i]));
    g_assert_cmpstr(name_of_label(v, 1), ==, "Starboard");
  }

  viewer_write("organs.txt", "1 Liver 255 0 0 255\n", -1);
  viewer_drop(v, "overlay", "organs.txt");
  g_assert_cmpstr(name_of_label(v, 1), ==, "Liver");
  viewer_open_with(v, "load-look", "todo.txt");
  g_assert_cmpstr(name_of_label(v, 1), ==, "buy milk");
}

static void
test_labels_outside(Viewer *v)
{
  viewer_write("far.nrrd",
               "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 2 2 2\nencoding: raw\nspace: RAS\n"
               "space directions: (1,0,0) (0,1,0) (0,0,1)\nspace origin: (900,0,0)\n"
               "Segment0_Name:=Liver\nSegment0_LabelValue:=99\n\ncccccccc",
               -1);
  for (int i = 0; i < 2; i++) {
    viewer_open_with(v, i == 0 ? "open" : "open-labels", "far.nrrd");
    g_assert_nonnull(strstr(viewer_text_of(v, "notice_label"), "wholly outside"));
    g_assert_nonnull(vlx_volume_get_buffer(volume_at(v, 0, 1)));
  }
}

static void
write_inputs(void)
{
  g_autoptr(VlxBuffer) big = fixture_make_filled(8, 8, 8, 1, (guint8[]){100});
  g_autoptr(VlxBuffer) small = fixture_make_filled(4, 4, 4, 1, (guint8[]){50});
  g_autoptr(VlxBuffer) labels = fixture_make_filled(8, 8, 8, 1, (guint8[]){1});
  g_autofree char *whole = NULL;

  g_mkdir("study", 0700);
  g_assert_true(vlx_buffer_save(big, "study/big.nii", NULL, NULL) &&
                vlx_buffer_save(small, "study/small.nii", NULL, NULL) &&
                vlx_buffer_save(labels, "study/big_seg.nii", NULL, NULL) &&
                g_file_get_contents("study/big.nii", &whole, NULL, NULL));
  viewer_write("study/cut.nii", whole, 100);
}

int
main(int argc, char **argv)
{
  viewer_test_init(&argc, &argv);
  write_inputs();
  viewer_test_add("/viewer/study/browser", "study", test_browser);
  viewer_test_add("/viewer/study/whole", "cube.nii", test_whole_study);
  viewer_test_add("/viewer/study/piece-by-piece", "cube.nii", test_piece_by_piece);
  viewer_test_add("/viewer/study/pieces-in-any-order", "cube.nii", test_pieces_in_any_order);
  viewer_test_add("/viewer/study/labels-keep-a-table-and-undo", "cube.nii",
                  test_labels_keep_a_table_and_undo);
  viewer_test_add("/viewer/study/old-names-go-with-their-labels", "cube.nii --labels=halves.nii",
                  test_old_names_go_with_their_labels);
  viewer_test_add("/viewer/study/a-list-is-no-table", "cube.nii --labels=halves.nii",
                  test_a_list_is_no_table);
  viewer_test_add("/viewer/study/labels-outside", "cube.nii", test_labels_outside);

  return viewer_test_run();
}
