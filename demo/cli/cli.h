/* What the parts of the `volumex` command share. A command that fails sets an error and prints
 * nothing, so that main() can report it in one line. */
#pragma once

#include "arguments.h"
#include "terminal.h"
#include "values.h"

#include <glib/gi18n.h>
#include <json-glib/json-glib.h>

/* The domain of an error that only ends the command early. */
#define CLI_HELP_SHOWN g_quark_from_static_string("cli-help-shown")

/* Each gets its own name as argv[0]. */
gboolean cli_info(char **argv, GError **error);
gboolean cli_series(char **argv, GError **error);
gboolean cli_presets(char **argv, GError **error);
gboolean cli_convert(char **argv, GError **error);
gboolean cli_render(char **argv, GError **error);
gboolean cli_slice(char **argv, GError **error);
gboolean cli_export(char **argv, GError **error);
gboolean cli_measure(char **argv, GError **error);

/* series.c */

/* @all has VlxSeries. */
void cli_print_series(GList *all);
JsonObject *cli_describe_series(VlxSeries *series);

/* info-scene.c */

JsonObject *cli_describe_scene(VlxSceneFile *file);
void cli_print_scene(JsonObject *info);

/* util.c */

/* Whether @path ends in a dot and one of @suffixes, such as "png|tiff?", in any case. */
gboolean cli_ends_in(const char *path, const char *suffixes);
/* One warning, as for cli_warn(). */
void cli_warnf(const char *path, const char *format, ...) G_GNUC_PRINTF(2, 3);
void cli_print_json(JsonObject *object);

/* terminal.c */

/* Warnings are about the file or option @path. They are printed once the command has succeeded. */
void cli_warn(const char *path, const char *const *warnings);
/* Warns if the memory budget has kept the picture coarse. */
void cli_warn_of_detail(VlxDetail *detail, const char *path);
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
/* An option for each plain property of @object, which must outlive @context; or for those that
 * @only lists. */
void cli_add_property_options(GOptionContext *context, gpointer object, const char *name,
                              const char *title, const char *const *only);
/* Sets on @target the properties that options have set on @object. */
void cli_copy_given(gpointer object, gpointer target);
/* Returns the values that options have set on @object, to be set again by the second, which frees
 * them. */
GArray *cli_keep_given(gpointer object);
void cli_restore_given(gpointer object, GArray *kept);
gboolean cli_was_given(gpointer object, const char *property);
/* Gives a bare --NAME of a boolean property its value, in place. */
void cli_complete_switches(char **argv, gpointer object);

/* overwrite.c */

/* From now on, every file that any VlxReader reads counts as an input. */
void cli_watch_readers(void);
/* For a file that is read in another way. */
void cli_note_input(const char *path);
/* To be called ahead of each saving: refuses a file that is an input, under any name. */
gboolean cli_check_output(const char *path, GError **error);

/* input.c */

typedef struct {
  char *frame, *channel, *series, *units, *reference, *memory_budget;
  char *raw_size, *raw_type, *raw_components, *raw_byte_order, *raw_header_bytes, *raw_spacing;

  /* For a FILE that is a scene: */
  char *volume;
  GStrv places;
  gboolean allow_missing, allow_network;
} CliInput;

void cli_input_add_options(CliInput *self, GOptionContext *context);
void cli_input_clear(CliInput *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CliInput, cli_input_clear)

typedef enum {
  CLI_READ_FRAME,  /* one volume; with no --channel, the channels are components or frames */
  CLI_READ_SERIES, /* all frames of each channel, or of --channel; --frame is left to the caller */
} CliReading;

/* A reader with these options and no path yet, which shows its progress. */
VlxStudyReader *cli_input_make_reader(const CliInput *self, CliReading reading, GError **error);
/* Sets the @property of @reader, "path" or "labels-path", loads it and keeps its warnings. */
gboolean cli_load(VlxStudyReader *reader, const char *property, const char *path, GError **error);
/* The labels that @reader has read, or else the values. */
VlxBuffer *cli_get_voxels(VlxStudyReader *reader);
/* Reads one frame of a file, and returns its voxels. */
VlxBuffer *cli_input_load(const CliInput *self, const char *path, GError **error);

/* scene-file.c */

/* Also applies --frame and --memory-budget, and keeps the warnings. */
gboolean cli_load_scene(const CliInput *input, VlxSceneFile *file, const char *path,
                        GError **error);
/* Loads it, and picks the volume of --scene-volume, or else the first; @with_labels prefers the
 * first that has labels. *@volume is NULL if the scene has none. */
gboolean cli_open_scene(const CliInput *input, VlxSceneFile *file, const char *path,
                        gboolean with_labels, VlxVolume **volume, GError **error);
/* A reader that holds the values or the labels of @volume, as if it had read them from a file. */
VlxStudyReader *cli_wrap_volume(const CliInput *input, VlxVolume *volume, gboolean takes_labels,
                                GError **error);
gboolean cli_is_scene_name(const char *path);
gboolean cli_save_scene(VlxSceneFile *file, const char *path, GError **error);

/* scene.c: the options that say what is in the scene, for `render`, `slice` and `export`. */

typedef struct {
  CliInput input;
  char *labels, *terrain, *position;
  GStrv volumes, functions, surfaces, markups, turns, keep, cut;
  gboolean align, with_related;
  VlxVolume *settings; /* gets the options that are for the volumes of FILE */

  char *saved_name; /* of --save-scene */
  VlxSceneFile *file;
  GPtrArray *attached; /* objects that options may have set */
} CliScene;

