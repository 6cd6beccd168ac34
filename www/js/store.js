// The browser's storage, for `src/browser/store.rs`.

import { createStore, getMany, keys, promisifyRequest } from "idb-keyval";

const database = createStore("keyval-store", "keyval");

/**
 * Stores all the entries or none. A value of `undefined` removes its key.
 * @param {[string, unknown][]} entries
 * @returns {Promise<void>}
 */
export async function write(entries) {
  await database("readwrite", (store) => {
    for (const [key, value] of entries) {
      if (value === undefined) store.delete(key);
      else store.put(value, key);
    }
    return promisifyRequest(store.transaction);
  });
}

/**
 * @param {string[]} wanted
 * @returns {Promise<unknown[]>}
 */
export async function read(wanted) {
  return getMany(wanted, database);
}

/** @returns {Promise<IDBValidKey[]>} */
export async function allKeys() {
  return keys(database);
}

/**
 * A value that belongs to this tab, and outlasts a reload.
 * @param {string} key
 * @returns {string | null}
 */
export function readInTab(key) {
  return sessionStorage.getItem(key);
}

/**
 * @param {string} key
 * @param {string} value
 */
export function writeInTab(key, value) {
  sessionStorage.setItem(key, value);
}

/** @type {Map<string, () => void>} Shared with any instance that has crashed, which cannot let go of its own. */
const held = (Object(globalThis)[Symbol.for("cashout locks")] ??= new Map());

/**
 * Takes a key for this tab, until it is released or the tab closes.
 * @param {string} key
 * @returns {Promise<boolean>} False if another tab has it, or might have.
 */
export async function claim(key) {
  if (held.has(key) || !navigator.locks) return held.has(key);
  return new Promise((resolve) => {
    const hold = (/** @type {Lock | null} */ lock) => {
      resolve(lock !== null);
      return lock && new Promise((release) => held.set(key, () => release(undefined)));
    };
    navigator.locks.request(key, { ifAvailable: true }, hold).catch(() => resolve(false));
  });
}

/**
 * @param {string} key
 * @returns {Promise<boolean>}
 */
export async function isInAnotherTab(key) {
  const locks = await navigator.locks?.query();
  return !held.has(key) && (locks?.held ?? []).some((lock) => lock.name === key);
}

/** @param {string} key */
export function release(key) {
  held.get(key)?.();
  held.delete(key);
}
