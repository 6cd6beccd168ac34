//! The figures other than a stage of the price. Each is a picture, a sentence and one slider, all from one function.

mod acceptance;
mod adjusters;
mod charges;
mod losses;
mod values;

use cashout::internal::model::limits;
use cashout::{Decimal, Error, PriceOptions, Problem};
use leptos::prelude::*;

pub use self::adjusters::{embed_bpa, embed_market_price, embed_scarcity};
pub use self::losses::embed_losses;
pub use self::values::Values;
use crate::parts::embed::{Given, Row, number};
use crate::parts::slider;
use crate::pictures::Picture;
use crate::state::Shared;

/// No figure could show more.
const MOST_ROWS: usize = 10_000;

pub static LESSONS: [&Lesson; 7] = [
    &acceptance::ACCEPTANCE,
    &charges::CHARGE,
    &charges::RUNS,
    &adjusters::SCARCITY,
    &adjusters::BPA,
    &adjusters::MARKET_PRICE,
    &losses::LOSSES,
];

pub struct Lesson {
    pub name: &'static str,
    /// The rows to use if it is given none, as CSV with a heading and no quotes.
    example: &'static str,
    /// Where those came from.
    source: &'static str,
    control: Control,
    work: fn(&[Row], &PriceOptions, Decimal) -> Result<Outcome, Problem>,
}

struct Control {
    label: &'static str,
    start: fn(&[Row]) -> Decimal,
    /// The slider's first and last values, and its step.
    stops: [Decimal; 3],
    /// Whether an author may start it beyond those.
    is_open: bool,
    show: fn(Decimal) -> String,
}

impl Control {
    /// They include `value`. If that is beyond the usual stops, they run from zero to twice as much.
    fn stops_around(&self, value: Decimal) -> Vec<Decimal> {
        let [first, last, step] = self.stops;
        let mut stops: Vec<Decimal> = if (first..=last).contains(&value) || value.is_zero() {
            std::iter::successors(Some(first), |stop| Some(stop + step).filter(|it| *it <= last)).collect()
        } else {
            let least = (value * Decimal::TWO).min(Decimal::ZERO);
            (0..=40).map(|count| least + value.abs() * Decimal::new(count * 5, 2)).collect()
        };
        if let Err(place) = stops.binary_search(&value) {
            stops.insert(place, value);
        }
        stops
    }
}

struct Outcome {
    picture: Option<Picture>,
    answer: String,
    values: Values,
}

/// A figure on show.
pub struct Live {
    pub view: AnyView,
    pub values: Signal<Values>,
    /// Puts its control to a value, or back to where it began.
    pub set: Callback<Option<Decimal>, Result<(), Problem>>,
}

impl Lesson {
    /// `value` is where the author would have its control begin.
    pub fn show(
        &'static self,
        given: &Given,
        label: Option<String>,
        value: Option<Decimal>,
    ) -> Result<Live, Error> {
        let options = PriceOptions::from_typed(given.options())?;
        if given.rows.len() > MOST_ROWS {
            return Err(Problem::new(format!("There are more than {MOST_ROWS} rows."), "Give fewer.")
                .in_option("read")
                .into());
        }
        let example = || {
            self.example.lines().skip(1).map(|line| line.split(',').map(str::to_owned).collect()).collect()
        };
        let (rows, source) =
            if given.rows.is_empty() { (example(), self.source) } else { (given.rows.clone(), "") };
        let Control { start, stops: [first, last, _], is_open, show, .. } = self.control;
        let start = start(&rows);
        let work = move |value: Decimal| {
            let most = if is_open { limits::VOLUME } else { last };
            limits::check_option("value", Some(value), if is_open { -most } else { first }..=most)?;
            (self.work)(&rows, &options, value).map(|outcome| (value, Shared::new(outcome)))
        };
        let state = RwSignal::new(work(value.unwrap_or(start))?);
        let set =
            Callback::new(move |value: Option<Decimal>| work(value.unwrap_or(start)).map(|it| state.set(it)));
        let stops = self.control.stops_around(value.unwrap_or(start));
        let value = Signal::derive(move || Some(state.read().0));
        let view = view! {
            {move || state.read().1.picture.clone().map(Picture::view)}
            <p class="answer" role="status">{move || state.read().1.answer.clone()}</p>
            {slider(label.unwrap_or(self.control.label.into()), stops, value, show, Callback::new(move |it| _ = set.run(Some(it))))}
            <p class="hint figure-source">{source}</p>
        };
        Ok(Live {
            view: view.into_any(),
            values: Signal::derive(move || state.read().1.values.clone().control(value.get())),
            set,
        })
    }
}

/// A cell that must hold a number.
fn figure(row: &Row, at: usize, limit: Decimal) -> Result<Decimal, Problem> {
    let missing = || {
        Problem::new(format!("A row has no figure in its cell {}.", at + 1), "Give it one.").in_option("read")
    };
    number(row, at, limit)?.ok_or_else(missing)
}
