//! The options that the user has set or given as answers, and the settings that stand for them.

use std::collections::{BTreeMap, BTreeSet};

use cashout::internal::check::read::share_as_fraction;
use cashout::internal::input::typed_number;
use cashout::internal::output::figures::{number, price, sterling};
use cashout::{CheckOptions, Decimal, Problem, Reading, Rounding, Topic, TradingUnit};

/// Everything but how the files are read, which the inputs hold.
#[derive(Clone, Default, PartialEq)]
pub struct Form {
    /// Numbers are kept as typed, by the names of their options, so that a typo is reported and not lost.
    pub typed: BTreeMap<&'static str, String>,
    pub total_is_paid: bool,
    /// The options that are not typed.
    pub chosen: CheckOptions,
    /// The labels of the switches that the user set to their defaults.
    stated_defaults: BTreeSet<&'static str>,
}

impl Form {
    pub fn options(&self) -> Result<CheckOptions, Vec<Problem>> {
        let (mut options, mut problems) = (self.chosen.clone(), Vec::new());
        for setting in NUMBERS {
            match self.number(setting) {
                Ok(value) => *(setting.option)(&mut options) = value,
                Err(problem) => problems.push(problem.in_option(setting.name)),
            }
        }
        if problems.is_empty() { Ok(options) } else { Err(problems) }
    }

    pub fn number(&self, setting: &Number) -> Result<Option<Decimal>, Problem> {
        let text = self.typed.get(setting.name).map_or("", |text| text.trim().trim_end_matches('%'));
        let value = (!text.is_empty()).then(|| typed_number(text)).transpose()?;
        Ok(value.map(|value| if setting.name == TOTAL.name && self.total_is_paid { -value } else { value }))
    }

    /// Applies an answer's options. A number whose value is unchanged keeps its text.
    pub fn adopt(&mut self, mut options: CheckOptions) {
        for setting in NUMBERS {
            let value = (setting.option)(&mut options).take();
            let Some(mut value) = value.filter(|_| self.number(setting).ok() != Some(value)) else {
                continue;
            };
            if setting.name == TOTAL.name {
                (self.total_is_paid, value) = (value.is_sign_negative(), value.abs());
            }
            self.typed.insert(setting.name, value.to_string());
        }
        self.chosen = options;
    }

    /// Returns `None` if the user has not chosen, so that the checker may still ask.
    pub fn position(&self, switch: &Switch) -> Option<bool> {
        let is_on = *(switch.option)(&mut self.chosen.clone());
        (is_on || self.chosen.confirm.contains(&switch.topic)).then_some(is_on)
    }

    /// Choosing the default confirms the topic. The three sign switches share one topic.
    pub fn set_position(&mut self, switch: &Switch, position: Option<bool>) {
        let was_on = std::mem::replace((switch.option)(&mut self.chosen), position == Some(true));
        let was_stated = self.stated_defaults.remove(switch.label);
        let fellows = || SWITCHES.iter().filter(|other| other.topic == switch.topic).map(|other| other.label);
        let is_held = fellows().any(|label| self.stated_defaults.contains(label));
        match position {
            Some(false) => {
                self.stated_defaults.insert(switch.label);
                self.chosen.confirm.insert(switch.topic);
            }
            Some(true) if is_held || !was_stated => {}
            None if was_on && is_held => {}
            _ => {
                self.stated_defaults.retain(|label| fellows().all(|fellow| fellow != *label));
                self.chosen.confirm.remove(&switch.topic);
            }
        }
    }
}

/// An option that is typed.
pub struct Number {
    /// The option's name, as it appears in a `Problem`.
    pub name: &'static str,
    pub label: &'static str,
    pub hint: &'static str,
    pub in_words: fn(Decimal) -> String,
    option: fn(&mut CheckOptions) -> &mut Option<Decimal>,
}

pub const NUMBERS: [&Number; 12] = [
    &INVOICE_SHARE,
    &LLF,
    &SHARE,
    &SHORT_SHARE,
    &LONG_SHARE,
    &SPREAD,
    &SHORT_SPREAD,
    &LONG_SPREAD,
    &FEE,
    &TOTAL,
    &VAT,
    &TOLERANCE,
];

