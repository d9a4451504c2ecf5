/* The files of other programs, written here by hand. */
#include "support.h"

#include <math.h>

#define EXACT 1e-9
#define VP_HEAD "1\n1\n0.9\n0.1\n0.2\n10\n"
#define VP VP_HEAD "8 0 0 100 0 100 0.5 200 1\n4 0 0.25 50 1\n8 0 1 0 0 200 0 0 1\n"
#define CTBL "# Color table file a.ctbl\n0 Background 0 0 0 0\n7 left_lung 255 51 0 102\n"
#define CLUT                                                                                   \
  "[FLT]\nmin=-100\nmax=410\n[INT]\nnumnodes=2\n[BYT]\nnodeintensity0=0\nnodeintensity1=255\n" \
  "[RGBA255]\nnodergba0=0|0|0|0\nnodergba1=255|102|0|51\n"
#define SNAP "# ITK-SnAP\n 0 0 0 0 0 0 0 \"Clear Label\"\n 7 255 51 0 0.4 1 1 \"left lung\"\n"

static const char *
name_of(VlxTFFile *file, gint64 id)
{
  return vlx_transfer_function_get_name(FUNCTION(file), id);
}

static void
test_slicer_vp(void)
{
  g_autoptr(VlxTFFile) file = load_text("no-extension", VP, NULL);
  gsize count;
  g_autofree double *gradient =
      vlx_transfer_function_get_curve(FUNCTION(file), -1, VLX_CHANNEL_GRADIENT_OPACITY, &count);

  assert_color(file, -1, 99.99, (VlxColor){0.5, 0, 0.5, 0}, 1e-4);
  assert_color(file, -1, 150, (VlxColor){0.25, 0, 0.75, 0.75}, EXACT);
  g_assert_cmpmem(gradient, count * sizeof(double), ((double[]){0, 0.25, 50, 1}), 32);
  g_assert_cmpfloat(vlx_transfer_function_get_opacity_unit(FUNCTION(file), -1), ==, 1);
  g_assert_true(warns(file, "Lighting"));

  assert_refused("a.vp", VP_HEAD "2 0 0 9 1\n0\n0\n", VLX_ERROR_CORRUPT, "Line 7");
  assert_refused("a.vp", VP_HEAD "3 0 0 9\n0\n0\n", VLX_ERROR_CORRUPT, "Line 7");
  assert_refused("a.vp", VP_HEAD "2 0 nan\n0\n0\n", VLX_ERROR_CORRUPT, "“nan”");
  assert_refused("a.vp", VP_HEAD "2 0 1\n", VLX_ERROR_CORRUPT, "nine lines");
}

static void
test_slicer_xml(void)
{
  const char *xml = "<?xml version=\"1.0\"?>\n<MRML><VolumeProperty name=\"A &amp; B\" "
                    "scalarOpacity=\"2 0 0.1\"/><VolumeProperty name=\"CT-Bone\" "
                    "scalarOpacity=\"2 0 0.2\" colorTransfer=\"4 0 1 0.5 0\"/></MRML>";
  g_autoptr(VlxTFFile) first = load_text("presets.xml", xml, NULL);
  g_autoptr(VlxTFFile) second = load_text("presets.xml", xml, "ct-bone");
  g_autoptr(GError) error = NULL;
  g_auto(GStrv) names = NULL;

  g_assert_true(warns(first, "2 presets"));
  assert_color(first, -1, 0, (VlxColor){1, 1, 1, 0.1}, EXACT);
  assert_color(second, -1, 0, (VlxColor){1, 0.5, 0, 0.2}, EXACT);
  g_object_get(first, "file-presets", &names, NULL);
  g_assert_cmpstrv(names, ((const char *[]){"A & B", "CT-Bone", NULL}));
  vlx_tf_file_set_preset(first, "C");
  g_assert_false(vlx_reader_load(VLX_READER(first), NULL, &error));
  g_assert_nonnull(strstr(error->message, "A & B, CT-Bone"));
  assert_refused("a.xml", "<MRML><VolumeProperty", VLX_ERROR_CORRUPT, "XML");
}

