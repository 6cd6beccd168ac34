import {
  downloaded,
  dropFiles,
  expect,
  expectAccessible,
  expectNoSidewaysScroll,
  paste,
  reopen,
  test,
  unfold,
} from "./support/fixtures.js";

/** Each calculator, with figures that its example must give and a line of its working. */
const EXAMPLES = [
  ["losses", ["20 MWh", "-0.006"], "1 + (-0.02) + (-0.006)"],
  ["hedging", ["10.401 MWh", "Southern homes"], "1,728,000 ÷ 4,320 × 1 × 1"],
  ["consumption", ["4,271.7 kWh", "4,306.5 kWh"], "1,080 ÷ 0.297"],
  ["bpa", ["£16.00", "£18.60", "£48.20"], "£2.60 + £16"],
  ["sbr", ["£1,152.00", "£1,278.00"], "£1,278 − £126"],
  ["scarcity", ["£100.20", "0.0334", "1,238 MW"], "0.0334 × £3,000"],
  ["market-price", ["£83.40"], "(900 × £82.50 + 300 × £86.10) ÷ 1,200"],
];
const TWO_UNITS = "bmUnit\tmeteredVolume\ttlf\n<b>G</b>\t1000\t0\n=D\t-980\t0\n";

async function open(page, slug) {
  await page.goto(`#calculators/${slug}`);
  const view = page.locator("#calculators");
  await expect(view.locator(".figures")).toBeVisible();
  return view;
}

async function openInputs(page, slug) {
  const view = await open(page, slug);
  await unfold(page);
  return view;
}

/** The box of a table that is shown as a grid. */
async function asText(view, name) {
  const table = view.locator(".data-input").filter({ has: view.page().getByText(name, { exact: true }) });
  await table.getByRole("button", { name: "Edit as text" }).click();
  return table.getByRole("textbox", { name });
}

function cell(view, name) {
  return view.getByRole("textbox", { name, exact: true });
}

/** In period p, each of 25 stations makes 100 + p MWh and each of 25 towns takes 100, so 25 × p MWh are lost. */
function madeUpUnits(days) {
  const rows = Array.from({ length: days * 48 * 50 }, (_, index) => {
    const [day, period, unit] = [Math.floor(index / 2400), (Math.floor(index / 50) % 48) + 1, index % 50];
    const date = new Date(Date.UTC(2024, 4, 1 + day)).toISOString().slice(0, 10);
    return `${date},${period},${unit < 25 ? `Station ${unit},${100 + period}` : `Town ${unit},-100`},0\n`;
  });
  return { name: "units.csv", text: `date,period,bmUnit,meteredVolume,tlf\n${rows.join("")}` };
}

/** Keeps requests from the worker, as if it were slow, until the function that this gives is called. */
async function holdWorker(page) {
  await page.evaluate(() => {
    const { postMessage } = Worker.prototype;
    const held = [];
    Worker.prototype.postMessage = function (...message) {
      held.push(() => postMessage.apply(this, message));
    };
    globalThis.releaseWorker = () => {
      Worker.prototype.postMessage = postMessage;
      held.forEach((send) => send());
    };
  });
  return () => page.evaluate(() => globalThis.releaseWorker());
}

for (const [slug, figures, sum] of EXAMPLES) {
  test(`${slug} opens on its example, and is accessible wide and light, and narrow and dark`, async ({
    page,
  }) => {
    const view = await open(page, slug);
    for (const figure of figures) await expect(view.locator(".figures")).toContainText(figure);
    await expect(view.locator(".sum-terms", { hasText: sum })).toBeVisible();
    await expect(view.locator(".code-reference").first()).toBeVisible();
    await expect(view.locator(".figures")).toBeInViewport();
    await unfold(page);
    await expectAccessible(page);

    await page.setViewportSize({ width: 360, height: 740 });
    await page.emulateMedia({ colorScheme: "dark" });
    await expectNoSidewaysScroll(page);
    await expectAccessible(page);
  });
}

