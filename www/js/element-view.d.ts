// What the elements use of src/views/element/.
// Only element-view.js has `show`, and only walkthrough.js has `showExample`.

export default function init(): Promise<unknown>;

export class Embedded {
  constructor(container: HTMLElement, onStage: (stage: string) => void);
  setStage(name: string): boolean;
  show(files: Uint8Array[], link: string | undefined, sample: string, options: string[]): string[];
  showExample(): string[];

  free(): void;
}

export function readPeriod(
  files: Uint8Array[],
  link: string | undefined,
  sample: string,
  options: string[],
): import("./stack.js").Data;