static void
test_slicer_json(void)
{
  g_autoptr(VlxTFFile) file = load_text(
      "a.vp.json",
      "{\"volumeProperties\": [{\"components\": [{\"scalarOpacityUnitDistance\": 2.5,"
      "\"rgbTransferFunction\": {\"points\": [{\"x\": 0, \"color\": [1, 0, 0], \"sharpness\": 1,"
      "\"midpoint\": 0.3}, {\"x\": 100, \"color\": [0, 1, 0]}]}, \"scalarOpacity\": {\"points\":"
      "[{\"x\": 0, \"y\": 0, \"midpoint\": 0.2}, {\"x\": 100, \"y\": 1}]}}, {}]}]}",
      NULL);

  assert_color(file, -1, 20, (VlxColor){1, 0, 0, 0.5}, EXACT);
  assert_color(file, -1, 60, (VlxColor){0, 1, 0, 0.75}, EXACT);
  g_assert_cmpfloat(vlx_transfer_function_get_opacity_unit(FUNCTION(file), -1), ==, 2.5);
  g_assert_true(warns(file, "2 components"));
}

/* The expected colours are those of VTK's vtkColorTransferFunction. */
static void
test_paraview_spaces(void)
{
  static const struct {
    const char *space;
    double x;
    VlxColor color;
  } cases[] = {
      {"RGB", 0.5, {0.468, 0.1575, 0.452, 1}},      {"Diverging", 0.25, {0.553, 0.689, 0.995, 1}},
      {"Diverging", 0.5, {0.865, 0.865, 0.865, 1}}, {"Diverging", 0.9, {0.842, 0.327, 0.267, 1}},
      {"Lab", 0.25, {0.467, 0.254, 0.596, 1}},      {"Lab", 0.9, {0.687, 0.083, 0.21, 1}},
      {"HSV", 0.5, {0.631, 0.12, 0.73, 1}},         {"Step", 0.25, {0.706, 0.016, 0.15, 1}},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *text = g_strdup_printf(
        "[{\"Name\": \"N\", \"ColorSpace\": \"%s\", \"Points\": [0, 1, 0.5, 0], \"RGBPoints\": "
        "[0, 0.23, 0.299, 0.754, 1, 0.706, 0.016, 0.15]},]",
        cases[i].space);
    g_autoptr(VlxTFFile) file = load_text("a.json", text, NULL);
    assert_color(file, -1, cases[i].x, cases[i].color, 0.003);
  }
}

static void
test_paraview(void)
{
  const char *text =
      "[{\"Name\": \"map\", \"NanColor\": [1, 1, 0], \"RGBPoints\": [-1, 0, 0, 0, 1, 1, 1, 1]},"
      "{\"Name\": \"ct\", \"RGBPoints\": [-500, 1, 1, 1], \"Points\": [-500, 0, 0.5, 0.5, 500, 1, "
      "0.5, 0]}, {\"Name\": \"volview\", \"AbsoluteRange\": true, \"RGBPoints\": [0, 1, 1, 1], "
      "\"OpacityPoints\": [0, 0, 1, 0.5]}, {\"Name\": \"atlas\", \"IndexedColors\": [1, 0, 0, 0, "
      "1, "
      "0], \"Annotations\": [\"4\", \"four\", 9, \"nine\"]}]";
  g_autoptr(VlxTFFile) map = load_text("a.json", text, "map");
  g_autoptr(VlxTFFile) ct = load_text("a.json", text, "ct");
  g_autoptr(VlxTFFile) volview = load_text("a.json", text, "volview");
  g_autoptr(VlxTFFile) atlas = load_text("a.json", text, "atlas");

  g_assert_cmpint(vlx_transfer_function_get_domain(FUNCTION(map), -1), ==, VLX_DOMAIN_RELATIVE);
  assert_color(map, -1, 0.55, (VlxColor){0.55, 0.55, 0.55, 0.25}, EXACT);
  g_assert_true(warns(map, "NanColor") && warns(map, "no opacity"));

  /* Sharpness 0.5 takes s = 0.4 to u = 0.8⁶ / 2, where the Hermite curve is as below. */
  double u = pow(0.8, 6) / 2, y = 3 * u * u - 2 * pow(u, 3) + (2 * pow(u, 3) - 3 * u * u + u) / 2;
  assert_color(ct, -1, -100, (VlxColor){1, 1, 1, y}, 0.002);
  g_assert_cmpint(vlx_transfer_function_get_domain(FUNCTION(ct), -1), ==, VLX_DOMAIN_REAL);
  g_assert_cmpint(vlx_transfer_function_get_domain(FUNCTION(volview), -1), ==, VLX_DOMAIN_REAL);
  assert_color(volview, -1, 0.5, (VlxColor){1, 1, 1, 0.25}, EXACT);
  assert_color(atlas, 9, 0, (VlxColor){0, 1, 0, 1}, EXACT);
  g_assert_cmpstr(name_of(atlas, 4), ==, "four");
  assert_refused("a.json", "{\"RGBPoints\": [0, 1, 1]}", VLX_ERROR_CORRUPT, "groups of 4");
}