test("a paste ends the example, stays text, and survives a change of page and a reload", async ({ page }) => {
  const view = await openInputs(page, "losses");
  await paste(cell(view, "bmUnit, row 2").first(), TWO_UNITS);
  await unfold(page);
  await expect(view.getByRole("textbox", { name: "Subsidiary parties" })).toHaveValue("");
  await expect(view.locator(".result").getByRole("row", { name: "<b>G</b>" }).first()).toContainText(
    "0.9910000",
  );
  expect(String(await downloaded(page, "Export CSV"))).toContain("'=D,'=D,offtaking,-980,0,1.0112244");

  await view.getByRole("link", { name: "Market Price" }).click();
  await expect(view.locator(".figures")).toContainText("£83.40");
  await page.goBack();
  await page.reload();
  await unfold(page);
  await expect(await asText(view, "BM units")).toHaveValue(TWO_UNITS);

  await view.getByRole("button", { name: "Show the example" }).click();
  await expect(view.locator(".figures")).toContainText("-0.006");
  await unfold(page);
  await view.getByRole("button", { name: "Delete row 1 of BM units" }).click();
  await view.getByRole("button", { name: "Show the example" }).click();
  await reopen(page, "Pasted text (<b>G</b>");
  await expect(view.locator(".figures")).toContainText("-0.009");
});

test("a file stays with its own table after a reload", async ({ page }) => {
  const view = await openInputs(page, "scarcity");
  await view.getByRole("button", { name: "Start afresh" }).click();
  await view.getByLabel("Margin, MW").fill("1200");
  const buffer = Buffer.from("margin,lolp\n0,1\n1000,0.5\n2000,0.1\n");
  await view
    .locator("input[type=file]")
    .last()
    .setInputFiles({ name: "table.csv", mimeType: "text/csv", buffer });
  // A fifth of the way from 0.5 to 0.1 is 0.42, of £6,000.
  await expect(view.locator(".figures")).toContainText("£2,520.00");
  await page.reload();
  await expect(view.locator(".figures")).toContainText("£2,520.00");
  await unfold(page);
  await expect(view.locator(".data-input").last()).toContainText("table.csv");
});

test("on a phone, the list of calculators shows the one that is open", async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 640 });
  const view = await open(page, "scarcity");
  await expect(view.locator("[aria-current=page]")).toBeInViewport({ ratio: 1 });
});

test("a fault is shown beside its box, links to its line, and marks the result out of date", async ({
  page,
}) => {
  const view = await openInputs(page, "losses");
  const shares = await asText(view, "Subsidiary parties");
  await shares.fill("bmUnit,subsidiaryParty,percentage\nGas turbine,A,60\nGas turbine,B,50\n");
  await expect(view.locator(".problems")).toContainText("come to 110%");
  await expect(view.locator(".stale-mark")).toBeVisible();
  await expect(view.getByRole("button", { name: "Export CSV" })).toBeDisabled();
  await expectAccessible(page);
  await view.getByRole("button", { name: "line 3" }).click();
  await expect(shares).toBeFocused();
});

test("a long result is turned a page at a time, keeps the focus, and is exported whole", async ({ page }) => {
  const view = await openInputs(page, "losses");
  await dropFiles(page, [madeUpUnits(1)]);
  await expect(view.locator(".figures")).toContainText("25 MWh");
  await view.getByRole("button", { name: "Later rows" }).first().click();
  const tenth = view.getByRole("button", { name: /period 10\b/i });
  await tenth.click();
  await expect(view.locator(".figures")).toContainText("250 MWh");
  await expect(tenth).toBeFocused();

  const step = view.locator(".calculator-step").filter({ hasText: "of 50" }).first();
  const later = step.getByRole("button", { name: "Later rows" });
  await later.click();
  await later.click();
  await expect(step.locator("tbody tr")).toHaveCount(10);
  await expect(step).toContainText("41 to 50 of 50");
  await expect(later).toBeFocused();
  expect(
    String(await downloaded(page, "Export CSV"))
      .trimEnd()
      .split("\n"),
  ).toHaveLength(1 + 48 * 50);

  await view.getByRole("button", { name: /period 11\b/i }).click();
  await expect(step).toContainText("1 to 20 of 50");
  await expect(step.locator("tbody tr")).toHaveCount(20);
});

