#!/usr/bin/env node
// Runs a Rust test program that was built for wasm. Cargo calls this: see .cargo/config.toml.
// Such a program cannot print, so a failure shows as a trap whose stack names the test.

import { readFileSync } from "node:fs";

Error.stackTraceLimit = 40;
const program = new WebAssembly.Module(readFileSync(process.argv[2]));

/** @type {WebAssembly.Imports} */
const imports = {};
for (const { module, name } of WebAssembly.Module.imports(program)) {
  (imports[module] ??= {})[name] = () => {
    throw new Error(`A unit test cannot use the browser, but this one called ${name}.`);
  };
}

const { main } = new WebAssembly.Instance(program, imports).exports;
process.exitCode = /** @type {(count: number, list: number) => number} */ (main)(0, 0);
console.log(process.exitCode ? "The tests failed." : "The tests passed.");
