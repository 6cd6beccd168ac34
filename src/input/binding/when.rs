//! Finds the columns that say when each row is, by what their cells hold.

use super::{Binding, CHOSEN, Evidence, LISTED, says_when};
use crate::input::fields::{DATE, END, HALF_HOUR, PERIOD, START};
use crate::input::{Field, Hints, Kind, Shape, Word, WordSet};

/// Words that make a date that of the energy, beside a plain "Date" that is the invoice's.
const SUPPLY: WordSet = WordSet::of(&[Word::Supply, Word::Settlement]);

/// A column that is not spoken for.
struct Candidate<'a> {
    index: usize,
    hints: &'a Hints,
    shape: Shape,
    /// The field that its heading is listed for.
    listed: Option<&'static Field>,
}

impl Candidate<'_> {
    fn is(&self, field: &Field) -> bool {
        self.listed.is_some_and(|listed| listed.name == field.name)
    }

    /// Plain numbers are dates or times only if their heading or their sequence shows it.
    fn kind(&self) -> Kind {
        let as_time = self.shape.as_time().filter(|kind| {
            let is_said = self.listed.is_some() || self.hints.has(Word::Date);
            is_said || *kind != Kind::Times && self.shape.has_dates_in_sequence()
        });
        as_time.filter(|_| self.shape.kind == Kind::Numbers).unwrap_or(self.shape.kind)
    }

    fn says_end(&self) -> bool {
        self.hints.has(Word::End) && !self.hints.has(Word::Start)
    }

    /// Greater is likelier to be when the energy flowed.
    fn rank(&self) -> [bool; 6] {
        let is_written_out = self.shape.kind != Kind::Numbers;
        [
            !self.hints.has(Word::Paperwork),
            is_written_out,
            self.shape.varies(),
            !self.says_end(),
            self.hints.has(SUPPLY),
            self.listed.is_some(),
        ]
    }
}

pub fn bind(binding: &mut Binding, evidence: Evidence) {
    if !binding.layout.has(&DATE) || evidence.sample.is_empty() || is_settled(binding, evidence) {
        return;
    }
    let candidate = |index: usize| {
        let rival = binding.rivals.iter().find(|rival| rival.0 == index).map(|rival| rival.1);
        let (listed, hints) = (binding.field_at(index).or(rival), &evidence.headings[index].hints);
        let is_open =
            evidence.choice(index).is_none() && listed.is_none_or(says_when) && hints.stated().is_none();
        is_open.then(|| Candidate { index, hints, shape: Shape::of(evidence.sample, index), listed })
    };
    let candidates: Vec<Candidate> = (0..evidence.headings.len()).filter_map(candidate).collect();
    let is_needed =
        binding.layout.needs.iter().any(|group| group.iter().any(|field| field.name == DATE.name));
    let mut finder = Finder { binding, candidates: &candidates, is_needed };
    finder.date();
    if !finder.binding.has(&HALF_HOUR) {
        finder.half_hour();
    }
}

/// The usual case, which needs no look at the other columns: a settlement date and a period under their own names.
fn is_settled(binding: &Binding, evidence: Evidence) -> bool {
    let is_own = |field: &Field| {
        binding.indexes_of(field).any(|index| evidence.headings[index].closeness(field) == Some(1))
    };
    let first_period = binding.indexes_of(&PERIOD).find_map(|index| evidence.sample[0].1.get(index));
    is_own(&DATE)
        && is_own(&PERIOD)
        && binding.rivals.is_empty()
        && first_period.is_some_and(|cell| cell.len() < "0:30".len())
}

struct Finder<'a> {
    binding: &'a mut Binding,
    candidates: &'a [Candidate<'a>],
    /// The layout cannot do without a date.
    is_needed: bool,
}

impl<'a> Finder<'a> {
    fn is_chosen(&self, field: &Field) -> bool {
        self.binding.indexes_of(field).any(|index| self.binding.reason_at(index) == Some(CHOSEN))
    }

    /// The likeliest that passes `test`, and the leftmost of equals.
    fn likeliest(&self, test: impl Fn(&Candidate) -> bool) -> Option<&'a Candidate<'a>> {
        let is_plausible = |it: &&Candidate| {
            it.listed.is_some() || !it.hints.has(Word::Paperwork) || self.is_needed && it.shape.varies()
        };
        self.candidates.iter().filter(|it| test(it)).filter(is_plausible).rev().max_by_key(|it| it.rank())
    }

    /// Gives `field` to one column, and takes it from any other.
    fn take(&mut self, taken: &Candidate, field: &'static Field, reason: &'static str) {
        for other in self.candidates.iter().filter(|it| it.is(field)) {
            if self.binding.field_at(other.index).is_none_or(|bound| bound.name == field.name) {
                self.binding.unbind(other.index);
            }
        }
        self.binding.bind(taken.index, field, if taken.is(field) { LISTED } else { reason });
    }

