//! Shapes and text to be drawn, and where a label can go without covering anything.

use std::fmt::Write;

pub const LINE_HEIGHT: f64 = 14.0;
/// The average width of a character in the widest of the usual system fonts, in pixels.
const CHARACTER: f64 = 7.3;

#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    pub class: String,
    pub outline: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    pub class: &'static str,
    pub x: f64,
    pub y: f64,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
}

impl Area {
    /// The corners may be given in either order.
    pub fn new(x: (f64, f64), y: (f64, f64)) -> Self {
        Self { left: x.0.min(x.1), right: x.0.max(x.1), top: y.0.min(y.1), bottom: y.0.max(y.1) }
    }

    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn middle(self) -> f64 {
        (self.left + self.right) / 2.0
    }

    pub fn at_least(self, width: f64) -> Self {
        let more = (width - self.width()).max(0.0) / 2.0;
        Self { left: self.left - more, right: self.right + more, ..self }
    }

    pub fn outline(self) -> String {
        let Self { left, right, top, bottom } = self;
        line(&[(left, top), (right, top), (right, bottom), (left, bottom)]) + "Z"
    }

    fn nearest_to(self, point: (f64, f64)) -> (f64, f64) {
        (point.0.clamp(self.left, self.right), point.1.clamp(self.top, self.bottom))
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }
}

/// A length in whole tenths of a pixel, which is the unit of the drawing. Whole numbers are quick to write.
pub fn tenths(pixels: f64) -> i32 {
    (pixels * 10.0).round() as i32
}

pub fn line(points: &[(f64, f64)]) -> String {
    let mut outline = String::new();
    for (index, &(x, y)) in points.iter().enumerate() {
        let _ = write!(outline, "{}{} {}", if index == 0 { 'M' } else { 'L' }, tenths(x), tenths(y));
    }
    outline
}

pub fn text_width(text: &str) -> f64 {
    text.chars().count() as f64 * CHARACTER
}

#[derive(Clone, Debug, PartialEq)]
pub struct Canvas {
    pub paths: Vec<Path>,
    pub texts: Vec<Text>,
    /// Where labels may go.
    bounds: Area,
    /// What no label may cover.
    reserved: Vec<Area>,
    /// What a label covers only if it must.
    bars: Vec<Area>,
}

impl Canvas {
    pub fn new(bounds: Area) -> Self {
        Self { paths: Vec::new(), texts: Vec::new(), bounds, reserved: Vec::new(), bars: Vec::new() }
    }

    pub fn path(&mut self, class: &str, outline: String) {
        self.paths.push(Path { class: class.to_owned(), outline });
    }

    pub fn text(&mut self, class: &'static str, (x, y): (f64, f64), text: String) {
        self.texts.push(Text { class, x, y, text });
    }

    pub fn reserve(&mut self, area: Area) {
        self.reserved.push(area);
    }

    pub fn avoid(&mut self, area: Area) {
        self.bars.push(area);
    }

    /// Writes the lines of `text` as near to `anchor` as there is room, with a leader if that is not beside it.
    /// A label that is not `needed` is left out unless it fits close by.
    pub fn label(&mut self, class: &'static str, anchor: (f64, f64), text: &str, needed: bool) {
        let width = text.lines().map(text_width).fold(0.0, f64::max).min(self.bounds.width());
        let size = (width, text.lines().count() as f64 * LINE_HEIGHT + 2.0);
        let Some(area) = self.find_room(anchor, size, needed) else { return };
        self.reserved
            .push(Area::new((area.left - 3.0, area.right + 3.0), (area.top - 6.0, area.bottom + 2.0)));
        // A label that stands off to one side would seem to belong to the next bar.
        let core = Area { left: area.left + width / 4.0, right: area.right - width / 4.0, ..area };
        let is_beside = (area.top..area.bottom).contains(&anchor.1);
        let nearest = if is_beside { area } else { core }.nearest_to(anchor);
        if distance(nearest, anchor) > 6.0 {
            self.path("leader", line(&[nearest, anchor]));
        }
        for (index, words) in text.lines().enumerate() {
            self.text(
                class,
                (area.middle(), area.top + (index + 1) as f64 * LINE_HEIGHT - 3.0),
                words.to_owned(),
            );
        }
    }

    /// Tries places on a grid around the anchor, and takes the nearest that is clear.
    fn find_room(&self, anchor: (f64, f64), (width, height): (f64, f64), needed: bool) -> Option<Area> {
        let (bounds, mut best) = (self.bounds, None::<(f64, Area)>);
        let (columns, rows) = if needed { (10, 14) } else { (0, 1) };
        for (across, up) in (-columns..=columns).flat_map(|across| (-rows..=rows).map(move |up| (across, up)))
        {
            let left = (anchor.0 - width / 2.0 + f64::from(across) * 16.0)
                .min(bounds.right - width)
                .max(bounds.left);
            let top = anchor.1 - height - 2.0 - f64::from(up) * (if needed { 10.0 } else { height + 5.0 });
            let area = Area::new((left, left + width), (top, top + height));
            // Straight above the anchor is best, and then straight below it.
            let gap = distance(area.nearest_to(anchor), anchor);
            let mut cost =
                gap + (area.middle() - anchor.0).abs() * 0.4 + (area.bottom - anchor.1).clamp(0.0, 8.0);
            let is_within = area.top >= bounds.top && area.bottom <= bounds.bottom && (needed || up <= 0);
            if !is_within
                || best.is_some_and(|best| best.0 <= cost)
                || self.reserved.iter().any(|it| it.overlaps(&area))
            {
                continue;
            }
            if self.bars.iter().any(|bar| bar.overlaps(&area)) {
                cost += if needed { 400.0 } else { continue };
            }
            best = best.filter(|best| best.0 <= cost).or(Some((cost, area)));
        }
        best.map(|best| best.1)
    }
}

fn distance(from: (f64, f64), to: (f64, f64)) -> f64 {
    ((from.0 - to.0).powi(2) + (from.1 - to.1).powi(2)).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_at_one_point_move_apart_and_stay_on_the_chart() {
        let mut canvas = Canvas::new(Area::new((0.0, 200.0), (0.0, 100.0)));
        (0..3).for_each(|_| canvas.label("note", (198.0, 4.0), "Offer A\n£120", true));
        let extent = |text: &Text| Area::new((text.x - 25.0, text.x + 25.0), (text.y - 11.0, text.y + 2.0));
        let areas: Vec<Area> = canvas.texts.iter().map(extent).collect();
        assert_eq!(areas.len(), 6);
        assert!(areas.iter().all(|area| areas.iter().filter(|other| other.overlaps(area)).count() == 1));
        assert!(canvas.texts.iter().all(|text| text.x < 200.0 - 20.0 && text.y > 10.0));
    }
}
