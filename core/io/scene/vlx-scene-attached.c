/* The objects that need no file: cursors, measurements, and what a program attaches, such as a view
 * with its figure. */
#include "io/scene/vlx-scene-format-private.h"

#include "figure/vlx-figure-private.h"
#include "io/json/vlx-json-build-private.h"

#include <glib/gi18n-lib.h>

#define MOST_TEXTS 4096 /* of a figure */

static void
describe_volume(JsonObject *out, const char *name, VlxScene *scene, gpointer volume)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);

  if (g_list_find(volumes, volume) != NULL)
    json_object_set_int_member(out, name, g_list_index(volumes, volume));
}

/* The element of @list whose place the member gives. *@found is NULL if there is no such member. */
static gboolean
read_place(JsonNode *node, const char *name, GList *list, gpointer *found, GError **error)
{
  gint64 place = -1;

  if (!vlx_json_get_whole(node, name, 0, g_list_length(list) - 1.0, &place, error))
    return FALSE;
  *found = place >= 0 ? g_list_nth_data(list, place) : NULL;
  return TRUE;
}

void
vlx_cursor_describe(VlxCursor *cursor, VlxScene *scene, JsonObject *out)
{
  g_autoptr(VlxVolume) aligned = NULL;

  g_object_get(cursor, "aligned-to", &aligned, NULL);
  vlx_settings_describe(cursor, out);
  vlx_json_set_numbers(out, "axes", vlx_cursor_get_axes(cursor), 9);
  describe_volume(out, "aligned-to", scene, aligned);
}

gboolean
vlx_cursor_read(VlxCursor *cursor, VlxScene *scene, JsonNode *node, VlxRun *run, GError **error)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);
  double axes[9] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
  gpointer aligned;

  vlx_cursor_reset(cursor);
  if (!vlx_settings_read(cursor, node, VLX_KEYS("axes", "aligned-to"), run, error) ||
      !vlx_json_get_numbers(node, "axes", axes, 9, error) ||
      !vlx_cursor_set_axes(cursor, axes, error) ||
      !read_place(node, "aligned-to", volumes, &aligned, error))
    return FALSE;
  if (aligned != NULL)
    vlx_cursor_align(cursor, aligned);
  return TRUE;
}

void
vlx_measurement_describe(VlxMeasurement *measurement, JsonObject *out)
{
  vlx_settings_describe(measurement, out);
  vlx_json_set_numbers(out, "axes", vlx_measurement_get_axes(measurement), 9);
}

gboolean
vlx_measurement_read(VlxMeasurement *measurement, JsonNode *node, VlxRun *run, GError **error)
{
  double axes[9] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
  const char *given = vlx_json_string(vlx_json_member(node, "points"));
  g_autofree char *points = NULL;

  if (!vlx_settings_read(measurement, node, VLX_KEYS("axes"), run, error) ||
      !vlx_json_get_numbers(node, "axes", axes, 9, error) ||
      !vlx_measurement_set_axes(measurement, axes, error))
    return FALSE;
  g_object_get(measurement, "points", &points, NULL);
  return given == NULL || given[strspn(given, " ")] == '\0' || points[0] != '\0' ||
         vlx_fail(error, CORRUPT, _("“points” must be a text such as “0,0,0 10,0,5”"));
}

static void
describe_figure(VlxFigure *figure, JsonObject *out)
{
  VlxFigureData data;

  vlx_settings_describe(figure, out);
  vlx_figure_snapshot(figure, &data);
  for (guint i = 0; i < data.texts->len; i++) {
    const VlxFigureText *text = &g_array_index(data.texts, VlxFigureText, i);
    JsonObject *entry = vlx_json_append_object_to(out, "texts");

    json_object_set_int_member(entry, "number", text->number);
    json_object_set_string_member(entry, "text", text->text);
    vlx_json_set_number(entry, "x", text->x);
    vlx_json_set_number(entry, "y", text->y);
    if (text->has_color)
      vlx_json_set_color(entry, "color", text->color);
  }
  vlx_figure_data_clear(&data);
}

static gboolean
read_figure(VlxFigure *figure, JsonNode *node, VlxRun *run, GError **error)
{
  JsonNode *texts = vlx_json_member(node, "texts");
  VlxFigureData old;

  vlx_figure_snapshot(figure, &old);
  for (guint i = 0; i < old.texts->len; i++)
    vlx_figure_print_text(figure, g_array_index(old.texts, VlxFigureText, i).number, NULL, 0, 0,
                          NULL);
  vlx_figure_data_clear(&old);

  if (vlx_json_length(texts) > MOST_TEXTS)
    return vlx_fail(error, TOO_LARGE, _("A figure may have at most %d texts"), MOST_TEXTS);
  for (guint i = 0; i < vlx_json_length(texts); i++) {
    JsonNode *entry = vlx_json_element(texts, i);
    VlxColor color = {0};
    double x = 0, y = 0;
    gint64 number = i;

    vlx_json_warn_of_unknown_keys(entry, VLX_KEYS("number", "text", "x", "y", "color"), NULL, run);
    if (!vlx_json_get_whole(entry, "number", 0, G_MAXUINT, &number, error) ||
        !vlx_json_get_number(entry, "x", &x, error) ||
        !vlx_json_get_number(entry, "y", &y, error) ||
        !vlx_json_get_color(entry, "color", &color, error))
      return FALSE;
    vlx_figure_print_text(figure, number, vlx_json_string(vlx_json_member(entry, "text")), x, y,
                          vlx_json_member(entry, "color") != NULL ? &color : NULL);
  }
  return vlx_settings_read(figure, node, VLX_KEYS("texts"), run, error);
}

