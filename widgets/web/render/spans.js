/** What spans.glsl needs of the clips and the boundary box: see vlx-gl-spans.c. */

import { builtIn } from "../built-in.js";
import { describeSolid, solidsOf } from "./clips.js";
import { projectSegment } from "./rays.js";
import { makeTable } from "./texture.js";

/** @typedef {import("./frame.js").Frame} Frame */
/** @typedef {ReturnType<typeof describeSpans>} Spans */

export const JOINT_PIXELS = 16; // of depth, within which two lines meet

/**
 * The ends of each edge that is in sight: column, row and depth.
 * @param {Frame} frame
 * @param {number} reach
 */
function listEdges({ space: { volumeBox }, rays }, reach) {
  return volumeBox
    .flatMap((corner, i) =>
      [1, 2, 4].filter((bit) => !(i & bit)).map((bit) => [corner, volumeBox[i | bit]]),
    )
    .map((edge) => projectSegment(rays, edge, reach + 1))
    .filter((ends) => ends !== null);
}

/**
 * For each tile, a bit for each edge whose line passes near it.
 * @param {number[][][]} edges
 * @param {number} across
 * @param {number} down
 * @param {number} reach
 */
function markTiles(edges, across, down, reach) {
  const { TILE } = builtIn.constants;
  const tiles = new Uint32Array(across * down);

  edges.forEach(([[x0, y0], [x1, y1]], edge) => {
    const [dx, dy] = [x1 - x0, y1 - y0];
    for (let i = 0; i < tiles.length; i++) {
      const x = ((i % across) + 0.5) * TILE - x0;
      const y = (Math.floor(i / across) + 0.5) * TILE - y0;
      const share = Math.min(Math.max((x * dx + y * dy) / (dx * dx + dy * dy + 1e-20), 0), 1);
      if ((x - share * dx) ** 2 + (y - share * dy) ** 2 < (0.71 * TILE + reach) ** 2)
        tiles[i] |= 1 << edge;
    }
  });
  return tiles;
}

/**
 * Its textures last until this is called again.
 * @param {import("./device.js").Device} device
 * @param {Frame} frame
 */
export function describeSpans(device, frame) {
  const { scene, rays, pixelScale } = frame;
  const hasBox = scene.showBoundaryBox && scene.mode !== "idle" && frame.space.volumeBox.length > 0;
  const reach = Math.max(pixelScale, 1) / 2 + 0.5;
  const edges = hasBox ? listEdges(frame, reach) : [];
  const solids = solidsOf(frame.snapshot.shapes.clips);
  const [across, down] = [rays.width, rays.height].map((side) =>
    Math.ceil(side / builtIn.constants.TILE),
  );
  const texels = [
    ...edges.flat().map((end) => [...end, 1 / (1 + rays.slope * end[2])]),
    ...solids.flatMap((solid) => describeSolid(solid, rays)).map((terms) => [...terms, 0]),
  ];
  const [red, green, blue, alpha] = scene.boundaryBoxColor;

  return {
    edges,
    features: {
      STAGED: false,
      EDGES: hasBox,
      CLIPS: solids.length > 0,
      HOLES: solids.filter((solid) => solid.isHole).length,
    },
    uniforms: {
      shapes: texels.length > 0 ? makeTable(device, "RGBA32F", texels, "shapes") : null,
      tiles: hasBox
        ? makeTable(device, "R32UI", [markTiles(edges, across, down, reach)], "tiles")
        : null,
      tiles_across: across,
      first_clip: 2 * edges.length,
      n_clips: solids.length,
      near_depth: rays.near,
      edge_color: [red, green, blue, alpha * Math.min(pixelScale, 1)],
      edge_reach: reach,
      joint_depth: [JOINT_PIXELS * rays.pixel * rays.slope, JOINT_PIXELS * rays.pixel],
    },
  };
}
