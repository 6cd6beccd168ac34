//! A small chart of lines, steps, bars or areas. Its text is HTML, so it stays legible at any width.

mod drawing;
mod scale;

use cashout::internal::output::figures::number;
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

pub use self::drawing::{float, written};
pub use self::scale::Scale;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shape {
    Line,
    /// Level from each point until the next.
    Steps,
    /// From zero to each point, one unit of x wide.
    Bars,
    /// Closed outlines, of four points each.
    Areas,
    /// The points alone. It goes with `Style::Dots`.
    Dots,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Style {
    Main,
    /// Dashed.
    Second,
    Faint,
    Fill,
    SecondFill,
    /// A pale fill, to stand behind a line.
    Band,
    Dots,
}

impl Style {
    fn class(self) -> &'static str {
        match self {
            Self::Main => "plot-main",
            Self::Second => "plot-second",
            Self::Faint => "plot-faint",
            Self::Fill => "plot-fill",
            Self::SecondFill => "plot-fill-second",
            Self::Band => "plot-band",
            Self::Dots => "plot-dots",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Series {
    /// Shown in the key when there are several. Series of one name share an entry.
    pub name: String,
    pub shape: Shape,
    pub style: Style,
    pub points: Vec<(f64, f64)>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Chart {
    /// What it shows, for those who cannot see it.
    pub description: String,
    pub x_label: String,
    pub y_label: String,
    pub series: Vec<Series>,
    /// The range of x. That of the points, if not given.
    pub across: Option<Scale>,
    /// Labels along x. Round numbers, if empty.
    pub x_ticks: Vec<(f64, String)>,
    /// A point to pick out, and its label.
    pub marker: Option<(f64, f64, String)>,
}

impl Series {
    fn extent(&self) -> impl Iterator<Item = (f64, f64)> {
        let is_bars = self.shape == Shape::Bars;
        self.points.iter().flat_map(move |&(x, y)| [(x, y), if is_bars { (x + 1.0, 0.0) } else { (x, y) }])
    }

    fn path(&self, across: Scale, up: Scale) -> String {
        let mut path = String::new();
        let (x, y) = (|value| written(across.percent(value)), |value| written(100.0 - up.percent(value)));
        for (index, &(at, level)) in self.points.iter().enumerate() {
            path += &match (self.shape, index) {
                (Shape::Bars, _) => format!("M{} {}V{}H{}V{}Z", x(at), y(0.0), y(level), x(at + 0.9), y(0.0)),
                (Shape::Areas, _) => {
                    format!("{}{} {}", if index % 4 == 0 { 'M' } else { 'L' }, x(at), y(level))
                }
                (Shape::Dots, _) => format!("M{} {}h0", x(at), y(level)),
                (_, 0) => format!("M{} {}", x(at), y(level)),
                (Shape::Line, _) => format!("L{} {}", x(at), y(level)),
                (Shape::Steps, _) => format!("H{}V{}", x(at), y(level)),
            };
        }
        path
    }
}

impl Chart {
    /// Across, and up.
    pub fn scales(&self) -> (Scale, Scale) {
        let (across, (up, _)) = self.axes();
        (across, up)
    }

    fn axes(&self) -> (Scale, (Scale, Vec<f64>)) {
        let marker = self.marker.as_ref().map(|marker| (marker.0, marker.1));
        let points = || self.series.iter().flat_map(Series::extent).chain(marker);
        let across = self.across.unwrap_or_else(|| Scale::over(points().map(|point| point.0)));
        (across, Scale::over(points().map(|point| point.1)).rounded())
    }
}

fn plot_view(
    chart: &Chart,
    on_pick: Option<Callback<f64>>,
    overlay: Option<AnyView>,
) -> impl IntoView + use<> {
    let (across, (up, y_ticks)) = chart.axes();
    let labelled = |value: f64| (value, number(written(value), 0, 6));
    let x_ticks = if chart.x_ticks.is_empty() {
        across.ticks().into_iter().map(labelled).collect()
    } else {
        chart.x_ticks.clone()
    };
    let place = |scale: Scale, value| format!("{}%", written(scale.percent(value)));

    // The margin must hold the longest label, or paper would cut off its first digits.
    let longest = y_ticks.iter().map(|&value| labelled(value).1.len()).max().unwrap_or_default();
    let margin = format!("max(3.2em, {longest} * 0.75ch + 0.4em)");

    let y_tick = |(value, label): (f64, String)| view! { <div class="plot-rule" class:is-zero=value == 0.0 style:bottom=place(up, value)><span>{label}</span></div> };
    let x_tick = |(value, label): (f64, String)| view! { <span class="plot-tick" style:left=place(across, value)>{label}</span> };
    let path = |series: &Series| view! { <path class=series.style.class() d=series.path(across, up) /> };
    let marker = chart.marker.clone().map(|(x, y, label)| {
        let is_right = across.percent(x) > 55.0;
        view! { <div class="plot-marker" class:is-right=is_right style:left=place(across, x) style:bottom=place(up, y)><span>{label}</span></div> }
    });
    let mut entries: Vec<&Series> = chart.series.iter().filter(|series| !series.points.is_empty()).collect();
    entries.dedup_by_key(|series| &series.name);
    let entry = |series: &Series| view! { <li><span class=format!("swatch {}", series.style.class())></span>{series.name.clone()}</li> };
    let key = (entries.len() > 1)
        .then(|| view! { <ul class="key">{entries.into_iter().map(entry).collect_view()}</ul> });

    let area = NodeRef::<leptos::html::Div>::new();
    let pick = move |event: web_sys::MouseEvent| {
        if let Some((on_pick, area)) = on_pick.zip(area.get_untracked()) {
            let bounds = area.get_bounding_client_rect();
            on_pick.run(
                across.low
                    + (f64::from(event.client_x()) - bounds.left()) / bounds.width()
                        * (across.high - across.low),
            );
        }
    };
    view! {
        <figure class="plot">
            <div role="img" aria-label=chart.description.clone()>
                <div class="plot-label">{chart.y_label.clone()}</div>
                <div class="plot-area" style:margin-left=margin class:is-pickable=on_pick.is_some() node_ref=area on:click=pick>
                    {y_ticks.into_iter().map(labelled).map(y_tick).collect_view()}
                    <svg viewBox="0 0 100 100" preserveAspectRatio="none">{chart.series.iter().map(path).collect_view()}</svg>
                    {x_ticks.into_iter().map(x_tick).collect_view()}
                    {marker}
                    {overlay}
                </div>
                <div class="plot-label plot-x-label">{chart.x_label.clone()}</div>
            </div>
            {key}
        </figure>
    }
}

/// `on_pick` is called with the x of a click. Give keyboard users another way to do the same. `children` lie
/// over the plotted area.
#[component]
pub fn Plot(
    #[prop(into)] chart: Signal<Chart>,
    #[prop(into, optional)] on_pick: Option<Callback<f64>>,
    #[prop(optional)] children: Option<ChildrenFn>,
) -> impl IntoView {
    move || plot_view(&chart.read(), on_pick, children.as_ref().map(|children| untrack(|| children())))
}
