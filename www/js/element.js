// <cashout-walkthrough>: the walk-through for other people's pages. docs/embedding.md is its manual.

import { followArrowKeys } from "./keys.js";

const EXAMPLE = "worked-example";
const DATA_ATTRIBUTES = ["src", "data", "scenario", "sample"];
const OPTION_ATTRIBUTES = [
  "date",
  "period",
  "reading",
  "rules",
  "bpa",
  "spa",
  "market-price",
  "lolp",
  "par",
  "rpar",
  "dmat",
  "voll",
];

/** The worked example needs no readers, so its module is much smaller. */
const MODULES = { example: () => import("./walkthrough.js"), general: () => import("./element-view.js") };

/** @type {Map<string, Promise<typeof import("./element-view.js").Embedded>>} */
const loading = new Map();

/**
 * Each module is fetched once, however many elements there are.
 * @param {keyof typeof MODULES} kind
 */
function load(kind) {
  const loaded =
    loading.get(kind) ??
    MODULES[kind]().then(async (module) => {
      await module.default();
      return module.Embedded;
    });
  loading.set(kind, loaded);
  return loaded;
}

/**
 * @param {string} address
 * @returns {Promise<Uint8Array>}
 */
async function fetchBytes(address) {
  const reply = await fetch(address).catch(() => undefined);
  if (!reply?.ok) throw new Error(`${address} could not be loaded. Check the element's src attribute.`);
  return new Uint8Array(await reply.arrayBuffer());
}

// Importing this on a server must not throw.
const Base = globalThis.HTMLElement ?? Object;

export class CashoutWalkthrough extends Base {
  static observedAttributes = [...DATA_ATTRIBUTES, ...OPTION_ATTRIBUTES, "stage", "theme"];

  #frame = document.createElement("div");
  /** @type {import("./element-view.js").Embedded | undefined} */
  #view;
  /** @type {keyof typeof MODULES | undefined} The module that the view is from. */
  #kind;
  /** Counts requests for data, so that a slow reply cannot overwrite a later one. */
  #request = 0;
  /** @type {string | undefined} */
  #lastResult;

  constructor() {
    super();
    const root = this.attachShadow({ mode: "open" });
    // A constructed sheet needs no 'unsafe-inline' in the host's policy.
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(ELEMENT_CSS);
    root.adoptedStyleSheets = [sheet];
    this.#frame.className = "cashout";
    this.#frame.lang = "en-GB";
    root.append(this.#frame);
    followArrowKeys(root, () => root);
  }

  connectedCallback() {
    void this.#showData();
  }

  disconnectedCallback() {
    this.#request++;
    this.#unmount();
  }

  /** @param {string} name */
  attributeChangedCallback(name) {
    if (name === "theme") this.#frame.dataset.theme = this.getAttribute(name) ?? "";
    else if (name === "stage") this.#showStage();
    else void this.#showData();
  }

  #showStage() {
    const stage = this.getAttribute("stage") ?? "1";
    if (this.#view?.setStage(stage) === false)
      this.#send("cashout-error", { message: `There is no stage called "${stage}".` });
  }

  #unmount() {
    this.#view?.free();
    this.#view = this.#kind = undefined;
  }

  /**
   * Mounts a view that can show what the attributes ask for, unless there is one already.
   * @param {number} request
   */
  async #mount(request) {
    const given = [...DATA_ATTRIBUTES, ...OPTION_ATTRIBUTES].filter((name) => this.hasAttribute(name));
    const isExample = given.every((name) => name === "sample" && this.getAttribute(name) === EXAMPLE);
    const kind = isExample && this.#kind !== "general" ? "example" : "general";
    if (kind === this.#kind) return;
    try {
      const Embedded = await load(kind);
      if (request !== this.#request) return;
      this.#unmount();
      this.#frame.replaceChildren();
      this.#view = new Embedded(this.#frame, (stage) => this.setAttribute("stage", stage));
      this.#kind = kind;
    } catch {
      loading.delete(kind);
      if (request !== this.#request) return;
      this.#unmount();
      this.#frame.textContent =
        "The walk-through could not be loaded. It needs WebAssembly, which this browser or this site may not allow.";
      return this.#send("cashout-error", { message: this.#frame.textContent });
    }
    this.#showStage();
  }

  async #showData() {
    if (!this.isConnected) return;
    const request = ++this.#request;
    await this.#mount(request);
    if (!this.#view || request !== this.#request) return;
    try {
      const files = await Promise.all((this.getAttribute("src")?.match(/\S+/g) ?? []).map(fetchBytes));
      if (request === this.#request) this.#price(files);
    } catch (error) {
      if (request !== this.#request) return;
      const message = error instanceof Error ? error.message : String(error);
      this.#lastResult = undefined;
      this.#view?.fail(message);
      this.#send("cashout-error", { message });
    }
  }

  /** @param {Uint8Array[]} files */
  #price(files) {
    const text = this.getAttribute("data");
    if (text !== null) files.push(new TextEncoder().encode(text));
    const options = OPTION_ATTRIBUTES.flatMap((name) => [
      name.replace("-p", "P"),
      this.getAttribute(name) ?? "",
    ]);
    const link = this.getAttribute("scenario")?.replace(/^.*[?&]s=/, "");
    const result =
      this.#kind === "example"
        ? this.#view?.showExample()
        : this.#view?.show(files, link, this.getAttribute("sample") ?? EXAMPLE, options);
    if (!result || String(result) === this.#lastResult) return;

    this.#lastResult = String(result);
    const [date, period, systemBuyPrice, systemSellPrice, netImbalanceVolume] = result;
    const when = { settlementDate: date || null, settlementPeriod: Number(period) || null };
    this.#send("cashout-price", { ...when, systemBuyPrice, systemSellPrice, netImbalanceVolume });
  }

  /**
   * @param {string} type
   * @param {object} detail
   */
  #send(type, detail) {
    this.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));
  }
}

if (globalThis.customElements && !customElements.get("cashout-walkthrough")) {
  customElements.define("cashout-walkthrough", CashoutWalkthrough);
}
