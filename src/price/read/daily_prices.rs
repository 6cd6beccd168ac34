//! System prices with a day to a row. There may be a sheet for each side, as in the Portal's Best View Prices workbook.

use rust_decimal::Decimal;
use rustc_hash::FxHashMap;

use super::system_prices::{PublishedPrices, check_single_pricing};
use super::{Fact, Records};
use crate::input::fields::HALF_HOUR;
use crate::input::record::Record;
use crate::input::version::{RUN, Version};
use crate::input::{Column, DATE, Heading, Hints, Layout, Row, Table, Unit, scale, slots};
use crate::model::{Price, Problem, When, periods_in, quote};
use crate::price::steps::Side;

pub static LAYOUT: Layout = Layout {
    name: "system prices, one row a day",
    fields: &[&DATE, &RUN, &HALF_HOUR],
    needs: &[&[&DATE], &[&HALF_HOUR]],
    unused: "",
};

/// The prices of one side that wait for the other's, each with its place among the statements if it has one.
pub type Unpaired = FxHashMap<(When, Version), (Side, Price, Option<usize>)>;

/// Which prices a table holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Held {
    Side(Side),
    /// The one price of both sides.
    Single,
}

/// By the sheet's name or else the file's, and failing that by the title.
pub fn held_in(table: &Table) -> Option<Held> {
    let name = table.sheet().unwrap_or_else(|| table.file.rsplit(['/', '\\']).next().unwrap_or_default());
    [name].into_iter().chain(table.captions().0).map(Hints::new).find_map(|hints| {
        let says = |code: &str, word: &str| hints.has(code) || hints.has_phrase(&format!("system {word}"));
        let is_the_systems =
            hints.fits("system|imbalance|cashout|cash price|prices") && !hints.names_another_price();
        match (says("sbp", "buy"), says("ssp", "sell")) {
            (true, false) => Some(Held::Side(Side::Buy)),
            (false, true) => Some(Held::Side(Side::Sell)),
            _ => is_the_systems.then_some(Held::Single),
        }
    })
}

/// What to multiply the figures by, if their title or their sheet's name gives a unit.
fn stated_scale(table: &Table) -> Result<Option<Decimal>, Problem> {
    let mut headings = table.captions().0.into_iter().chain(table.sheet()).map(Heading::new);
    let Some(heading) = headings.find(|it| it.hints.stated().is_some()) else { return Ok(None) };
    scale(Unit::Price, heading.qualifier()).map(Some).ok_or_else(|| {
        let cause = format!("The unit in {} does not suit a price.", quote(&heading.text));
        Problem::new(cause, "Give it in £/MWh or p/kWh.")
    })
}

pub(super) fn read(table: &mut Table, _: When, records: &mut Records) {
    let is_numbered = matches!(&slots::find(table.full_headings())[..], [only] if !only.is_timed);
    if held_in(table).is_some() && !is_numbered {
        let cause = "These look like system prices, but their columns are not numbered by settlement period.";
        return table.refuse(Problem::new(cause, "Head them 1, 2, 3 and so on."));
    }
    let Some(held) = held_in(table) else {
        return table.refuse(Problem::new(
            "This looks like a meter's export or a bill, with a day to a row. A price is made from balancing actions, each with a volume and a price.",
            "To check it, give it to the invoice check. If it holds system prices, name its sheet or file \"System price\", SBP or SSP.",
        ));
    };
    let (date, run, name) = (table.column(&DATE), table.column(&RUN), table.name());
    let stated = match stated_scale(table) {
        Ok(stated) => stated,
        Err(problem) => return table.refuse(problem),
    };
    let as_prices = |column: Column| {
        let own =
            column.index.map(|index| table.full_heading(index)).filter(|it| it.hints.stated().is_some());
        let scale = own.and_then(|heading| scale(Unit::Price, heading.qualifier())).or(stated);
        Column { scale, ..column.measuring(Unit::Price) }
    };
    let columns: Vec<_> = table.columns(&HALF_HOUR).into_iter().map(as_prices).collect();
    let side = if let Held::Side(side) = held { side } else { Side::Buy };
    let mut has_two_prices = false;
    table.each_row(|row| {
        let day = row.need(date, Row::date)?;
        // Before any settlement run, the workbook has a figure from the balancing mechanism's own data.
        let is_indicative = row.text(run).eq_ignore_ascii_case("BM");
        let version = Version {
            run: if is_indicative { None } else { row.run(run)? },
            is_indicative,
            ..Version::default()
        };
        let cure = "Give a sheet named SBP and one named SSP.";
        let is_single = match check_single_pricing(When { date: Some(day), period: None }, cure) {
            Err(problem) if held == Held::Single => return Err(row.locate(date, problem)),
            outcome => outcome.is_ok(),
        };
        has_two_prices |= !is_single;
        for (number, &column) in (1..).zip(&columns) {
            let is_padding =
                |price: &Price| number > 46 && price.is_zero() && number > periods_in(day).into();
            let Some(price) = row.price(column)?.filter(|price| !is_padding(price)) else { continue };
            let when = When::new(Some(day), Some(number)).map_err(|problem| row.locate(column, problem))?;
            let other = records.unpaired.remove(&(when, version)).filter(|other| other.0 != side);
            let (buy, sell) = match (side, other.map_or(price, |other| other.1)) {
                (Side::Buy, sell) => (price, sell),
                (Side::Sell, buy) => (buy, price),
            };
            let fact = Fact::Prices(PublishedPrices { buy, sell, niv: None, code: None });
            let place = other.and_then(|other| other.2).filter(|place| *place < records.statements.len());
            if other.is_none() {
                records
                    .unpaired
                    .insert((when, version), (side, price, is_single.then_some(records.statements.len())));
            }
            match place {
                Some(place) => records.statements[place].value = fact,
                None if is_single || other.is_some() => {
                    records.statements.push(Record::new(when, version, &name, row.line, fact))
                }
                None => {}
            }
        }
        Ok(())
    });
    if has_two_prices && table.sheet().is_none() {
        table.note("Before 5 November 2015 each period had two prices, so those days need both sheets, in one workbook.");
    }
}
