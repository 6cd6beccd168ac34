// What the tests of stored work share.

import { deflateSync } from "node:zlib";

export const box = (page) => page.getByLabel("Paste a stack");
export const price = (page) => page.locator("#data .headline .figure-value").first();

/** With the peaker at £120, 15 MWh of it is netted off. The last MWh is 0.4 at £120 and 0.6 at £85, so £99. */
export const stack = (peaker) =>
  `name,volume,price\nCoal,30,60\nGas A,40,85\nPeaker,15.4,${peaker}\nWind,-15,20\n`;
export const priceOf = (peaker) => `£${(0.4 * peaker + 51).toFixed(2)}`;

export function link(text, options = {}) {
  const scenario = { cashoutScenario: 1, options, files: [{ name: "stack.csv", text }] };
  return `./#data?s=1.${deflateSync(JSON.stringify(scenario)).toString("base64url")}`;
}

/** Opens the inputs whenever they fold. */
export async function keepOpen(page) {
  await page.addLocatorHandler(
    page.locator("#data .fold:not([open])"),
    (fold) => fold.evaluate((details) => (details.open = true)),
    { noWaitAfter: true },
  );
}
