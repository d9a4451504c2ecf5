/** VlxVolume: one image, its labels, and how they look. */

import { builtIn } from "../built-in.js";
import { apply, invert } from "../render/math.js";
import { Model, addAccessors } from "./model.js";
import { TransferFunction } from "./transfer-function.js";

/** @typedef {import("../types.js").VolumeState} VolumeState */
/** @typedef {import("../types.js").Vec3} Vec3 */
/**
 * What a volume holds at a point.
 * @typedef {{volume: Volume, value: number | null, labels: number[]}} Reading
 */

/**
 * The stored value of the voxel at a point, or undefined outside the grid.
 * @param {import("../types.js").Grid | null | undefined} grid @param {Vec3} point
 */
function voxelAt(grid, point) {
  if (grid?.components !== 1) return undefined;
  const [x, y, z] = apply(invert(grid.matrix), point).map((place, axis) =>
    place >= -0.5 && place < grid.size[axis] - 0.5 ? Math.round(place) : NaN,
  );
  return /** @type {number | undefined} */ (grid.data[(z * grid.size[1] + y) * grid.size[0] + x]);
}

export class Volume extends Model {
  #state;
  #function;
  #relay = () => this._announce({ source: this, names: ["transferFunction"] });

  /** @param {VolumeState} state */
  constructor(state) {
    super(builtIn.properties.volume);
    this.#state = state;
    this._data = state.data;
    this._facts = state.data.facts;
    this.#function = new TransferFunction(state.rows);
    this.#function.addEventListener("change", this.#relay);
    this._fill(state.properties);
  }

  get transferFunction() {
    return this.#function;
  }

  set transferFunction(other) {
    other.addEventListener("change", this.#relay);
    if (other !== this.#function) this.#function.removeEventListener("change", this.#relay);
    this.#function = other;
    this.#relay();
  }

  /** It stays the same object until something changes. @returns {VolumeState} */
  get _state() {
    const { properties, _data: data } = this,
      { rows } = this.#function;
    if (this.#state.properties !== properties || this.#state.rows !== rows) {
      this.#state = { properties, rows, data };
    }
    return this.#state;
  }

  /** The labels that occur, without 0. */
  get labels() {
    const ids = (this._facts.labelIds ?? []).flatMap((id) => this._segmentsOf(id));
    return [...new Set(ids)].sort((a, b) => a - b);
  }

  /** The labels that a voxel's id stands for: several, where segments overlap. @param {number} id */
  _segmentsOf(id) {
    return id ? (this._facts.overlaps[id] ?? [id]) : [];
  }

  /** @param {number} id */
  labelName(id) {
    return this.#function.getRow(id).name || `Label ${id}`;
  }

  /** @param {Vec3} point @param {number} frame @returns {Reading} */
  _read(point, frame) {
    const { values, labels } = this._data.peek(frame) ?? {};
    const stored = voxelAt(values, point);
    return {
      volume: this,
      value: values && stored !== undefined ? stored * values.scale + values.offset : null,
      labels: this._segmentsOf(this._facts.labelIds?.[voxelAt(labels, point) ?? 0] ?? 0),
    };
  }

  /** Whether slices take it for a map over the anatomy, with a threshold that follows its window. */
  get _isMap() {
    return !this._initial.thresholdSet && typeof this._facts.sliceLook?.threshold === "number";
  }

  /**
   * How slices show it now: the look that the exporter worked out, with what was set since.
   * @returns {import("../types.js").SliceLook | null}
   */
  get _sliceLook() {
    const first = this._facts.sliceLook,
      now = this.properties;
    if (!first) return null;

    const automatic = now.colormap === "auto";
    const colormap = automatic || this._facts.holdsColors ? first.colormap : now.colormap;
    const { window, level } = now.window > 0 ? now : first;
    const low = level - window / 2,
      growth = window / first.window;
    let threshold = null,
      fade = 0;
    if (now.thresholdSet) {
      threshold = colormap === "signed" ? Math.abs(now.threshold) : now.threshold;
    } else if (this._isMap) {
      threshold =
        colormap === "signed"
          ? Math.abs(first.threshold ?? 0) * growth
          : low + 1e-6 * Math.max(window, Math.abs(low));
      fade = automatic ? first.fade * growth : 0;
    }
    const share =
      automatic && this._initial.opacity > 0 ? first.opacity / this._initial.opacity : 1;
    const color = now.color[3] > 0 ? now.color : first.color;
    return {
      ...first,
      colormap,
      color,
      window,
      level,
      threshold,
      fade,
      opacity: now.opacity * share,
    };
  }

  /** @override */
  reset() {
    super.reset();
    this.#function.reset();
  }
}
addAccessors(Volume, builtIn.properties.volume);
