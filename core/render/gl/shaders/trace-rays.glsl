/* The path tracer: what its parts share. It follows one path for each pixel, by the method of the
 * CPU's in core/render/trace, and reads volumes through the ray caster's sample and classify.
 *
 * Positions are in mm from the scene's centre. */

#define PI 3.14159265
#define MET_NOTHING (-1)
#define MET_SURFACE (-2)

struct Ray {
  vec3 origin, direction;
  float start, end;
  int met; /* or the index of a volume */
};

/* The ray under way, and what is known of its end. */
Ray ray;
bool is_shadow_ray;
vec3 met_color;  /* in sRGB */
vec3 met_normal; /* of a surface */
float last_cut;  /* the t of the last face of a clip that the ray has come through */
vec3 last_cut_normal;

uniform uint sample_number;
uniform uint strides[STRATIFIED_BOUNCES * N_DRAWS];
uint pixel_hash, seed;
int bounce;

uint hash(uint x)
{
  x = (x ^ x >> 16) * 0x9E3779B1u;
  x = (x ^ x >> 15) * 0x85EBCA6Bu;
  return x ^ x >> 16;
}

/* Above 0 and below 1. */
float to_share(uint bits)
{
  return float(int(bits >> 8 | 1u)) / 16777216.0;
}

/* The next of the path's unstratified numbers. */
float roll_again()
{
  seed += 1u;
  return to_share(hash(seed));
}

float roll(int draw)
{
  int key = min(bounce, STRATIFIED_BOUNCES - 1) * N_DRAWS + draw;
  float stratified = to_share(hash(pixel_hash + hash(uint(key + 1))) + sample_number * strides[key]);
  float hashed = roll_again();
  return bounce < STRATIFIED_BOUNCES ? stratified : hashed;
}

float greatest_of(vec3 v)
{
  return max(v.x, max(v.y, v.z));
}

vec3 unit(vec3 v)
{
  v /= max(greatest_of(abs(v)), 1e-30);
  return v * inversesqrt(max(dot(v, v), 1e-30));
}

vec2 signs_of(vec2 v)
{
  return 1.0 - 2.0 * vec2(lessThan(v, vec2(0.0)));
}

vec2 around_circle(float share)
{
  float angle = (share - 0.5) * 2.0 * PI;
  return vec2(cos(angle), sin(angle));
}

/* The unit vector at an angle with that cosine from the axis, and that share of a turn around it. */
vec3 around_axis(vec3 axis, float cosine, float share)
{
  vec2 ring = around_circle(share) * sqrt(max(1.0 - cosine * cosine, 0.0));
  vec3 mirror = vec3(axis.xy, axis.z + (axis.z < 0.0 ? -1.0 : 1.0));
  return normalize(vec3(ring, 0.0) - mirror * (dot(ring, axis.xy) / abs(mirror.z)) + axis * cosine);
}

/* The octahedral map of vlx-environment-private.h, from −1 to 1. */
vec2 to_square(vec3 d)
{
  d /= abs(d.x) + abs(d.y) + abs(d.z);
  return d.xy + signs_of(d.xy) * max(-d.z, 0.0);
}

/* Where a path scatters. */
struct Vertex {
  vec3 point; /* from which its next rays start */
  vec3 direction, normal, albedo;
  bool is_surface;
};

/* From 0 at "least" to 1 at four times that. */
float ramp(float x, float least)
{
  return clamp((x - least) / (3.0 * least), 0.0, 1.0);
}
