//! An invoice's figures, with their signs put right, as an account's position.

use rust_decimal::Decimal;

use super::join::Row;
use crate::charges::{Position, Reallocation, cut_to_kwh};
use crate::check::prices::PriceBook;
use crate::check::{Cause, CheckOptions, TradingUnit};
use crate::quantity::{Money, Price, Volume};
use crate::read::billing::{Entry, Measure};

const SERVICES: [Measure; 3] = [Measure::Services, Measure::Absvd, Measure::Disconnection];

/// Which of a table's signs are the opposite of the Code's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signs {
    pub amount: bool,
    pub energy: bool,
    pub contracts: bool,
}

impl Signs {
    pub fn stated(options: &CheckOptions) -> Self {
        Self {
            amount: options.paid_is_positive,
            energy: options.import_is_positive,
            contracts: options.bought_is_positive,
        }
    }
}

/// One row's volumes, in the Code's signs.
#[derive(Clone, Copy, Debug)]
pub struct Volumes {
    pub energy: Energy,
    /// Each of `SERVICES`.
    pub services: [Volume; 3],
    pub contracts: Volume,
}

#[derive(Clone, Copy, Debug)]
pub enum Energy {
    /// Losses are already allowed for, in the balancing services too.
    Credited(Volume),
    Metered {
        volume: Volume,
        tlm: Decimal,
        reallocation: Reallocation,
        is_subsidiary: bool,
    },
    /// The table gives only the imbalance itself.
    Imbalance(Volume),
}

impl Volumes {
    pub fn position(self) -> Position {
        let services: Volume = self.services.into_iter().sum();
        let (credited, balancing_services) = match self.energy {
            Energy::Imbalance(volume) => return Position { credited: volume, ..Position::default() },
            Energy::Credited(volume) => (volume, services),
            Energy::Metered { volume, tlm, reallocation, is_subsidiary } => {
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

/// Reads rows under one set of signs.
#[derive(Clone, Copy)]
pub struct Reckoner<'a> {
    pub book: &'a PriceBook,
    pub options: &'a CheckOptions,
    pub signs: Signs,
    /// Some period has a TLM, so 1 must not stand in for another's.
    pub expects_tlm: bool,
}

impl Reckoner<'_> {
    pub fn volumes(&self, entry: &Entry) -> Result<Volumes, Cause> {
        let given = |measure| entry.get(measure).map(Volume::from);
        let signed = |measure, is_reversed: bool| {
            given(measure).map(|volume| if is_reversed { -volume } else { volume })
        };
        let energy = if let Some(credited) = signed(Measure::Credited, self.signs.energy) {
            Energy::Credited(credited)
        } else if entry.has_any(&[Measure::Metered, Measure::Consumption]) {
            let volume = signed(Measure::Metered, self.signs.energy).unwrap_or_default()
                - given(Measure::Consumption).unwrap_or_default();
            let reallocation = Reallocation {
                percentage: entry.get(Measure::Percentage).unwrap_or_default(),
                fixed: signed(Measure::Fixed, self.signs.energy).unwrap_or_default(),
            };
            let tlm = self
                .tlm(entry, volume)
                .or((!self.expects_tlm).then_some(Decimal::ONE))
                .ok_or(Cause::NoTlm)?;
            Energy::Metered { volume, tlm, reallocation, is_subsidiary: entry.holder.is_subsidiary }
        } else {
            Energy::Imbalance(signed(Measure::Imbalance, self.signs.energy).ok_or(Cause::NoVolume)?)
        };
        let contracts = signed(Measure::Contracts, self.signs.contracts).unwrap_or_default()
            - given(Measure::Purchases).unwrap_or_default();
        Ok(Volumes {
            energy,
            services: SERVICES.map(|measure| given(measure).unwrap_or_default()),
            contracts,
        })
    }

    /// The position of an account, from the rows of its BM units in one run.
    pub fn position(&self, rows: &[Row]) -> Result<Position, Cause> {
        self.position_if(rows, |volumes, _| volumes.position())
    }

    /// The amounts on the rows, or else what their own price makes of the imbalance.
    pub fn billed(&self, rows: &[Row]) -> Option<Money> {
        let amounts = rows.iter().filter_map(|row| row.entry.get(Measure::Amount));
        if let Some(amount) = amounts.reduce(|a, b| a + b) {
            return Some(if self.signs.amount { -amount } else { amount }.into());
        }
        let price = rows.iter().find_map(|row| row.entry.get(Measure::Price))?;
        let imbalance = self.shown_imbalance(rows).or(self.position(rows).ok().map(Position::imbalance))?;
        Some(self.options.round(-imbalance * Price::from(price)))
    }

    /// What the imbalance would be after each of the usual slips with volumes.
    pub fn mistaken_imbalances(&self, rows: &[Row]) -> Vec<(Cause, Volume)> {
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
        rows: &[Row],
        position: impl Fn(Volumes, &Entry) -> Position,
    ) -> Result<Position, Cause> {
        let (mut sum, mut has_energy) = (Position::default(), false);
        for Row { entry, .. } in rows {
            sum = sum
                + match self.volumes(entry) {
                    // Beside its units' rows, an account may have one for its contracts and its amount.
                    Err(Cause::NoVolume) if entry.holder.unit.is_none() => self.contracts_alone(entry),
                    volumes => {
                        has_energy = true;
                        position(volumes?, entry)
                    }
                };
        }
        if has_energy { Ok(sum) } else { Err(Cause::NoVolume) }
    }

    fn contracts_alone(&self, entry: &Entry) -> Position {
        let mut entry = entry.clone();
        entry.figures.push((Measure::Credited, Decimal::ZERO));
        self.volumes(&entry).map(Volumes::position).unwrap_or_default()
    }

    fn shown_imbalance(&self, rows: &[Row]) -> Option<Volume> {
        let shown = rows.iter().filter_map(|row| row.entry.get(Measure::Imbalance)).reduce(|a, b| a + b)?;
        Some(if self.signs.energy { -shown } else { shown }.into())
    }

    fn without_losses(&self, mut volumes: Volumes, entry: &Entry) -> Position {
        match &mut volumes.energy {
            Energy::Metered { tlm, .. } => *tlm = Decimal::ONE,
            Energy::Credited(volume) => {
                let metered = entry
                    .get(Measure::Metered)
                    .map(|metered| if self.signs.energy { -metered } else { metered });
                let undone = || volume.value().checked_div(self.tlm(entry, *volume)?);
                *volume = metered.or_else(undone).map_or(*volume, Volume::from);
            }
            Energy::Imbalance(_) => {}
        }
        volumes.position()
    }

    /// The row's own, or else the one from a file of multipliers.
    fn tlm(&self, entry: &Entry, metered: Volume) -> Option<Decimal> {
        entry.get(Measure::Tlm).or_else(|| {
            let (delivering, offtaking) = self.book.page(entry.settlement_period().ok()?)?.multipliers?;
            let mode = self.options.trading_unit.map(|unit| unit == TradingUnit::Delivering);
            Some(if mode.unwrap_or(metered.is_positive()) { delivering } else { offtaking })
        })
    }
}
