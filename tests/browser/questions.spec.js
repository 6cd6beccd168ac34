import { inflateRawSync } from "node:zlib";
import {
  downloaded,
  dropFiles,
  expect,
  expectAccessible,
  expectNoSidewaysScroll,
  keepUnfolded,
  test,
} from "./support/fixtures.js";

const PERIODS = Array.from({ length: 48 }, (_, index) => index + 1);
const priceIn = (period) => 40 + ((period * 17) % 53);
/** The MWh that the made-up site lacks: from 3 down to -2, and never none. */
const shortIn = (period) => [3, -1, 2, 1, -2][period % 5];
const dueIn = (period) => shortIn(period) * priceIn(period);

const table = (name, headings, cells) => ({
  name,
  text: [`date,period,${headings}`, ...PERIODS.map((n) => `2024-01-15,${n},${cells(n)}`)].join("\n"),
});
/** The site sold 10 MWh in each half-hour. */
const bill = (name, amount, heading = "billed amount") =>
  table(
    name,
    `metered volume (MWh),contract volume (MWh),${heading}`,
    (period) => `${10 - shortIn(period)},10,${amount(period).toFixed(2)}`,
  );

const PRICES = table("prices.csv", "system price", priceIn);
const CORRECT = bill("correct.csv", dueIn);
/** Its positive amounts are paid to the site, and period 7 is overbilled by £100. */
const SELF_BILL = bill("self-bill.csv", (period) => -dueIn(period) - (period === 7 ? 100 : 0));
const AT_95 = bill("share.csv", (period) => dueIn(period) * 0.95);
const METER = table("meter.csv", "mpan,metered volume", () => "1200000000001,600");

const box = (page) => page.locator(".bill > .headline");
const verdict = (page) => page.locator(".bill .verdict");
const answers = (page) => page.locator(".bill-answers button");
const stated = (page) => page.getByRole("region", { name: "Your answers and settings" });
const press = (page, name) => page.getByRole("button", { name }).click();
const open = (page, title) => page.locator("#invoice summary", { hasText: title }).click();
const paste = (page, text) => page.getByLabel("Drop your bill").fill(text);

/** Drops the self-bill, and says what its signs mean. */
async function answerSelfBill(page) {
  await dropFiles(page, [SELF_BILL, PRICES]);
  await answers(page)
    .filter({ hasText: /^I pay it/ })
    .click();
  await expect(verdict(page)).toContainText("Overbilled by £100.00");
}

test.beforeEach(async ({ page }) => {
  await keepUnfolded(page);
  await page.goto("#invoice");
  await expect(page.getByLabel("Drop your bill")).toBeVisible();
});

test("goes from a misread bill, through its question, to the right verdict, and back", async ({ page }) => {
  await dropFiles(page, [SELF_BILL, PRICES]);
  await expect(box(page).locator(".bill-caution")).toContainText("Provisional");
  await expect(verdict(page)).toContainText("?");
  await expect(box(page)).toContainText("In self-bill.csv");
  await expect(box(page)).not.toContainText("--");
  await expect(page.getByRole("heading", { name: "Line by line (provisional)" })).toBeVisible();
  await expect(page.locator(".bill .figure, .bill svg")).toHaveCount(0);
  await expect(page.locator(".cause-value", { hasText: "billed" })).toHaveCount(0);

  const yes = answers(page).filter({ hasText: /^I pay it/ });
  await expect(yes).toContainText("47 of 48");
  await yes.press("Enter");
  await expect(verdict(page)).toHaveText("Overbilled by £100.00 in 1 line.");
  await expect(verdict(page)).toBeFocused();
  await expect(page.locator(".bill")).not.toContainText(/provisional/i);
  await expect(stated(page).getByRole("listitem").first()).toHaveText(
    "A positive amount means you are paid.",
  );
  await open(page, "signs and units");
  await expect(page.getByLabel("A positive amount means").locator(":checked")).toHaveText("you are paid");

  await press(page, "Undo the last one");
  await expect(yes).toBeVisible();
  await expect(verdict(page)).toBeFocused();
  await expect(stated(page)).toHaveCount(0);
  await expect(page.getByLabel("A positive amount means").locator(":checked")).toContainText("Not set");
});

test("choosing the default unit and sign in the settings answers the question", async ({ page }) => {
  await dropFiles(page, [METER, PRICES]);
  await expect(answers(page).first()).toContainText("kWh");
  await expect(page.locator(".bill .figure")).toHaveCount(0);
  await open(page, "signs and units");
  await page.getByLabel("Volumes with no unit").selectOption("MWh");
  await page.getByLabel("Positive energy was").selectOption("generated");
  const paid = PERIODS.reduce((sum, period) => sum + 600 * priceIn(period), 0).toLocaleString("en-GB");
  await expect(verdict(page)).toHaveText(`As recomputed, you are paid £${paid}.00.`);
  await expect(stated(page)).toContainText("Volumes with no unit are in MWh.");

  await press(page, "Clear them all");
  await expect(answers(page).first()).toContainText("kWh");
});

