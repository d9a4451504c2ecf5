/* One ray through a volume that is alone. */

#define RUN (bool($BOUNDS) ? 4.0 : 8.0) /* samples between looks at the blocks */
#define SCOUTING_STRIDE 16.0

/* The first visible sample from plane k on, or the one before stop. Moves k past it. */
Sample next_sample(inout float k, float stop, vec2 kept)
{
  Sample s;
  bool again;

  /* llvmpipe goes on working out s for rays that have left the loop, so k must stay put for them. */
  do {
    s = $read_sample(max(k, kept.x), min(k + 1.0, kept.y));
#if !BY_VALUE
    $classify(s);
#endif
    again = bool($LIT + $GRADIENT_OPACITY) && ACCUMULATES && s.entry.a == 0.0 && k + 1.0 < stop;
    k += float(again);
  } while (again);
  k += 1.0;
  return s;
}

/* Loops test at their ends, and do one thing each: rays that run in lockstep pay for every line of
 * a loop's body that any of them may need. */
void march(float k, float beyond, vec2 kept)
{
#if $BOUNDS
  /* A few samples from all along the ray give a first maximum or minimum. Most blocks cannot
   * improve on it, and are then skipped. */
  float scout = k;
  do {
    blend($read_sample(max(scout, kept.x), min(scout + 1.0, kept.y)));
    scout += SCOUTING_STRIDE;
  } while (scout < beyond);
#endif
  do {
    k = $skip_empty_space(k, beyond, kept);
    float stop = bool($SKIPS_EMPTY_SPACE) ? min(k + RUN, beyond) : beyond;
    if (k < stop) {
      do
        blend(next_sample(k, stop, kept));
      while (k < stop && !is_finished());
    }
  } while (k < beyond && !is_finished());
}

/* "owned" are the places that belong to this pass. */
void cross_span(vec2 span, vec2 owned)
{
#if $SCALARS || $LABELS || $DIRECT
  vec2 kept = overlap($inside, span), planes = $planes_within(kept, planes_owned(kept, owned));

  if (planes.x < planes.y && !is_finished()) {
    march(planes.x, planes.y, kept);
    color_chosen();
  }
#endif
}
