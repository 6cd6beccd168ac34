import { readFileSync } from "node:fs";
import path from "node:path";
import {
  downloaded,
  dropFiles,
  expect,
  expectAccessible,
  expectNoSidewaysScroll,
  keepUnfolded,
  root,
  test,
  unfold,
} from "./support/fixtures.js";

const PRICES = {
  name: "prices.csv",
  text: "date,period,system price\n2024-01-15,1,50\n2024-01-15,2,60\n2024-02-15,1,80\n2024-02-15,2,100",
};

/** A made-up workbook, as the transcript that the page makes of one. */
function workbook(name, sheets) {
  const records = Object.entries(sheets).flatMap(([name, rows]) => [
    { sheet: { name, isHidden: false, hiddenRows: 0, hiddenColumns: 0 } },
    ...rows.map((row, index) => ({ row: [index + 1, row.split(",")] })),
  ]);
  return {
    name,
    text: [{ cashoutWorkbook: 1 }, ...records].map((record) => JSON.stringify(record)).join("\n"),
  };
}

/** The site is 2 MWh short and then 1, and pays 90% of the price. "Gamma" is the bill, and "Amount" a guess. */
const statement = (month, day, [first, second]) =>
  workbook(`statement-${month}.xlsx`, {
    [`Lines ${month} 24`]: [
      "Date,Period,Metered (MWh),Contract (MWh),Amount,Gamma",
      `${day},1,10,12,111.11,${first}`,
      `${day},2,11,12,222.22,${second}`,
    ],
    [`Forecast ${month} 24`]: ["Date,Period,Credited (MWh),Billed", `${day},3,-5,777`],
  });
const JANUARY = statement("Jan", "2024-01-15", ["90.00", "54.00"]);
const FEBRUARY = statement("Feb", "2024-02-15", ["144.00", "95.00"]);

const HALF_HOURS = Array.from({ length: 48 }, (_, index) => index + 1);
const METER = {
  name: "meter.csv",
  text: `MPAN,Date,${HALF_HOURS.map((n) => `HH${n} (kWh)`)}\n1200000000001,2024-01-15,${HALF_HOURS.map((n) => 100 + n)}`,
};

const step = (page) => page.locator(".view.is-current .import");
const summary = (page) => step(page).locator("summary").first();
const panel = (page) => step(page).locator("details").first();
const list = (page, name) => step(page).getByRole("combobox", { name, exact: true }).first();
const slot = (page, name) =>
  step(page)
    .locator(".import-slot", { has: page.getByLabel(name, { exact: true }) })
    .first();
const verdict = (page) => page.locator(".bill .verdict");
const stated = (page) => page.getByRole("region", { name: "Your answers and settings" });
const press = (page, name) => page.getByRole("button", { name }).first().click();

async function open(page, files) {
  await dropFiles(page, files);
  await expect(verdict(page)).toBeVisible();
  await summary(page).click();
}

async function correctJanuary(page) {
  await open(page, [JANUARY, PRICES]);
  await step(page).getByRole("checkbox", { name: "Forecast Jan 24" }).uncheck();
  await list(page, "Amount").selectOption({ label: "Gamma" });
  await page.getByText("Your contract's terms", { exact: true }).click();
  await page.getByLabel("Share of the price").fill("90");
  await expect(verdict(page)).toHaveText(/^No differences .* You left out £333\.33\.$/);
}

