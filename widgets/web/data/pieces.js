/** Finds a document and its pieces: in elements of this page, or in scripts beside it. */

/** @typedef {import("../types.js").PackedGrid} PackedGrid */

/**
 * The folder of each grid that came from a script. A grid that is not listed lies in this page.
 * @type {WeakMap<PackedGrid, URL>}
 */
export const folders = new WeakMap();

/**
 * The text of an element, once the parser has passed its end.
 * @param {string} id
 * @returns {Promise<string>}
 */
export function readElement(id) {
  return new Promise((resolve, reject) => {
    const observer = new MutationObserver(look);

    function look() {
      const element = document.getElementById(id);
      if (document.readyState === "loading" && !element?.nextSibling) return;
      observer.disconnect();
      document.removeEventListener("readystatechange", look);
      if (element) resolve(element.textContent ?? "");
      else
        reject(new Error("Some of the page’s data is missing. The file may have been cut short."));
    }
    observer.observe(document, { childList: true, subtree: true });
    document.addEventListener("readystatechange", look);
    look();
  });
}

/**
 * The value that a script hands over. Unlike fetch(), this works in a page opened from a disk.
 * @param {URL} address
 * @returns {Promise<any>}
 */
export function readScript(address) {
  return new Promise((resolve, reject) => {
    /** @type {HTMLScriptElement & {volumexData?: unknown}} */
    const script = document.createElement("script");

    script.onload = script.onerror = () => {
      script.remove();
      if (script.volumexData) resolve(script.volumexData);
      else reject(new Error(`The data could not be loaded from ${address}.`));
    };
    script.src = address.href;
    document.head.append(script);
  });
}

/**
 * @param {string} digits Base 64.
 * @returns {Uint8Array<ArrayBuffer>}
 */
function toBytes(digits) {
  const { fromBase64 } = /** @type {any} */ (Uint8Array);
  if (fromBase64) return fromBase64(digits);

  const text = atob(digits);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** @param {string} digits A zlib stream in base 64. */
export async function inflate(digits) {
  if (!globalThis.DecompressionStream)
    throw new Error("This browser is too old to unpack the data.");
  try {
    const inflater = new DecompressionStream("deflate");
    const stream = new Response(toBytes(digits)).body?.pipeThrough(inflater);
    return new Uint8Array(await new Response(stream).arrayBuffer());
  } catch (cause) {
    throw new Error("The page’s data is damaged.", { cause });
  }
}

/**
 * A piece of a grid, inflated.
 * @param {PackedGrid} grid
 * @param {number} index
 */
export async function readPiece(grid, index) {
  const name = grid.pieces[index];
  const folder = folders.get(grid);
  const digits = await (folder
    ? readScript(new URL(`${name}.js`, folder))
    : readElement(`volumex-${name}`));
  return inflate(digits);
}
