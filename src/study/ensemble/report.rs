//! The page on an ensemble, and its lines for the terminal.

use super::envelope::{Envelope, Layers};
use super::spread::{Sample, Spread};
use super::{Finished, Outcome};
use crate::output::explorer::Explorer;
use crate::output::map::Atlas;
use crate::output::page::{Chart, Page};
use crate::output::units::Unit;
use crate::output::words::{count, number};
use crate::scenario::Scenario;
use crate::study::hydrographs::MOST_DRAWN;
use crate::study::maps::{add_pictures, gauge_marks};

/// The terminal gets this many gauges.
const MOST_LINES: usize = 10;
/// A value such as a whole series would fill the table.
const LONGEST_CHANGES: usize = 300;

pub(super) struct Found<'a> {
    pub outcome: &'a Outcome<'a>,
    pub envelope: &'a Envelope<'a>,
    /// One for each gauge.
    pub spreads: &'a [Spread],
    pub warnings: &'a [String],
}

pub(super) fn lines(scenario: &Scenario, found: &Found) -> Vec<String> {
    let units = scenario.settings.units;
    let [any, likely, all] = found.envelope.areas.map(|area| units.area(area));
    let first = format!("Flooded: {any} in any member, {likely} as likely as not, {all} in all.");
    let gauges = scenario.model().gauges.iter().zip(found.spreads);
    let gauges = gauges.take(MOST_LINES).map(|(gauge, spread)| {
        let (name, unit) = (&gauge.name, units.height());
        let [low, median, high] = [5, 50, 95].map(|at| unit.decimals(spread.levels.percentile(at)));
        match spread.governing {
            Some(_) => format!(
                "{name}: peak level {median} {} (5 to 95%: {low} to {high})",
                unit.symbol
            ),
            None => format!("{name}: dry in every member"),
        }
    });
    [first].into_iter().chain(gauges).collect()
}

pub(super) fn page(scenario: &Scenario, found: &Found, layers: &Layers, atlas: &Atlas) -> Page {
    let (outcome, units) = (found.outcome, scenario.settings.units);
    let subtitle = format!(
        "An ensemble of {}",
        count(outcome.plan.members.len() as u64, "member")
    );
    let mut page = Page::new(&scenario.provenance.title, &subtitle);
    let deep = format!(
        "at least {} deep",
        units.height().text(found.envelope.flood_depth)
    );
    let names = [
        "Flooded in any member",
        "As likely as not",
        "In every member",
    ];
    let areas = names.into_iter().zip(found.envelope.areas);
    let mut facts =
        Vec::from_iter(areas.map(|(name, area)| [name.into(), units.area(area), deep.clone()]));
    let finished = format!(
        "{} of {}",
        outcome.finished.len(),
        outcome.plan.members.len()
    );
    facts.push(["Members finished".to_owned(), finished, String::new()]);
    page.facts(facts);
    page.notice(
        false,
        "Check before relying on these results",
        found.warnings,
    );

    let slot = page.reserve();
    let explorer = Explorer {
        ground: &layers.ground,
        layers: layers.stored().into(),
        marks: &gauge_marks(scenario),
        units,
        notes: Vec::from_iter(atlas.caveat("the one that flooded deepest")),
    };
    page.heading("Maps");
    page.paragraph(
        "A probability is the weight of the members that flood a place, as a share of the weight \
         of all. The envelope takes each place from its worst member, so it shows no one flood.",
    );
    add_pictures(
        &mut page,
        &explorer,
        &[&layers.probability, &layers.depth, &layers.governing],
    );
    add_gauges(&mut page, scenario, found);
    add_members(&mut page, scenario, found);
    page.listing("Scenario", &scenario.provenance.scenario);
    explorer.fill(&mut page, slot);
    page
}

fn add_gauges(page: &mut Page, scenario: &Scenario, found: &Found) {
    let (gauges, unit) = (&scenario.model().gauges, scenario.settings.units.height());
    if gauges.is_empty() {
        return;
    }
    page.heading("Gauges");
    let rows = gauges.iter().zip(found.spreads).map(|(gauge, spread)| {
        let levels = [0, 5, 50, 95, 100].map(|at| unit.decimals(spread.levels.percentile(at)));
        let governing = spread
            .governing
            .map_or("–".to_owned(), |number| number.to_string());
        [
            &[gauge.name.clone()][..],
            &levels,
            &[number(spread.wet_share), governing],
        ]
        .concat()
    });
    let peak = unit.label("Lowest peak");
    let header = [
        "Gauge",
        &peak,
        "5%",
        "Median",
        "95%",
        "Highest",
        "Chance of water",
        "Governing member",
    ];
    page.table(&header, 1, rows.collect());
    let drawn = (0..gauges.len().min(MOST_DRAWN)).filter(|&k| found.spreads[k].governing.is_some());
    let charts = drawn.map(|k| fan(&found.outcome.finished, k, unit).figure(&gauges[k].name));
    page.figures(2, charts.collect());
    page.paragraph(&format!(
        "The curves are percentiles at each time, of the members that run so long. They are drawn \
         for those of the first {MOST_DRAWN} gauges that get wet."
    ));
}

fn fan(members: &[Finished], gauge: usize, unit: Unit) -> Chart {
    let times = members.iter().map(|member| &member.gauging.times[..]);
    let times = times.max_by_key(|times| times.len()).unwrap_or_default();
    let samples = Vec::from_iter((0..times.len()).map(|index| {
        Sample::new(members.iter().filter_map(|member| {
            let course = member.gauging.course(&member.run.readings, gauge);
            Some((*course.get(index)?, member.share))
        }))
    }));
    let chart = Chart::in_time(times[times.len() - 1], &unit.label("Water level"));
    let curves = [("median", 50), ("95%", 95), ("5%", 5)].into_iter();
    curves.fold(chart, |chart, (name, percent)| {
        let levels = times.iter().zip(&samples);
        chart.line(
            name,
            unit.points(levels.map(|(&time, at)| [time, at.percentile(percent)])),
        )
    })
}

fn add_members(page: &mut Page, scenario: &Scenario, found: &Found) {
    let (outcome, units) = (found.outcome, scenario.settings.units);
    page.heading("Members");
    let members = (1..).zip(&outcome.plan.members).zip(&outcome.failures);
    let rows = members.map(|((place, member), failure)| {
        let changes = member.changes.iter().map(ToString::to_string);
        let mut about = Vec::from_iter(changes.filter(|change| !member.name.contains(change)));
        about.extend(failure.as_ref().map(|cause| format!("failed: {cause}")));
        let area = |areas: &[f64]| {
            (outcome.place_of(place)).map_or("–".to_owned(), |index| units.area(areas[index]))
        };
        vec![
            format!("{place}: {}", member.name),
            about.join("; ").chars().take(LONGEST_CHANGES).collect(),
            number(member.weight),
            area(&found.envelope.flooded),
            area(&found.envelope.governed),
        ]
    });
    page.table(
        &["Member", "Changes", "Weight", "Floods", "Governs"],
        2,
        rows.collect(),
    );
}
