//! The Reserve Scarcity Price, from forecasts of de-rated margin (guidance, appendix 1; T3.13).

use std::cmp::Reverse;

use rust_decimal::Decimal;
use serde::Serialize;

use super::curve::Curve;
use crate::adjusters::SCARCITY_LAYOUTS;
use crate::adjusters::read::margins::{self, Forecast, Point};
use crate::input::load::{Attempt, all};
use crate::input::record::{Record, by_period, latest};
use crate::input::{ReadOptions, Source};
use crate::model::Order;
use crate::model::limits::{self, check_option};
use crate::model::{Price, Problem, Rules, When};
use crate::output::figures::number;
use crate::price::steps::reserve_scarcity_price;

/// Hours before a period starts.
pub const GATE_CLOSURE: Decimal = Decimal::ONE;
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
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Scarcity {
    #[serde(flatten)]
    pub when: When,
    /// How far ahead the forecast that was used was made. The margin is that forecast's too.
    pub hours_ahead: Decimal,
    pub derated_margin: Option<Decimal>,
    pub method: Method,
    pub loss_of_load_probability: Decimal,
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

        let mut periods: Vec<(When, Vec<Forecast>)> = by_period(forecasts, options.when)?
            .into_iter()
            .map(|(when, forecasts)| (when, forecasts.iter().map(|forecast| forecast.value).collect()))
            .collect();
        if let Some(margin) = options.margin {
            if !periods.is_empty() {
                loader.warnings.push("A margin was given, so the forecasts were not used.".into());
            }
            let when = if let [(only, _)] = periods[..] { only } else { options.when };
            let given = Forecast {
                hours_ahead: GATE_CLOSURE,
                derated_margin: Some(margin),
                loss_of_load_probability: None,
            };
            periods = vec![(when, vec![given])];
        }

        let period_count = periods.len();
        let results = all(periods
            .into_iter()
            .map(|(when, forecasts)| Scarcity::new(when, forecasts, &curve, options)))?;
        let parts: Vec<Scarcity> = results.into_iter().flatten().collect();
        if parts.is_empty() {
            let cause = "There is no margin or probability from gate closure or before, so STOR would not be repriced.";
            let cure =
                "Give a margin, or a table with the columns forecastHorizon (hours ahead) and deratedMargin.";
            return Err(Problem::new(cause, cure).into());
        }
        if parts.len() < period_count {
            loader.warnings.push(format!(
                "Periods with no forecast by gate closure were left out: {}.",
                period_count - parts.len()
            ));
        }
        Ok(parts)
    })
}

impl Scarcity {
    /// The Reserve Scarcity Price that the curve would give at another margin.
    pub fn price_at(&self, margin: Decimal) -> Price {
        reserve_scarcity_price(self.curve.lolp(margin), self.value_of_lost_load)
    }

    /// `None` if no forecast was made in time.
    fn new(
        when: When,
        mut forecasts: Vec<Forecast>,
        curve: &Curve,
        options: &ScarcityOptions,
    ) -> Result<Option<Self>, Problem> {
        let dated_voll = Rules::on(when.date).ok().and_then(|rules| rules.voll);
        let voll = options.voll.map(Price::from).or(dated_voll).ok_or_else(|| {
            let cause = "There was no Reserve Scarcity Price before 5 November 2015.";
            Problem::new(cause, "Give a later date, or a Value of Lost Load to try.").in_option("date")
        })?;
        forecasts.order_by_key(|forecast| Reverse(forecast.hours_ahead));
        let in_time = || forecasts.iter().rev().filter(|forecast| forecast.hours_ahead >= GATE_CLOSURE);
        let published =
            in_time().find_map(|each| Some((*each, each.loss_of_load_probability?, Method::Published)));
        let method = if *curve == Curve::Normal { Method::Approximation } else { Method::LookUp };
        let from_margin = in_time().find_map(|each| Some((*each, curve.lolp(each.derated_margin?), method)));
        // A published probability beats the approximation, but a user who gives a table means it to be used.
        let chosen =
            if method == Method::LookUp { from_margin.or(published) } else { published.or(from_margin) };
        Ok(chosen.map(|(used, lolp, method)| Self {
            when,
            hours_ahead: used.hours_ahead,
            derated_margin: used.derated_margin,
            method,
            loss_of_load_probability: lolp.normalize(),
            value_of_lost_load: voll,
            reserve_scarcity_price: reserve_scarcity_price(lolp, voll),
            forecasts,
            curve: curve.clone(),
        }))
    }
}

pub fn hours(count: Decimal) -> String {
    format!("{} hour{}", number(count, 0, 2), if count == Decimal::ONE { "" } else { "s" })
}
