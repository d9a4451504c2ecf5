/* Everything that is drawn over a picture, put together: on any cairo context, or into the
 * picture's own pixels. */
#include "figure/vlx-fittings-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-memory-private.h"
#include "figure/vlx-layer-private.h"
#include "figure/vlx-marks-private.h"
#include "model/measurements/vlx-measurement-private.h"

#include <glib/gi18n-lib.h>

#define PLAIN_SIDE 640.0 /* annotations grow with a picture whose shorter side is longer */
#define BAND_PIXELS (1 << 22)
#define MOST_UNITS 1e6 /* cairo's coordinates wrap around not far beyond */

struct VlxAnnotations {
  VlxFigureData figure;
  VlxSceneSnapshot scene; /* its volumes are never locked */
  GPtrArray *measurements;
};

VlxAnnotations *
vlx_annotations_snapshot(VlxFigure *figure, VlxScene *scene)
{
  VlxAnnotations *self = g_new(VlxAnnotations, 1);

  vlx_figure_snapshot(figure, &self->figure);
  vlx_scene_snapshot(scene, &self->scene);
  self->measurements = vlx_scene_snapshot_measurements(scene);
  return self;
}

void
vlx_annotations_drop_texts(VlxAnnotations *self)
{
  g_array_unref(self->figure.texts);
  self->figure.texts = g_array_new(FALSE, FALSE, sizeof(VlxFigureText));
}

void
vlx_annotations_free(VlxAnnotations *self)
{
  vlx_figure_data_clear(&self->figure);
  vlx_scene_snapshot_clear(&self->scene);
  g_ptr_array_unref(self->measurements);
  g_free(self);
}

double
vlx_annotations_scale(guint width, guint height, double pixel_scale)
{
  return fmax(pixel_scale, MIN(width, height) / PLAIN_SIDE);
}

static gboolean
has_crosshair(const VlxAnnotations *self, const VlxSheet *sheet)
{
  return sheet->kind == VLX_SHEET_VOLUME && !sheet->empty && self->scene.settings.show_cursor &&
         self->scene.settings.cursor_on_top;
}

static gboolean
has_measurements(const VlxAnnotations *self, const VlxSheet *sheet)
{
  return (sheet->kind == VLX_SHEET_VOLUME || sheet->kind == VLX_SHEET_SLICE) &&
         self->measurements->len > 0;
}

static gboolean
has_anything(const VlxAnnotations *self, const VlxSheet *sheet)
{
  const VlxFigureData *figure = &self->figure;

  return figure->show_color_bar || figure->show_scale_bar || figure->show_orientation ||
         figure->title != NULL || figure->texts->len > 0 || has_crosshair(self, sheet) ||
         has_measurements(self, sheet);
}

/* Returns how far down it reaches. */
static double
draw_title(VlxInk *ink, const char *title)
{
  if (title == NULL)
    return 0;

  VlxRect text =
      vlx_ink_set_text(ink, title, VLX_TEXT_TITLE, fmax(ink->width - 2 * VLX_INK_MARGIN, 1));
  vlx_ink_show_text(ink, (ink->width - text.width) / 2, 0.75 * VLX_INK_MARGIN, ink->color);
  return 0.75 * VLX_INK_MARGIN + text.height;
}

/* @units is the ink's units for each of the sheet's pixels. */
static void
draw_fittings(VlxInk *ink, const VlxFigureData *figure, const VlxSheet *sheet, double units)
{
  double top = draw_title(ink, figure->title), bottom = 0, inset = 0;

  if (sheet->kind == VLX_SHEET_BLANK)
    return;
  if (figure->show_orientation && sheet->kind == VLX_SHEET_SLICE)
    inset = vlx_draw_edge_letters(ink, sheet, top);
  if (figure->show_orientation && sheet->kind == VLX_SHEET_VOLUME && sheet->oriented)
    vlx_draw_orientation_marker(ink, &sheet->eyes[0]);
  if (figure->show_scale_bar && !sheet->empty)
    bottom = vlx_draw_scale_bar(ink, sheet, units);
  if (figure->show_color_bar)
    vlx_draw_legends(ink, sheet->legends, inset + VLX_INK_MARGIN, top, bottom);
}

