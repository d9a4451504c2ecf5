/* The XML of an OME-TIFF: the layout of its first image, and the names and colours of its channels.
 *
 * DimensionOrder says in which order the planes come. Each TiffData element puts a run of them, in
 * that order, on a run of pages, which may be in another file. */
#include "io/vlx-text-private.h"
#include "io/volume/vlx-header-private.h"
#include "io/volume/vlx-stack-private.h"

#include <glib/gi18n-lib.h>

#define MAX_PLANES (1 << 22)
#define NO_PAGE G_MAXUINT32

enum {
  C,
  Z,
  T
};

/* A TiffData element. Numbers that it leaves out are −1. */
typedef struct {
  gint64 page, count, first[3];
  char *file_name, *uuid;
} Run;

typedef struct {
  char *uuid; /* of this file */
  guint n_images;
  GHashTable *pixels;  /* the attributes of the first image */
  GPtrArray *channels; /* those of each of its channels */
  GArray *runs;
} Ome;

static void
run_clear(gpointer run)
{
  g_free(((Run *)run)->file_name);
  g_free(((Run *)run)->uuid);
}

static void
ome_clear(Ome *self)
{
  g_free(self->uuid);
  g_hash_table_unref(self->pixels);
  g_ptr_array_unref(self->channels);
  g_array_unref(self->runs);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Ome, ome_clear)

/* With or without a namespace's prefix. */
static gboolean
is_named(const char *element, const char *name)
{
  const char *colon = strrchr(element, ':');

  return g_str_equal(colon != NULL ? colon + 1 : element, name);
}

static gint64
get_index(GHashTable *attributes, const char *name)
{
  gint64 value = -1;

  vlx_header_get_int(attributes, name, 0, G_MAXINT32, &value, NULL);
  return value;
}

static Run *
last_run(Ome *self)
{
  return self->n_images == 1 && self->runs->len > 0
             ? &g_array_index(self->runs, Run, self->runs->len - 1)
             : NULL;
}

static void
on_element(GMarkupParseContext *context, const char *element, const char **names,
           const char **values, gpointer data, GError **error)
{
  Ome *self = data;

  self->n_images += is_named(element, "Pixels");
  if (self->n_images > 1)
    return;

  g_autoptr(GHashTable) own =
      is_named(element, "Pixels") ? g_hash_table_ref(self->pixels) : vlx_header_new();
  for (; *names != NULL; names++, values++)
    vlx_header_add(own, *names, *values);
  if (is_named(element, "OME") && self->uuid == NULL) {
    self->uuid = g_strdup(vlx_header_get(own, "UUID"));
  } else if (is_named(element, "Channel") && self->channels->len < VLX_MAX_CHANNELS) {
    g_ptr_array_add(self->channels, g_hash_table_ref(own));
  } else if (is_named(element, "TiffData")) {
    Run run = {get_index(own, "IFD"),
               get_index(own, "PlaneCount|NumPlanes"),
               {get_index(own, "FirstC"), get_index(own, "FirstZ"), get_index(own, "FirstT")}};
    g_array_append_val(self->runs, run);
  } else if (is_named(element, "UUID") && last_run(self) != NULL &&
             last_run(self)->file_name == NULL) {
    last_run(self)->file_name = g_strdup(vlx_header_get(own, "FileName"));
  }
}

static void
on_text(GMarkupParseContext *context, const char *text, gsize length, gpointer data, GError **error)
{
  Run *run = last_run(data);

  if (run != NULL && run->uuid == NULL && g_markup_parse_context_get_element(context) != NULL &&
      is_named(g_markup_parse_context_get_element(context), "UUID"))
    run->uuid = g_strstrip(g_strndup(text, length));
}

