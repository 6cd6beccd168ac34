// <cashout-figure>: one picture with one control. <cashout-value>: one of its numbers, in a sentence.

import { loadLessons, loadReaders, loadStack } from "../modules.js";
import { Base, Embedded } from "./base.js";
import { alreadyRead, DATA_ATTRIBUTES, needsReaders, OPTION_ATTRIBUTES, sourcesOf } from "./data.js";

/** @typedef {import("../stack.js").Value} Value */

/** @type {WeakMap<object, Value[]>} Each figure's values, once they have changed. */
const changed = new WeakMap();

export class CashoutFigure extends Embedded {
  static observedAttributes = [
    ...DATA_ATTRIBUTES,
    ...OPTION_ATTRIBUTES,
    "name",
    "stage",
    "read",
    "show",
    "label",
    "value",
    "theme",
  ];

  /** @type {import("../stack.js").Figure | undefined} */
  #view;
  /** @type {Record<string, string> | null} */
  #values = null;

  constructor() {
    super();
    this.frame.classList.add("is-figure");
    this.frame.append(Object.assign(document.createElement("slot"), { className: "caption" }));
  }

  /** What it shows now, as exact text by name. It is `null` while it shows nothing. */
  get values() {
    return this.#view ? this.#values : null;
  }

  connectedCallback() {
    super.connectedCallback();
    if (!this.#view || this.stage.ariaBusy === "true") this.#show();
  }

  disconnectedCallback() {
    super.disconnectedCallback();
    // One that is only being moved keeps the reader's change.
    queueMicrotask(() => this.isConnected || this.clear());
  }

  /** @param {string} name */
  attributeChangedCallback(name) {
    if (name === "value" && this.#view) {
      try {
        return this.#view.setValue(this.getAttribute(name));
      } catch {
        // Showing it afresh meets the same fault, and reports it.
      }
    }
    if (name === "theme") return;
    this.stage.ariaBusy = "true";
    this.#show();
  }

  clear() {
    this.#view?.free();
    this.#view = undefined;
  }

  #show() {
    const data = async () => {
      if (!needsReaders(this)) return alreadyRead(this);
      if (!isStack(this))
        throw new Error(
          "Only the stack figure takes src, data, scenario or sample. Give this one its rows in read.",
        );
      const [readers, sources] = await Promise.all([loadReaders(), sourcesOf(this)]);
      return readers.readPeriod(...sources);
    };
    void this.load(
      () => Promise.all([isStack(this) ? loadStack() : loadLessons(), data()]),
      ([{ Figure }, data]) => {
        this.clear();
        this.#view = new Figure(
          this.stage,
          (name) => this.getAttribute(name),
          data,
          (values) => this.#take(values),
        );
      },
    );
  }

  /** @param {Value[]} values */
  #take(values) {
    const before = this.#values;
    const now = (this.#values = Object.fromEntries(values.map(([name, exact]) => [name, exact])));
    if (before === null || JSON.stringify(before) === JSON.stringify(now)) return;
    changed.set(this, values);
    // A listener may set an attribute, which must wait until the wasm has finished.
    queueMicrotask(() => this.send("cashout-change", now));
  }
}

/**
 * @param {Element} figure
 * @returns {boolean}
 */
export function isStack(figure) {
  return (figure.getAttribute("name") ?? "stack") === "stack";
}

export class CashoutValue extends Base {
  /** @param {Event} [change] */
  #follow = (change) => {
    const [root, id] = [/** @type {Document | ShadowRoot} */ (this.getRootNode()), this.getAttribute("for")];
    const figure = root.getElementById(id ?? "");
    const values = figure && changed.get(figure);
    const text = values && written(this, values);
    // A message in the sentence would be for the wrong reader, so its author is told in the console.
    if (text) this.textContent = text;
    else if (values)
      console.error(
        `"${id}" has no value "${this.getAttribute("name")}". Name one of: ${values.map((it) => it[0]).join(", ")}.`,
      );
    else if (change && !figure) console.error(`<cashout-value> is for "${id}", but no figure has that id.`);
  };

  connectedCallback() {
    addEventListener("cashout-change", this.#follow, { capture: true });
    this.#follow();
  }

  disconnectedCallback() {
    removeEventListener("cashout-change", this.#follow, { capture: true });
  }
}

/**
 * @param {Element} element A <cashout-value>.
 * @param {Value[]} values
 * @returns {string | undefined} The one that it names.
 */
export function written(element, values) {
  const text = values.find(([name]) => name === element.getAttribute("name"))?.[2];
  return element.hasAttribute("currency") ? text?.replace(/^-?(?=\d)/, "$&£") : text;
}
