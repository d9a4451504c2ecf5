/* One ray, through the spans that the stage kept and the part of space that this pass owns. */

#define SLIVER 1e-3 /* steps: less than this at the end of a span is rounding */
#define RUN (bool(BOUNDS) ? 4.0 : 8.0) /* samples between looks at the blocks */
#define SCOUTING_STRIDE 16.0

uniform mat3 ray_origin, ray_direction, world_direction; /* each from (column, row, 1) */
uniform vec2 near_far;                                   /* in steps */
uniform vec3 volume_size;
uniform vec3 occupied[2]; /* a box around all that can be seen */

uniform usampler2D first_spans; /* for each pixel; if all are the same, for a few */
uniform sampler2D spans;        /* as VlxSpan, with the fourth float set in a pixel's last */

uniform sampler3D blocks;
uniform Part given_blocks_part;
Part blocks_part;

#if CARRY
/* The passes' boxes and stretches divide space exactly. A sample belongs to the one that holds its
 * middle, so there are no seams. */
uniform vec3 owned_box[2];
uniform vec2 owned_stretch;
uniform bool first_pass, last_pass;
uniform usampler2D carried_total, carried_rest;
#endif

#if PIXELS
uniform vec4 background; /* premultiplied */
layout(location = 0) out vec4 out_pixel;
#else
/* Floats as their bits, since OpenGL ES 3.0 cannot draw to float textures. */
layout(location = 0) out uvec4 out_total;
#endif
#if CARRY || DEPTHS
layout(location = 1) out uvec4 out_rest;
#endif

vec3 per_voxel; /* 1 / direction */

