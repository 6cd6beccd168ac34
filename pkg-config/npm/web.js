// The entry point for browsers and bundlers, which fetches the wasm from beside this file.

import init from "./core.js";

await init();

export * from "./api.js";
