/**
 * Draws measurements and the crosshair that lie among the volumes: see vlx-stage-marks.c. A line is a
 * coloured core in one raster, and a wider, dark casing just behind it in another.
 */

import { CASING, CASING_OPACITY, traceAll } from "./marks.js";
import { JOINT_PIXELS } from "./spans.js";

/** @typedef {import("./rasters.js").Raster} Raster */

// Each instance is a strip around one segment. It is lifted toward the eye by some pixels' widths, so
// that what a line lies on does not hide it.
const VERTEX = `
  layout(location = 0) in vec3 from;
  layout(location = 1) in vec3 to;
  uniform float reach, lift;
  flat out vec4 ends;
  void main() {
    vec2 line = to.xy - from.xy, ahead = reach * (line == vec2(0.0) ? vec2(1, 0) : normalize(line));
    vec2 corner = 2.0 * vec2(gl_VertexID >> 1, gl_VertexID & 1) - 1.0;
    vec3 p = gl_VertexID < 2 ? from : to;
    p.xy += corner.x * ahead + corner.y * vec2(-ahead.y, ahead.x);
    p.z -= lift * (1.0 + p.z * picture_terms.z);
    ends = vec4(from.xy, line);
    place_on_picture(p);
  }
`;

// Where two segments meet, the one that covers more of the pixel wins.
const FRAGMENT = `
  uniform float reach, joint;
  uniform vec4 color;
  flat in vec4 ends;
  void main() {
    vec2 offset = gl_FragCoord.xy - ends.xy;
    float share = clamp(dot(offset, ends.zw) / (dot(ends.zw, ends.zw) + 1e-20), 0.0, 1.0);
    float coverage = clamp(reach - length(offset - ends.zw * share), 0.0, 1.0);
    yielding = joint * (1.0 - coverage);
    put_layer(vec4(color.rgb, 1.0) * color.a * coverage);
  }
`;

/** @type {(snapshot: import("../types.js").Snapshot) => boolean} */
export const hasLinesInDepth = ({ scene, shapes }) =>
  (scene.showCursor && !scene.cursorOnTop) || shapes.measurements.some(({ onTop }) => !onTop);

/** @param {Raster} raster @param {boolean} casings */
async function draw({ device, frame, vertexHead, fragmentHead, uniforms }, casings) {
  const { snapshot, space, rays } = frame;
  const size = frame.pixelScale * (snapshot.shapes.annotationGrowth ?? 1);
  const program = await device.program(fragmentHead + FRAGMENT, vertexHead + VERTEX);

  for (const { color, width, segments } of traceAll(snapshot, space, rays, size, false)) {
    const outer = (width + 2 * CASING) * size;
    const own = casings ? outer : width * size;
    const [red, green, blue, alpha] = casings ? [0, 0, 0, CASING_OPACITY * color[3]] : color;
    program.use({
      ...uniforms,
      color: [red, green, blue, alpha * Math.min(own, 1)],
      reach: Math.max(own, 1) / 2 + 0.5,
      lift: outer * rays.pixel * (casings ? 0.5 : 1),
      joint: JOINT_PIXELS * rays.pixel,
    });
    device.drawInstances(segments.flat(2), [3, 3]);
  }
}

/** @param {Raster} raster */
export const drawCasings = (raster) => draw(raster, true);

/** @param {Raster} raster */
export const drawCores = (raster) => draw(raster, false);
