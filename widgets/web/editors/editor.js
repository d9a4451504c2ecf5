/** What the three editors share, as VlxTFEditor: one row of a volume's transfer function. */

import { styleSheet } from "../elements/dom.js";
import { watchKeys } from "../elements/gestures.js";
import { SceneElement } from "../elements/scene-element.js";
import { Model } from "../models/model.js";
import { TransferFunction } from "../models/transfer-function.js";
import { Volume } from "../models/volume.js";
import { DEFAULT_ROW, colorAt, hasPoints, makeRow, pointsOf, rowSpan } from "../render/rows.js";

/** @typedef {import("../types.js").Row} Row */

/** @type {import("../models/model.js").Specs} */
const SPECS = {
  labelId: { type: "integer", default: DEFAULT_ROW },
  caption: { type: "string", default: null },
};
const STYLE = styleSheet(`
  :host{--accent:var(--volumex-accent,#2f6fe4);--line:#8885;accent-color:var(--accent)}
  button,input{font:inherit;color:inherit;margin:0}
  button{border:0;padding:0;background:none;cursor:pointer}
  :disabled{opacity:.35;cursor:default}
  :focus-visible{outline:2px solid var(--accent);outline-offset:1px}
  .row{display:flex;align-items:center;gap:8px;min-height:32px}
  .icon{flex:none;width:28px;height:28px;padding:6px;border-radius:6px}
  .icon:enabled:hover{background:#8883}
  .icon svg{display:block;fill:none;stroke:currentColor;stroke-width:1.5;stroke-linecap:round;
    stroke-linejoin:round}
  [type=color]{flex:none;width:28px;height:22px;padding:0;border:0;background:none;cursor:pointer}
  ::-webkit-color-swatch-wrapper{padding:0}
  ::-webkit-color-swatch{border:1px solid var(--line);border-radius:6px}
  ::-moz-color-swatch{border:1px solid var(--line);border-radius:6px}
  @media (pointer:coarse){.row{min-height:42px}.icon{width:34px;height:34px;padding:9px}}`);

/** The x of each point of a row's first few curves. @param {Row} row @param {number} curves */
export const xsOf = (row, curves) =>
  row.curves
    .slice(0, curves)
    .flatMap(pointsOf)
    .map(([x]) => x);

export const REMOVE_ICON = "M3 4.5h10M6.5 2.5h3M4.5 4.5l.5 9h6l.5-9";

/** The colours of a row from one x to another. @param {Row} row @param {number[]} range */
export function colorStops(row, [low, high]) {
  const xs = xsOf(row, 3);
  const inside = [...new Set(xs)].filter((x) => x > low && x < high).sort((a, b) => a - b);
  // Both sides of a point, as it may be a step.
  return [low, ...inside.flatMap((x) => [x - (high - low) * 1e-9, x]), high].map((x) => ({
    share: (x - low) / (high - low),
    color: colorAt(row, x),
  }));
}

/** The point that a key selects, if it selects one. @param {string} key @param {number} now
 * @param {number} count @returns {number | undefined} */
export const selectionFor = (key, now, count) =>
  count
    ? {
        Home: 0,
        End: count - 1,
        PageUp: Math.max(now - 1, 0),
        PageDown: Math.min(now + 1, count - 1),
      }[key]
    : undefined;

export class TFEditor extends SceneElement {
  /** @override */
  static get observedAttributes() {
    return [...super.observedAttributes, "volume"];
  }

  /** A volume, or its number or name in the scene. @type {Volume | string | number | null} */
  #volume = null;
  /** @type {TransferFunction | null} */
  #function = null;
  #spareFunction = new TransferFunction();

  /** @param {CSSStyleSheet[]} styles */
  constructor(...styles) {
    super(STYLE, ...styles);
    this._settings = new Model(SPECS);
    this._settings.addEventListener("change", () => this._listenAgain());
    watchKeys(this, ({ key, ctrlKey, metaKey, shiftKey }) => {
      if (!(ctrlKey || metaKey) || key.toLowerCase() !== "z") return false;
      this.transferFunction[shiftKey ? "redo" : "undo"]();
      return true;
    });
  }

