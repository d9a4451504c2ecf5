#include "base/vlx-error-private.h"

void
vlx_prefix_error(GError **error, const char *path)
{
  if (error == NULL || *error == NULL || g_error_matches(*error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return;

  /* GIO's own messages have the name already. */
  g_autofree char *name = g_utf8_make_valid(path, -1);
  if ((*error)->domain != G_IO_ERROR || strstr((*error)->message, name) == NULL)
    g_prefix_error(error, "%s: ", name);
  g_autofree char *message = (*error)->message;
  (*error)->message = g_utf8_make_valid(message, -1);
}
