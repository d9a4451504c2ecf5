/** Rows that are made from the user's for one picture: see vlx-label-rows.c. */

import { labelLook } from "./label-look.js";
import { along, scale } from "./math.js";
import {
  COLOR_CHANNELS,
  OPACITY,
  colorAt,
  evaluate,
  extinction,
  makeRow,
  pointsOf,
  rowOfColor,
  rowPlace,
  rowSpan,
} from "./rows.js";

/** @typedef {import("../types.js").Row} Row */
/** @typedef {import("./label-look.js").LabelLook} LabelLook */

/**
 * What a row's numbers mean for one volume. `defaultUnit` is the mm of an opacity unit of 0.
 * @typedef {import("./rows.js").Ranges & {defaultUnit: number}} RowScale
 */

const FAINT = 0.05; // an extinction, for each 1/256 of the volume

/** @type {LabelLook["kind"][]} In rising order of how much they stand out. */
const KINDS = ["hidden", "surroundings", "plain", "colored"];

/** @type {(rowScale: RowScale, row: Row) => number} */
export const unitOf = (rowScale, row) => row.opacityUnit || rowScale.defaultUnit;

/**
 * A copy whose opacity rises from 0 to its own around a value.
 * @param {Row} row
 * @param {RowScale} rowScale
 * @param {number} value
 * @param {number} softness
 * @returns {Row}
 */
export function trimRow(row, rowScale, value, softness) {
  const [from, to] = [-softness, softness].map((aside) => rowPlace(rowScale, row, value + aside));
  const points = pointsOf(row.curves[OPACITY]);
  const opacity = [
    [from, 0],
    ...points
      .filter(([x]) => x > from && x <= to)
      .map(([x, y]) => [x, (y * (x - from)) / (to - from)]),
    [to, evaluate(row, OPACITY, to)],
    ...points.filter(([x]) => x > to && points.length > 1),
  ];
  // The one point of a flat curve may lie anywhere, and must not widen what is baked.
  const curves = row.curves.map((curve, c) =>
    c === OPACITY ? opacity.flat() : c < OPACITY && curve.length === 2 ? [to, curve[1]] : curve,
  );
  return { ...row, curves };
}

/**
 * The real values of all points, in rising order, with one on each side of a step.
 * @param {Row[]} rows
 * @param {RowScale} rowScale
 */
function listKnots(rows, rowScale) {
  const hair = 1e-9 * (rowScale.range[1] - rowScale.range[0]);
  const knots = rows.flatMap((row) => {
    const [low, high] = rowSpan(rowScale, row);
    return COLOR_CHANNELS.map((c) => pointsOf(row.curves[c]).map(([x]) => x))
      .filter((places) => places.length > 1)
      .flatMap((places) =>
        places.map((x, i) => {
          const aside = places[i - 1] === x ? hair : places[i + 1] === x ? -hair : 0;
          return low + x * (high - low) + aside;
        }),
      );
  });
  return knots.length > 0 ? knots.sort((a, b) => a - b) : [rowScale.range[0]];
}

/**
 * Materials that fill the same place: their extinctions add up, and weigh their colours.
 * @param {number} id
 * @param {Row[]} rows
 * @param {RowScale} rowScale
 */
function mixRows(id, rows, rowScale) {
  if (rows.length === 1) return rows[0];

  const unit = Math.min(...rows.map((row) => unitOf(rowScale, row)));
  const mixed = makeRow(id, unit, []);
  for (const x of listKnots(rows, rowScale)) {
    let sum = [0, 0, 0];
    let total = 0;
    for (const row of rows) {
      const color = colorAt(row, rowPlace(rowScale, row, x));
      const own = (extinction(color[3]) * unit) / unitOf(rowScale, row) + 1e-30;
      sum = along(sum, color, own);
      total += own;
    }
    [...scale(sum, 1 / total), -Math.expm1(-total)].forEach((y, c) => mixed.curves[c].push(x, y));
  }
  return mixed;
}

/**
 * The row that 3D draws for the voxels that hold an id, which may stand for a set of labels.
 * @param {import("../types.js").VolumeState} volume
 * @param {number} id
 * @param {RowScale} rowScale
 * @param {Row | null} scan Shows through what is hidden or faint.
 * @returns {Omit<LabelLook, "color">} The row is null where the default row serves.
 */
export function labelRow(volume, id, rowScale, scan) {
  const { overlaps, hasValues } = volume.data.facts;
  const rows = [];
  let rank = 0;
  let density = 0;

  for (const member of overlaps[id] ?? [id]) {
    const { kind, row: own, color } = labelLook(volume, member);
    rank = Math.max(rank, KINDS.indexOf(kind));
    if (kind === "surroundings" && own) return { kind: KINDS[rank], row: own };
    if (kind !== "colored") continue;

    let row = own ?? rowOfColor(member, color, 0);
    if (own && !hasValues)
      row = rowOfColor(member, colorAt(own, rowPlace(rowScale, own, member)), own.opacityUnit);
    rows.push(row);
    density += extinction(color[3]) / unitOf(rowScale, row);
  }
  if (scan && rank === 0 && id !== 0) return labelRow(volume, 0, rowScale, null);
  if (rows.length === 0) return { kind: KINDS[rank], row: null };
  if (scan && density * rowScale.defaultUnit < FAINT) rows.push(scan);
  return { kind: KINDS[rank], row: mixRows(id, rows, rowScale) };
}
