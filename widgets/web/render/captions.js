/** The captions of measurements: which are shown, and where. See vlx-captions.c and vlx-marks.c. */

import { HANDLE, segmentsOf, toCss, traceMeasurement } from "./marks.js";
import { add, apply, clamp, dot, length, mix, scale, sub } from "./math.js";
import { castOneRay } from "./ray-caster.js";
import { project, projectSegment, raysFor } from "./rays.js";
import { chooseSprite, loadSprite } from "./sprites.js";

/** @typedef {import("../types.js").Vec3} Vec3 */
/** @typedef {import("../types.js").Measurement} Measurement */
/** @typedef {import("./rays.js").Rays} Rays */
/** @typedef {import("./space.js").Space} Space */
/** @typedef {number[]} Rectangle Left, top, width and height. */

/**
 * @typedef {object} Caption
 * @property {Measurement} measurement
 * @property {ImageBitmap} image
 * @property {number[]} extent Its width and height, at a scale of 1.
 * @property {Vec3 | null} sighting Of a measurement among the volumes, a point of it that is seen.
 */

const HIDING_OPACITY = 0.9;
const MOST_PROBES = 8; // of a measurement's points, and as many along its lines

const MOST_CELLS = 256;
const LEAST_CELL = 4;
const NEAREST = 9; // from the anchor to the caption
const RINGS = 8;
const COST_OF_TEXT = 200;
const COST_OF_LINE = 6;
const DIRECTIONS = [1, 1, -1, -1, 1, 0, 0, -1].map((x, i) => [x, [-1, 1, -1, 1, 0, -1, 1, 0][i]]);

/** @type {(measurement: Measurement) => boolean} */
export const isRegion = ({ kind }) => kind === "sphere" || kind === "box";

/**
 * Points all over a measurement, the nearest to where its caption belongs first.
 * @param {Measurement} measurement
 * @param {Space} space
 * @param {Rays} rays
 */
function listProbes(measurement, space, rays) {
  const [anchor, ...handles] = [measurement.anchor, ...measurement.handles].map((point) =>
    apply(space.stretch, point),
  );
  const segments = segmentsOf(measurement, space, rays);
  const onLines = Array.from({ length: segments.length && MOST_PROBES }, (_, i) => {
    const place = ((i + 0.5) * segments.length) / MOST_PROBES;
    const [from, to] = segments[Math.floor(place)];
    return mix(from, to, place % 1);
  });
  const stride = Math.floor(handles.length / MOST_PROBES) + 1;
  const probes = [...handles.filter((_, i) => i % stride === 0), ...onLines];
  const upperRight = add(rays.right, rays.up);

  if (isRegion(measurement)) return probes.sort((a, b) => dot(sub(b, a), upperRight));
  return [anchor, ...probes].sort((a, b) => length(sub(a, anchor)) - length(sub(b, anchor)));
}

/**
 * @param {import("./device.js").Device} device
 * @param {import("./preparation.js").Prepared} prepared
 * @param {Measurement} measurement
 * @param {Rays} rays
 * @param {number} pixelScale
 */
async function lookFor(device, prepared, measurement, rays, pixelScale) {
  for (const point of listProbes(measurement, prepared.space, rays)) {
    const [column, row, depth] = projectSegment(rays, [point, point], 0)?.[0] ?? [];
    if (depth === undefined) continue;

    const lift = HANDLE * pixelScale * rays.pixel * (1 + rays.slope * depth);
    const { opacity } = await castOneRay(device, prepared, rays, [column, row, depth - lift]);
    if (opacity < HIDING_OPACITY) return point;
  }
  return null;
}

/** @param {Measurement} measurement @param {number} size @returns {Promise<Caption>} */
export async function loadCaption(measurement, size) {
  const sprite = chooseSprite(measurement.sprites, size);
  const extent = scale(sprite.pixels.size.slice(0, 2), 1 / sprite.scale);

  return { measurement, image: await loadSprite(sprite), extent, sighting: null };
}

/**
 * A measurement among the volumes gets its caption where it is seen, and none if it is hidden.
 * @param {import("./device.js").Device} device
 * @param {import("./preparation.js").Prepared} prepared
 * @param {import("./picture.js").Wanted} wanted
 * @param {boolean} hurried Whether to go by what was last seen.
 */
export async function findCaptions(
  device,
  prepared,
  { snapshot, width, height, pixelScale },
  hurried,
) {
  const { scene, shapes } = snapshot;
  const sightings = await prepared.memory.get("sightings", [], () => new WeakMap());
  /** @type {Caption[]} */
  const captions = [];

  for (const measurement of shapes.measurements.filter(({ sprites }) => sprites.length > 0)) {
    const { sprites, onTop } = measurement;
    const mayHide = !onTop && scene.blendMode === "composite";
    if (mayHide && !hurried) {
      const rays = raysFor(snapshot, width, height);
      sightings.set(sprites, await lookFor(device, prepared, measurement, rays, pixelScale));
    }

    const sighting = mayHide ? sightings.get(sprites) : null;
    const size = pixelScale * (shapes.annotationGrowth ?? 1);
    if (sighting || !mayHide)
      captions.push({ ...(await loadCaption(measurement, size)), sighting });
  }
  return captions;
}

/**
 * A region's caption goes beside its outline, to the upper right, so as not to cover what is in it.
 * @param {Caption} caption
 * @param {Space} space
 * @param {Rays} rays
 * @returns {Vec3 | undefined} Nothing if none of it is in sight.
 */
