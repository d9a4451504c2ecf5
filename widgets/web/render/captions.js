/** The captions of measurements. Each tries places in rings around its anchor, and takes the freest. */

import { clamp, mix } from "./math.js";

/** @typedef {import("../types.js").Color} Color */
/** @typedef {{text: string, color: Color, anchor: number[]}} Caption */
/** @typedef {{x: number, y: number, width: number, height: number}} Plate */

// In pixels, at a scale of 1.
const FONT = 12;
const LINE_HEIGHT = 15;
const PADDING = [5, 2];
const CORNER = 4;
const NEAREST = 9; // from the anchor to the caption
const RING = 14;

const RINGS = 6;
const COST_OF_TEXT = 1000;
const COST_OF_LINE = 20; // for each point of one that is covered
const MOST_POINTS = 2000;

/** @type {(color: Color) => string} */
export const toCss = ([red, green, blue, alpha]) =>
  `rgb(${255 * red} ${255 * green} ${255 * blue} / ${alpha})`;

/** @type {(a: Plate, b: Plate) => boolean} */
const overlap = (a, b) =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

/**
 * @param {number[]} anchor
 * @param {number[]} extent Of the plate.
 * @param {number[]} area
 * @param {Plate[]} taken
 * @param {Plate[]} points Of the lines.
 */
function findPlace(anchor, extent, area, taken, points) {
  let best = { cost: Infinity, plate: { x: 0, y: 0, width: 0, height: 0 } };

  for (let turn = 0; turn < 8 * RINGS; turn++) {
    const distance = NEAREST + RING * (turn >> 3);
    const angle = ((turn - 1) * Math.PI) / 4;
    const [x, y] = [Math.cos(angle), Math.sin(angle)].map((part, a) => {
      const start = anchor[a] + part * distance + ((Math.round(part) - 1) * extent[a]) / 2;
      return Math.round(Math.max(Math.min(start, area[a] - extent[a]), 0));
    });
    const plate = { x, y, width: extent[0], height: extent[1] };
    const count = (/** @type {Plate[]} */ others) =>
      others.filter((other) => overlap(plate, other)).length;
    const cost = distance + COST_OF_TEXT * count(taken) + COST_OF_LINE * count(points);
    if (cost < best.cost) best = { cost, plate };
  }
  return best.plate;
}

/** @param {CanvasRenderingContext2D} context @param {Caption} caption @param {Plate} plate */
function paint(context, { text, color, anchor }, { x, y, width, height }) {
  const nearest = [clamp(anchor[0], x, x + width), clamp(anchor[1], y, y + height)];

  context.strokeStyle = toCss(color);
  context.beginPath();
  // A caption that had to move away is tied to its anchor.
  if (Math.hypot(nearest[0] - anchor[0], nearest[1] - anchor[1]) > 2 * NEAREST) {
    context.moveTo(anchor[0], anchor[1]);
    context.lineTo(nearest[0], nearest[1]);
  }
  context.roundRect(x + 0.5, y + 0.5, width - 1, height - 1, CORNER);
  context.fillStyle = toCss([0.07, 0.08, 0.1, 0.82]);
  context.fill();
  context.stroke();
  context.fillStyle = "white";
  text
    .split("\n")
    .forEach((line, i) =>
      context.fillText(
        line,
        x + PADDING[0],
        y + PADDING[1] + (i + 0.55) * LINE_HEIGHT,
        width - 2 * PADDING[0],
      ),
    );
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Caption[]} captions
 * @param {number[][][]} lines Segments that they had better not cover.
 * @param {number[]} area The picture's width and height.
 * @param {number} size The pixels for each one at a scale of 1.
 */
export function drawCaptions(context, captions, lines, area, size) {
  const unscaled = (/** @type {number[]} */ point) => point.map((x) => x / size);
  const points = lines.slice(0, captions.length > 0 ? MOST_POINTS : 0).flatMap(([from, to]) => {
    const count = Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1]) / size / LINE_HEIGHT) || 1;
    return Array.from({ length: count }, (_, i) => {
      const [x, y] = unscaled(mix(from, to, (i + 0.5) / count));
      return { x: x - 3, y: y - 3, width: 6, height: 6 };
    });
  });
  /** @type {Plate[]} */
  const taken = [];

  context.save();
  context.scale(size, size);
  Object.assign(context, {
    font: `${FONT}px system-ui, sans-serif`,
    textBaseline: "middle",
    lineWidth: 1,
  });
  for (const caption of captions) {
    const rows = caption.text.split("\n");
    const widest = Math.ceil(Math.max(...rows.map((row) => context.measureText(row).width)));
    const extent = [
      Math.min(widest + 2 * PADDING[0], area[0] / size),
      rows.length * LINE_HEIGHT + 2 * PADDING[1],
    ];
    const anchor = unscaled(caption.anchor);
    const plate = findPlace(anchor, extent, unscaled(area), taken, points);
    taken.push(plate);
    paint(context, { ...caption, anchor }, plate);
  }
  context.restore();
}
