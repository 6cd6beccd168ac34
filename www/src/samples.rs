//! The worked example and the made-up samples. Each is only a file and some options.

use cashout::{Error, PriceOptions};

pub struct Sample {
    pub slug: &'static str,
    pub title: &'static str,
    pub csv: &'static str,
    /// Names and typed text, as in the settings form.
    pub options: &'static [(&'static str, &'static str)],
}

impl Sample {
    /// Its own options, with these laid over them. A date brings that day's rules.
    pub fn beneath(&self, options: PriceOptions) -> Result<PriceOptions, Error> {
        let mut own = PriceOptions::from_typed(self.options.iter().copied())?;
        own.rules = own.rules.filter(|_| options.date.is_none());
        Ok(options.over(own))
    }
}

pub static WORKED_EXAMPLE: Sample = Sample {
    slug: "worked-example",
    title: "The guidance's worked example",
    csv: include_str!("../../samples/worked-example.csv"),
    options: &[("rules", "P305"), ("bpa", "5"), ("lolp", "0.0334"), ("reading", "text")],
};

const ORDINARY: &[(&str, &str)] =
    &[("date", "2024-01-15"), ("bpa", "0"), ("spa", "0"), ("marketPrice", "68.40")];

pub static MADE_UP: [Sample; 4] = [
    Sample {
        slug: "long-system",
        title: "Long system, negative prices",
        csv: include_str!("../../samples/long-system.csv"),
        options: ORDINARY,
    },
    Sample {
        slug: "scarcity",
        title: "Scarcity",
        csv: include_str!("../../samples/scarcity.csv"),
        options: &[
            ("date", "2024-01-15"),
            ("bpa", "12.50"),
            ("spa", "0"),
            ("marketPrice", "310"),
            ("lolp", "0.3"),
        ],
    },
    Sample {
        slug: "all-flagged",
        title: "Everything flagged",
        csv: include_str!("../../samples/all-flagged.csv"),
        options: ORDINARY,
    },
    Sample {
        slug: "busy-period",
        title: "Busy period, 300 actions",
        csv: include_str!("../../samples/busy-period.csv"),
        options: ORDINARY,
    },
];

pub fn named(slug: &str) -> Option<&'static Sample> {
    MADE_UP.iter().chain([&WORKED_EXAMPLE]).find(|sample| sample.slug == slug)
}
