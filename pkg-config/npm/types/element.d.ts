/** The detail of a `cashout-price` event. Figures are exact decimals. */
export interface PriceDetail {
  settlementDate: string | null;
  settlementPeriod: number | null;
  systemBuyPrice: string;
  systemSellPrice: string;
  netImbalanceVolume: string;
}

/** `<cashout-walkthrough>`. Importing this module defines it. */
export class CashoutWalkthrough extends HTMLElement {}

declare global {
  interface HTMLElementTagNameMap {
    "cashout-walkthrough": CashoutWalkthrough;
  }
  interface GlobalEventHandlersEventMap {
    "cashout-price": CustomEvent<PriceDetail>;
    "cashout-error": CustomEvent<{ message: string }>;
  }
}
