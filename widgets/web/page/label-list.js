/** The default page's list of a volume's labels, with a search and the one that is selected. */

import { TFSelectColor } from "../editors/label-editor.js";
import { TFGradient } from "../editors/tf-gradient.js";
import { html } from "../elements/dom.js";
import { button, follow, section, slider } from "./controls.js";

/** @typedef {import("../models/volume.js").Volume} Volume */

const MOST_ROWS = 200;

/** @param {Volume} volume @param {string} title @param {HTMLElement} stage Emits "picked". */
export function labelSection(volume, title, stage) {
  const { labels, _facts: facts } = volume;
  const search = html("input", {
    type: "search",
    placeholder: "Find a label",
    "aria-label": "Find a label",
    input: fill,
  });
  const list = html("div", { class: "labels" }),
    chosen = html("div", { class: "chosen" });
  const alone = button("Show only this", () =>
    volume.set({
      highlightedLabel: volume.properties.highlightedLabel === selected ? 0 : selected,
    }),
  );
  /** @param {boolean} visible */
  const showAll = (visible) => {
    volume.set({ highlightedLabel: 0 });
    volume.transferFunction.setRows(found(), { visible });
  };
  const details = section(
    title,
    false,
    chosen,
    facts.hasValues && slider("Surroundings", [volume], "surroundings"),
    html(
      "div",
      { class: "chips" },
      search,
      button("All", () => showAll(true)),
      button("None", () => showAll(false)),
    ),
    list,
  );
  let selected = 0;

  /** Each word must start a word of the name, or be the label's number. */
  function found() {
    /** @param {string} text */
    const wordsOf = (text) => text.toLowerCase().split(/[\s_-]+/);
    return labels.filter((id) =>
      wordsOf(search.value).every(
        (word) =>
          word === String(id) ||
          wordsOf(volume.labelName(id)).some((part) => part.startsWith(word)),
      ),
    );
  }

  /** @param {HTMLElement} editor @param {number} labelId */
  function wire(editor, labelId) {
    return Object.assign(editor, { volume, labelId });
  }

  function fill() {
    const ids = found(),
      more = ids.length - MOST_ROWS;
    list.replaceChildren(
      ...ids.slice(0, MOST_ROWS).map((id) => {
        const editor = wire(new TFSelectColor(), id);
        editor.addEventListener("focusin", () => select(id));
        return editor;
      }),
      html(
        "p",
        {},
        more > 0 ? `Search to find the other ${more}.` : ids.length ? "" : "None found.",
      ),
    );
  }

  /** @param {number} id */
  function select(id) {
    if (id === selected) return;
    selected = id;
    chosen.replaceChildren(
      wire(facts.hasValues ? new TFGradient() : new TFSelectColor(), id),
      alone,
    );
    showHighlight();
  }

  function showHighlight() {
    alone.setAttribute("aria-pressed", String(volume.properties.highlightedLabel === selected));
  }

  select(labels[0]);
  let highlighted = 0;
  follow(volume, () => {
    const { highlightedLabel } = volume.properties;
    if (highlightedLabel && highlightedLabel !== highlighted) select(highlightedLabel);
    highlighted = highlightedLabel;
    showHighlight();
  });
  // An atlas has many rows, so they wait until they are looked at.
  details.addEventListener("toggle", fill, { once: true });
  stage.addEventListener("picked", (event) => {
    /** @type {import("../models/volume.js").Reading[]} */
    const readings = /** @type {CustomEvent} */ (event).detail.readings;
    const id = readings.find((reading) => reading.volume === volume)?.labels[0];
    if (id) select(id);
  });
  return details;
}
