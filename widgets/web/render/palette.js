/** A transfer function baked for one volume: see vlx-palette-private.h and vlx-palette.c. */

import { labelLook } from "./label-look.js";
import { labelRow, trimRow, unitOf } from "./label-rows.js";
import { AXES, clamp, spacing } from "./math.js";
import {
  COLOR_CHANNELS,
  DEFAULT_ROW,
  GRADIENT_OPACITY,
  OPACITY,
  colorAt,
  evaluate,
  findRow,
  hasPoints,
  makeRow,
  pointsOf,
  rowSpan,
  withCurve,
} from "./rows.js";
import { extentOf, leastSide } from "./space.js";
import { findThinning, surroundingsShare } from "./surroundings.js";

/** @typedef {import("../types.js").Row} Row */
/** @typedef {import("../types.js").Grid} Grid */
/** @typedef {(opacity: number) => number} Thinning */

/**
 * Takes a number to an entry: scale, bias, last and first.
 * @typedef {number[]} Lookup
 */

/**
 * @typedef {object} Slot
 * @property {Lookup} value
 * @property {Lookup} gradient
 * @property {number} perUnit
 * @property {number} shown
 * @property {number} label
 * @property {number} sumUnit
 */

/**
 * @typedef {object} Palette
 * @property {Float32Array} entries Four numbers each.
 * @property {Uint32Array | null} sums
 * @property {Slot[]} slots One for each of the volume's labels, and then the default row's.
 * @property {boolean} optical
 * @property {boolean} gradientOpacity
 */

/**
 * @typedef {object} PaletteOptions
 * @property {string} alphaTest
 * @property {number} alphaThreshold
 * @property {boolean} optical
 * @property {boolean} integral
 * @property {import("./space.js").Lattice} lattice Of the whole volume, stretched.
 */

const LEVELS = 512; // entries that the steepest piece of a curve gets
const MOST_PER_ROW = 1 << 17;
const MOST_FOR_LABELS = 1 << 19;
const GRADIENT_ENTRIES = 1024;
const OVERSHOOT = 0.25; // how far past the data's range the cubic filter can go
const TRIM_SOFTNESS = 0.02;

/** @type {(lookup: Lookup, number: number) => number} */
export const lookUp = (lookup, number) =>
  lookup[3] + (clamp(number * lookup[0] + lookup[1], 0, lookup[2]) | 0);

/** @type {(row: Row) => boolean} */
const hasGradientOpacity = (row) => pointsOf(row.curves[GRADIENT_OPACITY]).some(([, y]) => y !== 1);

/**
 * The distance over which the steepest piece would cross its curve's whole height.
 * @param {Row} row
 */
function steepestRun(row) {
  let run = Infinity;

  for (const channel of COLOR_CHANNELS) {
    const points = pointsOf(row.curves[channel]);
    const height = points.reduce((most, [, y]) => Math.max(most, y), channel === OPACITY ? 0 : 1);
    for (let i = 1; i < points.length; i++) {
      const rise = Math.abs(points[i][1] - points[i - 1][1]);
      if (rise > 0) run = Math.min(run, ((points[i][0] - points[i - 1][0]) * height) / rise);
    }
  }
  return run;
}

/** @param {PaletteOptions} options @param {number} opacity */
function passesAlphaTest({ alphaTest, alphaThreshold }, opacity) {
  const threshold = Math.fround(alphaThreshold);

  if (alphaTest === "greater") return opacity > threshold;
  if (alphaTest === "less") return opacity < threshold;
  return alphaTest !== "equal" || Math.abs(opacity - threshold) <= 1 / 510;
}

/**
 * Running sums for pre-integration, modulo 2³². Each slot gets its unit.
 * @param {Float32Array} entries
 * @param {Slot[]} slots In the order of their entries.
 */
function addUp(entries, slots) {
  const sums = new Uint32Array(entries.length + 4);

  for (const slot of slots) {
    const first = 4 * slot.value[3];
    const beyond = first + 4 * (slot.value[2] + 1);
    const running = [0, 0, 0, 0];
    let total = 0;
    for (let at = first; at < beyond; at += 4) total += entries[at + 3];
    slot.sumUnit = total / 2 ** 30;
    for (let at = first; at < beyond; at += 4)
      for (let c = 0; c < 4; c++) {
        if (total !== 0)
          running[c] += (entries[at + 3] / slot.sumUnit) * (c < 3 ? entries[at + c] : 1);
        sums[at + 4 + c] = sums[first + c] + Math.round(running[c]);
      }
  }
  return sums;
}

class Baker {
  /** Entry 0 is empty, and entry 1 is the gradient factor of rows that have no such curve. */
  chunks = [Float32Array.of(0, 0, 0, 0, 1, 0, 0, 0)];
  count = 2;
  /** @type {Slot[]} Those that have entries of their own. */
  baked = [];

