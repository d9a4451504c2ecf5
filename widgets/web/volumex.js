/** The script's entry. What it exports is the global `Volumex`. */

export { loadDocument } from "./data/document.js";
export { Painter, capture } from "./render/painter.js";
