/** How one label is drawn, given a volume's rows and properties: see vlx-label-look.c. */

import { DEFAULT_ROW, OPACITY, colorAt, findRow, hasPoints, pointsOf } from "./rows.js";

/** @typedef {import("../types.js").Row} Row */
/** @typedef {import("../types.js").Color} Color */

/**
 * @typedef {object} LabelLook
 * @property {"hidden" | "surroundings" | "plain" | "colored"} kind "surroundings" is drawn as tissue
 *   with no label, and "plain" with the default row at its full density.
 * @property {Row | null} row Null for the default row or, if it is coloured, for `color` alone.
 * @property {Color} color What slices draw, unless its alpha is 0.
 */

const GRAY = 0.72;
const CLEAR = [0, 0, 0, 0];
const TONES = [
  [0.45, 0.92],
  [0.66, 0.88],
  [0.6, 0.72],
]; // saturation and value

/**
 * The colour that a label has when nobody has chosen one.
 * @param {number} id
 * @returns {Color}
 */
export function automaticLabelColor(id) {
  const hue = 6 * ((Math.imul(id - 1, 2654435769) >>> 0) / 2 ** 32 + 0.02);
  const [saturation, value] = TONES[(id >>> 0) % 3];
  const rgb = [5, 3, 1].map((start) => {
    const sector = (start + hue) % 6;
    return value * (1 - saturation * Math.max(Math.min(sector, 4 - sector, 1), 0));
  });
  return [...rgb, 0.6];
}

/** @param {Row} row @returns {Color} Where it is most opaque. */
function colorOfRow(row) {
  const points = pointsOf(row.curves[OPACITY]);
  const [x, opacity] = points.reduce(
    (peak, point) => (point[1] > peak[1] ? point : peak),
    [0, Number(points.length === 0)],
  );
  return [...colorAt(row, x).slice(0, 3), opacity];
}

/**
 * As if the label were shown, and none were highlighted.
 * @param {number} id
 * @param {Row | null} own
 * @param {Row | null} fallback
 * @param {boolean} hasValues
 * @param {boolean} colorAll
 * @returns {LabelLook}
 */
function lookByRows(id, own, fallback, hasValues, colorAll) {
  const color = automaticLabelColor(id);

  if (own && id !== DEFAULT_ROW && hasPoints(own))
    return { kind: "colored", row: own, color: colorOfRow(own) };
  if (colorAll || !fallback || !hasPoints(fallback)) return { kind: "colored", row: null, color };
  if (hasValues) return { kind: "surroundings", row: null, color };
  if (fallback.domain !== "real") return { kind: "colored", row: fallback, color };

  // With no values, the default row is a table of the labels' colours.
  const [red, green, blue, alpha] = colorAt(fallback, id);
  return { kind: "colored", row: fallback, color: [red, green, blue, alpha || color[3]] };
}

/**
 * @param {import("../types.js").VolumeState} volume
 * @param {number} id A label, and never a set of them.
 * @returns {LabelLook}
 */
export function labelLook({ properties, rows, data }, id) {
  const { hasValues } = data.facts;
  const own = findRow(rows, id);
  const fallback = findRow(rows, DEFAULT_ROW);
  const highlighted = properties.highlightedLabel;
  const isHighlighted = id !== 0 && id === highlighted;

  if (((own ?? fallback)?.visible === false && !isHighlighted) || (id === 0 && !hasValues))
    return { kind: "hidden", row: null, color: CLEAR };
  if (id === 0) return { kind: "surroundings", row: hasPoints(own) ? own : null, color: CLEAR };

  const colorAll = properties.colorAllLabels || (isHighlighted && hasValues);
  const look = lookByRows(id, own, fallback, hasValues, colorAll);
  if (highlighted === 0 || isHighlighted) return look;
  if (properties.highlightMode === "color")
    return {
      kind: hasValues ? "plain" : "colored",
      row: null,
      color: [GRAY, GRAY, GRAY, look.color[3]],
    };

  const shown = hasValues && fallback?.visible !== false;
  return { kind: shown ? "surroundings" : "hidden", row: null, color: CLEAR };
}
