//! Which columns of a half-hourly table hold its figures: by listed headings, then by words, then by shape.

use rust_decimal::{Decimal, dec};

use super::Outline;
use crate::check::read::Measure;
use crate::check::read::meanings::{Suggestion, is_a_market, suggested};
use crate::check::read::measure::{COST, IMBALANCE, SHORTFALL, VOLUME, or_in_kwh};
use crate::input::binding::{Reason, WORDS};
use crate::input::{
    Column, Dimension, Field, Hints, Kind, Payer, Said, Shape, Table, Word, WordSet, is_unsaved_formula,
    said, scale,
};

/// Whole numbers as large as this are references.
const LARGE: Decimal = dec!(10_000_000);

/// A column of numbers whose meaning is still open.
pub struct Open {
    pub index: usize,
    pub hints: Hints,
    pub shape: Shape,
    suggestion: Option<Suggestion>,
    /// Its heading is listed, but says only "volume" or "cost".
    vague: Option<&'static Field>,
}

/// The columns of figures that no listed heading accounts for.
pub fn open_columns(outline: &Outline) -> Vec<Open> {
    let table = outline.table;
    let vague_field =
        |index: usize| outline.binding.field_at(index).filter(|field| [&VOLUME, &COST].contains(field));
    let is_vague = |index: &usize| vague_field(*index).is_some();
    let vague = (0..table.headings().len()).filter(is_vague).filter(|&index| !table.is_chosen(index));
    let open = |index: usize| {
        let hints = table.full_heading(index).hints.clone();
        let shape = table.shape(index);
        // A register's readings would be taken for ever more energy.
        let may_accumulate =
            hints.has(Word::Register) || hints.has(Word::Total) && hints.has(Word::EnergyUnit);
        let is_a_register = may_accumulate && shape.only_rises();
        Open {
            index,
            suggestion: suggested(&hints).filter(|_| !is_a_register),
            hints,
            shape,
            vague: vague_field(index),
        }
    };
    let holds_figures = |it: &Open| match it.shape.kind {
        Kind::Numbers => it.suggestion.is_some() || !is_a_reference(it),
        // The first rows of a column may be blank, or formulas with no saved value.
        _ => {
            it.suggestion.is_some()
                && it.hints.stated().is_some()
                && it.shape.texts.iter().all(|text| is_unsaved_formula(text))
                || is_vague(&it.index)
        }
    };
    let mut columns: Vec<Open> =
        outline.free_columns().chain(vague).map(open).filter(holds_figures).collect();
    columns.sort_by_key(|it| it.index);
    columns
}

fn is_a_reference(Open { hints, shape, .. }: &Open) -> bool {
    let is_large = shape.numbers.iter().all(|number| *number >= LARGE);
    let is_named = hints.dimension() == Dimension::Identifier
        || hints.has(Word::Site)
        || hints.without_unit() == "meter";
    shape.numbers.iter().all(Decimal::is_integer) && (is_named || is_large || shape.counts_periods())
}

/// Each column of figures that is used, with its measure.
pub fn plan(outline: &mut Outline, in_kwh: bool) -> Vec<(Measure, Column)> {
    let (table, open) = (outline.table, open_columns(outline));
    outline.binding =
        outline.binding.without(open.iter().map(|it| it.index).chain(outranked(outline, &open)));
    let mut finder = Finder { table, outline, open, used: Vec::new() };
    finder.listed();
    finder.amounts();
    finder.battery();
    finder.energy();
    finder.contracts();
    finder.rates();
    let mut used = finder.used;
    for (_, column) in &mut used {
        let Some(index) = column.index else { continue };
        *column = or_in_kwh(*column, table.full_heading(index).qualifier(), in_kwh);
        if outline.binding.field_at(index) == Some(&SHORTFALL) {
            column.scale = Some(-column.scale.unwrap_or(Decimal::ONE));
        }
    }
    used
}

