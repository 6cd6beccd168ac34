//! The stack as the old API gave it (DETSYSPRICES). A record type gives each row's side, and each side
//! may have its own columns of prices and volumes.

use super::columns::Columns;
use super::layout::{CADL_FLAG, RSP, STAGES};
use super::read_rows;
use crate::input::fields::{ACCEPTANCE, PAIR, RECORD_TYPE, SO_FLAG, STOR_FLAG, TLM};
use crate::input::text::squash;
use crate::input::{Column, DATE, Field, Layout, PERIOD, Table, Unit, datasets};
use crate::model::When;
use crate::price::read::Records;
use crate::price::read::active::{ACTIVE, Inactive};

// These have the names of the stack's own fields, under the old API's headings.
static SEQUENCE: Field =
    Field::new("sequenceNumber", "place in Elexon's stack", "index indexsequencenumber sequence");
static ID: Field = Field::new("id", "name or number", "componentidentifier componentid bmunit bmunitid");
static FINAL_PRICE: Field =
    Field::new("finalPrice", "Elexon's final price", "stackitemfinalprice").measuring(Unit::Price);
static PRICE: Field = Field::new(
    "originalPrice",
    "price in £/MWh",
    "bidofferoriginalprice stackitemoriginalprice bidofferprice price",
)
.measuring(Unit::Price);

static VOLUME: Field =
    Field::new("bidOfferVolume", "volume of the bid or offer", "stackitemvolume").measuring(Unit::Energy);
static OFFER_VOLUME: Field = Field::new("offerVolume", "volume of an offer", "").measuring(Unit::Energy);
static BID_VOLUME: Field = Field::new("bidVolume", "volume of a bid", "").measuring(Unit::Energy);
static OFFER_PRICE: Field =
    Field::new("offerPrice", "price of an offer", "offeroriginalprice").measuring(Unit::Price);
static BID_PRICE: Field = Field::new("bidPrice", "price of a bid", "bidoriginalprice").measuring(Unit::Price);

pub static LAYOUT: Layout = Layout {
    name: datasets::DETAILED_STACK,
    fields: &[
        &RECORD_TYPE,
        &DATE,
        &PERIOD,
        &SEQUENCE,
        &ID,
        &ACCEPTANCE,
        &PAIR,
        &CADL_FLAG,
        &SO_FLAG,
        &STOR_FLAG,
        &RSP,
        &PRICE,
        &OFFER_PRICE,
        &BID_PRICE,
        &VOLUME,
        &OFFER_VOLUME,
        &BID_VOLUME,
        &STAGES[0],
        &STAGES[1],
        &STAGES[2],
        &STAGES[3],
        &FINAL_PRICE,
        &TLM,
        &ACTIVE,
    ],
    needs: &[&[&RECORD_TYPE], &[&VOLUME, &OFFER_VOLUME, &BID_VOLUME], &[&PRICE, &OFFER_PRICE, &BID_PRICE]],
    unused: "repricedindicator tlmadjustedvolume tlmadjustedcost totaloftlmadjustedvolume totaloftlmadjustedcost",
};

pub(in crate::price::read) fn read(table: &mut Table, given: When, records: &mut Records) {
    let kind = table.column(&RECORD_TYPE);
    let own_or_shared = |own, shared| -> Column {
        Some(table.column(own)).filter(|column| column.is_present()).unwrap_or(table.column(shared))
    };
    let [offers, bids] = [(&OFFER_VOLUME, &OFFER_PRICE), (&BID_VOLUME, &BID_PRICE)].map(|(volume, price)| {
        Columns::new(table).of_old_api(kind, own_or_shared(volume, &VOLUME), own_or_shared(price, &PRICE))
    });
    let volumes = [&VOLUME, &OFFER_VOLUME, &BID_VOLUME].map(|field| table.column(field));
    let (mut inactive, mut summaries) = (Inactive::new(table), 0);
    read_rows(table, given, records, |row| match squash(row.text(kind)).as_str() {
        _ if inactive.skips(row)? => Ok(None),
        "offer" | "o" => Ok(Some(&offers)),
        "bid" | "b" => Ok(Some(&bids)),
        _ if volumes.iter().any(|&volume| row.filled(volume).is_some()) => {
            Err(row.refuse(kind, "is not a side of the stack", "Write OFFER or BID."))
        }
        _ => {
            summaries += 1;
            Ok(None)
        }
    });
    inactive.finish(table);
    if summaries > 0 {
        table.note(format!("Rows that are neither offers nor bids were left out: {summaries}."));
    }
}
