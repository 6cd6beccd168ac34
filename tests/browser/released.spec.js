// The frozen addresses, attributes and stored work. A failure here is a broken promise: mend the product, and never
// the files in `tests/frozen/`.

import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, reopen, root, test, unfold } from "./support/fixtures.js";

const frozen = (name) => readFileSync(path.join(root, "tests/frozen/callers-v2", name), "utf8");
const lines = (name) =>
  frozen(name)
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

for (const { open, view, stage, calculator, paste, price } of lines("addresses.jsonl"))
  test(`the address ${open} opens what it opened`, async ({ page }) => {
    await page.goto(`./${open}`);
    const shown = page.locator(".view.is-current");
    await expect(shown).toHaveId(view);
    if (paste) await page.getByLabel("Paste a stack").fill(paste);
    if (price) await expect(shown.locator(".headline .figure-value").first()).toHaveText(price);
    if (stage) await expect(shown.locator(".eyebrow").first()).toContainText(new RegExp(`Stage ${stage}\\b`));
    if (calculator) {
      const link = shown.locator(".calculator-list [aria-current]");
      await expect(link).toHaveAttribute("href", `#calculators/${calculator}`);
    }
  });

test("the element's attributes give the events that they gave", async ({ page }) => {
  await page.route("**/inputs/*", (route) =>
    route.fulfill({ body: frozen(`inputs/${path.basename(route.request().url())}`) }),
  );
  await page.goto("./embed.html");
  await expect(page.locator(".readout")).toBeVisible();
  for (const { attributes, event, detail } of lines("element.jsonl")) {
    const heard = await page.evaluate((attributes) => {
      const element = document.createElement("cashout-walkthrough");
      for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
      return new Promise((resolve) => {
        // Both events bubble, so they are heard from above.
        for (const event of ["cashout-price", "cashout-error"])
          addEventListener(event, ({ target, detail }) => target === element && resolve({ event, detail }));
        document.body.append(element);
      });
    }, attributes);
    const wording = detail.message && { message: expect.any(String) };
    expect(heard, JSON.stringify(attributes)).toMatchObject({ event, detail: { ...detail, ...wording } });
  }
});

test("a calculator's stored files still go to their tables", async ({ page }) => {
  await page.goto("./#data");
  await expect(page.getByLabel("Paste a stack")).toBeVisible();
  await page.evaluate(
    async (stored) => {
      const request = indexedDB.open("keyval-store");
      await new Promise((resolve) => (request.onsuccess = resolve));
      const transaction = request.result.transaction("keyval", "readwrite");
      const inBytes = (files) => files.map(([name, text]) => [name, new TextEncoder().encode(text)]);
      for (const [key, value] of Object.entries(stored))
        transaction.objectStore("keyval").put(key.endsWith("/files") ? inBytes(value) : value, key);
      await new Promise((resolve) => (transaction.oncomplete = resolve));
    },
    JSON.parse(frozen("stored-calculator.json")),
  );

  await page.goto("./#calculators/scarcity");
  const headline = page.locator("#calculators .headline");
  // The stored table gives 0.1 at 1,000 MW, and the stored VoLL is £5,000.
  await expect(headline).toContainText("£500.00");
  await unfold(page);
  const tables = page.locator("#calculators .data-input");
  await expect(tables).toContainText(["margins.csv", "table.csv"]);
  await reopen(page, "set aside");
  // What was set aside has 0.5 at no margin, and a VoLL of £4,000.
  await expect(headline).toContainText("£2,000.00");
});
