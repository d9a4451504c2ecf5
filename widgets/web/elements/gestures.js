/** Turns the events of mice, pens and fingers into taps, drags, pinches and turns of the wheel. */

/**
 * Places and moves are in CSS pixels, from the element's top left.
 * @typedef {object} Gestures
 * @property {(x: number, y: number, event: PointerEvent) => void} [press]
 * @property {(x: number, y: number, right: number, down: number, press: PointerEvent) => void} drag
 * @property {(x: number, y: number, press: PointerEvent) => void} [tap]
 * @property {(completed: boolean) => void} [release] Not completed if a pinch or a scroll took over.
 * @property {(x: number, y: number, right: number, down: number, factor: number) => void} [pinch]
 * @property {(x: number, y: number, notches: number, event: WheelEvent) => boolean} [wheel]
 *   Notches count toward the user. It returns whether it had a use for them.
 */

const MOUSE_SLACK = 3,
  FINGER_SLACK = 8; // pixels that a tap may move

/** @param {HTMLElement} element @param {MouseEvent} event */
function locate(element, event) {
  const box = element.getBoundingClientRect();
  // A transform of the page may have scaled the element.
  const zoom = box.width / element.offsetWidth || 1;
  return [
    (event.clientX - box.left) / zoom - element.clientLeft,
    (event.clientY - box.top) / zoom - element.clientTop,
  ];
}

/** The middle of the first two places, and their distance. @param {Iterable<number[]>} places */
function spanOf([a, b]) {
  return [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, Math.hypot(a[0] - b[0], a[1] - b[1]) || 1];
}

/** @param {HTMLElement} element @param {Gestures} on */
export function watchGestures(element, on) {
  /** @type {Map<number, number[]>} */
  const places = new Map();
  /** The press that may become a tap or a drag. @type {PointerEvent | null} */
  let press = null;
  let dragging = false;

  /** @param {boolean} completed */
  function release(completed) {
    if (press) on.release?.(completed);
    press = null;
  }

  element.addEventListener("pointerdown", (event) => {
    const [x, y] = locate(element, event);
    if (event.isPrimary) places.clear();
    places.set(event.pointerId, [x, y]);
    if (event.isTrusted) element.setPointerCapture(event.pointerId);
    if (event.button === 1) event.preventDefault(); // or the browser starts to scroll
    release(false);
    if (places.size > 1) return;
    [press, dragging] = [event, false];
    on.press?.(x, y, event);
  });
  element.addEventListener("pointermove", (event) => {
    const last = places.get(event.pointerId),
      [x, y] = locate(element, event);
    if (!last) return;
    if (places.size > 1) {
      const [oldX, oldY, oldSpan] = spanOf(places.values());
      const [newX, newY, span] = spanOf(places.set(event.pointerId, [x, y]).values());
      on.pinch?.(newX, newY, newX - oldX, newY - oldY, span / oldSpan);
    } else if (press) {
      const slack = event.pointerType === "mouse" ? MOUSE_SLACK : FINGER_SLACK;
      dragging ||= Math.hypot(x - last[0], y - last[1]) > slack;
      if (!dragging) return;
      places.set(event.pointerId, [x, y]);
      on.drag(x, y, x - last[0], y - last[1], press);
    }
  });
  for (const type of /** @type {const} */ (["pointerup", "pointercancel"])) {
    element.addEventListener(type, (event) => {
      const last = places.get(event.pointerId);
      places.delete(event.pointerId);
      if (last && press && !dragging && type === "pointerup") on.tap?.(last[0], last[1], press);
      release(type === "pointerup");
    });
  }
  element.addEventListener(
    "wheel",
    (event) => {
      const [x, y] = locate(element, event);
      // A touchpad's pinch comes as small turns with Ctrl.
      const pixels = event.ctrlKey && Math.abs(event.deltaY) < 25 ? 12 : 100;
      const notches = event.deltaY / [pixels, 3, 1][event.deltaMode];
      if (on.wheel?.(x, y, notches, event)) event.preventDefault();
    },
    { passive: false },
  );
}

/** Calls a function for each key, which returns whether it had a use for it.
 * @param {HTMLElement} element @param {(event: KeyboardEvent) => boolean} use */
export function watchKeys(element, use) {
  element.addEventListener("keydown", (event) => {
    if (!event.defaultPrevented && use(event)) event.preventDefault();
  });
}
