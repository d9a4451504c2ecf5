/** The default page's panel: the view, each volume with its labels, and the slices. */

import { TFGraph } from "../editors/tf-graph.js";
import { html } from "../elements/dom.js";
import { rounded } from "../models/values.js";
import { extentOf } from "../render/space.js";
import { button, follow, labelled, menu, section, slider, titleOf, toggle } from "./controls.js";
import { labelSection } from "./label-list.js";

/** @typedef {import("../models/volume.js").Volume} Volume */
/** @typedef {import("../models/scene.js").Scene} Scene */

const SIDES = ["anterior", "left", "superior", "posterior", "right", "inferior"];
const PLAIN_SIDES = ["Front", "Left", "Top", "Back", "Right", "Bottom"];
/** The usual windows and levels, as VlxCtWindow has them. */
const CT_WINDOWS = { Tissue: [400, 40], Lung: [1500, -600], Bone: [2500, 480], Brain: [80, 40] };

/** @param {Volume} volume */
function windowFields(volume) {
  const fields = ["Window", "Level"].map((name) =>
    html("input", { type: "number", step: "any", "aria-label": name, change: take }),
  );

  function show() {
    const { window = 0, level = 0 } = volume._sliceLook ?? {};
    [fields[0].value, fields[1].value] = [window, level].map((number) => String(rounded(number)));
  }
  function take() {
    const [window, level] = fields.map((field) => field.valueAsNumber);
    if (window > 0 && Number.isFinite(level)) volume._setClamped({ window, level });
    show();
  }
  follow(volume, show);
  return labelled("Window, level", html("span", { class: "pair" }, ...fields));
}

/** @param {Scene} scene @param {Volume} volume @param {number} index @param {HTMLElement} stage */
function volumeSections(scene, volume, index, stage) {
  const { hasValues, holdsColors, units } = volume._facts,
    several = scene.volumes.length > 1;
  const name = volume.properties.name || (several ? `Volume ${index + 1}` : "Volume");
  const isScalar = hasValues && !holdsColors;
  const ctWindows = Object.entries(units === "HU" ? CT_WINDOWS : {}).map(
    ([label, [window, level]]) => button(label, () => volume.set({ window, level })),
  );

  return [
    (hasValues || several) &&
      section(
        name,
        index === 0,
        isScalar && Object.assign(new TFGraph(), { scene, volume }),
        several && toggle("Visible", [volume], "visible"),
        slider("Opacity", [volume], "opacity"),
        hasValues && html("h3", {}, "On slices"),
        hasValues && windowFields(volume),
        ctWindows.length > 0 && html("div", { class: "chips" }, ...ctWindows),
        isScalar && menu("Colours", [volume], "colormap"),
      ),
    volume.labels.length > 0 &&
      labelSection(volume, several ? `Labels of ${name}` : "Labels", stage),
  ];
}

/**
 * @param {Scene} scene One that is loaded. @param {HTMLElement} stage
 * @param {import("../models/model.js").Model[]} slices The slice views' settings.
 */
export function panelSections(scene, stage, slices) {
  const { camera, volumes, _document: document } = scene,
    first = volumes[0]?._facts;
  const sides = SIDES.map((side, index) =>
    button(first?.oriented ? titleOf(side) : PLAIN_SIDES[index], () => camera.lookFrom(side)),
  );
  const views = (document?.views ?? []).map((view) =>
    button(view.name, () => camera.set(view.camera)),
  );
  const warnings = document?.warnings ?? [];

  return /** @type {HTMLElement[]} */ (
    [
      section(
        "3D view",
        true,
        views.length > 0 && html("div", { class: "chips saved" }, ...views),
        html("div", { class: "chips thirds" }, ...sides),
        menu("Blending", [scene], "blendMode"),
        slider("Depth shading", [scene], "depthShading"),
      ),
      ...volumes.flatMap((volume, index) => volumeSections(scene, volume, index, stage)),
      first &&
        section(
          "Slices",
          false,
          slider("Slab thickness", slices, "thickness", Math.max(...extentOf(first)) / 4),
          menu("Slab shows", slices, "slabMode"),
          volumes.some(({ _facts: facts }) => facts.labelIds) &&
            menu("Labels", slices, "labelStyle"),
          menu("Convention", slices, "convention"),
          toggle("Crosshair", slices, "showCursor"),
        ),
      warnings.length > 0 &&
        section(
          "Left out of this page",
          false,
          ...warnings.map((warning) => html("p", {}, warning)),
        ),
    ].filter(Boolean)
  );
}