  /** The volume that is edited: the scene's first, unless another is named. @returns {Volume | null} */
  get volume() {
    const wanted = this.#volume ?? 0,
      { volumes } = this.scene;
    return wanted instanceof Volume
      ? wanted
      : (volumes.find(({ properties }) => properties.name === wanted) ??
          volumes[Number(wanted)] ??
          null);
  }

  /** @param {Volume | string | number | null} volume */
  set volume(volume) {
    [this.#volume, this.#function] = [volume, null];
    this._listenAgain();
  }

  /** The volume's, unless another is set. @returns {TransferFunction} */
  get transferFunction() {
    return this.#function ?? this.volume?.transferFunction ?? this.#spareFunction;
  }

  /** @param {TransferFunction | null} transferFunction */
  set transferFunction(transferFunction) {
    this.#function = transferFunction;
    this._listenAgain();
  }

  /** @returns {number} */
  get _rowId() {
    return this._settings.properties.labelId;
  }

  /** The row, or a look to start from while it has no points. @returns {Row} */
  get _row() {
    const own = this.transferFunction.getRow(this._rowId),
      { id, name, visible } = own;
    return hasPoints(own) ? own : { ...this._startingRow(), id, name, visible };
  }

  /** The real values at the row's 0 and 1. */
  get _span() {
    const facts = this.volume?._facts,
      [low, high] = facts ? rowSpan(facts, this._row) : [0, 1];
    return high > low ? [low, high] : [low - 1, low];
  }

  /** The row's x at both ends of the data, or else of its points. */
  get _extent() {
    const {
      _row: row,
      _span: [zero, one],
      volume,
    } = this;
    const xs = volume?._facts.range.map((value) => (value - zero) / (one - zero)) ?? [
      0,
      1,
      ...xsOf(row, 4),
    ];
    const low = Math.min(...xs),
      high = Math.max(...xs);
    return high > low ? [low, high] : [low - 1, low + 1];
  }

  /** For subclasses: the look to start from. @returns {Row} */
  _startingRow() {
    const ramp = [0, 0, 1, 1];
    return (
      this.volume?._facts.automatic ?? {
        ...makeRow(DEFAULT_ROW, 0, [ramp, ramp, ramp, ramp]),
        domain: "relative",
      }
    );
  }

  /** Writes the row with other curves. @param {number[][]} curves */
  _commit(curves) {
    const { volume, transferFunction, _rowId: rowId } = this;
    // Labels have their automatic colours only while the default row has no points.
    if (rowId === DEFAULT_ROW && volume?._facts.labelIds && !hasPoints(transferFunction.getRow())) {
      volume.set({ colorAllLabels: true });
    }
    transferFunction.setRow(rowId, { ...this._row, curves });
  }

  /** Goes back to the row that was exported. */
  reset() {
    const { transferFunction, _rowId: rowId } = this;
    transferFunction.setRow(rowId, transferFunction._getInitialRow(rowId));
  }

  /** @override @param {string} attribute @param {string | null} old @param {string | null} value */
  attributeChangedCallback(attribute, old, value) {
    if (attribute === "volume") this.volume = value;
    else super.attributeChangedCallback(attribute, old, value);
  }

  /** @override @param {AbortSignal} signal */
  _listen(signal) {
    const { scene, volume, transferFunction, _rowId: rowId } = this;
    const describe = () => JSON.stringify(transferFunction.getRow(rowId));
    let seen = describe();
    for (const type of ["loadstart", "load"]) {
      scene.addEventListener(type, () => this._listenAgain(), { signal });
    }
    volume?.addEventListener(
      "change",
      () =>
        this.transferFunction === transferFunction ? this._queueUpdate() : this._listenAgain(),
      { signal },
    );
    transferFunction.addEventListener(
      "change",
      () => {
        const old = seen;
        seen = describe();
        this._queueUpdate();
        if (seen !== old) this._emit("change", { row: transferFunction.getRow(rowId) });
      },
      { signal },
    );
    // A drag that the editor does not live to finish must not swallow later steps.
    signal.addEventListener("abort", () => this.isConnected || transferFunction._endGesture());
  }
}
TFEditor._forward(SPECS, (editor) => editor._settings);
