//! Published system prices, from Insights, BMRS or the Portal.

use serde::{Deserialize, Serialize};

use super::active::ACTIVE;
use super::price_unit::in_their_unit;
use super::{Fact, Records, adjustments};
use crate::input::fields::{BPA, SPA};
use crate::input::version::{CREATED, RUN};
use crate::input::{
    Column, DATE, END, Field, Heading, Hints, Kind, Layout, PERIOD, Row, START, Table, Unit, Word, datasets,
};
use crate::model::{Method, Price, Prices, Problem, Rules, Volume, When, quote};

static BUY: Field =
    Field::new("systemBuyPrice", "System Buy Price", "sbp negativeimbalanceprice shortimbalanceprice")
        .measuring(Unit::Price)
        .by_words(Kind::Numbers, "buy|sbp price|sbp !adjustment|adjuster|ahead");
static SELL: Field =
    Field::new("systemSellPrice", "System Sell Price", "ssp positiveimbalanceprice longimbalanceprice")
        .measuring(Unit::Price)
        .by_words(Kind::Numbers, "sell|ssp price|ssp !adjustment|adjuster|ahead");
pub static SINGLE: Field =
    Field::new("systemPrice", "single imbalance price", "imbalanceprice cashoutprice imbalancepriceamount")
        .measuring(Unit::Price)
        .by_words(Kind::Numbers, "system|imbalance|cashout|cash price !buy|sell|adjustment|adjuster");
/// The single price, under a heading that does not say which price it is.
static PLAIN: Field = Field::new("systemPrice", "single imbalance price", "price").measuring(Unit::Price);
static NIV: Field =
    Field::new("netImbalanceVolume", "Net Imbalance Volume", "niv indicativenetimbalancevolume")
        .measuring(Unit::Energy);
static CODE: Field = Field::new("priceDerivationCode", "price derivation code", "pdc derivationcode");

pub static LAYOUT: Layout = Layout {
    name: datasets::SYSTEM_PRICES,
    fields: &[
        &DATE, &PERIOD, &START, &END, &RUN, &CREATED, &BUY, &SELL, &SINGLE, &NIV, &CODE, &BPA, &SPA, &ACTIVE,
    ],
    needs: &[&[&BUY, &SINGLE], &[&SELL, &SINGLE]],
    unused: "dataset bsaddefaulted reservescarcityprice replacementprice replacementpricereferencevolume \
             totalacceptedoffervolume totalacceptedbidvolume totaladjustmentsellvolume totaladjustmentbuyvolume \
             totalsystemtaggedacceptedoffervolume totalsystemtaggedacceptedbidvolume \
             totalsystemtaggedadjustmentsellvolume totalsystemtaggedadjustmentbuyvolume \
             bd ov bv tov tbv asv abv tasv tabv rp rprv recordtype bsaddefault replacementpricecalculationvolume \
             totalsystemacceptedoffervolume totalsystemacceptedbidvolume totalsystemadjustmentsellvolume \
             totalsystemadjustmentbuyvolume",
};

/// Many tables have a date and a price, so this is tried after every other layout.
pub static ONE_PRICE: Layout = Layout {
    fields: &[
        &DATE, &PERIOD, &START, &END, &RUN, &CREATED, &BUY, &SELL, &PLAIN, &NIV, &CODE, &BPA, &SPA, &ACTIVE,
    ],
    needs: &[&[&PLAIN, &BUY, &SELL], &[&DATE, &START, &END]],
    ..LAYOUT
};

/// Columns that Insights and the BMRS have, and the Portal's files do not.
const INDICATIVE_HEADINGS: &str = "createddatetime bsaddefaulted bsaddefault bd";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PublishedPrices {
    pub buy: Price,
    pub sell: Price,
    pub niv: Option<Volume>,
    pub code: Option<char>,
}

impl PublishedPrices {
    pub fn prices(self) -> Prices {
        Prices { buy: self.buy, sell: self.sell }
    }
}

