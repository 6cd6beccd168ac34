import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import {
  COMMAND,
  downloaded,
  dropFiles,
  expect,
  expectAccessible,
  expectNoSidewaysScroll,
  realData,
  test,
  unfold,
} from "./support/fixtures.js";

const title = (page) => page.locator(".periods h2");
const rows = (page) => page.locator(".periods tbody tr");
const reading = (page) => page.locator(".periods-reading");
const chart = (page) => page.getByRole("slider", { name: "Chart of the periods" });
const heading = (page, name) => page.locator(".periods thead").getByRole("button", { name, exact: true });

async function load(page, files) {
  await page.goto("./#data");
  await expect(page.getByLabel("Paste a stack")).toBeVisible();
  await dropFiles(page, files);
  await expect(rows(page).first()).toBeVisible();
}

/** A point of the plot of prices, as shares of its width and, from the bottom, of its height. */
async function at(page, across, up) {
  const surface = page.locator(".periods-surface").first();
  await surface.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await surface.boundingBox();
  return [x + width * across, y + height * (1 - up)];
}

/** Each line of a Portal file as its date, period and price, read without the product. */
function portalRows(file) {
  const [headings, ...lines] = readFileSync(file, "utf8").trim().split(/\r?\n/);
  const price = headings.split(",").findIndex((name) => /Buy/.test(name));
  return lines
    .map((line) => line.split(","))
    .map((cells) => ({ date: cells[0], period: Number(cells[1]), price: Number(cells[price]) }));
}

/** Made-up prices for 66,000 periods from 1 January 2019: £90 to £96, with one spike and one dip. */
function madeUpYears() {
  const line = (index) => {
    const price = { 41_234: 4000, 20_000: -70 }[index] ?? 90 + (index % 7);
    return `${new Date(Date.UTC(2019, 0, 1) + index * 1_800_000).toISOString()},${price},${price},${(index % 4) * 100 - 50}`;
  };
  const text = [
    "startTime,systemBuyPrice,systemSellPrice,netImbalanceVolume",
    ...Array.from({ length: 66_000 }, (_, index) => line(index)),
  ];
  return { name: "years.csv", text: text.join("\n") };
}
// 41,234 half-hours is 859 days and one hour, and London's day starts an hour earlier in summer.
const SPIKE = "9 May 2021, period 5 (02:00 to 02:30): £4,000.00, 150 MWh short";

test("the dearest period of a real day is found by sorting, and by the chart", async ({ page }) => {
  const folder = realData("2021-04-01");
  const priced = portalRows(path.join(folder, "system-prices.csv")).filter(
    ({ period }) => period >= 2 && period <= 33,
  );
  const { period, price } = priced.reduce((best, row) => (row.price > best.price ? row : best));
  await load(
    page,
    readdirSync(folder)
      .filter((name) => name.includes("."))
      .map((name) => path.join(folder, name)),
  );
  await expect(page.locator(".periods")).toContainText("Matching Elexon: 32.");
  await expect(page.locator(".periods-headline .figure", { hasText: "Highest" })).toBeInViewport();

  await heading(page, "Price").click();
  const worked = rows(page).filter({ hasText: "matches" });
  await expect(worked.first()).toContainText(new RegExp(`period ${period} .*£${price.toFixed(2)}`));
  await worked.nth(5).getByRole("button").click();
  await expect(page.locator("#period")).toBeFocused();
  await expect(page.locator("#period h2").first()).not.toContainText(`period ${period} `);

  await page.mouse.click(...(await at(page, (period - 0.5) / 48, 0.5)));
  await expect(page.locator("#period h2").first()).toContainText(`period ${period} `);
  await expect(page.locator(".periods-reason")).toContainText("The system was short");
  await expect(page.locator("#period .figure-value").first()).toHaveText(`£${price.toFixed(2)}`);
  await expectAccessible(page);
  await page.setViewportSize({ width: 360, height: 740 });
  await expectNoSidewaysScroll(page);
});

test("the Portal's years have their highest price, and zoom to a day", async ({ page }) => {
  const file = realData("prices/portal-2019-2023.csv");
  const highest = portalRows(file).reduce((best, row) => Math.max(best, row.price), 0);
  await load(page, [file]);
  await expect(title(page)).toHaveText("66,242 periods, 8 April 2019 to 16 January 2023");
  await page.getByRole("button", { name: "Days", exact: true }).click();
  await heading(page, "Highest").click();
  await expect(rows(page).first()).toContainText(
    highest.toLocaleString("en-GB", { style: "currency", currency: "GBP" }),
  );
  await rows(page).first().getByRole("button").click();
  await expect(title(page)).toHaveText("48 periods on 9 September 2021");
});

