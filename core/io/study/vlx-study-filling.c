/* Puts a study that has been read into volumes, and those into a scene. */
#include "io/study/vlx-study-private.h"

#include "io/study/vlx-automatic-name-private.h"
#include "io/study/vlx-label-tables-private.h"

void
vlx_study_filling_clear(VlxStudyFilling *self)
{
  g_free(self->name);
  g_clear_pointer(&self->rows, g_ptr_array_unref);
  g_list_free_full(self->others, g_object_unref);
  *self = (VlxStudyFilling){0};
}

static VlxColormap
colormap_for(gboolean inverted)
{
  return inverted ? VLX_COLORMAP_INVERSE_GRAY : VLX_COLORMAP_AUTO;
}

static void
fill_values(VlxStudyFilling *self, const VlxStudyImage *image, VlxVolume *volume)
{
  g_autoptr(VlxColor) color = NULL;
  double window, level;
  VlxColormap colormap;

  g_object_get(volume, "color", &color, "window", &window, "level", &level, "colormap", &colormap,
               NULL);
  if (color->red == self->color.red && color->green == self->color.green &&
      color->blue == self->color.blue && color->alpha == self->color.alpha)
    g_object_set(volume, "color", &image->color, NULL);
  if (window == self->window && level == self->level)
    g_object_set(volume, "window", image->window, "level", image->level, NULL);
  if (colormap == colormap_for(self->inverted))
    g_object_set(volume, "colormap", colormap_for(image->inverted), NULL);
  self->inverted = image->inverted;
  self->color = image->color;
  self->window = image->window;
  self->level = image->level;

  if (image->source != NULL) {
    vlx_volume_set_source(volume, image->source);
    return;
  }
  if (vlx_volume_get_source(volume) != NULL)
    vlx_volume_set_source(volume, NULL);
  vlx_volume_set_sequence(volume, image->sequence);
  if (image->sequence == NULL)
    vlx_volume_set_buffer(volume, image->values);
}

static void
fill_labels(VlxStudyFilling *self, const VlxStudyImage *image, VlxVolume *volume)
{
  vlx_study_replace_rows(vlx_volume_get_transfer_function(volume), self->rows, image->rows);
  g_clear_pointer(&self->rows, g_ptr_array_unref);
  self->rows = image->rows != NULL ? g_ptr_array_ref(image->rows) : NULL;
  if (image->label_source != NULL)
    vlx_volume_set_label_source(volume, image->label_source);
  else
    vlx_volume_set_labels(volume, image->labels);
}

static void
fill_volume(VlxStudyFilling *self, const VlxStudy *study, guint index, VlxVolume *volume)
{
  const VlxStudyImage *image = &g_array_index(study->images, VlxStudyImage, index);

  if (g_strcmp0(vlx_volume_get_name(volume), self->name) == 0)
    g_object_set(volume, "name", image->name, NULL);
  g_free(self->name);
  self->name = g_strdup(image->name);
  /* A channel's own name, such as "DAPI", identifies nobody. */
  if (image->values_series > 0 || image->labels_series > 0 || !image->is_channel)
    vlx_note_automatic_name(volume, image->name);
  if (study->values.origin != NULL)
    fill_values(self, image, volume);
  if (image->rows != NULL || self->rows != NULL)
    fill_labels(self, image, volume);
}

static VlxScene *
ref_scene(VlxVolume *volume)
{
  VlxScene *scene;

  g_object_get(volume, "scene", &scene, NULL);
  return scene;
}

/* Channels add in the maximum mode. A scene whose mode has been chosen is left in it. */
static void
suit_blend_mode(VlxStudyFilling *self, VlxScene *scene, gboolean has_channels)
{
  VlxBlendMode mode;
  gboolean is_chosen;

  g_object_get(scene, "blend-mode", &mode, "blend-mode-set", &is_chosen, NULL);
  if (has_channels && !is_chosen) {
    g_object_set(scene, "blend-mode", VLX_BLEND_MODE_MAXIMUM, NULL);
    self->set_blend_mode = TRUE;
  } else if (!has_channels && self->set_blend_mode) {
    if (mode == VLX_BLEND_MODE_MAXIMUM)
      g_object_set(scene, "blend-mode-set", FALSE, NULL);
    self->set_blend_mode = FALSE;
  }
}

/* Puts the other volumes right after @first, in its scene. */
static void
follow(VlxStudyFilling *self, VlxVolume *first)
{
  g_autoptr(VlxScene) scene = ref_scene(first);
  g_autoptr(GList) volumes = scene != NULL ? vlx_scene_list_volumes(scene) : NULL;
  guint place = g_list_index(volumes, first);

  for (GList *l = self->others; l != NULL; l = l->next) {
    g_object_set(l->data, "scene", scene, NULL);
    if (scene != NULL)
      vlx_scene_move_volume(scene, l->data, ++place);
  }
  if (scene != NULL)
    suit_blend_mode(self, scene, self->color.alpha > 0);
}

void
vlx_study_fill(VlxStudyFilling *self, const VlxStudy *study, VlxVolume *first)
{
  for (GList *l = self->others; l != NULL; l = l->next)
    g_object_set(l->data, "scene", NULL, NULL);
  g_clear_list(&self->others, g_object_unref);

  for (guint i = study->images->len - 1; i > 0; i--) {
    VlxStudyFilling fresh = {0};
    self->others = g_list_prepend(self->others, vlx_volume_new(NULL));
    fill_volume(&fresh, study, i, self->others->data);
    vlx_study_filling_clear(&fresh);
  }
  fill_volume(self, study, 0, first);
  follow(self, first);
}

void
vlx_study_move(VlxStudyFilling *self, VlxVolume *first, VlxScene *scene)
{
  g_autoptr(VlxScene) old = ref_scene(first);

  if (old != NULL && old != scene)
    suit_blend_mode(self, old, FALSE);
  g_object_set(first, "scene", scene, NULL);
  follow(self, first);
}