/* @units is the ink's units for each pixel of the texts' places. */
static void
draw_texts(VlxInk *ink, const GArray *texts, double units)
{
  for (guint i = 0; i < texts->len; i++) {
    const VlxFigureText *text = &g_array_index(texts, VlxFigureText, i);
    VlxRect size = vlx_ink_set_text(ink, text->text, VLX_TEXT_PLAIN, 0);

    vlx_ink_show_text(ink, text->x * units + (text->x < 0 ? ink->width - size.width : 0),
                      text->y * units + (text->y < 0 ? ink->height - size.height : 0),
                      text->has_color ? text->color : ink->color);
  }
}

/* A picture of another shape, as while a view is being resized, is taken to be scaled by its
 * shorter side, about its centre. */
static VlxRect
find_picture(const VlxInk *ink, const VlxSheet *sheet)
{
  double units = fmin(ink->width, ink->height) / MIN(sheet->width, sheet->height);
  double width = sheet->width * units, height = sheet->height * units;

  if (fabs(width - ink->width) <= 2 * units && fabs(height - ink->height) <= 2 * units)
    return (VlxRect){0, 0, ink->width, ink->height};
  return (VlxRect){(ink->width - width) / 2, (ink->height - height) / 2, width, height};
}

static VlxRect
find_eye(VlxRect picture, const VlxSheet *sheet, guint eye)
{
  double units = picture.width / sheet->width;

  picture.x += eye * sheet->eyes[0].width * units;
  picture.width = sheet->eyes[eye].width * units;
  return picture;
}

/* @cr has @scale units for each unit of annotation, and @text_unit for each pixel of a text's
 * place. */
static void
draw(const VlxAnnotations *self, const VlxSheet *sheet, cairo_t *cr, double width, double height,
     double scale, double text_unit)
{
  VlxInk ink;

  scale *= self->figure.text_scale;
  if (!(fmin(width, height) / scale >= 1 && fmax(width, height) / scale < MOST_UNITS))
    return;
  cairo_save(cr);
  cairo_new_path(cr);
  cairo_scale(cr, scale, scale);
  vlx_ink_init(&ink, cr, width / scale, height / scale, &self->figure, sheet->background);

  VlxRect picture = find_picture(&ink, sheet);
  for (guint eye = 0; eye < sheet->n_eyes && has_crosshair(self, sheet); eye++)
    vlx_draw_crosshair(&ink, find_eye(picture, sheet, eye), sheet, eye, &self->scene);
  draw_fittings(&ink, &self->figure, sheet, picture.height / sheet->height);
  draw_texts(&ink, self->figure.texts, text_unit / scale);
  for (guint eye = 0; eye < sheet->n_eyes && has_measurements(self, sheet); eye++)
    vlx_draw_measurements(&ink, find_eye(picture, sheet, eye), sheet, eye, self->measurements);
  vlx_ink_clear(&ink);
  cairo_restore(cr);
}

/* It works in bands of rows, so that a huge picture needs little more memory than its own. */
static gboolean
burn(const VlxAnnotations *self, const VlxSheet *sheet, guint8 (*pixels)[4], double scale,
     double text_unit, GError **error)
{
  gsize width = sheet->width, band = MAX(BAND_PIXELS / width, 1);

  for (gsize top = 0; top < sheet->height && has_anything(self, sheet); top += band) {
    cairo_t *layer = vlx_layer_new(width, MIN(band, sheet->height - top), error);
    if (layer == NULL)
      return FALSE;

    cairo_translate(layer, 0, -(double)top);
    draw(self, sheet, layer, width, sheet->height, scale, text_unit);
    vlx_layer_blend(layer, pixels + top * width);
    cairo_status_t status = cairo_status(layer);
    cairo_destroy(layer);
    if (status != CAIRO_STATUS_SUCCESS)
      return vlx_fail(error, TOO_LARGE, _("The picture cannot be drawn: %s"),
                      cairo_status_to_string(status));
  }
  return TRUE;
}

