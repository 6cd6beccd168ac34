//! Fields that several kinds of table share.

use super::{Field, Kind, Layout, Unit};

pub static ID: Field = Field::new(
    "id",
    "name or number",
    "name action actionid label description ref reference bsadid componentid",
)
.by_words(Kind::Words, "name|id|unit|station|plant|asset|generator !party|company");
pub static BM_UNIT: Field =
    Field::new("bmUnit", "BM unit", "bmunitid bmu bmuid unit unitid unitname elexonbmunit");
pub static VOLUME: Field = Field::new(
    "volume",
    "volume in MWh",
    "vol quantity qty energy mwh kwh acceptedvolume originalvolume actionvolume",
)
.measuring(Unit::Energy)
.by_words(
    Kind::Numbers,
    "volume|vol|quantity|qty|energy|mwh|kwh !bid|sell|adjusted|tagged|imbalance|niv|cumulative|metered",
);
pub static COST: Field =
    Field::new("cost", "cost in £", "totalcost bsadcost adjustmentcost").measuring(Unit::Money);
pub static ACCEPTANCE: Field = Field::new(
    "acceptanceId",
    "acceptance number",
    "acceptance acceptancenumber acceptanceno boa boaid boanumber acceptid bidofferacceptancenumber",
);
pub static PAIR: Field = Field::new(
    "bidOfferPairId",
    "bid-offer pair",
    "pair pairid pairno pairnumber bidofferpair bidofferpairnumber bopair",
);
pub static SO_FLAG: Field =
    Field::new("soFlag", "SO flag", "so soflagged systemoperatorflag systemflag flagged flag")
        .by_words(Kind::Words, "so|system flag|flagged|action");
pub static STOR_FLAG: Field =
    Field::new("storProviderFlag", "STOR flag", "stor storflag storprovider storflagged")
        .by_words(Kind::Words, "stor !window");
pub static BPA: Field = Field::new(
    "buyPriceAdjustment",
    "buy price adjuster (BPA)",
    "bpa bppa buypricepriceadjustment buypriceadjuster",
)
.measuring(Unit::Price);
pub static SPA: Field = Field::new(
    "sellPriceAdjustment",
    "sell price adjuster (SPA)",
    "spa sppa sellpricepriceadjustment sellpriceadjuster",
)
.measuring(Unit::Price);
pub static LOLP: Field =
    Field::new("lossOfLoadProbability", "Loss of Load Probability", "lolp").measuring(Unit::Fraction);
pub static TLM: Field =
    Field::new("transmissionLossMultiplier", "loss multiplier (TLM)", "tlm lossmultiplier")
        .measuring(Unit::Fraction)
        .by_words(Kind::Numbers, "tlm|transmission !adjusted|charge|cost|factor");
pub static RECORD_TYPE: Field = Field::new("recordType", "type of record", "");
pub static ZONE: Field = Field::new("zone", "loss zone", "tlfzone");
pub static ISSUED_IN: Field = Field::new("publishingPeriodCommencingTime", "half-hour of the forecast", "");
pub static HORIZON: Field = Field::new("forecastHorizon", "hours ahead", "horizon hoursahead leadtime");
pub static TIME_FROM: Field = Field::new("timeFrom", "start time", "fromtime from");
pub static TIME_TO: Field = Field::new("timeTo", "end time", "totime to");

pub static DATE: Field =
    Field::new("settlementDate", "settlement date", "date sd day settlementday settdate tradingdate");
pub static PERIOD: Field = Field::new(
    "settlementPeriod",
    "settlement period",
    "period sp hh halfhour settperiod periodnumber periodno",
);
pub static START: Field = Field::new(
    "startTime",
    "start of the half-hour",
    "time start timestamp datetime dateandtime periodstart intervalstart startdatetime localtime utctime",
);
pub static END: Field =
    Field::new("endTime", "end of the half-hour", "end periodend periodending intervalend halfhourending");

pub static HALF_HOUR: Field = Field::new("halfHour", "half-hours of the day", "period7 period46").additive();
pub static HALF_HOUR_FLAG: Field = Field::new("halfHourFlag", "flags of the half-hours", "").additive();
pub static ACCOUNT: Field = Field::new(
    "account",
    "energy account or site",
    "energyaccount accounttype accountid pc pcflag productionconsumption productionconsumptionflag site mpan msid",
).allowing_ties();

impl Layout {
    /// Only a bill says whose each line is.
    pub fn is_of_a_bill(&self) -> bool {
        self.has(&ACCOUNT)
    }
}
