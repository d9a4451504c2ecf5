/* From the film's sums to finished pixels, for one eye or two: see vlx-film.c. */

uniform usampler2D carried_total, earlier_total; /* the sums of the left eye, and of the right */
uniform float share;                             /* 1 / the sum of the weights */
uniform vec4 background;                         /* premultiplied */

vec4 developed(usampler2D sums, ivec2 pixel)
{
  vec4 color = uintBitsToFloat(texelFetch(sums, pixel, 0)) * share;

  color.a = clamp(color.a, 0.0, 1.0);
  color += (1.0 - color.a) * background;
  return vec4(color.rgb / max(color.a, 1e-6), color.a);
}

void shade(ivec2 pixel)
{
#if SIDE_BY_SIDE
  int split = textureSize(carried_total, 0).x;
  out_pixel = pixel.x < split ? developed(carried_total, pixel)
                              : developed(earlier_total, pixel - ivec2(split, 0));
#elif ANAGLYPH
  vec4 left = developed(carried_total, pixel), right = developed(earlier_total, pixel);
  out_pixel = vec4(left.r, right.gb, max(left.a, right.a));
#else
  out_pixel = developed(carried_total, pixel);
#endif
}
