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
const UNSEEN_PROPERTIES = ["window", "level", "colormap", "name", "playing", "rate", "loop"];
const MOST_WAIT = 2000; // ms for which playing waits for a picture

/**
 * The default row's colours, from the least value that it shows.
 * @param {import("../models/volume.js").Volume} volume
 * @returns {import("./figure.js").Bar[]}
 */
function barsOf({ facts, properties, transferFunction }) {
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

  #painter = new Painter(this.canvas, (status) => this.#onStatus(status));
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
    this.canvas.after(this.#still);
    watchViewInput(this);
  }

  get camera() {
    return this.scene.camera;
  }

  /** A camera to use in place of the scene's. @type {Camera | null} */
  get ownCamera() {
    if (this.#ownCamera || !this.hasAttribute("own-camera")) return this.#ownCamera;
    const { document } = this.scene;
    if (document && document !== this.#spareSource) {
      this.#spareSource = document;
      this.#spareCamera.fill(document.camera);
    }
    return this.#spareCamera;
  }

  set ownCamera(camera) {
    if (camera && !(camera instanceof Camera)) throw new TypeError("ownCamera must be a Camera");
    this.#ownCamera = camera;
    this.listenAgain();
  }

  get activeCamera() {
    return this.ownCamera ?? this.scene.camera;
  }

  snapshot() {
    return this.scene.snapshot(this.activeCamera);
  }

  /** @param {string} side */
  lookFrom(side) {
    this.activeCamera.lookFrom(side);
  }

  /** Goes back to the view that was exported. */
  resetView() {
    this.activeCamera.reset();
  }

  /** Resolves once the scene as it is now has been drawn in full. */
  async whenDrawn() {
    await this.ready;
    this.update();
    if (this.isConnected && this.clientWidth && this.clientHeight) await this.#painter.whenFull();
  }

  /** The picture as a PNG data URL, without the orientation marker and the bars. */
  async capture(width = 0, height = 0) {
    // Once the scene is there, the picture is of the moment of the call.
    const early = this.scene.document && this.snapshot();
    [width, height] = await this.prepareCapture(width, height);
    return (await capture(early ?? this.snapshot(), width, height)).toDataURL();
  }

  /** The point of the world that is seen at a place in CSS pixels, or null.
   * @param {number} x @param {number} y */
  async pick(x, y) {
    const snapshot = this.snapshot();
    const point = await pick(snapshot, this.clientWidth, this.clientHeight, x, y);
    return point && apply(invert(sceneSpace(snapshot).stretch), point);
  }

  /** Where a point of the world is seen, in CSS pixels. @param {number[]} point */
  project(point) {
    const snapshot = this.snapshot(),
      rays = raysFor(snapshot, this.clientWidth, this.clientHeight);
    return project(rays, apply(sceneSpace(snapshot).stretch, point)).slice(0, 2);
  }

  /** @param {number} x @param {number} y */
  async pickByUser(x, y) {
    // The painter tells of a lost context by itself.
    const position = this.scene.document && (await this.pick(x, y).catch(() => null));
    if (!position) return;
    if (this.settings.properties.clickMovesCursor) this.scene.cursor.position = position;
    this.emitPicked(position);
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
    if (attribute === "own-camera") this.listenAgain();
    else super.attributeChangedCallback(attribute, old, value);
  }

  /** @override */
  sceneReplaced() {
    super.sceneReplaced();
    this.#spareCamera.expectValues();
    this.#isStale = true;
  }

  /** @override @param {AbortSignal} signal */
  listen(signal) {
    super.listen(signal);
    const { audience } = this.scene,
      whenShown = () => this.#whenShown();
    this.#isStale = true;
    for (const model of [this.scene, this.ownCamera]) {
      model?.addEventListener("change", (event) => this.#onChange(changeOf(event)), { signal });
    }
    audience.add(whenShown);
    signal.addEventListener("abort", () => audience.delete(whenShown));
  }

  /** A change that the picture does not show must not disturb its refining.
   * @param {import("../models/model.js").Change} change */
  #onChange(change) {
    const { scene } = this,
      { source, names } = change;
    if (source instanceof Camera && source !== this.activeCamera) return;
    this.#isStale ||=
      source === scene.cursor
        ? scene.properties.showCursor
        : names.some((name) => !UNSEEN_PROPERTIES.includes(name));
    this.queueUpdate();
    this.emit("change", change);
  }

  #whenShown() {
    this.update();
    return Promise.race([
      this.#next?.promise,
      new Promise((resolve) => setTimeout(resolve, MOST_WAIT)),
    ]);
  }

  /** @override */
  update() {
    const { scene } = this,
      { width, height, scale } = this.pictureSize;
    const size = `${width}×${height}×${scale}`;
    if (!scene.document) {
      this.#painter.release();
      this.canvas.width = 0;
      this.#still.hidden = true;
      this.tell(scene.error);
    } else if ((this.#isStale || size !== this.#shown) && this.isConnected) {
      // A hidden view draws only its first picture, in one pixel, so that `ready` settles.
      if (!(width && height) && this.first.settled) return;
      const { first } = this;
      this.#painter.show(this.snapshot(), width || 1, height || 1, scale);
      [this.#isStale, this.#shown] = [false, size];
      if (!this.errorMessage) this.#next ??= new Outcome();
      if (!first.settled) this.#painter.whenFull().then(first.resolve, first.reject);
    }
    this.#drawFigure();
  }

  /** @param {import("../types.js").PaintStatus} status */
  #onStatus({ picture, notice, error }) {
    const still = error && this.scene.document?.still,
      hadError = this.errorMessage;
    if (still) this.#still.src = still;
    this.#still.hidden = !still;
    this.tell(error, notice);
    if (error !== hadError) this.#drawFigure();
    if (picture === "none" && !error) return;
    this.#next?.resolve();
    this.#next = null;
    if (!error) this.emit("rendered", { quality: picture });
  }

  #drawFigure() {
    const figure = this.startFigure(),
      { showOrientation, showScaleBar } = this.settings.properties;
    if (!this.scene.document || this.errorMessage || !figure.width || !figure.height) return;
    const camera = this.activeCamera,
      { scaleX, scaleY, scaleZ } = this.scene.properties;
    if (showOrientation && this.scene.volumes[0]?.facts.oriented) {
      figure.orientationMarker(camera.axes);
    }
    if (this.settings.properties.showColorBar)
      figure.colorBars(this.scene.visibleVolumes.flatMap(barsOf).reverse());
    // No one bar holds for a picture that is stretched unevenly.
    if (showScaleBar && scaleX === scaleY && scaleX === scaleZ) {
      const { width, height } = this.pictureSize,
        { pixel } = raysFor(this.snapshot(), width, height);
      figure.scaleBar(pixel / scaleX, camera.properties.projection === "perspective");
    }
  }
}
VolumeView.forward(SPECS, (view) => view.settings);
VolumeView.forward(SCENE_SPECS, (view) => view.scene);
VolumeView.forward(builtIn.properties.camera, (view) => view.activeCamera);
