//! Two runs side by side: their grids, their page and their summary.

use serde_json::json;

use super::change::{CONTENTS, Changes, Largest, NEGLIGIBLE, common_frame};
use super::finished::FinishedRun;
use super::records::Pairs;
use super::request::{Comparison, gauge_marks};
use crate::input::Extent;
use crate::output::explorer::Explorer;
use crate::output::map::{Layer, Ramp};
use crate::output::page::Page;
use crate::output::units::Units;
use crate::output::words::{duration, list, place};
use crate::study::maps::add_pictures;
use crate::study::workplace::{Finding, StudyError};

const MOST_NAMED: usize = 12;

pub(super) fn compare(runs: &[FinishedRun; 2], how: &Comparison) -> Result<Finding, StudyError> {
    let [base, other] = runs;
    let frame = common_frame(runs).map_err(StudyError::refused)?;
    let (results, maps) = how.open(&[base, other], &frame, CONTENTS)?;
    let (flood_depth, mut changes) = (maps.description.flood_depth, Changes::default());
    let atlas = maps.write(&results, |rows| {
        changes.band(runs, &frame.layout, rows, flood_depth)
    })?;
    let (units, pairs) = (base.summary.units, Pairs::of(runs));
    let warnings = doubts(runs, &changes, units);

    let [rise, _, base_level, other_level, extent, ground] = atlas.grids();
    let (unit, negligible) = (units.height(), NEGLIGIBLE / units.height().size);
    let rise = Layer::new("Change in peak level", rise, unit, |title, grid| {
        Ramp::diverging(title, negligible, grid)
    });
    let extent = Layer::of_classes("Change in extent", extent, extent_ramp(true));
    let levels = [(base, base_level), (other, other_level)]
        .map(|(run, level)| Layer::of_levels(&format!("Peak level in {}", run.name), level, unit));
    // In the file, 0 is dry ground as well.
    let in_file = Layer::of_classes(&extent.title, extent.grid.clone(), extent_ramp(false));
    maps.write_styles(&results, &[&rise, &in_file])?;

    let subtitle = format!("What changes from {} to {}", base.name, other.name);
    let mut page = Page::new(&other.summary.title, &subtitle);
    let facts = facts(&changes, units, flood_depth);
    let mut lines =
        Vec::from_iter(facts.iter().map(|[name, value, remark]| {
            format!("{name}: {value} {remark}").trim_end().to_owned()
        }));
    page.facts(facts);
    page.notice(false, "Check before relying on these results", &warnings);
    let slot = page.reserve();
    let explorer = Explorer {
        ground: &ground,
        layers: vec![&rise, &extent, &levels[0], &levels[1]],
        marks: &gauge_marks(other),
        units,
        notes: Vec::from_iter(atlas.caveat("the one that changed most")),
    };
    page.heading("Maps");
    page.paragraph(&format!(
        "Both runs flood {}. The peak level is more than {} higher on {} of that, and that much \
         lower on {}. The ground shown is that of {}.",
        units.area(changes.common_area),
        unit.text(NEGLIGIBLE),
        units.area(changes.higher_area),
        units.area(changes.lower_area),
        other.name,
    ));
    add_pictures(&mut page, &explorer, &[&rise, &extent]);
    pairs.add_to(&mut page, units);
    if !pairs.unpaired.is_empty() {
        let names = &pairs.unpaired[..pairs.unpaired.len().min(MOST_NAMED)];
        page.paragraph(&format!(
            "Not compared, as only one run has them: {}.",
            list(names)
        ));
    }
    for run in runs {
        page.listing(&format!("Scenario of {}", run.name), &run.summary.scenario);
    }
    explorer.fill(&mut page, slot);

    let opening = json!({ "base": base.name, "other": other.name, "depth_threshold": flood_depth });
    let parts = [
        opening,
        json!(changes),
        pairs.json(),
        json!({ "warnings": warnings }),
    ];
    lines.push(results.close(&page, &parts)?);
    Ok(Finding {
        lines,
        warnings,
        failure: None,
    })
}

fn extent_ramp(is_zero_wet: bool) -> Ramp {
    let unchanged = match is_zero_wet {
        true => ("flooded in both", 0xc5d6e6),
        false => ("unchanged", 0xf2f4f7),
    };
    let classes = [("newly dry", 0x0f9474), unchanged, ("newly wet", 0xb81f24)];
    let classes = [-1.0, 0.0, 1.0].into_iter().zip(classes);
    Ramp::of_classes(
        "",
        classes.map(|(value, (label, code))| (value, label.to_owned(), code)),
    )
}

fn facts(changes: &Changes, units: Units, flood_depth: f64) -> Vec<[String; 3]> {
    let deep = format!("counted from {} deep", units.height().text(flood_depth));
    let area = |name: &str, area| [name.to_owned(), units.area(area), deep.clone()];
    let level = |name: &str, largest: Largest| {
        let at = largest.at.map(|at| format!("at {}", place(at)));
        [
            name.to_owned(),
            units.height().text(largest.value),
            at.unwrap_or_default(),
        ]
    };
    vec![
        area("Newly wet", changes.newly_wet_area),
        area("Newly dry", changes.newly_dry_area),
        level("Largest rise", changes.largest_rise),
        level("Largest fall", changes.largest_fall),
    ]
}

fn doubts([base, other]: &[FinishedRun; 2], changes: &Changes, units: Units) -> Vec<String> {
    let [first, second] = [base, other].map(|run| &run.summary);
    let [a, b] = [base, other].map(|run| run.frame.layout);
    let corners = [a, b]
        .map(|layout| Extent::of(&layout))
        .map(|it| [it.min, it.max].concat());
    let pixel = a.spacing[0].max(b.spacing[0]);
    let doubts = [
        base.still_rising(),
        other.still_rising(),
        (first.time != second.time).then(|| {
            let [first, second] = [first.time, second.time].map(duration);
            format!(
                "The runs last {first} and {second}. The shorter may have ended before its peak."
            )
        }),
        (first.start.is_some() && second.start.is_some() && first.start != second.start)
            .then(|| "The runs start on different dates. Each is drawn from its own start.".into()),
        (corners[0]
            .iter()
            .zip(&corners[1])
            .any(|(a, b)| (a - b).abs() > pixel))
        .then(|| "The runs cover different ground. Only what they share is compared.".into()),
        (changes.unmatched_area > 0.0).then(|| {
            let area = units.area(changes.unmatched_area);
            format!("{area} that one run floods is outside the other's model, and is not compared.")
        }),
        (base.frame.crs.is_some() != other.frame.crs.is_some()).then(|| {
            "Only one run has a coordinate system. The other is taken to share it.".into()
        }),
    ];
    doubts.into_iter().flatten().collect()
}
