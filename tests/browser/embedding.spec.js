// The elements on another origin's page, under the policy that docs/embedding.md gives.

import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { unzipSync } from "fflate";
import sirv from "sirv";
import { expect, expectAccessible, root, serve, test as base } from "./support/fixtures.js";

const MANUAL = readFileSync(path.join(root, "docs/embedding.md"), "utf8");
const recipe = (heading, language) =>
  MANUAL.split(`## ${heading}`)[1].match(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``))[1];
const NAMES = ["acceptance", "charge", "runs", "scarcity", "bpa", "market-price", "losses"];
const STACK = "name,volume,price\n<b>Gas</b> & 'Co',40,85\nPeaker,10,120\nWind,-15,-20\n";

const test = base.extend({
  /** Opens a page of another origin with this body and these styles. Its stack.csv comes when `release` is called. */
  host: async ({ page, site }, use) => {
    const host = { files: {} };
    const slow = new Promise((resolve) => (host.release = resolve));
    const policy = `default-src 'self'; ${recipe("Your page's policy", "text").replaceAll("https://example.org", site).replaceAll("\n", " ")}`;
    const server = await serve(async ({ url }, response) => {
      if (url === "/stack.csv") await slow;
      const type = { "/": "text/html; charset=utf-8", "/host.css": "text/css" }[url] ?? "text/csv";
      response
        .writeHead(200, { "content-security-policy": policy, "content-type": type })
        .end(host.files[url] ?? STACK);
    });
    host.open = (body, css = "", script = "element.js") => {
      host.files["/"] =
        `<!doctype html><html lang="en"><title>Host</title><link rel="stylesheet" href="host.css">
        <script type="module" src="${site}${script}"></script><main>${body}</main>`;
      host.files["/host.css"] = `body { margin: 0 } main { width: 640px } ${css}`;
      return page.goto(server.address);
    };
    await use(host);
    await server.close();
  },
});

test("a value with a wrong name or figure keeps its text, and tells the author", async ({ page, host }) => {
  const errors = [];
  page.on("console", (message) => errors.push(message.text()));
  await host.open(`<p><cashout-value for="ours" name="niv">35</cashout-value> <cashout-value for="our" name="price">85</cashout-value></p>
    <cashout-figure id="ours" name="stack" stage="niv" data="${STACK}"></cashout-figure>`);
  await page.getByLabel("Shift the imbalance").press("ArrowRight");
  await expect.poll(() => errors.join()).toMatch(/no value "niv".*netImbalanceVolume.*is for "our"/);
  await expect(page.locator("main > p")).toHaveText("35 85");
});

test("a sentence follows its figure, which shows only what was asked for", async ({ page, host }) => {
  await host.open(`<p>It is <cashout-value for="ours" name="netImbalanceVolume">the author's 35</cashout-value> MWh short, at
    <cashout-value for="ours" name="price" currency>£85</cashout-value>.</p>
    <cashout-figure id="ours" name="stack" stage="niv" data="${STACK}">Our caption.</cashout-figure>
    <cashout-figure id="full" show="rules warnings table" label="Our label" data="${STACK}"></cashout-figure>`);
  const [ours, full] = [page.locator("#ours"), page.locator("#full")];
  await expect(ours.locator(".readout")).toHaveText("Price £85.00", { useInnerText: true });
  await expect(ours.locator(".warnings, table")).toHaveCount(0);
  await expect(full.locator(".readout, .warnings, table")).toContainText([
    "today's rules",
    "No date",
    "<b>Gas</b>",
  ]);
  await expect(full.getByLabel("Our label")).toBeVisible();
  await expect(page.locator("main > p")).toContainText("the author's 35");

  const heard = page.evaluate(
    () => new Promise((resolve) => addEventListener("cashout-change", (it) => resolve(it.detail))),
  );
  await ours.getByLabel("Shift the imbalance").press("ArrowRight");
  await expect(page.locator("main > p")).toHaveText("It is 45 MWh short, at £120.00.");
  expect(await heard).toMatchObject({ netImbalanceVolume: "45", systemBuyPrice: "120" });
  await expectAccessible(page);
});

