/** The one WebGL context that all views of a page share, since browsers allow only a few. */

import { Queue, nextTask, sleep } from "../data/turns.js";
import { Program, unpackShaders } from "./program.js";
import { Texture } from "./texture.js";

const MEBIBYTE = 1 << 20;
const MOST_PROGRAMS = 48;
const MOST_LOSSES = 4; // within LOSS_MEMORY; after that the device is given up
const LOSS_MEMORY = 60000; // ms

/** The context was lost, or ran out of memory. Drawing again may work. */
export class DeviceFault extends Error {}

/** All drawing goes through this, one job at a time. */
const queue = new Queue();

/** @type {Device | null} */
let current = null;
/** @type {number[]} When contexts were lost. */
let losses = [];
/** The bytes that volumes' textures may take. WebGL does not tell what the device has. */
let budget =
  256 * MEBIBYTE * Math.min(/** @type {any} */ (globalThis.navigator)?.deviceMemory ?? 4, 8);

export class Device {
  /** @type {Map<string, Promise<Program>>} By their source, oldest first. */
  #programs = new Map();
  /** @type {Map<object, Map<string, {texture: Texture, job: number}>>} By their owner and kind. */
  #kept = new Map();
  /** @type {Map<string, Texture>} */
  #scratch = new Map();
  #job = 0;

  constructor() {
    this.canvas = document.createElement("canvas");
    const gl = this.canvas.getContext("webgl2", {
      antialias: false,
      depth: false,
      premultipliedAlpha: false,
      preserveDrawingBuffer: true,
      powerPreference: "high-performance",
    });
    if (!gl) throw new Error("This browser has no WebGL 2, or has it turned off.");

    this.gl = gl;
    this.filtersShorts = gl.getExtension("EXT_texture_norm16") !== null;
    this.filtersFloats = gl.getExtension("OES_texture_float_linear") !== null;
    this.compilesAside = gl.getExtension("KHR_parallel_shader_compile") !== null;
    /** @type {number} */
    this.mostVolumeSide = gl.getParameter(gl.MAX_3D_TEXTURE_SIZE);
    /** @type {number} */
    this.mostPictureSide = Math.min(gl.getParameter(gl.MAX_TEXTURE_SIZE), 8192);
    /** @type {number} */
    this.mostSamplers = gl.getParameter(gl.MAX_TEXTURE_IMAGE_UNITS);
    const about = gl.getExtension("WEBGL_debug_renderer_info");
    this.isSoftware = /SwiftShader|llvmpipe|Basic Render/.test(
      gl.getParameter(about?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER),
    );
    this.framebuffer = gl.createFramebuffer();
    gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
    gl.disable(gl.DITHER);
  }

  get budget() {
    return budget;
  }

  /** Throws if the context is lost, or something could not be allocated. */
  check() {
    const { gl } = this;
    const error = gl.getError();

    if (error === gl.OUT_OF_MEMORY) {
      budget /= 2;
      gl.getExtension("WEBGL_lose_context")?.loseContext();
    }
    if (gl.isContextLost()) throw new DeviceFault();
    if (error !== gl.NO_ERROR) throw new Error(`WebGL failed with error ${error}.`);
  }

  /** Waits, without blocking, until the device has done all that it was given. */
  async finish() {
    const { gl } = this;
    const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);

