// The build appends the types of the options and results, which tsify derives from the Rust.

/** An exact decimal, such as "123.00573". */
export type Decimal = string;
/** £/MWh. */
export type Price = Decimal;
/** MWh. */
export type Volume = Decimal;
/** £. */
export type Money = Decimal;
/** A day, such as "2024-01-15". */
export type IsoDate = string;

/** A file's text or bytes; a table's rows; or an object that holds rows, such as an Insights reply. */
export type Content = string | ArrayBuffer | ArrayBufferView | readonly object[] | object;
/** Content with a name for messages about it. */
export interface NamedContent {
  name: string;
  content: Content;
}
/** One input, or several to be joined. */
export type Input = Content | NamedContent | readonly (Content | NamedContent)[];

/** Bad input. `file`, `line` and `column` are those of the first problem. */
export class CashoutError extends Error {
  private constructor();
  readonly problems: Problem[];
  readonly file: string | null;
  readonly sheet: string | null;
  readonly line: number | null;
  readonly column: string | null;
}

/** The imbalance price of each settlement period in the input. */
export function price(input: Input, options?: PriceOptions): PriceReport;
/** An invoice or a settlement report, checked line by line. */
export function check(input: Input, options?: CheckOptions): CheckReport;
/** Each BM unit's Transmission Loss Multiplier. */
export function losses(input: Input, options?: LossesOptions): LossesReport;
/** Annualised advances and estimated annual consumption from meter readings. */
export function eac(input: Input, options: EacOptions): EacReport;
