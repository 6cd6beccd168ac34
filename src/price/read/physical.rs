//! Raw Balancing Mechanism data: physical notifications (PN), bid-offer data (BOD) and acceptances
//! (BOALF). Each row is one straight piece of a unit's profile.

use std::sync::Arc;

use super::Records;
use super::active::{ACTIVE, Inactive};
use crate::input::fields::{ACCEPTANCE, BM_UNIT, PAIR, RECORD_TYPE, SO_FLAG, STOR_FLAG, TIME_FROM, TIME_TO};
use crate::input::version::{CREATED, Origin, Version, Versions};
use crate::input::{Cell, Column, Field, Layout, Names, Row, Table, TableName, Unit, datasets};
use crate::model::{Price, Problem, When};
use crate::price::volumes::Segment;

static GRID_UNIT: Field = Field::new(
    "nationalGridBmUnit",
    "system operator's name for the unit",
    "ngcbmunit ngcbmunitid ngcbmunitname",
);
static LEVEL_FROM: Field =
    Field::new("levelFrom", "level at the start, in MW", "fromlevel bidofferlevelfrom")
        .measuring(Unit::Power);
static LEVEL_TO: Field =
    Field::new("levelTo", "level at the end, in MW", "tolevel bidofferlevelto").measuring(Unit::Power);
// The old API lists notifications and acceptances together, each with its own columns of levels.
static PN_FROM: Field =
    Field::new("pnLevelFrom", "notified level at the start, in MW", "").measuring(Unit::Power);
static PN_TO: Field = Field::new("pnLevelTo", "notified level at the end, in MW", "").measuring(Unit::Power);
static OFFER: Field = Field::new("offer", "offer price", "offerprice").measuring(Unit::Price);
static BID: Field = Field::new("bid", "bid price", "bidprice").measuring(Unit::Price);
static ISSUED: Field = Field::new("acceptanceTime", "time of the acceptance", "accepttime");
static DATASET: Field = Field::new("dataset", "name of the dataset", "");

const UNUSED: &str = "dataset settlementdate settlementperiod settlementperiodfrom settlementperiodto deemedboflag \
                      amendmentflag rrflag rrinstructionflag rrscheduleflag notificationsequence bmunittype leadpartyname \
                      deemedbidofferflag qpnlevelfrom qpnlevelto mellevelfrom mellevelto millevelfrom millevelto";

pub static NOTIFICATIONS: Layout = Layout {
    name: datasets::NOTIFICATIONS,
    fields: &[
        &BM_UNIT,
        &GRID_UNIT,
        &TIME_FROM,
        &LEVEL_FROM,
        &TIME_TO,
        &LEVEL_TO,
        &CREATED,
        &DATASET,
        &RECORD_TYPE,
        &PN_FROM,
        &PN_TO,
        &ACTIVE,
    ],
    needs: &[
        &[&BM_UNIT, &GRID_UNIT],
        &[&TIME_FROM],
        &[&LEVEL_FROM, &PN_FROM],
        &[&TIME_TO],
        &[&LEVEL_TO, &PN_TO],
    ],
    unused: UNUSED,
};

pub static BID_OFFER_DATA: Layout = Layout {
    name: datasets::BID_OFFER_DATA,
    fields: &[
        &BM_UNIT,
        &GRID_UNIT,
        &TIME_FROM,
        &LEVEL_FROM,
        &TIME_TO,
        &LEVEL_TO,
        &CREATED,
        &PAIR,
        &OFFER,
        &BID,
        &RECORD_TYPE,
        &PN_FROM,
        &PN_TO,
        &ACTIVE,
    ],
    needs: &[
        &[&BM_UNIT, &GRID_UNIT],
        &[&TIME_FROM],
        &[&LEVEL_FROM],
        &[&TIME_TO],
        &[&LEVEL_TO],
        &[&PAIR],
        &[&OFFER],
        &[&BID],
    ],
    unused: UNUSED,
};

pub static ACCEPTANCES: Layout = Layout {
    name: datasets::ACCEPTANCES,
    fields: &[
        &BM_UNIT,
        &GRID_UNIT,
        &TIME_FROM,
        &LEVEL_FROM,
        &TIME_TO,
        &LEVEL_TO,
        &CREATED,
        &ACCEPTANCE,
        &ISSUED,
        &SO_FLAG,
        &STOR_FLAG,
        &RECORD_TYPE,
        &PN_FROM,
        &PN_TO,
        &ACTIVE,
    ],
    needs: &[
        &[&BM_UNIT, &GRID_UNIT],
        &[&TIME_FROM],
        &[&LEVEL_FROM],
        &[&TIME_TO],
        &[&LEVEL_TO],
        &[&ACCEPTANCE],
        &[&ISSUED],
    ],
    unused: UNUSED,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Notification,
    Pair { number: i8, offer: Price, bid: Price },
    Acceptance { number: i64, issued: i64, so_flag: bool, stor_flag: bool },
}

#[derive(Clone, Debug)]
pub struct Level {
    pub unit: Arc<str>,
    pub purpose: Purpose,
    pub segment: Segment,
    pub version: Version,
    pub table: Arc<TableName>,
    pub line: u32,
}

impl Level {
    pub fn origin(&self) -> Origin<'_> {
        Origin { version: self.version, table: &self.table, line: self.line }
    }
}

/// What a row holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Notification,
    Pair,
    Acceptance,
}

