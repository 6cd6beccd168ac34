// What the entry points use of the module that wasm-pack builds from this crate.

type Calculation = (names: string[], contents: Uint8Array[], options: string) => unknown;

export const price: Calculation;
export const check: Calculation;
export const losses: Calculation;
export const eac: Calculation;
export function initSync(source: { module: Uint8Array }): unknown;
export default function init(): Promise<unknown>;