  /**
   * @param {import("../types.js").VolumeState} volume
   * @param {Grid | null} values
   * @param {PaletteOptions} options
   */
  constructor(volume, values, options) {
    const {
      rows,
      properties,
      data: { facts },
    } = volume;
    const given = findRow(rows, DEFAULT_ROW);
    const labelled = facts.labelIds !== null;
    const shows = (/** @type {Row} */ row) => row.visible || row.id === properties.highlightedLabel;

    this.volume = volume;
    this.values = values;
    this.options = options;
    this.scale = values?.scale ?? 1;
    this.offset = values?.offset ?? 0;
    this.stored = facts.range
      .map((x) => (x - this.offset) / (this.scale || 1))
      .sort((a, b) => a - b);
    this.rowScale = { ...facts, defaultUnit: Math.max(...extentOf(options.lattice)) / 256 };
    this.fallback =
      (hasPoints(given) ? given : (facts.automatic ?? given)) ?? makeRow(DEFAULT_ROW, 1, []);
    this.gradientOpacity =
      !!values && [this.fallback, ...(labelled ? rows.filter(shows) : [])].some(hasGradientOpacity);
    this.optical = options.optical && !this.gradientOpacity;
    this.share = labelled && values ? surroundingsShare(properties) : 1;
    this.trimmed = labelled && !!values && properties.trimSet;
  }

  /** @param {number} unit @returns {Slot} */
  blankSlot(unit, shown = 1) {
    const perUnit = clamp(this.volume.properties.opacity / unit, 1e-20, 1e20);
    return { value: [0, 0, 0, 0], gradient: [0, 0, 0, 1], perUnit, shown, label: 0, sumUnit: 0 };
  }

  /**
   * Entry i is for the number (first + i) × step.
   * @param {number} count
   * @param {number} first
   * @param {number} step
   * @param {(number: number) => number[]} entryAt
   * @returns {Lookup}
   */
  addEntries(count, first, step, entryAt) {
    const chunk = new Float32Array(4 * count);

    for (let i = 0; i < count; i++) chunk.set(entryAt((first + i) * step), 4 * i);
    this.chunks.push(chunk);
    this.count += count;
    return count > 1
      ? [1 / step, 0.5 - first, count - 1, this.count - count]
      : [0, 0, 0, this.count - 1];
  }

  /**
   * An opacity in its final form.
   * @param {number} opacity
   * @param {number} perUnit
   * @param {Thinning} thinning
   */
  finish(opacity, perUnit, thinning) {
    if (opacity < 1e-12 || !passesAlphaTest(this.options, Math.fround(opacity))) return 0;
    if (!this.optical) return thinning(opacity);
    // Opacity 1 stops a ray in any length, but must not swamp the sums.
    return (
      Math.max(Math.log1p(-thinning(opacity)) / Math.LN2, this.options.integral ? -24 : -1e6) *
      perUnit
    );
  }

  /**
   * Entries lie a power of two apart, so that whole stored values fall exactly on them.
   * @param {Row} row It is read at a stored value × a + b.
   * @param {number} a
   * @param {number} b
   * @param {number} most
   * @returns {number[]} How many there are, the first one's number, and their step.
   */
  spaceEntries(row, a, b, most) {
    const whole = !(this.values?.data instanceof Float32Array);
    const run = steepestRun(row);
    let margin = OVERSHOOT * (this.stored[1] - this.stored[0]);
    let [low, high] = [this.stored[0] - margin, this.stored[1] + margin];

    if (run === Infinity || a === 0 || margin < 1e-30) return [1, this.stored[0], 1];
    // Beyond its points a row is constant, but sums must cover every value that can occur.
    if (!this.options.integral) {
      const curves = row.curves.slice(0, 4).filter((curve) => curve.length > 0);
      const ends = curves
        .flatMap((curve) => [curve[0], curve[curve.length - 2]])
        .map((x) => (x - b) / a);
      [low, high] = [Math.min(...ends), Math.max(...ends)].map((end) => clamp(end, low, high));
    }
    if (high > low) margin = Math.min(margin, Math.max(Math.abs(low), Math.abs(high)));

    const coarsest = Math.min(
      run / Math.abs(a) / LEVELS,
      (high - low) / LEVELS,
      whole ? 1 : Infinity,
    );
    const finest = Math.max((high - low) / most, whole ? 1 / 64 : margin / 2 ** 24);
    const step = 2 ** Math.max(Math.floor(Math.log2(coarsest)), Math.ceil(Math.log2(finest)));
    const first = Math.floor(low / step) - 1;
    return [Math.ceil(high / step) + 2 - first, first, step];
  }

  /** @param {Row} row @param {number} a @param {number} most */
  bakeGradientOpacity(row, a, most) {
    const { lattice } = this.options;
    const meanSide = AXES.reduce((sum, axis) => sum + spacing(lattice.matrix, axis) / 3, 0);
    const rate = Math.abs(a) * (row.gradientPerVoxel ? meanSide : 1);
    const steepest = (4 * (this.stored[1] - this.stored[0])) / leastSide(lattice);
    const end =
      rate > 0 ? Math.min((row.curves[GRADIENT_OPACITY].at(-2) ?? 0) / rate, steepest) : 0;
    const count = end > 1e-30 ? clamp(most >> 4, GRADIENT_ENTRIES, 8 * GRADIENT_ENTRIES) : 1;

    return this.addEntries(count, 0, end / (count - 2), (x) => [
      evaluate(row, GRADIENT_OPACITY, x * rate),
    ]);
  }

