/** What is drawn over a slice: the crosshair, and the measurements and markers that it meets. */

import { AXIS_COLORS } from "../elements/figure.js";
import { hexColor } from "../models/values.js";
import { AXES, along, boxCorners, dot, mix } from "../render/math.js";

/** @typedef {import("../types.js").Vec3} Vec3 */
/** @typedef {import("../elements/figure.js").Figure} Figure */
/** @typedef {import("./layout.js").SliceLayout} SliceLayout */

const CROSSHAIR_GAP = 9; // pixels on each side of the cursor, which leave its place in sight
const MOST_CAPTIONS = 200;

/** @param {Figure} figure @param {SliceLayout} layout In CSS pixels. @param {Vec3[]} axes */
export function drawCrosshair({ context, width, height }, layout, axes) {
  const [x, y] = layout.project(layout.cursor).map((place) => Math.round(place - 0.5) + 0.5);
  const far = Math.abs(x) + Math.abs(y) + width + height;
  context.lineWidth = 1;
  axes.forEach((axis, index) => {
    if (axis === layout.normal) return;
    const direction = [dot(axis, layout.right), -dot(axis, layout.up)];
    context.strokeStyle = `${hexColor(AXIS_COLORS[index])}cc`;
    for (const side of [-1, 1]) {
      const [from, to] = [CROSSHAIR_GAP, far].map((length) => along([x, y], direction, side * length));
      context.stroke(new Path2D(`M${from}L${to}`));
    }
  });
}

/** Where a line from a to b has a depth, if it does. @param {Vec3} a @param {Vec3} b */
const crossing = (a, b, depth = 0) => (a[2] > depth === b[2] > depth ? []
  : [mix(a, b, (depth - a[2]) / (b[2] - a[2]))]);

/** The corners of a box's section, in order. @param {Vec3[]} corners Projected. */
function boxSection(corners) {
  const cuts = corners.flatMap((corner, index) => AXES.flatMap((axis) =>
    (index >> axis & 1 ? [] : crossing(corner, corners[index | 1 << axis]))));
  const [x, y] = cuts.reduce((sum, cut) => along(sum, cut, 1 / cuts.length), [0, 0]);
  return cuts.sort((a, b) => Math.atan2(a[1] - y, a[0] - x) - Math.atan2(b[1] - y, b[0] - x));
}

/**
 * Adds what the slice meets of a measurement to a path, and returns points of that.
 * @param {Path2D} path @param {import("../types.js").Measurement} measurement
 * @param {SliceLayout} layout
 */
function trace(path, { kind, lines, handles, center, axes, halfSize, radius }, layout) {
  /** @type {Vec3[]} */
  const seen = [];
  /** @param {Vec3[]} points */
  const addLine = (points) => {
    path.addPath(new Path2D(`M${points.map(([x, y]) => [x, y]).join("L")}`));
    seen.push(...points);
  };
  /** @param {Vec3} middle @param {number} size */
  const addRing = ([x, y], size) => {
    path.moveTo(x + size, y);
    path.arc(x, y, size, 0, 2 * Math.PI);
    seen.push([x + size * Math.SQRT1_2, y - size * Math.SQRT1_2]);
  };
  /** @param {Vec3} place */
  const isInside = (place) => Math.abs(place[2]) <= layout.reach;

  if (kind === "sphere") {
    const place = layout.project(center), square = radius ** 2 - place[2] ** 2;
    if (square > 0) addRing(place, Math.sqrt(square) / layout.pixel);
  } else if (kind === "box") {
    const section = boxSection(boxCorners([-1, -1, -1], [1, 1, 1]).map((signs) => layout.project(
      AXES.reduce((sum, axis) => along(sum, axes[axis], signs[axis] * halfSize[axis]), center))));
    if (section.length) addLine([...section, section[0]]);
  } else {
    for (let index = 0; index < lines.length; index += 2) {
      const [a, b] = [layout.project(lines[index]), layout.project(lines[index + 1])];
      const part = [...[a, b].filter(isInside), ...crossing(a, b, layout.reach),
        ...crossing(a, b, -layout.reach)];
      if (part.length) addLine(part);
      if (!isInside(a) && !isInside(b)) crossing(a, b).forEach((place) => addRing(place, 5));
    }
  }
  for (const place of handles.map((point) => layout.project(point))) {
    if (isInside(place)) addRing(place, 2);
  }
  return seen;
}

/** @param {Figure} figure @param {SliceLayout} layout @param {import("../types.js").Shapes} shapes */
export function drawShapes(figure, layout, { measurements, markers }, withMarkers = true) {
  const dots = (withMarkers ? markers : []).map(({ position, text, color }) =>
    ({ lines: [], handles: [position], anchor: position, text, color }));
  let captions = 0;

  for (const shape of [...measurements, .../** @type {any[]} */ (dots)]) {
    const path = new Path2D(), color = hexColor(shape.color), anchor = layout.project(shape.anchor);
    /** @param {Vec3} place */
    const distance = ([x, y]) => Math.hypot(x - anchor[0], y - anchor[1]);
    const [nearest] = trace(path, shape, layout)
      .filter(([x, y]) => x >= 0 && y >= 0 && x <= layout.width && y <= layout.height)
      .sort((a, b) => distance(a) - distance(b));
    figure.stroke(path, color);
    if (nearest && shape.text && captions++ < MOST_CAPTIONS) {
      figure.caption(shape.text, nearest[0], nearest[1], color);
    }
  }
}