test.describe("for a bill", () => {
  test.beforeEach(async ({ page }) => {
    await keepUnfolded(page);
    await page.goto("#invoice");
    await expect(page.getByLabel("Drop your bill")).toBeVisible();
  });

  test("is one line beside a result, and opens to the first rows and why they were read so", async ({
    page,
  }) => {
    await dropFiles(page, [JANUARY, PRICES]);
    await expect(verdict(page)).toBeVisible();
    await expect(step(page).getByRole("combobox")).toHaveCount(0);
    await summary(page).press("Enter");
    await expect(slot(page, "Energy").getByRole("listitem")).toHaveText(["10", "11"]);
    await expect(slot(page, "Energy")).toContainText(
      '"Metered (MWh)" is read as metered energy, before losses.',
    );
    await expect(list(page, "Site")).toHaveValue("");
    await step(page).getByText("Every column").first().click();
    await expect(list(page, "Gamma")).toBeVisible();
    await expect(step(page)).not.toContainText(/\b[a-z]+(Volume|Energy|Cashflow|Price)\b|period\d|--[a-z]/, {
      useInnerText: true,
    });
    await press(page, "Done");
    await expect(summary(page)).toBeFocused();
    await expect(step(page).getByRole("combobox")).toHaveCount(0);
  });

  test("takes a column and a sheet, and works one line through", async ({ page }) => {
    await correctJanuary(page);
    await expect(slot(page, "Amount").getByRole("listitem")).toHaveText(["90.00", "54.00"]);
    await expect(slot(page, "Amount")).toContainText("because you said so");
    const example = page.getByRole("region", { name: "One line, worked through" });
    for (const words of ["15 January 2024", "lacked 2 MWh", "90% × £50", "you pay £90.00", "The two match."])
      await expect(example).toContainText(words);
  });

  test("a box that is flipped back, or a choice that is taken back, leaves things as they were", async ({
    page,
  }) => {
    const bill = workbook("bill.xlsx", {
      Cover: ["Statement", "Invoice total,£600.00"],
      Lines: ["Date,Period,Credited (MWh),Billed,Ref no", "2024-01-15,1,-2,100,7"],
    });
    await open(page, [bill, PRICES]);
    const before = await verdict(page).innerText();
    expect(before).not.toContain("matches");
    const cover = step(page).getByRole("checkbox", { name: "Cover" });
    await cover.check();
    await expect(page.locator("#invoice .problems")).toBeVisible();
    await cover.click();
    await expect(page.locator("#invoice .problems")).toBeHidden();
    await expect(verdict(page)).toHaveText(before);

    await list(page, "Energy").selectOption({ label: "Ref no" });
    await expect(slot(page, "Energy").getByRole("listitem")).toHaveText(["7"]);
    await step(page).getByText("Every column").first().click();
    await list(page, "Ref no").selectOption({ label: "Tell from the file" });
    await expect(slot(page, "Energy").getByRole("listitem")).toHaveText(["-2"]);
    await expect(verdict(page)).toHaveText(before);
  });

  test("gives a column a rarer meaning", async ({ page }) => {
    await open(page, [{ name: "meter.csv", text: "Date,Period,Metered (MWh)\n2024-01-15,1,2" }, PRICES]);
    await press(page, 'Change what "Metered (MWh)" means');
    await expect(list(page, "Metered (MWh)")).toBeFocused();
    await list(page, "Metered (MWh)").selectOption({ label: "Metered energy used, before losses" });
    await expect(verdict(page)).toHaveText("As recomputed, you pay £100.00.");
    await expect(list(page, "Metered (MWh)")).toBeFocused();
  });

  test("arrow keys pass over other columns without changing them", async ({ page }) => {
    const bill = { name: "bill.csv", text: "Date,Period,Amount,Credited (MWh),Gamma\n2024-01-15,1,7,-2,100" };
    await open(page, [bill, PRICES]);
    await list(page, "Amount").press("ArrowDown");
    await expect(list(page, "Energy")).toHaveValue("");
    await expect(verdict(page).filter({ hasText: "93.00" })).toHaveCount(0);
    await page.keyboard.press("ArrowDown");
    await expect(verdict(page)).toContainText("No differences in the 93%");
    await expect(list(page, "Amount")).toBeFocused();
    await expect(stated(page).getByRole("listitem")).toHaveText([
      'In bill.csv, "Amount" is left out; "Gamma" is read as amount billed.',
    ]);
  });

  test("shows a day's half-hours as one thing", async ({ page }) => {
    await open(page, [METER, PRICES]);
    await expect(step(page)).toContainText('48 columns, "HH1 (kWh)" to "HH48 (kWh)"');
    await expect(step(page)).toContainText("101, 102 … 148");
    await step(page).getByText("Every column").click();
    await expect(step(page).locator(".import-columns").getByRole("combobox")).toHaveCount(2);
  });

  test("shows the flags beside the half-hours as one thing too", async ({ page }) => {
    const headings = HALF_HOURS.map((n) => `HH${n} (kWh),Flag ${n}`);
    const text = `MPAN,Date,${headings}\n1200000000001,2024-01-15,${HALF_HOURS.map((n) => `${n},A`)}`;
    await open(page, [{ name: "flags.csv", text }, PRICES]);
    await expect(step(page)).toContainText("1, 2 … 48");
    await expect(step(page)).toContainText('flags (48 columns, "Flag 1" to "Flag 48")');
  });

  test("opens by itself for a file that cannot be read, and folds when that file is replaced", async ({
    page,
  }) => {
    await dropFiles(page, [{ name: "odd.csv", text: "Alpha,Beta\nx,y" }, PRICES]);
    await expect(slot(page, "Energy")).toContainText("This is needed");
    await expect(step(page).getByRole("cell")).toHaveText(["x", "y"]);
    await expectAccessible(page);
    await press(page, "Remove odd.csv");
    await dropFiles(page, [JANUARY]);
    await expect(verdict(page)).toBeVisible();
    await expect(panel(page)).toHaveJSProperty("open", false);
  });

  test("a saved layout reads next month's bill, and can be put aside", async ({ page }) => {
    await correctJanuary(page);
    await page.getByText("Invoice total, VAT").click();
    await page.getByLabel("Invoice total, £").fill("144");
    await expect(page.locator(".bill .headline")).toContainText("total says");
    await expect(page.locator(".bill")).toHaveAttribute("aria-busy", "false");
    const text = String(await downloaded(page, "Save the layout"));
    expect(text).not.toMatch(/144|54|statement|prices\.csv|Jan/);

    await page.reload();
    await expect(page.getByLabel("Drop your bill")).toBeVisible();
    await dropFiles(page, [{ name: "supplier", text }]);
    await expect(page.locator(".bill-layout")).toContainText("Now add the bill");
    await dropFiles(page, [FEBRUARY, PRICES]);
    // The second line should be 90% of £100.
    await expect(verdict(page)).toContainText("Overbilled by £5.00 in 1 line");
    await expect(page.locator(".bill-layout")).toContainText("supplier is in use");
    await expect(stated(page)).toContainText("90% of the system price");
    await expectAccessible(page);
    expect(String(await downloaded(page, "Save the layout"))).toBe(text);

    await press(page, "Remove statement-Feb.xlsx");
    await dropFiles(page, [JANUARY]);
    await expect(verdict(page)).toContainText("No differences");
    await expect(page.locator(".bill-cleared")).toHaveCount(0);

    await press(page, "Stop using it");
    await expect(page.locator(".bill-cleared")).toContainText("The layout was removed");
    await expect(page.locator(".bill-layout")).toHaveCount(0);
    await expect(verdict(page)).not.toContainText("matches");
    await expect(stated(page)).toHaveCount(0);
  });

  test("a layout's settings can be changed, and one that does not fit or open is refused", async ({
    page,
  }) => {
    const layout = {
      name: "saved.json",
      text: readFileSync(path.join(root, "tests/frozen/layout-v1.json"), "utf8"),
    };
    // 2,000 kWh short, at 90% of £80.
    const bill = { name: "bill.csv", text: "Date,Period,Alpha,Beta,Gamma\n15/02/2024,1,7000,9000,-144" };
    await dropFiles(page, [bill, layout, PRICES]);
    await expect(verdict(page)).toContainText("The bill matches");
    await page.getByText("Your contract's terms", { exact: true }).click();
    await page.getByLabel("Share of the price").fill("");
    await expect(page.locator(".bill")).toContainText("160.00");
    await press(page, "Keep only the layout's");
    await expect(verdict(page)).toContainText("The bill matches");

    await press(page, "Remove bill.csv");
    await dropFiles(page, [JANUARY]);
    await expect(page.locator("#invoice .problems")).toContainText("This layout is for a bill headed");
    await expect(page.locator(".bill-layout")).toContainText("cannot be used");
    await expect(verdict(page)).toHaveCount(0);

    await press(page, "Remove saved.json");
    await dropFiles(page, [{ ...layout, text: layout.text.replace(": 1", ": 99") }]);
    await expect(page.locator("#invoice .problems")).toContainText("saved by a newer cashout");
  });

  for (const [colorScheme, width] of [
    ["light", 1280],
    ["dark", 360],
  ]) {
    test(`is accessible in ${colorScheme} at ${width} px`, async ({ page }) => {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 800 });
      await open(page, [METER, JANUARY, PRICES]);
      for (const title of ["Every column", "Numbers, dates and times"])
        await step(page).getByText(title).first().click();
      await expect(page.locator(".bill-example")).toBeVisible();
      await expectAccessible(page);
      await expectNoSidewaysScroll(page);
    });
  }
});

