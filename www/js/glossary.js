// Filters the glossary as the user types. The terms are in the HTML, so this needs no wasm.

export function makeSearchable() {
  const [box, count, list] = ["#glossary-search", "#glossary-count", ".glossary"].map((it) =>
    document.querySelector(it),
  );
  if (!(box instanceof HTMLInputElement) || !count || !list) return;
  const entries = [...list.children];

  box.addEventListener("input", () => {
    const found = entries.filter((entry) => rank(entry, box.value) > 0);
    found.sort((one, other) => rank(other, box.value) - rank(one, box.value));
    list.replaceChildren(...found);
    count.textContent =
      found.length > 0 ? `${found.length} of ${entries.length} terms` : "No term matches. Try fewer words.";
  });
}

/**
 * @param {Element} entry
 * @param {string} sought
 * @returns {number} Higher for a closer match, and 0 for none.
 */
function rank(entry, sought) {
  const term = entry.querySelector("dt")?.textContent ?? "";
  // A term is called by its words, by each abbreviation in its brackets, and by its other names.
  const names = [...term.split(/[(),]/), ...(entry.getAttribute("data-names") ?? "").split("|")].map(plain);
  const words = sought
    .split(/[\s-]+/)
    .map((word) => plain(word).replace(/(?<=.{3})s$/, ""))
    .filter(Boolean);
  const starts = (/** @type {string} */ text) =>
    words.every((word) => new RegExp(`\\b${word}`, "i").test(text));
  if (words.length === 0) return 1;
  if (names.includes(plain(sought))) return 4;
  return starts(term)
    ? 3
    : starts(entry.textContent)
      ? 2
      : Number(plain(entry.textContent).includes(plain(sought)));
}

/**
 * @param {string} text
 * @returns {string} Its letters and digits, so that "cash-out" is "cashout".
 */
function plain(text) {
  return text.toLowerCase().replace(/[^a-z\d]/g, "");
}
