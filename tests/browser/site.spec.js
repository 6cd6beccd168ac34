import { cpSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import sirv from "sirv";
import { expect, expectAccessible, realData, root, serve, test } from "./support/fixtures.js";

test("the glossary can be searched", async ({ page }) => {
  await page.goto("./#glossary");
  const [box, terms] = [page.getByLabel("Search the terms"), page.locator(".glossary dt")];
  await expect(terms.first()).toBeVisible();
  await expectAccessible(page);
  for (const [sought, first] of [
    ["voltage REDUCTION", "Voltage reduction"],
    ["PAR", "Price Average Reference volume (PAR)"],
    ["null", "NULL price"],
    ["main price", "Main price"],
    ["cashout", "Energy imbalance price"],
  ]) {
    await box.fill(sought);
    await expect(terms.first()).toHaveText(first);
  }
  await box.fill("zzz");
  await expect(page.getByText("No term matches")).toBeVisible();
});

test("the glossary has every term that the guidance's has", () => {
  const guidance = readFileSync(realData("../sources/imbalance-pricing-guidance.txt"), "utf8");
  const section = guidance.slice(guidance.lastIndexOf("8. Glossary"), guidance.lastIndexOf("9. Appendix 1"));
  const plain = (term) =>
    term
      .toLowerCase()
      .replace(/\(.*|\/.*|[^a-z]/g, "")
      .replace(/ies$/, "y")
      .replace(/s$/, "");
  const names = (text) =>
    text
      .split("\n")
      .filter((line) => /\t.*\w/.test(line))
      .map((line) => plain(line.split("\t")[0]));
  expect(names(section).length).toBeGreaterThan(70);
  expect(names(readFileSync(path.join(root, "www/words/glossary.tsv"), "utf8"))).toEqual(
    expect.arrayContaining(names(section)),
  );
});

test("a browser without wasm is told so", async ({ page }) => {
  await page.addInitScript(() => delete globalThis.WebAssembly);
  await page.goto("./");
  await expect(page.getByRole("alert")).toContainText("needs WebAssembly");
});

test.describe("when the browser asks to save data", () => {
  test.use({ serviceWorkers: "allow" });

  test("only the views that are opened are fetched", { tag: "@release" }, async ({ page, requests }) => {
    await page.addInitScript(() => Object.defineProperty(navigator.connection, "saveData", { value: true }));
    const modules = () => requests.flatMap((request) => request.url().match(/\w+(?=_bg\.wasm$)/) ?? []);
    await page.goto("./");
    await expect(page.locator('#walkthrough [data-step="next"]').first()).toBeVisible();
    expect(modules()).toEqual(["walkthrough"]);
    await page.goto("./#data?sample=worked-example");
    await expect(page.locator("#data .headline")).toContainText("£123.01");
    // The view and its worker each ask for the module.
    expect([...new Set(modules())]).toEqual(["walkthrough", "app"]);
    expect(await page.evaluate(() => navigator.serviceWorker.getRegistrations())).toEqual([]);
    expect(await page.evaluate(() => caches.keys())).toEqual([]);
  });
});

test.describe("from a sub-path of a static host", () => {
  test.use({ serviceWorkers: "allow" });

  test("it works offline after one visit, and a new release replaces the old one whole", async ({
    context,
  }) => {
    const host = mkdtempSync(path.join(tmpdir(), "cashout-"));
    const site = path.join(host, "tools/prices");
    cpSync(path.join(root, "dist"), site, { recursive: true });
    const files = sirv(host, { dev: true });
    let isUp = true;
    const server = await serve((request, response) => (isUp ? files(request, response) : request.destroy()));
    const visit = async (fragment) => {
      const page = await context.newPage();
      await page.goto(`${server.address}tools/prices/${fragment}`);
      return page;
    };

    const first = await visit("");
    await first.evaluate(() => navigator.serviceWorker.ready);
    await first.close();
    isUp = false;
    const offline = await visit("#data?sample=worked-example");
    await expect(offline.locator(".headline")).toContainText("£123.01");

    const chapter = await visit("guide/price/");
    await expect(chapter.locator("#slice").getByRole("slider", { name: "PAR: the size" })).toBeVisible();
    await chapter.close();

    isUp = true;
    const old = readdirSync(site)
      .find((name) => name.startsWith("assets-"))
      .slice("assets-".length);
    renameSync(path.join(site, `assets-${old}`), path.join(site, "assets-newer"));
    for (const file of ["index.html", "embed.html", "element.js", "service-worker.js"].map((name) =>
      path.join(site, name),
    )) {
      writeFileSync(file, readFileSync(file, "utf8").replaceAll(old, "newer"));
    }
    const other = await visit("");
    await offline.evaluate(async () => (await navigator.serviceWorker.ready).update());
    await offline.getByRole("button", { name: "Reload to use it" }).click();
    await expect(offline.locator("link[rel=stylesheet]")).toHaveAttribute("href", /assets-newer/);
    await expect(offline.locator(".headline")).toContainText("£123.01");
    // The other tab is still on the old release, which the host no longer has.
    await other.getByRole("link", { name: "Calculators", exact: true }).click();
    await expect(other.locator("#calculators .figures")).toContainText("20 MWh");
    await other.close();
    await offline.reload();
    await expect.poll(() => offline.evaluate(() => caches.keys())).toEqual([expect.stringMatching(/newer$/)]);

    await server.close();
    rmSync(host, { recursive: true });
  });
});
