/** Vectors and affine maps, as plain arrays. */

/** @typedef {import("../types.js").Vec3} Vec3 */
/** @typedef {import("../types.js").Affine} Affine */

export const AXES = [0, 1, 2];
export const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0];

/** @type {(x: number, low: number, high: number) => number} */
export const clamp = (x, low, high) => Math.min(Math.max(x, low), high);

/** @type {(degrees: number) => number} */
export const radians = (degrees) => ((degrees % 360) * Math.PI) / 180;

/** @type {(numbers: number[]) => number} */
export const product = (numbers) => numbers.reduce((a, b) => a * b, 1);

/** @type {(from: Vec3, direction: Vec3, distance: number) => Vec3} */
export const along = (from, direction, distance) => from.map((x, i) => x + direction[i] * distance);

/** @type {(a: Vec3, b: Vec3) => Vec3} */
export const add = (a, b) => along(a, b, 1);

/** @type {(a: Vec3, b: Vec3) => Vec3} */
export const sub = (a, b) => along(a, b, -1);

/** @type {(a: Vec3, b: Vec3, share: number) => Vec3} */
export const mix = (a, b, share) => along(a, sub(b, a), share);

/** @type {(v: Vec3, factor: number) => Vec3} */
export const scale = (v, factor) => v.map((x) => x * factor);

/** @type {(a: Vec3, b: Vec3) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Vec3, b: Vec3) => Vec3} */
export const cross = (a, b) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** @type {(v: Vec3) => number} */
export const length = (v) => Math.hypot(...v);

/** @type {(v: Vec3) => Vec3} */
export const unit = (v) => scale(v, 1 / (length(v) || 1));

/** @type {(m: Affine, index: number) => Vec3} */
export const column = (m, index) => [m[index], m[index + 4], m[index + 8]];

/** @type {(m: Affine, axis: number) => number} The length of a voxel's side. */
export const spacing = (m, axis) => length(column(m, axis));

/** @type {(columns: Vec3[]) => Affine} Three axes and an origin. */
export const fromColumns = (columns) => AXES.flatMap((row) => columns.map((c) => c[row]));

/** @type {(m: Affine) => number[]} As a shader's mat4x3 takes it. */
export const byColumns = (m) => [0, 1, 2, 3].flatMap((index) => column(m, index));

/** @type {(m: Affine) => number[]} The transpose of its linear part, as a shader's mat3 takes it. */
export const transposed = (m) => m.filter((_, i) => i % 4 < 3);

/** @type {(m: Affine, v: Vec3) => Vec3} */
export const applyDirection = (m, v) =>
  [0, 4, 8].map((i) => m[i] * v[0] + m[i + 1] * v[1] + m[i + 2] * v[2]);

/** @type {(m: Affine, point: Vec3) => Vec3} */
export const apply = (m, point) => add(applyDirection(m, point), column(m, 3));

/** @type {(second: Affine, first: Affine) => Affine} */
export const multiply = (second, first) =>
  fromColumns([
    ...AXES.map((a) => applyDirection(second, column(first, a))),
    apply(second, column(first, 3)),
  ]);

/** @type {(factors: Vec3, about: number) => Affine} It keeps the point (about, about, about). */
export const scaling = (factors, about) =>
  IDENTITY.map((one, i) => (i % 4 < 3 ? one * factors[i >> 2] : about * (1 - factors[i >> 2])));

/** @param {Affine} m @returns {Affine} */
export function invert(m) {
  const [x, y, z, origin] = [0, 1, 2, 3].map((index) => column(m, index));
  const determinant = dot(x, cross(y, z));

  return [cross(y, z), cross(z, x), cross(x, y)]
    .map((row) => scale(row, 1 / determinant))
    .flatMap((row) => [...row, -dot(row, origin)]);
}

/** @type {(low: Vec3, high: Vec3) => Vec3[]} Bits 0, 1 and 2 of an index mean high x, y and z. */
export const boxCorners = (low, high) =>
  Array.from({ length: 8 }, (_, i) => AXES.map((a) => ((i >> a) & 1 ? high[a] : low[a])));

/** @type {(points: Vec3[]) => Vec3[]} The low and high corner of the box around them. */
export const bounds = (points) =>
  [Math.min, Math.max].map((extreme) => AXES.map((a) => extreme(...points.map((p) => p[a]))));
