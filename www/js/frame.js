// embed.html: the element for hosts that allow an iframe but no scripts. Its attributes come from the fragment.

import { CashoutWalkthrough } from "./element.js";

function applyFragment() {
  const parameters = new URLSearchParams(location.hash.slice(1));
  const element = document.querySelector("cashout-walkthrough");
  // Without `src`, a link cannot make this page fetch anything.
  for (const name of CashoutWalkthrough.observedAttributes.filter((name) => name !== "src")) {
    const value = parameters.get(name);
    if (value === null) element?.removeAttribute(name);
    else element?.setAttribute(name, value);
  }
  document.documentElement.style.colorScheme = parameters.get("theme") ?? "";
}

addEventListener("hashchange", applyFragment);
applyFragment();
