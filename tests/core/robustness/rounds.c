#include "rounds.h"

#include <malloc.h>
#include <unistd.h>

typedef struct {
  gssize heap, resident; /* bytes */
  int threads, descriptors;
} Footprint;

static int
count_descriptors(void)
{
  g_autoptr(GDir) folder = g_dir_open("/proc/self/fd", 0, NULL);
  int count = 0;

  while (g_dir_read_name(folder) != NULL)
    count++;
  return count;
}

/* GIO's pool starts and ends its threads as it sees fit. */
static int
count_threads(void)
{
  g_autoptr(GDir) folder = g_dir_open("/proc/self/task", 0, NULL);
  int count = 0;

  for (const char *id; (id = g_dir_read_name(folder)) != NULL;) {
    g_autofree char *path = g_strdup_printf("/proc/self/task/%s/comm", id);
    g_autofree char *name = NULL;
    count += g_file_get_contents(path, &name, NULL, NULL) && !g_str_has_prefix(name, "pool");
  }
  return count;
}

/* Under a sanitizer the heap reads as 0, and leaks are its to find. */
static Footprint
measure(void)
{
  g_autofree char *pages = NULL;

  /* A thread that has been joined is listed for a moment longer. */
  g_usleep(50 * G_TIME_SPAN_MILLISECOND);
  while (g_main_context_iteration(NULL, FALSE))
    continue;
  g_assert_true(g_file_get_contents("/proc/self/statm", &pages, NULL, NULL));

  struct mallinfo2 heap = mallinfo2();
  return (Footprint){heap.uordblks + heap.hblkhd,
                     g_ascii_strtoll(strchr(pages, ' '), NULL, 10) * sysconf(_SC_PAGESIZE),
                     count_threads(), count_descriptors()};
}

void
rounds_assert_no_growth(void (*round)(guint number), guint warm_up, guint count, gssize slack)
{
  for (guint i = 0; i < warm_up; i++)
    round(i);

  Footprint before = measure();
  for (guint i = 0; i < count; i++)
    round(warm_up + i);

  Footprint after = measure();
  g_test_message("%u rounds: heap %+zd bytes, resident %+zd KiB, threads %+d, descriptors %+d",
                 count, after.heap - before.heap, (after.resident - before.resident) / 1024,
                 after.threads - before.threads, after.descriptors - before.descriptors);
  g_assert_cmpint(after.heap - before.heap, <=, slack);
  g_assert_cmpint(after.threads, <=, before.threads);
  g_assert_cmpint(after.descriptors, <=, before.descriptors);
}
