/** Measurements and the crosshair, among the volumes or over the picture: see vlx-marks.c. */

import {
  add,
  along,
  apply,
  applyDirection,
  cross,
  dot,
  invert,
  length,
  scale,
  sub,
  unit,
} from "./math.js";
import { project, projectSegment, unproject } from "./rays.js";

/** @typedef {import("../types.js").Vec3} Vec3 */
/** @typedef {import("../types.js").Snapshot} Snapshot */
/** @typedef {import("../types.js").Measurement} Measurement */
/** @typedef {import("./rays.js").Rays} Rays */
/** @typedef {import("./space.js").Space} Space */

/**
 * Lines of one colour and width. Their ends are a column, a row and a depth.
 * @typedef {{color: import("../types.js").Color, width: number, segments: Vec3[][]}} Stroke
 */

// In pixels, at a scale of 1.
const LINE = 2;
export const HANDLE = 6;
const CROSSHAIR_LINE = 1.5;
const CROSSHAIR_GAP = 5;
export const CASING = 1; // a dark rim on each side, for a line to show on anything
export const CASING_OPACITY = 0.6;

const CIRCLE_SIDES = 128;
const AXIS_COLORS = [
  [0.96, 0.42, 0.42, 1],
  [0.45, 0.82, 0.45, 1],
  [0.42, 0.66, 1, 1],
];

/** @type {(color: import("../types.js").Color) => string} */
export const toCss = ([red, green, blue, alpha]) =>
  `rgb(${255 * red} ${255 * green} ${255 * blue} / ${alpha})`;

/** @type {(rays: Rays, segments: Vec3[][]) => Vec3[][]} */
const inSight = (rays, segments) =>
  segments.map((segment) => projectSegment(rays, segment, 0)).filter((ends) => ends !== null);

/**
 * From a distance d, the lines of sight touch a sphere in a circle that lies r²/d before its centre.
 * @param {Measurement} sphere
 * @param {Space} space
 * @param {Rays} rays
 */
function traceSilhouette({ center, radius }, { stretch }, rays) {
  const toEye = rays.slope
    ? sub(apply(invert(stretch), unproject(rays, 0, 0, -rays.distance)), center)
    : applyDirection(invert(stretch), rays.back);
  const sine = rays.slope ? radius / length(toEye) : 0;
  const normal = unit(toEye);
  const u = scale(
    unit(cross(normal, Math.abs(normal[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0])),
    radius * Math.sqrt(1 - sine ** 2),
  );
  /** @param {number} i */
  const pointAt = (i) => {
    const angle = (2 * Math.PI * i) / CIRCLE_SIDES;
    return add(
      along(center, toEye, sine ** 2),
      along(scale(u, Math.cos(angle)), cross(normal, u), Math.sin(angle)),
    );
  };

  return Array.from({ length: sine < 1 ? CIRCLE_SIDES : 0 }, (_, i) => [
    pointAt(i),
    pointAt(i + 1),
  ]);
}

/**
 * Its straight pieces as these rays see it, in the stretched world.
 * @param {Measurement} measurement
 * @param {Space} space
 * @param {Rays} rays
 */
export function segmentsOf(measurement, space, rays) {
  const { kind, lines } = measurement;
  const segments =
    kind === "sphere"
      ? traceSilhouette(measurement, space, rays)
      : Array.from({ length: lines.length / 2 }, (_, i) => lines.slice(2 * i, 2 * i + 2));

  return segments.map((ends) => ends.map((point) => apply(space.stretch, point)));
}

/**
 * @param {Measurement} measurement
 * @param {Space} space
 * @param {Rays} rays
 * @returns {Stroke[]} Its lines, and its handles.
 */
export function traceMeasurement(measurement, space, rays) {
  const { handles, color } = measurement;
  const dots = handles.map((point) => apply(space.stretch, point)).map((point) => [point, point]);

  return [
    { color, width: LINE, segments: inSight(rays, segmentsOf(measurement, space, rays)) },
    { color, width: HANDLE, segments: inSight(rays, dots) },
  ];
}

/**
 * Two arms along each of the cursor's axes, to the end of the scene. One that is seen end on is left out.
 * @param {Snapshot} snapshot
 * @param {Space} space
 * @param {Rays} rays
 * @param {number} size The pixels for each one at a scale of 1.
 * @returns {Stroke[]}
 */
function traceCrosshair({ cursor, cursorAxes }, { stretch, corners }, rays, size) {
  const centre = apply(stretch, [cursor.positionX, cursor.positionY, cursor.positionZ]);
  const gap =
    CROSSHAIR_GAP * size * rays.pixel * Math.max(1 + rays.slope * project(rays, centre)[2], 0);

  return cursorAxes.map((axis, i) => {
    const arms = [-1, 1].map((side) => {
      const ahead = scale(unit(applyDirection(stretch, axis)), side);
      const reach = Math.max(gap, ...corners.map((corner) => dot(sub(corner, centre), ahead)));
      return [along(centre, ahead, gap), along(centre, ahead, reach)];
    });
    const segments = inSight(rays, arms).filter(
      ([from, to]) => Math.hypot(to[0] - from[0], to[1] - from[1]) > 1,
    );
    return { color: AXIS_COLORS[i], width: CROSSHAIR_LINE, segments };
  });
}

/** @type {(snapshot: Snapshot, space: Space, rays: Rays, size: number, onTop: boolean) => Stroke[]} */
export const traceAll = (snapshot, space, rays, size, onTop) => [
  ...(snapshot.scene.showCursor && snapshot.scene.cursorOnTop === onTop
    ? traceCrosshair(snapshot, space, rays, size)
    : []),
  ...snapshot.shapes.measurements
    .filter((m) => m.onTop === onTop)
    .flatMap((m) => traceMeasurement(m, space, rays)),
];

/** @param {CanvasRenderingContext2D} context @param {Stroke[]} strokes @param {number} size */
export function paintStrokes(context, strokes, size) {
  context.lineCap = context.lineJoin = "round";
  for (const { color, width, segments } of strokes) {
    context.beginPath();
    for (const [from, to] of segments) {
      context.moveTo(from[0], from[1]);
      context.lineTo(to[0] + 0.01, to[1]); // A line of no length would get no round ends.
    }
    context.strokeStyle = toCss([0, 0, 0, CASING_OPACITY * color[3]]);
    context.lineWidth = (width + 2 * CASING) * size;
    context.stroke();
    context.strokeStyle = toCss(color);
    context.lineWidth = width * size;
    context.stroke();
  }
}
