//! D0010 and the smaller calculators' tables, and on into their sums and words. The first byte picks one.
#![no_main]

mod files;

use cashout::EacOptions;
use cashout::internal::input::load::Attempt;
use cashout::internal::output::Explained;
use cashout::internal::{adjusters, losses, metering};

fn explain<T: Explained>(attempt: Attempt<Vec<T>>) {
    for part in attempt.result.iter().flatten().take(5) {
        drop((part.title(), part.figures(), part.steps(), part.records()));
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((choice, rest)) = input.split_first() else { return };
    let sources = &files::sources(rest);
    match choice % 7 {
        0 => explain(losses::allocate(sources, &Default::default())),
        1 => explain(losses::compare_hedging(sources, &Default::default())),
        2 => explain(adjusters::bpa(sources, &Default::default())),
        3 => explain(adjusters::sbr(sources, &Default::default())),
        4 => explain(adjusters::scarcity(sources, &Default::default())),
        5 => explain(adjusters::market_price(sources, &Default::default())),
        _ => explain(metering::histories(
            sources,
            &EacOptions::default().with_smoothing(2).with_previous_eac(1000),
        )),
    }
});
