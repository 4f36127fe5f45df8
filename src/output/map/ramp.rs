//! Colours for ranges of values, with a legend to match.

use plotters::style::RGBColor;

use super::overview::Overview;
use crate::output::colour::{colour, mix};
use crate::output::words::{self, round_down};

/// Where a class starts that has no lower end.
const LOWEST: f64 = -1e30;

/// Colours from the least value to the greatest, even in lightness so that they print in grey.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Palette(&'static [u32]);

impl Palette {
    pub const WATER: Self = Self(&[0xbfe6f7, 0x6fbde6, 0x2f8ad0, 0x1a56a8, 0x11265f]);
    pub const SPEED: Self = Self(&[0xfdf0a8, 0xf9b04e, 0xe6603a, 0xa62360, 0x461466]);
    pub const TIME: Self = Self(&[0x45185f, 0x3b5690, 0x22918c, 0x63c763, 0xf0e442]);
    const CHANGE: Self = Self(&[0x1a56a8, 0x6fbde6, 0xd5d9d4, 0xf59a5b, 0xb81f24]);

    /// The colour at `share` of the way, from 0 to 1.
    fn at(self, share: f64) -> RGBColor {
        let position = share * (self.0.len() - 1) as f64;
        let index = (position as usize).min(self.0.len() - 2);
        let [from, to] = [index, index + 1].map(|index| colour(self.0[index]));
        mix(from, to, position - index as f64)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Class {
    /// The least value of the class.
    pub from: f64,
    pub colour: RGBColor,
    pub label: String,
}

/// Classes in rising order. A value below the first has no colour.
#[derive(Clone, Debug)]
pub(crate) struct Ramp {
    /// The quantity and its unit.
    pub title: String,
    pub classes: Vec<Class>,
}

impl Ramp {
    /// Classes from `least` up that suit the values of `grid`: of one width, or widening where
    /// a channel or a reservoir would leave the rest of the flood in a single class.
    pub fn fitting(title: &str, palette: Palette, least: f64, grid: &Overview) -> Self {
        // One deep pit or one fast cell should not take the colours from all the rest.
        let [middle, top] = [0.5, 0.99].map(|share| grid.quantile(share).unwrap_or(least));
        if top > 6.0 * middle {
            Self::widening(title, palette, least, top)
        } else {
            Self::even(title, palette, least, top)
        }
    }

    /// Classes that start at 1, 2, 5, 10 and so on.
    pub fn widening(title: &str, palette: Palette, least: f64, greatest: f64) -> Self {
        let below = |&value: &f64| Some(round_down(0.9 * value));
        let top = round_down(0.9 * greatest.max(f64::MIN_POSITIVE));
        let starts = std::iter::successors(Some(top), below).take(6);
        let mut starts = Vec::from_iter(starts.take_while(|&start| start > least.max(1e-9)));
        starts.push(least);
        starts.reverse();
        Self::starting_at(title, palette, &starts)
    }

    /// Up to eleven classes of one round width.
    pub fn even(title: &str, palette: Palette, least: f64, greatest: f64) -> Self {
        let width = round_down(((greatest - least) / 4.0).max(1e-3));
        let starts = (1..=10).map(|k| ((least / width + 1e-9).floor() + f64::from(k)) * width);
        let starts = starts.take_while(|&start| start < greatest);
        let starts = Vec::from_iter([least].into_iter().chain(starts));
        Self::starting_at(title, palette, &starts)
    }

    /// Classes of one round width that cover all the levels of `grid`.
    pub fn of_levels(title: &str, grid: &Overview) -> Self {
        let [least, top] = [0.0, 0.99].map(|share| grid.quantile(share).unwrap_or(0.0));
        let width = round_down(((top - least) / 4.0).max(1e-3));
        // A level at one time may lie below every peak.
        let mut ramp = Self::even(title, Palette::TIME, (least / width).floor() * width, top);
        if let [first, second, ..] = &mut ramp.classes[..] {
            first.label = format!("< {}", bound(second.from));
        }
        ramp.classes[0].from = LOWEST;
        ramp
    }

    /// Blue for falls and red for rises, with grey for changes smaller than `negligible`.
    pub fn diverging(title: &str, negligible: f64, grid: &Overview) -> Self {
        let ends = [0.01, 0.99].map(|share| grid.quantile(share).unwrap_or(0.0).abs());
        let sizes = Self::widening("", Palette::SPEED, negligible, ends[0].max(ends[1])).classes;
        let mut sizes = Vec::from_iter(sizes.iter().map(|class| class.from));
        sizes.drain(1..sizes.len().saturating_sub(3).max(1));
        let falls = sizes.iter().rev().map(|size| -size);
        let starts = Vec::from_iter([LOWEST].into_iter().chain(falls).chain(sizes.clone()));
        let mut ramp = Self::starting_at(title, Palette::CHANGE, &starts);
        for (class, next) in ramp.classes.iter_mut().zip(&starts[1..]) {
            class.label = match class.from {
                LOWEST => format!("< {}", bound(*next)),
                from => format!("{} to {}", bound(from), bound(*next)),
            };
        }
        ramp
    }

    /// Each class is given as its value, its label and its colour's code.
    pub fn of_classes(title: &str, classes: impl Iterator<Item = (f64, String, u32)>) -> Self {
        let class = |(from, label, code)| Class {
            from,
            colour: colour(code),
            label,
        };
        Self {
            title: title.to_owned(),
            classes: classes.map(class).collect(),
        }
    }

    pub fn starting_at(title: &str, palette: Palette, starts: &[f64]) -> Self {
        let class = |(index, &from): (usize, &f64)| Class {
            from,
            colour: palette.at((index as f64 + 0.01) / (starts.len() as f64 - 0.98)),
            label: match starts.get(index + 1) {
                Some(&to) => format!("{}–{}", bound(from), bound(to)),
                None => format!("≥ {}", bound(from)),
            },
        };
        Self {
            title: title.to_owned(),
            classes: starts.iter().enumerate().map(class).collect(),
        }
    }

    pub(super) fn colour(&self, value: f32) -> Option<RGBColor> {
        let class = self
            .classes
            .iter()
            .rfind(|class| value >= class.from as f32);
        class.map(|class| class.colour)
    }
}

/// A level needs its decimals however high it lies.
fn bound(value: f64) -> String {
    match value.abs() {
        ..1.0 => words::number(value),
        _ => ((value * 1e3).round() / 1e3).to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn classes_are_round_and_leave_dry_ground_bare() {
        let ramp = Ramp::widening("m", Palette::WATER, 0.01, 7.3);
        let starts = Vec::from_iter(ramp.classes.iter().map(|class| class.from));
        assert_eq!(starts, [0.01, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0]);
        assert!(ramp.colour(0.009).is_none() && ramp.colour(f32::NAN).is_none());
        assert_eq!(ramp.colour(99.0), Some(ramp.classes[6].colour));
        assert_eq!(Ramp::even("s", Palette::TIME, 0.0, 0.0).classes.len(), 1);
    }
}
