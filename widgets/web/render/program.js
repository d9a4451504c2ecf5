/** Shader programs, whose uniforms are set from plain objects. */

import { builtIn } from "../built-in.js";
import { inflate } from "../data/pieces.js";
import { sleep } from "../data/turns.js";

/** @typedef {import("./device.js").Device} Device */

/**
 * By name: a number, a flat array, a Texture, or for a struct the same again. A sampler that is
 * not read may be null.
 * @typedef {Record<string, any>} Uniforms
 */

const PRECISIONS = [
  "float",
  "int",
  "sampler2D",
  "usampler2D",
  "sampler3D",
  "usampler3D",
  "usampler2DArray",
];
const HEAD = [
  "#version 300 es",
  "#define COMPUTE 0",
  ...PRECISIONS.map((type) => `precision highp ${type};\n`),
].join("\n");

/** @type {Record<string, string>} What follows "uniform" in the call that sets each type. */
const SETTERS = {
  FLOAT: "1fv",
  FLOAT_VEC2: "2fv",
  FLOAT_VEC3: "3fv",
  FLOAT_VEC4: "4fv",
  BOOL: "1iv",
  INT: "1iv",
  INT_VEC2: "2iv",
  INT_VEC3: "3iv",
  INT_VEC4: "4iv",
  UNSIGNED_INT: "1uiv",
  FLOAT_MAT3: "Matrix3fv",
  FLOAT_MAT3x4: "Matrix3x4fv",
  FLOAT_MAT4x3: "Matrix4x3fv",
};

/** @type {Record<string, [import("./texture.js").FormatName, number[]]>} For a sampler that is not read. */
const STAND_INS = {
  SAMPLER_2D: ["R8", [1, 1]],
  SAMPLER_3D: ["R8", [1, 1, 1]],
  UNSIGNED_INT_SAMPLER_2D: ["R8UI", [1, 1]],
  UNSIGNED_INT_SAMPLER_3D: ["R8UI", [1, 1, 1]],
};

/** @type {(definitions: Record<string, number | boolean>, prefix?: string) => string} */
export const define = (definitions, prefix = "") =>
  Object.entries(definitions)
    .map(([name, value]) => `#define ${prefix}${name} ${Number(value)}\n`)
    .join("");

/** @type {Record<string, string> | undefined} */
let shaders;

/** This comes before any use of `shaderFiles`. */
export async function unpackShaders() {
  shaders ??= JSON.parse(new TextDecoder().decode(await inflate(builtIn.shaders)));
}

/** @type {(...names: string[]) => string} Files of the GL back end's shaders. */
export const shaderFiles = (...names) => names.map((name) => shaders?.[name]).join("\n");

/** @type {(property: string, nick: string) => number} The number of a value of one of the scene's enums. */
export const enumNumber = (property, nick) =>
  builtIn.properties.scene[property].values?.indexOf(nick) ?? 0;

export class Program {
  /** @param {Device} device @param {WebGLProgram} name It is linked. */
  constructor(device, name) {
    const { gl } = device;
    const typeNames = [...Object.keys(SETTERS), ...Object.keys(STAND_INS)];

    this.device = device;
    this.name = name;
    this.uniforms = Array.from(
      { length: gl.getProgramParameter(name, gl.ACTIVE_UNIFORMS) },
      (_, i) => {
        const info = /** @type {WebGLActiveInfo} */ (gl.getActiveUniform(name, i));
        return {
          path: info.name.replace("[0]", "").split("."),
          type: typeNames.find((type) => /** @type {any} */ (gl)[type] === info.type) ?? "",
          location: gl.getUniformLocation(name, info.name),
        };
      },
    );
  }

  /** @param {Device} device @param {string} fragment @param {string} vertex */
  static async build(device, fragment, vertex = shaderFiles("cover.vert")) {
    const { gl } = device;
    const COMPLETION_STATUS = 0x91b1;
    const name = gl.createProgram();
    const shaders = [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].map((kind, i) => {
      const shader = /** @type {WebGLShader} */ (gl.createShader(kind));
      gl.shaderSource(shader, HEAD + [vertex, fragment][i]);
      gl.compileShader(shader);
      gl.attachShader(name, shader);
      return shader;
    });

    gl.linkProgram(name);
    while (device.compilesAside && gl.getProgramParameter(name, COMPLETION_STATUS) === false)
      await sleep(1);

    const linked = gl.getProgramParameter(name, gl.LINK_STATUS);
    const log =
      linked || shaders.map((s) => gl.getShaderInfoLog(s)).join("") || gl.getProgramInfoLog(name);
    shaders.forEach((shader) => gl.deleteShader(shader));
    if (!linked)
      throw new Error(`The graphics driver refused the shader: ${`${log}`.split("\n")[0]}`);
    return new Program(device, name);
  }

  /**
   * Makes it current. Every uniform that it has must get a value, so none is ever forgotten.
   * @param {Uniforms} values
   * @param {boolean} partly Whether those that have none are of no account.
   */
  use(values, partly = false) {
    const { device } = this;
    const { gl } = device;
    let unit = 0;

    gl.useProgram(this.name);
    for (const { path, type, location } of this.uniforms) {
      const value = path.reduce((within, name) => within?.[name], /** @type {any} */ (values));
      const setter = SETTERS[type];
      if (value === undefined && partly && setter) continue;
      if (value === undefined && !partly)
        throw new Error(`The shader’s uniform ${path.join(".")} has no value.`);
      if (!setter) {
        gl.activeTexture(gl.TEXTURE0 + unit);
        (value ?? device.scratch(type, ...STAND_INS[type])).bind();
        gl.uniform1i(location, unit++);
      } else {
        const numbers = value.length === undefined ? [Number(value)] : value;
        /** @type {any} */ (gl)[`uniform${setter}`](
          location,
          ...(setter.startsWith("M") ? [false] : []),
          numbers,
        );
      }
    }
  }

  /**
   * Runs it for every pixel of what is being drawn into.
   * @param {Uniforms} values
   */
  cover(values) {
    const { gl } = this.device;

    this.use(values);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }
}