/* The settings of a view are those of its renderer, which the widgets attach under this key. */
static GObject *
find_settings_holder(GObject *object)
{
  GObject *renderer = g_object_get_data(object, "vlx-renderer");

  return renderer != NULL ? renderer : object;
}

/* The names of the properties that hold a model which can be saved. It ends in NULL. */
static GPtrArray *
list_models(GObject *object)
{
  const GType types[] = {VLX_TYPE_FIGURE, VLX_TYPE_CAMERA, VLX_TYPE_CURSOR, VLX_TYPE_MEASUREMENT,
                         VLX_TYPE_VOLUME};
  GPtrArray *names = g_ptr_array_new_null_terminated(1, NULL, TRUE);
  guint count;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties(G_OBJECT_GET_CLASS(object), &count);

  for (guint i = 0; i < count; i++)
    for (gsize t = 0; t < G_N_ELEMENTS(types); t++)
      if (pspecs[i]->value_type == types[t] &&
          (pspecs[i]->flags & (G_PARAM_READWRITE | G_PARAM_CONSTRUCT_ONLY)) == G_PARAM_READWRITE)
        g_ptr_array_add(names, (char *)pspecs[i]->name);
  return names;
}

/* A volume or a measurement of the scene is saved as its number in the scene's list. The scene's
 * own camera and cursor are left out, since they are saved with the scene. */
static void
describe_model(JsonObject *out, const char *name, gpointer model, VlxScene *scene)
{
  g_autoptr(GList) measurements = vlx_scene_list_measurements(scene);

  if (VLX_IS_VOLUME(model))
    describe_volume(out, name, scene, model);
  else if (g_list_find(measurements, model) != NULL)
    json_object_set_int_member(out, name, g_list_index(measurements, model));
  else if (VLX_IS_MEASUREMENT(model))
    vlx_measurement_describe(model, vlx_json_add_object(out, name));
  else if (VLX_IS_FIGURE(model))
    describe_figure(model, vlx_json_add_object(out, name));
  else if (VLX_IS_CURSOR(model) && model != vlx_scene_get_cursor(scene))
    vlx_cursor_describe(model, scene, vlx_json_add_object(out, name));
  else if (VLX_IS_CAMERA(model) && model != vlx_scene_get_camera(scene))
    vlx_settings_describe(model, vlx_json_add_object(out, name));
}

void
vlx_attached_describe(GObject *object, VlxScene *scene, JsonObject *out)
{
  GObject *holder = find_settings_holder(object);
  g_autoptr(GPtrArray) models = list_models(holder);

  if (VLX_IS_FIGURE(holder))
    describe_figure(VLX_FIGURE(holder), out);
  else
    vlx_settings_describe(holder, out);
  for (guint i = 0; i < models->len; i++) {
    g_autoptr(GObject) model = NULL;
    g_object_get(holder, models->pdata[i], &model, NULL);
    describe_model(out, models->pdata[i], model, scene);
  }
}

/* A figure, a camera or a cursor that is there already is filled, since others may share it. */
static gboolean
read_model(GObject *holder, const char *name, VlxScene *scene, JsonNode *parent, VlxRun *run,
           GError **error)
{
  GType type = g_object_class_find_property(G_OBJECT_GET_CLASS(holder), name)->value_type;
  JsonNode *node = vlx_json_member(parent, name);
  g_autoptr(GObject) held = NULL;
  gpointer model;

  if (type == VLX_TYPE_VOLUME ||
      (type == VLX_TYPE_MEASUREMENT && (node == NULL || !JSON_NODE_HOLDS_OBJECT(node)))) {
    g_autoptr(GList) list =
        (type == VLX_TYPE_VOLUME ? vlx_scene_list_volumes : vlx_scene_list_measurements)(scene);
    if (!read_place(parent, name, list, &model, error))
      return FALSE;
    g_object_set(holder, name, model, NULL);
    return TRUE;
  }
  if (node == NULL)
    return TRUE;

  g_object_get(holder, name, &held, NULL);
  if (held == NULL || type == VLX_TYPE_MEASUREMENT ||
      held == (GObject *)vlx_scene_get_camera(scene) ||
      held == (GObject *)vlx_scene_get_cursor(scene)) {
    g_clear_object(&held);
    held = g_object_new(type, NULL);
  }
  model = held;
  if (type == VLX_TYPE_FIGURE        ? !read_figure(model, node, run, error)
      : type == VLX_TYPE_CURSOR      ? !vlx_cursor_read(model, scene, node, run, error)
      : type == VLX_TYPE_MEASUREMENT ? !vlx_measurement_read(model, node, run, error)
                                     : !vlx_settings_read(model, node, NULL, run, error))
    return FALSE;
  g_object_set(holder, name, model, NULL);
  return TRUE;
}

gboolean
vlx_attached_read(GObject *object, VlxScene *scene, JsonNode *node, VlxRun *run, GError **error)
{
  GObject *holder = find_settings_holder(object);
  g_autoptr(GPtrArray) models = list_models(holder);

  if (VLX_IS_FIGURE(holder))
    return read_figure(VLX_FIGURE(holder), node, run, error);
  for (guint i = 0; i < models->len; i++)
    if (!read_model(holder, models->pdata[i], scene, node, run, error))
      return FALSE;
  return vlx_settings_read(holder, node, (const char *const *)models->pdata, run, error);
}