test("every figure is under 600 px tall, and works by keyboard", async ({ page, host }) => {
  const stages = Array.from({ length: 10 }, (_, at) => `stage="${at + 1}"`);
  const all = [...NAMES.map((name) => `name="${name}"`), ...stages];
  await host.open(
    all.map((attribute) => `<cashout-figure ${attribute}>A caption of a line.</cashout-figure>`).join(""),
  );
  for (const figure of await page.locator("cashout-figure").all()) {
    const control = figure.locator("input:visible, .suggestion");
    await expect(control).toHaveCount(1);
    const { width, height } = await figure.boundingBox();
    expect([width, height < 600]).toEqual([640, true]);
    const shown = figure.locator(".answer, .readout");
    const before = await shown.innerText();
    await control.press((await control.getAttribute("type")) ? "Home" : "Enter");
    await expect(shown).not.toHaveText(before, { useInnerText: true });
  }
  await expectAccessible(page);
});

test("a fault in an attribute names it, and clears when it is mended", async ({ page, host }) => {
  await host.open("<cashout-figure></cashout-figure>");
  const figure = page.locator("cashout-figure");
  for (const [name, value, words] of [
    ["name", "pie", "The choices are stack, acceptance"],
    ["stage", "11", "no such stage"],
    ["value", "lots", '"lots" is not a number'],
    ["read", '{"version":1,"rows":[["A","BOA","1e9"]]}', "past the limit"],
    ["read", '{"version":1,"ro', "cut short"],
    ["read", '{"version":2}', "does not know"],
    ["read", '{"version":1,"row":[]}', '"options" and "rows"'],
    ["show", "tabel", "rules, warnings, table"],
  ]) {
    await figure.evaluate((it, [name, value]) => it.setAttribute(name, value), [name, value]);
    await expect(figure.getByRole("alert")).toContainText(words);
    await figure.evaluate((it, name) => it.removeAttribute(name), name);
    await expect(figure.locator(".readout")).toContainText("£123.01");
  }
});

test("a slider suits the size of its author's figures, and stays put when its figure is moved", async ({
  page,
  host,
}) => {
  await host.open(
    `<cashout-figure name="charge" value="-4800" read='{"version":1,"rows":[[0,-5000,80]]}'></cashout-figure>`,
  );
  await expect(page.locator(".answer")).toContainText("200 MWh long");
  await page.getByRole("slider").press("ArrowLeft");
  await page.evaluate(() => document.body.append(document.querySelector("cashout-figure")));
  await expect(page.locator(".answer")).toContainText("40 MWh short"); // A step is a twentieth of 4,800.
});

test("a figure is dark on a dark picture, and follows a theme that fades in on any ancestor", async ({
  page,
  host,
}) => {
  await host.open(
    '<div id="picture"><cashout-figure name="bpa"></cashout-figure></div><div id="app"><cashout-figure name="bpa"></cashout-figure></div>',
    "#picture { background: linear-gradient(#012, #123); color: #eee } #app { background: #fff; transition: background 0.2s } #app.dark { background: #102030 }",
  );
  await expect(page.locator("#picture .cashout")).toHaveCSS("color", "rgb(230, 237, 240)");
  await page.locator("#app").evaluate((it) => it.classList.add("dark"));
  await expect(page.locator("#app .cashout")).toHaveCSS("background-color", "rgb(16, 32, 48)");
});

