// The attributes that give an element its data.

export const EXAMPLE = "worked-example";
export const DATA_ATTRIBUTES = ["src", "data", "scenario", "sample"];
export const OPTION_ATTRIBUTES =
  "date period reading rules bpa spa market-price lolp par rpar dmat voll".split(" ");

/**
 * @param {Element} element
 * @returns {boolean} Whether it has data other than the worked example.
 */
export function needsReaders(element) {
  const isExample = (/** @type {string} */ name) =>
    name === "sample" && element.getAttribute(name) === EXAMPLE;
  return DATA_ATTRIBUTES.some((name) => element.hasAttribute(name) && !isExample(name));
}

/**
 * @param {Element} element
 * @returns {string[][]} The options that it has, each as a name and its text.
 */
export function optionsOf(element) {
  const given = OPTION_ATTRIBUTES.filter((name) => element.hasAttribute(name));
  return given.map((name) => [name.replace("-p", "P"), element.getAttribute(name) ?? ""]);
}

/**
 * @param {Element} element
 * @returns {Promise<[Uint8Array[], string | undefined, string, string[]]>} Its files, link, sample and options.
 */
export async function sourcesOf(element) {
  const files = await Promise.all((element.getAttribute("src")?.match(/\S+/g) ?? []).map(fetchBytes));
  const text = element.getAttribute("data");
  if (text !== null) files.push(new TextEncoder().encode(text));
  const link = element.getAttribute("scenario")?.replace(/^.*[?&]s=/, "");
  return [files, link, element.getAttribute("sample") ?? EXAMPLE, optionsOf(element).flat()];
}

/**
 * A figure's data as embed code has it, with the element's own options laid over that.
 * @param {Element} element
 * @returns {import("../stack.js").Data}
 */
export function alreadyRead(element) {
  const text = element.getAttribute("read") ?? '{ "version": 1 }';
  try {
    /** @type {{ version: unknown, options?: object, rows?: unknown[][] }} */
    const { version, options = {}, rows = [], ...others } = JSON.parse(text);
    const inText = (/** @type {unknown[]} */ row) => row.map((cell) => String(cell ?? ""));
    if (version === 1 && Object.keys(others).length === 0)
      return [[...Object.entries(options).map(inText), ...optionsOf(element)], rows.map(inText)];
  } catch {
    throw new Error("The read attribute is damaged, or was cut short. Copy the embed code again.");
  }
  throw new Error(
    'The read attribute is in a format that this release does not know. It takes "version": 1, "options" and "rows". For a higher version, use the latest cashout.',
  );
}

/**
 * @param {string} address
 * @returns {Promise<Uint8Array>}
 */
async function fetchBytes(address) {
  const reply = await fetch(address).catch(() => undefined);
  if (!reply?.ok) throw new Error(`${address} could not be loaded. Check the element's src attribute.`);
  return new Uint8Array(await reply.arrayBuffer());
}
