/** Gathers passes of rays into pixels, with expose.glsl and develop.glsl: see vlx-film.c. */

import { aim, fogFeatures } from "./frame.js";
import { reducesValues } from "./preparation.js";
import { define, shaderFiles } from "./program.js";
import { addsProjections, castRays } from "./ray-caster.js";
import { raysFor } from "./rays.js";
import { castShadows } from "./shadows.js";
import { Texture } from "./texture.js";

/** @typedef {import("./device.js").Device} Device */
/** @typedef {import("./frame.js").Frame} Frame */
/** @typedef {import("./preparation.js").Prepared} Prepared */

const REACH = 3; // pixels, of the widest filter

/** @type {(x: number) => number} */
const sinc = (x) => (x > 0 ? Math.sin(Math.PI * x) / (Math.PI * x) : 1);

/** @type {Record<string, (x: number) => number>} The weight at a distance. */
const FILTERS = {
  box: (x) => Number(x < 0.5),
  tent: (x) => Math.max(1 - x, 0),
  gaussian: (x) => (x < 2 ? Math.exp(-2 * x * x) : 0),
  mitchell: (x) =>
    (x < 1 ? (21 * x - 36) * x * x + 16 : x < 2 ? ((-7 * x + 36) * x - 60) * x + 32 : 0) / 18,
  lanczos: (x) => (x < 3 ? sinc(x) * sinc(x / 3) : 0),
};

/** @param {number} x */
function mixBits(x) {
  x = Math.imul(x ^ (x >>> 15), 0x9e3779b1);
  return Math.imul(x ^ (x >>> 13), 0x85ebca6b);
}

/**
 * Where a pass has its rays within the pixel, and its planes within the step: a scrambled Sobol point.
 * @param {number} index
 */
function jitterOf(index) {
  /** @type {number[][]} */
  const [xs, ys, zs] = [[], [], []];

  for (let b = 0; b < 10; b++) {
    xs[b] = 1 << (31 - b);
    ys[b] = b === 0 ? 1 << 31 : ys[b - 1] ^ (ys[b - 1] >>> 1);
    zs[b] = b < 2 ? (2 + b) << 30 : zs[b - 1] ^ zs[b - 2] ^ (zs[b - 2] >>> 2);
  }
  return [xs, ys, zs].map((columns, axis) => {
    const bits =
      columns.reduce((point, column, b) => ((index >> b) & 1 ? point ^ column : point), 0) >>> 16;
    let scrambled = bits;
    for (let b = 0; b < 16; b++)
      scrambled ^= (mixBits(((bits | (1 << 16)) >> (b + 1)) * 4 + axis + 12345) >>> 31) << b;
    return (scrambled + 0.5) / 65536 - 0.5;
  });
}

/** @type {(scene: import("../types.js").Properties) => number[]} Premultiplied. */
const backgroundOf = ({ backgroundColor: [red, green, blue, alpha] }) => [
  red * alpha,
  green * alpha,
  blue * alpha,
  alpha,
];

/** @param {Frame} frame */
function outlineUniforms({ scene, volumes, rays, pixelScale, step, light }) {
  const width = Math.max(Math.round(pixelScale), 1);
  const skin = Math.max(Math.min(...volumes.map((volume) => volume.skin)), step);

  return {
    ...light,
    ink: scene.outlineColor,
    line_width: width,
    jump: (2 * skin + 6 * rays.pixel * width) / step,
  };
}

/** One picture, to which passes can be added. It belongs to one device. */
export class Film {
  passes = 0;
  #weight = 0;
  /** @type {Texture[][]} For each eye, the sums and a spare. */
  #eyes = [];
  /** @type {Texture | null} The only pass of a picture that needs no sums. */
  #plain = null;

  /**
   * @param {Device} device
   * @param {number} width
   * @param {number} height
   * @param {number} pixelScale
   * @param {boolean} jittered Whether there will be several passes.
   */
  constructor(device, width, height, pixelScale, jittered) {
    this.device = device;
    this.width = width;
    this.height = height;
    this.pixelScale = pixelScale;
    this.jittered = jittered;
  }

  /**
   * The rays of each eye.
   * @param {import("../types.js").Snapshot} snapshot
   * @param {number} width
   * @param {number} height
   * @param {number[]} [jitter]
   */
  static eyesOf(snapshot, width, height, jitter) {
    const { stereo, eyeSeparation } = snapshot.scene;

    if (stereo === "none" || width < 2) return [raysFor(snapshot, width, height, 0, jitter)];
    return [0, 1].map((eye) => {
      const own = stereo === "side-by-side" ? (width + eye) >> 1 : width;
      const apart = eyeSeparation || raysFor(snapshot, own, height).distance / 30;
      return raysFor(snapshot, own, height, (eye - 0.5) * apart, jitter);
    });
  }

