/* The reference renderer: where a ray is inside every clip. */
#include "reference-parts.h"

typedef struct {
  VlxClipShape shape;
  gboolean invert;
  Vec position, axes[3], size, normal;
  double constant, radius, height;
  int sides;
  GBytes *vertices, *faces;
} Clip;

typedef struct {
  double t;
  Vec normal;
  guint clip;
} Crossing;

VlxClip *
reference_mesh_clip(VlxBuffer *vertices, VlxBuffer *faces)
{
  g_autoptr(GError) error = NULL;
  VlxClip *clip = vlx_clip_new_mesh(vertices, faces, &error);

  g_assert_no_error(error);
  g_object_set_data_full(G_OBJECT(clip), "reference-vertices", vlx_buffer_get_bytes(vertices),
                         (GDestroyNotify)g_bytes_unref);
  g_object_set_data_full(G_OBJECT(clip), "reference-faces", vlx_buffer_get_bytes(faces),
                         (GDestroyNotify)g_bytes_unref);
  return clip;
}

static Vec
vector_of(gpointer object, const char *x, const char *y, const char *z)
{
  return (Vec){number_of(object, x), number_of(object, y), number_of(object, z)};
}

static Vec
turn(Vec p, Vec axis, double angle)
{
  return plus(plus(times(p, cos(angle)), sin(angle), cross(axis, p)),
              dot(axis, p) * (1 - cos(angle)), axis);
}

