// A TypeScript program written against version 0.1.0 of the package. It passes by type-checking.

import { CashoutError, check, eac, losses, price } from "cashout";
import type {
  Decimal,
  Price,
  Volume,
  Money,
  IsoDate,
  Content,
  NamedContent,
  Input,
  Reading,
  Run,
  ActionReport,
  PeriodReport,
  PriceReport,
  FailureReport,
  RulesReport,
  StepReport,
  Effect,
  EacOptions,
  EacReport,
  MeterAdvance,
  EacEstimate,
  EacBasis,
  BmUnitKind,
  LossesOptions,
  LossesReport,
  UnitLosses,
  CreditedEnergy,
  PeriodLosses,
  Stage,
  Sum,
  Problem,
  DecimalMark,
  DateOrder,
  Clock,
  ReadOptions,
  FileReport,
  TableReport,
  ColumnReport,
  PriceOptions,
  Comparison,
  Difference,
  Cause,
  CheckReport,
  Verdict,
  Outcome,
  Totals,
  CauseReport,
  GapReport,
  RunReport,
  DayReport,
  FigureReport,
  LineReport,
  Status,
  Charge,
  CheckOptions,
  Rounding,
  TradingUnit,
  Basis,
} from "cashout";
import { CashoutWalkthrough, type PriceDetail } from "cashout/element";

const contents: Content[] = ["", new ArrayBuffer(0), new Uint8Array(), [{ volume: 1 }], { data: [] }];
const named: NamedContent = { name: "stack", content: contents[0] };
const input: Input = [named, ...contents];
export const figures: [Decimal, Price, Volume, Money, IsoDate] = ["1", "1", "1", "1", "2024-01-15"];
export const texts: string[] = figures;

export const reports = (
  options: [PriceOptions, CheckOptions, LossesOptions, EacOptions],
): [PriceReport, CheckReport, LossesReport, EacReport] => [
  price(input, options[0]),
  check(input, options[1]),
  losses(input, options[2]),
  eac(input, options[3]),
];
export const withoutOptions = [price(named), check(""), losses(contents)];

export const placeOf = (
  error: unknown,
): [Problem[], string | null, number | null, string | null, string] | null =>
  error instanceof CashoutError
    ? [error.problems, error.file, error.line, error.column, error.message]
    : null;

const element: CashoutWalkthrough = document.createElement("cashout-walkthrough");
export const isDefined: boolean = element instanceof CashoutWalkthrough;
element.addEventListener("cashout-price", ({ detail }) => texts.push(detail.systemBuyPrice));
element.addEventListener("cashout-error", ({ detail }) => texts.push(detail.message));

/** Compiles while every `Given` is a `Wanted`. */
type Fits<Given extends Wanted, Wanted> = Given;
/** Compiles while `Now` has each option of `Then`, and takes every value that it took. */
type Takes<Now, Then extends Now & { [Name in Exclude<keyof Then, keyof Now>]: never }> = Then;

export type Codes = [
  Fits<"live" | "text", Reading>,
  Fits<"II" | "SF" | "R1" | "R2" | "R3" | "RF" | "DF", Run>,
  Fits<"previous" | "smoothed" | "initial" | "override" | "unmetered", EacBasis>,
  Fits<"cva" | "supplier" | "interconnector" | "secondary", BmUnitKind>,
  Fits<
    | "actions"
    | "stor"
    | "ranking"
    | "tagging"
    | "classification"
    | "niv"
    | "replacement"
    | "par"
    | "adjuster"
    | "price",
    Stage
  >,
  Fits<"point" | "comma", DecimalMark>,
  Fits<"day-first" | "month-first", DateOrder>,
  Fits<"utc" | "local", Clock>,
  Fits<
    | "sign-reversed"
    | "kwh-for-mwh"
    | "wrong-period"
    | "sbp-ssp-swapped"
    | "earlier-run"
    | "tlm-left-out"
    | "balancing-services-left-out"
    | "rounding"
    | "change-since-last-run"
    | "billed-price"
    | "billed-volume"
    | "doubled"
    | "impossible-period"
    | "does-not-add-up"
    | "unexplained"
    | "no-price"
    | "no-volume"
    | "no-tlm"
    | "conflicting"
    | "not-billed"
    | "not-recomputable",
    Cause
  >,
  Fits<"matches" | "partly-checked" | "not-checked" | "overbilled" | "underbilled" | "differs", Outcome>,
  Fits<"matches" | "not-checked" | "differs", Status>,
  Fits<
    "energy-imbalance" | "bm-unit" | "non-delivery" | "information-imbalance" | "residual" | "other",
    Charge
  >,
  Fits<"half-up" | "half-even" | "down" | "none", Rounding>,
  Fits<"delivering" | "offtaking", TradingUnit>,
  Fits<"stack" | "acceptances" | "published" | "adjustments", Basis>,
];

