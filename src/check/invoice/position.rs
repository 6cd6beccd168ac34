//! An invoice's figures, with their signs put right, as an account's position.

use rust_decimal::Decimal;

use super::join::JoinedRow;
use super::shape::InvoiceShape;
use crate::check::charges::{Position, Reallocation, cut_to_kwh};
use crate::check::prices::PriceBook;
use crate::check::read::{Entry, Figure, Figures, Measure};
use crate::check::terms::ContractTerms;
use crate::check::{Cause, CheckOptions, TradingUnit};
use crate::model::Volume;

const SERVICES: [Measure; 3] = [Measure::Services, Measure::Absvd, Measure::Disconnection];

/// One row's volumes, in the Code's signs.
#[derive(Clone, Copy, Debug)]
pub struct Volumes {
    pub energy: Energy,
    /// The volume of each measure in `SERVICES`.
    pub services: [Volume; 3],
    pub contracts: Volume,
}

#[derive(Clone, Copy, Debug)]
pub enum Energy {
    /// Losses are already allowed for, in the balancing services too.
    Credited(Volume),
    Metered {
        volume: Volume,
        llf: Decimal,
        tlm: Decimal,
        reallocation: Reallocation,
        is_subsidiary: bool,
    },
    /// The table gives only the imbalance itself.
    Imbalance(Volume),
}

impl Energy {
    /// The volume as the table gives it, before any losses are applied.
    pub fn as_given(self) -> Volume {
        let (Self::Credited(volume) | Self::Metered { volume, .. } | Self::Imbalance(volume)) = self;
        volume
    }
}

impl Volumes {
    pub fn position(self) -> Position {
        let services: Volume = self.services.into_iter().sum();
        let (credited, balancing_services) = match self.energy {
            Energy::Imbalance(volume) => return Position { credited: volume, ..Position::default() },
            Energy::Credited(volume) => (volume, services),
            Energy::Metered { volume, llf, tlm, reallocation, is_subsidiary } => {
                let volume = volume * llf;
                let reallocated = cut_to_kwh(reallocation.share(volume, services, tlm));
                if is_subsidiary {
                    (reallocated, Volume::ZERO)
                } else {
                    (volume * tlm - reallocated, services * tlm)
                }
            }
        };
        Position { credited, balancing_services, contracts: self.contracts, ..Position::default() }
    }
}

/// Works out lines under one set of options.
#[derive(Clone, Copy)]
pub struct Calculator<'a> {
    pub book: &'a PriceBook,
    pub options: &'a CheckOptions,
    pub shape: &'a InvoiceShape,
    pub stated_terms: ContractTerms,
}

impl<'a> Calculator<'a> {
    pub fn new(book: &'a PriceBook, options: &'a CheckOptions, shape: &'a InvoiceShape) -> Self {
        Self { book, options, shape, stated_terms: ContractTerms::stated(options) }
    }

    pub fn volumes(&self, entry: &Entry) -> Result<Volumes, Cause> {
        let given = |measure| entry.get(measure).map(Volume::from);
        let as_export = |measure| entry.get(measure).map(|volume| Volume::from(self.as_export(volume)));
        let energy = if let Some(credited) = as_export(Measure::Credited) {
            Energy::Credited(credited)
        } else if entry.has_any(&Measure::METER) {
            let volume = as_export(Measure::Metered).unwrap_or_default()
                + given(Measure::Export).unwrap_or_default()
                - given(Measure::Consumption).unwrap_or_default();
            let reallocation = Reallocation {
                percentage: entry.get(Measure::Percentage).unwrap_or_default(),
                fixed: as_export(Measure::Fixed).unwrap_or_default(),
            };
            let tlm = self.tlm(entry, volume);
            let tlm = tlm.or((!self.shape.expects_tlm).then_some(Decimal::ONE)).ok_or(Cause::NoTlm)?;
            let llf = self.options.llf.or(entry.get(Measure::Llf));
            let llf = llf.or((!self.shape.expects_llf).then_some(Decimal::ONE)).ok_or(Cause::NoTlm)?;
            Energy::Metered { volume, llf, tlm, reallocation, is_subsidiary: entry.holder.is_subsidiary }
        } else {
            Energy::Imbalance(as_export(Measure::Imbalance).ok_or(Cause::NoVolume)?)
        };
        let sold = given(Measure::Contracts).map(|it| if self.options.bought_is_positive { -it } else { it });
        let contracts = sold.unwrap_or_default() - given(Measure::Purchases).unwrap_or_default();
        let services = SERVICES.map(|measure| given(measure).unwrap_or_default());
        Ok(Volumes { energy, services, contracts })
    }

    /// The position of an account, from the rows of its BM units in one run.
    pub fn position(&self, rows: &[JoinedRow]) -> Result<Position, Cause> {
        self.position_if(rows, |volumes, _| volumes.position())
    }

    /// The energy on which a fee is charged, whichever way it went. It is the metered energy, where that is given.
    pub fn throughput(&self, rows: &[JoinedRow]) -> Volume {
        let size = |row: &JoinedRow| match self.volumes(&row.entry).ok()?.energy {
            Energy::Credited(volume) => {
                Some(row.entry.get(Measure::Metered).map_or(volume, Volume::from).abs())
            }
            energy => Some(energy.as_given().abs()),
        };
        rows.iter().filter_map(size).sum()
    }

