/* What all parts of the ray caster share.
 *
 * The shader casts one ray, front to back, through the volumes of one brick. vlx-gl-program.c puts
 * it together from the files of this folder, as a compute or a fragment shader (see output.glsl).
 * Names in capitals are the features in use, which it defines as numbers.
 *
 * A name that starts with a dollar sign belongs to one volume, and each volume gets its own copy of
 * it. The files sample, classify, skip and member are repeated whole for each volume. In mix and
 * main, only the lines that have such a name are repeated. In blend and march there is one volume.
 *
 * Places along a ray count in steps, so that sample plane k owns k to k + 1. */

#define FAR 1e30
#define ABSENT 3.4e38 /* what voxels that are not finite were uploaded as */
#define SLIVER 1e-3   /* steps: less than this at the end of a span is rounding */

/* The part of a grid that a texture holds. */
struct Part {
  vec3 first, last; /* in the whole grid, and in the texture */
  vec3 texel;       /* 1 / its size */
};

/* Every sample needs the uniforms named given_…, and some drivers load a uniform again at each use.
 * So aim() copies them into variables. It adds runtime_zero, which is always 0, to keep the compiler
 * from replacing the copies with the uniforms again. */
uniform float runtime_zero;
uniform int sixteen;           /* 16, as a loop bound that cannot be unrolled, which takes seconds */
uniform vec3 gradient_weights; /* centre, edge, corner */
uniform vec2 kept_opacities;   /* the alpha test, for direct data */
uniform vec2 near_far;         /* in steps */

/* The palettes of all the volumes, one after another. */
uniform sampler2D entries, slots;
uniform usampler2D sums;
vec2 entries_texel, slots_texel;

float step_length; /* mm along the ray */

Part held(Part part)
{
  return Part(part.first + runtime_zero, part.last + runtime_zero, part.texel + runtime_zero);
}

ivec3 nearest(Part part, vec3 p)
{
  return ivec3(clamp(p - part.first + 0.5, vec3(0.0), part.last));
}

vec3 normalized(Part part, vec3 p)
{
  return (p + (0.5 - part.first)) * part.texel;
}

/* Mitchell–Netravali, B = C = 1/3, for the voxels at −1, 0, 1 and 2. */
vec4 cubic_weights(float f)
{
  vec2 near = vec2(f, 1.0 - f), far = near + 1.0;
  near = ((21.0 * near - 36.0) * near * near + 16.0) / 18.0;
  far = (((-7.0 * far + 36.0) * far - 60.0) * far + 32.0) / 18.0;
  return vec4(far.x, near, far.y);
}

float pick(vec4 v, int i)
{
  return i < 2 ? (i == 0 ? v.x : v.y) : (i == 2 ? v.z : v.w);
}

/* The voxel at or before p, and how far p is toward the next. */
ivec3 locate(Part part, vec3 p, out vec3 fraction)
{
  vec3 q = clamp(p - part.first, vec3(0.0), part.last), base = floor(q);
  fraction = q - base;
  return ivec3(base);
}

ivec4 four_columns(Part part, ivec3 base)
{
  return clamp(base.x + ivec4(-1, 0, 1, 2), 0, int(part.last.x));
}

ivec2 row_of_sixteen(Part part, ivec3 base, int i)
{
  return clamp(base.yz + ivec2(i & 3, i >> 2) - 1, ivec2(0), ivec2(part.last.yz));
}

vec4 four_weights(float f)
{
  return FILTER == CUBIC ? cubic_weights(f) : vec4(0.0, 1.0 - f, f, 0.0);
}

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

vec4 slot_part(int index)
{
  return textureLod(slots, (vec2(in_table(index)) + 0.5) * slots_texel, 0.0);
}

Row row_from(vec4 value, vec4 gradient, vec4 rest)
{
  return Row(value, gradient, rest.x, rest.y, rest.z, rest.w);
}

float middle_of(Sample s)
{
  return 0.5 * (s.start + s.end);
}

/* −log2(1 − a), which for an opaque sample is enough to stop a ray in any length. */
float absorbance(float a)
{
  return a >= 1.0 ? 1e6 : a < 1e-3 ? a * 1.442695 * (1.0 + 0.5 * a) : -log2(1.0 - a);
}

vec3 inverse_of(vec3 direction)
{
  return 1.0 / mix(direction, vec3(1e-20), lessThan(abs(direction), vec3(1e-20)));
}

/* The places between which a ray is within a box. */
vec2 within_box(vec3 start, vec3 steps_per_unit, vec3 low, vec3 high)
{
  vec3 a = (low - start) * steps_per_unit, b = (high - start) * steps_per_unit;
  vec3 enter = min(a, b), leave = max(a, b);
  return vec2(max(enter.x, max(enter.y, enter.z)), min(leave.x, min(leave.y, leave.z)));
}

vec2 overlap(vec2 a, vec2 b)
{
  return vec2(max(a.x, b.x), min(a.y, b.y));
}

float middle_of_plane(float k, vec2 kept)
{
  return 0.5 * (max(k, kept.x) + min(k + 1.0, kept.y));
}

float first_plane_from(float from, vec2 kept)
{
  float k = floor(clamp(from, kept.x - 2.0, kept.y + 2.0));
  return middle_of_plane(k, kept) >= from ? k : k + 1.0;
}

/* The planes whose middles, within the stretch "kept", are among the places "owned". */
vec2 planes_owned(vec2 kept, vec2 owned)
{
#if CARRY
  return vec2(first_plane_from(owned.x, kept), first_plane_from(owned.y, kept));
#else
  return vec2(-FAR, FAR);
#endif
}