pub const LLF: Number = Number {
    name: "llf",
    label: "Line loss factor",
    hint: "Multiplies metered energy, as in 1.045",
    in_words: |factor| format!("The line loss factor is {factor}"),
    option: |options| &mut options.llf,
};
pub const SHARE: Number = Number {
    name: "share",
    label: "Share of the price, %",
    hint: "100 unless set",
    in_words: |share| format!("The price is {} of the system price", percent(share)),
    option: |options| &mut options.share,
};
pub const INVOICE_SHARE: Number = Number {
    name: "invoiceShare",
    label: "Your share of revenue, %",
    hint: "If the invoice's lines pass on only part",
    in_words: |share| format!("The invoice's lines pass on {} of their half-hours", percent(share)),
    option: |options| &mut options.invoice_share,
};
pub const SHORT_SHARE: Number = Number {
    name: "shortShare",
    label: "Share when short, %",
    hint: "",
    in_words: |share| format!("When short, the price is {} of the system price", percent(share)),
    option: |options| &mut options.short_share,
};
pub const LONG_SHARE: Number = Number {
    name: "longShare",
    label: "Share when long, %",
    hint: "",
    in_words: |share| format!("When long, the price is {} of the system price", percent(share)),
    option: |options| &mut options.long_share,
};
pub const SPREAD: Number = Number {
    name: "spread",
    label: "Spread, £/MWh",
    hint: "Added when short, taken off when long",
    in_words: |spread| format!("The spread is {}/MWh", price(spread.into())),
    option: |options| &mut options.spread,
};
pub const SHORT_SPREAD: Number = Number {
    name: "shortSpread",
    label: "Spread when short, £/MWh",
    hint: "",
    in_words: |spread| format!("When short, the spread is {}/MWh", price(spread.into())),
    option: |options| &mut options.short_spread,
};
pub const LONG_SPREAD: Number = Number {
    name: "longSpread",
    label: "Spread when long, £/MWh",
    hint: "",
    in_words: |spread| format!("When long, the spread is {}/MWh", price(spread.into())),
    option: |options| &mut options.long_spread,
};
pub const FEE: Number = Number {
    name: "fee",
    label: "Fee, £/MWh",
    hint: "On all metered energy, used or generated",
    in_words: |fee| format!("The fee is {} for each MWh metered", price(fee.into())),
    option: |options| &mut options.fee,
};
pub const TOTAL: Number = Number {
    name: "total",
    label: "Invoice total, £",
    hint: "Optional",
    in_words: |total| {
        format!("The invoice's total says that {}", cashout::internal::check::words::owing(total.into()))
    },
    option: |options| &mut options.total,
};
pub const VAT: Number = Number {
    name: "vat",
    label: "VAT rate, %",
    hint: "Optional",
    in_words: |rate| format!("VAT is {rate}%"),
    option: |options| &mut options.vat,
};
pub const TOLERANCE: Number = Number {
    name: "tolerance",
    label: "Tolerance, £",
    hint: "0.01 a line unless set",
    in_words: |tolerance| format!("A line matches if it is within {}", sterling(tolerance, 2, 6)),
    option: |options| &mut options.tolerance,
};

/// A share may be typed as 95 or as 0.95.
fn percent(share: Decimal) -> String {
    number(share_as_fraction(share).map_or(share, |fraction| fraction * Decimal::ONE_HUNDRED), 0, 6) + "%"
}

