//! Colours, as code writes them and as pages do.

use plotters::style::RGBColor;

/// From `0xrrggbb`.
pub(crate) const fn colour(code: u32) -> RGBColor {
    RGBColor((code >> 16) as u8, (code >> 8) as u8, code as u8)
}

pub(super) fn mix(from: RGBColor, to: RGBColor, share: f64) -> RGBColor {
    let mix = |from: u8, to: u8| (f64::from(from) * (1.0 - share) + f64::from(to) * share).round();
    let [red, green, blue] = [mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2)];
    RGBColor(red as u8, green as u8, blue as u8)
}

pub(super) fn css(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