impl Content {
    /// A row's own type outranks what the headings suggest. `None` for a type that plays no part.
    fn of(row: &Row, column: Column, by_headings: Self) -> Cell<Self> {
        let Some(name) = row.filled(column) else { return Ok(Some(by_headings)) };
        let (content, needs) = match name.to_ascii_uppercase().as_str() {
            "PN" | "FPN" => return Ok(Some(Self::Notification)),
            "BOD" => (Self::Pair, "pairId, offer and bid"),
            "BOALF" | "BOAL" => (Self::Acceptance, "acceptanceNumber and acceptanceTime"),
            "QPN" | "MEL" | "MIL" | "MELS" | "MILS" => return Ok(None),
            // Many datasets have the same columns as notifications.
            _ => return Ok(Some(by_headings).filter(|content| *content != Self::Notification)),
        };
        if content == by_headings {
            return Ok(Some(content));
        }
        let cure =
            format!("Give such rows a table of their own, with {needs}, or say which columns those are.");
        Err(row
            .refuse(column, "is a type of record that the table's headings do not fit", &cure)
            .cured_by("columns"))
    }
}

pub(super) fn read(table: &mut Table, _: When, records: &mut Records) {
    let [unit, grid_unit, record_type, dataset] =
        [&BM_UNIT, &GRID_UNIT, &RECORD_TYPE, &DATASET].map(|field| table.column(field));
    let [from, level_from, to, level_to] =
        [&TIME_FROM, &LEVEL_FROM, &TIME_TO, &LEVEL_TO].map(|field| table.column(field));
    let [pn_from, pn_to] = [&PN_FROM, &PN_TO].map(|field| table.column(field));
    let [pair, offer, bid] = [&PAIR, &OFFER, &BID].map(|field| table.column(field));
    let [number, issued, so, stor] =
        [&ACCEPTANCE, &ISSUED, &SO_FLAG, &STOR_FLAG].map(|field| table.column(field));
    let kind = if record_type.is_present() { record_type } else { dataset };
    let by_headings = if table.is(&NOTIFICATIONS) {
        Content::Notification
    } else if table.is(&BID_OFFER_DATA) {
        Content::Pair
    } else {
        Content::Acceptance
    };
    let (source, mut versions, mut other_datasets) = (table.name(), Versions::new(table), 0);

    // A table that lacks one column of its own kind would otherwise pass for notifications.
    let stray = table.headings().iter().find(|text| {
        crate::input::Heading::new(text).is_one_of("pairid offer bid acceptancenumber acceptancetime")
    });
    if let Some(heading) = stray.filter(|_| by_headings == Content::Notification).cloned() {
        let cure = "Bid-offer data needs pairId, offer and bid. Acceptances need acceptanceNumber and acceptanceTime.";
        return table.refuse(
            Problem::new("The table looks like bid-offer data or acceptances, but lacks a column.", cure)
                .in_column(&heading),
        );
    }

    let (mut inactive, mut names) = (Inactive::new(table), Names::default());
    table.each_row(|row| {
        if inactive.skips(row)? {
            return Ok(());
        }
        let Some(content) = Content::of(row, kind, by_headings)? else {
            other_datasets += 1;
            return Ok(());
        };
        let has_own_levels =
            content == Content::Notification && (row.filled(pn_from).is_some() || !level_from.is_present());
        let (level_from, level_to) = if has_own_levels { (pn_from, pn_to) } else { (level_from, level_to) };
        let segment = Segment {
            from: row.need(from, Row::instant)?,
            level_from: row.need(level_from, Row::power)?,
            to: row.need(to, Row::instant)?,
            level_to: row.need(level_to, Row::power)?,
        };
        if !(0..=crate::model::limits::PROFILE_SECONDS).contains(&(segment.to - segment.from)) {
            return Err(row.refuse(
                to,
                "is before the row's start, or more than a day after it",
                "Correct one of the two times.",
            ));
        }
        let purpose = if content == Content::Notification {
            Purpose::Notification
        } else if content == Content::Pair {
            let number = row.need(pair, pair_number)?;
            let against_its_pair =
                |level: rust_decimal::Decimal| !level.is_zero() && level.is_sign_negative() != (number < 0);
            if number == 0 || against_its_pair(segment.level_from) || against_its_pair(segment.level_to) {
                let cure =
                    "Pairs above the FPN have positive numbers and levels; pairs below it, negative ones.";
                return Err(row.refuse(pair, "does not agree with the sign of the row's levels", cure));
            }
            Purpose::Pair { number, offer: row.need(offer, Row::price)?, bid: row.need(bid, Row::price)? }
        } else {
            let (number, issued) = (row.need(number, Row::integer)?, row.need(issued, Row::instant)?);
            Purpose::Acceptance { number, issued, so_flag: row.flag(so)?, stor_flag: row.flag(stor)? }
        };
        let name = row.need(unit, |row, unit| Ok(row.filled(unit).or(row.filled(grid_unit))))?;
        records.levels.push(Level {
            unit: names.share(name),
            purpose,
            segment,
            version: versions.read(row)?,
            table: Arc::clone(&source),
            line: row.line,
        });
        Ok(())
    });
    inactive.finish(table);
    if other_datasets > 0 {
        table.note(format!(
            "Rows from datasets other than PN, BOD and BOALF were left out: {other_datasets}."
        ));
    }
}

pub(super) fn pair_number(row: &Row, column: Column) -> Cell<i8> {
    let in_range = |number: i64| i8::try_from(number).ok().filter(|number| number.unsigned_abs() < 100);
    let refusal = || {
        row.refuse(
            column,
            "is not the number of a bid-offer pair",
            "Give a small whole number, such as 1 or -1.",
        )
    };
    row.integer(column)?.map(|number| in_range(number).ok_or_else(refusal)).transpose()
}
