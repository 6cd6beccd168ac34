//! The Elexon Portal's files of loss multipliers and of residual cashflow rates.

use super::{Fact, Records};
use crate::input::fields::ZONE;
use crate::input::version::RUN;
use crate::input::{DATE, Field, Layout, PERIOD, Row, Table, Unit};
use crate::model::When;

static DELIVERING: Field =
    Field::new("delivering", "TLM of delivering units", "deliveringtlm").measuring(Unit::Fraction);
static OFFTAKING: Field =
    Field::new("offtaking", "TLM of offtaking units", "offtakingtlm").measuring(Unit::Fraction);
static RATE: Field =
    Field::new("residualCashflowRate", "residual cashflow rate", "rc rcrcrate").measuring(Unit::Price);

pub static LOSS_MULTIPLIERS: Layout = Layout {
    name: "transmission loss multipliers",
    fields: &[&DATE, &PERIOD, &RUN, &ZONE, &DELIVERING, &OFFTAKING],
    needs: &[&[&DELIVERING], &[&OFFTAKING]],
    unused: "",
};

pub static RESIDUAL_RATES: Layout = Layout {
    name: "residual cashflow rates",
    fields: &[&DATE, &PERIOD, &RUN, &RATE],
    needs: &[&[&RATE], &[&PERIOD]],
    unused: "",
};

pub(super) fn read_loss_multipliers(table: &mut Table, given: When, records: &mut Records) {
    let [zone, delivering, offtaking] = [&ZONE, &DELIVERING, &OFFTAKING].map(|field| table.column(field));
    records.gather(table, given, |row| {
        let (delivering, offtaking) = (row.need(delivering, Row::tlm)?, row.need(offtaking, Row::tlm)?);
        Ok(vec![Fact::LossMultipliers { zone: row.integer(zone)?, delivering, offtaking }])
    });
    // A real copy of this file has such rows, on the day before a clock change.
    if let Some(first) = table.take_impossible_periods().first() {
        let (line, cause) = (first.problem.line.unwrap_or_default(), &first.problem.cause);
        table.note(format!("Rows for periods that do not exist were left out, from line {line}. {cause} Its dates may be a day out."));
    }
}

pub(super) fn read_residual_rates(table: &mut Table, given: When, records: &mut Records) {
    let rate = table.column(&RATE);
    records.gather(table, given, |row| Ok(vec![Fact::ResidualRate(row.need(rate, Row::price)?)]));
}
