// embed.html: an element for hosts that allow an iframe but no scripts. Its attributes come from the fragment.

import { CashoutFigure } from "./element.js";

const COLOURS = ["accent", "text", "muted", "background", "panel", "rule", "buy", "sell", "price"];
const main = /** @type {HTMLElement} */ (document.querySelector("main"));

function applyFragment() {
  const parameters = new URLSearchParams(location.hash.slice(1));
  const name = parameters.get("name");
  const tag =
    name === null ? "cashout-walkthrough" : name === "invoice" ? "cashout-invoice" : "cashout-figure";
  const element = main.querySelector(tag) ?? document.createElement(tag);
  // Without `src`, a link cannot make this page fetch anything.
  for (const name of CashoutFigure.observedAttributes.filter((name) => name !== "src")) {
    const value = parameters.get(name);
    if (value === null) element.removeAttribute(name);
    else if (value !== element.getAttribute(name)) element.setAttribute(name, value);
  }
  element.textContent = parameters.get("caption");

  const { style } = document.documentElement;
  for (const name of COLOURS) {
    const colour = parameters.get(name)?.replace(/^(?=[\da-f]{3,8}$)/i, "#") ?? "";
    style.setProperty(`--cashout-${name}`, CSS.supports("color", colour) ? colour : "");
  }
  style.background = "var(--cashout-background, light-dark(#fff, #11191e))";
  style.colorScheme = parameters.get("theme") ?? "";
  if (element.parentNode !== main) main.replaceChildren(element);
}

addEventListener("hashchange", applyFragment);
applyFragment();

// resize.js acts on this, in a page that has it.
const tellHeight = () =>
  parent.postMessage({ cashoutHeight: Math.ceil(document.documentElement.offsetHeight) + 1 }, "*");
new ResizeObserver(tellHeight).observe(document.documentElement);
addEventListener("message", ({ data }) => data === "cashout-height" && tellHeight());
