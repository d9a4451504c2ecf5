#include "vlx-memory-private.h"

#include <glib/gi18n-lib.h>
#include <sys/mman.h>
#include <unistd.h>

#define HUGE_PAGE ((gsize)2 << 20)

gboolean
vlx_check_allocation(guint64 count, guint64 size, GError **error)
{
  guint64 memory = (guint64)sysconf(_SC_PHYS_PAGES) * (guint64)sysconf(_SC_PAGESIZE);
  guint64 bytes;

  if (!g_uint64_checked_mul(&bytes, count, size))
    bytes = G_MAXUINT64;
  if (bytes <= MIN(memory, (guint64)G_MAXSSIZE))
    return TRUE;

  g_autofree char *needed = g_format_size(bytes);
  g_autofree char *present = g_format_size(memory);
  g_set_error(error, VLX_ERROR, VLX_ERROR_TOO_LARGE,
              _("The data needs %s of memory, and this machine has %s"), needed, present);
  return FALSE;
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
    g_autofree char *needed = g_format_size(bytes);
    g_set_error(error, VLX_ERROR, VLX_ERROR_TOO_LARGE, _("Out of memory: could not get %s"),
                needed);
    return NULL;
  }
  prefer_huge_pages(data, bytes);
  return data;
}
