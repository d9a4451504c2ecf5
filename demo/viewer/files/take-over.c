#include "files/take-over.h"

#include "files/document.h"
#include "files/markups.h"
#include "files/title.h"
#include "pages/look-page.h"
#include "pages/measure-page.h"
#include "pages/shapes-page.h"
#include "pages/volume-list.h"
#include "parts/defaults.h"
#include "parts/framing.h"
#include "parts/saved-views.h"
#include "parts/sidebar.h"
#include "parts/views.h"
#include "volumes/label-looks.h"
#include "volumes/presets.h"

#include <math.h>

/* Whether a volume from a file is shown, that @load does not replace. The phantom is none: neither
 * the labels nor the PET of a file are meant for it. */
static gboolean
keeps_a_file(ViewerParts *parts, const ViewerLoad *load)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(parts->scene);

  for (GList *link = volumes; link != NULL; link = link->next)
    if (viewer_source_of(link->data) != NULL && viewer_source_of(link->data) != load->replaced)
      return TRUE;
  return FALSE;
}

static void
start_afresh(ViewerParts *parts, const ViewerLoad *load, GPtrArray *volumes)
{
  g_autoptr(GList) old = vlx_scene_list_volumes(parts->scene);
  g_autoptr(VlxTransferFunction) look = g_object_ref(vlx_scene_get_transfer_function(parts->scene));
  VlxVolume *first = volumes->pdata[0];

  viewer_document_forget(parts->document);
  for (GList *link = g_list_last(old); link != NULL; link = link->prev)
    vlx_scene_remove_volume(parts->scene, link->data);
  /* The view keeps its transfer function, whatever it shows. */
  vlx_transfer_function_assign(look, vlx_volume_get_transfer_function(first));
  vlx_volume_set_transfer_function(first, look);
  for (guint i = 0; i < volumes->len; i++)
    vlx_scene_add_volume(parts->scene, volumes->pdata[i]);

  g_object_set(parts->scene, "frame", (guint)MAX(load->frame, 0), NULL);
  viewer_defaults_suit_scan(parts->defaults, first);
  viewer_shapes_page_clear(parts->shapes_page);
  viewer_measure_page_clear(parts->measure_page);
  viewer_saved_views_clear(parts);
  viewer_views_start_slices(parts->views, first);
  viewer_framing_reset(parts->framing);
  viewer_title_update(parts, first, load->labels_path);
}

/* The new volumes go last, or where those that they replace were. */
static void
add_volumes(ViewerParts *parts, const ViewerLoad *load)
{
  g_autoptr(GList) old = vlx_scene_list_volumes(parts->scene);
  guint place = 0;

  for (GList *link = old; link != NULL; link = link->next, place++)
    if (load->replaced != NULL && viewer_source_of(link->data) == load->replaced)
      break;
  for (guint i = 0; i < load->volumes->len; i++) {
    vlx_scene_add_volume(parts->scene, load->volumes->pdata[i]);
    vlx_scene_move_volume(parts->scene, load->volumes->pdata[i], place + i);
  }
  viewer_volume_list_choose(parts->volume_list, load->volumes->pdata[0]);
  for (GList *link = old; link != NULL && load->replaced != NULL; link = link->next)
    if (viewer_source_of(link->data) == load->replaced)
      vlx_scene_remove_volume(parts->scene, link->data);
}

/* Labels would be hidden inside the body, unless it is thinned out. With other volumes about, its
 * own look is see-through already. */
static gboolean
hides_labels(ViewerParts *parts, VlxVolume *volume)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(parts->scene);

  return volumes->next == NULL ||
         viewer_has_color(vlx_volume_get_transfer_function(volume), VLX_DEFAULT_ROW);
}

/* A preset keeps the labels' rows, and a table all that it does not speak of. */
static void
take_looks(ViewerParts *parts, const ViewerLoad *load, VlxVolume *volume)
{
  VlxTransferFunction *look = vlx_volume_get_transfer_function(volume);
  gboolean any = load->phantom;

  for (guint i = 0; i < load->files->len; i++) {
    const ViewerFile *file = load->files->pdata[i];
    if (file->look == NULL)
      continue;
    VlxTransferFunction *read = vlx_tf_file_get_transfer_function(file->look);
    (file->is_table ? vlx_transfer_function_merge_table : vlx_transfer_function_merge)(look, read);
    g_object_set(file->look, "volume", volume, NULL);
    any = TRUE;
  }
  if (load->look_is_given)
    viewer_suit_blend_mode(volume, parts->scene);
  if (any)
    viewer_look_page_set_file(parts->look_page, load->presets_path, load->presets, load->preset);
}

