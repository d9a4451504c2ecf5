/* Writes the script of the web components to a file, for installing. */
#include "web/vlx-web-export-private.h"

/* A page that is set to another encoding reads its scripts in that one, unless they start so. */
#define BYTE_ORDER_MARK "\xef\xbb\xbf"

int
main(int argc, char **argv)
{
  g_autofree char *script = vlx_web_make_script();
  g_autofree char *text = g_strconcat(BYTE_ORDER_MARK, script, NULL);
  g_autoptr(GError) error = NULL;

  if (argc == 2 && g_file_set_contents(argv[1], text, -1, &error))
    return 0;
  g_printerr("%s\n", error != NULL ? error->message : "Usage: write-script OUT.js");
  return 1;
}
