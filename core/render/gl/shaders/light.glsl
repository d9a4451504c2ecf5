/* Light for any sample: see VlxLight. */

uniform vec3 light_direction, ambient, diffuse, highlight;
uniform float shininess, cel_levels, depth_shading;
uniform sampler3D openness;
uniform Part openness_part;

vec3 to_eye, halfway; /* unit vectors in the world */

/* The last face of a clip before the samples: its place, and its normal. */
float cut_place = -FAR;
vec3 cut_normal = vec3(0.0);

uint cut_rims = 0u; /* a bit for each volume whose first sample was seen: its rim is a cut face */

vec3 lit(vec3 base, vec3 gradient)
{
  float largest = max(abs(gradient.x), max(abs(gradient.y), abs(gradient.z)));
  vec3 normal = gradient / largest;
  normal *= inversesqrt(dot(normal, normal)) * (dot(normal, to_eye) < 0.0 ? -1.0 : 1.0);

  float lambert = max(dot(normal, light_direction), 0.0);
#if CEL
  lambert = min(floor(lambert * cel_levels) + 1.0, cel_levels) / cel_levels;
#endif
  vec3 color = base * (ambient + diffuse * lambert);
#if SPECULAR
  float shine = pow(max(dot(normal, halfway), 1e-20), shininess);
#if CEL
  shine = float(shine > 0.5);
#endif
  color += highlight * shine;
#endif
  return largest > 1e-30 ? min(color, 1.0) : base;
}
