//! A self-contained HTML page, built from blocks. Whatever text goes in stays text.

mod chart;
mod figure;
mod svg;

use serde::Serialize;

pub(crate) use chart::Chart;
pub(crate) use figure::Figure;
pub(super) use figure::{Drawing, Key, Picture, Pin};
pub(super) use svg::svg;

/// These keep a page small and quick to open. The listing's limit is in bytes.
const MOST_ROWS: usize = 1000;
const LONGEST_LISTING: usize = 200_000;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Page {
    title: String,
    subtitle: String,
    version: &'static str,
    blocks: Vec<Block>,
    /// Style sheets besides that of every page.
    styles: Vec<&'static str>,
}

/// A place in a page that is filled later.
pub(crate) struct Slot(usize);

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
enum Block {
    /// HTML from one of our own templates.
    Markup(String),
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

impl Page {
    pub fn new(title: &str, subtitle: &str) -> Self {
        Self {
            title: title.to_owned(),
            subtitle: subtitle.to_owned(),
            version: env!("CARGO_PKG_VERSION"),
            blocks: Vec::new(),
            styles: Vec::new(),
        }
    }

    pub fn reserve(&mut self) -> Slot {
        self.blocks.push(Block::Markup(String::new()));
        Slot(self.blocks.len() - 1)
    }

    pub(super) fn fill(&mut self, slot: Slot, markup: String, style: &'static str) {
        self.blocks[slot.0] = Block::Markup(markup);
        self.styles.push(style);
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
    pub fn table(&mut self, header: &[&str], text_columns: usize, mut rows: Vec<Vec<String>>) {
        if rows.len() > MOST_ROWS {
            let all = rows.len();
            self.paragraph(&format!(
                "This table has the first {MOST_ROWS} of {all} rows."
            ));
            rows.truncate(MOST_ROWS);
        }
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
        if !figures.is_empty() {
            self.blocks.push(Block::Figures { columns, figures });
        }
    }

    /// Two abreast, and no more than `most`.
    pub fn charts(&mut self, mut charts: impl Iterator<Item = Figure>, most: usize) {
        self.figures(2, charts.by_ref().take(most).collect());
        if charts.next().is_some() {
            self.paragraph(&format!("Only the first {most} of these charts are drawn."));
        }
    }

    /// Verbatim text, folded away under its title.
    pub fn listing(&mut self, title: &str, text: &str) {
        let (kept, rest) = text.split_at(text.floor_char_boundary(LONGEST_LISTING));
        let more = if rest.is_empty() {
            ""
        } else {
            "\n… (cut short here)"
        };
        let (title, text) = (title.to_owned(), format!("{kept}{more}"));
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
