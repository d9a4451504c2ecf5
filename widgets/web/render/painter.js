/** Keeps a view's canvas up to date: coarse while things move, and ever finer at rest. */

import { Queue, nextTask, sleep } from "../data/turns.js";
import { findCaptions } from "./captions.js";
import { Device, DeviceFault } from "./device.js";
import { Film } from "./film.js";
import { clamp } from "./math.js";
import { captures, countBands, loadWhole, present, runSurely } from "./picture.js";
import { Memory, prepare, shownVolumes } from "./preparation.js";

export { capture, pick } from "./picture.js";

/** @typedef {import("../types.js").PaintStatus} PaintStatus */
/** @typedef {import("../data/volume-data.js").Level} Level */
/** @typedef {import("./picture.js").Wanted} Wanted */

// In ms.
const DRAFT_TIME = 30;
const REST_TIME = 120; // with no change, before the whole resolution is drawn
const MOST_REFINING_TIME = 4000; // unless pixelSamples asks for more

const LEAST_DRAFT_PIXELS = 200 ** 2;
const FIRST_DRAFT_PIXELS = 256 ** 2;
const MOST_PIXELS = 3840 * 2400;
const REFINED_SAMPLES = 32;

/** One view refines at a time, since its film is large. */
const refining = new Queue();

export class Painter {
  #canvas;
  #onStatus;
  #memory = new Memory();
  /** @type {Wanted | null} */
  #wanted = null;
  /** @type {import("./captions.js").Caption[]} */
  #captions = [];
  #busy = false;
  #isFull = false;
  /** @type {{resolve: (value: void) => void, reject: (error: unknown) => void}[]} */
  #waiting = [];
  /** Ends a pause. */
  #wake = () => {};
  /** @type {number | undefined} The ms that a pixel of the whole level last took. */
  #cost;
  /** @type {PaintStatus} */
  #status = { picture: "none", notice: null, error: null };

  /**
   * @param {HTMLCanvasElement} canvas It gets a 2D context, so the picture outlasts a lost WebGL one.
   * @param {(status: PaintStatus) => void} [onStatus]
   */
  constructor(canvas, onStatus) {
    this.#canvas = canvas;
    this.#onStatus = onStatus;
    // A reset of the GPU may wipe a 2D canvas too.
    canvas.addEventListener(
      "contextrestored",
      () => this.#wanted && this.#want({ ...this.#wanted }),
    );
  }

  /**
   * Asks for a picture. Calls may come at any rate.
   * @param {import("../types.js").Snapshot} snapshot
   * @param {number} width In the device's pixels.
   * @param {number} height
   * @param {number} pixelScale Those for each pixel of a line's width.
   */
  show(snapshot, width, height, pixelScale = 1) {
    [width, height] = [width, height].map((side) => Math.max(Math.round(side), 1));
    this.#want({ snapshot, width, height, pixelScale });
  }

