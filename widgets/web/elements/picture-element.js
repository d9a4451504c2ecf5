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
  [part=message]{inset:12px 12px auto;width:fit-content;max-width:44em;margin:auto;padding:8px 14px;
    border-radius:10px;background:#262a32eb;color:#eee;font-size:13px}
  [part=message]:empty{opacity:0}
  [part=progress]{position:absolute;height:2px;background:var(--volumex-accent,#4c8dff)}`);

export class PictureElement extends SceneElement {
  canvas = html("canvas", { "aria-hidden": true });
  #figure = html("canvas", { "aria-hidden": true });
  #message = html("p", { part: "message", role: "status" });
  #progress = html("div", { part: "progress" });
  #observer = new ResizeObserver(this.queueUpdate);
  /** Waits for the first full picture. @type {Outcome<void>} */
  first = new Outcome();
  /** Why there is no picture. @type {string | null} */
  errorMessage = null;

  /** @param {import("../models/model.js").Specs} specs @param {CSSStyleSheet[]} styles */
  constructor(specs, ...styles) {
    super(STYLE, ...styles);
    /** The element's own properties. */
    this.settings = new Model(specs);
    this.settings.addEventListener("change", this.queueUpdate);
    this.root.append(this.canvas, this.#figure, this.#progress, this.#message);
  }

  /** Resolves with the first full picture, and rejects if there can be none. */
  get ready() {
    return this.first.promise;
  }

  /** The picture's size in device pixels, and how many of those make a CSS pixel. */
  get pictureSize() {
    const scale = Math.min(devicePixelRatio, MOST_PIXEL_SCALE);
    return {
      width: Math.round(this.clientWidth * scale),
      height: Math.round(this.clientHeight * scale),
      scale,
    };
  }

  /** Whether the pointer and the keys have something to move. */
  get takesInput() {
    return this.settings.properties.enableMouse && this.scene.document && !this.errorMessage;
  }

  /** On a page that scrolls, the wheel is the page's until the view is clicked.
   * @param {WheelEvent} event */
  takesWheel(event) {
    const page = document.documentElement;
    return (
      this.takesInput &&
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
  sceneReplaced() {
    if (this.first.settled) this.first = new Outcome();
  }

  /** @override @param {AbortSignal} signal */
  listen(signal) {
    super.listen(signal);
    this.scene.addEventListener("loadstart", () => this.sceneReplaced(), { signal });
    this.scene.addEventListener(
      "progress",
      () => {
        const shares = this.scene.visibleVolumes.map(({ data }) => data.progress);
        const share = Math.min(1, ...shares);
        this.#progress.style.width = `${share < 1 ? 100 * share : 0}%`;
      },
      { signal },
    );
    // Browser zoom and a move to another screen change the pixel ratio.
    window.addEventListener("resize", this.queueUpdate, { signal });
  }

  /** @param {string | null} error Why there is no picture. @param {string | null} notice */
  tell(error, notice = null) {
    const isNew = error && error !== this.errorMessage,
      text = error ?? notice ?? "";
    this.errorMessage = error;
    if (this.#message.textContent !== text) this.#message.textContent = text;
    if (!isNew) return;
    this.first.reject(new Error(error));
    this.dispatchEvent(new ErrorEvent("error", { message: error }));
  }

  /** Clears what lies over the picture, and gives the means to draw it anew. */
  startFigure() {
    const { width, height, scale } = this.pictureSize;
    Object.assign(this.#figure, { width, height });
    return new Figure(contextOf(this.#figure), scale, this.scene.properties.backgroundColor);
  }

  /** Checks the size of a capture, in which 0 stands for the view's, and waits for the scene.
   * @param {number} width @param {number} height */
  async prepareCapture(width, height) {
    const own = this.pictureSize,
      size = [width || own.width, height || own.height];
    if (!size.every((side) => Number.isInteger(side) && side >= 1 && side <= 16384)) {
      throw new RangeError(`A picture must be 1 to 16384 pixels a side, not ${size.join("×")}`);
    }
    if (!this.scene.src) throw new Error("There is no scene to draw");
    await this.scene.loaded;
    return size;
  }

  /** Emits "picked" for a point of the world. @param {import("../types.js").Vec3} position */
  emitPicked(position) {
    this.emit("picked", { position, readings: this.scene.read(position) });
  }
}
