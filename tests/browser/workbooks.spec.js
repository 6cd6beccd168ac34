import path from "node:path";
import { dropFiles, expect, expectAccessible, root, test, unfold } from "./support/fixtures.js";

// Each sheet has one offer, and the dearest sets the price: Gas £85, Peakers £120, and the hidden
// Draft £300. Each also has a column of revised prices: £130, £500 and £700.
const SHEETS = path.join(root, "tests/cases/made-up-sheets.xlsx");
const FORMULA = path.join(root, "tests/cases/made-up-formula.xlsx");

const price = (page) => page.locator("#data .headline .figure-value").first();
const sheet = (page, name) => page.locator("#data .import-file").getByRole("group", { name });
const priceOn = (page, name) => sheet(page, name).getByLabel("Price in £/MWh");
const tickBox = (page, name) => page.getByRole("checkbox", { name });

async function openStep(page) {
  await unfold(page);
  await page.getByText("How the data was read").click();
}

test.beforeEach(async ({ page }) => {
  await page.goto("./#data");
  await expect(page.getByLabel("Paste a stack")).toBeVisible();
});

test("a workbook is one file, whose sheets can be taken in or left out", async ({ page }) => {
  await dropFiles(page, [SHEETS]);
  await expect(price(page)).toHaveText("£120.00");
  await expect(page.locator("#data .files .file-name")).toHaveText(["made-up-sheets.xlsx"]);
  await openStep(page);
  await expect(page.locator("#data .import-file")).toContainText('The sheet "Draft" is hidden');
  await expect(page.locator("#data .import-file")).not.toContainText("--sheet");
  await expect(tickBox(page, "Notes")).not.toBeChecked();
  await expectAccessible(page);

  await tickBox(page, "Peakers").click();
  await expect(price(page)).toHaveText("£85.00");
  await tickBox(page, "Draft (hidden)").click();
  await expect(price(page)).toHaveText("£300.00");
  await page.reload();
  await expect(price(page)).toHaveText("£300.00");
});

test("a column's meaning belongs to its sheet, and goes with its file", async ({ page }) => {
  await dropFiles(page, [SHEETS]);
  await openStep(page);
  await priceOn(page, "Gas").selectOption({ label: "Revised" });
  await expect(price(page)).toHaveText("£130.00");
  await expect(priceOn(page, "Peakers").locator(":checked")).toHaveText("Price");

  await page.getByRole("button", { name: "Remove made-up-sheets.xlsx" }).click();
  await dropFiles(page, [SHEETS]);
  await expect(price(page)).toHaveText("£120.00");
});

test("a formula with no saved value is an error that names its sheet and cell", async ({ page }) => {
  await dropFiles(page, [FORMULA]);
  const problems = page.locator("#data .problems");
  await expect(problems).toContainText('made-up-formula.xlsx, sheet "Stack", line 3, column "Price"');
  await expect(problems).toContainText("Cell C3 holds a formula with no saved value");
});
