// Reads one PDF off the main thread. It replies with the text, with a problem's parts, or else with nothing.

addEventListener("message", async (/** @type {MessageEvent<Uint8Array>} */ { data }) => {
  try {
    const module = await import(new URL("pdf.js", import.meta.url).href);
    await module.default();
    postMessage(module.transcribe(data));
  } catch (thrown) {
    postMessage(Array.isArray(thrown) ? thrown : null);
  }
});
