/** How the pointer, fingers and keys move a <volumex-slice-view>, its cursor and its window. */

import { ARROWS, ZOOM_KEYS } from "../elements/dom.js";
import { watchGestures, watchKeys } from "../elements/gestures.js";

/** @typedef {import("./slice-view.js").SliceView} SliceView */

const ZOOM_STEP = 1.12;
const WINDOW_DRAG = 250; // pixels that widen a window e times, or move it by its width
const ZOOM_DRAG = 150; // pixels that zoom e times
const KEY_PIXELS = 16;

/**
 * The picture moves by some CSS pixels, and then grows about a place in it.
 * @param {SliceView} view @param {number} right @param {number} down
 */
function move(view, right, down, factor = 1, x = view.clientWidth / 2, y = view.clientHeight / 2) {
  const { _settings: settings } = view,
    { panX, panY, zoom } = settings.properties;
  const { pixel, width, height } = view._layOut();
  settings._setClamped({ zoom: zoom * factor });
  const shrinking = 1 - zoom / settings.properties.zoom;
  settings._setClamped({
    panX: panX + pixel * ((x - width / 2) * shrinking - right),
    panY: panY - pixel * ((y - height / 2) * shrinking - down),
  });
}

/** @param {SliceView} view @param {number} right @param {number} down */
function dragWindow({ volume }, right, down) {
  const look = volume?._sliceLook;
  if (!volume || !look) return;
  // A signed map keeps 0 in its middle.
  const level = look.level + (look.colormap === "signed" ? 0 : (look.window * down) / WINDOW_DRAG);
  const window = Math.max(look.window * Math.exp(right / WINDOW_DRAG), 1e-6 * Math.abs(level));
  volume._setClamped({ window, level });
}

/** @param {SliceView} view */
export function watchSliceInput(view) {
  /** @param {number} x @param {number} y */
  const putCursor = (x, y) => (view.cursor.position = view._layOut().unproject(x, y));
  let turns = 0,
    hasMoved = false;

  view.addEventListener("contextmenu", (event) => view._takesInput && event.preventDefault());
  watchGestures(view, {
    press: () => (hasMoved = false),
    drag(x, y, right, down, { button, shiftKey, ctrlKey }) {
      if (!view._takesInput) return;
      if (button === 2) dragWindow(view, right, down);
      else if (button === 1 || shiftKey) move(view, right, down);
      else if (ctrlKey) move(view, 0, 0, Math.exp(-down / ZOOM_DRAG));
      else hasMoved = Boolean(putCursor(x, y));
    },
    tap(x, y, { button }) {
      if (view._takesInput && button === 0) hasMoved = Boolean(putCursor(x, y));
    },
    release: (completed) => completed && hasMoved && view._emitPicked(view.cursor.position),
    pinch: (x, y, right, down, factor) => view._takesInput && move(view, right, down, factor, x, y),
    wheel(x, y, notches, event) {
      if (!view._takesWheel(event)) return false;
      if (event.ctrlKey) move(view, 0, 0, ZOOM_STEP ** -notches, x, y);
      // A notch is one slice however far the browser would scroll, and a touchpad adds up to one.
      else turns += Math.max(Math.min(2.5 * notches, 1), -1);
      if (Math.abs(turns) >= 1) view.step(-Math.sign(turns));
      turns %= 1;
      return true;
    },
  });
  watchKeys(view, ({ key, shiftKey, ctrlKey, metaKey, altKey }) => {
    const arrow = ARROWS[key],
      zoom = ZOOM_KEYS[key];
    if (!view._takesInput || metaKey || altKey || (ctrlKey && !arrow)) return false;
    const [right, down] = (arrow ?? []).map((part) => part * KEY_PIXELS);
    const [x, y] = view._layOut().project(view.cursor.position);

    if (arrow && ctrlKey && shiftKey) dragWindow(view, right, down);
    else if (arrow && ctrlKey) putCursor(x + right / 4, y + down / 4);
    else if (arrow && shiftKey) move(view, right, down);
    else if (arrow) view.step(arrow[0] - arrow[1]);
    else if (key.startsWith("Page")) view.step(key === "PageUp" ? 10 : -10);
    else if (zoom) move(view, 0, 0, ZOOM_STEP ** zoom, x, y);
    else if (key === "Home") view.resetView();
    else if (key === "Enter") view._emitPicked(view.cursor.position);
    else return false;
    return true;
  });
}
