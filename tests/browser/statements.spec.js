import path from "node:path";
import {
  dropFiles,
  expect,
  expectAccessible,
  expectNoSidewaysScroll,
  root,
  test,
} from "./support/fixtures.js";

const files = (...names) => names.map((name) => path.join(root, "tests/cases/statements", name));
const verdict = (page) => page.locator(".bill .verdict");
const amount = (page, label) => page.locator(".bill-amounts li", { hasText: label }).first();

test.beforeEach(async ({ page }) => {
  await page.goto("#invoice");
  await expect(page.getByLabel("Drop your bill")).toBeVisible();
});

test("gives one sum to claim, and each amount's standing", async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await dropFiles(page, files("wind-volume.over.xlsx", "wind-meter.csv", "prices.csv"));
  await expect(verdict(page)).toContainText("Overbilled by £160.77");
  await expect(page.locator(".figure", { hasText: "Difference" })).toContainText("£160.77");
  await expect(amount(page, "Energy at the fixed price")).toContainText("adds up");
  await expect(amount(page, "Management fee")).toContainText("underbilled by £1.34");
  await expect(amount(page, "Imbalance payment")).toContainText("You are overbilled by £162.11");
  await expectNoSidewaysScroll(page);
  await expectAccessible(page);
});

test("gives no tick to a bill of which some was left out", async ({ page }) => {
  const rows = Array.from(
    { length: 48 },
    (_, at) => `2024-01-15,${at + 1},${-1 - at},${50 + at * 50},${(at * at) % 17}.25`,
  );
  const prices = Array.from({ length: 48 }, (_, at) => `2024-01-15,${at + 1},50`);
  await dropFiles(page, [
    { name: "bill.csv", text: ["date,period,credited energy,billed,Levy (£)", ...rows].join("\n") },
    { name: "prices.csv", text: ["date,period,system price", ...prices].join("\n") },
  ]);
  await page.getByRole("button", { name: "leave it out" }).click();
  await expect(verdict(page)).toContainText("You left out");
  await expect(verdict(page)).not.toHaveClass(/is-match/);
  await expect(amount(page, "Levy")).toContainText("left out by you");
});
