/**
 * The rays of one picture: see vlx-rays-private.h. Columns and rows are continuous, from the top
 * left corner. Depth is in mm behind the plane through the target that faces the camera.
 */

import {
  add,
  along,
  apply,
  applyDirection,
  cross,
  fromColumns,
  invert,
  length,
  mix,
  radians,
  scale,
  sub,
} from "./math.js";
import { sceneSpace } from "./space.js";

/** @typedef {import("../types.js").Vec3} Vec3 */
/** @typedef {import("../types.js").Affine} Affine */

/**
 * @typedef {object} Rays
 * @property {number} width
 * @property {number} height
 * @property {Vec3[]} origin The point at depth 0: for each column, for each row, and at 0, 0.
 * @property {Vec3[]} direction Likewise, what a ray advances by for each mm of depth.
 * @property {Affine} projection From the world to column × w, row × w and depth.
 * @property {number} slope w is 1 + slope × depth; 0 for parallel rays.
 * @property {number} distance From the eye to the target.
 * @property {number} near
 * @property {number} far
 * @property {number} pixel The mm of a pixel's side, at the target.
 * @property {Vec3} target With the pan.
 * @property {Vec3} right
 * @property {Vec3} up
 * @property {Vec3} back
 */

export const FAR = 1e30;

/** @param {import("../types.js").Properties} camera */
function findAxes(camera) {
  const [a, e, roll] = [camera.azimuth, camera.elevation, camera.roll].map(radians);
  const back = [Math.cos(e) * Math.sin(a), Math.cos(e) * Math.cos(a), Math.sin(e)];
  const level = [-Math.cos(a), Math.sin(a), 0];
  const right = along(scale(level, Math.cos(roll)), cross(back, level), -Math.sin(roll));

  return { right, up: cross(back, right), back };
}

/**
 * The height that shows the whole scene from every side.
 * @param {import("./space.js").Space} space
 * @param {number} aspect
 * @param {number} spread The tangent of half the field of view, or 0.
 */
function fittingHeight({ corners, centre }, aspect, spread) {
  const radius = Math.max(0, ...corners.map((corner) => length(sub(corner, centre)))) || 100;
  const narrow = Math.min(aspect, 1);

  return (2 * radius * Math.hypot(1, narrow * spread)) / narrow;
}

/** @type {(terms: Vec3[], column: number, row: number) => Vec3} */
const at = (terms, column, row) => along(along(terms[2], terms[0], column), terms[1], row);

/**
 * @param {import("../types.js").Snapshot} snapshot
 * @param {number} width
 * @param {number} height
 * @param {number} eyeShift Moves the eye to the right, while the target's plane stays put.
 * @param {number[]} jitter What would be at this column and row is at 0, 0.
 * @returns {Rays}
 */
export function raysFor(snapshot, width, height, eyeShift = 0, jitter = [0, 0]) {
  const { camera } = snapshot;
  const space = sceneSpace(snapshot);
  const { right, up, back } = findAxes(camera);
  const perspective = camera.projection === "perspective";
  const tangent = Math.tan(radians(camera.fieldOfView / 2));
  const seen = camera.viewHeight || fittingHeight(space, width / height, perspective ? tangent : 0);
  const pixel = Math.max(seen, 1e-9) / camera.zoom / height;
  const distance = (pixel * height) / 2 / tangent;
  const slope = perspective ? 1 / distance : 0;
  const centre = camera.targetSet ? [camera.targetX, camera.targetY, camera.targetZ] : space.centre;
  const target = along(along(centre, right, camera.panX), up, camera.panY);

  const ahead = along(scale(back, -1), right, -eyeShift / distance);
  const origin = [scale(right, pixel), scale(up, -pixel), target];
  const direction = [scale(origin[0], slope), scale(origin[1], slope), ahead];
  const nearest = perspective ? -distance * (1 - 1e-5) : -FAR;
  const near = Math.max(camera.nearPlane > 0 ? camera.nearPlane - distance : -FAR, nearest);
  const far = camera.farPlane > 0 ? camera.farPlane - distance : FAR;

  const shape = { width, height, slope, distance, near, far, pixel, target, right, up, back };
  return shiftRays(
    { ...shape, origin, direction, projection: [] },
    jitter[0] - width / 2,
    jitter[1] - height / 2,
  );
}

/**
 * Moves the picture, so that what was at a column and row is at 0, 0.
 * @param {Rays} rays
 * @param {number} column
 * @param {number} row
 * @returns {Rays}
 */
export function shiftRays(rays, column, row) {
  const [origin, direction] = [rays.origin, rays.direction].map((terms) => [
    terms[0],
    terms[1],
    at(terms, column, row),
  ]);
  const projection = invert(fromColumns([origin[0], origin[1], direction[2], origin[2]]));

  return { ...rays, origin, direction, projection };
}

/** @type {(rays: Rays, projected: Vec3) => Vec3} */
const divide = (rays, [x, y, depth]) => [...scale([x, y], 1 / (1 + rays.slope * depth)), depth];

/** @type {(rays: Rays, point: Vec3) => Vec3} Its column, row and depth. */
export const project = (rays, point) => divide(rays, apply(rays.projection, point));

/** @type {(rays: Rays, column: number, row: number, depth: number) => Vec3} */
export const unproject = (rays, column, row, depth) =>
  add(at(rays.origin, column, row), scale(at(rays.direction, column, row), depth));

/** @type {(rays: Rays, points: Vec3[]) => number[]} Their least and greatest depth. */
export const depthRange = (rays, points) => {
  const depths = points.map((point) => apply(rays.projection, point)[2]);
  return depths.length > 0 ? [Math.min(...depths), Math.max(...depths)] : [0, 0];
};

/**
 * The rays in other coordinates.
 * @param {Rays} rays
 * @param {Affine} fromWorld
 */
export function raysIn(rays, fromWorld) {
  return {
    origin: rays.origin.map((term, i) => (i < 2 ? applyDirection : apply)(fromWorld, term)),
    direction: rays.direction.map((term) => applyDirection(fromWorld, term)),
  };
}

/**
 * The column, row and depth of the ends of what is in sight of a segment, if anything is.
 * @param {Rays} rays
 * @param {Vec3[]} segment
 * @param {number} margin In pixels, around the picture.
 */
export function projectSegment(rays, segment, margin) {
  const ends = segment.map((point) => apply(rays.projection, point));
  const [from, to] = ends.map(([x, y, depth]) => {
    const w = 1 + rays.slope * depth;
    const [right, bottom] = [rays.width + margin, rays.height + margin];
    const sides = [x + margin * w, y + margin * w, right * w - x, bottom * w - y];
    return [depth - rays.near, rays.far - depth, ...sides];
  });
  let [start, end] = [0, 1];

  for (const [i, a] of from.entries()) {
    const b = to[i];
    if ((a < 0 && b < 0) || !isFinite(a + b)) return null;
    if (a < 0) start = Math.max(start, a / (a - b));
    if (b < 0) end = Math.min(end, a / (a - b));
  }
  return start <= end
    ? [start, end].map((share) => divide(rays, mix(ends[0], ends[1], share)))
    : null;
}
