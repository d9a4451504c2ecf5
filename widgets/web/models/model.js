/** What the models share: checked properties, and a "change" event that names those that changed. */

import { clamp } from "../render/math.js";
import { convert } from "./values.js";

/** @typedef {import("../types.js").Properties} Properties */
/** @typedef {Record<string, import("../types.js").PropertySpec>} Specs */
/** @typedef {{source: Model, names: string[]}} Change */

export class Model extends EventTarget {
  /** What was set while a document was on its way, and wins over it. @type {Properties | null} */
  #early = {};
  /** @type {Properties} */
  #properties;

  /** @param {Specs} specs */
  constructor(specs) {
    super();
    this._specs = specs;
    /** The values as they were exported. @type {Properties} */
    this._initial = Object.fromEntries(
      Object.entries(specs).map(([name, spec]) => [name, spec.default]),
    );
    this.#properties = Object.freeze(this._initial);
  }

  /** All the values now. Each change makes a new object, so a caller may keep this one. */
  get properties() {
    return this.#properties;
  }

  /** Sets several properties in one change, or none if a value is bad. @param {Properties} values */
  set(values) {
    /** @type {Properties} */
    const changes = {};
    for (const [name, value] of Object.entries(values)) {
      if (!Object.hasOwn(this._specs, name)) throw new RangeError(`There is no property “${name}”`);
      changes[name] = convert(name, this._specs[name], value);
      // As in the library, setting `threshold` turns on `thresholdSet`, and `targetX` `targetSet`.
      const flag = `${name.replace(/[XYZ]$/, "")}Set`;
      if (flag in this._specs && !(flag in values)) changes[flag] = true;
    }
    if (this.#early) Object.assign(this.#early, changes);
    this.#replace({ ...this.properties, ...changes });
  }

  /** Sets numbers, holding each to its range. @param {Record<string, number>} values */
  _setClamped(values) {
    this.set(
      Object.fromEntries(
        Object.entries(values).map(([name, value]) => {
          const { minimum = -Infinity, maximum = Infinity } = this._specs[name];
          return [name, clamp(value, minimum, maximum)];
        }),
      ),
    );
  }

  /** Goes back to the values that were exported. */
  reset() {
    this.#replace(this._initial);
  }

  /** From now until _fill(), what is set is remembered. */
  _expectValues() {
    this.#early ??= {};
  }

  /** Takes a document's values. @param {Properties} values */
  _fill(values) {
    const early = this.#early;
    this.#early = null;
    this._initial = { ...this._initial, ...values };
    this.#replace({ ...this._initial, ...early });
  }

  /** @param {Change} detail */
  _announce(detail) {
    this.dispatchEvent(new CustomEvent("change", { detail }));
  }

  /** @param {Properties} next */
  #replace(next) {
    const names = Object.keys(next).filter(
      (name) => String(next[name]) !== String(this.properties[name]),
    );
    if (!names.length) return;
    this.#properties = Object.freeze(next);
    this._announce({ source: this, names });
  }
}

/**
 * Gives a class an accessor for each property of a model.
 * @param {Function} type @param {Specs} specs @param {(object: any) => Model} findModel
 */
export function addAccessors(type, specs, findModel = (model) => model) {
  for (const name of Object.keys(specs)) {
    Object.defineProperty(type.prototype, name, {
      get() {
        return findModel(this).properties[name];
      },
      set(value) {
        findModel(this).set({ [name]: value });
      },
    });
  }
}

/** @param {Event} event @returns {Change} */
export const changeOf = (event) => /** @type {CustomEvent} */ (event).detail;

/**
 * A promise that is settled from outside. Nobody has to wait for it.
 * @template T
 */
export class Outcome {
  settled = false;
  /** @type {(value: T) => void} */
  resolve = () => {};
  /** @type {(error: unknown) => void} */
  reject = () => {};

  constructor() {
    /** @type {Promise<T>} */
    this.promise = new Promise((resolve, reject) => {
      this.resolve = (value) => {
        this.settled = true;
        resolve(value);
      };
      this.reject = (error) => {
        this.settled = true;
        reject(error);
      };
    });
    this.promise.catch(() => {});
  }
}
