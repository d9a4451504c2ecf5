/** Where things lie in a scene: see vlx-scene-snapshot.c. */

import {
  AXES,
  IDENTITY,
  apply,
  bounds,
  boxCorners,
  invert,
  mix,
  multiply,
  scaling,
  spacing,
} from "./math.js";

/** @typedef {import("../types.js").Vec3} Vec3 */
/** @typedef {import("../types.js").Affine} Affine */
/** @typedef {{matrix: Affine, size: number[]}} Lattice Where the voxels of a grid lie. */

/**
 * @typedef {object} Space
 * @property {Affine} stretch What scaleX, scaleY and scaleZ do to the world.
 * @property {Lattice} lattice Fills the volumes' box: their own grid, if they share one.
 * @property {Vec3[]} volumeBox Its corners, or none.
 * @property {Vec3[]} corners Those, and those of the surfaces' box.
 * @property {Vec3} centre
 */

const MOST_CELLS = 4096;

/** @type {(a: Lattice, b: Lattice) => boolean} */
export const sameLattice = (a, b) => `${a.matrix} ${a.size}` === `${b.matrix} ${b.size}`;

/** @type {(grid: Lattice) => Vec3[]} */
const boxOf = ({ matrix, size }) =>
  boxCorners(
    [-0.5, -0.5, -0.5],
    size.map((n) => n - 0.5),
  ).map((corner) => apply(matrix, corner));

/** @type {(grid: Lattice) => Vec3} The lengths of its box's sides. */
export const extentOf = ({ matrix, size }) => AXES.map((a) => spacing(matrix, a) * size[a]);

/** @type {(grid: Lattice) => number} */
export const leastSide = ({ matrix }) => Math.min(...AXES.map((a) => spacing(matrix, a)));

/** @type {<T extends Lattice>(grid: T, stretch: Affine) => Lattice} */
export const stretched = ({ matrix, size }, stretch) => ({
  matrix: multiply(stretch, matrix),
  size,
});

/** @param {Lattice[]} grids @returns {Lattice} */
function findLattice(grids) {
  if (grids.every((grid) => sameLattice(grid, grids[0])))
    return grids[0] ?? { matrix: IDENTITY, size: [1, 1, 1] };

  const [low, high] = bounds(grids.flatMap(boxOf));
  const finest = Math.min(...grids.map(leastSide));
  const extent = AXES.map((a) => Math.max(high[a] - low[a], finest));
  const size = extent.map((mm) => Math.max(Math.min(Math.round(mm / finest), MOST_CELLS), 1));
  const matrix = scaling(
    AXES.map((a) => extent[a] / size[a]),
    0,
  );
  for (const a of AXES) matrix[4 * a + 3] = low[a] + matrix[5 * a] / 2;
  return { matrix, size };
}

/** @param {import("../types.js").Snapshot} snapshot @returns {Space} */
export function sceneSpace({ scene, volumes, shapes }) {
  const factors = [scene.scaleX, scene.scaleY, scene.scaleZ];
  const first = volumes[0]?.data.facts.matrix;
  const stretch =
    first && factors.some((factor) => factor !== 1)
      ? multiply(multiply(first, scaling(factors, 0)), invert(first))
      : IDENTITY;
  const lattice = findLattice(volumes.map(({ data }) => stretched(data.facts, stretch)));
  const volumeBox = first ? boxOf(lattice) : [];
  const corners = [...volumeBox, ...shapes.surfaceBox];
  const centre = corners.length > 0 ? mix(corners[0], corners[7], 0.5) : [0, 0, 0];

  return { stretch, lattice, volumeBox, corners, centre };
}
