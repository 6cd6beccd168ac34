//! The parameters in a period's result.

use jiff::civil::Date;
use serde::Serialize;

use crate::model::{Error, Method, Price, Rules, Volume};
use crate::output::figures::{mwh, price};
use crate::price::calculate::PriceOptions;

/// The parameters that a period was priced with.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct RulesReport {
    /// The rule set that they started from.
    pub name: &'static str,
    /// Whether SBP and SSP could differ.
    pub dual_price: bool,
    /// Price Average Reference volume.
    pub par: Option<Volume>,
    /// Replacement Price Average Reference volume.
    pub rpar: Option<Volume>,
    /// De Minimis Acceptance Threshold.
    pub dmat: Volume,
    /// Continuous Acceptance Duration Limit, in minutes.
    pub cadl: u16,
    /// Value of Lost Load.
    pub voll: Option<Price>,
    /// Those that the user overrode.
    pub overridden: Vec<&'static str>,
}

/// The price rules on a settlement date.
///
/// ```
/// let rules = cashout::rules_on(cashout::Date::constant(2016, 1, 12))?;
/// assert_eq!(rules.par.map(|par| par.to_string()), Some("50".into()));
/// # Ok::<(), cashout::Error>(())
/// ```
///
/// # Errors
///
/// If the date is before 11 March 2003.
pub fn rules_on(date: Date) -> Result<RulesReport, Error> {
    Ok(RulesReport::new(&Rules::on(Some(date))?, &PriceOptions::default()))
}

#[doc(hidden)]
impl RulesReport {
    pub fn new(rules: &Rules, options: &PriceOptions) -> Self {
        Self {
            name: rules.name,
            dual_price: rules.method != Method::Single,
            par: rules.par,
            rpar: rules.rpar,
            dmat: rules.dmat,
            cadl: rules.cadl_minutes,
            voll: rules.voll,
            overridden: options.overridden(),
        }
    }

    /// `PAR 50 MWh, RPAR 1 MWh, …`, marking those that the user set.
    pub fn in_words(&self) -> String {
        let values = [
            self.par.map(mwh),
            self.rpar.map(mwh),
            Some(mwh(self.dmat)),
            Some(format!("{} minutes", self.cadl)),
            self.voll.map(price),
        ];
        let parameters =
            ["PAR", "RPAR", "DMAT", "CADL", "VoLL"].into_iter().zip(values).filter_map(|(name, value)| {
                Some(format!(
                    "{name} {}{}",
                    value?,
                    if self.overridden.contains(&name) { " (yours)" } else { "" }
                ))
            });
        parameters.collect::<Vec<_>>().join(", ")
    }
}
