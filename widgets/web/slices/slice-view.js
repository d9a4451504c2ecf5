/** <volumex-slice-view>: one slice of a scene through its cursor, as VlxSliceView shows it. */

import { contextOf, html, styleSheet } from "../elements/dom.js";
import { Figure } from "../elements/figure.js";
import { PictureElement } from "../elements/picture-element.js";
import { Camera, Cursor } from "../models/camera.js";
import { Outcome, changeOf } from "../models/model.js";
import { enumSpec, flagSpec, numberSpec, numberText } from "../models/values.js";
import { SliceLayout } from "./layout.js";
import { drawCrosshair, loadShapes } from "./marks.js";
import { mapColor, pixelCost, reslice } from "./reslice.js";
import { watchSliceInput } from "./slice-input.js";

/** @typedef {import("./reslice.js").SliceJob} SliceJob */
/** @typedef {import("../models/volume.js").Volume} Volume */

const SPECS = {
  plane: enumSpec("axial", "coronal", "sagittal"),
  convention: enumSpec("radiological", "neurological"),
  viewHeight: numberSpec(0, 0),
  zoom: numberSpec(1, 1e-3, 1e4),
  panX: numberSpec(0),
  panY: numberSpec(0),
  roll: numberSpec(0),
  followCursor: flagSpec(false),
  thickness: numberSpec(0, 0),
  slabMode: enumSpec("maximum", "minimum", "average"),
  labelStyle: enumSpec("both", "fill", "outline", "none"),
  labelOpacity: numberSpec(0.3, 0, 1),
  outlineWidth: numberSpec(1, 1, 8),
  enableMouse: flagSpec(true),
  showShapes: flagSpec(true),
  showCursor: flagSpec(true),
  showOrientation: flagSpec(true),
  showScaleBar: flagSpec(true),
  showColorBar: flagSpec(false),
  showReadout: flagSpec(true),
};
const DRAFT_SAMPLES = 4e5; // what can be drawn between two frames of the screen
const REST = 100; // ms without a change before a draft is replaced
const TURN = 10; // ms of drawing before the page gets a turn
const STYLE = styleSheet(`
  :host{aspect-ratio:1;cursor:crosshair}
  .corner,[part=readout]{left:8px;text-shadow:0 0 3px #000,0 0 2px #000}
  .corner{top:4px;max-width:42%;opacity:.85}
  .corner::first-line{font-weight:600;text-transform:capitalize}
  [part=readout]{bottom:4px;max-width:42%}`);

