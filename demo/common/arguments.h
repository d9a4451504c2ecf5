/* What the arguments that name files mean, to `volumex` and `volumex-viewer` alike. */
#pragma once

#include <volumex.h>

#define DEMO_VOLUME_ARGUMENT N_("FILE[:tf=TF][:PROPERTY=VALUE]…")
#define DEMO_VOLUME_HELP N_("Another volume, such as a PET or an activation map; any number")
#define DEMO_CHANNEL_HELP N_("The one channel to read, from 0; frames then count time alone")
#define DEMO_BUDGET_HELP N_("The most memory for the voxels of each OME-Zarr store [640]")
#define DEMO_NETWORK_HELP N_("Let a scene open the URLs that it names")
#define DEMO_UNITS_HELP N_("original; suv, for a PET; or auto, for SUV where the tags allow it")

gboolean demo_is_url(const char *path);
/* Whether @path is a URL or the folder of an OME-Zarr store, whose frames count time alone. */
gboolean demo_is_store(const char *path);

/* A reader, not yet loaded, of FILE, FILE:NAME or PRESET. It merges its rows into the look of
 * @volume. */
VlxTFFile *demo_look_file_new(const char *text, VlxVolume *volume);

/* Takes FILE or FILE:PROPERTY=VALUE:… apart, unless a file has just that name. Returns FILE. */
char *demo_split_settings(const char *text, GStrv *settings);
/* Sets each of those PROPERTY=VALUE on @object. */
gboolean demo_apply_settings(gpointer object, char **settings, GError **error);

/* @settings come from demo_split_settings(). A terrain also takes relief=MM. */
VlxSurface *demo_load_surface(const char *path, char **settings, GCancellable *cancellable,
                              GError **error);
VlxSurface *demo_make_terrain(VlxBuffer *heights, const char *path, char **settings,
                              GError **error);

/* Loads FILE[:NAME=VALUE]… with @reader, which has no path yet. NAME is tf, labels, series, channel,
 * frame, units or a property of the volumes. Returns the reader's volumes, as a new list. @warnings gets
 * strings. */
GList *demo_load_volumes(const char *text, VlxStudyReader *reader, GPtrArray *warnings,
                         GCancellable *cancellable, GError **error);
