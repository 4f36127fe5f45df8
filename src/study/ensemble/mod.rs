//! Many versions of one scenario, and what they say together.

mod envelope;
mod finished;
mod report;
mod spread;

use serde_json::{Value, json};

use self::envelope::Envelope;
use self::finished::Finished;
use self::spread::Spread;
use super::hydrographs::Gauging;
use super::maps::MapFiles;
use super::run::{Order, Unfinished};
use super::session::Study;
use super::workplace::{Finding, StudyError, Workplace};
use crate::output::words::count;
use crate::scenario::Scenario;
use crate::scenario::study::{Ensemble, Member};

struct Outcome<'a> {
    plan: &'a Ensemble,
    finished: Vec<Finished<'a>>,
    /// Why each member failed, if it did.
    failures: Vec<Option<String>>,
}

pub(crate) fn ensemble(
    scenario: &Scenario,
    plan: &Ensemble,
    place: &Workplace,
) -> Result<Finding, StudyError> {
    let maps = MapFiles::of_scenario(scenario, "ensemble", envelope::CONTENTS);
    let study = Study::open(scenario, place, "ensemble.json", |folder| {
        Ok(maps.names(folder))
    })?;
    let outcome = run_members(&study, plan)?;
    let model = scenario.model();
    let mut envelope = Envelope::new(model, maps.description.flood_depth, &outcome.finished);
    let atlas = maps.write(&study.results, |rows| envelope.band(rows))?;
    let spreads = (0..model.gauges.len()).map(|gauge| Spread::of_peaks(&outcome.finished, gauge));
    let spreads = Vec::from_iter(spreads);

    let warnings = Vec::from_iter(outcome.doubt());
    let all_warnings = [&warnings[..], scenario.warnings(), &plan.warnings].concat();
    let layers = envelope.layers(&atlas, scenario.settings.units);
    maps.write_styles(&study.results, &layers.stored())?;
    let found = report::Found {
        outcome: &outcome,
        envelope: &envelope,
        spreads: &spreads,
        warnings: &all_warnings,
    };
    let page = report::page(scenario, &found, &layers, &atlas);
    let names = model.gauges.iter().map(|gauge| gauge.name.clone());
    let summary = json!({
        "flood": envelope.json(),
        "gauges": Value::from_iter(names.zip(spreads.iter().map(Spread::json))),
        "members": outcome.members_json(scenario, &envelope),
        "warnings": all_warnings,
    });
    let is_complete = outcome.finished.len() == plan.members.len();
    let last = study.close(&page, [Value::Null, summary], is_complete)?;
    Ok(Finding {
        lines: [report::lines(scenario, &found), vec![last]].concat(),
        warnings,
        failure: None,
    })
}

fn run_members<'a>(study: &Study, plan: &'a Ensemble) -> Result<Outcome<'a>, StudyError> {
    let (members, gauges) = (&plan.members, study.scenario.model().gauges.len());
    let longest = members
        .iter()
        .map(|member| member.duration)
        .fold(0.0, f64::max);
    let gauging = |member: &Member| Gauging::new(gauges, longest, member.duration);
    let orders = members.iter().map(|member| Order {
        changes: member.changes.clone(),
        probes: gauging(member).probes(),
        ..Order::default()
    });
    let note = format!("Running {}.", count(members.len() as u64, "member"));
    study.runner.watcher.note(&note);
    let runs = study.runner.mapped(orders.collect());
    study.runner.check()?;

    let (mut finished, mut failures) = (Vec::new(), Vec::new());
    for ((number, member), run) in (1..).zip(members).zip(runs) {
        match run {
            Ok(run) => {
                failures.push(None);
                finished.push(Finished {
                    number,
                    member,
                    share: member.weight,
                    gauging: gauging(member),
                    run,
                });
            }
            Err(Unfinished::Failed(cause)) => failures.push(Some(cause)),
            Err(Unfinished::Interrupted) => return Err(StudyError::Interrupted),
        }
    }
    if finished.is_empty() {
        let cause = failures.swap_remove(0).unwrap_or_default();
        return Err(StudyError::Failed(format!(
            "every member failed; in the first, {cause}"
        )));
    }
    let total: f64 = finished.iter().map(|member| member.share).sum();
    finished.iter_mut().for_each(|member| member.share /= total);
    Ok(Outcome {
        plan,
        finished,
        failures,
    })
}

impl Outcome<'_> {
    /// The place among the finished members of the one with this number.
    fn place_of(&self, number: usize) -> Option<usize> {
        (self
            .finished
            .binary_search_by_key(&number, |member| member.number))
        .ok()
    }

    fn doubt(&self) -> Option<String> {
        let members = self.plan.members.iter().zip(&self.failures);
        let mut failed = members.filter_map(|(member, cause)| Some((member, cause.as_ref()?)));
        let (first, cause) = failed.next()?;
        Some(format!(
            "{} of {} failed, and the results are of the others alone. If the failures are the \
             larger floods, the results are too low. In `{}`, {cause}. The same command tries only \
             the failed ones again.",
            1 + failed.count(),
            count(self.failures.len() as u64, "member"),
            first.name,
        ))
    }

    fn members_json(&self, scenario: &Scenario, envelope: &Envelope) -> Value {
        let members = (1..).zip(&self.plan.members).zip(&self.failures);
        Value::from_iter(members.map(|((number, member), failure)| {
            let place = self.place_of(number);
            let peak_levels = place.map(|place| {
                let readings = &self.finished[place].run.readings;
                let gauges = scenario.model().gauges.iter().enumerate();
                Value::from_iter(gauges.map(|(k, it)| (it.name.clone(), readings.peak_level(k))))
            });
            json!({
                "number": number,
                "name": member.name,
                "weight": member.weight,
                "set": Vec::from_iter(member.changes.iter().map(ToString::to_string)),
                "failure": failure,
                "flooded_area": place.map(|place| envelope.flooded[place]),
                "governed_area": place.map(|place| envelope.governed[place]),
                "peak_levels": peak_levels,
            })
        }))
    }
}
