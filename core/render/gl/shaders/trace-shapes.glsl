/* The path tracer: clips and surfaces. vlx-gl-trace-tables.c describes the tables. */

uniform sampler2D shapes, meshes;
uniform int n_clips, n_surfaces, first_surface;

vec4 shape_texel(int index)
{
  return texelFetch(shapes, in_table(index), 0);
}

vec4 mesh_texel(int index)
{
  return texelFetch(meshes, in_table(index), 0);
}

struct Shape {
  mat3x4 to_own; /* a row vector times this */
  ivec3 mesh;    /* its first node, the count of those, and its first face */
  bool flag;     /* a clip cuts away, or a surface is clipped */
  vec4 more;
};

Shape read_shape(int at)
{
  vec4 mesh = shape_texel(at + 3);

  return Shape(mat3x4(shape_texel(at), shape_texel(at + 1), shape_texel(at + 2)),
               ivec3(mesh.xyz) * ivec3(MESH_ALIGNMENT, 1, MESH_ALIGNMENT), mesh.w != 0.0,
               shape_texel(at + 4));
}

struct Crossing {
  float t;
  int face; /* its first texel */
  vec3 weights, normal;
  int winding; /* over all the crossings */
};

vec3 at_crossing(Crossing c, int first)
{
  return mat3(mesh_texel(first).xyz, mesh_texel(first + 1).xyz, mesh_texel(first + 2).xyz) * c.weights;
}

/* By the method of Möller and Trumbore. */
bool cross_face(vec3 origin, vec3 direction, int face, out Crossing c)
{
  vec3 corner = mesh_texel(face).xyz, arm = origin - corner;
  vec3 first = mesh_texel(face + 1).xyz - corner, second = mesh_texel(face + 2).xyz - corner;
  vec3 p = cross(direction, second), q = cross(arm, first);
  float determinant = dot(first, p);
  vec3 found = vec3(dot(arm, p), dot(direction, q), dot(second, q)) / determinant;

  c = Crossing(found.z, face, vec3(1.0 - found.x - found.y, found.xy), cross(first, second),
               determinant < 0.0 ? 1 : -1);
  return determinant != 0.0 && all(greaterThanEqual(c.weights, vec3(0.0)));
}

/* The nearest crossing within the span. Of a surface, a face counts by the chance of its opacity. */
Crossing walk(Shape shape, vec2 span, bool is_surface)
{
  vec3 origin = vec4(ray.origin, 1.0) * shape.to_own;
  vec3 direction = vec4(ray.direction, 0.0) * shape.to_own, per_unit = inverse_of(direction);
  Crossing best = Crossing(FAR, 0, vec3(0.0), vec3(0.0), 0), c;
  int winding = 0;

  for (int node = 0; node < shape.mesh.y;) {
    vec4 low = mesh_texel(shape.mesh.x + 2 * node), high = mesh_texel(shape.mesh.x + 2 * node + 1);
    vec2 inside = overlap(span, within_box(origin, per_unit, low.xyz, high.xyz));
    bool meets = inside.x <= inside.y + 1e-6 * abs(inside.y);

    node = meets || high.w > 0.0 ? node + 1 : int(low.w);
    for (int i = 0; meets && i < int(high.w); i++) {
      int face = shape.mesh.z + (int(low.w) + i) * FACE_TEXELS;
      if (!cross_face(origin, direction, face, c) || c.t <= span.x || c.t >= span.y)
        continue;
      if (is_surface) {
        vec3 opacities = vec3(mesh_texel(face + 3).w, mesh_texel(face + 4).w, mesh_texel(face + 5).w);
        if (roll_again() > shape.more.a * dot(opacities, c.weights))
          continue;
        span.y = c.t;
      }
      winding += c.winding;
      if (c.t < best.t)
        best = c;
    }
  }
  best.winding = is_surface ? best.winding : winding;
  return best;
}

