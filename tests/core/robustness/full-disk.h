/* A limit on the size of files stands in for a full disk, since anyone may set one. */
#pragma once

#include <glib.h>

typedef gboolean (*SaveFunc)(gpointer object, const char *path, GError **error);

/* Wherever the room runs out, @save must fail, say why, and leave the folder as it was. */
void full_disk_assert_safe(SaveFunc save, gpointer object, const char *name);
