import { readFileSync } from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import {
  downloaded,
  dropFiles,
  expect,
  expectAccessible,
  expectNoSidewaysScroll,
  realData,
  reopen,
  root,
  test,
  unfold,
} from "./support/fixtures.js";

// 15 MWh of bids nets off the £120 offer and part of the £85 one.
const STACK = "Name\tVolume (MWh)\tPrice (£/MWh)\nGas\t40\t85\nPeaker\t10\t120\nWind\t-15\t-20\n";

const box = (page) => page.getByLabel("Paste a stack");
const price = (page) => page.locator("#data .headline .figure-value").first();
const problems = (page) => page.locator("#data .problems");

test.beforeEach(({ page }) => page.goto("./#data"));

test("a paste is priced and explained, and goes nowhere", async ({ page, requests, site }) => {
  await expect(box(page)).toBeVisible();
  await expectAccessible(page);
  await box(page).fill(STACK);
  await expect(price(page)).toHaveText("£85.00");
  await expect(page.locator("#data .warnings")).toContainText("today's rules");
  await page.getByRole("link", { name: "6 Net off" }).click();
  await expect(page.locator("#data .stage-words")).toContainText("50 - 15");
  await page.getByText("Date, Market Price").click();
  await page.getByLabel("BPA").fill("2.5");
  await expect(price(page)).toHaveText("£87.50");
  await expectAccessible(page);
  await page.getByLabel("BPA").fill("two");
  await expect(problems(page).getByRole("button", { name: "BPA, £/MWh" })).toBeVisible();
  expect(requests.filter((request) => !request.url().startsWith(site) || request.method() !== "GET")).toEqual(
    [],
  );
});

test("an error names its place, keeps the text and the last result, and clears when mended", async ({
  page,
}) => {
  await box(page).fill(STACK);
  await expect(price(page)).toHaveText("£85.00");
  await box(page).fill(STACK.replace("120", "12o"));
  await expect(problems(page)).toContainText('"12o" is not a number that can be read. Write it in digits');
  await expect(page.locator("#data .data-input + div")).toContainText("12o");
  await expect(page.getByText("Out of date.")).toBeVisible();
  await expect(price(page)).toHaveText("£85.00");
  await expectAccessible(page);

  await page.getByRole("button", { name: 'line 3, column "Price (£/MWh)"' }).click();
  await page.keyboard.type("Peaker");
  await expect(box(page)).toHaveValue(STACK.replace("Peaker\t10\t120", "Peaker"));
  await box(page).fill(STACK.replace("10\t120", "20\t120"));
  await expect(price(page)).toHaveText("£120.00");
  await expect(problems(page)).toBeHidden();
  await expect(page.getByText("Out of date.")).toBeHidden();
});

test("rows can be changed, flagged, added, deleted and undone", async ({ page }) => {
  await box(page).fill(STACK);
  await page.getByText("Edit the rows").click();
  await page.getByLabel("Volume, MWh, row 2").fill("");
  await expect(page.getByLabel("Volume, MWh, row 2")).toHaveAttribute("aria-invalid", "true");
  await expect(page.getByLabel("Volume, MWh, row 2")).toHaveAccessibleDescription(
    /^Volume, MWh: This cell has no value/,
  );
  await expect(page.locator(".grid tbody tr").nth(2)).toContainText("This cell has no value");
  await page.keyboard.type("20");
  await expect(price(page)).toHaveText("£120.00");
  await page.getByLabel("SO flag, row 2").check();
  await expect(price(page)).toHaveText("£85.00");
  await page.getByRole("button", { name: "Add a row" }).click();
  await page.getByLabel("Volume, MWh, row 4").fill("30");
  await page.getByLabel("Price, £/MWh, row 4").fill("200");
  await expect(price(page)).toHaveText("£200.00");
  await expectAccessible(page);
  await page.getByRole("button", { name: "Delete row 4" }).click();
  await expect(price(page)).toHaveText("£85.00");
  await page.getByRole("button", { name: "Undo" }).last().click();
  await expect(price(page)).toHaveText("£200.00");
  await page.getByRole("button", { name: "Discard the edits" }).click();
  await expect(page.getByLabel("Volume, MWh, row 2")).toHaveValue("10");
  await expect(box(page)).toHaveValue(STACK);
});

test("a sample leaves the user's work in the list, and its settings do not outstay it", async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 800 });
  await box(page).fill(STACK);
  // From the Code: the dearest unflagged bid; 0.3 × £6,000 + £12.50; the Market Price.
  for (const [sample, expected] of [
    ["Long system", "-£61.00"],
    ["Scarcity", "£1,812.50"],
    ["Everything flagged", "£68.40"],
    ["worked example", "£123.01"],
  ]) {
    await page.getByRole("button", { name: sample }).click();
    await expect(price(page)).toHaveText(expected);
    await unfold(page);
  }
  await page.getByRole("button", { name: "Busy period" }).click();
  await page.getByRole("link", { name: "8 PAR" }).click();
  await expect(page.locator("#data .chart svg")).toContainText("PAR: the last 1 MWh");
  await expectNoSidewaysScroll(page);
  await expectAccessible(page);
  await unfold(page);
  await box(page).fill("volume,price\n5,70\n");
  await expect(page.locator("#data .headline h2")).toHaveText("This half-hour");
  await reopen(page, "Gas, 40, 85");
  await expect(box(page)).toHaveValue(STACK);
});

