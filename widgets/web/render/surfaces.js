/** Draws triangle meshes into a raster, lit as vlx-stage-surfaces.c lights them. */

import { builtIn } from "../built-in.js";
import { unpack } from "../data/unpack.js";
import { fogFeatures } from "./frame.js";
import { apply, byColumns, column, cross, dot, invert, transposed } from "./math.js";
import { define, shaderFiles } from "./program.js";

/** @typedef {import("../types.js").PackedGrid} PackedGrid */
/** @typedef {import("./rasters.js").Raster} Raster */

/**
 * @typedef {object} Surface
 * @property {import("../types.js").Affine} matrix
 * @property {import("../types.js").Color} color The vertices' colours multiply it.
 * @property {boolean} opaque
 * @property {boolean} smooth
 * @property {boolean} clipped
 * @property {PackedGrid} faces
 * @property {PackedGrid} positions
 * @property {PackedGrid} normals The fourth component is a factor on the Lambert term.
 * @property {PackedGrid | null} colors
 */

const VERTEX = `
  layout(location = 0) in vec3 position;
  layout(location = 1) in vec4 own_normal;
  layout(location = 2) in vec4 own_color;
  uniform mat4x3 to_world;
  uniform mat3 normal_to_world;
  uniform vec3 centre;
  out vec4 normal, color;
  out vec3 point;
  void main() {
    vec3 in_world = to_world * vec4(position, 1.0);
    point = in_world - centre;
    normal = vec4(normal_to_world * own_normal.xyz, own_normal.w);
    color = own_color;
    place(projection * vec4(in_world, 1.0));
  }
`;

// The face says which side is seen. Near the outline the smooth normal would say otherwise.
const FRAGMENT = `
  uniform vec3 light_direction, ambient, diffuse, highlight;
  uniform float shininess, cel_levels, front_side;
  uniform mat3 world_direction;
  uniform vec4 surface_color;
  uniform bool is_smooth, is_clipped;
  in vec4 normal, color;
  in vec3 point;
  uniform sampler3D shadows;
  uniform mat4x3 to_shadows;
  uniform mat3 shadow_lift;
  float reach_of_light(vec3 n) {
    vec3 cell = to_shadows * vec4(point, 1.0) + shadow_lift * n;
    return textureLod(shadows, (cell + 0.5) / vec3(textureSize(shadows, 0)), 0.0).r;
  }
  bool is_kept() {
    Span span;
    bool kept = false;
    start_spans(ivec2(gl_FragCoord.xy));
    do {
      span = next_span();
      kept = kept || (span.near <= depth && depth <= span.far);
    } while (!span.is_last);
    return kept;
  }
  void main() {
    vec3 to_eye = -normalize(world_direction * vec3(gl_FragCoord.xy, 1.0));
    vec3 face = cross(normalize(dFdx(point)), normalize(dFdy(point)));
    float side = gl_FrontFacing ? front_side : -front_side;
    vec3 n = normalize(is_smooth ? normal.xyz * side : faceforward(face, -to_eye, face));
    vec3 halfway = normalize(light_direction + to_eye);
  #if SHADOWS
    float reach = reach_of_light(n);
  #else
    float reach = 1.0;
  #endif
    float lambert = reach * max(dot(n, light_direction), 0.0) * normal.w;
    float shine = reach * float(SPECULAR) * pow(max(dot(n, halfway), 1e-20), shininess);
    if (CEL != 0) {
      lambert = min(floor(lambert * cel_levels) + 1.0, cel_levels) / cel_levels;
      shine = float(shine > 0.5);
    }
    vec4 base = color * surface_color;
    vec3 lit = min(base.rgb * (ambient + diffuse * lambert) + highlight * shine, 1.0);
    put_layer(is_clipped && !is_kept() ? vec4(0.0) : vec4(fogged(lit, depth), 1.0) * base.a);
  }
`;

// Stands in for common.glsl, which is mostly about volumes.
const TABLES = `
  #define FAR 1e30
  ivec2 in_table(int index) { return ivec2(index % TABLE_WIDTH, index / TABLE_WIDTH); }
`;

/** @type {WeakMap<PackedGrid, {gl: WebGL2RenderingContext, vertices: WebGLVertexArrayObject}>} By faces. */
const uploaded = new WeakMap();

/** @param {WebGL2RenderingContext} gl @param {Surface} surface */
async function getVertices(gl, { faces, positions, normals, colors }) {
  const known = uploaded.get(faces);
  if (known?.gl === gl) return known.vertices;

  const grids = await Promise.all(
    [positions, normals, colors, faces].map((grid) => grid && unpack(grid)),
  );
  const vertices = gl.createVertexArray();
  gl.bindVertexArray(vertices);
  grids.forEach((grid, i) => {
    const type = [gl.FLOAT, gl.SHORT, gl.UNSIGNED_BYTE][i];
    const target = type ? gl.ARRAY_BUFFER : gl.ELEMENT_ARRAY_BUFFER;
    if (!grid) return;
    gl.bindBuffer(target, gl.createBuffer());
    gl.bufferData(target, grid.data, gl.STATIC_DRAW);
    if (!type) return;
    gl.enableVertexAttribArray(i);
    gl.vertexAttribPointer(i, grid.components, type, true, 0, 0);
  });
  uploaded.set(faces, { gl, vertices });
  return vertices;
}

/** @param {Raster} raster @param {Surface[]} surfaces */
export async function drawSurfaces(
  { device, frame, spans, vertexHead, fragmentHead, uniforms },
  surfaces,
) {
  const { gl } = device;
  const { scene, rays, shadows } = frame;
  const features = {
    ...builtIn.constants,
    ...spans.features,
    ...fogFeatures(scene.fog),
    EDGES: 0,
    RASTERS: 0,
    SHADOWS: !!shadows,
    SPECULAR: scene.mode === "specular",
    CEL: scene.renderStyle === "cel",
  };
  const source = define(features) + TABLES + shaderFiles("fog.glsl", "shapes.glsl", "spans.glsl");

  for (const surface of surfaces) {
    const { matrix } = surface;
    const program = await device.program(source + fragmentHead + FRAGMENT, vertexHead + VERTEX);
    gl.bindVertexArray(await getVertices(gl, surface));
    gl.vertexAttrib4f(2, 1, 1, 1, 1);
    program.use({
      ...uniforms,
      ...spans.uniforms,
      ...frame.light,
      to_depth: [1, 0],
      world_direction: rays.direction.flat(),
      centre: rays.target,
      to_world: byColumns(matrix),
      normal_to_world: transposed(invert(matrix)),
      // Rows run down the picture, which turns every face over, as a matrix that mirrors does.
      front_side: -Math.sign(dot(column(matrix, 0), cross(column(matrix, 1), column(matrix, 2)))),
      shadows: shadows?.texture ?? null,
      shadow_lift: shadows?.lift,
      to_shadows: shadows && [
        ...byColumns(shadows.toCell).slice(0, 9),
        ...apply(shadows.toCell, rays.target),
      ],
      surface_color: surface.color,
      is_smooth: surface.smooth,
      is_clipped: surface.clipped,
    });
    gl.drawElements(gl.TRIANGLES, 3 * surface.faces.size[0], gl.UNSIGNED_INT, 0);
    gl.bindVertexArray(null);
  }
}
