/* The page's script: the joined modules of widgets/web, after what they take from the library. That
 * is the classes' properties, the colour maps, and the GL back end's own shaders. */
#include "web/vlx-web-export-private.h"

#include "classify/colormap/vlx-colormap-private.h"
#include "render/gl/vlx-gl-program-private.h"
#include "render/gl/vlx-gl-resources.h"
#include "web/vlx-web-resources.h"

#define COLORMAP_STEPS 100

GBytes *
vlx_web_load_resource(const char *name)
{
  g_autofree char *path = g_strconcat("/org/volumex/web/", name, NULL);

  return g_resource_lookup_data(vlx_web_get_resource(), path, 0, NULL);
}

static gboolean
is_used(const char *name, const char *modules)
{
  for (const VlxGlFile *file = vlx_gl_files; file->file != NULL; file++)
    if (g_str_equal(file->file, name))
      return TRUE;
  return strstr(modules, name) != NULL;
}

/* Those of the ray caster, and those that the modules name. They are packed as a piece is. */
static void
add_shaders(JsonObject *built_in, const char *modules)
{
  g_auto(GStrv) names =
      g_resource_enumerate_children(vlx_gl_get_resource(), "/org/volumex/shaders/", 0, NULL);
  g_autoptr(JsonObject) shaders = json_object_new();

  for (char **name = names; *name != NULL; name++) {
    if (!is_used(*name, modules))
      continue;
    g_autoptr(GString) source = g_string_new(NULL);
    vlx_gl_append_file(source, *name);
    json_object_set_string_member(shaders, *name, source->str);
  }

  g_autofree char *json = vlx_web_to_json(shaders);
  g_autoptr(GBytes) packed = vlx_web_deflate(json, strlen(json));
  g_autofree char *digits = vlx_web_to_base64(packed);
  json_object_set_string_member(built_in, "shaders", digits);
}

static void
set_flag(JsonObject *object, const char *key, gboolean flag)
{
  if (flag)
    json_object_set_boolean_member(object, key, TRUE);
}

static void
add_recipe(JsonObject *built_in)
{
  JsonObject *constants = vlx_json_add_object(built_in, "constants");
  JsonArray *parts = vlx_json_add_array(built_in, "parts");

  for (const VlxGlConstant *constant = vlx_gl_constants; constant->name != NULL; constant++)
    json_object_set_int_member(constants, constant->name, constant->value);
  for (const VlxGlFile *part = vlx_gl_files; part->file != NULL; part++) {
    JsonObject *out = vlx_json_append_object(parts);
    json_object_set_string_member(out, "file", part->file);
    set_flag(out, "copied", part->copied);
    set_flag(out, "forFirst", part->for_first);
    set_flag(out, "ifAlone", part->if_alone);
    set_flag(out, "ifMixed", part->if_mixed);
  }
}

static void
add_colormap(JsonObject *colormaps, const char *name, VlxColormap colormap)
{
  JsonArray *bytes = vlx_json_add_array(colormaps, name);

  for (int i = 0; i <= COLORMAP_STEPS; i++) {
    VlxColor color = vlx_slice_look_map(&(VlxSliceLook){colormap}, (double)i / COLORMAP_STEPS);
    json_array_add_int_element(bytes, round(255 * color.red));
    json_array_add_int_element(bytes, round(255 * color.green));
    json_array_add_int_element(bytes, round(255 * color.blue));
  }
}

char *
vlx_web_make_script(void)
{
  g_autoptr(GBytes) modules = vlx_web_load_resource("volumex.js");
  g_autoptr(JsonObject) built_in = json_object_new();
  JsonObject *properties = vlx_json_add_object(built_in, "properties");
  JsonObject *colormaps = vlx_json_add_object(built_in, "colormaps");

  json_object_set_object_member(properties, "scene", vlx_web_property_specs(VLX_TYPE_SCENE));
  json_object_set_object_member(properties, "camera", vlx_web_property_specs(VLX_TYPE_CAMERA));
  json_object_set_object_member(properties, "cursor", vlx_web_property_specs(VLX_TYPE_CURSOR));
  json_object_set_object_member(properties, "volume", vlx_web_property_specs(VLX_TYPE_VOLUME));
  add_colormap(colormaps, "hot", VLX_COLORMAP_HOT);
  add_colormap(colormaps, "spectrum", VLX_COLORMAP_SPECTRUM);
  add_colormap(colormaps, "signed", VLX_COLORMAP_SIGNED);
  add_shaders(built_in, g_bytes_get_data(modules, NULL));
  add_recipe(built_in);

  /* A page that loads it twice keeps the first, since an element can be defined only once. */
  g_autofree char *json = vlx_web_to_json(built_in);
  return g_strconcat("\"use strict\";if(!globalThis.Volumex){const VOLUMEX_BUILT_IN=", json, ";\n",
                     g_bytes_get_data(modules, NULL), "}\n", NULL);
}
