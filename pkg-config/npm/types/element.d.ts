/** The detail of a `cashout-price` event. Figures are exact decimals. */
export interface PriceDetail {
  settlementDate: string | null;
  settlementPeriod: number | null;
  systemBuyPrice: string;
  systemSellPrice: string;
  netImbalanceVolume: string;
}

/** What a figure shows, by name. Numbers are exact decimals. Each figure has names of its own. */
export type FigureValues = Record<string, string>;

/** `<cashout-walkthrough>`. Importing this module defines it, and the others. */
export class CashoutWalkthrough extends HTMLElement {}

/** `<cashout-figure>`. */
export class CashoutFigure extends HTMLElement {
  /** `null` while it shows nothing. */
  readonly values: FigureValues | null;
}

/** `<cashout-value>`. */
export class CashoutValue extends HTMLElement {}

/** `<cashout-invoice>`. */
export class CashoutInvoice extends HTMLElement {}

declare global {
  interface HTMLElementTagNameMap {
    "cashout-walkthrough": CashoutWalkthrough;
    "cashout-figure": CashoutFigure;
    "cashout-value": CashoutValue;
    "cashout-invoice": CashoutInvoice;
  }
  interface GlobalEventHandlersEventMap {
    "cashout-price": CustomEvent<PriceDetail>;
    "cashout-change": CustomEvent<FigureValues>;
    "cashout-error": CustomEvent<{ message: string }>;
  }
}
