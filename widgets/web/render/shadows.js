/**
 * The grid of transmittance for `illumination=shadows`: see vlx-shadows.c, which lays it out in the
 * same way. Here the ray caster's own shader finds the cells' opacities, sixteen slices at a time,
 * and one small pass for each slice sweeps the light through them.
 */

import { aim } from "./frame.js";
import {
  AXES,
  along,
  apply,
  boxCorners,
  clamp,
  cross,
  dot,
  fromColumns,
  invert,
  length,
  product,
  radians,
  scale,
  spacing,
  sub,
} from "./math.js";
import { reducesValues } from "./preparation.js";
import { define } from "./program.js";
import { drawRasters } from "./rasters.js";
import { groupUniforms, sceneFeatures, writeSource } from "./ray-caster.js";
import { describeSpans } from "./spans.js";

/** @typedef {import("../types.js").Vec3} Vec3 */
/** @typedef {import("./device.js").Device} Device */
/** @typedef {import("./frame.js").Frame} Frame */
/** @typedef {import("./texture.js").Texture} Texture */
/** @typedef {import("./frame.js").Shadows} Shadows */
/** @typedef {ReturnType<typeof layOut>} Layout */

const PIXELS_FOR_A_CELL = 3.2;
const FEWEST_CELLS = 96;
const MOST_CELLS = 320;
const MOST_STEPS = 4;
const MARGIN = 3;
const ALONG_NORMAL = 1.5;
const TOWARD_LIGHT = 1;
const NEARLY_OPAQUE = 254 / 255; // an opaque layer would end the ray

const SLICES = 16; // two half floats in each component of two outputs
const SIZE_STEP = 16; // each new size costs new textures

// Takes the place of the ray caster's main(). The first turn crosses all the slices at once, and so
// tells where there is nothing to look for.
const OPACITIES = `
  #undef main
  uniform vec2 slice_places; /* where the first begins, and how deep each is */
  void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    uvec4 words[2] = uvec4[2](uvec4(0u), uvec4(0u));
    aim(vec3(gl_FragCoord.xy, 1.0));
    for (int i = -1; i < sixteen; i++) {
      vec2 slices = i < 0 ? vec2(0, sixteen) : vec2(i, i + 1);
      total = vec4(0.0);
      cross_spans(pixel, slice_places.x + slices * slice_places.y);
      if (i < 0 && total.a == 0.0) break;
      uint bits = packHalf2x16(vec2(total.a, 0.0)) << 16 * (i & 1);
      uvec4 word = uvec4(equal(ivec4(i >> 1 & 3), ivec4(0, 1, 2, 3))) * bits;
      words[0] |= i >= 0 && i < 8 ? word : uvec4(0u);
      words[1] |= i >= 8 ? word : uvec4(0u);
    }
    out_total = words[0];
    out_rest = words[1];
  }
`;

// From the light that gets to one slice to that which gets to the next. Light is kept as the bits
// of a float, since WebGL 2 need not draw to floats. The outermost cells stay fully lit.
const SWEEP = `
  uniform usampler2D light, opacities;
  uniform int half_word;  /* that holds the slice's opacity; negative if nothing is absorbed */
  uniform float weight;   /* of each neighbour */
  layout(location = 0) out uint next_light;
  layout(location = 1) out float arriving;
  float leaving(ivec2 cell) {
    vec2 pair = unpackHalf2x16(texelFetch(opacities, cell, 0)[half_word >> 1 & 3]);
    float opacity = half_word < 0 ? 0.0 : pair[half_word & 1];
    return uintBitsToFloat(texelFetch(light, cell, 0).r) * (1.0 - opacity);
  }
  float blurred(float before, float here, float after) {
    return here + weight * (before + after - 2.0 * here);
  }
  float row(ivec2 cell) {
    return blurred(leaving(cell - ivec2(1, 0)), leaving(cell), leaving(cell + ivec2(1, 0)));
  }
  void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy), cell = clamp(pixel, ivec2(1), textureSize(light, 0) - 2);
  #if BLURS
    float next = blurred(row(cell - ivec2(0, 1)), row(cell), row(cell + ivec2(0, 1)));
  #else
    float next = leaving(cell);
  #endif
    next_light = floatBitsToUint(cell == pixel ? next : 1.0);
    arriving = uintBitsToFloat(texelFetch(light, pixel, 0).r);
  }
`;

