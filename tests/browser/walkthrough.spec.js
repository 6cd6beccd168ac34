import { downloaded, expect, expectAccessible, expectNoSidewaysScroll, test } from "./support/fixtures.js";

/** Each stage, with something that the guidance says of it, and what the chart must write. */
const STAGES = [
  ["Flagged: Offer C, Offer F, Bid C and BSAA buy A", "Offer C"],
  ["0.0334 × £3,000", "£50 → £100.20"],
  ["from £10, the cheapest, to £300", "dearest buy, £300"],
  ["0.5 MWh goes", "0.5 MWh: too small"],
  ["Offer C and BSAA buy A", "loses its £150"],
  ["225 MWh", "15 MWh left"],
  ["15 MWh is left without a price, and takes £120", "£150 → £120"],
  ["5 MWh at £100", "PAR: the last 50 MWh"],
  ["It is £5 a MWh", "£118.01 → £123.01"],
  ["£123.01", "Price £123.01"],
];

const heading = (page) => page.locator(".is-current .stage-head h2");
const chart = (page) => page.locator(".is-current .chart svg");

for (const [width, height, colorScheme] of [
  [1280, 800, "light"],
  [390, 844, "dark"],
]) {
  test(`every stage is right, accessible and in view at ${width} px, ${colorScheme}`, async ({
    page,
    requests,
    site,
  }) => {
    await page.setViewportSize({ width, height });
    await page.emulateMedia({ colorScheme });
    await page.goto("./");
    for (const [index, [words, written]] of STAGES.entries()) {
      await expect(heading(page)).toContainText(`Stage ${index + 1} of 10`);
      await expect(page.locator(".stage-words")).toContainText(words);
      await expect(chart(page).getByText(written, { exact: true })).toBeVisible();
      for (const part of [chart(page), page.locator(".stage-lead")])
        await expect(part).toBeInViewport({ ratio: 1 });
      expect(await page.evaluate(() => scrollY)).toBe(0);
      await expectAccessible(page);
      await expectNoSidewaysScroll(page);
      if (index < 9) await page.getByRole("button", { name: "Next" }).first().click();
    }
    expect(requests.map((request) => request.url()).filter((url) => !url.startsWith(site))).toEqual([]);
    expect(requests.filter((request) => request.url().endsWith(".wasm"))).toHaveLength(1);
    await expect(page.locator("footer")).toContainText("not Elexon's own tool");
  });
}

