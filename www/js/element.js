// The elements for other people's pages. docs/embedding.md is their manual.

import { CashoutFigure, CashoutValue } from "./elements/figure.js";
import { CashoutInvoice } from "./elements/invoice.js";
import { CashoutWalkthrough } from "./elements/walkthrough.js";

export { CashoutFigure, CashoutInvoice, CashoutValue, CashoutWalkthrough };

for (const [name, element] of Object.entries({
  "cashout-figure": CashoutFigure,
  "cashout-invoice": CashoutInvoice,
  "cashout-value": CashoutValue,
  "cashout-walkthrough": CashoutWalkthrough,
})) {
  if (globalThis.customElements && !customElements.get(name)) customElements.define(name, element);
}