vec3 corner_color(int texel)
{
  int bytes = int(mesh_texel(texel).w);

  return vec3(ivec3(bytes >> 16, bytes >> 8, bytes) & 255) / 255.0;
}

void meet_surfaces(bool clipped, vec2 span)
{
#if SURFACES
  for (int i = 0; i < n_surfaces; i++) {
    Shape surface = read_shape(first_surface + i * SHAPE_TEXELS);
    if (surface.flag != clipped)
      continue;

    Crossing c = walk(surface, vec2(span.x, min(span.y, ray.end)), true);
    if (c.t < FAR) {
      ray.end = c.t;
      ray.met = MET_SURFACE;
      met_normal = unit((surface.to_own * at_crossing(c, c.face + 3)).xyz) * float(-c.winding);
      met_color = surface.more.rgb *
                  (mat3(corner_color(c.face), corner_color(c.face + 1), corner_color(c.face + 2)) * c.weights);
    }
  }
#endif
}

/* The span starts later, at a face. */
void put_off(inout vec2 span, float t, vec3 normal)
{
  span.x = last_cut = t;
  last_cut_normal = normal;
}

void cut_by_convex(Shape clip, int first_side, inout vec2 span)
{
  vec2 ends = vec2(-FAR, FAR);
  vec3 normal = vec3(0.0); /* where what is kept begins */

  if (clip.more.x > 0.0) {
    vec3 start = vec4(ray.origin, 1.0) * clip.to_own, along = vec4(ray.direction, 0.0) * clip.to_own;
    float per_square = 1.0 / (dot(along, along) + 1e-30), middle = -dot(start, along) * per_square;
    start += middle * along;
    float reach = sqrt(max(clip.more.x * clip.more.x - dot(start, start), 0.0)) * sqrt(per_square);
    ends = middle + vec2(-reach, reach);
    normal = (clip.to_own * (start + (clip.flag ? reach : -reach) * along)).xyz;
  }
  for (int i = 0; i < int(clip.more.y); i++) {
    vec4 side = shape_texel(first_side + i);
    float rate = dot(side.xyz, ray.direction);
    rate = abs(rate) < 1e-18 ? 1e-18 : rate;
    float t = -(dot(side.xyz, ray.origin) + side.w + 1e-10) / rate;
    bvec2 narrows = bvec2(rate > 0.0 && t > ends.x, rate < 0.0 && t < ends.y);
    ends = mix(ends, vec2(t), narrows);
    normal = (clip.flag ? narrows.y : narrows.x) ? side.xyz : normal;
  }

  bool ahead = ends.x < ends.y && span.x < ends.y, before = span.x < ends.x;
  if (!clip.flag) {
    if (before || !ahead)
      put_off(span, ahead ? ends.x : FAR, normal);
    span.y = min(span.y, ends.y);
  } else if (ahead && before) {
    span.y = min(span.y, ends.x);
  } else if (ahead) {
    put_off(span, ends.y, normal);
  }
}

void cut_by_mesh(Shape clip, inout vec2 span)
{
#if MESH_CLIPS
  Crossing c = walk(clip, vec2(span.x, FAR), false);

  if (((c.winding & int(clip.more.z)) != 0) != clip.flag)
    span.y = min(span.y, c.t);
  else
    put_off(span, c.t, (clip.to_own * c.normal).xyz);
#endif
}

/* One turn through the clips, from "from" on. If the result starts there too, they all keep it. */
vec2 cut_by_clips(float from)
{
  vec2 span = vec2(from, ray.end);

#if CLIPPED
  for (int i = 0, at = 0; i < n_clips && span.x < ray.end; i++) {
    Shape clip = read_shape(at);
    if (clip.more.z != 0.0)
      cut_by_mesh(clip, span);
    else
      cut_by_convex(clip, at + SHAPE_TEXELS, span);
    at += SHAPE_TEXELS + int(clip.more.y);
  }
#endif
  return span;
}
