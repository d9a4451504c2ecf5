/** How the pointer, fingers and keys move the camera of a <volumex-view>. */

import { along, clamp, scale } from "../render/math.js";
import { raysFor } from "../render/rays.js";
import { ARROWS, ZOOM_KEYS } from "./dom.js";
import { watchGestures, watchKeys } from "./gestures.js";

/** @typedef {import("./volume-view.js").VolumeView} VolumeView */

const DEGREES_ACROSS = 220; // for a drag across the view's shorter side
const ZOOM_STEP = 1.12;
const KEY_DEGREES = 5;
const KEY_PAN = 0.04; // of the view's shorter side

/** From −180 to 180. @param {number} degrees */
const wrapped = (degrees) => degrees - 360 * Math.round(degrees / 360);

/**
 * The near side of the scene moves to the right and down by these angles.
 * @param {VolumeView} view @param {number} right @param {number} down
 */
function turn({ _activeCamera: camera, _settings: settings }, right, down) {
  if (!settings.properties.keepUpright) {
    const [across, up] = camera._axes;
    camera.rotate(Math.hypot(right, down), along(scale(up, right), across, down));
    return;
  }
  // An elevation that a script has set beyond a pole is first brought back.
  let { azimuth } = camera.properties,
    elevation = wrapped(camera.properties.elevation);
  if (Math.abs(elevation) > 90) [azimuth, elevation] = [azimuth + 180, wrapped(180 - elevation)];
  camera.set({
    azimuth: wrapped(azimuth + right),
    elevation: clamp(elevation + down, -90, 90),
    roll: 0,
  });
}

/**
 * What lies at the target's depth moves by these CSS pixels, and then grows.
 * @param {VolumeView} view @param {number} right @param {number} down
 */
function move(view, right, down, factor = 1) {
  const { pixel } = raysFor(view._snapshot(), view.clientWidth, view.clientHeight);
  const { panX, panY, zoom } = view._activeCamera.properties;
  view._activeCamera._setClamped({
    panX: panX - right * pixel,
    panY: panY + down * pixel,
    zoom: zoom * factor,
  });
}

/** @param {VolumeView} view */
export function watchViewInput(view) {
  const side = () => Math.min(view.clientWidth, view.clientHeight);

  watchGestures(view, {
    drag(x, y, right, down, { button, shiftKey }) {
      if (!view._takesInput || button > 1) return;
      if (button === 1 || shiftKey) move(view, right, down);
      else turn(view, (right * DEGREES_ACROSS) / side(), (down * DEGREES_ACROSS) / side());
    },
    pinch: (x, y, right, down, factor) => view._takesInput && move(view, right, down, factor),
    tap: (x, y, { button }) => button === 0 && view._pickByUser(x, y),
    wheel(x, y, notches, event) {
      if (!view._takesWheel(event)) return false;
      move(view, 0, 0, ZOOM_STEP ** -notches);
      return true;
    },
  });
  watchKeys(view, ({ key, shiftKey, ctrlKey, metaKey, altKey }) => {
    const arrow = ARROWS[key],
      zoom = ZOOM_KEYS[key];
    if (!view._takesInput || ctrlKey || metaKey || altKey) return false;
    if (arrow && shiftKey) move(view, arrow[0] * KEY_PAN * side(), arrow[1] * KEY_PAN * side());
    else if (arrow) turn(view, arrow[0] * KEY_DEGREES, arrow[1] * KEY_DEGREES);
    else if (zoom) move(view, 0, 0, ZOOM_STEP ** zoom);
    else if (key === "Home") view.resetView();
    else if (key === "Enter") view._pickByUser(view.clientWidth / 2, view.clientHeight / 2);
    else return false;
    return true;
  });
}
