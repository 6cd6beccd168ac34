// Counts the user's edits, so that Undo takes back one at a time. A run of typing in one place is one edit.

const PAUSE_MILLISECONDS = 1500;

let count = 0;
/** @type {InputEvent | undefined} */
let lastKey;

/** @param {Event} event */
function note(event) {
  const { target } = event;
  const isKey = event instanceof InputEvent && /^(insertText|deleteContent)/.test(event.inputType);
  const isAtACaret =
    (target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement) &&
    target.selectionStart === target.selectionEnd;
  const follows = lastKey?.target === target && event.timeStamp - lastKey.timeStamp < PAUSE_MILLISECONDS;
  if (!(isKey && isAtACaret && follows)) count++;
  lastKey = isKey ? event : undefined;
}

for (const type of ["beforeinput", "change", "click", "drop", "hashchange", "paste"])
  addEventListener(type, note, { capture: true });

/** @returns {number} */
export function editCount() {
  return count;
}
