//! Changes made in the grid. They override one period's rows, and do not change the user's files.

use cashout::internal::model::When;
use cashout::internal::price::calculate;
use cashout::internal::price::join::Case;
use cashout::internal::price::scenario::{ACTION_HEADINGS, action_cells, cells_as_csv};
use cashout::internal::price::steps::Kind;
use cashout::{DecimalMark, PriceOptions, Problem, Source};
use serde::{Deserialize, Serialize};

pub type Cells = [String; ACTION_HEADINGS.len()];

/// The grid's name in messages.
pub const GRID: &str = "The grid";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Edits {
    /// As much of the period as the files give. A date that is only typed may change, and the edits stay.
    pub when: When,
    /// The rows as read. The edits apply only while the files still give these.
    base: String,
    pub rows: Vec<Cells>,
}

impl Edits {
    pub fn starting_from(case: &Case) -> Self {
        let rows: Vec<Cells> = case.period.actions.iter().map(action_cells).collect();
        Self { when: case.period.when, base: as_csv(&rows), rows }
    }

    pub fn has_base_of(&self, other: &Self) -> bool {
        self.when.may_be(other.when) && self.base == other.base
    }

    pub fn is_for(&self, case: &Case) -> bool {
        self.when.may_be(case.period.when) && self.has_base_of(&Self::starting_from(case))
    }

    pub fn set(&mut self, row: usize, column: usize, text: String) {
        if let Some(cell) = self.rows.get_mut(row).and_then(|cells| cells.get_mut(column)) {
            *cell = text;
        }
    }

    /// The new row has no volume, so it changes nothing until it is filled in.
    pub fn add(&mut self) {
        let mut cells = Cells::default();
        cells[..4].clone_from_slice(&[
            format!("New {}", self.rows.len() + 1),
            Kind::Acceptance.name().into(),
            "0".into(),
            "0".into(),
        ]);
        self.rows.push(cells);
    }

    pub fn delete(&mut self, row: usize) {
        if row < self.rows.len() {
            self.rows.remove(row);
        }
    }

    /// The case with the grid's rows for its actions. They go through the same reader as any table.
    /// A problem's line is the number of its row.
    pub fn apply_to(&self, base: &Case) -> Result<Case, Vec<Problem>> {
        let mut options = PriceOptions::default();
        options.read.decimal_mark = Some(DecimalMark::Point);
        let mut case = Case::default();
        if !self.rows.is_empty() {
            let loaded = calculate::load(&[Source::new(GRID, as_csv(&self.rows))], &options);
            for bundle in loaded.result.map_err(|error| by_row(error.problems))? {
                case = calculate::assemble(bundle, &options).map_err(|failure| by_row(failure.problems))?;
            }
            case.notes.extend(loaded.files.into_iter().flat_map(|file| file.notes));
        }
        case.notes
            .insert(0, "These rows have been edited, so they are not compared with Elexon's results.".into());
        case.period =
            cashout::internal::price::steps::Period { actions: case.period.actions, ..base.period.clone() };
        Ok(case)
    }
}

fn as_csv(rows: &[Cells]) -> String {
    cells_as_csv(&ACTION_HEADINGS, rows.iter().map(|cells| &cells[..]))
}

fn by_row(mut problems: Vec<Problem>) -> Vec<Problem> {
    problems.iter_mut().for_each(|problem| problem.line = problem.line.map(|line| line - 1));
    problems
}
