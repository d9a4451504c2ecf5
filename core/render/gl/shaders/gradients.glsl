/* A compute shader that fills the texture of gradients from that of the values: see
 * vlx-gradients.c. */

layout(local_size_x = GROUP_SIDE, local_size_y = GROUP_SIDE) in;
layout(binding = 0, rgba16f) writeonly uniform highp image3D gradients;

#if INTEGER_TEXTURE
uniform usampler3D volume;
#else
uniform sampler3D volume;
#endif
uniform ivec3 first, beyond;
uniform float to_stored, gain;
uniform vec3 weights; /* centre, edge, corner */

/* Rounds as the CPU does, since a driver may only cut the bits off when it stores a half float. */
vec3 to_half(vec3 v)
{
  vec3 normal = uintBitsToFloat(floatBitsToUint(v) + 0x1000u & 0xFFFFE000u);
  return mix(normal, round(v * 16777216.0) / 16777216.0, lessThan(abs(v), vec3(1.0 / 16384.0)));
}

void main()
{
  ivec3 centre = first + ivec3(gl_GlobalInvocationID), last = textureSize(volume, 0) - 1;
  float values[27];
  mat3 sums = mat3(0.0); /* for each weight */

  for (int i = 0; i < 27; i++) {
    ivec3 voxel = clamp(centre + ivec3(i % 3, i / 3 % 3, i / 9) - 1, ivec3(0), last);
    values[i] = float(texelFetch(volume, voxel, 0).r);
  }
  /* Opposite voxels are subtracted first, so that where nothing varies the gradient is exactly 0. */
  for (int i = 0; i < 9; i++) {
    int a = i % 3, b = i / 3;
    vec3 across = vec3(values[2 + 3 * a + 9 * b] - values[3 * a + 9 * b],
                       values[a + 6 + 9 * b] - values[a + 9 * b],
                       values[a + 3 * b + 18] - values[a + 3 * b]);
    sums[abs(a - 1) + abs(b - 1)] += NORMALIZED_TEXTURE != 0 ? round(across * to_stored) : across;
  }
  if (all(lessThan(centre, beyond)))
    imageStore(gradients, centre, vec4(to_half(sums * weights * gain), 0.0));
}
