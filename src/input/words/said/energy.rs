//! Which way a table's energy went, in what unit, and by which clock.
//!
//! In a title, a word such as "import" or "UTC" may be part of a name or of a warning. So it is taken as it stands
//! only if its clause says nothing unexpected.

use super::{Dimension, Said};
use crate::input::Clock;
use crate::input::words::Word::*;
use crate::input::words::{Hints, PLAIN, WordSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Used,
    Generated,
}

impl Hints {
    /// Which way the energy under this heading went.
    pub fn flow(&self) -> Said<Flow> {
        let said = [
            (self.has(Import), Flow::Used),
            (self.has(Export) || self.has_plainly(Producer), Flow::Generated),
        ];
        said.into_iter().map(|(is_said, flow)| is_said.then_some(flow).into()).collect()
    }

    /// Whether it says which way energy went, by a meter or by a trade.
    pub fn states_direction(&self) -> bool {
        self.flow() != Said::Nothing || self.has(Buy | Sell)
    }
}

/// Whether each clause that has one of `words` has only expected words beside it, and no figure.
fn says_plainly(title: &str, words: WordSet) -> bool {
    let clauses = title.split(" - ").flat_map(|part| part.split([',', ';', '|', '.', '–']));
    let mut relevant = clauses.filter(|clause| Hints::new(clause).has(words)).peekable();
    relevant.peek().is_some()
        && relevant.all(|clause| {
            !clause.contains(|c: char| c.is_ascii_digit()) && Hints::new(clause).has_only(PLAIN | words)
        })
}

/// In "Data export" and "Report generation date", the word is about the file.
pub fn flow_in_a_title(title: &str) -> Said<Flow> {
    let hints = Hints::new(title);
    let mut flow_words = hints.concepts().filter(|word| word.has(Import | Export));
    let may_be_the_files = flow_words.any(|word| word.has(Channel | Paperwork)) && !hints.has_only(Import)
        || hints.has(Export) && hints.has(Date)
        || hints.has_pair(File, Export);
    let is_of_energy = !may_be_the_files || hints.has(Volume | EnergyUnit | Metered | Supply);
    match hints.flow() {
        Said::Plainly(_) if !is_of_energy || !says_plainly(title, Import | Export) => Said::Unclear,
        said => said,
    }
}

pub fn utc_in_a_title(title: &str) -> bool {
    says_plainly(title, Utc.into()) && Hints::new(title).clock() == Some(Clock::Utc)
}

/// A unit is seldom part of a name, but a figure before it makes the title a total or a rate.
pub fn unit_in_a_title(title: &str, unit: &str) -> bool {
    let (hints, lower) = (Hints::new(title), title.to_lowercase());
    let follows_a_figure = lower
        .split(unit)
        .next()
        .is_some_and(|before| before.trim_end().ends_with(|c: char| c.is_ascii_digit()));
    let is_in_doubt = follows_a_figure || hints.has(Kwh) && hints.has(Mwh);
    hints.stated() == Some(Dimension::Energy) && !is_in_doubt && !hints.has(Total | Price | Not | From)
}