gboolean
vlx_annotations_burn(const VlxAnnotations *self, const VlxSheet *sheet, guint8 (*pixels)[4],
                     double pixel_scale, GError **error)
{
  return burn(self, sheet, pixels, vlx_annotations_scale(sheet->width, sheet->height, pixel_scale),
              pixel_scale, error);
}

/**
 * vlx_figure_draw:
 * @self: a figure
 * @scene: the scene that @picture shows
 * @picture: (nullable): a renderer's picture; with %NULL only the title and the texts are drawn
 * @cr: where to draw
 * @width: the width at which @picture is shown there, from the origin on
 * @height: its height
 *
 * Draws what belongs over a picture, as vector graphics, and not the picture itself: the figure,
 * and the scene's measurements and crosshair as they are now. A picture remembers its camera and
 * its colours, so it may be an older or a smaller one.
 *
 * With the renderer's `annotate` off, this gives a widget sharp text over a draft, or a PDF text
 * that can be edited.
 */
void
vlx_figure_draw(VlxFigure *self, VlxScene *scene, VlxBuffer *picture, cairo_t *cr, double width,
                double height)
{
  g_return_if_fail(VLX_IS_FIGURE(self) && VLX_IS_SCENE(scene) && cr != NULL);
  g_return_if_fail(picture == NULL || VLX_IS_BUFFER(picture));

  g_autoptr(VlxAnnotations) annotations = vlx_annotations_snapshot(self, scene);
  g_autoptr(VlxSheet) blank = vlx_sheet_new(1, 1, scene->settings.background_color);
  const VlxSheet *sheet = vlx_sheet_of(picture) != NULL ? vlx_sheet_of(picture) : blank;

  if (has_anything(annotations, sheet))
    draw(annotations, sheet, cr, width, height, 1, 1);
}

/**
 * vlx_figure_apply:
 * @self: a figure
 * @scene: the scene that @picture shows
 * @picture: a renderer's picture
 * @scale: its pixels for each pixel of text or of a line's width
 * @error: a place for the error
 *
 * Does [method@Figure.draw] on a copy of a picture. It waits for any statistics that a caption
 * still lacks.
 *
 * Returns: (transfer full): the copy, or %NULL on failure
 */
VlxBuffer *
vlx_figure_apply(VlxFigure *self, VlxScene *scene, VlxBuffer *picture, double scale, GError **error)
{
  g_return_val_if_fail(VLX_IS_FIGURE(self) && VLX_IS_SCENE(scene) && VLX_IS_BUFFER(picture), NULL);

  vlx_scene_settle_measurements(scene);
  g_autoptr(VlxAnnotations) annotations = vlx_annotations_snapshot(self, scene);
  g_autoptr(GBytes) bytes = vlx_buffer_get_bytes(picture);
  const VlxSheet *sheet = vlx_sheet_of(picture);
  gsize size = g_bytes_get_size(bytes);

  if (sheet == NULL || size != (gsize)4 * sheet->width * sheet->height) {
    (void)vlx_fail(error, INVALID, _("Only a renderer's own picture can be annotated"));
    return NULL;
  }

  g_autofree void *pixels = vlx_try_alloc(size, 1, error);
  if (pixels == NULL)
    return NULL;
  memcpy(pixels, g_bytes_get_data(bytes, NULL), size);
  if (!burn(annotations, sheet, pixels, scale, scale, error))
    return NULL;
  return vlx_buffer_new_take(g_steal_pointer(&pixels), VLX_ELEMENT_TYPE_UINT8, sheet->width,
                             sheet->height, 1, 4, error);
}