/** @type {{basis: unknown[], shadows: Shadows} | null} The last grid, which all its passes share. */
let kept = null;

/**
 * The corners of the boxes around all that can be seen.
 * @param {Frame} frame
 */
function findCorners({ volumes, snapshot }) {
  const boxes = volumes
    .filter(({ tints, occupancy }) => !tints && !(occupancy && occupancy.box[0] > 1e14))
    .map(({ grid, matrix, occupancy }) => {
      const low = AXES.map((a) => Math.max(occupancy?.box[a] ?? -1, -0.5));
      const high = AXES.map((a) => Math.min(occupancy?.box[a + 3] ?? Infinity, grid.size[a] - 0.5));
      return boxCorners(low, high).map((corner) => apply(matrix, corner));
    });
  return [...boxes.flat(), ...snapshot.shapes.surfaceBox];
}

/** @param {Frame} frame @param {number} pixels In the whole picture. */
function layOut(frame, pixels) {
  const { corners, centre } = frame.space;
  const diagonal = Math.max(1e-9, ...corners.flatMap((a) => corners.map((b) => length(sub(a, b)))));
  const voxels = frame.volumes
    .filter(({ tints }) => !tints)
    .map(({ matrix }) => Math.cbrt(product(AXES.map((a) => spacing(matrix, a)))));
  const voxel = voxels.length > 0 ? Math.min(...voxels) : 0;
  const cells = clamp(Math.sqrt(pixels) / PIXELS_FOR_A_CELL, FEWEST_CELLS, MOST_CELLS);
  const side = Math.max(diagonal / cells, voxel);
  const azimuth = radians(frame.scene.lightAzimuth);
  const across = along(
    scale(frame.rays.right, Math.cos(azimuth)),
    frame.rays.back,
    -Math.sin(azimuth),
  );
  const away = scale(frame.light.light_direction, -1);
  const axes = [across, cross(away, across), away];
  const seen = findCorners(frame);
  const ends = axes.map((axis) => {
    const places = (seen.length > 0 ? seen : [centre]).map((corner) =>
      clamp(dot(sub(corner, centre), axis) / side, -MOST_CELLS, MOST_CELLS),
    );
    return [Math.floor(Math.min(...places)) - MARGIN, Math.ceil(Math.max(...places)) + MARGIN];
  });

  return {
    axes,
    side,
    diagonal,
    steps: voxel > 0 ? Math.min(Math.round(side / voxel), MOST_STEPS) : 1,
    first: AXES.reduce((point, a) => along(point, axes[a], ends[a][0] * side), centre),
    size: ends.map(([low, high]) => SIZE_STEP * Math.ceil((high + 1 - low) / SIZE_STEP)),
  };
}

/**
 * The scene as the light sees it: with no colours to work out, and nothing that casts no shadow.
 * @param {Frame} frame
 * @param {Layout} layout
 * @returns {Frame}
 */
function seenFromLight(frame, { axes, side, steps, first, size, diagonal }) {
  const { scene, shapes } = frame.snapshot;
  const terms = [scale(axes[0], side), scale(axes[1], side)];
  const origin = [...terms, along(along(first, terms[0], -0.5), terms[1], -0.5)];
  const rays = {
    width: size[0],
    height: size[1],
    origin,
    direction: [[0, 0, 0], [0, 0, 0], axes[2]],
    projection: invert(fromColumns([...terms, axes[2], origin[2]])),
    slope: 0,
    distance: diagonal,
    near: 0,
    far: size[2] * side,
    pixel: side,
    target: frame.space.centre,
    right: axes[0],
    up: scale(axes[1], -1),
    back: scale(axes[2], -1),
  };
  const surfaces = shapes.surfaces.map((surface) => ({
    ...surface,
    color: [0, 0, 0, Math.min(surface.color[3], NEARLY_OPAQUE)],
  }));
  const snapshot = {
    ...frame.snapshot,
    scene: {
      ...scene,
      step: side / steps,
      blendMode: "composite",
      fog: "none",
      showBoundaryBox: false,
      showCursor: false,
    },
    shapes: { ...shapes, surfaces, markers: [], measurements: [] },
  };
  const volumes = frame.volumes.map((volume) => ({ ...volume, lit: false, rimCuts: false }));

  return aim({ ...frame, snapshot, volumes, ambientOcclusion: null }, rays, 1, 0.5);
}

