/** The map for empty-space skipping: see VlxOccupancy. */

import { builtIn } from "../built-in.js";
import { inTurns } from "../data/turns.js";
import { BLOCK, joinRanges } from "./blocks.js";
import { findHull } from "./cover.js";
import { AXES } from "./math.js";
import { lookUp } from "./palette.js";
import { Texture } from "./texture.js";

/** @typedef {import("./blocks.js").Ranges} Ranges */
/** @typedef {import("./palette.js").Palette} Palette */
/** @typedef {(block: number) => boolean} Sight Whether anything in a block may be seen. */

/**
 * @typedef {object} Occupancy
 * @property {Texture} texture
 * @property {import("./cover.js").Hull} hull
 * @property {number[]} box The low and high corner around all that can be seen, in voxels.
 */

const FARTHEST = 24; // blocks
const MOST_SLOTS = 32; // of a block, that are tried one by one
const LARGEST = 3e38;

/**
 * @param {Palette} palette
 * @param {Ranges | null} values
 * @param {Ranges | null} labels
 * @returns {Sight}
 */
export function sightByPalette({ entries, slots }, values, labels) {
  const seenBefore = new Int32Array(entries.length / 4 + 1);
  const slotsBefore = new Int32Array(slots.length + 1);
  /** @type {(slot: number, low: number, high: number) => boolean} */
  const shows = (slot, low, high) => {
    const lookup = slots[slot].value;
    return seenBefore[lookUp(lookup, high) + 1] > seenBefore[lookUp(lookup, low)];
  };

  for (let i = 0; i < entries.length / 4; i++)
    seenBefore[i + 1] = seenBefore[i] + Number(entries[4 * i + 3] !== 0);
  slots.forEach(
    (_, i) => (slotsBefore[i + 1] = slotsBefore[i] + Number(shows(i, -LARGEST, LARGEST))),
  );
  return (block) => {
    const low = values ? Math.max(values.low[block], -LARGEST) : -LARGEST;
    const high = values ? Math.min(values.high[block], LARGEST) : LARGEST;
    const first = labels ? labels.low[block] : slots.length - 1;
    const last = labels ? labels.high[block] : first;

    if (low > high || slotsBefore[last + 1] === slotsBefore[first]) return false;
    for (let slot = first; slot <= last; slot++)
      if (slot - first === MOST_SLOTS || shows(slot, low, high)) return true;
    return false;
  };
}

/**
 * In a projection, an unseen value still matters if it can beat a visible one.
 * @param {Palette} palette
 * @param {Ranges} values
 * @param {number} sign Times a stored value, the greater wins.
 * @returns {Sight}
 */
export function sightOfWinners({ entries, slots }, values, sign) {
  let weakest = Infinity;

  for (const {
    value: [scale, bias, last, first],
  } of slots) {
    let skipped = 0;
    while (
      skipped <= last &&
      entries[4 * (first + (sign > 0 ? skipped : last - skipped)) + 3] === 0
    )
      skipped++;
    if (skipped > last) continue;
    const edge = sign > 0 ? skipped - 0.25 : last - skipped + 1.25;
    weakest = Math.min(weakest, skipped > 0 ? (sign * (edge - bias)) / scale : -Infinity);
  }
  return (block) => (sign > 0 ? values.high[block] : -values.low[block]) >= weakest;
}

/**
 * One layer of a sweep of the chessboard distance transform. The array has a rim of one block.
 * @param {Uint8Array} distances
 * @param {number[]} size
 * @param {number} k
 * @param {number} way 1 or −1.
 */
function sweep(distances, [width, height], k, way) {
  const row = way * (width + 2);
  const layer = row * (height + 2);

  for (let n = 0; n < height; n++) {
    let at =
      ((k + 1) * (height + 2) + (way > 0 ? n + 1 : height - n)) * (width + 2) +
      (way > 0 ? 1 : width);
    for (let i = 0; i < width; i++, at += way) {
      if (distances[at] === 0) continue;
      let least = distances[at - way];
      for (let other = at - 1; other <= at + 1; other++) {
        const behind = other - layer;
        least = Math.min(
          least,
          distances[other - row],
          distances[behind - row],
          distances[behind],
          distances[behind + row],
        );
      }
      distances[at] = Math.min(distances[at], least + 1);
    }
  }
}

