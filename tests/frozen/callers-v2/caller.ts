// A TypeScript program written against the second release of the package. It passes by type-checking.

import { type CashoutError, check } from "cashout";
import type {
  Answer, Cause, CheckOptions, CheckReport, ColumnReport, EacEstimate, FileReport, Input, LineReport, MeterAdvance,
  Money, OtherAmount, P194Quantities, PeriodReport, Price, Problem, Question, ReadOptions, SheetChoice,
  SheetReport, Status, TableReport, Topic, Verdict, Volume,
} from "cashout";

export function answered(input: Input, question: Question): CheckReport | null {
  const { options } = question.answers[0];
  return options ? check(input, options) : null;
}

export const sheetOf = (error: CashoutError): string | null => error.sheet;

const read: ReadOptions = { sheets: { Old: "read", Notes: "ignore" } };
export const options: CheckOptions[] = [
  { llf: 1.05, share: 95, shortShare: 110, longShare: 90, spread: 2, shortSpread: 3, longSpread: 1, fee: 1.5 },
  { llf: "1", share: "1", shortShare: "1", longShare: "1", spread: "1", shortSpread: "1", longSpread: "1", fee: "1" },
  { volumePlaces: 2, sitePerTable: true, repeatsAreBilled: true, confirm: ["signs", "terms"], read },
];

/** Compiles while every `Given` is a `Wanted`. */
type Fits<Given extends Wanted, Wanted> = Given;
type Words = string | null;

export type Codes = [
  Fits<"price-may-be-revised" | "no-earlier-run", Cause>,
  Fits<"read" | "ignore", SheetChoice>,
  Fits<"columns" | "sheets" | "units" | "signs" | "dates" | "times" | "runs", Topic>,
  Fits<"repeats" | "blanks" | "rounding" | "terms" | "prices" | "totals" | "reading", Topic>,
];

export type Results = [
  Fits<CheckReport, { questions: Question[]; otherAmounts: OtherAmount[] }>,
  Fits<Verdict, { provisional: boolean; pricesOnly: boolean }>,
  Fits<Question, { topic: Topic; text: string; file: Words; sheet: Words; column: Words; answers: Answer[] }>,
  Fits<Answer, { text: string; option: Words; options: CheckOptions | null; consequence: Words }>,
  Fits<OtherAmount, { label: string; file: string; sheet: Words; line: number | null; amount: Money | null }>,
  Fits<OtherAmount, { status: Status; leftOut: boolean; explanation: string }>,
  Fits<LineReport["contractPrice"], Price | null | undefined>,
  Fits<LineReport["fee"], Money | null | undefined>,
  Fits<LineReport["sheet"], Words | undefined>,
  Fits<FileReport, { sheets: SheetReport[] }>,
  Fits<FileReport["options"], string[] | undefined>,
  Fits<SheetReport, { name: string; key: string; hidden: boolean; read: boolean }>,
  Fits<TableReport, { sheet: Words }>,
  Fits<TableReport["preview"], string[][] | undefined>,
  Fits<ColumnReport["key"], string | undefined>,
  Fits<ColumnReport["meaning" | "reason"], Words | undefined>,
  Fits<Problem["sheet"] | Problem["option"], Words | undefined>,
  Fits<MeterAdvance["meterId"] | EacEstimate["meterId"], Words | undefined>,
  Fits<PeriodReport, { startTime: Words; p194: P194Quantities | null; pricedBy: string[]; reason: Words }>,
  Fits<P194Quantities, Record<"ebca" | "uebca" | "esca" | "uesca", Money>>,
  Fits<P194Quantities, Record<"tquao" | "ttquao" | "sbva" | "tsbva" | "tquab" | "ttquab" | "ssva" | "tssva", Volume>>,
  Fits<P194Quantities, Record<`${"" | "nt" | "nu" | "pt" | "u"}${"ebva" | "esva"}`, Volume>>,
];
