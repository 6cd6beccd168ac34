//! Prices for a person to read: one period step by step, or a table of many.

use std::io::{self, Write};

use cashout::internal::output::figures::{self, or_blank};
use cashout::internal::price::explain::against_elexon;
use cashout::{PeriodReport, PriceReport, Stage, StepReport};

use crate::output::{self, paragraph, table};

/// Past this many, a stage's effects on single actions are left to the JSON.
const EFFECTS_SHOWN: usize = 15;

pub fn write(out: &mut dyn Write, report: &PriceReport) -> io::Result<()> {
    match &report.periods[..] {
        [period] => one(out, period),
        periods => many(out, periods),
    }
}

fn one(out: &mut dyn Write, period: &PeriodReport) -> io::Result<()> {
    writeln!(out, "{}", figures::when(period.when()))?;
    period.reason.iter().try_for_each(|reason| paragraph(out, 0, reason))?;
    let rules = &period.rules;
    paragraph(
        out,
        0,
        &format!("Rules {}: {}. Reading: {}.", rules.name, rules.in_words(), period.reading.name()),
    )?;
    for step in &period.steps {
        stage(out, step)?;
    }

    writeln!(out)?;
    let (buy, sell) =
        (figures::headline(period.system_buy_price), figures::headline(period.system_sell_price));
    if rules.dual_price {
        writeln!(out, "System Buy Price:  {buy}/MWh\nSystem Sell Price: {sell}/MWh")?;
    } else {
        writeln!(out, "Imbalance price: {buy}/MWh")?;
    }
    if let Some(niv) = period.net_imbalance_volume {
        writeln!(out, "Net Imbalance Volume: {}", figures::mwh(niv))?;
    }
    if !period.priced_by.is_empty() {
        writeln!(out, "Priced by: {}", figures::list(period.priced_by.iter().cloned()))?;
    }
    period.comparison.iter().try_for_each(|comparison| paragraph(out, 0, &against_elexon(comparison)))
}

fn stage(out: &mut dyn Write, step: &StepReport) -> io::Result<()> {
    output::step(out, step.stage.number(), &step.into())?;
    if step.stage == Stage::Actions && step.effects.len() > EFFECTS_SHOWN {
        return Ok(());
    }
    for effect in step.effects.iter().take(EFFECTS_SHOWN) {
        paragraph(out, 6, &format!("- {}: {}", effect.name, effect.text))?;
    }
    match step.effects.len().saturating_sub(EFFECTS_SHOWN) {
        0 => Ok(()),
        more => paragraph(out, 6, &format!("- and {more} more, which --format json lists.")),
    }
}

fn many(out: &mut dyn Write, periods: &[PeriodReport]) -> io::Result<()> {
    let row = |period: &PeriodReport| {
        vec![
            or_blank(period.settlement_date),
            or_blank(period.settlement_period),
            figures::number(period.system_buy_price.value(), 2, 2),
            figures::number(period.system_sell_price.value(), 2, 2),
            or_blank(period.net_imbalance_volume.map(|niv| figures::number(niv.value(), 3, 3))),
            or_blank(period.price_derivation_code),
            or_blank(
                period
                    .comparison
                    .as_ref()
                    .map(|comparison| if comparison.matches { "matches" } else { "differs" }),
            ),
            figures::list(period.priced_by.iter().cloned()),
        ]
    };
    let headings = ["Date", ">Period", ">SBP £/MWh", ">SSP £/MWh", ">NIV MWh", "Code", "Elexon", "Priced by"];
    table(out, &headings, &periods.iter().map(row).collect::<Vec<_>>())?;
    writeln!(
        out,
        "\n{}. Add --date and --period to see one step by step.",
        figures::count(periods.len(), "period")
    )
}
