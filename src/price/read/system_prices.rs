//! Published system prices, from Insights, BMRS or the Portal.

use super::{Fact, Records, adjustments};
use crate::input::fields::{BPA, SPA};
use crate::input::version::{CREATED, RUN};
use crate::input::{DATE, END, Field, Heading, Layout, PERIOD, Row, START, Table, Unit, datasets};
use crate::model::{Price, Prices, Volume, When};

static BUY: Field = Field::new("systemBuyPrice", "System Buy Price", "sbp").measuring(Unit::Price);
static SELL: Field = Field::new("systemSellPrice", "System Sell Price", "ssp").measuring(Unit::Price);
static SINGLE: Field =
    Field::new("systemPrice", "single imbalance price", "imbalanceprice cashoutprice").measuring(Unit::Price);
static NIV: Field = Field::new("netImbalanceVolume", "Net Imbalance Volume", "niv").measuring(Unit::Energy);
static CODE: Field = Field::new("priceDerivationCode", "price derivation code", "pdc derivationcode");

pub static LAYOUT: Layout = Layout {
    name: datasets::SYSTEM_PRICES,
    fields: &[&DATE, &PERIOD, &START, &END, &RUN, &CREATED, &BUY, &SELL, &SINGLE, &NIV, &CODE, &BPA, &SPA],
    needs: &[&[&BUY, &SINGLE], &[&SELL, &SINGLE]],
    unused: "dataset bsaddefaulted reservescarcityprice replacementprice replacementpricereferencevolume \
             totalacceptedoffervolume totalacceptedbidvolume totaladjustmentsellvolume totaladjustmentbuyvolume \
             totalsystemtaggedacceptedoffervolume totalsystemtaggedacceptedbidvolume \
             totalsystemtaggedadjustmentsellvolume totalsystemtaggedadjustmentbuyvolume \
             bd ov bv tov tbv asv abv tasv tabv rp rprv",
};

/// Columns that Insights and the BMRS have, and the Portal's files do not.
const INDICATIVE_HEADINGS: &str = "createddatetime bsaddefaulted bsaddefault bd";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    let or_single = |field| {
        Some(table.column(field)).filter(|column| column.is_present()).unwrap_or(table.column(&SINGLE))
    };
    let (buy, sell) = (or_single(&BUY), or_single(&SELL));
    let [niv, code, bpa, spa] = [&NIV, &CODE, &BPA, &SPA].map(|field| table.column(field));
    let first = records.statements.len();
    records.gather(table, given, |row| {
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
    if table.headings().iter().any(|text| Heading::new(text).is_one_of(INDICATIVE_HEADINGS)) {
        records.statements[first..].iter_mut().for_each(|statement| statement.version.is_indicative = true);
    }
}