static void
test_clut(void)
{
  g_autoptr(VlxTFFile) file = load_text("a.clut", CLUT, NULL);
  g_autoptr(GString) text = g_string_new(CLUT);

  assert_color(file, -1, 155, (VlxColor){0.5, 0.2, 0, 0.1}, EXACT);
  g_string_replace(text, "min=-100\nmax=410", "Min = 0\nMax = 0,0", 1);
  g_autoptr(VlxTFFile) relative = load_text("a.clut", text->str, NULL);
  g_assert_cmpint(vlx_transfer_function_get_domain(FUNCTION(relative), -1), ==,
                  VLX_DOMAIN_RELATIVE);
  assert_color(relative, -1, 0.5, (VlxColor){0.5, 0.2, 0, 0.1}, EXACT);
  g_string_prepend(text, "# Knochen\n; min=7\n");
  g_string_replace(text, "Min = 0", "Min = 0 ; or 100", 1);
  g_autoptr(VlxTFFile) commented = load_text("a.clut", text->str, NULL);
  assert_same_function(FUNCTION(commented), FUNCTION(relative));
  g_string_truncate(text, text->len - 4);
  assert_refused("a.clut", text->str, VLX_ERROR_CORRUPT, "nodergba1");
}

static void
test_lut(void)
{
  guint8 lut[768] = {[1] = 255, [256 + 2] = 51, [512 + 2] = 255};
  g_autofree char *path = write_file("atlas.nii.lut", (char *)lut, sizeof lut);
  g_autoptr(VlxTFFile) alone = load_path(path, NULL);
  g_autoptr(VlxTFFile) by_names =
      load_text("atlas.nii.txt", "1 Precentral_L 2001\r\n2 Precentral_R 2002\r\n\r\n", NULL);
  g_autoptr(VlxTFFile) by_colors = load_path(path, NULL);

  assert_color(alone, 2, 0, (VlxColor){0, 0.2, 1, 1}, EXACT);
  g_assert_false(vlx_transfer_function_has_row(FUNCTION(alone), -1));
  assert_same_function(FUNCTION(by_names), FUNCTION(by_colors));
  assert_color(by_names, 1, 0, (VlxColor){1, 0, 0, 1}, EXACT);
  g_assert_cmpstr(name_of(by_names, 2), ==, "Precentral_R");
  g_assert_cmpuint(count_rows(by_names), ==, 2);
  assert_refused("short.lut", "\x01\x02\x03", VLX_ERROR_CORRUPT, "768");

  g_autoptr(VlxTFFile) numbered = load_text("names.txt", "1 Region 1\n2 Region 2\n", NULL);
  g_assert_cmpstr(name_of(numbered, 2), ==, "Region 2");
}

