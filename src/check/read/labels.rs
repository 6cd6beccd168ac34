//! Rows that say for themselves what they hold: "Metered volume", "AE", or "kVArh" in a column of units.

use rust_decimal::Decimal;

use super::builder::Builder;
use super::meanings::{Suggestion, suggested};
use super::measure::{COST, SHORTFALL, VOLUME, or_in_kwh};
use super::{ColumnName, Figure, Measure};
use crate::input::binding::{CHOSEN, WORDS};
use crate::input::{Cell, Column, ColumnReport, Field, Heading, IGNORE, ReadOptions, Row, Table, scale};

/// More labels than this are free text, and no list of quantities.
const MOST_LABELS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    Figure(Measure),
    /// An imbalance that is positive when short.
    Shortfall,
    /// Energy, with nothing to say which.
    Energy,
    Reactive,
}

impl Label {
    pub fn of(text: &str) -> Option<Self> {
        let heading = Heading::new(text);
        let fields = Measure::FIELDS.into_iter().map(|(measure, field)| (Self::Figure(measure), field));
        let mut fields = fields.chain([
            (Self::Shortfall, &SHORTFALL),
            (Self::Energy, &VOLUME),
            (Self::Figure(Measure::Amount), &COST),
        ]);
        if heading.hints.is_reactive() {
            return Some(Self::Reactive);
        }
        fields.find(|(_, field)| heading.closeness(field).is_some()).map(|found| found.0).or_else(|| {
            match suggested(&heading.hints)? {
                Suggestion::Is(measure) | Suggestion::Position(measure) => Some(Self::Figure(measure)),
                Suggestion::Shortfall => Some(Self::Shortfall),
                Suggestion::Energy => Some(Self::Energy),
            }
        })
    }

    /// Whether it is one of the things that a meter records.
    pub fn is_a_channel(self) -> bool {
        matches!(self, Self::Figure(Measure::Metered | Measure::Consumption) | Self::Energy | Self::Reactive)
    }

    pub fn field(self) -> Option<&'static Field> {
        if self == Self::Shortfall { Some(&SHORTFALL) } else { self.measure()?.field() }
    }

    fn measure(self) -> Option<Measure> {
        match self {
            Self::Figure(measure) => Some(measure),
            Self::Shortfall => Some(Measure::Imbalance),
            Self::Energy => Some(Measure::Metered),
            Self::Reactive => None,
        }
    }
}

/// What is known of some cells apart from their row.
#[derive(Clone, PartialEq, Eq)]
pub struct Cells {
    /// Their heading, or else their sheet's name.
    pub heading: String,
    pub unit: String,
    pub label: Option<Label>,
    /// Their heading outranks the row's label.
    pub is_specific: bool,
}

/// What some cells of a row hold.
#[derive(Clone)]
pub struct Quantity {
    /// `None` if the label was not understood.
    pub measure: Option<Measure>,
    pub column: u32,
    unit: String,
    sign: Decimal,
}

pub struct Labels<'a> {
    options: &'a ReadOptions,
    label: Column,
    units: Column,
    in_kwh: bool,
    /// Each label and unit seen, with the cells that it was for.
    known: Vec<(String, String, Cells, Option<Quantity>)>,
    reports: Vec<ColumnReport>,
}

impl<'a> Labels<'a> {
    pub fn new(table: &Table<'a>, label: Column, units: Column, in_kwh: bool) -> Self {
        Self { options: table.options, label, units, in_kwh, known: Vec::new(), reports: Vec::new() }
    }

    /// `None` for reactive power.
    pub fn quantity(&mut self, row: &Row, cells: &Cells, builder: &mut Builder) -> Cell<Quantity> {
        let (label, unit) = (row.text(self.label), row.text(self.units));
        if let Some((.., quantity)) =
            self.known.iter().find(|it| it.0 == label && it.1 == unit && it.2 == *cells)
        {
            return Ok(quantity.clone());
        } else if self.known.len() == MOST_LABELS {
            return Err(row
                .refuse(
                    self.label,
                    "is one label too many",
                    "Say which column names the quantity on each row.",
                )
                .cured_by("columns"));
        }
        let quantity = self.work_out(row, cells, builder)?;
        self.known.push((label.to_owned(), unit.to_owned(), cells.clone(), quantity.clone()));
        Ok(quantity)
    }

