// Loads each view's wasm, and deals with a browser that cannot run it or a module that crashes.

import { loadViewStyles } from "./view-styles.js";

/** @type {Map<HTMLElement, number>} How many times each view has been started. */
const starts = new Map();

/**
 * Starts the view that `holder` names, unless it is running.
 * @param {HTMLElement} holder
 */
export function startView(holder) {
  if (!starts.has(holder)) void launch(holder, false);
}

/**
 * @param {HTMLElement} holder
 * @param {boolean} recovering
 */
async function launch(holder, recovering) {
  const attempt = starts.get(holder) ?? 0;
  starts.set(holder, attempt + 1);
  if (typeof WebAssembly !== "object") {
    const advice =
      "The guide, its worked example and the glossary can be read without it. For the rest, turn it on or use another browser.";
    holder.replaceChildren(notice(`This needs WebAssembly, which this browser does not allow. ${advice}`));
    return;
  }
  holder.replaceChildren(
    Object.assign(document.createElement("p"), { className: "loading", textContent: "Loading…" }),
  );
  try {
    // Each address gives an instance with its own memory, so a crash harms neither another view nor a restart.
    const { view = "", module } = holder.dataset;
    const instance = await import(new URL(`${module}.js?${view}-${attempt}`, import.meta.url).href);
    const [styles] = await Promise.all([view !== "walkthrough" && loadViewStyles(), instance.default()]);
    if (styles) document.adoptedStyleSheets = [styles];
    holder.replaceChildren();
    instance[view](holder, recovering);
  } catch {
    const message = "This part of the page could not be loaded. Check your connection.";
    holder.replaceChildren(notice(message, "Try again", () => void launch(holder, recovering)));
  }
}

/**
 * @param {string} message
 * @param {string} [label]
 * @param {() => void} [action]
 * @returns {HTMLElement}
 */
function notice(message, label, action) {
  const box = Object.assign(document.createElement("div"), {
    className: "notice notice-error",
    role: "alert",
  });
  box.append(Object.assign(document.createElement("p"), { textContent: message }));
  if (action)
    box.append(Object.assign(document.createElement("button"), { textContent: label, onclick: action }));
  return box;
}

/**
 * After a trap the old view is left in place, so that nothing typed is lost, until the user restarts it.
 * @param {unknown} error
 */
function offerRestart(error) {
  const holder = document.querySelector(".view.is-current [data-view]");
  const isTrap = typeof WebAssembly === "object" && error instanceof WebAssembly.RuntimeError;
  if (!isTrap || !(holder instanceof HTMLElement) || holder.querySelector(".crashed")) return;

  const box = notice(
    "The calculator has crashed. That is a fault in cashout, and the figures below may be out of date. Your input is safe.",
    "Restart the calculator",
    async () => {
      const typed = [...holder.querySelectorAll("textarea")].filter(({ value }) => value !== "");
      await launch(holder, true);
      if (typed.length > 0) holder.prepend(rescued(typed.map(({ value }) => value)));
    },
  );
  box.classList.add("crashed");
  holder.prepend(box);
  box.scrollIntoView({ block: "center" });
}

/**
 * The text is not put back in its box, since it may be what caused the crash.
 * @param {string[]} texts
 * @returns {HTMLElement}
 */
function rescued(texts) {
  const box = notice("The calculator has restarted. Here is the text that you had entered.", "Dismiss", () =>
    box.remove(),
  );
  box.classList.remove("notice-error");
  for (const value of texts) {
    box.insertBefore(
      Object.assign(document.createElement("textarea"), {
        value,
        readOnly: true,
        ariaLabel: "Your earlier text",
      }),
      box.lastChild,
    );
  }
  return box;
}

addEventListener("error", ({ error }) => offerRestart(error));
addEventListener("unhandledrejection", ({ reason }) => offerRestart(reason));
