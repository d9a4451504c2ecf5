/* Where a ray is in one volume, and empty-space skipping there. */

uniform mat3 $ray_origin, $ray_direction; /* each from (column, row, 1) */
uniform vec3 $volume_size;
uniform vec3 $occupied[2]; /* a box around all that can be seen */

uniform sampler3D $blocks;
uniform Part $given_blocks_part;
Part $blocks_part;

vec3 $per_voxel; /* 1 / direction */
vec2 $inside;   /* the places within the volume */
vec2 $visible;  /* the planes within the occupied box */

void $aim(vec3 pixel)
{
  $volume_part = held($given_volume_part);
#if $SHARED_GRID && $SCALARS && !$PRE_INTEGRATED
  $labels_part = $volume_part; /* the same, and a sample then works out its place just once */
#else
  $labels_part = held($given_labels_part);
#endif
  $first_slot = $given_first_slot + int(runtime_zero);
  $blocks_part = held($given_blocks_part);
  $to_stored = $given_to_stored + runtime_zero;
  $default_row = $given_default_row + runtime_zero;

  $origin = $ray_origin * pixel;
  $direction = $ray_direction * pixel;
  $per_voxel = inverse_of($direction);
  $inside = overlap(within_box($origin, $per_voxel, vec3(-0.5), $volume_size - 0.5), near_far);
#if $RIM_CUTS
  /* The ray enters by the last of the three near sides that it passes. */
  vec3 sides = min((-0.5 - $origin) * $per_voxel, ($volume_size - 0.5 - $origin) * $per_voxel);
  $rim = max(sides.x, max(sides.y, sides.z));
  $rim_normal = $rim == sides.x   ? $gradient_to_world[0]
                : $rim == sides.y ? $gradient_to_world[1]
                                  : $gradient_to_world[2];
#endif
#if $PLAIN_RIM
  $rim_light = 4.0 * lit(vec3(0.25), $rim_normal); /* so dark a colour is never clamped */
#endif
  $visible = floor(within_box($origin, $per_voxel, $occupied[0], $occupied[1])) + vec2(0.0, 1.0);
}

/* Those of the planes "owned" that may show something of the stretch "kept": the first, and the one
 * beyond the last. */
vec2 $planes_within(vec2 kept, vec2 owned)
{
  vec2 planes = vec2(floor(kept.x + SLIVER), ceil(kept.y - SLIVER));

  planes = planes.x < planes.y ? planes : floor(0.5 * (kept.x + kept.y)) + vec2(0.0, 1.0);
  planes = overlap(overlap(planes, $visible), owned);
  /* Beyond 2^23 planes from the target, adding 1 would get nowhere. */
  return kept.x < kept.y && planes.x < planes.y && max(-planes.x, planes.y) < 8e6 ? planes : vec2(FAR, -FAR);
}

/* Returns the first plane from k on whose sample reads a block that may change the ray's colour. Each
 * block holds its distance to the nearest occupied one, so the ray jumps to the far wall of that
 * empty cube. A pre-integrated sample reads all along its stretch, so it jumps less far. */
float $skip_empty_space(float k, float beyond, vec2 kept)
{
#if $SKIPS_EMPTY_SPACE
  vec3 ahead = vec3(greaterThan($per_voxel, vec3(0.0))), sense = 2.0 * ahead - 1.0;
  bool moved;
  do {
    vec3 p = $point_at(bool($PRE_INTEGRATED) ? max(k, kept.x) : middle_of_plane(k, kept));
    vec3 block = floor(clamp(p / float($BLOCK) - $blocks_part.first, vec3(0.0), $blocks_part.last));
    vec4 facts = textureLod($blocks, (block + 0.5) * $blocks_part.texel, 0.0);
    block += $blocks_part.first;

#if $BOUNDS
    float empty_blocks = max(facts.r, float(!may_win(facts.g, k)));
#else
    float empty_blocks = round(facts.r * 255.0);
#endif
    vec3 wall = block + ahead + sense * (empty_blocks - 1.0);
#if $BOUNDS
    if (empty_blocks == 1.0 && !may_win(facts.b, k))
      wall = (floor(block / float(GROUP)) + ahead) * float(GROUP);
#endif
    vec3 leave = (wall * float($BLOCK) - $origin) * $per_voxel;
    float reach = min(leave.x, min(leave.y, leave.z)) - 0.01;
    float next = bool($PRE_INTEGRATED) ? floor(reach) : max(ceil(reach - 0.5), k + 1.0);
    moved = empty_blocks > 0.0 && next > k;
    k = moved ? next : k;
  } while (moved && k < beyond);
#endif
  return k;
}
