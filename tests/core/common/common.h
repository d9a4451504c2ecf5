/* What the tests of all parts of the core share. */
#pragma once

#include <gio/gio.h>

/* A sanitized build is many times slower. There a test may repeat the same code less often, since
 * the ordinary build runs it in full. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define IS_SANITIZED TRUE
#else
#define IS_SANITIZED FALSE
#endif

/* Made on first use, and removed at exit. GLib's own isolation of folders leaks. */
const char *scratch_folder(void);

/* In that folder. A @size of −1 stands for a string. */
char *write_file(const char *name, gconstpointer contents, gssize size);

/* Adds 1 to *@count for each emission of @signal. */
void count_signal(gpointer object, const char *signal, guint *count);

/* A GAsyncReadyCallback that puts a reference to @result in the GAsyncResult * at @place. */
void keep_result(GObject *source, GAsyncResult *result, gpointer place);

/* Runs the main loop while @producer is busy. */
void wait_for(gpointer producer);

/* Skips the test, or fails it if VOLUMEX_TEST_NEEDS_GL is set, as it is in CI. */
void skip_without_gl(const char *reason);
