/** Undoes the predictive coding of core/web/vlx-web-pack.c. */

import { readPiece } from "./pieces.js";
import { inTurns } from "./turns.js";

/** @typedef {import("../types.js").Grid} Grid */
/** @typedef {import("../types.js").PackedGrid} PackedGrid */

const AHEAD = 2; // pieces that are fetched and inflated while one is decoded

/** The arrays that hold each type as whole numbers. A float counts as its bits. */
const WHOLE_ARRAYS = {
  uint8: Uint8Array,
  int8: Int8Array,
  uint16: Uint16Array,
  int16: Int16Array,
  uint32: Uint32Array,
  int32: Int32Array,
  float32: Int32Array,
};

/**
 * Joins the bytes of differences, which lie in planes, and gives them back their signs.
 * @param {Uint8Array} planes
 * @param {number} bytes Of an element.
 * @param {number} first
 * @param {Int32Array} out
 */
function unfold(planes, bytes, first, out) {
  const stride = planes.length / bytes;

  for (let i = 0; i < out.length; i++) {
    let folded = planes[first + i];
    for (let b = 1; b < bytes; b++) folded |= planes[b * stride + first + i] << (8 * b);
    out[i] = (folded >>> 1) ^ -(folded & 1);
  }
}

/** Restores a grid's slices in order. It keeps the last two, each with a rim of zeros before it. */
class Predictor {
  /** @param {PackedGrid} grid @param {number} bytes */
  constructor(grid, bytes) {
    this.weights = Int32Array.from(grid.weights);
    this.step = grid.components;
    this.width = grid.size[0] * this.step;
    this.height = grid.size[1];
    this.mask = bytes < 4 ? (1 << (8 * bytes)) - 1 : -1;
    this.half = bytes < 4 && grid.type.startsWith("int") ? 1 << (8 * bytes - 1) : 0;
    this.now = new Int32Array((this.width + this.step) * (this.height + 1));
    this.before = this.now.slice();
  }

  /** @param {Int32Array} slice Differences, which become the elements. */
  restore(slice) {
    [this.now, this.before] = [this.before, this.now];
    const { now, before, step, width, mask, half } = this;
    const [wy, wxy, wz, wxz, wyz, wxyz] = this.weights;
    const line = width + step;
    const others = wy + wxy + wz + wxz + wyz + wxyz;

    for (let y = 0, i = 0; y < this.height; y++)
      for (let at = (y + 1) * line + step, end = at + width; at < end; at++, i++) {
        const left = now[at - step];
        const above = at - line;
        const sum =
          Math.imul(wy, now[above]) +
          Math.imul(wxy, now[above - step]) +
          Math.imul(wz, before[at]) +
          Math.imul(wxz, before[at - step]) +
          Math.imul(wyz, before[above]) +
          Math.imul(wxyz, before[above - step]) -
          Math.imul(others, left);
        slice[i] = now[at] = ((left + ((sum + 32) >> 6) + slice[i] + half) & mask) - half;
      }
  }
}

/**
 * @param {PackedGrid} grid
 * @param {(fraction: number) => void} [onProgress]
 * @returns {Promise<Grid>}
 */
export async function unpack(grid, onProgress) {
  const Whole = WHOLE_ARRAYS[/** @type {keyof WHOLE_ARRAYS} */ (grid.type)];
  const bytes = Whole.BYTES_PER_ELEMENT;
  const slice = new Int32Array(grid.size[0] * grid.size[1] * grid.components);
  const whole = new Whole(slice.length * grid.size[2]);
  const predictor = grid.weights.length > 0 ? new Predictor(grid, bytes) : null;
  /** @type {Promise<Uint8Array>[]} */
  const coming = [];

  for (let index = 0, asked = 0; index < grid.pieces.length; index++) {
    for (; asked < Math.min(index + 1 + AHEAD, grid.pieces.length); asked++) {
      coming.push(readPiece(grid, asked));
      coming.at(-1)?.catch(() => {}); // A failure is reported when its turn comes.
    }
    const planes = /** @type {Uint8Array} */ (await coming.shift());
    const first = index * grid.slices;
    const count = Math.min(grid.slices, grid.size[2] - first);
    if (planes.length !== count * slice.length * bytes)
      throw new Error("The page’s data is damaged.");
    await inTurns(count, (z) => {
      unfold(planes, bytes, z * slice.length, slice);
      predictor?.restore(slice);
      whole.set(slice, (first + z) * slice.length);
    });
    onProgress?.((index + 1) / grid.pieces.length);
  }

  const { size, components, matrix, scale, offset, range, nonFinite } = grid;
  const data = grid.type === "float32" ? new Float32Array(whole.buffer) : whole;
  return { data, size, components, matrix, scale, offset, range, nonFinite };
}
