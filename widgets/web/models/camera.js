/** VlxCamera and VlxCursor: from where the scene is seen in 3D, and where it is sliced. */

import { builtIn } from "../built-in.js";
import { add, along, cross, dot, length, scale, unit } from "../render/math.js";
import { Model, addAccessors } from "./model.js";
import { convert, enumSpec } from "./values.js";

/** @typedef {import("../types.js").Vec3} Vec3 */

const DEGREE = Math.PI / 180;
/** The azimuth and elevation. @type {Record<string, number[]>} */
const SIDES = {
  anterior: [0, 0],
  posterior: [180, 0],
  left: [-90, 0],
  right: [90, 0],
  superior: [180, 90],
  inferior: [0, -90],
};

/**
 * Turns a vector anticlockwise, as seen from the tip of an axis.
 * @param {Vec3} vector @param {Vec3} axis @param {number} degrees
 */
export function turned(vector, axis, degrees) {
  const k = unit(axis),
    cos = Math.cos(degrees * DEGREE),
    sin = Math.sin(degrees * DEGREE);
  return along(
    add(scale(vector, cos), scale(cross(k, vector), sin)),
    k,
    dot(k, vector) * (1 - cos),
  );
}

/** @param {import("../types.js").Properties} angles */
function axesOf({ azimuth, elevation, roll }) {
  const a = azimuth * DEGREE,
    e = elevation * DEGREE;
  const back = [Math.cos(e) * Math.sin(a), Math.cos(e) * Math.cos(a), Math.sin(e)];
  const right = turned([-Math.cos(a), Math.sin(a), 0], back, -roll);
  return [right, cross(back, right), back];
}

export class Camera extends Model {
  constructor() {
    super(builtIn.properties.camera);
  }

  /** The picture's right and up, and the direction to the eye. */
  get _axes() {
    return axesOf(this.properties);
  }

  /** @param {string} side */
  lookFrom(side) {
    const [azimuth, elevation] = SIDES[convert("side", enumSpec(...Object.keys(SIDES)), side)];
    this.set({ azimuth, elevation, roll: 0 });
  }

  /**
   * Makes the scene appear to turn about an axis of the world.
   * @param {number} degrees @param {Vec3} axis
   */
  rotate(degrees, axis) {
    if (!length(axis)) return;
    const [right, , back] = this._axes.map((vector) => turned(vector, axis, -degrees));
    // At a pole any azimuth will do, and the roll makes up the rest.
    const level = Math.hypot(back[0], back[1]);
    const azimuth = level > 1e-9 ? Math.atan2(back[0], back[1]) / DEGREE : this.properties.azimuth;
    const elevation = Math.atan2(back[2], level) / DEGREE;
    const [levelRight, levelUp] = axesOf({ azimuth, elevation, roll: 0 });
    const roll = Math.atan2(-dot(right, levelUp), dot(right, levelRight)) / DEGREE;
    this.set({ azimuth, elevation, roll });
  }
}
addAccessors(Camera, builtIn.properties.camera);

/** @param {import("../types.js").Properties} cursor @returns {Vec3} */
export const positionOf = (cursor) => [cursor.positionX, cursor.positionY, cursor.positionZ];

export class Cursor extends Model {
  /** The normals of the sagittal, coronal and axial planes. @type {Vec3[]} */
  _axes = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];

  constructor() {
    super(builtIn.properties.cursor);
  }

  /** @type {Vec3} */
  get position() {
    return positionOf(this.properties);
  }

  set position([x, y, z]) {
    this.set({ positionX: x, positionY: y, positionZ: z });
  }
}
addAccessors(Cursor, builtIn.properties.cursor);