function findAnchor({ measurement, sighting }, space, rays) {
  const point = sighting ?? apply(space.stretch, measurement.anchor);
  const own = sighting || !isRegion(measurement) ? projectSegment(rays, [point, point], 0) : null;
  const [column, row] = project(rays, point);
  const [x, y] = isRegion(measurement)
    ? [1e6, -1e6]
    : [clamp(column, 0, rays.width), clamp(row, 0, rays.height)];
  const ends =
    own ?? traceMeasurement(measurement, space, rays).flatMap(({ segments }) => segments.flat());

  return ends.sort((a, b) => Math.hypot(a[0] - x, a[1] - y) - Math.hypot(b[0] - x, b[1] - y))[0];
}

/** A coarse grid of what it costs to cover each part of the picture. */
export class Costs {
  /** @param {number[]} area Its width and height. */
  constructor(area) {
    this.area = area;
    this.cell = Math.max(Math.max(...area) / MOST_CELLS, LEAST_CELL);
    this.size = area.map((side) => Math.floor(side / this.cell + 1));
    this.costs = new Uint8Array(this.size[0] * this.size[1]);
  }

  /** @param {Rectangle} rectangle @param {(index: number) => void} visit */
  forCells([left, top, width, height], visit) {
    const { cell, size } = this;
    const [right, bottom] = [left + width, top + height].map((x, a) =>
      Math.min(x / cell, size[a] - 1),
    );

    for (let y = Math.max(Math.floor(top / cell), 0); y <= bottom; y++)
      for (let x = Math.max(Math.floor(left / cell), 0); x <= right; x++) visit(y * size[0] + x);
  }

  /** @param {Rectangle} rectangle @param {number} cost */
  raise(rectangle, cost) {
    this.forCells(rectangle, (i) => (this.costs[i] = Math.max(this.costs[i], cost)));
  }

  /** @param {number[]} from @param {number[]} to */
  avoid(from, to) {
    const steps = Math.floor(Math.hypot(to[0] - from[0], to[1] - from[1]) / this.cell + 1);

    for (let i = 0; i <= steps; i++) {
      const [x, y] = mix(from, to, i / steps);
      this.raise([x - 2, y - 2, 4, 4], COST_OF_LINE);
    }
  }

  /**
   * The cheapest place in rings around the anchor. Among equals it is up and to the right.
   * @param {number[]} anchor
   * @param {number[]} extent
   */
  findPlace(anchor, extent) {
    let [least, best] = [Infinity, [0, 0]];

    for (let ring = 0; ring < RINGS; ring++)
      for (const direction of DIRECTIONS) {
        const distance = NEAREST + ring * (ring + 5) * 2.5;
        const corner = direction.map((step, a) => {
          const start =
            anchor[a] + (step * distance) / length(direction) + ((step - 1) * extent[a]) / 2;
          return Math.max(Math.min(start, this.area[a] - 2 - extent[a]), 2);
        });
        let cost = distance;
        if (cost < least) this.forCells([...corner, ...extent], (i) => (cost += this.costs[i]));
        if (cost < least) [least, best] = [cost, corner];
      }
    return best;
  }
}

/**
 * A caption that had to move away is tied to its anchor.
 * @param {CanvasRenderingContext2D} context
 * @param {number[]} anchor
 * @param {Rectangle} plate
 */
function drawLeader(context, anchor, plate) {
  const [x, y] = [0, 1].map((a) => clamp(anchor[a], plate[a] + 1, plate[a] + plate[a + 2] - 1));

  if (Math.hypot(x - anchor[0], y - anchor[1]) < 2 * NEAREST) return;
  context.beginPath();
  context.moveTo(anchor[0], anchor[1]);
  context.lineTo(x, y);
  context.stroke();
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Caption[]} captions
 * @param {Measurement[]} measurements Captions had better not cover their lines.
 * @param {Space} space
 * @param {Rays} rays
 * @param {number} size The pixels for each one at a scale of 1.
 */
export function drawCaptions(context, captions, measurements, space, rays, size) {
  const costs = new Costs(scale([rays.width, rays.height], 1 / size));

  for (const measurement of captions.length > 0 ? measurements : [])
    for (const { width, segments } of traceMeasurement(measurement, space, rays))
      for (const ends of segments) {
        const [from, to] = ends.map((end, i) =>
          end.map((x) => x / size + (width === HANDLE ? 6 * i - 3 : 0)),
        );
        costs.avoid(from, to);
      }
  placeCaptions(context, captions, costs, (caption) => findAnchor(caption, space, rays), size);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Caption[]} captions
 * @param {Costs} costs
 * @param {(caption: Caption) => Vec3 | undefined} findSpot Its anchor in pixels, if it is in sight.
 * @param {number} size
 */
export function placeCaptions(context, captions, costs, findSpot, size) {
  context.save();
  context.scale(size, size);
  context.setLineDash([2, 2]);
  Object.assign(context, { lineWidth: 1, lineCap: "butt" });

  const plates = captions.map((caption) => {
    const spot = findSpot(caption);
    if (!spot) return null;

    const anchor = scale(spot, 1 / size);
    const corner = costs.findPlace(anchor, caption.extent).map((x) => Math.round(x * size) / size);
    const plate = [...corner, ...caption.extent];
    const [red, green, blue, alpha] = caption.measurement.color;
    costs.raise(plate, COST_OF_TEXT);
    context.strokeStyle = toCss([red, green, blue, 0.8 * alpha]);
    drawLeader(context, anchor, plate);
    return plate;
  });
  plates.forEach(
    (plate, i) =>
      plate && context.drawImage(captions[i].image, plate[0], plate[1], plate[2], plate[3]),
  );
  context.restore();
}