  /**
   * Settles when the last picture that was asked for is shown with all its voxels and pixels. While
   * somebody waits for that, there is no pause before it.
   * @returns {Promise<void>}
   */
  whenFull() {
    if (this.#isFull) return Promise.resolve();
    if (this.#status.error && !this.#busy) return Promise.reject(new Error(this.#status.error));
    this.#wake();
    return new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }));
  }

  /** Stops drawing, and frees what the view has on the device. */
  release() {
    this.#wanted = null;
    this.#wake();
    if (!this.#busy) Device.between(() => this.#memory.forget());
  }

  /** @param {Wanted} wanted */
  #want(wanted) {
    this.#wanted = wanted;
    this.#isFull = false;
    this.#wake();
    if (!this.#busy) this.#run();
  }

  async #run() {
    this.#busy = true;
    await nextTask();
    for (let done = null; this.#wanted && this.#wanted !== done;) {
      done = this.#wanted;
      try {
        await this.#serve(done);
      } catch (error) {
        this.#report({ notice: null, error: error instanceof Error ? error.message : `${error}` });
        for (const { reject } of this.#waiting.splice(0)) reject(error);
      }
    }
    if (!this.#wanted) Device.between(() => this.#memory.forget());
    this.#busy = false;
  }

  /** @param {Partial<PaintStatus>} change */
  #report(change) {
    this.#status = { ...this.#status, ...change };
    this.#onStatus?.(this.#status);
  }

  /**
   * Waits for something, unless another picture is asked for first.
   * @param {Wanted} wanted
   * @param {Promise<unknown>} event
   * @param {() => boolean} isNeedless
   * @returns {Promise<boolean>} Whether that picture is still the one that is wanted.
   */
  async #pause(wanted, event, isNeedless = () => false) {
    let happened = false;
    const end = event.then(() => (happened = true));

    end.catch(() => {}); // It may fail after the pause is over.
    while (!happened && this.#wanted === wanted && !isNeedless())
      await Promise.race([end, new Promise((resolve) => (this.#wake = () => resolve(0)))]);
    return this.#wanted === wanted;
  }

  /**
   * A draft is always finished, so that a stream of changes cannot starve the display.
   * @param {Wanted} wanted
   */
  async #serve(wanted) {
    const { snapshot } = wanted;
    const isAwaited = () => this.#waiting.length > 0;
    let levels = await Promise.all(
      shownVolumes(snapshot).map(({ data }) => data.loadFirst(snapshot.scene.frame)),
    );

    if (!levels.every((level) => level.whole) || this.#cost === undefined) {
      await this.#draw(wanted, levels, FIRST_DRAFT_PIXELS);
      if (!(await this.#pause(wanted, loadWhole(snapshot)))) return;
    } else if (!isAwaited() && captures.count === 0) {
      await this.#draw(wanted, levels, Math.max(DRAFT_TIME / this.#cost, LEAST_DRAFT_PIXELS));
      if (!(await this.#pause(wanted, sleep(REST_TIME), isAwaited))) return;
    }
    while (captures.count > 0 && !isAwaited())
      if (!(await this.#pause(wanted, sleep(REST_TIME)))) return;
    levels = await loadWhole(snapshot);
    if (!this.#isFull) await this.#draw(wanted, levels, Infinity);
    if (await this.#pause(wanted, sleep(REST_TIME)))
      await this.#pause(
        wanted,
        refining.run(() => this.#refine(wanted, levels)),
      );
  }

  /**
   * @param {Device} device
   * @param {Wanted} wanted
   * @param {number} mostPixels
   * @param {boolean} jittered
   */
  #makeFilm(device, { width, height, pixelScale }, mostPixels, jittered) {
    const fits = Math.min(
      Math.sqrt(MOST_PIXELS / (width * height)),
      device.mostPictureSide / Math.max(width, height),
      1,
    );
    // Sizes go in steps, since each new one costs new textures.
    const share = Math.min(
      2 ** (Math.round(2 * Math.log2(mostPixels / (width * height))) / 4),
      fits,
    );
    const [across, down] = [width, height].map((side) => Math.max(Math.round(side * share), 1));

    return {
      film: new Film(device, across, down, pixelScale * share, jittered),
      isWhole: share === fits,
    };
  }

  /** @param {Wanted} wanted @param {Level[]} levels @param {number} mostPixels */
  #draw(wanted, levels, mostPixels) {
    const hurried = mostPixels < Infinity;
    const wholeLevel = levels.every((level) => level.whole);
    const isStale = () => this.#wanted !== wanted && this.#waiting.length === 0;
    const onLoss = () => this.#report({ notice: "The graphics device was reset. Drawing again…" });

    return runSurely(async (device) => {
      if (!this.#wanted) return;

      const prepared = await prepare(device, this.#memory, wanted.snapshot, levels, hurried);
      this.#captions = await findCaptions(
        device,
        prepared,
        wanted,
        hurried && mostPixels < wanted.width * wanted.height,
      );
      const { film, isWhole } = this.#makeFilm(device, wanted, mostPixels, false);
      const pixels = film.width * film.height;
      const start = performance.now();
      try {
        const bands = hurried ? 1 : countBands(pixels, this.#cost);
        if (!(await film.expose(prepared, { bands, isStale: hurried ? undefined : isStale })))
          return;
        await film.develop(wanted.snapshot.scene);
        await device.finish();
      } finally {
        film.free();
      }
      // A frame that had to compile a shader says little, so the cost rises only by degrees.
      if (wholeLevel)
        this.#cost = Math.min((performance.now() - start) / pixels, 2 * (this.#cost ?? Infinity));
      present(device, this.#canvas, wanted, this.#captions);

      const full = wholeLevel && isWhole && !prepared.provisional;
      this.#isFull = full && this.#wanted === wanted;
      this.#report({
        picture: full ? "full" : wholeLevel ? "draft" : "coarse",
        notice: prepared.notice,
        error: null,
      });
      if (this.#isFull) for (const { resolve } of this.#waiting.splice(0)) resolve();
    }, onLoss);
  }

  /**
   * Adds passes, and shows the picture after 4, 8, 16… of them. A slow device makes do with fewer.
   * @param {Wanted} wanted
   * @param {Level[]} levels
   */
  async #refine(wanted, levels) {
    const { snapshot, width, height } = wanted;
    const affordable =
      2 ** Math.floor(Math.log2(MOST_REFINING_TIME / ((this.#cost ?? 0) * width * height)));
    const samples = Math.max(clamp(affordable, 4, REFINED_SAMPLES), snapshot.scene.pixelSamples);
    const isStale = () => this.#wanted !== wanted || captures.count > 0;
    /** @type {Film | undefined} */
    let film;

    /** @param {Device} device */
    const addPass = async (device) => {
      if (isStale()) return;
      if (film?.device !== device) film = this.#makeFilm(device, wanted, Infinity, true).film;

      const prepared = await prepare(device, this.#memory, snapshot, levels, false);
      if (
        !(await film.expose(prepared, {
          bands: countBands(film.width * film.height, this.#cost),
          isStale,
        }))
      ) {
        film.free();
        film = undefined;
        return;
      }

      const shows =
        film.passes === samples || (film.passes >= 4 && (film.passes & (film.passes - 1)) === 0);
      if (shows) await film.develop(snapshot.scene);
      await device.finish();
      if (shows && this.#wanted === wanted) present(device, this.#canvas, wanted, this.#captions);
    };

    try {
      while (this.#wanted === wanted && (film?.passes ?? 0) < samples)
        await (captures.count > 0 ? sleep(REST_TIME) : Device.run(addPass));
      if (this.#wanted === wanted) this.#report({ picture: "refined" });
    } catch (error) {
      if (!(error instanceof DeviceFault)) throw error;
      if (this.#wanted === wanted) this.#want({ ...wanted });
    } finally {
      film?.free();
    }
  }
}
