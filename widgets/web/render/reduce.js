/** A smaller level of a grid, for a device that has no room for the whole: see vlx-web-reduce.c. */

import { inTurns } from "../data/turns.js";
import { AXES, multiply, product, scaling, spacing } from "./math.js";

/** @typedef {import("../types.js").Grid} Grid */

/** @type {WeakMap<Grid, Grid>} The last level that was made of each. */
const levels = new WeakMap();

/**
 * The voxels' least side grows until there are few enough.
 * @param {Grid} grid
 * @param {number} mostSide
 * @param {number} mostVoxels
 */
function chooseSize(grid, mostSide, mostVoxels) {
  const sides = AXES.map((a) => spacing(grid.matrix, a));

  for (let least = Math.min(...sides); ; least *= 1.05) {
    const size = grid.size.map((n, a) =>
      Math.min(Math.ceil(n * Math.min(sides[a] / least, 1)), mostSide),
    );
    if (product(size) <= Math.max(mostVoxels, 1)) return size;
  }
}

/**
 * @param {Grid} from
 * @param {Grid} to
 * @param {number} k A slice of `to`.
 * @param {boolean} nearest
 */
function reduceSlice(from, to, k, nearest) {
  const {
    data,
    components,
    size: [width, height],
  } = from;
  const [xs, ys, zs] = to.size.map((n, a) =>
    Int32Array.from({ length: n + 1 }, (_, i) => Math.round((i * from.size[a]) / n)),
  );
  const rounding = data instanceof Float32Array ? Number : Math.round;
  let at = k * to.size[0] * to.size[1] * components;

  for (let j = 0; j < to.size[1]; j++)
    for (let i = 0; i < to.size[0]; i++)
      for (let c = 0; c < components; c++) {
        const row = ((zs[k] + zs[k + 1]) >> 1) * height + ((ys[j] + ys[j + 1]) >> 1);
        const middle = data[(row * width + ((xs[i] + xs[i + 1]) >> 1)) * components + c];
        let sum = 0;
        let count = 0;
        for (let z = zs[k]; !nearest && isFinite(middle) && z < zs[k + 1]; z++)
          for (let y = ys[j]; y < ys[j + 1]; y++)
            for (let x = xs[i]; x < xs[i + 1]; x++) {
              const value = data[((z * height + y) * width + x) * components + c];
              if (!isFinite(value)) continue;
              sum += value;
              count++;
            }
        to.data[at++] = count > 0 ? rounding(sum / count) : middle;
      }
}

/**
 * The grid itself if it is within the limits, or else a smaller one over the same box.
 * @param {Grid} grid
 * @param {number} mostSide
 * @param {number} mostVoxels
 * @param {boolean} nearest Whether to take the middle voxels, as for labels, and not the means.
 */
export async function fitGrid(grid, mostSide, mostVoxels, nearest) {
  const size = chooseSize(grid, mostSide, mostVoxels);
  const known = [grid, levels.get(grid)].find((level) => `${level?.size}` === `${size}`);
  if (known) return known;

  const Elements = /** @type {Uint8ArrayConstructor} */ (grid.data.constructor);
  const matrix = multiply(
    grid.matrix,
    scaling(
      AXES.map((a) => grid.size[a] / size[a]),
      -0.5,
    ),
  );
  const level = { ...grid, size, matrix, data: new Elements(product(size) * grid.components) };
  await inTurns(size[2], (k) => reduceSlice(grid, level, k, nearest));
  levels.set(grid, level);
  return level;
}
