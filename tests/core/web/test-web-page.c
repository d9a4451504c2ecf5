/* VlxWebPage's calls. test_export.py reads what they write, and tests/web draws it. */
#include "common.h"

#include <glib/gstdio.h>
#include <volumex.h>

static VlxWebPage *
make_page(VlxScene **scene)
{
  g_autoptr(VlxBuffer) labels = NULL;
  g_autoptr(VlxBuffer) head = vlx_phantom_make_head(8, &labels, NULL, NULL);

  *scene = g_object_new(VLX_TYPE_SCENE, "primary", head, "secondary", labels, NULL);
  return g_object_new(VLX_TYPE_WEB_PAGE, "scene", *scene, "still-width", 16, "still-height", 16,
                      NULL);
}

static GAsyncResult *
await(GAsyncResult **result)
{
  while (*result == NULL)
    g_main_context_iteration(NULL, TRUE);
  return *result;
}

static VlxSurface *
add_surface(VlxScene *scene)
{
  g_autofree gint64 *ids =
      vlx_buffer_list_labels(vlx_scene_get_secondary(scene), &(gsize){0}, NULL, NULL);
  g_autoptr(VlxSurface) surface =
      vlx_surface_new_from_label(vlx_scene_get_secondary(scene), ids[1], NULL, NULL);

  vlx_scene_add_surface(scene, surface);
  return surface;
}

static void
test_all_calls_give_one_page(void)
{
  g_autoptr(VlxScene) scene = NULL;
  g_autoptr(VlxWebPage) page = make_page(&scene);
  g_autoptr(VlxMarker) marker = vlx_marker_new_with_text("Here", 0, 0, 0);
  g_autoptr(VlxMeasurement) sphere = vlx_measurement_new_sphere(0, 0, 0, 20);
  g_autofree char *path = g_build_filename(scratch_folder(), "all.html", NULL), *saved = NULL;
  g_autoptr(GAsyncResult) saving = NULL;

  add_surface(scene);
  vlx_scene_add_marker(scene, marker);
  vlx_scene_add_measurement(scene, sphere);
  g_autofree char *text = vlx_web_page_compute_text(page, NULL, NULL);
  g_assert_true(g_utf8_validate(text, -1, NULL));
  g_assert_null(vlx_web_page_get_warnings(page)[0]);

  /* What happens to the scene afterwards is not in the page. */
  vlx_web_page_save_async(page, path, NULL, keep_result, &saving);
  g_object_set(scene, "primary", NULL, "secondary", NULL, "shininess", 3.0, NULL);
  g_assert_true(vlx_web_page_save_finish(page, await(&saving), NULL));
  g_assert_true(g_file_get_contents(path, &saved, NULL, NULL));
  g_assert_true(g_str_equal(text, saved));
}

static void
assert_warns(VlxWebPage *page, guint count, const char *word)
{
  g_autofree char *text = vlx_web_page_compute_text(page, NULL, NULL);
  g_autofree char *all = g_strjoinv("\n", (char **)vlx_web_page_get_warnings(page));

  g_assert_nonnull(text);
  g_assert_cmpuint(g_strv_length((char **)vlx_web_page_get_warnings(page)), ==, count);
  g_assert_nonnull(strstr(all, word));
}

static void
test_warnings_name_what_is_lost(void)
{
  g_autoptr(VlxScene) scene = NULL;
  g_autoptr(VlxWebPage) page = make_page(&scene);
  VlxSurface *surface = add_surface(scene);
  g_autoptr(VlxBuffer) vertices = NULL, faces = NULL;

  g_object_set(surface, "opacity", 0.5, NULL);
  assert_warns(page, 1, "translucent");
  g_object_set(surface, "style", VLX_SURFACE_STYLE_WIREFRAME, NULL);
  assert_warns(page, 1, "wireframe");
  g_object_set(scene, "illumination", VLX_ILLUMINATION_PATH_TRACED, NULL);
  assert_warns(page, 2, "paths");
  g_object_set(scene, "show-axial-plane", TRUE, NULL);
  assert_warns(page, 3, "planes");

  vlx_surface_get_mesh(surface, &vertices, &faces, NULL);
  g_autoptr(VlxClip) clip = vlx_clip_new_mesh(vertices, faces, NULL);
  vlx_scene_add_clip(scene, clip);
  assert_warns(page, 4, "mesh");
}

static char *
compute_still(VlxWebPage *page)
{
  g_autofree char *text = vlx_web_page_compute_text(page, NULL, NULL);
  const char *start = strstr(text, "data:image/jpeg");

  g_assert_nonnull(start);
  return g_strndup(start, strcspn(start, "\""));
}

static void
test_printed_texts_are_not_in_the_still(void)
{
  g_autoptr(VlxScene) scene = NULL;
  g_autoptr(VlxWebPage) page = make_page(&scene);
  g_autoptr(VlxFigure) figure = g_object_new(VLX_TYPE_FIGURE, "title", "Day 14", NULL);

  g_object_set(page, "still-width", 64, "still-height", 64, NULL);
  g_autofree char *bare = compute_still(page);
  g_object_set(page, "figure", figure, NULL);
  g_autofree char *titled = compute_still(page);
  vlx_figure_print_text(figure, 0, "Secret", 2, 40, NULL);
  g_autofree char *printed = compute_still(page);
  g_assert_false(g_str_equal(bare, titled));
  g_assert_true(g_str_equal(titled, printed));
  assert_warns(page, 1, "texts");
}

static void
test_a_failure_keeps_the_old_page(gconstpointer separate)
{
  g_autoptr(VlxScene) scene = NULL;
  g_autoptr(VlxWebPage) page = make_page(&scene);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autofree char *path = write_file("old.html", "old", -1), *kept = NULL;
  g_autofree char *nowhere = g_build_filename(scratch_folder(), "no", "page.html", NULL);
  g_autoptr(GError) cancelled = NULL, missing = NULL, empty = NULL;

  g_object_set(page, "separate-data", separate != NULL, NULL);
  g_cancellable_cancel(cancellable);
  g_assert_false(vlx_web_page_save(page, path, cancellable, &cancelled));
  g_assert_error(cancelled, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  g_assert_false(vlx_web_page_save(page, nowhere, NULL, &missing));
  g_assert_true(g_str_has_prefix(missing->message, nowhere));
  g_object_set(page, "scene", NULL, NULL);
  g_assert_false(vlx_web_page_save(page, path, NULL, &empty));
  g_assert_error(empty, VLX_ERROR, VLX_ERROR_INVALID);
  g_assert_true(g_file_get_contents(path, &kept, NULL, NULL));
  g_assert_cmpstr(kept, ==, "old");
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/web/calls", test_all_calls_give_one_page);
  g_test_add_func("/web/warnings", test_warnings_name_what_is_lost);
  g_test_add_func("/web/printed-texts", test_printed_texts_are_not_in_the_still);
  g_test_add_data_func("/web/failure/one-file", NULL, test_a_failure_keeps_the_old_page);
  g_test_add_data_func("/web/failure/separate", "", test_a_failure_keeps_the_old_page);
  return g_test_run();
}
