// What the walk-through needs of the browser's layout: its chart's width, what is in view, and the chart as a file.

/** What a saved chart must carry with it, since it leaves the style sheet behind. */
const PAINT = [
  "fill",
  "fill-opacity",
  "opacity",
  "stroke",
  "stroke-opacity",
  "stroke-width",
  "stroke-dasharray",
  "stroke-linejoin",
  "paint-order",
  "font-family",
  "font-size",
  "font-weight",
  "text-anchor",
];

/**
 * @param {Element} element
 * @param {(width: number) => void} onWidth
 */
export function watchWidth(element, onWidth) {
  let last = 0;
  const measure = () => {
    // The chart's height follows its width, so that change alone must not draw it again.
    if (element.clientWidth > 0 && element.clientWidth !== last) onWidth((last = element.clientWidth));
  };
  // The first frame is soon enough. To measure now would add the page's layout to the task that builds it.
  requestAnimationFrame(measure);
  new ResizeObserver(() => requestAnimationFrame(measure)).observe(element);
}

/**
 * Scrolls only if the stage's heading or its chart would be out of sight.
 * @param {Element} walkthrough
 */
export function revealStage(walkthrough) {
  const [head, chart] = [".stage-head", ".chart svg"].map((part) =>
    walkthrough.querySelector(part)?.getBoundingClientRect(),
  );
  if (head && chart && (head.top < 0 || chart.bottom > innerHeight))
    scrollBy(0, walkthrough.getBoundingClientRect().top - 8);
}

/**
 * After a press on the chart the page stays where it is, unless the story has slid beneath the chart.
 * @param {HTMLElement} story
 * @returns {Element | undefined} What takes the focus when the story closes.
 */
export function focusStory(story) {
  const root = /** @type {Document | ShadowRoot} */ (story.getRootNode());
  const from = root.activeElement;
  if (story.contains(from)) return undefined;
  const isFromAButton = from instanceof HTMLButtonElement;
  story.focus({ preventScroll: true });
  const picture = story.closest(".stage")?.querySelector(".stage-picture")?.getBoundingClientRect();
  const { top, right } = story.getBoundingClientRect();
  const least = picture && picture.left < right ? picture.bottom : 0;
  if (isFromAButton) story.scrollIntoView({ block: "nearest" });
  else if (top < least) scrollBy(0, top - least - 8);
  return isFromAButton ? from : (story.parentElement ?? undefined);
}

/**
 * @param {Element} plot
 * @param {string} title
 * @returns {string} The chart as it is on the screen, as an SVG file.
 */
export function chartAsFile(plot, title) {
  const shown = /** @type {SVGSVGElement} */ (plot.querySelector("svg"));
  const copy = /** @type {SVGSVGElement} */ (shown.cloneNode(true));
  const originals = shown.querySelectorAll("path, text");
  copy.querySelectorAll("path, text").forEach((shape, index) => {
    const style = getComputedStyle(originals[index]);
    for (const name of PAINT.filter((name) => !shape.hasAttribute(name)))
      shape.setAttribute(name, style.getPropertyValue(name));
    if (style.opacity === "0") shape.remove();
  });
  const { width, height } = shown.viewBox.baseVal;
  const [heading, paper] = ["title", "rect"].map((name) =>
    document.createElementNS(shown.namespaceURI, name),
  );
  heading.textContent = title;
  const margin = 120;
  const box = { x: -margin, y: -margin, width: width + margin * 2, height: height + margin * 2 };
  for (const [name, value] of Object.entries({ ...box, fill: getComputedStyle(shown).backgroundColor }))
    paper.setAttribute(name, String(value));
  copy.setAttribute("viewBox", Object.values(box).join(" "));
  copy.prepend(heading, paper);
  const attribution = plot.closest(".view")?.querySelector(".attribution");
  if (attribution) {
    const credit = document.createElementNS(shown.namespaceURI, "text");
    const look = { y: height + margin * 0.8, "font-size": 90, fill: getComputedStyle(shown).color };
    for (const [name, value] of Object.entries(look)) credit.setAttribute(name, String(value));
    credit.textContent = attribution.firstChild?.textContent ?? "";
    copy.append(credit);
  }
  return new XMLSerializer().serializeToString(copy);
}