GArray *
clips_read(VlxScene *scene)
{
  static const Vec world[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  GArray *clips = g_array_new(FALSE, FALSE, sizeof(Clip));
  g_autoptr(GList) list = vlx_scene_list_clips(scene);

  for (GList *l = list; l != NULL; l = l->next) {
    GObject *o = l->data;
    Vec up = unit(vector_of(o, "up-x", "up-y", "up-z"));
    Clip clip = {
        .shape = number_of(o, "shape"),
        .invert = number_of(o, "invert"),
        .position = vector_of(o, "position-x", "position-y", "position-z"),
        .size = vector_of(o, "size-x", "size-y", "size-z"),
        .normal = vector_of(o, "a", "b", "c"),
        .constant = number_of(o, "d"),
        .radius = number_of(o, "radius"),
        .height = number_of(o, "height"),
        .sides = number_of(o, "sides"),
        .vertices = g_object_get_data(o, "reference-vertices"),
        .faces = g_object_get_data(o, "reference-faces"),
    };
    for (int i = 0; i < 3; i++)
      clip.axes[i] = turn(turn(world[i], unit(cross(world[2], up)), acos(up.z)), up,
                          radians(number_of(o, "twist")));
    if (number_of(o, "enabled"))
      g_array_append_val(clips, clip);
  }
  return clips;
}

/* A ray in the clip's own frame, and where it goes in and out of a convex solid. */
typedef struct {
  Vec origin, direction;
  Crossing in, out;
} Chord;

/* Keeps normal · p ≤ limit. */
static void
bound_by_plane(Chord *self, Vec normal, double limit)
{
  double speed = dot(normal, self->direction), room = limit - dot(normal, self->origin);

  if (speed == 0 && room < 0)
    self->in.t = INFINITY;
  else if (speed < 0 && room / speed > self->in.t)
    self->in = (Crossing){room / speed, normal};
  else if (speed > 0 && room / speed < self->out.t)
    self->out = (Crossing){room / speed, normal};
}

/* A sphere for a @z_share of 1, and an endless cylinder for 0. */
static void
bound_by_radius(Chord *self, double radius, double z_share)
{
  Vec o = self->origin, d = self->direction;

  o.z *= z_share;
  d.z *= z_share;
  double a = dot(d, d), b = dot(o, d), c = dot(o, o) - radius * radius, square = b * b - a * c;
  if (a > 0 && square > 0) {
    double in = (-b - sqrt(square)) / a, out = (-b + sqrt(square)) / a;
    self->in = (Crossing){in, plus(o, in, d)};
    self->out = (Crossing){out, plus(o, out, d)};
  } else if (a > 0 || c > 0) {
    self->in.t = INFINITY;
  }
}

static void
bound_by_solid(Chord *chord, const Clip *clip)
{
  gboolean box = clip->shape == VLX_CLIP_SHAPE_BOX;

  if (clip->shape == VLX_CLIP_SHAPE_SPHERE || clip->shape == VLX_CLIP_SHAPE_CYLINDER)
    bound_by_radius(chord, clip->radius, clip->shape == VLX_CLIP_SHAPE_SPHERE);
  for (int i = 0; clip->shape == VLX_CLIP_SHAPE_PRISM && i < clip->sides; i++) {
    double angle = (2 * i + 1) * G_PI / clip->sides;
    bound_by_plane(chord, (Vec){cos(angle), sin(angle), 0}, clip->radius * cos(G_PI / clip->sides));
  }
  for (int sign = -1; sign <= 1 && clip->shape != VLX_CLIP_SHAPE_SPHERE; sign += 2) {
    bound_by_plane(chord, (Vec){0, 0, sign}, (box ? clip->size.z : clip->height) / 2);
    if (box) {
      bound_by_plane(chord, (Vec){sign, 0, 0}, clip->size.x / 2);
      bound_by_plane(chord, (Vec){0, sign, 0}, clip->size.y / 2);
    }
  }
}

static void
cross_mesh(const Chord *ray, const Clip *clip, GArray *crossings)
{
  gsize bytes;
  const float(*vertices)[3] = g_bytes_get_data(clip->vertices, NULL);
  const guint32(*faces)[3] = g_bytes_get_data(clip->faces, &bytes);

  for (gsize f = 0; f < bytes / sizeof *faces; f++) {
    Vec p[3];
    int left = 0;
    for (int i = 0; i < 3; i++) {
      const float *v = vertices[faces[f][i]];
      p[i] = plus((Vec){v[0], v[1], v[2]}, -1, ray->origin);
    }
    for (int i = 0; i < 3; i++)
      left += dot(cross(p[i], p[(i + 1) % 3]), ray->direction) > 0;
    if (left == 0 || left == 3) {
      Vec normal = cross(plus(p[1], -1, p[0]), plus(p[2], -1, p[0]));
      Crossing crossing = {dot(normal, p[0]) / dot(normal, ray->direction), normal};
      g_array_append_val(crossings, crossing);
    }
  }
}

static Vec
into_frame(const Clip *clip, Vec v)
{
  return (Vec){dot(v, clip->axes[0]), dot(v, clip->axes[1]), dot(v, clip->axes[2])};
}

static void
cross_clip(const Clip *clip, guint index, Vec origin, Vec direction, GArray *crossings)
{
  Chord chord = {into_frame(clip, plus(origin, -1, clip->position)),
                 into_frame(clip, direction),
                 {-1e30},
                 {1e30}};
  guint first = crossings->len;

  if (clip->shape == VLX_CLIP_SHAPE_MESH) {
    cross_mesh(&chord, clip, crossings);
  } else {
    if (clip->shape == VLX_CLIP_SHAPE_PLANE)
      bound_by_plane(&chord, times(clip->normal, -1), clip->constant);
    else
      bound_by_solid(&chord, clip);
    if (chord.in.t < chord.out.t)
      g_array_append_vals(crossings, (Crossing[]){chord.in, chord.out}, 2);
  }
  for (guint i = first; i < crossings->len; i++) {
    Crossing *c = &g_array_index(crossings, Crossing, i);
    c->clip = index;
    c->normal = plus(plus(times(clip->axes[0], c->normal.x), c->normal.y, clip->axes[1]),
                     c->normal.z, clip->axes[2]);
  }
}

static int
compare_crossings(gconstpointer a, gconstpointer b)
{
  double difference = ((const Crossing *)a)->t - ((const Crossing *)b)->t;
  return (difference > 0) - (difference < 0);
}

GArray *
clips_cut(const GArray *clips, Vec origin, Vec direction)
{
  g_autoptr(GArray) crossings = g_array_new(FALSE, FALSE, sizeof(Crossing));
  GArray *kept = g_array_new(FALSE, FALSE, sizeof(Kept));
  Crossing last = {-1e30};
  guint64 refusing = 0; /* a bit for each clip */

  for (guint i = 0; i < clips->len; i++) {
    const Clip *clip = &g_array_index(clips, Clip, i);
    cross_clip(clip, i, origin, direction, crossings);
    refusing |= (guint64)!clip->invert << i;
  }
  g_array_sort(crossings, compare_crossings);
  g_array_append_vals(crossings, &(Crossing){1e30}, 1);

  for (guint i = 0; i < crossings->len; i++) {
    Crossing next = g_array_index(crossings, Crossing, i);
    Kept stretch = {last.t, next.t, last.normal};
    if (refusing == 0 && last.t < next.t)
      g_array_append_val(kept, stretch);
    refusing ^= (guint64)1 << next.clip;
    last = next;
  }
  return kept;
}
