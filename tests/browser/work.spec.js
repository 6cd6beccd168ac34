// Nothing that the user has given is lost, or mixed with anything else.

import { dropFiles, expect, expectAccessible, paste, reopen, test } from "./support/fixtures.js";
import { box, keepOpen, link, price, priceOf, stack } from "./support/work.js";

const DAY = [
  "date,period,volume,price,soFlag",
  ...[34, 35, 36].map((it) => `2024-01-15,${it},10,200,true`),
].join("\n");
const button = (page, name) => page.locator("#data").getByRole("button", { name });
const periods = (page) => page.locator(".periods tbody tr");

test.beforeEach(async ({ page }) => {
  await keepOpen(page);
  await page.goto("./#data");
  await expect(box(page)).toBeVisible();
});

test("a file replaces one of its name, wherever it is dropped", async ({ page }) => {
  await dropFiles(page, [{ name: "stack.csv", text: stack(120) }]);
  await expect(price(page)).toHaveText("£99.00");
  await dropFiles(page, [{ name: "stack.csv", text: stack(130) }], ".headline");
  await expect(price(page)).toHaveText("£103.00");
  await button(page, "Undo").click();
  await expect(price(page)).toHaveText("£99.00");
});

test("two stacks for one period are asked about", async ({ page }) => {
  await box(page).fill(stack(120));
  await dropFiles(page, [{ name: "stack.csv", text: stack(130) }]);
  await expect(page.locator(".two-stacks")).toContainText("each give a stack");
  await expect(price(page)).toBeHidden();
  await expectAccessible(page);
  await button(page, "Use stack.csv in place of Pasted text").click();
  await expect(price(page)).toHaveText("£103.00");
  await button(page, "Choose again").click();
  await button(page, "Add them together").click();
  // 30 MWh nets off all of the £130 and all but 0.8 MWh of the £120.
  await expect(price(page)).toHaveText("£113.00");
});

test("links leave the work in the list, and their settings stay with them", async ({ page }) => {
  await box(page).fill(stack(120));
  await page.goto(link(stack(140)));
  await expect(price(page)).toHaveText(priceOf(140));
  await page.goto(link(stack(150), { date: "2024-01-14", par: "50", bpa: "7" }));
  await expect(page.locator(".headline h2")).toContainText("14 January");
  await paste(box(page), stack(130));
  await expect(price(page)).toHaveText("£103.00");

  await reopen(page, "2024-01-14");
  await expect(page.locator(".headline h2")).toContainText("14 January");
  await dropFiles(page, [{ name: "day.csv", text: DAY.replaceAll("true", "false") }]);
  await expect(periods(page)).toHaveText([/£200\.00/, /£200\.00/, /£200\.00/]);
  await page.getByText("Your work in this browser (5)").click();
  await page.getByLabel("Name the open one").fill("The real day");
  await expectAccessible(page);
  await page.reload();
  await reopen(page, /^A link$/);
  await expect(price(page)).toHaveText(priceOf(140));
  await reopen(page, "The real day");
  await expect(periods(page)).toHaveCount(3);
});

test("emptying the box, or pasting another table over it, leaves the work in the list", async ({ page }) => {
  await box(page).fill(stack(120));
  await page.getByText("Date, Market Price").click();
  await page.getByLabel("BPA").fill("7");
  await paste(box(page), "name,volume,price\nX,10,50\nY,20,70\n");
  await expect(price(page)).toHaveText("£70.00");
  await box(page).fill("");
  await page.reload();
  await reopen(page, "X,10,50");
  await expect(price(page)).toHaveText("£70.00");
  await reopen(page, "Coal");
  await expect(price(page)).toHaveText("£106.00");
});

test("a file with no stack joins a link's", async ({ page }) => {
  await page.goto(link(stack(120)));
  await expect(price(page)).toHaveText("£99.00");
  await dropFiles(page, [{ name: "adjusters.csv", text: "bpa,spa\n4,0\n" }]);
  await expect(price(page)).toHaveText("£103.00");
});

