//! The Reserve Scarcity Price, from forecasts of de-rated margin (guidance, appendix 1; T3.13).

use std::cmp::Reverse;

use jiff::civil::{Date, date};
use rust_decimal::Decimal;
use serde::Serialize;

use super::curve::Curve;
use crate::adjusters::SCARCITY_LAYOUTS;
use crate::adjusters::read::margins::{self, Forecast, Point};
use crate::input::load::{Attempt, all};
use crate::input::record::{Record, by_period, latest};
use crate::input::{ReadOptions, Source};
use crate::model::limits::{self, check_option};
use crate::model::{Price, Problem, Rules, When};
use crate::output::figures::number;
use crate::price::steps::reserve_scarcity_price;

/// Hours before a period starts.
pub const GATE_CLOSURE: Decimal = Decimal::ONE;
/// From this day the probability is worked out afresh for each period, and published.
const DYNAMIC_FROM: Date = date(2018, 11, 1);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ScarcityOptions {
    pub when: When,
    /// The de-rated margin at gate closure in MW, in place of any forecasts.
    pub margin: Option<Decimal>,
    pub voll: Option<Decimal>,
    pub read: ReadOptions,
}

/// Where the probability came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Method {
    Published,
    LookUp,
    Approximation,
    /// There is no figure from gate closure or before, so there is no probability and the price is nil.
    NoForecast,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Scarcity {
    #[serde(flatten)]
    pub when: When,
    /// How far ahead the forecast that was used was made. The margin is that forecast's too.
    pub hours_ahead: Option<Decimal>,
    pub derated_margin: Option<Decimal>,
    pub method: Method,
    pub loss_of_load_probability: Option<Decimal>,
    pub value_of_lost_load: Price,
    pub reserve_scarcity_price: Price,
    /// Earliest first.
    pub forecasts: Vec<Forecast>,
    #[serde(skip)]
    pub curve: Curve,
}

pub fn periods(sources: &[Source], options: &ScarcityOptions) -> Attempt<Vec<Scarcity>> {
    Attempt::new(sources, &options.read, |loader| {
        all([
            check_option("margin", options.margin, -limits::POWER..=limits::POWER),
            check_option("voll", options.voll, Decimal::ZERO..=limits::PRICE),
        ])?;
        type Found = (Vec<Record<Forecast>>, Vec<Record<Point>>);
        let found = loader.read(&SCARCITY_LAYOUTS, |found: &mut Found, table| {
            if table.is(&margins::FORECASTS) {
                found.0.extend(margins::read_forecasts(table, options.when));
            } else {
                found.1.extend(margins::read_look_up(table));
            }
        })?;
        let (forecasts, points): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        let curve = Curve::new(points.concat(), &mut loader.warnings)?;
        let what = |forecast: &Forecast| format!("the forecast {} ahead", hours(forecast.hours_ahead));
        let forecasts =
            latest(forecasts.concat(), |forecast| forecast.hours_ahead, what, &mut loader.warnings)?;

        let periods: Vec<(When, Vec<Forecast>)> = by_period(forecasts, options.when)?
            .into_iter()
            .map(|(when, forecasts)| (when, forecasts.iter().map(|forecast| forecast.value).collect()))
            .collect();
        if let Some(margin) = options.margin {
            if !periods.is_empty() {
                loader.warnings.push("A margin was given, so the forecasts were not used.".into());
            }
            let when = if let [(only, _)] = periods[..] { only } else { options.when };
            return Ok(vec![Scarcity::at(margin, when, options.voll, &curve)?]);
        }

        if periods.is_empty() {
            let cure = "Give a margin, or a table with the columns forecastHorizon (hours ahead) and deratedMargin. \
                        A table of only margins and probabilities is taken for a look-up table.";
            return Err(Problem::new("There is no margin or probability to work from.", cure).into());
        }
        all(periods.into_iter().map(|(when, forecasts)| Scarcity::new(when, forecasts, &curve, options.voll)))
    })
}

impl Scarcity {
    /// With this margin at gate closure.
    pub fn at(margin: Decimal, when: When, voll: Option<Decimal>, curve: &Curve) -> Result<Self, Problem> {
        let given = Forecast {
            hours_ahead: GATE_CLOSURE,
            derated_margin: Some(margin),
            loss_of_load_probability: None,
            parts: None,
        };
        Self::new(when, vec![given], curve, voll)
    }
    /// The Reserve Scarcity Price that the curve would give at another margin.
    pub fn price_at(&self, margin: Decimal) -> Price {
        reserve_scarcity_price(self.curve.lolp(margin), self.value_of_lost_load)
    }

    fn new(
        when: When,
        mut forecasts: Vec<Forecast>,
        curve: &Curve,
        voll: Option<Decimal>,
    ) -> Result<Self, Problem> {
        let dated_voll = Rules::on(when.date).ok().and_then(|rules| rules.voll);
        let voll = voll.map(Price::from).or(dated_voll).ok_or_else(|| {
            let cause = "There was no Reserve Scarcity Price before 5 November 2015.";
            Problem::new(cause, "Give a later date, or a Value of Lost Load to try.").in_option("date")
        })?;
        forecasts.sort_by_key(|forecast| Reverse(forecast.hours_ahead));
        let has_a_figure = |each: &&Forecast| each.derated_margin.or(each.loss_of_load_probability).is_some();
        let used =
            forecasts.iter().filter(has_a_figure).rfind(|each| each.hours_ahead >= GATE_CLOSURE).copied();
        if used.is_none()
            && forecasts.iter().filter(has_a_figure).any(|each| each.hours_ahead <= -GATE_CLOSURE)
        {
            let cause = "The only forecasts have negative hours ahead, as if made after their period.";
            return Err(Problem::new(cause, "Give the hours before the period as positive numbers."));
        }
        let margin = used.and_then(|used| used.derated_margin);
        let published = used.and_then(|used| used.loss_of_load_probability);
        let has_table = *curve != Curve::Normal;
        let (method, lolp) = match (margin, published) {
            (Some(margin), _) if has_table && (published.is_none() || !is_dynamic(when)) => {
                (Method::LookUp, Some(curve.lolp(margin)))
            }
            (_, Some(lolp)) => (Method::Published, Some(lolp.normalize())),
            (Some(margin), None) => (Method::Approximation, Some(curve.lolp(margin))),
            (None, None) => (Method::NoForecast, None),
        };
        Ok(Self {
            when,
            hours_ahead: used.map(|used| used.hours_ahead),
            derated_margin: margin,
            method,
            loss_of_load_probability: lolp,
            value_of_lost_load: voll,
            reserve_scarcity_price: reserve_scarcity_price(lolp.unwrap_or_default(), voll),
            forecasts,
            curve: curve.clone(),
        })
    }
}

/// Whether the date's probability is published, and not read from a table. No date means today.
pub fn is_dynamic(when: When) -> bool {
    when.date.is_none_or(|day| day >= DYNAMIC_FROM)
}

pub fn hours(count: Decimal) -> String {
    format!("{} hour{}", number(count, 0, 2), if count == Decimal::ONE { "" } else { "s" })
}
