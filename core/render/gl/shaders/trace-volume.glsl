/* The path tracer: delta tracking through one volume, and what scatters where that ends. */

uniform vec3 $volume_size;
uniform vec3 $occupied[2];
uniform sampler3D $blocks; /* the codes of vlx-majorants-private.h */
uniform Part $given_blocks_part;

uniform mat4x3 $to_voxel;
uniform mat3 $voxel_sides; /* as rows */
uniform float $voxel_side, $densest, $edge_scale, $skin;

Sample $met;

void $prepare()
{
  $volume_part = held($given_volume_part);
  $labels_part = held($given_labels_part);
  $first_slot = $given_first_slot + int(runtime_zero);
  $to_stored = $given_to_stored + runtime_zero;
  $default_row = $given_default_row + runtime_zero;
}

void $follow_ray()
{
  $origin = $to_voxel * vec4(ray.origin, 1.0);
  $direction = $to_voxel * vec4(ray.direction, 0.0);
}

Sample $matter_at(float t)
{
  Sample s = $read_sample(t, t);

  $classify(s);
  if (s.entry.a != 0.0)
    $weigh_by_gradient(s);
  return s;
}

/* For each mm. */
float $extinction_of(Sample s)
{
  s.start = 0.0;
  s.end = 1.0;
  return min($optical_depth(s) * 0.69314718, $densest);
}

/* Ends the ray at its first collision within the span, if that comes before its end. "share" draws
 * the first optical depth. */
void $track(vec2 span, inout float share)
{
#if !$TINTS && ($SCALARS || $DIRECT || $LABELS)
  $follow_ray();

  vec3 per_voxel = inverse_of($direction), sense = sign(per_voxel);
  span = overlap(vec2(span.x, min(span.y, ray.end)),
                 within_box($origin, per_voxel, max($occupied[0], -0.5),
                            min($occupied[1], $volume_size - 0.5)));
  if (!(span.x < span.y) || $occupied[0].x > 1e14)
    return;

  /* The nudge puts a ray on a wall into the block ahead, whatever the rounding. */
  vec3 last_block = $given_blocks_part.last;
  vec3 nudge = sense * max(greatest_of(last_block), 1024.0) / 1048576.0;
  float t = 0.0, end = span.y - span.x, depth = -log(share), densest = $densest;

  $origin += span.x * $direction;
  while (t < end) {
    vec3 cell = floor($point_at(t) / float($BLOCK) + nudge);
    int code = int(texelFetch($blocks, ivec3(clamp(cell, vec3(0.0), last_block)), 0).r * 255.0 + 0.5);
    bool empty = code < FIRST_MAJORANT;
    float majorant = empty ? 0.0 : densest * intBitsToFloat((code << MAJORANT_SHIFT) + MAJORANT_BIAS);
    vec3 wall = (cell + 0.5 + sense * (empty ? float(code) - 0.5 : 0.5)) * float($BLOCK);
    float leave = max(min(-greatest_of(($origin - wall) * per_voxel), end), t * 1.0000003 + 1e-20);

    if (depth >= majorant * (leave - t)) {
      depth -= majorant * (leave - t);
      t = leave;
    } else {
      t += depth / majorant;
      $met = $matter_at(t);
      depth = -log(roll_again());
      if (roll_again() * majorant < $extinction_of($met)) {
        ray.end = span.x + t;
        ray.met = $INDEX;
        t = end;
      }
    }
  }
  share = roll_again();
#endif
}

/* In stored values for each mm. */
vec3 $gradient_at(Sample s)
{
#if $DIRECT
  vec3 g = vec3(0.0);
  for (int i = 0; i < sixteen - 10; i++) {
    vec3 way = vec3(equal(ivec3(i >> 1), ivec3(0, 1, 2))) * float(2 * (i & 1) - 1);
    g += way * max($filtered($volume, $volume_part, $point_at(s.start) + way).a, 0.0);
  }
  return 0.5 * $to_stored.x * g * mat3($to_voxel);
#else
  return $gradient_of(s);
#endif
}

/* The t of the last face by which the ray has entered the volume: a clip's, or a side of its box. */
float $find_last_face(out vec3 normal)
{
  vec3 per_voxel = inverse_of($direction);
  vec3 enters = (mix($volume_size, vec3(0.0), greaterThan(per_voxel, vec3(0.0))) - 0.5 - $origin) * per_voxel;
  float enter = greatest_of(enters);
  bool by_rim = enter > last_cut && enter > ray.start;

  normal = by_rim ? vec3(equal(enters, vec3(enter))) * mat3($to_voxel) : last_cut_normal;
  return by_rim ? enter : last_cut;
}

void $meet(float chance, inout Vertex v)
{
#if !$TINTS && ($SCALARS || $DIRECT || $LABELS)
  if (ray.met != $INDEX)
    return;

  vec3 normal;
  $follow_ray();
  float face = $find_last_face(normal), strength = 0.0;
  bool on_face = ray.end - face < $skin;
  if (on_face)
    on_face = $matter_at(face + FACE_LIFT * $voxel_side).entry.a != 0.0;
  if (!on_face) {
    $met.start = $met.end = ray.end;
    normal = $gradient_at($met) * $edge_scale;
    strength = length(normal);
  }

  bool has_normal = on_face || strength > 1e-7;
  normal = unit(normal);
  v.normal = has_normal ? (dot(normal, ray.direction) > 0.0 ? -normal : normal) : -ray.direction;
  v.albedo = $met.entry.rgb;
  v.is_surface = has_normal && chance < max(ramp(strength, FAINTEST_EDGE),
                                            ramp($extinction_of($met) * $voxel_side, THINNEST_SOLID));
  if (v.is_surface)
    v.point = ray.origin + (on_face ? face : ray.end) * ray.direction +
              v.normal * (length($voxel_sides * v.normal) * (on_face ? FACE_LIFT : SURFACE_LIFT));
#endif
}

/* The tints together leave Π(1 − s) of the matter's colour, and add their mean colour by s. */
void $add_tint(inout vec4 sum, inout float uncovered)
{
#if $TINTS
  $follow_ray();
  if (all(lessThanEqual(abs($point_at(ray.end) + 0.5 - 0.5 * $volume_size), 0.5 * $volume_size))) {
    vec4 entry = $matter_at(ray.end).entry;
    sum += vec4(entry.rgb, 1.0) * (entry.a * $opacity);
    uncovered *= 1.0 - entry.a * $opacity;
  }
#endif
}
