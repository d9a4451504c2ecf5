/** <volumex-view>: a scene in 3D, as VlxVolumeView shows it. */

import { builtIn } from "../built-in.js";
import { Camera } from "../models/camera.js";
import { Outcome, changeOf } from "../models/model.js";
import { SCENE_SPECS } from "../models/scene.js";
import { flagSpec } from "../models/values.js";
import { apply, invert } from "../render/math.js";
import { Painter, capture, pick } from "../render/painter.js";
import { project, raysFor } from "../render/rays.js";
import { OPACITY, colorAt, hasPoints, rowPlace } from "../render/rows.js";
import { sceneSpace } from "../render/space.js";
import { html } from "./dom.js";
import { PictureElement } from "./picture-element.js";
import { watchViewInput } from "./view-input.js";

const SPECS = {
  enableMouse: flagSpec(true),
  keepUpright: flagSpec(false),
  clickMovesCursor: flagSpec(false),
  showOrientation: flagSpec(false),
  showScaleBar: flagSpec(false),
  showColorBar: flagSpec(false),
};
/** Properties that have no effect on the 3D picture. */
const UNSEEN_PROPERTIES = ["window", "level", "colormap", "name", "playing", "rate", "loop"];
const MOST_WAIT = 2000; // ms for which playing waits for a picture

/**
 * The default row's colours, from the least value that it shows.
 * @param {import("../models/volume.js").Volume} volume
 * @returns {import("./figure.js").Bar[]}
 */
function barsOf({ _facts: facts, properties, transferFunction }) {
  const own = transferFunction.getRow(),
    row = hasPoints(own) ? own : facts.automatic;
  if (!row || !facts.hasValues || facts.holdsColors) return [];
  /** @param {number} value */
  const colorOf = (value) => colorAt(row, rowPlace(facts, row, value));
  const [least, high] = facts.range;
  const low =
    Array.from({ length: 256 }, (_, step) => least + (step * (high - least)) / 256).find(
      (value) => colorOf(value)[OPACITY] > 0,
    ) ?? high;
  return low < high
    ? [{ name: facts.units ?? properties.name ?? "", low, high, colorAt: colorOf }]
    : [];
}

export class VolumeView extends PictureElement {
  /** @override */
  static get observedAttributes() {
    return [...super.observedAttributes, "own-camera"];
  }

  #painter = new Painter(this._canvas, (status) => this.#onStatus(status));
  #still = html("img", { alt: "A still picture of the scene", draggable: false, hidden: "" });
  /** @type {Camera | null} */
  #ownCamera = null;
  /** The camera that the attribute asks for. It starts as the exported one. */
  #spareCamera = new Camera();
  /** The document from which it was filled. @type {unknown} */
  #spareSource = null;
  /** What the painter was last given. */
  #shown = "";
  #isStale = true;
  /** Waits for any picture of that. @type {Outcome<void> | null} */
  #next = null;

