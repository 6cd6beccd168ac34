// A smoke test in the engines that the other tests do not use.

import { By, Key } from "selenium-webdriver";
import { expect } from "./support/fixtures.js";
import { ENGINES, test } from "./support/webdriver.js";

const CHART = ".is-current .chart svg";

/** Something that the chart must write at each stage. */
const WRITTEN = [
  "Offer C",
  "£50 → £100.20",
  "dearest buy, £300",
  "0.5 MWh: too small",
  "loses its £150",
  "15 MWh left",
  "£150 → £120",
  "PAR: the last 50 MWh",
  "£118.01 → £123.01",
  "Price £123.01",
];

// 15 MWh of bids nets off the £120 offer and part of the £85 one.
const STACK = "Name\tVolume (MWh)\tPrice (£/MWh)\nGas\t40\t85\nPeaker\t10\t120\nWind\t-15\t-20\n";

const find = (driver, selector) => driver.findElement(By.css(selector));
const press = (driver, name) => driver.findElement(By.xpath(`//button[contains(., "${name}")]`)).click();

/** Waits until something that is laid out, and matches the selector, holds the words. */
async function expectText(driver, selector, words) {
  const read = (selector) =>
    [...document.querySelectorAll(selector)]
      .filter((element) => element.getBoundingClientRect().width > 0)
      .map((element) => element.textContent)
      .join("\n");
  await expect.poll(() => driver.executeScript(read, selector)).toContain(words);
}

/** Runs in the page. Counts the dark stripes across the largest bar that matches, in a screenshot. */
async function countStripes(screenshot, selector) {
  // The first of a path's shapes is the bar, and the second its block in the strip.
  const [box] = [...document.querySelectorAll(selector)]
    .map((bar) => {
      const [left, top, right, , , bottom] = bar.getAttribute("d").match(/-?\d+/g).map(Number);
      const [from, to] = [new DOMPoint(left, top), new DOMPoint(right, bottom)].map((point) =>
        point.matrixTransform(bar.getScreenCTM()),
      );
      return new DOMRect(from.x, from.y, to.x - from.x, to.y - from.y);
    })
    .sort((a, b) => b.width * b.height - a.width * a.height);
  const bytes = Uint8Array.from(atob(screenshot), (c) => c.charCodeAt(0));
  const image = await createImageBitmap(new Blob([bytes], { type: "image/png" }));
  const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
  context.drawImage(image, 0, 0);
  // The line keeps clear of the bar's edges.
  const { data } = context.getImageData(box.left + 3, box.top + box.height / 2, box.width - 6, 1);
  const greens = [...data].filter((_, index) => index % 4 === 1);
  const dark = greens.map((green) => green < Math.max(...greens) - 20);
  return dark.filter((isDark, index) => isDark && !dark[index - 1]).length;
}

async function walkThrough(driver) {
  const stripes = async (bars) =>
    driver.executeScript(countStripes, await driver.takeScreenshot(), `${CHART} ${bars}:not(.is-key)`);
  await expectText(driver, `${CHART} text`, WRITTEN[0]);
  await expect.poll(() => stripes(".hatch:not(.is-empty)")).toBeGreaterThanOrEqual(3);
  expect(await stripes(".hatch.is-empty")).toBe(0);

  for (const [index, written] of WRITTEN.entries()) {
    if (index > 0) await press(driver, "Next");
    await expectText(driver, ".is-current .stage-head h2", `Stage ${index + 1} of 10`);
    await expectText(driver, `${CHART} text`, written);
  }

  const handle = await find(driver, '[aria-label="The edge of the PAR slice"]');
  const [from, to] = await driver.executeScript(
    (handle, ticks) =>
      [handle, [...document.querySelectorAll(ticks)].find((tick) => tick.textContent === "200")]
        .map((element) => element.getBoundingClientRect())
        .map(({ x, y, width, height }) => ({ x: Math.round(x + width / 2), y: Math.round(y + height / 2) })),
    handle,
    `${CHART} .tick`,
  );
  await driver.actions().move(from).press().move({ x: to.x, y: from.y }).release().perform();
  // The last 45 MWh are all at £120.
  await expectText(driver, ".is-current .readout p", "Price £123.01 → £125.00");
}

async function pasteStack(driver) {
  const box = await find(driver, "#data textarea");
  await box.click();
  // Tabs cannot be typed. Text set by a script raises no event, so only the paste can give the price.
  await driver.executeScript((box, text) => (box.value = text), box, STACK);
  await driver.actions().keyDown(Key.CONTROL).sendKeys("acv").keyUp(Key.CONTROL).perform();
  await expectText(driver, "#data .headline .figure-value", "£85.00");
}

async function checkInvoice(driver) {
  await press(driver, "Try a sample: an invoice with mistakes");
  await expectText(driver, ".bill .verdict", "Overbilled by £259.35 in 6 lines.");
}

for (const [name, engine] of Object.entries(ENGINES)) {
  const isMissing = !Object.values(engine.programs).every(Boolean);

  // The list of results does not give the reason for a skip, so the title does.
  test.describe(isMissing ? `${name} (skipped: needs ${engine.needs})` : name, () => {
    test.skip(isMissing, `needs ${engine.needs}`);
    test.use({ engine });

    test("the walk-through, a paste and an invoice all work", async ({ driver, site }) => {
      for (const [view, check] of [
        ["walkthrough", walkThrough],
        ["data", pasteStack],
        ["invoice", checkInvoice],
      ])
        await test.step(view, async () => {
          await driver.get(`${site}#${view}`);
          await check(driver);
        });
    });
  });
}
