/** Reading the rows of a transfer function: see vlx-row.c. */

/** @typedef {import("../types.js").Row} Row */
/** @typedef {import("../types.js").Color} Color */
/** @typedef {Pick<import("../types.js").VolumeFacts, "range" | "robustRange">} Ranges */

export const DEFAULT_ROW = -1;
export const OPACITY = 3;
export const GRADIENT_OPACITY = 4;
export const COLOR_CHANNELS = [0, 1, 2, OPACITY];

/** @type {(rows: Row[], id: number) => Row | null} */
export const findRow = (rows, id) => rows.find((row) => row.id === id) ?? null;

/** @type {(row: Row | null) => boolean} Whether its colour or its opacity has any. */
export const hasPoints = (row) => COLOR_CHANNELS.some((c) => row && row.curves[c].length > 0);

/** @type {(curve: number[]) => number[][]} */
export const pointsOf = (curve) =>
  Array.from({ length: curve.length / 2 }, (_, i) => [curve[2 * i], curve[2 * i + 1]]);

/**
 * At a step, two points share an x, and the later one holds there.
 * @param {Row} row
 * @param {number} channel
 * @param {number} x
 */
export function evaluate(row, channel, x) {
  const curve = row.curves[channel];
  let next = 0;

  if (curve.length === 0) return channel === OPACITY ? 0 : 1;
  for (let beyond = curve.length / 2; next < beyond;) {
    const middle = (next + beyond) >> 1;
    if (curve[2 * middle] <= x) next = middle + 1;
    else beyond = middle;
  }

  const i = 2 * next;
  if (i === 0 || i === curve.length) return curve[i === 0 ? 1 : i - 1];
  return (
    curve[i - 1] + ((curve[i + 1] - curve[i - 1]) * (x - curve[i - 2])) / (curve[i] - curve[i - 2])
  );
}

/** @type {(row: Row, x: number) => Color} */
export const colorAt = (row, x) => COLOR_CHANNELS.map((c) => evaluate(row, c, x));

/** @type {(id: number, opacityUnit: number, curves: number[][]) => Row} */
export const makeRow = (id, opacityUnit, curves) => ({
  id,
  name: null,
  visible: true,
  domain: "real",
  robust: false,
  opacityUnit,
  gradientPerVoxel: false,
  curves: [0, 1, 2, 3, 4].map((c) => curves[c] ?? []),
});

/** @type {(id: number, color: Color, unit: number) => Row} */
export const rowOfColor = (id, color, unit) =>
  makeRow(
    id,
    unit,
    color.map((level) => [0, level]),
  );

/** @type {(row: Row, channel: number, curve: number[]) => Row} */
export const withCurve = (row, channel, curve) => ({
  ...row,
  curves: row.curves.map((old, c) => (c === channel ? curve : old)),
});

/** @type {(ranges: Ranges, row: Row) => number[]} The real values at its 0 and 1. */
export const rowSpan = ({ range, robustRange }, row) =>
  row.domain === "real"
    ? [0, 1]
    : row.robust && robustRange[1] > robustRange[0]
      ? robustRange
      : range;

/**
 * Where a row is read for a real value. Data of one value counts as the top of its range, unless
 * that value is 0.
 * @param {Ranges} ranges
 * @param {Row} row
 * @param {number} value
 */
export function rowPlace(ranges, row, value) {
  const [low, high] = rowSpan(ranges, row);
  return high > low ? (value - low) / (high - low) : Number(low !== 0) + value - low;
}

/** @type {(opacity: number) => number} −ln(1 − opacity), which is kept finite. */
export const extinction = (opacity) => -Math.log1p(-Math.min(opacity, 1 - 1e-7));
