/** Gets a snapshot's volumes ready for rays: see vlx-preparation.c. */

import { rangesOf, relocateRanges, widenRanges } from "./blocks.js";
import { solidsOf } from "./clips.js";
import { AXES, IDENTITY, clamp, invert, multiply, product, spacing } from "./math.js";
import { makeOccupancy, sightByPalette, sightOfWinners } from "./occupancy.js";
import { makeAmbientOcclusion } from "./ambient-occlusion.js";
import { bakePalette } from "./palette.js";
import { fitGrid } from "./reduce.js";
import { extentOf, sameLattice, sceneSpace, stretched } from "./space.js";
import { chooseLayout, makeGradients, makeLabels, makeValues } from "./texels.js";
import { makeTable } from "./texture.js";

/** @typedef {import("../types.js").Grid} Grid */
/** @typedef {import("../types.js").Snapshot} Snapshot */
/** @typedef {import("../types.js").VolumeState} VolumeState */
/** @typedef {import("../types.js").Properties} Properties */
/** @typedef {import("../data/volume-data.js").Level} Level */
/** @typedef {import("./device.js").Device} Device */
/** @typedef {import("./texture.js").Texture} Texture */
/** @typedef {Awaited<ReturnType<typeof describeVolume>>} PreparedVolume */
/** @typedef {Awaited<ReturnType<typeof prepare>>} Prepared */

const GRADIENT_BYTES = 8;

/** @type {(mode: string) => boolean} Whether each volume is projected alone. */
export const reducesValues = (mode) => ["maximum", "minimum", "average"].includes(mode);

/** @type {(volume: VolumeState, scene: Properties) => boolean} */
const isTint = (volume, scene) =>
  volume.properties.role === "tint" && !reducesValues(scene.blendMode);

/**
 * The volumes that rays cross. Tints alone show nothing.
 * @param {Snapshot} snapshot
 */
export function shownVolumes({ scene, volumes }) {
  const shown = volumes.filter(({ properties }) => properties.visible && properties.opacity > 0);
  return scene.mode === "idle" || shown.every((volume) => isTint(volume, scene)) ? [] : shown;
}

/** What one view has worked out, each thing kept for as long as what it was made from stays the same. */
export class Memory {
  /** @type {Map<string, {basis: unknown[], value: any}>} */
  #things = new Map();

  /**
   * @template T
   * @param {string} name
   * @param {unknown[]} basis Its items are compared by identity.
   * @param {() => T | Promise<T>} make Any textures among the members of its result are freed with it.
   * @returns {Promise<T>}
   */
  async get(name, basis, make) {
    const old = this.#things.get(name);
    if (old?.basis.length === basis.length && old.basis.every((item, i) => item === basis[i]))
      return old.value;

    const value = await make();
    this.forget(name);
    this.#things.set(name, { basis, value });
    return value;
  }

  /** @param {string} name @returns {any} The last one that was made, out of date or not. */
  peek(name) {
    return this.#things.get(name)?.value;
  }

