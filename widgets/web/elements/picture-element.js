/** What the two views share: a canvas that follows their size, a figure over it, and messages. */

import { Model, Outcome } from "../models/model.js";
import { contextOf, html, styleSheet } from "./dom.js";
import { Figure } from "./figure.js";
import { SceneElement } from "./scene-element.js";

const MOST_PIXEL_SCALE = 2; // A finer screen shows no more of a volume, and costs more.
const STYLE = styleSheet(`
  :host{position:relative;overflow:hidden;aspect-ratio:4/3;background:#000;color:#eee;
    font:12px/1.4 system-ui,sans-serif;touch-action:none;outline:0;
    -webkit-user-select:none;user-select:none;-webkit-tap-highlight-color:transparent}
  :host([enable-mouse=false]){touch-action:auto}
  :host(:focus-visible)::after{content:"";position:absolute;inset:0;pointer-events:none;
    border:2px solid var(--volumex-accent,#4c8dff);border-radius:inherit}
  canvas,img{position:absolute;inset:0;width:100%;height:100%}
  img{object-fit:contain}
  p{position:absolute;margin:0;white-space:pre-wrap;overflow-wrap:anywhere;pointer-events:none}
  .message{inset:12px 12px auto;width:fit-content;max-width:44em;margin:auto;padding:8px 14px;
    border-radius:10px;background:#262a32eb;color:#eee;font-size:13px}
  .message:empty{opacity:0}
  .progress{position:absolute;height:2px;background:var(--volumex-accent,#4c8dff)}`);

export class PictureElement extends SceneElement {
  _canvas = html("canvas", { "aria-hidden": true });
  #figure = html("canvas", { "aria-hidden": true });
  #message = html("p", { class: "message", role: "status" });
  #progress = html("div", { class: "progress" });
  #observer = new ResizeObserver(this._queueUpdate);
  /** Waits for the first full picture. @type {Outcome<void>} */
  _firstPicture = new Outcome();
  /** Why there is no picture. @type {string | null} */
  errorMessage = null;

  /** @param {import("../models/model.js").Specs} specs @param {CSSStyleSheet[]} styles */
  constructor(specs, ...styles) {
    super(STYLE, ...styles);
    /** The element's own properties. */
    this._settings = new Model(specs);
    this._settings.addEventListener("change", this._queueUpdate);
    this._root.append(this._canvas, this.#figure, this.#progress, this.#message);
  }

  /** Resolves with the first full picture, and rejects if there can be none. */
  get ready() {
    return this._firstPicture.promise;
  }

  /** The picture's size in device pixels, and how many of those make a CSS pixel. */
  get _pictureSize() {
    const scale = Math.min(devicePixelRatio, MOST_PIXEL_SCALE);
    return {
      width: Math.round(this.clientWidth * scale),
      height: Math.round(this.clientHeight * scale),
      scale,
    };
  }

  /** Whether the pointer and the keys have something to move. */
  get _takesInput() {
    return this._settings.properties.enableMouse && this.scene._document && !this.errorMessage;
  }

  /** On a page that scrolls, the wheel is the page's until the view is clicked.
   * @param {WheelEvent} event */
  _takesWheel(event) {
    const page = document.documentElement;
    return (
      this._takesInput &&
      (event.ctrlKey ||
        this.matches(":focus") ||
        (window === window.top && page.scrollHeight <= page.clientHeight))
    );
  }

  /** @override */
  connectedCallback() {
    if (!this.hasAttribute("tabindex")) this.tabIndex = 0;
    if (!this.hasAttribute("role")) this.setAttribute("role", "application");
    this.#observer.observe(this);
    super.connectedCallback();
  }

  /** @override */
  disconnectedCallback() {
    this.#observer.disconnect();
    super.disconnectedCallback();
  }

  /** @override */
  _sceneReplaced() {
    if (this._firstPicture.settled) this._firstPicture = new Outcome();
  }

  /** @override @param {AbortSignal} signal */
  _listen(signal) {
    super._listen(signal);
    this.scene.addEventListener("loadstart", () => this._sceneReplaced(), { signal });
    this.scene.addEventListener(
      "progress",
      () => {
        const shares = this.scene._visibleVolumes.map(({ _data: data }) => data.progress);
        const share = Math.min(1, ...shares);
        this.#progress.style.width = `${share < 1 ? 100 * share : 0}%`;
      },
      { signal },
    );
    // Browser zoom and a move to another screen change the pixel ratio.
    window.addEventListener("resize", this._queueUpdate, { signal });
  }

  /** @param {string | null} error Why there is no picture. @param {string | null} notice */
  _showMessage(error, notice = null) {
    const isNew = error && error !== this.errorMessage,
      text = error ?? notice ?? "";
    this.errorMessage = error;
    if (this.#message.textContent !== text) this.#message.textContent = text;
    if (!isNew) return;
    this._firstPicture.reject(new Error(error));
    this.dispatchEvent(new ErrorEvent("error", { message: error }));
  }

  /** Clears what lies over the picture, and gives the means to draw it anew. */
  _startFigure() {
    const { width, height, scale } = this._pictureSize;
    Object.assign(this.#figure, { width, height });
    return new Figure(contextOf(this.#figure), scale, this.scene.properties.backgroundColor);
  }

  /** Checks the size of a capture, in which 0 stands for the view's, and waits for the scene.
   * @param {number} width @param {number} height */
  async _prepareCapture(width, height) {
    const own = this._pictureSize,
      size = [width || own.width, height || own.height];
    if (!size.every((side) => Number.isInteger(side) && side >= 1 && side <= 16384)) {
      throw new RangeError(`A picture must be 1 to 16384 pixels a side, not ${size.join("×")}`);
    }
    if (!this.scene.src) throw new Error("There is no scene to draw");
    await this.scene.loaded;
    return size;
  }

  /** Emits "picked" for a point of the world. @param {import("../types.js").Vec3} position */
  _emitPicked(position) {
    this._emit("picked", { position, readings: this.scene.read(position) });
  }
}
