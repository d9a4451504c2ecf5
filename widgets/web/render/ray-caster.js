/**
 * Runs the GL back end's ray caster. The features are those of vlx-gl-program.c, and the uniforms
 * those of vlx-gl-uniforms.c, for volumes that are each one brick.
 */

import { builtIn } from "../built-in.js";
import { BLOCK } from "./blocks.js";
import { COVER_VERTEX, findCover } from "./cover.js";
import { aim, fogFeatures } from "./frame.js";
import { along, byColumns, clamp, multiply, scale, transposed } from "./math.js";
import { reducesValues } from "./preparation.js";
import { define, enumNumber, shaderFiles } from "./program.js";
import { drawRasters } from "./rasters.js";
import { FAR, raysIn, shiftRays } from "./rays.js";
import { describeSpans } from "./spans.js";
import { gradientScale, gradientWeights } from "./texels.js";

/** @typedef {import("./device.js").Device} Device */
/** @typedef {import("./frame.js").Frame} Frame */
/** @typedef {import("./preparation.js").PreparedVolume} PreparedVolume */
/** @typedef {import("./program.js").Uniforms} Uniforms */
/** @typedef {import("./texture.js").Texture} Texture */
/** @typedef {Record<string, number | boolean>} Features */

/**
 * @typedef {object} Casting
 * @property {number} bands How many parts the picture is drawn in. A driver resets a device that one
 *   part keeps busy for seconds.
 * @property {boolean} [depths] Whether to find where each ray becomes half opaque.
 * @property {number[]} [background] If given, finished pixels over this premultiplied colour go straight
 *   to the canvas, and there is no result.
 * @property {() => boolean} [isStale] If given, it is asked between bands whether to give up.
 */

const HALF_OPAQUE = 0.5;
/** out_total and out_rest of a ray that meets nothing. */
const MISSED = [new Uint32Array(4), new Uint32Array(Float32Array.of(FAR, -FAR, FAR, 0).buffer)];
const EVERYWHERE = [-1e15, -1e15, -1e15, 1e15, 1e15, 1e15];

/** @type {string[]} What follows the features in the shader, for each number of volumes. */
const bodies = [];

/** @type {(index: number) => string} What "$" in the shader's files becomes. */
const prefixOf = (index) => `v${index}_`;

/**
 * @param {Partial<PreparedVolume>} volume It is empty in a frame with none.
 * @param {number} index
 * @returns {Features}
 */
function volumeFeatures(volume, index) {
  const { values, labels, palette, layout, occupancy, textures } = volume;
  const scalars = !!values && !volume.direct;

  return {
    SCALARS: scalars,
    DIRECT: !!volume.direct,
    LABELS: !!labels,
    SHARED_GRID: !!labels && !!volume.sharedGrid,
    TINTS: !!volume.tints,
    NON_FINITE: !!values?.nonFinite,
    INTEGER_TEXTURE: scalars && layout?.format === "R16UI",
    NORMALIZED_TEXTURE: scalars && (layout?.format === "R8" || layout?.format === "R16"),
    BY_HAND: scalars && !layout?.linear,
    OPTICAL: !!palette?.optical,
    OVERLAPS: !!labels && !!volume.overlaps,
    PRE_INTEGRATED: !!palette?.sums,
    GRADIENT_OPACITY: !!palette?.gradientOpacity && !!textures?.gradients,
    LIT: !!volume.lit,
    RIM_CUTS: !!volume.rimCuts,
    BIT: 1 << (index % 24),
    BLOCK: occupancy ? BLOCK : 1,
    SKIPS_EMPTY_SPACE: !!occupancy,
    BOUNDS: occupancy?.texture.format === "RGBA32F",
  };
}

/**
 * Features that make no difference are left at 0, so that fewer programs are compiled.
 * @param {Frame} frame
 * @param {PreparedVolume[]} group
 * @param {boolean} hasClips
 * @returns {Features}
 */
export function sceneFeatures({ scene, ambientOcclusion, shadows }, group, hasClips) {
  const any = group.length > 0;
  const lit = group.some((volume) => volume.lit);

  return {
    ...fogFeatures(any ? scene.fog : "none"),
    VOLUMES: Math.max(group.length, 1),
    BLEND: any && enumNumber("blendMode", scene.blendMode),
    FILTER: any && enumNumber("filter", scene.filter),
    SMOOTH_LABELS: scene.smoothLabels && group.some((volume) => volume.labels),
    SPECULAR: lit && scene.mode === "specular",
    CEL: lit && scene.renderStyle === "cel",
    CUTS: lit && hasClips,
    AMBIENT_OCCLUSION: !!ambientOcclusion,
    SHADOWS: any && !!shadows,
    CARRY: false,
    PIXELS: false,
  };
}

/**
 * The shader's text: see write_source() in vlx-gl-program.c.
 * @param {Features} features
 * @param {Partial<PreparedVolume>[]} group At least one.
 */
