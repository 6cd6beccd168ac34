//! What each file in `tests/bad-input/` is told. The snapshot guards the wording; the line that each
//! fault is on comes from the file's own name.

use crate::support::{file, options};

#[test]
fn every_bad_file_gets_its_place_cause_and_cure() {
    let mut paths: Vec<_> =
        std::fs::read_dir("tests/bad-input").unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let mut messages = Vec::new();
    for path in paths {
        let source = file(path);
        let line = source
            .name()
            .split_once("-line-")
            .map(|(_, rest)| rest.split('.').next().unwrap().parse().unwrap());
        let error = cashout::price(std::slice::from_ref(&source), &options("")).unwrap_err();
        assert_eq!(error.problems[0].line, line, "{error}");
        assert!(
            error.problems.iter().all(|problem| problem.file.is_some() && !problem.cure.is_empty()),
            "{error}"
        );
        messages.push(error.to_string());
    }
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn lines_are_counted_alike_whatever_ends_them() {
    for end in ["\n", "\r\n", "\r"] {
        let text = "id,volume,price\n\n\"two\nlines\",1,2\n\n\nB,x,3".replace('\n', end);
        let error = crate::support::price_texts(&[&text], "").unwrap_err();
        assert_eq!((error.problems[0].line, error.problems[0].column.as_deref()), (Some(7), Some("volume")));
    }
}
