#include "io/tf/vlx-tf-nodes-private.h"

#include "base/vlx-math-private.h"

#define TOLERANCE (1.0 / 1024)
#define MAX_HALVINGS 10
#define MAX_POINTS 65536 /* beyond which no more are added between the nodes */

/* The way from one node to the next. Its parameter s is 0.5 at the midpoint. */
typedef struct {
  const VlxNode *from, *to;
  VlxSpace space;
  GArray *out;
} Way;

GArray *
vlx_nodes_from_numbers(const GArray *numbers, guint group, guint n_levels)
{
  GArray *nodes = g_array_new(FALSE, FALSE, sizeof(VlxNode));

  for (guint i = 0; i + group <= numbers->len; i += group) {
    const double *n = &g_array_index(numbers, double, i);
    gboolean shaped = group == n_levels + 3;
    VlxNode node = {n[0], {0}, shaped ? n[group - 2] : 0.5, shaped ? n[group - 1] : 0};
    memcpy(node.level, n + 1, n_levels * sizeof *n);
    g_array_append_val(nodes, node);
  }
  return nodes;
}

/* Sharpness squeezes the change toward the midpoint, along a Hermite curve with flattened ends. */
static double
sharpen(double s, double sharpness)
{
  if (sharpness < 0.01)
    return s;

  double near = pow(2 * MIN(s, 1 - s), 1 + 10 * sharpness) / 2;
  double u = s < 0.5 ? near : 1 - near;
  return u * u * (3 - 2 * u) + (1 - sharpness) * u * (1 - u) * (1 - 2 * u);
}

static VlxNode
node_at(const Way *way, double s)
{
  double middle = CLAMP(way->from->midpoint, 1e-5, 1 - 1e-5);
  double along = s < 0.5 ? 2 * s * middle : middle + (2 * s - 1) * (1 - middle);
  VlxNode node = {way->from->x * (1 - along) + way->to->x * along};

  node.x = CLAMP(node.x, way->from->x, way->to->x);
  vlx_space_mix(way->space, way->from->level, way->to->level, sharpen(s, way->from->sharpness),
                node.level);
  return node;
}

static gboolean
is_straight(const Way *way, double low, double high)
{
  VlxNode a = node_at(way, low), b = node_at(way, high);

  for (int quarter = 1; quarter < 4; quarter++) {
    double t = quarter / 4.0;
    VlxNode node = node_at(way, low + (high - low) * t);
    for (int c = 0; c < 3; c++)
      if (fabs(node.level[c] - (a.level[c] + (b.level[c] - a.level[c]) * t)) > TOLERANCE)
        return FALSE;
  }
  return TRUE;
}

static void
add(const Way *way, VlxNode node)
{
  g_array_append_val(way->out, node);
}

/* Adds the points strictly between @low and @high. */
static void
subdivide(const Way *way, double low, double high, int halvings)
{
  double middle = (low + high) / 2;

  if (halvings == MAX_HALVINGS || is_straight(way, low, high))
    return;
  subdivide(way, low, middle, halvings + 1);
  add(way, node_at(way, middle));
  subdivide(way, middle, high, halvings + 1);
}

static void
follow(const Way *way)
{
  VlxNode before = *way->from, after = *way->to;

  if (way->space == VLX_SPACE_STEP) {
    after.x = before.x;
    add(way, after);
  } else if (before.sharpness > 0.99) {
    before.x = after.x = node_at(way, 0.5).x;
    add(way, before);
    add(way, after);
  } else if (way->out->len < MAX_POINTS && (before.midpoint != 0.5 || !is_straight(way, 0, 1))) {
    subdivide(way, 0, 0.5, 1);
    add(way, node_at(way, 0.5));
    subdivide(way, 0.5, 1, 1);
  }
}

static int
compare_nodes(gconstpointer a, gconstpointer b)
{
  return VLX_COMPARE(((const VlxNode *)a)->x, ((const VlxNode *)b)->x);
}

/* Returns whether every level is 1. */
static gboolean
hold_levels(VlxTFReading *self, GArray *nodes, int n_levels)
{
  gboolean full = TRUE, held = FALSE;

  for (guint i = 0; i < nodes->len; i++)
    for (int c = 0; c < n_levels; c++) {
      double *level = &g_array_index(nodes, VlxNode, i).level[c];
      held |= fabs(*level - 0.5) > 0.5 + TOLERANCE;
      *level = CLAMP(*level, 0, 1);
      full &= *level == 1;
    }
  if (held)
    vlx_run_warn(self->run, _("Colours or opacities out of range were held to it"));
  return full;
}

void
vlx_tf_set_nodes(VlxTFReading *self, VlxRow *row, VlxChannel channel, GArray *nodes, VlxSpace space)
{
  int n_levels = channel == VLX_CHANNEL_RED ? 3 : 1;
  g_autoptr(GArray) out = g_array_new(FALSE, FALSE, sizeof(VlxNode));

  /* Slicer writes a gradient opacity of 1 throughout where there is none. */
  if (hold_levels(self, nodes, n_levels) && channel == VLX_CHANNEL_GRADIENT_OPACITY)
    return;
  g_array_sort(nodes, compare_nodes);
  for (guint i = 0; i < nodes->len; i++) {
    const VlxNode *node = &g_array_index(nodes, VlxNode, i);
    g_array_append_vals(out, node, 1);
    if (i + 1 < nodes->len && node[1].x > node->x)
      follow(&(Way){node, node + 1, space, out});
  }

  g_autofree VlxPoint *points = g_new(VlxPoint, out->len);
  for (int c = 0; c < n_levels; c++) {
    for (guint i = 0; i < out->len; i++) {
      const VlxNode *node = &g_array_index(out, VlxNode, i);
      points[i] = (VlxPoint){node->x, node->level[c]};
    }
    vlx_row_set_curve(row, channel + c, points, out->len);
  }
}

void
vlx_tf_make_relative(VlxRow *row)
{
  double low, high;

  row->domain = VLX_DOMAIN_RELATIVE;
  vlx_row_span(row, &low, &high);

  double half_span = high / 2 - low / 2; /* which cannot overflow */
  for (int c = 0; c <= VLX_CHANNEL_OPACITY; c++)
    for (gsize i = 0; i < row->curves[c].count; i++) {
      double *x = &row->curves[c].points[i].x;
      *x = half_span > 0 ? (*x / 2 - low / 2) / half_span : 0;
    }
}

void
vlx_tf_add_ramp(VlxTFReading *self, VlxRow *row)
{
  double low, high;

  if (!vlx_row_span(row, &low, &high) || low == high) {
    low = 0;
    high = 1;
  }
  /* The lowest tenth is mostly noise around the subject, which would hide it. */
  vlx_row_set_curve(row, VLX_CHANNEL_OPACITY,
                    (VlxPoint[]){{0.9 * low + 0.1 * high, 0}, {high, 0.5}}, 2);
  row->opacity_unit = 0;
  vlx_run_warn(self->run, _("The colour map has no opacity, so it was given a ramp"));
}
