// A real trap: the browser gives wasm so little memory that a large file exhausts it.

import { launchOptions } from "./support/chromium.js";
import { dropFiles, expect, test } from "./support/fixtures.js";

test.use({
  launchOptions: { ...launchOptions, args: [...launchOptions.args, "--js-flags=--wasm-max-mem-pages=256"] },
  expectedFault: /unreachable/,
});

test("after a trap the page says so, keeps the input, and restarts", async ({ page }) => {
  const stack = "volume,price\n5,70\n";
  await page.goto("./#invoice");
  await page.getByText("When is a day billed?").click();
  await page.goto("./#data");
  await page.getByLabel("Paste a stack").fill(stack);
  await expect(page.locator(".headline")).toContainText("£70.00");
  await dropFiles(page, [{ name: "large.csv", text: `volume,price\n${"1,2\n".repeat(300_000)}` }]);
  await expect(page.getByText("The calculator has crashed")).toBeVisible();

  await page.getByRole("button", { name: "Restart the calculator" }).click();
  await expect(page.getByLabel("Your earlier text")).toHaveValue(stack);
  await expect(page.getByRole("button", { name: "Bring back my earlier data" })).toBeVisible();
  await page.getByLabel("Paste a stack").fill("volume,price\n5,80\n");
  await expect(page.locator(".headline")).toContainText("£80.00");

  // This view has the same module, but not the same memory.
  await page.goto("./#invoice");
  await page.locator(".bill-timetable").getByLabel("Settlement date").fill("2024-01-15");
  await expect(page.locator(".bill-timetable table")).toBeVisible();
});

// The large file would only trap again, so this trap is simulated.
test("after a restart, the earlier data can be brought back", async ({ page }) => {
  const stack = "volume,price\n5,70\n";
  await page.goto("./#data");
  await page.getByLabel("Paste a stack").fill(stack);
  await expect(page.locator(".headline")).toContainText("£70.00");
  await page.evaluate(() => reportError(new WebAssembly.RuntimeError("unreachable, on purpose")));
  await expect(page.getByText("The calculator has crashed")).toBeVisible();
  await page.getByRole("button", { name: "Restart the calculator" }).click();
  await expect(page.getByLabel("Your earlier text")).toHaveValue(stack);
  await page.getByRole("button", { name: "Bring back my earlier data" }).click();
  await expect(page.locator(".headline")).toContainText("£70.00");
});
