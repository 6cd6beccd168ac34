// The static pages: the guide, the worked example and the glossary. Each reads without this.

import { CashoutFigure } from "./element.js";
import { offerEmbedCode } from "./embed-code.js";
import { makeSearchable } from "./glossary.js";
import { workOffline } from "./offline.js";

/**
 * Lets the reader choose, and then has the figure show the answer.
 * @param {HTMLElement} guess
 */
function makePlayable(guess) {
  const [answer, verdict] = [guess.querySelector("details"), guess.querySelector("[role=status]")];
  const figure = document.getElementById(guess.dataset.for ?? "");
  const showAnswer = () => figure?.setAttribute("value", guess.dataset.value ?? "");
  const seeIt = Object.assign(document.createElement("button"), {
    className: "link",
    textContent: "See it in the figure",
    onclick: () => (showAnswer(), figure?.scrollIntoView({ block: "nearest" })),
  });
  answer?.querySelector("p")?.append(" ", seeIt);
  answer?.addEventListener("toggle", () => answer.open && showAnswer());
  for (const choice of guess.querySelectorAll("li")) {
    const button = Object.assign(document.createElement("button"), { ariaPressed: "false" });
    button.append(...choice.childNodes);
    choice.append(button);
    button.onclick = () => {
      for (const other of guess.querySelectorAll("li button")) other.ariaPressed = String(other === button);
      verdict?.replaceChildren("right" in choice.dataset ? "Yes." : "No.");
      showAnswer();
      answer?.setAttribute("open", "");
    };
  }
}

/** @param {Element} figure */
function addEmbedButton(figure) {
  const attributes = () => {
    const all = new Map([...figure.attributes].map(({ name, value }) => [name, value]));
    const value = figure instanceof CashoutFigure && figure.values?.value;
    if (value) all.set("value", value);
    all.delete("id");
    return [...all];
  };
  const button = Object.assign(document.createElement("button"), {
    className: "link embed-offer",
    textContent: "Copy embed code",
    onclick: () => offerEmbedCode(attributes(), []),
  });
  figure.append(" ", button);
}

document.documentElement.classList.add("has-script");
for (const guess of document.querySelectorAll(".guess")) makePlayable(/** @type {HTMLElement} */ (guess));
document.querySelectorAll("cashout-figure").forEach(addEmbedButton);
makeSearchable();
addEventListener("load", () => void workOffline());
