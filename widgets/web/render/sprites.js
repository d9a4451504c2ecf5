/** Markers and captions as the library painted them, so that they look the same in every browser. */

import { unpack } from "../data/unpack.js";

/**
 * @typedef {object} Sprite
 * @property {number} scale
 * @property {number[]} corner Its top left one, in its own pixels from the place that it marks.
 * @property {import("../types.js").PackedGrid} pixels Premultiplied RGBA.
 */

/** @type {WeakMap<Sprite, ImageBitmap>} */
const images = new WeakMap();

/** @type {(sprites: Sprite[], scale: number) => Sprite} They come at rising scales. */
export const chooseSprite = (sprites, scale) =>
  sprites.find((sprite) => sprite.scale >= scale) ?? sprites[sprites.length - 1];

/** @param {Sprite} sprite @returns {Promise<ImageBitmap>} For a 2D canvas. */
export async function loadSprite(sprite) {
  let image = images.get(sprite);

  if (!image) {
    const { data, size } = await unpack(sprite.pixels);
    const straight = Uint8ClampedArray.from(data, (byte, i) =>
      i % 4 < 3 ? (255 * byte) / data[i | 3] : byte,
    );
    image = await createImageBitmap(new ImageData(straight, size[0]));
    images.set(sprite, image);
  }
  return image;
}
