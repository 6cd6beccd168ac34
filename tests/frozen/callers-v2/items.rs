//! The shape of what the second release added at the crate's root. Most of this file passes by compiling.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{Debug, Display};
use std::hash::Hash;

use cashout::{
    ActionReport, Answer, BalancingAction, BalancingPeriod, Cause, CheckOptions, CheckReport, ColumnReport, Date,
    Decimal, EacEstimate, EnergyAccount, Error, FileReport, ImbalanceCharge, LineReport, MeterAdvance, Money,
    OtherAmount, P194Quantities, PeriodReport, Price, PriceOptions, Problem, Question, ReadOptions, RulesReport,
    SettlementPeriod, SheetChoice, SheetReport, Stage, Status, StepReport, TableReport, Timestamp, Topic, Verdict,
    Volume, rules_on,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

const _: fn(Timestamp) -> jiff::Timestamp = |instant| instant;
const _: fn(Date) -> Result<RulesReport, Error> = rules_on;
const _: fn(Date, i64) -> Result<SettlementPeriod, Problem> = SettlementPeriod::new;
const _: fn(Timestamp) -> Result<SettlementPeriod, Problem> = SettlementPeriod::containing;
const _: fn(Date) -> Result<Vec<SettlementPeriod>, Problem> = SettlementPeriod::all_on;
const _: fn(SettlementPeriod) -> Date = SettlementPeriod::date;
const _: fn(SettlementPeriod) -> u8 = SettlementPeriod::number;
const _: [fn(SettlementPeriod) -> Timestamp; 2] = [SettlementPeriod::start, SettlementPeriod::end];
const _: fn(&BalancingPeriod, &PriceOptions) -> Result<PeriodReport, Error> = BalancingPeriod::price;
const _: fn(&PeriodReport, Stage) -> Option<&StepReport> = PeriodReport::step;
const _: fn(&ActionReport, Stage) -> Volume = ActionReport::volume_after;
const _: fn(EnergyAccount, Price, Price) -> Result<ImbalanceCharge, Error> = EnergyAccount::imbalance_charge;
const _: fn(Volume, u32) -> Volume = Volume::rounded;
const _: fn(Price, u32) -> Price = Price::rounded;
const _: fn(Money, u32) -> Money = Money::rounded;

macro_rules! implement {
    ($([$($name:ty),* $(,)?]: { $($bounds:tt)* })*) => {$(
        const _: () = {
            const fn has<T: $($bounds)* + Send + Sync + Unpin + 'static>() {}
            $(has::<$name>();)*
        };
    )*};
}

implement! {
    [SettlementPeriod]: { Copy + Debug + Display + Ord + Hash }
    [BalancingAction, BalancingPeriod]: { Clone + Debug + Eq }
    [EnergyAccount, ImbalanceCharge]: { Copy + Debug + Eq }
    [P194Quantities]: { Clone + Debug + Eq + Serialize }
    [Answer, OtherAmount, Question, SheetReport]: { Clone + Debug + Eq + Serialize + DeserializeOwned }
    [SheetChoice]: { Copy + Debug + Eq + Serialize + DeserializeOwned }
    [Topic]: { Copy + Debug + Ord + Serialize + DeserializeOwned }
}

macro_rules! fields {
    ($($name:ty { $($field:ident: $type:ty),* $(,)? })*) => {$($(
        const _: fn($name) -> $type = |value| value.$field;
    )*)*};
}

fields! {
    Answer { text: String, option: Option<String>, options: Option<CheckOptions>, consequence: Option<String> }
    CheckOptions {
        llf: Option<Decimal>, share: Option<Decimal>, short_share: Option<Decimal>, long_share: Option<Decimal>,
        spread: Option<Decimal>, short_spread: Option<Decimal>, long_spread: Option<Decimal>,
        fee: Option<Decimal>, volume_places: Option<u8>, site_per_table: bool, repeats_are_billed: bool,
        confirm: BTreeSet<Topic>,
    }
    CheckReport { questions: Vec<Question>, other_amounts: Vec<OtherAmount> }
    ColumnReport { key: String, meaning: Option<String>, reason: Option<String> }
    EacEstimate { meter_id: Option<String> }
    FileReport { sheets: Vec<SheetReport>, options: BTreeSet<String> }
    ImbalanceCharge { imbalance_volume: Volume, price: Price, cashflow: Money }
    LineReport { contract_price: Option<Price>, fee: Option<Money>, sheet: Option<String> }
    MeterAdvance { meter_id: Option<String> }
    OtherAmount {
        label: String, file: String, sheet: Option<String>, line: Option<u32>, amount: Option<Money>,
        status: Status, left_out: bool, explanation: String,
    }
    P194Quantities {
        tquao: Volume, ttquao: Volume, sbva: Volume, tsbva: Volume, ebva: Volume, ebca: Money, ntebva: Volume,
        nuebva: Volume, ptebva: Volume, uebva: Volume, uebca: Money, tquab: Volume, ttquab: Volume, ssva: Volume,
        tssva: Volume, esva: Volume, esca: Money, ntesva: Volume, nuesva: Volume, ptesva: Volume, uesva: Volume,
        uesca: Money,
    }
    PeriodReport {
        start_time: Option<Timestamp>, p194: Option<Box<P194Quantities>>, priced_by: Vec<String>,
        reason: Option<String>,
    }
    Problem { sheet: Option<String>, option: Option<String> }
    Question {
        topic: Topic, text: String, file: Option<String>, sheet: Option<String>, column: Option<String>,
        answers: Vec<Answer>,
    }
    ReadOptions { sheets: BTreeMap<String, SheetChoice> }
    SheetReport { name: String, key: String, hidden: bool, read: bool }
    TableReport { sheet: Option<String>, preview: Vec<Vec<String>> }
    Verdict { provisional: bool, prices_only: bool }
}

macro_rules! variants {
    ($($name:ident { $($variant:ident = $json:literal),* $(,)? })*) => {$($(
        assert_eq!(serde_json::to_value($name::$variant).unwrap(), $json);
    )*)*};
}

#[test]
fn every_variant_keeps_its_name_in_json() {
    variants! {
        Cause { PriceRevised = "price-may-be-revised", NoEarlierRun = "no-earlier-run" }
        SheetChoice { Read = "read", Ignore = "ignore" }
        Topic {
            Columns = "columns", Sheets = "sheets", Units = "units", Signs = "signs", Dates = "dates",
            Times = "times", Runs = "runs", Repeats = "repeats", Blanks = "blanks", Rounding = "rounding",
            Terms = "terms", Prices = "prices", Totals = "totals", Reading = "reading",
        }
    }
}
