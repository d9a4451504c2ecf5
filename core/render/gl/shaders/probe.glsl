/* A plain march with nothing to skip, to be timed: see vlx-gl-probe.c. */

uniform sampler3D volume;
uniform int samples;

void shade(ivec2 pixel)
{
  vec3 p = vec3(vec2(pixel) / 1024.0, 0.0), ahead = vec3(0.3, 0.2, 1.0) / float(samples);
  vec4 total = vec4(0.0);

  /* The second read stands for the transfer function. */
  for (int i = 0; i < samples && total.a < 0.99; i++, p += ahead)
    total += (1.0 - total.a) * 0.01 * textureLod(volume, textureLod(volume, p, 0.0).rgg, 0.0).r;
  out_pixel = total;
}
