//! A self-contained HTML page, built from blocks. Whatever text goes in stays text.

mod chart;

use std::sync::Once;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::register_font;
use serde::Serialize;

pub(crate) use chart::Chart;

use super::map::Drawing;

/// The family under which plotters finds the built-in font.
const FONT: &str = "sans-serif";

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Page {
    title: String,
    subtitle: String,
    version: &'static str,
    blocks: Vec<Block>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
enum Block {
    Heading(String),
    Paragraph(String),
    Facts(Vec<[String; 3]>),
    Notice {
        grave: bool,
        title: String,
        items: Vec<String>,
    },
    Table {
        header: Vec<String>,
        text_columns: usize,
        rows: Vec<Vec<String>>,
    },
    Figures {
        columns: usize,
        figures: Vec<Figure>,
    },
    Listing {
        title: String,
        text: String,
    },
}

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
pub(super) enum Picture {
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

impl Page {
    pub fn new(title: &str, subtitle: &str) -> Self {
        Self {
            title: title.to_owned(),
            subtitle: subtitle.to_owned(),
            version: env!("CARGO_PKG_VERSION"),
            blocks: Vec::new(),
        }
    }

    pub fn heading(&mut self, text: &str) {
        self.blocks.push(Block::Heading(text.to_owned()));
    }

    pub fn paragraph(&mut self, text: &str) {
        self.blocks.push(Block::Paragraph(text.to_owned()));
    }

    /// Headline figures, each as its name, its value and a remark.
    pub fn facts(&mut self, facts: Vec<[String; 3]>) {
        self.blocks.push(Block::Facts(facts));
    }

    /// A box of warnings, in red if `grave`; nothing if there are none.
    pub fn notice(&mut self, grave: bool, title: &str, items: &[String]) {
        if !items.is_empty() {
            let (title, items) = (title.to_owned(), items.to_vec());
            self.blocks.push(Block::Notice {
                grave,
                title,
                items,
            });
        }
    }

    /// The columns after the first `text_columns` hold numbers. No rows, no table.
    pub fn table(&mut self, header: &[&str], text_columns: usize, rows: Vec<Vec<String>>) {
        if !rows.is_empty() {
            let header = header.iter().map(|&name| name.to_owned()).collect();
            self.blocks.push(Block::Table {
                header,
                text_columns,
                rows,
            });
        }
    }

    /// Side by side in one to three `columns`, and in fewer on a narrow screen.
    pub fn figures(&mut self, columns: usize, figures: Vec<Figure>) {
        self.blocks.push(Block::Figures { columns, figures });
    }

    /// Verbatim text, folded away under its title.
    pub fn listing(&mut self, title: &str, text: &str) {
        let (title, text) = (title.to_owned(), text.to_owned());
        self.blocks.push(Block::Listing { title, text });
    }

    pub fn html(&self) -> String {
        let template = include_str!("page.html");
        let context = minijinja::context! { page => self, style => include_str!("page.css") };
        // The name's suffix turns escaping on.
        minijinja::Environment::new()
            .render_named_str("page.html", template, context)
            .expect("the built-in template suits every page")
    }
}

impl Figure {
    pub(super) fn new(title: &str, picture: Picture) -> Self {
        Self {
            title: title.to_owned(),
            picture,
            legend_title: String::new(),
            legend: Vec::new(),
            note: String::new(),
        }
    }
}

impl Key {
    pub(super) fn new(shape: &'static str, colour: RGBColor, label: &str) -> Self {
        Self {
            shape,
            colour: css(colour),
            label: label.to_owned(),
        }
    }
}

pub(super) fn css(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// An SVG element that stretches to fill its box. Text is measured in the built-in font, so that
/// the system needs none.
pub(super) fn svg(
    [width, height]: [u32; 2],
    draw: impl FnOnce(&DrawingArea<SVGBackend, Shift>) -> Drawn,
) -> String {
    static FONT_KNOWN: Once = Once::new();
    FONT_KNOWN.call_once(|| {
        let known = register_font(FONT, FontStyle::Normal, dejavu::sans::regular());
        assert!(known.is_ok(), "the built-in font is sound");
    });
    let mut text = String::new();
    let canvas = SVGBackend::with_string(&mut text, (width, height)).into_drawing_area();
    (draw(&canvas).and_then(|()| canvas.present())).expect("drawing to memory cannot fail");
    drop(canvas);
    let body = text.split_once('>').map_or("</svg>", |(_, body)| body);
    format!(r#"<svg viewBox="0 0 {width} {height}" preserveAspectRatio="none">{body}"#)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_in_every_block() {
        let text = "<script>\"&";
        let owned = || text.to_owned();
        let mut page = Page::new(text, text);
        page.heading(text);
        page.paragraph(text);
        page.facts(vec![[owned(), owned(), owned()]]);
        page.notice(true, text, &[owned()]);
        page.table(&[text], 1, vec![vec![owned()]]);
        page.listing(text, text);
        let chart = Chart::new(text, text).dots(text, [[0.0, 1.0]]);
        page.figures(1, vec![chart.figure(text)]);
        let html = page.html();
        assert!(!html.contains("<script"));
        assert!(html.matches("&lt;script&gt;").count() >= 17);
    }
}
