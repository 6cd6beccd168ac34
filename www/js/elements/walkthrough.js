// <cashout-walkthrough>: all ten stages.

import { followArrowKeys } from "../keys.js";
import { loadExample, loadReaders } from "../modules.js";
import { Embedded } from "./base.js";
import { DATA_ATTRIBUTES, needsReaders, OPTION_ATTRIBUTES, optionsOf, sourcesOf } from "./data.js";

export class CashoutWalkthrough extends Embedded {
  static observedAttributes = [...DATA_ATTRIBUTES, ...OPTION_ATTRIBUTES, "stage", "theme"];

  /** @type {import("../element-view.js").Embedded | undefined} */
  #view;
  #hasReaders = false;
  /** @type {string | undefined} */
  #lastResult;

  constructor() {
    super();
    followArrowKeys(this.frame, () => this.frame);
  }

  connectedCallback() {
    super.connectedCallback();
    this.#showData();
  }

  disconnectedCallback() {
    super.disconnectedCallback();
    this.#unmount();
  }

  /** @param {string} name */
  attributeChangedCallback(name) {
    if (name === "stage") this.#showStage();
    else if (name !== "theme") this.#showData();
  }

  clear() {
    this.#lastResult = undefined;
    this.#unmount();
  }

  #unmount() {
    this.#view?.free();
    this.#view = undefined;
  }

  #showStage() {
    const stage = this.getAttribute("stage") ?? "1";
    if (this.#view?.setStage(stage) === false)
      this.send("cashout-error", { message: `There is no stage called "${stage}".` });
  }

  #showData() {
    const wantsReaders = () => this.#hasReaders || needsReaders(this) || optionsOf(this).length > 0;
    void this.load(
      () => Promise.all([wantsReaders() ? loadReaders() : loadExample(), sourcesOf(this)]),
      ([module, sources]) => {
        if (wantsReaders() !== this.#hasReaders) this.#unmount();
        this.#hasReaders = wantsReaders();
        if (!this.#view) {
          this.#view = new module.Embedded(this.stage, (stage) => this.setAttribute("stage", stage));
          this.#showStage();
        }
        this.#announce(this.#hasReaders ? this.#view.show(...sources) : this.#view.showExample());
      },
    );
  }

  /** @param {string[]} result */
  #announce(result) {
    if (String(result) === this.#lastResult) return;
    this.#lastResult = String(result);
    const [date, period, systemBuyPrice, systemSellPrice, netImbalanceVolume] = result;
    const when = { settlementDate: date || null, settlementPeriod: Number(period) || null };
    this.send("cashout-price", { ...when, systemBuyPrice, systemSellPrice, netImbalanceVolume });
  }
}
