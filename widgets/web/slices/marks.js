/** What is drawn over a slice: the crosshair, and the measurements and shapes that it meets. */

import { unpack } from "../data/unpack.js";
import { AXIS_COLORS } from "../elements/figure.js";
import { hexColor } from "../models/values.js";
import { Costs, isRegion, loadCaption, placeCaptions } from "../render/captions.js";
import { loadMarker } from "../render/markers.js";
import { AXES, along, apply, boxCorners, column, dot, mix } from "../render/math.js";

/** @typedef {import("../types.js").Vec3} Vec3 */
/** @typedef {import("../types.js").Measurement} Measurement */
/** @typedef {import("../elements/figure.js").Figure} Figure */
/** @typedef {import("./layout.js").SliceLayout} SliceLayout */

const CROSSHAIR_GAP = 9; // pixels on each side of the cursor, which leave its place in sight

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
      const [from, to] = [CROSSHAIR_GAP, far].map((length) =>
        along([x, y], direction, side * length),
      );
      context.stroke(new Path2D(`M${from}L${to}`));
    }
  });
}

/** Where a line from a to b has a depth, if it does. @param {Vec3} a @param {Vec3} b */
const crossing = (a, b, depth = 0) =>
  a[2] > depth === b[2] > depth ? [] : [mix(a, b, (depth - a[2]) / (b[2] - a[2]))];

/** The corners of a box's section, in order. @param {Vec3[]} corners Projected. */
function boxSection(corners) {
  const cuts = corners.flatMap((corner, index) =>
    AXES.flatMap((axis) =>
      (index >> axis) & 1 ? [] : crossing(corner, corners[index | (1 << axis)]),
    ),
  );
  const [x, y] = cuts.reduce((sum, cut) => along(sum, cut, 1 / cuts.length), [0, 0]);
  return cuts.sort((a, b) => Math.atan2(a[1] - y, a[0] - x) - Math.atan2(b[1] - y, b[0] - x));
}

/**
 * Adds what the slice meets of a measurement to a path, and returns points of that.
 * @param {Path2D} path @param {Measurement} measurement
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
    const place = layout.project(center),
      square = radius ** 2 - place[2] ** 2;
    if (square > 0) addRing(place, Math.sqrt(square) / layout.pixel);
  } else if (kind === "box") {
    const section = boxSection(
      boxCorners([-1, -1, -1], [1, 1, 1]).map((signs) =>
        layout.project(
          AXES.reduce((sum, axis) => along(sum, axes[axis], signs[axis] * halfSize[axis]), center),
        ),
      ),
    );
    if (section.length) addLine([...section, section[0]]);
  } else {
    for (let index = 0; index < lines.length; index += 2) {
      const [a, b] = [layout.project(lines[index]), layout.project(lines[index + 1])];
      const part = [
        ...[a, b].filter(isInside),
        ...crossing(a, b, layout.reach),
        ...crossing(a, b, -layout.reach),
      ];
      if (part.length) addLine(part);
      if (!isInside(a) && !isInside(b)) crossing(a, b).forEach((place) => addRing(place, 5));
    }
  }
  for (const place of handles.map((point) => layout.project(point))) {
    if (isInside(place)) addRing(place, 2);
  }
  return seen;
}

/**
 * A caption goes by the point in sight that is nearest to where it belongs, or beside a region.
 * @param {Figure} figure @param {SliceLayout} layout @param {Measurement[]} measurements
 * @param {import("../render/captions.js").Caption[]} captions
 */
function drawMeasurements(figure, layout, measurements, captions) {
  const { width, height } = layout,
    costs = new Costs([width, height]),
    spots = new Map();

  for (const measurement of measurements) {
    const path = new Path2D(),
      wanted = layout.project(measurement.anchor);
    const seen = trace(path, measurement, layout).filter(
      ([x, y]) => x >= 0 && y >= 0 && x <= width && y <= height,
    );
    /** @param {Vec3} place */
    const distance = ([x, y]) =>
      isRegion(measurement) ? y - x : Math.hypot(x - wanted[0], y - wanted[1]);
    seen.forEach((point, index) => costs.avoid(seen[index & ~1], point));
    spots.set(measurement, seen.sort((a, b) => distance(a) - distance(b))[0]);
    figure.stroke(path, hexColor(measurement.color));
  }
  // In a small picture, a wide caption would hide what it is about.
  const fitting = captions.filter(({ extent }) => extent[0] < 0.7 * width);
  placeCaptions(figure.context, fitting, costs, ({ measurement }) => spots.get(measurement), 1);
}

/**
 * Adds the lines in which the plane cuts a mesh.
 * @param {Path2D} path @param {SliceLayout} layout @param {import("../types.js").Affine} matrix
 * @param {ArrayLike<number>} positions @param {ArrayLike<number>} faces
 */
function addSection(path, layout, matrix, positions, faces) {
  const [x, y, z] = AXES.map((axis) => dot(column(matrix, axis), layout.away));
  const origin = layout.project(column(matrix, 3))[2];
  /** @param {number} at */
  const isBehind = (at) =>
    x * positions[at] + y * positions[at + 1] + z * positions[at + 2] > -origin;

  for (let face = 0; face < faces.length; face += 3) {
    const side = isBehind(3 * faces[face]);
    if (side === isBehind(3 * faces[face + 1]) && side === isBehind(3 * faces[face + 2])) continue;
    const corners = AXES.map((corner) =>
      layout.project(
        apply(
          matrix,
          AXES.map((axis) => positions[3 * faces[face + corner] + axis]),
        ),
      ),
    );
    const [from, to] = AXES.flatMap((corner) =>
      crossing(corners[corner], corners[(corner + 1) % 3]),
    );
    if (!to) continue;
    path.moveTo(from[0], from[1]);
    path.lineTo(to[0], to[1]);
  }
}

/**
 * Decodes the surfaces, markers and captions, and returns a function that draws them on a slice.
 * Without `all` it draws the measurements alone.
 * @param {import("../types.js").Shapes} shapes @param {number} scale Device pixels to a CSS pixel.
 * @returns {Promise<(figure: Figure, layout: SliceLayout, all: boolean) => void>}
 */
export async function loadShapes({ surfaces, markers, measurements }, scale) {
  const captions = await Promise.all(
    measurements
      .filter(({ sprites }) => sprites.length > 0)
      .map((each) => loadCaption(each, scale)),
  );
  const sprites = await Promise.all(markers.map((marker) => loadMarker(marker, scale)));
  const meshes = await Promise.all(
    surfaces.map(({ positions, faces }) => Promise.all([unpack(positions), unpack(faces)])),
  );

  return (figure, layout, all) => {
    const { context } = figure;
    (all ? meshes : []).forEach(([positions, faces], index) => {
      const path = new Path2D(),
        { matrix, color } = surfaces[index];
      addSection(path, layout, matrix, positions.data, faces.data);
      Object.assign(context, { strokeStyle: hexColor(color), lineWidth: 2 });
      context.stroke(path);
    });
    context.save();
    context.resetTransform();
    markers.forEach(({ position }, index) => {
      const [x, y, depth] = layout.project(position);
      if (all && Math.abs(depth) <= layout.reach) sprites[index](context, x * scale, y * scale);
    });
    context.restore();
    drawMeasurements(figure, layout, measurements, captions);
  };
}
