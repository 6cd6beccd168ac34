//! Imbalance prices with a row for each period and side, as report B1770 gives them.

use std::collections::BTreeMap;

use super::active::{ACTIVE, Inactive};
use super::daily_prices::side_named;
use super::price_unit::in_their_unit;
use super::system_prices::{PublishedPrices, check_single_pricing};
use super::{Fact, Records};
use crate::input::record::Record;
use crate::input::version::{RUN, Version};
use crate::input::{
    Column, DATE, END, Field, Heading, Hints, Layout, PERIOD, Row, START, Table, Unit, scale,
};
use crate::model::{Price, Problem, When, quote};
use crate::price::steps::Side;

static AMOUNT: Field =
    Field::new("imbalancePriceAmount", "imbalance price of the row's category", "imbalanceprice price")
        .measuring(Unit::Price);
static CATEGORY: Field = Field::new("priceCategory", "price category (excess or insufficient balance)", "");
static REVISION: Field = Field::new(
    "documentRevNum",
    "number of the revision",
    "documentrevisionnumber documentrevision revisionnumber revision",
);

pub static LAYOUT: Layout = Layout {
    name: "imbalance prices by category (B1770)",
    fields: &[&DATE, &PERIOD, &AMOUNT, &CATEGORY, &REVISION, &ACTIVE],
    needs: &[&[&AMOUNT], &[&CATEGORY], &[&DATE], &[&PERIOD]],
    unused: "timeseriesid businesstype controlarea curvetype resolution documenttype processtype documentid \
             docstatus documentstatus",
};

pub(super) static SIDE: Field =
    Field::new("priceType", "which price the row gives (SBP or SSP)", "priceside pricename");
static VALUE: Field =
    Field::new("priceValue", "price that the row gives", "value price").measuring(Unit::Price);
static UNIT: Field = Field::new("priceUnit", "unit of the row's price", "unit units uom");

/// The same in people's own words. A stack may have a price and its type too, so this is tried after that.
pub static BY_SIDE: Layout = Layout {
    name: "system prices, one row for each side",
    fields: &[&DATE, &PERIOD, &START, &END, &RUN, &VALUE, &SIDE, &UNIT],
    needs: &[&[&VALUE], &[&SIDE], &[&DATE, &START, &END]],
    unused: "",
};

/// A party with too little buys at SBP, and one with too much sells at SSP. A04 and A05 are ENTSO-E's codes.
const CATEGORIES: [(&str, Side); 2] =
    [("insufficientbalance insufficient a05", Side::Buy), ("excessbalance excess a04", Side::Sell)];

/// The lines and prices of one revision of one period.
#[derive(Default)]
struct Rows {
    buys: Vec<(u32, Price)>,
    sells: Vec<(u32, Price)>,
}

/// In a table of someone's own, a word in another column may show that these are not the system's prices in pounds.
fn check_words(table: &Table, sides: Column) -> Result<(), Problem> {
    let words = |index: usize| table.shape(index).texts;
    let is_foreign = |text: &String| {
        Hints::new(text).names_another_price() || Heading::new(text).qualifier().starts_with("eur")
    };
    let is_no_side = |text: &String| side_named(text).is_none();
    let odd = || {
        table
            .free_columns()
            .flat_map(words)
            .find(is_foreign)
            .or_else(|| words(sides.index?).into_iter().find(is_no_side))
    };
    let Some(text) = table.is(&BY_SIDE).then(odd).flatten() else { return Ok(()) };
    let cause = format!("The rows that say {} do not seem to hold system prices in pounds.", quote(&text));
    Err(Problem::new(cause, "Give only rows of SBP and SSP."))
}

pub(super) fn read(table: &mut Table, given: When, records: &mut Records) {
    let is_b1770 = table.is(&LAYOUT);
    let (fields, cure) = match is_b1770 {
        true => ([&AMOUNT, &CATEGORY], "Write Excess balance or Insufficient balance."),
        false => ([&VALUE, &SIDE], "Write SBP or SSP."),
    };
    let ([amount, category], revision, unit) =
        (fields.map(|field| table.column(field)), table.column(&REVISION), table.column(&UNIT));
    let (mut amounts, run) = ([amount], table.column(&RUN));
    if let Err(problem) = check_words(table, category).and_then(|()| in_their_unit(table, &mut amounts)) {
        return table.refuse(problem);
    }
    let [amount] = amounts;
    let mut inactive = Inactive::new(table);
    let mut periods = BTreeMap::<_, Rows>::new();
    table.each_period(given, |when, row| {
        if inactive.skips(row)? {
            return Ok(());
        }
        let by_category = || row.need(category, |row, category| row.choice(category, &CATEGORIES, cure));
        let side = side_named(row.text(category)).map_or_else(by_category, Ok)?;
        let scale = match row.filled(unit) {
            Some(text) => Some(
                scale(Unit::Price, Heading::new(text).qualifier())
                    .ok_or_else(|| row.refuse(unit, "does not suit a price", "Give it in £/MWh or p/kWh."))?,
            ),
            None => amount.scale,
        };
        let price = row.need(Column { scale, ..amount }, Row::price)?;
        let rows = periods.entry((when, row.run(run)?, row.integer(revision)?)).or_default();
        if side == Side::Buy { &mut rows.buys } else { &mut rows.sells }.push((row.line, price));
        Ok(())
    });
    inactive.finish(table);

    let name = table.name();
    for ((when, run, revision), Rows { buys, sells }) in periods {
        let version = Version { run, revision, is_indicative: is_b1770, ..Version::default() };
        if let ([], [(line, _), ..]) | ([(line, _), ..], []) = (&buys[..], &sells[..])
            && let Err(problem) = check_single_pricing(when, "Add the row of the other price category.")
        {
            return table.refuse(problem.on_line(*line));
        }
        // Each row is paired with the other category's first, so that two which differ are found to conflict.
        let other = |rows: &[(u32, Price)], own| rows.first().map_or(own, |&(_, price)| price);
        let from_buys = buys.iter().map(|&(line, buy)| (line, buy, other(&sells, buy)));
        let from_sells = sells.iter().map(|&(line, sell)| (line, other(&buys, sell), sell));
        records.statements.extend(from_buys.chain(from_sells).map(|(line, buy, sell)| {
            let prices = PublishedPrices { buy, sell, niv: None, code: None };
            Record::new(when, version, &name, line, Fact::Prices(prices))
        }));
    }
}