pub(super) fn read(table: &mut Table, given: When, records: &mut Records) {
    let [buy, single, sell] = [&BUY, &SINGLE, &SELL].map(|field| table.column(field));
    if let Some(problem) =
        doubt_about_plain_price(table, single).or_else(|| another_price(table, [buy, single, sell]))
    {
        return table.refuse(problem);
    }
    let mut columns = [buy, single, sell];
    if let Err(problem) = in_their_unit(table, &mut columns) {
        return table.refuse(problem);
    }
    let [buy, single, sell] = columns;
    let first_of = |columns: [Column; 3]| columns.into_iter().find(|it| it.is_present()).unwrap_or(single);
    let (buy, sell) = (first_of([buy, single, sell]), first_of([sell, single, buy]));
    let is_one_column = buy.index == sell.index;
    let is_assumed_single = is_one_column && (!single.is_present() || is_plain(table, single));
    if is_assumed_single {
        let heading = quote(table.heading(buy));
        table.note(format!("{heading} is the only price, so it was taken as the single imbalance price."));
    }
    let [niv, code, bpa, spa] = [&NIV, &CODE, &BPA, &SPA].map(|field| table.column(field));
    let first = records.statements.len();
    records.gather_dated(table, given, |when, row| {
        if is_assumed_single {
            let cure = "Give both the System Buy Price and the System Sell Price.";
            check_single_pricing(when, cure).map_err(|problem| row.locate(buy, problem))?;
        }
        let code = match row.filled(code).map(str::as_bytes) {
            None => None,
            Some([letter]) if letter.is_ascii_alphabetic() => Some(char::from(letter.to_ascii_uppercase())),
            Some(_) => {
                return Err(row.refuse(
                    code,
                    "is not a derivation code",
                    "Write one letter, or leave it blank.",
                ));
            }
        };
        let prices = PublishedPrices {
            buy: row.need(buy, Row::price)?,
            sell: row.need(sell, Row::price)?,
            niv: row.volume(niv)?,
            code,
        };
        let mut facts = adjustments::adjusters(row, bpa, spa)?;
        facts.push(Fact::Prices(prices));
        Ok(facts)
    });
    let is_indicative = table.full_headings().iter().any(|heading| heading.is_one_of(INDICATIVE_HEADINGS))
        || buy.index.is_some_and(|index| table.full_heading(index).hints.has(Word::Provisional));
    let is_unnamed = is_plain(table, single);
    for statement in &mut records.statements[first..] {
        statement.version.is_indicative |= is_indicative;
        statement.version.is_unnamed = is_unnamed;
    }
}

/// Refuses a price that its heading shows to be a forecast or a market's. A plain "price" is judged by its title too.
fn another_price(table: &Table, columns: [Column; 3]) -> Option<Problem> {
    let titles = table.captions().0.into_iter().chain(table.sheet()).filter(|_| is_plain(table, columns[1]));
    let unchosen =
        columns.into_iter().filter(|column| column.index.is_some_and(|index| !table.is_chosen(index)));
    let mut texts = unchosen.map(|column| table.heading(column)).chain(titles);
    let text = texts.find(|text| Hints::new(text).names_another_price())?;
    let cause = format!("{} does not sound like the system price that Elexon publishes.", quote(text));
    Some(Problem::new(cause, "Give Elexon's prices. If these are they, say so.").cured_by("columns"))
}

/// Refuses one price for a day that had two.
pub(super) fn check_single_pricing(when: When, cure: &str) -> Result<(), Problem> {
    if Rules::on(when.date).is_ok_and(|rules| rules.method == Method::Single) {
        return Ok(());
    }
    Err(Problem::new("There is only one price here, but each period had two before 5 November 2015.", cure))
}

/// Whether the table's only price is headed just "price".
pub fn has_plain_price(table: &Table) -> bool {
    is_plain(table, table.column(&SINGLE))
}

fn is_plain(table: &Table, column: Column) -> bool {
    Heading::new(table.heading(column)).is_one_of(PLAIN.aliases)
        && column.index.is_some_and(|index| !table.is_chosen(index))
}

/// Beside a column that is not understood, a plain "price" may be an action's or a market's.
fn doubt_about_plain_price(table: &Table, price: Column) -> Option<Problem> {
    if !is_plain(table, price) {
        return None;
    }
    let casts_doubt = |&(index, text): &(usize, &String)| match table.field_at(index) {
        Some(field) => field == &BUY || field == &SELL,
        None => !text.is_empty() && !table.is_ignored(index) && !Heading::new(text).is_one_of(LAYOUT.unused),
    };
    let (_, other) = table.headings().iter().enumerate().find(casts_doubt)?;
    let cause = format!(
        "No column was recognised as a volume, and with {} beside it, {} may not be the system price.",
        quote(other),
        quote(table.heading(price))
    );
    let cure =
        "Say which column is the volume. If these are system prices, head their column \"System price\".";
    Some(Problem::new(cause, cure).in_column(other).cured_by("columns"))
}