void cli_scene_add_options(CliScene *self, GOptionContext *context, char **argv);
/* Those that only a 3D picture has: its shapes, and the properties of @scene and its camera. */
void cli_scene_add_3d_options(CliScene *self, VlxScene *scene, GOptionContext *context,
                              char **argv);
void cli_scene_clear(CliScene *self);
/* Has a scene file hold the settings of @renderer, as vlx_scene_file_attach() does. */
void cli_scene_attach(CliScene *self, const char *name, gpointer renderer, VlxFigure *figure);
/* For --save-scene. It does nothing without that. */
gboolean cli_scene_save(const CliScene *self, GError **error);
gboolean cli_choose_frame(VlxScene *scene, const char *text, GError **error);
/* @path is FILE, and may be NULL. If it is a scene, what options have set and added stays. */
gboolean cli_scene_fill(const CliScene *self, const char *path, VlxScene *scene, GError **error);
/* Adds the rows of each of @functions, which may be NULL, to the look of @volume. */
gboolean cli_add_functions(VlxVolume *volume, char **functions, GError **error);
gboolean cli_add_markups(VlxScene *scene, char **paths, GError **error);
/* X,Y,Z. */
gboolean cli_parse_position(const char *text, double position[3], GError **error);

/* picture.c: the options that say how the picture is saved, and what is drawn over it. */

typedef struct {
  char *output, *size, *resolution;
  GStrv texts;
  guint width, height; /* once it has been checked, as the next is */
  double dpi;
} CliPicture;

void cli_add_figure_options(VlxFigure *figure, GOptionContext *context, char **argv);
void cli_picture_add_options(CliPicture *self, VlxFigure *figure, GOptionContext *context,
                             char **argv);
void cli_picture_clear(CliPicture *self);
gboolean cli_picture_check_size(CliPicture *self, GError **error);
/* Gives @figure the texts. That is for after a scene has been loaded, which has its own. */
gboolean cli_picture_add_texts(const CliPicture *self, VlxFigure *figure, GError **error);
/* Also gives @figure the texts. */
gboolean cli_picture_check(CliPicture *self, VlxFigure *figure, GError **error);
gboolean cli_picture_save(const CliPicture *self, VlxBuffer *pixels, const char *path,
                          GError **error);

/* movie.c: the options that make it a movie. */

#define CLI_N_MOVIE_KINDS (VLX_MOVIE_KIND_FLIGHT + 1)

typedef struct {
  char *counts[CLI_N_MOVIE_KINDS], *fps;

  /* Once it has been checked: */
  gboolean moves;
  VlxMovieKind kind;
  VlxMovie *movie; /* which is yet to be given a renderer */
} CliMovie;

void cli_movie_add_options(CliMovie *self, gboolean of_slices, GOptionContext *context,
                           char **argv);
void cli_movie_clear(CliMovie *self);
gboolean cli_is_movie_name(const char *path);
gboolean cli_movie_check(CliMovie *self, const CliPicture *picture, GError **error);
/* For an output that is a movie's name. */
gboolean cli_movie_save_file(const CliMovie *self, const CliPicture *picture, GError **error);
/* For any other. With no %d in that, only the first frame is saved. */
gboolean cli_movie_save_frame(const CliPicture *picture, guint frame, VlxBuffer *pixels,
                              GError **error);

/* views.c */

typedef struct {
  GStrv views;
  gboolean fit;
} CliViews;

void cli_views_add_options(CliViews *self, GOptionContext *context);
/* Once the scene is filled: adds the views, and aims its camera. @movie may be NULL. */
gboolean cli_views_apply(const CliViews *self, VlxScene *scene, const CliPicture *picture,
                         const CliMovie *movie, GError **error);

/* segments.c: for `convert`. @label is the id or the name of a label, or NULL. */

gboolean cli_is_mesh_name(const char *path);
VlxStudyReader *cli_load_to_convert(const CliInput *input, const char *in, const char *label,
                                    const char *out, GError **error);
gboolean cli_save_surface(VlxStudyReader *reader, const char *in, const char *label,
                          const char *out, GError **error);
/* What is to be saved: the buffer that was read, or labels that are put on the grid of
 * --reference, or the mask of @label. The volume's transfer function is left with their names. */
VlxBuffer *cli_prepare_labels(VlxStudyReader *reader, const char *in, const char *label,
                              GError **error);

/* store.c */

gboolean cli_is_store_name(const char *path);
/* Either of @values and @labels may be NULL. */
gboolean cli_convert_to_store(const CliInput *input, const char *values, const char *labels,
                              const char *out, GError **error);
/* Of the labels that @reader has read, or else of the values; NULL unless they are a store's. */
VlxVolumeSource *cli_get_source(VlxStudyReader *reader);
/* Replaces that source, if there is one, with all its finest voxels. */
gboolean cli_read_store_whole(VlxStudyReader *reader, GError **error);

/* shapes.c */

gboolean cli_add_clips(VlxScene *scene, char **shapes, gboolean invert, GError **error);
gboolean cli_add_surfaces(VlxScene *scene, char **paths, GError **error);
gboolean cli_add_terrain(VlxScene *scene, const CliInput *input, const char *text, GError **error);