static void
test_color_maps(void)
{
  guint8 lut[768] = {0};

  for (int i = 0; i < 256; i++)
    lut[i] = i;
  g_autofree char *path = write_file("red.lut", (char *)lut, sizeof lut);
  g_autoptr(VlxTFFile) red = load_path(path, NULL);
  g_autoptr(VlxTFFile) text = load_text("text.lut", "* s=byte\tindex\nS\t3\t0\t51\t255\n", NULL);
  g_autoptr(VlxTFFile) procedural =
      load_text("a.txt", "# Color procedural file a\n0 0 0 0\n200 1 0.5 0\n", NULL);

  assert_color(red, -1, 0.55, (VlxColor){0.55, 0, 0, 0.25}, EXACT);
  assert_color(text, 3, 0, (VlxColor){0, 0.2, 1, 1}, EXACT);
  assert_color(procedural, -1, 110, (VlxColor){0.55, 0.275, 0, 0.25}, EXACT);
}

static void
test_label_tables(void)
{
  static const char *const texts[] = {
      CTBL,
      SNAP,
      "7 left_lung 255 51 0 102 # a comment",
      "7\tleft lung\t255\t51\t0\t102",
      "# version 2\n7,left_lung,255,51,0,102",
      "LabelValue,Name,Color_R,Color_G,Color_B,Color_A\n7,left lung,255,51,0,102",
      ("\"Name\";\"Color_B\";\"Color_G\";\"Color_R\";\"LabelValue\";\"Color_A\"\n"
       "\"left lung\";0,0;51,0;255;\"7\";102\n;;;;;\n"),
      "sep=;\nMy table;;\nid;name;r;g;b;a\n7;left lung;1;0,2;0;0,4",
      "1 a 0 0 0 0\n2 b 0 0 0 0\n7 \"left lung\" 255 51 0 153",
  };

  for (gsize i = 0; i < G_N_ELEMENTS(texts); i++) {
    g_autoptr(VlxTFFile) file = load_text("table", texts[i], NULL);
    assert_color(file, 7, 0, (VlxColor){1, 0.2, 0, 0.4}, EXACT);
    g_assert_cmpstr(name_of(file, 7), ==, "left lung");
  }
  assert_refused("a.ctbl", CTBL "8 x 1 2", VLX_ERROR_CORRUPT, "Line 4");
  assert_refused("a.ctbl", CTBL "8 x 1 2 256 0", VLX_ERROR_CORRUPT, "“256”");
  assert_refused("a.ctbl", CTBL "4294967296 x 1 2 3 0", VLX_ERROR_CORRUPT, "32 bits");
  assert_refused("a.csv", "id,name\n#REF!,x\n2,y", VLX_ERROR_CORRUPT, "“#REF!”");
  assert_refused("a.csv", "id;name\n1,000;x", VLX_ERROR_CORRUPT, "“1,000”");
  assert_refused("a.ctbl", "1 a 1 x 3 4\n2 b 1 2 3 4", VLX_ERROR_CORRUPT, "columns differ");
  assert_refused("a.txt", "Dear reader,\nthis is prose.\n", VLX_ERROR_UNSUPPORTED, "known format");
}

static void
test_more_fields_than_headings(void)
{
  g_autoptr(VlxTFFile) words = load_text("a.txt", "id r g b name\n7 255 51 0 left lung\n", NULL);
  g_autoptr(VlxTFFile) notes = load_text("a.csv", "id,name,r,g,b,\n7,lung,255,51,0,note\n", NULL);
  g_autoptr(VlxTFFile) tabs = load_text("a.tsv", "id\tname\n7\tlung\tnote\n", NULL);

  g_assert_cmpstr(name_of(words, 7), ==, "left lung");
  assert_color(notes, 7, 0, (VlxColor){1, 0.2, 0, 1}, EXACT);
  g_assert_cmpstr(name_of(tabs, 7), ==, "lung");
  g_assert_true(warns(tabs, "no heading"));
  assert_refused("a.csv", "id,name,r,g,b\n7,lung,0,5,0,25,1\n", VLX_ERROR_CORRUPT, "7 fields");
  assert_refused("a.txt", "id name r g b\n7 Rib 4 255 51 0\n", VLX_ERROR_CORRUPT, "6 fields");
}

