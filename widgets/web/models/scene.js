/** VlxScene: the volumes, camera, cursor and shapes of one exported document, and its time. */

import { builtIn } from "../built-in.js";
import { loadDocument } from "../data/document.js";
import { Camera, Cursor } from "./camera.js";
import { Model, Outcome, addAccessors, changeOf } from "./model.js";
import { flagSpec, numberSpec, numberText } from "./values.js";
import { Volume } from "./volume.js";

/** @typedef {import("../types.js").Vec3} Vec3 */

export const SCENE_SPECS = {
  ...builtIn.properties.scene,
  playing: flagSpec(false),
  loop: flagSpec(true),
  rate: numberSpec(10, 1e-3, 1e4),
};

/**
 * Its "change" event also tells of its camera, cursor and volumes: see `detail.source`. It emits
 * "loadstart", "load" and "error" for a document, and "progress" as the voxels arrive.
 */
export class Scene extends Model {
  camera = new Camera();
  cursor = new Cursor();
  /** @type {Volume[]} */
  volumes = [];
  /** @type {import("../types.js").SceneDocument | null} */
  _document = null;
  /** @type {string | null} */
  src = null;
  /** Why the document could not be loaded. @type {string | null} */
  errorMessage = null;
  /** Each view adds one. Playing goes on once all have resolved, so no frame is skipped.
   * @type {Set<() => Promise<unknown>>} */
  _frameWaiters = new Set();
  /** @type {Outcome<Scene>} */
  #loading = new Outcome();
  #following = new AbortController();
  #isPlaying = false;
  /** @param {Event} event */
  #relay = (event) => this._announce(changeOf(event));

  /** @param {string} [src] */
  constructor(src) {
    super(SCENE_SPECS);
    this.camera.addEventListener("change", this.#relay);
    this.cursor.addEventListener("change", this.#relay);
    this.addEventListener("change", () => this.#play());
    if (src) this.load(src);
  }

  /** Resolves once the volumes and their settings are known. Voxels may still be arriving. */
  get loaded() {
    return this.#loading.promise;
  }

  /** @param {string} src "#id" for a scene in this page, or the address of a scene.js. */
  load(src) {
    if (this.#loading.settled) this.#loading = new Outcome();
    this.#following.abort();
    const { signal } = (this.#following = new AbortController());
    Object.assign(this, { src, errorMessage: null, _document: null, volumes: [] });
    for (const model of [this, this.camera, this.cursor]) model._expectValues();
    this.dispatchEvent(new Event("loadstart"));

    loadDocument(src)
      .then((document) => signal.aborted || this.#take(document, signal))
      .catch((error) => {
        if (signal.aborted) return;
        this.errorMessage = error.message;
        this.#loading.reject(error);
        this.dispatchEvent(new Event("error"));
      });
    return this.loaded;
  }

  /** @param {import("../types.js").SceneDocument} document @param {AbortSignal} signal */
  #take(document, signal) {
    this.volumes = document.volumes.map((state) => new Volume(state));
    for (const volume of this.volumes) {
      volume.addEventListener("change", this.#relay, { signal });
      volume._data.addEventListener("progress", () => this.dispatchEvent(new Event("progress")), {
        signal,
      });
    }
    this._document = document;
    this.cursor._axes = document.cursorAxes;
    this.cursor._fill(document.cursor);
    this.camera._fill(document.camera);
    this._fill({ ...document.scene, rate: document.time.rate, loop: document.time.loop });
    this.#loading.resolve(this);
    this.dispatchEvent(new Event("load"));
    this.#play();
  }

  get frames() {
    return this._document?.time.frames ?? 1;
  }

  get _visibleVolumes() {
    return this.volumes.filter((volume) => volume.properties.visible);
  }

  /** All that decides a picture now, once it is loaded. @returns {import("../types.js").Snapshot} */
  _snapshot(camera = this.camera, cursor = this.cursor) {
    if (!this._document) throw new Error(this.errorMessage ?? "The scene is not loaded yet");
    return {
      scene: this.properties,
      camera: camera.properties,
      cursor: cursor.properties,
      cursorAxes: cursor._axes,
      volumes: this.volumes.map((volume) => volume._state),
      shapes: this._document.shapes,
    };
  }

  /** What each visible volume holds at a point of the world. @param {Vec3} position */
  read(position) {
    return this._visibleVolumes.map((volume) => volume._read(position, this.properties.frame));
  }

  /** The labels, the values and the position at a point, in words. @param {Vec3} position */
  describe(position) {
    const readings = this.read(position);
    const names = readings.flatMap(({ volume, labels }) =>
      labels.map((id) => volume.labelName(id)),
    );
    const values = readings.flatMap(({ volume, value }) =>
      value === null
        ? []
        : [
            [readings.length > 1 && volume.properties.name, numberText(value), volume._facts.units]
              .filter(Boolean)
              .join(" "),
          ],
    );
    const place = position.map((mm) => numberText(Math.abs(mm) < 1e-9 ? 0 : mm, 3)).join(", ");
    return [names.join(", "), ...values, `${place} mm`].filter(Boolean).join("  ·  ");
  }

  /** @override */
  reset() {
    super.reset();
    for (const model of [this.camera, this.cursor, ...this.volumes]) model.reset();
  }

  /** As in the library, playing slows down where it must, and leaves no frame out. */
  async #play() {
    if (this.#isPlaying || !this._document || !this.properties.playing) return;
    this.#isPlaying = true;
    for (let isFirst = true; this.properties.playing && this._document; isFirst = false) {
      const { frame, rate, loop } = this.properties;
      const next = frame + 1 < this.frames ? frame + 1 : 0;
      const loads = Promise.all(this._visibleVolumes.map((volume) => volume._data.load(next)));
      const shown = [...this._frameWaiters].map((whenShown) => whenShown());
      const [loaded] = await Promise.allSettled([
        loads,
        ...shown,
        new Promise((resolve) => setTimeout(resolve, 1000 / rate)),
      ]);
      if (this.frames < 2 || loaded.status === "rejected" || (!next && !loop && !isFirst)) {
        this.set({ playing: false });
      } else if (this.properties.playing && this.properties.frame === frame) {
        this.set({ frame: next });
      }
    }
    this.#isPlaying = false;
  }
}
addAccessors(Scene, SCENE_SPECS);
