//! The network's losses, shared out among some units.

use cashout::internal::input::record::Record;
use cashout::internal::losses::{Allocation, BmUnit};
use cashout::internal::model::limits;
use cashout::internal::output::figures::{mwh, number, or_blank};
use cashout::{BmUnitKind, Decimal, PriceOptions, Problem};
use rust_decimal::dec;

use super::{Control, Lesson, Outcome, Values, figure};
use crate::parts::Embed;
use crate::parts::embed::{self, Given, Row, text};
use crate::pictures;

const INTERCONNECTOR: &str = "interconnector";

pub static LOSSES: Lesson = Lesson {
    name: "losses",
    example: include_str!("../../../samples/losses-units.csv"),
    source: "The units and their loss factors are made up.",
    control: Control {
        label: "Weight given to location",
        start: |_| dec!(100),
        stops: [dec!(0), dec!(200), dec!(10)],
        is_open: false,
        show: |it| format!("{it}%"),
    },
    work,
};

fn work(rows: &[Row], options: &PriceOptions, weight: Decimal) -> Result<Outcome, Problem> {
    let unit = |row: &Row| {
        let kind = if text(row, 2).eq_ignore_ascii_case(INTERCONNECTOR) {
            BmUnitKind::Interconnector
        } else {
            BmUnitKind::Cva
        };
        let tlf = embed::number(row, 5, Decimal::ONE)?.unwrap_or_default() * weight / Decimal::ONE_HUNDRED;
        Ok(BmUnit::new(text(row, 0), text(row, 1), kind, figure(row, 4, limits::VOLUME)?.into(), tlf))
    };
    let units = rows.iter().map(unit).collect::<Result<Vec<_>, Problem>>()?;
    let allocation = Allocation::calculate(options.when(), Record::numbered(units), None)?;
    let (losses, first) = (allocation.system.losses(), &allocation.units[0]);
    Ok(Outcome {
        picture: pictures::losses(&allocation),
        answer: format!(
            "{} {}. {} has a multiplier of {}.",
            mwh(losses.abs()),
            if losses.is_negative() { "more comes out than goes in" } else { "is lost" },
            first.unit.id,
            number(first.tlm, 4, 4)
        ),
        values: Values::default()
            .number("losses", losses)
            .number("firstMetered", first.unit.metered)
            .places("firstMultiplier", first.tlm, 4, 4)
            .number("firstCredited", first.credited()),
    })
}

/// Published multipliers, and a part of a trading unit, cannot be worked out again from the rows alone.
pub fn embed_losses(allocation: &Allocation) -> Option<Embed> {
    let units = || allocation.units.iter().map(|it| &it.unit).filter(|unit| unit.is_primary());
    let row = |unit: &BmUnit| {
        let kind = or_blank((unit.kind == BmUnitKind::Interconnector).then_some(INTERCONNECTOR));
        vec![
            unit.id.clone(),
            unit.trading_unit.clone(),
            kind,
            String::new(),
            unit.metered.to_string(),
            or_blank(unit.tlf),
        ]
    };
    let mut given = Given { rows: units().map(row).collect(), ..Given::default() };
    given.set("date", allocation.system.when.date);
    let is_whole = !allocation.is_published && units().all(|unit| unit.trading_unit_volume.is_none());
    is_whole.then(|| Embed::new(LOSSES.name, given))
}