static void
place(const Ome *self, VlxLoad *load)
{
  double spacing[3];

  for (int i = 0; i < 3; i++) {
    g_autofree char *size = g_strdup_printf("PhysicalSize%c", 'X' + i);
    g_autofree char *unit = g_strconcat(size, "Unit", NULL);
    spacing[i] = vlx_header_get_double(self->pixels, size, 0) *
                 vlx_header_get_unit(self->pixels, unit, 1e-3);
  }
  load->lacks_depth = spacing[0] != 0 && spacing[2] == 0;
  for (int i = 1; i < 3; i++)
    spacing[i] = spacing[i] != 0 ? spacing[i] : spacing[0];
  vlx_load_set_spacing(load, spacing);
}

/* A colour is RGBA in one signed 32-bit number. Many writers leave its alpha 0. */
static void
describe_channels(const Ome *self, VlxLoad *load)
{
  for (guint i = 0; i < self->channels->len && load->channels > 1 && load->components == 1; i++) {
    VlxDisplay *display = vlx_load_display(load, i);
    const char *name = vlx_header_get(self->channels->pdata[i], "Name|Fluor");
    gint64 number = 0;

    vlx_header_get_int(self->channels->pdata[i], "Color", G_MININT32, G_MAXUINT32, &number, NULL);
    guint32 rgb = (guint32)number >> 8;
    display->name = name != NULL && name[0] != '\0' ? g_utf8_make_valid(name, -1) : NULL;
    display->color =
        (VlxColor){(rgb >> 16) / 255.0, (rgb >> 8 & 255) / 255.0, (rgb & 255) / 255.0, rgb != 0};
  }
}

/* How far apart, in the order of the file, the planes of each dimension are. */
static gboolean
find_steps(const Ome *self, const guint64 sizes[3], guint64 steps[3])
{
  static const char letters[] = "CZT";
  const char *order = vlx_header_get(self->pixels, "DimensionOrder");
  guint64 step = 1;

  for (; order != NULL && *order != '\0'; order++)
    for (int i = 0; i < 3; i++)
      if (g_ascii_toupper(*order) == letters[i] && steps[i] == 0) {
        steps[i] = step;
        step *= sizes[i];
      }
  for (int i = 0; i < 3; i++)
    steps[i] = MAX(steps[i], 1);
  return step == sizes[C] * sizes[Z] * sizes[T];
}

/* The number of the file that holds a run; −1 if it is missing. A file that has been renamed still
 * knows itself by its UUID, or by being the only one. */
static gint64
find_file(const Ome *self, const Run *run, GHashTable *numbers, VlxStack *stack, VlxLoad *load)
{
  g_autofree char *own = load->file != NULL ? g_file_get_basename(load->file) : NULL;

  if (run->file_name == NULL || g_strcmp0(run->file_name, own) == 0 ||
      (run->uuid != NULL && g_strcmp0(run->uuid, self->uuid) == 0) ||
      g_hash_table_size(numbers) == 1)
    return 0;
  if (g_hash_table_lookup(numbers, run->file_name) == NULL) {
    GFile *file = vlx_load_find_beside(load, run->file_name, NULL);
    if (file == NULL)
      return -1;
    g_ptr_array_add(stack->files, file);
    g_hash_table_insert(numbers, run->file_name, GUINT_TO_POINTER(stack->files->len));
  }
  return GPOINTER_TO_UINT(g_hash_table_lookup(numbers, run->file_name));
}

