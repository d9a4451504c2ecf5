/** Ambient occlusion for depth shading, on a coarse grid: see vlx-ambient-occlusion.c. */

import { inTurns } from "../data/turns.js";
import { keptStretches } from "./clips.js";
import { AXES, apply, clamp, column, invert, multiply, product, scaling, spacing } from "./math.js";
import { lookUp } from "./palette.js";
import { extentOf, leastSide } from "./space.js";
import { directScale } from "./texels.js";
import { Texture } from "./texture.js";

/** @typedef {import("../types.js").Affine} Affine */
/** @typedef {import("./preparation.js").PreparedVolume} PreparedVolume */
/** @typedef {{texture: Texture, toCell: Affine}} AmbientOcclusion */

/**
 * @typedef {object} Cells
 * @property {number[]} size
 * @property {Affine} matrix From a cell's centre to the world.
 * @property {number} side In mm.
 */

const CELLS = 112; // along the longest side, at most
const DIRECTIONS = 32;
const MARGIN = 12; // cells of clear air around the grid
const DISTANCES = [1.5, 2.7, 4, 6, 8.5, MARGIN];
const BLUR_TAPS = [0.5, 0.23, 0.02]; // from the middle outward

/** @param {import("./space.js").Lattice} lattice @returns {Cells} */
function chooseCells(lattice) {
  const extent = extentOf(lattice);
  const side = Math.max(Math.max(...extent) / CELLS, leastSide(lattice));
  const size = extent.map((mm) => clamp(Math.round(mm / side), 1, CELLS));
  const matrix = multiply(
    lattice.matrix,
    scaling(
      AXES.map((a) => lattice.size[a] / size[a]),
      -0.5,
    ),
  );

  return { size, matrix, side };
}

/**
 * The index of the voxel at a point, or −1 outside the grid.
 * @param {Affine} m To the grid's coordinates.
 * @param {number[]} size
 * @param {number} i
 * @param {number} j
 * @param {number} k
 */
function findVoxel(m, size, i, j, k) {
  const x = m[0] * i + m[1] * j + m[2] * k + m[3] + 0.5000001;
  const y = m[4] * i + m[5] * j + m[6] * k + m[7] + 0.5000001;
  const z = m[8] * i + m[9] * j + m[10] * k + m[11] + 0.5000001;

  if (!(x >= 0 && y >= 0 && z >= 0 && x < size[0] && y < size[1] && z < size[2])) return -1;
  return ((z | 0) * size[1] + (y | 0)) * size[0] + (x | 0);
}

/**
 * @param {PreparedVolume} volume
 * @param {number} depth In mm.
 * @returns {(voxel: number) => number} Its opacity over that depth.
 */
function opacityOf({ grid, values, labels, palette, toLabel, sharedGrid, directPerUnit }, depth) {
  const { data, components, size } = grid;
  /** @type {(a: number, perUnit: number) => number} */
  const over = (a, perUnit) => (a > 0 ? 1 - (1 - Math.min(a, 1)) ** (depth * perUnit) : 0);

  if (!palette) {
    const factor = directScale(grid);
    return (voxel) => {
      const at = voxel * components;
      const alpha = components > 3 ? data[at + 3] : Math.max(data[at], data[at + 1], data[at + 2]);
      return over(alpha * factor, directPerUnit);
    };
  }

  const { entries, slots, optical } = palette;
  const alphas = entries
    .filter((_, i) => i % 4 === 3)
    .map((a) => (optical ? 1 - 2 ** (a * depth) : a));
  return (voxel) => {
    let place = voxel;
    if (labels && !sharedGrid) {
      const row = Math.floor(voxel / size[0]);
      place = findVoxel(
        toLabel,
        labels.size,
        voxel % size[0],
        row % size[1],
        Math.floor(row / size[1]),
      );
    }
    const slot = slots[labels && place >= 0 ? labels.data[place] : 0];
    const value = values ? data[voxel] : 0;
    const alpha = isFinite(value) ? alphas[lookUp(slot.value, value)] : 0;
    return optical ? alpha : over(alpha, slot.perUnit);
  };
}

/**
 * Each cell takes the mean of eight voxels within it.
 * @param {Cells} cells
 * @param {PreparedVolume} volume
 * @param {Float32Array} through What each cell lets through, over two cells' depth.
 */
function addVolume({ size, matrix, side }, volume, through) {
  const toVoxel = multiply(volume.toVoxel, matrix);
  const opacityAt = opacityOf(volume, 2 * side);

  return inTurns(size[2], (k) => {
    for (let j = 0, at = k * size[0] * size[1]; j < size[1]; j++)
      for (let i = 0; i < size[0]; i++, at++) {
        let sum = 0;
        for (let n = 0; n < 8; n++) {
          const x = i + (n & 1) / 2 - 0.25,
            y = j + (n & 2) / 4 - 0.25,
            z = k + (n & 4) / 8 - 0.25;
          const voxel = findVoxel(toVoxel, volume.grid.size, x, y, z);
          if (voxel >= 0) sum += opacityAt(voxel);
        }
        through[at] *= 1 - sum / 8;
      }
  });
}

/**
 * The transmittance of each cell as a byte, after the clips and with the margin.
 * @param {Cells} cells
 * @param {Float32Array} through
 * @param {import("./clips.js").Solid[]} solids
 * @param {number[]} strides
 */
