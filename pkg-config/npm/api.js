// The package's functions, over a wasm module that node.js or web.js has started.

import * as core from "./core.js";

/**
 * @typedef {object} Problem
 * @property {string | null} file
 * @property {string | null} sheet
 * @property {number | null} line
 * @property {string | null} column
 * @property {string} [option]
 * @property {string} cause
 * @property {string} cure
 */

export class CashoutError extends Error {
  /** @param {Problem[]} problems */
  constructor(problems) {
    super(problems.map(describe).join("\n"));
    this.name = "CashoutError";
    this.problems = problems;
    this.file = problems[0].file;
    this.sheet = problems[0].sheet;
    this.line = problems[0].line;
    this.column = problems[0].column;
  }
}

/**
 * @param {Problem} problem
 * @returns {string}
 */
function describe({ file, sheet, line, column, option, cause, cure }) {
  const place = [
    file,
    sheet && `sheet "${sheet}"`,
    line && `line ${line}`,
    column && `${file ? "column" : "option"} "${column}"`,
  ]
    .filter(Boolean)
    .join(", ");
  const hint = option && (file || !column) ? ` The option is "${option}".` : "";
  return `${place && `${place}: `}${cause} ${cure}${hint}`;
}

/**
 * @param {unknown} value
 * @returns {value is string | ArrayBuffer | ArrayBufferView}
 */
function isRaw(value) {
  return typeof value === "string" || value instanceof ArrayBuffer || ArrayBuffer.isView(value);
}

/**
 * @param {unknown} value
 * @returns {value is { name: string, content: unknown }}
 */
function isNamed(value) {
  return typeof value === "object" && value !== null && "name" in value && "content" in value;
}

/**
 * An array holds several inputs if any item is a whole input. Otherwise it holds one table's rows.
 * @param {unknown} item
 * @returns {boolean}
 */
function isWholeInput(item) {
  return (
    isRaw(item) ||
    isNamed(item) ||
    (typeof item === "object" &&
      item !== null &&
      (Array.isArray(item) || Object.values(item).some(Array.isArray)))
  );
}

/**
 * JSON would turn NaN into null, which means "no price". As text, it is refused.
 * @param {string} _
 * @param {unknown} value
 * @returns {unknown}
 */
function faithfully(_, value) {
  return typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value))
    ? String(value)
    : value;
}

/**
 * @param {unknown} content
 * @returns {Uint8Array}
 */
function toBytes(content) {
  if (ArrayBuffer.isView(content))
    return new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
  if (content instanceof ArrayBuffer) return new Uint8Array(content);
  if (content instanceof Blob || content instanceof Promise) {
    throw new TypeError(
      "cashout cannot wait for its input. Await it first, as in `await file.arrayBuffer()`.",
    );
  }
  if (typeof content === "string") return new TextEncoder().encode(content);
  // One row to a line, so that a problem's line is the number of its row.
  const rows = Array.isArray(content) ? content : [content];
  return new TextEncoder().encode(rows.map((row) => JSON.stringify(row, faithfully)).join("\n"));
}

/**
 * @param {(names: string[], contents: Uint8Array[], options: string) => unknown} calculate
 * @returns {(input: unknown, options?: object) => unknown}
 */
function wrap(calculate) {
  return (input, options = {}) => {
    const inputs = Array.isArray(input) && input.some(isWholeInput) ? input : [input];
    const names = inputs.map((each, index) => (isNamed(each) ? each.name : `input ${index + 1}`));
    const contents = inputs.map((each) => toBytes(isNamed(each) ? each.content : each));
    try {
      return calculate(names, contents, JSON.stringify(options, faithfully));
    } catch (thrown) {
      throw thrown instanceof Error
        ? thrown
        : new CashoutError(/** @type {{ problems: Problem[] }} */ (thrown).problems);
    }
  };
}

export const price = wrap(core.price);
export const check = wrap(core.check);
export const losses = wrap(core.losses);
export const eac = wrap(core.eac);