  constructor() {
    super(SPECS);
    this._canvas.after(this.#still);
    watchViewInput(this);
  }

  get camera() {
    return this.scene.camera;
  }

  /** A camera to use in place of the scene's. @type {Camera | null} */
  get ownCamera() {
    if (this.#ownCamera || !this.hasAttribute("own-camera")) return this.#ownCamera;
    const { _document: document } = this.scene;
    if (document && document !== this.#spareSource) {
      this.#spareSource = document;
      this.#spareCamera._fill(document.camera);
    }
    return this.#spareCamera;
  }

  set ownCamera(camera) {
    if (camera && !(camera instanceof Camera)) throw new TypeError("ownCamera must be a Camera");
    this.#ownCamera = camera;
    this._listenAgain();
  }

  get _activeCamera() {
    return this.ownCamera ?? this.scene.camera;
  }

  _snapshot() {
    return this.scene._snapshot(this._activeCamera);
  }

  /** @param {string} side */
  lookFrom(side) {
    this._activeCamera.lookFrom(side);
  }

  /** Goes back to the view that was exported. */
  resetView() {
    this._activeCamera.reset();
  }

  /** Resolves once the scene as it is now has been drawn in full. */
  async whenDrawn() {
    await this.ready;
    this._update();
    if (this.isConnected && this.clientWidth && this.clientHeight) await this.#painter.whenFull();
  }

  /** The picture as a PNG data URL, without the orientation marker and the bars. */
  async capture(width = 0, height = 0) {
    // Once the scene is there, the picture is of the moment of the call.
    const early = this.scene._document && this._snapshot();
    [width, height] = await this._prepareCapture(width, height);
    return (await capture(early ?? this._snapshot(), width, height)).toDataURL();
  }

  /** The point of the world that is seen at a place in CSS pixels, or null.
   * @param {number} x @param {number} y */
  async pick(x, y) {
    const snapshot = this._snapshot();
    const point = await pick(snapshot, this.clientWidth, this.clientHeight, x, y);
    return point && apply(invert(sceneSpace(snapshot).stretch), point);
  }

  /** Where a point of the world is seen, in CSS pixels. @param {number[]} point */
  project(point) {
    const snapshot = this._snapshot(),
      rays = raysFor(snapshot, this.clientWidth, this.clientHeight);
    return project(rays, apply(sceneSpace(snapshot).stretch, point)).slice(0, 2);
  }

  /** @param {number} x @param {number} y */
  async _pickByUser(x, y) {
    // The painter tells of a lost context by itself.
    const position = this.scene._document && (await this.pick(x, y).catch(() => null));
    if (!position) return;
    if (this._settings.properties.clickMovesCursor) this.scene.cursor.position = position;
    this._emitPicked(position);
  }

  /** @override */
  connectedCallback() {
    if (!this.hasAttribute("aria-label")) {
      this.setAttribute("aria-label", "3D view. The arrow keys turn it, and plus and minus zoom.");
    }
    super.connectedCallback();
  }

  /** @override */
  disconnectedCallback() {
    super.disconnectedCallback();
    this.#painter.release();
  }

  /** @override @param {string} attribute @param {string | null} old @param {string | null} value */
  attributeChangedCallback(attribute, old, value) {
    if (attribute === "own-camera") this._listenAgain();
    else super.attributeChangedCallback(attribute, old, value);
  }

  /** @override */
  _sceneReplaced() {
    super._sceneReplaced();
    this.#spareCamera._expectValues();
    this.#isStale = true;
  }

  /** @override @param {AbortSignal} signal */
  _listen(signal) {
    super._listen(signal);
    const { _frameWaiters: waiters } = this.scene,
      whenShown = () => this.#whenShown();
    this.#isStale = true;
    for (const model of [this.scene, this.ownCamera]) {
      model?.addEventListener("change", (event) => this.#onChange(changeOf(event)), { signal });
    }
    waiters.add(whenShown);
    signal.addEventListener("abort", () => waiters.delete(whenShown));
  }

  /** A change that the picture does not show must not disturb its refining.
   * @param {import("../models/model.js").Change} change */
  #onChange(change) {
    const { scene } = this,
      { source, names } = change;
    if (source instanceof Camera && source !== this._activeCamera) return;
    this.#isStale ||=
      source === scene.cursor
        ? scene.properties.showCursor
        : names.some((name) => !UNSEEN_PROPERTIES.includes(name));
    this._queueUpdate();
    this._emit("change", change);
  }

  #whenShown() {
    this._update();
    return Promise.race([
      this.#next?.promise,
      new Promise((resolve) => setTimeout(resolve, MOST_WAIT)),
    ]);
  }

  /** @override */
  _update() {
    const { scene } = this,
      { width, height, scale } = this._pictureSize;
    const size = `${width}×${height}×${scale}`;
    if (!scene._document) {
      this.#painter.release();
      this._canvas.width = 0;
      this.#still.hidden = true;
      this._showMessage(scene.errorMessage);
    } else if ((this.#isStale || size !== this.#shown) && this.isConnected) {
      // A hidden view draws only its first picture, in one pixel, so that `ready` settles.
      if (!(width && height) && this._firstPicture.settled) return;
      const { _firstPicture: first } = this;
      this.#painter.show(this._snapshot(), width || 1, height || 1, scale);
      [this.#isStale, this.#shown] = [false, size];
      if (!this.errorMessage) this.#next ??= new Outcome();
      if (!first.settled) this.#painter.whenFull().then(first.resolve, first.reject);
    }
    this.#drawFigure();
  }

  /** @param {import("../types.js").PaintStatus} status */
  #onStatus({ picture, notice, error }) {
    const still = error && this.scene._document?.still,
      hadError = this.errorMessage;
    if (still) this.#still.src = still;
    this.#still.hidden = !still;
    this._showMessage(error, notice);
    if (error !== hadError) this.#drawFigure();
    if (picture === "none" && !error) return;
    this.#next?.resolve();
    this.#next = null;
    if (!error) this._emit("rendered", { quality: picture });
  }

  #drawFigure() {
    const figure = this._startFigure(),
      { showOrientation, showScaleBar } = this._settings.properties;
    if (!this.scene._document || this.errorMessage || !figure.width || !figure.height) return;
    const camera = this._activeCamera,
      { scaleX, scaleY, scaleZ } = this.scene.properties;
    if (showOrientation && this.scene.volumes[0]?._facts.oriented) {
      figure.orientationMarker(camera._axes);
    }
    if (this._settings.properties.showColorBar)
      figure.colorBars(this.scene._visibleVolumes.flatMap(barsOf).reverse());
    // No one bar holds for a picture that is stretched unevenly.
    if (showScaleBar && scaleX === scaleY && scaleX === scaleZ) {
      const { width, height } = this._pictureSize,
        { pixel } = raysFor(this._snapshot(), width, height);
      figure.scaleBar(pixel / scaleX, camera.properties.projection === "perspective");
    }
  }
}
VolumeView._forward(SPECS, (view) => view._settings);
VolumeView._forward(SCENE_SPECS, (view) => view.scene);
VolumeView._forward(builtIn.properties.camera, (view) => view._activeCamera);
