// Makes the static pages: the guide, the worked example and the glossary. They take their frame from index.html.

import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { JSDOM } from "jsdom";
import { written } from "../www/js/elements/figure.js";
import { startDrawing } from "./draw.js";
import { root } from "./wasm.js";

/** @typedef {Awaited<ReturnType<typeof startDrawing>>} Drawing */

const STAGES = 10;
const WORDS = path.join(root, "www", "words");
const words = (/** @type {string} */ file) => readFileSync(path.join(WORDS, file), "utf8");
const all = (/** @type {ParentNode} */ parent, /** @type {string} */ selector) => [
  ...parent.querySelectorAll(selector),
];

/**
 * @param {ParentNode} parent
 * @param {string} selector
 * @returns {Element}
 */
function one(parent, selector) {
  const found = parent.querySelector(selector);
  if (!found) throw new Error(`A static page needs ${selector}, and there is none.`);
  return found;
}

/** @returns {string} */
function glossary() {
  const lines = words("glossary.tsv").replaceAll("&", "&amp;").replaceAll("<", "&lt;").trimEnd().split("\n");
  const entry = (/** @type {string} */ line) => {
    const [term, names, definition] = line.split("\t");
    const id = term.replace(/ \(.*/, "").toLowerCase().replace(/\W+/g, "-");
    return `<div id="${id}" data-names="${names}"><dt>${term}</dt> <dd>${definition}</dd></div>`;
  };
  return words("glossary.html").replace("%TERMS%", () => lines.map(entry).join("\n"));
}

/**
 * @param {Drawing} drawing
 * @returns {Promise<string>}
 */
async function workedExample(drawing) {
  let sections = "";
  for (let number = 1; number <= STAGES; number++) {
    const stage = await drawing.stage(number);
    // After the first stage, only the actions that it touches are listed.
    const rows = all(stage, ".stage-table tbody tr");
    for (const row of rows) if (number > 1 && !one(row, ".effect").textContent) row.remove();
    one(stage, ".stage-table caption").remove();
    const table = rows.some((row) => row.parentNode) ? one(stage, ".stage-table").outerHTML : "";
    const [lead, ...rest] = all(stage, ".purpose").map((it) => (it.remove(), it.textContent));
    sections += `<section id="stage-${number}">${one(stage, ".stage-head h2").outerHTML}<p>${lead}${rest.join("")}</p>
      <cashout-figure name="stack" stage="${number}"></cashout-figure>${one(stage, ".stage-words").innerHTML}${table}</section>`;
  }
  const errata = words("errata.html");
  return words("worked-example.html")
    .replace("%STAGES%", () => sections)
    .replace("%ERRATA%", () => errata);
}

/** @returns {[string, string][]} Each page of the guide, with its address. */
function guide() {
  const chapters = readdirSync(path.join(WORDS, "guide")).map((file, at) => {
    const html = words(`guide/${file}`);
    const [title, lead] = ["h1", ".lead"].map((selector) => one(JSDOM.fragment(html), selector).textContent);
    return { html, title, lead, number: at + 1, address: `guide/${file.replace(/^\d+-|\.html$/g, "")}/` };
  });
  const link = (/** @type {(typeof chapters)[0] | undefined} */ to, /** @type {string} */ way) =>
    to
      ? `<a rel="${way}" href="%ROOT%${to.address}"><span class="hint">${way === "next" ? "Next" : "Before"}</span> ${to.title}</a>`
      : "";
  const page = (/** @type {(typeof chapters)[0]} */ { html, number }) =>
    `<nav class="hint" aria-label="Place in the guide"><a href="%ROOT%guide/">Guide</a>, chapter ${number} of ${chapters.length}</nav>${html}
     <nav class="onward" aria-label="Chapters">${link(chapters[number - 2], "prev")}${link(chapters[number], "next")}</nav>`;
  const contents = chapters.map(
    ({ address, title, lead }) => `<li><a href="%ROOT%${address}">${title}</a> <p>${lead}</p></li>`,
  );
  return [
    ["guide/", words("contents.html").replace("%CHAPTERS%", contents.join(""))],
    ...chapters.map((it) => /** @type {[string, string]} */ ([it.address, page(it)])),
  ];
}

/**
 * Draws each figure, and fills in each value. One in a guess's answer, or of the rules, does not follow the reader.
 * @param {Element} page
 * @param {Drawing} drawing
 */
async function illustrate(page, drawing) {
  const fill = (
    /** @type {Element} */ element,
    /** @type {Drawing["rules"]} */ values,
    /** @type {boolean} */ isFixed,
  ) => {
    const text = written(element, values);
    if (text === undefined) throw new Error(`There is no value for ${element.outerHTML}.`);
    if (isFixed) element.outerHTML = `<span class="fixed">${text}</span>`;
    else element.textContent = text;
  };
  for (const figure of all(page, "cashout-figure")) {
    const { html, values } = await drawing.figure(figure);
    figure.insertAdjacentHTML("afterbegin", `<div slot="fallback" class="is-figure">${html}</div>`);
    for (const guess of all(page, `.guess[data-for="${figure.id}"]`)) {
      const answer = await drawing.figure(figure, guess.getAttribute("data-value"));
      for (const it of all(guess, "cashout-value"))
        fill(it, it.hasAttribute("before") ? values : answer.values, true);
      one(guess, "details").insertAdjacentHTML("beforebegin", '<p role="status"></p>');
    }
    for (const it of all(page, `cashout-value[for="${figure.id}"]`)) fill(it, values, false);
  }
  for (const it of all(page, "cashout-value:empty"))
    fill(it, it.hasAttribute("for") ? [] : drawing.rules, true);
}

/**
 * @param {string} shell index.html.
 * @param {string} assets The folder of the site's assets.
 * @returns {Promise<{ pages: [string, string][], css: string }>} Each page with its address, and the styles that they add.
 */
export async function staticPages(shell, assets) {
  const drawing = await startDrawing(assets);
  /** @type {[string, string][]} */
  const pages = [...guide(), ["worked-example/", await workedExample(drawing)], ["glossary/", glossary()]];
  /** @type {string[]} The policy forbids inline styles, so each becomes a class. */
  const styles = [];
  for (const page of pages) {
    const [dom, id] = [new JSDOM(shell), page[0].split("/")[0]];
    const { document } = dom.window;
    for (const it of all(document, "main > :not(#new-release)")) it.remove();
    one(document, "main").insertAdjacentHTML(
      "beforeend",
      `<article class="view is-current reading" id="${id}">${page[1]}</article>`,
    );
    await illustrate(one(document, "article"), drawing);
    for (const styled of all(document, "[style]")) {
      const style = (styled.getAttribute("style") ?? "").replace(/;?\s*$|;/g, " !important;");
      if (!styles.includes(style)) styles.push(style);
      styled.classList.add(`drawn-${styles.indexOf(style)}`);
      styled.removeAttribute("style");
    }

    document.title = `${one(document, "h1").textContent}: cashout`;
    const description = one(document, ".lead").textContent.replace(/\s+/g, " ").trim();
    one(document, "meta[name=description]").setAttribute("content", description);
    one(document, "script").setAttribute("src", "%ROOT%%ASSETS%/reading.js");
    one(document, "link[rel=stylesheet]").insertAdjacentHTML(
      "afterend",
      '<link rel="stylesheet" href="%ASSETS%/guide.css">',
    );
    document.querySelector(`.masthead nav a[href="${id}/"]`)?.setAttribute("aria-current", "page");
    for (const link of all(document, "link, .masthead a, .masthead img, footer a")) {
      const name = link.hasAttribute("src") ? "src" : "href";
      link.setAttribute(name, `%ROOT%${link.getAttribute(name)}`);
    }
    page[1] = dom.serialize().replaceAll("%ROOT%", page[0].replace(/[^/]+/g, ".."));
  }
  drawing.stop();
  return {
    pages,
    css: styles
      .map((style, at) => `.drawn-${at}{${style.replace(/( !important;)+$/, " !important")}}`)
      .join("\n"),
  };
}
