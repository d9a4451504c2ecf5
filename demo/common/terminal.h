/* Keeps from the terminal what it would obey, or be misled by. Names and descriptions come from
 * files, and may hold escape sequences, line breaks, or marks that turn the direction of writing.
 */
#pragma once

#include <glib-object.h>

/* From now on g_print(), g_printerr() and GLib's log show each such character as a space. Only
 * g_print() keeps line breaks, so give it a name by way of demo_make_plain(). */
void demo_guard_terminal(void);

/* @text on one line, as valid UTF-8. NULL counts as empty. */
char *demo_make_plain(const char *text);
/* The same for a string property of @object; but NULL stays NULL. */
char *demo_get_plain(gpointer object, const char *property);
/* Exactly, by JSON's own escapes. */
void demo_print_json(const char *text);
/* Line breaks within quoted fields become spaces too. */
void demo_print_csv(const char *text);
