/** What is drawn over a picture: the patient's orientation, a scale bar, colour bars and text. */

import { hexColor, numberText } from "../models/values.js";

/** @typedef {import("../types.js").Vec3} Vec3 */
/** @typedef {{name: string, low: number, high: number, colorAt: (value: number) => number[]}} Bar */

export const AXIS_COLORS = [
  [0.96, 0.42, 0.42],
  [0.45, 0.82, 0.45],
  [0.42, 0.66, 1],
];
const LETTERS = ["LR", "PA", "IS"];
const MARGIN = 12;
const WORTH_A_LETTER = 0.25; // of a unit vector: about 15° off the main axis

/** The greatest of 1, 2 and 5 times a power of ten that is no more. @param {number} most */
function roundBelow(most) {
  const power = 10 ** Math.floor(Math.log10(most * (1 + 1e-9))),
    leading = most / power + 1e-9;
  return power * (leading >= 5 ? 5 : leading >= 2 ? 2 : 1);
}

/** Up to about so many round numbers. @param {number} low @param {number} high @param {number} most */
export function ticks(low, high, most) {
  const step = roundBelow((2 * (high - low)) / most),
    first = Math.ceil(low / step - 1e-6);
  const length = Math.floor(high / step + 1e-6) - first + 1;
  return Array.from({ length: Math.min(length, 100) }, (_, index) => (first + index) * step);
}

/** @param {Vec3} direction */
const lettersOf = (direction) =>
  [0, 1, 2]
    .filter((axis) => Math.abs(direction[axis]) >= WORTH_A_LETTER)
    .sort((a, b) => Math.abs(direction[b]) - Math.abs(direction[a]))
    .map((axis) => LETTERS[axis][Number(direction[axis] > 0)])
    .join("");

/** Draws in CSS pixels, in an ink that shows on the background. */
export class Figure {
  /**
   * @param {CanvasRenderingContext2D} context @param {number} scale Device pixels to a CSS pixel.
   * @param {import("../types.js").Color} background
   */
  constructor(context, scale, [red, green, blue, alpha]) {
    const isLight = alpha * (0.3 * red + 0.59 * green + 0.11 * blue) > 0.5;
    this.context = context;
    this.scale = scale;
    this.width = context.canvas.width / scale;
    this.height = context.canvas.height / scale;
    this.ink = isLight ? "#111" : "#eee";
    this.halo = isLight ? "#fffa" : "#000a";
    context.setTransform(scale, 0, 0, scale, 0, 0);
    context.lineJoin = context.lineCap = "round";
    context.textBaseline = "middle";
  }

  /** Strokes a path with a halo. @param {Path2D} path */
  stroke(path, color = this.ink, width = 1.5) {
    const { context } = this;
    for (const [style, extra] of /** @type {const} */ ([
      [this.halo, 2],
      [color, 0],
    ])) {
      context.strokeStyle = style;
      context.lineWidth = width + extra;
      context.stroke(path);
    }
  }

  /** @param {string} text @param {number} x @param {number} y @param {CanvasTextAlign} align */
  text(text, x, y, align = "left", color = this.ink) {
    const { context } = this;
    Object.assign(context, {
      font: "500 12px system-ui,sans-serif",
      textAlign: align,
      lineWidth: 3,
      strokeStyle: this.halo,
      fillStyle: color,
    });
    context.strokeText(text, x, y);
    context.fillText(text, x, y);
  }

  /** The three axes with a lettered ball at each end. @param {Vec3[]} axes Right, up and back. */
  orientationMarker([right, up, back]) {
    const { context } = this,
      radius = Math.min(38, this.width / 7, this.height / 7);
    const ends = [0, 1, 2].flatMap((axis) =>
      [-1, 1].map((sign) => ({ axis, sign, nearness: sign * back[axis] })),
    );
    context.save();
    context.translate(radius + MARGIN / 2, this.height - radius - MARGIN / 2);
    context.scale(radius / 42, radius / 42);
    Object.assign(context, {
      font: "bold 12px system-ui,sans-serif",
      textAlign: "center",
      lineWidth: 2,
    });
    for (const { axis, sign, nearness } of ends.sort((a, b) => a.nearness - b.nearness)) {
      const x = 31 * sign * right[axis],
        y = -31 * sign * up[axis];
      const light = Math.min(0.9 + 0.35 * nearness, 1),
        ball = new Path2D();
      context.fillStyle = context.strokeStyle = hexColor(
        AXIS_COLORS[axis].map((level) => level * light),
      );
      context.stroke(new Path2D(`M0 0L${x} ${y}`));
      ball.arc(x, y, 10 + nearness, 0, 2 * Math.PI);
      context.fill(ball);
      context.fillStyle = "#0d0f14";
      context.fillText(LETTERS[axis][Number(sign > 0)], x, y + 1);
    }
    context.restore();
  }

  /** @param {Vec3} right @param {Vec3} up */
  edgeLetters(right, up) {
    const { width, height } = this;
    this.text(lettersOf(right), width - 6, height / 2, "right");
    this.text(lettersOf(right.map((part) => -part)), 6, height / 2);
    this.text(lettersOf(up), width / 2, 11, "center");
    this.text(lettersOf(up.map((part) => -part)), width / 2, height - 9, "center");
  }

  /** @param {number} pixel The true mm across a device pixel. */
  scaleBar(pixel, isApproximate = false) {
    const mm = roundBelow(Math.min(120, 0.25 * this.width) * pixel * this.scale);
    const length = mm / pixel / this.scale,
      x = this.width - MARGIN,
      y = this.height - MARGIN;
    const power = Math.max(Math.min(Math.floor(Math.log10(mm) / 3 + 1e-9), 1), -2);
    const label = `${numberText(mm / 1000 ** power)} ${["nm", "µm", "mm", "m"][power + 2]}`;
    this.stroke(new Path2D(`M${x} ${y}h${-length}`), this.ink, 2);
    this.text(isApproximate ? `≈ ${label}` : label, x, y - 11, "right");
  }

  /** Side by side at the top right, as many as fit. @param {Bar[]} bars */
  colorBars(bars) {
    const { context } = this,
      length = Math.round(Math.min(140, this.height / 2 - 60)),
      top = 34;
    bars.slice(0, length > 30 ? this.width / 200 : 0).forEach((bar, index) => {
      const { name, low, high, colorAt } = bar,
        x = this.width - MARGIN - 10 - 90 * index;
      for (let row = 0; row < length; row++) {
        context.fillStyle = hexColor(colorAt(high - ((high - low) * (row + 0.5)) / length));
        context.fillRect(x, top + row, 10, Math.min(2, length - row));
      }
      this.text(name.length > 12 ? `${name.slice(0, 11)}…` : name, x + 10, top - 16, "right");
      for (const value of ticks(low, high, length / 24)) {
        this.text(
          numberText(value),
          x - 5,
          top + (length * (high - value)) / (high - low),
          "right",
        );
      }
    });
  }
}
