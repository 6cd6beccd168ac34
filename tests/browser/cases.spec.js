// The page must give the command's result on every made-up layout. `tests/layouts.rs` checks that it is right.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { COMMAND, downloaded, dropFiles, expect, root, test, unfold } from "./support/fixtures.js";

const FLAGS = {
  date: { type: "string" },
  party: { type: "string" },
  total: { type: "string" },
  kwh: { type: "boolean" },
  "import-is-positive": { type: "boolean" },
  "runs-bill-changes": { type: "boolean" },
};

const camelCase = (flag) => flag.replace(/-(.)/g, (_, letter) => letter.toUpperCase());

/** The page is given the command's flags as a saved layout. */
function layoutOf(flags) {
  const options = Object.fromEntries(Object.entries(flags).map(([flag, value]) => [camelCase(flag), value]));
  const layout = { name: "layout.json", text: JSON.stringify({ cashoutLayout: 1, options }) };
  return Object.keys(flags).length ? [layout] : [];
}

/** Both must refuse for the same cause. The cure is worded for each. */
async function expectRefusal(page, { stderr }) {
  const problem = page.locator(".view.is-current .problems li p").first();
  const [cause] = (await problem.innerText()).split(/\.\s/);
  expect(stderr.replace(/\s+/g, " ")).toContain(cause);
}

async function check(page, files, { total, ...flags }, command) {
  await page.goto("#invoice");
  await expect(page.getByLabel("Drop your bill")).toBeVisible();
  await dropFiles(page, [...files, ...layoutOf(flags)]);
  // A total is for one bill, so no layout holds it.
  if (total) {
    await unfold(page);
    await page.locator("#invoice summary", { hasText: "total" }).click();
    await page.locator("#option-total").fill(total);
  }
  const ran = command("json");
  if (!ran.stdout) return expectRefusal(page, ran);
  await expect(page.locator(".bill .verdict")).toHaveText(JSON.parse(ran.stdout).verdict.headline);
  expect(String(await downloaded(page, "Download the lines"))).toBe(`\ufeff${command("csv").stdout}`);
}

async function price(page, files, flags, command) {
  await page.goto("#data");
  await page.getByText("Date, Market Price").click();
  await page.getByLabel("Settlement date").fill(flags.date ?? "");
  await dropFiles(page, files);
  const ran = command("json");
  if (ran.status === 2) return expectRefusal(page, ran);
  await page.getByText("Share, save or export").click();
  // Beside stacks, the page also keeps the periods that have only published prices.
  const [own, given] = [await downloaded(page, "Export JSON"), ran.stdout].map(
    (it) => JSON.parse(it).periods,
  );
  expect(own.filter(({ basis }) => basis !== "published" || given[0].basis === basis)).toEqual(given);
}

for (const folder of ["bills", "invoices", "meters", "prices", "reports", "statements"]) {
  const cwd = path.join(root, "tests/cases", folder);
  const [, ...cases] = readFileSync(path.join(cwd, "expected.csv"), "utf8").trim().split("\n");
  for (const [line] of cases.map((row) => row.split(",")))
    test(`${folder}: ${line}`, async ({ page }) => {
      const args = line.split(" ");
      const { values, positionals } = parseArgs({ args, options: FLAGS, allowPositionals: true });
      const [job, ...names] = positionals;
      const files = names.map((name) => path.join(cwd, name));
      const command = (format) =>
        spawnSync(COMMAND, [...args, "--format", format], { cwd, encoding: "utf8" });
      await { check, price }[job](page, files, values, command);
    });
}
