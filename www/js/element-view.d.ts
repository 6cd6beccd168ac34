// What element.js uses of the module that is built from src/views/element.rs.

export default function init(): Promise<unknown>;

export class Embedded {
  constructor(container: HTMLElement, onStage: (stage: string) => void);
  setStage(name: string): boolean;
  show(files: Uint8Array[], link: string | undefined, sample: string, options: string[]): string[];
  fail(message: string): void;
  free(): void;
}
