#include "load/file-kind.h"

#include "arguments.h"

#define TABLE_HEAD_BYTES 4096

ViewerFileKind
viewer_guess_kind(const char *path)
{
  g_autofree char *name = g_filename_display_basename(path);

  /* These say themselves what they hold. */
  if (g_file_test(path, G_FILE_TEST_IS_DIR) || demo_is_url(path) ||
      g_str_equal(name, "zarr.json") ||
      g_regex_match_simple("\\.(dcm|zip|7z|iso|tgz|tar(\\.\\w+)?)$", name, G_REGEX_CASELESS, 0))
    return VIEWER_FILE_VOLUME;
  if (g_regex_match_simple("\\.(raw|bin|vol)(\\.gz)?$", name, G_REGEX_CASELESS, 0))
    return VIEWER_FILE_RAW;
  if (g_regex_match_simple("\\.mrk\\.json$", name, G_REGEX_CASELESS, 0))
    return VIEWER_FILE_MARKUPS;
  if (vlx_mesh_detect(path))
    return VIEWER_FILE_SURFACE;
  if (g_regex_match_simple("\\.(vlxtf|vp|json|xml|c?lut|ctbl|txt|[ct]sv|label)$", name,
                           G_REGEX_CASELESS, 0))
    return VIEWER_FILE_LOOK;
  if (g_regex_match_simple("(^|[-_. ])(labels?|masks?|seg|atlas)[-_. ]", name, G_REGEX_CASELESS, 0))
    return VIEWER_FILE_LABELS;
  return VIEWER_FILE_VOLUME;
}

static gboolean
matches(const char *pattern, const char *text)
{
  return g_regex_match_simple(pattern, text, G_REGEX_CASELESS | G_REGEX_RAW | G_REGEX_MULTILINE, 0);
}

gboolean
viewer_is_meant_as_table(const char *path)
{
  static const char *const marks[] = {
      "^#.*(colou?r (look-?up )?table|ITK-SnAP|LUT)",
      /* The lines of Slicer's and FreeSurfer's tables, and of ITK-SNAP's. */
      "^ *[0-9]+[ \t]+\\S+([ \t]+[0-9]{1,3}){4}\\s*$",
      "^ *[0-9]+([ \t]+[0-9.]+){6}[ \t]+\"",
      /* Headings that no other table has. */
      "\\A.*\\blabel[ _]?(value|id|name)\\b",
      "\\A.*\\b(color_)?(r|red)\\W+(color_)?(g|green)\\W+(color_)?(b|blue)\\b",
  };
  g_autofree char *name = g_filename_display_basename(path);
  char text[TABLE_HEAD_BYTES + 1];
  gsize size = 0, length = 0;

  if (!matches("\\.(txt|[ct]sv)$", name) || matches("\\.nii\\.txt$", name) ||
      matches("(labels|atlas|lut|colou?rs).*\\.txt$|_dseg\\.tsv$", name))
    return TRUE;

  g_autoptr(GFile) file = g_file_new_for_path(path);
  g_autoptr(GFileInputStream) stream = g_file_read(file, NULL, NULL);
  if (stream == NULL ||
      !g_input_stream_read_all(G_INPUT_STREAM(stream), text, TABLE_HEAD_BYTES, &size, NULL, NULL))
    return FALSE;
  /* Without its zeros, UTF-16 reads as ASCII. */
  for (gsize i = 0; i < size; i++)
    if (text[i] != '\0')
      text[length++] = text[i];
  text[length] = '\0';
  for (gsize i = 0; i < G_N_ELEMENTS(marks); i++)
    if (matches(marks[i], text))
      return TRUE;
  return FALSE;
}
