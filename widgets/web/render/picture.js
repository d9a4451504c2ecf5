/** Whole pictures on a 2D canvas: what a view's painter and a capture share. */

import { sleep } from "../data/turns.js";
import { Device, DeviceFault } from "./device.js";
import { Film } from "./film.js";
import { drawCaptions, findCaptions } from "./captions.js";
import { paintStrokes, traceAll } from "./marks.js";
import { clamp } from "./math.js";
import { Memory, prepare, shownVolumes } from "./preparation.js";
import { castOneRay } from "./ray-caster.js";
import { raysFor, unproject } from "./rays.js";
import { sceneSpace } from "./space.js";

/** @typedef {import("../types.js").Snapshot} Snapshot */
/** @typedef {{snapshot: Snapshot, width: number, height: number, pixelScale: number}} Wanted */

const BAND_TIME = 100; // ms
const UNKNOWN_COST = 1e-3; // ms for each pixel; that of a device with no GPU
const PLAIN_SIDE = 640; // measurements grow with a captured picture whose shorter side is longer
const RECOVERY_PAUSE = 250; // ms

/** @type {(pixels: number, cost?: number) => number} For a cost in ms for each pixel. */
export const countBands = (pixels, cost = UNKNOWN_COST) =>
  clamp(Math.floor((pixels * cost) / BAND_TIME), 1, 256);

/** @type {(snapshot: Snapshot) => Promise<import("../data/volume-data.js").Level[]>} */
export const loadWhole = (snapshot) =>
  Promise.all(shownVolumes(snapshot).map(({ data }) => data.load(snapshot.scene.frame)));

/**
 * Puts the device's picture on a canvas of any size, and draws what lies over it.
 * @param {Device} device
 * @param {HTMLCanvasElement} canvas
 * @param {Wanted} wanted
 * @param {import("./captions.js").Caption[]} captions
 */
export function present(device, canvas, { snapshot, width, height, pixelScale }, captions) {
  // With no GPU, a canvas in memory is much quicker than one that goes through the driver.
  const options = { willReadFrequently: device.isSoftware };
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", options));
  const { scene, shapes } = snapshot;

  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  device.copyTo(context);
  if (scene.mode === "idle" || !(scene.showCursor || shapes.measurements.length > 0)) return;

  // Lines go on a canvas of their own. Some drivers blur a picture over which lines are stroked.
  const overlay = Object.assign(document.createElement("canvas"), { width, height });
  const pen = /** @type {CanvasRenderingContext2D} */ (
    overlay.getContext("2d", { willReadFrequently: true })
  );
  const space = sceneSpace(snapshot);
  const size = pixelScale * (shapes.annotationGrowth ?? 1);
  for (const rays of Film.eyesOf(snapshot, width, height)) {
    paintStrokes(pen, traceAll(snapshot, space, rays, size, true), size);
    drawCaptions(pen, captions, shapes.measurements, space, rays, size);
    if (scene.stereo !== "side-by-side") break;
    pen.translate(rays.width, 0);
  }
  context.drawImage(overlay, 0, 0);
}

/**
 * Runs a job on the device, and again if the context is lost meanwhile.
 * @template T
 * @param {(device: Device) => Promise<T>} job
 * @param {() => void} [onLoss]
 * @returns {Promise<T>}
 */
export async function runSurely(job, onLoss) {
  for (;;)
    try {
      return await Device.run(job);
    } catch (error) {
      if (!(error instanceof DeviceFault)) throw error;
      onLoss?.();
      await sleep(RECOVERY_PAUSE);
    }
}

/** What captures and picks have prepared. They come in runs, as a rule of one scene. */
const memory = new Memory();

/** How many captures are under way. Views do not refine meanwhile. */
export const captures = { count: 0 };

/**
 * The picture that VlxRenderer makes of a scene, with its `pixelSamples` and all its voxels.
 * @param {Snapshot} snapshot
 * @param {number} width
 * @param {number} height
 */
export async function capture(snapshot, width, height, pixelScale = 1) {
  const canvas = document.createElement("canvas");
  const samples = snapshot.scene.pixelSamples;
  const annotationGrowth = Math.max(Math.min(width, height) / PLAIN_SIDE / pixelScale, 1);
  const wanted = {
    snapshot: { ...snapshot, shapes: { ...snapshot.shapes, annotationGrowth } },
    width,
    height,
    pixelScale,
  };

  /** @param {Device} device @param {import("../data/volume-data.js").Level[]} levels */
  async function draw(device, levels) {
    if (
      ![width, height].every(
        (side) => Number.isInteger(side) && side > 0 && side <= device.mostPictureSide,
      )
    )
      throw new RangeError(
        `A picture must be 1 to ${device.mostPictureSide} pixels a side, not ${width}×${height}.`,
      );

    const prepared = await prepare(device, memory, wanted.snapshot, levels, false);
    const captions = await findCaptions(device, prepared, wanted, false);
    const film = new Film(device, width, height, pixelScale, samples > 1);
    try {
      while (film.passes < samples) {
        if (film.passes > 0) await device.finish();
        await film.expose(prepared, { bands: countBands(width * height, UNKNOWN_COST / 4) });
      }
      await film.develop(snapshot.scene);
      await device.finish();
      present(device, canvas, wanted, captions);
    } finally {
      film.free();
    }
  }

  captures.count++;
  try {
    const levels = await loadWhole(snapshot);
    await runSurely((device) => draw(device, levels));
    return canvas;
  } finally {
    captures.count--;
  }
}

/**
 * The point at which the ray through a place in the picture becomes half opaque, or null if that
 * happens nowhere.
 * @param {Snapshot} snapshot
 * @param {number} width
 * @param {number} height
 * @param {number} column
 * @param {number} row
 */
export async function pick(snapshot, width, height, column, row) {
  const levels = await loadWhole(snapshot);
  const rays = raysFor(snapshot, width, height);

  captures.count++; // Refining gives way, or a click would wait for a whole pass.
  return runSurely(async (device) => {
    const prepared = await prepare(device, memory, snapshot, levels, true);
    const { depth } = await castOneRay(device, prepared, rays, [column, row, rays.far]);
    return depth === undefined ? null : unproject(rays, column, row, depth);
  }).finally(() => captures.count--);
}
