#include "io/zarr/vlx-zarr-load-private.h"

#include "io/volume/vlx-label-table-private.h"
#include "io/zarr/vlx-zarr-image-private.h"

#include <glib/gi18n-lib.h>

/* RRGGBB; transparent for anything else. */
static VlxColor
parse_color(const char *text)
{
  guint64 rgb = 0;

  text = text == NULL ? "" : text + (text[0] == '#');
  if (strlen(text) != 6 || !g_ascii_string_to_unsigned(text, 16, 0, 0xffffff, &rgb, NULL))
    return (VlxColor){0};
  return (VlxColor){(double)(rgb >> 16) / 255, (double)(rgb >> 8 & 255) / 255,
                    (double)(rgb & 255) / 255, rgb != 0};
}

/* Writers that know nothing of the values give the whole range of the type, of which a camera fills
 * a sixteenth. */
static void
read_window(JsonNode *window, VlxElementType type, VlxDisplay *display)
{
  double low, high;

  if (!vlx_json_number(vlx_json_member(window, "start"), &low) ||
      !vlx_json_number(vlx_json_member(window, "end"), &high))
    return;
  if (type != VLX_ELEMENT_TYPE_FLOAT32 && vlx_element_size(type) > 1 &&
      high - low >= ldexp(1, 8 * (int)vlx_element_size(type)) - 1)
    return;
  display->low = low;
  display->high = high;
}

static void
read_displays(const VlxZarrImage *image, VlxLoad *load)
{
  JsonNode *channels = vlx_json_member(vlx_zarr_node_get_ome(&image->node, "omero"), "channels");

  for (guint i = 0; i < MIN(vlx_json_length(channels), MIN(image->channels, VLX_MAX_CHANNELS));
       i++) {
    JsonNode *channel = vlx_json_element(channels, i);
    const char *name = vlx_json_string(vlx_json_member(channel, "label"));
    VlxDisplay *display = vlx_load_display(load, i);
    double range[2];

    display->name = name != NULL && name[0] != '\0' ? g_strdup(name) : NULL;
    display->color = parse_color(vlx_json_string(vlx_json_member(channel, "color")));
    vlx_json_boolean(vlx_json_member(channel, "inverted"), &display->inverted);
    read_window(vlx_json_member(channel, "window"), load->type, display);
    /* The format demands a window, so Volumex writes the range of a channel that has none. */
    if (vlx_zarr_image_get_range(image, i, range) && range[0] == display->low &&
        range[1] == display->high)
      display->low = display->high = 0;
  }
}

/* The members of @list by their "label-value", of which the last holds. */
static GHashTable *
index_by_label(JsonNode *list)
{
  GHashTable *index = g_hash_table_new(NULL, NULL);

  for (guint i = 0; i < vlx_json_length(list); i++) {
    double id;
    if (vlx_json_number(vlx_json_member(vlx_json_element(list, i), "label-value"), &id) &&
        id >= 1 && id <= G_MAXUINT32)
      g_hash_table_insert(index, GUINT_TO_POINTER((guint)id), vlx_json_element(list, i));
  }
  return index;
}

/* The specification leaves the names of the properties open. */
static const char *
find_label_name(JsonNode *properties)
{
  static const char *const keys[] = {"name", "label-name", "label", "class", "description"};
  const char *name = NULL;

  for (gsize i = 0; i < G_N_ELEMENTS(keys) && name == NULL; i++)
    name = vlx_json_string(vlx_json_member(properties, keys[i]));
  return name;
}

static VlxColor
find_label_color(JsonNode *entry)
{
  double levels[3];

  for (guint i = 0; i < 3; i++)
    if (!vlx_json_number(vlx_json_element(vlx_json_member(entry, "rgba"), i), &levels[i]))
      return (VlxColor){0};
  return (VlxColor){levels[0] / 255, levels[1] / 255, levels[2] / 255, 1};
}

