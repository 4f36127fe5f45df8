//! Styles that QGIS applies by itself: one beside each GeoTIFF, and one for each vector layer.

use minijinja::{Value, context};
use plotters::style::RGBColor;

use crate::output::colour::css;
use crate::output::map::{Layer, Nature, Ramp};
use crate::output::units::Unit;

/// Beyond any value in a result.
const HIGHEST: f64 = 1e30;

#[derive(Clone, Copy, Debug, serde::Serialize)]
pub(super) enum Symbol {
    Marker,
    Line,
    Fill,
    /// A fill with no outline, through which a base map shows.
    Tint,
}

/// For the raster of `layer`, whose values are SI whatever unit the labels have.
pub(super) fn of_raster(layer: &Layer) -> String {
    let least = layer
        .ramp
        .classes
        .first()
        .map_or(HIGHEST, |class| class.from);
    let unseen = context! {
        up_to => match layer.nature {
            Nature::Amount => just_below(least * layer.unit.size),
            _ => just_below(least * layer.unit.size) - 1e-9,
        },
        colour => "#ffffff",
        alpha => 0,
        label => "",
    };
    let classes = [vec![unseen], classes(&layer.ramp, layer.unit)].concat();
    render(include_str!("raster.qml"), context! { classes })
}

/// Colours features by the value in `column`, which is SI. The ramp is in `unit`.
pub(super) fn graduated(symbol: Symbol, column: &str, ramp: &Ramp, unit: Unit) -> String {
    let classes = classes(ramp, unit);
    render(
        include_str!("vector.qml"),
        context! { column, classes, symbol },
    )
}

/// One colour, and each feature's name beside it.
pub(super) fn named(symbol: Symbol, colour: RGBColor) -> String {
    let classes = [context! { colour => css(colour) }];
    render(
        include_str!("vector.qml"),
        context! { classes, symbol, labelled => true },
    )
}

/// QGIS counts a class's upper end to it, where a ramp counts the lower end.
fn just_below(value: f64) -> f64 {
    value - 1e-7 * value.abs()
}

fn classes(ramp: &Ramp, unit: Unit) -> Vec<Value> {
    let starts = ramp
        .classes
        .iter()
        .map(|class| just_below(class.from * unit.size));
    let spans = starts.clone().zip(starts.skip(1).chain([HIGHEST]));
    let classes = ramp.classes.iter().zip(spans);
    Vec::from_iter(classes.map(|(class, (from, up_to))| {
        let is_number = class.label.ends_with(|last: char| last.is_ascii_digit());
        let label = format!(
            "{} {}",
            class.label,
            if is_number { unit.symbol } else { "" }
        );
        context! { from, up_to, colour => css(class.colour), alpha => 255, label => label.trim() }
    }))
}

fn render(template: &str, context: Value) -> String {
    // The name's suffix turns escaping on.
    minijinja::Environment::new()
        .render_named_str("style.xml", template, context)
        .expect("the built-in template suits every style")
}
