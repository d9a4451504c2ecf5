/* The .vlxscene format, which docs/reference/scenes.md defines: what its reading and its saving
 * share.
 *
 * Bulk data is named by a record, a JSON object with a path and a fingerprint. */
#pragma once

#include "io/json/vlx-json-read-private.h"
#include "io/vlx-recipe-private.h"
#include "model/measurements/vlx-measurement.h"
#include "model/shapes/vlx-shape-data-private.h"

#define VLX_SCENE_FORMAT "volumex-scene"
#define VLX_SCENE_VERSION 1
#define VLX_SCENE_SUFFIX ".vlxscene"
#define VLX_SCENE_MEMBER "scene.vlxscene" /* in an archive */
#define VLX_MAX_SCENE_BYTES ((gsize)64 << 20)

/* vlx-scene-properties.c. A setting is a property that an object's own class declares, that can be
 * read and written, and whose value is a number, a choice, a colour or text. */

void vlx_settings_describe(gpointer object, JsonObject *out);
/* Leaves the settings that @node lacks. It warns of members that are neither settings nor among
 * @other_keys. Any of the first three may be NULL. */
gboolean vlx_settings_read(gpointer object, JsonNode *node, const char *const *other_keys,
                           VlxRun *run, GError **error);
void vlx_settings_copy(gpointer from, gpointer to);

/* vlx-scene-paths.c */

/* The folder that the paths in the scene at @path count from. With @real, links are followed. */
char *vlx_scene_folder_of(const char *path, gboolean real);
/* The absolute @path, as the scene at @scene_path names it. */
char *vlx_scene_relative_path(const char *scene_path, const char *path);
/* The path of a record, which need not be UTF-8. NULL if it has none. */
char *vlx_record_get_path(JsonObject *record);
void vlx_record_set_path(JsonObject *record, const char *path);
void vlx_record_set_fingerprint(JsonObject *record, guint64 fingerprint);
gboolean vlx_is_url(const char *text);
/* Whether the system would go to another computer for the absolute @path, other than the one that
 * @folder is on. It finds that out without going there. @folder may be NULL. */
gboolean vlx_path_is_remote(const char *path, const char *folder);

/* vlx-scene-patients.c */

/* Whether @text holds one of @words, which are a patient's names and id. */
gboolean vlx_text_names_patient(const char *text, const GPtrArray *words);
/* The path @relative from @folder, with a mask for each part that names the patient. */
char *vlx_path_mask(const char *folder, const char *relative, const GPtrArray *words);
gboolean vlx_path_is_masked(const char *path);
/* Puts a name that fits in the place of the first mask. NULL if there is no mask, or no such name.
 */
char *vlx_path_unmask_first(const char *absolute);

/* vlx-scene-folder.c */

/* Notes that an embedded file holds the data of @fingerprint. If it is named after that, it need not
 * be written again. */
void vlx_scene_data_trust(GFile *file, const char *fingerprint);

/* vlx-scene-attached.c */

/* An object that a program has asked to be saved with the scene. */
typedef struct {
  char *name;
  GWeakRef object;
} VlxAttachment;

void vlx_cursor_describe(VlxCursor *cursor, VlxScene *scene, JsonObject *out);
gboolean vlx_cursor_read(VlxCursor *cursor, VlxScene *scene, JsonNode *node, VlxRun *run,
                         GError **error);
void vlx_measurement_describe(VlxMeasurement *measurement, JsonObject *out);
gboolean vlx_measurement_read(VlxMeasurement *measurement, JsonNode *node, VlxRun *run,
                              GError **error);
void vlx_attached_describe(GObject *object, VlxScene *scene, JsonObject *out);
gboolean vlx_attached_read(GObject *object, VlxScene *scene, JsonNode *node, VlxRun *run,
                           GError **error);

/* The records of files that were not found stay with their volume or shape as its data, under this
 * prefix and the member's name, so that saving the scene again does not lose them. */
#define VLX_MISSING_PREFIX "vlx-missing-"
