//! Line charts.

use std::ops::Range;

use plotters::prelude::*;

use super::figure::{Figure, Key, Picture};
use super::svg::{FONT, svg};
use crate::output::colour::colour;
use crate::output::words;

/// Twice the usual size on a screen, since plotters rounds every place to a whole number.
const SIZE: [u32; 2] = [920, 520];
/// Distinct to colour-blind readers too.
const COLOURS: [u32; 8] = [
    0x1463b8, 0xd95f02, 0x0f9474, 0xb3478f, 0x55a9dd, 0xd9a400, 0x3b3f46, 0x8c6239,
];

#[derive(Clone, Debug)]
struct Trace {
    name: String,
    points: Vec<[f64; 2]>,
    joined: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Chart {
    labels: [String; 2],
    /// What x is divided by.
    x_unit: f64,
    from_zero: bool,
    traces: Vec<Trace>,
}

impl Chart {
    /// The most traces that have a colour each.
    pub const TRACES: usize = COLOURS.len();

    /// Each label names a quantity and its unit.
    pub fn new(x_label: &str, y_label: &str) -> Self {
        Self {
            labels: [x_label, y_label].map(str::to_owned),
            x_unit: 1.0,
            from_zero: false,
            traces: Vec::new(),
        }
    }

    /// Takes x in seconds, and shows it in a unit that suits `duration`.
    pub fn in_time(duration: f64, y_label: &str) -> Self {
        let (name, x_unit) = words::time_unit(duration);
        Self {
            x_unit,
            ..Self::new(&format!("Time ({name})"), y_label)
        }
    }

    /// Makes the y axis reach zero.
    pub fn including_zero(mut self) -> Self {
        self.from_zero = true;
        self
    }

    pub fn line(self, name: &str, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.trace(name, points, true)
    }

    /// For measurements.
    pub fn dots(self, name: &str, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.trace(name, points, false)
    }

    fn trace(
        mut self,
        name: &str,
        points: impl IntoIterator<Item = [f64; 2]>,
        joined: bool,
    ) -> Self {
        let points = points.into_iter().map(|[x, y]| [x / self.x_unit, y]);
        self.traces.push(Trace {
            name: name.to_owned(),
            points: points.filter(|[x, y]| (x + y).is_finite()).collect(),
            joined,
        });
        self
    }

    /// Never empty, and never so short that rounding noise would fill it.
    fn range(&self, axis: usize) -> Range<f64> {
        let values = self.traces.iter().flat_map(|trace| &trace.points);
        let zero = (axis == 1 && self.from_zero).then_some(0.0);
        let values = values.map(|point| point[axis]).chain(zero);
        let least = values.clone().reduce(f64::min).unwrap_or(0.0);
        let most = values.reduce(f64::max).unwrap_or(0.0);
        let size = least.abs().max(most.abs());
        let margin = match most - least {
            _ if size < 1e-100 => 1.0,
            span if span < 1e-5 * size => 1e-3 * size,
            span => 0.06 * span * axis as f64,
        };
        (if least == 0.0 { 0.0 } else { least - margin })..most + margin
    }

    pub fn figure(&self, title: &str) -> Figure {
        let colours = COLOURS.into_iter().cycle().map(colour);
        let ranges = [0, 1].map(|axis| self.range(axis));
        let picture = svg(SIZE, |canvas| {
            let ends = [ranges[1].start, ranges[1].end].map(|end| tick(end, &ranges[1]).len());
            let mut chart = ChartBuilder::on(canvas)
                .margin(14)
                .margin_right(36)
                .x_label_area_size(84)
                .y_label_area_size(64 + 13 * ends[0].max(ends[1]).max(3) as u32)
                .build_cartesian_2d(ranges[0].clone(), ranges[1].clone())?;
            chart
                .configure_mesh()
                .max_light_lines(0)
                .bold_line_style(colour(0xe4e7ec).stroke_width(2))
                .axis_style(colour(0x98a2b3).stroke_width(2))
                .label_style((FONT, 30).into_font().color(&colour(0x475467)))
                .x_labels(8)
                .y_labels(9)
                .x_label_formatter(&|&x| tick(x, &ranges[0]))
                .y_label_formatter(&|&y| tick(y, &ranges[1]))
                .x_desc(&self.labels[0])
                .y_desc(&self.labels[1])
                .draw()?;
            for (trace, colour) in self.traces.iter().zip(colours.clone()) {
                let points = trace.points.iter().map(|&[x, y]| (x, y));
                if trace.joined && trace.points.len() > 1 {
                    chart.draw_series(LineSeries::new(points, colour.stroke_width(4)))?;
                } else {
                    chart.draw_series(points.map(|at| Circle::new(at, 5, colour.filled())))?;
                }
            }
            Ok(())
        });
        let mut figure = Figure::new(title, Picture::Chart(picture));
        let named = (self.traces.iter().zip(colours)).filter(|(trace, _)| !trace.name.is_empty());
        figure.legend.extend(named.map(|(trace, colour)| {
            Key::new(
                if trace.joined { "line" } else { "dot" },
                colour,
                &trace.name,
            )
        }));
        figure
    }
}

/// As many digits as tell the ticks of `range` apart.
fn tick(value: f64, range: &Range<f64>) -> String {
    let power = 10_f64.powf(((range.end - range.start) / 10.0).log10().floor());
    let size = range.start.abs().max(range.end.abs());
    let digits = (size / power).log10().floor().max(0.0) as usize;
    let rounded = format!("{:.digits$e}", (value / power).round() * power);
    match rounded.parse::<f64>().unwrap_or(value) + 0.0 {
        value if value == 0.0 || (1e-3..1e7).contains(&size) => value.to_string(),
        value => format!("{value:e}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_show_the_digits_that_differ() {
        assert_eq!(tick(1500.0200000001, &(1500.0..1500.1)), "1500.02");
        assert_eq!(tick(0.30000000000000004, &(0.0..1.0)), "0.3");
        assert_eq!(tick(-2e-15, &(-3e-15..0.0)), "-2e-15");
    }

    #[test]
    fn any_data_can_be_drawn() {
        let level = [[0.0, 1500.0], [1.0, 1500.0 + 1e-12]];
        for points in [&[][..], &[[0.0, 0.0]], &[[1.0, f64::NAN]], &level] {
            let chart = Chart::new("x", "y").line("a", points.iter().copied());
            assert!((0..2).all(|axis| !chart.range(axis).is_empty()));
            assert_eq!(chart.figure("").legend.len(), 1);
        }
    }
}
