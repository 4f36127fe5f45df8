//! A picture with its caption and legend.

use plotters::style::RGBColor;
use serde::Serialize;

use crate::output::colour::css;

/// A map or a chart.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Figure {
    title: String,
    picture: Picture,
    pub legend_title: String,
    pub legend: Vec<Key>,
    /// Small print below the legend.
    pub note: String,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub(in crate::output) enum Picture {
    Map(Drawing),
    Chart(String),
}

/// One entry of a legend.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Key {
    /// `area`, `line` or `dot`.
    shape: &'static str,
    colour: String,
    label: String,
}

/// A map as the page's template lays it out. Places and widths are percentages of its size.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Drawing {
    pub image: String,
    pub aspect: f64,
    /// Whether the pixels are large enough to be shown as the squares that they are.
    pub coarse: bool,
    pub lines: String,
    pub pins: Vec<Pin>,
    pub scale_width: f64,
    pub scale_label: String,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Pin {
    pub left: f64,
    pub top: f64,
    /// The colour of a point's dot.
    pub dot: Option<String>,
    /// Left out where it would cover another.
    pub name: Option<String>,
    /// Whether the name hangs under its place.
    pub below: bool,
}

impl Figure {
    pub(in crate::output) fn new(title: &str, picture: Picture) -> Self {
        Self {
            title: title.to_owned(),
            picture,
            legend_title: String::new(),
            legend: Vec::new(),
            note: String::new(),
        }
    }

    /// Adds a sentence to the small print.
    pub fn with_note(mut self, note: &str) -> Self {
        self.note = format!("{} {note}", self.note).trim().to_owned();
        self
    }
}

impl Key {
    pub(in crate::output) fn new(shape: &'static str, colour: RGBColor, label: &str) -> Self {
        Self {
            shape,
            colour: css(colour),
            label: label.to_owned(),
        }
    }
}
