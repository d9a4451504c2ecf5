/**
 * Paints a slice row by row: each volume over those before it, and then the labels. It follows
 * vlx-reslice.c, and needs no WebGL.
 */

import { builtIn } from "../built-in.js";
import { labelLook } from "../render/label-look.js";
import { along, clamp, mix, scale } from "../render/math.js";
import { Sampler } from "./sampler.js";

/** @typedef {import("../types.js").SliceLook} SliceLook */
/** @typedef {import("../types.js").Grid} Grid */
/** @typedef {import("./layout.js").SliceLayout} SliceLayout */
/** @typedef {(row: number, colors: Float32Array) => void} Layer Paints premultiplied RGBA. */

/**
 * All that decides a slice but for its layout. Nothing in it changes.
 * @typedef {object} SliceJob
 * @property {import("../types.js").Properties} settings A slice view's.
 * @property {import("../types.js").Properties} scene
 * @property {{volume: import("../models/volume.js").Volume, look: SliceLook | null,
 *   state: import("../types.js").VolumeState, values?: Grid | null, labels?: Grid | null}[]} volumes
 */

const ENTRIES = 1024; // of a colour map's table
const SOLID = 0.5; // Among overlapping segments, one that is less opaque has a fainter fill.
const DASH = 4; // pixels: outlines that coincide take turns

/** The colour at a place from 0 to 1 in the window. @param {SliceLook} look @param {number} place */
export function mapColor({ colormap, color }, place) {
  const table = builtIn.colormaps[colormap];
  if (!table) {
    return scale(
      colormap === "color" ? color.slice(0, 3) : [1, 1, 1],
      colormap === "inverse-gray" ? 1 - place : place,
    );
  }
  const last = table.length / 3 - 1,
    index = Math.min(Math.floor(place * last), last - 1);
  const [from, to] = [3 * index, 3 * index + 3].map((start) => table.slice(start, start + 3));
  return scale(mix(from, to, place * last - index), 1 / 255);
}

/**
 * @param {Float32Array} colors @param {number} at @param {ArrayLike<number>} source
 * @param {number} from @param {number} alpha
 */
function blend(colors, at, source, from, alpha, adds = false) {
  const kept = adds ? 1 : 1 - alpha;
  for (let c = 0; c < 3; c++) colors[at + c] = colors[at + c] * kept + source[from + c] * alpha;
  colors[at + 3] += (1 - colors[at + 3]) * alpha;
}

/** As in 3D, integers count up to their type's greatest value, and floats up to 1. @param {Grid} grid */
function opaqueValue({ data }) {
  const { name } = data.constructor;
  return name[0] === "F" ? 1 : 2 ** (8 * data.BYTES_PER_ELEMENT - Number(name[0] === "I")) - 1;
}

/** @param {Grid} grid @param {SliceLook} look @param {SliceJob} job @param {SliceLayout} layout
 * @returns {Layer} */
function valueLayer(grid, look, { settings: { thickness, slabMode }, scene }, layout) {
  const samplers = Array.from(
    { length: grid.components },
    (_, component) => new Sampler(grid, layout, scene.filter, component),
  );
  const rows = samplers.map(() => new Float64Array(layout.width)),
    [first] = rows;
  const table = Float32Array.from(
    Array.from({ length: ENTRIES }, (_, entry) => mapColor(look, entry / (ENTRIES - 1))).flat(),
  );
  const { window, level, fade, opacity, adds } = look,
    threshold = look.threshold ?? -Infinity;
  const isSigned = look.colormap === "signed",
    opaque = opaqueValue(grid);
  /** @param {number} stored */
  const real = (stored) => stored * grid.scale + grid.offset;
  /** @param {number} value */
  const placeOf = (value) => clamp((value - level) / window + 0.5, 0, 1);
  /** @param {number} strength */
  const alphaOf = (strength) =>
    strength >= threshold
      ? opacity * (fade > 0 ? Math.min((strength - threshold) / fade, 1) : 1)
      : 0;

  return (row, colors) => {
    samplers.forEach((sampler, c) =>
      thickness > 0
        ? sampler.readSlab(row, thickness, slabMode, rows[c])
        : sampler.read(row, 0, rows[c]),
    );
    for (let i = 0; i < first.length; i++) {
      const value = real(first[i]),
        alpha = alphaOf(isSigned ? Math.abs(value) : value);
      if (rows.length > 1) {
        const rgb = [value, real(rows[1][i]), real(rows[2][i])];
        const cover = alphaOf(Math.max(...rgb)) * (rows[3] ? clamp(rows[3][i] / opaque, 0, 1) : 1);
        if (cover) blend(colors, 4 * i, rgb.map(placeOf), 0, cover);
      } else if (alpha) {
        blend(colors, 4 * i, table, 3 * Math.round(placeOf(value) * (ENTRIES - 1)), alpha, adds);
      }
    }
  };
}

