/* What the parts of the `volumex` command share. A command that fails sets an error and prints
 * nothing, so that main() can report it in one line. */
#pragma once

#include "arguments.h"
#include "values.h"

#include <glib/gi18n.h>

/* The domain of an error that only ends the command early. */
#define CLI_HELP_SHOWN g_quark_from_static_string("cli-help-shown")

/* Each gets its own name as argv[0]. */
gboolean cli_info(char **argv, GError **error);
gboolean cli_series(char **argv, GError **error);
gboolean cli_presets(char **argv, GError **error);
gboolean cli_convert(char **argv, GError **error);
gboolean cli_render(char **argv, GError **error);

/* series.c */

void cli_print_series(VlxStudyReader *reader);

/* terminal.c */

/* Kept until the command has succeeded. */
void cli_warn(const char *path, const char *const *warnings);
/* A line that is rewritten in place, if stderr is a terminal and the work has proved slow. */
void cli_progress(const char *label, double fraction);
/* Prints the error, if there is one, and otherwise the warnings. */
void cli_finish(const GError *error);

/* options.c */

/* Returns the arguments that are no options. --help prints all the groups. */
GStrv cli_parse_options(GOptionContext *context, char **argv, guint least, guint most,
                        GError **error);
/* --help shows the groups in the order that they were added. */
void cli_add_group(GOptionContext *context, const char *name, const char *title,
                   const GOptionEntry *entries);
/* An option for each plain property of @object, which must outlive @context. */
void cli_add_property_options(GOptionContext *context, gpointer object, const char *name,
                              const char *title);
/* Gives a bare --NAME of a boolean property its value, in place. */
void cli_complete_switches(char **argv, gpointer object);

/* input.c */

typedef struct {
  char *frame, *series;
  char *raw_size, *raw_type, *raw_components, *raw_byte_order, *raw_header_bytes, *raw_spacing;
} CliInput;

void cli_input_add_options(CliInput *self, GOptionContext *context);
void cli_input_clear(CliInput *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CliInput, cli_input_clear)

/* A reader with these options and no path yet, which shows its progress. */
VlxStudyReader *cli_input_make_reader(const CliInput *self, GError **error);
/* Sets the @property of @reader, "path" or "labels-path", loads it and keeps its warnings. */
gboolean cli_load(VlxStudyReader *reader, const char *property, const char *path, GError **error);
/* One frame of a file, which *@buffer gets, with no reference. */
VlxStudyReader *cli_input_load(const CliInput *self, const char *path, VlxBuffer **buffer,
                               GError **error);

/* shapes.c */

gboolean cli_add_clips(VlxScene *scene, char **shapes, gboolean invert, GError **error);
gboolean cli_add_surfaces(VlxScene *scene, char **paths, GError **error);
gboolean cli_add_terrain(VlxScene *scene, const CliInput *input, const char *text, GError **error);
