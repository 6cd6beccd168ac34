//! The shape of every item at the crate's root in version 0.1.0. Most of this file passes by compiling.

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

use cashout::{
    ActionReport, Basis, BmUnitKind, Cause, CauseReport, Charge, CheckOptions, CheckReport, Clock,
    ColumnReport, Comparison, CreditedEnergy, Date, DateOrder, DayReport, Decimal, DecimalMark, Difference,
    EacBasis, EacEstimate, EacOptions, EacReport, Effect, Error, FailureReport, FigureReport, FileReport,
    GapReport, LineReport, LossesOptions, LossesReport, MeterAdvance, Money, Outcome, PeriodLosses,
    PeriodReport, Price, PriceOptions, PriceReport, Problem, ReadOptions, Reading, Rounding, RulesReport,
    Run, RunReport, Source, Stage, Status, StepReport, Sum, TableReport, Totals, TradingUnit, UnitLosses,
    Verdict, Volume, check, eac, losses, price,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

const _: fn(&[Source], &PriceOptions) -> Result<PriceReport, Error> = price;
const _: fn(&[Source], &CheckOptions) -> Result<CheckReport, Error> = check;
const _: fn(&[Source], &LossesOptions) -> Result<LossesReport, Error> = losses;
const _: fn(&[Source], &EacOptions) -> Result<EacReport, Error> = eac;
const _: fn(Outcome) -> bool = Outcome::has_differences;
const _: fn(&Source) -> &str = Source::name;
const _: fn(Date) -> jiff::civil::Date = |date| date;
const _: fn(Decimal) -> rust_decimal::Decimal = |decimal| decimal;

/// This compiles only while `value` is a `const fn`.
const fn _values(volume: Volume, price: Price, money: Money) -> [Decimal; 3] {
    [volume.value(), price.value(), money.value()]
}

macro_rules! implement {
    ($([$($name:ty),* $(,)?]: { $($bounds:tt)* })*) => {$(
        const _: () = {
            const fn has<T: $($bounds)* + Send + Sync + Unpin + 'static>() {}
            $(has::<$name>();)*
        };
    )*};
}

implement! {
    [Source]: { Clone + Debug }
    [Problem]: { Display }
    [Error]: { std::error::Error + From<Problem> }
    [Volume]: { Mul<Price, Output = Money> }
    [Volume, Price, Money]: {
        Copy + Debug + Default + Display + Ord + Hash + Serialize + DeserializeOwned + From<Decimal>
        + Into<Decimal> + Add<Output = T> + Sub<Output = T> + AddAssign + SubAssign + Neg<Output = T>
        + Mul<Decimal, Output = T> + std::iter::Sum
    }
    [Run, Cause]: { Copy + Debug + Ord + Hash + Serialize + DeserializeOwned }
    [
        CauseReport, CheckReport, DayReport, FigureReport, GapReport, RunReport, Verdict, Error, Problem, Sum,
        ColumnReport, TableReport,
    ]: { Clone + Debug + Eq + Serialize + DeserializeOwned }
    [Charge, Status]: { Copy + Debug + Default + Ord + Serialize + DeserializeOwned }
    [CheckOptions, LineReport, LossesOptions, EacOptions, PriceOptions, FileReport, ReadOptions]: {
        Clone + Debug + Default + Eq + Serialize + DeserializeOwned
    }
    [Outcome, TradingUnit, Clock]: { Copy + Debug + Eq + Serialize + DeserializeOwned }
    [Rounding, Totals, Reading, DateOrder, DecimalMark]: {
        Copy + Debug + Default + Eq + Serialize + DeserializeOwned
    }
    [Stage]: { Copy + Debug + Default + Ord + Hash + Serialize + DeserializeOwned }
    [Basis]: { Copy + Debug + Default + Ord + Serialize }
    [BmUnitKind, EacBasis]: { Copy + Debug + Eq + Serialize }
    [
        CreditedEnergy, LossesReport, PeriodLosses, UnitLosses, EacEstimate, EacReport, MeterAdvance,
        Comparison, Difference, ActionReport, Effect, FailureReport, PeriodReport, PriceReport, RulesReport,
        StepReport,
    ]: { Clone + Debug + Eq + Serialize }
}

macro_rules! fields {
    ($($name:ty { $($field:ident: $type:ty),* $(,)? })*) => {$($(
        const _: fn($name) -> $type = |value| value.$field;
    )*)*};
}

fields! {
    CauseReport { cause: Cause, lines: usize, difference: Option<Money> }
    CheckOptions {
        total: Option<Decimal>, vat: Option<Decimal>, tolerance: Option<Decimal>, rounding: Option<Rounding>,
        paid_is_positive: bool, import_is_positive: bool, bought_is_positive: bool, kwh: bool,
        runs_bill_changes: bool, zone: Option<u8>, trading_unit: Option<TradingUnit>,
        reading: Option<Reading>, party: Option<String>, ignore_checksum: bool, read: ReadOptions,
    }
    CheckReport {
        verdict: Verdict, totals: Totals, totals_with_vat: Option<Totals>, causes: Vec<CauseReport>,
        lines: Vec<LineReport>, gaps: Vec<GapReport>, runs: Vec<RunReport>, days: Vec<DayReport>,
        figures: Vec<FigureReport>, assumptions: Vec<String>, warnings: Vec<String>, files: Vec<FileReport>,
    }
    DayReport {
        settlement_date: Date, charge: Charge, billed: Money, recomputed: Option<Money>, status: Status,
    }
    FigureReport {
        settlement_date: Date, settlement_period: Option<u8>, subject: String, quantity: String,
        reported: Decimal, recomputed: Option<Decimal>, status: Status,
    }
    GapReport { account: Option<String>, settlement_date: Date, settlement_period: u8, periods: usize }
    LineReport {
        settlement_date: Date, settlement_period: Option<u8>, account: Option<String>, run: Option<Run>,
        charge: Charge, imbalance_volume: Option<Volume>, price: Option<Price>, recomputed: Option<Money>,
        billed: Option<Money>, difference: Option<Money>, status: Status, cause: Option<Cause>,
        explanation: Option<String>, file: String, line: u32,
    }
    RunReport { run: Run, full: Totals, change: Option<Totals> }
    Totals { recomputed: Money, billed: Option<Money>, difference: Option<Money> }
    Verdict {
        outcome: Outcome, headline: String, details: Vec<String>, matching: usize, differing: usize,
        not_checked: usize,
    }
    Error { problems: Vec<Problem> }
    Problem { file: Option<String>, line: Option<u32>, column: Option<String>, cause: String, cure: String }
    Sum { label: String, terms: String, result: String }
    CreditedEnergy { party: Option<String>, lead: bool, volume: Volume }
    LossesOptions { date: Option<Date>, period: Option<u8>, read: ReadOptions }
    LossesReport {
        units: Vec<UnitLosses>, periods: Vec<PeriodLosses>, files: Vec<FileReport>, warnings: Vec<String>,
    }
    PeriodLosses {
        settlement_date: Option<Date>, settlement_period: Option<u8>, losses: Option<Volume>,
        delivering_offset: Option<Decimal>, offtaking_offset: Option<Decimal>,
    }
    UnitLosses {
        settlement_date: Option<Date>, settlement_period: Option<u8>, bm_unit: String, trading_unit: String,
        kind: BmUnitKind, delivering: bool, metered_volume: Volume, transmission_loss_factor: Option<Decimal>,
        transmission_loss_multiplier: Decimal, credited_energy: Vec<CreditedEnergy>,
    }
    EacEstimate {
        mpan: Option<String>, register: Option<String>, supplier: Option<String>, from: Date,
        to: Option<Date>, eac: Decimal, basis: EacBasis,
    }
    EacOptions {
        smoothing: Option<Decimal>, previous_eac: Option<Decimal>, digits: Option<u8>, read: ReadOptions,
    }
    EacReport {
        advances: Vec<MeterAdvance>, estimates: Vec<EacEstimate>, files: Vec<FileReport>,
        warnings: Vec<String>,
    }
    MeterAdvance {
        mpan: Option<String>, register: Option<String>, supplier: Option<String>, from: Date, to: Date,
        advance: Decimal, deemed: bool, fyc: Decimal, aa: Decimal, aaaf: Option<Decimal>,
        eac: Option<Decimal>,
    }
    Comparison {
        matches: bool, rows_compared: usize, system_buy_price: Option<Price>,
        system_sell_price: Option<Price>, prices_match: Option<bool>, first_difference: Option<Difference>,
    }
    Difference {
        step: &'static str, row: Option<usize>, id: Option<String>, calculated: String, published: String,
    }
    PriceOptions {
        date: Option<Date>, period: Option<u8>, reading: Option<Reading>, rules: Option<String>,
        bpa: Option<Decimal>, spa: Option<Decimal>, market_price: Option<Decimal>, lolp: Option<Decimal>,
        outside_stor_window: bool, par: Option<Decimal>, rpar: Option<Decimal>, dmat: Option<Decimal>,
        cadl: Option<u16>, voll: Option<Decimal>, zone: Option<u8>, summary: bool, read: ReadOptions,
    }
    ColumnReport { heading: String, field: Option<String>, recognised: bool }
    FileReport { name: String, format: String, tables: Vec<TableReport>, notes: Vec<String> }
    ReadOptions {
        columns: BTreeMap<String, String>, decimal_mark: Option<DecimalMark>, date_order: Option<DateOrder>,
        clock: Option<Clock>,
    }
    TableReport { content: String, rows: u32, columns: Vec<ColumnReport> }
    ActionReport {
        id: Option<String>, acceptance_id: Option<i64>, bid_offer_pair_id: Option<i8>, kind: &'static str,
        so_flag: bool, cadl_flag: bool, emergency_flag: bool, stor_provider_flag: bool,
        reserve_scarcity_price: Option<Price>, original_price: Option<Price>, volume: Volume,
        dmat_adjusted_volume: Volume, arbitrage_adjusted_volume: Volume, niv_adjusted_volume: Volume,
        par_adjusted_volume: Volume, repriced_indicator: bool, final_price: Option<Price>,
        transmission_loss_multiplier: Decimal,
    }
    Effect { row: usize, name: String, text: String }
    FailureReport { settlement_date: Option<Date>, settlement_period: Option<u8>, problems: Vec<Problem> }
    PeriodReport {
        settlement_date: Option<Date>, settlement_period: Option<u8>, system_buy_price: Price,
        system_sell_price: Price, net_imbalance_volume: Option<Volume>, price_derivation_code: Option<char>,
        replacement_price: Option<Price>, buy_price_adjustment: Option<Price>,
        sell_price_adjustment: Option<Price>, sbr_adjustment: Option<Price>, market_price: Option<Price>,
        total_accepted_offer_volume: Option<Volume>, total_accepted_bid_volume: Option<Volume>,
        total_arbitrage_volume: Option<Volume>, total_niv_tagged_volume: Option<Volume>, basis: Basis,
        rules: RulesReport, reading: Reading, other_reading_price: Option<Price>, set_by: Vec<String>,
        comparison: Option<Comparison>, warnings: Vec<String>, stack: Vec<ActionReport>,
        steps: Vec<StepReport>,
    }
    PriceReport {
        periods: Vec<PeriodReport>, failures: Vec<FailureReport>, files: Vec<FileReport>,
        warnings: Vec<String>,
    }
    RulesReport {
        name: &'static str, dual_price: bool, par: Option<Volume>, rpar: Option<Volume>, dmat: Volume,
        cadl: u16, voll: Option<Price>, overridden: Vec<&'static str>,
    }
    StepReport {
        stage: Stage, title: &'static str, paragraphs: &'static str, purpose: &'static str,
        findings: Vec<String>, sums: Vec<Sum>, effects: Vec<Effect>,
    }
}

macro_rules! variants {
    ($($name:ident { $($variant:ident = $json:literal),* $(,)? })*) => {$($(
        assert_eq!(serde_json::to_value($name::$variant).unwrap(), $json);
    )*)*};
}

#[test]
fn every_variant_keeps_its_name_in_json() {
    variants! {
        Run { Ii = "II", Sf = "SF", R1 = "R1", R2 = "R2", R3 = "R3", Rf = "RF", Df = "DF" }
        Charge {
            EnergyImbalance = "energy-imbalance", BmUnit = "bm-unit", NonDelivery = "non-delivery",
            InformationImbalance = "information-imbalance", Residual = "residual", Other = "other",
        }
        Outcome {
            Matches = "matches", PartlyChecked = "partly-checked", NotChecked = "not-checked",
            Overbilled = "overbilled", Underbilled = "underbilled", Differs = "differs",
        }
        Rounding { HalfUp = "half-up", HalfEven = "half-even", Down = "down", None = "none" }
        Status { Matches = "matches", NotChecked = "not-checked", Differs = "differs" }
        TradingUnit { Delivering = "delivering", Offtaking = "offtaking" }
        Stage {
            Actions = "actions", Stor = "stor", Ranking = "ranking", Tagging = "tagging",
            Classification = "classification", Niv = "niv", Replacement = "replacement", Par = "par",
            Adjuster = "adjuster", Price = "price",
        }
        Basis {
            Stack = "stack", Acceptances = "acceptances", Published = "published",
            Adjustments = "adjustments",
        }
        BmUnitKind {
            Cva = "cva", Supplier = "supplier", Interconnector = "interconnector", Secondary = "secondary",
        }
        EacBasis {
            Previous = "previous", Smoothed = "smoothed", Initial = "initial", Override = "override",
            Unmetered = "unmetered",
        }
        Reading { Live = "live", Text = "text" }
        Clock { Utc = "utc", Local = "local" }
        DateOrder { DayFirst = "day-first", MonthFirst = "month-first" }
        DecimalMark { Point = "point", Comma = "comma" }
        Cause {
            SignReversed = "sign-reversed", KwhForMwh = "kwh-for-mwh", WrongPeriod = "wrong-period",
            OtherPrice = "sbp-ssp-swapped", EarlierRun = "earlier-run", TlmLeftOut = "tlm-left-out",
            ServicesLeftOut = "balancing-services-left-out", Rounding = "rounding",
            RunChange = "change-since-last-run", BilledPrice = "billed-price", BilledVolume = "billed-volume",
            Doubled = "doubled", ImpossiblePeriod = "impossible-period", DoesNotAddUp = "does-not-add-up",
            Unexplained = "unexplained", NoPrice = "no-price", NoVolume = "no-volume", NoTlm = "no-tlm",
            Conflicting = "conflicting", NotBilled = "not-billed", NotRecomputable = "not-recomputable",
        }
    }
}

#[test]
fn variants_keep_their_order() {
    assert!([Run::Ii, Run::Sf, Run::R1, Run::R2, Run::R3, Run::Rf, Run::Df].is_sorted());
    assert!([Status::Matches, Status::NotChecked, Status::Differs].is_sorted());
    assert!([Basis::Stack, Basis::Acceptances, Basis::Published, Basis::Adjustments].is_sorted());
    use Stage::*;
    assert!(
        [Actions, Stor, Ranking, Tagging, Classification, Niv, Replacement, Par, Adjuster, Price].is_sorted()
    );
}

#[test]
fn defaults_stay() {
    assert_eq!((Reading::Live, Rounding::HalfUp, Basis::Stack, Stage::Actions), Default::default());
    assert_eq!((Status::NotChecked, Charge::EnergyImbalance), Default::default());
    assert_eq!((DecimalMark::Point, DateOrder::DayFirst), Default::default());
}