test("a share is asked about, and its answer fills in the contract's terms", async ({ page }) => {
  await dropFiles(page, [AT_95, PRICES]);
  await expect(verdict(page)).toContainText("95%");
  await answers(page).filter({ hasText: "95%" }).click();
  await expect(verdict(page)).toContainText("The bill matches");
  await expect(stated(page)).toContainText("95% of the system price");
  await open(page, "Your contract's terms");
  await expect(page.getByLabel("Share of the price")).toHaveValue("95");
  // Period 1's system price is £57.
  await expect(page.locator(".bill-lines tbody tr").first()).toContainText("54.15 system 57.00");
});

test("takes typed terms, shows them in a line's sum, and points out a slip at its field", async ({
  page,
}) => {
  // 10 MWh × 1.05 is 1.5 short of 12. At 90% of £50 plus £2 that is £70.50, and the fee is £5.
  await dropFiles(page, [{ name: "prices.csv", text: "date,period,system price\n2024-01-15,1,50" }]);
  await paste(page, "date,period,metered volume,contract volume,billed\n2024-01-15,1,10,12,75.50");
  await open(page, "Your contract's terms");
  await page.getByLabel("Line loss factor").fill("1.05");
  await page.getByLabel("Spread, £/MWh").fill("2");
  await page.getByLabel("Fee, £/MWh").fill("0.5");
  const share = page.getByLabel("Share when short");
  await expect(share).toHaveCount(0);
  await press(page, "Different terms when short");
  await share.fill("900");
  await expect(share).toHaveAccessibleDescription(/900, is out of range/);
  await expect(page.locator("#invoice .problems").getByRole("button")).toHaveText("Share when short, %");
  await expect(stated(page)).toContainText("The line loss factor is 1.05.");
  await expectAccessible(page);

  await share.fill("90");
  await expect(verdict(page)).toContainText("The bill matches");
  await page.locator(".bill-lines tbody").getByRole("button").click();
  for (const term of ["1.05", "90%", "£47", "£0.50", "£75.50"])
    await expect(page.locator(".opened-line")).toContainText(term);
});

test("answers do not pass to the next bill, unless asked for", async ({ page }) => {
  await answerSelfBill(page);
  await press(page, "Remove self-bill.csv");
  await expect(page.locator(".bill-cleared")).toContainText("A positive amount means you are paid.");
  await dropFiles(page, [CORRECT]);
  await expect(verdict(page)).toContainText("The bill matches");
  await expect(stated(page)).toHaveCount(0);
  await press(page, "Use them again");
  await expect(stated(page)).toContainText("A positive amount means you are paid.");
});

test("one bill's total is never used again for the next", async ({ page }) => {
  await answerSelfBill(page);
  await open(page, "Invoice total, VAT");
  await page.getByLabel("Invoice total, £").fill("777");
  await expect(stated(page)).toContainText("777");
  await press(page, "Remove self-bill.csv");
  await dropFiles(page, [bill("next.csv", (period) => -dueIn(period))]);
  await press(page, "Use them again");
  await expect(verdict(page)).toContainText("The bill matches");
  await expect(stated(page)).not.toContainText("777");
});

test("answers are cleared when another bill is added", async ({ page }) => {
  await answerSelfBill(page);
  await dropFiles(page, [{ name: "next.csv", text: CORRECT.text.replaceAll("01-15", "01-16") }]);
  await expect(page.locator(".bill-cleared")).toBeVisible();
  await expect(page.locator(".bill-caution")).toBeVisible();
  await expect(stated(page)).toHaveCount(0);
});

test("answers are set aside while a sample is open", async ({ page }) => {
  await answerSelfBill(page);
  await press(page, "An invoice with mistakes");
  await expect(verdict(page)).toHaveText("Overbilled by £259.35 in 6 lines.");
  await expect(box(page)).toContainText("set aside");
  await expect(stated(page)).toHaveCount(0);
  await press(page, "An invoice with mistakes");
  await expect(verdict(page)).toContainText("Overbilled by £100.00");
});

