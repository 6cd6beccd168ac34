//! The decimal mark, the order of dates and the clock, which are told from the file unless they are set.

use cashout::{Clock, DateOrder, DecimalMark, ReadOptions};
use leptos::prelude::*;

use super::state::{Step, select};

pub fn view(step: Step) -> AnyView {
    let is_cure = |option: &str| ["decimalMark", "dateOrder", "clock"].contains(&option);
    let is_needed = step.problems.read().iter().any(|problem| problem.option.as_deref().is_some_and(is_cure));
    step.section("conventions".into(), "Numbers, dates and times".into(), is_needed, &|| {
        let marks = [("Point: 1,234.5", DecimalMark::Point), ("Comma: 1.234,5", DecimalMark::Comma)];
        let orders = [("Day first", DateOrder::DayFirst), ("Month first", DateOrder::MonthFirst)];
        let clocks = [("London time", Clock::Local), ("UTC", Clock::Utc)];
        let fields = [
            field(step, "Decimal mark", marks, |read| &mut read.decimal_mark),
            field(step, "Order of dates", orders, |read| &mut read.date_order),
            field(step, "Clock", clocks, |read| &mut read.clock),
        ];
        view! { <div class="fields">{fields}</div> }.into_any()
    })
}

fn field<T: Copy + PartialEq + 'static>(
    step: Step,
    label: &str,
    choices: [(&'static str, T); 2],
    option: fn(&mut ReadOptions) -> &mut Option<T>,
) -> AnyView {
    const AUTOMATIC: &str = "Tell from the file";
    let current = *option(&mut step.read.get());
    let value = choices.iter().find(|choice| Some(choice.1) == current).map_or(AUTOMATIC, |choice| choice.0);
    let choose = move |text: String| {
        step.change(|read| {
            *option(read) = choices.iter().find(|choice| choice.0 == text).map(|choice| choice.1)
        });
    };
    let labels = [AUTOMATIC, choices[0].0, choices[1].0].map(|text| (text.into(), text.into()));
    select(step.id(label), label.into(), labels.into(), Default::default(), value, Box::new(choose))
}
