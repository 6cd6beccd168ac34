import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { test as base, expect } from "@playwright/test";
import sirv from "sirv";
import { ELEXON, standIn } from "./elexon.js";

export const root = path.resolve(import.meta.dirname, "../../..");
export const COMMAND = path.join(root, "target/debug/cashout");
export { expect };

/** Serves on a free port of this machine. */
export async function serve(handler) {
  const server = createServer(handler);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return { address: `http://127.0.0.1:${server.address().port}/`, close };
}

export const test = base.extend({
  site: [
    async ({}, use) => {
      const server = await serve(
        sirv(path.join(root, "dist"), {
          dev: true,
          setHeaders: (it) => it.setHeader("access-control-allow-origin", "*"),
        }),
      );
      await use(server.address);
      await server.close();
    },
    { scope: "worker" },
  ],
  baseURL: ({ site }, use) => use(site),

  /** A pattern for the script errors that a test sets out to cause. */
  expectedFault: [null, { option: true }],

  /** Every request that the page made. A test also fails on a script error or a breach of the CSP. */
  requests: [
    async ({ page, context, expectedFault }, use) => {
      const requests = [];
      const faults = [];
      context.on("request", (request) => requests.push(request));
      page.on("pageerror", (error) => faults.push(error.message));
      page.on(
        "console",
        (message) => /Content.Security.Policy|panicked/.test(message.text()) && faults.push(message.text()),
      );
      await use(requests);
      expect(faults.filter((fault) => !expectedFault?.test(fault))).toEqual([]);
    },
    { auto: true },
  ],

  /** A stand-in for Elexon's API on this machine. See elexon.js. */
  elexon: async ({ context }, use) => {
    const api = standIn();
    const server = await serve(api.handle);
    await context.route(`${ELEXON}/**`, async (route) => {
      if (api.fault === "blocked" || api.drops-- > 0) return route.abort();
      if (api.fault === "silent") return;
      await route.fulfill({
        response: await route.fetch({ url: route.request().url().replace(`${ELEXON}/`, server.address) }),
      });
    });
    await use(api);
    await server.close();
  },
});

/** The path of some of Elexon's real data. The test is skipped if there is none, and fails if only this is missing. */
export function realData(name) {
  const [given, shared] = [process.env.CASHOUT_DATA, path.join(root, "../shared")];
  test.skip(!given && !existsSync(shared), "needs Elexon's data");
  const file = path.join(given || path.join(shared, "data"), name);
  if (!existsSync(file)) throw new Error(`There is no real data at ${file}. Set CASHOUT_DATA to its folder.`);
  return file;
}

export async function expectAccessible(page) {
  const tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
  const { violations } = await new AxeBuilder({ page }).withTags(tags).analyze();
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(" ")}`)).toEqual([]);
}

export async function expectNoSidewaysScroll(page) {
  expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBeLessThanOrEqual(0);
}

/** Waits for the inputs of the view on show to fold, and opens them again. */
export async function unfold(page) {
  await page.locator(".view.is-current .fold:not([open]) > summary").click();
}

/** Opens a piece of work from the list in view. */
export async function reopen(page, name) {
  await page.locator(".view.is-current .work summary").click();
  await page.locator(".view.is-current .work .file-name", { hasText: name }).click();
}

/** Pastes over all that a box holds. */
export async function paste(locator, text) {
  await locator.page().context().grantPermissions(["clipboard-write"]);
  await locator.page().evaluate((text) => navigator.clipboard.writeText(text), text);
  await locator.press("ControlOrMeta+A");
  await locator.press("ControlOrMeta+V");
}

/** Drops files, given by path or as `{ name, text }`, on the drop zone in view or on `target`. */
export async function dropFiles(page, files, target = ".data-input") {
  const contents = files.map((file) =>
    typeof file === "string"
      ? [path.basename(file), readFileSync(file).toString("base64")]
      : [file.name, Buffer.from(file.text).toString("base64")],
  );
  const dataTransfer = await page.evaluateHandle((contents) => {
    const transfer = new DataTransfer();
    for (const [name, base64] of contents)
      transfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], name));
    return transfer;
  }, contents);
  await page.locator(`.view.is-current ${target}`).first().dispatchEvent("drop", { dataTransfer });
}

/** Presses a button, and gives the bytes of the file that it saves. */
export async function downloaded(page, name) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name }).first().click(),
  ]);
  return readFileSync(await download.path());
}

/** Opens the invoice view's inputs whenever they fold, for a test that is about something else. */
export async function keepUnfolded(page) {
  await page.addLocatorHandler(page.locator("#invoice .fold:not([open])"), (fold) =>
    fold.evaluate((details) => (details.open = true)),
  );
}
