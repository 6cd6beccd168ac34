//! An axis: its range, its round-numbered ticks, and where a value falls on it.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scale {
    pub low: f64,
    pub high: f64,
}

impl Scale {
    /// The range of the values, widened if they are all equal.
    pub fn over(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = values
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)));
        match high - low {
            span if span > 1e-9 => Self { low, high },
            span if span >= 0.0 => Self { low: low - 1.0, high: high + 1.0 },
            _ => Self { low: 0.0, high: 1.0 },
        }
    }

    /// 1, 2 or 5 times a power of ten, giving at most five intervals.
    pub fn step(self) -> f64 {
        let rough = (self.high - self.low) / 5.0;
        let power = 10_f64.powi(rough.log10().floor() as i32);
        [1.0, 2.0, 5.0]
            .map(|factor| factor * power)
            .into_iter()
            .find(|step| *step >= rough)
            .unwrap_or(10.0 * power)
    }

    /// Widened to end on ticks, with those ticks.
    pub fn rounded(self) -> (Self, Vec<f64>) {
        let step = self.step();
        let wider = Self { low: (self.low / step).floor() * step, high: (self.high / step).ceil() * step };
        (wider, wider.ticks_every(step))
    }

    pub fn ticks(self) -> Vec<f64> {
        self.ticks_every(self.step())
    }

    fn ticks_every(self, step: f64) -> Vec<f64> {
        let (first, last) =
            ((self.low / step - 1e-9).ceil() as i64, (self.high / step + 1e-9).floor() as i64);
        (first..=last).take(12).map(|count| count as f64 * step).collect()
    }

    /// From 0 at the low end to 100 at the high.
    pub fn percent(self, value: f64) -> f64 {
        ((value - self.low) / (self.high - self.low) * 100_000.0).round() / 1000.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_numbers_that_cover_the_values() {
        let scale = Scale::over([-12.0, 87.0].into_iter());
        assert_eq!(scale.rounded().0, Scale { low: -20.0, high: 100.0 });
        assert_eq!(scale.ticks(), [0.0, 20.0, 40.0, 60.0, 80.0]);
        assert_eq!(Scale::over([5.0].into_iter()).percent(5.0), 50.0);
    }
}
