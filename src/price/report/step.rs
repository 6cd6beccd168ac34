//! The stages in a period's result.

use serde::Serialize;

use crate::output::{Step, Sum, Working};
use crate::price::calculate::Priced;
use crate::price::explain::{self, Stage};

/// One stage, in words.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct StepReport {
    /// Which stage.
    pub stage: Stage,
    /// Its heading.
    pub title: &'static str,
    /// Where BSC Section T sets it out.
    pub paragraphs: &'static str,
    /// What it is for.
    pub purpose: &'static str,
    /// What it did to this period.
    pub findings: Vec<String>,
    /// Its arithmetic.
    pub sums: Vec<Sum>,
    /// What it did to each action that it touched.
    pub effects: Vec<Effect>,
}

/// What a stage did to one action, and why.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Effect {
    /// The action's position in the stack, from 0.
    pub row: usize,
    /// What the action is called.
    pub name: String,
    /// The explanation.
    pub text: String,
}

pub(super) fn steps(priced: &Priced) -> Vec<StepReport> {
    let step = |stage: Stage| {
        let effect = |row| {
            explain::effect(priced, stage, row).map(|text| Effect {
                row,
                name: explain::name(priced, row),
                text,
            })
        };
        let working = explain::working(priced, stage);
        StepReport {
            stage,
            title: stage.title(),
            paragraphs: stage.paragraphs(&priced.rules),
            purpose: stage.purpose(&priced.rules),
            findings: working.findings,
            sums: working.sums,
            effects: (0..priced.result.outcomes.len()).filter_map(effect).collect(),
        }
    };
    Stage::ALL.map(step).into()
}

#[doc(hidden)]
impl From<&StepReport> for Step {
    fn from(report: &StepReport) -> Self {
        let working = Working { findings: report.findings.clone(), sums: report.sums.clone() };
        Self { working, ..Self::new(report.title, report.paragraphs, report.purpose) }
    }
}