test("links, arrow keys and the browser's Back all move between stages", async ({ page }) => {
  await page.goto("./#walkthrough/niv");
  await expect(heading(page)).toContainText("Stage 6");
  await page.keyboard.press("ArrowRight");
  await expect(page).toHaveURL(/#walkthrough\/replacement$/);
  await page.getByRole("link", { name: "2 Reserve" }).click();
  await expect(heading(page)).toContainText("Stage 2");
  await page.keyboard.press("ArrowLeft");
  await expect(heading(page)).toContainText("Stage 1 ");
  await page.goBack();
  await expect(heading(page)).toContainText("Stage 2");
});

test("the stage and the place on the page outlast the menu, Reload and Back", async ({ page }) => {
  const eyebrow = page.locator("#walkthrough .eyebrow");
  const menu = (name) => page.getByRole("navigation").getByRole("link", { name }).dispatchEvent("click");
  await page.goto("./#walkthrough/niv");
  await expect(page.locator("#walkthrough .stage-table")).toBeVisible();
  await page.mouse.wheel(0, 500);
  await expect.poll(() => page.evaluate(() => scrollY)).toBe(500);
  await menu("Check an invoice");
  await expect.poll(() => page.evaluate(() => scrollY)).toBe(0);
  await page.goBack();
  await expect.poll(() => page.evaluate(() => scrollY)).toBe(500);

  await menu("Check an invoice");
  await menu("Walk-through");
  await page.getByRole("link", { name: "8 PAR" }).click();
  await page.goBack();
  await expect(eyebrow).toContainText("Stage 6");
  await page.reload();
  await expect(eyebrow).toContainText("Stage 6");
});

for (const [width, height] of [
  [1280, 560],
  [740, 360],
  [360, 560],
])
  test(`the chart stays in view of its controls at ${width} by ${height} px`, async ({ page }) => {
    await page.setViewportSize({ width, height });
    await page.goto("./#walkthrough/par");
    const slider = page.getByLabel("PAR: the size of the slice");
    await slider.evaluate((it) => it.scrollIntoView({ block: "end" }));
    await expect(page.locator("#walkthrough .chart svg")).toBeInViewport({ ratio: 0.99 });
    await slider.click({ position: { x: 5, y: 14 } });
    await expect(page.getByRole("button", { name: "Put it back" })).toBeVisible();
  });

test("older rules offer only their own steps, and a NIV of zero takes a Market Price", async ({ page }) => {
  await page.goto("./#walkthrough/price");
  await page.getByLabel("Rules").selectOption("P78");
  await expect(page.locator(".stepper .is-absent")).toHaveText([/Reserve/, /Reprice/, /PAR/]);
  await page.getByRole("link", { name: "6 Net off" }).click();
  await expect(page.locator("#walkthrough .eyebrow")).toContainText("Stage 6");
  await page.keyboard.press("ArrowRight");
  await expect(page.locator("#walkthrough .eyebrow")).toContainText("Stage 9");
  await page.getByRole("link", { name: "8 PAR" }).click();
  await expect(page.locator(".suggestion")).toHaveCount(0);

  await page.goto("./#data/price");
  await page.getByLabel("Paste a stack").fill("volume,price\n20,70\n-10,30\n");
  await page.locator("#data").getByLabel("Shift the imbalance").press("ArrowLeft");
  await expect(page.locator("#data .controls")).toContainText("depends on the Market Price");
  await page.locator("#data").getByLabel("Market Price: it stands in").press("ArrowRight");
  await expect(page.locator("#data .readout strong")).toHaveText("£20.00");
});

test("a bar is as wide as its volume and as tall as its price, and keeps its element as it moves", async ({
  page,
}) => {
  await page.goto("./");
  // The first of a path's shapes is the bar, and the second its block in the strip.
  const body = async (bar) => {
    const [left, top, right, , , bottom] = (await bar.getAttribute("d")).match(/-?\d+/g).map(Number);
    return { left, width: right - left, height: bottom - top };
  };
  const bars = chart(page).locator(".bar:not(.is-empty, .is-key)");
  await expect(bars).toHaveCount(14);
  const dear = await bars.nth(2).elementHandle();
  const [before, cheap] = [await body(dear), await body(bars.nth(4))];
  expect(before.width / cheap.width).toBeCloseTo(40 / 100, 2);
  expect(before.height / cheap.height).toBeCloseTo(300 / 20, 0);
  await page.getByRole("link", { name: "3 Rank" }).click();
  await expect(heading(page)).toContainText("Stage 3");
  expect((await body(dear)).left).toBeGreaterThan(before.left);
});

test("an outlying price breaks the scale, a thin slice is enlarged, and no price has no height", async ({
  page,
}) => {
  await page.setViewportSize({ width: 360, height: 800 });
  await page.goto("./#data/par");
  const rows = ["Gas,demand control,5,", "Coal,offer,500,80", "Wind,bid,-50,-40", "Trade,BSAA,20,"];
  await page.getByLabel("Paste a stack").fill(["id,type,volume,price", ...rows].join("\n"));
  await expect(chart(page).locator(".lens")).toHaveCount(1);
  await expect(chart(page).locator(".break")).toHaveCount(1);
  for (const words of ["£6,000", "£50", "PAR: the last 1 MWh", "all of it at £80"])
    await expect(chart(page).getByText(words, { exact: true })).toBeVisible();
  await page.getByRole("link", { name: "5 Classify" }).click();
  await expect(chart(page)).toHaveAccessibleName(/Trade; has no price/);
  await expectNoSidewaysScroll(page);
});

test("the last stage says why, what today's rules would give, and where to go", async ({ page }) => {
  await page.goto("./#walkthrough/price");
  await expect(page.locator(".readout")).toContainText("the rules of 2015");
  await expect(page.locator(".in-short")).toContainText("Offer A's £120 and Offer B's £100");
  // 0.0334 × £6,000 lifts the STOR offer to £200.40, and PAR is 1 MWh.
  await expect(page.locator(".recap")).toContainText("would give £205.40 under today's rules");
  await expect(page.locator(".recap")).toContainText("VoLL of £6,000 also raises reserve to £200.40");
  await page.getByText("What would I pay?").click();
  await expect(page.getByText("You pay £1,230.06")).toBeVisible();
  await page.getByLabel("I was").selectOption("long");
  await expect(page.getByText("You are paid £1,230.06")).toBeVisible();
  await page.getByRole("link", { name: "Price a real half-hour" }).click();
  await expect(page.getByLabel("Paste a stack")).toBeVisible();
});

test("an action tells its whole story, by keyboard", async ({ page }) => {
  await page.goto("./");
  const name = page.getByRole("button", { name: "BSAA buy A" });
  await name.press("Enter");
  const story = page.getByRole("group", { name: "The action's story" });
  await expect(story).toBeFocused();
  await expect(story.getByRole("listitem")).toHaveText([
    /Flagged: SO/,
    /Loses its price/,
    /20 of 35 MWh netted off/,
    /repriced to £120/,
    /kept/,
    /30.2% of the price/,
  ]);
  await expect(chart(page)).toBeInViewport({ ratio: 0.9 });
  await expectAccessible(page);
  await page.keyboard.press("Escape");
  await expect(name).toBeFocused();
});

test("a term opens its definition, and the errata open", async ({ page }) => {
  await page.goto("./#walkthrough/stor");
  await page.getByRole("button", { name: "Reserve Scarcity Price" }).press("Enter");
  await expect(page.locator(".definition")).toContainText("Loss of Load Probability times");
  await page.getByText("its errata").click();
  await expect(page.getByText("£125.00")).toBeVisible();
  await expectAccessible(page);
});

test("the chart saves as an SVG that stands alone", async ({ page }) => {
  await page.goto("./#walkthrough/par");
  const svg = String(await downloaded(page, "Save as SVG"));
  const labels = await page.evaluate(
    (svg) =>
      [...new DOMParser().parseFromString(svg, "image/svg+xml").querySelectorAll("svg text")].map(
        (text) => text.textContent,
      ),
    svg,
  );
  expect(labels).toEqual(expect.arrayContaining(["In the price", "PAR: the last 50 MWh", "£300"]));
  expect(svg).toMatch(/class="bar is-buy is-slice"[^>]* fill="rgb\(181, 67, 11\)"/);
});

test("print keeps the stage and drops the controls", async ({ page }) => {
  await page.goto("./#walkthrough/price");
  await page.emulateMedia({ media: "print" });
  await expect(chart(page)).toBeVisible();
  await expect(page.locator(".controls")).toBeHidden();
  await expect(page.locator(".stepper")).toBeHidden();
});
