//! Matches a table's columns to fields, and the table to its layout.
//!
//! A listed heading comes first. Then `when` finds the dates and half-hours by their shape, and `words`
//! finds what is still missing from the words of the headings. Neither overrules the user's choices.

mod fault;
mod half_hours;
mod when;
mod words;

use super::fields::{DATE, END, HALF_HOUR, PERIOD, START};
use super::shape::Sample;
use super::{Field, Heading, Layout, slots};

/// Why a column has its field, as a clause that could follow "because".
pub type Reason = &'static str;

pub const CHOSEN: Reason = "you said so";
pub const LISTED: Reason = "that is a usual heading for it";
pub const WORDS: Reason = "the words of its heading say so";

/// The meaning that the user gave to a column.
#[derive(Clone, Copy)]
pub struct Chosen<'a> {
    pub meaning: &'a str,
    pub is_by_position: bool,
}

/// What there is to go on.
#[derive(Clone, Copy)]
pub struct Evidence<'a> {
    pub headings: &'a [Heading],
    pub chosen: &'a [Option<Chosen<'a>>],
    pub sample: Sample<'a>,
}

impl Evidence<'_> {
    fn choice(&self, index: usize) -> Option<Chosen<'_>> {
        self.chosen.get(index).copied().flatten()
    }
}

