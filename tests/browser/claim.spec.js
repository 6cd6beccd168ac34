// From a dropped PDF to the claim.

import { readFileSync } from "node:fs";
import path from "node:path";
import {
  dropFiles,
  expect,
  expectAccessible,
  expectNoSidewaysScroll,
  root,
  test,
  unfold,
} from "./support/fixtures.js";

const sample = (name) => path.join(root, "samples", name);
const made = (name) => path.join(root, "tests/cases", name);
const FILES = ["statement.pdf", "statement-backing.csv", "invoice-prices.csv"].map(sample);

const verdict = (page) => page.locator(".bill .verdict");
const amount = (page, label) => page.locator(".bill-amounts > li", { hasText: label }).first();
const pagesIn = (pdf) => String(pdf).match(/\/Type \/Page\b/g).length;

test.beforeEach(async ({ page }) => {
  await page.goto("#invoice");
  await expect(page.getByRole("heading", { name: "What did you receive?" })).toBeVisible();
});

for (const [colorScheme, width] of [
  ["light", 1280],
  ["dark", 360],
]) {
  test(`goes from a dropped PDF to the claim, in ${colorScheme} at ${width} px`, async ({
    page,
    context,
    requests,
    site,
  }) => {
    await context.grantPermissions(["clipboard-read", "clipboard-write"]);
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 740 });
    await expect(page.locator("#invoice summary:visible")).toHaveText(["When is a day billed?"]);
    await expectAccessible(page);
    expect(requests.filter((request) => request.url().includes("/pdf"))).toEqual([]);

    // Payments of £140.97, £141.91 and £161.08 were billed as charges, and the fee is £50 too much.
    await dropFiles(page, FILES);
    await expect(verdict(page)).toContainText("Overbilled by £937.92");
    await expect(page.getByLabel("Drop your bill")).toBeHidden();
    await expect(verdict(page)).toBeInViewport();
    await expect(amount(page, "Energy at the fixed price")).toContainText("adds up");
    await expect(amount(page, "Network benefit")).toContainText("not checked");
    await expect(amount(page, "Management fee")).toContainText(/overbilled by £50\.00.*page 1, line 11/);
    await amount(page, "Imbalance").getByRole("button", { name: "period 37" }).click();
    await expect(page.locator(".opened-line")).toContainText("£117.15");

    await page.getByRole("button", { name: "See the claim" }).click();
    await expect(page.locator(".claim h3")).toBeInViewport();
    await expect(page.locator(".claim h4")).toContainText([
      /Sign reversed.*£887\.92/,
      /Management fee.*£50\.00/,
    ]);
    await page.getByRole("button", { name: "Copy the message" }).click();
    await expect(page.getByText("Copied.")).toBeVisible();
    expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(/We claim £937\.92[^]*MU-1042/);
    await expectAccessible(page);
    await expectNoSidewaysScroll(page);
    expect(pagesIn(await page.pdf())).toBe(1);
    expect(requests.filter((it) => it.method() !== "GET" || !it.url().startsWith(site))).toEqual([]);
  });
}

test("each invoice has its own claim, and an edited message outlasts a new check", async ({ page }) => {
  const bill = (site, amount) => ({
    name: `${site}.csv`,
    text: `date,period,site,credited,charge to you\n${[20, 40, amount].map((it, at) => `2024-01-15,${at + 1},${site},-2,${it}`).join("\n")}`,
  });
  const prices = "date,period,system price\n2024-01-15,1,10\n2024-01-15,2,20\n2024-01-15,3,30";
  await dropFiles(page, [bill("Mill", 65), bill("Yard", 67), { name: "prices.csv", text: prices }]);
  await expect(verdict(page)).toContainText("Overbilled by £12.00");
  await expect(page.locator(".claim h3")).toContainText("£5.00");
  await page.getByLabel("each has its own claim").selectOption("Yard.csv");
  await expect(page.locator(".claim h3")).toContainText("£7.00");
  await expect(page.locator(".claim")).not.toContainText("Mill");

  await page.getByLabel("A message to go with it").fill("Our own words");
  await dropFiles(page, [{ name: "more.csv", text: "date,period,system price\n2024-01-16,1,10" }]);
  await expect(page.locator(".claim")).toContainText("more.csv");
  await expect(page.getByLabel("A message to go with it")).toHaveValue("Our own words");
  await dropFiles(page, [bill("Yard", 69)]);
  await expect(page.locator(".claim h3")).toContainText("£9.00");
  await expect(page.locator(".claim-message")).toContainText("The claim has changed");
});

