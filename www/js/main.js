// The page's shell: shows the view that the fragment names, and starts its wasm when first needed.

import { startView } from "./views.js";

import { followArrowKeys } from "./keys.js";
import { workOffline } from "./offline.js";

const views = [...document.querySelectorAll(".view")].filter((view) => view instanceof HTMLElement);
const siteTitle = document.title;
let current = views[0];
/** @type {Map<number, number>} How far each entry in the browser's history was scrolled, by the number in its state. */
const places = new Map();

/** @param {boolean} moveFocus */
function show(moveFocus) {
  const name = location.hash.slice(1).split(/[/?]/)[0] || views[0].id;
  const view = views.find(({ id }) => id === name) ?? current;
  if (view.dataset.page) return location.replace(view.dataset.page);
  const hasChanged = view !== current;
  current = view;

  for (const each of views) each.classList.toggle("is-current", each === view);
  for (const link of document.querySelectorAll(".masthead nav a")) {
    link.ariaCurrent = link.getAttribute("href") === `#${view.id}` ? "page" : null;
  }
  const heading = view.querySelector("h1");
  document.title = view === views[0] ? siteTitle : `${heading?.textContent}: cashout`;
  if (hasChanged && moveFocus) heading?.focus({ preventScroll: true });
  // Back returns to where the reader was. Otherwise the browser would scroll to the view and hide the navigation.
  const place = places.get(history.state);
  if (hasChanged || place !== undefined || location.hash === `#${view.id}`)
    requestAnimationFrame(() => scrollTo(0, place ?? 0));
  if (history.state === null) history.replaceState(Math.random(), "");
  places.set(history.state, place ?? (hasChanged ? 0 : scrollY));

  const holder = view.querySelector("[data-view]");
  if (holder instanceof HTMLElement) startView(holder);
}

document.documentElement.classList.add("has-script");
addEventListener("hashchange", () => show(true));
// The browser would restore a place before its view is back on show.
history.scrollRestoration = "manual";
addEventListener("scroll", () => history.state !== null && places.set(history.state, scrollY));
show(false);

followArrowKeys(document, () => current);

// Following this link must not change the view, so it leaves the fragment alone.
document.querySelector(".skip")?.addEventListener("click", (event) => {
  event.preventDefault();
  current.querySelector("h1")?.focus();
});

// An invoice is never stored, so leaving the page would lose it.
addEventListener("click", ({ target }) => {
  const link = target instanceof Element && target.closest("a[href]:not([href^='#'], [download])");
  const hasInvoice = document.querySelector("#invoice .files li, #invoice-text:not(:placeholder-shown)");
  if (link && hasInvoice) link.setAttribute("target", "_blank");
});

// A dropped file would otherwise replace the page.
for (const type of ["dragover", "drop"]) {
  addEventListener(type, (event) => {
    if (event instanceof DragEvent && event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
}

addEventListener("load", () => void workOffline());
