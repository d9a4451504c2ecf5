/* Adds one pass of rays to the film's sums, through the pixel filter: see vlx-film.c. */

uniform usampler2D carried_total, carried_rest; /* the pass */
uniform usampler2D earlier_total;               /* the sums so far */
uniform bool is_first;
uniform ivec4 taps; /* the first and the last whose weights are not 0, across and down */
uniform vec2 weights[2 * REACH + 1];

ivec2 in_picture(ivec2 pixel)
{
  return clamp(pixel, ivec2(0), textureSize(carried_total, 0) - 1);
}

#if OUTLINES
uniform vec4 ink;
uniform int line_width;
uniform float jump; /* in steps */

/* It is vast where nothing is half opaque, and vastly negative where a layer is. */
float depth_at(ivec2 pixel)
{
  return uintBitsToFloat(texelFetch(carried_rest, in_picture(pixel), 0).x);
}

/* See vlx-outlines.c. */
bool falls_away(ivec2 pixel, ivec2 aside, float depth)
{
  float a = depth_at(pixel - aside), b = depth_at(pixel + aside);
  return min(a, b) > -1e29 && a + b > 2.0 * depth + jump;
}
#endif

vec4 ray_color(ivec2 pixel)
{
  vec4 color = uintBitsToFloat(texelFetch(carried_total, pixel, 0));

#if OUTLINES
  float depth = depth_at(pixel);
  if (abs(depth) < 1e29 && (falls_away(pixel, ivec2(line_width, 0), depth) ||
                            falls_away(pixel, ivec2(0, line_width), depth)))
    color = mix(color, vec4(fogged(ink.rgb, depth), 1.0), ink.a);
#endif
  return color;
}

void shade(ivec2 pixel)
{
  vec4 sum = is_first ? vec4(0.0) : uintBitsToFloat(texelFetch(earlier_total, pixel, 0));

  for (int j = taps.y; j <= taps.w; j++)
    for (int i = taps.x; i <= taps.z; i++)
      sum += weights[i].x * weights[j].y * ray_color(in_picture(pixel + ivec2(i, j) - REACH));
  out_total = floatBitsToUint(sum);
}
