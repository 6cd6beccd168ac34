//! A column of VAT or a running total that breaks its own rule, and the first line on which it does.

use rust_decimal::Decimal;

use super::cells::{Cells, PENNY};
use crate::check::read::Figures;
use crate::input::Word;
use crate::model::round;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    /// Each figure is its line's amount times this.
    Times(Decimal),
    /// Each is the figure before it, with its line's amount added at this sign.
    RunningTotal(Decimal),
}

#[derive(Clone, Copy)]
pub struct Misfit {
    pub rule: Rule,
    /// How many lines break the rule.
    pub count: usize,
    /// The first of them, with its figure and what that should have been.
    pub line: u32,
    pub found: Decimal,
    pub expected: Decimal,
}

impl Cells<'_> {
    /// `None` if every line keeps the rule.
    pub fn against(&self, rule: Rule) -> Option<Misfit> {
        let mut cells = self.cells.clone();
        cells.sort_by_key(|(entry, _)| entry.line);
        let mut before = (Decimal::ZERO, None);
        let mut breaks = cells.into_iter().filter_map(|(entry, found)| {
            let amount = entry.amount().unwrap_or_default();
            let (before, day) = std::mem::replace(&mut before, (found, Some(entry.date)));
            let expected = match rule {
                Rule::Times(factor) => amount * factor,
                // It may start again each day.
                Rule::RunningTotal(sign) if day != Some(entry.date) && found == amount * sign => found,
                Rule::RunningTotal(sign) => before + amount * sign,
            };
            ((found - expected).abs() > PENNY).then_some((entry.line, found, round(expected, 2)))
        });
        let (line, found, expected) = breaks.next()?;
        Some(Misfit { rule, count: 1 + breaks.count(), line, found, expected })
    }

    /// The rule that the bill states, or else one that nine lines in ten keep.
    pub fn misfit(&self) -> Option<Misfit> {
        let hints = &self.column.hints;
        let has_amounts = self.cells.first().is_some_and(|(entry, _)| entry.amount().is_some());
        let could_run = hints.has(Word::Running | Word::Balance | Word::Total);
        let signs = [Decimal::ONE, Decimal::NEGATIVE_ONE].into_iter().filter(|_| could_run);
        let rules = self.vat_factors().into_iter().map(Rule::Times).chain(signs.map(Rule::RunningTotal));
        let is_stated = !self.stated_vat.is_empty() && hints.has(Word::Vat | Word::Gross);
        let misfits = rules.filter(|_| has_amounts).map(|rule| self.against(rule));
        let nearest = misfits
            .collect::<Option<Vec<_>>>()?
            .into_iter()
            .min_by_key(|it| (it.count, (it.found - it.expected).abs()))?;
        (is_stated || nearest.count * 10 <= self.cells.len()).then_some(nearest)
    }
}
