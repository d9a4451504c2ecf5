/** Draws markers into a raster, from the pictures that the library painted of them. */

import { unpack } from "../data/unpack.js";
import { depthRange, project } from "./rays.js";
import { chooseSprite, loadSprite } from "./sprites.js";
import { Texture } from "./texture.js";

/** @typedef {import("./rasters.js").Raster} Raster */

/**
 * @typedef {object} Marker
 * @property {import("../types.js").Vec3} position
 * @property {string | null} text
 * @property {import("../types.js").Color} color
 * @property {boolean} onTop
 * @property {import("./sprites.js").Sprite[]} sprites
 */

const VERTEX = `
  layout(location = 0) in vec3 corner;
  void main() { place(vec3(corner.xy * (1.0 + corner.z * picture_terms.z), corner.z)); }
`;

const FRAGMENT = `
  uniform sampler2D picture;
  uniform vec4 area;
  uniform float opacity;
  void main() { put_layer(texture(picture, (gl_FragCoord.xy - area.xy) / area.zw) * opacity); }
`;

/**
 * Draws what some quadrilaterals cover of a picture, at their depths.
 * @param {Raster} raster
 * @param {number[][][]} quads Each has four corners in a Z: column, row and depth.
 * @param {Texture} picture
 * @param {number[]} area The left, top, width and height of the picture.
 * @param {number} opacity
 */
export async function drawQuads(
  { device, vertexHead, fragmentHead, uniforms },
  quads,
  picture,
  area,
  opacity,
) {
  const { gl } = device;
  const program = await device.program(fragmentHead + FRAGMENT, vertexHead + VERTEX);
  const corners = Float32Array.from(
    quads.flatMap((quad) => [0, 1, 2, 2, 1, 3].flatMap((i) => quad[i])),
  );
  const buffer = gl.createBuffer();

  gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
  gl.bufferData(gl.ARRAY_BUFFER, corners, gl.STREAM_DRAW);
  gl.enableVertexAttribArray(0);
  gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 0, 0);
  program.use({ ...uniforms, picture, area, opacity });
  gl.drawArrays(gl.TRIANGLES, 0, corners.length / 3);
  gl.disableVertexAttribArray(0);
  gl.deleteBuffer(buffer);
}

/**
 * Gets a marker ready for a 2D canvas.
 * @param {Marker} marker
 * @param {number} pixelScale
 * @returns {Promise<(context: CanvasRenderingContext2D, x: number, y: number) => void>} Draws it.
 */
export async function loadMarker(marker, pixelScale) {
  const sprite = chooseSprite(marker.sprites, pixelScale);
  const image = await loadSprite(sprite);
  const [left, top, width, height] = [...sprite.corner, image.width, image.height].map(
    (n) => (n * pixelScale) / sprite.scale,
  );

  return (context, x, y) => {
    context.globalAlpha = marker.color[3];
    context.drawImage(image, Math.round(x + left), Math.round(y + top), width, height);
    context.globalAlpha = 1;
  };
}

/** @param {Raster} raster @param {Marker[]} markers */
export async function drawMarkers(raster, markers) {
  const {
    device,
    frame: { rays, space, pixelScale },
  } = raster;
  const [front] = depthRange(rays, space.corners);

  for (const [index, marker] of markers.entries()) {
    const { position, onTop, color } = marker;
    const [column, row, own] = project(rays, position);
    if (own < rays.near || own > rays.far) continue;

    const { scale, corner, pixels } = chooseSprite(marker.sprites, pixelScale);
    const picture = await device.keep(pixels, "sprite", async () =>
      new Texture(device, "RGBA8", pixels.size.slice(0, 2))
        .interpolate()
        .store((await unpack(pixels)).data),
    );
    const [left, top] = [column, row].map((x, a) =>
      Math.floor(x + (corner[a] * pixelScale) / scale + 0.501),
    );
    const [width, height] = picture.size.map((side) => (side * pixelScale) / scale);
    const nearest = Math.min(front, own);
    const wanted = onTop ? Math.max(nearest - 1e-3 * (1 + Math.abs(nearest)), rays.near) : own;
    // Peeling would lose one of two markers at the same depth.
    const depth = wanted + 2e-6 * (1 + Math.abs(wanted)) * (markers.length - index);
    const quad = [0, 1, 2, 3].map((i) => [left + (i & 1) * width, top + (i >> 1) * height, depth]);
    await drawQuads(raster, [quad], picture, [left, top, width, height], color[3]);
  }
}