static void
test_freesurfer(void)
{
  g_autoptr(VlxTFFile) file = load_text("lut.txt",
                                        "#No. Label Name: R G B A\n0 Unknown 9 9 9 0\n"
                                        "2   wm_lh \t255 51  0   0\n4000000000 big 0 0 255 0 2\n",
                                        "ct-bone");
  g_autoptr(VlxTFFile) preset = load_path(NULL, "ct-bone");
  VlxColor bone;

  assert_color(file, 2, 0, (VlxColor){1, 0.2, 0, 1}, EXACT);
  assert_color(file, 4000000000, 0, (VlxColor){0, 0, 1, 1}, EXACT);
  g_assert_cmpstr(name_of(file, 2), ==, "wm_lh");
  g_assert_true(warns(file, "sixth"));

  /* Label 0 shows no colour of its own, and leaves the scan to the preset. */
  vlx_transfer_function_evaluate(FUNCTION(preset), -1, 500, &bone);
  assert_color(file, 0, 500, bone, EXACT);
  g_assert_true(vlx_transfer_function_get_visible(FUNCTION(file), 0));
}

static void
test_label_details(void)
{
  g_autoptr(VlxTFFile) snap = load_text(
      "a.label", SNAP "8 1 2 3 1 0 1 \"a_b\"\n9 1 2 3 1 1 0 \"\"\n7 0 0 0 1 1 1 \"x\"", NULL);
  g_autoptr(VlxTFFile) csv = load_text(
      "a.csv", "LabelValue,Name,Color_R,Color_G,Color_B,Category\n1,\"a, \"\"b\"\"\",0,0,255,c",
      NULL);
  g_autoptr(VlxTFFile) bids = load_text("a.tsv", "index\tname\tcolor\n1\tone\t#ff3300\n", NULL);

  g_assert_false(vlx_transfer_function_get_visible(FUNCTION(snap), 8));
  g_assert_false(vlx_transfer_function_get_visible(FUNCTION(snap), 9));
  g_assert_cmpstr(name_of(snap, 8), ==, "a_b");
  g_assert_cmpstr(name_of(snap, 7), ==, "x");
  g_assert_true(warns(snap, "Label 7"));
  g_assert_cmpstr(name_of(csv, 1), ==, "a, \"b\"");
  assert_color(csv, 1, 0, (VlxColor){0, 0, 1, 1}, EXACT);
  g_assert_true(warns(csv, "Category"));
  assert_color(bids, 1, 0, (VlxColor){1, 0.2, 0, 1}, EXACT);
}

static const char *const samples[] = {
    VP,
    CTBL,
    CLUT,
    SNAP,
    "id,name,r,g,b\n1,é,2,3,4\n",
    "<MRML>\n<VolumeProperty name=\"é\" scalarOpacity=\"2 0 0.5\"/>\n</MRML>\n",
    "[\n{\"Name\": \"é\", \"ColorSpace\": \"Lab\",\n\"RGBPoints\": [0, 1, 0, 0, 9, 0, 0, 1]}\n]\n",
};

static void
test_as_people_save_them(void)
{
  static const char *const endings[] = {"\r\n", "\r", " \t\n", "\n\n  "};
  static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE"};

  for (gsize i = 0; i < G_N_ELEMENTS(samples) * 12; i++) {
    g_autoptr(VlxTFFile) clean = load_text("clean", samples[i / 12], NULL);
    g_autoptr(GString) text = g_string_new("\xef\xbb\xbf\n");
    gsize size;

    g_string_append_len(text, samples[i / 12], (gssize)strlen(samples[i / 12]) - 1);
    g_string_replace(text, "\n", endings[i % 4], 0);
    g_autofree char *bytes = g_convert(text->str, -1, encodings[i % 3], "UTF-8", NULL, &size, NULL);
    g_autofree char *path = write_file("saved", bytes, (gssize)size);
    g_autoptr(VlxTFFile) saved = load_path(path, NULL);
    assert_same_function(FUNCTION(clean), FUNCTION(saved));
  }
}