test("a long calculation can be cancelled and started again, and never shows under another", async ({
  page,
}) => {
  const view = await openInputs(page, "losses");
  await dropFiles(page, [madeUpUnits(100)]);
  await view.locator(".progress button").dispatchEvent("click");
  const notice = view.getByRole("status").filter({ hasText: "That was cancelled" });
  await expect(notice).toBeFocused();
  await expect(notice).toBeInViewport();
  await expect(view.locator(".files").first()).toContainText("units.csv");
  await expect(view.locator(".figures")).toBeHidden();

  await view.getByRole("button", { name: "Calculate again" }).click();
  await view.getByRole("link", { name: "Market Price" }).click();
  expect(await view.locator(".figures").textContent()).toContain("£83.40");
  await view.getByRole("link", { name: "Losses" }).click();
  await expect(view.getByText("1 to 8 of 4,800")).toBeVisible({ timeout: 60_000 });
});

test("while new input is calculated, the earlier figure cannot be passed on", async ({ page }) => {
  const view = await openInputs(page, "market-price");
  const link = view.getByRole("link", { name: /Use this/ });
  const release = await holdWorker(page);
  await dropFiles(page, [{ name: "index.csv", text: "provider,price,volume\nA,55,100\n" }]);
  await expect(view.locator(".result")).toHaveAttribute("aria-busy", "true");
  await expect(link).toBeDisabled();
  await expect(link).not.toHaveAttribute("href");
  await expect(view.locator(".fold")).toHaveAttribute("open");

  await release();
  await expect(link).toHaveAttribute("href", "#data?marketPrice=55");
  await expect(view.locator(".result")).toHaveAttribute("aria-busy", "false");
});

test("a paste with a fault leaves the inputs open, and the focus where it was", async ({ page }) => {
  const view = await openInputs(page, "losses");
  const first = cell(view, "bmUnit, row 1").first();
  await paste(first, TWO_UNITS.replace("1000", "lots"));
  await expect(view.locator(".grid-fault")).toContainText("lots");
  await expect(first).toBeFocused();
});

test("what was cleared does not come back while the next file is calculated", async ({ page }) => {
  const view = await openInputs(page, "losses");
  await view.getByRole("button", { name: "Start afresh" }).click();
  const release = await holdWorker(page);
  await dropFiles(page, [madeUpUnits(1)]);
  await expect(view.locator(".progress")).toBeVisible();
  await expect(view.locator(".problems li, .figures")).toHaveCount(0);
  await release();
  await expect(view.locator(".figures")).toContainText("25 MWh");
});

test("a slow export is not lost to an edit, and is of the result that was on show", async ({ page }) => {
  const view = await openInputs(page, "losses");
  const units = await asText(view, "BM units");
  const release = await holdWorker(page);
  const file = downloaded(page, "Export CSV");
  await expect(view.locator(".progress")).toBeVisible();
  await expect(view.locator(".result")).toHaveAttribute("aria-busy", "false");
  await units.fill(TWO_UNITS);
  // Work that has run for over a second would otherwise be stopped by the next edit.
  await page.waitForTimeout(1200);
  await units.fill(TWO_UNITS.replace("1000", "1010"));
  await release();
  expect(String(await file)).toContain("Gas turbine");
  await expect(view.locator(".figures")).toContainText("30 MWh");
});

