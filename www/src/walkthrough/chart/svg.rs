//! The stack chart as an SVG file that stands on its own.

use cashout::internal::price::steps::Side;

use super::layout::{Block, Column, HEIGHT, LABEL_HEIGHT, Layout};
use crate::parts::written;

const TOP: f64 = 84.0;
const BAR: f64 = 70.0;
const KEY: &str = "Height is volume. Hatched: flagged. White: unpriced. Faded: removed at this stage.";

pub fn draw(layout: &Layout, title: &str) -> String {
    let [buys, sells] = &layout.columns;
    let columns =
        column(buys, 234.0, -1.0, layout.cuts_from_top) + &column(sells, 336.0, 1.0, layout.cuts_from_top);
    let (title, height, key_line) =
        (escape(title), written(TOP + HEIGHT + 40.0), written(TOP + HEIGHT + 26.0));
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 {height}" font-family="system-ui, sans-serif" font-size="12" fill="#16232b">
<title>{title}</title>
<pattern id="flagged" width="7" height="7" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="2.5" height="7"/></pattern>
<rect width="640" height="{height}" fill="#fff"/>
<text x="320" y="26" text-anchor="middle" font-size="16" font-weight="700">{title}</text>
{columns}
<text x="320" y="{key_line}" text-anchor="middle">{KEY}</text>
</svg>
"##
    )
}

/// `outwards` is -1 where the labels are on the left of the bar, and 1 where they are on its right.
fn column(column: &Column, left: f64, outwards: f64, cuts_from_top: bool) -> String {
    let (edge, anchor) = if outwards < 0.0 { (left, "end") } else { (left + BAR, "start") };
    let two_lines = |x: f64, y: f64, bold: &str, plain: &str| {
        let ([x, y, below], [bold, plain]) = ([x, y, y + 14.0].map(written), [bold, plain].map(escape));
        format!(
            r#"<text x="{x}" y="{y}" font-weight="700">{bold}</text><text x="{x}" y="{below}">{plain}</text>"#
        )
    };
    let mut svg = two_lines(edge - outwards * BAR, TOP - 26.0, &column.title, &column.total);
    for block in column.blocks.iter().chain(&column.enlarged).filter(|block| block.height > 0.0) {
        svg += &rectangles(block, left, cuts_from_top);
        if let Some(label) = &block.label {
            let middle = TOP + label.top + LABEL_HEIGHT / 2.0;
            let [x1, y1, x2, y2] =
                [edge, TOP + block.top + block.height / 2.0, edge + outwards * 20.0, middle].map(written);
            svg += &format!(r##"<path d="M{x1} {y1}L{x2} {y2}" stroke="#8a979f"/>"##);
            svg += &two_lines(edge + outwards * 24.0, middle - 3.0, &label.name, &label.detail);
        }
    }
    format!(r#"<g text-anchor="{anchor}">{svg}</g>"#)
}

fn rectangles(block: &Block, left: f64, cuts_from_top: bool) -> String {
    let rectangle = |top: f64, height: f64, paint: &str| {
        let [x, y, width, height] = [left, TOP + top, BAR, height].map(written);
        format!(r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" {paint}/>"#)
    };
    let paint = match (block.look.unpriced, block.side) {
        (true, _) => r##"fill="#fff" stroke="#16232b" stroke-width="0.5""##,
        (false, Side::Buy) => r##"fill="#3d9bb0" stroke="#fff" stroke-width="0.5""##,
        (false, Side::Sell) => r##"fill="#96a3ab" stroke="#fff" stroke-width="0.5""##,
    };
    let mut shapes = rectangle(block.top, block.height, paint);
    if block.look.flagged {
        shapes += &rectangle(block.top, block.height, r#"fill="url(#flagged)" opacity="0.6""#);
    }
    if block.cut > 0.0 {
        let cut = block.height * block.cut;
        let top = if cuts_from_top { block.top } else { block.top + block.height - cut };
        shapes += &rectangle(top, cut, r##"fill="#fff" opacity="0.78""##);
    }
    shapes
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