export function writeSource(features, group) {
  const own = group.map((volume, i) => define(volumeFeatures(volume, i), prefixOf(i)));
  return [define(features), ...own, (bodies[group.length] ??= writeBody(group.length))].join("\n");
}

/** @param {number} count Of volumes. */
function writeBody(count) {
  const parts = builtIn.parts
    .filter((part) => !(count > 1 ? part.ifAlone : part.ifMixed))
    .map(({ file, copied, forFirst }) =>
      shaderFiles(file).replace(copied ? /^.*$/s : /^.*\$.*$/gm, (text) =>
        (forFirst ? [0] : [...Array(count).keys()])
          .map((i) => text.replaceAll("$", prefixOf(i)))
          .join("\n"),
      ),
    );
  return [define(builtIn.constants), ...parts].join("\n");
}

/** @type {(texture?: Texture | null) => Uniforms} A Part that is the whole of a texture. */
const partOf = (texture) => {
  const size = texture?.size ?? [1, 1, 1];
  return { first: [0, 0, 0], last: size.map((n) => n - 1), texel: size.map((n) => 1 / n) };
};

/**
 * @param {Frame} frame
 * @param {PreparedVolume} volume
 * @returns {Uniforms}
 */
function volumeUniforms(frame, volume) {
  const { rays, step, firstDepth, ambientOcclusion, shadows, tables, volumes } = frame;
  const { grid, layout, textures, occupancy, toVoxel } = volume;
  const { origin, direction } = raysIn(rays, toVoxel);
  const place = tables.places[volumes.indexOf(volume)];
  const grain = layout.format === "R8" ? 2 ** -12 : 2 ** -5;

  return {
    volume: textures.values,
    gradients: textures.gradients,
    labels: textures.labels,
    blocks: occupancy?.texture ?? null,
    given_volume_part: partOf(textures.values),
    gradients_part: partOf(textures.gradients),
    given_labels_part: partOf(textures.labels),
    given_blocks_part: partOf(occupancy?.texture),
    occupied: occupancy?.box ?? EVERYWHERE,
    ray_origin: origin.flatMap((term, i) => along(term, direction[i], firstDepth)),
    ray_direction: scale(direction.flat(), step),
    volume_size: grid.size,
    given_to_stored: [layout.scale, layout.offset, layout.scale / grain, grain],
    gradient_to_world: scale(transposed(toVoxel), volume.values ? gradientScale(grid) : 1),
    to_label: byColumns(volume.toLabel),
    label_size: volume.labels?.size ?? grid.size,
    outside_slot: 0,
    to_ambient_occlusion: byColumns(multiply(ambientOcclusion?.toCell ?? toVoxel, volume.matrix)),
    to_shadows: byColumns(multiply(shadows?.toCell ?? toVoxel, volume.matrix)),
    skin_steps: Math.max(volume.skin / step, 1),
    opacity: volume.opacity,
    direct_per_unit: volume.directPerUnit,
    given_default_row: place.defaultRow,
    given_first_slot: place.firstSlot,
  };
}

/**
 * The opacities of direct data that pass the alpha test.
 * @param {import("../types.js").Properties} scene
 */
function keptOpacities({ alphaTest, alphaThreshold }) {
  const slack = alphaTest === "equal" ? 1 / 510 : 0;
  const low = alphaTest === "greater" || slack ? alphaThreshold - slack : 0;

  return [Math.max(low, 1e-7), alphaTest === "less" || slack ? alphaThreshold + slack : 2];
}

/**
 * @param {Frame} frame
 * @param {PreparedVolume[]} group
 * @returns {Uniforms}
 */
export function groupUniforms(frame, group) {
  const { scene, rays, tables, ambientOcclusion, shadows, volumes } = frame;
  const own = group.flatMap((volume, i) =>
    Object.entries(volumeUniforms(frame, volume)).map(([name, value]) => [
      prefixOf(i) + name,
      value,
    ]),
  );

  return {
    ...frame.light,
    ...Object.fromEntries(own),
    runtime_zero: 0,
    sixteen: 16,
    depth_opacity: HALF_OPAQUE,
    world_direction: rays.direction.flat(),
    near_far: [rays.near, rays.far].map(
      (depth) => (clamp(depth, -1e20, 1e20) - frame.firstDepth) / frame.step,
    ),
    gradient_weights: gradientWeights(scene.gradientMethod),
    kept_opacities: keptOpacities(scene),
    given_winning_sign: group[0]?.winningSign ?? 1,
    entries: tables.entries,
    slots: tables.slots,
    sums: tables.sums,
    ambient_occlusion: ambientOcclusion?.texture ?? null,
    ambient_occlusion_part: partOf(ambientOcclusion?.texture),
    shadows: shadows?.texture ?? null,
    shadows_part: partOf(shadows?.texture),
    shadow_lift: shadows?.lift,
    first_volume: group[0] === volumes[0],
    last_volume: group.at(-1) === volumes.at(-1),
  };
}

