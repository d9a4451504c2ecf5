/** The script's entry. It defines the elements, and what it exports is the global `Volumex`. */

import { TFSelectColor } from "./editors/label-editor.js";
import { TFGradient } from "./editors/tf-gradient.js";
import { TFGraph } from "./editors/tf-graph.js";
import { VolumeView } from "./elements/volume-view.js";
import { SliceView } from "./slices/slice-view.js";

export { loadDocument } from "./data/document.js";
export { Camera, Cursor } from "./models/camera.js";
export { Scene } from "./models/scene.js";
export { TransferFunction } from "./models/transfer-function.js";
export { keepInAddress } from "./page/address.js";
export { startDefaultPage } from "./page/default-page.js";
export { Painter, capture, pick } from "./render/painter.js";

customElements.define("volumex-view", VolumeView);
customElements.define("volumex-slice-view", SliceView);
customElements.define("volumex-tf-graph", TFGraph);
customElements.define("volumex-tf-select-color", TFSelectColor);
customElements.define("volumex-tf-gradient", TFGradient);
