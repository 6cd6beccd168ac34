//! The figures that an invoice can give for a half-hour, and the words for them.

use rust_decimal::{Decimal, dec};

use crate::input::fields::{self, TLM};
use crate::input::number::without_debit_or_credit;
use crate::input::{Cell, Column, Field, Row, Unit};
use crate::model::limits;

pub static CREDITED: Field = Field::new(
    "creditedEnergy",
    "credited energy, after losses",
    "credited creditedvolume creditedenergyvolume accountcreditedenergyvolume qce qace lossadjustedvolume",
)
.measuring(Unit::PeriodEnergy)
.allowing_ties();
pub static METERED: Field = Field::new(
    "meteredVolume",
    "metered energy, before losses",
    "metered meteredenergy metervolume bmunitmeteredvolume qm generation export exported output meteredoutput \
     meteredgeneration meteredexport actual actualvolume",
)
.measuring(Unit::PeriodEnergy).allowing_ties();
pub static CONSUMPTION: Field = Field::new(
    "consumption",
    "metered energy used, before losses",
    "import imported demand usage consumed meteredconsumption meteredimport metereddemand",
)
.measuring(Unit::PeriodEnergy)
.allowing_ties();
pub static EXPORT: Field =
    Field::new("netExport", "metered energy, positive for export and negative for import", "")
        .measuring(Unit::PeriodEnergy)
        .allowing_ties();
pub static IMBALANCE: Field = Field::new(
    "imbalanceVolume",
    "imbalance volume, positive when long",
    "imbalance energyimbalance energyimbalancevolume accountenergyimbalancevolume billedvolume qaei",
)
.measuring(Unit::PeriodEnergy)
.allowing_ties();
pub static SHORTFALL: Field =
    Field::new("shortfall", "imbalance volume, positive when short", "").measuring(Unit::PeriodEnergy);
/// These two say too little to be taken before a plainer heading.
pub static VOLUME: Field = Field::new("volume", "volume of energy", fields::VOLUME.aliases)
    .measuring(Unit::PeriodEnergy)
    .allowing_ties();
pub static COST: Field =
    Field::new("cost", "cost in £", fields::COST.aliases).measuring(Unit::Money).allowing_ties();
pub static CONTRACTS: Field = Field::new(
    "contractVolume",
    "contract volume",
    "contract contracts contracted contractedvolume contractedenergy contractposition netcontractvolume \
     accountbilateralcontractvolume qabc ecvn traded tradedvolume sold sales nominated nomination",
)
.measuring(Unit::PeriodEnergy)
.allowing_ties()
.additive();
pub static PURCHASES: Field =
    Field::new("purchases", "energy bought under contract", "bought purchased purchasedvolume energybought")
        .measuring(Unit::PeriodEnergy)
        .allowing_ties()
        .additive();
pub static SERVICES: Field = Field::new(
    "balancingServices",
    "balancing services volume",
    "balancing balancingvolume balancingservicesvolume accountperiodbalancingservicesvolume \
     periodbmunitbalancingservicesvolume qabs qbs boavolume",
)
.measuring(Unit::PeriodEnergy)
.allowing_ties();
pub static ABSVD: Field = Field::new("absvd", "other balancing services (ABSVD)", "absvdvolume qas")
    .measuring(Unit::PeriodEnergy)
    .allowing_ties();
