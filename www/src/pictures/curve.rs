//! The Reserve Scarcity Price at each de-rated margin, with this period's marked.

use cashout::Decimal;
use cashout::internal::adjusters::{Curve, Method, Scarcity};
use cashout::internal::output::figures::{headline, number};

use super::Picture;
use crate::parts::{Chart, Series, Shape, Style, float};

/// The normal curve is drawn in this many steps, out to at least this margin in MW.
const STEPS: u16 = 100;
const REACH: u16 = 3000;

/// Returns `None` for a published probability, since its curve is not known.
pub fn curve(scarcity: &Scarcity) -> Option<Picture> {
    let margin = scarcity.derated_margin.filter(|_| scarcity.method != Method::Published)?;
    let (source, mut margins): (_, Vec<Decimal>) = match &scarcity.curve {
        Curve::Table(points) => {
            ("From the look-up table.", points.iter().map(|point| point.margin).collect())
        }
        Curve::Normal => {
            let (low, high) = (margin.min(Decimal::ZERO), margin.max(REACH.into()));
            let step = (high - low) / Decimal::from(STEPS);
            (
                "From an unconfirmed approximation.",
                (0..=STEPS).map(|count| low + step * Decimal::from(count)).collect(),
            )
        }
    };
    margins.insert(margins.partition_point(|other| *other < margin), margin);
    let points =
        margins.into_iter().map(|margin| (float(margin), float(scarcity.price_at(margin)))).collect();

    let here = format!("{} at {} MW", headline(scarcity.reserve_scarcity_price), number(margin, 0, 0));
    let chart = Chart {
        description: format!("The Reserve Scarcity Price falls as the de-rated margin grows. It is {here}."),
        x_label: "De-rated margin, MW".into(),
        y_label: "Reserve Scarcity Price, £/MWh".into(),
        series: vec![Series { name: String::new(), shape: Shape::Line, style: Style::Main, points }],
        marker: Some((float(margin), float(scarcity.reserve_scarcity_price), here)),
        ..Chart::default()
    };
    Some(Picture::of_chart("The tighter the system, the higher the price", source, chart))
}
