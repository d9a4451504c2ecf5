#include "application.h"
#include "terminal.h"

#include <libintl.h>
#include <locale.h>

int
main(int argc, char **argv)
{
  setlocale(LC_ALL, "");
  demo_guard_terminal();
  /* As for gettext's own programs, so that a translation can be tried before it is installed. */
  bindtextdomain(GETTEXT_PACKAGE, g_getenv("TEXTDOMAINDIR"));

  g_autoptr(GtkApplication) application = viewer_application_new();
  return g_application_run(G_APPLICATION(application), argc, argv);
}
