// Bundles the page's JavaScript and CSS, for the site and for the npm package alike.

import { copyFileSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { buildSync, transformSync } from "esbuild";
import { outputOf, root } from "./wasm.js";

const CSS = path.join(root, "www", "css");
/** These come first in the cascade, in this order. */
const FIRST_CSS = ["base.css", "controls.css", "parts.css", "walkthrough.css", "chart.css"];

/**
 * @param {string[]} files
 * @returns {string}
 */
function joinCss(files) {
  const text = files.map((file) => readFileSync(path.join(CSS, file), "utf8")).join("\n");
  return transformSync(text, { loader: "css", minify: true }).code;
}

const SITE_ONLY_CSS = ["calculators.css", "periods.css", "guide.css", "page.css"];
const SHARED_CSS = [
  ...FIRST_CSS,
  ...readdirSync(CSS).filter((file) => ![...FIRST_CSS, ...SITE_ONLY_CSS, "element.css"].includes(file)),
];

/** @returns {string} */
export function siteCss() {
  return joinCss([...SHARED_CSS, ...SITE_ONLY_CSS]);
}

/**
 * @param {string | { in: string, out: string }} entry
 * @param {string} folder Where to put it.
 * @param {Record<string, unknown>} [constants]
 */
export function bundle(entry, folder, constants = {}) {
  const all = { ELEMENT_CSS: joinCss(["element.css", ...SHARED_CSS]), ...constants };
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
