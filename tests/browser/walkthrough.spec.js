import { downloaded, expect, expectAccessible, expectNoSidewaysScroll, test } from "./support/fixtures.js";

/** Each stage, with something that the guidance says of it. */
const STAGES = [
  ["actions", "Flagged: Offer C, Offer F, Bid C and BSAA buy A"],
  ["stor", "0.0334 × £3,000"],
  ["ranking", "from £10, the cheapest, to £300"],
  ["tagging", "0.5 MWh goes"],
  ["classification", "Offer C and BSAA buy A"],
  ["niv", "225 MWh"],
  ["replacement", "15 MWh is left without a price, and takes £120"],
  ["par", "5 MWh at £100"],
  ["adjuster", "It is £5 a MWh"],
  ["price", "£123.01"],
];

const heading = (page) => page.locator(".is-current .stage-head h2");

for (const [width, colorScheme] of [
  [1280, "light"],
  [360, "dark"],
]) {
  test(`every stage is right and accessible at ${width} px, ${colorScheme}`, async ({
    page,
    requests,
    site,
  }) => {
    await page.setViewportSize({ width, height: 800 });
    await page.emulateMedia({ colorScheme });
    await page.goto("./");
    for (const [index, [, words]] of STAGES.entries()) {
      await expect(heading(page)).toContainText(`Stage ${index + 1} of 10`);
      await expect(page.locator(".stage-words")).toContainText(words);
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

test("a block keeps its element as it moves, and its height is its volume", async ({ page }) => {
  await page.goto("./");
  const block = await page.locator('.block[data-row="2"]').elementHandle();
  const [before, other] = [
    await block.boundingBox(),
    await page.locator('.block[data-row="4"]').boundingBox(),
  ];
  expect(before.height / other.height).toBeCloseTo(40 / 100, 2);
  await page.getByRole("link", { name: "3 Rank" }).click();
  await expect(heading(page)).toContainText("Stage 3");
  expect((await block.boundingBox()).y).toBeLessThan(before.y);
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
  // Unflagged, its 15 MWh stays at £150: (15 × 150 + 0.99051 × 4,100) / 49.66785 + 5.
  await expect(story).toContainText("If it were not flagged, the price would be £132.07");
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

test("what-ifs answer beside the baseline", async ({ page }) => {
  await page.goto("./");
  await expect(page.locator(".what-if summary")).toHaveCount(4);
  for (const summary of await page.locator(".what-if summary").all()) await summary.click();
  const answers = page.locator(".what-if .answer");
  await expect(answers.nth(0)).toContainText("You pay £1,230.06");
  await page.getByLabel("I was").selectOption("long");
  await expect(answers.nth(0)).toContainText("You are paid £1,230.06");
  // 125 MWh less leaves only the £20 offer.
  await page.getByRole("slider", { name: "Shift in NIV" }).fill("-25");
  await expect(answers.nth(1)).toContainText(
    "NIV would be 100 MWh, and the price £25.00: £98.01 less than £123.01",
  );
  await page.getByRole("slider", { name: /^PAR/ }).fill("2");
  await expect(answers.nth(2)).toContainText("£125.00");
  await expect(page.getByRole("row", { name: /P305: one price/ })).toContainText("£123.01");
  await expect(page.locator(".baseline")).toBeInViewport();
  await expectAccessible(page);
  await page.setViewportSize({ width: 360, height: 800 });
  await expectNoSidewaysScroll(page);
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
  expect(labels).toEqual(expect.arrayContaining(["Sets the price", "Offer A", "£100 · 5 MWh"]));
});

test("print keeps the stage and drops the controls", async ({ page }) => {
  await page.goto("./#walkthrough/price");
  await page.emulateMedia({ media: "print" });
  await expect(page.locator(".stack")).toBeVisible();
  await expect(page.locator(".stepper")).toBeHidden();
});
