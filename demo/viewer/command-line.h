/* The viewer's options, and the window that they open. */
#pragma once

#include <gio/gio.h>

void viewer_command_line_install(GApplication *application);
