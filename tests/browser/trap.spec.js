// A real trap: the browser gives wasm so little memory that a large file exhausts it.

import { launchOptions } from "./support/chromium.js";
import { dropFiles, expect, reopen, test, unfold } from "./support/fixtures.js";

test.use({
  launchOptions: { ...launchOptions, args: [...launchOptions.args, "--js-flags=--wasm-max-mem-pages=256"] },
  expectedFault: /unreachable/,
});

const LARGE = { name: "large.csv", text: `bmUnit,meteredVolume,price\n${"A,1,2\n".repeat(400_000)}` };

test("a trap in the worker is a problem that can be mended", async ({ page }) => {
  await page.goto("./#data");
  await page.getByLabel("Paste a stack").fill("volume,price\n5,70\n");
  await dropFiles(page, [{ ...LARGE, text: LARGE.text.replace("meteredVolume", "volume") }]);
  await expect(page.locator("#data .problems")).toContainText("The work could not be finished");
  await page.getByRole("button", { name: "Remove large.csv" }).click();
  await expect(page.locator(".headline")).toContainText("£70.00");
});

test("so is one in a calculator's worker", async ({ page }) => {
  await page.goto("./#calculators/losses");
  await unfold(page);
  await dropFiles(page, [LARGE]);
  await expect(page.locator("#calculators .problems")).toContainText("The work could not be finished");
  await page.getByRole("button", { name: "Remove large.csv" }).click();
  await page.getByRole("button", { name: "Show the example" }).click();
  await expect(page.locator(".headline")).toContainText("-0.006");
});

test("after a trap the page says so, keeps the input, and restarts", async ({ page }) => {
  const units = "bmUnit,meteredVolume\nG,1000\nD,-980\n";
  await page.goto("./#invoice");
  await page.getByText("When is a day billed?").click();
  await page.goto("./#calculators/losses");
  await unfold(page);
  await page.getByRole("button", { name: "Edit as text" }).first().click();
  await page.getByRole("textbox", { name: "BM units" }).fill(units);
  await expect(page.locator(".headline")).toContainText("-0.009");
  // The page has no room even to hold this one for the worker.
  const huge = { name: "huge.csv", mimeType: "text/csv", buffer: Buffer.alloc(20_000_000, "A") };
  await page.locator("#calculators input[type=file]").first().setInputFiles(huge);
  await expect(page.getByText("The calculator has crashed")).toBeVisible();

  await page.getByRole("button", { name: "Restart the calculator" }).click();
  await expect(page.getByLabel("Your earlier text")).toHaveValue(units);
  await reopen(page, "G,1000");
  await expect(page.locator(".headline")).toContainText("-0.009");

  // Each view has a memory of its own.
  await page.goto("./#invoice");
  await page.locator(".bill-timetable").getByLabel("Settlement date").fill("2024-01-15");
  await expect(page.locator(".bill-timetable table")).toBeVisible();
});

// "Your data" does its heavy work in the worker, so this trap is simulated.
test("after a restart, the earlier data can be brought back", async ({ page }) => {
  const stack = "volume,price\n5,70\n";
  await page.goto("./#data");
  await page.getByLabel("Paste a stack").fill(stack);
  await expect(page.locator(".headline")).toContainText("£70.00");
  await page.evaluate(() => reportError(new WebAssembly.RuntimeError("unreachable, on purpose")));
  await expect(page.getByText("The calculator has crashed")).toBeVisible();
  await page.getByRole("button", { name: "Restart the calculator" }).click();
  await expect(page.getByLabel("Your earlier text")).toHaveValue(stack);
  await reopen(page, "5,70");
  await expect(page.locator(".headline")).toContainText("£70.00");
});
