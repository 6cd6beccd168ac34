// Taking hold of the worked example. Its acceptances have a TLM of 0.99051, and its adjuster is £5.

import { expect, expectAccessible, test } from "./support/fixtures.js";

const readout = (page) => page.locator(".is-current .readout p");
const chart = (page) => page.locator(".is-current .chart svg");
const slider = (page, name) => page.getByRole("slider", { name });
const value = async (handle) => Number(await handle.getAttribute("aria-valuenow"));
const expectPrice = (page, price) => expect(readout(page)).toHaveText(`Price £123.01 → ${price}`);

async function centre(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

/** The x of a volume that has a tick, and the y of such a price. */
const xOf = async (page, volume) => (await centre(chart(page).getByText(volume, { exact: true }))).x;
const yOf = async (page, price) =>
  (await centre(chart(page).locator(".tick").getByText(price, { exact: true }))).y;

const POINTERS = {
  async mouse(page, from, to) {
    await page.mouse.move(from.x, from.y);
    await page.mouse.down();
    await page.mouse.move(to.x, to.y, { steps: 4 });
    await page.mouse.up();
  },
  async finger(page, from, to) {
    const session = await page.context().newCDPSession(page);
    const touch = (type, touchPoints) => session.send("Input.dispatchTouchEvent", { type, touchPoints });
    await touch("touchStart", [from]);
    for (const part of [0.5, 1])
      await touch("touchMove", [{ x: from.x + (to.x - from.x) * part, y: from.y + (to.y - from.y) * part }]);
    await touch("touchEnd", []);
  },
};

async function putBack(page) {
  await page.getByRole("button", { name: "Put it back" }).click();
  await expect(readout(page)).toHaveText("Price £123.01");
}

for (const [pointer, viewport] of [
  ["mouse", { width: 1280, height: 800 }],
  ["finger", { width: 390, height: 844 }],
]) {
  test.describe(`with a ${pointer}`, () => {
    test.use({ viewport, hasTouch: pointer === "finger" });
    const drag = async (page, handle, to) => {
      const from = await centre(handle);
      await POINTERS[pointer](page, from, { ...from, ...to });
    };

    test("the NIV cut and the edge of PAR are dragged", async ({ page }) => {
      await page.goto("./#walkthrough/price");
      await drag(page, slider(page, "The NIV cut"), { x: (await xOf(page, "100")) - 12 });
      // Only the £20 offer is left.
      await expectPrice(page, "£25.00");
      await expect(page.locator(".in-short")).toContainText("Offer E's £20");
      await putBack(page);

      await drag(page, slider(page, "The edge of the PAR slice"), { x: await xOf(page, "200") });
      // The last 45 MWh are all at £120.
      await expectPrice(page, "£125.00");
      expect(Math.abs((await value(slider(page, "The edge of the PAR slice"))) - 25)).toBeLessThanOrEqual(2);
      expect(await page.evaluate(() => scrollY)).toBe(0);
    });

    test("a bar is chosen where it stands, and its price and volume are dragged", async ({ page }) => {
      await page.goto("./#walkthrough/price");
      const [x, y] = [(await xOf(page, "200")) - 8, await yOf(page, "£100")];
      await (pointer === "finger" ? page.touchscreen.tap(x, y) : page.mouse.click(x, y));
      await expect(page.locator(".story h3")).toContainText("Offer A");
      await expect(chart(page)).toBeInViewport({ ratio: 1 });
      await expectAccessible(page);

      await drag(page, slider(page, "The chosen bar's price"), { y: await yOf(page, "£200") });
      const price = await value(slider(page, "The chosen bar's price"));
      expect(Math.abs(price - 200)).toBeLessThanOrEqual(4);
      await expect(page.getByLabel("Its price")).toHaveValue(String(price));
      await expect(page.locator(".in-short")).toContainText(`Offer A's £${price}`);
      await putBack(page);

      await drag(page, slider(page, "The chosen bar's volume"), { x: await xOf(page, "300") });
      // Offer A now fills PAR.
      await expectPrice(page, "£125.00");
      expect(await value(slider(page, "The chosen bar's volume"))).toBeGreaterThan(100);
      expect(await page.evaluate(() => scrollY)).toBe(0);
    });
  });
}

test("every handle answers the arrow keys, which then leave the stage alone", async ({ page }) => {
  await page.goto("./#walkthrough/par");
  await page.getByRole("button", { name: "Change an action" }).press("Enter");
  await expect(page.locator(".story h3")).toContainText("Offer A");
  for (const [name, key, before, after] of [
    ["The NIV cut", "ArrowLeft", "225 MWh", "223 MWh"],
    ["The edge of the PAR slice", "ArrowLeft", "50 MWh", "52 MWh"],
    ["The chosen bar's price", "PageUp", "£120", "£140"],
    ["The chosen bar's volume", "ArrowDown", "30 MWh", "28 MWh"],
  ]) {
    await expect(slider(page, name)).toHaveAttribute("aria-valuetext", before);
    await slider(page, name).press(key);
    await expect(slider(page, name)).toHaveAttribute("aria-valuetext", after);
    await expect(slider(page, name)).toBeFocused();
    await page.getByRole("button", { name: "Put it back" }).press("Enter");
    await expect(readout(page)).toBeFocused();
  }
  await expect(page).toHaveURL(/par$/);
});

test("an action's price, volume and flag are typed and ticked", async ({ page }) => {
  await page.goto("./");
  await page.getByRole("button", { name: "BSAA buy A" }).press("Enter");
  await page.getByLabel("Flagged", { exact: true }).press("Space");
  // Its 15 MWh stays at £150: (15 × 150 + 0.99051 × 4,100) / 49.66785 + 5.
  await expectPrice(page, "£132.07");
  await page.getByLabel("Its price").fill("130");
  // (15 × 130 + 0.99051 × 4,100) / 49.66785 + 5.
  await expectPrice(page, "£126.03");
  await page.getByLabel("Its volume").fill("lots");
  await expect(page.getByLabel("Its volume")).toHaveAccessibleDescription(/Give a number/);
  await expectAccessible(page);
  await page.getByLabel("Its volume").fill("100");
  await expectPrice(page, "£135.00");
  await putBack(page);
  await expect(page.getByLabel("Its volume")).toHaveValue("35");
  await expect(page.getByLabel("Flagged", { exact: true })).toBeChecked();
  await page.getByRole("button", { name: "Following action" }).press("Enter");
  await expect(page.locator(".story h3")).toContainText("BSAA buy B");
});

test("the sliders and the year's rules work by keyboard", async ({ page }) => {
  await page.goto("./#walkthrough/price");
  await slider(page, /^PAR/).press("ArrowLeft");
  await expectPrice(page, "£125.00");
  await putBack(page);
  await slider(page, "Shift the imbalance").press("Home");
  // All the buys are netted off, and the last 50 MWh sold are at £3. No SPA is given.
  await expectPrice(page, "£3.00");
  await expect(chart(page)).toContainText("NIV 1,775 MWh long");
  await putBack(page);
  await page.getByLabel("Rules", { exact: true }).press("ArrowDown");
  await expectPrice(page, "£205.40");
  await expectAccessible(page);
});

test("dual pricing draws both prices", async ({ page }) => {
  await page.goto("./#data/price?sample=long-system");
  await page.getByLabel("Rules", { exact: true }).selectOption("P217");
  await expect(chart(page)).toContainText("System Buy Price £68.40");
  await expect(chart(page)).toContainText("System Sell Price");
  await expect(page.locator("#data .headline .figure-value").first()).toHaveText("-£61.00");
});

test("each stage with a lesson offers one thing to try", async ({ page }) => {
  for (const [stage, name, price] of [
    // Offer A rises to £200.40, and 10 MWh of it is left: (0.99051 × (10 × 200.4 + 5 × 100) + 35 × 150) / 49.85765 + 5.
    ["stor", "Double the chance of a shortage", "£160.05"],
    ["classification", "Take the flag off Offer C", "£132.07"],
    // 112.5 MWh is left: (37.5 × 20 + 12.5 × 30) / 50 + 5.
    ["niv", "Halve the imbalance", "£27.50"],
    // (0.99051 × (30 × 140 + 5 × 100) + 15 × 140) / 49.66785 + 5.
    ["replacement", "Move Offer A to £140", "£141.01"],
    ["par", "Keep the last 1 MWh instead", "£125.00"],
    ["price", "Use today's rules", "£205.40"],
  ]) {
    await page.goto(`./#walkthrough/${stage}`);
    await page.getByRole("button", { name }).press("Enter");
    await expectPrice(page, price);
    await page.getByRole("button", { name, pressed: true }).press("Enter");
    await expect(readout(page)).toHaveText("Price £123.01");
  }
});
