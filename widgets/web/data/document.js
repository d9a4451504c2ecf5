/** Loads what the exporter wrote. */

import { folders, readElement, readScript } from "./pieces.js";
import { VolumeData } from "./volume-data.js";

/** @typedef {import("../types.js").SceneDocument} SceneDocument */

const VERSION = 1;

/** @type {Map<string, Promise<SceneDocument>>} */
const documents = new Map();

/**
 * Notes the folder of every PackedGrid within a value.
 * @param {any} value
 * @param {URL} folder
 */
function placeGrids(value, folder) {
  if (value?.pieces) folders.set(value, folder);
  else if (value && typeof value === "object")
    for (const member of Object.values(value)) placeGrids(member, folder);
}

/** @param {string} src @returns {Promise<SceneDocument>} */
async function read(src) {
  const address = src.startsWith("#") ? null : new URL(src, document.baseURI);
  /** @type {import("../types.js").PackedDocument} */
  const packed = address ? await readScript(address) : JSON.parse(await readElement(src.slice(1)));

  if (packed.version !== VERSION)
    throw new Error(
      "This scene was exported by another version of Volumex than the page’s script.",
    );
  if (address) placeGrids(packed, address);

  const volumes = packed.volumes.map((volume) => ({
    properties: volume.properties,
    rows: volume.rows,
    data: new VolumeData(volume, packed.scene.frame),
  }));
  return { ...packed, volumes };
}

/**
 * All callers get the same document, and so share its voxels. They must not change it.
 * @param {string} src "#" and the id of an element of this page, or the address of a scene.js.
 */
export function loadDocument(src) {
  let loading = documents.get(src);

  if (!loading) {
    loading = read(src);
    documents.set(src, loading);
    loading.catch(() => documents.delete(src));
  }
  return loading;
}
