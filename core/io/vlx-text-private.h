/* Text as people save it, and numbers that read the same in every locale. No error names the file:
 * whoever opened it adds that once, with vlx_prefix_error(). */
#pragma once

#include "base/vlx-error-private.h"

/* Of a header or a transfer function. */
#define VLX_MAX_TEXT_BYTES ((gsize)16 << 20)

/* The whole file, with a NUL after its end. One of more than @limit bytes is refused unread. */
GBytes *vlx_file_read(GFile *file, gsize limit, GCancellable *cancellable, GError **error);

/* The same for the rest of a stream, which is said to have @stated bytes; 0 if that is unknown. */
GBytes *vlx_stream_read(GInputStream *stream, guint64 stated, gsize limit,
                        GCancellable *cancellable, GError **error);

/* Valid UTF-8 with \n ending each line and no byte-order mark, from UTF-8, UTF-16 or UTF-32 (either
 * order; UTF-16 also with no mark) or else Windows-1252, which holds Latin-1. Binary data is
 * refused. */
char *vlx_text_decode(gconstpointer data, gsize size, GError **error);

/* The two above, in turn. */
char *vlx_text_read(GFile *file, gsize limit, GCancellable *cancellable, GError **error);

/* Cuts the next line or word out of the text at *@cursor, in place; NULL at its end. A line comes
 * with no white space around it, and may be empty. */
char *vlx_text_next_line(char **cursor);
char *vlx_text_next_word(char **cursor);

/* Reads a decimal number, "nan" or "inf" at *@cursor, after any white space, and steps past it.
 * With @comma, a comma between digits counts as the decimal point. */
gboolean vlx_text_scan_double(const char **cursor, gboolean comma, double *value);

/* The whole of @text, white space aside, must be one finite number. A decimal comma is allowed. */
gboolean vlx_text_parse_double(const char *text, double *value);
gboolean vlx_text_parse_int(const char *text, gint64 minimum, gint64 maximum, gint64 *value);

/* The shortest text that reads back as @value. */
void vlx_text_append_double(GString *text, double value);

/* Whether @path, which may be NULL, ends in @suffix in any letter case. */
gboolean vlx_path_has_suffix(const char *path, const char *suffix);
