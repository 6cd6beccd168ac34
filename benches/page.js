// Times the built site in Chromium: a drag and an edit in a large period, many periods, and long invoices.

import { readFileSync } from "node:fs";
import { chromium } from "@playwright/test";
import sirv from "sirv";
import { launchOptions } from "../tests/browser/support/chromium.js";
import { serve } from "../tests/browser/support/fixtures.js";

const site = await serve(sirv("dist"));
const browser = await chromium.launch(launchOptions);

/**
 * @param {number[]} times
 * @returns {string}
 */
function summarise(times) {
  const sorted = times.toSorted((a, b) => a - b).map(Math.round);
  return `median ${sorted[sorted.length >> 1]} ms, slowest ${sorted.at(-1)} ms`;
}

/** Opens the PAR stage of a period of 1,000 actions. */
async function largePeriod() {
  const [headings, ...rows] = readFileSync("target/tmp/day.csv", "utf8").split("\n").slice(0, 1001);
  const onePeriod = rows.map((row, index) => row.replace(/^[^,]*,[^,]*,/, `2023-01-01,1,${index}`));
  const page = await browser.newPage({ serviceWorkers: "block", permissions: ["clipboard-write"] });
  await page.goto(`${site.address}#data/par`);
  // A paste is one input event, where `fill` makes one for each line.
  await page.evaluate((text) => navigator.clipboard.writeText(text), [headings, ...onePeriod].join("\n"));
  await page.getByLabel("Paste a stack").press("ControlOrMeta+V");
  return page;
}

/** @returns {Promise<number[]>} Milliseconds from each move of the NIV cut to the frame that shows its result. */
async function drag() {
  const page = await largePeriod();
  const handle = page.getByRole("slider", { name: "The NIV cut" });
  await handle.hover();
  await page.mouse.down();
  const times = await handle.evaluate(async (handle) => {
    const [from, middle] = [handle, handle.parentElement ?? handle].map((element) => {
      const { x, width } = element.getBoundingClientRect();
      return x + width / 2;
    });
    const [times, stride] = [[], from < middle ? 8 : -8];
    for (let move = 1; move <= 25; move++) {
      await new Promise((resolve) => setTimeout(resolve, 200));
      const [start, before] = [performance.now(), handle.ariaValueNow];
      handle.dispatchEvent(new PointerEvent("pointermove", { bubbles: true, clientX: from + move * stride }));
      await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
      if (handle.ariaValueNow === before) throw new Error("The cut did not move.");
      times.push(performance.now() - start);
    }
    return times;
  });
  await page.close();
  return times;
}

/** @returns {Promise<number[]>} Milliseconds from each change of a volume to the frame that shows its result. */
async function edits() {
  const page = await largePeriod();
  await page.getByText("Edit the rows").click();
  const times = await page
    .getByLabel("Volume, MWh, row 1", { exact: true })
    .evaluate(async (/** @type {HTMLInputElement} */ cell) => {
      const times = [];
      for (let volume = 1; volume <= 25; volume++) {
        await new Promise((resolve) => setTimeout(resolve, 700));
        const start = performance.now();
        cell.value = String(volume * 7);
        cell.dispatchEvent(new Event("input", { bubbles: true }));
        await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
        times.push(performance.now() - start);
      }
      return times;
    });
  await page.close();
  return times;
}

/**
 * @param {number} count
 * @returns {string[]} The starts of as many half-hours.
 */
function starts(count) {
  return Array.from({ length: count }, (_, index) =>
    new Date(Date.UTC(2016, 0, 1) + index * 1_800_000).toISOString(),
  );
}

/**
 * @param {string} view
 * @param {(string | Uint8Array<ArrayBuffer>)[]} texts The files.
 * @param {string} selector What shows that the result is there.
 * @returns {Promise<[number, number]>} Milliseconds from picking the files to the result, and the longest task.
 */
async function timeFiles(view, texts, selector) {
  const page = await browser.newPage({ serviceWorkers: "block" });
  await page.goto(`${site.address}#${view}`);
  const result = await page
    .locator(`#${view} input[type=file]`)
    .first()
    .evaluate(
      async (/** @type {HTMLInputElement} */ picker, { texts, selector }) => {
        const files = new DataTransfer();
        texts.forEach((text, index) => files.items.add(new File([text], `${index}.csv`)));
        await new Promise((resolve) => setTimeout(resolve, 1500));

        const tasks = [0];
        new PerformanceObserver((list) =>
          tasks.push(...list.getEntries().map(({ duration }) => duration)),
        ).observe({ type: "longtask" });
        const start = performance.now();
        picker.files = files.files;
        picker.dispatchEvent(new Event("change", { bubbles: true }));
        while (!document.querySelector(selector)) await new Promise((resolve) => setTimeout(resolve, 10));
        const elapsed = performance.now() - start;
        await new Promise((resolve) => setTimeout(resolve, 500));
        return /** @type {[number, number]} */ ([elapsed, Math.max(...tasks)]);
      },
      { texts, selector },
    );
  await page.close();
  return result;
}