/// Columns whose listed headings give way to plainer ones.
fn outranked(outline: &Outline, open: &[Open]) -> Vec<usize> {
    let table = outline.table;
    // Energy under any heading is surer than a level of power under a listed one.
    let is_only_power = |(measure, field): (Measure, &Field)| {
        let is_in_energy =
            |it: &Open| it.suggestion == Some(Suggestion::Is(measure)) && it.hints.has(Word::Kwh | Word::Mwh);
        let is_power = |&index: &usize| !table.is_chosen(index) && table.full_heading(index).is_power();
        outline.index(field).filter(is_power).filter(|_| open.iter().any(is_in_energy))
    };
    let has = |measures: &[Measure]| {
        measures.iter().filter_map(|it| it.field()).any(|it| outline.index(it).is_some())
    };
    let vague = [(&VOLUME, has(&Measure::ENERGY)), (&COST, has(&[Measure::Amount]))];
    let vague =
        vague.into_iter().filter_map(|(field, has_plainer)| outline.index(field).filter(|_| has_plainer));
    Measure::FIELDS.into_iter().filter_map(is_only_power).chain(vague).collect()
}

struct Finder<'a, 'b> {
    table: &'b Table<'b>,
    outline: &'a mut Outline<'b>,
    open: Vec<Open>,
    used: Vec<(Measure, Column)>,
}

impl Finder<'_, '_> {
    fn has_any(&self, measures: &[Measure]) -> bool {
        self.used.iter().any(|(measure, _)| measures.contains(measure))
    }

    fn listed(&mut self) {
        let others =
            [(Measure::Imbalance, &SHORTFALL), (Measure::Metered, &VOLUME), (Measure::Amount, &COST)];
        for (measure, field) in Measure::FIELDS.into_iter().chain(others) {
            self.used.extend(self.outline.columns(field).map(|column| (measure, column)));
        }
    }

    fn vague(&self, field: &Field) -> Option<&Open> {
        self.open.iter().find(|it| it.vague == Some(field))
    }

    /// The open columns that pass `test`.
    fn those(&self, test: impl Fn(&Open) -> bool) -> Vec<usize> {
        self.open.iter().filter(|it| test(it)).map(|it| it.index).collect()
    }

    /// The one column with this suggestion or, of several, the one that has any of `preferred`.
    fn only(&self, suggestion: Suggestion, preferred: &[Word]) -> Option<usize> {
        let with = |word: Option<Word>| {
            self.those(|it| it.suggestion == Some(suggestion) && word.is_none_or(|word| it.hints.has(word)))
        };
        std::iter::once(None)
            .chain(preferred.iter().copied().map(Some))
            .map(with)
            .find(|found| found.len() == 1)
            .map(|found| found[0])
    }

    fn take(&mut self, index: Option<usize>, measure: Measure, reason: Reason) {
        self.take_as(index, measure, measure.field(), reason);
    }

    fn take_as(
        &mut self,
        index: Option<usize>,
        measure: Measure,
        field: Option<&'static Field>,
        reason: Reason,
    ) {
        let Some((index, field)) = index.zip(field) else { return };
        let vague = self.open.iter().find(|it| it.index == index).and_then(|it| it.vague);
        if vague.is_some() || scale(field.unit, self.table.full_heading(index).qualifier()).is_some() {
            // A vague heading keeps its field where that says the same, so that a choice of it still does.
            let kept = vague.filter(|_| [Measure::Metered, Measure::Amount].contains(&measure));
            self.used.push((measure, self.outline.decide(index, kept.unwrap_or(field), reason)));
            self.open.retain(|it| it.index != index);
        }
    }