export type Options = [
  Takes<
    EacOptions,
    {
      smoothing?: Decimal | number | null;
      previousEac?: Decimal | number | null;
      digits?: number | null;
      read?: ReadOptions;
    }
  >,
  Takes<LossesOptions, { date?: IsoDate | null; period?: number | null; read?: ReadOptions }>,
  Takes<
    ReadOptions,
    { columns?: Record<string, string>; decimalMark?: DecimalMark; dateOrder?: DateOrder; clock?: Clock }
  >,
  Takes<
    PriceOptions,
    {
      date?: IsoDate | null;
      period?: number | null;
      reading?: Reading | null;
      rules?: string | null;
      bpa?: Decimal | number | null;
      spa?: Decimal | number | null;
      marketPrice?: Decimal | number | null;
      lolp?: Decimal | number | null;
      outsideStorWindow?: boolean;
      par?: Decimal | number | null;
      rpar?: Decimal | number | null;
      dmat?: Decimal | number | null;
      cadl?: number | null;
      voll?: Decimal | number | null;
      zone?: number | null;
      summary?: boolean;
      read?: ReadOptions;
    }
  >,
  Takes<
    CheckOptions,
    {
      total?: Decimal | number | null;
      vat?: Decimal | number | null;
      tolerance?: Decimal | number | null;
      rounding?: Rounding | null;
      paidIsPositive?: boolean;
      importIsPositive?: boolean;
      boughtIsPositive?: boolean;
      kwh?: boolean;
      runsBillChanges?: boolean;
      zone?: number | null;
      tradingUnit?: TradingUnit | null;
      reading?: Reading | null;
      party?: string | null;
      ignoreChecksum?: boolean;
      read?: ReadOptions;
    }
  >,
];