vec2 within_box(vec3 low, vec3 high)
{
  vec3 a = (low - origin) * per_voxel, b = (high - origin) * per_voxel;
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

/* The first plane from k on that reads from a block that may change the ray. A pre-integrated
 * sample reads all along its stretch. */
float leap(float k, float beyond, vec2 kept)
{
#if LEAPS
  vec3 ahead = vec3(greaterThan(per_voxel, vec3(0.0))), sense = 2.0 * ahead - 1.0;
  bool moved;
  do {
    vec3 p = point_at(bool(PRE_INTEGRATED) ? max(k, kept.x) : middle_of_plane(k, kept));
    vec3 block = floor(clamp(p / float(BLOCK) - blocks_part.first, vec3(0.0), blocks_part.last));
    vec4 facts = textureLod(blocks, (block + 0.5) * blocks_part.texel, 0.0);
    block += blocks_part.first;

#if BOUNDS
    float clear = max(facts.r, float(!may_win(facts.g, k)));
#else
    float clear = round(facts.r * 255.0);
#endif
    vec3 wall = block + ahead + sense * (clear - 1.0);
#if BOUNDS
    if (clear == 1.0 && !may_win(facts.b, k))
      wall = (floor(block / float(GROUP)) + ahead) * float(GROUP);
#endif
    vec3 leave = (wall * float(BLOCK) - origin) * per_voxel;
    float reach = min(leave.x, min(leave.y, leave.z)) - 0.01;
    float next = bool(PRE_INTEGRATED) ? floor(reach) : max(ceil(reach - 0.5), k + 1.0);
    moved = clear > 0.0 && next > k;
    k = moved ? next : k;
  } while (moved && k < beyond);
#endif
  return k;
}

/* The first visible sample from plane k on, or the one before stop. Moves k past it. */
Sample next_sample(inout float k, float stop, vec2 kept)
{
  Sample s;
  bool again;

  /* llvmpipe goes on working out s for rays that have left the loop, so k must stay put for them. */
  do {
    s = read_sample(max(k, kept.x), min(k + 1.0, kept.y));
#if !BY_VALUE
    classify(s);
#endif
    again = bool(LIT + GRADIENT_OPACITY) && ACCUMULATES && s.entry.a == 0.0 && k + 1.0 < stop;
    k += float(again);
  } while (again);
  k += 1.0;
  return s;
}

/* Loops test at their ends, and do one thing each: rays that run in lockstep pay for every line of
 * a loop's body that any of them may need. */
void march(float k, float beyond, vec2 kept)
{
#if BOUNDS
  /* A few samples from all along the ray set a mark that most blocks cannot beat. */
  float scout = k;
  do {
    blend(read_sample(max(scout, kept.x), min(scout + 1.0, kept.y)));
    scout += SCOUTING_STRIDE;
  } while (scout < beyond);
#endif
  do {
    k = leap(k, beyond, kept);
    float stop = bool(LEAPS) ? min(k + RUN, beyond) : beyond;
    if (k < stop) {
      do
        blend(next_sample(k, stop, kept));
      while (k < stop && !is_finished());
    }
  } while (k < beyond && !is_finished());
}

vec4 span_part(int span, int part)
{
  return texelFetch(spans, in_table(3 * span + part), 0);
}

vec3 in_steps(vec3 depths)
{
  return (clamp(depths, -1e20, 1e20) - to_depth.y) / to_depth.x;
}

void cross_spans(int span, vec2 owned)
{
  vec2 inside = overlap(within_box(vec3(-0.5), volume_size - 0.5), near_far);
  vec2 visible = floor(within_box(occupied[0], occupied[1])) + vec2(0.0, 1.0);
  vec4 head;

  do {
    head = span_part(span, 0);
    vec3 places = in_steps(head.xyz);
#if SCALARS || LABELS || DIRECT
    vec2 kept = overlap(inside, places.xy);
    vec2 planes = vec2(floor(kept.x + SLIVER), ceil(kept.y - SLIVER));
    planes = planes.x < planes.y ? planes : floor(0.5 * (kept.x + kept.y)) + vec2(0.0, 1.0);
    planes = overlap(planes, visible);
#if CARRY
    planes = overlap(planes, vec2(first_plane_from(owned.x, kept), first_plane_from(owned.y, kept)));
#endif
#if CUTS
    skin_end = places.z + skin_steps;
    cut_normal = span_part(span, 1).xyz;
#endif
    /* Beyond 2^23 planes from the target, adding 1 would get nowhere. */
    if (kept.x < kept.y && planes.x < planes.y && max(-planes.x, planes.y) < 8e6 && !is_finished()) {
      march(planes.x, planes.y, kept);
      color_chosen();
    }
#endif
#if BLEND == COMPOSITE
    if (places.y >= owned.x && places.y < owned.y && !is_finished())
      put_behind(total, span_part(span, 2), BEHIND_LAYER);
#endif
    span++;
  } while (head.w == 0.0);
}

/* Outside the composite mode, the volume goes among the layers at one depth. */
vec4 among_layers(int span)
{
#if BLEND == COMPOSITE
  return total;
#else
  vec4 sum = vec4(0.0), pending = result(), head;
  do {
    head = span_part(span, 0);
    if (place <= in_steps(head.xyz).y) {
      put_behind(sum, pending, place);
      pending = vec4(0.0);
    }
    put_behind(sum, span_part(span++, 2), BEHIND_LAYER);
  } while (head.w == 0.0);
  put_behind(sum, pending, place);
  return sum;
#endif
}

void aim()
{
  vec3 pixel = vec3(gl_FragCoord.xy, 1.0), ahead = world_direction * pixel;

  origin = ray_origin * pixel;
  direction = ray_direction * pixel;
  per_voxel = 1.0 / mix(direction, vec3(1e-20), lessThan(abs(direction), vec3(1e-20)));
  step_length = length(ahead) * to_depth.x;
  to_eye = -normalize(ahead);
  halfway = light_direction + to_eye;
  halfway /= max(length(halfway), 1e-20);
}

void hold_uniforms()
{
  volume_part = held(given_volume_part);
  blocks_part = held(given_blocks_part);
  entries_texel = 1.0 / vec2(textureSize(entries, 0));
  to_stored = given_to_stored + nought;
  default_row = given_default_row + nought;
  winning_sign = given_winning_sign + nought;
}

void main()
{
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  int span = int(texelFetch(first_spans, min(pixel, textureSize(first_spans, 0) - 1), 0).r);

  hold_uniforms();
  aim();
#if CARRY
  if (!first_pass) {
    vec4 rest = uintBitsToFloat(texelFetch(carried_rest, pixel, 0));
    total = uintBitsToFloat(texelFetch(carried_total, pixel, 0));
    crossing = rest.x, best = rest.y, place = rest.z, covered = rest.w;
  }
  cross_spans(span, overlap(within_box(owned_box[0], owned_box[1]), owned_stretch));
  if (last_pass)
    total = among_layers(span);
#else
  cross_spans(span, vec2(-FAR, FAR));
  total = among_layers(span);
#endif

#if PIXELS
  total += (1.0 - total.a) * background;
  out_pixel = vec4(total.rgb / max(total.a, 1e-20), total.a);
#else
  out_total = floatBitsToUint(total);
#endif
#if CARRY || DEPTHS
  out_rest = floatBitsToUint(vec4(crossing, best, place, covered));
#endif
}
