/** The script's entry. What it exports is the global `Volumex`. */

export { loadDocument } from "./data/document.js";
export { Painter, capture, pick } from "./render/painter.js";
