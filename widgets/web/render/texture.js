/** Textures, and tables: long arrays that are folded into the rows of one. */

import { builtIn } from "../built-in.js";
import { product } from "./math.js";

/** @typedef {import("./device.js").Device} Device */
/** @typedef {keyof typeof FORMATS} FormatName */

const R16_EXT = 0x822a;

/** For each sized format: the format and type of its texels, and their bytes. */
const FORMATS = /** @type {const} */ ({
  R8: ["RED", "UNSIGNED_BYTE", 1],
  R16: ["RED", "UNSIGNED_SHORT", 2],
  R32F: ["RED", "FLOAT", 4],
  R8UI: ["RED_INTEGER", "UNSIGNED_BYTE", 1],
  R16UI: ["RED_INTEGER", "UNSIGNED_SHORT", 2],
  R32UI: ["RED_INTEGER", "UNSIGNED_INT", 4],
  RG32UI: ["RG_INTEGER", "UNSIGNED_INT", 8],
  RGBA8: ["RGBA", "UNSIGNED_BYTE", 4],
  RGBA16F: ["RGBA", "HALF_FLOAT", 8],
  RGBA32F: ["RGBA", "FLOAT", 16],
  RGBA32UI: ["RGBA_INTEGER", "UNSIGNED_INT", 16],
  DEPTH_COMPONENT32F: ["DEPTH_COMPONENT", "FLOAT", 4],
});

export class Texture {
  /**
   * It is read at its nearest texel, until `interpolate` is called.
   * @param {Device} device
   * @param {FormatName} format
   * @param {number[]} size Two or three numbers.
   * @param {number} target
   */
  constructor({ gl }, format, size, target = size.length > 2 ? gl.TEXTURE_3D : gl.TEXTURE_2D) {
    const internal = format === "R16" ? R16_EXT : gl[format];

    this.gl = gl;
    this.format = format;
    this.size = size;
    this.target = target;
    this.bytes = product(size) * FORMATS[format][2];
    this.name = gl.createTexture();
    this.interpolate(false);
    for (const wrap of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T, gl.TEXTURE_WRAP_R])
      gl.texParameteri(target, wrap, gl.CLAMP_TO_EDGE);
    if (size.length > 2) gl.texStorage3D(target, 1, internal, size[0], size[1], size[2]);
    else gl.texStorage2D(target, 1, internal, size[0], size[1]);
  }

  bind() {
    this.gl.bindTexture(this.target, this.name);
  }

  interpolate(linear = true) {
    const { gl } = this;

    this.bind();
    for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER])
      gl.texParameteri(this.target, filter, linear ? gl.LINEAR : gl.NEAREST);
    return this;
  }

  /**
   * Fills it all or, in three dimensions, some slices.
   * @param {ArrayBufferView} texels
   */
  store(texels, firstSlice = 0, slices = this.size[2]) {
    const {
      gl,
      target,
      size: [width, height],
    } = this;
    const [format, type] = FORMATS[this.format];

    this.bind();
    if (slices)
      gl.texSubImage3D(
        target,
        0,
        0,
        0,
        firstSlice,
        width,
        height,
        slices,
        gl[format],
        gl[type],
        texels,
      );
    else gl.texSubImage2D(target, 0, 0, 0, width, height, gl[format], gl[type], texels);
    return this;
  }

  free() {
    this.gl.deleteTexture(this.name);
  }
}

/**
 * @param {Device} device
 * @param {"RGBA32F" | "RGBA32UI" | "R32UI"} format
 * @param {ArrayLike<number>[]} parts They lie one after another.
 * @param {string} [scratchName] Makes it one of the device's scratch textures.
 */
export function makeTable(device, format, parts, scratchName) {
  const width = builtIn.constants.TABLE_WIDTH;
  const perRow = (width * FORMATS[format][2]) / 4;
  const size = [width, Math.ceil(parts.reduce((sum, part) => sum + part.length, 1) / perRow)];
  const numbers = new (format === "RGBA32F" ? Float32Array : Uint32Array)(size[1] * perRow);

  parts.reduce((at, part) => (numbers.set(part, at), at + part.length), 0);
  return (
    scratchName ? device.scratch(scratchName, format, size) : new Texture(device, format, size)
  ).store(numbers);
}
