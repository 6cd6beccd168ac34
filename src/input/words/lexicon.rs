//! Every concept that the reader knows, with its words. A new wording is one more entry here.
//!
//! `consum*` is a stem, which also matches a word with no vowels such as `cnsmptn`. `top_up` is a phrase, whose words
//! then count for nothing else. An entry may stand under several concepts.

use std::ops::BitOr;

macro_rules! lexicon {
    ($($(#[$doc:meta])* $concept:ident: $entries:literal,)*) => {
        /// A concept: the words that the reader takes alike.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Word { $($(#[$doc])* $concept,)* }

        pub(super) const LEXICON: &[(Word, &str)] = &[$((Word::$concept, $entries),)*];
    };
}

lexicon! {
    // Grammar.
    /// Words that change nothing in a title or a heading.
    Filler: "a active all an and as at data each electricity elexon figures for given grand in it mark marks measure \
             must note now of on overall p per please position power profile quoted report shown stated system that the \
             this unit when will within all_year all_year_round no_clock_change* no_daylight_saving* no_dst",
    Is: "is are was were be been mean means shown denote* indicate*",
    To: "to into",
    From: "from",
    By: "by",
    On: "on",
    Per: "p per",
    With: "with plus after",
    Not: "not never",
    Conditional: "if may might would could unless where otherwise",

    // Units.
    EnergyUnit: "mwh kwh gwh wh mw kw gw kvarh kvah mvarh kvar kva",
    Unit: "unit units uom",
    Kwh: "kwh",
    Mwh: "mwh",
    Power: "mw kw",
    Currency: "£ gbp pounds pence eur euros usd",
    Foreign: "eur euros usd",
    Percent: "% percent percentage percentages pct",
    Multiple: "thousand thousands million millions",
    Conversion: "divide multiply get",
    Converted: "converted",

    // Kinds of figure.
    Price: "price prices prc rate rates tariff sbp ssp",
    Amount: "amount amt cashflow payment",
    Value: "value values",
    Volume: "volume volumes vol energy quantity qty units",
    Factor: "factor multiplier share power_factor load_factor",
    Transmission: "tlm transmission",
    Losses: "llf dlf laf loss losses",
    /// A number that names or counts something, whatever other word is beside it.
    Reference: "no number num id name ref reference reg registration code tel phone date terms count periods days rows \
                credit_terms credit_card credit_control credit_limit",
    /// The same, if no other word says more.
    Label: "account year month week wk day hour half_hour period hh sp line lines row page version run zone type class \
            batch efa block llfc mtc ssc tpr nominal ledger voucher document order duration",
    Counted: "days periods hours half_hours lines row rows records page sites meters",
    Page: "page",
    Flag: "flag flags status type quality indicator qual",
    Average: "average avg mean",
    Statistic: "median maximum minimum max min count",
    Running: "cumul* running ytd year_to_date",
    /// What a bill shows beside its sums, unless it is given in kWh or MWh.
    Unrelated: "temperature temp wind irradiance voltage frequency hz availability latitude longitude power_factor \
                load_factor",
    /// The same, in any unit.
    OtherQuantity: "niv co2 co2e tco2e kgco2e tonnes carbon soc so_c state_of_charge",
    Capacity: "availab* capacity",

    // Energy.
    Import: "import* consum* offtake offtaken offtaking demand usage used load imp cons ai from_grid from_the_grid",
    Export: "export* generati* generated produced inject* output gen exp ae to_grid to_the_grid",
    /// These name the meter's own channels, as opposed to what may go on behind it.
    Channel: "imp import* exp export* ai ae to_grid to_the_grid from_grid from_the_grid",
    /// These show the direction of the energy only if they are not part of a name.
    Producer: "production generator",
    Plant: "wind solar pv chp hydro battery turbine* ppa power_purchase",
    Discharge: "discharg*",
    Reactive: "kvarh kvah mvarh kvar kva reactive apparent ri re lag lagging leading",
    Metered: "meter* actual* outturn* measured measurement*",
    /// The Code's own words for metered energy, which imply its unit and its sign.
    CodesOwn: "metered qm",
    Register: "read* register* index*",
    Imbalance: "imb* out_of_balance cashout cash_out",
    Spill: "spill* surplus*",
    Shortfall: "shortfall* deficit* topup* top_up",
    Long: "long",
    Short: "short",
    Adjusted: "adj* loss* uplift* curtail*",

    // Contracts and markets.
    Contract: "contract* purch* nominat* trade trades traded nom noms power_purchase",
    Buy: "purch* bought buy",
    Sell: "sold sale sales sell",
    Forecast: "forecast* predict*",
    Hedge: "hedg* schedul* notif* booked prebooked committed",
    DayAhead: "ahead dayahead da",
    Intraday: "intraday id within_day continuous",
    Product: "forward auction baseload season seasonal quarter",
    Peak: "peak",
    Exchange: "n2ex epex nordpool wholesale",
    /// These make a price some other than the system's.
    OtherPrice: "intraday auction ppa power_purchase strike tariff estimat* expect*",
    Markup: "spread margin market uplift* discount fixed plus",
    System: "system",
    /// These say what the energy in a table is billed at.
    AtThePrice: "at_system at_the_system at_imbalance",
    Sbp: "sbp system_buy",
    Ssp: "ssp system_sell",
    Provisional: "indicative provisional",
    Cancelled: "cancel*",

    // Money.
    Total: "total totals subtotal subtotals grandtotal sum sub_total",
    All: "all overall combined portfolio aggregate summary",
    Net: "net net_of subtotal sub_total",
    Gross: "gross",
    Vat: "vat tax",
    Including: "inc incl including inclusive",
    Excluding: "ex exc excl excluding exclusive before without subject net_of",
    Balance: "balance",
    /// Money that is charged beside the energy.
    Fee: "fee fees levy penalty interest admin administration management standing commission rebate discount arrears \
          brought deposit",
    Further: "addition* extra further supplement* rebill* underbill* overbill* adjustment* correction* deduct* less",
    Less: "less",
    /// Money that is not what was billed for the energy.
    OtherMoney: "our ours my check error diff differen* varian* estimat* expect* accru* budget* calc* recalc* shadow* \
                 previous* prior origin* duos tnuos bsuos ccl",
    /// A rate or a document that may not be this bill's.
    Elsewhere: "standard previous last",
    /// These have a rate of VAT of their own.
    Qualifying: "domestic charitable charities qualifying",

    // Who pays.
    You: "you customer consumer generator seller owner producer",
        /// You, if you generate. On a consumer's bill it is the supplier.
    Seller: "seller owner",
    Your: "your",
    Them: "they them",
    /// Either party, depending on who wrote it.
    Party: "we us supplier offtaker buyer purchaser",
    Pays: "pay pays owe owes settle",
    Due: "due payable owed owing",
    Paid: "paid payment payments remitted transferred",
    Receives: "receive receives received receivable",
    Charge: "charge charges chg chrg cost costs expense expenses",
    Debit: "debit debits debited dr charged charging recharg* direct_debit",
    /// These show who pays only if they name a party.
    Billed: "billed invoiced added deducted collected",
    Income: "revenue* income* earning* proceed* profit* gain gains benefit* saving* pnl p_l your_favour remittance_advice",
    Credit: "credit credits credited cr refund*",
    CreditNote: "credit_note credit_invoice credit_memo credit_advice credit_statement in_credit",
    SelfBill: "self_bill* selfbill*",
    SupplyBill: "supply_invoice supply_bill supply_statement",
    Positive: "positive",
    Negative: "negative minus brackets",

    // Dates and times.
    Date: "date dates day days daily weekday time times timestamp* datetime timezone",
    Month: "jan feb mar apr may jun jul aug sep oct nov dec january february march april june july august september \
            october november december",
    Period: "period periods sp hh half halfhour half_hour half_hours half_hourly slot interval prd intvl",
    Hour: "hour hours hourly hr",
    Start: "start starts from beginning",
    End: "end ends ending ended to until finish",
    Ending: "ending ends",
    Utc: "utc gmt",

    OtherClock: "cet cest",
    Settlement: "settlement sett sp",
    /// These make a date that of the energy.
    Supply: "supply delivery consumption trading usage use energy electricity flow",
    /// These make a date that of a document or an event.
    Paperwork: "invoic* bill* issu* creat* publi* updat* modif* receiv* process* extract* accept* regist* post* print* \
                revis* statement* due report payment paid run tax sent generated exported downloaded",

    // Names.
    Document: "invoice inv bill statement account order ref reference document advice",
    File: "export exported data csv report file download*",
    Site: "site sitename mpan mpxn msid mpancore premises location",
    Meter: "mpan mpancore mpxn msid serial meter_no meter_number meter_id meter_name meter_ref",
    /// These may stand with a site in the label of its name.
    Outlet: "point store branch",
    /// These make the word before them part of a place's name.
    Place: "road rd street lane avenue way park farm mill house hall court works yard quarry depot wharf bridge hill \
            town barn school plant address",
    /// Such a name may start with one of these.
    Prefix: "old new gas water steam",
    /// These tell one issue of some figures from another.
    Version: "origin* revis* correct* amend* previous* prior* estimat* expect* version* draft* invoic* bill* rebill* \
              revers* calc* recalc* duplic* old new final initial copy check our ours mine theirs supplier run ii sf r1 \
              r2 r3 rf df v1 v2 v3",
    /// These name a part of a site's figures, or another kind.
    Series: "actual gas water steam sub submeter",
    /// These head a column that says what kind of figure each row has.
    Kind: "type status flag quality line row batch quantity measure item series period channel register read utility fuel",
}

/// What may stand beside a word about energy without making it part of a name.
pub const FILLER: WordSet = {
    use Word::*;
    WordSet::of(&[Filler, Is, To, By, You, Volume, EnergyUnit, Net, Gross, Total, Site, Metered, Imbalance])
        .and(WordSet::of(&[Period, Hour, Plant]))
};

/// What a title may have beside the word that matters, and still be taken at that word.
pub const PLAIN: WordSet = {
    use Word::*;
    FILLER.and(WordSet::of(&[Value, Register, Import, Date, Start, End, Price, AtThePrice, Charge, Label]))
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct WordSet(u128);

const _: () = assert!(LEXICON.len() <= u128::BITS as usize);

impl WordSet {
    pub const fn of(words: &[Word]) -> Self {
        let [first, rest @ ..] = words else { return Self(0) };
        Self(1 << *first as u32 | Self::of(rest).0)
    }

    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn has(self, any: impl Into<Self>) -> bool {
        self.0 & any.into().0 != 0
    }
}

impl From<Word> for WordSet {
    fn from(word: Word) -> Self {
        Self::of(&[word])
    }
}

impl<T: Into<WordSet>> BitOr<T> for WordSet {
    type Output = Self;
    fn bitor(self, other: T) -> Self {
        self.and(other.into())
    }
}

impl<T: Into<WordSet>> BitOr<T> for Word {
    type Output = WordSet;
    fn bitor(self, other: T) -> WordSet {
        WordSet::from(self) | other
    }
}
