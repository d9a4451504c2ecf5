/** The textures of a volume's values, labels and gradients: see vlx-gl-grids.c. */

import { inTurns } from "../data/turns.js";
import { clamp } from "./math.js";
import { Texture } from "./texture.js";

/** @typedef {import("../types.js").Grid} Grid */
/** @typedef {import("./device.js").Device} Device */

/**
 * How a texture holds values: a stored one is texel × scale + offset.
 * @typedef {{format: import("./texture.js").FormatName, linear: boolean, scale: number,
 *   offset: number}} Layout
 */

const ABSENT = 3.4028e38;
const DIRECT_GAIN = 1024; // lifts faint opacities out of the half floats' subnormals

/** @type {Record<string, number[]>} For the centre, an edge and a corner. */
const GRADIENT_WEIGHTS = {
  "zucker-hummel": [1, Math.SQRT1_2, Math.sqrt(1 / 3)],
  central: [1, 0, 0],
  sobel: [4, 2, 1],
};

/** @param {string} method */
export function gradientWeights(method) {
  const weights = GRADIENT_WEIGHTS[method];
  return weights.map((w) => w / (2 * (weights[0] + 4 * weights[1] + 4 * weights[2])));
}

/** @type {(grid: Grid, z: number) => import("../types.js").Elements} */
export const sliceOf = ({ data, size }, z) =>
  data.subarray((z * data.length) / size[2], ((z + 1) * data.length) / size[2]);

/** @type {(data: import("../types.js").Elements) => boolean} */
const isSigned = (data) =>
  data instanceof Int8Array || data instanceof Int16Array || data instanceof Int32Array;

/** @type {(grid: Grid) => number} What takes a stored component of a colour to 0..1. */
export const directScale = ({ data }) =>
  data instanceof Float32Array
    ? 1
    : 1 / (2 ** (8 * data.BYTES_PER_ELEMENT - Number(isSigned(data))) - 1);

/**
 * Without EXT_texture_norm16, 16 bits become floats, which hold them exactly. If the device cannot
 * interpolate those either, they go in an integer texture, and the shader does it.
 * @param {Device} device
 * @param {Grid} grid
 * @returns {Layout}
 */
export function chooseLayout(device, { data, components, nonFinite }) {
  const bytes = data.BYTES_PER_ELEMENT;
  const offset = isSigned(data) ? -(2 ** (8 * bytes - 1)) : 0;

  if (components > 1) return { format: "RGBA16F", linear: true, scale: 1 / DIRECT_GAIN, offset: 0 };
  if (bytes === 4)
    return { format: "R32F", linear: device.filtersFloats && !nonFinite, scale: 1, offset: 0 };
  if (bytes === 1) return { format: "R8", linear: true, scale: 255, offset };
  if (device.filtersShorts) return { format: "R16", linear: true, scale: 65535, offset };
  if (device.filtersFloats) return { format: "R32F", linear: true, scale: 1, offset: 0 };
  return { format: "R16UI", linear: false, scale: 1, offset };
}

/**
 * Rounds floats no larger than 65504 to half floats.
 * @param {Float32Array} floats
 * @param {Uint16Array} halves
 */
function toHalves(floats, halves) {
  const words = new Int32Array(floats.buffer);

  for (let i = 0; i < halves.length; i++) {
    const magnitude = words[i] & 0x7fffffff;
    const half =
      magnitude >= 113 << 23
        ? (magnitude - (112 << 23) + 0x1000) >> 13
        : magnitude && Math.round(Math.abs(floats[i]) * 2 ** 24);
    halves[i] = ((words[i] >> 16) & 0x8000) | half;
  }
  return halves;
}

/**
 * @param {Texture} texture
 * @param {(z: number) => ArrayBufferView} texelsOf
 */
async function fill(texture, texelsOf) {
  await inTurns(texture.size[2], (z) => texture.store(texelsOf(z), z, 1));
  return texture;
}

/**
 * Premultiplied. A voxel that is not finite gets the least negative alpha.
 * @param {Grid} grid
 * @param {number} z
 * @param {Float32Array} out
 */
function premultiply(grid, z, out) {
  const slice = sliceOf(grid, z);
  const factor = directScale(grid);

  for (let i = 0, at = 0; at < out.length; at += 4) {
    let sum = 0;
    for (let c = 0; c < grid.components; c++, i++) {
      sum += slice[i];
      out[at + c] = clamp(slice[i] * factor, 0, 1);
    }
    const alpha =
      DIRECT_GAIN *
      (grid.components > 3 ? out[at + 3] : Math.max(out[at], out[at + 1], out[at + 2]));
    for (let c = 0; c < 3; c++) out[at + c] = isFinite(sum) ? out[at + c] * alpha : 0;
    out[at + 3] = isFinite(sum) ? alpha : -(2 ** -14);
  }
  return out;
}

/** @param {Device} device @param {Grid} grid @param {Layout} layout */
export function makeValues(device, grid, { format, linear, offset }) {
  const texture = new Texture(device, format, grid.size).interpolate(linear);
  const count = grid.size[0] * grid.size[1];

  if (format === "RGBA16F") {
    const [floats, halves] = [new Float32Array(4 * count), new Uint16Array(4 * count)];
    return fill(texture, (z) => toHalves(premultiply(grid, z, floats), halves));
  }

  const texels = new (
    format === "R32F" ? Float32Array : format === "R8" ? Uint8Array : Uint16Array
  )(count);
  return fill(texture, (z) => {
    texels.set(sliceOf(grid, z));
    if (offset) for (let i = 0; i < count; i++) texels[i] ^= -offset;
    if (grid.nonFinite)
      for (let i = 0; i < count; i++) if (!isFinite(texels[i])) texels[i] = ABSENT;
    return texels;
  });
}

