/* From a stretch of a ray to its colour and opacity: see vlx-palette-private.h. */

uniform sampler2D entries, slots;
uniform usampler2D sums;
uniform mat3x4 given_default_row;
mat3x4 default_row;
vec2 entries_texel;

uniform mat3 gradient_to_world; /* from the texture to stored values per mm */
uniform float direct_per_unit;
uniform vec2 kept_opacities; /* the alpha test, for direct data */

/* Places along a ray count in steps, so that sample plane k owns k to k + 1. */
vec3 origin, direction; /* in voxel coordinates */
float step_length;      /* mm along the ray */

struct Row {
  vec4 value, gradient; /* lookups */
  float per_unit, shown, label, sum_unit;
};

struct Sample {
  float start, end;
  uint slot;
  Row row;
  bool present;  /* neither hidden nor a hole in the data */
  float value;   /* stored; of direct data, the brightest premultiplied component */
  vec4 entry;    /* as in the palette: the fourth is 0 if nothing is seen */
  vec3 gradient; /* in the world */
};

ivec2 in_table(int index)
{
  return ivec2(index & (TABLE_WIDTH - 1), index >> TABLE_SHIFT);
}

int look_up(vec4 lookup, float number)
{
  return int(lookup.w) + int(clamp(number * lookup.x + lookup.y, 0.0, lookup.z));
}

vec4 entry_at(vec4 lookup, float number)
{
  return textureLod(entries, (vec2(in_table(look_up(lookup, number))) + 0.5) * entries_texel, 0.0);
}

Row row_from(vec4 value, vec4 gradient, vec4 rest)
{
  return Row(value, gradient, rest.x, rest.y, rest.z, rest.w);
}

Row row_of(uint slot)
{
#if LABELS
  int first = 3 * int(slot);
  return row_from(texelFetch(slots, in_table(first), 0), texelFetch(slots, in_table(first + 1), 0),
                  texelFetch(slots, in_table(first + 2), 0));
#else
  return row_from(default_row[0], default_row[1], default_row[2]);
#endif
}

float middle_of(Sample s)
{
  return 0.5 * (s.start + s.end);
}

vec3 point_at(float place)
{
  return origin + direction * place;
}

vec3 gradient_of(Sample s)
{
#if SCALARS
  return gradient_to_world * filtered(gradients, gradients_part, point_at(middle_of(s))).xyz;
#elif LABELS
  return gradient_to_world * outline_gradient(point_at(middle_of(s)), s.slot);
#else
  return vec3(0.0);
#endif
}

#if PRE_INTEGRATED
vec4 integrate(Sample s)
{
  vec2 ends = vec2(value_at(point_at(s.start)), value_at(point_at(s.end)));
#if NON_FINITE
  ends = mix(ends, vec2(s.value), greaterThanEqual(ends, vec2(ABSENT)));
#endif
  int low = look_up(s.row.value, ends.x), high = look_up(s.row.value, ends.y);
  int first = min(low, high), beyond = max(low, high) + 1;
  vec4 sum = vec4(ivec4(texelFetch(sums, in_table(beyond), 0) - texelFetch(sums, in_table(first), 0)));
  return vec4(sum.rgb / max(sum.a, 1.0), sum.a * s.row.sum_unit / float(beyond - first));
}
#endif

/* What is needed to compare samples by value. */
Sample read_sample(float start, float end)
{
  Sample s = Sample(start, end, 0u, row_of(0u), true, 0.0, vec4(0.0), vec3(0.0));
  vec3 p = point_at(middle_of(s));

#if DIRECT
  s.entry = clamp(filtered(volume, volume_part, p) * to_stored.x, 0.0, 1.0);
  s.value = max(s.entry.r, max(s.entry.g, s.entry.b));
  s.row.per_unit = direct_per_unit;
#if NON_FINITE
  s.present = texelFetch(volume, nearest(volume_part, p), 0).a >= 0.0;
#endif
#else
#if LABELS
  s.slot = slot_at(p);
  s.row = row_of(s.slot);
#endif
  s.present = s.row.shown != 0.0;
#if SCALARS
  s.value = value_at(p);
#if NON_FINITE
  s.present = s.present && s.value < ABSENT;
#endif
#else
  s.value = s.row.label;
#endif
#endif
  return s;
}

void classify(inout Sample s)
{
#if DIRECT
  float a = s.entry.a > 0.99999 ? 1.0 : s.entry.a;
  s.entry = vec4(min(s.entry.rgb / max(a, 1e-20), 1.0),
                 a > kept_opacities.x && a < kept_opacities.y ? a : 0.0);
#elif PRE_INTEGRATED
  s.entry = integrate(s);
#else
  s.entry = entry_at(s.row.value, s.value);
#endif
#if NON_FINITE
  s.entry.a = s.present ? s.entry.a : 0.0;
#endif
}

/* The part of classifying that is left until a sample is known to be visible. */
void weigh_by_gradient(inout Sample s)
{
#if GRADIENT_OPACITY
  s.gradient = gradient_of(s);
  s.entry.a *= entry_at(s.row.gradient, length(s.gradient)).r;
#endif
}

/* a, for one opacity unit. */
float opacity_of(Sample s)
{
#if OPTICAL
  return 1.0 - exp2(s.entry.a / s.row.per_unit);
#else
  return s.entry.a;
#endif
}

/* α, for the stretch. */
float alpha_of(Sample s)
{
  float reach = (s.end - s.start) * step_length;
#if OPTICAL
  return 1.0 - exp2(max(s.entry.a * reach, -100.0));
#else
  return s.entry.a >= 1.0 ? 1.0 : 1.0 - exp2(log2(1.0 - s.entry.a) * reach * s.row.per_unit);
#endif
}
