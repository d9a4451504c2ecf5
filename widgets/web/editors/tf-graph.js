/** <volumex-tf-graph>: the curves of one row, over the histogram of the volume's values. */

import { html, iconButton, styleSheet } from "../elements/dom.js";
import { Model } from "../models/model.js";
import { CHANNELS, curveOf } from "../models/transfer-function.js";
import { enumSpec, hexColor, readColor, rounded } from "../models/values.js";
import { clamp } from "../render/math.js";
import {
  GRADIENT_OPACITY,
  OPACITY,
  colorAt,
  evaluate,
  pointsOf,
  withCurve,
} from "../render/rows.js";
import { REMOVE_ICON, TFEditor } from "./editor.js";
import { watchGraphInput } from "./graph-input.js";
import { Plot } from "./graph-plot.js";

const SPECS = { channel: { ...enumSpec(...CHANNELS), default: "opacity" } };
const TABS = { Opacity: OPACITY, Red: 0, Green: 1, Blue: 2, Edges: GRADIENT_OPACITY };
const MOST_POINTS = 64;
const STYLE = styleSheet(`
  :host{display:flex;flex-direction:column;gap:6px}
  .channels{display:flex;padding:2px;border-radius:8px;background:#8882;font-size:.92em}
  .channels button{flex:auto;min-height:26px;border-radius:6px}
  [aria-pressed=true]{background:#8884;font-weight:600}
  .plot{position:relative;flex:auto;min-height:170px;border:1px solid var(--line);
    border-radius:8px;touch-action:none;-webkit-user-select:none;user-select:none}
  .plot svg{position:absolute;width:100%;height:100%;pointer-events:none}
  text{font-size:10px;fill:currentColor;opacity:.7}
  .grid,rect{stroke:#8883}
  .histogram{fill:#8884}
  polyline{fill:none;stroke-width:1.75;stroke-linejoin:round}
  circle{fill:#fff;stroke:#333;stroke-width:1.5}
  circle.selected{fill:var(--accent);stroke:#fff;stroke-width:2}
  .row{gap:4px}
  [type=number]{flex:1;width:0;max-width:7em;height:28px;padding:0 6px;background:none;
    border:1px solid var(--line);border-radius:6px}
  [type=color]{margin-right:auto}`);

/** The few of many points that follow them to within 1/255.
 * @param {number[][]} points @returns {number[][]} */
function simplified(points) {
  const first = points[0],
    last = points[points.length - 1];
  const slope = (last[1] - first[1]) / (last[0] - first[0] || 1);
  const errors = points
    .slice(1, -1)
    .map(([x, y]) => Math.abs(first[1] + slope * (x - first[0]) - y));
  const worst = errors.reduce((a, b) => Math.max(a, b), 0),
    at = errors.indexOf(worst) + 1;
  return worst <= 1 / 255
    ? [first, last]
    : [...simplified(points.slice(0, at + 1)), ...simplified(points.slice(at)).slice(1)];
}

