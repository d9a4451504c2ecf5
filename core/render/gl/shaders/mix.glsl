/* One ray through several volumes, mixed sample by sample: their optical depths add, and each gives
 * its share of the colour. A line with a dollar sign is repeated for each volume. */

#define RUN 8.0 /* planes between looks at the blocks */

vec3 mixed_color(float k, float depth)
{
  vec4 tints = vec4(0.0);
  float uncovered = 1.0;
  vec3 sum = vec3(0.0);

  $add_tint(k, tints, uncovered);
  vec3 tint = tints.rgb * ((1.0 - uncovered) / max(tints.a, 1e-20));
  sum += $weighted_color(tint, uncovered);
  return sum / depth;
}

void mix_plane(float k)
{
  vec2 sums = vec2(0.0);

  sums += $weigh(k);
  float depth = sums.x, merit = BLEND == MIN_OPACITY ? -depth : depth;
  if (depth > 1e-30 && (ACCUMULATES || merit > best)) {
    vec4 color = vec4(mixed_color(k, depth), 1.0);
    float middle = sums.y / depth, alpha = 1.0 - exp2(max(-depth, -100.0));
#if BLEND == COMPOSITE
    put_behind(total, color * alpha, middle);
#elif BLEND == ADDITIVE
    total += color * alpha;
    place = min(place, middle);
#else
    total = color;
    best = merit;
    place = middle;
#endif
  }
}

/* "owned" are the places that belong to this pass. */
void cross_span(vec2 span, vec2 owned)
{
  vec2 owned_planes = planes_owned(overlap(span, near_far), owned);
  float k = -FAR, next;

  $enter_span(span, owned_planes);
  do {
    next = FAR;
    next = min(next, $skip_to(k));
    if (next < FAR && !is_finished()) {
      k = max(k, next);
      float stop = k + RUN;
      do
        mix_plane(k++);
      while (k < stop && !is_finished());
    }
  } while (next < FAR && !is_finished());
}