/**
 * Runs the current program over the picture. Returns false if it gave up.
 * @param {Device} device
 * @param {import("./rays.js").Rays} rays
 * @param {number[] | null} cover Rectangles, or null for all.
 * @param {Casting} casting
 */
async function drawBands(device, { width, height }, cover, { bands, isStale }) {
  const { gl } = device;
  const rows = Math.ceil(height / bands);

  for (let top = 0; top < height; top += rows) {
    if (top > 0 && isStale) await device.finish();
    if (isStale?.()) return false;
    gl.enable(gl.SCISSOR_TEST);
    gl.scissor(0, top, width, rows);
    if (cover) device.drawInstances(cover, [4]);
    else gl.drawArrays(gl.TRIANGLES, 0, 3);
    gl.disable(gl.SCISSOR_TEST);
    gl.flush();
  }
  return true;
}

/** @type {(prepared: import("./preparation.js").Prepared) => boolean} */
export const addsProjections = ({ snapshot, volumes }) =>
  reducesValues(snapshot.scene.blendMode) && volumes.length > 1;

/**
 * Casts a ray for each pixel. Volumes that mix are drawn by one program, and those that are
 * projected alone one after another.
 * @param {Device} device
 * @param {Frame} frame
 * @param {Casting} casting
 * @returns {Promise<Texture[] | null>} out_total, any out_rest, and with depths any rasters. They last
 *   until the next pass. Null if it gave up.
 */
export async function castRays(device, frame, casting) {
  const { volumes, rays } = frame;
  const adds = addsProjections(frame);
  const spans = describeSpans(device, frame);
  const rasters = await drawRasters(device, frame, spans);
  const cover = device.isSoftware && !rasters ? findCover(frame, spans) : null;
  const { background } = casting;
  const outputs = background ? [] : adds || casting.depths ? ["total", "rest"] : ["total"];
  /** @type {Texture[]} */
  let results = [];

  for (const [turn, group] of (adds ? volumes.map((volume) => [volume]) : [volumes]).entries()) {
    const features = {
      ...sceneFeatures(frame, group, spans.features.CLIPS),
      ...spans.features,
      RASTERS: rasters?.size[2] ?? 0,
      ADDS: adds,
      PIXELS: !!background,
      DEPTHS: !!casting.depths,
      WITH_REST: outputs.length > 1,
    };
    const program = await device.program(
      writeSource(features, group.length > 0 ? group : [{}]),
      cover ? COVER_VERTEX : undefined,
    );
    const earlier = { earlier_total: results[0] ?? null, earlier_rest: results[1] ?? null };

    results = outputs.map((name) =>
      device.scratch(`${name} ${turn % 2}`, "RGBA32UI", [rays.width, rays.height]),
    );
    if (background) device.drawOnCanvas(rays.width, rays.height, background);
    else device.drawInto(results);
    results.forEach((_, i) => device.gl.clearBufferuiv(device.gl.COLOR, i, MISSED[i]));
    program.use(
      { ...groupUniforms(frame, group), ...spans.uniforms, ...earlier, rasters, background },
      group.length === 0,
    );
    if (!(await drawBands(device, rays, cover, casting))) return null;
  }
  return casting.depths && rasters ? [...results, rasters] : results;
}

/**
 * Follows one ray through the volumes and the surfaces alone.
 * @param {Device} device
 * @param {import("./preparation.js").Prepared} prepared
 * @param {import("./rays.js").Rays} rays
 * @param {number[]} end The column and row, and the depth at which it ends.
 * @returns {Promise<{opacity: number, depth?: number}>} The depth is where it becomes half opaque.
 */
export async function castOneRay(device, prepared, rays, [column, row, far]) {
  const { snapshot } = prepared;
  const bare = {
    ...snapshot,
    scene: { ...snapshot.scene, showBoundaryBox: false, showCursor: false, illumination: "local" },
    shapes: { ...snapshot.shapes, markers: [], measurements: [] },
  };
  const ray = { ...shiftRays(rays, column - 0.5, row - 0.5), width: 1, height: 1, far };
  const frame = aim({ ...prepared, snapshot: bare, ambientOcclusion: null }, ray, 1, 0);
  const [total, rest, rasters] = /** @type {Texture[]} */ (
    await castRays(device, frame, { bands: 1, depths: true })
  );

  await device.finish();

  // A projection may be fainter than that, and then gives the place of its winner.
  const [crossing, , winner] = device.readFirst(rest);
  const place = [crossing, winner].find((steps) => Math.abs(steps) < 1e29);
  const atLayer = crossing < -1e29 && rasters;
  return {
    opacity: device.readFirst(total)[3],
    depth: atLayer
      ? device.readFirst(rasters)[0]
      : place === undefined
        ? place
        : frame.firstDepth + place * frame.step,
  };
}
