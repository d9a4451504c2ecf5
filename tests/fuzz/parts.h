/* What the files of targets share. */
#pragma once

#include <glib.h>

#define MAX_FILES 8

/* A failure must say why, in text that a label can show. Clears @error. */
gboolean fuzz_check_outcome(gboolean accepted, GError **error);
/* Loads the default volume, and then the last frame of the last series. One origin is NULL. */
gboolean fuzz_load_volume(GBytes *input, const char *path);

char *fuzz_make_folder(void);
void fuzz_remove_folder(const char *folder);
/* Returns the path. A name that the system refuses just leaves the file missing. */
char *fuzz_write_file(const char *folder, const char *name, const char *data, gsize size);

gboolean fuzz_dicom_headers(GBytes *input);
gboolean fuzz_dicom_pixels(GBytes *input);
gboolean fuzz_dicom_replies(GBytes *input);
gboolean fuzz_label_surface(GBytes *input);
gboolean fuzz_options(GBytes *input);
gboolean fuzz_scene(GBytes *input);
gboolean fuzz_zarr_store(GBytes *input);
gboolean fuzz_zarr_shard(GBytes *input);
