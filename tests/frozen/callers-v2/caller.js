// A Node program written against the second release of the package. It throws if anything has changed.
// Run it from a copy of this folder inside a project that has installed the package.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { CashoutError, check, eac, price } from "cashout";

const read = (name) => readFileSync(new URL(name, import.meta.url));
const input = (name) => ({ name, content: read(`inputs/${name}`) });

// An answer's options go back in as they came out.
const files = ["bill-share.csv", "prices-share.csv"].map(input);
const { answers } = check(files).questions.find(({ topic }) => topic === "terms");
const { verdict, totals } = check(files, answers.find(({ option }) => option === "--share 90").options);
assert.deepEqual([verdict.outcome, verdict.provisional, totals.recomputed], ["matches", false, "3273.75"]);

const damaged = String(read("inputs/workbook.jsonl")).replace('"11"', '"x"');
assert.throws(
  () => check([damaged, input("prices.csv")]),
  (error) => error instanceof CashoutError && error.sheet === "Lines" && error.problems[0].sheet === "Lines",
);
assert.throws(
  () => check(files, { share: 250 }),
  (error) => error.sheet === null && error.problems[0].option === "share",
);

/** Whether `actual` has all that was recorded. README.md explains `$text`, `$each` and `$some`. */
function fits(recorded, actual) {
  if (recorded === "$text") return typeof actual === "string";
  if (recorded === null || typeof recorded !== "object") return actual === recorded;
  const isList = Array.isArray(recorded) || "$each" in recorded || "$some" in recorded;
  if (!actual || typeof actual !== "object" || Array.isArray(actual) !== isList) return false;
  if (recorded.$each) return actual.every((item) => fits(recorded.$each, item));
  if (recorded.$some) return actual.some((item) => fits(recorded.$some, item));
  if (isList && actual.length !== recorded.length) return false;
  return Object.entries(recorded).every(([key, value]) => fits(value, actual[key]));
}

/** The options that a command line's flags stand for. */
function optionsOf(flags) {
  const options = { read: {} };
  for (const [flag, value = true] of flags.map((each) => each.split(" "))) {
    const name = flag.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    if (["column", "sheet"].includes(name)) {
      const [key, choice] = value.split("=");
      (options.read[`${name}s`] ??= {})[key] = choice;
    } else if (name === "confirm") (options.confirm ??= []).push(value);
    else if (["decimalMark", "dateOrder", "clock"].includes(name)) options.read[name] = value;
    else if (["period", "zone", "volumePlaces"].includes(name)) options[name] = Number(value);
    else if (!["format", "saveLayout"].includes(name)) options[name] = value;
  }
  return options;
}

// Each function gives the JSON that the command gave. It takes a layout as one of the files, and has no `--by`.
const replayed = new Set();
for (const line of String(read("commands.jsonl")).trim().split("\n")) {
  const { run, json } = JSON.parse(line);
  const [start, ...flags] = run.replace(" --layout ", " ").split(" --");
  const [name, ...names] = start.split(" ");
  const calculate = { check, price, eac }[name];
  if (!calculate || !json || run.includes("--by")) continue;
  const result = calculate(names.map(input), optionsOf(flags));
  assert.ok(fits(json, result), `${run} now gives ${JSON.stringify(result)}`);
  replayed.add(name);
}
console.log([...replayed].join(" "));
