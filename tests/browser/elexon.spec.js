import { readFileSync } from "node:fs";
import { ROUTES } from "./support/elexon.js";
import { downloaded, expect, expectAccessible, realData, reopen, test } from "./support/fixtures.js";

async function ask(page, period = "20") {
  await page.locator("#data").getByLabel("Day").fill("2024-01-15");
  await page.getByLabel("Half-hour").fill(period);
  await page.getByRole("button", { name: "That half-hour" }).click();
}

const status = (page) => page.locator(".view.is-current .load-status");

/** Hurries the page's clock through its pauses and time-outs until `locator` has the text. */
async function hurryTo(page, locator, text, step = 1_000) {
  await expect(async () => {
    await page.clock.fastForward(step);
    await expect(locator).toContainText(text, { timeout: 1 });
  }).toPass({ intervals: [50], timeout: 60_000 });
}

test.beforeEach(({ page }) => page.goto("./#data"));

test("a period is fetched only when the button is pressed", async ({ page, elexon }) => {
  await ask(page, "49");
  await expect(page.locator(".load-status")).toContainText("There is no period 49");
  expect(elexon.asked).toEqual([]);
  await ask(page);
  await expect(page.locator(".headline .figure-value").first()).toHaveText("£86.50");
  await expect(page.locator(".verdict")).toHaveText(
    "Matches Elexon: the published price and 3 rows at every step.",
  );
  expect(elexon.asked).toHaveLength(4);
});

for (const [fault, advice] of [
  [404, "Check the date and the period"],
  [500, "an error (500)"],
  ["empty", "may not be published yet"],
  ["blocked", "paste the replies"],
]) {
  test(`a ${fault} reply gets advice, and the user's data stays`, async ({ page, elexon }) => {
    elexon.fault = fault;
    await page.getByLabel("Paste a stack").fill("volume,price\n5,70\n");
    await page.clock.install();
    await ask(page);
    await hurryTo(page, status(page), advice);
    await expect(page.locator(".load-status a")).toHaveCount(fault === "blocked" ? 4 : 0);
    await expect(page.locator(".headline .figure-value").first()).toHaveText("£70.00");
    await expectAccessible(page);
  });
}

test("a request that is never answered is tried four times", async ({ page, elexon, requests }) => {
  elexon.fault = "silent";
  await page.clock.install();
  await ask(page);
  await expect(status(page)).toContainText("Asking Elexon");
  await hurryTo(page, status(page), "did not answer within 20 seconds", 21_000);
  expect(requests.filter((request) => request.url().includes("/stack/"))).toHaveLength(4);
});

test("the latest half-hour is the last that has a stack, by London's date", async ({ page, elexon }) => {
  // It is 00:10 on 2 June in London. Nothing of that day is out, and the last stack of the day before is late.
  await page.clock.setFixedTime("2025-06-01T23:10:00Z");
  elexon.published = (date) => (date === "2025-06-02" ? 0 : 47);
  elexon.fault = (path) => (/stack.*\/47$/.test(path) ? "empty" : undefined);
  await page.getByRole("button", { name: "The latest half-hour" }).click();
  await expect(page.locator(".headline h2")).toHaveText("1 June 2025, period 46 (22:30 to 23:00)");
  await expect(page.locator(".headline .figure-value").first()).toHaveText("£86.50");
  await expect(page.locator("#data .fold > summary")).toContainText("early ones, and may be revised");
  expect(elexon.asked[0]).toMatch(/system-prices\/2025-06-02$/);
});

test("a whole day keeps no half of a stack, and the rest can be fetched", async ({ page, elexon }) => {
  elexon.published = () => 5;
  elexon.fault = (path) => (path.endsWith("bid/2024-01-15/3") ? 403 : undefined);
  await page.locator("#data").getByLabel("Day").fill("2024-01-15");
  await page.getByRole("button", { name: "The whole day" }).click();
  await expect(status(page).getByRole("progressbar")).toBeVisible();
  await expect(page.locator(".periods h2")).toHaveText("5 periods on 15 January 2024");
  await expect(status(page)).toContainText(
    "Still missing: 2 files, from “Elexon offers, 2024-01-15 period 3”",
  );
  await expect(page.getByRole("row", { name: "period 3 (01:00)" })).toContainText(/£86\.50.*as published/);
  await expectAccessible(page);
  elexon.fault = undefined;
  await page.reload();
  await page.getByRole("button", { name: "Fetch the rest" }).click();
  await expect(page.locator(".periods")).toContainText("Matching Elexon: 5.");
  expect(elexon.asked).toHaveLength(2 + 5 * 2 + 2);
});