test("an unknown column is given its meaning from a list", async ({ page }) => {
  await box(page).fill(STACK.replace("Volume (MWh)", "Amount"));
  await expect(problems(page)).toContainText("it needs a column for the volume in MWh");
  await expectAccessible(page);
  await page.getByLabel("Volume in MWh", { exact: true }).selectOption({ label: "Amount" });
  await expect(price(page)).toHaveText("£85.00");
  await expect(page.locator(".import-file")).toContainText("Tab-separated text");
});

test("several dropped files join into a day, and one bad period loses no other", async ({ page }) => {
  const stack =
    "date,period,id,volume,price\n2024-01-15,1,A,10,60\n2024-01-15,2,B,10,70\n2024-01-15,3,C,ten,80\n";
  await expect(box(page)).toBeVisible();
  await dropFiles(page, [
    {
      name: "prices.csv",
      text: "Settlement Date,Settlement Period,SBP,SSP\n15/01/2024,1,60,60\n15/01/2024,2,75,75\n",
    },
    { name: "stack.csv.gz", text: gzipSync(stack) },
  ]);
  await expect(page.locator(".periods tbody tr")).toHaveText([
    /£60.00.*matches.*A/,
    /£70.00.*differs.*£75.00.*B/,
    /Not priced/,
  ]);
  await page.locator(".periods tbody").getByRole("button", { name: "2024-01-15 period 2" }).click();
  await expect(page.locator(".verdict")).toContainText("first at System Buy Price: 70 here, 75 published");
  await expectAccessible(page);
  expect(String(await downloaded(page, "Export CSV"))).toContain(
    "\n2024-01-15,2,70,70,10,P,,B,75,75,false,2024-01-15T00:30:00Z\n",
  );
  expect(JSON.parse(await downloaded(page, "Export JSON")).failures[0].settlementPeriod).toBe(3);
});

test("a workbook is read, and only then is the spreadsheet code fetched", async ({ page, requests }) => {
  const hasSheets = () => requests.some((request) => request.url().includes("sheets"));
  await expect(box(page)).toBeVisible();
  expect(hasSheets()).toBe(false);
  await page.getByLabel("Choose files").setInputFiles(path.join(root, "tests/cases/made-up-stack.xlsx"));
  await expect(price(page)).toHaveText("£85.00");
  expect(hasSheets()).toBe(true);
  await dropFiles(page, [{ name: "broken.xlsx", text: "PK\x03\x04broken" }]);
  await expect(page.locator("#data .data-input")).toContainText("broken.xlsx: This is a zip archive");
});

test("markup in a name stays text", async ({ page }) => {
  const name = "<img src=x onerror=alert(1)>";
  await box(page).fill(STACK.replace("Gas", name));
  await page.getByRole("button", { name }).click();
  await expect(page.locator("#data .story h3")).toContainText(name);
  await expect(page.locator("#data img")).toHaveCount(0);
  expect(String(await downloaded(page, "Save as SVG"))).toContain("&lt;img src=x");
});

test("a real stack, pasted as messages, matches Elexon", async ({ page }) => {
  const lines = readFileSync(realData("2021-04-01/ispstack.txt"), "utf8").split("\n");
  await box(page).fill(lines.filter((line) => line.includes(",SP=15,")).join("\n"));
  await expect(price(page)).toHaveText("£7.50");
  await expect(page.locator(".verdict")).toHaveText("Matches Elexon: 34 rows at every step.");
});

test("raw data is drawn, with its accepted volume shaded", async ({ page }) => {
  await box(page).fill(`HDR,PHYSICAL BM DATA,20240115,25
PN,U,25,20240115120000,100,20240115123000,100
BOD,U,-1,20240115120000,-100,20240115123000,-100,9,90
BOALF,U,1,20240115110000,F,F,F,F,F,20240115120000,40,20240115123000,40
BOALF,U,2,20240115110500,F,F,F,F,F,20240115120000,70,20240115123000,70
FTR,4`);
  await expect(page.getByRole("row", { name: "1 -1 30 bid £9" })).toBeVisible();
  await expect(page.getByRole("row", { name: "2 -1 15 offer £90" })).toBeVisible();
  const [bid, offer] = await Promise.all(
    ["path.plot-fill-second", "path.plot-fill"].map((area) =>
      page.locator(area).evaluate((shape) => shape.getBBox().height),
    ),
  );
  expect(bid / offer).toBeCloseTo(2, 2);
  await expectAccessible(page);
});