async function clipCells({ size, matrix }, through, solids, strides) {
  const bytes = new Uint8Array(strides[2] * (size[2] + 2 * MARGIN)).fill(255);

  await inTurns(size[1], (j) => {
    for (let i = 0; i < size[0]; i++) {
      const stretches = keptStretches(solids, apply(matrix, [i, j, -0.5]), column(matrix, 2));
      for (let k = 0; k < size[2]; k++) {
        const own = Math.round(255 * through[(k * size[1] + j) * size[0] + i]);
        let kept = 0;
        for (const stretch of stretches)
          kept += Math.max(Math.min(stretch[1], k + 1) - Math.max(stretch[0], k), 0);
        bytes[i + MARGIN + (j + MARGIN) * strides[1] + (k + MARGIN) * strides[2]] =
          255.5 - (255 - own) * kept;
      }
    }
  });
  return bytes;
}

/**
 * For each direction, the offsets of the cells that are looked at. Half the directions spiral over a
 * hemisphere, and the others are their opposites.
 * @param {Cells} cells
 * @param {number[]} strides
 */
function spreadDirections({ matrix, side }, strides) {
  const half = Array.from({ length: DIRECTIONS / 2 }, (_, d) => {
    const z = (2 * d + 1) / DIRECTIONS;
    const turn = d * Math.PI * (3 - Math.sqrt(5));
    const direction = [
      Math.sqrt(1 - z * z) * Math.cos(turn),
      Math.sqrt(1 - z * z) * Math.sin(turn),
      z,
    ];
    return DISTANCES.map((distance) =>
      AXES.reduce((offset, a) => {
        const cells = Math.round((direction[a] * distance * side) / spacing(matrix, a));
        return offset + clamp(cells, -MARGIN, MARGIN) * strides[a];
      }, 0),
    );
  }).flat();
  return Int32Array.from([...half, ...half.map((offset) => -offset)]);
}

/**
 * @param {Uint8Array} bytes
 * @param {number} here
 * @param {Int32Array} offsets
 * @returns {number} From 0 to 1; half of all directions counts as fully open.
 */
function lookAround(bytes, here, offsets) {
  const points = DISTANCES.length;
  let light = 0;

  for (let first = 0; first < offsets.length && light < (255 * DIRECTIONS) / 2; first += points) {
    let left = 255;
    for (let n = first; n < first + points && left > 0; n++)
      left = (left * bytes[here + offsets[n]] + 255) >> 8;
    light += left;
  }
  return Math.min((2 * light) / 255 / DIRECTIONS, 1);
}

/**
 * @param {Float32Array} numbers Two for each cell.
 * @param {number[]} size
 * @param {number} axis
 */
async function blur(numbers, size, axis) {
  const stride = 2 * product(size.slice(0, axis));
  const last = size[axis] - 1;
  const [middle, near, far] = BLUR_TAPS;
  const out = new Float32Array(numbers.length);

  await inTurns(size[2], (k) => {
    for (let j = 0, at = 2 * k * size[0] * size[1]; j < size[1]; j++)
      for (let n = 0; n < 2 * size[0]; n++, at++) {
        const before = axis === 0 ? n >> 1 : axis === 1 ? j : k;
        const after = last - before;
        out[at] =
          middle * numbers[at] +
          near *
            (numbers[at - Math.min(before, 1) * stride] +
              numbers[at + Math.min(after, 1) * stride]) +
          far *
            (numbers[at - Math.min(before, 2) * stride] +
              numbers[at + Math.min(after, 2) * stride]);
      }
  });
  return out;
}

/**
 * @param {import("./device.js").Device} device
 * @param {import("./space.js").Lattice} lattice
 * @param {PreparedVolume[]} volumes The matter.
 * @param {import("./clips.js").Solid[]} solids
 * @returns {Promise<AmbientOcclusion>}
 */
export async function makeAmbientOcclusion(device, lattice, volumes, solids) {
  const cells = chooseCells(lattice);
  const { size } = cells;
  const strides = [1, size[0] + 2 * MARGIN, (size[0] + 2 * MARGIN) * (size[1] + 2 * MARGIN)];
  const through = new Float32Array(product(size)).fill(1);

  for (const volume of volumes) await addVolume(cells, volume, through);

  const bytes = await clipCells(cells, through, solids, strides);
  const offsets = spreadDirections(cells, strides);
  /** @type {Float32Array} The unoccluded share × weight, and weight. */
  let sums = new Float32Array(2 * through.length);
  await inTurns(size[1] * size[2], (row) => {
    const start =
      MARGIN +
      ((row % size[1]) + MARGIN) * strides[1] +
      (Math.floor(row / size[1]) + MARGIN) * strides[2];
    for (let i = 0, at = 2 * row * size[0]; i < size[0]; i++, at += 2) {
      // What is seen of a wall is lit by the air in front of it, so clear cells speak for it.
      const clear = bytes[start + i] / 255;
      sums[at + 1] = clear * clear * clear + 1e-6;
      sums[at] = sums[at + 1] * lookAround(bytes, start + i, offsets);
    }
  });
  for (const axis of AXES) sums = await blur(sums, size, axis);

  const texels = new Uint8Array(through.length).map(
    (_, i) => (255 * sums[2 * i]) / sums[2 * i + 1] + 0.5,
  );
  return {
    texture: new Texture(device, "R8", size).interpolate().store(texels),
    toCell: invert(cells.matrix),
  };
}