test("a small table is edited in a grid, which shows a fault at its cell", async ({ page }) => {
  const view = await openInputs(page, "bpa");
  const startUp = view.locator(".figure", { hasText: "Of which BM start-up" });
  await cell(view, "hourlyFee, row 3").fill("");
  await cell(view, "hourlyFee, row 3").pressSequentially("5,000");
  // Two hours each at 9,000 / 3,000 and 7,000 / 2,000, and four at 5,000 / 1,000.
  await expect(startUp).toContainText("£33.00");

  await cell(view, "MW, row 2").fill("lots");
  await expect(cell(view, "MW, row 2")).toHaveAttribute("aria-invalid", "true");
  await expect(cell(view, "MW, row 2")).toHaveAccessibleDescription(/lots/);
  await expectAccessible(page);
  await view.getByRole("button", { name: "Delete row 2" }).click();
  // Two hours at 7,000 / 2,000, and six at 5.
  await expect(startUp).toContainText("£37.00");
  await view.getByRole("button", { name: "Undo" }).click();
  await expect(cell(view, "MW, row 2")).toHaveValue("lots");

  await paste(cell(view, "MW, row 2"), "500\n500\n");
  await paste(cell(view, "hourlyFee, row 2"), "2000\n2000\n");
  await expect(startUp).toContainText("£16.00");
  await view.getByRole("button", { name: "Add a row" }).click();
  await expect(cell(view, "MW, row 4")).toHaveValue("");
  await expect(view.locator(".stale-mark")).toBeHidden();
});

test("changed cells keep the example's settings, and Undo brings back what a new table cleared", async ({
  page,
}) => {
  const view = await openInputs(page, "bpa");
  await paste(cell(view, "hourlyFee, row 1"), "3000\n3000\n3000\n");
  await expect(view.locator(".figures")).toContainText("£26.60");
  const undo = view.getByRole("button", { name: "Undo" });
  await undo.click();
  await cell(view, "MW, row 1").press("Enter");
  await expect(cell(view, "MW, row 2")).toBeFocused();
  await paste(cell(view, "MW, row 2"), "cost\tvolume\n70\t10\n");
  await expect(view.locator(".figure").first()).toContainText("£7.00");
  await unfold(page);
  await undo.click();
  await expect(view.locator(".figures")).toContainText("£18.60");
});

test("rows pasted over an example leave none of its columns, tables or settings", async ({ page }) => {
  const view = await openInputs(page, "market-price");
  await paste(cell(view, "dataProvider, row 1"), "Ours\t50\t100");
  await expect(view.locator(".figures")).toContainText("£50.00");
  await expect(view.locator(".small-table tbody input")).toHaveCount(6);
  await expect(view.getByLabel("Settlement date")).toHaveValue("");
});

test("a changed example stays in the list, and none of its settings passes to a new table", async ({
  page,
}) => {
  const view = await openInputs(page, "bpa");
  for (const row of [1, 2, 3]) await cell(view, `MW, row ${row}`).fill("100");
  await paste(
    cell(view, "Heading of column 1"),
    "unit,MW,hourlyFee,start,cancelled,window\nZ,100,1000,T-4,,2\n",
  );
  // Four hours at £1,000 for 200 MWh.
  await expect(view.locator(".figure-value").first()).toHaveText(/^£20\.00/);
  await reopen(page, "The example, changed");
  await expect(view.locator(".figures")).toContainText("£82.60");
});

test("a column can be deleted, and the keys undo and redo one edit at a time", async ({ page }) => {
  const view = await openInputs(page, "market-price");
  const first = cell(view, "price, row 1");
  for (const price of ["70", "60"]) await first.fill(price);
  await view.getByRole("button", { name: "Delete column 1" }).click();
  await expect(cell(view, "Heading of column 1")).toHaveValue("price");
  await page.keyboard.press("ControlOrMeta+Z");
  await expect(cell(view, "Heading of column 2")).toHaveValue("price");
  await page.keyboard.press("ControlOrMeta+Z");
  await expect(first).toHaveValue("70");
  await page.keyboard.press("ControlOrMeta+Shift+Z");
  await expect(first).toHaveValue("60");
});

test("coefficients that are percentages get a warning", async ({ page }) => {
  const view = await openInputs(page, "consumption");
  await dropFiles(
    page,
    [
      { name: "readings.csv", text: "date,reading\n2024-01-01,0\n2024-01-11,100\n" },
      { name: "profile.csv", text: "date,to,coefficient\n2024-01-01,2024-12-31,0.27\n" },
    ],
    "h1",
  );
  await view.getByLabel("Smoothing parameter").fill("2");
  await view.getByLabel("Previous EAC").fill("3000");
  await expect(view.locator(".warnings")).toContainText("a whole year's use into under 20 days");
});

