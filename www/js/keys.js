// The left and right arrow keys move through the walk-through.

/** @type {Record<string, string | undefined>} */
const STEPS = { ArrowLeft: "back", ArrowRight: "next" };

/** Where the arrow keys already mean something. */
const USES_ARROWS = "input, textarea, select, .scrolls, [role=slider]";

/**
 * @param {EventTarget} target Where to listen.
 * @param {() => ParentNode} scope Where to look for the walk-through's buttons.
 */
export function followArrowKeys(target, scope) {
  target.addEventListener("keydown", (event) => {
    if (!(event instanceof KeyboardEvent) || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey)
      return;
    if (event.target instanceof Element && event.target.closest(USES_ARROWS)) return;
    const step = STEPS[event.key];
    const button = step && scope().querySelector(`[data-step="${step}"]`);
    if (button instanceof HTMLElement) {
      event.preventDefault();
      event.stopPropagation();
      button.click();
    }
  });
}
