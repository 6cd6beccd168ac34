// What the elements share: a shadow root that fits in with the page around it, and a way to wait and to fail.

import { scrollerOf } from "../stage.js";

// Importing this on a server must not throw.
export const Base = globalThis.HTMLElement ?? Object;

/** @type {CSSStyleSheet | undefined} A constructed sheet needs no 'unsafe-inline' in the host's policy. */
let sheet;

export class Embedded extends Base {
  /** What the wasm draws in. */
  stage = document.createElement("div");
  frame = document.createElement("div");
  #notice = document.createElement("p");
  #fallback = Object.assign(document.createElement("slot"), { name: "fallback" });
  /** Counts the calls of `load`, so that a slow reply cannot overwrite a later one. */
  #request = 0;
  #stopWatching = () => {};

  constructor() {
    super();
    const root = this.attachShadow({ mode: "open" });
    if (!sheet) (sheet = new CSSStyleSheet()).replaceSync(ELEMENT_CSS);
    root.adoptedStyleSheets = [sheet];
    Object.assign(this.frame, { className: "cashout", lang: "en-GB" });
    this.frame.append(this.#notice, this.#fallback, this.stage);
    root.append(this.frame);
    // Some hosts turn their pages with the arrow keys, and cannot see that a control in here has the focus.
    root.addEventListener("keydown", (event) => {
      if (event instanceof KeyboardEvent && event.key.startsWith("Arrow")) event.stopPropagation();
    });
  }

  connectedCallback() {
    const fit = () => this.fitIn();
    const [scheme, themes] = [matchMedia("(prefers-color-scheme: dark)"), new MutationObserver(fit)];
    const ending = new AbortController();
    scheme.addEventListener("change", fit, { signal: ending.signal });
    for (const type of ["load", "resize"]) addEventListener(type, fit, { signal: ending.signal });
    // Sites switch their themes with an attribute on one of these, and some fade from one to the other.
    for (const element of ancestors(this)) {
      themes.observe(element, { attributes: true });
      element.addEventListener("transitionend", (event) => event.target === element && fit(), {
        signal: ending.signal,
      });
    }
    this.#stopWatching = () => (ending.abort(), themes.disconnect());
    fit();
  }

  disconnectedCallback() {
    this.#request++;
    this.#stopWatching();
  }

  /** Takes its colours from what is behind it, and keeps clear of whatever the page has stuck to its top. */
  fitIn() {
    const { style, dataset } = this.frame;
    const own = getComputedStyle(this).getPropertyValue("--cashout-background");
    const theme = this.getAttribute("theme");
    dataset.theme = theme ?? "";
    const behind = own || theme ? "" : backgroundBehind(this);
    style.setProperty("--behind", behind ?? "");
    if (behind === undefined)
      dataset.theme = lightness(getComputedStyle(this).color) > 0.5 ? "dark" : "light";
    else if (!theme && (own || behind))
      dataset.theme = lightness(getComputedStyle(this.frame).backgroundColor) < 0.5 ? "dark" : "light";
    this.frame.classList.toggle("is-boxed", Boolean(own || theme) || behind === undefined);

    const { padding, top, bottom } = scrollerOf(this.frame);
    style.setProperty("--stuck", `${padding}px`);
    style.setProperty("--room", `${bottom - top}px`);
  }

  /**
   * Says that it is loading until `wait` is over, and then calls `show`, unless a later call has been made.
   * @template T
   * @param {() => Promise<T>} wait
   * @param {(loaded: T) => void} show
   */
  async load(wait, show) {
    const request = ++this.#request;
    // Attributes that are set together give one request.
    await null;
    if (request !== this.#request || !this.isConnected) return;
    const isBare = this.stage.childElementCount === 0 && this.#fallback.assignedElements().length === 0;
    this.#say(isBare ? "Loading…" : "", "status");
    this.stage.ariaBusy = "true";
    try {
      const loaded = await wait();
      if (request !== this.#request) return;
      this.#say("", "status");
      show(loaded);
    } catch (error) {
      if (request !== this.#request) return;
      this.clear();
      this.fail(error);
    }
    this.#fallback.hidden = this.stage.childElementCount > 0;
    this.stage.ariaBusy = "false";
  }

  /** Takes away what is on show. */
  clear() {}

  /** @param {unknown} error */
  fail(error) {
    const message = error instanceof Error ? error.message : String(error);
    this.#say(message, "alert");
    this.send("cashout-error", { message });
  }

  /**
   * @param {string} textContent
   * @param {"status" | "alert"} role
   */
  #say(textContent, role) {
    Object.assign(this.#notice, {
      textContent,
      role,
      className: role === "alert" ? "notice notice-error" : "loading",
    });
  }

  /**
   * @param {string} type
   * @param {object} detail
   */
  send(type, detail) {
    this.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));
  }
}

/**
 * @param {Element} element
 * @returns {Element[]} It, and all that hold it, through any shadow roots.
 */
function ancestors(element) {
  const parent = element.parentElement ?? /** @type {ShadowRoot | null} */ (element.parentNode)?.host;
  return parent ? [element, ...ancestors(parent)] : [element];
}

/**
 * @param {Element} element
 * @returns {string | undefined} The colour behind it, which is empty if the page gives none. It is `undefined` for
 *   a picture, a tint or a middling colour, on which the element's text might not be legible.
 */
function backgroundBehind(element) {
  const painted = ancestors(element)
    .map((it) => getComputedStyle(it))
    .find((it) => it.backgroundImage !== "none" || channels(it.backgroundColor)[3] > 0);
  if (!painted) return "";
  const colour = painted.backgroundColor;
  const isPlain = painted.backgroundImage === "none" && channels(colour)[3] === 255;
  return isPlain && Math.abs(lightness(colour) - 0.5) > 0.25 ? colour : undefined;
}

/**
 * @param {string} colour
 * @returns {number} From 0 for black to 1 for white. What is transparent counts as white.
 */
function lightness(colour) {
  const [red, green, blue, alpha] = channels(colour);
  return alpha > 0 ? (0.299 * red + 0.587 * green + 0.114 * blue) / 255 : 1;
}

/**
 * @param {string} colour In any of the forms that CSS has.
 * @returns {Uint8ClampedArray}
 */
function channels(colour) {
  const context = /** @type {OffscreenCanvasRenderingContext2D} */ (
    new OffscreenCanvas(1, 1).getContext("2d")
  );
  context.fillStyle = colour;
  context.fillRect(0, 0, 1, 1);
  return context.getImageData(0, 0, 1, 1).data;
}
