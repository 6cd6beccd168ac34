//! A period built in code, for a program that already holds its actions.

use rust_decimal::Decimal;

use super::calculate::PriceOptions;
use super::join::Case;
use super::report::PeriodReport;
use super::steps::{Action, Kind, Period, Side, Stor};
use crate::input::load::all;
use crate::model::{Error, Problem, SettlementPeriod, When, limits, quote};

/// One action in a [`BalancingPeriod`]. Volumes are in MWh, and prices in £/MWh.
///
/// ```
/// use cashout::{BalancingAction, Decimal};
///
/// let offer = BalancingAction::offer("T_ONE-1", 20, 60).with_so_flag().with_tlm(Decimal::new(99, 2));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BalancingAction {
    /// Its volume is the size as given. The side is applied once that has been checked.
    action: Action,
    side: Side,
}

impl BalancingAction {
    fn new(id: &str, kind: Kind, side: Side, size: Decimal, price: Option<Decimal>) -> Self {
        Self { action: Action::new(id, kind, size.into(), price.map(Into::into)), side }
    }

    /// An accepted offer: the system operator buys `volume` from a BM unit.
    pub fn offer(bm_unit: &str, volume: impl Into<Decimal>, price: impl Into<Decimal>) -> Self {
        Self::new(bm_unit, Kind::Acceptance, Side::Buy, volume.into(), Some(price.into()))
    }

    /// An accepted bid: the system operator sells `volume` to a BM unit. Give it as a positive number.
    pub fn bid(bm_unit: &str, volume: impl Into<Decimal>, price: impl Into<Decimal>) -> Self {
        Self::new(bm_unit, Kind::Acceptance, Side::Sell, volume.into(), Some(price.into()))
    }

    /// A purchase outside the Balancing Mechanism (BSAA). `None` is the Code's NULL price.
    pub fn buy_adjustment(id: &str, volume: impl Into<Decimal>, price: Option<Decimal>) -> Self {
        Self::new(id, Kind::Adjustment, Side::Buy, volume.into(), price)
    }

    /// A sale outside the Balancing Mechanism (BSAA). Give `volume` as a positive number.
    pub fn sell_adjustment(id: &str, volume: impl Into<Decimal>, price: Option<Decimal>) -> Self {
        Self::new(id, Kind::Adjustment, Side::Sell, volume.into(), price)
    }

    /// Demand that was disconnected. It is priced at the Value of Lost Load, and left out under rules that
    /// have none.
    pub fn demand_control(id: &str, volume: impl Into<Decimal>) -> Self {
        Self::new(id, Kind::DemandControl, Side::Buy, volume.into(), None)
    }

    /// Marks it as taken for the network's sake, and not to balance energy.
    #[must_use]
    pub fn with_so_flag(mut self) -> Self {
        self.action.flags.so = true;
        self
    }

    /// Marks it as shorter than the Continuous Acceptance Duration Limit.
    #[must_use]
    pub fn with_cadl_flag(mut self) -> Self {
        self.action.flags.cadl = true;
        self
    }

    /// Marks it as an emergency instruction.
    #[must_use]
    pub fn with_emergency_flag(mut self) -> Self {
        self.action.flags.emergency = true;
        self
    }

    /// Marks it as Short Term Operating Reserve, which is repriced if [`PriceOptions::lolp`] is given.
    #[must_use]
    pub fn with_stor_flag(mut self) -> Self {
        self.action.stor = Stor::Provider;
        self
    }

    /// Sets its Transmission Loss Multiplier, which is otherwise 1. An adjustment has none, so ignores this.
    #[must_use]
    pub fn with_tlm(mut self, tlm: impl Into<Decimal>) -> Self {
        self.action.tlm = Some(tlm.into());
        self
    }

    /// Sets its bid-offer pair. The de minimis test adds up a unit's volumes in one pair.
    #[must_use]
    pub fn with_pair(mut self, pair: i8) -> Self {
        self.action.pair = Some(pair);
        self
    }

    fn checked(&self, position: usize) -> Result<Action, Problem> {
        let Self { action, side } = self;
        let name = format!("action {} ({})", position + 1, quote(&action.id));
        let figures = [
            ("volume", Some(action.volume.value()), Decimal::ZERO..=limits::VOLUME),
            ("price", action.price.map(Into::into), -limits::PRICE..=limits::PRICE),
            ("loss multiplier", action.tlm, limits::LOWEST_TLM..=limits::HIGHEST_TLM),
        ];
        for (figure, value, range) in figures {
            limits::check_figure(&format!("The {figure} of {name}"), value, range)?;
        }
        Ok(Action { volume: side.signed(action.volume), ..action.clone() })
    }
}

/// The balancing actions of one half-hour.
///
/// ```
/// use cashout::{BalancingAction, BalancingPeriod, PriceOptions, Stage};
///
/// let report = BalancingPeriod::undated()
///     .with_action(BalancingAction::offer("A", 20, 60))
///     .with_action(BalancingAction::offer("B", 5, 90))
///     .with_action(BalancingAction::bid("C", 8, 10))
///     .price(&PriceOptions::default().with_bpa(2))?;
///
/// // The bid nets off all of B and 3 MWh of A.
/// assert_eq!(report.stack[0].volume_after(Stage::Niv).to_string(), "17");
/// assert_eq!(report.system_buy_price.to_string(), "62");
/// # Ok::<(), cashout::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BalancingPeriod {
    when: Option<SettlementPeriod>,
    actions: Vec<BalancingAction>,
}

impl BalancingPeriod {
    /// A period with no actions yet. It is priced under the rules of its date.
    pub fn new(when: SettlementPeriod) -> Self {
        Self { when: Some(when), actions: Vec::new() }
    }

    /// The same, under the rules of [`PriceOptions::date`], or else the latest.
    pub fn undated() -> Self {
        Self { when: None, actions: Vec::new() }
    }

    /// Adds an action. The result lists them in the order added.
    #[must_use]
    pub fn with_action(self, action: BalancingAction) -> Self {
        self.with_actions([action])
    }

    /// Adds several actions.
    #[must_use]
    pub fn with_actions(mut self, actions: impl IntoIterator<Item = BalancingAction>) -> Self {
        self.actions.extend(actions);
        self
    }

    /// Works out the price. The adjusters, the Market Price and any what-ifs are among the `options`.
    ///
    /// # Errors
    ///
    /// If a figure or an option is out of range, there are no rules for the date, or the options name
    /// another period.
    pub fn price(&self, options: &PriceOptions) -> Result<PeriodReport, Error> {
        options.validate()?;
        let when = self.when.map_or(options.when(), When::from);
        if !options.when().selects(when) {
            let cause = format!("The actions are for {when}, and the options for {}.", options.when());
            return Err(Problem::new(cause, "Leave the date and period out of the options.").into());
        }
        let actions =
            all(self.actions.iter().enumerate().map(|(position, action)| action.checked(position)))?;
        let case = Case { period: Period { when, actions, ..Period::default() }, ..Case::default() };
        case.check_size()?;
        Ok(PeriodReport::new(case, options, options.summary)?)
    }
}
