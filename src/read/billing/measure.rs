//! The figures that an invoice can give for a half-hour, and the words for them.

use rust_decimal::{Decimal, dec};

use crate::limits;
use crate::read::records::fields::TLM;
use crate::read::{Cell, Column, Field, Row, Unit};

pub static CREDITED: Field = Field::new(
    "creditedEnergy",
    "credited energy, after losses",
    "credited creditedvolume creditedenergyvolume accountcreditedenergyvolume qce qace lossadjustedvolume",
)
.measuring(Unit::Energy);
pub static METERED: Field = Field::new(
    "meteredVolume",
    "metered energy, before losses",
    "metered meteredenergy metervolume bmunitmeteredvolume qm generation export exported output meteredoutput \
     meteredgeneration meteredexport actual actualvolume",
)
.measuring(Unit::Energy);
pub static CONSUMPTION: Field = Field::new(
    "consumption",
    "metered energy used, before losses",
    "import imported demand usage consumed meteredconsumption meteredimport metereddemand",
)
.measuring(Unit::Energy);
pub static IMBALANCE: Field = Field::new(
    "imbalanceVolume",
    "imbalance volume, positive when long",
    "imbalance energyimbalance energyimbalancevolume accountenergyimbalancevolume billedvolume qaei",
)
.measuring(Unit::Energy);
pub static CONTRACTS: Field = Field::new(
    "contractVolume",
    "contract volume",
    "contract contracts contracted contractedvolume contractedenergy contractposition netcontractvolume \
     accountbilateralcontractvolume qabc ecvn traded tradedvolume sold sales nominated nomination",
)
.measuring(Unit::Energy);
pub static PURCHASES: Field =
    Field::new("purchases", "energy bought under contract", "bought purchased purchasedvolume energybought")
        .measuring(Unit::Energy);
pub static SERVICES: Field = Field::new(
    "balancingServices",
    "balancing services volume",
    "balancing balancingvolume balancingservicesvolume accountperiodbalancingservicesvolume \
     periodbmunitbalancingservicesvolume qabs qbs boavolume",
)
.measuring(Unit::Energy);
pub static ABSVD: Field =
    Field::new("absvd", "other balancing services (ABSVD)", "absvdvolume qas").measuring(Unit::Energy);
pub static DISCONNECTION: Field = Field::new(
    "demandDisconnection",
    "demand disconnected",
    "disconnection disconnected demanddisconnectionvolume bmuaddv",
)
.measuring(Unit::Energy);
pub static PERCENTAGE: Field = Field::new(
    "percentageReallocation",
    "percentage reallocated to a subsidiary party",
    "reallocationpercentage reallocatedpercentage percentagemeteredvolumereallocation qmpr",
);
pub static FIXED: Field = Field::new(
    "fixedReallocation",
    "fixed volume reallocated to a subsidiary party",
    "reallocatedvolume fixedmeteredvolumereallocation qmfr",
)
.measuring(Unit::Energy);
pub static PRICE: Field = Field::new(
    "billedPrice",
    "price on the invoice",
    "price rate unitprice unitrate invoiceprice invoicedprice pricebilled imbalanceprice systemprice cashoutprice",
)
.measuring(Unit::Price);
pub static AMOUNT: Field = Field::new(
    "billedCashflow",
    "amount billed",
    "billed billedamount amountbilled amount netamount charge charged cashflow invoiced invoiceamount \
     invoicedamount imbalancecharge imbalancecost imbalancecashflow energyimbalancecharge \
     energyimbalancecashflow caei",
)
.measuring(Unit::Money);

/// One kind of figure. Its sign is as the file wrote it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Credited,
    Metered,
    Consumption,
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
}

impl Measure {
    pub(super) const FIELDS: [(Self, &'static Field); 14] = [
        (Self::Credited, &CREDITED),
        (Self::Metered, &METERED),
        (Self::Consumption, &CONSUMPTION),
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
    ];

    /// The figures from which an imbalance can be worked out.
    pub const ENERGY: [Self; 4] = [Self::Credited, Self::Metered, Self::Consumption, Self::Imbalance];

    pub(super) fn read(self, row: &Row, column: Column) -> Cell<Decimal> {
        // Accounting formats show zero as a dash.
        if matches!(row.text(column).trim_start_matches(['£', ' ']), "-" | "–") && self != Self::Tlm {
            return Ok(Some(Decimal::ZERO));
        }
        match self {
            Self::Tlm => row.tlm(column),
            Self::Percentage => row.percentage(column),
            Self::Price => row.bounded(column, limits::PRICE),
            Self::Amount => row.bounded(column, limits::MONEY),
            _ => row.bounded(column, limits::VOLUME),
        }
    }
}

/// The column, read in kWh if it holds energy, the user asked for that, and `written` names no unit.
pub(super) fn or_in_kwh(column: Column, written: &str, in_kwh: bool) -> Column {
    let applies = in_kwh && column.unit == Unit::Energy && !written.contains("wh");
    if applies { Column { scale: Some(dec!(0.001)), ..column } } else { column }
}
