// Builds the npm package in pkg/, and its tarball beside its files.

import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { bundle, placeModule, placeStyles } from "./bundle.js";
import { buildModules, buildWithWasmPack, outputOf, root } from "./wasm.js";

const ELEMENT_MODULES = ["element-view", "walkthrough", "stack", "lessons", "invoice", "sheets", "pdf"];
const source = path.join(root, "pkg-config", "npm");
const pkg = path.join(root, "pkg");

/**
 * tsify marks a field as optional if it has a default for reading. A result always has its lists and flags.
 * @param {string} declaration
 * @returns {string}
 */
function withoutDefaults(declaration) {
  return declaration.replace(/\?(: (?:\w+\[\]|boolean);)/g, "$1");
}

/**
 * The declarations that tsify wrote, without wasm-bindgen's own, which are full of `any`.
 * @returns {string}
 */
function derivedTypes() {
  const text = readFileSync(path.join(outputOf("core"), "core.d.ts"), "utf8");
  const declarations =
    text.match(/^(?:\/\*\*(?:(?!\*\/)[^])*\*\/\n)?export (?:interface \w+ \{[^]*?^\}|type \w+ = .*;)$/gm) ??
    [];
  return declarations
    .filter((declaration) => !/^export \w+ (Error|InitInput|InitOutput|SyncInitInput) /m.test(declaration))
    .map((declaration) =>
      /interface \w+Options /.test(declaration)
        ? declaration.replace(/: Decimal\b/g, ": Decimal | number")
        : withoutDefaults(declaration),
    )
    .join("\n\n")
    .replace(/(: .*)\bDate\b(?=.*;$)/gm, "$1IsoDate");
}

await buildWithWasmPack(source, "core");
await buildModules(ELEMENT_MODULES);

rmSync(pkg, { recursive: true, force: true });
mkdirSync(pkg);
for (const name of ["core", ...ELEMENT_MODULES]) placeModule(name, pkg);
placeStyles("views.css", pkg);
for (const script of ["element.js", "jobs.worker.js", "pdf.worker.js"])
  bundle(path.join(root, "www", "js", script), pkg);
for (const file of [
  "api.js",
  "node.js",
  "web.js",
  "types/element.d.ts",
  "../../LICENSE-MIT",
  "../../LICENSE-APACHE",
  "../../LICENSE-FONTS",
]) {
  copyFileSync(path.join(source, file), path.join(pkg, path.basename(file)));
}
copyFileSync(path.join(root, "docs", "javascript.md"), path.join(pkg, "README.md"));
writeFileSync(
  path.join(pkg, "index.d.ts"),
  `${readFileSync(path.join(source, "types", "index.d.ts"), "utf8")}\n${derivedTypes()}\n`,
);

const version = readFileSync(path.join(root, "Cargo.toml"), "utf8").match(/^version = "(.*)"$/m)?.[1];
const manifest = JSON.parse(readFileSync(path.join(source, "manifest.json"), "utf8"));
writeFileSync(path.join(pkg, "package.json"), JSON.stringify({ ...manifest, version }, null, 2));
const tarball = execFileSync("npm", ["pack", "--silent"], { cwd: pkg, encoding: "utf8" }).trim();
console.log(`The package is pkg/${tarball}`);
