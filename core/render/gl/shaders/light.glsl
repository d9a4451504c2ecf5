/* Light for any sample: see VlxLight. */

uniform vec3 light_direction, ambient, diffuse, highlight;
uniform float shininess, cel_levels, depth_shading;
uniform sampler3D ambient_occlusion;
uniform Part ambient_occlusion_part;

vec3 to_eye, halfway; /* unit vectors in the world */

/* The last face of a clip before the samples: its place, and its normal. */
float cut_place = -FAR;
vec3 cut_normal = vec3(0.0);

uint cut_rims = 0u; /* a bit for each volume whose first sample was seen: its rim is a cut face */

#if SHADOWS
/* The share of the key light that gets to each place: see VlxShadows. */
uniform sampler3D shadows;
uniform Part shadows_part;
uniform mat3 shadow_lift;
uniform vec3 shadow_color;

vec3 shadow_place; /* of the sample that is being lit, in that grid */

float reach_of_light(vec3 normal)
{
  return textureLod(shadows, normalized(shadows_part, shadow_place + shadow_lift * normal), 0.0).r;
}

/* For a colour that has no normal to be lit by. */
vec3 dimmed(vec3 base, float reach)
{
  return base * mix(shadow_color, vec3(1.0), reach);
}
#endif

vec3 lit(vec3 base, vec3 gradient)
{
  float largest = max(abs(gradient.x), max(abs(gradient.y), abs(gradient.z)));
  vec3 normal = gradient / largest;
  normal *= inversesqrt(dot(normal, normal)) * (dot(normal, to_eye) < 0.0 ? -1.0 : 1.0);

#if SHADOWS
  float reach = reach_of_light(largest > 1e-30 ? normal : light_direction);
  vec3 unlit = dimmed(base, reach);
#else
  const float reach = 1.0;
  vec3 unlit = base;
#endif
  float lambert = reach * max(dot(normal, light_direction), 0.0);
#if CEL
  lambert = min(floor(lambert * cel_levels) + 1.0, cel_levels) / cel_levels;
#endif
  vec3 color = base * (ambient + diffuse * lambert);
#if SPECULAR
  float shine = reach * pow(max(dot(normal, halfway), 1e-20), shininess);
#if CEL
  shine = float(shine > 0.5);
#endif
  color += highlight * shine;
#endif
  return largest > 1e-30 ? min(color, 1.0) : unlit;
}
