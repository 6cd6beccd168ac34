// A Node program written against version 0.1.0 of the package. It throws if anything has changed.
// Run it from a copy of this folder inside a project that has installed the package.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { CashoutError, check, eac, losses, price } from "cashout";
import { CashoutWalkthrough } from "cashout/element";

const read = (name) => readFileSync(new URL(name, import.meta.url));
const input = (name) => ({ name, content: read(`inputs/${name}`) });

// Every form of input. The system is short, so the price is the one offer's £85 plus the BPA.
const rows = [
  { id: "Gas", volume: 40, price: "85" },
  { id: "Wind", volume: -15n, price: -20 },
];
const text = "id,volume,price\nGas,40,85\nWind,-15,-20\n";
const bytes = new TextEncoder().encode(text);
const forms = [text, bytes, bytes.buffer, rows, { data: rows }, { name: "stack", content: rows }, [text]];
for (const form of [...forms, [{ data: [rows[0]] }, [rows[1]]]]) {
  const [period] = price(form, { date: "2024-01-15", bpa: 1.5 }).periods;
  assert.deepEqual([period.systemBuyPrice, period.netImbalanceVolume], ["86.5", "25"]);
}
assert.equal(price(text).periods[0].systemBuyPrice, "85");
assert.equal(check([input("bill.csv"), input("prices.csv")]).verdict.outcome, "matches");
assert.equal(losses(input("units.csv")).units[0].transmissionLossMultiplier, "0.99");

assert.throws(
  () => price({ name: "bad", content: "volume,price\n1,2\n3,x\n" }),
  (error) => {
    assert.ok(error instanceof CashoutError && error instanceof Error);
    assert.equal(error.name, "CashoutError");
    for (const { file, line, column } of [error, error.problems[0]]) {
      assert.deepEqual([file, line, column], ["bad", 3, "price"]);
    }
    const [{ cause, cure }] = error.problems;
    return cause !== "" && cure !== "" && error.message.includes(cause) && error.message.includes(cure);
  },
);
assert.throws(() => price(text, { noSuchOption: 1 }), CashoutError);

const attributes =
  "src data scenario sample date period reading rules bpa spa market-price lolp par rpar dmat voll stage theme";
for (const name of attributes.split(" "))
  assert.ok(CashoutWalkthrough.observedAttributes.includes(name), name);
assert.equal(createRequire(import.meta.url)("cashout/package.json").name, "cashout");

/** Throws unless `actual` has all that was recorded. README.md explains `$text` and `$each`. */
function compare(place, recorded, actual) {
  if (recorded === "$text") return assert.equal(typeof actual, "string", `${place} is not text`);
  if (recorded === null || typeof recorded !== "object") {
    return assert.equal(actual, recorded, `${place} was ${recorded}, and is now ${JSON.stringify(actual)}`);
  }
  const isList = Array.isArray(recorded) || "$each" in recorded;
  assert.ok(
    actual && typeof actual === "object" && Array.isArray(actual) === isList,
    `${place} changed type`,
  );
  if (recorded.$each)
    return actual.forEach((item, index) => compare(`${place}.${index}`, recorded.$each, item));
  if (isList) assert.equal(actual.length, recorded.length, `${place} changed length`);
  for (const [key, value] of Object.entries(recorded)) compare(`${place}.${key}`, value, actual[key]);
}

/** The options that a command line's flags stand for. */
function optionsOf(flags) {
  const options = { read: {} };
  for (const [flag, value = true] of flags.map((each) => each.split(" "))) {
    const name = flag.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    if (name === "column") options.read.columns = Object.fromEntries([value.split("=")]);
    else if (["decimalMark", "dateOrder", "clock"].includes(name)) options.read[name] = value;
    else if (["period", "zone", "cadl", "digits"].includes(name)) options[name] = Number(value);
    else if (name !== "format") options[name] = value;
  }
  return options;
}

// Each function gives the JSON that the command gave.
const replayed = new Set();
for (const line of String(read("commands.jsonl")).trim().split("\n")) {
  const { run, stdin, json } = JSON.parse(line);
  const [start, ...flags] = run.split(" --");
  const [name, ...files] = start.split(" ");
  const calculate = { price, check, losses, eac }[name];
  if (!calculate || !json || stdin) continue;
  compare(`${run}: result`, json, calculate(files.map(input), optionsOf(flags)));
  replayed.add(name);
}
console.log([...replayed].join(" "));