/* FALSE unless every plane has a page. */
static gboolean
lay_out(const Ome *self, guint64 pages, VlxStack *stack, VlxLoad *load)
{
  const guint64 sizes[3] = {stack->channels, stack->slices, stack->times};
  guint64 steps[3] = {0}, total = sizes[C] * sizes[Z] * sizes[T], placed = 0, seen = 0;
  g_autoptr(GHashTable) numbers = g_hash_table_new(g_str_hash, g_str_equal);

  if (total > MAX_PLANES || !find_steps(self, sizes, steps))
    return FALSE;
  stack->files = g_ptr_array_new_with_free_func(g_object_unref);
  stack->planes = memset(g_new(VlxPlane, total), 0xff, total * sizeof(VlxPlane));
  for (guint i = 0; i < self->runs->len; i++) {
    char *name = g_array_index(self->runs, Run, i).file_name;
    g_hash_table_insert(numbers, name != NULL ? name : "", NULL);
  }

  for (guint i = 0; i < self->runs->len && seen < 2 * total; i++) {
    const Run *run = &g_array_index(self->runs, Run, i);
    gint64 file = find_file(self, run, numbers, stack, load);
    guint64 first = 0, count = run->count >= 0 ? (guint64)run->count : run->page >= 0 ? 1 : pages;
    guint64 page = MAX(run->page, 0);

    for (int d = 0; d < 3; d++)
      first += run->first[d] < (gint64)sizes[d] ? MAX(run->first[d], 0) * steps[d] : total;
    if (file < 0)
      return FALSE;
    for (guint64 n = first; n < MIN(first + count, total) && (file > 0 || page < pages);
         n++, seen++) {
      VlxPlane *plane =
          &stack->planes[(n / steps[T] % sizes[T] * sizes[Z] + n / steps[Z] % sizes[Z]) * sizes[C] +
                         n / steps[C] % sizes[C]];
      placed += plane->page == NO_PAGE;
      *plane = (VlxPlane){file, page++};
    }
  }
  return placed == total;
}

/* The pages stay one stack unless a channel, or the series "ome", is asked for. */
static gboolean
choose_layout(const VlxStack *ome, VlxLoad *load, GError **error)
{
  g_autofree char *arranged = g_strdup_printf(
      _("%u slices in each of %u frames"), (guint)ome->slices, (guint)(ome->channels * ome->times));

  vlx_load_add_series(load, "pages", _("All pages, as one stack"));
  vlx_load_add_series(load, "ome", arranged);
  load->chosen = load->channel != VLX_NO_CHANNEL;
  if (load->series == NULL && load->chosen == 0)
    vlx_run_warn(load->run,
                 _("All pages were stacked, though they are of several times or "
                   "channels; choose a channel, or the series “ome”, which makes those frames"));
  return vlx_load_choose_series(load, error);
}

gboolean
vlx_ome_describe(VlxStack *self, const char *description, guint64 pages, VlxLoad *load,
                 GError **error)
{
  static const GMarkupParser parser = {.start_element = on_element, .text = on_text};
  g_auto(Ome) ome = {.pixels = vlx_header_new(),
                     .channels = g_ptr_array_new_with_free_func((GDestroyNotify)g_hash_table_unref),
                     .runs = g_array_new(FALSE, FALSE, sizeof(Run))};
  g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&parser, 0, &ome, NULL);
  g_autofree char *text = vlx_text_decode(description, strlen(description), NULL);

  g_array_set_clear_func(ome.runs, run_clear);
  g_markup_parse_context_parse(context, text != NULL ? text : description, -1, NULL);
  place(&ome, load);

  g_auto(VlxStack) stack = {
      .channels = MAX(vlx_header_get_count(ome.pixels, "SizeC") / load->components, 1),
      .slices = vlx_header_get_count(ome.pixels, "SizeZ"),
      .times = vlx_header_get_count(ome.pixels, "SizeT")};
  guint64 total = stack.channels * stack.slices * stack.times;
  if (ome.runs->len == 0 && total == pages)
    g_array_append_val(ome.runs, ((Run){-1, -1}));
  if (!lay_out(&ome, pages, &stack, load) || (total < pages && ome.n_images == 1)) {
    vlx_run_warn(load->run, _("The OME metadata does not match the pages of this one file, which "
                              "were stacked as they come"));
    return TRUE;
  }

  gboolean is_one_stack = stack.slices == pages && total == pages;
  if (!is_one_stack && !choose_layout(&stack, load, error))
    return FALSE;
  if (is_one_stack || load->chosen == 1 || load->series == NULL)
    load->channels = stack.channels;
  describe_channels(&ome, load);
  if (!is_one_stack && load->chosen == 0)
    return TRUE;
  if (ome.n_images > 1)
    vlx_run_warn(load->run, _("The file holds %u images; the first was read"), ome.n_images);
  *self = stack;
  stack = (VlxStack){0};
  return TRUE;
}
