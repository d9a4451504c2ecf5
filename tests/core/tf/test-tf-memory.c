/* A function of many labels loads in a few times the memory of its file. */
#include "support.h"

#include <sys/resource.h>

#define LABELS 20000
#define MOST_BYTES (56 << 20) /* a whole JSON tree of them takes 70 MB */

static void
test_many_labels(void)
{
  g_autoptr(GString) text = g_string_new(HEAD);

  for (int id = 0; id < LABELS; id++)
    g_string_append_printf(text,
                           "{\"label\": %d, \"name\": \"Region %d\", \"red\": [[0, 0.25]], "
                           "\"green\": [[0, 0.5]], \"blue\": [[0, 1]], \"opacity\": [[0, 0.5]]},\n",
                           id, id);
  g_string_append(text, "]}");
  g_assert_no_errno(setrlimit(RLIMIT_DATA, &(struct rlimit){MOST_BYTES, MOST_BYTES}));

  g_autoptr(VlxTFFile) file = load_text("many.vlxtf", text->str, NULL);
  g_assert_cmpuint(count_rows(file), ==, LABELS);
  assert_color(file, LABELS - 1, 0, (VlxColor){0.25, 0.5, 1, 0.5}, 1e-9);
}

/* One row cannot be parsed in pieces. */
static void
test_too_many_points(void)
{
  g_autoptr(GString) text = g_string_new(HEAD "{\"label\": 1, \"red\": [");

  for (int i = 0; i < 200000; i++)
    g_string_append(text, "[0,1],");
  g_string_append(text, "]}]}");
  g_assert_no_errno(setrlimit(RLIMIT_DATA, &(struct rlimit){MOST_BYTES, MOST_BYTES}));
  assert_refused("points.vlxtf", text->str, VLX_ERROR_TOO_LARGE, "memory");
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/tf-memory/many-labels", test_many_labels);
  g_test_add_func("/tf-memory/too-many-points", test_too_many_points);
  return g_test_run();
}