    /// A pair of debit and credit columns, or else the one amount. A lone "Value" is likelier to be a meter's.
    fn amounts(&mut self) {
        let amount = Suggestion::Is(Measure::Amount);
        let is_lone = self.used.is_empty()
            && matches!(&self.open[..], [only] if only.hints.has(Word::Value) && only.hints.stated().is_none());
        if self.has_any(&Measure::AMOUNTS) || is_lone {
            return;
        }
        let headed = |words: Word, but_not: Word| {
            self.those(|it| it.suggestion == Some(amount) && it.hints.has(words) && !it.hints.has(but_not))
        };
        let (debits, credits) = (Word::Debit, Word::Credit);
        let pair = |debits: Vec<usize>, credits: Vec<usize>| match (&debits[..], &credits[..]) {
            (&[debit], &[credit]) => Some((debit, credit)),
            _ => None,
        };
        let paid_by = |payer: Payer| {
            let said = |it: &Open| said::payer(&self.table.full_heading(it.index).text);
            // Beside a column of what is owed to you, "us" is the other party.
            let is_theirs = |it: &Open| payer == Payer::You && it.hints.has_pair(Word::To, Word::Party);
            self.those(|it| {
                it.suggestion == Some(amount) && (said(it) == Said::Plainly(payer) || is_theirs(it))
            })
        };
        let by_who_pays = || {
            pair(paid_by(Payer::You), paid_by(Payer::They)).filter(|&(one, other)| {
                let hints = |index: usize| &self.table.full_heading(index).hints;
                // Two columns with signs of their own may add up, which only arithmetic can show.
                let [charges, credits] = [one, other].map(|index| self.table.shape(index).numbers);
                let is_one_way = |all: &[Decimal]| {
                    all.iter().any(|it| *it > Decimal::ZERO) != all.iter().any(|it| *it < Decimal::ZERO)
                };
                (!hints(one).has(Word::Party) || hints(other).has(Word::You))
                    && is_one_way(&charges)
                    && is_one_way(&credits)
                    && !self.table.shape(one).has_negatives()
                    && self.table.are_never_both_filled(one, other)
            })
        };
        if let Some((debit, credit)) =
            pair(headed(debits, credits), headed(credits, debits)).or_else(by_who_pays)
        {
            self.take(Some(debit), Measure::Amount, WORDS);
            self.take(Some(credit), Measure::Credit, WORDS);
        } else {
            let cost = self.vague(&COST).map(|it| it.index);
            self.take(
                cost.or(self.only(amount, &[Word::Net, Word::Imbalance, Word::Label])),
                Measure::Amount,
                WORDS,
            );
        }
    }

    /// Only beside a discharge is a "charge" energy that was taken in.
    fn battery(&mut self) {
        let side = |words: WordSet| {
            self.those(|it| {
                it.suggestion == Some(Suggestion::Energy)
                    && it.hints.has_plainly(words)
                    && !it.shape.has_negatives()
            })
        };
        if let (&[import], &[export]) =
            (&side(Word::Charge | Word::Debit)[..], &side(Word::Discharge.into())[..])
            && !self.has_any(&Measure::ENERGY)
        {
            self.take(Some(import), Measure::Consumption, WORDS);
            self.take(Some(export), Measure::Export, WORDS);
        }
    }

    fn energy(&mut self) {
        let [metered, consumption] = [Measure::Metered, Measure::Consumption].map(Suggestion::Is);
        let (export, import) =
            (self.only(metered, &[Word::Channel, Word::Metered]), self.only(consumption, &[Word::Channel]));
        let is_a_channel = |index: Option<usize>| {
            index.is_some_and(|index| self.table.full_heading(index).hints.has(Word::Channel))
        };
        let listed = |measure: Measure| self.used.iter().find(|it| it.0 == measure).and_then(|it| it.1.index);
        let (export, import) = (listed(Measure::Metered).or(export), listed(Measure::Consumption).or(import));
        // Generation and demand may both be behind the meter, so only import and export are taken together.
        let are_a_pair = is_a_channel(export)
            && is_a_channel(import)
            && !self.has_any(&[Measure::Credited, Measure::Export]);
        // Beside an imbalance, the volumes behind it are checked if both are there.
        let is_traded = |it: &Open| {
            matches!(
                it.suggestion,
                Some(Suggestion::Position(_) | Suggestion::Is(Measure::Contracts | Measure::Purchases))
            )
        };
        let has_contracts = self.has_any(&Measure::CONTRACTS) || self.open.iter().any(is_traded);
        let is_wanted = !self.has_any(&Measure::METER)
            && !self.has_any(&[Measure::Credited])
            && (has_contracts || !self.has_any(&[Measure::Imbalance]));
        if are_a_pair || is_wanted && export.is_some() != import.is_some() {
            for (index, measure) in [(export, Measure::Metered), (import, Measure::Consumption)] {
                self.take(index.filter(|_| !self.has_any(&[measure])), measure, WORDS);
            }
        }
        if let Some(short) =
            self.outline.index(&SHORTFALL).filter(|_| self.outline.index(&IMBALANCE).is_none())
        {
            let long = self.only(Suggestion::Is(Measure::Imbalance), &[]);
            let long = long.filter(|&long| self.table.are_never_both_filled(long, short));
            self.take(long, Measure::Imbalance, WORDS);
            // Beside a column for the surplus, a minus sign cannot mean one.
            let shape = self.table.shape(short);
            let is_signed =
                shape.has_negatives() && shape.numbers.iter().all(|number| *number <= Decimal::ZERO);
            if long.is_some() && is_signed && !self.table.is_chosen(short) {
                self.outline.decide(short, &IMBALANCE, WORDS);
            }
        }
        if self.has_any(&Measure::ENERGY) || export.is_some() {
            return;
        }
        let vague =
            self.vague(&VOLUME).filter(|it| it.suggestion == Some(Suggestion::Energy)).map(|it| it.index);
        let (long, short) =
            (self.only(Suggestion::Is(Measure::Imbalance), &[]), self.only(Suggestion::Shortfall, &[]));
        if vague.is_none()
            && self.open.iter().any(|it| it.suggestion.is_none() || it.suggestion == Some(Suggestion::Energy))
            && long.or(short).is_some()
        {
            // The imbalance would be taken as right, though the volumes behind it may be here to check.
            return;
        } else if vague.is_none() && long.or(short).is_some() {
            self.take(long, Measure::Imbalance, WORDS);
            let is_signed = short.is_some_and(|index| self.table.shape(index).has_negatives());
            return self.take_as(
                short,
                Measure::Imbalance,
                if is_signed { Measure::Imbalance.field() } else { Some(&SHORTFALL) },
                WORDS,
            );
        }
        self.lone_energy(vague);
    }

