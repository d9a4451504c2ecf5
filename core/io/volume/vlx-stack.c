#include "io/volume/vlx-stack-private.h"

#include "io/vlx-text-private.h"
#include "io/volume/vlx-header-private.h"

#include <glib/gi18n-lib.h>

static double
get_number(GHashTable *header, const char *name, double initial)
{
  double value;

  return vlx_text_parse_double(vlx_header_get(header, name), &value) ? value : initial;
}

static guint64
get_count(GHashTable *header, const char *name)
{
  return CLAMP(get_number(header, name, 1), 1, 1 << 21);
}

static double
get_unit(GHashTable *header, const char *names, double initial)
{
  const char *name = vlx_header_get(header, names);

  return name != NULL && vlx_millimetres_in(name) > 0 ? vlx_millimetres_in(name) : initial;
}

static gboolean
describe_imagej(VlxStack *self, const char *description, const double resolution[2], guint64 pages,
                VlxLoad *load, GError **error)
{
  g_autoptr(GHashTable) header = vlx_header_new();
  g_autofree char *text = vlx_text_decode(description, strlen(description), NULL);
  char *cursor = text;

  for (char *line, *sign; text != NULL && (line = vlx_text_next_line(&cursor)) != NULL;)
    if ((sign = strchr(line, '=')) != NULL) {
      *sign = '\0';
      vlx_header_add(header, line, sign + 1);
    }
  vlx_load_set_spacing(
      load, (double[]){get_unit(header, "unit", 1) / resolution[0],
                       get_unit(header, "yunit|unit", 1) / resolution[1],
                       get_unit(header, "zunit|unit", 1) * get_number(header, "spacing", 1)});
  if (resolution[0] == 0)
    load->matrix.m[0][0] = load->matrix.m[1][1] = get_unit(header, "unit", 1);
  /* The straight-line calibration is also how ImageJ stores signed values. */
  if (get_number(header, "cf", -1) == 0) {
    load->offset = get_number(header, "c0", 0);
    load->scale = get_number(header, "c1", 1);
  } else if (vlx_header_get(header, "cf") != NULL) {
    vlx_run_warn(load->run, _("ImageJ's calibration curve was not applied to the values"));
  }

  self->images = MAX(get_count(header, "images"), pages);
  if (pages > 1 && self->images > pages)
    return vlx_fail(error, CORRUPT, _("The file is truncated: it holds %u of its %u pages"),
                    (guint)pages, (guint)self->images);

  guint64 channels = get_count(header, "channels"), times = get_count(header, "frames");
  self->slices = self->images;
  /* Plain stacks often call their slices channels or frames, so only a true hyperstack is split. */
  if (self->images % (channels * times) == 0 && self->images > MAX(channels, times)) {
    self->channels = self->slice_step = channels;
    self->times = times;
    self->slices = self->images / (channels * times);
    self->time_step = channels * self->slices;
  }
  return TRUE;
}

static void
on_element(GMarkupParseContext *context, const char *element, const char **names,
           const char **values, gpointer header, GError **error)
{
  if (g_str_has_suffix(element, "Pixels") && g_hash_table_size(header) == 0)
    for (; *names != NULL; names++, values++)
      vlx_header_add(header, *names, *values);
}

static gboolean
describe_ome(VlxStack *self, const char *description, guint64 pages, VlxLoad *load, GError **error)
{
  static const GMarkupParser parser = {.start_element = on_element};
  g_autoptr(GHashTable) header = vlx_header_new();
  g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&parser, 0, header, NULL);
  double spacing[3];

  g_markup_parse_context_parse(context, description, -1, NULL);
  for (int i = 0; i < 3; i++) {
    g_autofree char *size = g_strdup_printf("PhysicalSize%c", 'X' + i);
    g_autofree char *unit = g_strconcat(size, "Unit", NULL);
    spacing[i] = get_number(header, size, 0) * get_unit(header, unit, 1e-3);
  }
  for (int i = 1; i < 3; i++)
    spacing[i] = spacing[i] != 0 ? spacing[i] : spacing[0];
  vlx_load_set_spacing(load, spacing);

  VlxStack ome = {.channels = MAX(get_count(header, "SizeC") / load->components, 1),
                  .slices = get_count(header, "SizeZ"),
                  .times = get_count(header, "SizeT")};
  const char *order = vlx_header_get(header, "DimensionOrder");
  guint64 step = 1;
  for (; order != NULL && *order != '\0' && step <= pages; order++)
    if (strchr("CZT", *order) != NULL) {
      *(*order == 'C'   ? &ome.channel_step
        : *order == 'Z' ? &ome.slice_step
                        : &ome.time_step) = step;
      step *= *order == 'C' ? ome.channels : *order == 'Z' ? ome.slices : ome.times;
    }
  if (step != pages || ome.channels * ome.slices * ome.times != pages) {
    vlx_run_warn(load->run, _("The OME metadata does not match the pages of this one file, which "
                              "were stacked as they come"));
    return TRUE;
  }
  if (ome.slices == pages)
    return TRUE;

  g_autofree char *arranged = g_strdup_printf(_("%u slices in each of %u frames"),
                                              (guint)ome.slices, (guint)(pages / ome.slices));
  vlx_load_add_series(load, "pages", _("All pages, as one stack"));
  vlx_load_add_series(load, "ome", arranged);
  if (load->series == NULL)
    vlx_run_warn(load->run, _("All pages were stacked, though they are of several times or "
                              "channels; the series “ome” makes those frames"));
  if (!vlx_load_choose_series(load, error))
    return FALSE;
  if (load->chosen == 1)
    *self = ome;
  return TRUE;
}

gboolean
vlx_stack_describe(VlxStack *self, const char *description, const double resolution[2],
                   guint64 pages, VlxLoad *load, GError **error)
{
  *self =
      (VlxStack){.channels = 1, .slices = pages, .times = 1, .channel_step = 1, .slice_step = 1};
  if (description == NULL)
    return TRUE;
  if (strlen(description) > VLX_MAX_TEXT_BYTES)
    return vlx_fail(error, TOO_LARGE, _("The header is larger than the limit of 16 MiB"));
  if (g_str_has_prefix(description, "ImageJ="))
    return describe_imagej(self, description, resolution, pages, load, error);
  return strstr(description, "<OME") == NULL || describe_ome(self, description, pages, load, error);
}

guint64
vlx_stack_find_page(const VlxStack *self, guint frame, guint64 slice)
{
  return frame % self->channels * self->channel_step + frame / self->channels * self->time_step +
         slice * self->slice_step;
}
