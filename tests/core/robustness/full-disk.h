/* A limit on the size of files stands in for a full disk, since anyone may set one. */
#pragma once

#include <glib.h>

typedef gboolean (*SaveFunc)(gpointer object, const char *path, GError **error);

/* Wherever the room runs out, @save must fail, say why, and leave the folder as it was. It may
 * write further files beside the one of that @name, or make that a folder. */
void full_disk_assert_safe(SaveFunc save, gpointer object, const char *name);

/* The same for a saving that goes through a temporary file of another size, or through a program
 * that is slow to start. There is room for all but the last byte, and the error names the file. */
void full_disk_assert_end_is_checked(SaveFunc save, gpointer object, const char *name);