/**
 * For each block, how many blocks away the nearest one is that may be seen.
 * @param {number[]} size
 * @param {Sight} sees
 */
async function findDistances(size, sees) {
  const [width, height, depth] = size;
  const padded = new Uint8Array((width + 2) * (height + 2) * (depth + 2)).fill(FARTHEST);
  const distances = new Uint8Array(width * height * depth);
  const [low, high] = [
    [Infinity, Infinity, Infinity],
    [-1, -1, -1],
  ];
  /** @type {(j: number, k: number) => number} */
  const rowStart = (j, k) => ((k + 1) * (height + 2) + j + 1) * (width + 2) + 1;

  await inTurns(depth, (k) => {
    for (let j = 0; j < height; j++) {
      const row = padded.subarray(rowStart(j, k), rowStart(j, k) + width);
      for (let i = 0; i < width; i++) if (sees((k * height + j) * width + i)) row[i] = 0;
      for (const a of row.includes(0) ? AXES : []) {
        low[a] = Math.min(low[a], [row.indexOf(0), j, k][a]);
        high[a] = Math.max(high[a], [row.lastIndexOf(0), j, k][a]);
      }
    }
    sweep(padded, size, k, 1);
  });
  await inTurns(depth, (n) => {
    const k = depth - 1 - n;
    sweep(padded, size, k, -1);
    for (let j = 0; j < height; j++)
      distances.set(
        padded.subarray(rowStart(j, k), rowStart(j, k) + width),
        (k * height + j) * width,
      );
  });

  // Blocks are found by clamped coordinates, so those at the rim reach half a voxel farther.
  const box = [...low.map((n) => n * BLOCK - 1.1), ...high.map((n) => (n + 1) * BLOCK + 0.6)];
  return { distances, box: high[0] < 0 ? [1e15, -1e15, 1e15, 1e15, -1e15, 1e15] : box };
}

/**
 * For each block its distance, its bound, and that of its group; these two times the sign.
 * @param {Uint8Array} distances
 * @param {Ranges} values
 * @param {number} sign
 */
async function withBounds(distances, values, sign) {
  const { GROUP } = builtIn.constants;
  const [width, height, depth] = values.size;
  const groups = await joinRanges(
    values,
    values.size.map((n) => Math.ceil(n / GROUP)),
    (group) => [0, GROUP - 1].map((step) => group.map((n) => n * GROUP + step)),
  );
  const [own, shared] = [values, groups].map(({ low, high }) => (sign > 0 ? high : low));
  const texels = new Float32Array(4 * distances.length);

  for (let k = 0, at = 0; k < depth; k++)
    for (let j = 0; j < height; j++) {
      const row = (Math.floor(k / GROUP) * groups.size[1] + Math.floor(j / GROUP)) * groups.size[0];
      for (let i = 0; i < width; i++, at++) {
        texels[4 * at] = distances[at];
        texels[4 * at + 1] = sign * own[at];
        texels[4 * at + 2] = sign * shared[row + Math.floor(i / GROUP)];
      }
    }
  return texels;
}

/**
 * @param {import("./device.js").Device} device
 * @param {Ranges} ranges
 * @param {Sight} sees
 * @param {number} sign Of the winner in a projection, or else 0.
 * @returns {Promise<Occupancy>}
 */
export async function makeOccupancy(device, ranges, sees, sign) {
  const { distances, box } = await findDistances(ranges.size, sees);
  const texels = sign ? await withBounds(distances, ranges, sign) : distances;

  return {
    texture: new Texture(device, sign ? "RGBA32F" : "R8", ranges.size).store(texels),
    box,
    hull: findHull(distances, ranges.size, BLOCK),
  };
}
