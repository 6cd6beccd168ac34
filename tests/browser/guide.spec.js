// The static pages: the guide's chapters, the worked example and the glossary.

import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import {
  dropFiles,
  expect,
  expectAccessible,
  expectNoSidewaysScroll,
  root,
  test,
} from "./support/fixtures.js";

const FOLDER = path.join(root, "www/words/guide");
const CHAPTERS = readdirSync(FOLDER).map((file) => [
  file.replace(/^\d+-|\.html$/g, ""),
  path.join(FOLDER, file),
]);

/** What each guess's answer must say, worked out by hand. */
const ANSWERS = {
  "why-balance": "is paid £1,600.00", // 20 MWh at £80.
  acceptances: "15.833 MWh in place of 39.583", // 95 MW for 10 minutes, and for 25.
  flags: "from £123.01 to £132.0", // 15 of the slice's 50 MWh count at £150, and not at £120.
  price: "from £123.01 to £125.00",
  scarcity: "to £529.6", // 650 MW is 0.929 deviations of 700, beyond which lies 0.1766 of a normal curve.
  adjusters: "from £16.00 to £8.00",
  "market-price": "from £83.40 to £83.87", // 101,480 ÷ 1,210.
  losses:
    "stays at 20 MWh. The meters fix the total, and location only moves it from one unit to another. The wind farm is now credited with 297 MWh", // 45% of 20 is 1% of 900.
  charge: "10 MWh short, and pays £800.00",
  runs: "Only the change: £320.00",
};

for (const [name, file] of CHAPTERS) {
  test(`${name}: its prose has no number of its own`, () => {
    const prose = readFileSync(file, "utf8").replace(/<cite\s*>[^<]*<\/cite\s*>|<[^>]*>/g, " ");
    expect(prose.match(/\b\d\S*/g)).toBeNull();
  });

  test(`${name}: its numbers are the live figure's, and the figure answers its question`, async ({
    page,
  }) => {
    await page.goto(`./guide/${name}/`);
    const live = () =>
      page
        .locator("cashout-figure")
        .evaluateAll((all) => Object.fromEntries(all.map((it) => [it.id, it.values])));
    await expect.poll(async () => Object.values(await live()).every(Boolean)).toBe(true);
    const expectInStep = () =>
      expect(async () => {
        const figures = await live();
        for (const value of await page.locator("cashout-value").all()) {
          const exact = figures[await value.getAttribute("for")][await value.getAttribute("name")];
          const text = await value.textContent();
          if (Number.isNaN(Number(exact))) expect(text).toBe(exact);
          else
            expect(Math.abs(text.replace(/[£,]/g, "") - exact)).toBeLessThanOrEqual(
              0.5 / 10 ** (text.split(".")[1]?.length ?? 0),
            );
        }
      }).toPass({ timeout: 5_000 });
    await expectInStep();
    for (const figure of await page.locator("cashout-figure").all())
      expect((await figure.boundingBox()).height).toBeLessThan(600);

    const before = await live();
    await page.locator(".guess [data-right] button").press("Enter");
    await expect(page.locator(".guess")).toContainText("Yes.");
    await expect(page.locator(".guess details[open]")).toContainText(ANSWERS[name]);
    await expect.poll(live).not.toEqual(before);
    await expectInStep();
    await expectAccessible(page);
    await page.setViewportSize({ width: 360, height: 740 });
    await page.getByRole("button", { name: "See it in the figure" }).click();
    const asked = await page.locator(".guess").getAttribute("data-for");
    await expect(page.locator(`#${asked}`)).toBeInViewport({ ratio: 0.9 });
    await page.emulateMedia({ colorScheme: "dark" });
    await expectNoSidewaysScroll(page);
    await expectAccessible(page);
  });
}

test("every page reads without a script, pictures included, and leads to the next", async ({
  browser,
  site,
}) => {
  const page = await (
    await browser.newContext({ javaScriptEnabled: false, viewport: { width: 360, height: 740 } })
  ).newPage();
  const faults = [];
  page.on("console", (message) => faults.push(message.text()));
  await page.goto(site);
  await page.getByRole("link", { name: "worked example" }).click();
  await expect(page.locator(".chart:visible")).toHaveCount(10);
  await expect(page.locator("#stage-2")).toContainText("0.0334 × £3,000");
  await expect(page.locator("#stage-10")).toContainText("£123.01");
  await page.getByRole("navigation").getByRole("link", { name: "Glossary" }).click();
  await expect(page.getByRole("term").filter({ hasText: "Gate closure" })).toBeVisible();

  await page.goto(`${site}#guide`);
  await page.getByRole("link", { name: "Open the guide" }).click();
  await page.locator(".contents a").first().click();
  const seen = new Set();
  for (const [name] of CHAPTERS) {
    await expect(page).toHaveURL(`${site}guide/${name}/`);
    seen.add(await page.title()).add(await page.locator("meta[name=description]").getAttribute("content"));
    const shapes = await page.locator("cashout-figure :is(svg, .bar):visible").all();
    const boxes = await Promise.all(shapes.map((it) => it.boundingBox()));
    expect(Math.max(...boxes.map((it) => it.width * it.height))).toBeGreaterThan(1000);
    await page.getByText("The answer", { exact: true }).click();
    await expect(page.locator(".guess details p")).toBeVisible();
    if (name !== CHAPTERS.at(-1)[0]) await page.locator("[rel=next]").click();
  }
  expect([seen.size, faults]).toEqual([CHAPTERS.length * 2, []]);
  await page.context().close();
});

test("the last chapter's link opens the timetable", async ({ page }) => {
  await page.goto("./guide/runs/");
  await page.getByRole("link", { name: "the dates for any day" }).click();
  await expect(page.locator(".bill-timetable").getByLabel("Settlement date")).toBeInViewport();
});

test("the walk-through's link opens its own chapter, and leaves an invoice where it is", async ({
  page,
  context,
}) => {
  await page.goto("./#invoice");
  await expect(page.getByLabel("Drop your bill")).toBeVisible();
  await dropFiles(page, [path.join(root, "samples/invoice.csv")]);
  await page.goto("./#walkthrough/price");
  await expect(page.getByLabel("Rules", { exact: true })).toBeVisible();
  const [chapter] = await Promise.all([
    context.waitForEvent("page"),
    page.getByText("Read who is billed, and when").click(),
  ]);
  await expect(chapter.getByRole("heading", { name: "Who is billed, and when" })).toBeInViewport();
  await page.goto("./#walkthrough/ranking");
  await expect(page.getByLabel("Rules", { exact: true })).toBeHidden();
  await page.goto("./#invoice");
  await expect(page.locator(".bill .verdict")).toBeVisible();
});