test("a click on a spike among 66,000 periods lands on it, and a drag zooms in", async ({ page }) => {
  await load(page, [madeUpYears()]);
  // One in four is long, and one half-hour is negative.
  await expect(page.locator(".periods-headline .figure-value")).toHaveText([
    "£93.06",
    "£4,000.00",
    "-£70.00",
    "0.5",
    "75%",
  ]);
  const [x, y] = await at(page, 41_234 / 66_000, 0.5);
  await page.mouse.move(x + 3, y);
  await expect(reading(page)).toHaveText(SPIKE);
  await page.mouse.click(x + 3, y);
  await expect(page.locator(".periods tr.is-chosen")).toContainText("2021-05-09 period 5 (02:00)£4,000.00");

  await page.mouse.move(...(await at(page, 0.6, 0.9)));
  await page.mouse.down();
  await page.mouse.move(...(await at(page, 0.65, 0.9)));
  await page.mouse.up();
  await expect(title(page)).toHaveText(/^3,[23]\d\d periods, \d+ April 2021 to \d+ June 2021$/);
  await expect(page.locator(".periods-headline .figure-value").nth(2)).toHaveText("£90.00");
  await page.getByRole("button", { name: "Show all" }).click();
  await expect(title(page)).toContainText("66,000 periods");
});

test("the keyboard finds the peak, zooms to single periods and chooses one", async ({ page }) => {
  await load(page, [madeUpYears()]);
  await chart(page).press("ArrowUp");
  await expect(chart(page)).toHaveAttribute("aria-valuetext", SPIKE);
  for (const periods of ["16,500", "4,125", "1,031", "257"]) {
    await page.keyboard.press("+");
    await expect(title(page)).toContainText(`${periods} periods`);
  }
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("Enter");
  await expect(page.locator(".periods tr.is-chosen")).toContainText("2021-05-09 period 6");
  await page.keyboard.press("-");
  await expect(title(page)).toContainText("1,028 periods");
});

test("filters narrow the table and its export, and a summary agrees with the command's", async ({ page }) => {
  const stack = {
    name: "stack.csv",
    text: "date,period,id,volume,price\n2024-01-15,1,Gas,10,60\n2024-01-15,2,Wind,-10,-6\n2024-01-16,1,Gas,10,90\n2024-02-01,1,Coal,10,120\n",
  };
  await load(page, [
    stack,
    { name: "prices.csv", text: "date,period,SBP,SSP\n2024-01-15,1,60,60\n2024-01-16,1,91,91\n" },
  ]);
  await expect(page.locator(".periods-headline")).toContainText("Most often priced by Gas (2 periods)");
  await page.getByText("Filter by date").click();
  const names = rows(page).locator("th");
  for (const [choose, expected] of [
    [
      () => page.getByLabel("Unit that priced it").fill("gAS"),
      ["2024-01-15 period 1", "2024-01-16 period 1"],
    ],
    [() => page.getByLabel("The system was").selectOption("Long"), ["2024-01-15 period 2"]],
    [() => page.getByLabel("Price at least").fill("£90"), ["2024-01-16 period 1", "2024-02-01 period 1"]],
    [() => page.getByLabel("Price at most").fill("0"), ["2024-01-15 period 2"]],
    [() => page.getByLabel("From", { exact: true }).fill("2024-01-17"), ["2024-02-01 period 1"]],
    [() => page.getByLabel("To", { exact: true }).fill("2023-12-31"), []],
    [() => page.getByLabel("differ from Elexon").check(), ["2024-01-16 period 1"]],
  ]) {
    await page.getByRole("button", { name: "Clear the filters" }).click();
    await expect(names).toHaveCount(4);
    await choose();
    await expect(names).toHaveText(expected.map((name) => new RegExp(`^${name} \\(`)));
  }
  expect(
    String(await downloaded(page, "Export CSV"))
      .trim()
      .split("\n")
      .slice(1),
  ).toEqual(["2024-01-16,1,90,90,10,P,,Gas,91,91,false,2024-01-16T00:00:00Z"]);
  await page.getByLabel("Price at least").fill("lots");
  await expect(page.getByLabel("Price at least")).toHaveAccessibleDescription(/"lots" is not a number/);
  await expectAccessible(page);

  await page.getByRole("button", { name: "Clear the filters" }).click();
  await page.getByRole("button", { name: "Months" }).click();
  await expect(rows(page)).toHaveText([
    /^January 2024£48.00£90.00-£6.000.566.7%3 of 1,488Gas \(2\) and Wind \(1\)$/,
    /^February 2024/,
  ]);
  const command = execFileSync(COMMAND, ["price", "-", "--by=month", "--format=csv"], {
    input: stack.text,
    stdio: "pipe",
  });
  expect(String(await downloaded(page, "Export CSV"))).toBe(String(command));
  const { summaries } = JSON.parse(await downloaded(page, "Export JSON"));
  expect(summaries.map(({ firstDate, periods }) => [firstDate, periods])).toEqual([
    ["2024-01-01", 3],
    ["2024-02-01", 1],
  ]);
});

