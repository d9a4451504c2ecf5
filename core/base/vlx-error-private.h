#pragma once

#include "base/vlx-common.h"

/* Sets a VLX_ERROR and returns FALSE. */
#define vlx_fail(error, code, ...) \
  (g_set_error(error, VLX_ERROR, VLX_ERROR_##code, __VA_ARGS__), FALSE)

/* Puts "PATH: " ahead of the message, unless it is a cancellation, and makes it valid UTF-8. */
void vlx_prefix_error(GError **error, const char *path);
