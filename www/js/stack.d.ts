// What the elements and the site's build use of src/views/figure.rs.

/** A figure's options, each a name and its text, and then its rows. */
export type Data = [string[][], string[][]];
/** A name, its exact value, and that as it is written in a sentence. */
export type Value = [string, string, string];

export default function init(): Promise<unknown>;

export class Figure {
  constructor(
    container: HTMLElement,
    attribute: (name: string) => string | null,
    data: Data,
    onValues: (values: Value[]) => void,
  );
  setValue(text: string | null): void;
  free(): void;
}

export function ruleValues(): Value[];
