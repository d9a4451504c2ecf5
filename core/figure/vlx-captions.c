/* Greedy label placement. A coarse grid holds the cost of covering each part of the picture. Each
 * caption tries places in rings around its anchor, takes the cheapest, and makes that place dear.
 */
#include "figure/vlx-marks-private.h"

#define MOST_CELLS 256 /* along a side */
#define LEAST_CELL 4.0
#define PADDING_X 5.0
#define PADDING_Y 2.0
#define CORNER 4.0
#define NEAREST 9.0 /* from the anchor to the caption */
#define RINGS 8

/* For each cell that is covered, and for each unit of distance from the anchor. */
#define COST_OF_TEXT 200
#define COST_OF_LINE 6
#define COST_OF_DISTANCE 1.0

typedef struct {
  const char *text;
  VlxColor color;
  double x, y;
} Caption;

struct VlxCaptions {
  VlxInk *ink;
  VlxRect area;
  GArray *captions;
  double cell;
  int columns, rows;
  guint8 *costs;
};

typedef struct {
  int left, top, right, bottom; /* all within */
} Cells;

VlxCaptions *
vlx_captions_new(VlxInk *ink, VlxRect area)
{
  VlxCaptions *self = g_new(VlxCaptions, 1);
  double cell = fmax(fmax(area.width, area.height) / MOST_CELLS, LEAST_CELL);

  *self = (VlxCaptions){ink,
                        area,
                        g_array_new(FALSE, FALSE, sizeof(Caption)),
                        cell,
                        area.width / cell + 1,
                        area.height / cell + 1};
  self->costs = g_malloc0_n(self->columns, self->rows);
  return self;
}

void
vlx_captions_free(VlxCaptions *self)
{
  g_array_unref(self->captions);
  g_free(self->costs);
  g_free(self);
}

void
vlx_captions_add(VlxCaptions *self, const char *text, VlxColor color, double x, double y)
{
  Caption caption = {text, color, x, y};

  if (*text != '\0' && self->captions->len < VLX_MOST_CAPTIONS)
    g_array_append_val(self->captions, caption);
}

static Cells
cells_of(const VlxCaptions *self, VlxRect rect)
{
  double x = (rect.x - self->area.x) / self->cell, y = (rect.y - self->area.y) / self->cell;

  return (Cells){fmin(fmax(x, 0), self->columns), fmin(fmax(y, 0), self->rows),
                 fmin(fmax(floor(x + rect.width / self->cell), -1), self->columns - 1),
                 fmin(fmax(floor(y + rect.height / self->cell), -1), self->rows - 1)};
}

static void
raise_cost(VlxCaptions *self, VlxRect rect, guint8 cost)
{
  Cells cells = cells_of(self, rect);

  for (int y = cells.top; y <= cells.bottom; y++)
    for (int x = cells.left; x <= cells.right; x++)
      self->costs[y * self->columns + x] = MAX(self->costs[y * self->columns + x], cost);
}

static double
cost_of(const VlxCaptions *self, VlxRect rect)
{
  Cells cells = cells_of(self, rect);
  guint sum = 0;

  for (int y = cells.top; y <= cells.bottom; y++)
    for (int x = cells.left; x <= cells.right; x++)
      sum += self->costs[y * self->columns + x];
  return sum;
}

void
vlx_captions_avoid(VlxCaptions *self, double x0, double y0, double x1, double y1)
{
  int steps = fmin(hypot(x1 - x0, y1 - y0) / self->cell + 1, 4 * MOST_CELLS);

  for (int i = 0; i <= steps; i++)
    raise_cost(self,
               (VlxRect){x0 + (x1 - x0) * i / steps - 2, y0 + (y1 - y0) * i / steps - 2, 4, 4},
               COST_OF_LINE);
}

/* Moves a stretch of @size from @start until it lies from @low to @high, or starts at @low. */
static double
keep_within(double start, double size, double low, double high)
{
  return fmax(fmin(start, high - size), low);
}

static VlxRect
find_place(const VlxCaptions *self, const Caption *caption, double width, double height)
{
  /* Among equals the first is taken: up and to the right, as on a map. */
  static const int directions[][2] = {{1, -1}, {1, 1},  {-1, -1}, {-1, 1},
                                      {1, 0},  {0, -1}, {0, 1},   {-1, 0}};
  const VlxRect *area = &self->area;
  VlxRect best = {0};
  double least = INFINITY;

  for (int ring = 0; ring < RINGS; ring++) {
    double distance = NEAREST + ring * (ring + 5) * 2.5;
    for (gsize i = 0; i < G_N_ELEMENTS(directions) && least > COST_OF_DISTANCE * distance; i++) {
      int dx = directions[i][0], dy = directions[i][1];
      double reach = distance / hypot(dx, dy);
      VlxRect place = {caption->x + dx * reach + (dx - 1) * width / 2,
                       caption->y + dy * reach + (dy - 1) * height / 2, width, height};

      place.x = keep_within(place.x, width, area->x + 2, area->x + area->width - 2);
      place.y = keep_within(place.y, height, area->y + 2, area->y + area->height - 2);
      double cost = cost_of(self, place) + COST_OF_DISTANCE * distance;
      if (cost < least) {
        least = cost;
        best = place;
      }
    }
  }
  return best;
}

