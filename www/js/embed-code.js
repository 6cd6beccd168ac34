// Gives the code that puts a figure on another page. docs/embedding.md has the format.

/** The site's root. This file is bundled into one of its assets. */
const site = () => new URL("../", import.meta.url).href;

/**
 * @param {string} text
 * @returns {string} Safe between single quotes, which leave JSON legible.
 */
function escaped(text) {
  return text.replace(/[&'<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/**
 * Copies the code for the element, and shows it beside that for an iframe.
 * @param {string[][]} given The figure's attributes.
 * @param {string[][][]} data Its options and its rows, if it has its own.
 */
export function offerEmbedCode(given, [options = [], rows = []] = []) {
  const read = JSON.stringify({ version: 1, options: Object.fromEntries(options), rows });
  const attributes = rows.length + options.length > 0 ? [...given, ["read", read]] : given;
  const list = attributes.map(([name, value]) => ` ${name}='${escaped(value)}'`).join("");
  const address = `${site()}embed.html#${new URLSearchParams([...attributes, ["theme", "light"]])}`;
  const codes = {
    "For a page that can have scripts": `<script type="module" src="${site()}element.js"></script>\n<cashout-figure${list}>Your caption.</cashout-figure>`,
    "For one that allows only iframes": `<iframe src='${escaped(address)}' title="A figure from cashout" width="100%" height="600" frameborder="0"></iframe>`,
  };

  const dialog = Object.assign(document.createElement("dialog"), { ariaLabel: "Embed code" });
  const add = (
    /** @type {string} */ tag,
    /** @type {object} */ properties,
    parent = /** @type {Element} */ (dialog),
  ) => parent.appendChild(Object.assign(document.createElement(tag), properties));
  const status = add("p", { role: "status", className: "answer" });
  for (const [textContent, value] of Object.entries(codes))
    add("textarea", { value, readOnly: true, rows: 5 }, add("label", { textContent }));
  const credit = document.querySelector(".view.is-current .attribution")?.firstChild?.textContent;
  if (rows.length > 0)
    add("p", {
      className: "hint",
      textContent: "The data is in the code, so anyone who sees that page has it.",
    });
  if (credit) add("p", { textContent: `Its licence requires that page to say: ${credit}.` });
  add("button", { textContent: "Close", onclick: () => dialog.close() });
  dialog.onclose = () => dialog.remove();
  document.body.append(dialog);
  dialog.showModal();
  Promise.resolve()
    .then(() => navigator.clipboard.writeText(Object.values(codes)[0]))
    .then(
      () => (status.textContent = "The first has been copied."),
      () => (status.textContent = "Select one, and copy it."),
    );
}
