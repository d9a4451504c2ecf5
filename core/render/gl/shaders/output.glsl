/* What makes one source either a compute shader or a fragment shader. A program defines shade(),
 * which sets the outputs for one pixel: out_pixel if PIXELS, or else out_total, and out_rest if
 * WITH_REST. The last two are floats as their bits, since OpenGL ES 3.0 cannot draw to floats. */

void shade(ivec2 pixel);

#if COMPUTE
layout(local_size_x = GROUP_SIDE, local_size_y = GROUP_SIDE) in;
uniform ivec4 band; /* the first pixel, and the one beyond the last */

#if PIXELS
layout(binding = 0, rgba8) writeonly uniform highp image2D first_image;
#else
layout(binding = 0, rgba32ui) writeonly uniform highp uimage2D first_image;
#endif
#if WITH_REST
layout(binding = 1, rgba32ui) writeonly uniform highp uimage2D second_image;
#endif

vec4 out_pixel;
uvec4 out_total, out_rest;

void main()
{
  ivec2 pixel = band.xy + ivec2(gl_GlobalInvocationID.xy);

  if (all(lessThan(pixel, band.zw))) {
    shade(pixel);
#if PIXELS
    imageStore(first_image, pixel, out_pixel);
#else
    imageStore(first_image, pixel, out_total);
#endif
#if WITH_REST
    imageStore(second_image, pixel, out_rest);
#endif
  }
}
#else
#if PIXELS
layout(location = 0) out vec4 out_pixel;
#else
layout(location = 0) out uvec4 out_total;
#endif
#if WITH_REST
layout(location = 1) out uvec4 out_rest;
#endif

void main()
{
  shade(ivec2(gl_FragCoord.xy));
}
#endif
