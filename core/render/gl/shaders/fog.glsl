/* Fog, by depth: see VlxLight. */

uniform vec3 fog_color;
uniform vec3 fog_terms; /* front, end and rate */
uniform vec2 to_depth;  /* a factor and a term, from steps to mm */

vec3 fogged(vec3 color, float place)
{
#if FOG != NO_FOG
  float z = max(place * to_depth.x + to_depth.y - fog_terms.x, 0.0), x = fog_terms.z * z;
  float left = FOG == LINEAR_FOG ? (fog_terms.y - z) * fog_terms.z
                                 : exp(FOG == EXP_FOG ? -x : -x * x);
  color = mix(fog_color, color, clamp(left, 0.0, 1.0));
#endif
  return color;
}