/**
 * The visible segments that an id stands for, and the mix of their fills.
 * @param {SliceJob["volumes"][number]} entry @param {number} id @param {number} fill
 */
function paintOfLabel({ volume, state }, id, fill) {
  const overlap = Object.keys(volume._facts.overlaps).length > 0;
  const members = volume
    ._segmentsOf(id)
    .map((member) => ({ id: member, color: labelLook(state, member).color }))
    .filter(({ color }) => color[3] > 0);
  let sum = [0, 0, 0],
    weights = 0,
    uncovered = 1;
  for (const { color } of members) {
    const weight = overlap ? Math.min(color[3] / SOLID, 1) ** 3 : 1;
    sum = along(sum, color, weight);
    weights += weight;
    uncovered *= 1 - fill * weight;
  }
  return { members, color: scale(sum, 1 / weights), alpha: 1 - uncovered };
}

/** @param {Grid} grid @param {SliceJob["volumes"][number]} entry @param {SliceJob} job
 * @param {SliceLayout} layout @param {number} pixelScale @returns {Layer} */
function labelLayer(grid, entry, { settings }, layout, pixelScale) {
  const { labelStyle, labelOpacity, outlineWidth } = settings,
    { opacity } = entry.state.properties;
  const margin = labelStyle === "fill" ? 0 : clamp(Math.round(outlineWidth * pixelScale), 1, 8);
  const sampler = new Sampler(grid, layout, "nearest", 0, margin);
  const slant = Math.round(margin * Math.SQRT1_2),
    ids = entry.volume._facts.labelIds ?? [];
  const neighbours = [
    [margin, 0],
    [0, margin],
    ...(margin > 1
      ? [
          [slant, slant],
          [-slant, slant],
        ]
      : []),
  ].flatMap(([right, down]) => [
    [right, down],
    [-right, -down],
  ]);
  /** @type {ReturnType<typeof paintOfLabel>[]} */
  const paints = [];
  /** @param {number} slot */
  const paintOf = (slot) =>
    (paints[slot] ??= paintOfLabel(entry, ids[slot], labelStyle === "outline" ? 0 : labelOpacity));
  /** The rows around the present one. @type {Float64Array[]} */
  const rows = [];

  return (row, colors) => {
    rows.shift();
    while (rows.length <= 2 * margin) rows.push(sampler.read(row - margin + rows.length));
    const around = neighbours.map(([right, down]) => rows[margin + down].subarray(margin + right));
    for (let i = 0; i < layout.width; i++) {
      const slot = rows[margin][margin + i],
        paint = slot && paintOf(slot);
      if (!paint || !paint.members.length) continue;
      const outlines =
        around.some((slots) => slots[i] !== slot) &&
        paint.members.filter(({ id }) =>
          around.some((slots) => !paintOf(slots[i] || 0).members.some((other) => other.id === id)),
        );
      if (outlines && outlines.length) {
        const turn = Math.floor(i / DASH) + Math.floor(row / DASH);
        blend(colors, 4 * i, outlines[turn % outlines.length].color, 0, opacity);
      } else {
        blend(colors, 4 * i, paint.color, 0, opacity * paint.alpha);
      }
    }
  };
}

/** About how many linear samples a pixel costs. @param {SliceJob} job @param {SliceLayout} layout */
export function pixelCost({ volumes, settings, scene }, layout) {
  const planes = 1 + Math.min(settings.thickness, 2 * layout.farthest) / layout.stack.spacing;
  return volumes.reduce(
    (sum, { values, labels }) =>
      sum +
      Number(Boolean(labels)) +
      (values?.components ?? 0) * planes * (scene.filter === "cubic" ? 12 : 1),
    0.3,
  );
}

/**
 * Fills an image, and yields after each row so that the caller may pause or give up.
 * @param {SliceJob} job @param {SliceLayout} layout @param {number} pixelScale
 * @param {ImageData} image
 */
export function* reslice(job, layout, pixelScale, { data, width, height }) {
  const layers = [
    ...job.volumes.map(
      ({ values, look }) => values && look && valueLayer(values, look, job, layout),
    ),
    ...job.volumes.map(
      (entry) =>
        entry.labels &&
        job.settings.labelStyle !== "none" &&
        labelLayer(entry.labels, entry, job, layout, pixelScale),
    ),
  ];
  const colors = new Float32Array(4 * width),
    background = job.scene.backgroundColor;

  for (let row = 0, out = 0; row < height; row++) {
    colors.fill(0);
    for (const layer of layers) if (layer) layer(row, colors);
    for (let at = 0; at < colors.length; at += 4) {
      const behind = (1 - colors[at + 3]) * background[3],
        alpha = colors[at + 3] + behind;
      for (let c = 0; c < 3; c++) {
        data[out++] = (255 * (colors[at + c] + behind * background[c])) / alpha;
      }
      data[out++] = 255 * alpha;
    }
    yield;
  }
}
