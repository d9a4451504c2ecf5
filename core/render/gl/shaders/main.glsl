/* One ray, through its spans and the part of space that this pass owns. */

uniform mat3 world_direction; /* from (column, row, 1) */

#if CARRY
/* The passes' boxes and stretches divide space exactly. A sample belongs to the one that holds its
 * middle, so there are no seams. */
uniform mat3 space_origin, space_direction; /* the ray, in the coordinates of the boxes */
uniform vec3 owned_box[2];
uniform vec2 owned_stretch;
uniform bool first_pass, last_pass;
uniform usampler2D carried_total, carried_rest;
#endif

#if ADDS
/* Each volume is projected by passes of its own, and adds its result to those before. */
uniform bool first_volume, last_volume;
uniform usampler2D earlier_total, earlier_rest;
#endif

uniform vec4 background; /* premultiplied */

float in_steps(float depth)
{
  return (clamp(depth, -1e20, 1e20) - to_depth.y) / to_depth.x;
}

void cross_spans(ivec2 pixel, vec2 owned)
{
  Span span;

  start_spans(pixel);
  do {
    span = next_span();
    vec2 places = vec2(in_steps(span.near), in_steps(span.far));
#if CUTS
    cut_place = in_steps(span.cut);
    cut_normal = span.normal;
#endif
    cross_span(places, owned);
#if BLEND == COMPOSITE && HAS_LAYERS
    if (places.y >= owned.x && places.y < owned.y && !is_finished())
      put_behind(total, span.layer, BEHIND_LAYER);
#endif
  } while (!span.is_last);
}

/* Outside the composite mode, the volumes' result goes among the layers at one depth. */
vec4 among_layers(ivec2 pixel, vec4 pending)
{
#if BLEND == COMPOSITE
  return pending;
#else
  vec4 sum = vec4(0.0);
#if HAS_LAYERS
  Span span;
  start_spans(pixel);
  do {
    span = next_span();
    if (place <= in_steps(span.far)) {
      put_behind(sum, pending, place);
      pending = vec4(0.0);
    }
    put_behind(sum, span.layer, BEHIND_LAYER);
  } while (!span.is_last);
#endif
  put_behind(sum, pending, place);
  return sum;
#endif
}

vec4 finish(ivec2 pixel)
{
  vec4 sum = result();

#if ADDS
  place = sum.a > 0.0 ? place : FAR;
  if (!first_volume) {
    sum = min(sum + uintBitsToFloat(texelFetch(earlier_total, pixel, 0)), 1.0);
    place = min(place, uintBitsToFloat(texelFetch(earlier_rest, pixel, 0).z));
  }
  if (!last_volume)
    return sum;
#endif
  return among_layers(pixel, sum);
}

void aim(vec3 pixel)
{
  vec3 ahead = world_direction * pixel;

  entries_texel = 1.0 / vec2(textureSize(entries, 0));
  slots_texel = 1.0 / vec2(textureSize(slots, 0));
  winning_sign = given_winning_sign + runtime_zero;
  step_length = length(ahead) * to_depth.x;
  to_eye = -normalize(ahead);
  halfway = light_direction + to_eye;
  halfway /= max(length(halfway), 1e-20);
  $aim(pixel);
}

void shade(ivec2 pixel)
{
  vec3 centre = vec3(vec2(pixel) + 0.5, 1.0);

  aim(centre);
#if CARRY
  if (!first_pass) {
    vec4 rest = uintBitsToFloat(texelFetch(carried_rest, pixel, 0));
    total = uintBitsToFloat(texelFetch(carried_total, pixel, 0));
    crossing = rest.x, best = rest.y, place = rest.z, covered = rest.w;
    cut_rims = BLEND == AVERAGE ? 0u : uint(rest.w);
  }
  vec2 owned = within_box(space_origin * centre, inverse_of(space_direction * centre), owned_box[0],
                          owned_box[1]);
  cross_spans(pixel, overlap(owned, owned_stretch));
  if (last_pass)
    total = finish(pixel);
#else
  cross_spans(pixel, vec2(-FAR, FAR));
  total = finish(pixel);
#endif

#if PIXELS
  total += (1.0 - total.a) * background;
  out_pixel = vec4(total.rgb / max(total.a, 1e-20), total.a);
#else
  out_total = floatBitsToUint(total);
#endif
#if WITH_REST
  out_rest = floatBitsToUint(vec4(crossing, best, place, BLEND == AVERAGE ? covered : float(cut_rims)));
#endif
}