test("an empty table can be typed into a grid, and the margin is worked out from its parts", async ({
  page,
}) => {
  const view = await open(page, "scarcity");
  await view.getByRole("button", { name: "From the margin's parts" }).click();
  await expect(view.locator(".sum-terms", { hasText: "50,750 − 49,550" })).toBeVisible();
  await unfold(page);
  await view.getByRole("button", { name: "Edit in a grid" }).click();
  await cell(view, "deratedMargin, row 1").fill("1200");
  await cell(view, "lolp, row 1").fill("0.25");
  await expect(view.locator(".figures")).toContainText("£750.00");
});

test("an unknown column can be given its meaning", async ({ page }) => {
  const view = await openInputs(page, "losses");
  await (await asText(view, "BM units")).fill("bmUnit,Flow\nG,1000\nD,-980\n");
  await view.getByLabel("Metered volume in MWh").selectOption({ label: "Flow" });
  await expect(view.locator(".figures")).toContainText("0.0112245");
});

test("hedging is labelled as a proposal, and shows who gains and who loses", async ({ page }) => {
  const view = await openInputs(page, "hedging");
  await expect(view.getByText("never took effect")).toBeVisible();
  await expect(view.locator(".bars li").first()).toHaveText(/Southern homes\s*\+4\.832/);
  await expect(view.locator(".bars li").last()).toHaveText(/Northern homes\s*-6\.442/);
});

test("dropped readings take nothing from the example, and each meter has a timeline", async ({ page }) => {
  const view = await openInputs(page, "consumption");
  await expect(view.locator(".timeline")).toContainText("1 July 2023: change of supplier");
  const meter = (mpan, reading) =>
    `026|${mpan}|V|\n028|M1|R|\n030|01|20240101000000|0.0|||T|N|\n030|01|20240410000000|${reading}|||T|N|\n`;
  await dropFiles(page, [
    { name: "flow.uff", text: `ZHV|1|D0010002|\n${meter(11, 900)}${meter(22, 500)}ZPT|1|8|\n` },
    { name: "profile.csv", text: "date,to,coefficient\n2024-01-01,2024-12-31,0.0025\n" },
  ]);
  await expect(view.getByLabel("Smoothing parameter")).toHaveAttribute("aria-invalid", "true");
  await view.getByLabel("Smoothing parameter").fill("2");
  await view.getByLabel("Previous EAC").fill("3000");
  await expect(view.locator(".figures")).toContainText("3,300 kWh");
  await view.getByRole("button", { name: "Metering system 22" }).click();
  await expect(view.getByRole("img", { name: /timeline.*2,500 kWh/ })).toBeVisible();
  await expectAccessible(page);
});

test("without a look-up table, the scarcity curve is called unconfirmed", async ({ page }) => {
  const view = await open(page, "scarcity");
  await expect(view.locator(".calculator-remark")).toContainText("1,283");
  await view.getByRole("button", { name: "With a look-up table" }).click();
  await unfold(page);
  await expect(view.getByRole("img", { name: "£144.00 at 1,200 MW" })).toBeVisible();
  await (await asText(view, "Look-up table")).fill("");
  await view.getByLabel("Margin, MW").fill("0");
  await expect(view.getByRole("img", { name: "£1,500.00 at 0 MW" })).toBeVisible();
  await expect(view.locator(".warnings")).toContainText("unconfirmed");
});

for (const [slug, field, value] of [
  ["bpa", "#option-bpa", "18.6"],
  ["sbr", "#option-bpa", "1152"],
  ["scarcity", "#option-lolp", "0.0334"],
  ["market-price", "#option-marketPrice", "83.4"],
]) {
  test(`${slug} sends its result to the price calculator`, async ({ page }) => {
    const view = await open(page, slug);
    await view.getByRole("link", { name: "in the price calculator" }).click();
    await expect(page.locator(field)).toHaveValue(value);
  });
}
