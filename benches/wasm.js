// Times the npm package on the day of data that benches/speed/main.rs wrote and timed natively.

import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const { price } = await import(pathToFileURL("pkg/node.js").href);
const day = readFileSync("target/tmp/day.csv");

const times = Array.from({ length: 60 }, () => {
  const start = performance.now();
  price(day, { summary: true });
  return performance.now() - start;
}).sort((a, b) => a - b);
console.log(`A day from CSV to summaries, wasm in Node: ${times[30].toFixed(1)}ms`);
