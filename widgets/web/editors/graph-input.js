/** How the pointer, fingers and keys edit a <volumex-tf-graph>. */

import { ARROWS, ZOOM_KEYS } from "../elements/dom.js";
import { watchGestures, watchKeys } from "../elements/gestures.js";
import { clamp } from "../render/math.js";
import { evaluate } from "../render/rows.js";
import { selectionFor } from "./editor.js";

/** @typedef {import("./tf-graph.js").TFGraph} TFGraph */

const MOUSE_GRIP = 10,
  FINGER_GRIP = 22; // pixels from a point within which a press takes it
const ZOOM_STEP = 1.25;
const KEY_PIXELS = 4;
const FINE = 0.1;

/**
 * Moves the axis by some pixels, and then zooms about a column.
 * @param {TFGraph} graph @param {number} right
 */
function moveAxis(graph, right, factor = 1, column = graph._area.clientWidth / 2) {
  const { _plot: plot } = graph,
    [x] = plot.point(column, 0),
    [low, high] = graph._extent;
  const width = (plot.pixel * plot.width) / (high - low);
  factor = clamp(factor, width / 100, width * 1e5);
  graph._zoomTo(plot.range.map((end) => x + (end - x) / factor - right * plot.pixel));
}

/** Moves the selected point by some pixels. @param {TFGraph} graph @param {number[]} pixels */
function nudge(graph, [right, down]) {
  const { _plot: plot } = graph,
    point = graph._points[graph._selected];
  if (!point) return;
  const [column, row] = plot.place(point),
    [x, y] = plot.point(column + right, row + down);
  graph._movePoint([right ? x : point[0], down ? y : point[1]]);
}

/** @param {TFGraph} graph @param {KeyboardEvent} event */
function useKey(graph, { key, shiftKey, ctrlKey, altKey }) {
  const { _points: points, _selected: selected, _plot: plot } = graph,
    zoom = ZOOM_KEYS[key];
  const other = selectionFor(key, selected, points.length);
  const pixels = ARROWS[key]?.map((part) => part * KEY_PIXELS * (ctrlKey ? FINE : 1));

  if (other !== undefined) graph._select(other);
  else if (pixels && altKey) moveAxis(graph, -5 * pixels[0]);
  else if (pixels && shiftKey) graph._shift(pixels[0] * plot.pixel);
  else if (pixels && selected < 0) graph._select(0);
  else if (pixels) nudge(graph, pixels);
  else if (ctrlKey) return false;
  else if (zoom) moveAxis(graph, 0, ZOOM_STEP ** zoom);
  else if (key === "0") graph._zoomTo(null);
  else if (key === "Delete" || key === "Backspace") graph._removePoint();
  else if (key === "Insert" || key === " ") {
    const [low, high] = plot.range;
    const x = ((points[selected]?.[0] ?? low) + (points[selected + 1]?.[0] ?? high)) / 2;
    graph._addPoint([x, evaluate(graph._row, plot.channel, x)]);
  } else return false;
  return true;
}

/** @param {TFGraph} graph */
export function watchGraphInput(graph) {
  const { _area: area } = graph;
  /** What the press took: "point", or a part of the plot. */
  let held = "";

  area.oncontextmenu = (event) => event.preventDefault();
  watchGestures(area, {
    press(column, row, { pointerType, button, shiftKey }) {
      const { _plot: plot, _points: points } = graph;
      const gaps = points
        .map((point) => plot.place(point))
        .map(([x, y]) => Math.hypot(x - column, y - row));
      const least = Math.min(...gaps);
      held = button === 1 ? "axis" : shiftKey ? "strip" : plot.partAt(row);
      if (held === "curve" && least <= (pointerType === "mouse" ? MOUSE_GRIP : FINGER_GRIP)) {
        held = "point";
        graph._select(gaps.indexOf(least));
      }
      graph.transferFunction._beginGesture();
    },
    tap(column, row, { button }) {
      if (held === "point" && button === 2) graph._removePoint();
      if (held === "curve" && button === 0) graph._addPoint(graph._plot.point(column, row));
    },
    drag(column, row, right, down, { button, ctrlKey }) {
      const { _plot: plot } = graph,
        [x, y] = plot.point(column, row);
      const point = [clamp(x, plot.range[0], plot.range[1]), y];
      if (button === 2) return;
      if (held === "axis") moveAxis(graph, right);
      else if (held === "strip") graph._shift(right * plot.pixel);
      else if (held === "point" && ctrlKey) nudge(graph, [right * FINE, down * FINE]);
      else if (held === "point") graph._movePoint(point);
      else if (held === "curve") {
        held = "point";
        graph._addPoint(point);
      }
    },
    release: (completed) => graph.transferFunction._endGesture(completed),
    pinch: (column, row, right, down, factor) => moveAxis(graph, right, factor, column),
    wheel(column, row, notches, { ctrlKey }) {
      // Until the plot is clicked, the wheel scrolls what it stands in.
      if (!ctrlKey && !area.matches(":focus")) return false;
      moveAxis(graph, 0, ZOOM_STEP ** -notches, column);
      return true;
    },
  });
  watchKeys(area, (event) => {
    if (event.key !== "Escape") return useKey(graph, event);
    held = "";
    graph.transferFunction._endGesture(false);
    return false;
  });
}