/** @param {Device} device @param {Grid} grid */
export function makeLabels(device, grid) {
  const bytes = grid.data.BYTES_PER_ELEMENT;
  const texture = new Texture(
    device,
    bytes === 1 ? "R8UI" : bytes === 2 ? "R16UI" : "R32UI",
    grid.size,
  );

  return fill(texture, (z) => sliceOf(grid, z));
}

/**
 * What a texel of gradients is multiplied by: a power of 16 that fits the steepest in a half float.
 * @param {Grid} grid
 */
export function gradientScale({ data, range: [low, high] }) {
  if (data.BYTES_PER_ELEMENT < 4 || !(high > low)) return 1;
  return 2 ** (4 * Math.ceil(Math.log2(Math.max(high - low, 1e-30)) / 4) - 16);
}

/**
 * The gradients of the middle one of three slices. Each column of 3×3 voxels is read once, and gives
 * its share to the voxel before it, to its own, and to the next.
 * @param {Float32Array[]} slices
 * @param {number[]} size
 * @param {number[]} weights
 * @param {Float32Array} out
 */
function convolve([below, middle, above], [width, height], [w0, w1, w2], out) {
  for (let y = 0; y < height; y++) {
    const [front, row, back] = [
      Math.max(y - 1, 0) * width,
      y * width,
      Math.min(y + 1, height - 1) * width,
    ];
    let sumBefore = 0,
      sumHere = 0,
      yBefore = 0,
      yHere = 0,
      zBefore = 0,
      zHere = 0,
      ySoFar = 0,
      zSoFar = 0;

    for (let next = -1; next <= width; next++) {
      const x = next < 0 ? 0 : next < width ? next : width - 1;
      const a = below[front + x],
        b = below[row + x],
        c = below[back + x];
      const d = middle[front + x],
        f = middle[back + x];
      const g = above[front + x],
        h = above[row + x],
        i = above[back + x];
      const sum = w0 * middle[row + x] + w1 * (b + d + f + h) + w2 * (a + c + g + i);
      const yEdges = c - a + (i - g),
        zEdges = g - a + (i - c);
      const yAside = w1 * (f - d) + w2 * yEdges,
        zAside = w1 * (h - b) + w2 * zEdges;

      if (next > 0) {
        const at = 4 * (row + next - 1);
        out[at] = sum - sumBefore;
        out[at + 1] = ySoFar + yAside;
        out[at + 2] = zSoFar + zAside;
      }
      ((sumBefore = sumHere), (yBefore = yHere), (zBefore = zHere));
      ((sumHere = sum), (yHere = yAside), (zHere = zAside));
      ySoFar = yBefore + w0 * (f - d) + w1 * yEdges;
      zSoFar = zBefore + w0 * (h - b) + w1 * zEdges;
    }
  }
}

/**
 * Works out again the gradients that met a voxel that is not finite, which counts as the centre's value.
 * @param {Float32Array[]} slices
 * @param {number[]} size
 * @param {number[]} weights
 * @param {Float32Array} out
 */
function mendHoles(slices, [width, height], weights, out) {
  for (let i = 0; i < width * height; i++) {
    if (isFinite(out[4 * i] + out[4 * i + 1] + out[4 * i + 2] + slices[1][i])) continue;

    const centre = slices[1][i];
    out.fill(0, 4 * i, 4 * i + 3);
    for (let n = 0; n < 27 && isFinite(centre); n++) {
      const steps = [(n % 3) - 1, (Math.floor(n / 3) % 3) - 1, Math.floor(n / 9) - 1];
      const x = clamp((i % width) + steps[0], 0, width - 1);
      const y = clamp(Math.floor(i / width) + steps[1], 0, height - 1);
      const rise = slices[1 + steps[2]][y * width + x] - centre;
      const weight = weights[Math.abs(steps[0]) + Math.abs(steps[1]) + Math.abs(steps[2]) - 1];
      for (let a = 0; a < 3 && weight && isFinite(rise); a++)
        out[4 * i + a] += steps[a] * weight * rise;
    }
  }
}

/** @param {Device} device @param {Grid} grid @param {string} method */
export function makeGradients(device, grid, method) {
  const { size } = grid;
  const weights = gradientWeights(method).map((w) => w / gradientScale(grid));
  const [floats, halves] = [
    new Float32Array(4 * size[0] * size[1]),
    new Uint16Array(4 * size[0] * size[1]),
  ];
  // A driver with no GPU spends a third of a frame on converting half floats.
  const whole =
    device.isSoftware && device.filtersFloats && 16 * grid.data.length < device.budget / 2;
  let slices = [0, 0, 0].map((z) => Float32Array.from(sliceOf(grid, z)));

  return fill(new Texture(device, whole ? "RGBA32F" : "RGBA16F", size).interpolate(), (z) => {
    slices = [slices[1], slices[2], slices[0]];
    slices[2].set(sliceOf(grid, Math.min(z + 1, size[2] - 1)));
    convolve(slices, size, weights, floats);
    if (grid.nonFinite) mendHoles(slices, size, weights, floats);
    return whole ? floats : toHalves(floats, halves);
  });
}