for (const tag of ["cashout-figure", "cashout-walkthrough", "cashout-invoice"])
  test(`${tag} fills flex and grid parents, stays under a header, and suits its background`, async ({
    page,
    host,
  }) => {
    await page.emulateMedia({ colorScheme: "dark" });
    const element = `<${tag}></${tag}>`;
    await host.open(
      `<header>Ours</header><div id="flex">${element}</div><div id="grid">${element}</div><div id="inner"><div>${element}</div></div>`,
      `header { position: sticky; top: 0; z-index: 1; height: 80px; background: #fff } #flex, #inner { display: flex }
       #grid { display: grid; justify-items: start; background: #fff8e7 } #flex { --cashout-background: #fff8e7 }`,
    );
    await expect(page.locator(`${tag} [aria-busy=false] > *:visible`).nth(2)).toBeAttached();
    for (const each of await page.locator(tag).all())
      await expect.poll(async () => (await each.boundingBox()).width).toBeGreaterThan(600);
    for (const parent of ["#flex", "#grid"]) {
      await expect(page.locator(`${parent} .cashout`)).toHaveCSS("background-color", "rgb(255, 248, 231)");
      await expect(page.locator(`${parent} .cashout`)).toHaveCSS("color", "rgb(22, 35, 43)");
    }
    for (const top of [100, 250, 400])
      expect(
        await page.evaluate((top) => (scrollTo(0, top), document.elementFromPoint(300, 40).tagName), top),
      ).toBe("HEADER");
  });

test("the walk-through keeps to a page's scroll padding, and to a scrolling panel", async ({
  page,
  host,
}) => {
  await host.open(
    '<div id="panel"><cashout-walkthrough stage="par"></cashout-walkthrough></div><cashout-walkthrough id="open" stage="par"></cashout-walkthrough>',
    "html { scroll-padding-top: 90px } #panel { height: 500px; margin-top: 60px; overflow: auto }",
  );
  for (const [parent, top] of [
    ["#panel", 60],
    ["#open", 90],
  ]) {
    const next = page.locator(`${parent} .stage-foot [data-step=next]`);
    await next.evaluate((it) => it.scrollIntoView({ block: "end" }));
    await expect(page.locator(`${parent} .chart svg`)).toBeInViewport({ ratio: 0.99 });
    expect((await page.locator(`${parent} .stage-picture`).boundingBox()).y).toBeGreaterThanOrEqual(top);
    await next.click();
    await expect
      .poll(async () => (await page.locator(`${parent} .stage-head`).boundingBox()).y)
      .toBeGreaterThanOrEqual(top);
  }
});

test("a slow src is waited for in words", async ({ page, host }) => {
  await host.open(
    '<cashout-walkthrough src="stack.csv"></cashout-walkthrough><cashout-figure src="stack.csv"></cashout-figure>',
  );
  await expect(page.getByRole("status")).toHaveText(["Loading…", "Loading…"]);
  host.release();
  await expect(page.locator(".readout strong")).toHaveText(["£85.00", "£85.00"]);
});

test("the invoice checker goes from a PDF to its claim, by keyboard", async ({
  page,
  host,
  requests,
  site,
}) => {
  await host.open("<h1>Our site</h1><cashout-invoice></cashout-invoice>");
  const files = ["statement.pdf", "statement-backing.csv", "invoice-prices.csv"].map((it) =>
    path.join(root, "samples", it),
  );
  await page.getByLabel("Choose files").setInputFiles(files);
  await expect(page.locator(".bill .verdict")).toContainText("Overbilled by £937.92");
  await page.getByRole("button", { name: "See the claim" }).press("Enter");
  await expect(page.getByRole("heading", { name: "The claim to send" })).toBeFocused();
  await expectAccessible(page);
  const isOurs = (it) =>
    it.method() === "GET" && [site, page.url(), "blob:"].some((start) => it.url().startsWith(start));
  expect(requests.filter((it) => !isOurs(it))).toEqual([]);

  await page.evaluate(() => (window.print = () => {}));
  await page.getByRole("button", { name: "Print the claim" }).press("Enter");
  await page.emulateMedia({ media: "print" });
  await expect(page.locator(".claim")).toBeVisible();
  await expect(page.getByText("Our site")).toBeHidden();
  await page.evaluate(() => dispatchEvent(new Event("afterprint")));
  await expect(page.getByText("Our site")).toBeVisible();
});

async function embedCodes(page) {
  await page.getByRole("button", { name: "Copy embed code" }).first().click();
  return page.locator("dialog textarea").evaluateAll((boxes) => boxes.map((it) => it.value));
}

