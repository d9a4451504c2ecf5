/* A thread that stands in for the DICOM helper, at the other end of the library's own socket.
 * Starting a process for each input would take most of the time. */
#pragma once

#include <glib.h>

/* Appends what is to be sent. Returns FALSE to hang up after that. */
typedef gboolean (*FakeAnswerFunc)(char request, const char *path, GString *out);

void fake_helper_begin(FakeAnswerFunc answer);
void fake_helper_end(void);
