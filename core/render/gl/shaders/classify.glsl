/* From a stretch of a ray in one volume to its colour and opacity: see vlx-palette-private.h. */

uniform int $given_first_slot;
int $first_slot;
uniform mat3x4 $given_default_row;
mat3x4 $default_row;

uniform mat3 $gradient_to_world; /* from the texture to stored values per mm */
uniform float $direct_per_unit, $opacity;

vec3 $origin, $direction; /* of the ray, in voxel coordinates and for each step */
float $rim;               /* the place where it enters the volume's box */
vec3 $rim_normal;

/* With no other cut face, no highlight and no shadow, the rim's light is one factor for the ray. */
#define $PLAIN_RIM ($RIM_CUTS != 0 && CUTS + SPECULAR + SHADOWS == 0)
vec3 $rim_light;

Row $row_of(uint slot)
{
#if $LABELS
  int first = 3 * ($first_slot + int(slot));
  return row_from(slot_part(first), slot_part(first + 1), slot_part(first + 2));
#else
  return row_from($default_row[0], $default_row[1], $default_row[2]);
#endif
}

vec3 $point_at(float place)
{
  return $origin + $direction * place;
}

vec3 $gradient_of(Sample s)
{
#if $SCALARS
  return $gradient_to_world * $filtered($gradients, $gradients_part, $point_at(middle_of(s))).xyz;
#elif $LABELS
  return $gradient_to_world * $outline_gradient($point_at(middle_of(s)), s.slot);
#else
  return vec3(0.0);
#endif
}

#if $PRE_INTEGRATED
vec4 $integrate(Sample s)
{
  vec2 ends = vec2($value_at($point_at(s.start)), $value_at($point_at(s.end)));
#if $NON_FINITE
  ends = mix(ends, vec2(s.value), greaterThanEqual(ends, vec2(ABSENT)));
#endif
  int low = look_up(s.row.value, ends.x), high = look_up(s.row.value, ends.y);
  int first = min(low, high), beyond = max(low, high) + 1;
  vec4 sum = vec4(ivec4(texelFetch(sums, in_table(beyond), 0) - texelFetch(sums, in_table(first), 0)));
  return vec4(sum.rgb / max(sum.a, 1.0), sum.a * s.row.sum_unit / float(beyond - first));
}
#endif

/* What is needed to compare samples by value. */
Sample $read_sample(float start, float end)
{
  Sample s = Sample(start, end, 0u, $row_of(0u), true, 0.0, vec4(0.0), vec3(0.0));
  vec3 p = $point_at(middle_of(s));

#if $DIRECT
  s.entry = clamp($filtered($volume, $volume_part, p) * $to_stored.x, 0.0, 1.0);
  s.value = max(s.entry.r, max(s.entry.g, s.entry.b));
  s.row.per_unit = $direct_per_unit;
#if $NON_FINITE
  s.present = texelFetch($volume, nearest($volume_part, p), 0).a >= 0.0;
#endif
#else
#if $LABELS
  s.slot = $slot_at(p);
  s.row = $row_of(s.slot);
#endif
  s.present = s.row.shown != 0.0;
#if $SCALARS
  s.value = $value_at(p);
#if $NON_FINITE
  s.present = s.present && s.value < ABSENT;
#endif
#else
  s.value = s.row.label;
#endif
#endif
  return s;
}

void $classify(inout Sample s)
{
#if $DIRECT
  float a = s.entry.a > 0.99999 ? 1.0 : s.entry.a;
  s.entry = vec4(min(s.entry.rgb / max(a, 1e-20), 1.0),
                 a > kept_opacities.x && a < kept_opacities.y ? a : 0.0);
#elif $PRE_INTEGRATED
  s.entry = $integrate(s);
#else
  s.entry = entry_at(s.row.value, s.value);
#endif
#if $NON_FINITE
  s.entry.a = s.present ? s.entry.a : 0.0;
#endif
}

/* The part of classifying that is left until a sample is known to be visible. */
void $weigh_by_gradient(inout Sample s)
{
#if $RIM_CUTS
  cut_rims |= s.start < $rim + 2.0 * SLIVER && s.entry.a != 0.0 ? uint($BIT) : 0u;
#endif
#if $GRADIENT_OPACITY
  s.gradient = $gradient_of(s);
  s.entry.a *= entry_at(s.row.gradient, length(s.gradient)).r;
#endif
}

/* a, for one opacity unit. */
float $opacity_of(Sample s)
{
#if $OPTICAL
  return 1.0 - exp2(s.entry.a / s.row.per_unit);
#else
  return s.entry.a;
#endif
}

/* −log2(1 − α), for the stretch. */
float $optical_depth(Sample s)
{
  float reach = (s.end - s.start) * step_length;
#if $OPTICAL
  return -s.entry.a * reach;
#else
  return absorbance(s.entry.a) * reach * s.row.per_unit;
#endif
}

/* α, for the stretch. */
float $alpha_of(Sample s)
{
#if $OPTICAL
  return 1.0 - exp2(max(-$optical_depth(s), -100.0));
#else
  return s.entry.a >= 1.0 ? 1.0 : 1.0 - exp2(-$optical_depth(s));
#endif
}

uniform float $skin_steps;

/* Lit, shaded and fogged. */
vec3 $color_of(Sample s)
{
  vec3 color = s.entry.rgb;

#if SHADOWS
  shadow_place = $to_shadows * vec4($point_at(middle_of(s)), 1.0);
#endif
#if $LIT
#if !$GRADIENT_OPACITY
  s.gradient = $gradient_of(s);
#endif
  color = lit(color, s.gradient);
#if CUTS || $RIM_CUTS
  bool by_rim = (cut_rims & uint($BIT)) != 0u && $rim > cut_place;
  float in_skin = (by_rim ? $rim : cut_place) + $skin_steps - s.start;
#if $PLAIN_RIM
  vec3 as_face = min(s.entry.rgb * $rim_light, 1.0);
#else
  vec3 as_face = lit(s.entry.rgb, by_rim ? $rim_normal : cut_normal);
#endif
  color = mix(color, as_face, clamp(in_skin / max(s.end - s.start, 1e-10), 0.0, 1.0));
#endif
#elif SHADOWS
  color = dimmed(color, reach_of_light(light_direction));
#endif
#if AMBIENT_OCCLUSION
  vec3 q = $to_ambient_occlusion * vec4($point_at(middle_of(s)), 1.0);
  float unoccluded = textureLod(ambient_occlusion, normalized(ambient_occlusion_part, q), 0.0).r;
  color *= 1.0 - depth_shading * (1.0 - unoccluded);
#endif
  return fogged(color, middle_of(s));
}
