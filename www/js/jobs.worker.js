// Runs the jobs in src/jobs off the main thread. jobs.js sends it requests.

/**
 * @typedef {object} Request
 * @property {number} id
 * @property {string} kind The name of one of the job's methods, or "xlsx".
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

const loading = load(self.name);
// A failure to load is reported to each request, when one comes.
loading.catch(() => {});

/** @type {Record<string, string | undefined>} The requests that start a job, each with the job's class. */
const STARTS = { calculate: "Calculation", check: "Checker", load: "Explorer" };

/** @type {any} Holds the last result. */
let job;

/**
 * @param {Request} request
 * @returns {Promise<string | Uint8Array>}
 */
async function answer({ kind, json, files }) {
  const [module, name] = [await loading, STARTS[kind]];
  if (name) {
    job?.free();
    job = new module[name]();
    for (const [name, bytes] of files) job.add(name, bytes);
  }
  if (kind !== "xlsx") return job[kind](json);
  const sheets = job.sheets(json);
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
