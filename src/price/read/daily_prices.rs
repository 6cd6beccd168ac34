//! System prices with a day to a row. There may be a sheet for each side, as in the Portal's Best View Prices workbook.

use jiff::civil::Date;
use jiff::tz::Offset;
use rustc_hash::FxHashMap;

use super::price_categories::SIDE;
use super::price_unit::{in_their_unit, is_plain};
use super::system_prices::{PublishedPrices, check_single_pricing};
use super::{Fact, Records};
use crate::input::fields::HALF_HOUR;
use crate::input::record::Record;

use crate::input::version::{RUN, Version};
use crate::input::{Clock, DATE, Hints, Layout, Row, Table, Word, slots};
use crate::model::{Price, Problem, SettlementPeriod, When, periods_in, quote};
use crate::price::steps::Side;

pub static LAYOUT: Layout = Layout {
    name: "system prices, one row a day",
    fields: &[&DATE, &RUN, &SIDE, &HALF_HOUR],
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
    /// Either side, as this column says.
    ByRow(usize),
}

/// The side that a cell names, if it says nothing else. "SSP Euston" may be a site.
pub(super) fn side_named(cell: &str) -> Option<Side> {
    let hints = Hints::new(cell);
    side_in(&hints).filter(|_| {
        hints.has_only(Word::Sbp | Word::Ssp | Word::Price | Word::Currency | Word::Mwh | Word::Filler)
    })
}

fn side_in(hints: &Hints) -> Option<Side> {
    let is_buy = hints.has(Word::Sbp);
    (is_buy != hints.has(Word::Ssp)).then_some(if is_buy { Side::Buy } else { Side::Sell })
}

/// By a column that names each row's side, or by the sheet's name or else the file's, and failing that by the title.
pub fn held_in(table: &Table) -> Option<Held> {
    let names_sides = |&index: &usize| {
        let first = table.first_cell(index);
        side_named(first).is_some() && table.shape(index).texts.iter().all(|text| side_named(text).is_some())
    };
    if let Some(index) = (0..table.headings().len()).find(names_sides) {
        return Some(Held::ByRow(index));
    }
    // Further up, a title may be about a contract at the system price.
    let titles: Vec<String> = table.titles().filter(|title| is_plain(title)).collect();
    let names = [table.sheet().unwrap_or(table.file_name())].into_iter().chain(table.captions().0);
    let names = names.chain(titles.iter().map(String::as_str));
    // "Consumption to be billed at system price" is no table of prices.
    let is_of_energy = |hints: &Hints| {
        let is_energy = hints.has(Word::Import | Word::Volume | Word::Export) && !hints.has(Word::File);
        is_energy && !hints.has_pair(Word::Price, Word::Filler) || hints.has(Word::AtThePrice)
    };
    names.map(Hints::new).filter(|hints| !is_of_energy(hints)).find_map(|hints| {
        let is_the_systems = hints.has(Word::System | Word::Imbalance)
            && hints.has(Word::Price)
            && !hints.names_another_price();
        side_in(&hints).map(Held::Side).or(is_the_systems.then_some(Held::Single))
    })
}

/// Settlement periods are counted from midnight in London, so in summer a UTC day's half-hours are other ones.
fn check_clock(day: Date, said_in: Option<&str>) -> Result<(), Problem> {
    let midnight = Offset::UTC.to_timestamp(day.at(0, 0, 0, 0)).unwrap_or_default();
    let Some(text) = said_in.filter(|_| SettlementPeriod::at(midnight).number() != 1) else { return Ok(()) };
    Err(Problem::new(
        format!(
            "The file says {}, but on this day the settlement periods start an hour before the UTC day.",
            quote(text)
        ),
        "If the columns are settlement periods, delete those words. Otherwise give each half-hour a row, with its time.",
    ))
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
    let mut columns = table.columns(&HALF_HOUR);
    if let Err(problem) = in_their_unit(table, &mut columns) {
        return table.refuse(problem);
    }
    if let Held::ByRow(index) = held {
        table.adopt(table.binding().clone().with(index, &SIDE, "its words name the two prices"));
    }
    let sides = table.column(&SIDE);
    // A title with a figure in it may only say when the file was made.
    let plain_titles = table.titles().filter(|title| !title.contains(char::is_numeric));
    let in_utc = plain_titles
        .chain([table.heading(date).to_owned()])
        .find(|text| Hints::new(text).clock() == Some(Clock::Utc));
    let is_titled_early = table
        .titles()
        .map(|title| Hints::new(&title))
        .any(|it| it.has(Word::Provisional) && !it.has(Word::Not | Word::Version));

    let mut has_two_prices = false;
    table.each_row(|row| {
        let day = row.need(date, Row::date)?;
        let side = match held {
            Held::Side(side) => side,
            Held::Single => Side::Buy,
            Held::ByRow(_) => side_named(row.text(sides))
                .ok_or_else(|| row.refuse(sides, "is not a system price", "Write SBP or SSP."))?,
        };
        check_clock(day, in_utc.as_deref()).map_err(|problem| row.locate(date, problem))?;
        // Before any settlement run, the workbook has a figure from the balancing mechanism's own data.
        let is_early = row.text(run).eq_ignore_ascii_case("BM");
        let version = Version {
            run: if is_early { None } else { row.run(run)? },
            is_indicative: is_early || is_titled_early && !run.is_present(),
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
    if has_two_prices && table.sheet().is_none() && !sides.is_present() {
        table.note("Before 5 November 2015 each period had two prices, so those days need both sheets, in one workbook.");
    }
}
