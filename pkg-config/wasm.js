// Builds one crate with wasm-pack. Needs the environment that toolchain.sh prints.

import { execFile, execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";

export const root = path.resolve(import.meta.dirname, "..");

/**
 * Where a module's JavaScript, types and wasm are put.
 * @param {string} name
 * @returns {string}
 */
export function outputOf(name) {
  return path.join(root, "target", "modules", name);
}

/**
 * @param {string} crate The crate's folder.
 * @param {string} name What to call the module.
 * @param {boolean} quick Skip optimising, for a fast turn-round.
 * @returns {Promise<void>} Compiling is done on return, so the next crate can start while this one shrinks.
 */
export async function buildWasm(crate, name, quick) {
  console.log(`Building ${name}…`);
  const profile = quick ? ["--dev"] : ["--profile", "wasm"];
  const flags = ["--target", "web", "--mode", "no-install", "--no-pack", "--no-opt", ...profile];
  execFileSync(
    "wasm-pack",
    ["--quiet", "build", crate, ...flags, "--out-dir", outputOf(name), "--out-name", name],
    {
      cwd: root,
      stdio: "inherit",
    },
  );
  if (!quick) await shrink(path.join(outputOf(name), `${name}_bg.wasm`));
}

/**
 * wasm-opt is slow, so its results are kept by the hash of its input.
 * @param {string} file
 */
async function shrink(file) {
  const cached = path.join(
    root,
    "target",
    "shrunk",
    createHash("sha256").update(readFileSync(file)).digest("hex"),
  );
  if (!existsSync(cached)) {
    mkdirSync(path.dirname(cached), { recursive: true });
    const optimiser = path.join(root, "node_modules", "binaryen", "bin", "wasm-opt");
    await promisify(execFile)(process.execPath, [optimiser, "-Oz", "--strip-producers", file, "-o", cached]);
  }
  copyFileSync(cached, file);
}
