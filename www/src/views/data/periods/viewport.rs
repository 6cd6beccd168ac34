//! The arithmetic of the chart of periods: zooming, panning, and which period the pointer means.

use std::ops::Range;

/// The fewest periods that the chart zooms in to.
pub const NARROWEST: usize = 8;
/// How far to either side, in pixels, the pointer reaches for a spike.
const REACH: f64 = 8.0;

/// `length` periods around `centre`, moved or cut to lie within `widest`. `None` if that is all of them.
pub fn around(centre: usize, length: usize, widest: &Range<usize>) -> Option<Range<usize>> {
    let length = length.max(NARROWEST);
    (length < widest.len()).then(|| {
        let start = centre.saturating_sub(length / 2).clamp(widest.start, widest.end - length);
        start..start + length
    })
}

pub fn middle(positions: &Range<usize>) -> usize {
    positions.start + positions.len() / 2
}

/// The item that the pointer is on. Each stands at an x, and runs from `zero` to a y, all in pixels. Of those within
/// reach, it is the one whose stem passes nearest, so a spike can be picked from among its neighbours.
pub fn nearest<T>(items: impl Iterator<Item = (T, f64, f64)>, zero: f64, (x, y): (f64, f64)) -> Option<T> {
    let cost = |(_, at, tip): &(T, f64, f64)| {
        let (across, beyond) = ((at - x).abs(), (y - y.clamp(tip.min(zero), tip.max(zero))).abs());
        let distance = if across > REACH { across } else { across + beyond + (tip - y).abs() / 20.0 };
        (across > REACH, (distance * 100.0) as i64)
    };
    items.min_by_key(cost).map(|(item, ..)| item)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_zoom_stays_within_the_data() {
        assert_eq!(around(50, 20, &(0..100)), Some(40..60));
        assert_eq!(around(12, 20, &(10..100)), Some(10..30));
        assert_eq!(around(99, 1, &(0..100)), Some(92..100));
        assert_eq!(around(50, 100, &(0..100)), None);
        assert_eq!(around(1, 1, &(0..3)), None);
    }

    #[test]
    fn a_spike_is_picked_anywhere_along_it_but_not_from_afar() {
        let items = || {
            [("before", 98.0, 5.0), ("spike", 101.0, 200.0), ("after", 104.0, 6.0), ("far", 140.0, 4.0)]
                .into_iter()
        };
        assert_eq!(nearest(items(), 0.0, (98.0, 40.0)), Some("spike"));
        assert_eq!(nearest(items(), 0.0, (104.0, 210.0)), Some("spike"));
        assert_eq!(nearest(items(), 0.0, (98.0, 5.0)), Some("before"));
        assert_eq!(nearest(items(), 0.0, (125.0, 200.0)), Some("far"));
    }
}
