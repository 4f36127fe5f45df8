//! The peaks along the long profiles, and at the assets.

use crate::output::assets::{self, Exposures};
use crate::output::page::{Chart, Page};
use crate::output::profiles::{self, Profiles, Station};
use crate::output::units::Units;
use crate::output::words::{count, duration};

const MOST_PROFILES: usize = 24;
const CHART_STATIONS: usize = 900;
const TABLE_INTERVALS: usize = 10;
const MOST_ASSETS: usize = 25;

pub(super) fn add_profiles(page: &mut Page, profiles: &Profiles, units: Units) {
    if profiles.lines.is_empty() {
        return;
    }
    page.heading("Long profiles");
    page.paragraph(&format!("The file {} has every station.", profiles::NAME));
    if profiles.lines.len() > MOST_PROFILES {
        page.paragraph(&format!(
            "Only the first {MOST_PROFILES} profiles are drawn."
        ));
    }
    let (height, speed) = (units.height(), units.speed());
    for (name, stations) in profiles.lines.iter().take(MOST_PROFILES) {
        let last = stations.len() - 1;
        let along = units.for_distance(stations[last].chainage);
        let spread = |intervals: usize| {
            let count = intervals.min(last).max(1);
            (0..=count).map(move |index| &stations[index * last / count])
        };
        let line = |value: fn(&Station) -> f64| {
            height.points(spread(CHART_STATIONS).map(|at| [at.chainage / along.size, value(at)]))
        };
        // On dry ground the water's line hides under the ground's.
        let chart = Chart::new(&along.label("Chainage"), &height.label("Level"))
            .line("peak level", line(|at| at.bed + at.depth))
            .line("ground", line(|at| at.bed));
        page.figures(1, vec![chart.figure(name)]);
        let rows = spread(TABLE_INTERVALS).map(|at| {
            let heights = [at.bed, at.level, at.depth].map(|value| height.decimals(value));
            let chainage = [height.number(at.chainage)];
            [&chainage[..], &heights, &[speed.decimals(at.speed)]].concat()
        });
        let header = ["Chainage", "Ground", "Peak level", "Peak depth"].map(|of| height.label(of));
        let header = [&header[..], &[speed.label("Peak speed")]].concat();
        page.table(
            &Vec::from_iter(header.iter().map(String::as_str)),
            0,
            rows.collect(),
        );
    }
}

pub(super) fn add_assets(page: &mut Page, exposures: &Exposures, least_depth: f64, units: Units) {
    if exposures.assets.is_empty() {
        return;
    }
    let (height, speed) = (units.height(), units.speed());
    let all = exposures.assets.iter().zip(&exposures.found);
    let mut flooded =
        Vec::from_iter(all.filter(|(_, worst)| worst.depth >= least_depth && worst.hazard > 0.0));
    flooded.sort_by(|a, b| b.1.depth.total_cmp(&a.1.depth));
    let outside = match exposures
        .found
        .iter()
        .filter(|at| at.depth.is_nan())
        .count()
    {
        0 => String::new(),
        outside => format!(" Outside the model: {outside}."),
    };
    page.heading("Assets");
    page.paragraph(&format!(
        "Water at least {} deep reached {} of {}.{outside} The deepest come first below, and {} \
         has them all.",
        height.text(least_depth),
        flooded.len(),
        count(exposures.assets.len() as u64, "asset"),
        assets::NAME,
    ));
    let rows = flooded.into_iter().take(MOST_ASSETS).map(|(asset, worst)| {
        vec![
            asset.name.clone(),
            height.number(worst.depth),
            speed.number(worst.speed),
            duration(worst.arrival_time),
            format!("H{}", worst.hazard),
        ]
    });
    let header = [
        "Asset",
        &height.label("Peak depth"),
        &speed.label("Peak speed"),
        "Arrival",
        "Hazard",
    ];
    page.table(&header, 1, rows.collect());
}
