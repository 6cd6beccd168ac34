// Builds wasm modules. Run it through `with.sh wasm`, which supplies the compiler and the target folder.

import { execFileSync, spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import path from "node:path";

export const root = path.resolve(import.meta.dirname, "..");

const TARGET = "wasm32-unknown-unknown";
const BUILT = path.join(root, "target", "wasm");
const BINDGEN = path.join(BUILT, "debug", "examples", "bindgen");
/** What a module depends on, besides the sources that Cargo lists. */
const SETTINGS = [
  ".cargo/config.toml",
  "Cargo.lock",
  "Cargo.toml",
  "www/Cargo.toml",
  "pkg-config/bindgen/main.rs",
  "pkg-config/wasm.js",
];

/**
 * Where a module's JavaScript, types and wasm are put.
 * @param {string} name
 * @returns {string}
 */
export function outputOf(name) {
  return path.join(root, "target", "modules", name);
}

/**
 * Builds the whole page as one unoptimised module.
 * @param {string} name
 */
export async function buildWholePage(name) {
  // The generator is a native program, so it is built alongside, and fills the cores that would be idle.
  await Promise.all([buildBindgen(), compilePage("serve", [])]);
  await bind("serve", name);
}

/**
 * Builds optimised modules of the page.
 * @param {string[]} names Features of the crate in www/.
 */
export async function buildModules(names) {
  await buildBindgen();
  const shrinking = [];
  for (const name of names.filter((name) => !isFresh(name))) {
    console.log(`Building ${name}…`);
    const started = new Date();
    fs.rmSync(outputOf(name), { recursive: true, force: true });
    await compilePage("wasm", ["--no-default-features", "--features", name]);
    await bind("wasm", name);
    const sources = fs.readFileSync(path.join(BUILT, TARGET, "wasm", "cashout_www.d"));
    const list = path.join(outputOf(name), "sources.d");
    // The next module compiles while this one shrinks.
    shrinking.push(
      shrink(name).then(() => {
        fs.writeFileSync(list, sources);
        fs.utimesSync(list, started, started);
      }),
    );
  }
  await Promise.all(shrinking);
}

/**
 * Builds a crate with wasm-pack, which must be on the PATH.
 * @param {string} crate The crate's folder.
 * @param {string} name What to call the module.
 */
export async function buildWithWasmPack(crate, name) {
  await buildBindgen();
  // wasm-pack looks for a command called wasm-bindgen, and rustc refuses to build one of that name.
  const bin = path.join(BUILT, "bin");
  fs.mkdirSync(bin, { recursive: true });
  fs.copyFileSync(BINDGEN, path.join(bin, "wasm-bindgen"));
  const flags = ["--target", "web", "--mode", "no-install", "--no-pack", "--no-opt", "--profile", "wasm"];
  const output = ["--out-dir", outputOf(name), "--out-name", name];
  execFileSync("wasm-pack", ["--quiet", "build", crate, ...flags, ...output, "--", "--locked"], {
    stdio: "inherit",
    env: { ...process.env, PATH: bin + path.delimiter + process.env.PATH },
  });
  await shrink(name);
}

/**
 * Cargo remembers only the last set of features that it linked, so it would link every module every time.
 * @param {string} name
 * @returns {boolean}
 */
function isFresh(name) {
  const list = path.join(outputOf(name), "sources.d");
  if (!fs.existsSync(list)) return false;
  const [, ...sources] = fs.readFileSync(list, "utf8").match(/(?:\\ |\S)+/g) ?? [];
  const changed = (/** @type {string} */ file) =>
    fs.statSync(path.resolve(root, file.replaceAll("\\ ", " ")), { throwIfNoEntry: false })?.mtimeMs ??
    Infinity;
  return [...SETTINGS, ...sources].every((file) => changed(file) < changed(list));
}

function buildBindgen() {
  return run("cargo", ["build", "--quiet", "--locked", "--package", "cashout-bindgen", "--examples"]);
}

/**
 * @param {string} profile
 * @param {string[]} flags
 */
function compilePage(profile, flags) {
  const what = ["--package", "cashout-www", "--lib", "--target", TARGET, "--profile", profile];
  return run("cargo", ["rustc", "--locked", ...what, ...flags]);
}

/**
 * Writes the JavaScript for what was last compiled.
 * @param {string} profile
 * @param {string} name
 */
function bind(profile, name) {
  const wasm = path.join(BUILT, TARGET, profile, "cashout_www.wasm");
  return run(BINDGEN, [wasm, "--target", "web", "--out-dir", outputOf(name), "--out-name", name]);
}

/**
 * wasm-opt is slow, so its results are kept by the hash of its input and flags.
 * @param {string} name
 */
async function shrink(name) {
  // Higher levels take longer and gzip no smaller. Putting similar functions side by side does help.
  const flags = ["-O1", "--reorder-functions-by-name", "--strip-producers"];
  const file = path.join(outputOf(name), `${name}_bg.wasm`);
  const hash = createHash("sha256").update(String(flags)).update(fs.readFileSync(file)).digest("hex");
  const cached = path.join(root, "target", "shrunk", hash);
  if (!fs.existsSync(cached)) {
    fs.mkdirSync(path.dirname(cached), { recursive: true });
    await run(process.execPath, ["node_modules/binaryen/bin/wasm-opt", ...flags, file, "-o", cached]);
  }
  fs.copyFileSync(cached, file);
}

/**
 * @param {string} command
 * @param {string[]} flags
 */
async function run(command, flags) {
  const [status] = await once(spawn(command, flags, { cwd: root, stdio: "inherit" }), "exit");
  if (status === 0) return;
  console.error(`This failed: ${command} ${flags.join(" ")}`);
  process.exit(1);
}
