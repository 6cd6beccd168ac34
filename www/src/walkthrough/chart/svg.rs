//! The stack chart as an SVG file that stands on its own.

use cashout::price::Side;

use super::layout::{Block, HEIGHT, LABEL_HEIGHT, Layout};

const TOP: f64 = 84.0;
const BAR: f64 = 70.0;
/// The left edges of the two bars.
const BARS: [f64; 2] = [234.0, 336.0];
const DEFINITIONS: &str = r##"<defs><pattern id="flagged" width="7" height="7" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="2.5" height="7" fill="#16232b"/></pattern></defs>"##;

pub fn draw(layout: &Layout, title: &str) -> String {
    let height = TOP + HEIGHT + 40.0;
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 {height}" font-family="system-ui, sans-serif" font-size="12" fill="#16232b"><title>{title}</title>{DEFINITIONS}<rect width="640" height="{height}" fill="#fff"/><text x="320" y="26" text-anchor="middle" font-size="16" font-weight="700">{title}</text>"##,
        title = escape(title),
    );
    for (column, left) in layout.columns.iter().zip(BARS) {
        let is_left = left == BARS[0];
        let (edge, outwards, anchor) = if is_left { (left, -1.0, "end") } else { (left + BAR, 1.0, "start") };
        let two_lines = |x: f64, y: f64, bold: &str, plain: &str| {
            format!(
                r#"<g text-anchor="{anchor}"><text x="{x}" y="{y}" font-weight="700">{}</text><text x="{x}" y="{}">{}</text></g>"#,
                escape(bold),
                y + 14.0,
                escape(plain)
            )
        };
        svg += &two_lines(edge - outwards * BAR, TOP - 26.0, &column.title, &column.total);
        for block in column.blocks.iter().chain(&column.enlarged).filter(|block| block.height > 0.0) {
            svg += &rectangles(block, left, layout.cuts_from_top);
            if let Some(label) = &block.label {
                let (from, to) = (TOP + block.top + block.height / 2.0, TOP + label.top + LABEL_HEIGHT / 2.0);
                svg += &format!(
                    r##"<path d="M{edge} {from}L{} {to}" stroke="#8a979f"/>"##,
                    edge + outwards * 20.0
                );
                svg += &two_lines(edge + outwards * 24.0, to - 3.0, &label.name, &label.detail);
            }
        }
    }
    let key = "Height is volume. Hatched: flagged. White: unpriced. Faded: removed at this stage.";
    svg + &format!(r#"<text x="320" y="{}" text-anchor="middle">{key}</text></svg>"#, height - 14.0)
}

fn rectangles(block: &Block, left: f64, cuts_from_top: bool) -> String {
    let rectangle = |top: f64, height: f64, paint: &str| {
        format!(r#"<rect x="{left}" y="{}" width="{BAR}" height="{height}" {paint}/>"#, TOP + top)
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
        shapes += &rectangle(
            if cuts_from_top { block.top } else { block.top + block.height - cut },
            cut,
            r##"fill="#fff" opacity="0.78""##,
        );
    }
    shapes
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
