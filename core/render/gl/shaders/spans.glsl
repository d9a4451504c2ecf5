/* The spans of one ray, front to back: see VlxSpan. In a tile that meshes, surfaces or markers
 * touch, the geometry stage has worked them out. In any other they are found here, from the convex
 * clips and the edges of the boundary box. A web page has no such stage: it rasterises its surfaces
 * and markers into a few pictures, the rasters, whose layers are met here too. Depths are in mm. */

#define HAS_LAYERS (STAGED + EDGES + RASTERS != 0)

struct Span {
  float near, far;
  float cut; /* the depth of the last cut face at or before near, or −FAR */
  vec3 normal;
  vec4 layer; /* at far; premultiplied */
  bool is_last;
};

uniform usampler2D tiles; /* see VlxGlSpans */
uniform int tiles_across;
uniform float near_depth;

int staged_span; /* where the next is in the table of shapes; −1 if they are found here */
Chord remaining; /* within all the clips that keep, from the last face that was passed on */
float reached;   /* the end of the last span */
#if HOLES > 0
Chord holes[HOLES]; /* the clips that cut away */
#endif

#if RASTERS > 0
uniform highp usampler2DArray rasters; /* a depth as its bits, and a premultiplied colour as bytes */
uvec2 raster_layers[RASTERS];          /* in no order; the colour is 0 where there is none */
#endif

void start_spans(ivec2 pixel)
{
  vec3 centre = vec3(vec2(pixel) + 0.5, 1.0);
  uint tile = 0u;

#if RASTERS > 0
  for (int i = 0; i < RASTERS; i++)
    raster_layers[i] = texelFetch(rasters, ivec3(pixel, i), 0).xy;
#endif
#if STAGED || EDGES
  tile = texelFetch(tiles, in_table(pixel.y / TILE * tiles_across + pixel.x / TILE), 0).r;
#endif
#if STAGED
  int first = int(tile) & (SAME_SPANS - 1);
  staged_span = tile >= uint(SAME_SPANS) ? first : -1;
  if (tile >= uint(OWN_SPANS))
    staged_span = int(texelFetch(tiles, in_table(first + pixel.y % TILE * TILE + pixel.x % TILE), 0).r);
#endif
#if EDGES
  cross_edges(tile < uint(SAME_SPANS) ? tile : 0u, centre.xy);
#endif
  remaining = Chord(-FAR, FAR, vec3(0.0));
  reached = -FAR;
#if CLIPS
  int index = first_clip;
#if HOLES > 0
  for (int i = 0; i < HOLES; i++) {
    holes[i] = cross_clip(index, centre, true);
    if (!(holes[i].enter < holes[i].leave))
      holes[i] = Chord(FAR, FAR, vec3(0.0));
  }
#endif
  for (int i = HOLES; i < n_clips; i++) {
    Chord chord = cross_clip(index, centre, false);
    remaining.normal = chord.enter > remaining.enter ? chord.normal : remaining.normal;
    remaining.enter = max(remaining.enter, chord.enter);
    remaining.leave = min(remaining.leave, chord.leave);
  }
#endif
}

/* Moves the start of what remains out of any holes, and returns where the next one begins. */
float pass_holes()
{
  float next = FAR;

#if HOLES > 0
  for (int turn = 0; turn < HOLES * HOLES; turn++) {
    Chord hole = holes[turn % HOLES];
    if (hole.enter <= remaining.enter && remaining.enter < hole.leave) {
      remaining.enter = hole.leave;
      remaining.normal = hole.normal;
    }
  }
  for (int i = 0; i < HOLES; i++)
    next = holes[i].enter > remaining.enter ? min(next, holes[i].enter) : next;
#endif
  return next;
}

/* The depth of the nearest edge or raster's layer that is left, or FAR. */
float nearest_layer()
{
  float depth = FAR;

#if EDGES
  depth = min(min(edge_depths.x, edge_depths.y), min(edge_depths.z, edge_depths.w));
#endif
#if RASTERS > 0
  for (int i = 0; i < RASTERS; i++)
    depth = raster_layers[i].y != 0u ? min(depth, uintBitsToFloat(raster_layers[i].x)) : depth;
#endif
  return depth;
}

/* Uses up what lies at this depth, and returns its premultiplied colour. */
vec4 pass_layer(float depth)
{
  vec4 color = vec4(0.0);

#if EDGES
  bvec4 passed = equal(edge_depths, vec4(depth));
  color = vec4(edge_color.rgb, 1.0) * min(dot(edge_opacities, vec4(passed)), 1.0);
  edge_depths = mix(edge_depths, vec4(FAR), passed);
#endif
#if RASTERS > 0
  for (int i = 0; i < RASTERS; i++) {
    uint bytes = uintBitsToFloat(raster_layers[i].x) == depth ? raster_layers[i].y : 0u;
    color += (1.0 - color.a) * vec4(uvec4(bytes) >> uvec4(0, 8, 16, 24) & 255u) / 255.0;
    raster_layers[i].y -= bytes;
  }
#endif
  return color;
}

/* Each call uses up a layer, or a stretch that the clips keep. */
Span find_span()
{
  float end = min(pass_holes(), remaining.leave);
  bool any_kept = remaining.enter < end;
  Span span = Span(max(remaining.enter, reached), end,
                   remaining.enter > near_depth ? remaining.enter : -FAR, remaining.normal,
                   vec4(0.0), !(any_kept && end < remaining.leave));

#if EDGES || RASTERS > 0
  float depth = nearest_layer();
  if (depth < FAR && (depth <= end || !any_kept)) {
    span.near = any_kept ? span.near : depth;
    span.far = reached = depth;
    span.layer = pass_layer(depth);
    span.is_last = span.layer.a >= 1.0;
    return span;
  }
  span.is_last = span.is_last && !(depth < FAR);
#endif
  remaining.enter = any_kept ? end : remaining.enter;
  return span;
}

Span next_span()
{
#if STAGED
  if (staged_span >= 0) {
    vec4 head = shape_part(staged_span);
    staged_span += 3;
    return Span(head.x, head.y, head.z, shape_part(staged_span - 2).xyz,
                shape_part(staged_span - 1), head.w != 0.0);
  }
#endif
#if EDGES || CLIPS || RASTERS > 0
  return find_span();
#else
  return Span(-FAR, FAR, -FAR, vec3(0.0), vec4(0.0), true);
#endif
}
