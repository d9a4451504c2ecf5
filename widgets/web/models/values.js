/** Checks the values of properties, which may come as text from attributes, forms and addresses. */

import { clamp } from "../render/math.js";

/** @typedef {import("../types.js").PropertySpec} PropertySpec */
/** @typedef {import("../types.js").Color} Color */

/** A number with at most so many significant digits. @param {number} value */
export const rounded = (value, digits = 4) => Number(value.toPrecision(digits));

/** A number as it is shown. @param {number} value */
export const numberText = (value, digits = 4) =>
  String(
    Math.abs(value) >= 1e3 && Math.abs(value) < 1e9 ? Math.round(value) : rounded(value, digits),
  ).replace("-", "−");

/** As #rrggbb. @param {Color} color */
export function hexColor(color) {
  const bytes = color.slice(0, 3).map((level) => Math.round(255 * clamp(level, 0, 1)));
  return `#${bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}

/**
 * Reads a CSS colour, or three or four numbers from 0 to 1.
 * @param {any} value
 * @returns {Color | undefined}
 */
export function readColor(value) {
  let levels = String(value).split(",").map(Number);
  if (typeof value === "string" && CSS.supports("color", value)) {
    const context = /** @type {CanvasRenderingContext2D} */ (
      document.createElement("canvas").getContext("2d")
    );
    context.fillStyle = value;
    const text = String(context.fillStyle);
    const parts =
      text[0] === "#"
        ? text.match(/\w\w/g)?.map((pair) => parseInt(pair, 16))
        : text
            .match(/^rgba?\((.*)\)/)?.[1]
            .split(",")
            .map(Number);
    levels = parts?.map((part, index) => (index < 3 ? part / 255 : part)) ?? [];
  }
  const fits = levels.every((level) => level >= 0 && level <= 1);
  return fits && [3, 4].includes(levels.length) ? [...levels, 1].slice(0, 4) : undefined;
}

/**
 * The value in the property's own type. It throws if there is none.
 * @param {string} name @param {PropertySpec} spec @param {any} value
 * @returns {any}
 */
export function convert(name, spec, value) {
  const { type, minimum = -Number.MAX_VALUE, maximum = Number.MAX_VALUE, values = [] } = spec;
  const text = String(value);
  /** @param {string} wanted @returns {never} */
  const refuse = (wanted) => {
    throw new RangeError(`${name} must be ${wanted}, not “${text}”`);
  };

  if (type === "string") return value === null ? null : text;
  if (type === "color") return readColor(value) ?? refuse("a colour");
  if (type === "enum") return values.includes(text) ? text : refuse(`one of ${values.join(", ")}`);
  if (type === "boolean") {
    return /^(true|1|)$/.test(text) || (/^(false|0)$/.test(text) ? false : refuse("true or false"));
  }
  const number = text.trim() ? Number(text) : NaN;
  if (type === "integer" && !Number.isInteger(number)) refuse("a whole number");
  if (!Number.isFinite(number)) refuse("a number");
  return number >= minimum && number <= maximum ? number : refuse(`from ${minimum} to ${maximum}`);
}

/** @param {boolean} initial @returns {PropertySpec} */
export const flagSpec = (initial) => ({ type: "boolean", default: initial });

/** The first value is the default. @param {string[]} values @returns {PropertySpec} */
export const enumSpec = (...values) => ({ type: "enum", default: values[0], values });

/** @param {number} initial @returns {PropertySpec} */
export const numberSpec = (initial, minimum = -1e12, maximum = 1e12) => ({
  type: "number",
  default: initial,
  minimum,
  maximum,
});
