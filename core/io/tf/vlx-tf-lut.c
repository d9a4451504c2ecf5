/* MRIcron's .lut, which has 256 reds, greens and blues, and the .txt of names beside it. */
#include "io/tf/vlx-tf-labels-private.h"

#include "io/tf/vlx-tf-parsers-private.h"

#define ENTRIES 256

/* The file named as @path but for its extension, in either case. NULL if there is none. */
static char *
find_sibling(const char *path, const char *extension)
{
  const char *dot = path != NULL ? strrchr(path, '.') : NULL;
  g_autofree char *upper = g_ascii_strup(extension, -1);

  for (int i = 0; i < 2 && dot != NULL && strchr(dot, G_DIR_SEPARATOR) == NULL; i++) {
    g_autofree char *sibling =
        g_strdup_printf("%.*s%s", (int)(dot - path), path, i == 0 ? extension : upper);
    if (!g_str_equal(sibling, path) && g_file_test(sibling, G_FILE_TEST_IS_REGULAR))
      return g_steal_pointer(&sibling);
  }
  return NULL;
}

/* Colours the labels that are listed, and adds those that are not. */
static void
apply(GArray *labels, const guint8 *lut)
{
  gboolean listed[ENTRIES] = {0}, any_listed = labels->len > 0;

  for (guint i = 0; i < labels->len; i++) {
    gint64 id = g_array_index(labels, VlxLabel, i).id;
    if (id >= 0 && id < ENTRIES)
      listed[id] = TRUE;
  }
  for (int id = 0; id < ENTRIES; id++) {
    gboolean black = lut[id] == 0 && lut[ENTRIES + id] == 0 && lut[2 * ENTRIES + id] == 0;
    if (!listed[id] && !(any_listed && (black || id == 0)))
      g_array_append_vals(labels, &(VlxLabel){.id = id}, 1);
  }
  for (guint i = 0; i < labels->len; i++) {
    VlxLabel *label = &g_array_index(labels, VlxLabel, i);
    if (label->id < 0 || label->id >= ENTRIES)
      continue;

    const guint8 *red = lut + label->id;
    label->colored = TRUE;
    label->color = (VlxColor){red[0] / 255.0, red[ENTRIES] / 255.0, red[ENTRIES + ENTRIES] / 255.0,
                              label->id != 0};
  }
}

static GArray *
read_names(VlxTFReading *self, const char *path)
{
  g_autoptr(GFile) file = g_file_new_for_path(path);
  g_autoptr(GError) fault = NULL;
  g_autofree char *text =
      vlx_text_read(file, VLX_MAX_TEXT_BYTES, vlx_run_get_cancellable(self->run), &fault);
  GArray *labels = text != NULL ? vlx_tf_parse_table(self->run, text, &fault) : NULL;

  if (labels != NULL)
    return labels;
  vlx_prefix_error(&fault, path);
  vlx_run_warn(self->run, _("The labels have no names: %s"), fault->message);
  return vlx_label_list_new();
}

gboolean
vlx_tf_read_lut(VlxTFReading *self, const guint8 *lut, GError **error)
{
  g_autofree char *names = find_sibling(self->path, ".txt");
  g_autoptr(GArray) labels = names != NULL ? read_names(self, names) : vlx_label_list_new();
  gboolean named = labels->len > 0;

  apply(labels, lut);
  vlx_tf_add_labels(self, labels);
  if (!named && !vlx_path_has_suffix(self->path, ".nii.lut"))
    vlx_tf_add_color_map(self, labels);
  return TRUE;
}

gboolean
vlx_tf_read_text_lut(VlxTFReading *self, char *text, GError **error)
{
  guint8 lut[VLX_LUT_BYTES] = {0};
  guint number = 1;

  for (char *line; (line = vlx_text_next_line(&text)) != NULL; number++) {
    gint64 n[4];
    if (line[0] == '\0' || line[0] == '*')
      continue;
    vlx_text_next_word(&line);
    for (int i = 0; i < 4; i++)
      if (!vlx_text_parse_int(vlx_text_next_word(&line), 0, 255, &n[i]))
        return vlx_fail(error, CORRUPT,
                        _("Line %u must be S, index, red, green and blue, from 0 to 255"), number);
    for (int c = 0; c < 3; c++)
      lut[(gint64)c * ENTRIES + n[0]] = n[c + 1];
  }
  return vlx_tf_read_lut(self, lut, error);
}

gboolean
vlx_tf_color_from_lut(VlxTFReading *self, GArray *labels, GError **error)
{
  g_autofree char *path = find_sibling(self->path, ".lut");

  if (path == NULL)
    return TRUE;

  g_autoptr(GFile) file = g_file_new_for_path(path);
  g_autoptr(GBytes) bytes =
      vlx_file_read(file, VLX_MAX_TEXT_BYTES, vlx_run_get_cancellable(self->run), error);
  if (bytes == NULL) {
    vlx_prefix_error(error, path);
    return FALSE;
  }
  if (g_bytes_get_size(bytes) == VLX_LUT_BYTES)
    apply(labels, g_bytes_get_data(bytes, NULL));
  else
    vlx_run_warn(self->run, _("%s does not have %d bytes, so its colours were not applied"), path,
                 VLX_LUT_BYTES);
  return TRUE;
}
