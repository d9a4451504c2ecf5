/** <volumex-tf-gradient>: a bar of colours over the values within one label. */

import { ARROWS, html, iconButton, styleSheet } from "../elements/dom.js";
import { watchGestures, watchKeys } from "../elements/gestures.js";
import { hexColor, numberText } from "../models/values.js";
import { automaticLabelColor } from "../render/label-look.js";
import { clamp } from "../render/math.js";
import { DEFAULT_ROW, colorAt, makeRow } from "../render/rows.js";
import { REMOVE_ICON, colorStops, selectionFor, xsOf } from "./editor.js";
import { LabelEditor } from "./label-editor.js";

/** @typedef {{x: number, color: number[]}} Stop */

const GRIP = 14; // pixels from a stop within which a press takes it
const STYLE = styleSheet(`
  .bar{position:relative;flex:1;height:40px;margin:0 8px;touch-action:pan-y;cursor:copy;
    border-radius:6px}
  .colors{height:20px;border-radius:6px;box-shadow:inset 0 0 0 1px var(--line)}
  i{position:absolute;top:23px;width:14px;height:14px;margin-left:-7px;rotate:45deg;
    border-radius:0 7px 7px;border:2px solid #888;cursor:ew-resize}
  i.selected{border-color:var(--accent);scale:1.2}`);

export class TFGradient extends LabelEditor {
  #bar = html("div", {
    class: "bar",
    tabindex: 0,
    role: "slider",
    "aria-label":
      "Colour stops. Page Up and Page Down select one, the arrows move it and Insert adds one.",
  });
  #remove = iconButton("Remove the stop", REMOVE_ICON, () => this.#removeStop());
  #selected = 0;

  constructor() {
    super(STYLE);
    this._root.append(html("div", { class: "row" }, this.#bar, this.#remove));
    this.#watchPointer();
    watchKeys(this.#bar, (event) => this.#useKey(event));
  }

  /** From a shade of the label's own colour to a tint of it. @override
   * @returns {import("../types.js").Row} */
  _startingRow() {
    if (this._rowId === DEFAULT_ROW) return super._startingRow();
    const color = automaticLabelColor(this._rowId);
    const curves = color.map((level, channel) =>
      channel < 3 ? [0, 0.5 * level, 1, 0.3 + 0.7 * level] : [0, level],
    );
    return { ...makeRow(this._rowId, 0, curves), domain: "relative" };
  }

  /** One for each x at which a colour curve has a point. @returns {Stop[]} */
  get #stops() {
    const { _row: row } = this,
      xs = xsOf(row, 3);
    return [...new Set(xs.length ? xs : [this._extent[0]])]
      .sort((a, b) => a - b)
      .map((x) => ({ x, color: colorAt(row, x) }));
  }

  /** Replaces the selected stop by these, and selects the last of them. @param {Stop[]} added */
  #splice(removed = 1, ...added) {
    const stops = this.#stops;
    stops.splice(this.#selected, removed, ...added);
    stops.sort((a, b) => a.x - b.x);
    this.#selected = added.length ? stops.indexOf(added[0]) : Math.max(this.#selected - 1, 0);
    this._commit(
      this._row.curves.map((curve, channel) =>
        channel < 3 ? stops.flatMap(({ x, color }) => [x, color[channel]]) : curve,
      ),
    );
  }

  /** @param {number} x */
  #addStop(x) {
    this.#splice(0, { x, color: colorAt(this._row, x) });
  }

  /** Two stops at one x would become one, so it does not go where another is. @param {number} x */
  #moveStop(x) {
    const stops = this.#stops,
      [low, high] = this._extent;
    x = clamp(x, low, high);
    if (stops.every((stop) => stop.x !== x)) this.#splice(1, { ...stops[this.#selected], x });
  }

  #removeStop() {
    if (this.#stops.length > 1) this.#splice();
  }

  /** @override @param {number[]} color */
  _setColor(color) {
    this.#splice(1, { ...this.#stops[this.#selected], color });
  }

  /** From 0 to 1 along the bar. @param {number} x */
  #shareOf(x) {
    const [low, high] = this._extent;
    return clamp((x - low) / (high - low), 0, 1);
  }

  #watchPointer() {
    const bar = this.#bar;
    /** @param {number} column */
    const xAt = (column) => {
      const [low, high] = this._extent;
      return low + (high - low) * clamp(column / bar.clientWidth, 0, 1);
    };
    let isHeld = false;

    watchGestures(bar, {
      press: (column) => {
        const gaps = this.#stops.map(({ x }) =>
          Math.abs(this.#shareOf(x) * bar.clientWidth - column),
        );
        const least = Math.min(...gaps);
        this.transferFunction._beginGesture();
        isHeld = least <= GRIP;
        if (isHeld) this.#selected = gaps.indexOf(least);
        this._queueUpdate();
      },
      tap: (column, row, { button }) => isHeld || button || this.#addStop(xAt(column)),
      drag: (column) => isHeld && this.#moveStop(xAt(column)),
      release: (completed) => this.transferFunction._endGesture(completed),
    });
    bar.ondblclick = () => this._color.click();
    watchKeys(bar, ({ key }) => {
      if (key !== "Escape") return false;
      isHeld = false;
      this.transferFunction._endGesture(false);
      return false;
    });
  }

  /** @param {KeyboardEvent} event */
  #useKey({ key, ctrlKey }) {
    const stops = this.#stops,
      { x } = stops[this.#selected],
      [low, high] = this._extent;
    const other = selectionFor(key, this.#selected, stops.length),
      way = ARROWS[key]?.[0];

    if (other !== undefined) this.#selected = other;
    else if (way) this.#moveStop(x + way * (high - low) * (ctrlKey ? 0.001 : 0.01));
    else if (key === "Delete" || key === "Backspace") this.#removeStop();
    else if (key === "Enter") this._color.click();
    else if (key !== "Insert" && key !== " ") return false;
    else
      this.#addStop(
        (x + ((stops[this.#selected + 1] ?? stops[this.#selected - 1])?.x ?? high)) / 2,
      );
    this._queueUpdate();
    return true;
  }

  /** @override */
  _update() {
    super._update();
    const stops = this.#stops,
      [zero, one] = this._span,
      colors = html("div", { class: "colors" });
    this.#selected = Math.min(this.#selected, stops.length - 1);
    const chosen = stops[this.#selected];

    colors.style.background = `linear-gradient(90deg,${colorStops(this._row, this._extent).map(
      ({ share, color }) => `${hexColor(color)} ${100 * share}%`,
    )})`;
    this.#bar.replaceChildren(
      colors,
      ...stops.map((stop) => {
        const handle = html("i", { class: stop === chosen ? "selected" : "" });
        handle.style.left = `${100 * this.#shareOf(stop.x)}%`;
        handle.style.background = hexColor(stop.color);
        return handle;
      }),
    );
    this.#bar.setAttribute("aria-valuenow", String(Math.round(100 * this.#shareOf(chosen.x))));
    this.#bar.setAttribute(
      "aria-valuetext",
      `Stop ${this.#selected + 1} of ${stops.length}, at ${numberText(
        zero + chosen.x * (one - zero),
      )}`,
    );
    this._color.value = hexColor(chosen.color);
    this.#remove.disabled = stops.length < 2;
  }
}
