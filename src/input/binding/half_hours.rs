//! Tells a day's values from the flags that stand beside them or after them.

use super::{Binding, Evidence, Reason};
use crate::input::fields::{HALF_HOUR, HALF_HOUR_FLAG};
use crate::input::slots::Series;
use crate::input::{Kind, Shape, Word};

const FLAGS: Reason = "each value has one";

pub fn bind(binding: &mut Binding, all: &[Series], evidence: Evidence) {
    let is_flag = |index: usize| {
        evidence.headings[index].hints.has(Word::Flag)
            || Shape::of(evidence.sample, index).kind == Kind::Words
    };
    let mut bind = |index: usize, field, reason| {
        if evidence.choice(index).is_none() {
            binding.bind(index, field, reason);
        }
    };
    for (position, Series { columns, is_timed, .. }) in all.iter().enumerate() {
        // A lone series is read whatever it holds, so that a bad cell is reported.
        if all.len() > 1 && columns.iter().take(3).all(|&index| is_flag(index)) {
            columns.iter().for_each(|&index| bind(index, &HALF_HOUR_FLAG, FLAGS));
            continue;
        }
        let reason =
            if *is_timed { "the headings run through the day" } else { "the headings count through the day" };
        columns.iter().for_each(|&index| bind(index, &HALF_HOUR, reason));

        // Flags between the values need not be numbered.
        let is_in_a_series = |index: usize| all.iter().any(|series| series.columns.contains(&index));
        let is_spaced = columns.windows(2).all(|pair| pair[1] - pair[0] == 2);
        let between = columns[0] + 1;
        if position == 0
            && is_spaced
            && !is_in_a_series(between)
            && (is_flag(between) || Shape::of(evidence.sample, between).kind == Kind::Empty)
        {
            // The outermost one, before the first value or after the last, is headed like the rest.
            let is_alike = |index: &usize| {
                evidence.headings.get(*index).is_some_and(|it| it.text == evidence.headings[between].text)
            };
            let outer =
                [columns[0].wrapping_sub(1), columns[columns.len() - 1] + 1].into_iter().rfind(is_alike);
            let flags = columns[1..].iter().map(|index| index - 1).chain(outer);
            flags.for_each(|index| bind(index, &HALF_HOUR_FLAG, FLAGS));
        }
    }
}
