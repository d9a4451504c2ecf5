/** The picture of a <volumex-tf-graph>: its axes, histogram, curves and strip of colours. */

import { svg } from "../elements/dom.js";
import { ticks } from "../elements/figure.js";
import { hexColor, numberText } from "../models/values.js";
import { clamp } from "../render/math.js";
import { GRADIENT_OPACITY, OPACITY, evaluate, pointsOf } from "../render/rows.js";
import { colorStops } from "./editor.js";

/** @typedef {import("../types.js").Grid} Grid */
/** @typedef {import("../types.js").Row} Row */

const LEFT = 34,
  RIGHT = 10,
  TOP = 10,
  BOTTOM = 40,
  STRIP = 12; // pixels
const BINS = 256,
  MOST_SAMPLES = 3e5;
const INKS = ["#e5484d", "#30a46c", "#3e82f7"];

/** @type {WeakMap<Grid, number[][]>} */
const histograms = new WeakMap();

/** Real values, each with the logarithm of its count from 0 to 1. @param {Grid} grid */
function histogramOf(grid) {
  const known = histograms.get(grid),
    {
      data,
      range: [low, high],
    } = grid;
  if (known) return known;
  // A bin of whole numbers holds equally many of them, or the picture gets a comb.
  const width =
    data instanceof Float32Array
      ? (high - low) / (BINS - 1) || 1
      : Math.ceil((high - low + 1) / BINS);
  const counts = new Uint32Array(Math.floor((high - low) / width) + 1);
  const stride = Math.floor(data.length / MOST_SAMPLES) | 1;
  for (let at = 0; at < data.length; at += stride) counts[Math.floor((data[at] - low) / width)]++;
  const top = Math.log1p(Math.max(1, ...counts));
  const points = Array.from(counts, (count, bin) => [
    (low + bin * width) * grid.scale + grid.offset,
    Math.log1p(count) / top,
  ]);
  histograms.set(grid, points);
  return points;
}

/** Converts between a curve's points and pixels. Opacity is on a square-root scale. */
export class Plot {
  /** @param {HTMLElement} element @param {number[]} range Of x. @param {number} channel */
  constructor({ clientWidth, clientHeight }, range, channel) {
    this.width = Math.max(clientWidth - LEFT - RIGHT, 1);
    this.height = Math.max(clientHeight - TOP - BOTTOM, 1);
    this.bottom = TOP + this.height;
    this.range = range;
    this.channel = channel;
    this.power = channel === OPACITY ? 2 : 1;
    /** How much x a pixel spans. */
    this.pixel = (range[1] - range[0]) / this.width;
  }

  /** @param {number[]} point */
  place([x, y]) {
    return [
      LEFT + (x - this.range[0]) / this.pixel,
      this.bottom - this.height * y ** (1 / this.power),
    ];
  }

  /** @param {number} column @param {number} row */
  point(column, row) {
    return [
      this.range[0] + (column - LEFT) * this.pixel,
      clamp((this.bottom - row) / this.height, 0, 1) ** this.power,
    ];
  }

  /** @param {number} row */
  partAt(row) {
    return row < this.bottom + 7 ? "curve" : row < this.bottom + 10 + STRIP ? "strip" : "axis";
  }

  /** @param {number} x */
  shows(x) {
    return x > this.range[0] - this.pixel && x < this.range[1] + this.pixel;
  }

  /** A straight piece is bent on the square-root scale. @param {Row} row @param {number} channel */
  #trace(row, channel) {
    const even = Array.from(
      { length: this.width / 2 + 1 },
      (_, step) => this.range[0] + 2 * step * this.pixel,
    );
    const corners = pointsOf(row.curves[channel]).flatMap(([x]) => [x - this.pixel / 99, x]);
    return [...even, ...corners, this.range[1]]
      .filter((x) => this.shows(x))
      .sort((a, b) => a - b)
      .map((x) => this.place([x, evaluate(row, channel, x)]))
      .join(" ");
  }

  /** @param {number[]} span The real values at x = 0 and x = 1. */
  #axes([zero, one]) {
    const [low, high] = this.range.map((x) => zero + x * (one - zero));
    const levels = this.power > 1 ? [0, 0.1, 0.5, 1] : [0, 0.5, 1];
    return [
      ...ticks(low, high, this.width / 52).flatMap((value) => {
        const [x] = this.place([(value - zero) / (one - zero), 0]);
        return [
          svg("path", { class: "grid", d: `M${x} ${TOP}v${this.height}` }),
          svg("text", { x, y: this.bottom + 35, "text-anchor": "middle" }, numberText(value, 6)),
        ];
      }),
      ...levels.flatMap((level) => {
        const [, y] = this.place([0, level]);
        return [
          svg("path", { class: "grid", d: `M${LEFT} ${y}h${this.width}` }),
          svg("text", { x: LEFT - 9, y: y + 4, "text-anchor": "end" }, String(level)),
        ];
      }),
    ];
  }

  /**
   * @param {Row} row @param {number[]} span @param {Grid | null | undefined} values
   * @param {number[][]} points The curve's handles. @param {number} selected
   */
  draw(row, span, values, points, selected) {
    const { channel, bottom, width } = this,
      byValue = channel !== GRADIENT_OPACITY;
    const curve = this.#trace(row, channel);
    /** @param {string} line */
    const closed = (line) => `${LEFT},${bottom} ${line} ${LEFT + width},${bottom}`;
    const bins =
      values && byValue
        ? histogramOf(values)
            .map(([value, height]) => [
              clamp(
                this.place([(value - span[0]) / (span[1] - span[0]), 0])[0],
                LEFT,
                LEFT + width,
              ),
              bottom - height * this.height,
            ])
            .sort((a, b) => a[0] - b[0])
        : [];

    return svg(
      "svg",
      { "aria-hidden": true },
      svg(
        "linearGradient",
        { id: "colors" },
        ...colorStops(row, this.range).map(({ share, color }) =>
          svg("stop", { offset: share, "stop-color": byValue ? hexColor(color) : "#888" }),
        ),
      ),
      ...this.#axes(span),
      svg("polygon", { class: "histogram", points: closed(bins.join(" ")) }),
      svg("polygon", { fill: "url(#colors)", opacity: 0.4, points: closed(curve) }),
      svg("polyline", { points: curve, stroke: INKS[channel] ?? "currentColor" }),
      svg("rect", { x: LEFT, y: bottom + 9, width, height: STRIP, rx: 4, fill: "url(#colors)" }),
      ...points.map((point, index) => {
        const [cx, cy] = this.place(point),
          isSelected = index === selected;
        return (
          this.shows(point[0]) &&
          svg("circle", { cx, cy, r: isSelected ? 6 : 4.5, class: isSelected ? "selected" : "" })
        );
      }),
    );
  }
}