test("an empty side is not taken for a whole stack, but a market index can be done without", async ({
  page,
  elexon,
}) => {
  elexon.published = () => 3;
  elexon.fault = (path) => (/bid\/.*\/3$/.test(path) ? "empty" : path.endsWith("index") ? 403 : undefined);
  await page.getByRole("button", { name: "The latest half-hour" }).click();
  await expect(page.locator("#data .headline h2")).toContainText("period 2");
  await expect(page.locator("#data .headline")).toContainText("£86.50");
  expect(elexon.asked.filter((path) => /system-prices.*\/3$/.test(path))).toHaveLength(1);
});

test("a stack is kept when a later request fails, and the status says what is missing", async ({
  page,
  elexon,
}) => {
  elexon.published = () => 3;
  elexon.fault = (path) => (/system-prices.*\/3$/.test(path) ? "cut" : undefined);
  await page.clock.install();
  await page.getByRole("button", { name: "The latest half-hour" }).click();
  await hurryTo(page, status(page), /cut short.*Still missing: 1 file, from “Elexon prices/);
  await expect(page.locator("#data .headline .figure-value").first()).toHaveText("£85.00");
});

test("a 500, a 503 and a dropped connection are tried again, no sooner than Elexon says", async ({
  page,
  elexon,
}) => {
  const faults = [500, 503];
  Object.assign(elexon, { drops: 1, retryAfter: "60", fault: () => faults.shift() });
  await page.clock.install();
  await ask(page);
  await expect(async () => {
    await page.clock.fastForward(1_000);
    expect(elexon.asked).toHaveLength(1);
  }).toPass({ intervals: [100] });
  await page.waitForTimeout(300);
  await page.clock.fastForward(45_000);
  await page.waitForTimeout(300);
  expect(elexon.asked).toHaveLength(1);
  await hurryTo(page, status(page), "Loaded from Elexon", 10_000);
  await expect(page.locator("#data .headline .figure-value").first()).toHaveText("£86.50");
});

test("periods are kept through a reload, and the rest is fetched past those that are empty", async ({
  page,
  elexon,
}) => {
  elexon.published = () => 9;
  elexon.fault = (path) => (/stack.*\/[3-7]$/.test(path) ? "empty" : undefined);
  await page.getByRole("button", { name: "The whole day" }).click();
  await expect(page.locator(".periods")).toContainText("Matching Elexon: 2.");
  await page.reload();
  await expect(page.locator(".periods")).toContainText("Matching Elexon: 2.");
  await page.getByRole("button", { name: "Fetch the rest" }).click();
  await expect(status(page)).toContainText("Still missing: 10 files");
  await expect(page.locator(".periods")).toContainText("Matching Elexon: 4.");
});

test("fetched data carries its attribution, on the page and in exports", async ({ page, elexon }) => {
  await ask(page);
  await expect(status(page)).toContainText("Loaded");
  expect(elexon.asked).toHaveLength(4);
  const credit = `Contains BMRS data © Elexon Limited copyright and database right ${new Date().getFullYear()}`;
  await expect(page.locator("#data .attribution")).toContainText(credit);
  await page.getByText("Share, save or export").click();
  await expect(page.getByRole("button", { name: "Export CSV" })).toBeEnabled();
  for (const name of ["Export CSV", "Save as SVG"])
    expect(String(await downloaded(page, name))).toContain(credit);
  for (const name of ["Export JSON", "Save a scenario file"])
    expect(JSON.parse(await downloaded(page, name)).attribution).toContain(credit);
});

test("a fetch can be stopped, and what arrived is priced", async ({ page, elexon }) => {
  await page.getByRole("button", { name: "The whole day" }).click();
  await expect.poll(() => elexon.asked.length).toBeGreaterThan(6);
  await page.getByRole("button", { name: "Stop" }).click();
  await expect(status(page)).toContainText("The fetching did not finish.");
  await expect(page.locator(".periods")).toContainText("Matching Elexon");
  expect(elexon.asked.length).toBeLessThan(40);
});

