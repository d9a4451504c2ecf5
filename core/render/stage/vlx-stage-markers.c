/* Markers: each is painted once with cairo, and copied into the tiles as a layer. */
#include "render/stage/vlx-stage-parts-private.h"

#include <pango/pangocairo.h>

#define FONT_SIZE 14 /* pixels */
#define DOT_SIZE 9
#define MAX_SIDE 8192
#define MAX_TEXT 4096 /* characters */

typedef struct {
  VlxMarkerData data; /* what it was painted from; holds the text and the picture */
  double scale;
  cairo_surface_t *image;
  double margin; /* pixels around what the anchor refers to */

  gboolean shown;
  int left, top;
  float depth;
} Sprite;

struct VlxStageMarkers {
  GArray *sprites;
  PangoContext *context; /* with a font map of its own, as the default one belongs to a thread */
};

static void
sprite_clear(gpointer data)
{
  Sprite *sprite = data;

  g_clear_pointer(&sprite->data.text, g_ref_string_release);
  g_clear_pointer(&sprite->data.picture, g_atomic_rc_box_release);
  g_clear_pointer(&sprite->image, cairo_surface_destroy);
}

VlxStageMarkers *
vlx_stage_markers_new(void)
{
  VlxStageMarkers *self = g_new0(VlxStageMarkers, 1);

  self->sprites = g_array_new(FALSE, TRUE, sizeof(Sprite));
  g_array_set_clear_func(self->sprites, sprite_clear);
  return self;
}

void
vlx_stage_markers_free(VlxStageMarkers *self)
{
  g_array_unref(self->sprites);
  g_clear_object(&self->context);
  g_free(self);
}

static PangoLayout *
lay_out(VlxStageMarkers *self, const char *text, double size)
{
  if (self->context == NULL) {
    g_autoptr(PangoFontMap) fonts = pango_cairo_font_map_new();
    self->context = pango_font_map_create_context(fonts);
  }

  PangoLayout *layout = pango_layout_new(self->context);
  PangoFontDescription *font = pango_font_description_from_string("Sans");
  g_autofree char *start = g_utf8_substring(text, 0, MIN(g_utf8_strlen(text, -1), MAX_TEXT));
  pango_font_description_set_absolute_size(font, MAX(size, 1) * PANGO_SCALE);
  pango_layout_set_font_description(layout, font);
  pango_font_description_free(font);
  pango_layout_set_text(layout, start, -1);
  return layout;
}

/* Fills the path, with a rim of the opposite brightness that keeps it legible on anything. */
static void
fill_with_rim(cairo_t *cr, VlxColor color, double rim)
{
  double grey = 0.3 * color.red + 0.6 * color.green + 0.1 * color.blue > 0.25 ? 0 : 1;

  cairo_set_source_rgba(cr, grey, grey, grey, 0.7);
  cairo_set_line_width(cr, 2 * rim);
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
  cairo_stroke_preserve(cr);
  cairo_set_source_rgb(cr, color.red, color.green, color.blue);
  cairo_fill(cr);
}

static void
paint_picture(cairo_t *cr, VlxMarkerPicture *picture, double top, double width, double height)
{
  cairo_surface_t *source =
      cairo_image_surface_create_for_data((guchar *)picture->pixels, CAIRO_FORMAT_ARGB32,
                                          picture->width, picture->height, 4 * picture->width);

  cairo_save(cr);
  cairo_translate(cr, 0, top);
  cairo_scale(cr, width / picture->width, height / picture->height);
  cairo_set_source_surface(cr, source, 0, 0);
  cairo_pattern_set_extend(cairo_get_source(cr), CAIRO_EXTEND_PAD);
  cairo_rectangle(cr, 0, 0, picture->width, picture->height);
  cairo_fill(cr);
  cairo_restore(cr);
  cairo_surface_destroy(source);
}

static void
paint(VlxStageMarkers *self, Sprite *sprite)
{
  const VlxMarkerData *marker = &sprite->data;
  VlxMarkerPicture *picture = marker->picture;
  gboolean has_text = marker->text != NULL && marker->text[0] != '\0',
           dot = !has_text && picture == NULL;
  double font_size = (marker->size > 0 ? marker->size : FONT_SIZE) * sprite->scale;
  double icon_height = 0, icon_width = 0, rim = MAX(font_size / 12, sprite->scale);
  int text_width = 0, text_height = 0;

  if (dot || picture != NULL) {
    double own = dot ? DOT_SIZE : picture->height;
    icon_height = ceil((marker->size > 0 ? marker->size : own) * sprite->scale);
    icon_width = dot ? icon_height : ceil(icon_height * picture->width / picture->height);
  }
  g_autoptr(PangoLayout) layout = has_text ? lay_out(self, marker->text, font_size) : NULL;
  if (has_text)
    pango_layout_get_pixel_size(layout, &text_width, &text_height);

  double text_left = icon_width + (has_text && picture != NULL ? ceil(font_size / 3) : 0);
  double height = MAX(icon_height, text_height);
  sprite->margin = ceil(2 * rim);
  sprite->image = cairo_image_surface_create(
      CAIRO_FORMAT_ARGB32, MIN(text_left + text_width + 2 * sprite->margin, MAX_SIDE),
      MIN(height + 2 * sprite->margin, MAX_SIDE));

  cairo_t *cr = cairo_create(sprite->image);
  cairo_translate(cr, sprite->margin, sprite->margin);
  if (picture != NULL)
    paint_picture(cr, picture, floor((height - icon_height) / 2), icon_width, icon_height);
  if (dot)
    cairo_arc(cr, height / 2, height / 2, height / 2, 0, 2 * G_PI);
  if (has_text) {
    cairo_move_to(cr, text_left, floor((height - text_height) / 2));
    pango_cairo_layout_path(cr, layout);
  }
  fill_with_rim(cr, marker->color, rim);
  cairo_destroy(cr);
  cairo_surface_flush(sprite->image);
}

