/* One ray, through the spans that the stage kept and the part of space that this pass owns. */

uniform mat3 world_direction; /* from (column, row, 1) */

uniform usampler2D first_spans; /* for each pixel; if all are the same, for a few */
uniform sampler2D spans;        /* as VlxSpan, with the fourth float set in a pixel's last */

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
  vec4 head;

  do {
    head = span_part(span, 0);
    vec3 places = in_steps(head.xyz);
#if CUTS
    cut_place = places.z;
    cut_normal = span_part(span, 1).xyz;
#endif
    cross_span(places.xy, owned);
#if BLEND == COMPOSITE
    if (places.y >= owned.x && places.y < owned.y && !is_finished())
      put_behind(total, span_part(span, 2), BEHIND_LAYER);
#endif
    span++;
  } while (head.w == 0.0);
}

/* Outside the composite mode, the volumes' result goes among the layers at one depth. */
vec4 among_layers(int span, vec4 pending)
{
#if BLEND == COMPOSITE
  return pending;
#else
  vec4 sum = vec4(0.0), head;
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

vec4 finish(ivec2 pixel, int span)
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
  return among_layers(span, sum);
}

void aim(vec3 pixel)
{
  vec3 ahead = world_direction * pixel;

  entries_texel = 1.0 / vec2(textureSize(entries, 0));
  winning_sign = given_winning_sign + nought;
  step_length = length(ahead) * to_depth.x;
  to_eye = -normalize(ahead);
  halfway = light_direction + to_eye;
  halfway /= max(length(halfway), 1e-20);
  $aim(pixel);
}

void main()
{
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  int span = int(texelFetch(first_spans, min(pixel, textureSize(first_spans, 0) - 1), 0).r);
  vec3 centre = vec3(gl_FragCoord.xy, 1.0);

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
  cross_spans(span, overlap(owned, owned_stretch));
  if (last_pass)
    total = finish(pixel, span);
#else
  cross_spans(span, vec2(-FAR, FAR));
  total = finish(pixel, span);
#endif

#if PIXELS
  total += (1.0 - total.a) * background;
  out_pixel = vec4(total.rgb / max(total.a, 1e-20), total.a);
#else
  out_total = floatBitsToUint(total);
#endif
#if CARRY || DEPTHS
  out_rest = floatBitsToUint(vec4(crossing, best, place, BLEND == AVERAGE ? covered : float(cut_rims)));
#endif
}
