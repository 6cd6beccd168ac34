import { readFileSync } from "node:fs";
import path from "node:path";
import {
  downloaded,
  dropFiles,
  expect,
  expectAccessible,
  expectNoSidewaysScroll,
  keepUnfolded,
  realData,
  root,
  test,
} from "./support/fixtures.js";

const sample = (name) => path.join(root, "samples", name);
const INVOICE = sample("invoice.csv");
const PRICES = sample("invoice-prices.csv");

const verdict = (page) => page.locator(".bill .verdict").first();
const rows = (page) => page.locator(".bill-lines > .scrolls tbody tr:not(.opened)");
const paste = (page, text) => page.getByLabel("Drop your bill").fill(text);

/** Made-up: each half-hour is 1 MWh short at £50, and every hundredth is billed £60. */
function halfHours(count) {
  const times = Array.from({ length: count }, (_, index) =>
    new Date(Date.UTC(2004, 0, 1) + index * 1_800_000).toISOString(),
  );
  const lines = times.map((time, index) => `${time},10.123,11.123,${index % 100 ? "50.00" : "60.00"}`);
  return [
    { name: "bill.csv", text: ["start,credited,contracts,billed", ...lines].join("\n") },
    { name: "prices.csv", text: ["start,system price", ...times.map((time) => `${time},50`)].join("\n") },
  ];
}

const choose = (page, files) =>
  page
    .locator("#invoice input[type=file]")
    .setInputFiles(
      files.map(({ name, text }) => ({ name, mimeType: "text/csv", buffer: Buffer.from(text) })),
    );

test.beforeEach(async ({ page }) => {
  await keepUnfolded(page);
  await page.goto("#invoice");
  await expect(page.getByLabel("Drop your bill")).toBeVisible();
});

test("goes from a drop to a downloaded report, and no request carries the data", async ({
  page,
  requests,
  site,
}) => {
  await dropFiles(page, [INVOICE, PRICES]);
  await expect(verdict(page)).toHaveText("Overbilled by £259.35 in 6 lines.");
  await expect(page.locator(".causes h3").first()).toHaveText("Balancing services left out");

  const csv = (await downloaded(page, "Download the lines")).toString().trim().split("\n");
  expect(csv).toHaveLength(97);
  expect(csv[12]).toContain(",-48.59,48.59,97.18,sign-reversed,");
  const workbook = await downloaded(page, "Download the report");
  expect(workbook.toString("latin1")).toContain("xl/worksheets/sheet3.xml");

  const assets = new RegExp(`^${site}(assets-\\w+/[\\w.-]+(\\?invoice-0)?|service-worker\\.js)?$`);
  const sent = requests.filter((request) => !request.url().startsWith("blob:"));
  expect(sent.length).toBeGreaterThan(0);
  for (const request of sent) {
    expect(request.url().split("#")[0]).toMatch(assets);
    expect([request.method(), request.postData()]).toEqual(["GET", null]);
  }
  expect(page.url()).toBe(`${site}#invoice`);
  const stored = async () => [
    localStorage.length,
    sessionStorage.length,
    (await indexedDB.databases()).length,
  ];
  expect(await page.evaluate(stored)).toEqual([0, 0, 0]);
});

test("finds the five faults across a clock change, at real prices", async ({ page }) => {
  const prices = realData("prices/portal-2019-2023.csv");
  await dropFiles(page, [path.join(root, "tests/cases/invoice-with-faults.csv"), prices]);
  await expect(page.locator(".bill .headline")).toContainText(
    "you pay £10,159.16. As recomputed, you are paid £11,239.69",
  );
  await expect(rows(page)).toHaveText([
    /9.*Sign/,
    /22.*Another period/,
    /14.*1,000/,
    /35.*Balancing/,
    /50.*Unexplained/,
  ]);
});

test("sorts and filters the lines, and opens one to its sum", async ({ page }) => {
  await page.getByRole("button", { name: "An invoice with mistakes" }).click();
  await expect(page.locator(".bill .headline")).toContainText("made-up sample");
  await expect(rows(page)).toHaveCount(6);
  await page.getByRole("button", { name: "Difference, £" }).click();
  await expect(rows(page).first()).toContainText("165.91");
  await rows(page).first().getByRole("button").click();
  await expect(page.locator(".opened-line")).toContainText("Balancing services = their volume × TLM");
  await expect(page.locator(".opened-line")).toContainText("You are overbilled by £165.91.");

  await page.getByRole("button", { name: "3 lines: Another period's price" }).click();
  await expect(rows(page)).toHaveCount(3);
  await page.getByLabel("Show", { exact: true }).selectOption("all");
  await page.getByRole("button", { name: "Later rows" }).click();
  await expect(rows(page).first()).toContainText("15 Jan 2024, period 13");
  await page.getByLabel("On this day only").fill("2024-01-16");
  await expect(rows(page).last()).toContainText("16 Jan 2024, period 12");
});

test("fetches missing prices from Elexon, telling it only the dates", async ({ page, elexon }) => {
  await paste(page, "date,period,credited,billed\n2024-01-15,1,-2,173");
  await expect(verdict(page)).toHaveText("Nothing could be checked.");
  await page.getByRole("button", { name: "Load from Elexon" }).click();
  await expect(verdict(page)).toHaveText("The bill matches: no differences in 1 line.");
  expect(elexon.asked).toEqual(["/bmrs/api/v1/balancing/settlement/system-prices/2024-01-15"]);
});