    gl.flush();
    while (fence && gl.getSyncParameter(fence, gl.SYNC_STATUS) === gl.UNSIGNALED)
      await (document.hidden ? nextTask() : sleep(1));
    gl.deleteSync(fence);
    this.check();
  }

  /**
   * @param {string} fragment The source, without its version.
   * @param {string} [vertex] By default, one triangle over the picture.
   */
  program(fragment, vertex) {
    const key = fragment + vertex;
    const program = this.#programs.get(key) ?? Program.build(this, fragment, vertex);

    this.#programs.delete(key);
    this.#programs.set(key, program);
    for (const [oldKey, old] of this.#programs)
      if (this.#programs.size > MOST_PROGRAMS) {
        this.#programs.delete(oldKey);
        old.then(
          ({ name }) => this.gl.deleteProgram(name),
          () => {},
        );
      }
    return program;
  }

  /**
   * A texture that is made once from something that never changes, and kept while there is room.
   * @param {object} owner
   * @param {string} kind
   * @param {() => Promise<Texture>} make
   */
  async keep(owner, kind, make) {
    const texture = this.#kept.get(owner)?.get(kind)?.texture ?? (await make());
    const kinds = this.#kept.get(owner) ?? new Map();

    kinds.set(kind, { texture, job: this.#job });
    this.#kept.delete(owner);
    this.#kept.set(owner, kinds);
    return texture;
  }

  /** Frees the textures that were used longest ago, until the rest are within the budget. */
  #trim() {
    const all = [...this.#kept.values()].flatMap((kinds) => [...kinds.values()]);
    let bytes = all.reduce((sum, { texture }) => sum + texture.bytes, 0);

    for (const [owner, kinds] of this.#kept) {
      for (const [kind, { texture, job }] of kinds)
        if (bytes > budget / 2 && job < this.#job) {
          bytes -= texture.bytes;
          texture.free();
          kinds.delete(kind);
        }
      if (kinds.size === 0) this.#kept.delete(owner);
    }
  }

  /**
   * A texture whose contents last no longer than the job.
   * @param {string} name
   * @param {import("./texture.js").FormatName} format
   * @param {number[]} size
   * @param {number} [target]
   */
  scratch(name, format, size, target) {
    let texture = this.#scratch.get(name);

    if (`${texture?.size}` !== `${size}` || !texture) {
      texture?.free();
      texture = new Texture(this, format, size, target);
      this.#scratch.set(name, texture);
    }
    return texture;
  }

  /**
   * Directs drawing into pictures of one size.
   * @param {Texture[]} colors
   * @param {Texture} [depths]
   */
  drawInto(colors, depths) {
    const { gl } = this;
    const points = [gl.COLOR_ATTACHMENT0, gl.COLOR_ATTACHMENT1];

    gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer);
    points.forEach((point, i) =>
      gl.framebufferTexture2D(gl.FRAMEBUFFER, point, gl.TEXTURE_2D, colors[i]?.name ?? null, 0),
    );
    gl.framebufferTexture2D(
      gl.FRAMEBUFFER,
      gl.DEPTH_ATTACHMENT,
      gl.TEXTURE_2D,
      depths?.name ?? null,
      0,
    );
    gl.drawBuffers(points.slice(0, colors.length));
    const [width, height] = colors[0].size;
    gl.viewport(0, 0, width, height);
  }

  /**
   * Directs drawing to the canvas, which gets a size and a colour.
   * @param {number} width
   * @param {number} height
   * @param {number[]} color Premultiplied.
   */
  drawOnCanvas(width, height, [red, green, blue, alpha]) {
    const { gl, canvas } = this;

    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.viewport(0, 0, width, height);
    gl.clearColor(red / (alpha || 1), green / (alpha || 1), blue / (alpha || 1), alpha);
    gl.clear(gl.COLOR_BUFFER_BIT);
  }

  /**
   * Fills a 2D canvas with the picture on the device's own, which is upside down.
   * @param {CanvasRenderingContext2D} context
   */
  copyTo(context) {
    const { gl } = this;
    const { width, height } = this.canvas;
    const scales = context.canvas.width !== width || context.canvas.height !== height;
    let source = this.canvas;

    // With no GPU, the browser's own way from one canvas to another costs several passes.
    if (this.isSoftware) {
      const pixels = new ImageData(width, height);
      gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, pixels.data);
      if (!scales) return context.putImageData(pixels, 0, 0);
      source = Object.assign(document.createElement("canvas"), { width, height });
      source.getContext("2d", { willReadFrequently: true })?.putImageData(pixels, 0, 0);
    }
    context.save();
    context.globalCompositeOperation = "copy";
    context.imageSmoothingEnabled = scales;
    if (!this.isSoftware) context.setTransform(1, 0, 0, -1, 0, context.canvas.height);
    context.drawImage(source, 0, 0, context.canvas.width, context.canvas.height);
    context.restore();
  }

  /**
   * Draws a strip of four vertices for each item of a list.
   * @param {number[]} numbers
   * @param {number[]} sizes How many of an item's numbers each attribute takes.
   */
  drawInstances(numbers, sizes) {
    const { gl } = this;
    const stride = sizes.reduce((sum, size) => sum + size);
    const [vertices, buffer] = [gl.createVertexArray(), gl.createBuffer()];

    gl.bindVertexArray(vertices);
    gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
    gl.bufferData(gl.ARRAY_BUFFER, Float32Array.from(numbers), gl.STREAM_DRAW);
    sizes.reduce((offset, size, index) => {
      gl.enableVertexAttribArray(index);
      gl.vertexAttribPointer(index, size, gl.FLOAT, false, 4 * stride, 4 * offset);
      gl.vertexAttribDivisor(index, 1);
      return offset + size;
    }, 0);
    gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, numbers.length / stride);
    gl.deleteVertexArray(vertices);
    gl.deleteBuffer(buffer);
  }

  /**
   * The first texel of a picture that holds floats as their bits.
   * @param {Texture} texture
   */
  readFirst({ name, target }) {
    const { gl } = this;
    const words = new Uint32Array(4);
    const reader = gl.createFramebuffer();

    gl.bindFramebuffer(gl.FRAMEBUFFER, reader);
    if (target === gl.TEXTURE_2D)
      gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, target, name, 0);
    else gl.framebufferTextureLayer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, name, 0, 0);
    gl.readPixels(0, 0, 1, 1, gl.RGBA_INTEGER, gl.UNSIGNED_INT, words);
    gl.deleteFramebuffer(reader);
    return new Float32Array(words.buffer);
  }

  /**
   * Runs a job when those before it have ended. A lost context is replaced by a new one.
   * @template T
   * @param {(device: Device) => Promise<T>} job
   */
  static run(job) {
    return queue.run(async () => {
      await unpackShaders();
      const device = Device.#open();
      device.#job++;
      try {
        return await job(device);
      } catch (error) {
        throw device.gl.isContextLost() ? new DeviceFault() : error;
      } finally {
        device.#trim();
      }
    });
  }

  /** @param {() => void} action It runs while no job is using any texture. */
  static between(action) {
    queue.run(async () => action());
  }

  /** A device that is reset again and again is most likely short of memory. */
  static #open() {
    const now = performance.now();

    losses = losses.filter((time) => now - time < LOSS_MEMORY);
    if (current?.gl.isContextLost()) {
      current = null;
      if (losses.push(now) > 1) budget = Math.max(budget / 2, 64 * MEBIBYTE);
    }
    if (losses.length > MOST_LOSSES) throw new Error("The graphics device keeps failing.");
    try {
      return (current ??= new Device());
    } catch (error) {
      // After a reset, a browser may take a moment to have WebGL again.
      if (losses.length === 0) throw error;
      losses.push(now);
      throw new DeviceFault();
    }
  }
}
