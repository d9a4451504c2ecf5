/** Thins out the tissue around labels: see vlx-surroundings.c. */

import { unitOf } from "./label-rows.js";
import { OPACITY, evaluate, extinction, rowPlace } from "./rows.js";

/** @typedef {import("../types.js").Row} Row */
/** @typedef {import("../types.js").Grid} Grid */
/** @typedef {import("./label-rows.js").RowScale} RowScale */

const RAYS_ACROSS = 12; // on each side of each of the volume's three faces
const MOST_SAMPLES = 128;
const HALVINGS = 14;
const SEE_THROUGH = 0.35; // around an isolated label, the share rises slowly beyond this

/**
 * The share of their opacity that solid surroundings keep.
 * @param {import("../types.js").Properties} properties
 */
export function surroundingsShare({ surroundings, highlightedLabel, highlightMode }) {
  const isolated = highlightedLabel !== 0 && highlightMode === "isolate";
  return isolated
    ? Math.min(surroundings, SEE_THROUGH + (surroundings - SEE_THROUGH) / 4)
    : surroundings;
}

/** @type {(index: number, count: number, size: number) => number} The middle of one of some parts. */
const spread = (index, count, size) => Math.floor(((2 * index + 1) * size) / (2 * count));

/**
 * What a ray along an axis meets that is not clear. Its step is in the row's opacity unit.
 * @param {number} number
 * @param {Row} row
 * @param {RowScale} rowScale
 * @param {Grid} grid
 * @param {number[]} extent
 */
function cast(number, row, rowScale, { data, size, scale, offset }, extent) {
  const [axis, u, v] = [0, 1, 2].map((turn) => (number + turn) % 3);
  const strides = [1, size[0], size[0] * size[1]];
  const across = Math.floor(number / 3);
  const start =
    spread(across % RAYS_ACROSS, RAYS_ACROSS, size[u]) * strides[u] +
    spread(Math.floor(across / RAYS_ACROSS), RAYS_ACROSS, size[v]) * strides[v];
  const samples = Math.min(size[axis], MOST_SAMPLES);
  const extinctions = [];

  for (let i = 0; i < samples; i++) {
    const value = data[start + spread(i, samples, size[axis]) * strides[axis]] * scale + offset;
    const opacity = isFinite(value) ? evaluate(row, OPACITY, rowPlace(rowScale, row, value)) : 0;
    if (opacity > 0) extinctions.push(extinction(opacity));
  }
  return { step: extent[axis] / samples / unitOf(rowScale, row), extinctions };
}

/**
 * @param {Row} row
 * @param {RowScale} rowScale
 * @param {Grid} grid
 * @param {number[]} extent Of its box, in mm.
 * @param {number} share
 * @returns {(opacity: number) => number}
 */
export function findThinning(row, rowScale, grid, extent, share) {
  const rays = Array.from({ length: 3 * RAYS_ACROSS ** 2 }, (_, i) =>
    cast(i, row, rowScale, grid, extent),
  ).filter((ray) => ray.extinctions.length > 0);
  /** @param {number} ceiling */
  const gather = (ceiling) =>
    rays.reduce((total, { step, extinctions }) => {
      const depth = extinctions.reduce((sum, e) => sum + e / (1 + e / ceiling), 0);
      return total - Math.expm1(-depth * step);
    }, 0);
  const full = gather(Infinity);

  if (!(full > 0 && share > 0)) return (opacity) => opacity * share;

  // The rays' mean opacity a becomes 1 / (1 / a + 1 / share − 1).
  const wanted = rays.length / (rays.length / full + 1 / share - 1);
  let [low, high] = [-36, 12]; // the ceiling's logarithm to base 2
  for (let i = 0; i < HALVINGS; i++) {
    const middle = (low + high) / 2;
    if (gather(2 ** middle) < wanted) low = middle;
    else high = middle;
  }

  const ceiling = 2 ** ((low + high) / 2);
  return (opacity) => -Math.expm1(-extinction(opacity) / (1 + extinction(opacity) / ceiling));
}
