// Filters the glossary as the user types. The terms are in the HTML, so this needs no wasm.

export function makeSearchable() {
  const box = document.querySelector("#glossary-search");
  const count = document.querySelector("#glossary-count");
  if (!(box instanceof HTMLInputElement) || !count) return;
  const entries = [...document.querySelectorAll(".glossary > div")];

  box.addEventListener("input", () => {
    const words = plain(box.value).split(" ");
    const found = entries.filter((entry) => words.every((word) => plain(entry.textContent).includes(word)));
    for (const entry of entries) entry.toggleAttribute("hidden", !found.includes(entry));
    count.textContent =
      found.length > 0 ? `${found.length} of ${entries.length} terms` : "No term matches. Try fewer words.";
  });
}

/**
 * @param {string} text
 * @returns {string}
 */
function plain(text) {
  return text.toLowerCase().replaceAll("-", " ");
}