/**
 * Returns a function that draws the opacities of the slices from a given one on.
 * @param {Device} device
 * @param {Frame} frame As the light sees it.
 * @param {Layout} layout
 */
async function prepareOpacities(device, frame, { size, side }) {
  const { volumes } = frame;
  const spans = describeSpans(device, frame);
  const rasters = await drawRasters(device, frame, spans);
  const features = {
    ...sceneFeatures(frame, volumes, spans.features.CLIPS),
    ...spans.features,
    RASTERS: rasters?.size[2] ?? 0,
    CARRY: true,
    ADDS: false,
    DEPTHS: false,
    WITH_REST: true,
  };
  const source = writeSource(features, volumes.length > 0 ? volumes : [{}]);
  const program = await device.program(`#define main picture_main\n${source}${OPACITIES}`);
  const uniforms = { ...groupUniforms(frame, volumes), ...spans.uniforms, rasters };
  const outputs = [0, 1].map((i) => device.scratch(`opacities ${i}`, "RGBA32UI", size.slice(0, 2)));

  return (/** @type {number} */ slice) => {
    const depth = side / frame.step;
    device.drawInto(outputs);
    program.use({ ...uniforms, slice_places: [slice * depth, depth] }, true);
    device.gl.drawArrays(device.gl.TRIANGLES, 0, 3);
    return outputs;
  };
}

/** @param {Device} device @param {Frame} frame @param {Layout} layout */
async function sweep(device, frame, layout) {
  const { gl } = device;
  const { size, side, diagonal } = layout;
  const variance = (diagonal / 4 / side) * (Math.tan(radians(frame.scene.shadowSoftness)) / 2) ** 2;
  const blurs = Math.max(Math.ceil(2 * variance), 1);
  const program = await device.program(define({ BLURS: variance > 0 }) + SWEEP);
  const drawOpacities = await prepareOpacities(device, seenFromLight(frame, layout), layout);
  const grid = device.scratch("shadows", "R8", size).interpolate();
  const lights = [0, 1].map((i) => device.scratch(`light ${i}`, "R32UI", size.slice(0, 2)));
  /** @type {Texture[]} */
  let opacities = [];

  device.drawInto([lights[0]]);
  gl.clearBufferuiv(gl.COLOR, 0, new Uint32Array(new Float32Array([1, 1, 1, 1]).buffer));
  for (let slice = 0; slice < size[2]; slice++) {
    if (slice % SLICES === 0) opacities = drawOpacities(slice);
    for (let turn = 0; turn < blurs; turn++, lights.reverse()) {
      device.drawInto([lights[1]]);
      if (turn === 0) {
        gl.framebufferTextureLayer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT1, grid.name, 0, slice);
        gl.drawBuffers([gl.COLOR_ATTACHMENT0, gl.COLOR_ATTACHMENT1]);
      }
      program.cover({
        light: lights[0],
        opacities: opacities[(slice >> 3) & 1],
        half_word: turn === 0 ? slice & 7 : -1,
        weight: variance / blurs / 2,
      });
    }
  }
  return grid;
}

/**
 * A path-traced scene is shown with shadows too.
 * @param {Device} device
 * @param {Frame} frame
 * @param {number} pixels In the whole picture.
 * @returns {Promise<Shadows | null>}
 */
export async function castShadows(device, frame, pixels) {
  const { scene, snapshot, volumes } = frame;
  if (scene.illumination === "local" || scene.mode === "idle" || reducesValues(scene.blendMode))
    return null;

  const basis = [device, snapshot, pixels, ...volumes.flatMap((v) => [v.values, v.labels])];
  if (kept?.basis.length === basis.length && kept.basis.every((part, i) => part === basis[i]))
    return kept.shadows;
  kept = null;

  const layout = layOut(frame, pixels);
  const { axes, side, first } = layout;
  const shadows = {
    texture: await sweep(device, frame, layout),
    toCell: axes.flatMap((axis, a) => [
      ...scale(axis, 1 / side),
      -dot(first, axis) / side - (a === 2 ? TOWARD_LIGHT : 0),
    ]),
    lift: AXES.flatMap((b) => axes.map((axis) => axis[b] * ALONG_NORMAL)),
  };
  kept = { basis, shadows };
  return shadows;
}
