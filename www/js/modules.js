// Loads the wasm behind the elements. Each module is fetched once, however many elements there are.

/**
 * @template {{ default: () => Promise<unknown> }} T
 * @param {() => Promise<T>} fetchModule
 * @returns {() => Promise<T>} After a failure, the next call tries again.
 */
function once(fetchModule) {
  /** @type {Promise<T> | undefined} */
  let loading;
  return () =>
    (loading ??= start(fetchModule).catch((error) => ((loading = undefined), Promise.reject(error))));
}

/**
 * @template {{ default: () => Promise<unknown> }} T
 * @param {() => Promise<T>} fetchModule
 * @returns {Promise<T>}
 */
async function start(fetchModule) {
  try {
    const module = await fetchModule();
    await module.default();
    return module;
  } catch {
    throw new Error(
      "This could not be loaded. It needs WebAssembly, which this browser or this site may not allow.",
    );
  }
}

/** The worked example and the figures need no readers, so their modules are much smaller. */
export const loadExample = once(() => import("./walkthrough.js"));
export const loadStack = once(() => import("./stack.js"));
export const loadLessons = once(() => import("./lessons.js"));
export const loadReaders = once(() => import("./element-view.js"));

let checkers = 0;

/** @returns {Promise<{ invoice: (element: HTMLElement, recovering: boolean) => void }>} An instance with its own worker. */
export function loadChecker() {
  return start(() => import(new URL(`invoice.js?element-${checkers++}`, import.meta.url).href));
}
