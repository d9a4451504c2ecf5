/* The clips, surfaces, markers and measurements of the document. */
#include "web/vlx-web-export-private.h"

#include "base/vlx-memory-private.h"
#include "figure/vlx-marker-image-private.h"
#include "figure/vlx-marks-private.h"
#include "geometry/vlx-mesh-view-private.h"
#include "vlx-enum-types.h"

#include <glib/gi18n-lib.h>

#define MOST_FACES 8000000
#define SCALES 3 /* text is painted at 1, 2 and 3 times its size, for dense screens */

static void
add_clip(VlxWebExport *self, const VlxClipData *clip, JsonArray *clips)
{
  if (clip->shape == VLX_CLIP_SHAPE_MESH) {
    vlx_run_warn(self->notes, _("A page cannot clip by a mesh, so that clip is left out, and what "
                                "it cuts away is shown"));
    return;
  }

  JsonObject *out = vlx_json_append_object(clips);
  VlxAffine matrix = vlx_placement_matrix(&clip->placement);
  vlx_json_set_nick(out, "shape", VLX_TYPE_CLIP_SHAPE, clip->shape);
  json_object_set_boolean_member(out, "enabled", TRUE);
  json_object_set_boolean_member(out, "invert", clip->invert);
  vlx_web_set_matrix(out, &matrix);
  vlx_json_set_numbers(out, "plane", clip->plane, 4);
  vlx_json_set_numbers(out, "size", clip->size.v, 3);
  vlx_json_set_number(out, "radius", clip->radius);
  vlx_json_set_number(out, "height", clip->height);
  json_object_set_int_member(out, "sides", clip->sides);
}

/* Packs an array of @width × @height items as the member @key of @out. */
static gboolean
add_array(VlxWebExport *self, JsonObject *out, const char *key, gconstpointer data,
          VlxElementType type, guint components, gsize width, gsize height, GError **error)
{
  const VlxVoxels voxels = {.size = {width, height, 1},
                            .components = components,
                            .type = type,
                            .scale = 1,
                            .matrix = VLX_AFFINE_IDENTITY,
                            .data = data};
  JsonObject *grid = vlx_web_pack_grid(self, &voxels, TRUE, error);

  if (grid != NULL)
    json_object_set_object_member(out, key, grid);
  return grid != NULL;
}

/* A mesh as a GPU takes it: a vertex on a crease is one vertex for each side. */
typedef struct {
  guint32 count;
  guint32 *corners;
  float (*positions)[3];
  gint16 (*normals)[4]; /* the fourth is the factor on the Lambert term */
  guint8 (*colors)[4];
} Vertices;

static void
vertices_clear(Vertices *self)
{
  g_free(self->corners);
  g_free(self->positions);
  g_free(self->normals);
  g_free(self->colors);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Vertices, vertices_clear)

/* @earlier links the copies of one vertex, from *@last; both count from 1. */
static guint32
find_vertex(Vertices *self, const VlxMesh *mesh, guint32 vertex, VlxVec3 normal, guint32 *last,
            guint32 *earlier)
{
  gint16 *wanted = self->normals[self->count];

  for (int a = 0; a < 3; a++)
    wanted[a] = round(normal.v[a] * G_MAXINT16);
  wanted[3] = round((mesh->levels != NULL ? CLAMP(mesh->levels[vertex], 0, 1) : 1.0) * G_MAXINT16);
  for (guint32 copy = *last; copy > 0; copy = earlier[copy - 1])
    if (memcmp(self->normals[copy - 1], wanted, sizeof *self->normals) == 0)
      return copy - 1;

  memcpy(self->positions[self->count], mesh->positions[vertex], sizeof *self->positions);
  if (mesh->colors != NULL)
    memcpy(self->colors[self->count], mesh->colors[vertex], sizeof *self->colors);
  earlier[self->count] = *last;
  *last = ++self->count;
  return self->count - 1;
}