test("opens a line to the walk-through of its price", async ({ page }) => {
  const stack = "date,period,volume,price\n2024-01-15,1,20,60\n2024-01-15,1,5,90\n2024-01-15,1,-8,10";
  await dropFiles(page, [{ name: "stack.csv", text: stack }]);
  await paste(page, "date,period,credited,billed\n2024-01-15,1,-2,120");
  await rows(page).getByRole("button").click();
  await page.getByRole("button", { name: "See how this price was set" }).click();
  await expect(page.getByRole("region", { name: "How the price was set" })).toContainText("£60.00");
  await expect(page.locator("#invoice .walkthrough")).toContainText("Stage 1 of 10");
});

test("takes a typed total and the table's own signs, and points out a slip", async ({ page }) => {
  await dropFiles(page, [{ name: "prices.csv", text: "date,period,system price\n2024-01-15,1,50" }]);
  await paste(page, "date,period,account,metered\n2024-01-15,1,<b>Mill</b>,2000");
  await page.getByText("Your table's signs and units").click();
  await page.getByLabel("Positive energy was").selectOption("used");
  await page.getByLabel("Volumes with no unit").selectOption("kWh");
  await expect(verdict(page)).toHaveText("As recomputed, you pay £100.00.");
  await expect(rows(page)).toContainText("<b>Mill</b>");

  await page.getByText("Invoice total, VAT").click();
  await page.getByLabel("Invoice total, £").fill("12o");
  await expect(page.locator("#invoice .problems")).toContainText('"12o" is not a number');
  await page.getByLabel("Invoice total, £").fill("120");
  await expect(verdict(page)).toHaveText("Overbilled by £20.00 in the total.");
  await page.getByLabel("VAT rate").fill("20");
  await expect(verdict(page)).toHaveText("The total matches.");
});

test("asks which party to check in a report that holds several", async ({ page }) => {
  const [header, title, ...records] = readFileSync(sample("invoice-s0141.txt"), "utf8").split("\n");
  const party = (name) => [title.replace("SRH", "BPH").replace("MADEUP", name), ...records.slice(0, -2)];
  const text = [header.replace("S0141", "S0142"), title, ...party("ONE"), ...party("TWO")].join("\n");
  await dropFiles(page, [{ name: "S0142", text }]);
  await expect(page.locator("#invoice .problems")).toContainText("no ZZZ trailer");
  await page.getByText("Loss multipliers, stacks").click();
  await page.getByLabel("If a report's checksum").selectOption("Read it anyway");
  await page.getByLabel("Party to check").selectOption("TWO");
  await expect(verdict(page)).toContainText("The bill matches");
  await expect(page.locator(".bill-basis")).toContainText("The party checked is TWO.");
});

test("a sample leaves the user's own input alone, and the template can be filled in", async ({ page }) => {
  const template = (await downloaded(page, "Download a template")).toString();
  await dropFiles(page, [{ name: "prices.csv", text: "date,period,system price\n2024-01-15,1,50" }]);
  await paste(page, `${template}15/01/2024,1,,,10,0.99,,11,,55`);
  await expect(verdict(page)).toContainText("The bill matches");
  await page.getByRole("button", { name: "An invoice with mistakes" }).click();
  await expect(verdict(page)).toContainText("Overbilled");
  await page.getByRole("button", { name: "An invoice with mistakes" }).click();
  await expect(verdict(page)).toHaveText("The bill matches: no differences in 1 line.");
});

test("prints a bill that matches with the inputs and the rules", async ({ page }) => {
  await dropFiles(page, [PRICES]);
  await paste(page, "date,period,credited,billed\n2024-01-15,1,-2,55.80");
  await expect(verdict(page)).toContainText("The bill matches");
  await page.emulateMedia({ media: "print" });
  await expect(page.getByText("invoice-prices.csv", { exact: true }).last()).toBeVisible();
  await expect(page.getByText("halves away from zero")).toBeVisible();
  await expect(page.locator("#invoice").getByRole("button", { name: "Download" })).toHaveCount(0);
});

test("checks a year of lines, and a long check can be cancelled", async ({ page }) => {
  const bar = page.getByRole("progressbar");
  await choose(page, halfHours(350_400));
  await page.getByRole("button", { name: "Cancel" }).click();
  await expect(page.getByText("That was cancelled")).toBeVisible();
  await expect(bar).toHaveCount(0);

  for (const name of ["bill.csv", "prices.csv"])
    await page.getByRole("button", { name: `Remove ${name}` }).click();
  await choose(page, halfHours(17_520));
  await expect(verdict(page)).toHaveText("Overbilled by £1,760.00 in 176 lines.");
  await expect(rows(page)).toHaveCount(12);
});

for (const [colorScheme, width] of [
  ["light", 1280],
  ["dark", 360],
]) {
  test(`is accessible in ${colorScheme} at ${width} px`, async ({ page }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    for (const summary of await page.locator("#invoice summary:visible").all()) await summary.click();
    for (const name of ["An invoice with mistakes", "A correct settlement report"]) {
      await page.getByRole("button", { name }).click();
      await expect(rows(page)).toHaveCount(name.includes("mistakes") ? 6 : 12);
      await rows(page).first().getByRole("button").click();
      await expect(page.locator(".opened-line .sum").first()).toBeVisible();
      await expectAccessible(page);
      await expectNoSidewaysScroll(page);
    }
  });
}
