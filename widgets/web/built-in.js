/* global VOLUMEX_BUILT_IN */

/**
 * The exporter defines this name around the joined modules: see core/web/vlx-web-script.c.
 * @type {import("./types.js").BuiltIn}
 */
// @ts-expect-error: no module declares it
export const builtIn = VOLUMEX_BUILT_IN;