test("settings outlast new prices and a corrected figure, but not a new table", async ({ page, elexon }) => {
  await paste(page, SELF_BILL.text);
  await open(page, "signs and units");
  await page.getByLabel("A positive amount means").selectOption("you are paid");
  await press(page, "Load from Elexon");
  await expect(page.locator("#invoice .files li")).toHaveCount(1);
  expect(elexon.asked).toHaveLength(1);
  await page.locator("#invoice .files").getByRole("button").click();
  await dropFiles(page, [PRICES]);
  await expect(verdict(page)).toContainText("Overbilled by £100.00");
  await paste(page, bill("", (period) => -dueIn(period)).text);
  await expect(verdict(page)).toContainText("The bill matches");
  await expect(stated(page)).toBeVisible();

  await paste(page, CORRECT.text);
  await expect(page.locator(".bill-cleared")).toBeVisible();
  await expect(verdict(page)).toContainText("The bill matches");
  await expect(stated(page)).toHaveCount(0);
});

test("an answer that takes more than a click leads to the place for it", async ({ page }) => {
  await dropFiles(page, [bill("odd.csv", (period) => period ** 2), PRICES]);
  await answers(page).filter({ hasText: "put right" }).click();
  await expect(page.locator("#invoice .import summary").first()).toBeFocused();
  await expect(page.locator(".bill-advice")).toBeInViewport();
  await expect(page.getByLabel("Amount", { exact: true })).toBeVisible();

  await press(page, "Remove odd.csv");
  await dropFiles(page, [table("blank.csv", "credited,billed price,billed", (n) => `-1,${priceIn(n)},`)]);
  await answers(page).filter({ hasText: "a copy" }).click();
  await expect(page.locator("#invoice input[type=file]")).toBeFocused();
  await answers(page).filter({ hasText: "on its prices" }).click();
  await expect(box(page).locator(".figure-label").nth(1)).toHaveText("At its prices");
  await expect(page.getByRole("button", { name: "At its prices, £" })).toBeVisible();
  await expect(page.locator(".bill-advice")).toHaveCount(0);
});

test("a file that cannot be read opens the import step, and names no field", async ({ page }) => {
  await dropFiles(page, [
    { name: "meter.csv", text: "date,mpan,turn,figure\n2024-01-15,1200000000001,1,600" },
    PRICES,
  ]);
  await expect(page.locator("#invoice .problems")).toContainText("meter.csv");
  await expect(page.locator("#invoice .problems")).not.toContainText(/creditedEnergy|--/);
  await page.getByLabel("Half-hour", { exact: true }).first().selectOption({ label: "turn" });
  await page.getByLabel("Energy", { exact: true }).selectOption({ label: "figure" });
  await answers(page)
    .filter({ hasText: /kWh.*used/ })
    .click();
  await expect(verdict(page)).toContainText("As recomputed, you pay");
  await expect(stated(page)).toContainText('In meter.csv, "figure" is read as metered energy');
});

test("lists money that is not the amount of a line", async ({ page }) => {
  await dropFiles(page, [{ ...CORRECT, text: `${CORRECT.text}\nAdmin charge,,,,25.00` }, PRICES]);
  const amount = page.locator(".bill-amounts li", { hasText: "Admin charge" });
  await amount.locator("summary").click();
  await expect(amount).toContainText(/25\.00.*as stated.*line 50/);
});

test("the printed report is dated, says when it is provisional, and lists the answers", async ({ page }) => {
  await page.clock.setFixedTime(new Date(2024, 1, 3, 12));
  await dropFiles(page, [SELF_BILL, PRICES]);
  await expect(page.getByRole("heading", { name: "Line by line" })).toBeVisible();

  await page.emulateMedia({ media: "print" });
  await expect(page.getByText("Checked on 3 February 2024.")).toBeVisible();
  await expect(page.locator(".bill-caution")).toBeVisible();

  await answers(page)
    .filter({ hasText: /^I pay it/ })
    .click();
  await expect(page.locator(".bill-caution")).toHaveCount(0);
  await expect(page.locator(".claim").getByText("A positive amount means you are paid.")).toBeVisible();
});

test("the Excel report is dated, and lists the answers", async ({ page }) => {
  await page.clock.setFixedTime(new Date(2024, 1, 3, 12));
  await answerSelfBill(page);
  const zip = await downloaded(page, "Download the report");
  // In a zip, a part's data follows its name and an extra field, whose length comes just before the name.
  const part = "xl/sharedStrings.xml";
  const name = zip.indexOf(part);
  const strings = String(inflateRawSync(zip.subarray(name + part.length + zip.readUInt16LE(name - 2))));
  expect(strings).toContain("3 February 2024");
  expect(strings).toContain("A positive amount means you are paid.");
});

for (const [colorScheme, width] of [
  ["light", 1280],
  ["dark", 360],
]) {
  test(`a question and its answer are accessible in ${colorScheme} at ${width} px`, async ({ page }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    await dropFiles(page, [AT_95, PRICES]);

    for (const next of ["Yes", "Remove share.csv", null]) {
      await expectAccessible(page);
      await expectNoSidewaysScroll(page);
      if (next) await press(page, next);
      await expect(answers(page)).toHaveCount(0);
    }
  });
}
