/* What goes to stderr. */
#include "cli.h"

#include <stdio.h>
#include <unistd.h>

#define QUIET_MICROSECONDS 200000

static GString *kept_warnings;
static gboolean progress_shown;

static void
append_line(GString *text, const char *message)
{
  g_autofree char *plain = demo_make_plain(message);

  g_string_append_printf(text, "volumex: %s\n", plain);
}

void
cli_warn_of_detail(VlxDetail *detail, const char *path)
{
  cli_warn(path, (const char *[]){vlx_detail_get_message(detail), NULL});
}

void
cli_warn(const char *path, const char *const *warnings)
{
  for (; *warnings != NULL; warnings++) {
    g_autofree char *message = g_strdup_printf(_("warning: %s: %s"), path, *warnings);
    if (kept_warnings == NULL)
      kept_warnings = g_string_new(NULL);
    append_line(kept_warnings, message);
  }
}

void
cli_progress(const char *label, double fraction)
{
  static gint64 start;

  if (start == 0)
    start = g_get_monotonic_time();
  if (fraction >= 1) {
    fputs(progress_shown ? "\r\033[K" : "", stderr);
    progress_shown = FALSE;
  } else if (g_get_monotonic_time() - start > QUIET_MICROSECONDS && isatty(STDERR_FILENO)) {
    fprintf(stderr, "\r%s %3d%%\033[K", label, (int)(100 * fraction));
    progress_shown = TRUE;
  }
}

void
cli_finish(const GError *error)
{
  g_autoptr(GString) text =
      kept_warnings != NULL ? g_steal_pointer(&kept_warnings) : g_string_new(NULL);

  cli_progress("", 1);
  if (error != NULL)
    append_line(g_string_truncate(text, 0), error->message);
  fputs(text->str, stderr);
}