  /** @param {string} [name] By default, everything. */
  forget(name) {
    for (const key of name ? [name] : [...this.#things.keys()]) {
      for (const member of Object.values(this.peek(key) ?? {})) member?.free?.();
      this.#things.delete(key);
    }
  }
}

/**
 * @typedef {object} Work
 * @property {Device} device
 * @property {Memory} memory
 * @property {Properties} scene
 * @property {import("./space.js").Space} space
 * @property {boolean} unlit The device has too few texture units for the gradients.
 */

/**
 * @param {Work} work
 * @param {VolumeState} volume
 * @param {Grid | null} values
 * @param {number} index
 */
function getPalette({ memory, scene, space }, volume, values, index) {
  const { facts } = volume.data;
  const optical = !isTint(volume, scene) && ["composite", "additive"].includes(scene.blendMode);
  const options = {
    alphaTest: scene.alphaTest,
    alphaThreshold: scene.alphaThreshold,
    optical,
    integral: scene.preIntegration && optical && facts.hasValues,
    lattice: stretched(facts, space.stretch),
  };
  // The window and its like are for slices. Thinning is found once, and serves for all frames.
  const { opacity, highlightedLabel, highlightMode, colorAllLabels, surroundings, trim, trimSet } =
    volume.properties;
  const settings = [
    opacity,
    highlightedLabel,
    highlightMode,
    colorAllLabels,
    surroundings,
    trim,
    trimSet,
  ];
  const key = JSON.stringify([
    options,
    volume.rows,
    settings,
    values?.scale,
    values?.offset,
    values?.size,
  ]);

  return memory.get(`palette ${index}`, [facts, key], () => bakePalette(volume, values, options));
}

/**
 * @param {Work} work
 * @param {VolumeState} volume
 * @param {Level} level
 * @param {number} index
 */
async function describeVolume(work, volume, { values, labels }, index) {
  const { scene, space } = work;
  const { facts } = volume.data;
  const grid = /** @type {Grid} */ (values ?? labels);
  const matrix = multiply(space.stretch, grid.matrix);
  const direct = facts.holdsColors;
  const tints = isTint(volume, scene);
  const lit =
    !direct &&
    !tints &&
    !work.unlit &&
    scene.mode !== "classified" &&
    !reducesValues(scene.blendMode);
  const sharedGrid = !!labels && sameLattice(grid, labels);
  const reversed = !direct && grid.scale < 0;

  return {
    values,
    labels: direct ? null : labels,
    grid,
    matrix,
    toVoxel: invert(matrix),
    toLabel: labels && !sharedGrid ? multiply(invert(labels.matrix), grid.matrix) : IDENTITY,
    sharedGrid,
    direct,
    tints,
    lit,
    rimCuts: lit && facts.range[0] < facts.range[1],
    overlaps: Object.keys(facts.overlaps).length > 0,
    /** @type {number} */
    opacity: volume.properties.opacity,
    directPerUnit: clamp(
      volume.properties.opacity /
        (facts.opacityUnit || Math.max(...extentOf({ matrix, size: grid.size })) / 256),
      1e-20,
      1e20,
    ),
    skin: 2 * Math.cbrt(product(AXES.map((a) => spacing(matrix, a)))),
    winningSign: (scene.blendMode === "maximum") !== reversed ? 1 : -1,
    layout: chooseLayout(work.device, grid),
    palette: direct ? null : await getPalette(work, volume, values, index),
    /** @type {Record<"values" | "gradients" | "labels", Texture | null>} */
    textures: { values: null, gradients: null, labels: null },
    occupancy: /** @type {import("./occupancy.js").Occupancy | null} */ (null),
  };
}

/** @param {Work} work @param {PreparedVolume} volume */
async function uploadGrids({ device, scene }, { values, labels, layout, lit, palette, textures }) {
  const method = scene.gradientMethod;

  if (values)
    textures.values = await device.keep(values, "values", () => makeValues(device, values, layout));
  if (labels)
    textures.labels = await device.keep(labels, "labels", () => makeLabels(device, labels));
  if (values && (lit || (palette?.gradientOpacity && scene.blendMode !== "average")))
    textures.gradients = await device.keep(values, method, () =>
      makeGradients(device, values, method),
    );
}

/** @param {Work} work @param {PreparedVolume} volume @param {number} index */
async function findOccupancy({ device, memory, scene }, volume, index) {
  const { grid, values, labels, palette, sharedGrid, toLabel } = volume;
  const projects = reducesValues(scene.blendMode);
  const sign = projects ? volume.winningSign : 0;

  if (scene.blendMode === "average" || (projects && !(values && palette))) return null;

  const cubic = !!values && scene.filter === "cubic";
  const ranges = await memory.get(`ranges ${index}`, [grid, cubic], async () =>
    cubic ? widenRanges(await rangesOf(grid)) : rangesOf(grid),
  );
  const labelRanges = await memory.get(
    `label ranges ${index}`,
    [labels, `${ranges.size}`],
    async () =>
      labels &&
      (sharedGrid
        ? rangesOf(labels)
        : relocateRanges(await rangesOf(labels), ranges.size, toLabel)),
  );
  return memory.get(`occupancy ${index}`, [device, ranges, labelRanges, palette, sign], () => {
    if (!palette) return makeOccupancy(device, ranges, (block) => ranges.high[block] > 0, 0);
    const sees = sign
      ? sightOfWinners(palette, ranges, sign)
      : sightByPalette(palette, values && ranges, labelRanges);
    return makeOccupancy(device, ranges, sees, sign);
  });
}

/**
 * The palettes of all the volumes, one after another.
 * @param {Device} device
 * @param {(import("./palette.js").Palette | null)[]} palettes
 */
function uploadPalettes(device, palettes) {
  const gap = [0, 0, 0, 0]; // there is one more sum than there are entries
  const places = [];
  /** @type {ArrayLike<number>[][]} */
  const [entries, sums, slots] = [[], [], []];
  let firstEntry = 0;

  for (const palette of palettes) {
    const rows = (palette?.slots ?? []).map(
      ({ value, gradient, perUnit, shown, label, sumUnit }) => [
        ...[value, gradient].flatMap(([scale, bias, last, first]) => [
          scale,
          bias,
          last,
          first + firstEntry,
        ]),
        ...[perUnit, shown, label, sumUnit],
      ],
    );
    places.push({ firstSlot: slots.length, defaultRow: rows.at(-1) ?? Array(12).fill(0) });
    if (!palette) continue;
    for (const row of rows) slots.push(row);
    entries.push(palette.entries, gap);
    sums.push(palette.sums ?? new Uint32Array(palette.entries.length + 4));
    firstEntry += palette.entries.length / 4 + 1;
  }
  return {
    places,
    entries: makeTable(device, "RGBA32F", entries),
    slots: makeTable(device, "RGBA32F", slots),
    sums: palettes.some((palette) => palette?.sums) ? makeTable(device, "RGBA32UI", sums) : null,
  };
}

/**
 * Each grid as large as the device allows.
 * @param {Device} device
 * @param {Level[]} levels
 */
async function fitLevels(device, levels) {
  const bytes = levels.reduce((sum, { values, labels }) => {
    const gradients = values ? product(values.size) * GRADIENT_BYTES : 0;
    return sum + gradients + (values?.data.byteLength ?? 0) + (labels?.data.byteLength ?? 0);
  }, 0);
  const share = Math.min(device.budget / bytes, 1);
  /** @type {(grid: Grid | null, nearest: boolean) => Promise<Grid | null>} */
  const fit = async (grid, nearest) =>
    grid &&
    fitGrid(grid, device.mostVolumeSide, Math.max(product(grid.size) * share, 64 ** 3), nearest);
  const fitted = [];

  for (const level of levels)
    fitted.push({
      ...level,
      values: await fit(level.values, false),
      labels: await fit(level.labels, true),
    });
  return fitted;
}

/** @param {Level[]} levels @param {Level[]} fitted */
function describeReduction(levels, fitted) {
  const [wanted, shown] = [levels, fitted].map((all) =>
    all.flatMap(({ values, labels }) => [values, labels]),
  );
  const index = wanted.findIndex((grid, i) => grid !== shown[i]);

  if (index < 0) return null;

  const [whole, part] = [wanted, shown].map((grids) => grids[index]?.size.join("×"));
  return `This device has no room for ${whole} voxels, so it shows a smaller level of ${part}.`;
}

/**
 * @param {Work} work
 * @param {PreparedVolume[]} matter
 * @param {import("../types.js").Clip[]} clips
 * @param {boolean} hurried
 */
async function findAmbientOcclusion({ device, memory, space }, matter, clips, hurried) {
  /** @type {import("./ambient-occlusion.js").AmbientOcclusion | undefined} */
  const old = memory.peek("ambient occlusion");
  const basis = matter.flatMap((volume) => [
    volume.values,
    volume.labels,
    volume.palette,
    volume.directPerUnit,
  ]);

  if (hurried) return old?.texture.gl === device.gl ? old : null;
  const inputs = [device, JSON.stringify([space.lattice, clips]), ...basis];
  return memory.get("ambient occlusion", inputs, () =>
    makeAmbientOcclusion(device, space.lattice, matter, solidsOf(clips)),
  );
}

/**
 * The texture units that are not one volume's. The palettes' entries and slots always take two.
 * @param {Snapshot} snapshot
 */
function countSharedSamplers({ scene, shapes }) {
  const { clips, surfaces, markers, measurements } = shapes;
  const others = [
    scene.preIntegration,
    scene.showBoundaryBox,
    scene.showBoundaryBox || clips.length > 0,
    scene.showCursor || surfaces.length + markers.length + measurements.length > 0,
    scene.depthShading > 0,
    scene.illumination !== "local",
  ];
  return 2 + others.filter(Boolean).length;
}

/**
 * @param {Device} device
 * @param {Memory} memory
 * @param {Snapshot} snapshot
 * @param {Level[]} levels One for each of the shown volumes.
 * @param {boolean} hurried For a draft, the depth shading may stay as it was.
 */
export async function prepare(device, memory, snapshot, levels, hurried) {
  const { scene, shapes } = snapshot;
  const fitted = await fitLevels(device, levels);
  const apart = reducesValues(scene.blendMode);
  const grids = fitted.flatMap(({ values, labels }) => [values, labels]).filter(Boolean).length;
  const lit = scene.mode === "classified" ? 0 : fitted.filter(({ values }) => values).length;
  let room = apart ? Infinity : device.mostSamplers - countSharedSamplers(snapshot) - grids;
  const work = { device, memory, scene, space: sceneSpace(snapshot), unlit: lit > room };
  const volumes = [];

  for (const [index, state] of shownVolumes(snapshot).entries()) {
    const volume = await describeVolume(work, state, fitted[index], index);
    await uploadGrids(work, volume);
    room -= volume.textures.gradients ? 1 : 0;
    volumes.push(volume);
  }
  // A volume that cannot skip its empty space is only slower.
  for (const [index, volume] of volumes.entries())
    if (index < room) volume.occupancy = await findOccupancy(work, volume, index);

  const palettes = volumes.map((volume) => volume.palette);
  const matter = volumes.filter((volume) => !volume.tints);
  const shaded = scene.depthShading > 0 && !apart && matter.length > 0;
  return {
    snapshot,
    memory,
    space: work.space,
    volumes,
    tables: await memory.get("tables", [device, ...palettes], () =>
      uploadPalettes(device, palettes),
    ),
    ambientOcclusion: shaded
      ? await findAmbientOcclusion(work, matter, shapes.clips, hurried)
      : null,
    /** Whether it must be prepared again for a picture that is no draft. */
    provisional: shaded && hurried,
    notice: work.unlit
      ? "This device cannot light so many volumes at once."
      : describeReduction(levels, fitted),
  };
}
