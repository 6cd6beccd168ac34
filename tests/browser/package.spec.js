// The npm tarball, as installed in an empty folder outside the checkout.

import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import sirv from "sirv";
import {
  COMMAND,
  downloaded,
  dropFiles,
  expect,
  expectAccessible,
  root,
  serve,
  test,
} from "./support/fixtures.js";

const sample = (name) => path.join(root, "samples", name);
const POLICY =
  "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self'; connect-src 'self'; img-src 'self'";
let folder, host;

const write = (name, text) => writeFileSync(path.join(folder, name), text);
const inNode = (script) =>
  JSON.parse(execFileSync("node", ["--input-type=module", "-e", script], { cwd: folder, maxBuffer: 1e8 }));

test.beforeAll(async () => {
  folder = mkdtempSync(path.join(tmpdir(), "cashout-"));
  const tarball = readdirSync(path.join(root, "pkg")).find((name) => name.endsWith(".tgz"));
  write("package.json", '{ "type": "module" }');
  execFileSync("npm", ["install", "--offline", "--no-audit", path.join(root, "pkg", tarball)], {
    cwd: folder,
  });
  host = await serve(
    sirv(folder, {
      dev: true,
      setHeaders: (response) => response.setHeader("content-security-policy", POLICY),
    }),
  );
});

test.afterAll(async () => {
  await host.close();
  rmSync(folder, { recursive: true });
});

test("Node prices the worked example from text, bytes or objects", () => {
  const prices = inNode(`
    import { readFileSync } from "node:fs";
    import { price } from "cashout";
    const bytes = readFileSync(${JSON.stringify(sample("worked-example.csv"))});
    const [headings, ...lines] = String(bytes).trim().split("\\n").map((line) => line.split(","));
    const rows = lines.map((cells) => Object.fromEntries(headings.map((name, index) => [name, cells[index]])));
    const inputs = [bytes, String(bytes), rows, { data: rows }, [{ data: rows.slice(0, 5) }, rows.slice(5)]];
    const options = { date: "2016-01-12", bpa: 5, lolp: "0.0334", reading: "text" };
    console.log(JSON.stringify(inputs.map((input) => price(input, options).periods[0].systemBuyPrice)));`);
  expect(prices.map((price) => price.slice(0, 8))).toEqual(Array(5).fill("123.0057"));
});

test("errors carry their line and column", () => {
  const errors = inNode(`
    import { CashoutError, price } from "cashout";
    const calls = [["volume,price\\n1,2\\n3,x"], [[{ volume: 1, price: 2 }, { volume: 1, price: NaN }]], ["volume,price\\n1,2", { bpaa: 1 }]];
    console.log(JSON.stringify(calls.map((call) => {
      try { price(...call); } catch (error) { return [error instanceof CashoutError, error.line, error.column, error.message]; }
    })));`);
  expect(errors).toEqual([
    [true, 3, "price", expect.stringContaining('input 1, line 3, column "price": "x" is not a number')],
    [true, 2, "price", expect.stringContaining("NaN")],
    [true, null, null, expect.stringContaining("bpaa")],
  ]);
});

test("check takes a contract's terms, and an answer's options give the firm verdict", () => {
  // Each line is 2 MWh short, and is billed at 95% of the price.
  const periods = Array.from({ length: 48 }, (_, index) => [index + 1, 40 + ((index * 17) % 53)]);
  const lines = periods.map(([period, price]) => `2024-01-15,${period},8,10,${(1.9 * price).toFixed(2)}`);
  const files = [
    ["date,period,credited,contracts,billed", ...lines].join("\n"),
    ["date,period,system price", ...periods.map((cells) => `2024-01-15,${cells}`)].join("\n"),
  ];
  const [asked, answered, told] = inNode(`
    import { check } from "cashout";
    const files = ${JSON.stringify(files)};
    const asked = check(files);
    const answered = check(files, asked.questions[0].answers[0].options);
    console.log(JSON.stringify([asked, answered, check(files, { share: 95 })]));`);
  expect(asked.verdict.provisional).toBe(true);
  expect(asked.questions).toMatchObject([{ topic: "terms", text: expect.stringContaining("95%") }]);
  for (const { verdict, questions, lines } of [answered, told]) {
    expect([verdict.outcome, verdict.provisional, questions]).toEqual(["matches", false, []]);
    expect(Number(lines[0].contractPrice)).toBe(38);
  }
});

