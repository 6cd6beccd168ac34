//! Market index data (MID): each provider's traded price and volume.

use super::active::ACTIVE;
use super::{Fact, Records};
use crate::input::version::{CREATED, RUN};
use crate::input::{DATE, Field, Layout, PERIOD, Row, START, Table, Unit, datasets};
use crate::model::When;

static PROVIDER: Field = Field::new(
    "dataProvider",
    "market index provider",
    "provider midp marketindexdataprovider marketindexdataproviderid dataproviderid",
);
static PRICE: Field =
    Field::new("marketIndexPrice", "market index price", "price mip").measuring(Unit::Price);
static VOLUME: Field =
    Field::new("marketIndexVolume", "market index volume", "volume miv").measuring(Unit::Energy);

pub static LAYOUT: Layout = Layout {
    name: datasets::MARKET_INDEX,
    fields: &[&DATE, &PERIOD, &START, &RUN, &CREATED, &PROVIDER, &PRICE, &VOLUME, &ACTIVE],
    needs: &[&[&PROVIDER], &[&PRICE], &[&VOLUME]],
    unused: "dataset recordtype",
};

pub(super) fn read(table: &mut Table, given: When, records: &mut Records) {
    let [provider, price, volume] = [&PROVIDER, &PRICE, &VOLUME].map(|field| table.column(field));
    records.gather(table, given, |row| {
        let traded = row.need(volume, Row::volume)?;
        if traded.is_negative() {
            return Err(row.refuse(
                volume,
                "is negative, and a traded volume cannot be",
                "Check the order of the columns.",
            ));
        }
        let provider = row.text(provider).to_ascii_uppercase();
        Ok(vec![Fact::Index { provider, volume: traded, price: row.need(price, Row::price)? }])
    });
}
