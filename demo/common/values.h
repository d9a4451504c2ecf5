/* Numbers and the values of properties, as they are written on a command line. */
#pragma once

#include <volumex.h>

/* Sets an error and returns FALSE. */
#define demo_fail(error, ...) \
  (g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_FAILED, __VA_ARGS__), FALSE)

gboolean demo_is_boolean(const char *word);

/* Reads up to @most finite numbers with one of @separators between them; 0 for anything else. */
guint demo_parse_numbers(const char *text, const char *separators, double *numbers, guint most);

/* A frame or a channel, from 0. NULL leaves *@index alone. @option is for the message. */
gboolean demo_parse_index(const char *text, const char *option, int *index, GError **error);

/* Whether the property can be set from text. */
gboolean demo_is_plain(GParamSpec *pspec);
char *demo_describe_values(GParamSpec *pspec);

/* @option is for the message. */
gboolean demo_set_property(gpointer object, const char *name, const char *text, const char *option,
                           GError **error);
