/* The path tracer: the lights, and scattering. See VlxTraceScene. */

#define UNRIVALLED 1e15 /* a density for directions in which no shadow ray is sent */

uniform sampler2D environment; /* its texels, and then its tickets in fours */
uniform mat3 light_axes;
uniform vec3 key_irradiance, gloss_color;
uniform float key_spread, key_chance, gloss, gloss_focus;

/* The share that the coat mirrors. */
float gloss_of(Vertex v)
{
  float rest = 1.0 - clamp(-dot(v.normal, v.direction), 0.0, 1.0), square = rest * rest;

  return v.is_surface ? gloss * mix(GLOSS_FACING, GLOSS_GRAZING, square * square * rest) : 0.0;
}

/* What is scattered that way, over the density with which scatter() draws it; then that density. */
vec4 evaluate(Vertex v, vec3 toward)
{
  float k = gloss_focus, coat = gloss_of(v);
  float off = 1.0 - k * min(dot(reflect(v.direction, v.normal), toward), 1.0);
  float glossy = coat * (1.0 - k * k) / (4.0 * PI * off * off);
  float matt = v.is_surface ? max(dot(v.normal, toward), 0.0) / PI : 0.25 / PI;
  float density = (1.0 - coat) * matt + glossy;

  return vec4(v.albedo + (gloss_color - v.albedo) * (glossy / max(density, 1e-20)), density);
}

bool is_above(Vertex v, vec3 toward)
{
  return !v.is_surface || dot(v.normal, toward) > 0.0;
}

/* The radiance, and the density with which shadow rays go that way. */
vec4 read_environment(int index, float stretch)
{
  vec4 texel = texelFetch(environment, in_table(index), 0);

  return vec4(texel.rgb, (1.0 - key_chance) * texel.a * stretch * stretch * stretch);
}

/* What a ray that leaves the scene finds, with its share in multiple importance sampling. */
vec3 see_environment(vec3 direction, float density)
{
  vec3 d = direction * light_axes;
  ivec2 place = clamp(ivec2((to_square(d) + 1.0) * (0.5 * float(ENVIRONMENT_SIDE))), 0, ENVIRONMENT_SIDE - 1);
  vec4 texel = read_environment(place.y * ENVIRONMENT_SIDE + place.x, 1.0 / dot(abs(d), vec3(1.0)));
  float ratio = min(texel.a / max(density, 1e-15), 1e15);

  return texel.rgb / (1.0 + ratio * ratio);
}

/* Chooses the key light or the environment. Returns what comes from there, if nothing is in the way. */
vec3 sample_light(Vertex v, out vec3 toward)
{
  float choice = roll(DRAW_LIGHT);
  vec2 place = vec2(roll(DRAW_LIGHT_U), roll(DRAW_LIGHT_V));
  vec4 texel = vec4(key_irradiance, key_chance);
  vec3 own = vec3(0.0, 0.0, 1.0 - place.x * key_spread);

  own.xy = around_circle(place.y) * sqrt(max(1.0 - own.z * own.z, 0.0));
  if (choice >= key_chance) {
    int ticket = min(int((choice - key_chance) / (1.0 - key_chance) * float(TICKETS)), TICKETS - 1);
    int index = int(pick(texelFetch(environment, in_table(ENVIRONMENT_SIDE * ENVIRONMENT_SIDE + ticket / 4), 0), ticket & 3));
    own.xy = (vec2(index % ENVIRONMENT_SIDE, index / ENVIRONMENT_SIDE) + place) * (2.0 / float(ENVIRONMENT_SIDE)) - 1.0;
    own.z = 1.0 - abs(own.x) - abs(own.y);
    own.xy -= signs_of(own.xy) * max(-own.z, 0.0);
    texel = read_environment(index, length(own));
  }
  toward = light_axes * normalize(own);

  vec4 scattered = evaluate(v, toward);
  float rival = choice < key_chance ? 0.0 : scattered.a;
  return is_above(v, toward) ? texel.rgb * scattered.rgb * (scattered.a * texel.a / (texel.a * texel.a + rival * rival))
                             : vec3(0.0);
}

/* Draws the next direction. Returns what evaluate() does. */
vec4 scatter(Vertex v, out vec3 toward)
{
  bool glossy = roll(DRAW_LOBE) < gloss_of(v);
  float u = roll(DRAW_U), even = 2.0 * u - 1.0;
  vec3 axis = glossy ? reflect(v.direction, v.normal) : v.is_surface ? v.normal : v.direction;
  float cosine = glossy ? (even + gloss_focus) / (1.0 + gloss_focus * even) : v.is_surface ? sqrt(u) : even;

  toward = around_axis(axis, cosine, roll(DRAW_V));

  vec4 scattered = evaluate(v, toward);
  return vec4(scattered.rgb, is_above(v, toward) ? scattered.a : UNRIVALLED);
}
