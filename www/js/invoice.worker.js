// Runs the invoice checker off the main thread. invoice.js sends it requests.

/**
 * @typedef {object} Request
 * @property {number} id
 * @property {"check" | "window" | "detail" | "example" | "layout" | "csv" | "xlsx"} kind
 * @property {string} json
 * @property {[string, Uint8Array][]} files
 */

/**
 * @param {string} name
 * @returns {Promise<any>}
 */
async function load(name) {
  const module = await import(new URL(name, import.meta.url).href);
  await module.default();
  return module;
}

const loading = load("app.js");
// A failure to load is reported to each request, when one comes.
loading.catch(() => {});

/** @type {any} Holds the last check's result. */
let checker;

/**
 * @param {Request} request
 * @returns {Promise<string | Uint8Array>}
 */
async function answer({ kind, json, files }) {
  const { Checker } = await loading;
  if (kind === "check") {
    checker?.free();
    checker = new Checker();
    for (const [name, bytes] of files) checker.add(name, bytes);
  }
  if (kind !== "xlsx") return checker[kind](json);
  const sheets = checker.sheets(json);
  return (await load("sheets.js")).workbook(sheets);
}

addEventListener("message", async (/** @type {MessageEvent<Request>} */ { data }) => {
  try {
    const value = await answer(data);
    postMessage({ id: data.id, value }, { transfer: typeof value === "string" ? [] : [value.buffer] });
  } catch (error) {
    postMessage({ id: data.id, error: String(error) });
  }
});