  /**
   * Adds a pass. Returns false, and is spoilt, if the casting gave up.
   * @param {Prepared} prepared
   * @param {import("./ray-caster.js").Casting} casting
   */
  async expose(prepared, casting) {
    const { scene } = prepared.snapshot;
    const jitter = this.jittered ? jitterOf(this.passes) : [0, 0, 0];
    const eyes = Film.eyesOf(prepared.snapshot, this.width, this.height, jitter);
    const depths =
      scene.renderStyle === "cel" &&
      prepared.volumes.length > 0 &&
      scene.outlineColor[3] > 0 &&
      !reducesValues(scene.blendMode);
    const weights = [0, 1].map((axis) =>
      Array.from({ length: 2 * REACH + 1 }, (_, n) =>
        FILTERS[scene.pixelFilter](Math.abs(n - REACH + jitter[axis])),
      ),
    );
    const needsSums = this.jittered || depths || eyes.length > 1 || scene.pixelFilter !== "box";
    // On a GPU, a second pass costs less than compiling the ray caster again for refining.
    const isDirect = this.device.isSoftware && !needsSums && !addsProjections(prepared);
    const background = isDirect ? backgroundOf(scene) : undefined;

    for (const [eye, rays] of eyes.entries()) {
      const frame = aim(prepared, rays, this.pixelScale, jitter[2]);
      frame.shadows = await castShadows(this.device, frame, this.width * this.height);
      const pass = await castRays(this.device, frame, { ...casting, depths, background });
      if (!pass) return false;
      if (needsSums) await this.#add(eye, frame, pass, weights, depths);
      else this.#plain = pass[0];
    }
    this.#weight += weights.reduce(
      (all, axis) => all * axis.reduce((sum, weight) => sum + weight),
      1,
    );
    this.passes++;
    return true;
  }

  /**
   * @param {number} eye
   * @param {Frame} frame
   * @param {Texture[]} pass
   * @param {number[][]} weights Across and down.
   * @param {boolean} outlines
   */
  async #add(eye, frame, [total, rest], weights, outlines) {
    const { device } = this;
    const features = {
      PIXELS: 0,
      WITH_REST: 0,
      REACH,
      OUTLINES: outlines,
      ...fogFeatures(outlines ? frame.scene.fog : "none"),
    };
    const program = await device.program(
      define(features) + shaderFiles("output.glsl", "fog.glsl", "expose.glsl"),
    );
    const [sums, earlier] = (this.#eyes[eye] ??= [0, 1].map(
      () => new Texture(device, "RGBA32UI", total.size),
    )).reverse();
    const used = weights.map((axis) => axis.map(Boolean));

    device.drawInto([sums]);
    program.cover({
      ...(outlines && outlineUniforms(frame)),
      carried_total: total,
      carried_rest: rest ?? null,
      earlier_total: earlier,
      is_first: this.passes === 0,
      weights: weights[0].flatMap((across, n) => [across, weights[1][n]]),
      taps: [
        ...used.map((axis) => axis.indexOf(true)),
        ...used.map((axis) => axis.lastIndexOf(true)),
      ],
    });
  }

  /**
   * Puts the pixels on the device's canvas, upside down. It must follow `expose` within one job.
   * @param {import("../types.js").Properties} scene
   */
  async develop(scene) {
    const { device, width, height } = this;
    const { stereo } = scene;
    const sums = this.#plain ?? this.#eyes[0]?.[0];
    if (!sums) return; // The ray caster has put them there.

    const two = this.#eyes.length > 1;
    const features = {
      PIXELS: 1,
      WITH_REST: 0,
      SIDE_BY_SIDE: two && stereo === "side-by-side",
      ANAGLYPH: two && stereo === "anaglyph",
    };
    const program = await device.program(
      define(features) + shaderFiles("output.glsl", "develop.glsl"),
    );

    device.drawOnCanvas(width, height, backgroundOf(scene));
    program.cover({
      carried_total: sums,
      earlier_total: this.#eyes[1]?.[0] ?? null,
      share: 1 / this.#weight,
      background: backgroundOf(scene),
    });
  }

  free() {
    for (const texture of this.#eyes.flat()) texture.free();
  }
}