export class TFGraph extends TFEditor {
  _options = new Model(SPECS);
  /** The number of the selected point, or −1. */
  _selected = -1;
  _area = html("div", {
    class: "plot",
    tabindex: 0,
    role: "application",
    "aria-label":
      "Curve. Page Up and Page Down select a point, the arrows move it and Insert adds one.",
  });
  /** The part of the axis that is shown, if not all. @type {number[] | null} */
  #zoomed = null;
  /** The x of the opacity points that were given a colour, and take it along. */
  #colored = new Set();
  #observer = new ResizeObserver(this._queueUpdate);
  #tabs = Object.entries(TABS).map(([name, channel]) =>
    html(
      "button",
      {
        type: "button",
        value: channel,
        click: () => this._options.set({ channel: CHANNELS[channel] }),
      },
      name,
    ),
  );
  #fields = ["Value", "Level"].map((name, axis) =>
    html("input", {
      type: "number",
      step: "any",
      placeholder: name,
      "aria-label": name,
      change: () => this.#takeField(axis),
    }),
  );
  #color = html("input", {
    type: "color",
    "aria-label": "Colour of the point",
    input: () => this.#takeColor(),
    change: () => this.transferFunction._endGesture(),
  });
  #remove = iconButton("Remove the point", REMOVE_ICON, () => this._removePoint());
  #undo = iconButton("Undo", "M6 3 3 6l3 3M3 6h6a3.5 3.5 0 0 1 0 7H7", () =>
    this.transferFunction.undo(),
  );
  #redo = iconButton("Redo", "m10 3 3 3-3 3m3-3H7a3.5 3.5 0 0 0 0 7h2", () =>
    this.transferFunction.redo(),
  );

  constructor() {
    super(STYLE);
    this._root.append(
      html("div", { class: "channels" }, ...this.#tabs),
      this._area,
      html(
        "div",
        { class: "row" },
        ...this.#fields,
        this.#color,
        this.#remove,
        this.#undo,
        this.#redo,
      ),
    );
    this._options.addEventListener("change", () => {
      this._selected = -1;
      this._zoomTo(null);
    });
    watchGraphInput(this);
  }

  get #channel() {
    return CHANNELS.indexOf(this._options.properties.channel);
  }

  /** The real numbers at 0 and 1 of the axis. Edges are differences, which have no offset. */
  get #axisSpan() {
    const [zero, one] = this._span;
    return this.#channel === GRADIENT_OPACITY ? [0, one - zero] : [zero, one];
  }

  get _plot() {
    const [low, high] = this._extent,
      channel = this.#channel;
    const whole =
      channel !== GRADIENT_OPACITY
        ? [low, high]
        : [
            0,
            Math.max(
              (high - low) / 4,
              this.transferFunction._getInitialRow(this._rowId).curves[channel].at(-2) ?? 0,
            ),
          ];
    return new Plot(this._area, this.#zoomed ?? whole, channel);
  }

  /** The points of the curve that is edited. */
  get _points() {
    const points = pointsOf(this._row.curves[this.#channel]);
    return points.length > MOST_POINTS ? simplified(points) : points;
  }

  /** @param {number[] | null} range */
  _zoomTo(range) {
    this.#zoomed = range;
    this._queueUpdate();
  }

  /** @param {number} index */
  _select(index) {
    this._selected = index;
    this._queueUpdate();
  }

  /** @param {number[]} point */
  _addPoint(point) {
    const points = [...this._points, point].sort((a, b) => a[0] - b[0]);
    this._selected = points.indexOf(point);
    this._commit(withCurve(this._row, this.#channel, points.flat()).curves);
  }

  /** Moves the selected point, but not past its neighbours. @param {number[]} point */
  _movePoint([x, y]) {
    const { _points: points, _selected: selected } = this;
    const before = points[selected - 1]?.[0] ?? -Infinity;
    this.#replacePoint([[clamp(x, before, points[selected + 1]?.[0] ?? Infinity), y]]);
  }

  _removePoint() {
    this.#replacePoint([]);
    this._select(Math.min(this._selected, this._points.length - 1));
  }

  /** @param {number[][]} replacement One point or none. */
  #replacePoint(replacement) {
    const { _points: points, _selected: selected, _row: row } = this,
      channel = this.#channel;
    // A row with no points at all would go back to the automatic look.
    if (!points[selected] || (points.length + replacement.length < 2 && channel <= OPACITY)) return;
    const [[old]] = points.splice(selected, 1, ...replacement);
    const carries = channel === OPACITY && this.#colored.has(old);
    if (carries) this.#colored.add(replacement[0]?.[0]);
    this._commit(
      row.curves.map((curve, c) =>
        c === channel
          ? points.flat()
          : c < 3 && carries
            ? curveOf(
                pointsOf(curve).flatMap((point) =>
                  point[0] === old ? replacement.map(([x]) => [x, point[1]]) : [point],
                ),
              )
            : curve,
      ),
    );
  }

  /** Moves the whole function along the axis. @param {number} distance */
  _shift(distance) {
    const isEdges = this.#channel === GRADIENT_OPACITY;
    this.#colored = new Set([...this.#colored].map((x) => (isEdges ? x : x + distance)));
    this._commit(
      this._row.curves.map((curve, channel) =>
        curve.map((number, index) =>
          index % 2 || isEdges !== (channel === GRADIENT_OPACITY) ? number : number + distance,
        ),
      ),
    );
  }

  /** @param {number} axis */
  #takeField(axis) {
    const point = this._points[this._selected],
      number = this.#fields[axis].valueAsNumber;
    const [zero, one] = this.#axisSpan;
    if (point && Number.isFinite(number)) {
      this._movePoint(
        axis ? [point[0], clamp(number, 0, 1)] : [(number - zero) / (one - zero), point[1]],
      );
    }
    this._queueUpdate();
  }

  /** Puts a point into each colour curve, and holds the colour at the neighbouring points. */
  #takeColor() {
    const { _points: points, _selected: selected, _row: row } = this,
      [x] = points[selected];
    const color = readColor(this.#color.value) ?? [];
    const neighbours = [points[selected - 1], points[selected + 1]].flatMap(
      (point) => point?.[0] ?? [],
    );
    this.#colored.add(x);
    this.transferFunction._beginGesture();
    this._commit(
      row.curves.map((curve, channel) => {
        if (channel >= 3) return curve;
        const others = pointsOf(curve).filter(([at]) => at !== x);
        const pins = neighbours.filter(
          (end) =>
            end !== x && !others.some(([at]) => at >= Math.min(x, end) && at <= Math.max(x, end)),
        );
        return curveOf([
          ...others,
          ...pins.map((at) => [at, evaluate(row, channel, at)]),
          [x, color[channel]],
        ]);
      }),
    );
  }

  /** @override @param {AbortSignal} signal */
  _listen(signal) {
    super._listen(signal);
    [this._selected, this.#zoomed] = [-1, null];
    this.#observer.observe(this._area);
    signal.addEventListener("abort", () => this.#observer.disconnect());
    this.volume?._data.addEventListener("progress", this._queueUpdate, { signal });
  }

  /** A time series keeps the histogram of the frame that was exported. */
  #findValues() {
    const { volume } = this,
      frame = this.scene._initial.frame,
      level = volume?._data.peek(frame);
    // The views tell of voxels that cannot be loaded.
    if (!level) volume?._data.loadFirst(frame).then(this._queueUpdate, () => {});
    return level?.values;
  }

  /** @override */
  _update() {
    if (!this._area.clientWidth) return;
    const { _row: row, _points: points, transferFunction } = this,
      channel = this.#channel;
    const point = points[this._selected],
      span = this.#axisSpan;
    const numbers = point && [span[0] + point[0] * (span[1] - span[0]), point[1]];

    this._area.replaceChildren(
      this._plot.draw(row, span, this.#findValues(), points, this._selected),
    );
    for (const tab of this.#tabs) tab.setAttribute("aria-pressed", String(+tab.value === channel));
    this.#fields.forEach((field, axis) => {
      field.disabled = !point;
      field.value = point ? String(rounded(numbers[axis], axis ? 3 : 5)) : "";
    });
    this.#color.disabled = !point || channel === GRADIENT_OPACITY;
    this.#color.value = point ? hexColor(colorAt(row, point[0])) : "#888888";
    this.#remove.disabled = !point;
    this.#undo.disabled = !transferFunction.canUndo;
    this.#redo.disabled = !transferFunction.canRedo;
  }
}
TFGraph._forward(SPECS, (graph) => graph._options);