    /// How far the imbalance may be from the one billed, through volumes being shown rounded.
    pub fn rounding_error(&self, rows: &[JoinedRow]) -> Volume {
        let of_row = |JoinedRow { entry, .. }: &JoinedRow| {
            let energy = self.volumes(entry).map(|volumes| volumes.energy);
            let weight = |measure: Measure| match energy {
                Ok(Energy::Metered { llf, tlm, .. }) if Measure::METER.contains(&measure) => llf * tlm,
                Ok(Energy::Imbalance(_)) if measure == Measure::Imbalance => Decimal::ONE,
                Ok(Energy::Imbalance(_)) => Decimal::ZERO,
                // These figures are shown for information, and play no part in the sum.
                _ if measure == Measure::Imbalance || Measure::METER.contains(&measure) => Decimal::ZERO,
                _ => Decimal::ONE,
            };
            let error = |figure: &Figure| {
                self.shape.rounding_error(figure.measure, self.options) * weight(figure.measure)
            };
            Volume::from(entry.figures.iter().map(error).sum::<Decimal>())
        };
        rows.iter().map(of_row).sum()
    }

    /// What the imbalance would be after each of the usual slips with volumes.
    pub fn mistaken_imbalances(&self, rows: &[JoinedRow]) -> Vec<(Cause, Volume)> {
        let mut found = Vec::new();
        let right = self.position(rows).map(Position::imbalance).ok();
        let mut consider = |cause: Cause, slip: &dyn Fn(Volumes, &Entry) -> Position| {
            let imbalance = self.position_if(rows, slip).map(Position::imbalance).ok();
            let mistake = imbalance.filter(|_| imbalance != right).map(|imbalance| (cause, imbalance));
            found.extend(mistake.filter(|mistake| !found.contains(mistake)));
        };
        consider(Cause::TlmLeftOut, &|volumes, entry| self.without_losses(volumes, entry));
        consider(Cause::TlmLeftOut, &|volumes, entry| Position {
            balancing_services: self.without_losses(volumes, entry).balancing_services,
            ..volumes.position()
        });
        consider(Cause::LossFactorDiffers, &|mut volumes, entry| {
            if let (Energy::Metered { llf, .. }, Some(own)) = (&mut volumes.energy, entry.get(Measure::Llf)) {
                *llf = own;
            }
            volumes.position()
        });
        consider(Cause::ServicesLeftOut, &|volumes, _| Position {
            balancing_services: Volume::ZERO,
            ..volumes.position()
        });
        for part in 0..SERVICES.len() {
            consider(Cause::ServicesLeftOut, &|mut volumes, _| {
                volumes.services[part] = Volume::ZERO;
                volumes.position()
            });
        }
        found.extend(self.shown_imbalance(rows).map(|shown| (Cause::BilledVolume, shown)));
        found
    }

    fn position_if(
        &self,
        rows: &[JoinedRow],
        position: impl Fn(Volumes, &Entry) -> Position,
    ) -> Result<Position, Cause> {
        let (mut sum, mut has_energy) = (Position::default(), false);
        for JoinedRow { entry, .. } in rows {
            match self.volumes(entry) {
                // Beside its units' rows, an account may have one for its contracts and its amount.
                Err(Cause::NoVolume) if entry.holder.unit.is_none() => {
                    sum = sum + self.contracts_alone(entry)
                }
                volumes => (sum, has_energy) = (sum + position(volumes?, entry), true),
            }
        }
        if has_energy { Ok(sum) } else { Err(Cause::NoVolume) }
    }

    fn contracts_alone(&self, entry: &Entry) -> Position {
        let mut entry = entry.clone();
        entry.figures.insert(0, Figure { measure: Measure::Credited, value: Decimal::ZERO, column: 0 });
        self.volumes(&entry).map(Volumes::position).unwrap_or_default()
    }

    pub fn shown_imbalance(&self, rows: &[JoinedRow]) -> Option<Volume> {
        let shown = rows.iter().filter_map(|row| row.entry.get(Measure::Imbalance)).reduce(|a, b| a + b)?;
        Some(self.as_export(shown).into())
    }

    /// Gives a volume from the table the Code's sign, in which export is positive.
    fn as_export(&self, volume: Decimal) -> Decimal {
        if self.options.import_is_positive { -volume } else { volume }
    }

    fn without_losses(&self, mut volumes: Volumes, entry: &Entry) -> Position {
        match &mut volumes.energy {
            Energy::Metered { tlm, .. } => *tlm = Decimal::ONE,
            Energy::Credited(volume) => {
                let metered = entry.get(Measure::Metered).map(|metered| self.as_export(metered));
                let undone = || volume.value().checked_div(self.tlm(entry, *volume)?);
                *volume = metered.or_else(undone).map_or(*volume, Volume::from);
            }
            Energy::Imbalance(_) => {}
        }
        volumes.position()
    }

    /// Returns the row's own TLM, or else the one from a file of multipliers.
    fn tlm(&self, entry: &Entry, metered: Volume) -> Option<Decimal> {
        entry.get(Measure::Tlm).or_else(|| {
            let (delivering, offtaking) = self.book.period(entry.settlement_period().ok()?)?.multipliers?;
            let mode = self.options.trading_unit.map(|unit| unit == TradingUnit::Delivering);
            Some(if mode.unwrap_or(metered.is_positive()) { delivering } else { offtaking })
        })
    }
}