pub static DISCONNECTION: Field = Field::new(
    "demandDisconnection",
    "demand disconnected",
    "disconnection disconnected demanddisconnectionvolume bmuaddv",
)
.measuring(Unit::PeriodEnergy)
.allowing_ties();
pub static PERCENTAGE: Field = Field::new(
    "percentageReallocation",
    "percentage reallocated to a subsidiary party",
    "reallocationpercentage reallocatedpercentage percentagemeteredvolumereallocation qmpr",
)
.measuring(Unit::Percentage);
pub static FIXED: Field = Field::new(
    "fixedReallocation",
    "fixed volume reallocated to a subsidiary party",
    "reallocatedvolume fixedmeteredvolumereallocation qmfr",
)
.measuring(Unit::PeriodEnergy)
.allowing_ties();
pub static PRICE: Field = Field::new(
    "billedPrice",
    "price on the invoice",
    "price rate unitprice unitrate invoiceprice invoicedprice pricebilled imbalanceprice systemprice cashoutprice",
)
.measuring(Unit::Price).allowing_ties();
pub static AMOUNT: Field = Field::new(
    "billedCashflow",
    "amount billed",
    "billed billedamount amountbilled amount netamount charge charged cashflow invoiced invoiceamount \
     invoicedamount imbalancecharge imbalancecost imbalancecashflow energyimbalancecharge \
     energyimbalancecashflow caei",
)
.measuring(Unit::Money)
.allowing_ties();
pub static CREDIT: Field =
    Field::new("billedCredit", "amount credited to you", "").measuring(Unit::Money).allowing_ties();
pub static PART: Field = Field::new("billedPart", "further part of the amount, with the same signs", "")
    .measuring(Unit::Money)
    .allowing_ties()
    .additive();
pub static FEE: Field = Field::new("billedFee", "fee billed on top of the amount", "")
    .measuring(Unit::Money)
    .allowing_ties()
    .additive();
pub static LLF: Field =
    Field::new("lineLossFactor", "line loss factor (LLF)", "llf linelossfactorllf").measuring(Unit::Fraction);
pub static SHARE: Field = Field::new("priceShare", "share of the system price", "").measuring(Unit::Fraction);
pub static SPREAD: Field =
    Field::new("priceSpread", "spread on the system price", "").measuring(Unit::Price).allowing_ties();
pub static FEE_RATE: Field =
    Field::new("feeRate", "fee for each MWh metered", "").measuring(Unit::Price).allowing_ties();

/// One kind of figure. Its sign is as the file wrote it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Measure {
    Credited,
    Metered,
    Consumption,
    /// Metered energy whose sign is known to be the Code's.
    Export,
    Imbalance,
    Contracts,
    Purchases,
    Services,
    Absvd,
    Disconnection,
    Tlm,
    Percentage,
    Fixed,
    Price,
    Amount,
    /// Positive when it is credited, whichever sign its column uses for that.
    Credit,
    /// Added to the amount.
    Part,
    Fee,
    Llf,
    /// As a fraction.
    Share,
    Spread,
    FeeRate,
    /// From a column that was not understood. It plays no part in any sum.
    UnusedNumber,
    /// The position of a word in such a column's profile.
    UnusedWord,
    UnusedDate,
    /// The bill's own volume, where the user's meter data has taken its place.
    Shown,
}

impl Measure {
    pub const FIELDS: [(Self, &'static Field); 22] = [
        (Self::Credited, &CREDITED),
        (Self::Metered, &METERED),
        (Self::Consumption, &CONSUMPTION),
        (Self::Export, &EXPORT),
        (Self::Imbalance, &IMBALANCE),
        (Self::Contracts, &CONTRACTS),
        (Self::Purchases, &PURCHASES),
        (Self::Services, &SERVICES),
        (Self::Absvd, &ABSVD),
        (Self::Disconnection, &DISCONNECTION),
        (Self::Tlm, &TLM),
        (Self::Percentage, &PERCENTAGE),
        (Self::Fixed, &FIXED),
        (Self::Price, &PRICE),
        (Self::Amount, &AMOUNT),
        (Self::Credit, &CREDIT),
        (Self::Part, &PART),
        (Self::Fee, &FEE),
        (Self::Llf, &LLF),
        (Self::Share, &SHARE),
        (Self::Spread, &SPREAD),
        (Self::FeeRate, &FEE_RATE),
    ];

    /// The figures from which an imbalance can be worked out.
    pub const ENERGY: [Self; 5] =
        [Self::Credited, Self::Metered, Self::Consumption, Self::Export, Self::Imbalance];
    /// Energy as a meter gives it, before losses.
    pub const METER: [Self; 3] = [Self::Metered, Self::Consumption, Self::Export];
    pub const CONTRACTS: [Self; 2] = [Self::Contracts, Self::Purchases];
    /// The figures that give a line an amount billed.
    pub const AMOUNTS: [Self; 3] = [Self::Amount, Self::Credit, Self::Part];

    /// `None` for an unused figure.
    pub fn field(self) -> Option<&'static Field> {
        Self::FIELDS.get(self as usize).map(|&(_, field)| field)
    }