/** @param {number} milliseconds */
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export class SliceView extends PictureElement {
  /** @type {Cursor | null} */
  #cursor = null;
  /** @type {Volume | null} */
  #volume = null;
  #corner = html("p", { class: "corner" });
  #readout = html("p", { part: "readout" });
  /** What decides the picture that is shown or on its way. @type {unknown[]} */
  #key = [];
  /** Waits for that picture, or a later one, in full. @type {Outcome<void>} */
  #full = new Outcome();
  /** The voxels that were asked for. @type {unknown[]} */
  #wanted = [];
  /** @type {string | null} */
  #failure = null;
  /** @type {{shapes: object, scale: number, draw?: Awaited<ReturnType<loadShapes>>} | null} */
  #shapes = null;

  constructor() {
    super(SPECS, STYLE);
    this._root.append(this.#corner, this.#readout);
    this._settings.addEventListener("change", (event) => this._emit("change", changeOf(event)));
    watchSliceInput(this);
  }

  /** The scene's, unless another is set. @returns {Cursor} */
  get cursor() {
    return this.#cursor ?? this.scene.cursor;
  }

  /** @param {Cursor | null} cursor */
  set cursor(cursor) {
    if (cursor && !(cursor instanceof Cursor)) throw new TypeError("cursor must be a Cursor");
    this.#cursor = cursor;
    this._listenAgain();
  }

  /** Whose window a drag sets: the first visible one, unless another is set. */
  get volume() {
    const { volumes, _visibleVolumes: visibleVolumes } = this.scene;
    return (
      (this.#volume && volumes.includes(this.#volume)
        ? this.#volume
        : visibleVolumes.find(({ _facts: facts }) => facts.hasValues)) ?? null
    );
  }

  set volume(volume) {
    this.#volume = volume;
    this._queueUpdate();
  }

  /** The labels, the values and the position at the cursor. */
  get readout() {
    return this.scene._document ? this.scene.describe(this.cursor.position) : "";
  }

  /** Its `project()` and `unproject()` are in CSS pixels, unless another size is given. */
  _layOut(width = this.clientWidth, height = this.clientHeight) {
    return new SliceLayout(
      this.scene._snapshot(this.scene.camera, this.cursor),
      this._settings.properties,
      width || 1,
      height || 1,
    );
  }

  /** Moves the cursor by whole slices. @param {number} slices */
  step(slices) {
    if (slices) this.cursor.position = this._layOut().step(slices);
  }

  resetView() {
    this._settings.set({ zoom: 1, panX: 0, panY: 0 });
  }

  /** Resolves once the slice as it is now has been drawn in full. */
  async whenDrawn() {
    await this.ready;
    this._update();
    if (this.isConnected && this.clientWidth && this.clientHeight) await this.#full.promise;
  }

  /** The picture as a PNG data URL, with measurements and shapes but no other annotation. */
  async capture(width = 0, height = 0) {
    [width, height] = await this._prepareCapture(width, height);
    const { scene } = this,
      { frame, backgroundColor } = scene.properties;
    const job = this.#describeJob(),
      layout = this._layOut(width, height);
    const scale = Math.max(Math.min(width, height) / 640, 1);
    const marksLayout = this._layOut(width / scale, height / scale);
    const { shapes } = scene._snapshot(),
      context = contextOf(html("canvas", { width, height }));

    for (const entry of job.volumes) Object.assign(entry, await entry.volume._data.load(frame));
    context.putImageData(await this.#paint(job, layout, 1, () => true), 0, 0);
    const figure = new Figure(context, scale, backgroundColor);
    (await loadShapes(shapes, scale))(figure, marksLayout, job.settings.showShapes);
    return context.canvas.toDataURL();
  }

  /** @override */
  connectedCallback() {
    if (!this.hasAttribute("aria-label")) {
      this.setAttribute("aria-label", "Slice view. The arrow keys step through the slices.");
    }
    super.connectedCallback();
  }

  /** @override @param {AbortSignal} signal */
  _listen(signal) {
    super._listen(signal);
    for (const model of [this.scene, this.#cursor]) {
      model?.addEventListener(
        "change",
        (event) => {
          const change = changeOf(event);
          if (change.source instanceof Camera) return;
          this._queueUpdate();
          this._emit("change", change);
        },
        { signal },
      );
    }
  }

  /** @returns {SliceJob} */
  #describeJob() {
    const { properties: scene, _visibleVolumes: visibleVolumes } = this.scene;
    const volumes = visibleVolumes.map((volume) => ({
      volume,
      look: volume._sliceLook,
      state: volume._state,
      ...volume._data.peek(scene.frame),
    }));
    // The anatomy goes under the maps ahead of it that are left to look after themselves.
    const lowest = volumes.findIndex(
      ({ volume, state, look }) =>
        state.properties.colormap !== "auto" ||
        !(volume._isMap || (look && look.opacity < state.properties.opacity)),
    );
    if (lowest > 0 && !volumes[lowest].volume._isMap) volumes.unshift(...volumes.splice(lowest, 1));
    return { settings: this._settings.properties, scene, volumes };
  }

  /** Asks for the voxels that are not at hand, and tells whether all are. */
  #fetchVoxels() {
    const { frame } = this.scene.properties;
    const missing = this.scene._visibleVolumes.filter(
      ({ _data: data }) => !data.peek(frame)?.whole,
    );
    const wanted = [frame, ...missing];
    if (wanted.some((part, index) => part !== this.#wanted[index])) {
      this.#failure = null;
      Promise.all(
        missing.map(({ _data: data }) =>
          data
            .loadFirst(frame)
            .then(this._queueUpdate)
            .then(() => data.load(frame))
            .then(this._queueUpdate),
        ),
      ).catch((error) => {
        this.#failure = error.message;
        this.#full.reject(error);
        this._queueUpdate();
      });
    }
    this.#wanted = wanted;
    return !missing.length;
  }

  /** @override */
  _update() {
    const { scene } = this,
      figure = this._startFigure(),
      { width, height } = this._pictureSize;
    this.#corner.textContent = this.#readout.textContent = "";
    if (!scene._document) {
      [this.#key, this.#wanted, this._canvas.width] = [[], [], 0];
      this._showMessage(scene.errorMessage);
    } else if (width && height) {
      const isWhole = this.#fetchVoxels();
      this._showMessage(this.#failure);
      this.#draw(isWhole);
      this.#annotate(figure);
    } else {
      this._firstPicture.resolve(); // A hidden view has nothing to wait for.
    }
  }

  /** Draws at once, with fewer pixels if it must, and then in full at rest. @param {boolean} isWhole */
  async #draw(isWhole) {
    const { width, height, scale } = this._pictureSize,
      job = this.#describeJob();
    const layout = this._layOut(width, height),
      { filter, backgroundColor } = job.scene;
    const key = [
      `${layout.centre.map(Math.fround)} ${width} ${height} ${filter} ${backgroundColor}`,
      job.settings,
      ...job.volumes.flatMap(({ state, values, labels }) => [state, values, labels]),
    ];
    if (key.length === this.#key.length && key.every((part, at) => part === this.#key[at])) return;
    this.#key = key;
    if (this.#full.settled) this.#full = new Outcome();
    // The last picture stays until there is something to show in its place.
    if (job.volumes.some(({ values, labels }) => !values && !labels)) return;

    const share = Math.sqrt(DRAFT_SAMPLES / (width * height * pixelCost(job, layout)));
    const isCurrent = () => this.#key === key;
    const draft =
      share < 1 ? this._layOut(Math.ceil(width * share), Math.ceil(height * share)) : layout;
    const image = new ImageData(draft.width, draft.height);
    Array.from(reslice(job, draft, scale * Math.min(share, 1), image));
    this.#show(image, !isWhole ? "coarse" : share < 1 ? "draft" : "full");
    if (!isWhole || share >= 1) return;
    await pause(REST);
    const full = isCurrent() && (await this.#paint(job, layout, scale, isCurrent));
    if (full && isCurrent()) this.#show(full, "full");
  }

  /**
   * Draws a few rows at a time, for as long as the picture is wanted.
   * @param {SliceJob} job @param {SliceLayout} layout @param {number} scale
   * @param {() => boolean} isWanted
   */
  async #paint(job, layout, scale, isWanted) {
    const image = new ImageData(layout.width, layout.height),
      rows = reslice(job, layout, scale, image);
    for (let end = performance.now() + TURN; isWanted() && !rows.next().done;) {
      if (performance.now() < end) continue;
      await pause(0);
      end = performance.now() + TURN;
    }
    return image;
  }

  /** @param {ImageData} image @param {string} quality */
  #show(image, quality) {
    Object.assign(this._canvas, { width: image.width, height: image.height });
    contextOf(this._canvas).putImageData(image, 0, 0);
    if (quality === "full")
      for (const outcome of [this._firstPicture, this.#full]) outcome.resolve();
    this._emit("rendered", { quality });
  }

  /** @param {Figure} figure @param {SliceLayout} layout */
  #drawShapes(figure, layout) {
    const { shapes } = this.scene._snapshot(),
      { scale } = figure;
    if (this.#shapes?.shapes === shapes && this.#shapes.scale === scale) {
      this.#shapes.draw?.(figure, layout, this._settings.properties.showShapes);
    } else {
      const entry = (this.#shapes = { shapes, scale });
      loadShapes(shapes, scale)
        .then(
          (draw) => Object.assign(entry, { draw }),
          (error) => (this.#failure = error.message),
        )
        .then(this._queueUpdate);
    }
  }

  /** @param {Figure} figure */
  #annotate(figure) {
    const layout = this._layOut(),
      shown = this._settings.properties,
      look = this.volume?._sliceLook;
    const isRoomy = Math.min(layout.width, layout.height) > 180;

    if (shown.showCursor) drawCrosshair(figure, layout, this.cursor._axes);
    this.#drawShapes(figure, layout);
    if (shown.showOrientation && layout.facts?.oriented)
      figure.edgeLetters(layout.right, layout.up);
    if (shown.showScaleBar && isRoomy) figure.scaleBar(layout.pixel / figure.scale);
    if (shown.showColorBar) figure.colorBars(this.scene._visibleVolumes.flatMap(barsOf).reverse());
    if (!shown.showReadout || !isRoomy) return;
    const window = look ? `W ${numberText(look.window)}  L ${numberText(look.level)}` : "";
    this.#corner.textContent = `${shown.plane}\n${window}`;
    this.#readout.textContent = this.readout.replaceAll("  ·  ", "\n");
  }
}
SliceView._forward(SPECS, (view) => view._settings);

/** @param {Volume} volume @returns {import("../elements/figure.js").Bar[]} */
function barsOf({ _sliceLook: look, _facts: facts, properties }) {
  if (!look || facts.holdsColors) return [];
  const low = look.level - look.window / 2;
  return [
    {
      name: facts.units ?? properties.name ?? "",
      low,
      high: low + look.window,
      colorAt: (value) => mapColor(look, (value - low) / look.window),
    },
  ];
}
