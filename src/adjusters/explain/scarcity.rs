//! The Reserve Scarcity Price in words, with the data's own numbers.

use jiff::civil::{Date, date};
use rust_decimal::Decimal;

use super::{dated, per_mwh};
use crate::adjusters::Forecast;
use crate::adjusters::calculate::curve::SPREAD;
use crate::adjusters::calculate::scarcity::{GATE_CLOSURE, Method, Scarcity, hours};
use crate::output::figures::{self, number, price};
use crate::output::{Explained, Step, Value, operand};

/// From this day the probability is worked out afresh for each period, and published.
const DYNAMIC_FROM: Date = date(2018, 11, 1);

pub fn warn(periods: &[Scarcity], warnings: &mut Vec<String>) {
    if periods.iter().any(|period| period.method == Method::Approximation) {
        warnings.push("With no look-up table, the probability comes from a normal curve. That it matches Elexon's table is unconfirmed.".into());
    }
    let is_dynamic = |period: &&Scarcity| period.when.date.is_none_or(|day| day >= DYNAMIC_FROM);
    if periods.iter().filter(is_dynamic).any(|period| period.method != Method::Published) {
        warnings.push("Since 1 November 2018 the probability has been published for each period. One read from the margin is only a guide.".into());
    }
}

fn probability(value: Decimal) -> String {
    number(value, 0, 10)
}

fn megawatts(value: Decimal) -> String {
    number(value, 0, 3)
}

impl Explained for Scarcity {
    fn columns(&self) -> &'static [&'static str] {
        &[
            "settlementDate",
            "settlementPeriod",
            "hoursAhead",
            "deratedMargin",
            "lossOfLoadProbability",
            "valueOfLostLoad",
            "reserveScarcityPrice",
        ]
    }

    fn title(&self) -> String {
        figures::when(self.when)
    }

    fn figures(&self) -> Vec<(&'static str, String)> {
        vec![
            ("Reserve Scarcity Price", per_mwh(self.reserve_scarcity_price)),
            ("Loss of Load Probability", probability(self.loss_of_load_probability)),
            (
                "De-rated margin",
                self.derated_margin.map_or("Not given".into(), |margin| megawatts(margin) + " MW"),
            ),
        ]
    }

    fn steps(&self) -> Vec<Step> {
        let mut last = Step::new(
            "Put a price on the risk",
            "T1.12, T3.13",
            "The chance of a power cut, times what customers would pay to avoid one, is the Reserve Scarcity Price. \
             Short Term Operating Reserve that is used in its availability window enters the stack at no less than this.",
        );
        if self.when.date.is_none() {
            last.working.say("With no date, the Value of Lost Load is today's unless you gave another.");
        }
        let terms =
            format!("{} × {}", probability(self.loss_of_load_probability), price(self.value_of_lost_load));
        last.working.sum("Reserve Scarcity Price: LoLP × VoLL", terms, price(self.reserve_scarcity_price));
        vec![self.choice(), self.look_up(), last]
    }

    fn records(&self) -> Vec<Vec<Value>> {
        let values = [
            self.hours_ahead.into(),
            self.derated_margin.into(),
            self.loss_of_load_probability.into(),
            self.value_of_lost_load.into(),
            self.reserve_scarcity_price.into(),
        ];
        vec![dated(self.when, values)]
    }
}

impl Scarcity {
    fn choice(&self) -> Step {
        let mut step = Step::new(
            "Choose the forecast",
            "T3.13; the method is in the guidance, appendix 1",
            "De-rated margin is the spare capacity, after allowing for plant that may fail. It is forecast several times. \
             The forecast at gate closure, an hour ahead, is the one that counts; failing that, the latest before it.",
        );
        step.working.say(if self.hours_ahead == GATE_CLOSURE {
            "The figure at gate closure is used.".into()
        } else {
            format!(
                "There is no figure at gate closure, so the one from {} ahead stands in.",
                hours(self.hours_ahead)
            )
        });
        let row = |each: &Forecast| {
            let verdict = match each.hours_ahead {
                ahead if ahead == self.hours_ahead => "Used",
                ahead if ahead > self.hours_ahead => "Superseded",
                ahead if ahead < GATE_CLOSURE => "After gate closure",
                _ => "Figure missing",
            };
            vec![
                hours(each.hours_ahead),
                each.derated_margin.map(megawatts).unwrap_or_default(),
                each.loss_of_load_probability.map(probability).unwrap_or_default(),
                verdict.into(),
            ]
        };
        step.listing(
            &["Ahead by", ">Margin MW", ">Published LoLP", "Outcome"],
            self.forecasts.iter().map(row),
        )
    }

    fn look_up(&self) -> Step {
        let mut step = Step::new(
            "Find the chance of a shortfall",
            "T3.13; the method is in the guidance, appendix 1",
            "The Loss of Load Probability (LoLP) is the chance that supply cannot meet demand. Until 31 October 2018 it \
             was read from a fixed table of margins. Since then it has been worked out and published for each period.",
        );
        let (working, lolp) = (&mut step.working, probability(self.loss_of_load_probability));
        let margin = self.derated_margin.unwrap_or_default();
        match (self.method, self.curve.neighbours(margin)) {
            (Method::Published, _) => {
                working.say(format!("The forecast gives the probability itself: {lolp}."))
            }
            (_, None) => {
                let label = "LoLP, by an unconfirmed approximation: the upper tail of a normal curve";
                working.sum(label, format!("1 − Φ({} ÷ {SPREAD})", megawatts(margin)), lolp);
            }
            (_, Some((row, same))) if row == same => {
                let why = if row.margin == margin {
                    ""
                } else {
                    " The margin lies beyond the table, so this end row is used."
                };
                working.say(format!("The table gives {lolp} at {} MW.{why}", megawatts(row.margin)));
            }
            (_, Some((below, above))) => {
                let [at, low, high] = [margin, below.margin, above.margin].map(megawatts).map(operand);
                let [from, to] = [below.lolp, above.lolp].map(probability);
                let terms = format!("{from} + ({to} − {from}) × ({at} − {low}) ÷ ({high} − {low})");
                working.sum("LoLP, on a straight line between two rows of the table", terms, lolp);
            }
        }
        step
    }
}
