//! Imbalance prices as report B1770 gives them: a row for each period and price category.

use std::collections::BTreeMap;

use super::active::{ACTIVE, Inactive};
use super::system_prices::{PublishedPrices, check_single_pricing};
use super::{Fact, Records};
use crate::input::record::Record;
use crate::input::version::Version;
use crate::input::{DATE, Field, Layout, PERIOD, Row, Table, Unit};
use crate::model::{Price, When};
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

/// A party with too little buys at SBP, and one with too much sells at SSP. A04 and A05 are ENTSO-E's codes.
const CATEGORIES: [(&str, Side); 2] =
    [("insufficientbalance insufficient a05", Side::Buy), ("excessbalance excess a04", Side::Sell)];

/// The lines and prices of one revision of one period.
#[derive(Default)]
struct Rows {
    buys: Vec<(u32, Price)>,
    sells: Vec<(u32, Price)>,
}

pub(super) fn read(table: &mut Table, given: When, records: &mut Records) {
    let [amount, category, revision] = [&AMOUNT, &CATEGORY, &REVISION].map(|field| table.column(field));
    let mut inactive = Inactive::new(table);
    let mut periods = BTreeMap::<_, Rows>::new();
    table.each_period(given, |when, row| {
        if inactive.skips(row)? {
            return Ok(());
        }
        let cure = "Write Excess balance or Insufficient balance.";
        let side = row.need(category, |row, category| row.choice(category, &CATEGORIES, cure))?;
        let price = row.need(amount, Row::price)?;
        let rows = periods.entry((when, row.integer(revision)?)).or_default();
        if side == Side::Buy { &mut rows.buys } else { &mut rows.sells }.push((row.line, price));
        Ok(())
    });
    inactive.finish(table);

    let name = table.name();
    for ((when, revision), Rows { buys, sells }) in periods {
        let version = Version { revision, is_indicative: true, ..Version::default() };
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
