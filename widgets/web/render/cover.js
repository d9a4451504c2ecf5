/**
 * The part of the picture in which a ray may meet anything. A driver with no GPU draws only that,
 * since it takes long even over a ray that misses.
 */

import { AXES, multiply } from "./math.js";

/** @typedef {import("./frame.js").Frame} Frame */

/**
 * Cubes of voxels that together enclose all that can be seen of a volume.
 * @typedef {{side: number, centres: number[]}} Hull The centres are x, y, z, x, y, z…
 */

const CELL = 4; // pixels
const MOST_CELLS = 256; // along the picture's side
const MOST_CUBES = 32; // along a volume's side

/**
 * It draws one instance for each rectangle: left, top, right and bottom, from −1 to 1. Each is a very
 * tall triangle that the far plane cuts off. Two triangles would run the rays along their diagonal twice.
 */
export const COVER_VERTEX = `
  layout(location = 0) in vec4 r;
  void main() {
    gl_Position = gl_VertexID < 2 ? vec4(gl_VertexID == 0 ? r.x : r.z, r.y, 0.0, 1.0)
                                  : vec4(0.5 * (r.x + r.z), mix(r.y, r.w, 1e4), 1e4, 1.0);
  }
`;

/**
 * @param {Uint8Array} distances 0 for a block that may be seen.
 * @param {number[]} size In blocks.
 * @param {number} block A block's side, in voxels.
 * @returns {Hull}
 */
export function findHull(distances, size, block) {
  const group = Math.ceil(Math.max(...size) / MOST_CUBES);
  const [width, height, depth] = size.map((n) => Math.ceil(n / group) + 2);
  const seen = new Uint8Array(width * height * depth);
  const side = group * block;
  /** @type {number[]} */
  const centres = [];

  for (let k = 0, at = 0; k < size[2]; k++)
    for (let j = 0; j < size[1]; j++) {
      const row = (Math.floor(k / group + 1) * height + Math.floor(j / group + 1)) * width + 1;
      for (let i = 0; i < size[0]; i++)
        if (distances[at++] === 0) seen[row + Math.floor(i / group)] = 1;
    }
  // A ray reaches the cubes within only through those around them.
  const steps = [1, width, width * height];
  seen.forEach((own, at) => {
    if (own && !steps.every((step) => seen[at - step] && seen[at + step]))
      for (const a of AXES)
        centres.push(((Math.floor(at / steps[a]) % [width, height, depth][a]) - 0.5) * side);
  });
  return { side, centres };
}

class Cells {
  /** @param {import("./rays.js").Rays} rays */
  constructor({ width, height }) {
    this.side = Math.max(CELL, Math.ceil(Math.max(width, height) / MOST_CELLS / CELL) * CELL);
    this.across = Math.ceil(width / this.side);
    this.down = Math.ceil(height / this.side);
    this.marks = new Uint8Array(this.across * this.down);
  }

  /** @param {number} x @param {number} y @param {number} reachX @param {number} reachY */
  mark(x, y, reachX, reachY) {
    const { side, across, marks } = this;
    const left = Math.max(Math.floor((x - reachX) / side), 0);
    const right = Math.min((x + reachX) / side, across - 1);
    const bottom = Math.min((y + reachY) / side, this.down - 1);

    for (let j = Math.max(Math.floor((y - reachY) / side), 0); j <= bottom; j++)
      for (let i = left; i <= right; i++) marks[j * across + i] = 1;
  }

  /** @param {number[]} from @param {number[]} to @param {number} reach */
  markLine([x0, y0], [x1, y1], reach) {
    const steps = Math.ceil(Math.hypot(x1 - x0, y1 - y0)) || 1;

    for (let i = 0; i <= steps; i++)
      this.mark(x0 + ((x1 - x0) * i) / steps, y0 + ((y1 - y0) * i) / steps, reach, reach);
  }

  /**
   * @param {Hull} hull
   * @param {import("../types.js").Affine} m From voxels to column × w, row × w and depth.
   * @param {number} slope
   */
  markHull({ side, centres }, m, slope) {
    const half = side / 2 + 0.6; // Edge voxels reach half a voxel past the blocks.
    /** @type {(row: number, shift: number) => number} How far a cube reaches, along a row less the depth's. */
    const reach = (row, shift) =>
      half *
      (Math.abs(m[row] - shift * m[8]) +
        Math.abs(m[row + 1] - shift * m[9]) +
        Math.abs(m[row + 2] - shift * m[10]));

    for (let n = 0; n < centres.length; n += 3) {
      const i = centres[n],
        j = centres[n + 1],
        k = centres[n + 2];
      const w = 1 + slope * (m[8] * i + m[9] * j + m[10] * k + m[11]);
      const least = w - slope * reach(8, 0);
      if (least <= 0) return void this.marks.fill(1);

      const x = (m[0] * i + m[1] * j + m[2] * k + m[3]) / w;
      const y = (m[4] * i + m[5] * j + m[6] * k + m[7]) / w;
      this.mark(x, y, reach(0, x * slope) / least, reach(4, y * slope) / least);
    }
  }

  /** @param {import("./rays.js").Rays} rays @returns {number[]} The runs of marked cells in each row. */
  toRectangles({ width, height }) {
    const { side, across, marks } = this;
    const numbers = [];

    for (let j = 0; j < this.down; j++)
      for (let i = 0; i < across; i++) {
        const first = i;
        while (i < across && marks[j * across + i]) i++;
        if (i > first) numbers.push(first / width, j / height, i / width, (j + 1) / height);
      }
    return numbers.map((share) => 2 * side * share - 1);
  }
}

/**
 * @param {Frame} frame
 * @param {import("./spans.js").Spans} spans
 * @returns {number[]} Rectangles, as COVER_VERTEX takes them.
 */
export function findCover({ volumes, rays }, { edges, uniforms }) {
  const cells = new Cells(rays);

  for (const [from, to] of edges) cells.markLine(from, to, uniforms.edge_reach + 0.5);
  for (const { occupancy, matrix } of volumes) {
    if (occupancy) cells.markHull(occupancy.hull, multiply(rays.projection, matrix), rays.slope);
    else cells.marks.fill(1);
  }
  return cells.toRectangles(rays);
}
