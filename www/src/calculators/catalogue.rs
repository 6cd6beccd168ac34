//! Each calculator: its words, its inputs with their example, and the call into the core.

use cashout::internal::adjusters::{self, BpaOptions, MarketOptions, ScarcityOptions};
use cashout::internal::input::load::Attempt;
use cashout::internal::input::{Layout, Typed};
use cashout::internal::model::When;
use cashout::internal::{losses, metering, price};
use cashout::{EacOptions, Error, LossesOptions, PriceOptions, Problem, ReadOptions, Reading};

use super::calculation::{CalculatorInput, Parts};

/// The most tables that a calculator has.
pub const TABLES: usize = 2;

pub struct Calculator {
    pub slug: &'static str,
    pub name: &'static str,
    pub title: &'static str,
    pub about: &'static str,
    pub caution: Option<&'static str>,
    /// It opens on the first.
    pub examples: &'static [Example],
    pub tables: &'static [Table],
    pub settings: &'static [Setting],
    pub layouts: &'static [&'static Layout],
    pub calculate: fn(&CalculatorInput) -> Attempt<Parts>,
}

pub struct Example {
    /// For its button, where there are several.
    pub name: &'static str,
    /// Where it came from.
    pub about: &'static str,
    pub tables: [&'static str; TABLES],
    pub settings: &'static [(&'static str, &'static str)],
    pub remark: Option<&'static str>,
}

pub struct Table {
    pub label: &'static str,
    pub hint: &'static str,
}

pub struct Setting {
    /// The option's name, in the command's flags and in a `Problem`.
    pub name: &'static str,
    pub label: &'static str,
    pub hint: &'static str,
}

const fn setting(name: &'static str, label: &'static str, hint: &'static str) -> Setting {
    Setting { name, label, hint }
}

macro_rules! sample {
    ($file:literal) => {
        include_str!(concat!("../../../samples/", $file))
    };
}

const MADE_UP: &str = "The example is made up.";
const DATE: Setting = setting("date", "Settlement date", "Day/month/year");
const PERIOD: Setting = setting("period", "Period", "1 to 48");
const VOLL: Setting = setting("voll", "VoLL, £/MWh", "Blank for the date's");

pub static CALCULATORS: [Calculator; 7] = [
    Calculator {
        slug: "losses",
        name: "Losses",
        title: "Who pays for the energy that the network loses?",
        about: "Every BM unit's metered volume is scaled by a Transmission Loss Multiplier before it is settled, so that \
                what is credited and what is charged add up.",
        caution: None,
        examples: &[Example {
            name: "",
            about: MADE_UP,
            tables: [sample!("losses-units.csv"), sample!("losses-shares.csv")],
            settings: &[("date", "15/01/2024"), ("period", "35")],
            remark: None,
        }],
        tables: &[
            Table {
                label: "BM units",
                hint: "The whole system's units, in MWh with imports negative. With published TLMs, in a column or in \
                       the Portal's file, a few units will do.",
            },
            Table {
                label: "Subsidiary parties",
                hint: "Optional. A percentage of a unit, a fixed volume in MWh, or both, that its lead party passes to \
                       another party.",
            },
        ],
        settings: &[DATE, PERIOD],
        layouts: &losses::LAYOUTS,
        calculate: |input| input.run(losses::allocate, losses_options),
    },
    Calculator {
        slug: "bpa",
        name: "Buy Price Adjuster",
        title: "What does standby plant add to the price?",
        about: "The system operator pays some plant just to be ready. No balancing action carries that cost, so it is \
                added to the imbalance price as the BPA.",
        caution: None,
        examples: &[
            Example {
                name: "From the instructions",
                about: "The example's figures are those of Elexon's guidance.",
                tables: [sample!("start-up-instructions.csv"), ""],
                settings: &[("reserve", "2.60"), ("price", "29.60")],
                remark: None,
            },
            Example {
                name: "From each hour's cost",
                about: "The example's figures are those of Elexon's guidance.",
                tables: [sample!("start-up.csv"), ""],
                settings: &[("reserve", "2.60"), ("price", "29.60")],
                remark: None,
            },
        ],
        tables: &[Table {
            label: "BM start-up",
            hint: "A row for each instruction: MW, fee in £ an hour, the hours before the window at which it started \
                   and was cancelled, and the window's length in hours. Or a row for each hour, with its cost and volume.",
        }],
        settings: &[
            setting("reserve", "Reserve, £/MWh", "The rest of the BPA"),
            setting("price", "Price, £/MWh", "Before the BPA"),
        ],
        layouts: &adjusters::BPA_LAYOUTS,
        calculate: |input| {
            input.run(adjusters::bpa, |typed, read| {
                Ok(BpaOptions { reserve: typed.number("reserve"), price: typed.number("price"), read })
            })
        },
    },
    Calculator {
        slug: "sbr",
        name: "Last-resort reserve",
        title: "What did last-resort plant add to the price?",
        about: "Supplemental Balancing Reserve counted at the Value of Lost Load from November 2015 to June 2019. The \
                period was priced twice, and the difference went into the BPA.",
        caution: None,
        examples: &[Example {
            name: "",
            about: "The example is made up, to give the figures in Elexon's guidance.",
            tables: [sample!("sbr-stack.csv"), ""],
            settings: &[("bpa", "0")],
            remark: None,
        }],
        tables: &[Table {
            label: "A stack with SBR",
            hint: "Any stack that the price calculator takes, with SBR or SBR ramp in a column called \"type\".",
        }],
        settings: &[
            DATE,
            PERIOD,
            setting("bpa", "BPA, £/MWh", "Before SBR"),
            setting("market-price", "Market Price, £/MWh", "If the price needs it"),
            setting("lolp", "LoLP", "From 0 to 1, for STOR"),
            setting("reading", "Reading", "live or text; blank for live"),
            VOLL,
        ],
        layouts: &price::read::LAYOUTS,
        calculate: |input| {
            input.run(adjusters::sbr, |typed, read| {
                let mut options = PriceOptions::default().with_read(read);
                (options.date, options.period) = (typed.date("date"), typed.whole("period"));
                (options.bpa, options.market_price) = (typed.number("bpa"), typed.number("market-price"));
                (options.voll, options.lolp) = (typed.number("voll"), typed.number("lolp"));
                options.reading = typed.take("reading", Reading::from_typed);
                Ok(options)
            })
        },
    },
    Calculator {
        slug: "scarcity",
        name: "Scarcity",
        title: "What is reserve worth when the system is tight?",
        about: "STOR is bought at prices fixed months ahead. As the de-rated margin shrinks, the Reserve Scarcity Price \
                lifts it towards the Value of Lost Load.",
        caution: None,
        examples: &[
            Example {
                name: "The guidance's",
                about: "The example's figures are those of Elexon's guidance. Its date is made up.",
                tables: [sample!("scarcity-guidance.csv"), ""],
                settings: &[],
                remark: Some(
                    "The guidance prints £100.55, though 0.0334 × £3,000 is £100.20. Its margin of 1,238 MW is probably \
                     1,283 with two digits swapped: on the normal curve that stands in for Elexon's table, 1,283 MW gives \
                     0.0334, and 1,282 MW gives £100.55.",
                ),
            },
            Example {
                name: "With a look-up table",
                about: "The example is made up, and so is its look-up table.",
                tables: [sample!("margin-forecasts.csv"), sample!("lolp-table.csv")],
                settings: &[],
                remark: None,
            },
            Example {
                name: "From the margin's parts",
                about: MADE_UP,
                tables: [sample!("margin-parts.csv"), ""],
                settings: &[("date", "17/01/2017"), ("period", "35")],
                remark: None,
            },
        ],
        tables: &[
            Table {
                label: "Forecasts",
                hint: "Hours ahead, with a de-rated margin in MW or a published probability. Elexon's LOLPDRM data will do. \
                       In place of a margin, give its parts: deratedGeneration, windForecast, demand, largestLossReserve \
                       and nonBmStor.",
            },
            Table {
                label: "Look-up table",
                hint: "Optional. The probability at each margin. Without it, an unconfirmed normal curve stands in.",
            },
        ],
        settings: &[setting("margin", "Margin, MW", "In place of forecasts"), DATE, PERIOD, VOLL],
        layouts: &adjusters::SCARCITY_LAYOUTS,
        calculate: |input| {
            input.run(adjusters::scarcity, |typed, read| {
                let (margin, voll) = (typed.number("margin"), typed.number("voll"));
                Ok(ScarcityOptions { when: when(typed)?, margin, voll, read })
            })
        },
    },
    Calculator {
        slug: "market-price",
        name: "Market Price",
        title: "What was electricity trading at?",
        about: "When the balancing actions give no price, the Market Price stands in. It comes from the last trades on \
                the power exchanges.",
        caution: None,
        examples: &[Example {
            name: "",
            about: MADE_UP,
            tables: [sample!("market-index.csv"), ""],
            settings: &[("date", "15/01/2024"), ("period", "35")],
            remark: None,
        }],
        tables: &[Table {
            label: "Market index data",
            hint: "Each provider's price in £/MWh and volume in MWh, or any of Elexon's downloads of them.",
        }],
        settings: &[setting("threshold", "Threshold, MWh", "Blank for 25"), DATE, PERIOD],
        layouts: &adjusters::MARKET_LAYOUTS,
        calculate: |input| {
            input.run(adjusters::market_price, |typed, read| {
                Ok(MarketOptions { threshold: typed.number("threshold"), when: when(typed)?, read })
            })
        },
    },
    Calculator {
        slug: "hedging",
        name: "Loss hedging",
        title: "Who would have gained from hedging losses?",
        about: "Loss factors that vary by place favour some sites over others. P109 would have shielded a fixed volume \
                of each BM unit from them. Here it is beside the rule that was in force.",
        caution: Some(losses::NEVER_IN_FORCE),
        examples: &[Example {
            name: "",
            about: MADE_UP,
            tables: [sample!("hedging-units.csv"), sample!("hedging-shares.csv")],
            settings: &[],
            remark: None,
        }],
        tables: &[
            Table {
                label: "BM units and their hedges",
                hint: "As for transmission losses, with each unit's hedging flag, date of registration, and history or \
                       plant type.",
            },
            Table {
                label: "Subsidiary parties, or metered history",
                hint: "Optional. Half-hourly volumes from December 2001 to November 2002 can stand in for the units' \
                       quarterly totals.",
            },
        ],
        settings: &[DATE, PERIOD],
        layouts: &losses::LAYOUTS,
        calculate: |input| input.run(losses::compare_hedging, losses_options),
    },
    Calculator {
        slug: "consumption",
        name: "Consumption",
        title: "How much does a meter use in a year?",
        about: "A meter that is read only now and then is settled on yearly rates: an Annualised Advance for the days \
                between readings, and an Estimated Annual Consumption for the days since.",
        caution: None,
        examples: &[Example {
            name: "",
            about: "The example is made up, and so is its smoothing parameter.",
            tables: [sample!("meter-history.csv"), sample!("profile-coefficients.csv")],
            settings: &[("smoothing", "2")],
            remark: None,
        }],
        tables: &[
            Table {
                label: "Readings and events",
                hint: "A date and a reading in kWh, or a D0010 file. Events: new, meter change, meter added, meter removed, \
                       configuration change, profile class change, change of supplier, to half-hourly, deemed from \
                       EAC, deemed from AA, override, unmetered, withdrawn.",
            },
            Table {
                label: "Daily profile coefficients",
                hint: "The fraction of a year's use that falls on each day: a date and a coefficient. A column called \
                       \"to\" repeats it up to a later day. Other columns may name its profile class, GSP group or register. \
                       Elexon's file, with a row for each half-hour, will do.",
            },
        ],
        settings: &[
            setting("smoothing", "Smoothing parameter", "Set by the BSC Panel"),
            setting("previous-eac", "Previous EAC, kWh", "If the data has none"),
            setting("digits", "Digits on a register", "To allow for rollover"),
        ],
        layouts: &metering::LAYOUTS,
        calculate: |input| {
            input.run(metering::histories, |typed, read| {
                let mut options = EacOptions::default().with_read(read);
                (options.smoothing, options.previous_eac) =
                    (typed.number("smoothing"), typed.number("previous-eac"));
                options.digits = typed.whole("digits");
                Ok(options)
            })
        },
    },
];

fn losses_options(typed: &mut Typed, read: ReadOptions) -> Result<LossesOptions, Error> {
    let mut options = LossesOptions::default().with_read(read);
    (options.date, options.period) = (typed.date("date"), typed.whole("period"));
    Ok(options)
}

fn when(typed: &mut Typed) -> Result<When, Problem> {
    When::chosen(typed.date("date"), typed.whole("period"))
}