    /// The one column that could be the energy.
    fn lone_energy(&mut self, vague: Option<usize>) {
        let is_alone = self.used.is_empty() && self.open.len() == 1;
        let could_be = |it: &Open| {
            let is_unsaid = is_alone
                && it.hints.stated().is_none()
                && !it.hints.is_reactive()
                && !matches!(it.hints.dimension(), Dimension::Price | Dimension::Factor);
            it.suggestion == Some(Suggestion::Energy)
                || is_unsaid
                    && !matches!(
                        it.suggestion,
                        Some(
                            Suggestion::Is(Measure::Contracts | Measure::Purchases) | Suggestion::Position(_)
                        )
                    )
        };
        let Some(index) =
            vague.or(Some(self.those(could_be)).filter(|found| found.len() == 1).map(|found| found[0]))
        else {
            return;
        };
        if vague.is_some() || !self.table.shape(index).only_rises() {
            self.take(Some(index), Measure::Metered, "it is the only column that could be the energy");
        }
    }

    /// Day-ahead and intraday volumes together, or else the one contract, forecast or hedge.
    fn contracts(&mut self) {
        if self.has_any(&Measure::CONTRACTS) {
            return;
        }
        let has_amounts = self.has_any(&Measure::AMOUNTS);
        let only_uses =
            self.has_any(&[Measure::Consumption]) && !self.has_any(&[Measure::Metered, Measure::Export]);
        let measure = |it: &Open| match it.suggestion? {
            Suggestion::Is(measure) => Some(measure).filter(|it| Measure::CONTRACTS.contains(it)),
            // A site that only uses energy buys what it forecasts.
            Suggestion::Position(_) if only_uses && !it.shape.has_negatives() => {
                has_amounts.then_some(Measure::Purchases)
            }
            Suggestion::Position(measure) => has_amounts.then_some(measure),
            _ => None,
        };
        let found: Vec<(&Open, Measure)> =
            self.open.iter().filter_map(|it| Some((it, measure(it)?))).collect();
        let add_up = match &found[..] {
            [_] => true,
            [(_, one), (_, other)] if one != other => true,
            all => all.iter().all(|(it, _)| is_a_market(&it.hints)),
        };
        let found: Vec<(usize, Measure)> =
            found.into_iter().filter(|_| add_up).map(|(it, measure)| (it.index, measure)).collect();
        found.into_iter().for_each(|(index, measure)| self.take(Some(index), measure, WORDS));
    }

    fn rates(&mut self) {
        for measure in [Measure::Price, Measure::Llf, Measure::Tlm] {
            let suits = |index: &usize| {
                let factor =
                    scale(measure.unit(), self.table.full_heading(*index).qualifier()).unwrap_or_default();
                let is_near_one =
                    |number: &Decimal| (dec!(0.5)..dec!(1.5)).contains(&number.saturating_mul(factor));
                measure == Measure::Price || self.table.shape(*index).numbers.iter().all(is_near_one)
            };
            let index =
                self.only(Suggestion::Is(measure), &[]).filter(|_| !self.has_any(&[measure])).filter(suits);
            self.take(index, measure, WORDS);
        }
    }
}
