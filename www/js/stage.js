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
 * The part of the screen in which an element scrolls, less any padding that its page keeps for a header.
 * @param {Element} element
 * @returns {{ scroller: Element, padding: number, top: number, bottom: number }}
 */
export function scrollerOf(element) {
  const page = document.documentElement;
  const root = element.getRootNode();
  let scroller = (root instanceof ShadowRoot ? root.host : element).parentElement ?? page;
  const scrolls = (/** @type {Element} */ it) =>
    it !== document.body && /auto|scroll/.test(getComputedStyle(it).overflowY);
  while (scroller !== page && !scrolls(scroller)) scroller = scroller.parentElement ?? page;
  // The site's own padding is for a mark that seldom shows.
  const padding = root === document ? 0 : parseFloat(getComputedStyle(scroller).scrollPaddingTop) || 0;
  // A box that grows with its content may set overflow only to scroll sideways.
  const isWhole =
    scroller === page ||
    (getComputedStyle(scroller).maxHeight === "none" && scroller.scrollHeight <= scroller.clientHeight);
  const { top, bottom } = isWhole ? { top: 0, bottom: innerHeight } : scroller.getBoundingClientRect();
  return { scroller: isWhole ? page : scroller, padding, top: top + padding, bottom };
}

/**
 * Scrolls only if the stage's heading or its chart would be out of sight.
 * @param {Element} walkthrough
 */
export function revealStage(walkthrough) {
  const [head, chart] = [".stage-head", ".chart svg"].map((part) =>
    walkthrough.querySelector(part)?.getBoundingClientRect(),
  );
  const { scroller, top, bottom } = scrollerOf(walkthrough);
  if (head && chart && (head.top < top || chart.bottom > bottom))
    scroller.scrollBy(0, walkthrough.getBoundingClientRect().top - top - 8);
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
  const room = scrollerOf(story);
  const least = picture && picture.left < right ? picture.bottom : room.top;
  if (isFromAButton) story.scrollIntoView({ block: "nearest" });
  else if (top < least) room.scroller.scrollBy(0, top - least - 8);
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
