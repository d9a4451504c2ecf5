#include "base/vlx-memory-private.h"

#include <glib/gi18n-lib.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#define HUGE_PAGE ((gsize)2 << 20)
#define BIG ((gsize)256 << 10)
/* GLib aborts when a small allocation fails, so a big one must leave this much for them. */
#define RESERVE ((gsize)32 << 20)

static guint64 machine_memory;

static guint64
read_limit(const char *mount, const char *group, const char *name)
{
  g_autofree char *path = g_build_filename(mount, group, name, NULL);
  g_autofree char *text = NULL;
  guint64 limit =
      g_file_get_contents(path, &text, NULL, NULL) ? g_ascii_strtoull(text, NULL, 10) : 0;

  return limit > 0 ? limit : G_MAXUINT64;
}

guint64
vlx_find_group_limit(const char *membership, const char *root)
{
  g_auto(GStrv) lines = g_strsplit(membership, "\n", -1);
  g_autofree char *old_root = g_build_filename(root, "memory", NULL);
  guint64 limit = G_MAXUINT64;

  for (char **line = lines; *line != NULL; line++) {
    gboolean unified = g_str_has_prefix(*line, "0::");
    char *group = unified || strstr(*line, ":memory:") != NULL ? strchr(*line, '/') : NULL;

    for (gboolean last = group == NULL; !last;) {
      guint64 own = unified ? read_limit(root, group, "memory.max")
                            : read_limit(old_root, group, "memory.limit_in_bytes");
      limit = MIN(limit, own);
      last = group[0] == '\0';
      if (!last)
        *strrchr(group, '/') = '\0';
    }
  }
  return limit;
}

/* In a container, allocating past its limit succeeds, and using the memory kills the process. */
static void
measure_machine(void)
{
  guint64 fitted = (guint64)sysconf(_SC_PHYS_PAGES) * (guint64)sysconf(_SC_PAGESIZE);
  g_autofree char *membership = NULL;
  guint64 allowed = g_file_get_contents("/proc/self/cgroup", &membership, NULL, NULL)
                        ? vlx_find_group_limit(membership, "/sys/fs/cgroup")
                        : G_MAXUINT64;

  machine_memory = MIN(MIN(fitted, allowed), (guint64)G_MAXSSIZE);
}

gboolean
vlx_check_machine_memory(guint64 count, guint64 size, GError **error)
{
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  guint64 bytes;

  pthread_once(&once, measure_machine);
  if (!g_uint64_checked_mul(&bytes, count, size))
    bytes = G_MAXUINT64;
  if (bytes <= machine_memory)
    return TRUE;

  g_autofree char *needed = g_format_size(bytes);
  g_autofree char *present = g_format_size(machine_memory);
  g_set_error(error, VLX_ERROR, VLX_ERROR_TOO_LARGE,
              _("The data needs %s of memory, and this machine has %s"), needed, present);
  return FALSE;
}

static gboolean
is_limited(int resource)
{
  struct rlimit limit;

  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

static gboolean
has_room(gsize bytes)
{
  if (bytes < BIG || !(is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA)))
    return TRUE;

  void *trial = mmap(NULL, bytes + RESERVE, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return trial != MAP_FAILED && munmap(trial, bytes + RESERVE) == 0;
}

gboolean
vlx_out_of_memory(gsize bytes, GError **error)
{
  g_autofree char *needed = g_format_size(bytes);

  g_set_error(error, VLX_ERROR, VLX_ERROR_TOO_LARGE, _("Out of memory: could not get %s"), needed);
  return FALSE;
}

gboolean
vlx_check_allocation(guint64 count, guint64 size, GError **error)
{
  return vlx_check_machine_memory(count, size, error) &&
         (has_room(count * size) || vlx_out_of_memory(count * size, error));
}

/* Rays cross a page with every slice, so small pages would make them wait for the TLB. */
static void
prefer_huge_pages(char *data, gsize bytes)
{
#ifdef MADV_HUGEPAGE
  gsize lead = -(guintptr)data % HUGE_PAGE;

  if (bytes >= lead + HUGE_PAGE)
    madvise(data + lead, (bytes - lead) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
}

gpointer
vlx_try_alloc(guint64 count, guint64 size, GError **error)
{
  if (!vlx_check_allocation(count, size, error))
    return NULL;

  gsize bytes = MAX(count * size, 1);
  gpointer data = g_try_malloc0(bytes);
  if (data == NULL) {
    vlx_out_of_memory(bytes, error);
    return NULL;
  }
  prefer_huge_pages(data, bytes);
  return data;
}
