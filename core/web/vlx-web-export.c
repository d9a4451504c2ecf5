/* What an export takes from the scene's objects, and the order of its work. */
#include "web/vlx-web-export-private.h"

#include "base/vlx-error-private.h"
#include "figure/vlx-figure-private.h"
#include "io/study/vlx-automatic-name-private.h"
#include "model/shapes/vlx-shape-data-private.h"
#include "model/time/vlx-sequence-private.h"

#include <glib/gi18n-lib.h>

#define FORMAT_VERSION 1
#define MOST_MIXED 5 /* lit volumes that 16 texture units hold, with room for effects */

static void
piece_clear(gpointer data)
{
  VlxWebPiece *piece = data;

  g_free(piece->name);
  g_clear_pointer(&piece->bytes, g_bytes_unref);
}

static void
frames_unref(gpointer frames)
{
  if (frames != NULL)
    vlx_frames_unref(frames);
}

/* Of the names that a reader gives, only a modality is sure to name nobody. */
static char *
choose_name(VlxVolume *volume, guint number)
{
  const char *name = vlx_volume_get_name(volume);
  const char *modalities[] = {"CT", "MR", "PET", "NM", "US", "XA", _("Dose"), NULL};

  if (!vlx_has_automatic_name(volume) || g_strv_contains(modalities, name))
    return g_strdup(name);
  return g_strdup_printf(_("Volume %u"), number);
}

static void
add_volumes(VlxWebExport *self, VlxScene *scene)
{
  JsonArray *volumes = vlx_json_add_array(self->document, "volumes");

  for (guint i = 0; i < scene->volumes->len; i++) {
    VlxVolume *volume = scene->volumes->pdata[i];
    if (!vlx_volume_has_data(volume))
      continue;

    JsonObject *properties = vlx_web_properties(volume);
    g_autofree char *name = choose_name(volume, self->frames->len + 1);
    vlx_json_set_text(properties, "name", name);
    vlx_web_still_name_volume(self->still, self->frames->len, name);
    json_object_set_object_member(vlx_json_append_object(volumes), "properties", properties);
    g_ptr_array_add(self->frames,
                    volume->sequence != NULL ? vlx_sequence_ref_frames(volume->sequence) : NULL);
  }
}

static void
add_time(VlxWebExport *self, VlxScene *scene)
{
  VlxSequence *sequence = vlx_scene_get_sequence(scene);
  JsonObject *time = vlx_json_add_object(self->document, "time");
  gboolean loop = TRUE;
  double rate = 10;

  if (sequence != NULL)
    g_object_get(sequence, "rate", &rate, "loop", &loop, NULL);
  json_object_set_int_member(time, "frames",
                             sequence != NULL ? vlx_sequence_get_frames(sequence) : 1);
  vlx_json_set_number(time, "rate", rate);
  json_object_set_boolean_member(time, "loop", loop);
  self->frame = scene->frame;
}

static void
add_cursor(VlxWebExport *self, VlxScene *scene)
{
  JsonObject *cursor = vlx_web_properties(scene->cursor);
  VlxVec3 position = self->scene.cursor.position;

  vlx_json_set_number(cursor, "positionX", position.x);
  vlx_json_set_number(cursor, "positionY", position.y);
  vlx_json_set_number(cursor, "positionZ", position.z);
  json_object_set_object_member(self->document, "cursor", cursor);
  json_object_set_array_member(self->document, "cursorAxes",
                               vlx_web_points(self->scene.cursor.axes, 3));
}

static void
add_figure(VlxWebExport *self, VlxFigure *figure, const char *title)
{
  VlxFigureData data;

  vlx_figure_snapshot(figure, &data);
  if (title == NULL || *title == '\0')
    title = data.title != NULL && *data.title != '\0' ? data.title : "Volumex";
  vlx_json_set_text(self->document, "title", title);
  json_object_set_object_member(self->document, "figure", vlx_web_properties(figure));
  if (data.texts->len > 0)
    vlx_run_warn(self->notes, _("A page cannot show texts that are printed on the picture"));
  vlx_figure_data_clear(&data);
}

