//! One unit's plan, bands and acceptances through a half-hour.

use cashout::SettlementPeriod;
use cashout::internal::output::figures;
use cashout::internal::price::steps::Side;
use cashout::internal::price::volumes::{Line, UnitPeriod, turning_times};

use crate::parts::{Chart, Series, Shape, Style, float};

pub fn unit(unit: &UnitPeriod, period: SettlementPeriod) -> Chart {
    let origin = period.start().as_second();
    let times = turning_times(period, &unit.submission, &unit.acceptances);
    let line = |name: String, style, level: &dyn Fn(i64, i64) -> Option<Line>| {
        let ends = |span: &[i64]| {
            level(span[0], span[1]).map(|line| {
                [((span[0] - origin) as f64, float(line.start)), ((span[1] - origin) as f64, float(line.end))]
            })
        };
        Series {
            name,
            shape: Shape::Line,
            style,
            points: times.windows(2).filter_map(ends).flatten().collect(),
        }
    };
    let area = |side: Side, name: &str, style| {
        let pieces = unit
            .volumes
            .iter()
            .filter(|accepted| Side::of(accepted.volume) == Some(side))
            .flat_map(|accepted| &accepted.pieces);
        let corners = pieces.flat_map(|piece| {
            let (from, to) = (piece.time.start, piece.time.end);
            [
                (from, piece.previous.start),
                (to, piece.previous.end),
                (to, piece.accepted.end),
                (from, piece.accepted.start),
            ]
        });
        Series {
            name: name.into(),
            shape: Shape::Areas,
            style,
            points: corners.map(|(time, level)| (float(time), float(level))).collect(),
        }
    };

    let mut series =
        vec![area(Side::Buy, "Offer volume", Style::Fill), area(Side::Sell, "Bid volume", Style::SecondFill)];
    let fpn = |from, to| unit.submission.fpn.held(from, to);
    let levels: Vec<Series> = unit
        .acceptances
        .iter()
        .map(|acceptance| {
            line("Acceptances".into(), Style::Main, &|from, to| acceptance.profile.within(from, to))
        })
        .collect();
    let plan = line("Plan (FPN)".into(), Style::Second, &|from, to| Some(fpn(from, to)));
    // Outer bands can reach thousands of MW, and would flatten everything else.
    let (low, high) = levels
        .iter()
        .chain([&plan])
        .flat_map(|series| &series.points)
        .fold((f64::MAX, f64::MIN), |(low, high), point| (low.min(point.1), high.max(point.1)));
    for &pair in unit.submission.pairs.keys() {
        let side = if pair > 0 { Side::Buy } else { Side::Sell };
        let edge = |from, to| {
            unit.submission
                .edges(side, fpn(from, to), from, to)
                .into_iter()
                .find(|edge| edge.0 == pair)
                .map(|edge| edge.1)
        };
        let edge = line("Edges of the nearest bands".into(), Style::Faint, &edge);
        let reach = (high - low) * 3.0;
        if edge.points.iter().all(|point| (low - reach..=high + reach).contains(&point.1)) {
            series.push(edge);
        }
    }
    series.extend(levels.into_iter().chain([plan]));
    Chart {
        across: None,
        description: format!(
            "The levels of {} through the half-hour. Its accepted volumes are shaded.",
            unit.unit
        ),
        x_label: "London time".into(),
        y_label: "Level, MW".into(),
        series,
        x_ticks: (0..=3)
            .map(|step| (f64::from(step * 600), figures::clock(origin + i64::from(step) * 600)))
            .collect(),
        marker: None,
    }
}
