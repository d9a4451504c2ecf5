/* What the files of targets share. */
#pragma once

#include <glib.h>

#define MAX_FILES 8

/* A failure must say why, in text that a label can show. Clears @error. */
gboolean fuzz_check_outcome(gboolean accepted, GError **error);
/* Loads the default volume, and then the last frame of the last series. One origin is NULL. */
gboolean fuzz_load_volume(GBytes *input, const char *path);
/* Loads all the channels of a file, and all their frames. */
gboolean fuzz_load_study(const char *path);
/* What loads is then saved in @folder, and must load again. */
gboolean fuzz_load_scene(const char *path, const char *folder);

/* For each of the named files that @input holds, as files() in seeds.py joins them. */
typedef void (*FuzzFileFunc)(const char *name, const char *data, gsize size, gpointer user_data);
void fuzz_foreach_file(GBytes *input, FuzzFileFunc func, gpointer user_data);

char *fuzz_make_folder(void);
void fuzz_remove_folder(const char *folder);
/* Returns the path. A name that the system refuses just leaves the file missing. */
char *fuzz_write_file(const char *folder, const char *name, const char *data, gsize size);

gboolean fuzz_archive(GBytes *input);
gboolean fuzz_archive_members(GBytes *input);
gboolean fuzz_caret_xml(GBytes *input);
gboolean fuzz_dicom_headers(GBytes *input);
gboolean fuzz_dicom_pixels(GBytes *input);
gboolean fuzz_dicom_replies(GBytes *input);
gboolean fuzz_label_surface(GBytes *input);
gboolean fuzz_options(GBytes *input);
gboolean fuzz_scene(GBytes *input);
gboolean fuzz_study(GBytes *input);
gboolean fuzz_tiff_description(GBytes *input);
gboolean fuzz_zarr_store(GBytes *input);
gboolean fuzz_zarr_shard(GBytes *input);
