//! The cells of a workbook that cannot be taken as they stand: those that a merged cell covers,
//! formulas with no saved value, and units that contradict their heading. What is safe depends on what
//! each column is used for.

use std::collections::BTreeMap;

use csv::StringRecord;

use super::Table;
use crate::input::container::{Merged, is_unsaved_formula, with_copies};
use crate::input::fields::HALF_HOUR;
use crate::input::text::{is_total, trim};
use crate::input::{Hints, Unit, number};
use crate::model::Problem;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    /// It has no heading and no meaning.
    Nameless,
    Unused,
    /// A date, a name, a price or the like, which can be true of many rows.
    Repeatable,
    /// A volume or an amount, which would be counted again if it were repeated.
    Summed,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Flaw {
    UnsavedFormula,
    SharedFigure,
    OtherUnit,
}

pub struct SheetCells {
    uses: Vec<Use>,
    merged: Merged,
    /// The columns in which the current row shares a figure that may not be repeated.
    shared: Vec<usize>,
    /// For each flaw in each column, its first line and how many cells have it.
    flaws: BTreeMap<(usize, Flaw), (u32, usize)>,
}

impl SheetCells {
    /// `None` outside a workbook.
    pub fn of(table: &mut Table) -> Option<Self> {
        table.sheet()?;
        let use_of = |(index, heading): (usize, &String)| match table.field_at(index).map(|field| field.unit)
        {
            None if heading.is_empty() => Use::Nameless,
            None => Use::Unused,
            Some(Unit::Energy | Unit::PeriodEnergy | Unit::MeterEnergy | Unit::Money) => Use::Summed,
            // A day's half-hours may hold anything.
            Some(_) if table.field_at(index) == Some(&HALF_HOUR) => Use::Summed,
            Some(_) => Use::Repeatable,
        };
        let uses = table.headings().iter().enumerate().map(use_of).collect();
        // A heading that cannot be read might have given its column a meaning.
        let unread = table.headings().iter().enumerate().filter(|&(index, heading)| {
            is_unsaved_formula(heading) && table.field_at(index).is_none() && !table.is_ignored(index)
        });
        let has_two_units = |&index: &usize| {
            let shown = Hints::new(number::usual_unit(table.raw.rows.held(), index).unwrap_or_default());
            let units = shown.energy_unit().zip(table.full_heading(index).hints.energy_unit());
            table.field_at(index).is_some() && units.is_some_and(|(shown, headed)| shown != headed)
        };
        let unclear = (0..table.headings().len()).filter(has_two_units).map(|index| (index, Flaw::OtherUnit));
        let flaws = unread.map(|(index, _)| (index, Flaw::UnsavedFormula)).chain(unclear);
        let flaws = flaws.map(|flaw| (flaw, (table.raw.heading_line, 1))).collect();
        let merged = std::mem::take(&mut table.raw.merged);
        Some(Self { uses, merged, shared: Vec::new(), flaws })
    }

    /// Whether a row holds only formulas with no value, in columns that are not used. Such formulas
    /// are often filled down past the end of the data.
    pub fn is_spare(&self, cells: &StringRecord) -> bool {
        cells
            .iter()
            .enumerate()
            .all(|(index, text)| text.is_empty() || is_unsaved_formula(text) && !self.is_used(index))
    }

    fn is_used(&self, index: usize) -> bool {
        matches!(self.uses.get(index), Some(Use::Repeatable | Use::Summed))
    }

    /// The row with each merged value in the cells that it covers. A figure is repeated only where
    /// that cannot count it twice.
    pub fn fill(&mut self, line: u32, cells: &StringRecord) -> StringRecord {
        let mut copies = self.merged.copies(line, cells);
        // A date carried down into a subtotal's row would hide the label.
        if cells.iter().map(trim).find(|cell| !cell.is_empty()).is_some_and(is_total) {
            copies.clear();
        }
        self.shared.clear();
        copies.retain(|&(index, value)| {
            let is_figure = value.contains(|c| ('1'..='9').contains(&c));
            match self.uses.get(index) {
                None | Some(Use::Nameless) => false,
                Some(Use::Repeatable) => true,
                Some(Use::Unused) => !is_figure || value.starts_with(char::is_alphabetic),
                Some(Use::Summed) => {
                    self.shared.extend(is_figure.then_some(index));
                    !is_figure
                }
            }
        });
        with_copies(cells, copies)
    }

    /// Whether the row of data that was last filled in can be read. If not, `problems` will say why.
    pub fn accept(&mut self, line: u32, cells: &StringRecord) -> bool {
        let unsaved =
            cells.iter().enumerate().filter(|&(index, text)| is_unsaved_formula(text) && self.is_used(index));
        let unsaved: Vec<_> = unsaved.map(|(index, _)| (index, Flaw::UnsavedFormula)).collect();
        let mut is_sound = true;
        for flaw in unsaved.into_iter().chain(self.shared.iter().map(|&index| (index, Flaw::SharedFigure))) {
            self.flaws.entry(flaw).or_insert((line, 0)).1 += 1;
            is_sound = false;
        }
        is_sound
    }

    /// One problem for each flaw in each column.
    pub fn problems(self, headings: &[String]) -> impl Iterator<Item = Problem> {
        self.flaws.into_iter().map(|((index, flaw), (line, count))| {
            let (what, cure) = match flaw {
                Flaw::UnsavedFormula => (
                    "holds a formula with no saved value",
                    "Open the workbook in a spreadsheet program, recalculate it (in LibreOffice, with Ctrl+Shift+F9), and save it.",
                ),
                Flaw::OtherUnit => (
                    "names one unit, and the cells below it show another",
                    "Correct the heading, or the cells' number format.",
                ),
                Flaw::SharedFigure => (
                    "is merged with another, so their figure could be for each of them or for all together",
                    "Unmerge the cells, and give each its own figure.",
                ),
            };
            let more = if count > 1 {
                format!(" The column has {} more like it.", count - 1)
            } else {
                String::new()
            };
            let problem =
                Problem::new(format!("Cell {}{line} {what}.{more}", letters(index)), cure).on_line(line);
            match headings.get(index).filter(|heading| !heading.is_empty() && !is_unsaved_formula(heading)) {
                Some(heading) => problem.in_column(heading),
                None => problem,
            }
        })
    }
}

/// A spreadsheet's name for a column: A for the first, and AA for the 27th.
fn letters(index: usize) -> String {
    let last = char::from(b'A' + (index % 26) as u8);
    (index / 26).checked_sub(1).map_or_else(String::new, letters) + last.encode_utf8(&mut [0; 4])
}
