/**
 * Surfaces, markers and lines as layers among the volumes. They are rasterised into a few pictures of
 * depth and colour, which spans.glsl reads. Translucent ones are taken front to back by depth peeling.
 */

import { drawCasings, drawCores, hasLinesInDepth } from "./lines.js";
import { drawMarkers } from "./markers.js";
import { byColumns, length, sub } from "./math.js";
import { drawSurfaces } from "./surfaces.js";

/** @typedef {import("./device.js").Device} Device */
/** @typedef {import("./frame.js").Frame} Frame */

/**
 * What draws into one raster gets: the GLSL that its shaders start with, and their uniforms.
 * @typedef {object} Raster
 * @property {Device} device
 * @property {Frame} frame
 * @property {import("./spans.js").Spans} spans
 * @property {string} vertexHead It has place(), which takes column × w, row × w and depth, and
 *   place_on_picture(), which takes column, row and depth.
 * @property {string} fragmentHead It has `depth`, and put_layer() for a premultiplied colour. That
 *   gives way to any other that is less than `yielding` behind it.
 * @property {import("./program.js").Uniforms} uniforms
 */

const MOST_PEELS = 4;

const vertexHead = `
  uniform vec3 picture_terms;
  uniform mat4x3 projection;
  out float depth;
  void place(vec3 p) {
    float w = 1.0 + p.z * picture_terms.z;
    depth = p.z;
    gl_Position = vec4(p.xy * picture_terms.xy - w, 0.0, w);
  }
  void place_on_picture(vec3 p) { place(vec3(p.xy * (1.0 + p.z * picture_terms.z), p.z)); }
`;

// WebGL's depth only has to keep the order, and has no planes of its own to cut at.
const fragmentHead = `
  uniform usampler2DArray peeled;
  uniform int last_peel;
  uniform vec3 depth_terms;
  in float depth;
  out uvec2 layer;
  float yielding = 0.0;
  void put_layer(vec4 color) {
    uvec4 bytes = uvec4(clamp(color, 0.0, 1.0) * 255.0 + 0.5) << uvec4(0, 8, 16, 24);
    uvec2 last = texelFetch(peeled, ivec3(gl_FragCoord.xy, max(last_peel, 0)), 0).xy;
    bool is_peeled = last_peel >= 0 && (last.y == 0u || depth <= uintBitsToFloat(last.x));
    if (bytes.a == 0u || is_peeled || depth < depth_terms.x || depth > depth_terms.y) discard;
    layer = uvec2(floatBitsToUint(depth), bytes.r | bytes.g | bytes.b | bytes.a);
    gl_FragDepth = 0.5 + 0.5 * (depth + yielding) / (abs(depth + yielding) + depth_terms.z);
  }
`;

/**
 * What is drawn into each raster, and whether only behind the one before.
 * @param {Frame} frame
 * @returns {{peels: boolean, draw: (raster: Raster) => Promise<unknown>}[]}
 */
function planRasters({ snapshot }) {
  const { surfaces, markers } = snapshot.shapes;
  const opaque = surfaces.filter((surface) => surface.opaque);
  const translucent = surfaces.filter((surface) => !surface.opaque);
  const peels = Math.min(
    MOST_PEELS * translucent.length + markers.length,
    MOST_PEELS + Number(markers.length > 0),
  );
  /** @param {Raster} raster */
  const drawTranslucent = async (raster) => {
    await drawSurfaces(raster, translucent);
    await drawMarkers(raster, markers);
  };

  return [
    ...(opaque.length > 0
      ? [{ peels: false, draw: (/** @type {Raster} */ raster) => drawSurfaces(raster, opaque) }]
      : []),
    ...Array.from({ length: peels }, (_, i) => ({ peels: i > 0, draw: drawTranslucent })),
    ...(hasLinesInDepth(snapshot) ? [drawCasings, drawCores] : []).map((draw) => ({
      peels: false,
      draw,
    })),
  ];
}

/**
 * @param {Device} device
 * @param {Frame} frame
 * @param {import("./spans.js").Spans} spans
 * @returns {Promise<import("./texture.js").Texture | null>} An array of them, if there are any.
 */
export async function drawRasters(device, frame, spans) {
  const { gl } = device;
  const { rays, space } = frame;
  const plan = frame.scene.mode === "idle" ? [] : planRasters(frame);
  if (plan.length === 0) return null;

  const size = [rays.width, rays.height];
  const rasters = device.scratch("rasters", "RG32UI", [...size, plan.length], gl.TEXTURE_2D_ARRAY);
  const shared = {
    peeled: rasters,
    projection: byColumns(rays.projection),
    picture_terms: [2 / rays.width, 2 / rays.height, rays.slope],
    depth_terms: [rays.near, rays.far, length(sub(space.corners[0] ?? [1, 1, 1], space.centre))],
  };

  device.drawInto(
    [device.scratch("raster", "RG32UI", size)],
    device.scratch("depths", "DEPTH_COMPONENT32F", size),
  );
  gl.enable(gl.DEPTH_TEST);
  try {
    for (const [index, { peels, draw }] of plan.entries()) {
      const uniforms = { ...shared, last_peel: peels ? index - 1 : -1 };
      gl.clearBufferuiv(gl.COLOR, 0, [0, 0, 0, 0]);
      gl.clear(gl.DEPTH_BUFFER_BIT);
      await draw({ device, frame, spans, vertexHead, fragmentHead, uniforms });
      rasters.bind();
      gl.copyTexSubImage3D(gl.TEXTURE_2D_ARRAY, 0, 0, 0, index, 0, 0, rays.width, rays.height);
    }
  } finally {
    gl.disable(gl.DEPTH_TEST);
  }
  return rasters;
}
