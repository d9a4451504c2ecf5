/**
 * Keeps what differs from the exported scene in the address's fragment, such as
 * #azimuth=30&zoom=2&positionZ=12&0.window=400, so that a link or a reload shows the same view.
 */

import { convert, rounded } from "../models/values.js";

/** @typedef {import("../models/model.js").Model} Model */
/** @typedef {import("../models/transfer-function.js").TransferFunction} TransferFunction */

const DELAY = 250; // ms of rest before the address changes: browsers limit how often it may
const DIGITS = 6;

/** @param {any} value @returns {any} */
const shortened = (value) =>
  Array.isArray(value)
    ? value.map(shortened)
    : typeof value === "number" && !Number.isInteger(value)
      ? rounded(value, DIGITS)
      : value;

/** The changed fields of rows, each set of them with the labels that have it.
 * @param {TransferFunction} rows */
function describeRows(rows) {
  /** @type {Map<string, number[]>} */
  const groups = new Map();
  for (const row of rows.rows) {
    /** @type {Record<string, unknown>} */
    const first = rows._getInitialRow(row.id);
    const fields = Object.entries(row)
      .filter(([name, value]) => JSON.stringify(value) !== JSON.stringify(first[name]))
      .map(([name, value]) => [name, shortened(value)]);
    const text = JSON.stringify(Object.fromEntries(fields));
    if (fields.length) groups.set(text, [...(groups.get(text) ?? []), row.id]);
  }
  return [...groups].map(([text, ids]) => `[[${ids}],${text}]`).join();
}

/** Runs something that an address asks for. Whatever is wrong in it is passed over.
 * @param {() => void} action */
function attempt(action) {
  try {
    action();
  } catch (error) {
    console.warn(`Part of the address is ignored: ${/** @type {Error} */ (error).message}`);
  }
}

/**
 * @param {import("../models/scene.js").Scene} scene One that is loaded.
 * @param {Record<string, Model>} others More models, by the prefix that their properties get.
 */
export function keepModelsInAddress(scene, others) {
  const { camera, cursor, volumes } = scene;
  const entries = [
    ["", scene],
    ["", camera],
    ["", cursor],
    ...Object.entries(others),
    ...volumes.map((volume, index) => [`${index}.`, volume]),
  ].map((entry) => {
    const [prefix, model] = /** @type {[string, Model]} */ (entry);
    return { prefix, model, first: model.properties };
  });
  let timer = 0;

  function write() {
    const query = new URLSearchParams();
    for (const { prefix, model, first } of entries) {
      for (const [name, value] of Object.entries(model.properties)) {
        const differs = name !== "playing" && String(value) !== String(first[name]);
        if (differs) query.set(prefix + name, shortened(value));
      }
    }
    volumes.forEach(({ transferFunction }, index) => {
      const text = describeRows(transferFunction);
      if (text) query.set(`${index}.rows`, text);
    });
    const address = Object.assign(new URL(location.href), { hash: String(query) });
    // A frame whose page came with its parent has no address of its own.
    if (location.protocol !== "about:") attempt(() => history.replaceState(null, "", address));
  }

  function read() {
    const query = new URLSearchParams(location.hash.slice(1));
    for (const { prefix, model, first } of entries) {
      const values = Object.fromEntries(
        Object.entries(model._specs)
          .map(([name, spec]) => {
            const text = query.get(prefix + name);
            let value = first[name];
            if (text !== null) attempt(() => (value = convert(name, spec, text)));
            return [name, value];
          })
          .filter(([name, value]) => value !== model.properties[name]),
      );
      // Naming every flag keeps a value from turning its own on.
      for (const name in first) if (name.endsWith("Set")) values[name] ??= model.properties[name];
      model.set(values);
    }
    volumes.forEach(({ transferFunction: rows }, index) => {
      rows._beginGesture();
      rows.reset();
      attempt(() => {
        const groups = JSON.parse(`[${query.get(`${index}.rows`) ?? ""}]`);
        for (const [ids, fields] of groups) rows.setRows(ids, fields);
      });
      rows._endGesture();
    });
  }

  read();
  window.addEventListener("hashchange", () => /^$|=/.test(location.hash) && read());
  for (const model of [scene, ...Object.values(others)]) {
    model.addEventListener("change", () => {
      clearTimeout(timer);
      timer = setTimeout(write, DELAY);
    });
  }
}
