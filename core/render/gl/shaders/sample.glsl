/* Reading one volume's grids within a brick. Points are in voxel coordinates of the whole volume. */

#if $INTEGER_TEXTURE
uniform usampler3D $volume;
#else
uniform sampler3D $volume;
#endif
uniform sampler3D $gradients;
uniform usampler3D $labels;
uniform Part $gradients_part;

uniform Part $given_volume_part, $given_labels_part;
uniform vec4 $given_to_stored;
Part $volume_part, $labels_part;
vec4 $to_stored; /* a factor and a term from a texel; grains in a texel of 1, and the grain */

uniform mat4x3 $to_label, $to_ambient_occlusion, $to_shadows;
uniform vec3 $label_size;
uniform uint $outside_slot;

/* Of direct data, a voxel that is not finite was uploaded with a negative alpha. */
vec4 $texel_or(sampler3D grid, ivec3 i, vec4 stand_in)
{
  vec4 texel = texelFetch(grid, i, 0);
  return bool($DIRECT * $NON_FINITE) && texel.a < 0.0 ? stand_in : texel;
}

vec4 $filtered(sampler3D grid, Part part, vec3 p)
{
#if FILTER == NEAREST
  return texelFetch(grid, nearest(part, p), 0);
#elif FILTER == LINEAR && !($DIRECT && $NON_FINITE)
  return textureLod(grid, normalized(part, p), 0.0);
#else
  vec3 f;
  ivec3 base = locate(part, p, f);
  ivec4 x = four_columns(part, base);
  vec4 wx = four_weights(f.x), wy = four_weights(f.y), wz = four_weights(f.z), sum = vec4(0.0);
  vec4 centre = texelFetch(grid, nearest(part, p), 0);
  int i = 0;
  do {
    ivec2 yz = row_of_sixteen(part, base, i);
    mat4 row = mat4($texel_or(grid, ivec3(x.x, yz), centre), $texel_or(grid, ivec3(x.y, yz), centre),
                    $texel_or(grid, ivec3(x.z, yz), centre), $texel_or(grid, ivec3(x.w, yz), centre));
    sum += pick(wy, i & 3) * pick(wz, i >> 2) * (row * wx);
  } while (++i < sixteen);
  return sum;
#endif
}

#if $SCALARS
/* A stored value, or ABSENT. */
float $voxel(ivec3 i)
{
  float value = float(texelFetch($volume, i, 0).r) * $to_stored.x + $to_stored.y;
#if $NORMALIZED_TEXTURE
  value = round(value);
#endif
  return value;
}

vec4 $four_voxels(ivec3 a, ivec3 b, ivec3 c, ivec3 d, float stand_in)
{
  vec4 v = vec4($voxel(a), $voxel(b), $voxel(c), $voxel(d));
#if $NON_FINITE
  v = mix(v, vec4(stand_in), greaterThanEqual(v, vec4(ABSENT)));
#endif
  return v;
}

/* The stored value at p, or ABSENT. Where all the voxels around are equal it is exactly theirs, or
 * a step in the transfer function would show noise. */
float $value_at(vec3 p)
{
#if FILTER == LINEAR && !$BY_HAND
  float value = textureLod($volume, normalized($volume_part, p), 0.0).r;
#if $NORMALIZED_TEXTURE
  value = round(value * $to_stored.z) * $to_stored.w + $to_stored.y;
#endif
  return value;
#else
  float centre = $voxel(nearest($volume_part, p)), value = centre;
  vec3 f;
  ivec3 a = locate($volume_part, p, f);
#if FILTER == LINEAR
  ivec3 b = min(a + 1, ivec3($volume_part.last));
  vec4 v = $four_voxels(a, ivec3(b.x, a.yz), ivec3(a.x, b.y, a.z), ivec3(b.xy, a.z), centre);
  v += ($four_voxels(ivec3(a.xy, b.z), ivec3(b.x, a.y, b.z), ivec3(a.x, b.yz), b, centre) - v) * f.z;
  v.xy += (v.zw - v.xy) * f.y;
  value = v.x + (v.y - v.x) * f.x;
#elif FILTER == CUBIC
  ivec4 x = four_columns($volume_part, a);
  vec4 wx = cubic_weights(f.x), wy = cubic_weights(f.y), wz = cubic_weights(f.z);
  int i = 0;
  do {
    ivec2 yz = row_of_sixteen($volume_part, a, i);
    vec4 v = $four_voxels(ivec3(x.x, yz), ivec3(x.y, yz), ivec3(x.z, yz), ivec3(x.w, yz), centre);
    value += pick(wy, i & 3) * pick(wz, i >> 2) * dot(v - centre, wx);
  } while (++i < sixteen);
#endif
#if $NON_FINITE
  value = centre >= ABSENT ? centre : value;
#endif
  return value;
#endif
}
#endif

