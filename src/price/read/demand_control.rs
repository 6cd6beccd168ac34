//! Demand control instructions (DCI).

use std::sync::Arc;

use rust_decimal::Decimal;

use super::Records;
use crate::input::fields::{TIME_FROM, TIME_TO};
use crate::input::version::{CREATED, Origin, Version, Versions};
use crate::input::{Field, Layout, Row, Table, TableName, Unit};
use crate::model::{When, limits};
use crate::price::volumes::Instruction;

static EVENT: Field = Field::new("demandControlId", "demand control event", "");
static SEQUENCE: Field = Field::new("instructionSequence", "stage of the event", "");
static REVISION: Field = Field::new("revisionNumber", "revision", "revision");
static NETWORK: Field = Field::new("affectedDso", "distribution network", "dso dno");
static LEVEL: Field = Field::new("volume", "demand reduction in MW", "level").measuring(Unit::Power);
static SYSTEM: Field = Field::new("systemManagementActionFlag", "system management flag", "smaf soflag");

pub static LAYOUT: Layout = Layout {
    name: "demand control instructions",
    fields: &[&EVENT, &SEQUENCE, &REVISION, &NETWORK, &TIME_FROM, &TIME_TO, &LEVEL, &SYSTEM, &CREATED],
    needs: &[&[&EVENT, &SEQUENCE], &[&TIME_FROM], &[&LEVEL]],
    unused: "dataset mrid publishingperiodcommencingtime demandcontroleventflag amendmentflag",
};

#[derive(Clone, Debug)]
pub struct Stage {
    pub instruction: Instruction,
    /// These and the event identify the stage, so that a later revision can replace it.
    pub network: String,
    pub sequence: Option<i64>,
    pub revision: Option<i64>,
    pub version: Version,
    pub table: Arc<TableName>,
    pub line: u32,
}

impl Stage {
    pub fn origin(&self) -> Origin<'_> {
        Origin { version: self.version, table: &self.table, line: self.line }
    }
}

pub(super) fn read(table: &mut Table, _: When, records: &mut Records) {
    let [event, sequence, revision, network] =
        [&EVENT, &SEQUENCE, &REVISION, &NETWORK].map(|field| table.column(field));
    let [from, to, level, system] = [&TIME_FROM, &TIME_TO, &LEVEL, &SYSTEM].map(|field| table.column(field));
    let (name, mut versions) = (table.name(), Versions::new(table));
    table.each_row(|row| {
        let instruction = Instruction {
            event: row.text(event).to_owned(),
            from: row.need(from, Row::instant)?,
            to: row.instant(to)?,
            megawatts: row.need(level, |row, level| row.decimal_in(level, Decimal::ZERO..=limits::POWER))?,
            system: row.flag(system)?,
        };
        if instruction.to.is_some_and(|end| end < instruction.from) {
            return Err(row.refuse(to, "is before the row's start", "Correct one of the two times."));
        }
        let (sequence, revision) = (row.integer(sequence)?, row.integer(revision)?);
        records.stages.push(Stage {
            instruction,
            network: row.text(network).to_owned(),
            sequence,
            revision,
            version: versions.read(row)?,
            table: Arc::clone(&name),
            line: row.line,
        });
        Ok(())
    });
}
