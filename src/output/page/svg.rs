//! Drawing into an SVG element.

use std::sync::Once;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::register_font;

/// The family under which plotters finds the built-in font.
pub(super) const FONT: &str = "sans-serif";

type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// An SVG element that stretches to fill its box. Text is measured in the built-in font, so that
/// the system needs none.
pub(in crate::output) fn svg(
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
