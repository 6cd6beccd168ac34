// Starts jobs.worker.js, and sends it requests. Each view has its own instance of this, and so its own worker.

import { startWorker } from "#start-worker";

/** @type {Worker | undefined} */
let worker;
/** @type {Map<number, { resolve: (value: unknown) => void, reject: (reason: unknown) => void }>} */
const waiting = new Map();
let lastId = 0;
/** @type {((share: number) => void) | undefined} */
let onProgress;

/**
 * Starts the worker now, so that it is ready by the time a file is.
 * @param {(share: number) => void} listener Told what share of a request's work is done.
 */
export function start(listener) {
  onProgress = listener;
  running();
}

/** @returns {Worker} */
function running() {
  if (worker) return worker;
  // This file is bundled into each module, so its address tells the worker which of them has the view's job.
  worker = startWorker("jobs.worker.js", import.meta.url);
  worker.onerror = () => stop("The worker could not be loaded.");
  worker.onmessage = ({ data }) => {
    if (typeof data === "number") return onProgress?.(data);
    const request = waiting.get(data.id);
    waiting.delete(data.id);
    if ("error" in data) request?.reject(data.error);
    else request?.resolve(data.value);
  };
  return worker;
}

/**
 * @param {string} kind
 * @param {string} json
 * @param {[string, Uint8Array][]} files Their bytes are handed over, not copied.
 * @returns {Promise<unknown>}
 */
export function ask(kind, json, files) {
  return new Promise((resolve, reject) => {
    const id = ++lastId;
    waiting.set(id, { resolve, reject });
    running().postMessage(
      { id, kind, json, files },
      files.map(([, bytes]) => bytes.buffer),
    );
  });
}

/**
 * Terminates the worker, which is the only way to interrupt wasm. Its result is lost.
 * @param {string} reason Given to the requests still waiting.
 */
export function stop(reason) {
  worker?.terminate();
  worker = undefined;
  for (const { reject } of waiting.values()) reject(reason);
  waiting.clear();
}
