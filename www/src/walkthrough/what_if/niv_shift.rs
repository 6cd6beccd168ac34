//! The price against a shift in the Net Imbalance Volume.

use cashout::internal::output::figures::{headline, mwh};
use cashout::internal::price::steps::MarketPrice;
use cashout::internal::price::what_if;
use cashout::{Decimal, Volume};
use leptos::prelude::*;

use super::{against, slider};
use crate::parts::{Chart, Plot, SelectField, Series, Shape, Warnings, float};
use crate::walkthrough::Period;

/// The curve is worked out at this many shifts on each side of zero.
const STEPS: i32 = 100;

#[component]
pub fn NivShift(priced: Period) -> impl IntoView {
    let (reach, step) = (RwSignal::new(500), RwSignal::new(0));
    let shift_at = move |step: i32| Volume::from(Decimal::from(step * reach.get() / STEPS));
    let curve = Memo::new(move |_| {
        let priced = priced.get();
        let results = what_if::with_niv_shifted(&priced, (-STEPS..=STEPS).map(shift_at));
        results
            .map(|result| (result.main_price(), result.niv, result.rests_on_market_price()))
            .collect::<Vec<_>>()
    });
    let here = move || curve.read().get((step.get() + STEPS) as usize).copied().unwrap_or_default();

    let chart = Signal::derive(move || {
        let points: Vec<_> = (-STEPS..=STEPS)
            .zip(curve.read().iter())
            .map(|(step, point)| (float(shift_at(step)), float(point.0)))
            .collect();
        let (base, reach) = (float(priced.read().result.main_price()), f64::from(reach.get()));
        Chart {
            description: "The price against a shift in NIV. The slider below reads out each point.".into(),
            x_label: "Shift in NIV, MWh (longer to the left, shorter to the right)".into(),
            y_label: "Price, £/MWh".into(),
            series: vec![
                Series { name: "With the shift".into(), shape: Shape::Steps, style: "main", points },
                Series {
                    name: "As it stands".into(),
                    shape: Shape::Line,
                    style: "second",
                    points: vec![(-reach, base), (reach, base)],
                },
            ],
            marker: Some((float(shift_at(step.get())), float(here().0), headline(here().0))),
            ..Chart::default()
        }
    });
    let answer = move || {
        format!(
            "NIV would be {}, and the price {}: {}.",
            mwh(here().1),
            headline(here().0),
            against(here().0, &priced.read())
        )
    };
    let warnings = Signal::derive(move || {
        let priced = priced.get();
        let lacks_market =
            priced.case.period.market == MarketPrice::NotGiven && curve.read().iter().any(|point| point.2);
        let notes = [
            (
                lacks_market,
                "Parts of the curve depend on the Market Price. None was given, so £0 stands in for it.",
            ),
            (
                !priced.case.published_rows.is_empty(),
                "Elexon gives real TLMs only for the rows inside its own PAR, so other points may be slightly out.",
            ),
        ];
        notes.into_iter().filter(|(applies, _)| *applies).map(|(_, text)| text.to_owned()).collect::<Vec<_>>()
    });
    let reaches = [100, 500, 1000, 2500, 5000]
        .map(|reach| (reach.to_string(), format!("±{}", mwh(Decimal::from(reach).into()))));
    view! {
        <p>
            "The shift is taken as more or less volume on the other side, and goes through the whole calculation. "
            "No dearer action is invented, so the curve levels off where the real ones run out."
        </p>
        <Plot chart />
        {slider("Shift in NIV", ((-STEPS).into(), STEPS.into()), step.into(), Signal::derive(move || mwh(shift_at(step.get()))), move |position| step.set(position))}
        <p class="answer" role="status">{answer}</p>
        <SelectField
            label="Range"
            choices=reaches.into()
            value=Signal::derive(move || reach.get().to_string())
            on_change=move |choice: String| reach.set(choice.parse().unwrap_or(500))
        />
        <Warnings warnings />
    }
}