test("the command, Node and the page give identical JSON", async ({ page }) => {
  const command = (name, files, flags) =>
    JSON.parse(
      spawnSync(COMMAND, [name, ...files, ...flags, "--format=json"], {
        cwd: sample(""),
        maxBuffer: 1e8,
      }).stdout,
    );
  for (const [name, files, flags, options] of [
    ["price", ["busy-period.csv"], ["--par=50"], { par: 50 }],
    ["check", ["invoice.csv", "invoice-prices.csv"], [], {}],
    ["losses", ["losses-units.csv"], [], {}],
    [
      "eac",
      ["meter-history.csv", "profile-coefficients.csv"],
      ["--smoothing=2", "--previous-eac=3000"],
      { smoothing: 2, previousEac: 3000 },
    ],
  ]) {
    const inputs = files.map(
      (file) => `{ name: "${file}", content: readFileSync(${JSON.stringify(sample(file))}) }`,
    );
    const script = `import { readFileSync } from "node:fs"; import { ${name} } from "cashout";
      console.log(JSON.stringify(${name}([${inputs}], ${JSON.stringify(options)})));`;
    expect(inNode(script)).toEqual(command(name, files, flags));
  }
  await page.goto("./#data");
  await page.getByText("Date, Market Price").click();
  await page.getByLabel("PAR, MWh", { exact: true }).fill("50");
  await dropFiles(page, [sample("busy-period.csv")]);
  await page.getByText("Share, save or export").click();
  expect(JSON.parse(await downloaded(page, "Export JSON"))).toEqual(
    command("price", ["busy-period.csv"], ["--par=50"]),
  );
});

test("a TypeScript caller type-checks, with no any", () => {
  write(
    "caller.ts",
    `import { CashoutError, check, eac, losses, price, type PeriodReport, type Question, type Topic } from "cashout";
    import "cashout/element";
    const period: PeriodReport = price("", { date: "2024-01-15", bpa: 5, reading: "text", read: { columns: { a: "volume" } } }).periods[0];
    const texts: (string | null)[] = [period.systemBuyPrice, period.settlementDate, period.stack[0].finalPrice, period.steps[0].findings[0]];
    texts.push(check([new Uint8Array()]).lines[0].cause, losses([{}]).units[0].transmissionLossMultiplier, eac("", { smoothing: 2 }).advances[0].aa);
    const report = check("", { llf: 1.02, shortShare: "95", confirm: ["units"], read: { sheets: { May: "ignore" } } });
    const question: Question = report.questions[0];
    export const asked: [Topic, boolean, boolean] = [question.topic, report.verdict.provisional, report.verdict.pricesOnly];
    const { options, consequence } = question.answers[0];
    if (options) texts.push(consequence, check("", options).otherAmounts[0].amount, report.lines[0].contractPrice ?? null);
    export const lineOf = (error: unknown): number | null => (error instanceof CashoutError ? error.line : null);
    document.addEventListener("cashout-price", (event) => texts.push(event.detail.systemSellPrice));
    document.addEventListener("cashout-change", (event) => texts.push(event.detail.price));
    texts.push(document.createElement("cashout-figure").values?.price ?? null);
    // @ts-expect-error A decimal is a string.
    export const wrong: number = period.systemBuyPrice;
    // @ts-expect-error There is no such reading.
    price("", { reading: "loose" });`,
  );
  const tsc = spawnSync(
    path.join(root, "node_modules/.bin/tsc"),
    ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022", "caller.ts"],
    { cwd: folder },
  );
  expect([String(tsc.stdout), tsc.status]).toEqual(["", 0]);
  const types = readFileSync(path.join(folder, "node_modules/cashout/index.d.ts"), "utf8").replace(
    /\/\*[^]*?\*\/|\/\/.*/g,
    "",
  );
  expect(types).not.toMatch(/\bany\b/);
});

for (const [callers, replayed] of [
  ["callers-v1", "price check losses eac"],
  ["callers-v2", "check price eac"],
])
  test(`the frozen ${callers} run and type-check`, () => {
    const cwd = path.join(folder, callers);
    cpSync(path.join(root, "tests/frozen", callers), cwd, { recursive: true });
    const run = (program, ...flags) => {
      const { status, stdout, stderr } = spawnSync(program, flags, { cwd, encoding: "utf8" });
      expect(status, stdout + stderr).toBe(0);
      return stdout;
    };
    expect(run("node", "caller.js")).toBe(`${replayed}\n`);
    const flags = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022"];
    run(path.join(root, "node_modules/.bin/tsc"), ...flags, "caller.ts");
  });

