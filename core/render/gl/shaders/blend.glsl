/* The blend modes: how a ray's samples and layers become its colour. */

#define ACCUMULATES (BLEND == COMPOSITE || BLEND == ADDITIVE)
#define BY_VALUE (BLEND == MAXIMUM || BLEND == MINIMUM || BLEND == AVERAGE)
#define BEHIND_LAYER (-FAR)

uniform float depth_opacity;
uniform float given_winning_sign;
float winning_sign; /* times a stored value, the greater wins */

/* All that a ray carries from one pass to the next. */
vec4 total = vec4(0.0); /* premultiplied */
float best = -FAR;      /* how good the chosen sample is, or else unused */
float place = FAR;      /* where the result goes among the layers */
float crossing = FAR;   /* where the opacity first exceeded depth_opacity */
float covered = 0.0;    /* steps averaged */

/* The sample that this pass has chosen, which is coloured only when its span ends. */
#define NONE_CHOSEN vec2(-FAR, -2.0 * FAR)
vec2 chosen = NONE_CHOSEN;

bool is_finished()
{
#if BLEND == COMPOSITE
  return total.a > 0.99;
#elif BLEND == FIRST_HIT
  return best > -FAR;
#else
  return false;
#endif
}

void put_behind(inout vec4 front, vec4 back, float where)
{
  front += (1.0 - front.a) * back;
#if DEPTHS
  crossing = crossing == FAR && front.a > depth_opacity ? where : crossing;
#endif
}

/* The nearest of equals wins. */
bool may_win(float merit, float start)
{
  return merit > best || (merit == best && start < chosen.x);
}

void offer(Sample s, bool counts, float merit)
{
  if (counts && may_win(merit, s.start)) {
    best = merit;
    chosen = vec2(s.start, s.end);
  }
}

#if VOLUMES == 1
/* Takes a sample that was read and, unless BY_VALUE, classified. */
void blend(Sample s)
{
#if BLEND == MAXIMUM || BLEND == MINIMUM
  offer(s, s.present, s.value * winning_sign);
#elif BLEND == AVERAGE
  /* A running mean, which stays exact in a uniform volume. */
  if (s.present) {
    covered += s.end - s.start;
    float share = (s.end - s.start) / max(covered, 1e-20);
    total += ((bool($DIRECT) ? s.entry : vec4(s.value)) - total) * share;
    place = share >= 1.0 ? middle_of(s) : place + (middle_of(s) - place) * share;
  }
#else
  $weigh_by_gradient(s);
#if ACCUMULATES
  vec4 color = vec4($color_of(s), 1.0) * $alpha_of(s);
#endif
#if BLEND == COMPOSITE
  put_behind(total, color, middle_of(s));
#elif BLEND == ADDITIVE
  total += color;
  place = s.entry.a != 0.0 ? min(place, middle_of(s)) : place;
#else
  /* Optical entries order as a does, but for their unit. */
  float strength = bool($OPTICAL) ? -s.entry.a / s.row.per_unit : s.entry.a;
  offer(s, s.entry.a != 0.0, BLEND == MIN_OPACITY ? -min(strength, 1e20) : strength);
#endif
#endif
}

void color_chosen()
{
#if !ACCUMULATES && BLEND != AVERAGE
  if (chosen.y >= chosen.x) {
    Sample s = $read_sample(chosen.x, chosen.y);
    $classify(s);
    $weigh_by_gradient(s);
    total = vec4($color_of(s), 1.0) * (BY_VALUE ? $opacity_of(s) * $opacity : 1.0);
    place = middle_of(s);
    chosen = NONE_CHOSEN;
  }
#endif
}
#endif

/* The volume's premultiplied colour, once the ray has been through all of it. */
vec4 result()
{
#if BLEND == ADDITIVE
  return min(total, 1.0);
#elif BLEND == AVERAGE
  Row row = row_from($default_row[0], $default_row[1], $default_row[2]);
  Sample s = Sample(0.0, 0.0, 0u, row, true, total.x, total, vec3(0.0));
  s.row.per_unit = bool($DIRECT) ? 1.0 : row.per_unit;
  $classify(s);
  return vec4(fogged(s.entry.rgb, place), 1.0) * (covered > 0.0 ? $opacity_of(s) * $opacity : 0.0);
#else
  return total;
#endif
}
