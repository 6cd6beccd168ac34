// wasm-bindgen copies the files that import this to another folder, so they find it through package.json.

/**
 * Starts one of the workers that stand beside this bundle.
 * @param {string} file
 * @param {string} [name]
 * @returns {Worker}
 */
export function startWorker(file, name) {
  const address = new URL(file, import.meta.url);
  // A worker must come from the page's own origin, but may then import from another.
  const shim = () => URL.createObjectURL(new Blob([`import "${address}";`], { type: "text/javascript" }));
  return new Worker(address.origin === location.origin ? address : shim(), { type: "module", name });
}
