/** The voxels of one volume, decoded when they are asked for. */

import { unpack } from "./unpack.js";

/** @typedef {import("../types.js").Grid} Grid */
/** @typedef {import("../types.js").PackedGrid} PackedGrid */

/**
 * @typedef {object} Level
 * @property {Grid | null} values
 * @property {Grid | null} labels
 * @property {boolean} whole False for the coarse level.
 */

const MOST_FRAME_BYTES = 512 << 20; // that a time series keeps decoded

/** It sends "progress" while it decodes a whole level, and when that can be had from `peek`. */
export class VolumeData extends EventTarget {
  /** How much of the whole level that was last asked for has been decoded, from 0 to 1. */
  progress = 0;

  #packed;
  #firstFrame;
  /** @type {Level | null} */
  #coarse = null;
  /** @type {Map<number, Level>} Whole frames, oldest first. */
  #frames = new Map();
  /** @type {Map<PackedGrid, Promise<Grid>>} */
  #grids = new Map();

  /**
   * @param {import("../types.js").PackedVolume} packed
   * @param {number} firstFrame The one that was exported as the scene's.
   */
  constructor(packed, firstFrame) {
    super();
    this.facts = packed.facts;
    this.#packed = packed;
    this.#firstFrame = this.#within(firstFrame);
  }

  /**
   * The best that is at hand. A series that has ended keeps its last frame.
   * @param {number} frame
   * @returns {Level | null}
   */
  peek(frame = 0) {
    frame = this.#within(frame);
    return this.#frames.get(frame) ?? (frame === this.#firstFrame ? this.#coarse : null);
  }

  /**
   * Whatever comes soonest.
   * @param {number} frame
   * @returns {Promise<Level>}
   */
  async loadFirst(frame = 0) {
    const { coarse, frames, labels } = this.#packed;
    const known = this.peek(frame);

    if (known) return known;
    frame = this.#within(frame);
    if (frame !== this.#firstFrame || !(coarse.values || coarse.labels)) return this.load(frame);
    const level = await this.#decodeLevel(
      coarse.values ?? frames[frame],
      coarse.labels ?? labels,
      false,
    );
    return (this.#coarse ??= level);
  }

  /**
   * The whole level. In a series, the next frame is decoded afterwards.
   * @param {number} frame
   * @returns {Promise<Level>}
   */
  async load(frame = 0) {
    frame = this.#within(frame);
    const level = await this.#loadWhole(frame);

    if (frame !== this.#firstFrame || this.#frames.size > 1)
      this.#loadWhole((frame + 1) % this.facts.frames).catch(() => {});
    return level;
  }

  /** @param {number} frame */
  #within(frame) {
    return Math.max(Math.min(Math.floor(frame), this.facts.frames - 1), 0);
  }

  /** @param {number} frame @returns {Promise<Level>} */
  async #loadWhole(frame) {
    const { frames, labels } = this.#packed;
    const level = this.#frames.get(frame) ?? (await this.#decodeLevel(frames[frame], labels, true));
    const known = this.#frames.get(frame);

    if (known) return known;
    this.#frames.set(frame, level);
    const most = Math.max(MOST_FRAME_BYTES / (level.values?.data.byteLength ?? 1), 3);
    for (const old of this.#frames.keys())
      if (this.#frames.size > most) {
        this.#frames.delete(old);
        this.#grids.delete(frames[old]);
      }
    this.#report(1);
    return level;
  }

  /**
   * @param {PackedGrid | undefined} packedValues
   * @param {PackedGrid | null} packedLabels
   * @param {boolean} whole
   * @returns {Promise<Level>}
   */
  async #decodeLevel(packedValues, packedLabels, whole) {
    const [values, labels] = await Promise.all([
      packedValues ? this.#decode(packedValues, whole) : null,
      packedLabels ? this.#decode(packedLabels, whole && !packedValues) : null,
    ]);
    return { values, labels, whole };
  }

  /** @param {PackedGrid} packed @param {boolean} reports */
  #decode(packed, reports) {
    let grid = this.#grids.get(packed);

    if (!grid) {
      grid = unpack(packed, (fraction) => reports && fraction < 1 && this.#report(fraction));
      this.#grids.set(packed, grid);
      grid.catch(() => this.#grids.delete(packed)); // The network may do better next time.
    }
    return grid;
  }

  /** @param {number} progress */
  #report(progress) {
    this.progress = progress;
    this.dispatchEvent(new Event("progress"));
  }
}
