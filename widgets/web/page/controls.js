/** The default page's plain controls, each of which shows and sets a property of a model. */

import { html } from "../elements/dom.js";

/** @typedef {import("../models/model.js").Model} Model */

/** Calls a function now, and after each change of a model's own properties.
 * @param {Model} model @param {() => void} show */
export function follow(model, show) {
  model.addEventListener(
    "change",
    (event) => /** @type {CustomEvent} */ (event).detail.source === model && show(),
  );
  show();
}

/**
 * @template {HTMLInputElement | HTMLSelectElement} Input
 * @param {Input} input @param {Model[]} models All are set, and the first is shown.
 * @param {string} name
 */
export function bind(input, models, name) {
  const field = input.type === "checkbox" ? "checked" : "value";
  input.addEventListener("input", () => {
    for (const model of models) model.set({ [name]: Reflect.get(input, field) });
  });
  follow(models[0], () => Reflect.set(input, field, models[0].properties[name]));
  return input;
}

/** @param {string} label @param {HTMLElement} control */
export const labelled = (label, control) =>
  html("label", { class: "field" }, html("span", {}, label), control);

/** @param {string} label @param {Model[]} models @param {string} name */
export const slider = (label, models, name, max = 1) =>
  labelled(label, bind(html("input", { type: "range", min: 0, max, step: "any" }), models, name));

/** @param {string} label @param {Model[]} models @param {string} name */
export const toggle = (label, models, name) =>
  labelled(label, bind(html("input", { type: "checkbox" }), models, name));

/** "first-hit" becomes "First hit". @param {string} nick */
export const titleOf = (nick) => nick[0].toUpperCase() + nick.slice(1).replaceAll("-", " ");

/** A menu of an enum's values. @param {string} label @param {Model[]} models @param {string} name */
export const menu = (label, models, name) =>
  labelled(
    label,
    bind(
      html(
        "select",
        {},
        ...(models[0]._specs[name].values ?? []).map((value) =>
          html("option", { value }, titleOf(value)),
        ),
      ),
      models,
      name,
    ),
  );

/** @param {string} label @param {() => void} click */
export const button = (label, click) => html("button", { type: "button", click }, label);

/** @param {string} title @param {boolean} open @param {import("../elements/dom.js").Child[]} children */
export function section(title, open, ...children) {
  const details = html("details", {}, html("summary", {}, title), ...children);
  details.open = open;
  return details;
}
