//! The periods as two plots, of price and of NIV. They stand side by side, whatever gaps the data has.

use cashout::internal::model::When;
use cashout::internal::output::figures;
use cashout::{Date, Price};

use crate::jobs::explorer::messages::{Point, Survey};
use crate::parts::{Chart, Scale, Series, Shape, Style, float};

/// However many periods there are, a bar is at least this share of the plot's width.
const THINNEST_BAR: f64 = 0.0033;

/// The middle of a period's place along x.
pub fn x_of(point: &Point) -> f64 {
    point.position as f64 + 0.5
}

pub fn across(survey: &Survey) -> Scale {
    Scale {
        low: survey.positions.start as f64,
        high: survey.positions.end.max(survey.positions.start + 1) as f64,
    }
}

pub fn prices(survey: &Survey, chosen: Option<When>) -> Chart {
    // Steps would stretch a peak across the periods that were left out beside it.
    let is_whole = survey.points.len() == survey.positions.len();
    let series = |name: &str, style, price: fn(&Point) -> Price| {
        let at = |point: &Point| (x_of(point) - if is_whole { 0.5 } else { 0.0 }, float(price(point)));
        let mut points: Vec<(f64, f64)> = survey.points.iter().map(at).collect();
        points.extend(points.last().filter(|_| is_whole).map(|&(x, y)| (x + 1.0, y)));
        Series { name: name.into(), shape: if is_whole { Shape::Steps } else { Shape::Line }, style, points }
    };
    let mut all = vec![series("System Buy Price", Style::Main, |point| point.buy)];
    all.extend(survey.is_dual.then(|| series("System Sell Price", Style::Second, |point| point.sell)));
    // A band stands behind each stretch that has only published prices.
    let prices = Scale::over(all.iter().flat_map(|it| &it.points).map(|point| point.1)).rounded().0;
    let stretches =
        survey.points.chunk_by(|a, b| a.is_published == b.is_published).filter(|it| it[0].is_published);
    let band = |stretch: &[Point]| {
        let (from, to) = (x_of(&stretch[0]) - 0.5, x_of(&stretch[stretch.len() - 1]) + 0.5);
        [(from, prices.low), (from, prices.high), (to, prices.high), (to, prices.low)]
    };
    let name = "As published, with no stack".into();
    all.insert(
        0,
        Series { name, shape: Shape::Areas, style: Style::Band, points: stretches.flat_map(band).collect() },
    );
    let marked = survey.points.iter().find(|point| Some(point.when) == chosen);
    Chart {
        marker: marked.map(|point| (x_of(point), float(point.buy), figures::headline(point.buy))),
        ..chart(survey, "Price, £/MWh", all)
    }
}

pub fn nivs(survey: &Survey) -> Chart {
    let half = (survey.positions.len() as f64 * THINNEST_BAR).max(0.85) / 2.0;
    let bars = |style, is_short: bool| {
        let nivs = survey.points.iter().filter_map(|point| Some((x_of(point), float(point.niv?))));
        let corners = |(x, y): (f64, f64)| [(x - half, 0.0), (x - half, y), (x + half, y), (x + half, 0.0)];
        let points = nivs.filter(|(_, niv)| (*niv > 0.0) == is_short).flat_map(corners).collect();
        Series { name: "NIV".into(), shape: Shape::Areas, style, points }
    };
    let label = "Net Imbalance Volume, MWh (short above zero)";
    chart(survey, label, vec![bars(Style::Fill, true), bars(Style::SecondFill, false)])
}

fn chart(survey: &Survey, what: &str, series: Vec<Series>) -> Chart {
    Chart {
        description: format!("{what} in each period. The table below has the figures."),
        y_label: what.into(),
        series,
        across: Some(across(survey)),
        x_ticks: ticks(&survey.points),
        ..Chart::default()
    }
}

/// Four, which is as many dates as fit on a phone.
fn ticks(points: &[Point]) -> Vec<(f64, String)> {
    let Some((first, last)) = points.first().zip(points.last()) else { return Vec::new() };
    if let Some(ticks) = calendar_ticks(points) {
        return ticks;
    }
    let label = |when @ When { date, period }: When| match date.filter(|_| first.when.date != last.when.date)
    {
        Some(date) => format!("{}/{}/{:02}", date.day(), date.month(), date.year() % 100),
        None => match when.settlement_period() {
            Some(it) => format!("{} ({})", it.number(), figures::clock(it.start().as_second())),
            None => format!("Period {}", figures::or_blank(period)),
        },
    };
    let step = (last.position - first.position + 1).div_ceil(4);
    let tick = |index: usize| {
        let wanted = first.position + step / 2 + step * index;
        points.iter().find(|point| point.position >= wanted).map(|point| (x_of(point), label(point.when)))
    };
    let mut ticks: Vec<(f64, String)> = (0..4).filter_map(tick).collect();
    ticks.dedup_by(|later, earlier| later.1 == earlier.1);
    ticks
}

/// At the starts of years or of months, if the periods cross enough of them.
fn calendar_ticks(points: &[Point]) -> Option<Vec<(f64, String)>> {
    let months: Vec<(&Point, Date)> = points
        .windows(2)
        .filter_map(|pair| {
            let (before, date) = (pair[0].when.date?, pair[1].when.date?);
            (before.first_of_month() != date.first_of_month()).then_some((&pair[1], date))
        })
        .collect();
    let years: Vec<_> = months.iter().copied().filter(|(_, date)| date.month() == 1).collect();
    let (starts, form) = if years.len() > 1 { (years, "%Y") } else { (months, "%b %y") };
    let chosen = starts.iter().step_by(starts.len().div_ceil(4).max(1));
    (starts.len() > 1)
        .then(|| chosen.map(|(point, date)| (x_of(point), date.strftime(form).to_string())).collect())
}
