// <cashout-invoice>: the invoice checker.

import { loadChecker } from "../modules.js";
import { loadViewStyles } from "../view-styles.js";
import { Embedded } from "./base.js";

export class CashoutInvoice extends Embedded {
  static observedAttributes = ["theme"];

  connectedCallback() {
    super.connectedCallback();
    // It stays mounted when it is moved, so that the user's files stay too.
    if (this.stage.childElementCount > 0) return;
    Object.assign(this.stage, { id: "invoice", className: "view is-current" });
    void this.load(
      () => Promise.all([loadChecker(), loadViewStyles()]),
      ([checker, styles]) => {
        this.shadowRoot?.adoptedStyleSheets.push(styles);
        checker.invoice(this.stage, false);
      },
    );
  }
}
