//! The PAR slice, enlarged in a corner of the chart when it is too thin to see.

use cashout::internal::output::figures::rough_price;
use cashout::internal::price::calculate::Priced;

use super::bars::{Bar, Part};
use super::canvas::{Area, LINE_HEIGHT, line, text_width};
use super::notes::short_name;
use super::picture::Picture;

/// A slice of fewer pixels than this is enlarged.
const THIN: f64 = 16.0;
const HEIGHT: f64 = 74.0;

/// Returns whether the slice, which covers `span`, needed it.
pub fn draw(picture: &mut Picture, priced: &Priced, span: (f64, f64), title: &str) -> bool {
    let (axes, (from, to)) = (&picture.axes, picture.xs(span));
    if to - from >= THIN {
        return false;
    }
    let slice: Vec<Bar> = picture.bars.iter().filter(|bar| bar.part == Part::Slice).copied().collect();
    let is_on_the_left = from - axes.left > axes.right - to;
    let room = if is_on_the_left { from - axes.left } else { axes.right - to };
    let width = (room - 24.0).clamp(140.0, 280.0);
    let left = if is_on_the_left { axes.left + 4.0 } else { axes.right - width };
    let frame = Area::new((left, left + width), (axes.top + 16.0, axes.top + 16.0 + HEIGHT));
    let tip = (from, slice.last().map_or(axes.bottom, |bar| picture.body(bar).top));

    let canvas = &mut picture.canvas;
    canvas
        .path("leader", line(&[(if is_on_the_left { frame.right } else { frame.left }, frame.bottom), tip]));
    canvas.path("lens", frame.outline());
    canvas.reserve(frame);
    canvas.text("note is-price", (frame.middle(), frame.top + 16.0), title.to_owned());
    let x = |volume: f64| {
        frame.left + 6.0 + (volume - span.0) / (span.1 - span.0).max(f64::MIN_POSITIVE) * (width - 12.0)
    };
    let only_price =
        slice.first().and_then(|bar| bar.height).filter(|&it| slice.iter().all(|bar| bar.height == Some(it)));
    if let Some(price) = only_price {
        let words = format!("all of it at {}", rough_price(price));
        canvas.text("name", (frame.middle(), frame.bottom - 7.0), words);
    }
    for bar in &slice {
        let block = Area::new((x(bar.span.0), x(bar.span.1)), (frame.top + 23.0, frame.top + 39.0));
        canvas.path("bar is-slice is-key", block.outline());
        if bar.is_flagged {
            canvas.path("hatch is-key", block.outline());
        }
        let lines = [rough_price(bar.height.unwrap_or_default()), short_name(priced, bar.row)]
            .into_iter()
            .skip(usize::from(only_price.is_some()));
        for (place, words) in (1..).zip(lines).filter(|(_, words)| text_width(words) <= block.width() + 2.0) {
            canvas.text("name", (block.middle(), block.bottom + f64::from(place) * LINE_HEIGHT), words);
        }
    }
    true
}
