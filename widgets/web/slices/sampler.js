/** Reads a grid along the rows of a slice, or through a slab: see vlx-sampler.c. */

import { along, apply, applyDirection, clamp, invert, scale } from "../render/math.js";
import { findStack } from "./layout.js";

/** @typedef {import("../types.js").Grid} Grid */
/** @typedef {import("../types.js").Vec3} Vec3 */

/** Mitchell–Netravali, with B = C = 1/3. @param {number} d A distance up to 2. */
const cubic = (d) =>
  (d < 1 ? (7 * d - 12) * d * d + 16 / 3 : ((12 - (7 / 3) * d) * d - 20) * d + 32 / 3) / 6;

export class Sampler {
  #grid;
  #component;
  #toVoxels;
  #layout;
  #filter;
  #plane;
  #weights;

  /**
   * @param {Grid} grid @param {import("./layout.js").SliceLayout} layout @param {string} filter
   * @param {number} margin Pixels to read beyond each end of a row.
   */
  constructor(grid, layout, filter, component = 0, margin = 0) {
    this.#grid = grid;
    this.#component = component;
    this.#toVoxels = invert(grid.matrix);
    this.#layout = layout;
    this.#filter = filter;
    this.margin = margin;
    this.count = layout.width + 2 * margin;
    this.#plane = new Float64Array(this.count);
    this.#weights = new Float64Array(this.count);
  }

  /** The stored values along a row, with NaN outside. @param {number} row */
  read(row, depth = 0, values = new Float64Array(this.count)) {
    const layout = this.#layout,
      {
        data,
        size: [nx, ny, nz],
        components,
      } = this.#grid;
    const start = along(layout.unproject(0.5 - this.margin, row + 0.5), layout.away, depth);
    const [x0, y0, z0] = apply(this.#toVoxels, start);
    const [dx, dy, dz] = applyDirection(this.#toVoxels, scale(layout.right, layout.pixel));
    const isNearest = this.#filter === "nearest",
      isLinear = this.#filter === "linear";
    const line = nx * components,
      slice = ny * line,
      first = this.#component;

    for (let i = 0; i < values.length; i++) {
      let x = x0 + i * dx,
        y = y0 + i * dy,
        z = z0 + i * dz,
        value = NaN;
      if (x >= -0.5 && y >= -0.5 && z >= -0.5 && x <= nx - 0.5 && y <= ny - 0.5 && z <= nz - 0.5) {
        if (!isNearest && !isLinear) {
          value = this.#interpolate([x, y, z], 2);
        } else {
          x = clamp(x, 0, nx - 1);
          y = clamp(y, 0, ny - 1);
          z = clamp(z, 0, nz - 1);
          const half = isNearest ? 0.5 : 0;
          const a = (x + half) | 0,
            b = (y + half) | 0,
            c = (z + half) | 0;
          const at = c * slice + b * line + a * components + first;
          value = data[at];
          if (isLinear) {
            const u = x - a,
              v = y - b,
              w = z - c;
            const right = u && components,
              below = at + (v && line),
              behind = w && slice;
            value =
              (1 - w) *
                ((1 - v) * ((1 - u) * value + u * data[at + right]) +
                  v * ((1 - u) * data[below] + u * data[below + right])) +
              w *
                ((1 - v) * ((1 - u) * data[at + behind] + u * data[at + behind + right]) +
                  v * ((1 - u) * data[below + behind] + u * data[below + behind + right]));
            if (!Number.isFinite(value)) value = this.#interpolate([x, y, z], 1);
          }
        }
      }
      values[i] = Number.isFinite(value) ? value : NaN;
    }
    return values;
  }

  /**
   * The slow way, in which a voxel that is not finite counts as the nearest one.
   * @param {Vec3} place @param {number} radius 1 for the linear filter, and 2 for the cubic.
   */
  #interpolate([x, y, z], radius) {
    const {
        data,
        size: [nx, ny, nz],
        components,
      } = this.#grid,
      first = this.#component;
    /** @type {(a: number, b: number, c: number) => number} */
    const voxel = (a, b, c) =>
      data[
        first +
          components * ((clamp(c, 0, nz - 1) * ny + clamp(b, 0, ny - 1)) * nx + clamp(a, 0, nx - 1))
      ];
    /** @param {number} offset */
    const weight = (offset) => (radius > 1 ? cubic(Math.abs(offset)) : 1 - Math.abs(offset));
    const nearest = voxel(Math.round(x), Math.round(y), Math.round(z));
    let sum = 0 * nearest;

    for (let c = Math.floor(z) + 1 - radius; c <= z + radius; c++) {
      for (let b = Math.floor(y) + 1 - radius; b <= y + radius; b++) {
        const share = weight(z - c) * weight(y - b);
        for (let a = Math.floor(x) + 1 - radius; a <= x + radius; a++) {
          const value = voxel(a, b, c);
          sum += share * weight(x - a) * (Number.isFinite(value) ? value : nearest);
        }
      }
    }
    return sum;
  }

  /**
   * A slab is read at its two faces, and at planes a voxel apart between them.
   * @param {number} row @param {number} thickness @param {string} mode
   * @param {Float64Array<ArrayBuffer>} values
   */
  readSlab(row, thickness, mode, values) {
    const { centre, away, farthest } = this.#layout,
      weights = this.#weights.fill(0);
    const { spacing, offset } = findStack(this.#grid.matrix, centre, away);
    const half = thickness / 2,
      reach = Math.min(half, farthest);
    // Stored values run against real ones where the scale is negative.
    const sign = (mode === "maximum" ? 1 : -1) * Math.sign(this.#grid.scale);

    values.fill(mode === "average" ? 0 : NaN);
    for (let n = Math.floor((-reach - offset) / spacing); offset + (n - 1) * spacing < reach; n++) {
      const [before, depth, after] = [n - 1, n, n + 1].map((step) =>
        clamp(offset + step * spacing, -half, half),
      );
      const plane = this.read(row, depth, this.#plane),
        weight = after - before;
      for (let i = 0; i < plane.length; i++) {
        if (Number.isNaN(plane[i])) continue;
        if (mode === "average") values[i] += weight * plane[i];
        else if (!(sign * plane[i] <= sign * values[i])) values[i] = plane[i];
        weights[i] += weight;
      }
    }
    if (mode === "average") weights.forEach((weight, i) => (values[i] /= weight));
  }
}
