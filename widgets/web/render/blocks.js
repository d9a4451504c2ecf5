/** The range of values in each block of a grid. They depend on no transfer function. */

import { inTurns } from "../data/turns.js";
import { AXES, clamp, product } from "./math.js";
import { sliceOf } from "./texels.js";

/** @typedef {import("../types.js").Grid} Grid */

/**
 * Block i holds the voxels from BLOCK × i up to and including the first of the next block. Where
 * none is finite, low is above high.
 * @typedef {{size: number[], low: Float32Array, high: Float32Array}} Ranges
 */

export const BLOCK = 4;
const CUBIC_OVERSHOOT = 0.24; // of its voxels' range, that the cubic filter can go past it

/** @type {WeakMap<Grid, Ranges>} */
const known = new WeakMap();

/** @type {(size: number[]) => Ranges} */
const emptyRanges = (size) => ({
  size,
  low: new Float32Array(product(size)).fill(Infinity),
  high: new Float32Array(product(size)).fill(-Infinity),
});

/**
 * Takes one slice into a layer of blocks.
 * @param {Float32Array} slice NaN is passed over.
 * @param {number[]} size Of the grid.
 * @param {number} components They all count.
 * @param {Ranges} layer
 */
function measureSlice(slice, [width, height], components, { size, low, high }) {
  for (let j = 0, at = 0; j < size[1]; j++)
    for (let i = 0; i < size[0]; i++, at++) {
      const count = (Math.min(BLOCK * i + BLOCK + 1, width) - BLOCK * i) * components;
      let least = Infinity;
      let most = -Infinity;
      for (let y = BLOCK * j; y <= BLOCK * j + BLOCK && y < height; y++)
        for (let x = (y * width + BLOCK * i) * components, end = x + count; x < end; x++) {
          const value = slice[x];
          if (value < least) least = value;
          if (value > most) most = value;
        }
      low[at] = least;
      high[at] = most;
    }
}

/** @param {Grid} grid */
export async function rangesOf(grid) {
  const found = known.get(grid);
  if (found) return found;

  const ranges = emptyRanges(grid.size.map((n) => Math.ceil(n / BLOCK)));
  const layer = emptyRanges(ranges.size.slice(0, 2));
  const slice = new Float32Array(grid.data.length / grid.size[2]);
  await inTurns(grid.size[2], (z) => {
    slice.set(sliceOf(grid, z));
    measureSlice(slice, grid.size, grid.components, layer);
    for (let k = Math.floor(Math.max(z - 1, 0) / BLOCK); k <= z / BLOCK; k++)
      for (let i = 0, at = k * layer.low.length; i < layer.low.length; i++, at++) {
        ranges.low[at] = Math.min(ranges.low[at], layer.low[i]);
        ranges.high[at] = Math.max(ranges.high[at], layer.high[i]);
      }
  });
  known.set(grid, ranges);
  return ranges;
}

/**
 * Other ranges, each of which joins a box of these.
 * @param {Ranges} from
 * @param {number[]} size
 * @param {(block: number[]) => number[][]} boxOf Its first and last block, which may lie outside.
 * @param {number} [outside] The value that holds there; by default the edges repeat.
 */
export async function joinRanges(from, size, boxOf, outside) {
  const to = emptyRanges(size);

  await inTurns(size[1] * size[2], (row) => {
    for (let i = 0, at = row * size[0]; i < size[0]; i++, at++) {
      const box = boxOf([i, row % size[1], Math.floor(row / size[1])]);
      const [first, last] = box.map((end) =>
        AXES.map((a) => clamp(Math.floor(end[a]), 0, from.size[a] - 1)),
      );
      if (outside !== undefined && AXES.some((a) => box[0][a] < 0 || box[1][a] >= from.size[a] - 1))
        to.low[at] = to.high[at] = outside;
      for (let z = first[2]; z <= last[2]; z++)
        for (let y = first[1]; y <= last[1]; y++)
          for (let x = first[0]; x <= last[0]; x++) {
            const index = (z * from.size[1] + y) * from.size[0] + x;
            to.low[at] = Math.min(to.low[at], from.low[index]);
            to.high[at] = Math.max(to.high[at], from.high[index]);
          }
    }
  });
  return to;
}

/**
 * The ranges that the cubic filter can give.
 * @param {Ranges} ranges
 */
export async function widenRanges(ranges) {
  const wide = await joinRanges(ranges, ranges.size, (block) =>
    [-1, 1].map((step) => block.map((n) => n + step)),
  );

  wide.low.forEach((low, at) => {
    const margin = CUBIC_OVERSHOOT * (wide.high[at] - low);
    if (!(margin > 0)) return;
    wide.low[at] -= margin;
    wide.high[at] += margin;
  });
  return wide;
}

/**
 * The ranges of labels that have a grid of their own, for the blocks of the values.
 * @param {Ranges} labels
 * @param {number[]} size
 * @param {import("../types.js").Affine} toLabel
 */
export function relocateRanges(labels, size, toLabel) {
  const rows = AXES.map((a) => toLabel.slice(4 * a, 4 * a + 4));
  const reach = rows.map(
    (row) => (Math.abs(row[0]) + Math.abs(row[1]) + Math.abs(row[2])) * (0.5 + 0.51 / BLOCK),
  );

  return joinRanges(
    labels,
    size,
    ([i, j, k]) => {
      const middle = rows.map(
        (row) => row[0] * (i + 0.5) + row[1] * (j + 0.5) + row[2] * (k + 0.5) + row[3] / BLOCK,
      );
      return [-1, 1].map((side) => middle.map((x, a) => x + side * reach[a]));
    },
    0,
  );
}