test("Stop does not wait for an answer", async ({ page, elexon, requests }) => {
  elexon.fault = "silent";
  await ask(page);
  await expect.poll(() => requests.some((request) => request.url().includes("/stack/"))).toBe(true);
  await page.getByRole("button", { name: "Stop" }).click();
  await expect(status(page)).toContainText("The fetching did not finish.", { timeout: 5_000 });
});

test("on a phone, what was stopped opens in sight", async ({ page, elexon }) => {
  await page.setViewportSize({ width: 360, height: 640 });
  await page.getByRole("button", { name: "The whole day" }).click();
  await expect.poll(() => elexon.asked.length).toBeGreaterThan(6);
  await expect(status(page)).toContainText(/\d+ of 49/);
  await page.getByRole("button", { name: "Stop" }).click();
  await expect(page.locator(".periods")).toContainText("Matching Elexon");
  await expect(page.getByRole("button", { name: "Fetch the rest" })).toBeInViewport();
});

test("turning to other work ends a fetch, and nothing more of it arrives", async ({ page, elexon }) => {
  await page.getByLabel("Paste a stack").fill("volume,price\n5,70\n");
  await page.getByRole("button", { name: "The whole day" }).click();
  await expect.poll(() => elexon.asked.length).toBeGreaterThan(6);
  await reopen(page, "5,70");
  await expect(page.locator("#data .headline")).toContainText("£70.00");
  await expect(status(page)).toBeEmpty();
  await page.waitForTimeout(1_000);
  await expect(page.locator("#data .data-input .files li")).toHaveCount(0);
});

test.describe("a month's prices for a bill", () => {
  const verdict = (page) => page.locator("#invoice .verdict");
  const triesOf = (elexon, day) => elexon.asked.filter((path) => path.endsWith(day)).length;

  test.beforeEach(async ({ page }) => {
    await page.clock.install();
    await page.goto("./#invoice");
    const days = Array.from({ length: 31 }, (_, index) => `2024-01-${String(index + 1).padStart(2, "0")}`);
    await page
      .getByLabel("Drop your bill")
      .fill(["date,period,credited,billed", ...days.map((day) => `${day},1,-2,173`)].join("\n"));
    await expect(page.getByText("Elexon's prices are missing for 31 days")).toBeVisible();
  });

  test("survive a 429 in the middle", async ({ page, elexon }) => {
    elexon.fault = (path) => (path.endsWith("01-16") && triesOf(elexon, "01-16") < 3 ? 429 : undefined);
    await page.getByRole("button", { name: "Load from Elexon" }).click();
    await hurryTo(page, verdict(page), "The bill matches: no differences in 31 lines.");
    expect(elexon.asked).toHaveLength(31 + 2);
  });

  test("are kept as far as they came, if the 429 lasts", async ({ page, elexon }) => {
    elexon.fault = () => (elexon.asked.length > 15 ? 429 : undefined);
    await page.getByRole("button", { name: "Load from Elexon" }).click();
    await hurryTo(page, page.locator(".missing-prices"), "Elexon's prices are missing for 16 days");
    await expect(status(page)).toContainText("Wait a minute");
    expect([triesOf(elexon, "01-16"), triesOf(elexon, "01-17")]).toEqual([4, 0]);
    elexon.fault = undefined;
    await page.getByRole("button", { name: "Fetch the rest" }).click();
    await hurryTo(page, verdict(page), "The bill matches: no differences in 31 lines.");
    expect(triesOf(elexon, "01-15")).toBe(1);
  });
});

test("the stand-in keeps to Elexon's definition", () => {
  const definition = JSON.parse(readFileSync(realData("insights-openapi.json"), "utf8"));
  const resolve = (schema) => definition.components.schemas[schema.$ref.split("/").at(-1)];
  for (const { path, query, rows } of ROUTES) {
    const { parameters, responses } = definition.paths[path].get;
    expect(parameters.map(({ name }) => name)).toEqual(expect.arrayContaining(query));
    expect(query).toEqual(
      expect.arrayContaining(
        parameters.filter((each) => each.in === "query" && each.required).map(({ name }) => name),
      ),
    );
    const fields = Object.keys(
      resolve(resolve(responses[200].content["application/json"].schema).properties.data.items).properties,
    );
    expect(fields).toEqual(
      expect.arrayContaining(Object.keys(rows(["offer", "1", "1"], new URLSearchParams())[0])),
    );
  }
});
