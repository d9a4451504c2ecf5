/* One volume as a member of a mixture. */

vec2 $kept;    /* its part of the span */
vec2 $planes;  /* from the next one on which it may be seen, to the one beyond its last */
Sample $taken; /* on the current plane */
float $depth;  /* the optical depth of that sample; 0 if there is none */

void $enter_span(vec2 span, vec2 owned_planes)
{
  $kept = overlap($inside, span);
  $planes = $planes_within($kept, owned_planes);
}

/* The first plane from k on where it may be seen as matter, or FAR. */
float $skip_to(float k)
{
  if ($planes.x <= k && k < $planes.y)
    $planes.x = $skip_empty_space(k, $planes.y, $kept);
  return bool($TINTS) || max($planes.x, k) >= $planes.y ? FAR : $planes.x;
}

bool $take_sample(float k)
{
  if (k < $planes.x || k >= $planes.y)
    return false;
  $taken = $read_sample(max(k, $kept.x), min(k + 1.0, $kept.y));
  $classify($taken);
  if ($taken.entry.a == 0.0)
    return false;
  $weigh_by_gradient($taken);
  return true;
}

/* The optical depth on plane k, and that times its place. Where one sample is chosen, opacities are
 * compared as they are, with no unit or length. */
vec2 $weigh(float k)
{
  $depth = 0.0;
#if !$TINTS
  if ($take_sample(k)) {
    $depth = ACCUMULATES ? $optical_depth($taken) : absorbance($taken.entry.a) * $opacity;
    return vec2($depth, $depth * middle_of($taken));
  }
#endif
  return vec2(0.0);
}

/* The tints together leave Π(1 − a) of the matter's colour, and add their mean colour by a. */
void $add_tint(float k, inout vec4 sum, inout float uncovered)
{
#if $TINTS
  if ($take_sample(k)) {
    float a = $taken.entry.a * $opacity;
    sum += vec4($taken.entry.rgb, 1.0) * a;
    uncovered *= 1.0 - a;
  }
#endif
}

/* Its colour times its optical depth. The tint is premultiplied. */
vec3 $weighted_color(vec3 tint, float uncovered)
{
#if !$TINTS
  if ($depth > 0.0) {
    $taken.entry.rgb = $taken.entry.rgb * uncovered + tint;
    return $color_of($taken) * $depth;
  }
#endif
  return vec3(0.0);
}
