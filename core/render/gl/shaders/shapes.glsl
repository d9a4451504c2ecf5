/* Where one ray meets the convex clips and the edges of the boundary box. vlx-gl-spans.c lays out
 * the table. Depths are in mm, and a pixel is (column, row, 1). */

uniform sampler2D shapes;

vec4 shape_part(int index)
{
  return texelFetch(shapes, in_table(index), 0);
}

/* Where a ray is inside a convex solid, and the normal of the face at which what is kept begins. */
struct Chord {
  float enter, leave;
  vec3 normal;
};

#if CLIPS
uniform int first_clip, n_clips;

mat3 shape_matrix(int index)
{
  return mat3(shape_part(index).xyz, shape_part(index + 1).xyz, shape_part(index + 2).xyz);
}

/* A sphere, or an endless cylinder, for which the ray is given flattened along the axis. */
Chord cross_round_side(int index, float radius, vec3 pixel, bool is_hole)
{
  vec3 origin = shape_matrix(index) * pixel, direction = shape_matrix(index + 3) * pixel;
  float per_square = 1.0 / max(dot(direction, direction), 1e-24);
  float middle = -dot(origin, direction) * per_square;
  vec3 closest = origin + direction * middle;
  float reach = sqrt(max(radius * radius - dot(closest, closest), 0.0) * per_square);
  vec3 face = closest + direction * (is_hole ? reach : -reach);

  return Chord(middle - reach, middle + reach, shape_matrix(index + 6) * face);
}

/* Reads the clip at "index", and moves that past it. */
Chord cross_clip(inout int index, vec3 pixel, bool is_hole)
{
  vec4 head = shape_part(index++); /* its flat sides, and the radius of any round one */
  Chord chord = Chord(-FAR, FAR, vec3(0.0));

  if (head.y > 0.0) {
    chord = cross_round_side(index, head.y, pixel, is_hole);
    index += 9;
  }
  for (int end = index + 3 * int(head.x); index < end; index += 3) {
    /* Inside is where offset + depth × rate ≥ 0. A ray along the side gets a slant into it. */
    float offset = dot(shape_part(index).xyz, pixel) + 1e-14;
    float rate = dot(shape_part(index + 1).xyz, pixel) + 1e-24, depth = -offset / rate;
    bool enters = rate > 0.0 && depth > chord.enter, leaves = rate < 0.0 && depth < chord.leave;

    chord.enter = enters ? depth : chord.enter;
    chord.leave = leaves ? depth : chord.leave;
    chord.normal = (is_hole ? leaves : enters) ? shape_part(index + 2).xyz : chord.normal;
  }
  return chord;
}
#endif

#if EDGES
uniform vec4 edge_color;  /* straight */
uniform float edge_reach; /* pixels from a line's middle at which it fades to nothing */
uniform vec2 joint_depth; /* a factor and a term: from a depth to how near two edges that meet are */

/* Up to four edges that the ray passes, in no order; FAR where there is none. */
vec4 edge_depths, edge_opacities;

/* Edges that meet are one layer, as opaque as the stronger, or their joints would be darker. Any
 * other takes the place of the faintest. */
void add_edge(float depth, float opacity)
{
  bvec4 meets = lessThanEqual(abs(edge_depths - depth), vec4(depth * joint_depth.x + joint_depth.y));
  vec4 rank = any(meets) ? vec4(not(meets)) : edge_opacities;
  float least = min(min(rank.x, rank.y), min(rank.z, rank.w));
  int which = rank.x == least ? 0 : rank.y == least ? 1 : rank.z == least ? 2 : 3;
  bvec4 replaced = equal(ivec4(0, 1, 2, 3), ivec4(opacity > pick(edge_opacities, which) ? which : -1));

  edge_depths = mix(edge_depths, vec4(depth), replaced);
  edge_opacities = mix(edge_opacities, vec4(opacity), replaced);
}

/* "edges" has a bit for each that may touch the pixel. */
void cross_edges(uint edges, vec2 pixel)
{
  edge_depths = vec4(FAR);
  edge_opacities = vec4(0.0);
  for (; edges != 0u; edges &= edges - 1u) {
    int index = 2 * int(log2(float(edges & (0u - edges))) + 0.5);
    vec4 from = shape_part(index), to = shape_part(index + 1); /* column, row, depth, 1 / w */
    vec2 line = to.xy - from.xy, offset = pixel - from.xy;
    float along = clamp(dot(offset, line) / (dot(line, line) + 1e-20), 0.0, 1.0);
    float coverage = edge_reach - length(offset - line * along);
    float share = along * to.w / mix(from.w, to.w, along);

    if (coverage > 1.0 / 512.0)
      add_edge(mix(from.z, to.z, share), min(coverage, 1.0) * edge_color.a);
  }
}
#endif
