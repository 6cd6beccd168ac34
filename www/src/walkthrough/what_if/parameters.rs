//! PAR, RPAR, DMAT and VoLL on sliders, and the price against PAR.

use cashout::internal::model::{Order, Rules};
use cashout::internal::output::figures;
use cashout::internal::price::{explain, what_if};
use cashout::{Decimal, PriceOptions, Volume};
use leptos::prelude::*;
use rust_decimal::dec;

use super::{against, slider};
use crate::parts::{Chart, Plot, Series, Shape, Warnings, float};
use crate::state::Shared;
use crate::walkthrough::Period;

/// Tenths of a MWh, spaced so that both 1 MWh and 500 MWh are within easy reach.
const REFERENCE_VOLUMES: [i64; 21] = [
    1, 5, 10, 20, 50, 100, 150, 200, 300, 400, 500, 750, 1000, 1500, 2000, 2500, 3000, 3500, 4000, 5000,
    10000,
];
const THRESHOLDS: [i64; 9] = [0, 1, 2, 5, 10, 20, 50, 100, 200];
const VALUES_OF_LOST_LOAD: [i64; 9] =
    [10_000, 20_000, 30_000, 45_000, 60_000, 90_000, 120_000, 170_000, 250_000];

struct Parameter {
    label: &'static str,
    tenths: &'static [i64],
    /// `None` where the rules have no such parameter.
    value: fn(&Rules) -> Option<Decimal>,
    option: fn(&mut PriceOptions) -> &mut Option<Decimal>,
    show: fn(Decimal) -> String,
}

static PARAMETERS: [Parameter; 4] = [
    Parameter {
        label: "PAR: the volume that sets the price",
        tenths: &REFERENCE_VOLUMES,
        value: |rules| rules.par.map(Into::into),
        option: |options| &mut options.par,
        show: in_mwh,
    },
    Parameter {
        label: "RPAR: the volume behind the Replacement Price",
        tenths: &REFERENCE_VOLUMES,
        value: |rules| rules.rpar.map(Into::into),
        option: |options| &mut options.rpar,
        show: in_mwh,
    },
    Parameter {
        label: "DMAT: the de minimis threshold",
        tenths: &THRESHOLDS,
        value: |rules| Some(rules.dmat.into()),
        option: |options| &mut options.dmat,
        show: in_mwh,
    },
    Parameter {
        label: "VoLL: the Value of Lost Load",
        tenths: &VALUES_OF_LOST_LOAD,
        value: |rules| rules.voll.map(Into::into),
        option: |options| &mut options.voll,
        show: |value| figures::price(value.into()),
    },
];

fn in_mwh(value: Decimal) -> String {
    figures::mwh(value.into())
}

#[component]
pub fn Parameters(priced: Period) -> impl IntoView {
    let moved = RwSignal::new(PriceOptions::default());
    let changed = Memo::new(move |_| {
        what_if::with_options(&priced.read(), moved.get()).map_or_else(|| priced.get(), Shared::new)
    });

    let control = move |parameter: &'static Parameter| {
        let value = move || (parameter.value)(&changed.read().rules);
        let stop = |position: usize| parameter.tenths.get(position).map(|&tenths| Decimal::new(tenths, 1));
        let last = parameter.tenths.len() - 1;
        let position = Signal::derive(move || {
            (0..last).find(|&position| value().is_some() && stop(position) >= value()).unwrap_or(last) as i32
        });
        let shown = Signal::derive(move || value().map_or("not in these rules".into(), parameter.show));
        let on_move = move |position: i32| {
            moved.update(|options| *(parameter.option)(options) = stop(position as usize))
        };
        slider(parameter.label, (0.into(), (last as i32).into()), position, shown, on_move)
    };
    let answer = move || {
        let price = changed.read().result.main_price();
        format!("The price would be {}: {}.", figures::headline(price), against(price, &priced.read()))
    };
    let chart = Signal::derive(move || {
        let changed = changed.get();
        let par = changed.rules.par.unwrap_or(changed.result.niv.abs());
        let widest = changed.result.niv.abs().max(par).max(dec!(10).into());
        let volumes = std::iter::once(Volume::from(dec!(0.01)))
            .chain((1..=60).map(|step| widest * Decimal::new(step * step, 0) * (dec!(1) / dec!(3600))));
        let mut volumes: Vec<Volume> = volumes.chain([par]).filter(|volume| volume.is_positive()).collect();
        volumes.order();
        let points =
            volumes.into_iter().map(|par| (float(par), float(what_if::with_par(&changed, par)))).collect();
        let base = float(priced.read().result.main_price());
        Chart {
            description: "The price against PAR. The PAR slider reads out its points.".into(),
            x_label: "PAR, MWh".into(),
            y_label: "Price, £/MWh".into(),
            series: vec![
                Series { name: "Price at each PAR".into(), shape: Shape::Line, style: "main", points },
                Series {
                    name: "As it stands".into(),
                    shape: Shape::Line,
                    style: "second",
                    points: vec![(0.0, base), (float(widest), base)],
                },
            ],
            marker: Some((
                float(par),
                float(changed.result.main_price()),
                format!("PAR {}", figures::volume(par)),
            )),
            ..Chart::default()
        }
    });
    view! {
        <div class="side-by-side">
            <div>
                {PARAMETERS.each_ref().map(control)}
                <p class="answer" role="status">{answer}</p>
                <button on:click=move |_| moved.set(PriceOptions::default())>"Put them back"</button>
            </div>
            <Plot chart />
        </div>
        <Warnings warnings=Signal::derive(move || explain::caveats(&changed.read())) />
    }
}