#if $LABELS
uint $slot_at(vec3 p)
{
  vec3 q = bool($SHARED_GRID) ? p : $to_label * vec4(p, 1.0);
#if SMOOTH_LABELS
  vec3 f;
  ivec3 a = locate($labels_part, q, f), b = min(a + 1, ivec3($labels_part.last));
  uvec4 front = uvec4(texelFetch($labels, a, 0).r, texelFetch($labels, ivec3(b.x, a.yz), 0).r,
                      texelFetch($labels, ivec3(a.x, b.y, a.z), 0).r,
                      texelFetch($labels, ivec3(b.xy, a.z), 0).r);
  uvec4 back = uvec4(texelFetch($labels, ivec3(a.xy, b.z), 0).r,
                     texelFetch($labels, ivec3(b.x, a.y, b.z), 0).r,
                     texelFetch($labels, ivec3(a.x, b.yz), 0).r, texelFetch($labels, b, 0).r);
  vec4 weights = vec2(1.0 - f.x, f.x).xyxy * vec2(1.0 - f.y, f.y).xxyy;
  uint slot = 0u;
  float most = 0.0;
  for (int i = 0; i < 8; i++) {
    uvec4 which = uvec4(i < 4 ? front[i & 3] : back[i & 3]);
    float sum = dot(mix(vec4(equal(front, which)), vec4(equal(back, which)), f.z), weights);
    slot = sum > most ? which.x : slot;
    most = max(most, sum);
  }
#else
  uint slot = textureLod($labels, normalized($labels_part, q), 0.0).r;
#endif
#if $SCALARS && !$SHARED_GRID
  if (any(greaterThan(abs(q + 0.5 - 0.5 * $label_size), 0.5 * $label_size)))
    slot = $outside_slot;
#endif
  return slot;
}
#endif

#if $LABELS && !$SCALARS
#if $OVERLAPS
/* A segment that others overlap spans several slots, which have one outline while they show it
 * alone. */
Row $row_of(uint slot);

bvec4 $are_alike(uvec4 these, uint slot)
{
  return equal(vec4($row_of(these.x).label, $row_of(these.y).label, $row_of(these.z).label,
                    $row_of(these.w).label), vec4($row_of(slot).label));
}
#else
bvec4 $are_alike(uvec4 these, uint slot)
{
  return equal(these, uvec4(slot));
}
#endif

/* The gradient of a volume that is 1 in this slot, interpolated linearly: both steps at once, as
 * weights on the 4×4×4 voxels around p. */
vec3 $outline_gradient(vec3 p, uint slot)
{
  vec3 f, w = gradient_weights, sum = vec3(0.0);
  ivec3 base = locate($labels_part, p, f);
  ivec4 x = four_columns($labels_part, base);
  int i = 0;
  do {
    ivec2 yz = row_of_sixteen($labels_part, base, i), j = ivec2(i & 3, i >> 2);
    vec4 inside = vec4($are_alike(uvec4(texelFetch($labels, ivec3(x.x, yz), 0).r,
                                        texelFetch($labels, ivec3(x.y, yz), 0).r,
                                        texelFetch($labels, ivec3(x.z, yz), 0).r,
                                        texelFetch($labels, ivec3(x.w, yz), 0).r), slot));

    /* Along each axis: the weight as a centre, as a neighbour, and in the difference. */
    vec3 along = mix(inside.xyz, inside.yzw, f.x);
    vec2 share = mix(1.0 - f.yz, f.yz, vec2(j & 1));
    vec3 beside = vec3(along.x + along.z, share);
    vec3 centre = vec3(along.y, (1.0 - share) * vec2((j + 1) >> 1 & 1));
    vec3 across = vec3(along.z - along.x, share * vec2((j & 2) - 1));
    sum += across * (w.x * centre.yzx * centre.zxy + w.z * beside.yzx * beside.zxy +
                     w.y * (centre.yzx * beside.zxy + beside.yzx * centre.zxy));
  } while (++i < sixteen);

  /* Deep inside a label, all that is left is rounding. */
  return dot(sum, sum) > 1e-13 ? sum : vec3(0.0);
}
#endif
