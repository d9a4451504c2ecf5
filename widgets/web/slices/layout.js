/** Where a slice lies in the world, and how it steps: see vlx-slice-layout.c. */

import { positionOf, turned } from "../models/camera.js";
import {
  AXES,
  along,
  apply,
  applyDirection,
  clamp,
  cross,
  dot,
  invert,
  length,
  scale,
  sub,
  unit,
} from "../render/math.js";
import { sceneSpace } from "../render/space.js";

/** @typedef {import("../types.js").Vec3} Vec3 */

/** The cursor's axes to the right, up and across. @type {Record<string, number[]>} */
const PLANE_AXES = { axial: [0, 1, 2], coronal: [0, 2, 1], sagittal: [1, 2, 0] };
const PARALLEL = 1e-4; // the sine of an angle that counts as none
const STEP_SLACK = 0.25; // A cursor within this much of a slice is on that slice when it steps.

/**
 * The mm between a grid's slices along a direction, and from a point to the nearest of them.
 * @param {import("../types.js").Affine} matrix @param {Vec3} point @param {Vec3} normal
 */
export function findStack(matrix, point, normal) {
  const toVoxels = invert(matrix),
    perMm = applyDirection(toVoxels, normal);
  const axis = AXES.find(
    (row) => length(cross(unit(toVoxels.slice(4 * row, 4 * row + 3)), normal)) < PARALLEL,
  );
  if (axis === undefined) return { spacing: 1 / length(perMm), offset: 0 };
  const index = apply(toVoxels, point)[axis];
  return { spacing: 1 / Math.abs(perMm[axis]), offset: (Math.round(index) - index) / perMm[axis] };
}

export class SliceLayout {
  /**
   * @param {import("../types.js").Snapshot} snapshot
   * @param {import("../types.js").Properties} settings A slice view's.
   * @param {number} width @param {number} height
   */
  constructor(snapshot, settings, width, height) {
    const { plane, convention, roll, viewHeight, zoom, panX, panY } = settings;
    const [across, upward, normal] = PLANE_AXES[plane].map((axis) => snapshot.cursorAxes[axis]);
    const right = scale(across, convention === "neurological" && plane !== "sagittal" ? 1 : -1);
    const { volumes, cursor } = snapshot;
    // Slices are in true millimetres.
    const space = sceneSpace({ ...snapshot, scene: { scaleX: 1, scaleY: 1, scaleZ: 1 } });

    this.width = width;
    this.height = height;
    this.space = space;
    this.facts = (volumes.find(({ properties }) => properties.visible) ?? volumes[0])?.data.facts;
    this.cursor = positionOf(cursor);
    this.normal = normal;
    this.away = cross(upward, right);
    this.right = turned(right, this.away, roll);
    this.up = turned(upward, this.away, roll);
    this.stack = this.facts
      ? findStack(this.facts.matrix, this.cursor, normal)
      : { spacing: 1, offset: 0 };
    /** How far from the plane a point may be, and still be in the slice. */
    this.reach = Math.max(settings.thickness, this.stack.spacing) / 2;

    const centre = settings.followCursor
      ? this.cursor
      : along(space.centre, this.away, dot(sub(this.cursor, space.centre), this.away));
    const [wide, high] = [this.right, this.up].map(
      (direction) =>
        length(this.#edgesAlong(direction)) +
        2 * Math.abs(dot(sub(space.centre, centre), direction)),
    );
    this.pixel = (viewHeight || Math.max(high, (wide * height) / width) || 100) / zoom / height;
    this.centre = along(along(centre, this.right, panX), this.up, panY);
  }

  /** How long each edge of the scene's box is along a direction. @param {Vec3} direction */
  #edgesAlong(direction) {
    const { corners } = this.space;
    return AXES.map((axis) =>
      corners.length ? Math.abs(dot(sub(corners[1 << axis], corners[0]), direction)) : 0,
    );
  }

  /** No part of the scene is farther from the plane than this. */
  get farthest() {
    const depths = this.space.corners.map((corner) => Math.abs(this.project(corner)[2]));
    return Math.max(0, ...depths);
  }

  /** The column, the row, and the mm behind the plane. @param {Vec3} point */
  project(point) {
    const offset = sub(point, this.centre);
    return [
      this.width / 2 + dot(offset, this.right) / this.pixel,
      this.height / 2 - dot(offset, this.up) / this.pixel,
      dot(offset, this.away),
    ];
  }

  /** @param {number} column @param {number} row */
  unproject(column, row) {
    return along(
      along(this.centre, this.right, (column - this.width / 2) * this.pixel),
      this.up,
      (this.height / 2 - row) * this.pixel,
    );
  }

  /** The numbers of the first and the last slice, and of the cursor's, which need not be whole. */
  get slices() {
    const { spacing, offset } = this.stack,
      now = -offset / spacing;
    const reach = this.#edgesAlong(this.normal).reduce((a, b) => a + b) / 2 / spacing;
    const middle = now + dot(sub(this.space.centre, this.cursor), this.normal) / spacing;
    return { first: Math.ceil(middle - reach), last: Math.floor(middle + reach), now };
  }

  /** Where the cursor is so many slices on. @param {number} count */
  step(count) {
    const { first, last, now } = this.slices;
    const from = count > 0 ? Math.floor(now + STEP_SLACK) : Math.ceil(now - STEP_SLACK);
    return along(
      this.cursor,
      this.normal,
      (clamp(from + count, first, last) - now) * this.stack.spacing,
    );
  }
}
