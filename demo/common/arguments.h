/* What the arguments that name files mean, to `volumex` and `volumex-viewer` alike. */
#pragma once

#include <volumex.h>

/* A reader, not yet loaded, of FILE, FILE:NAME or PRESET. It merges its rows into @look, or with
 * NULL into a function of its own. */
VlxTFFile *demo_look_file_new(const char *text, VlxTransferFunction *look);

/* Takes FILE or FILE:PROPERTY=VALUE:… apart, unless a file has just that name. Returns FILE. */
char *demo_split_settings(const char *text, GStrv *settings);

/* @settings come from demo_split_settings(). A terrain also takes relief=MM. */
VlxSurface *demo_load_surface(const char *path, char **settings, GCancellable *cancellable,
                              GError **error);
VlxSurface *demo_make_terrain(VlxBuffer *heights, const char *path, char **settings,
                              GError **error);

/* Whether a file that VolumeReader gave up on with @fault is named like a raw one. */
gboolean demo_may_be_raw(const char *path, const GError *fault);