test("a column's meaning does not outlast its table", async ({ page }) => {
  await box(page).fill("Amount,price\n10,60\n");
  await page.getByLabel("Volume in MWh", { exact: true }).selectOption({ label: "Amount" });
  await expect(price(page)).toHaveText("£60.00");
  await paste(box(page), "Amount,volume,price\n700,-10,70\n");
  await expect(page.locator("#data .headline .figure-value")).toHaveText(["£70.00", "-10"]);
});

test("a read that fails is not an empty store", async ({ page }) => {
  await box(page).fill(stack(120));
  await expect(price(page)).toHaveText("£99.00");
  for (const failing of [0, 5, 6, 7]) {
    await page.addInitScript((failing) => {
      const get = (globalThis.realGet ??= IDBObjectStore.prototype.get);
      let count = 0;
      IDBObjectStore.prototype.get = function (key) {
        if (count++ === failing) throw new DOMException("It failed on purpose.", "UnknownError");
        return get.call(this, key);
      };
    }, failing);
    await page.reload();
    await expect(page.locator("#data .work")).toContainText("could not be read");
    await button(page, "Try again").click();
    await expect(price(page)).toHaveText("£99.00");
  }
});

test("each tab keeps its own work", async ({ page, context }) => {
  await box(page).fill(stack(120));
  await expect(price(page)).toHaveText("£99.00");
  const second = await context.newPage();
  await keepOpen(second);
  await second.goto("./#data");
  await box(second).fill(stack(150));
  await expect(second.locator("#data .work")).toContainText("gone into a copy");
  await second.goto(link(stack(140)));
  await expect(price(second)).toHaveText(priceOf(140));

  await page.reload();
  await expect(price(page)).toHaveText("£99.00");
  await box(page).fill(stack(130));
  await expect(price(page)).toHaveText("£103.00");
  await page.reload();
  await expect(price(page)).toHaveText("£103.00");
  await expect(page.locator("#data .data-input .files li")).toHaveCount(0);
  await page.getByText("Your work in this browser (3)").click();
  await button(page, "Delete A link").click();
  await expect(page.locator("#data .work")).toContainText("open in another tab");
});

test("edits outlast a date, are undone one at a time, and never come back unasked", async ({ page }) => {
  await box(page).fill(stack(120));
  await page.getByText("Edit the rows").click();
  const cell = page.getByLabel("Price, £/MWh, row 3");
  await cell.fill("150");
  await cell.fill("");
  await cell.pressSequentially("200");
  await page.getByText("Date, Market Price").click();
  for (const date of ["15/01/2024", "16/01/2024"]) {
    await page.getByLabel("Settlement date").fill(date);
    await expect(page.locator(".headline h2")).toContainText(date.slice(0, 2));
    await expect(price(page)).toHaveText("£131.00");
  }
  for (let step = 0; step < 3; step++) await cell.press("ControlOrMeta+Z");
  await expect(price(page)).toHaveText(priceOf(150));
  await cell.press("ControlOrMeta+Y");
  await expect(price(page)).toHaveText("£131.00");

  await box(page).fill(stack(130));
  await expect(page.getByText("your edits to them in the grid no longer apply")).toBeVisible();
  await box(page).fill(stack(120));
  await expect(price(page)).toHaveText("£99.00");
});

test("a carried Market Price goes to a sample, and to its own period alone", async ({ page }) => {
  const carry = async () => {
    await page.goto("./#calculators/market-price");
    await page.getByRole("link", { name: "in the price calculator" }).click();
  };
  await box(page).fill(stack(120));
  await carry();
  await button(page, "Everything flagged").click();
  await expect(price(page)).toHaveText("£83.40");
  await button(page, "Start afresh").click();
  await box(page).fill(DAY);
  await carry();
  await expect(periods(page)).toHaveText([/£0\.00/, /period 35 \(17:00\).*£83\.40/, /£0\.00/]);
});

test("an SBR adjuster is counted once", async ({ page }) => {
  await page.goto("./#calculators/sbr");
  await page.locator("#calculators .fold:not([open]) > summary").click();
  await page.getByRole("button", { name: "Edit as text" }).click();
  const text = await page.getByRole("textbox", { name: "A stack with SBR" }).inputValue();
  await page.getByRole("link", { name: "in the price calculator" }).click();
  await box(page).fill(text);
  // The guidance's £126 as dispatched, and its adjustment of £1,152.
  await expect(price(page)).toHaveText("£1,278.00");
  await expect(page.locator(".carried")).toContainText("not added again");
});