static void
draw_plate(cairo_t *cr, VlxRect plate, VlxColor color)
{
  cairo_new_sub_path(cr);
  for (int corner = 0; corner < 4; corner++)
    cairo_arc(cr, plate.x + (corner % 3 == 0 ? plate.width - CORNER - 0.5 : CORNER + 0.5),
              plate.y + (corner < 2 ? plate.height - CORNER - 0.5 : CORNER + 0.5), CORNER,
              corner * G_PI_2, (corner + 1) * G_PI_2);
  cairo_close_path(cr);
  cairo_set_source_rgba(cr, 0.07, 0.08, 0.1, 0.82);
  cairo_fill_preserve(cr);
  vlx_cairo_set_color(cr, color, 1);
  cairo_set_line_width(cr, 1);
  cairo_stroke(cr);
}

/* A caption that had to move away is tied to its anchor. */
static void
draw_leader(cairo_t *cr, const Caption *caption, VlxRect plate)
{
  double x = CLAMP(caption->x, plate.x + 1, plate.x + plate.width - 1);
  double y = CLAMP(caption->y, plate.y + 1, plate.y + plate.height - 1);

  if (hypot(x - caption->x, y - caption->y) < 2 * NEAREST)
    return;
  cairo_move_to(cr, caption->x, caption->y);
  cairo_line_to(cr, x, y);
  vlx_cairo_set_color(cr, caption->color, 0.8);
  cairo_set_line_width(cr, 1);
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_BUTT);
  cairo_set_dash(cr, (double[]){2, 2}, 2, 0);
  cairo_stroke(cr);
  cairo_set_dash(cr, NULL, 0, 0);
}

static VlxRect
set_text(VlxCaptions *self, const Caption *caption)
{
  return vlx_ink_set_text(self->ink, caption->text, VLX_TEXT_SMALL,
                          fmax(self->area.width - 4 * PADDING_X, 1));
}

void
vlx_captions_draw(VlxCaptions *self)
{
  VlxInk *ink = self->ink;
  VlxRect plates[VLX_MOST_CAPTIONS];
  VlxColor halo = ink->halo;

  for (guint i = 0; i < ink->taken->len; i++)
    raise_cost(self, g_array_index(ink->taken, VlxRect, i), COST_OF_TEXT);
  for (guint i = 0; i < self->captions->len; i++) {
    const Caption *caption = &g_array_index(self->captions, Caption, i);
    VlxRect text = set_text(self, caption);

    plates[i] = find_place(self, caption, text.width + 2 * PADDING_X, text.height + 2 * PADDING_Y);
    plates[i].x = vlx_ink_snap_x(ink, plates[i].x);
    plates[i].y = vlx_ink_snap_y(ink, plates[i].y);
    raise_cost(self, plates[i], COST_OF_TEXT);
    draw_leader(ink->cr, caption, plates[i]);
  }

  ink->halo.alpha = 0;
  for (guint i = 0; i < self->captions->len; i++) {
    const Caption *caption = &g_array_index(self->captions, Caption, i);

    draw_plate(ink->cr, plates[i], caption->color);
    set_text(self, caption);
    vlx_ink_show_text(ink, plates[i].x + PADDING_X, plates[i].y + PADDING_Y,
                      (VlxColor){1, 1, 1, 1});
  }
  ink->halo = halo;
}

cairo_surface_t *
vlx_caption_paint(const char *text, VlxColor color, double scale)
{
  const double most_width = 400, most_height = 1000;
  VlxRect plate = {0};
  cairo_surface_t *image = NULL;

  /* The first turn only measures the text. */
  for (int turn = 0; turn < 2; turn++) {
    VlxInk ink;
    g_clear_pointer(&image, cairo_surface_destroy);
    image = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, ceil(plate.width * scale),
                                       ceil(plate.height * scale));
    cairo_t *cr = cairo_create(image);
    cairo_scale(cr, scale, scale);
    vlx_ink_init(&ink, cr, plate.width, plate.height, &(VlxFigureData){0}, (VlxColor){0, 0, 0, 1});
    ink.halo.alpha = 0;
    plate = vlx_ink_set_text(&ink, text, VLX_TEXT_SMALL, most_width);
    plate.width += 2 * PADDING_X;
    plate.height = fmin(plate.height + 2 * PADDING_Y, most_height);
    draw_plate(cr, plate, color);
    vlx_ink_show_text(&ink, PADDING_X, PADDING_Y, (VlxColor){1, 1, 1, 1});
    vlx_ink_clear(&ink);
    cairo_destroy(cr);
  }
  cairo_surface_flush(image);
  return image;
}