/**
 * @param {string} what
 * @param {Parameters<typeof timeFiles>} work
 */
async function reportFiles(what, ...work) {
  const runs = [await timeFiles(...work), await timeFiles(...work), await timeFiles(...work)];
  const longest = Math.round(Math.max(...runs.map((run) => run[1])));
  console.log(`${what}: ${summarise(runs.map((run) => run[0]))}; longest task ${longest || "under 50"} ms`);
}

console.log(`A drag among 1,000 actions: ${summarise(await drag())}`);
console.log(`An edit among 1,000 actions: ${summarise(await edits())}`);
const TABLE = ".periods tbody tr";
await reportFiles("A day of stacks", "data", [readFileSync("target/tmp/day.csv", "utf8")], TABLE);
const published = starts(66_000).map((time, index) => `${time},${index % 997},${(index % 601) - 300}\n`);
await reportFiles(
  "66,000 published prices",
  "data",
  [`start,system price,niv\n${published.join("")}`],
  TABLE,
);
const units = starts(96).flatMap((time) =>
  Array.from({ length: 3000 }, (_, unit) => `${time},U${unit},${unit % 2 ? 10.2 : -10}\n`),
);
await reportFiles(
  "Losses for two days of 3,000 units",
  "calculators",
  [`start,bmUnit,meteredVolume\n${units.join("")}`],
  ".calculator-parts",
);
const LISTED = "start,account,credited,contracts,billed";
/** @param {string} time */
const dayFirst = (time) => time.replace(/(\d+)-(\d+)-(\d+)T(\d+:\d+).*/, "$3/$2/$1 $4");
for (const { halfHours, headings, kind, written = String } of [
  { halfHours: 17_520, headings: LISTED, kind: "listed headings" },
  {
    halfHours: 17_520,
    headings: LISTED.replace("start", "start (UTC)"),
    kind: "British dates",
    written: dayFirst,
  },
  { halfHours: 17_520, headings: "aa,account,bb,cc,dd", kind: "meaningless headings" },
  { halfHours: 175_200, headings: LISTED, kind: "listed headings" },
]) {
  const times = starts(halfHours);
  const lines = times
    .map(written)
    .map((time, index) => `${time},P,10.123,11.123,${index % 100 ? 50 : 60}\n${time},C,-7.5,-8.5,-50\n`);
  const files = [
    `${headings}\n${lines.join("")}`,
    `start,system price\n${times.map((time) => `${time},50\n`).join("")}`,
  ];
  await reportFiles(`An invoice of ${halfHours * 2} lines, with ${kind}`, "invoice", files, ".bill .verdict");
}
const markets = Array.from({ length: 12 }, (_, market) => market);
const year = starts(17_520).map((time, row) => {
  const price = 20 + ((row * 37) % 113);
  const charges = markets.map((market) => [
    ((row * (market + 3) + (row >> market)) % 41) - (market < 4 ? 20 : 0),
    3 + ((row * (market + 7)) % (97 + market)),
  ]);
  const imbalance = ((row * 13) % 9) - 4;
  const output = charges.slice(0, 4).reduce((sum, [mw]) => sum + mw / 2, imbalance);
  const cells = charges.flatMap(([mw, rate]) => [mw, rate, (mw * rate) / 2]);
  return [time, output, price, imbalance * price, ...cells].join();
});
const columns = markets.map((it) => `M${it} ${it < 4 ? "MW" : "availability"},M${it} price,M${it} revenue`);
const sheet = [`start,Output (MWh),System price,Imbalance revenue,${columns.join()}`, ...year].join("\n");
await reportFiles("A year of a sheet of 40 columns", "invoice", [sheet], ".bill .verdict.is-match");
const cells = starts(1_760).map((time, row) => {
  const [metered, price] = [10 + (row % 17) / 8, 20 + ((row * 37) % 113)];
  return [time, metered, 11, price, ((11 - metered) * price).toFixed(2)];
});
const printer = await browser.newPage();
await printer.setContent(
  `<style>td { text-align: right; padding: 0 1em; height: 20px }</style><table><thead>
  <tr><td>Start<td>Metered (MWh)<td>Contract (MWh)<td>System price<td>Charge to you (£)</thead>
  ${cells.map((row) => `<tr><td>${row.join("<td>")}`).join("")}</table>`,
);
const pdf = await printer.pdf();
const pages = String(pdf).match(/\/Type \/Page\b/g)?.length;
await reportFiles(`A PDF of ${pages} pages`, "invoice", [new Uint8Array(pdf)], ".bill .verdict.is-match");
await browser.close();
await site.close();
