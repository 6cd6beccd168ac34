// Bundles the page's JavaScript and CSS, for the site and for the npm package alike.

import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { buildSync, transformSync } from "esbuild";
import { outputOf, root } from "./wasm.js";

const CSS = path.join(root, "www", "css");
/** What the walk-through and the figures need, in the order of the cascade. */
const SHARED_CSS = ["base", "controls", "parts", "walkthrough", "chart", "figure", "plot"];
/** Each style sheet that is served as a file, and its parts. */
const STYLE_SHEETS = {
  "site.css": [...SHARED_CSS, "page"],
  "views.css": ["data", "import", "invoice", "tools", "calculators", "periods"],
  "guide.css": ["guide"],
};

/**
 * @param {string[]} names
 * @returns {string}
 */
function joinCss(names) {
  const text = names.map((name) => readFileSync(path.join(CSS, `${name}.css`), "utf8")).join("\n");
  return transformSync(text, { loader: "css", minify: true }).code;
}

/**
 * @param {keyof typeof STYLE_SHEETS} name
 * @param {string} folder
 * @param {string} [more] Rules to add at its end.
 */
export function placeStyles(name, folder, more = "") {
  writeFileSync(path.join(folder, name), joinCss(STYLE_SHEETS[name]) + more);
}

/**
 * @param {string | { in: string, out: string }} entry
 * @param {string} folder Where to put it.
 * @param {Record<string, unknown>} [constants]
 */
export function bundle(entry, folder, constants = {}) {
  const all = { ELEMENT_CSS: joinCss(["element", ...SHARED_CSS]), ...constants };
  buildSync({
    entryPoints: [entry],
    outdir: folder,
    bundle: true,
    format: "esm",
    minify: true,
    // wasm-bindgen lists a snippet once for each function that wasm calls directly.
    logOverride: { "duplicate-object-key": "silent" },
    external: ["./element.js", "./element-view.js", "./lessons.js", "./stack.js", "./walkthrough.js"],
    define: Object.fromEntries(Object.entries(all).map(([name, value]) => [name, JSON.stringify(value)])),
  });
}

/**
 * Puts a built module's JavaScript and wasm in a folder.
 * @param {string} name
 * @param {string} folder
 * @param {string} [alias] The name by which the page imports it.
 */
export function placeModule(name, folder, alias = name) {
  bundle({ in: path.join(outputOf(name), `${name}.js`), out: alias }, folder);
  copyFileSync(path.join(outputOf(name), `${name}_bg.wasm`), path.join(folder, `${name}_bg.wasm`));
}