/* Flat faces get no normals, and the page finds those by itself. */
static gboolean
split_vertices(Vertices *self, const VlxSurfaceData *surface, GError **error)
{
  VlxMesh *mesh = surface->mesh;
  const VlxMeshView view = vlx_mesh_view(mesh);
  const gsize most = (gsize)3 * mesh->n_faces;
  VlxNormals *normals = NULL;

  if (!vlx_check_allocation(most, 36, error) ||
      (surface->smooth && (normals = vlx_mesh_get_normals(mesh, error)) == NULL))
    return FALSE;

  g_autofree guint32 *last = g_new0(guint32, mesh->n_vertices), *earlier = g_new(guint32, most);
  *self =
      (Vertices){0, g_new(guint32, most), g_malloc_n(most, sizeof *self->positions),
                 g_malloc_n(most, sizeof *self->normals), g_malloc_n(most, sizeof *self->colors)};
  for (gsize corner = 0; corner < most; corner++) {
    guint32 vertex = mesh->faces[corner / 3][corner % 3];
    VlxVec3 normal = {{0, 0, 0}};
    if (normals != NULL)
      normal = vlx_normals_choose(normals, vertex, vlx_mesh_view_normal(&view, corner / 3));
    self->corners[corner] = find_vertex(self, mesh, vertex, normal, &last[vertex], earlier);
  }
  g_clear_pointer(&normals, g_atomic_rc_box_release);
  return TRUE;
}

static gboolean
add_mesh(VlxWebExport *self, const VlxSurfaceData *surface, JsonObject *out, GError **error)
{
  const VlxMesh *mesh = surface->mesh;
  g_auto(Vertices) v = {0};

  json_object_set_null_member(out, "colors");
  return split_vertices(&v, surface, error) &&
         add_array(self, out, "faces", v.corners, VLX_ELEMENT_TYPE_UINT32, 3, mesh->n_faces, 1,
                   error) &&
         add_array(self, out, "positions", v.positions, VLX_ELEMENT_TYPE_FLOAT32, 3, v.count, 1,
                   error) &&
         add_array(self, out, "normals", v.normals, VLX_ELEMENT_TYPE_INT16, 4, v.count, 1, error) &&
         (mesh->colors == NULL ||
          add_array(self, out, "colors", v.colors, VLX_ELEMENT_TYPE_UINT8, 4, v.count, 1, error));
}

/* Warns of what will look different. FALSE if the surface is left out. */
static gboolean
check_surface(VlxWebExport *self, const VlxSurfaceData *surface, gboolean opaque)
{
  if (surface->style != VLX_SURFACE_STYLE_SOLID) {
    vlx_run_warn(self->notes,
                 _("A page cannot show wireframe or hidden-line surfaces, so they are left out"));
    return FALSE;
  }
  if (surface->mesh->n_faces > MOST_FACES) {
    vlx_run_warn(self->notes,
                 _("A surface of %u triangles is too large for a page, and is left out"),
                 surface->mesh->n_faces);
    return FALSE;
  }
  if (!opaque)
    vlx_run_warn(self->notes,
                 _("Of translucent surfaces, a page shows only the nearest four faces in a pixel"));
  if (self->scene.settings.render_style == VLX_RENDER_STYLE_CEL)
    vlx_run_warn(self->notes, _("A page draws no cel outlines around surfaces"));
  if (surface->triangle_budget > 0 && surface->triangle_budget < surface->mesh->n_faces)
    vlx_run_warn(self->notes, _("A page has no triangle budget, and draws whole surfaces"));
  return TRUE;
}

static gboolean
add_surface(VlxWebExport *self, const VlxSurfaceData *surface, JsonArray *surfaces, GError **error)
{
  VlxColor color = surface->mesh->colors != NULL ? (VlxColor){1, 1, 1} : surface->color;

  color.alpha = surface->color.alpha * surface->opacity;

  gboolean opaque = color.alpha >= 1 && !surface->mesh->translucent;
  if (color.alpha == 0 || !check_surface(self, surface, opaque))
    return TRUE;

  JsonObject *out = vlx_json_append_object(surfaces);
  vlx_web_set_matrix(out, &surface->matrix);
  vlx_json_set_color(out, "color", color);
  json_object_set_boolean_member(out, "opaque", opaque);
  json_object_set_boolean_member(out, "smooth", surface->smooth);
  json_object_set_boolean_member(out, "clipped", surface->clipped);
  return add_mesh(self, surface, out, error);
}