static void
test_mangled(void)
{
  static const char noise[] = "09-e.,;|\"' \t\n[]{}<>=#\\\xff";
  g_autoptr(GRand) rand = g_rand_new_with_seed(3);

  for (gsize i = 0; i < 1500; i++) {
    g_autofree char *text = g_strdup(samples[i % G_N_ELEMENTS(samples)]);
    g_autoptr(GError) error = NULL;
    for (int n = 0; n < 3; n++)
      text[g_rand_int_range(rand, 0, (int)strlen(text))] =
          noise[g_rand_int_range(rand, 0, sizeof noise - 1)];

    g_autofree char *path = write_file("mangled", text, -1);
    g_autoptr(VlxTFFile) file = g_object_new(VLX_TYPE_TF_FILE, "path", path, NULL);
    if (!vlx_reader_load(VLX_READER(file), NULL, &error)) {
      g_assert_true(g_str_has_prefix(error->message, path));
      g_assert_true(g_utf8_validate(error->message, -1, NULL));
      g_assert_cmpuint(count_rows(file), ==, 0);
    }
  }
}

/* Returns how many files it loaded, each with all its presets. */
static int
load_all_in(const char *folder)
{
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
  int count = 0;

  for (const char *name; dir != NULL && (name = g_dir_read_name(dir)) != NULL;) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_auto(GStrv) presets = NULL;
    if (g_file_test(path, G_FILE_TEST_IS_DIR)) {
      count += load_all_in(path);
    } else if (!g_str_has_suffix(name, ".gz")) {
      g_autoptr(VlxTFFile) file = load_path(path, NULL);
      g_assert_cmpuint(count_rows(file), >, 0);
      g_object_get(file, "file-presets", &presets, NULL);
      for (char **preset = presets; *preset != NULL; preset++)
        g_object_unref(load_path(path, *preset));
      count++;
    }
  }
  return count;
}

static void
test_corpus(void)
{
  if (g_getenv("VOLUMEX_CORPUS") == NULL) {
    g_test_skip("VOLUMEX_CORPUS is not set");
    return;
  }

  g_autofree char *folder = g_build_filename(g_getenv("VOLUMEX_CORPUS"), "tf", NULL);
  g_assert_cmpint(load_all_in(folder), >=, 22);
}

static void
test_mricron(void)
{
  if (load_all_in("/usr/share/mricron/templates") + load_all_in("/usr/share/mricron/lut") == 0) {
    g_test_skip("mricron-data is not installed");
    return;
  }

  g_autoptr(VlxTFFile) lut = load_path("/usr/share/mricron/templates/aal.nii.lut", NULL);
  g_autoptr(VlxTFFile) txt = load_path("/usr/share/mricron/templates/aal.nii.txt", NULL);
  assert_same_function(FUNCTION(lut), FUNCTION(txt));
  g_assert_cmpstr(name_of(lut, 116), ==, "Vermis_10");
  g_assert_false(warns(lut, ""));
  g_assert_false(vlx_transfer_function_has_row(FUNCTION(lut), -1));
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/tf-formats/slicer-vp", test_slicer_vp);
  g_test_add_func("/tf-formats/slicer-xml", test_slicer_xml);
  g_test_add_func("/tf-formats/slicer-json", test_slicer_json);
  g_test_add_func("/tf-formats/paraview-spaces", test_paraview_spaces);
  g_test_add_func("/tf-formats/paraview", test_paraview);
  g_test_add_func("/tf-formats/clut", test_clut);
  g_test_add_func("/tf-formats/lut", test_lut);
  g_test_add_func("/tf-formats/color-maps", test_color_maps);
  g_test_add_func("/tf-formats/label-tables", test_label_tables);
  g_test_add_func("/tf-formats/more-fields-than-headings", test_more_fields_than_headings);
  g_test_add_func("/tf-formats/freesurfer", test_freesurfer);
  g_test_add_func("/tf-formats/label-details", test_label_details);
  g_test_add_func("/tf-formats/as-people-save-them", test_as_people_save_them);
  g_test_add_func("/tf-formats/mangled", test_mangled);
  g_test_add_func("/tf-formats/corpus", test_corpus);
  g_test_add_func("/tf-formats/mricron", test_mricron);
  return g_test_run();
}
