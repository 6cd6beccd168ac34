//! Converts between exact decimals and the floats that are used for drawing.

use cashout::Decimal;

pub fn float(value: impl Into<Decimal>) -> f64 {
    let value = value.into();
    value.mantissa() as f64 / 10_f64.powi(value.scale() as i32)
}

/// A float as a decimal of at most six places, to be written into a style or a path. Writing the float
/// itself would add the standard library's float printer to the first view's download.
pub fn written(value: f64) -> Decimal {
    Decimal::new((value * 1e6).round() as i64, 6).normalize()
}
