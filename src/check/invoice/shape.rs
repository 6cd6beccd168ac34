//! What an invoice as a whole shows about how to take each of its lines.

use jiff::civil::Date;
use rust_decimal::{Decimal, dec};
use rustc_hash::FxHashSet;

use crate::check::CheckOptions;
use crate::check::read::{Entry, Figures, InvoiceColumn, Measure};

/// Volumes shown to fewer places of a MWh are taken as exact, since so much rounding could hide a real fault.
const FINE_PLACES: u32 = 3;

#[derive(Clone, Debug, Default)]
pub struct InvoiceShape {
    /// Some period has a TLM, so 1 must not stand in for another's.
    pub expects_tlm: bool,
    /// Some line has a line loss factor, so 1 must not stand in for another's.
    pub expects_llf: bool,
    /// No column that was left unused could hold the amounts, so a line's own price may stand in for one.
    pub prices_may_stand_in: bool,
    /// The differences lean one way, so they are not put down to rounding unless the user says so.
    pub is_biased: bool,
    /// Nearly every line is out the same way by no more than the tolerance, so none is allowed.
    pub leans_by_pennies: bool,
    /// The days for which the bill gives amounts. On these, a line without one has a blank.
    pub days_with_amounts: FxHashSet<Date>,
    /// For each measure, the most decimal places that any of its figures shows.
    places: [Option<u32>; Measure::FIELDS.len()],
}

impl InvoiceShape {
    pub fn new<'a>(
        entries: &[Entry],
        columns: impl Iterator<Item = &'a InvoiceColumn>,
        has_multipliers: bool,
    ) -> Self {
        let is_amount = |measure: Measure| Measure::AMOUNTS.contains(&measure);
        let amount_columns = columns.filter(|column| column.measure.is_some_and(is_amount));
        let amount_tables: FxHashSet<u32> = amount_columns.map(|column| column.table).collect();
        let mut shape = Self::default();
        for entry in entries {
            for figure in &entry.figures {
                if let Some(places) = shape.places.get_mut(figure.measure as usize) {
                    *places = (*places).max(Some(figure.value.scale()));
                }
            }
            if amount_tables.contains(&entry.table) || entry.has_any(&Measure::AMOUNTS) {
                shape.days_with_amounts.insert(entry.date);
            }
        }
        shape.expects_tlm = has_multipliers || shape.has_any(&[Measure::Tlm]);
        shape.expects_llf = shape.has_any(&[Measure::Llf]);
        shape
    }

    /// Whether any line has such a figure.
    pub fn has_any(&self, measures: &[Measure]) -> bool {
        measures.iter().any(|&measure| self.places(measure).is_some())
    }

    pub fn places(&self, measure: Measure) -> Option<u32> {
        *self.places.get(measure as usize)?
    }

    /// How far a volume as shown may be from the one that was billed, in MWh.
    pub fn rounding_error(&self, measure: Measure, options: &CheckOptions) -> Decimal {
        let Some(places) = self.places(measure).filter(|_| measure.is_a_volume()) else {
            return Decimal::ZERO;
        };
        match options.volume_places.map(u32::from) {
            // A whole digit, since the volume may have been cut and not rounded.
            Some(stated) if places >= stated => Decimal::new(1, stated),
            None if places >= FINE_PLACES && options.tolerance.is_none() && !self.is_biased => {
                Decimal::new(1, places) * dec!(0.5)
            }
            _ => Decimal::ZERO,
        }
    }
}
