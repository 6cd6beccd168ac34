//! A web page's tables. The input follows a tag that marks it as a page.
#![no_main]

libfuzzer_sys::fuzz_target!(|page: &[u8]| {
    let source = cashout::Source::new("page", [b"<html>", page].concat());
    drop(cashout::internal::input::scan(&source, &[], &Default::default(), |(), _| ()));
});