test("the sample is that PDF, and can be closed", async ({ page }) => {
  await page.getByRole("button", { name: "a PDF with its backing sheet" }).click();
  await expect(verdict(page)).toContainText("Overbilled by £937.92");
  await page.getByRole("button", { name: "Close the sample" }).click();
  await expect(page.getByLabel("Drop your bill")).toBeVisible();
});

test("a zip is the files in it, and a locked PDF is refused by name", async ({ page }) => {
  await dropFiles(page, [made("invoices/wind-extension.over.zip"), made("invoices/prices.csv")]);
  await expect(verdict(page)).toContainText("Overbilled by £100.00");
  await unfold(page);
  await expect(page.locator("#invoice .files .file-name")).toContainText([/zip\/.*\.pdf$/, /zip\/.*\.csv$/]);
  await dropFiles(page, [made("made-up-locked.pdf")]);
  await expect(page.getByText("made-up-locked.pdf: This PDF is locked with a password.")).toBeVisible();
});

test("a backing sheet that the browser prints over many pages gives the same verdict", async ({
  page,
  context,
}) => {
  const [headings, ...rows] = readFileSync(FILES[1], "utf8").trim().split("\n");
  const row = (tag) => (text) =>
    `<tr>${text
      .split(",")
      .map((cell) => `<${tag} align=right>${cell}</${tag}>`)
      .join("")}</tr>`;
  const printer = await context.newPage();
  await printer.setContent(
    `<table width=420 cellpadding=6><thead>${row("th")(headings)}</thead>${rows.map(row("td")).join("")}</table>`,
  );
  const text = await printer.pdf({
    landscape: true,
    displayHeaderFooter: true,
    margin: { top: 60, bottom: 60 },
  });
  expect(pagesIn(text)).toBeGreaterThan(3);
  await dropFiles(page, [FILES[0], { name: "backing.pdf", text }, FILES[2]]);
  await expect(verdict(page)).toContainText("Overbilled by £937.92");
  await expect(page.locator(".claim")).toContainText(/backing\.pdf, page [2-9], line/);
});

test("one cause in a month of half-hours prints as one page, and a large exclusion stands out", async ({
  page,
}) => {
  const times = Array.from({ length: 1488 }, (_, at) =>
    new Date(Date.UTC(2024, 0, 1) + at * 1_800_000).toISOString(),
  );
  const lines = times.map((time, at) => `${time},${-1 - (at % 9)},${(1 + (at % 9)) * 46.5}`);
  await dropFiles(page, [
    {
      name: "bill.csv",
      text: ["start,credited,charge to you", ...lines, "Capacity levy,,1000000.00"].join("\n"),
    },
    { name: "prices.csv", text: ["start,system price", ...times.map((time) => `${time},50`)].join("\n") },
  ]);
  await page.getByRole("button", { name: "No: my contract" }).click();
  await expect(page.locator(".causes h3")).toHaveText(["Other terms than the contract's"]);
  await expect(page.locator(".bill-unchecked")).toContainText("£1,000,000.00 was not checked");
  await expect(page.locator(".claim")).toContainText("93%");
  expect(pagesIn(await page.pdf())).toBe(1);
});

test("a party's invoice is tied to its reports, with what changed between their runs", async ({ page }) => {
  await dropFiles(
    page,
    ["charges-by-run.over.csv", "report-sf.txt", "report-r1.txt"].map((it) => made(`invoices/${it}`)),
  );
  await expect(verdict(page)).toContainText("Overbilled by £100.00");
  await expect(page.locator(".bill .headline")).toContainText("at least £3,000");
  await expect(page.getByRole("row", { name: "SF to R1 16 January 2024 Energy imbalance" })).toContainText(
    "2,325.78",
  );
  await expectAccessible(page);
});
