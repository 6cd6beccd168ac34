// The styles of the views that take data. They come with those views' wasm, so that the first view need not wait.

/** @returns {Promise<CSSStyleSheet>} */
export async function loadViewStyles() {
  const reply = await fetch(new URL("views.css", import.meta.url));
  if (!reply.ok) throw new Error("views.css could not be loaded.");
  return new CSSStyleSheet().replace(await reply.text());
}
