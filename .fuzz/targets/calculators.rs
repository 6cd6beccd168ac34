//! D0010 and the smaller calculators' tables, and on into their sums and words. The first byte picks one.
#![no_main]

mod files;

use cashout::internal::output::step::{Answer, Explained};
use cashout::{Decimal, EacOptions, Error, losses};
use cashout::internal::{adjusters, metering};

fn explain<T: Explained>(answer: Result<Answer<T>, Error>) {
    for part in answer.iter().flat_map(|answer| answer.parts.iter().take(5)) {
        drop((part.title(), part.figures(), part.steps(), part.records()));
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((choice, rest)) = input.split_first() else { return };
    let (sources, files) = (&files::sources(rest), &mut Vec::new());
    match choice % 7 {
        0 => explain(losses::allocate(sources, &Default::default(), files)),
        1 => explain(losses::compare_hedging(sources, &Default::default(), files)),
        2 => explain(adjusters::bpa(sources, &Default::default(), files)),
        3 => explain(adjusters::sbr(sources, &Default::default(), files)),
        4 => explain(adjusters::scarcity(sources, &Default::default(), files)),
        5 => explain(adjusters::market_price(sources, &Default::default(), files)),
        _ => {
            let mut options = EacOptions::default();
            (options.smoothing, options.previous_eac) = (Some(Decimal::TWO), Some(Decimal::ONE_THOUSAND));
            explain(metering::histories(sources, &options, files));
        }
    }
});