  /** @param {Row} row @param {number} most @param {Thinning} thinning */
  bakeRow(row, most, thinning = (opacity) => opacity) {
    const [low, high] = rowSpan(this.rowScale, row);
    const a = high > low ? this.scale / (high - low) : 0;
    const b = high > low ? (this.offset - low) / (high - low) : Number(low !== 0);
    const [count, first, step] = this.spaceEntries(row, a, b, most);
    const slot = this.blankSlot(unitOf(this.rowScale, row));

    slot.value = this.addEntries(count, first, step, (stored) => {
      const color = colorAt(row, stored * a + b);
      color[3] = this.finish(color[3], slot.perUnit, thinning);
      return color;
    });
    if (this.gradientOpacity && hasGradientOpacity(row))
      slot.gradient = this.bakeGradientOpacity(row, a, most);
    this.baked.push(slot);
    return slot;
  }

  /** @param {Row} row @param {number} most */
  bakeTrimmed(row, most) {
    const [low, high] = this.rowScale.robustRange;
    const { trim } = this.volume.properties;

    return this.bakeRow(
      this.trimmed ? trimRow(row, this.rowScale, trim, TRIM_SOFTNESS * (high - low)) : row,
      most,
    );
  }

  /**
   * A projection shows the opacity of one sample, and not what a ray gathers.
   * @param {Row} row
   * @returns {Thinning}
   */
  thinningOf(row) {
    const { share, values, options } = this;

    if (share === 1 || !options.optical || !values) return (opacity) => opacity * share;
    return findThinning(row, this.rowScale, values, extentOf(options.lattice), share);
  }

  /** @param {Row} row @param {number} most */
  bakeSurroundings(row, most) {
    return this.share > 0 ? this.bakeRow(row, most, this.thinningOf(row)) : this.blankSlot(1, 0);
  }

  /** The row that shows through segments that overlap, if there are any. */
  makeScanRow() {
    const look = labelLook(this.volume, 0);
    const row = look.row ?? this.fallback;

    if (Object.keys(this.volume.data.facts.overlaps).length === 0 || look.kind === "hidden")
      return null;

    const thinning = this.thinningOf(row);
    return withCurve(
      row,
      OPACITY,
      row.curves[OPACITY].map((n, i) => (i % 2 ? thinning(n) : n)),
    );
  }

  /** @param {number[]} ids @param {Slot} surroundings */
  bakeLabels(ids, surroundings) {
    const { rows, properties, data } = this.volume;
    const varied = 1 + rows.filter((row) => steepestRun(row) < Infinity).length;
    const most = this.trimmed
      ? clamp(MOST_FOR_LABELS / Math.max(ids.length, varied, 256), 16, MOST_PER_ROW)
      : clamp(
          MOST_FOR_LABELS / (varied + Object.keys(data.facts.overlaps).length),
          256,
          MOST_PER_ROW,
        );
    const plain = properties.highlightedLabel
      ? this.bakeTrimmed(this.fallback, MOST_PER_ROW)
      : surroundings;
    const scan = this.makeScanRow();

    return ids.map((id) => {
      const { kind, row } = labelRow(this.volume, id, this.rowScale, scan);
      const label = row?.id ?? id;
      if (row)
        return {
          label,
          slot: kind === "colored" ? this.bakeTrimmed(row, most) : this.bakeSurroundings(row, most),
        };
      return {
        label,
        slot: kind === "hidden" ? this.blankSlot(1, 0) : kind === "plain" ? plain : surroundings,
      };
    });
  }

  /** @returns {Palette} */
  bake() {
    const { labelIds } = this.volume.data.facts;
    const surroundings = this.bakeSurroundings(this.fallback, MOST_PER_ROW);
    const labels = labelIds ? this.bakeLabels(labelIds, surroundings) : [];
    const hidden = findRow(this.volume.rows, DEFAULT_ROW)?.visible === false;
    const entries = new Float32Array(4 * this.count);

    this.chunks.reduce((at, chunk) => (entries.set(chunk, at), at + chunk.length), 0);

    const sums = this.options.integral ? addUp(entries, this.baked) : null;
    const slots = labels.map(({ label, slot }) => ({ ...slot, label }));
    slots.push(hidden ? this.blankSlot(1, 0) : surroundings);
    return { entries, sums, slots, optical: this.optical, gradientOpacity: this.gradientOpacity };
  }
}

/**
 * @param {import("../types.js").VolumeState} volume
 * @param {Grid | null} values
 * @param {PaletteOptions} options
 */
export function bakePalette(volume, values, options) {
  return new Baker(volume, values, options).bake();
}
