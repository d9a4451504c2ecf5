/** <volumex-tf-select-color>, and the check box and the slider that it shares with the gradient. */

import { html, styleSheet } from "../elements/dom.js";
import { hexColor, readColor } from "../models/values.js";
import { automaticLabelColor, labelLook } from "../render/label-look.js";
import { DEFAULT_ROW, OPACITY, colorAt, pointsOf, rowOfColor, withCurve } from "../render/rows.js";
import { TFEditor } from "./editor.js";

const STYLE = styleSheet(`
  label{flex:1;min-width:0;align-self:stretch;cursor:pointer}
  label span{overflow:hidden;text-overflow:ellipsis;white-space:nowrap}
  [type=checkbox]{flex:none;width:16px;height:16px}
  [type=range]{flex:0 1 var(--_slider-width,84px);min-width:40px}
  .off>input{opacity:.45}`);

/** The x and the level at which a row is most opaque. @param {import("../types.js").Row} row */
const peakOf = (row) =>
  pointsOf(row.curves[OPACITY]).reduce(
    (peak, point) => (point[1] > peak[1] ? point : peak),
    [0, 0],
  );

export class LabelEditor extends TFEditor {
  #shown = html("input", { type: "checkbox" });
  #caption = html("span");
  #slider = html("input", { type: "range", min: 0, max: 1, step: 0.01 });
  /** The opacity curve with a peak of 1, which survives a trip to 0. */
  #shape = [0, 1];
  _color = html("input", { type: "color" });
  #controls = html(
    "div",
    { class: "row" },
    html("label", { class: "row" }, this.#shown, this.#caption),
    this._color,
    this.#slider,
  );

  /** @param {CSSStyleSheet[]} styles */
  constructor(...styles) {
    super(STYLE, ...styles);
    this._root.append(this.#controls);
    this.#shown.onchange = () =>
      this.transferFunction.setRow(this._rowId, { visible: this.#shown.checked });
    this.#watch(this._color, () => this._setColor(readColor(this._color.value) ?? []));
    this.#watch(this.#slider, () =>
      this._commit(
        withCurve(
          this._row,
          OPACITY,
          this.#shape.map((number, index) =>
            index % 2 ? number * this.#slider.valueAsNumber : number,
          ),
        ).curves,
      ),
    );
  }

  /** All that is done to an input before it is let go is one step to undo.
   * @param {HTMLInputElement} input @param {() => void} apply */
  #watch(input, apply) {
    input.oninput = () => {
      this.transferFunction._beginGesture();
      apply();
    };
    input.onchange = input.onblur = () => this.transferFunction._endGesture();
  }

  /** For subclasses: takes the colour that was chosen. @param {number[]} color */
  _setColor(color) {
    this._commit(
      this._row.curves.map((curve, channel) => (channel < 3 ? [0, color[channel]] : curve)),
    );
  }

  /** @override */
  _update() {
    const { _row: row } = this,
      [x, peak] = peakOf(row);
    const caption =
      this._settings.properties.caption ??
      (row.name ||
        (row.id === DEFAULT_ROW ? (this.volume?.properties.name ?? "") : `Label ${row.id}`));
    if (peak > 0) {
      this.#shape = row.curves[OPACITY].map((number, index) =>
        index % 2 ? number / peak : number,
      );
    }
    this.#caption.textContent = this.#caption.title = caption;
    this.#shown.checked = row.visible;
    // A label that is hidden, or drawn like the tissue around it, does not show these colours.
    const isDrawn =
      row.id <= 0 || !this.volume || labelLook(this.volume._state, row.id).kind === "colored";
    this.#controls.classList.toggle("off", !row.visible || !isDrawn);
    this.#slider.valueAsNumber = peak;
    this.#slider.setAttribute("aria-label", `Opacity of ${caption}`);
    this._color.value = hexColor(colorAt(row, x));
    this._color.setAttribute("aria-label", `Colour of ${caption}`);
  }
}

export class TFSelectColor extends LabelEditor {
  /** @override */
  _startingRow() {
    const { _rowId: rowId } = this;
    return rowId === DEFAULT_ROW
      ? super._startingRow()
      : rowOfColor(rowId, automaticLabelColor(rowId), 0);
  }
}