test("a unit's whole name selects no other, and an export waits for a setting that can be read", async ({
  page,
}) => {
  await load(page, [
    {
      name: "stack.csv",
      text: "date,period,id,volume,price\n2024-01-15,1,GAS-1,10,60\n2024-01-15,2,GAS-11,10,70\n",
    },
  ]);
  await page.getByText("Filter by date").click();
  await page.getByLabel("Unit that priced it").fill("gas-1");
  await expect(rows(page).locator("th")).toHaveText(["2024-01-15 period 1 (00:00)"]);

  await unfold(page);
  await page.getByText("Date, Market Price").click();
  await page.locator("#option-bpa").fill("2x5");
  await expect(page.getByRole("button", { name: "Export CSV" })).toBeDisabled();
  await page.locator("#option-bpa").fill("25");
  expect(String(await downloaded(page, "Export CSV"))).toContain("2024-01-15,1,85,85");
});

/** From now on, the worker is not sent requests of this kind, and so seems to be busy with them. */
function stall(page, kind) {
  return page.evaluate((kind) => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (request, ...rest) {
      if (request.kind !== kind) post.call(this, request, ...rest);
    };
  }, kind);
}

const TWO_PERIODS = {
  name: "two.csv",
  text: "date,period,volume,price\n2024-01-15,1,10,60\n2024-01-15,2,10,70\n",
};

test("what is cleared during long work does not stay on show", async ({ page }) => {
  await page.clock.install();
  await load(page, [TWO_PERIODS]);
  await stall(page, "load");
  await unfold(page);
  await page.getByLabel("Paste a stack").fill("date,period,volume,price\n2024-01-15,3,10,80\n");
  await expect(page.getByRole("button", { name: "Export CSV" })).toBeDisabled();
  await page.clock.fastForward(2_000);
  await page.getByRole("button", { name: "Start afresh" }).click();
  await expect(title(page)).toBeHidden();
});

test("an export says what it is, and cancelling it keeps the result", async ({ page }) => {
  await load(page, [TWO_PERIODS]);
  await stall(page, "json");
  await page.getByRole("button", { name: "Export JSON" }).click();
  await expect(page.locator("#data .progress")).toContainText("Exporting");
  await expect(page.locator("#data .result")).toHaveAttribute("aria-busy", "true");
  await page.getByRole("button", { name: "Cancel" }).click();
  expect(String(await downloaded(page, "Export CSV"))).toContain("2024-01-15,2,70,70");
});

test("Home and End reach the ends of a long chart", async ({ page }) => {
  await load(page, [madeUpYears()]);
  await chart(page).press("Home");
  await expect(reading(page)).toContainText("1 January 2019, period 1 ");
  await chart(page).press("End");
  await expect(chart(page)).toHaveAttribute("aria-valuenow", "65999");
});

test("a fault that every period has is given once", async ({ page }) => {
  await page.goto("./#data");
  const lines = Array.from({ length: 48 }, (_, index) => `2001-06-01,${index + 1},20,10`);
  await page.getByLabel("Paste a stack").fill(["date,period,SBP,SSP", ...lines].join("\n"));
  await expect(page.locator("#data .problems li")).toHaveText([/There are 47 more like it/]);
});

test("long work can be cancelled, and started again", async ({ page }) => {
  await page.goto("./#data");
  await expect(page.getByLabel("Paste a stack")).toBeVisible();
  // The button is pressed as soon as it exists, so that the work cannot finish first.
  const cancelled = page.locator("#data .progress button").dispatchEvent("click");
  await dropFiles(page, [madeUpYears()]);
  await cancelled;
  await expect(page.getByText("That was cancelled")).toBeVisible();
  await expect(page.locator("#data .files")).toContainText("years.csv");
  await expect(title(page)).toBeHidden();
  await page.getByRole("button", { name: "Price them again" }).click();
  await expect(title(page)).toContainText("66,000 periods");
});

test("the inputs fold for data that comes whole, stay open for typing, and open for a fault", async ({
  page,
  context,
}) => {
  const [box, price] = [
    page.getByLabel("Paste a stack"),
    page.locator("#data .headline .figure-value").first(),
  ];
  await context.grantPermissions(["clipboard-write"]);
  await page.setViewportSize({ width: 360, height: 640 });
  await page.goto("./#data");
  await page.evaluate(() => navigator.clipboard.writeText("volume,price,colour\n5,70,red"));
  await box.press("ControlOrMeta+V");
  await expect(box).toBeHidden();
  await expect(price).toBeInViewport();
  await expect(page.locator("#data .fold > summary")).toBeFocused();
  await expect(page.locator("#data .fold > summary")).toContainText("From pasted text (1 column not used).");
  await expect(page.locator("#data .stage-head")).toContainText("Stage 10 of 10");

  await unfold(page);
  await box.press("ControlOrMeta+End");
  await page.keyboard.type("\n5,80,red");
  await expect(price).toHaveText("£80.00");
  await expect(box).toBeFocused();

  await dropFiles(page, [{ name: "adjusters.csv", text: "bpa,spa\n4,0\n" }]);
  await expect(price).toHaveText("£84.00");
  await expect(box).toBeHidden();
  await dropFiles(page, [{ name: "faulty.csv", text: "volume,price\nfive,1\n" }]);
  await expect(box).toBeVisible();
});
