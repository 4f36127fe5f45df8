//! What a modeller should look into before trusting a run, in plain words.

use super::history::History;
use super::inundation::Inundation;
use super::units::Units;
use super::words::{self, count, number, place};
use crate::simulation::{AccountKind, FLOW_COURANT, Limit, Simulation};

/// Faster than floods flow, m/s, except below a failed dam.
const IMPLAUSIBLE_SPEED: f64 = 15.0;
/// Any start onto dry ground is abrupt for this many steps.
const FEW_STEPS: u64 = 3;
/// How that warning begins, by which a comparison finds it in a summary.
pub(crate) const STILL_RISING: &str = "The flood was still rising at the end";

pub(super) fn of_run(
    simulation: &Simulation,
    inundation: &Inundation,
    history: &History,
    units: Units,
) -> Vec<String> {
    let warnings = [
        piled_water(simulation, inundation, units),
        dry_model(simulation, inundation, units),
        long_fixed_step(simulation, inundation),
        fast_water(inundation, units),
        still_rising(simulation, history),
        held_step(simulation),
        hard_solves(simulation),
        open_ledger(simulation),
    ];
    warnings.into_iter().flatten().collect()
}

fn piled_water(simulation: &Simulation, inundation: &Inundation, units: Units) -> Option<String> {
    let ledger = simulation.ledger();
    let mut accounts = ledger.accounts.iter();
    let drains = accounts.any(|it| it.kind == AccountKind::Boundary && it.outflow > 0.0);
    // The banks of such a channel are meant as walls.
    if drains && inundation.is_bare_channel() {
        return None;
    }
    let piles = inundation.piles(simulation.model(), &simulation.snapped_lines());
    let deepest = piles.iter().map(|pile| pile.deepest);
    let deepest = deepest.max_by(|a, b| a.value.total_cmp(&b.value))?;
    let sides = piles.iter();
    let sides = sides.map(|pile| format!("{} ({})", pile.side, units.distance(pile.length)));
    Some(format!(
        "Water piled against the model's closed edge to the {}, up to {} deep at {}. Unless a \
         real wall stands there, levels nearby are too high: add a boundary or extend the terrain.",
        words::list(&Vec::from_iter(sides)),
        units.height().text(deepest.value),
        place(deepest.at?),
    ))
}

fn dry_model(simulation: &Simulation, inundation: &Inundation, units: Units) -> Option<String> {
    (simulation.is_finished() && inundation.flooded_area() == 0.0).then(|| {
        format!(
            "No water reached the depth of {} that counts as flooded. Check the inflows, the \
             rain and the initial water, and their units.",
            units.height().text(simulation.model().flood_depth),
        )
    })
}

/// A fixed step is never shortened for accuracy, so water heaps up behind a front that lags.
fn long_fixed_step(simulation: &Simulation, inundation: &Inundation) -> Option<String> {
    let model = simulation.model();
    let step = model.step?;
    let cells = model.layout.coarsened(model.pixels_per_cell);
    let [dx, dy] = cells.ground_spacing();
    let crossed = inundation.speed.value * step / dx.min(dy);
    let outrun = simulation.effort().outrun_steps;
    let sign = if step > model.duration {
        "is longer than the run".to_owned()
    } else if crossed > FLOW_COURANT {
        format!("let the fastest water cross {crossed:.0} cells at once")
    } else if outrun > FEW_STEPS {
        format!(
            "was far too long for the flood's front in {}",
            count(outrun, "step")
        )
    } else {
        return None;
    };
    Some(format!(
        "The fixed time step of {} {sign}, so depths may be far out. Shorten time.step, or remove \
         it for the automatic step.",
        words::duration(step),
    ))
}

fn fast_water(inundation: &Inundation, units: Units) -> Option<String> {
    let at = inundation
        .speed
        .at
        .filter(|_| inundation.speed.value > IMPLAUSIBLE_SPEED)?;
    Some(format!(
        "The water reached {} at {}, which is rare except below a failed dam. Look there for \
         a step in the terrain, too little friction or an inflow through too narrow an opening.",
        units.speed().text(inundation.speed.value),
        place(at),
    ))
}

/// Judged over the last tenth of the run, and only where water has a way out.
fn still_rising(simulation: &Simulation, history: &History) -> Option<String> {
    let (samples, ledger) = (&history.samples.items, simulation.ledger());
    let before = samples
        .iter()
        .rfind(|sample| sample.time <= 0.9 * simulation.time())?;
    let mut boundaries = ledger
        .accounts
        .iter()
        .filter(|a| a.kind == AccountKind::Boundary);
    let gain = ledger.current / before.stored - 1.0;
    let is_highest = samples.iter().all(|sample| sample.stored <= ledger.current);
    let is_rising = is_highest && gain.is_finite() && gain > 0.02;
    (simulation.is_finished() && is_rising && boundaries.next().is_some()).then(|| {
        format!(
            "{STILL_RISING}: the water in the model grew by {}% in the last \
             {}. The peaks may come later; lengthen time.duration and go on with --resume.",
            number((100.0 * gain).round()),
            words::duration(simulation.time() - before.time),
        )
    })
}

fn held_step(simulation: &Simulation) -> Option<String> {
    let steps = simulation.effort().steps;
    let tally = simulation.limits().into_iter().next()?;
    let &(at, held) = tally.places.first()?;
    let is_local = !matches!(tally.limit, Limit::Fixed | Limit::Growth | Limit::End);
    (is_local && steps >= 1000 && 2 * held > steps).then(|| {
        format!(
            "One place, {}, held down {}% of the time steps, through {}. If the terrain has a \
             pit or a spike there, mending it will speed up the run.",
            place(at),
            100 * held / steps,
            tally.limit.describe(),
        )
    })
}

fn hard_solves(simulation: &Simulation) -> Option<String> {
    let effort = simulation.effort();
    (effort.retried_steps > 10 && 20 * effort.retried_steps > effort.steps).then(|| {
        format!(
            "{} failed and had to be taken again, shorter. Look for abrupt changes in the \
             boundaries, structures or terrain.",
            count(effort.retried_steps, "time step"),
        )
    })
}

fn open_ledger(simulation: &Simulation) -> Option<String> {
    let error = simulation.ledger().relative_error().abs();
    (error > 1e-10 || error.is_nan()).then(|| {
        format!(
            "The volume ledger is out by {error:.1e} of all the water, where it should close to \
             1e-10. This is a fault in thalweg: please report it with the scenario."
        )
    })
}