test("embed code has the user's period, already read, for a script or for an iframe that sizes itself", async ({
  page,
  host,
  requests,
}) => {
  await page.goto("./#data/par?bpa=2");
  await page.getByLabel("Paste a stack").fill(STACK);
  await page.locator("#data").getByLabel("PAR: the size").press("ArrowRight");
  const [element, iframe] = await embedCodes(page);
  await expectAccessible(page);
  requests.length = 0;
  await host.open(element);
  await expect(page.locator(".readout")).toContainText("£87.00");
  await expect(page.locator(".slider:visible")).toContainText("2 MWh");
  expect(requests.flatMap((it) => it.url().match(/\w+(?=\.js$)/) ?? [])).toEqual([
    "element",
    "element",
    "stack",
  ]);

  await host.open(
    iframe.replace("theme=light", "background=102030&caption=Ours").replace('"600"', '"99"'),
    "",
    "resize.js",
  );
  const frame = page.frameLocator("iframe");
  await expect(frame.locator(".readout")).toContainText("£87.00");
  await expect(frame.locator(".cashout")).toHaveCSS("background-color", "rgb(16, 32, 48)");
  await expect(frame.getByText("Ours")).toBeInViewport({ ratio: 1 });
  expect((await page.locator("iframe").boundingBox()).height).toBeLessThan(600);
});

for (const [address, words] of [
  ["#calculators/losses", "20 MWh is lost"],
  ["#calculators/bpa", "£16.00"],
  ["#calculators/market-price", "£83.40"],
  ["guide/why-balance/", "20 MWh short"],
])
  test(`${address} gives embed code for its own figure`, async ({ page, host }) => {
    await page.goto(`./${address}`);
    await host.open((await embedCodes(page))[0]);
    await expect(page.locator(".answer")).toContainText(words);
  });

test("a chapter's embed code has the reader's change", async ({ page, host }) => {
  await page.goto("./guide/why-balance/");
  await page.getByRole("slider").press("End");
  await expect(page.locator(".answer:visible")).toContainText("60 MWh long");
  await host.open((await embedCodes(page))[0]);
  await expect(page.locator(".answer")).toContainText("60 MWh long");
});

test("version 1 embed code still opens", async ({ page, host }) => {
  await host.open(readFileSync(path.join(root, "tests/frozen/embed-v1.html"), "utf8"));
  await expect(page.locator(".readout")).toContainText("£87.00");
});

test(
  "the manual's recipes work from the zip, in plain HTML, in mdBook and in an iframe",
  { tag: "@release" },
  async ({ page }) => {
    const book = mkdtempSync(path.join(tmpdir(), "cashout-"));
    const write = (file, content) => {
      mkdirSync(path.dirname(path.join(book, file)), { recursive: true });
      writeFileSync(path.join(book, file), content);
    };
    for (const [file, bytes] of Object.entries(unzipSync(readFileSync(path.join(root, "cashout-site.zip")))))
      write(`src/${file}`, bytes);
    write("book.toml", '[book]\ntitle = "A made-up book"');
    write("src/SUMMARY.md", "- [Start](start.md)\n- [Deeper](part/deeper.md)");
    write("src/start.md", "# Start");
    write("src/part/deeper.md", recipe("mdBook", "markdown"));
    write("theme/head.hbs", recipe("mdBook", "html"));
    write(
      "src/plain.html",
      `<!doctype html>${recipe("Plain HTML", "html")}${recipe("Only iframes", "html")}`.replaceAll(
        "https://example.org",
        "",
      ),
    );
    execFileSync("mdbook", ["build", book], { stdio: "pipe" });
    const server = await serve(sirv(path.join(book, "book")));

    for (const address of ["part/deeper.html", "plain.html"]) {
      await page.goto(server.address + address);
      await page.getByLabel("Shift the imbalance").press("ArrowRight");
      await expect(page.locator("cashout-value").first()).toHaveText("235");
      expect(page.url()).toBe(server.address + address);
    }
    await expect(page.frameLocator("iframe").getByRole("slider").last()).toBeVisible();
    await server.close();
    rmSync(book, { recursive: true });
  },
);
