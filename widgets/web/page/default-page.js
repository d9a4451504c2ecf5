/** Wires the elements and the controls of page.html. */

import { html } from "../elements/dom.js";
import { positionOf } from "../models/camera.js";
import { Model } from "../models/model.js";
import { enumSpec } from "../models/values.js";
import { keepModelsInAddress } from "./address.js";
import { bind, follow } from "./controls.js";
import { panelSections } from "./panel.js";

/** @typedef {import("../elements/volume-view.js").VolumeView} VolumeView */
/** @typedef {import("../slices/slice-view.js").SliceView} SliceView */
/** @typedef {import("../models/scene.js").Scene} Scene */

const PLANES = ["axial", "coronal", "sagittal"];
const ROOMY = "(min-width:1000px) and (min-height:560px)"; // for four views and the panel

/** @param {string} id @returns {any} */
const byId = (id) => document.getElementById(id);

/** @param {Scene} scene */
function wireTime(scene) {
  const play = byId("play"),
    frame = byId("frame");
  byId("time").hidden = scene.frames < 2;
  frame.max = scene.frames - 1;
  bind(frame, [scene], "frame");
  play.onclick = () => scene.set({ playing: !scene.properties.playing });
  follow(scene, () => {
    play.setAttribute("aria-pressed", scene.properties.playing);
    byId("frames").textContent = `${frame.valueAsNumber + 1} / ${scene.frames}`;
  });
}

/** A slider steps the slice that is shown alone, since a finger has no wheel.
 * @param {Scene} scene @param {Model} page @param {SliceView[]} slices */
function wireStepping(scene, page, slices) {
  const slider = byId("slice"),
    current = () => slices[PLANES.indexOf(page.properties.layout)];
  function show() {
    byId("stepping").hidden = !current();
    if (!current()) return;
    const { first, last, now } = current()._layOut().slices;
    Object.assign(slider, { max: last - first, value: Math.round(now) - first });
    byId("slices").textContent = `${slider.valueAsNumber + 1} / ${last - first + 1}`;
  }
  slider.oninput = () => {
    const { first, now } = current()._layOut().slices;
    current().step(slider.valueAsNumber + first - Math.round(now));
  };
  scene.addEventListener("change", show);
  follow(page, show);
}

/** The hint gives way to what lies at the cursor, once that has moved. @param {Scene} scene */
function wireReadout(scene) {
  const { cursor } = scene,
    readout = byId("readout");
  function show() {
    const isShown = String(cursor.position) !== String(positionOf(cursor._initial));
    const text = isShown ? scene.describe(cursor.position) : "";
    if (readout.textContent !== text) readout.textContent = text;
  }
  for (const type of ["change", "progress"]) scene.addEventListener(type, show);
  show();
}

/** @param {VolumeView} view @param {SliceView[]} slices @param {Model} page */
function wireTools(view, slices, page) {
  const adjust = byId("adjust"),
    expand = byId("expand");
  /** @param {boolean} open */
  const showPanel = (open) => {
    byId("panel").hidden = !open;
    adjust.setAttribute("aria-expanded", open);
  };
  showPanel(matchMedia(ROOMY).matches);
  adjust.onclick = () => showPanel(byId("panel").hidden);
  expand.hidden = !document.fullscreenEnabled;
  expand.onclick = () =>
    document.fullscreenElement
      ? document.exitFullscreen()
      : document.documentElement.requestFullscreen();
  byId("reset").onclick = () => [view, ...slices].forEach((each) => each.resetView());
  byId("save").onclick = async () => {
    const shown = slices[PLANES.indexOf(page.properties.layout)] ?? view;
    try {
      html("a", { href: await shown.capture(), download: `${document.title}.png` }).click();
    } catch (error) {
      byId("readout").textContent = /** @type {Error} */ (error).message;
    }
  };
}

/** @param {VolumeView} view @param {SliceView[]} slices @param {Model} page */
function wireScene(view, slices, page) {
  const { scene } = view,
    settings = slices.map((slice) => slice._settings);
  const keepUpright = Boolean(scene.volumes[0]?._facts.oriented) && !scene.camera._initial.roll;
  const { showScaleBar = false, showColorBar = false } = scene._document?.figure ?? {};

  view._settings.set({ keepUpright, showScaleBar, showColorBar });
  for (const model of settings)
    model.set({ showColorBar: showColorBar || scene.volumes.length > 1 });
  const first = [page, ...settings].map((model) => model.properties);
  byId("restore").onclick = () => {
    scene.reset();
    [page, ...settings].forEach((model, index) => model.set(first[index]));
  };
  keepModelsInAddress(scene, {
    "": page,
    ...Object.fromEntries(PLANES.map((plane, at) => [`${plane}.`, settings[at]])),
  });
  byId("panel").prepend(...panelSections(scene, byId("stage"), settings));
  wireTime(scene);
  wireStepping(scene, page, slices);
  wireReadout(scene);
}

/** page.html calls this once its elements are there. */
export function startDefaultPage() {
  const view = byId("view"),
    slices = PLANES.map(byId),
    tabs = [...byId("layouts").children];
  const page = new Model({ layout: enumSpec("3d", "all", ...PLANES) });

  if (matchMedia(ROOMY).matches) page.set({ layout: "all" });
  for (const tab of tabs) tab.onclick = () => page.set({ layout: tab.value });
  follow(page, () => {
    const { layout } = page.properties;
    document.body.dataset.layout = layout;
    for (const tab of tabs) tab.setAttribute("aria-pressed", tab.value === layout);
  });
  slices.forEach(
    (slice, index) =>
      (slice.ondblclick = () =>
        page.set({ layout: page.properties.layout === "all" ? PLANES[index] : "all" })),
  );
  wireTools(view, slices, page);
  // This comes ahead of the first picture, which then already has the address's view.
  if (view.scene._document) wireScene(view, slices, page);
  else view.scene.addEventListener("load", () => wireScene(view, slices, page), { once: true });
}
