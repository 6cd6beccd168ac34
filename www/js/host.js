// Browser services that the wasm calls, and that are simpler to write in JavaScript.

import { startWorker } from "#start-worker";

/**
 * Saves bytes as a file.
 * @param {string} name
 * @param {string} type
 * @param {Uint8Array} bytes
 */
export function download(name, type, bytes) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([bytes.slice()], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/**
 * Prints the page. From within an element, it leaves out the rest of the host's page.
 * @param {Node} from
 */
export function printFrom(from) {
  const { host } = /** @type {Partial<ShadowRoot>} */ (from.getRootNode());
  if (host?.getRootNode() === document) {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(
      "@media print { body :not([printing], :has([printing])) { display: none !important } }",
    );
    document.adoptedStyleSheets.push(sheet);
    host.toggleAttribute("printing", true);
    const restore = () => (host.removeAttribute("printing"), sheet.replaceSync(""));
    addEventListener("afterprint", restore, { once: true });
  }
  print();
}

/** @returns {Promise<any>} The spreadsheet code, which loads on first use. */
async function loadSheets() {
  const sheets = await import(new URL("sheets.js", import.meta.url).href);
  await sheets.default();
  return sheets;
}

/**
 * A workbook as text that the core can read.
 * @param {Uint8Array} bytes
 * @returns {Promise<string>}
 */
export async function transcribeWorkbook(bytes) {
  return (await loadSheets()).transcribe(bytes);
}

/**
 * The files of a zip, unless it is a workbook.
 * @param {string} name
 * @param {Uint8Array} bytes
 * @returns {Promise<[string, Uint8Array][] | undefined>}
 */
export async function unzip(name, bytes) {
  return (await loadSheets()).unzip(name, bytes);
}

/** A PDF can draw the same thing over and over, so only time limits its work. */
const PDF_MILLISECONDS = 60_000;

/**
 * A PDF as text that the core can read. Its worker lasts for that one file.
 * @param {Uint8Array} bytes
 * @returns {Promise<string>}
 */
export async function transcribePdf(bytes) {
  const worker = startWorker("pdf.worker.js");
  const tooSlow = ["This PDF took more than a minute to read.", "Split it, or ask for a spreadsheet."];
  try {
    return await new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => (typeof data === "string" ? resolve(data) : reject(data));
      worker.onerror = reject;
      worker.postMessage(bytes, [bytes.buffer]);
      setTimeout(() => reject(tooSlow), PDF_MILLISECONDS);
    });
  } finally {
    worker.terminate();
  }
}

/** @type {(() => void) | undefined} */
let onInterrupt;

/** Cuts short the `fetchText` or the `pause` that is under way. */
export function interrupt() {
  onInterrupt?.();
}

/**
 * @param {number} milliseconds
 * @returns {Promise<void>}
 */
export function pause(milliseconds) {
  return new Promise((resolve) => {
    onInterrupt = resolve;
    setTimeout(resolve, milliseconds);
  });
}

/**
 * The status and body of a reply, and the seconds that it says to wait. The status is 0 if the request was blocked, and -1 if it timed out.
 * @param {string} address
 * @param {number} milliseconds
 * @returns {Promise<[number, string, number]>}
 */
export async function fetchText(address, milliseconds) {
  const controller = new AbortController();
  onInterrupt = () => controller.abort();
  const timer = setTimeout(() => controller.abort(), milliseconds);
  try {
    const reply = await fetch(address, {
      signal: controller.signal,
      credentials: "omit",
      referrerPolicy: "no-referrer",
    });
    const after = reply.headers.get("Retry-After") ?? "";
    const seconds = /^\d*$/.test(after) ? Number(after) : (Date.parse(after) - Date.now()) / 1000;
    return [reply.status, await reply.text(), Math.ceil(seconds) || 0];
  } catch {
    return [controller.signal.aborted ? -1 : 0, "", 0];
  } finally {
    clearTimeout(timer);
  }
}

/**
 * @param {number} milliseconds
 * @returns {Promise<void>}
 */
export function sleep(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/**
 * @param {string} text
 * @returns {Promise<void>}
 */
export async function copy(text) {
  await navigator.clipboard.writeText(text);
}
