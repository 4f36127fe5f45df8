//! The page on which `check` draws each structure in section against the ground.

use std::path::Path;

use crate::output::elevation::Elevation;
use crate::output::page::Page;
use crate::scenario::Scenario;

/// It is in every such page, so that only an earlier one is ever replaced.
const SUBTITLE: &str = "The structures against the ground, as thalweg check understood them";
const MOST: usize = 1000;

/// The error is the cause.
pub(super) fn draw(scenario: &Scenario, path: &Path) -> Result<(), String> {
    let is_ours =
        || path.is_file() && std::fs::read_to_string(path).is_ok_and(|it| it.contains(SUBTITLE));
    if path.symlink_metadata().is_ok() && !is_ours() {
        return Err("a file is there that `check` did not write".to_owned());
    }
    let model = scenario.model();
    let mut page = Page::new(&scenario.provenance.title, SUBTITLE);
    let slips = (scenario.warnings().iter()).filter(|warning| warning.starts_with("structure."));
    page.notice(false, "Check these", &Vec::from_iter(slips.cloned()));
    let elevations = Elevation::of(model, MOST + 1).map_err(|error| error.0)?;
    let figures = elevations
        .iter()
        .zip(&model.structures)
        .map(|(elevation, structure)| {
            let title = format!("{}, a {}", structure.name, structure.kind.name());
            elevation.figure(&title, [("", None); 2], scenario.settings.units)
        });
    page.charts(figures, MOST);
    std::fs::write(path, page.html()).map_err(|error| error.to_string())
}