/// The field that each of a table's columns holds under one layout.
#[derive(Clone)]
pub struct Binding {
    pub layout: &'static Layout,
    columns: Vec<Option<(&'static Field, Reason)>>,
    /// Columns with as good a claim to a field as the one that has it.
    rivals: Vec<(usize, &'static Field)>,
    /// No heading played a part, so nothing shows that the row is one of headings.
    is_by_position: bool,
    /// The listed headings were not enough to know the layout by.
    pub is_by_words: bool,
}

impl Binding {
    /// By the user's choices and the listed headings alone.
    pub fn listed(layout: &'static Layout, evidence: Evidence) -> Self {
        let claim = |(index, heading): (usize, &Heading)| {
            let chosen = evidence.choice(index).map(|chosen| Heading::new(chosen.meaning));
            // "Day kWh" is no date.
            let is_a_figure = || chosen.is_none() && heading.hints.stated().is_some();
            let closeness = |&field| Some((chosen.as_ref().unwrap_or(heading).closeness(field)?, field));
            // One column headed "Half-hour" is a period, and not a day's worth of values.
            let is_too_narrow =
                |field: &Field| *field == HALF_HOUR && (chosen.is_none() || evidence.headings.len() < 46);
            let suits =
                |&(_, field): &(u8, &Field)| !(says_when(field) && is_a_figure() || is_too_narrow(field));
            let claims = layout.fields.iter().filter_map(closeness).filter(suits);
            let (closeness, field) = claims.min_by_key(|claim| claim.0)?;
            Some((if chosen.is_some() { 0 } else { closeness }, field))
        };
        let claims: Vec<Option<(u8, &Field)>> = evidence.headings.iter().enumerate().map(claim).collect();
        let is_by_position = |(index, claim): (usize, &Option<_>)| {
            claim.is_none() || evidence.choice(index).is_some_and(|chosen| chosen.is_by_position)
        };
        let is_by_position = claims.iter().enumerate().all(is_by_position);
        let mut binding = Self {
            layout,
            columns: vec![None; claims.len()],
            rivals: Vec::new(),
            is_by_position,
            is_by_words: false,
        };
        for &field in layout.fields {
            let claimants = || {
                claims
                    .iter()
                    .enumerate()
                    .filter_map(|(index, claim)| Some((claim.filter(|it| it.1.name == field.name)?.0, index)))
            };
            let Some((best, _)) = claimants().min() else { continue };
            for (place, (_, index)) in claimants().filter(|claim| claim.0 == best).enumerate() {
                if place == 0 || best == 0 && field.is_additive {
                    binding.bind(index, field, if best == 0 { CHOSEN } else { LISTED });
                } else {
                    binding.rivals.push((index, field));
                }
            }
        }
        if layout.has(&HALF_HOUR) {
            half_hours::bind(&mut binding, &slots::find(evidence.headings), evidence);
        }
        binding
    }

    /// With the dates and half-hours found by their shape too.
    fn dated(layout: &'static Layout, evidence: Evidence) -> Self {
        let mut binding = Self::listed(layout, evidence);
        // Shapes take time, and cannot help a layout that lacks anything else.
        if binding.missing().all(says_when) {
            when::bind(&mut binding, evidence);
        }
        binding
    }

    /// With all that can be inferred.
    pub fn inferred(layout: &'static Layout, evidence: Evidence) -> Self {
        let mut binding = Self::listed(layout, evidence);
        when::bind(&mut binding, evidence);
        words::bind(&mut binding, evidence);
        binding.without_ties()
    }

    /// The first layout that the table satisfies, or else the nearest. One that needs only dates and
    /// half-hours would fit most tables, so it comes last.
    pub fn best(layouts: &[&'static Layout], evidence: Evidence) -> Option<Self> {
        let needs_figures =
            |layout: &&Layout| layout.needs.iter().any(|group| !group.iter().all(|field| says_when(field)));
        let particular = || layouts.iter().copied().filter(needs_figures);
        if let Some(binding) =
            particular().map(|layout| Self::dated(layout, evidence)).find(Self::is_complete)
        {
            return Some(binding.without_ties());
        }
        let all = layouts.iter().map(|layout| Self::inferred(layout, evidence));
        all.min_by_key(|binding| match (binding.is_complete(), binding.distinctive()) {
            (true, _) if needs_figures(&binding.layout) => (0, -(binding.recognised() as isize)),
            (true, _) => (1, 0),
            // With little to go on, assume the layout with most fields, which is the one that people type.
            (false, 0 | 1) => {
                (3, binding.missing().count() as isize - 10 * binding.layout.fields.len() as isize)
            }
            (false, _) => (2, binding.missing().count() as isize * 2 - binding.recognised() as isize),
        })
    }

    pub fn field_at(&self, index: usize) -> Option<&'static Field> {
        Some((*self.columns.get(index)?)?.0)
    }

    pub fn reason_at(&self, index: usize) -> Option<Reason> {
        Some((*self.columns.get(index)?)?.1)
    }

    pub fn indexes_of(&self, field: &Field) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(|&index| self.field_at(index).is_some_and(|it| it.name == field.name))
    }

    pub fn has(&self, field: &Field) -> bool {
        self.indexes_of(field).next().is_some()
    }

    /// Gives a column to a field, in place of any claim that it had.
    pub fn bind(&mut self, index: usize, field: &'static Field, reason: Reason) {
        self.unbind(index);
        self.columns[index] = Some((field, reason));
    }

    #[must_use]
    pub fn with(mut self, index: usize, field: &'static Field, reason: Reason) -> Self {
        self.bind(index, field, reason);
        self
    }

    /// The same, with no field for these columns.
    #[must_use]
    pub fn without(&self, indexes: impl IntoIterator<Item = usize>) -> Self {
        let mut binding = self.clone();
        indexes.into_iter().for_each(|index| binding.unbind(index));
        binding
    }

    fn unbind(&mut self, index: usize) {
        self.rivals.retain(|rival| rival.0 != index);
        self.columns[index] = None;
    }

    pub fn is_complete(&self) -> bool {
        self.missing().next().is_none()
    }

    pub fn recognised(&self) -> usize {
        self.columns.iter().flatten().count()
    }

    /// How many columns were recognised, apart from those that nearly every layout has.
    pub fn distinctive(&self) -> usize {
        self.columns.iter().flatten().filter(|(field, _)| !says_when(field) && field.name != "run").count()
    }

    /// Whether any column says which half-hour a figure is for.
    pub fn has_half_hours(&self) -> bool {
        [&PERIOD, &START, &END, &HALF_HOUR].into_iter().any(|field| self.has(field))
    }

    /// The first field of each group that the table lacks.
    pub fn missing(&self) -> impl Iterator<Item = &'static Field> {
        let lacking = self.layout.needs.iter().filter(|group| !group.iter().any(|field| self.has(field)));
        lacking.filter_map(|group| group.first().copied())
    }

    fn is_free(&self, index: usize, evidence: Evidence) -> bool {
        self.columns[index].is_none()
            && evidence.choice(index).is_none()
            && self.rivals.iter().all(|it| it.0 != index)
    }

    fn without_ties(mut self) -> Self {
        for (rival, field) in self.rivals.clone().into_iter().filter(|rival| rival.1.allows_ties) {
            let holder = self.indexes_of(field).next();
            if holder.is_none_or(|index| self.reason_at(index) != Some(CHOSEN)) {
                holder.into_iter().chain([rival]).for_each(|index| self.unbind(index));
            }
        }
        self
    }
}

fn says_when(field: &Field) -> bool {
    [&DATE, &PERIOD, &START, &END].iter().any(|other| other.name == field.name) || field.name == "utcHalfHour"
}
