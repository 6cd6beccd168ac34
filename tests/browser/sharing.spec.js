import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import {
  COMMAND,
  downloaded,
  dropFiles,
  expect,
  expectAccessible,
  reopen,
  root,
  test,
  unfold,
} from "./support/fixtures.js";

const STACK = "id,volume,price\nGas & <Co>,40,85\nPeaker,10,120\nWind,-15,-20\n";
const frozen = (name) => path.join(root, "tests/frozen", name);
const box = (page) => page.getByLabel("Paste a stack");
const price = (page) => page.locator("#data .headline .figure-value").first();

test("a link carries the data, the settings and the stage, and a file carries them to the command", async ({
  page,
  browser,
}) => {
  await page.goto("./#data/par?bpa=3");
  await box(page).fill(STACK);
  await page.getByText("Share, save or export").click();
  await expectAccessible(page);

  const stranger = await (await browser.newContext()).newPage();
  await stranger.goto(await page.getByLabel("A link to this period").inputValue());
  await expect(price(stranger)).toHaveText("£88.00");
  await expect(box(stranger)).toBeHidden();
  await expect(stranger.locator("#data .stage-words")).toContainText("1 MWh at £85 (Gas & <Co>)");
  await stranger.context().close();

  const input = await downloaded(page, "Save a scenario file");
  const output = execFileSync(COMMAND, ["price", "-", "--format=json"], {
    input,
    stdio: "pipe",
  });
  expect(JSON.parse(output).periods[0].systemBuyPrice).toBe("88");
});

test("version 1 links, files and stored work still open", async ({ page }) => {
  await page.goto(`./#data/niv?s=${readFileSync(frozen("link-v1.txt"), "utf8").trim()}`);
  await expect(price(page)).toHaveText("£123.01");
  await unfold(page);
  await page.getByRole("button", { name: "Start afresh" }).click();
  await expect(price(page)).toBeHidden();
  await dropFiles(page, [frozen("scenario-v1.json")]);
  await expect(price(page)).toHaveText("£123.01");

  await page.goto("./guide/");
  await page.evaluate(
    async ([typed, calculator]) => {
      const request = indexedDB.open("keyval-store");
      await new Promise((resolve) => (request.onsuccess = resolve));
      const transaction = request.result.transaction("keyval", "readwrite");
      const store = transaction.objectStore("keyval");
      store.put(typed, "cashout/1/current/typed");
      store.put([["adjusters.csv", new TextEncoder().encode("bpa,spa\n4,0\n")]], "cashout/1/current/files");
      store.put(calculator, "cashout/1/calculators/market-price");
      await new Promise((resolve) => (transaction.oncomplete = resolve));
    },
    ["stored-work-v1.json", "stored-calculator-v1.json"].map((name) => readFileSync(frozen(name), "utf8")),
  );
  await page.goto("./#data");
  // The edited offer at £90 and the other at £50 share a PAR of 20 MWh, and the file adds £4.
  await expect(price(page)).toHaveText("£74.00");
  await page.goto("./#calculators/market-price");
  // The stored threshold of 200 MWh leaves only the provider at £50. Without it, the price would be £55.
  await expect(page.locator("#calculators .headline")).toContainText("£50.00");
});

test("a calculator's work and set-aside work from the first release outlast their upgrade", async ({
  page,
}) => {
  const [current] = JSON.parse(readFileSync(frozen("stored-calculator-v1.json"), "utf8"));
  const setAside = { ...current, texts: ["dataProvider,price,volume\nA,64,300\n", ""] };
  await page.goto("./#data");
  await expect(box(page)).toBeVisible();
  await page.evaluate(
    async (slots) => {
      const request = indexedDB.open("keyval-store");
      await new Promise((resolve) => (request.onsuccess = resolve));
      const transaction = request.result.transaction("keyval", "readwrite");
      transaction.objectStore("keyval").put(slots, "cashout/1/calculators/market-price");
      await new Promise((resolve) => (transaction.oncomplete = resolve));
    },
    JSON.stringify([current, setAside]),
  );
  const headline = page.locator("#calculators .headline");
  await page.goto("./#calculators/market-price");
  await expect(headline).toContainText("£50.00");
  await page.reload();
  await expect(headline).toContainText("£50.00");
  await reopen(page, "set aside");
  await expect(headline).toContainText("£64.00");
  // The old key must be gone, or it would undo this change.
  await page.reload();
  await expect(headline).toContainText("£64.00");
});

test("version 2 stored work still opens", async ({ page }) => {
  await page.goto("./#data");
  await expect(box(page)).toBeVisible();
  await page.evaluate(
    async (stored) => {
      const request = indexedDB.open("keyval-store");
      await new Promise((resolve) => (request.onsuccess = resolve));
      const transaction = request.result.transaction("keyval", "readwrite");
      const inBytes = (files) => files.map(([name, text]) => [name, new TextEncoder().encode(text)]);
      for (const [key, value] of Object.entries(stored))
        transaction
          .objectStore("keyval")
          .put(key.endsWith("/files") ? inBytes(value) : JSON.stringify(value), key);
      await new Promise((resolve) => (transaction.oncomplete = resolve));
    },
    JSON.parse(readFileSync(frozen("stored-work-v2.json"), "utf8")),
  );
  await page.reload();
  // The file's offer at £70 replaces the pasted one, and the carried BPA adds £4.
  await expect(price(page)).toHaveText("£74.00");
  await expect(page.getByRole("button", { name: "Fetch the rest" })).toBeVisible();
});

test("a link has the changes made in the walk-through", async ({ page }) => {
  await page.goto("./#data/classification?sample=worked-example");
  await page.getByRole("button", { name: "Take the flag off Offer C" }).click();
  await page.getByRole("link", { name: "8 PAR" }).click();
  await page.getByRole("button", { name: "Keep the last 1 MWh instead" }).click();
  // Offer C at £150 is then the dearest that is left, and the BPA is £5.
  await expect(page.locator("#data .readout strong")).toHaveText("£155.00");
  await page.getByText("Share, save or export").click();
  await page.goto(await page.getByLabel("A link to this period").inputValue());
  await expect(price(page)).toHaveText("£155.00");
});

test("a damaged link says so, and harms nothing", async ({ page }) => {
  await page.goto("./#data");
  await box(page).fill(STACK);
  await page.goto(`./#data?s=${readFileSync(frozen("link-v1.txt"), "utf8").slice(0, 200)}`);
  await expect(page.locator(".problems")).toContainText("The link is damaged");
  await expect(box(page)).toHaveValue(STACK);
});

test("work survives a reload until it is deleted, which can be undone", async ({ page }) => {
  await page.goto("./#data");
  await box(page).fill(STACK);
  await dropFiles(page, [{ name: "adjusters.csv", text: "bpa,spa\n4,0\n" }]);
  await page.getByText("Edit the rows").click();
  await page.getByLabel("Price, £/MWh, row 1").fill("86");
  await expect(price(page)).toHaveText("£90.00");
  await page.reload();
  await expect(price(page)).toHaveText("£90.00");
  await page.getByText("Your work in this browser").click();
  const remove = page.getByRole("button", { name: /^Delete Pasted/ });
  await remove.click();
  await expect(price(page)).toBeHidden();
  await page.getByRole("button", { name: "Bring it back" }).click();
  await expect(price(page)).toHaveText("£90.00");
  await remove.click();
  await expect(price(page)).toBeHidden();
  await page.reload();
  await expect(box(page)).toHaveValue("");
  await expect(page.locator("#data .files li")).toHaveCount(0);
});
