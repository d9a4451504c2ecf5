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
  uniform vec4 area;
  uniform float marker_depth;
  void main() {
    vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1);
    place_on_picture(vec3(area.xy + area.zw * corner, marker_depth));
  }
`;

const FRAGMENT = `
  uniform sampler2D picture;
  uniform vec4 area;
  uniform float opacity;
  void main() { put_layer(texture(picture, (gl_FragCoord.xy - area.xy) / area.zw) * opacity); }
`;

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
export async function drawMarkers({ device, frame, vertexHead, fragmentHead, uniforms }, markers) {
  const { rays, space, pixelScale } = frame;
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
    const program = await device.program(fragmentHead + FRAGMENT, vertexHead + VERTEX);
    const area = [left, top, width, height];
    program.use({ ...uniforms, picture, area, marker_depth: depth, opacity: color[3] });
    device.gl.drawArrays(device.gl.TRIANGLE_STRIP, 0, 4);
  }
}
