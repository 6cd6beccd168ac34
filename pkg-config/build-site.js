// Builds the static site in dist/.
//   build-site.js                 optimised, and checked for size
//   build-site.js --unoptimised   quick to build, for `make serve` and `make test`

import { createHash } from "node:crypto";
import {
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { bundle, placeModule, placeStyles } from "./bundle.js";
import { staticPages } from "./pages.js";
import { buildModules, buildWholePage, root } from "./wasm.js";

/** Features of the crate in www/, largest first, since it takes longest to shrink. */
const MODULES = ["invoice", "app", "pdf", "stack", "walkthrough", "lessons", "sheets"];
/** The one module that stands for them all in an unoptimised site. */
const WHOLE_PAGE = "page";
/** What a visitor waits for at one time, and the most bytes that it may be when gzipped. */
const DOWNLOADS = [
  {
    what: "The first view",
    pages: ["index.html"],
    assets: ["site.css", "main.js", "icon.svg", "walkthrough.js", "walkthrough_bg.wasm"],
    limit: 300_000,
  },
  {
    what: "The embedded example",
    pages: ["embed.html"],
    assets: ["frame.js", "element.js", "walkthrough.js", "walkthrough_bg.wasm"],
    limit: 300_000,
  },
  ...["stack", "lessons"].map((name) => ({
    what: `A figure from the ${name} module`,
    pages: ["embed.html"],
    assets: ["frame.js", "element.js", `${name}.js`, `${name}_bg.wasm`],
    limit: 350_000,
  })),
  { what: "The invoice checker", assets: ["views.css", "invoice.js", "invoice_bg.wasm"], limit: 2_100_000 },
  { what: "The module of the other views", assets: ["views.css", "app.js", "app_bg.wasm"], limit: 2_100_000 },
  { what: "The workbook module", assets: ["sheets.js", "sheets_bg.wasm"], limit: 700_000 },
  { what: "The PDF module", assets: ["pdf.worker.js", "pdf.js", "pdf_bg.wasm"], limit: 1_300_000 },
];
const PAGES = ["index.html", "www/embed.html", "www/host-example.html"];

const { unoptimised } = parseArgs({ options: { unoptimised: { type: "boolean" } } }).values;
const dist = path.join(root, "dist");

/**
 * @param {string} file
 * @returns {string}
 */
function read(file) {
  return readFileSync(path.join(root, file), "utf8");
}

/** @param {string} folder */
function buildAssets(folder) {
  mkdirSync(folder, { recursive: true });
  for (const name of MODULES) placeModule(unoptimised ? WHOLE_PAGE : name, folder, name);
  writeFileSync(
    path.join(folder, "element-view.js"),
    'export { default, Embedded, readPeriod } from "./app.js";\n',
  );
  const workers = readdirSync(path.join(root, "www", "js")).filter((file) => file.endsWith(".worker.js"));
  for (const script of ["main.js", "element.js", "frame.js", "reading.js", ...workers])
    bundle(path.join(root, "www", "js", script), folder);
  placeStyles("site.css", folder);
  placeStyles("views.css", folder);
  copyFileSync(path.join(root, "www", "icon.svg"), path.join(folder, "icon.svg"));
}

/**
 * Fails the build if the files are over their budget.
 * @param {string} what
 * @param {string[]} files
 * @param {number} budget Bytes, gzipped.
 */
function checkSize(what, files, budget) {
  const size = files.reduce((sum, file) => sum + gzipSync(readFileSync(path.join(dist, file))).length, 0);
  console.log(`${what} is ${size} bytes gzipped, of the ${budget} allowed.`);
  if (size > budget) process.exitCode = 1;
}

await (unoptimised ? buildWholePage(WHOLE_PAGE) : buildModules(MODULES));

rmSync(dist, { recursive: true, force: true });
const staging = path.join(dist, "staging");
buildAssets(staging);

const drawn = await staticPages(read("index.html"), staging);
placeStyles("guide.css", staging, drawn.css);
const pages = [
  ...PAGES.map((page) => [
    path.basename(page),
    read(page).replace("%ERRATA%", () => read("www/words/errata.html")),
  ]),
  ...drawn.pages.map(([address, html]) => [`${address}index.html`, html]),
];
const hash = createHash("sha256").update(JSON.stringify(pages));
for (const file of readdirSync(staging)) hash.update(readFileSync(path.join(staging, file)));
const release = hash.digest("hex").slice(0, 12);

// Each release has a folder of its own, so no cache can mix one's JavaScript with another's wasm.
const assets = `assets-${release}`;
renameSync(staging, path.join(dist, assets));
for (const [file, html] of pages) {
  mkdirSync(path.dirname(path.join(dist, file)), { recursive: true });
  writeFileSync(path.join(dist, file), html.replaceAll("%ASSETS%", assets));
}
bundle(path.join(root, "www", "js", "resize.js"), dist);
writeFileSync(path.join(dist, "element.js"), `export * from "./${assets}/element.js";\n`);
const files = [
  "embed.html",
  "element.js",
  ...drawn.pages.map(([address]) => address),
  ...readdirSync(path.join(dist, assets))
    .filter((file) => !file.startsWith("pdf"))
    .map((file) => `${assets}/${file}`),
];
copyFileSync(path.join(root, "LICENSE-FONTS"), path.join(dist, "LICENSE-FONTS.txt"));
bundle(path.join(root, "www", "js", "service-worker.js"), dist, {
  RELEASE: release,
  FILES: ["./", ...files],
});

if (!unoptimised) {
  for (const { what, pages = [], assets: names, limit } of DOWNLOADS)
    checkSize(what, [...pages, ...names.map((name) => `${assets}/${name}`)], limit);

  const entries = readdirSync(dist, { recursive: true, encoding: "utf8" })
    .filter((file) => path.extname(file))
    .map((file) => [`cashout/${file.replaceAll(path.sep, "/")}`, readFileSync(path.join(dist, file))]);
  writeFileSync(path.join(root, "cashout-site.zip"), zipSync(Object.fromEntries(entries)));
  console.log("The site is in dist/, and in cashout-site.zip.");
}