/* Takes over @image, and packs it as premultiplied RGBA. */
static gboolean
add_sprite(VlxWebExport *self, cairo_surface_t *image, double scale, const double corner[2],
           JsonArray *sprites, GError **error)
{
  gsize width = cairo_image_surface_get_width(image),
        height = cairo_image_surface_get_height(image);
  const guint32 *pixels = (const guint32 *)cairo_image_surface_get_data(image);
  g_autofree guint8 *bytes = pixels != NULL ? g_try_malloc_n(width * height, 4) : NULL;

  for (gsize i = 0; bytes != NULL && i < 4 * width * height; i++)
    bytes[i] = pixels[i / 4] >> (i % 4 < 3 ? 16 - 8 * (i % 4) : 24);
  cairo_surface_destroy(image);
  if (bytes == NULL)
    return vlx_out_of_memory(4 * width * height, error);

  JsonObject *out = vlx_json_append_object(sprites);
  vlx_json_set_number(out, "scale", scale);
  vlx_json_set_numbers(out, "corner", corner, 2);
  return add_array(self, out, "pixels", bytes, VLX_ELEMENT_TYPE_UINT8, 4, width, height, error);
}

static gboolean
add_marker(VlxWebExport *self, const VlxMarkerData *marker, JsonObject *out, GError **error)
{
  JsonArray *sprites = vlx_json_add_array(out, "sprites");

  vlx_json_set_numbers(out, "position", marker->position.v, 3);
  vlx_json_set_text(out, "text", marker->text);
  vlx_json_set_color(out, "color", marker->color);
  json_object_set_boolean_member(out, "onTop", marker->on_top);
  for (int scale = 1; scale <= SCALES; scale++) {
    double corner[2];
    cairo_surface_t *image = vlx_marker_paint(marker, scale, &corner[0], &corner[1]);
    if (!add_sprite(self, image, scale, corner, sprites, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
add_measurement(VlxWebExport *self, const VlxMeasurementSnapshot *measurement, gboolean captioned,
                JsonObject *out, GError **error)
{
  JsonArray *sprites = vlx_json_add_array(out, "sprites");
  gsize n_handles = measurement->kind == VLX_MEASUREMENT_KIND_BOX ? 0 : measurement->n_handles;

  vlx_json_set_nick(out, "kind", VLX_TYPE_MEASUREMENT_KIND, measurement->kind);
  json_object_set_boolean_member(out, "onTop", measurement->on_top);
  vlx_json_set_color(out, "color", measurement->color);
  vlx_json_set_text(out, "text", measurement->text);
  vlx_json_set_numbers(out, "anchor", measurement->anchor.v, 3);
  json_object_set_array_member(out, "lines",
                               vlx_web_points(measurement->lines, 2 * measurement->n_lines));
  json_object_set_array_member(out, "handles", vlx_web_points(measurement->handles, n_handles));
  vlx_json_set_numbers(out, "center", measurement->center.v, 3);
  json_object_set_array_member(out, "axes", vlx_web_points(measurement->axes, 3));
  vlx_json_set_numbers(out, "halfSize", measurement->half_size.v, 3);
  vlx_json_set_number(out, "radius", measurement->radius);
  for (int scale = 1; scale <= SCALES && captioned && *measurement->text != '\0'; scale++)
    if (!add_sprite(self, vlx_caption_paint(measurement->text, measurement->color, scale), scale,
                    (double[]){0, 0}, sprites, error))
      return FALSE;
  return TRUE;
}

gboolean
vlx_web_pack_shapes(VlxWebExport *self, GError **error)
{
  const VlxShapes *shapes = self->scene.shapes;
  const VlxBox *box = &self->scene.surface_box;
  JsonObject *out = vlx_json_add_object(self->document, "shapes");
  JsonArray *clips = vlx_json_add_array(out, "clips");
  JsonArray *surfaces = vlx_json_add_array(out, "surfaces");
  JsonArray *markers = vlx_json_add_array(out, "markers");
  JsonArray *measurements = vlx_json_add_array(out, "measurements");

  json_object_set_array_member(out, "surfaceBox",
                               vlx_web_points(box->corners, box->exists ? 8 : 0));
  for (guint i = 0; i < shapes->clips->len; i++)
    add_clip(self, &g_array_index(shapes->clips, VlxClipData, i), clips);
  for (guint i = 0; i < self->measurements->len; i++)
    if (!add_measurement(self, self->measurements->pdata[i], i < VLX_MOST_CAPTIONS,
                         vlx_json_append_object(measurements), error))
      return FALSE;
  for (guint i = 0; i < shapes->surfaces->len; i++)
    if (!add_surface(self, &g_array_index(shapes->surfaces, VlxSurfaceData, i), surfaces, error))
      return FALSE;
  for (guint i = 0; i < shapes->markers->len; i++)
    if (!add_marker(self, &g_array_index(shapes->markers, VlxMarkerData, i),
                    vlx_json_append_object(markers), error))
      return FALSE;
  return TRUE;
}