test("in Your data, a table that cannot be read is given its kind and its column", async ({ page }) => {
  await page.goto("#data");
  await page.getByLabel("Paste a stack").fill("id,Alpha,price\nGas,40,85\nWind,-15,-20");
  await expect(list(page, "This table holds")).toHaveValue("balancing actions");
  await list(page, "Volume in MWh").selectOption({ label: "Alpha" });
  await expect(page.locator("#data .headline .figure-value").first()).toHaveText("£85.00");
  await expect(slot(page, "Volume in MWh").getByRole("listitem")).toHaveText(["40", "-15"]);
  await expect(panel(page)).toHaveJSProperty("open", true);
});

test("in a calculator, a sheet is left out and a column is corrected", async ({ page }) => {
  await page.goto("#calculators/losses");
  await expect(page.locator("#calculators .figures")).toBeVisible();
  const sheets = {
    Units: ["bmUnit,meteredVolume,Alpha", "G,500,1000", "D,-490,-980"],
    Old: ["bmUnit,meteredVolume", "H,70"],
  };
  await dropFiles(page, [workbook("units.xlsx", sheets)]);
  await expect(page.locator("#calculators .files li")).toHaveCount(1);
  await unfold(page);
  await summary(page).click();
  await step(page).getByRole("checkbox", { name: "Old" }).uncheck();
  await list(page, "Metered volume in MWh").selectOption({ label: "Alpha" });
  // Delivering units bear 45% of the 20 MWh lost, over their 1,000 MWh.
  await expect(page.locator("#calculators .figures")).toContainText("-0.009");
  await expect(page.locator("#calculators .figures")).toContainText("0.0112245");
  await expect(slot(page, "Metered volume in MWh").getByRole("listitem")).toHaveText(["1000", "-980"]);
  await expectAccessible(page);
});