/* Empty, and not NULL, for a label image that names nothing. */
static VlxTransferFunction *
read_label_table(JsonNode *description)
{
  g_autoptr(GHashTable) colors = index_by_label(vlx_json_member(description, "colors"));
  g_autoptr(GHashTable) properties = index_by_label(vlx_json_member(description, "properties"));
  g_autoptr(GList) ids =
      g_list_concat(g_hash_table_get_keys(colors), g_hash_table_get_keys(properties));
  g_autoptr(GArray) table = vlx_label_table_new();

  for (GList *l = ids; l != NULL; l = l->next) {
    vlx_label_table_add(table, GPOINTER_TO_UINT(l->data),
                        find_label_name(g_hash_table_lookup(properties, l->data)),
                        find_label_color(g_hash_table_lookup(colors, l->data)));
    g_hash_table_remove(colors, l->data);
    g_hash_table_remove(properties, l->data);
  }
  return table->len > 0 ? vlx_label_table_to_function(table) : vlx_transfer_function_new();
}

static void
describe(const VlxZarrImage *image, const VlxZarrLevel *level, VlxLoad *load)
{
  const char *unit = vlx_json_string(vlx_zarr_node_get_note(&image->node, "units"));

  memcpy(load->size, level->size, sizeof load->size);
  load->type = level->array->data_type.type;
  load->sample = (VlxSample)load->type;
  load->matrix = level->matrix;
  load->oriented = image->axes.oriented;
  load->frames = image->frames;
  load->channels = image->channels;
  vlx_load_set_unit(load, unit != NULL ? unit : "");
  if (vlx_zarr_image_holds_labels(image))
    load->labels = read_label_table(vlx_zarr_node_get_ome(&image->node, "image-label"));
  else
    read_displays(image, load);
}

static const VlxZarrLevel *
choose_level(const VlxZarrImage *image, guint64 most_voxels)
{
  for (const VlxZarrLevel *level = image->levels; level < image->levels + image->n_levels; level++)
    if (most_voxels == 0 ||
        (double)level->size[0] * (double)level->size[1] * (double)level->size[2] <=
            (double)most_voxels)
      return level;
  return NULL;
}

static gboolean
read_voxels(const VlxZarrImage *image, const VlxZarrLevel *level, VlxLoad *load, GError **error)
{
  const VlxRegion all = {0, 0, 0, level->size[0], level->size[1], level->size[2]};
  VlxZarrBox box = vlx_zarr_image_find_box(image, MAX(load->channel, 0), load->frame, &all);

  if (!vlx_load_check(load, load->sample, error)) {
    g_prefix_error(error, _("The store cannot be read whole, and needs a VlxStudyReader: "));
    return FALSE;
  }
  load->data =
      vlx_zarr_array_read_all(level->array, &box, vlx_run_get_cancellable(load->run), error);
  return load->data != NULL;
}

gboolean
vlx_zarr_read_entry(const VlxEntry *entry, VlxLoad *load, GError **error)
{
  g_autoptr(VlxZarrImage) image =
      vlx_zarr_image_open(entry->location, entry->path, load->run, error);
  const VlxZarrLevel *level = image != NULL ? choose_level(image, load->most_voxels) : NULL;

  if (image == NULL)
    return FALSE;
  if (level == NULL)
    return vlx_fail(error, TOO_LARGE, _("The series is too large to read for a thumbnail"));
  describe(image, level, load);
  load->file = entry->files->pdata[0];
  if (entry->kind == VLX_SERIES_KIND_LABELS && load->labels == NULL)
    load->labels = vlx_transfer_function_new();
  if (load->channel == VLX_NO_CHANNEL && load->channels > 1) {
    vlx_run_warn(load->run, _("The store has %u channels, and the first was read"),
                 image->channels);
    load->channel = 0;
  }
  if ((g_strcmp0(load->series, entry->id) != 0 && !vlx_load_choose_series(load, error)) ||
      !vlx_load_check_channel(load, error) || !vlx_load_check_choice(load, error) ||
      !vlx_load_check_units(load, error))
    return FALSE;
  if (!load->leaves_store)
    return read_voxels(image, level, load, error);
  load->store_image = g_steal_pointer(&image);
  return TRUE;
}
