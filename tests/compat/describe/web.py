"""The custom elements, their models and the page's address, as Chromium sees an exported page."""

import re
import tempfile
from pathlib import Path

import numpy as np
import volumex
from chromium import SOFTWARE_WEBGL, Page, launched

from describe import line

# It gives lists of a kind, a name and facts.
SURVEY = r"""
const found = [], view = document.querySelector("volumex-view");
const scene = await view.scene.loaded, [volume] = scene.volumes;
const keysOf = (object) => Object.keys(object ?? {});
const isPublic = (name) => !/^_|^constructor$|Callback$/.test(name);

function describeValues({type, minimum, maximum, values = [], default: initial}) {
  return ["checked", type, `default=${initial}`, ...values.map((value) => `value=${value}`),
          minimum === undefined ? "" : `range=${minimum}..${maximum ?? "inf"}`];
}

function describeMembers(owner, object, specs = object._specs ?? {}) {
  const builtIn = [HTMLElement.prototype, EventTarget.prototype, Object.prototype];
  for (let part = object; !builtIn.includes(part); part = Object.getPrototypeOf(part)) {
    for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(part))) {
      const facts = typeof (member.value) === "function"
        ? ["call", `range=${member.value.length}..inf`] : ["read", member.set ? "write" : ""];
      if (Object.hasOwn(specs, name)) facts.push(...describeValues(specs[name]));
      if (isPublic(name)) found.push(["web-member", `${owner}.${name}`, ...facts]);
    }
  }
}

function watch(owner, target, types) {
  for (const type of types) {
    target.addEventListener(type, ({detail, bubbles}) => found.push([
      "web-event", `${owner}:${type}`, bubbles ? "bubbles" : "", ...keysOf(detail),
      ...keysOf(detail?.readings?.[0]).map((key) => `readings[].${key}`)]), {once: true});
  }
}

const models = {Scene: scene, Camera: scene.camera, Cursor: scene.cursor, Volume: volume,
                TransferFunction: volume.transferFunction};
describeMembers("Volumex", Volumex);
for (const [name, model] of Object.entries(models)) {
  describeMembers(name, model);
  watch(name, model, ["change"]);
}
found.push(["web-row", "fields", ...keysOf(volume.transferFunction.getRow())]);

const elements = TAGS.map((tag) => Object.assign(document.createElement(tag), {scene}));
for (const element of elements) {
  const {localName: tag, constructor: {observedAttributes, _forwarded}} = element;
  describeMembers(tag, element, Object.fromEntries(Object.values(_forwarded).map(
    ([name, findModel]) => [name, findModel(element)._specs[name]])));
  found.push(["web-attributes", tag, ...observedAttributes]);
  for (const {part} of element.shadowRoot.querySelectorAll("[part]")) {
    found.push(["web-part", `${tag}::part(${part})`]);
  }
  watch(tag, element, ["change", "picked", "rendered", "error"]);
  element.style = "display: block; position: fixed; width: 32px; height: 32px";
  document.body.append(element);
}

// Every event is provoked once, and one value of each model goes into the address.
const pictures = elements.filter((element) => element.capture);
const next = (target, type) => new Promise((resolve) => target.addEventListener(type, resolve));
for (const picture of pictures) {
  await picture.ready;
  const picked = next(picture, "picked");
  picture.dispatchEvent(new KeyboardEvent("keydown", {key: "Enter"}));
  await picked;
}
scene.shininess = scene.camera.azimuth = scene.cursor.positionZ = volume.window = 3;
volume.transferFunction.setRow(-1, {visible: false});
for (const slice of document.querySelectorAll("volumex-slice-view")) slice.zoom = 2;
document.querySelector("#layouts [value=axial]").click();
while (!location.hash.includes("layout")) await new Promise((resolve) => setTimeout(resolve, 50));
for (const [key, value] of new URLSearchParams(location.hash.slice(1))) {
  found.push(["web-address", key, `=${value}`]);
}

const other = new Volumex.Scene();
watch("Scene", other, ["loadstart", "load", "progress", "error"]);
for (const picture of pictures) picture.scene = other;
other.load("b_files/scene.js");
await next(other, "progress");
const failures = pictures.map((picture) => next(picture, "error"));
other.load("#absent");
await Promise.all(failures);
found
"""


def lines():
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "a.html")
        scene = volumex.Scene(buffer=np.arange(512, dtype="int16").reshape(8, 8, 8))
        exported = volumex.WebPage(scene=scene, still_width=8, still_height=8)
        exported.save(path)
        exported.props.separate_data = True
        exported.save(Path(folder, "b.html"))
        text = path.read_text(encoding="utf-8")
        tags = sorted(set(re.findall(r'\("(volumex-[a-z-]+)",', text)))
        with launched(Path(folder, "profile"), *SOFTWARE_WEBGL) as browser:
            page = Page(browser)
            page.resize(64, 64)
            page.open(path)
            found = page.evaluate(f"const TAGS = {tags};{SURVEY}")
    return [*(line(*each) for each in found),
            *(line("web-variable", name) for name in re.findall(r"--volumex-[a-z-]+", text))]