/// One of two readings, about which the checker may ask until the user has chosen.
pub struct Switch {
    pub label: &'static str,
    /// The default, and then the other. Each completes the label.
    pub positions: [&'static str; 2],
    pub topic: Topic,
    option: fn(&mut CheckOptions) -> &mut bool,
}

pub static SWITCHES: [Switch; 5] = [
    Switch {
        label: "A positive amount means",
        positions: ["you pay", "you are paid"],
        topic: Topic::Signs,
        option: |options| &mut options.paid_is_positive,
    },
    Switch {
        label: "Positive energy was",
        positions: ["generated", "used"],
        topic: Topic::Signs,
        option: |options| &mut options.import_is_positive,
    },
    Switch {
        label: "A positive contract was",
        positions: ["sold", "bought"],
        topic: Topic::Signs,
        option: |options| &mut options.bought_is_positive,
    },
    Switch {
        label: "Volumes with no unit are in",
        positions: ["MWh", "kWh"],
        topic: Topic::Units,
        option: |options| &mut options.kwh,
    },
    Switch {
        label: "A later run's amount is",
        positions: ["the full amount", "only the change"],
        topic: Topic::Runs,
        option: |options| &mut options.runs_bill_changes,
    },
];

/// An option that is picked from a list. The first choice is the default.
pub struct Pick<T> {
    pub label: &'static str,
    /// Words to put between the label and a choice, if they need any to make a sentence.
    pub joint: &'static str,
    pub choices: fn() -> Vec<(String, T)>,
    pub option: fn(&mut CheckOptions) -> &mut T,
}

impl<T: PartialEq> Pick<T> {
    /// The index of the current choice in the list, with its name.
    pub fn current(&self, form: &Form) -> Option<(usize, String)> {
        let mut options = form.chosen.clone();
        let value = (self.option)(&mut options);
        let mut choices = (self.choices)().into_iter().enumerate();
        choices.find(|(_, choice)| choice.1 == *value).map(|(place, choice)| (place, choice.0))
    }
}

pub const ROUNDING: Pick<Option<Rounding>> = Pick {
    label: "Each line is rounded",
    joint: ":",
    choices: || {
        named([
            ("Nearest penny, halves up", None),
            ("Nearest penny, halves to even", Some(Rounding::HalfEven)),
            ("Cut to the penny", Some(Rounding::Down)),
            ("Not rounded", Some(Rounding::None)),
        ])
    },
    option: |options| &mut options.rounding,
};
pub const VOLUME_PLACES: Pick<Option<u8>> = Pick {
    label: "Volumes were billed",
    joint: "",
    choices: || {
        let shown = |places| {
            (format!("Unrounded, and shown to {} MWh", Decimal::new(1, u32::from(places))), Some(places))
        };
        named([("Tell from the file", None)]).into_iter().chain((0..=9_u8).map(shown)).collect()
    },
    option: |options| &mut options.volume_places,
};
pub const SITES: Pick<bool> = Pick {
    label: "Each sheet or file is",
    joint: "",
    choices: || named([("Part of the same site", false), ("A site of its own", true)]),
    option: |options| &mut options.site_per_table,
};
pub const COPIES: Pick<bool> = Pick {
    label: "A line in two sheets or files is",
    joint: "",
    choices: || named([("Billed once", false), ("Billed twice", true)]),
    option: |options| &mut options.repeats_are_billed,
};
pub const ZONE: Pick<Option<u8>> = Pick {
    label: "Zone in a file of multipliers",
    joint: ":",
    choices: || {
        let zones = (1..=14).map(|zone| (format!("Zone {zone}"), Some(zone)));
        named([("Not chosen", None)]).into_iter().chain(zones).collect()
    },
    option: |options| &mut options.zone,
};
pub const TRADING_UNIT: Pick<Option<TradingUnit>> = Pick {
    label: "Your trading unit is",
    joint: "",
    choices: || {
        named([
            ("By each line's own flow", None),
            ("Delivering", Some(TradingUnit::Delivering)),
            ("Offtaking", Some(TradingUnit::Offtaking)),
        ])
    },
    option: |options| &mut options.trading_unit,
};
pub const READING: Pick<Option<Reading>> = Pick {
    label: "A stack is priced",
    joint: "",
    choices: || named([("As Elexon's system does", None), ("As the Code is worded", Some(Reading::Text))]),
    option: |options| &mut options.reading,
};
pub const CHECKSUM: Pick<bool> = Pick {
    label: "If a report's checksum is wrong",
    joint: ",",
    choices: || named([("Refuse it", false), ("Read it anyway", true)]),
    option: |options| &mut options.ignore_checksum,
};

fn named<T>(choices: impl IntoIterator<Item = (&'static str, T)>) -> Vec<(String, T)> {
    choices.into_iter().map(|(name, value)| (name.into(), value)).collect()
}