    /// The quantity of an earlier row with the same label.
    pub fn known(&self, row: &Row, cells: &Cells) -> Option<Quantity> {
        self.known.iter().find(|it| it.0 == row.text(self.label) && it.2 == *cells)?.3.clone()
    }

    fn work_out(&mut self, row: &Row, cells: &Cells, builder: &mut Builder) -> Cell<Quantity> {
        let is_labelled = self.label.is_present() && !cells.is_specific;
        let (text, units) = (row.text(self.label), Heading::new(row.text(self.units)));
        if is_labelled && text.is_empty() {
            return Err(row.problem(
                self.label,
                "Nothing says what this row holds.",
                "Fill it in, or delete the row.",
            ));
        } else if [Label::of(text), Label::of(&units.text), cells.label].contains(&Some(Label::Reactive)) {
            return Ok(None);
        }
        let (name, label) = match is_labelled {
            true => self.name(row, text, cells),
            false => (ColumnName { heading: cells.heading.clone(), ..ColumnName::default() }, cells.label),
        };
        let written =
            [units.qualifier(), Heading::new(&name.heading).qualifier(), &cells.unit].map(str::to_owned);
        let in_pence = Some("p".to_owned()).filter(|_| units.text == "p");
        let unit = in_pence.or(written.into_iter().find(|unit| !unit.is_empty())).unwrap_or_default();
        let measure = label.and_then(Label::measure);
        if let Some(field) =
            measure.and_then(Measure::field).filter(|field| scale(field.unit, &unit).is_none())
        {
            let cause = format!("The unit does not suit {}.", field.described());
            return Err(row.problem(
                if self.units.is_present() { self.units } else { self.label },
                cause,
                "Use MWh, kWh, £/MWh or £.",
            ));
        }
        let column = builder.add_rows(name, measure, &unit);
        let sign = if label == Some(Label::Shortfall) { Decimal::NEGATIVE_ONE } else { Decimal::ONE };
        Ok(Some(Quantity { measure, column, unit, sign }))
    }

    /// The user can say what a label means, just as for a column's heading.
    fn name(&mut self, row: &Row, text: &str, cells: &Cells) -> (ColumnName, Option<Label>) {
        let (key, chosen) = row.choice_for(text, self.options);
        let label = match chosen
            .map_or_else(|| Label::of(text), |meaning| Label::of(meaning).filter(|_| meaning != IGNORE))
        {
            Some(Label::Energy) => cells.label.or(Some(Label::Energy)),
            label => label,
        };
        let field = label.and_then(Label::field);
        if self.reports.iter().all(|report| report.key != key) {
            let reason = if chosen.is_some() { Some(CHOSEN) } else { field.map(|_| WORDS) };
            self.reports.push(ColumnReport::new(text, key.clone(), field, reason));
        }
        (ColumnName { heading: text.to_owned(), key, is_chosen: chosen.is_some() }, label)
    }

    pub fn figure(
        &self,
        row: &Row,
        quantity: &Quantity,
        cell: Column,
        builder: &mut Builder,
    ) -> Cell<Figure> {
        let Quantity { measure, column, unit, sign } = quantity;
        let Some(measure) = *measure else { return Ok(builder.unused_figure(row, row.text(cell), *column)) };
        let cell = or_in_kwh(
            Column { unit: measure.unit(), scale: scale(measure.unit(), unit), ..cell },
            unit,
            self.in_kwh,
        );
        Ok(measure.read(row, cell)?.map(|value| Figure { measure, value: value * sign, column: *column }))
    }

    pub fn finish(self, table: &mut Table) {
        table.report_labels(self.reports);
    }
}
