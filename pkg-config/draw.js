// Runs the page's own wasm against a DOM in Node, so that a static page has the same words and pictures as a live one.

import { readFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { JSDOM } from "jsdom";
import { alreadyRead } from "../www/js/elements/data.js";
import { isStack } from "../www/js/elements/figure.js";

/** @typedef {import("../www/js/stack.js").Value} Value */

/** The chart is laid out for its width, so it is drawn once for a phone and once for a column. */
const WIDTHS = { wide: 640, narrow: 328 };
/** What does nothing without a script. */
const CONTROLS =
  "[hidden], input, figcaption button, .handle, .buttons, .controls, .stage-foot, .story, .disclosure";

const { window } = new JSDOM("", { pretendToBeVisual: true });
let width = WIDTHS.wide;
Object.defineProperty(window.HTMLElement.prototype, "clientWidth", { get: () => width });

/**
 * @param {string} folder The site's assets.
 * @param {string} name
 * @returns {Promise<any>}
 */
async function load(folder, name) {
  const module = await import(pathToFileURL(path.join(folder, `${name}.js`)).href);
  // The module fetches its own wasm, and Node cannot fetch a file.
  const headers = { "content-type": "application/wasm" };
  globalThis.fetch = async (address) => new Response(readFileSync(new URL(String(address))), { headers });
  await module.default();
  return module;
}

/**
 * @param {(holder: HTMLElement) => { free(): void }} mount
 * @returns {Promise<HTMLElement>} A copy of what was drawn, with no controls.
 */
async function drawn(mount) {
  const holder = window.document.body.appendChild(window.document.createElement("div"));
  const view = mount(holder);
  // The chart is measured in the first frame, and what `Later` holds comes after that.
  for (let frame = 0; frame < 4; frame++) await new Promise(window.requestAnimationFrame);
  const copy = /** @type {HTMLElement} */ (holder.cloneNode(true));
  view.free();
  holder.remove();
  for (const control of copy.querySelectorAll(CONTROLS)) control.remove();
  for (const button of copy.querySelectorAll("button")) button.replaceWith(...button.childNodes);
  for (const live of copy.querySelectorAll("[role=status], [aria-live], label"))
    for (const name of ["role", "aria-live", "aria-atomic", "tabindex", "for"]) live.removeAttribute(name);
  copy.innerHTML = copy.innerHTML.replaceAll("<!---->", "");
  return copy;
}

/** @param {string} folder The site's assets. */
export async function startDrawing(folder) {
  const classes = Object.getOwnPropertyNames(window).filter((name) =>
    /^(HTML|SVG|Window|Element|Node$|Text$|Comment|Document)/.test(name),
  );
  Object.assign(globalThis, Object.fromEntries(classes.map((name) => [name, window[name]])), {
    window,
    self: window,
    document: window.document,
    requestAnimationFrame: window.requestAnimationFrame,
    addEventListener: () => {},
    ResizeObserver: class {
      observe() {}
    },
  });
  // Ids are partly random, and the same sources must give the same release.
  Math.random = () => 0;
  const [stack, lessons, walkthrough] = await Promise.all(
    ["stack", "lessons", "walkthrough"].map((name) => load(folder, name)),
  );

  /**
   * @param {Element} element A <cashout-figure>.
   * @param {string | null} value In place of its own.
   */
  async function figure(element, value = element.getAttribute("value")) {
    /** @type {Value[]} */
    let values = [];
    const attribute = (/** @type {string} */ name) => (name === "value" ? value : element.getAttribute(name));
    const mount = (/** @type {HTMLElement} */ holder) =>
      new (isStack(element) ? stack : lessons).Figure(
        holder,
        attribute,
        alreadyRead(element),
        (/** @type {Value[]} */ it) => (values = it),
      );
    const picture = await drawn(mount);
    const chart = picture.querySelector(".chart");
    if (chart) {
      width = WIDTHS.narrow;
      const narrow = (await drawn(mount)).querySelector(".chart");
      width = WIDTHS.wide;
      narrow?.classList.add("when-narrow");
      chart.classList.add("when-wide");
      chart.after(narrow ?? "");
    }
    return { html: picture.innerHTML, values };
  }

  /** @param {number} number */
  const stage = (number) =>
    drawn((holder) => {
      const view = new walkthrough.Embedded(holder, () => {});
      view.setStage(String(number));
      view.showExample();
      return view;
    });

  return { figure, stage, rules: /** @type {Value[]} */ (lessons.ruleValues()), stop: () => window.close() };
}
