/**
 * The script's entry. It defines the elements, and what it exports is the global `Volumex`.
 *
 * A page can reach the elements, the models and that global. A member of theirs that other modules
 * need, but that is not promised to pages, has a name that starts with an underscore.
 */

import { loadDocument } from "./data/document.js";
import { TFSelectColor } from "./editors/label-editor.js";
import { TFGradient } from "./editors/tf-gradient.js";
import { TFGraph } from "./editors/tf-graph.js";
import { VolumeView } from "./elements/volume-view.js";
import { keepModelsInAddress } from "./page/address.js";
import { startDefaultPage } from "./page/default-page.js";
import { Painter, capture, pick } from "./render/painter.js";
import { SliceView } from "./slices/slice-view.js";

export { Camera, Cursor } from "./models/camera.js";
export { Scene } from "./models/scene.js";
export { TransferFunction } from "./models/transfer-function.js";

/** Keeps a loaded scene's changes in the address. @param {import("./models/scene.js").Scene} scene */
export const keepInAddress = (scene) => keepModelsInAddress(scene, {});

/** For page.html, and for the tests that draw with no element. */
export const _internal = { startDefaultPage, loadDocument, Painter, capture, pick };

customElements.define("volumex-view", VolumeView);
customElements.define("volumex-slice-view", SliceView);
customElements.define("volumex-tf-graph", TFGraph);
customElements.define("volumex-tf-select-color", TFSelectColor);
customElements.define("volumex-tf-gradient", TFGradient);