export type Results = [
  Fits<
    ActionReport,
    {
      id: string | null;
      acceptanceId: number | null;
      bidOfferPairId: number | null;
      type: string;
      soFlag: boolean;
      cadlFlag: boolean;
      emergencyFlag: boolean;
      storProviderFlag: boolean;
      reserveScarcityPrice: Price | null;
      originalPrice: Price | null;
      volume: Volume;
      dmatAdjustedVolume: Volume;
      arbitrageAdjustedVolume: Volume;
      nivAdjustedVolume: Volume;
      parAdjustedVolume: Volume;
      repricedIndicator: boolean;
      finalPrice: Price | null;
      transmissionLossMultiplier: Decimal;
    }
  >,
  Fits<
    PeriodReport,
    {
      settlementDate: IsoDate | null;
      settlementPeriod: number | null;
      systemBuyPrice: Price;
      systemSellPrice: Price;
      netImbalanceVolume: Volume | null;
      priceDerivationCode: string | null;
      replacementPrice: Price | null;
      buyPriceAdjustment: Price | null;
      sellPriceAdjustment: Price | null;
      sbrAdjustment: Price | null;
      marketPrice: Price | null;
      totalAcceptedOfferVolume: Volume | null;
      totalAcceptedBidVolume: Volume | null;
      totalArbitrageVolume: Volume | null;
      totalNivTaggedVolume: Volume | null;
      basis: Basis;
      rules: RulesReport;
      reading: Reading;
      otherReadingPrice: Price | null;
      setBy: string[];
      comparison: Comparison | null;
      warnings: string[];
      stack: ActionReport[];
      steps: StepReport[];
    }
  >,
  Fits<
    PriceReport,
    { periods: PeriodReport[]; failures: FailureReport[]; files: FileReport[]; warnings: string[] }
  >,
  Fits<
    FailureReport,
    { settlementDate: IsoDate | null; settlementPeriod: number | null; problems: Problem[] }
  >,
  Fits<
    RulesReport,
    {
      name: string;
      dualPrice: boolean;
      par: Volume | null;
      rpar: Volume | null;
      dmat: Volume;
      cadl: number;
      voll: Price | null;
      overridden: string[];
    }
  >,
  Fits<
    StepReport,
    {
      stage: Stage;
      title: string;
      paragraphs: string;
      purpose: string;
      findings: string[];
      sums: Sum[];
      effects: Effect[];
    }
  >,
  Fits<Effect, { row: number; name: string; text: string }>,
  Fits<
    EacReport,
    { advances: MeterAdvance[]; estimates: EacEstimate[]; files: FileReport[]; warnings: string[] }
  >,
  Fits<
    MeterAdvance,
    {
      mpan: string | null;
      register: string | null;
      supplier: string | null;
      from: IsoDate;
      to: IsoDate;
      advance: Decimal;
      deemed: boolean;
      fyc: Decimal;
      aa: Decimal;
      aaaf: Decimal | null;
      eac: Decimal | null;
    }
  >,
  Fits<
    EacEstimate,
    {
      mpan: string | null;
      register: string | null;
      supplier: string | null;
      from: IsoDate;
      to: IsoDate | null;
      eac: Decimal;
      basis: EacBasis;
    }
  >,
  Fits<
    LossesReport,
    { units: UnitLosses[]; periods: PeriodLosses[]; files: FileReport[]; warnings: string[] }
  >,
  Fits<
    UnitLosses,
    {
      settlementDate: IsoDate | null;
      settlementPeriod: number | null;
      bmUnit: string;
      tradingUnit: string;
      kind: BmUnitKind;
      delivering: boolean;
      meteredVolume: Volume;
      transmissionLossFactor: Decimal | null;
      transmissionLossMultiplier: Decimal;
      creditedEnergy: CreditedEnergy[];
    }
  >,
  Fits<CreditedEnergy, { party: string | null; lead: boolean; volume: Volume }>,
  Fits<
    PeriodLosses,
    {
      settlementDate: IsoDate | null;
      settlementPeriod: number | null;
      losses: Volume | null;
      deliveringOffset: Decimal | null;
      offtakingOffset: Decimal | null;
    }
  >,
  Fits<Sum, { label: string; terms: string; result: string }>,
  Fits<
    Problem,
    { file: string | null; line: number | null; column: string | null; cause: string; cure: string }
  >,
  Fits<FileReport, { name: string; format: string; tables: TableReport[]; notes: string[] }>,
  Fits<TableReport, { content: string; rows: number; columns: ColumnReport[] }>,
  Fits<ColumnReport, { heading: string; field: string | null; recognised: boolean }>,
  Fits<
    Comparison,
    {
      matches: boolean;
      rowsCompared: number;
      systemBuyPrice: Price | null;
      systemSellPrice: Price | null;
      pricesMatch: boolean | null;
      firstDifference: Difference | null;
    }
  >,
  Fits<
    Difference,
    { step: string; row: number | null; id: string | null; calculated: string; published: string }
  >,
  Fits<
    CheckReport,
    {
      verdict: Verdict;
      totals: Totals;
      totalsWithVat: Totals | null;
      causes: CauseReport[];
      lines: LineReport[];
      gaps: GapReport[];
      runs: RunReport[];
      days: DayReport[];
      figures: FigureReport[];
      assumptions: string[];
      warnings: string[];
      files: FileReport[];
    }
  >,
  Fits<
    Verdict,
    {
      outcome: Outcome;
      headline: string;
      details: string[];
      matching: number;
      differing: number;
      notChecked: number;
    }
  >,
  Fits<Totals, { recomputed: Money; billed: Money | null; difference: Money | null }>,
  Fits<CauseReport, { cause: Cause; lines: number; difference: Money | null }>,
  Fits<
    GapReport,
    { account: string | null; settlementDate: IsoDate; settlementPeriod: number; periods: number }
  >,
  Fits<RunReport, { run: Run; full: Totals; change: Totals | null }>,
  Fits<
    DayReport,
    { settlementDate: IsoDate; charge: Charge; billed: Money; recomputed: Money | null; status: Status }
  >,
  Fits<
    FigureReport,
    {
      settlementDate: IsoDate;
      settlementPeriod: number | null;
      subject: string;
      quantity: string;
      reported: Decimal;
      recomputed: Decimal | null;
      status: Status;
    }
  >,
  Fits<
    LineReport,
    {
      settlementDate: IsoDate;
      settlementPeriod: number | null;
      account: string | null;
      run: Run | null;
      charge: Charge;
      imbalanceVolume: Volume | null;
      price: Price | null;
      recomputed: Money | null;
      billed: Money | null;
      difference: Money | null;
      status: Status;
      cause: Cause | null;
      explanation: string | null;
      file: string;
      line: number;
    }
  >,
  Fits<
    PriceDetail,
    {
      settlementDate: string | null;
      settlementPeriod: number | null;
      systemBuyPrice: string;
      systemSellPrice: string;
      netImbalanceVolume: string;
    }
  >,
];