static void
take_labels(ViewerParts *parts, const ViewerLoad *load, VlxVolume *volume)
{
  VlxTransferFunction *look = vlx_volume_get_transfer_function(volume);
  gboolean is_given =
      load->look_is_given || (load->volumes->len > 0 && viewer_has_color(look, VLX_DEFAULT_ROW));

  if (load->labelled != NULL && load->labelled != volume) {
    viewer_give_labels(volume, load->labelled);
    viewer_end_highlight(volume);
  }
  if (load->labelled == NULL && (load->volumes->len == 0 || viewer_labels_of(volume) == NULL))
    return;
  viewer_welcome_labels(volume, !is_given && hides_labels(parts, volume));
}

static void
choose_host(ViewerParts *parts, const ViewerLoad *load)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(parts->scene);

  if (load->host == NULL || viewer_source_of(viewer_parts_get_chosen(parts)) == load->host)
    return;
  for (GList *link = volumes; link != NULL; link = link->next)
    if (viewer_source_of(link->data) == load->host) {
      viewer_volume_list_choose(parts->volume_list, link->data);
      return;
    }
}

gboolean
viewer_starts_afresh(ViewerParts *parts, const ViewerLoad *load)
{
  if (load->volumes->len == 0)
    return load->labelled != NULL && !keeps_a_file(parts, load);
  return !(load->is_added || load->replaced != NULL) || !keeps_a_file(parts, load);
}

static void
take_volumes(ViewerParts *parts, const ViewerLoad *load)
{
  if (load->volumes->len > 0 && !viewer_starts_afresh(parts, load)) {
    add_volumes(parts, load);
  } else if (load->volumes->len > 0) {
    start_afresh(parts, load, load->volumes);
  } else if (viewer_starts_afresh(parts, load)) {
    g_autoptr(GPtrArray) alone = g_ptr_array_new();
    g_ptr_array_add(alone, load->labelled);
    start_afresh(parts, load, alone);
  }
  if (load->has_peak)
    viewer_views_suggest_place(parts->views, load->peak);
}

static gboolean
sets_property(const ViewerFile *file, const char *name)
{
  for (char **setting = file->settings; *setting != NULL; setting++)
    if (g_str_has_prefix(*setting, name) && (*setting)[strlen(name)] == '=')
      return TRUE;
  return FALSE;
}

void
viewer_doubt_clear(ViewerDoubt *doubt)
{
  g_clear_pointer(&doubt->path, g_free);
  g_clear_object(&doubt->volume);
  g_clear_object(&doubt->labels);
  g_clear_object(&doubt->look);
}

static void
note_doubt(ViewerDoubt *doubt, const ViewerLoad *load, VlxVolume *volume)
{
  viewer_doubt_clear(doubt);
  doubt->path = g_strdup(load->labels_path);
  doubt->volume = g_object_ref(volume);
  doubt->labels = vlx_volume_get_labels(volume);
  if (doubt->labels != NULL)
    g_object_ref(doubt->labels);
  doubt->look = vlx_transfer_function_new();
  vlx_transfer_function_assign(doubt->look, vlx_volume_get_transfer_function(volume));
}

static void
take_shapes(ViewerParts *parts, const ViewerLoad *load, VlxVolume *volume)
{
  for (guint i = 0; i < load->files->len; i++) {
    const ViewerFile *file = load->files->pdata[i];
    g_autofree char *name = g_filename_display_basename(file->path);
    if (file->kind == VIEWER_FILE_MARKUPS && load->error == NULL)
      viewer_markups_load(parts, file->path);
    if (file->shape == NULL)
      continue;
    /* An implant is meant to be seen in the cut. */
    if (file->kind == VIEWER_FILE_SURFACE && !sets_property(file, "clipped"))
      g_object_set(file->shape, "clipped", FALSE, NULL);
    viewer_shapes_page_add(parts->shapes_page, file->shape, name);
    gtk_stack_set_visible_child_name(parts->pages, "shapes");
    if (viewer_grid_of(volume) == NULL) {
      viewer_framing_reset(parts->framing);
      viewer_views_force_3d(parts->views);
    }
  }
}

void
viewer_take_over(ViewerParts *parts, const ViewerLoad *load, ViewerDoubt *doubt)
{
  take_volumes(parts, load);
  choose_host(parts, load);

  VlxVolume *volume = viewer_parts_get_chosen(parts);
  if (load->labels_in_doubt)
    note_doubt(doubt, load, volume);
  take_labels(parts, load, volume);
  take_looks(parts, load, volume);
  if (!isnan(load->trim))
    g_object_set(volume, "trim", CLAMP(load->trim, -G_MAXFLOAT, G_MAXFLOAT), NULL);
  for (guint i = 0; i < load->volumes->len; i++) {
    VlxVolume *other = load->volumes->pdata[i];
    if (other != volume && viewer_labels_of(other) != NULL)
      viewer_welcome_labels(other, FALSE);
  }
  if (load->volumes->len > 0 || load->labelled != NULL) {
    viewer_sidebar_show_labels(parts->sidebar);
    gtk_stack_set_visible_child_name(parts->pages,
                                     viewer_labels_of(volume) != NULL ? "labels" : "look");
  }
  take_shapes(parts, load, volume);
}
