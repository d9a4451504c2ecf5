/** Convex clips: see vlx-stage-clips.c. */

import { AXES, apply, applyDirection, column, dot, invert, length, scale, unit } from "./math.js";
import { raysIn } from "./rays.js";

/** @typedef {import("../types.js").Vec3} Vec3 */
/** @typedef {import("../types.js").Clip} Clip */

/**
 * The points that are within all its sides, and within any radius of its origin or its z axis.
 * @typedef {object} Solid
 * @property {boolean} isHole
 * @property {import("../types.js").Affine} toWorld
 * @property {import("../types.js").Affine} toOwn
 * @property {{normal: Vec3, constant: number}[]} sides Inside is where normal·p + constant ≥ 0.
 * @property {number} radius 0 for none.
 * @property {(v: Vec3) => Vec3} flatten Drops the part that the radius does not count.
 */

/** @param {Clip} clip */
function findSides({ shape, plane, size, radius, height, sides }) {
  /** @type {(axis: number, half: number) => Solid["sides"]} */
  const slab = (axis, half) =>
    [-1, 1].map((sign) => ({ normal: AXES.map((a) => (a === axis ? sign : 0)), constant: half }));

  if (shape === "plane")
    return [
      { normal: unit(plane.slice(0, 3)), constant: plane[3] / (length(plane.slice(0, 3)) || 1) },
    ];
  if (shape === "box") return AXES.flatMap((a) => slab(a, size[a] / 2));
  if (shape === "sphere") return [];

  const walls = Array.from({ length: shape === "prism" ? sides : 0 }, (_, i) => {
    const angle = (Math.PI * (2 * i + 1)) / sides;
    return {
      normal: [-Math.cos(angle), -Math.sin(angle), 0],
      constant: radius * Math.cos(Math.PI / sides),
    };
  });
  return [...slab(2, height / 2), ...walls];
}

/**
 * Those that are enabled, the holes first.
 * @param {Clip[]} clips
 * @returns {Solid[]}
 */
export function solidsOf(clips) {
  return clips
    .filter((clip) => clip.enabled)
    .map((clip) => ({
      isHole: clip.invert,
      toWorld: clip.matrix,
      toOwn: invert(clip.matrix),
      sides: findSides(clip),
      radius: ["sphere", "cylinder"].includes(clip.shape) ? Math.max(clip.radius, 1e-12) : 0,
      flatten: (/** @type {Vec3} */ v) => (clip.shape === "sphere" ? v : [v[0], v[1], 0]),
    }))
    .sort((a, b) => Number(b.isHole) - Number(a.isHole));
}

/**
 * A solid as cross_clip() of shapes.glsl reads it, three numbers for each texel.
 * @param {Solid} solid
 * @param {import("./rays.js").Rays} rays
 * @returns {Vec3[]}
 */
export function describeSolid({ toWorld, toOwn, sides, radius, flatten }, rays) {
  const { origin, direction } = raysIn(rays, toOwn);
  const round = [...[...origin, ...direction].map(flatten), ...AXES.map((a) => column(toWorld, a))];
  const flat = sides.flatMap(({ normal, constant }) => [
    origin.map((term, i) => dot(normal, term) + (i === 2 ? constant : 0)),
    direction.map((term) => dot(normal, term)),
    unit(applyDirection(toWorld, normal)),
  ]);

  return [[sides.length, radius, 0], ...(radius > 0 ? round : []), ...flat];
}

/**
 * The places between which start + place × step is within a solid.
 * @param {Solid} solid
 * @param {Vec3} start
 * @param {Vec3} step
 */
function findChord({ toOwn, sides, radius, flatten }, start, step) {
  const [origin, direction] = [apply(toOwn, start), applyDirection(toOwn, step)];
  let [enter, leave] = [-Infinity, Infinity];

  if (radius > 0) {
    const [from, ahead] = [flatten(origin), flatten(direction)];
    const square = Math.max(dot(ahead, ahead), 1e-24);
    const middle = -dot(from, ahead) / square;
    const closest = scale(ahead, middle).map((x, a) => x + from[a]);
    const reach = Math.sqrt(Math.max(radius ** 2 - dot(closest, closest), 0) / square);
    [enter, leave] = [middle - reach, middle + reach];
  }
  for (const { normal, constant } of sides) {
    const rate = dot(normal, direction) + 1e-24;
    const place = -(dot(normal, origin) + constant + 1e-14) / rate;
    if (rate > 0) enter = Math.max(enter, place);
    else leave = Math.min(leave, place);
  }
  return [enter, leave];
}

/**
 * The stretches of places that the solids keep of a line.
 * @param {Solid[]} solids
 * @param {Vec3} start
 * @param {Vec3} step
 */
export function keptStretches(solids, start, step) {
  let kept = [[-Infinity, Infinity]];

  for (const solid of solids) {
    const [enter, leave] = findChord(solid, start, step);
    if (solid.isHole && !(enter < leave)) continue;

    const parts = solid.isHole
      ? [
          [-Infinity, enter],
          [leave, Infinity],
        ]
      : [[enter, leave]];
    kept = kept
      .flatMap(([from, to]) =>
        parts.map((part) => [Math.max(from, part[0]), Math.min(to, part[1])]),
      )
      .filter(([from, to]) => from < to);
  }
  return kept;
}