static void
update(VlxStageMarkers *self, Sprite *sprite, const VlxMarkerData *marker, double scale)
{
  const VlxMarkerData *old = &sprite->data;
  gboolean same = sprite->image != NULL && sprite->scale == scale && old->text == marker->text &&
                  old->picture == marker->picture && old->size == marker->size &&
                  old->color.red == marker->color.red && old->color.green == marker->color.green &&
                  old->color.blue == marker->color.blue;

  if (!same)
    sprite_clear(sprite);
  sprite->data = *marker;
  if (same)
    return;
  if (marker->text != NULL)
    sprite->data.text = g_ref_string_acquire(marker->text);
  if (marker->picture != NULL)
    sprite->data.picture = g_atomic_rc_box_acquire(marker->picture);
  sprite->scale = scale;
  paint(self, sprite);
}

/* The depth of the nearest corner of the scene. */
static double
front_depth(const VlxFrame *frame, const VlxAffine *projection, double depth)
{
  VlxVec3 corners[16];
  guint count = vlx_scene_snapshot_corners(frame->scene, corners);

  for (guint i = 0; i < count; i++)
    depth = fmin(depth, vlx_affine_point(projection, corners[i]).z);
  return fmax(depth - 1e-3 * (1 + fabs(depth)), frame->rays.near);
}

static void
place(Sprite *sprite, const VlxFrame *frame)
{
  const VlxRays *rays = &frame->rays;
  const VlxMarkerData *marker = &sprite->data;
  VlxAffine projection = vlx_rays_projection(rays);
  VlxVec3 p = vlx_affine_point(&projection, marker->position);
  double w = vlx_rays_w(rays, p.z), margin = sprite->margin;
  double left = p.x / w - margin -
                marker->anchor_x * (cairo_image_surface_get_width(sprite->image) - 2 * margin);
  double top = p.y / w - margin -
               marker->anchor_y * (cairo_image_surface_get_height(sprite->image) - 2 * margin);

  sprite->shown = p.z >= rays->near && p.z <= rays->far && fabs(left) + fabs(top) < 1e6 &&
                  cairo_surface_status(sprite->image) == CAIRO_STATUS_SUCCESS;
  if (!sprite->shown)
    return;
  sprite->left = floor(left + 0.501);
  sprite->top = floor(top + 0.501);
  sprite->depth = marker->on_top ? front_depth(frame, &projection, p.z) : p.z;
}

void
vlx_stage_markers_begin(VlxStageMarkers *self, const VlxFrame *frame)
{
  GArray *markers = frame->scene->shapes->markers;

  g_array_set_size(self->sprites, markers->len);
  for (guint i = 0; i < markers->len; i++) {
    Sprite *sprite = &g_array_index(self->sprites, Sprite, i);
    update(self, sprite, &g_array_index(markers, VlxMarkerData, i), frame->pixel_scale);
    place(sprite, frame);
  }
}

static void
draw_sprite(const Sprite *sprite, VlxTile *tile)
{
  const VlxTileArea *area = &tile->area;
  int left = MAX(sprite->left, area->x), top = MAX(sprite->top, area->y);
  int right =
      MIN(sprite->left + cairo_image_surface_get_width(sprite->image), area->x + area->width);
  int bottom =
      MIN(sprite->top + cairo_image_surface_get_height(sprite->image), area->y + area->height);

  if (left >= right || top >= bottom)
    return;
  vlx_tile_need_layers(tile);

  const guchar *data = cairo_image_surface_get_data(sprite->image);
  gsize stride = cairo_image_surface_get_stride(sprite->image);
  for (int y = top; y < bottom; y++)
    for (int x = left; x < right; x++) {
      guint32 argb = ((const guint32 *)(data + (y - sprite->top) * stride))[x - sprite->left];
      int pixel = (y - area->y) * VLX_TILE + x - area->x;
      if (argb == 0 || sprite->depth > tile->limits[pixel])
        continue;

      VlxLayer layer = {sprite->depth, 0, sprite->data.index};
      for (int c = 0; c < 4; c++)
        layer.color[c] =
            (argb >> (c < 3 ? 16 - 8 * c : 24) & 255) / 255.0 * sprite->data.color.alpha;
      vlx_tile_add_layer(tile, pixel, layer);
    }
}

void
vlx_stage_markers_draw(const VlxStageMarkers *self, VlxTile *tile)
{
  for (guint i = 0; i < self->sprites->len; i++)
    if (g_array_index(self->sprites, Sprite, i).shown)
      draw_sprite(&g_array_index(self->sprites, Sprite, i), tile);
}