test("published prices stay among those that are worked out", async ({ page }) => {
  await dropFiles(page, [
    { name: "stack.csv", text: "date,period,volume,price\n2024-01-15,2,10,70\n" },
    {
      name: "prices.csv",
      text: "date,period,SBP,SSP\n2024-01-15,1,900,900\n2024-01-15,2,70,70\n2024-01-15,3,-5,-5\n",
    },
  ]);
  await expect(page.locator(".periods-headline")).toContainText(
    /Highest, as published £900\.00.*Lowest, as published -£5\.00/,
  );
  await expect(periods(page)).toHaveText([/\(00:00\).*as published/, /matches/, /as published/]);
  await expect(page.locator(".periods .key")).toContainText("As published");
});

/** The model: every stack that has been given, as its price, and what each tab has on show. */
for (const seed of [1, 2, 3])
  test(`random work loses and mixes nothing, with seed ${seed}`, async ({ page, context, elexon }) => {
    test.slow();
    let state = seed * 7919;
    const pick = (items) => items[(state = (state * 48271) % 2147483647) % items.length];
    const [tabs, kept] = [[{ page, shown: null }], []];
    let peaker = 120;
    const start = (tab, shown, kind) =>
      Object.assign(tab, { shown, kind, place: kind === "sample" ? -1 : kept.push(shown) - 1 });
    // A stack of the same name replaces the last. Over a link or a sample it is new work, and otherwise work is started for it.
    const give = async (tab, kind, action) => {
      const isEdit = tab.kind === kind;
      if (tab.shown && !isEdit && !["link", "sample"].includes(tab.kind))
        await button(tab.page, "Start afresh").click();
      await action(stack((peaker += 5)));
      if (isEdit) kept[tab.place] = tab.shown = priceOf(peaker);
      else start(tab, priceOf(peaker), kind);
    };
    const actions = {
      paste: (tab) => give(tab, "paste", (text) => box(tab.page).fill(text)),
      drop: (tab) => give(tab, "drop", (text) => dropFiles(tab.page, [{ name: "stack.csv", text }])),
      async link(tab) {
        await tab.page.goto(link(stack((peaker += 5)), { bpa: "0.5", date: "2024-01-14" }));
        start(tab, priceOf(peaker + 1.25), "link");
      },
      async sample(tab) {
        await button(tab.page, "Everything flagged").click();
        start(tab, "£68.40", "sample");
      },
      async fetch(tab) {
        const before = elexon.asked.length;
        await tab.page.getByLabel("Half-hour").fill("20");
        await button(tab.page, "That half-hour").click();
        await expect.poll(() => elexon.asked.length).toBe(before + 4);
        await expect(tab.page.locator("#data .load-status")).toContainText("Loaded");
        start(tab, "£86.50", "fetch");
      },
      reload: (tab) => tab.page.reload(),
      async tab() {
        if (tabs.length > 2) await tabs.shift().page.close();
        const tab = { page: await context.newPage() };
        await keepOpen(tab.page);
        await actions.link(tab);
        tabs.push(tab);
      },
    };
    for (let step = 0; step < 18; step++) {
      const name = pick(Object.keys(actions));
      await actions[name](pick(tabs));
      for (const { page, shown } of tabs.filter((it) => it.shown))
        await expect(price(page), `${step}: ${name}`).toHaveText(shown);
    }

    for (const tab of tabs) await tab.page.close();
    const last = await context.newPage();
    await last.goto("./#data");
    await expect(last.locator("#data .work summary")).toContainText(`(${kept.length})`);
    const found = [];
    for (let at = 0; at < kept.length; at++) {
      await last.locator("#data .work summary").click();
      await last.locator("#data .work .file-name").nth(at).click();
      await expect(last.locator("#data .work details")).not.toHaveAttribute("open");
      await last.waitForTimeout(300);
      await expect(last.locator("#data .result")).toHaveAttribute("aria-busy", "false");
      found.push(await price(last).textContent());
    }
    expect(found.sort()).toEqual(kept.sort());
  });
