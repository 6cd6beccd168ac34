//! Share links, and on into the price.
#![no_main]

use cashout::internal::price::scenario::Scenario;

libfuzzer_sys::fuzz_target!(|link: &str| {
    if let Ok(scenario) = Scenario::from_link(link) {
        drop(cashout::price(&scenario.sources(), &scenario.options));
    }
});