static void
add_views(VlxWebExport *self, VlxScene *scene)
{
  g_auto(GStrv) names = vlx_scene_list_views(scene);
  JsonArray *views = vlx_json_add_array(self->document, "views");

  for (char **name = names; *name != NULL; name++) {
    JsonObject *view = vlx_json_append_object(views);
    vlx_json_set_text(view, "name", *name);
    json_object_set_object_member(view, "camera",
                                  vlx_web_properties(vlx_scene_get_view(scene, *name)));
  }
}

static void
add_scene(VlxWebExport *self, VlxScene *scene)
{
  JsonObject *properties = vlx_web_properties(scene);

  if (scene->settings.illumination == VLX_ILLUMINATION_PATH_TRACED) {
    vlx_run_warn(self->notes, _("A page cannot trace paths, so it shows shadows instead"));
    json_object_set_string_member(properties, "illumination", "shadows");
    json_object_set_int_member(properties, "pixelSamples", 1);
  }
  json_object_set_object_member(self->document, "scene", properties);
  json_object_set_object_member(self->document, "camera", vlx_web_properties(scene->camera));
}

static void
warn_of_settings(VlxWebExport *self)
{
  const VlxSettings *settings = &self->scene.settings;
  guint shown = 0;

  if (settings->show_planes[0] || settings->show_planes[1] || settings->show_planes[2])
    vlx_run_warn(self->notes, _("A page cannot show the cursor’s slice planes in 3D"));
  for (guint i = 0; i < self->scene.n_volumes; i++) {
    shown += vlx_volume_snapshot_is_shown(&self->scene.volumes[i]);
    if (self->scene.volumes[i].gradient_edits->len > 0)
      vlx_run_warn(self->notes, _("A page cannot show edited gradients, and uses the voxels’ own"));
  }
  if (shown > MOST_MIXED)
    vlx_run_warn(self->notes,
                 _("Many browsers cannot light more than %d volumes at once, and may draw these "
                   "unlit"),
                 MOST_MIXED);
}

VlxWebExport *
vlx_web_export_new(VlxScene *scene, VlxFigure *figure, const char *title, VlxWebStill *still)
{
  VlxWebExport *self = g_new(VlxWebExport, 1);

  *self = (VlxWebExport){
      .document = json_object_new(),
      .frames = g_ptr_array_new_with_free_func(frames_unref),
      .measurements = vlx_scene_snapshot_measurements(scene),
      .still = still,
      .notes = vlx_run_new(NULL),
      .pieces = g_array_new(FALSE, TRUE, sizeof(VlxWebPiece)),
  };
  g_array_set_clear_func(self->pieces, piece_clear);
  vlx_scene_snapshot_unstretched(scene, &self->scene);

  json_object_set_int_member(self->document, "version", FORMAT_VERSION);
  add_figure(self, figure, title);
  add_scene(self, scene);
  add_views(self, scene);
  add_cursor(self, scene);
  add_time(self, scene);
  add_volumes(self, scene);
  warn_of_settings(self);
  return self;
}

void
vlx_web_export_free(VlxWebExport *self)
{
  json_object_unref(self->document);
  vlx_scene_snapshot_clear(&self->scene);
  g_ptr_array_unref(self->frames);
  g_ptr_array_unref(self->measurements);
  vlx_web_still_free(self->still);
  vlx_run_unref(self->notes);
  g_array_unref(self->pieces);
  g_free(self);
}

gboolean
vlx_web_export_pack(VlxWebExport *self, GCancellable *cancellable, GError **error)
{
  self->cancellable = cancellable;
  if (self->scene.n_volumes == 0 && self->scene.shapes->surfaces->len == 0)
    return vlx_fail(error, INVALID, _("The scene has no volume and no surface to export"));

  g_autofree char *still = vlx_web_still_draw(self->still, cancellable, error);
  if (still == NULL || !vlx_web_pack_shapes(self, error) || !vlx_web_pack_volumes(self, error))
    return FALSE;

  g_auto(GStrv) warnings = vlx_run_dup_warnings(self->notes);
  JsonArray *list = vlx_json_add_array(self->document, "warnings");
  for (char **warning = warnings; *warning != NULL; warning++)
    json_array_add_string_element(list, *warning);
  json_object_set_string_member(self->document, "still", still);
  return TRUE;
}
