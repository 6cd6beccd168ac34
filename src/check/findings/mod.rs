//! What the checks of an invoice and of a settlement report both find.

pub mod diagnose;
pub mod gaps;
pub mod runs;

use self::diagnose::Diagnosis;
use super::{ChangeReport, GapReport, LineReport, RunReport};

#[derive(Default)]
pub struct Findings {
    /// These have their causes, but no explanations yet.
    pub lines: Vec<LineReport>,
    pub diagnoses: Vec<Diagnosis>,
    pub gaps: Vec<GapReport>,
    pub runs: Vec<RunReport>,
    pub changes: Vec<ChangeReport>,
}