    fn date(&mut self) {
        if self.is_chosen(&DATE) {
            return;
        }
        let holds_dates = |it: &Candidate| matches!(it.kind(), Kind::Dates | Kind::Moments);
        let listed: Vec<&Candidate> =
            self.candidates.iter().filter(|it| it.is(&DATE) && holds_dates(it)).collect();
        let found = match listed[..] {
            [] => {
                let has_times = self
                    .candidates
                    .iter()
                    .any(|it| it.kind() == Kind::Times || it.is(&PERIOD) || it.shape.counts_periods());
                let may_be_moved = has_times || self.binding.has(&HALF_HOUR);
                // In summer, a day may be written as 23:00 UTC on the day before.
                let holds_days = |it: &Candidate| {
                    it.kind() == Kind::Dates || it.kind() == Kind::Moments && self.binding.has(&HALF_HOUR)
                };
                let may_be = |it: &Candidate| holds_days(it) && (it.listed.is_none() || may_be_moved);
                let found = self.likeliest(may_be);
                let is_a_rival = |it: &Candidate| {
                    found
                        .is_some_and(|found| it.rank() == found.rank() && it.shape.texts != found.shape.texts)
                };
                let rival = self.likeliest(|it| may_be(it) && is_a_rival(it)).filter(|_| self.is_needed);
                found.inspect(|found| self.take(found, &DATE, "it holds dates"));
                self.binding.rivals.extend(rival.map(|rival| (rival.index, &DATE)));
                return;
            }
            [plain] if plain.hints.has_only(Word::Date) && !plain.shape.varies() => {
                let is_of_supply = |it: &Candidate| {
                    it.hints.has(SUPPLY) && it.hints.has_only(SUPPLY | Word::Date | Word::Filler)
                };
                self.likeliest(|it| it.kind() == Kind::Dates && is_of_supply(it)).or(Some(plain))
            }
            [only] => Some(only),
            // Columns that agree are no dilemma.
            [first, ..] => {
                Some(first).filter(|_| listed.iter().all(|it| it.shape.texts == first.shape.texts))
            }
        };
        if let Some(found) = found {
            self.take(found, &DATE, "it holds dates");
        }
    }

    fn half_hour(&mut self) {
        if [&PERIOD, &START, &END].into_iter().any(|field| self.is_chosen(field)) || self.has_another_period()
        {
            return;
        }
        let has_date = self.binding.has(&DATE);
        let date = self.candidates.iter().find(|it| self.binding.field_at(it.index) == Some(&DATE));
        let is_open = |it: &Candidate| date.is_none_or(|date| date.index != it.index);
        let holds_times = |it: &Candidate| {
            let is_usable =
                it.kind() == Kind::Moments || it.kind() == Kind::Times && (has_date || it.listed.is_some());
            is_open(it) && is_usable && (it.listed.is_some() || it.shape.is_on_half_hours())
        };
        let holds_periods = |it: &Candidate| {
            let is_hourly = it.hints.has(Word::Hour) && !it.shape.counts_periods();
            is_open(it) && it.shape.could_be_periods() && !is_hourly
        };
        let listed_period = self.likeliest(|it| it.is(&PERIOD) && it.shape.counts_periods());
        let is_numbered =
            self.candidates.iter().any(|it| it.is(&PERIOD) && !holds_times(it) && it.kind() != Kind::Words);
        let listed_time = self.likeliest(|it| (it.is(&START) || it.is(&END)) && holds_times(it));
        let is_timed_by_its_date = date.is_some_and(|date| date.kind() == Kind::Moments);
        let worded_period = self.likeliest(|it| holds_periods(it) && it.hints.has(Word::Period));
        let counted = self.likeliest(|it| is_open(it) && it.shape.counts_periods());
        let time = listed_time.or_else(|| self.likeliest(holds_times));

        let period = match (listed_period, time) {
            (Some(period), _) => Some(period),
            _ if is_numbered || listed_time.is_some() || is_timed_by_its_date => None,
            (_, Some(_)) => worded_period.filter(|_| has_date),
            (_, None) => counted
                .filter(|it| it.hints.has(Word::Period))
                .or(worded_period)
                .or(counted.filter(|_| has_date)),
        };
        if let Some(period) = period.filter(|_| self.binding.layout.has(&PERIOD)) {
            self.take(period, &PERIOD, "it numbers the half-hours of each day");
        }
        // A listed time is settled even beside a period, since two columns may be listed for it.
        let is_wanted = !is_numbered && period.is_none() && !is_timed_by_its_date;
        if let Some(time) = time.filter(|_| is_wanted || listed_time.is_some()) {
            self.time(time, is_wanted);
        } else if let Some(date) = date.filter(|_| is_timed_by_its_date && !self.binding.is_complete()) {
            self.time(date, true);
        }
    }

    /// Whether the layout has a field of its own for the half-hour, and a column for that.
    fn has_another_period(&self) -> bool {
        let is_usual = |field: &Field| [&DATE, &PERIOD, &START, &END].contains(&field);
        self.binding.columns.iter().flatten().any(|(field, _)| says_when(field) && !is_usual(field))
    }

    fn time(&mut self, time: &Candidate, is_only: bool) {
        let field = if time.says_end() { &END } else { &START };
        if !self.binding.layout.has(field) {
            return;
        }
        // A start outranks an end when a row is read, so one that was passed over must go.
        let is_displaced = |it: &&Candidate| {
            it.is(&START) || is_only && it.is(&PERIOD) || it.is(&END) && it.kind() == Kind::Dates
        };
        for other in self.candidates.iter().filter(is_displaced) {
            if ![Some(&DATE), Some(&PERIOD).filter(|_| !is_only)]
                .contains(&self.binding.field_at(other.index))
            {
                self.binding.unbind(other.index);
            }
            self.binding.rivals.retain(|rival| rival.0 != other.index);
        }
        self.take(time, field, "it holds times, half an hour apart");
    }
}