test("two elements work in a host with hostile CSS and a strict policy", async ({ page }) => {
  write(
    "hostile.css",
    "html { font-size: 3px; } cashout-walkthrough, cashout-walkthrough * { color: red !important; font: 60px cursive !important; letter-spacing: 9px; text-transform: uppercase; } button, table, .bar { display: none !important; } #two { --cashout-accent: rgb(90, 0, 120); }",
  );
  write("stack.csv", "id,volume,price\n<b>Gas</b>,40,85\nWind,-15,-20\n");
  write(
    "host.js",
    `import "./node_modules/cashout/element.js"; import { price } from "./node_modules/cashout/web.js"; window.direct = price("volume,price\\n1,7").periods[0].systemBuyPrice;`,
  );
  write(
    "index.html",
    `<!doctype html><html lang="en"><title>Host</title><link rel="stylesheet" href="hostile.css"><script type="module" src="host.js"></script>
    <cashout-walkthrough id="one" stage="niv"></cashout-walkthrough><cashout-walkthrough id="two" src="stack.csv" theme="dark" stage="3"></cashout-walkthrough>`,
  );
  await page.addInitScript(() => {
    window.heard = [];
    for (const type of ["cashout-price", "cashout-error"]) {
      addEventListener(type, ({ target, detail }) =>
        window.heard.push(`${target.id} ${detail.systemBuyPrice?.slice(0, 8) ?? detail.message}`),
      );
    }
  });
  await page.goto(`${host.address}#the-hosts-own`);
  const [one, two] = [page.locator("#one"), page.locator("#two")];
  const heard = () => page.evaluate(() => window.heard);
  await expect.poll(heard).toEqual(["one 123.0057", "two 85"]);
  await expect.poll(() => page.evaluate(() => window.direct)).toBe("7");
  await expect(two.locator(".headline")).toContainText("<b>Gas</b>'s £85");

  await expect(one.locator(".purpose").first()).toHaveCSS("font-size", "17.28px");
  await expect(one.locator(".purpose").first()).toHaveCSS("text-transform", "none");
  await expect(one.locator(".purpose").first()).not.toHaveCSS("color", "rgb(255, 0, 0)");
  await expect(two.locator(".eyebrow")).toHaveCSS("color", "rgb(90, 0, 120)");
  await expect(two.locator(".cashout")).toHaveCSS("color-scheme", "dark");

  await page.keyboard.press("ArrowRight");
  await one.getByRole("button", { name: "Next" }).click();
  await page.keyboard.press("ArrowRight");
  await expect(one).toHaveAttribute("stage", "par");
  await expect(two.locator(".eyebrow")).toContainText("Stage 3");
  expect(page.url()).toBe(`${host.address}#the-hosts-own`);

  await two.evaluate((element) => element.setAttribute("bpa", "2"));
  await expect.poll(heard).toContain("two 87");
  await two.evaluate((element) => element.setAttribute("src", "missing.csv"));
  await expect(two.getByRole("alert")).toContainText("missing.csv could not be loaded");
});

test("the package's figure and invoice checker work", async ({ page }) => {
  write(
    "others.html",
    `<!doctype html><title>Host</title><script type="module" src="node_modules/cashout/element.js"></script>
    <cashout-figure data="volume,price\n10,60"></cashout-figure><cashout-invoice></cashout-invoice>`,
  );
  await page.goto(`${host.address}others.html`);
  await expect(page.locator("cashout-figure .readout")).toContainText("£60.00");
  await page.getByRole("button", { name: "a PDF with its backing sheet" }).click();
  await expect(page.locator(".bill .verdict")).toContainText("Overbilled by £937.92");
});

test("the sample host page and the iframe address work", async ({ page }) => {
  await page.goto("./host-example.html");
  await expect(page.locator(".readout strong")).toHaveText(["£123.01", "£123.01", "£85.00"]);
  await expectAccessible(page);
  await page.goto("./embed.html#stage=par&theme=dark&sample=scarcity");
  await expect(page.locator(".headline")).toContainText("£1,812.50");
  await expect(page.locator(".eyebrow")).toContainText("Stage 8");
  await expectAccessible(page);
});

test("the element fetches the readers only when it is given more than the example", async ({
  page,
  requests,
}) => {
  const modules = () => requests.flatMap((request) => request.url().match(/\w+(?=_bg\.wasm$)/) ?? []);
  await page.goto("./embed.html#stage=par");
  await expect(page.locator(".readout")).toContainText("£123.01");
  await expect(page.locator(".headline, .warnings")).toHaveCount(0);
  expect(modules()).toEqual(["walkthrough"]);
  // The example's own buy price adjuster is £5.
  await page.goto("./embed.html#stage=par&bpa=7");
  await expect(page.locator(".headline")).toContainText("£125.01");
  await expect(page.locator(".eyebrow")).toContainText("Stage 8");
  expect(modules()).toEqual(["walkthrough", "app"]);
});