    pub fn unit(self) -> Unit {
        self.field().map_or(Unit::None, |field| field.unit)
    }

    pub fn is_a_volume(self) -> bool {
        self.unit() == Unit::PeriodEnergy
    }

    /// Whether several columns may give it, to be added up.
    pub fn is_additive(self) -> bool {
        self.field().is_some_and(|field| field.is_additive)
    }

    pub fn is_unused(self) -> bool {
        self.field().is_none()
    }

    /// A value from a column that was not understood, if it could be this kind of figure.
    pub fn admit(self, value: Decimal) -> Option<Decimal> {
        let range = match (self, self.unit()) {
            (Self::Share, _) => return share_as_fraction(value),
            (_, Unit::Money) => -limits::MONEY..=limits::MONEY,
            (_, Unit::Price) => -limits::PRICE..=limits::PRICE,
            (_, Unit::PeriodEnergy) => -limits::VOLUME..=limits::VOLUME,
            _ => limits::LOWEST_TLM..=limits::HIGHEST_TLM,
        };
        range.contains(&value).then_some(value)
    }

    pub(super) fn read(self, row: &Row, column: Column) -> Cell<Decimal> {
        let is_a_multiplier = matches!(self, Self::Tlm | Self::Llf | Self::Share);
        // Accounting formats show zero as a dash.
        if matches!(row.text(column).trim_start_matches(['£', ' ']), "-" | "–") && !is_a_multiplier {
            return Ok(Some(Decimal::ZERO));
        }
        match (self, self.unit()) {
            (Self::Tlm | Self::Llf, _) => row.tlm(column),
            (Self::Percentage, _) => row.percentage(column),
            (Self::Share, _) => share(row, column),
            (_, Unit::Price) => row.bounded(column, limits::PRICE),
            (_, Unit::Money) => money(row, column),
            _ => row.bounded(column, limits::VOLUME),
        }
    }
}

/// A share of the price may be written as 0.95 or as 95. No contract passes on only 2% of it.
pub fn share_as_fraction(share: Decimal) -> Option<Decimal> {
    let fraction = if share > Decimal::TWO { share / Decimal::ONE_HUNDRED } else { share };
    (Decimal::ZERO..=Decimal::TWO).contains(&fraction).then_some(fraction)
}

fn share(row: &Row, column: Column) -> Cell<Decimal> {
    if column.scale.is_some() || row.text(column).ends_with('%') {
        return row.decimal_in(column, Decimal::ZERO..=Decimal::TWO);
    }
    let Some(text) = row.filled(column) else { return Ok(None) };
    let share = share_as_fraction(row.number(column, text)?);
    share.map(Some).ok_or_else(|| row.refuse(column, "is out of range", "Write a share such as 95% or 0.95."))
}

fn money(row: &Row, column: Column) -> Cell<Decimal> {
    let (digits, Some(is_credit)) = without_debit_or_credit(row.text(column)) else {
        return row.bounded(column, limits::MONEY);
    };
    let size = row.number(column, digits)?.abs() * column.scale.unwrap_or(Decimal::ONE);
    let size = row.within(column, size, &(-limits::MONEY..=limits::MONEY))?;
    Ok(Some(if is_credit { -size } else { size }))
}

/// The column, read in kWh if it holds energy, the user asked for that, and `written` names no unit.
pub fn or_in_kwh(column: Column, written: &str, in_kwh: bool) -> Column {
    let applies = in_kwh && column.unit == Unit::PeriodEnergy && !names_energy_unit(written);
    if applies { Column { scale: Some(dec!(0.001)), ..column } } else { column }
}

/// Whether a unit as written is one of energy, or of the average power that stands for it.
pub(super) fn names_energy_unit(written: &str) -> bool {
    written.contains("wh") || ["mw", "kw"].contains(&written)
}
