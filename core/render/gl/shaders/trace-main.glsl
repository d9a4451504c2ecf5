/* The path tracer: one path. */

#define MOST_TURNS 1024 /* through the clips, for one ray */

uniform mat4x3 eye_origin, eye_direction; /* from (column, row, 0, 1) */
uniform vec2 sample_offset, eye_depths;   /* the second: near and far */
uniform ivec2 area_corner;
uniform vec3 eye_back, lens_right, lens_up, mean_environment;
uniform vec2 lens_focus;   /* the depth that is sharp, and 1 / the mm from there to the lens */
uniform vec2 scene_depths; /* the front, and 1 / the distance to the back */
uniform float mesh_lift;

void leave_eye(ivec2 pixel)
{
  vec4 place = vec4(vec2(pixel) + sample_offset, 0.0, 1.0);
  vec2 on_lens = sqrt(roll(DRAW_LENS_U)) * around_circle(roll(DRAW_LENS_V));
  vec3 slant = (on_lens.x * lens_right + on_lens.y * lens_up) * lens_focus.y;
  vec3 ahead = eye_direction * place - slant;
  vec2 span = clamp(eye_depths, -1e20, 1e20) * length(ahead);

  ray = Ray(eye_origin * place + slant * lens_focus.x, normalize(ahead), span.x, span.y, MET_NOTHING);
}

/* Ends the ray at the first thing that it meets. */
void intersect()
{
  float from = ray.start, share = roll(is_shadow_ray ? DRAW_SHADOW_DISTANCE : DRAW_DISTANCE);

  last_cut = -FAR;
  meet_surfaces(false, vec2(ray.start, ray.end));
  for (int turn = 0; turn < (bool(CLIPPED) ? MOST_TURNS : 1) && from < ray.end; turn++) {
    vec2 span = cut_by_clips(from);
    bool kept = span.x == from;
    from = kept ? span.y : span.x;
    if (kept) {
      if (bool(CLIPPED))
        meet_surfaces(true, span);
      $track(span, share);
    }
  }
}

vec3 to_linear(vec3 x)
{
  x = clamp(x, 0.0, 1.0);
  return mix(pow(1.0 + (x - 1.0) / 1.055, vec3(2.4)), x / 12.92, lessThan(x, vec3(0.04045)));
}

Vertex find_vertex()
{
  float chance = roll(DRAW_SURFACE), uncovered = 1.0;
  vec4 tints = vec4(0.0);
  Vertex v = Vertex(ray.origin + ray.end * ray.direction, ray.direction, met_normal, met_color, true);

  if (ray.met == MET_SURFACE) {
    v.point += mesh_lift * (v.normal - v.direction);
  } else {
    $meet(chance, v);
    $add_tint(tints, uncovered);
  }
  v.albedo = to_linear(v.albedo * uncovered + tints.rgb * ((1.0 - uncovered) / max(tints.a, 1e-20)));
  return v;
}

/* What the result holds of the first vertex: see unpack_path() in vlx-gl-trace.c. */
uvec4 pack_vertex(Vertex v)
{
  float depth = (-ray.end * dot(ray.direction, eye_back) - scene_depths.x) * scene_depths.y;
  uvec2 normal = uvec2(clamp(to_square(v.normal), -1.0, 1.0) * 127.0 + 127.5);

  return uvec4(uvec3(sqrt(v.albedo) * 255.0 + 0.5),
               (uint(clamp(depth, 0.0, 1.0) * 65534.0 + 0.5) + 1u) << 16 | normal.y << 8 | normal.x);
}

/* Shadow rays and the path's own take turns in one loop, so that the shader has one copy of
 * intersect(). */
void shade(ivec2 pixel)
{
  vec3 light = vec3(0.0), throughput = vec3(1.0), promised = vec3(0.0), toward;
  float density = UNRIVALLED;
  bool goes_on = true;
  uvec4 first = uvec4(0u);
  Vertex v;

  entries_texel = 1.0 / vec2(textureSize(entries, 0));
  slots_texel = 1.0 / vec2(textureSize(slots, 0));
  step_length = 1.0;
  $prepare();
  pixel += area_corner;
  pixel_hash = hash(uint(pixel.y << 16 | pixel.x));
  seed = hash(hash(pixel_hash + 0x5BD1E995u) + sample_number * 0x2C1B3C6Du);
  bounce = 0;
  is_shadow_ray = false;
  met_normal = met_color = last_cut_normal = vec3(0.0);
  leave_eye(pixel);

  while (goes_on && bounce < MOST_BOUNCES) {
    intersect();
    if (is_shadow_ray) {
      light += ray.met == MET_NOTHING ? promised : vec3(0.0);
      is_shadow_ray = false;
    } else if (ray.met == MET_NOTHING) {
      light += bounce > 0 ? throughput * see_environment(ray.direction, density) : vec3(0.0);
      goes_on = false;
    } else {
      v = find_vertex();
      first = bounce == 0 ? pack_vertex(v) : first;
      promised = throughput * sample_light(v, toward);
      is_shadow_ray = greatest_of(promised) > 0.0;
    }
    if (goes_on && !is_shadow_ray) {
      vec4 scattered = scatter(v, toward);
      throughput *= scattered.rgb;
      density = scattered.a;

      float survival = min(greatest_of(throughput) * (bounce == 0 ? FIRST_SURVIVAL : 1.0), 1.0);
      goes_on = roll(DRAW_ROULETTE) < survival;
      throughput /= max(survival, 1e-20);
      bounce++;
    }
    ray = Ray(v.point, toward, 0.0, 1e20, MET_NOTHING);
  }
  if (goes_on)
    light += throughput * mean_environment;
  out_total = uvec4((floatBitsToUint(max(light, 0.0)) + 0x80u) & 0xFFFFFF00u, 0u) | first;
}
