/** VlxTransferFunction: a row of curves for the values, one for any label, and their history. */

import { DEFAULT_ROW, findRow, makeRow, pointsOf } from "../render/rows.js";

/** @typedef {import("../types.js").Row} Row */

export const CHANNELS = ["red", "green", "blue", "opacity", "gradient-opacity"];
const HISTORY = 100;

/** @param {number[][]} points */
export const curveOf = (points) => [...points].sort((a, b) => a[0] - b[0]).flat();

/** @param {unknown} curve */
const isCurve = (curve) =>
  Array.isArray(curve) &&
  curve.length % 2 === 0 &&
  curve.every(
    (number, index) => Number.isFinite(number) && (index % 2 === 0 || (number >= 0 && number <= 1)),
  );

/** A sorted copy, with nothing in it that a row cannot hold. @param {Row} row @returns {Row} */
function checked({ id, name, visible, domain, robust, opacityUnit, gradientPerVoxel, curves }) {
  if (!Number.isInteger(id)) throw new RangeError(`A label is a whole number, not “${id}”`);
  if (!["real", "relative"].includes(domain) || !(opacityUnit >= 0 && opacityUnit < Infinity)) {
    throw new RangeError("A row's domain is real or relative, and its opacityUnit is 0 or more");
  }
  if (curves?.length !== CHANNELS.length || !curves.every(isCurve)) {
    throw new RangeError("A row has five curves of x0, y0, x1, y1…, with each y from 0 to 1");
  }
  return {
    id,
    name: name === null ? null : String(name),
    visible: Boolean(visible),
    domain,
    robust: Boolean(robust),
    opacityUnit: Number(opacityUnit),
    gradientPerVoxel: Boolean(gradientPerVoxel),
    curves: curves.map((curve) => curveOf(pointsOf(curve))),
  };
}

/** @param {Row[]} rows @param {number} id @returns {Row} */
const rowIn = (rows, id) =>
  findRow(rows, id) ?? {
    ...makeRow(id, 1, []),
    visible: findRow(rows, DEFAULT_ROW)?.visible ?? true,
  };

export class TransferFunction extends EventTarget {
  /** @type {Row[][]} */
  #past = [];
  /** @type {Row[][]} */
  #future = [];
  /** The rows from before the gesture under way. @type {Row[] | null} */
  #gesture = null;
  #rows;

  /** @param {Row[]} rows */
  constructor(rows = []) {
    super();
    this._initial = rows;
    this.#rows = rows;
  }

  /** Sorted by id. Each change makes a new list, and a row never changes. */
  get rows() {
    return this.#rows;
  }

  /** A label's row. One that has none gets a row with no points. */
  getRow(id = DEFAULT_ROW) {
    return rowIn(this.rows, id);
  }

  /** The same, as it was exported. @param {number} id */
  _getInitialRow(id) {
    return rowIn(this._initial, id);
  }

  /** Changes some fields of a row. @param {number} id @param {Partial<Row>} fields */
  setRow(id, fields) {
    this.setRows([id], fields);
  }

  /** Does that for many labels in one change. @param {number[]} ids @param {Partial<Row>} fields */
  setRows(ids, fields) {
    const rows = new Map(this.rows.map((row) => [row.id, row]));
    for (const id of ids) rows.set(id, checked({ ...this.getRow(id), ...fields, id }));
    this.#record([...rows.values()].sort((a, b) => a.id - b.id));
  }

  /** Goes back to the rows that were exported. */
  reset() {
    if (this.rows !== this._initial) this.#record(this._initial);
  }

  /** All changes until _endGesture() are one step to undo. */
  _beginGesture() {
    this.#gesture ??= this.rows;
  }

  /** @param {boolean} keep False takes the gesture's changes back. */
  _endGesture(keep = true) {
    if (!keep && this.#gesture && this.#gesture !== this.rows) this.#travel(this.#past, []);
    this.#gesture = null;
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  undo() {
    this.#travel(this.#past, this.#future);
  }

  redo() {
    this.#travel(this.#future, this.#past);
  }

  /** @param {Row[][]} from @param {Row[][]} to */
  #travel(from, to) {
    const rows = from.pop();
    this.#gesture = null;
    if (!rows) return;
    to.push(this.rows);
    this.#show(rows);
  }

  /** @param {Row[]} rows */
  #record(rows) {
    if (!this.#gesture || this.#gesture === this.rows) {
      this.#past = [...this.#past.slice(-HISTORY), this.rows];
    }
    this.#future = [];
    this.#show(rows);
  }

  /** @param {Row[]} rows */
  #show(rows) {
    this.#rows = rows;
    this.dispatchEvent(new Event("change"));
  }
}
