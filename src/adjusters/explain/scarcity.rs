//! The Reserve Scarcity Price in words, with the data's own numbers.

use rust_decimal::Decimal;

use super::{dated, per_mwh};
use crate::adjusters::calculate::curve::SPREAD;
use crate::adjusters::calculate::scarcity::{GATE_CLOSURE, Method, Scarcity, hours, is_dynamic};
use crate::adjusters::read::margin_parts::MarginParts;
use crate::adjusters::{Curve, Forecast};
use crate::output::figures::{self, number, price};
use crate::output::{Explained, Step, Value, operand};

pub fn warn(periods: &[Scarcity], warnings: &mut Vec<String>) {
    let mut warn_if = |test: fn(&Scarcity) -> bool, warning: &str| {
        warnings.extend(periods.iter().any(test).then(|| warning.to_owned()));
    };
    warn_if(
        |period| period.method == Method::Approximation,
        "With no look-up table, the probability comes from a normal curve. That it matches Elexon's table is unconfirmed.",
    );
    warn_if(
        |period| is_dynamic(period.when) && matches!(period.method, Method::LookUp | Method::Approximation),
        "Since 1 November 2018 the probability has been published for each period. One read from the margin is only a guide.",
    );
    warn_if(
        |period| period.method == Method::Published && period.curve != Curve::Normal,
        "Where the forecast's own probability counts, the look-up table was not used.",
    );
    warn_if(
        |period| period.method == Method::NoForecast,
        "Where there is no margin or probability from gate closure or before, the price is nil and STOR is not repriced.",
    );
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
        let no_margin = if self.method == Method::NoForecast { "None in time" } else { "Not given" };
        vec![
            ("Reserve Scarcity Price", per_mwh(self.reserve_scarcity_price)),
            ("Loss of Load Probability", self.loss_of_load_probability.map_or("None".into(), probability)),
            (
                "De-rated margin",
                self.derated_margin.map_or(no_margin.into(), |margin| megawatts(margin) + " MW"),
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
        let Some(lolp) = self.loss_of_load_probability else {
            last.working.say(
                "With no probability, the guidance's default rules make the Reserve Scarcity Price nil.",
            );
            return vec![self.choice(), last];
        };
        let terms = format!("{} × {}", probability(lolp), price(self.value_of_lost_load));
        last.working.sum("Reserve Scarcity Price: LoLP × VoLL", terms, price(self.reserve_scarcity_price));
        let used = self.forecasts.iter().find(|each| Some(each.hours_ahead) == self.hours_ahead);
        let margin = used.and_then(|used| used.parts.as_ref()).map(margin_step);
        [Some(self.choice()), margin, Some(self.look_up(lolp)), Some(last)].into_iter().flatten().collect()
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
        step.working.say(match self.hours_ahead {
            None => "No forecast made by gate closure has a margin or a probability.".into(),
            Some(ahead) if ahead == GATE_CLOSURE => "The figure at gate closure is used.".into(),
            Some(ahead) => format!(
                "There is no figure at gate closure, so the one from {} ahead stands in.",
                hours(ahead)
            ),
        });
        let row = |each: &Forecast| {
            let verdict = match each.hours_ahead {
                ahead if Some(ahead) == self.hours_ahead => "Used",
                ahead if self.hours_ahead.is_some_and(|used| ahead > used) => "Superseded",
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

    fn look_up(&self, lolp: Decimal) -> Step {
        let mut step = Step::new(
            "Find the chance of a shortfall",
            "T3.13; the method is in the guidance, appendix 1",
            "The Loss of Load Probability (LoLP) is the chance that supply cannot meet demand. Until 31 October 2018 it \
             was read from a fixed table of margins. Since then it has been worked out and published for each period.",
        );
        let (working, lolp) = (&mut step.working, probability(lolp));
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

fn margin_step(parts: &MarginParts) -> Step {
    let mut step = Step::new(
        "Work out the de-rated margin",
        "T3.13; the method is in the guidance, appendix 1",
        "The margin is the generation that can be counted on, less what it has to cover. Reserve is held against the \
         loss of the largest supply. STOR from outside the Balancing Mechanism is not in the generation, so it counts \
         against the need.",
    );
    let term = |value: Decimal| operand(megawatts(value));
    let mut sum = |label: &str, terms: String, result: Decimal| {
        step.working.sum(label, terms, megawatts(result) + " MW")
    };
    sum(
        "Generation (Z): de-rated conventional + wind forecast",
        format!("{} + {}", term(parts.derated_generation), term(parts.wind_forecast)),
        parts.generation(),
    );
    let others = [
        ("interconnector exports", parts.interconnector_exports),
        ("transmission losses", parts.transmission_losses),
        ("station demand", parts.station_demand),
    ];
    let (mut label, mut terms) = ("System Demand: demand".to_owned(), term(parts.demand));
    for (name, amount) in others.into_iter().filter_map(|(name, amount)| Some((name, amount?))) {
        label += &format!(" + {name}");
        terms += &format!(" + {}", term(amount));
    }
    if others.iter().any(|(_, amount)| amount.is_some()) {
        sum(&label, terms, parts.system_demand());
    }
    sum(
        "Need (D): System Demand + Largest Loss Reserve − non-BM STOR",
        format!(
            "{} + {} − {}",
            term(parts.system_demand()),
            term(parts.largest_loss_reserve),
            term(parts.non_bm_stor)
        ),
        parts.requirement(),
    );
    sum(
        "De-rated margin: Z − D",
        format!("{} − {}", term(parts.generation()), term(parts.requirement())),
        parts.margin(),
    );
    step
}
