/**
 * What all the elements share: a scene, and attributes that set their properties. The scene is the
 * element's own, loaded from `src`, or that of the element which `for` names, or one that is set.
 */

import { addAccessors } from "../models/model.js";
import { Scene } from "../models/scene.js";
import { styleSheet } from "./dom.js";

/** @typedef {import("../models/model.js").Model} Model */

/** Tells elements with `for` to look again, as the one that they name may come later. */
const wiring = new EventTarget();
const STYLE = styleSheet(`
  :host{display:block}
  :host([hidden]),[hidden]{display:none!important}
  *{box-sizing:border-box}`);

/** @param {string} name */
const attributeName = (name) => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

export class SceneElement extends HTMLElement {
  /** The property that each attribute sets. @type {Record<string, [string, (element: any) => Model]>} */
  static _forwarded = {};

  static get observedAttributes() {
    return ["src", "for", ...Object.keys(this._forwarded)];
  }

  /**
   * Makes a model's properties those of the element, and its attributes.
   * @param {import("../models/model.js").Specs} specs @param {(element: any) => Model} findModel
   */
  static _forward(specs, findModel) {
    addAccessors(this, specs, findModel);
    this._forwarded = { ...this._forwarded };
    for (const name of Object.keys(specs)) this._forwarded[attributeName(name)] = [name, findModel];
  }

  /** @type {Scene | null} */
  #scene = null;
  #ownsScene = false;
  /** Ends the listening to models, which would keep a removed element alive. @type {AbortController | null} */
  #listening = null;
  #isQueued = false;

  /** @param {CSSStyleSheet[]} styles */
  constructor(...styles) {
    super();
    this._root = this.attachShadow({ mode: "open" });
    this._root.adoptedStyleSheets = [STYLE, ...styles];
  }

  /** @type {Scene} */
  get scene() {
    this.#ownsScene ||= !this.#scene;
    return (this.#scene ??= new Scene());
  }

  set scene(scene) {
    if (!(scene instanceof Scene)) throw new TypeError("scene must be a Volumex.Scene");
    if (scene === this.#scene) return;
    [this.#scene, this.#ownsScene] = [scene, false];
    this._sceneReplaced();
    this.#applyAttributes();
    this._listenAgain();
    wiring.dispatchEvent(new Event("change"));
  }

  get src() {
    return this.getAttribute("src") ?? "";
  }

  set src(address) {
    this.setAttribute("src", address);
  }

  connectedCallback() {
    // What a script set before the element was defined hides the accessors.
    for (const [name, value] of Object.entries(this)) {
      if (!(name in Object.getPrototypeOf(this))) continue;
      Reflect.deleteProperty(this, name);
      Reflect.set(this, name, value);
    }
    this.#listening = new AbortController();
    this._listenAgain();
    this.#followTarget();
    if (this.id) wiring.dispatchEvent(new Event("change"));
  }

  disconnectedCallback() {
    this.#listening?.abort();
    this.#listening = null;
  }

  /** @param {string} attribute @param {string | null} old @param {string | null} value */
  attributeChangedCallback(attribute, old, value) {
    if (attribute === "for") {
      this._listenAgain();
      this.#followTarget();
    } else if (attribute !== "src") {
      this.#applyAttribute(attribute, value);
    } else if (value && value !== old) {
      if (!this.#ownsScene) this.scene = new Scene();
      this.#ownsScene = true;
      this.scene.load(value);
      this._sceneReplaced();
      if (old) this.#applyAttributes();
    }
  }

  /** @param {string} attribute @param {string | null} value */
  #applyAttribute(attribute, value) {
    const { _forwarded: forwarded } = /** @type {typeof SceneElement} */ (this.constructor);
    if (!Object.hasOwn(forwarded, attribute)) return;
    const [name, findModel] = forwarded[attribute],
      model = findModel(this);
    try {
      model.set({ [name]: value ?? model._initial[name] });
    } catch (error) {
      console.error(`<${this.localName}>: ${/** @type {Error} */ (error).message}`);
    }
  }

  #applyAttributes() {
    for (const { name, value } of this.attributes) this.#applyAttribute(name, value);
  }

  #followTarget() {
    const id = this.getAttribute("for");
    const target =
      id && this.#listening && /** @type {Document} */ (this.getRootNode()).getElementById(id);
    if (target instanceof SceneElement) this.scene = target.scene;
  }

  _listenAgain() {
    if (!this.#listening) return;
    this.#listening.abort();
    const { signal } = (this.#listening = new AbortController());
    if (this.hasAttribute("for")) {
      wiring.addEventListener("change", () => this.#followTarget(), { signal });
    }
    this._listen(signal);
    this._queueUpdate();
  }

  /** Many changes in a row lead to one _update(). */
  _queueUpdate = () => {
    if (this.#isQueued) return;
    this.#isQueued = true;
    queueMicrotask(() => {
      this.#isQueued = false;
      if (this.#listening) this._update();
    });
  };

  /** Emits an event that bubbles. @param {string} type @param {unknown} [detail] */
  _emit(type, detail) {
    this.dispatchEvent(new CustomEvent(type, { detail, bubbles: true }));
  }

  /** For subclasses: starts to follow the models until the signal. @param {AbortSignal} signal */
  _listen(signal) {
    for (const type of ["loadstart", "load", "error"]) {
      this.scene.addEventListener(type, this._queueUpdate, { signal });
    }
  }

  /** For subclasses: another scene or document is to be shown. */
  _sceneReplaced() {}

  /** For subclasses: shows the models as they are now. */
  _update() {}
}
