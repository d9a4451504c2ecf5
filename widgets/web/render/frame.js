/** One pass of rays through a prepared scene: see VlxFrame. */

import { enumNumber } from "./program.js";
import { AXES, along, clamp, length, radians, scale } from "./math.js";
import { depthRange } from "./rays.js";
import { extentOf, leastSide } from "./space.js";

/** @typedef {import("./preparation.js").Prepared} Prepared */
/** @typedef {import("./rays.js").Rays} Rays */
/** @typedef {ReturnType<typeof aim>} Frame */

/**
 * @typedef {object} Shadows See VlxShadows.
 * @property {import("./texture.js").Texture} texture
 * @property {import("../types.js").Affine} toCell
 * @property {number[]} lift As a shader's mat3 takes it.
 */

/** @param {Prepared} prepared @param {Rays} rays @param {number} pixelScale */
function findStep({ snapshot: { scene }, space, volumes }, rays, pixelScale) {
  const [front, back] = depthRange(rays, space.volumeBox);
  const automatic = volumes
    .filter(({ tints }) => !tints)
    .map(({ matrix, grid: { size } }) => {
      const least = leastSide({ matrix, size });
      return clamp(length(extentOf({ matrix, size })) / 512, least / 2, least);
    });
  const longerInDrafts = clamp(1 / Math.sqrt(pixelScale), 1, 2);
  const step =
    scene.step ||
    (scene.raySamples
      ? (back - front) / scene.raySamples
      : Math.min(...automatic) * longerInDrafts);

  return volumes.length > 0 ? Math.max(step, length(extentOf(space.lattice)) / 32768) : 1;
}

/**
 * The uniforms of light.glsl and fog.glsl that hold for all samples and surfaces.
 * @param {Prepared} prepared
 * @param {Rays} rays
 */
function findLight({ snapshot: { scene }, space }, rays) {
  const [a, e] = [scene.lightAzimuth, scene.lightElevation].map(radians);
  const level = along(scale(rays.right, Math.sin(a)), rays.back, Math.cos(a));
  const [nearest, back] = depthRange(rays, space.corners);
  const front = Math.max(nearest, rays.near);
  const depth = Math.max(back - front, 1e-6);
  const end = scene.fogEnd || depth;
  const rate =
    scene.fog === "linear"
      ? 1 / Math.max(end - scene.fogStart, 1e-9)
      : scene.fogDensity || 2 / depth;

  return {
    light_direction: along(scale(level, Math.cos(e)), rays.up, Math.sin(e)),
    ambient: scene.ambientColor.slice(0, 3),
    diffuse: scene.diffuseColor.slice(0, 3),
    highlight: scene.specularColor.slice(0, 3),
    shadow_color: AXES.map((c) =>
      scene.diffuseColor[c] > 0
        ? scene.ambientColor[c] / (scene.ambientColor[c] + scene.diffuseColor[c])
        : 1,
    ),
    shininess: scene.shininess,
    cel_levels: scene.celLevels,
    depth_shading: scene.depthShading,
    fog_color: scene.fogColor.slice(0, 3),
    fog_terms: [front, end, rate],
  };
}

/** @type {(fog: string) => Record<string, number>} */
export const fogFeatures = (fog) => ({
  FOG: enumNumber("fog", fog),
  NO_FOG: enumNumber("fog", "none"),
  LINEAR_FOG: enumNumber("fog", "linear"),
  EXP_FOG: enumNumber("fog", "exp"),
});

/**
 * @param {Prepared} prepared
 * @param {Rays} rays
 * @param {number} pixelScale The picture's pixels for each pixel of a line's width.
 * @param {number} phase Sample planes lie at (k + phase) × step.
 */
export function aim(prepared, rays, pixelScale, phase) {
  const step = findStep(prepared, rays, pixelScale);
  const firstDepth = (phase - 0.5) * step; // where places, which count in steps, start
  const light = { ...findLight(prepared, rays), to_depth: [step, firstDepth] };
  const shadows = /** @type {Shadows | null} */ (null);

  return {
    ...prepared,
    scene: prepared.snapshot.scene,
    rays,
    pixelScale,
    step,
    firstDepth,
    light,
    shadows,
  };
}
