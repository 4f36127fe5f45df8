//! Depths that add up since a forecast began, or since midnight.

use std::ops::Range;

use ndarray::{Array2, Zip};

use super::{RainOptions, Source};
use crate::input::error::{Note, Result};
use crate::input::raster::Window;

const HOUR: f64 = 3600.0;
const DAY: f64 = 86_400.0;
/// Packing makes a total waver by up to this many metres.
const WAVER: f64 = 1e-4;
/// How many grids away a missing total is looked for.
const REACH: usize = 24;

#[derive(Debug)]
pub(super) struct Totals {
    /// For each grid, when its total began anew, if it does not go on from the grid before.
    pub restarts: Vec<Option<f64>>,
    /// The grids that lack values which others have.
    patchy: Vec<bool>,
}

/// From one grid to the next, summed over the pixels under the model, m.
#[derive(Clone, Copy, Default)]
struct Change {
    before: f64,
    gain: f64,
    /// Of the pixels that fall by more than they waver.
    loss: f64,
    missing: usize,
}

impl Totals {
    /// `None` where each grid holds its own period's rain. Only the grids `near` the run are read.
    pub fn find(
        source: &Source,
        near: Range<usize>,
        options: &RainOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Option<Self>> {
        let (stack, times) = (&source.stack, &source.stack.times);
        let has_bounds = times[0].bounds.is_some();
        if !stack.holds_depths() || !options.cumulative.unwrap_or(!has_bounds) {
            return Ok(None);
        }
        let changes = near.clone().map(|grid| Change::of(source, grid));
        let changes = changes.collect::<Result<Vec<_>>>()?;
        let grids_where = |test: fn(&Change) -> bool| {
            let found = near
                .clone()
                .zip(&changes)
                .filter(|(_, change)| test(change));
            Vec::from_iter(found.map(|(grid, _)| grid))
        };
        // The time at which a total starts anew is that of the grid before.
        let [falls, drops] = [
            |it: &Change| it.loss > 0.0,
            |it: &Change| it.loss > 0.1 * it.before,
        ]
        .map(|test: fn(&Change) -> bool| grids_where(test))
        .map(|grids| Vec::from_iter(grids.into_iter().map(|grid| times[grid - 1].stamp)));
        let cycle = [DAY, 12.0 * HOUR, 6.0 * HOUR, 3.0 * HOUR]
            .into_iter()
            .find(|cycle| drops.iter().all(|time| (time - drops[0]) % cycle == 0.0));
        let is_accumulated = stack.says("GRIB_stepType") == "accum";
        let at_midnight = falls.iter().all(|time| time % DAY == 0.0);

        if options.cumulative.is_none() {
            let rises = grids_where(|it| it.loss == 0.0 && it.gain > WAVER).len();
            let kept = grids_where(|it| it.loss == 0.0 && it.before > WAVER).len();
            let is_forecast = falls.is_empty() && times[0].issued.is_some() && rises > 1;
            let is_daily = at_midnight && rises > 0 && kept >= 12.max(3 * falls.len());
            if !(is_accumulated && (is_forecast || is_daily)) {
                let restart = cycle.is_some() && kept >= 4 * falls.len();
                let is_growing = rises > 2 && restart || is_accumulated && at_midnight && kept > 1;
                let text = "its depths hardly ever fall; set `cumulative = true` if they are running totals, or `cumulative = false` if not";
                notes.extend(is_growing.then(|| Note::Warning(text.into())));
                return Ok(None);
            }
            let text = "its depths were taken as running totals, since they fall only where such totals restart; set `cumulative` to true to confirm, or to false";
            notes.push(Note::Warning(text.into()));
        }

        let overlap = times.windows(2).any(|pair| {
            (pair[0].bounds.zip(pair[1].bounds)).is_some_and(|(before, own)| own[0] < before[1])
        });
        let restart = |grid: usize| {
            let own = times[grid];
            let before = grid.checked_sub(1).map(|before| times[before].stamp);
            let stated = own
                .bounds
                .filter(|_| overlap || grid == 0)
                .map(|ends| ends[0]);
            if let Some(began) = stated.or(own.issued.filter(|_| !has_bounds && drops.is_empty())) {
                return before.is_none_or(|before| began >= before).then_some(began);
            }
            let before = before.or_else(|| Some(2.0 * own.stamp - times.get(1)?.stamp))?;
            // A restart does not show where the first rain of a day is more than all of the last's.
            let is_due = (drops.first().zip(cycle))
                .is_some_and(|(first, cycle)| (before - first) % cycle == 0.0);
            is_due.then_some(before)
        };
        if let (None, false, Some(&grid)) =
            (cycle, overlap, grids_where(|it| it.loss > 0.0).first())
        {
            return Err(stack.error(
                grid,
                format!(
                    "its totals fall at irregular times, first in grid {}",
                    grid + 1
                ),
                "set `cumulative = false` if each grid holds the depth of one period",
            ));
        }
        if let Some(first) = drops.first() {
            let text = format!("its totals restart every {} h", cycle.unwrap_or(DAY) / HOUR);
            // Weather services start theirs at the synoptic hours.
            notes.push(match overlap || first % (3.0 * HOUR) == 0.0 {
                true => Note::Info(text),
                false => Note::Warning(format!("{text}, as it seems from where they fall; if they are no totals, set `cumulative = false`")),
            });
        }
        let fewest = changes.iter().map(|change| change.missing).min();
        let mut patchy = vec![false; times.len()];
        for (grid, change) in near.clone().zip(&changes) {
            patchy[grid] = Some(change.missing) > fewest;
        }
        let restarts = (0..times.len()).map(restart).collect();
        Ok(Some(Self { restarts, patchy }))
    }

    /// The depth, m, that fell up to `grid` since the one before.
    pub fn increment(&self, source: &Source, grid: usize, window: &Window) -> Result<Array2<f64>> {
        let mut depths = self.bridged(source, grid, window)?;
        if grid > 0 && self.restarts[grid].is_none() {
            depths -= &self.bridged(source, grid - 1, window)?;
        }
        Ok(depths)
    }

    /// The totals, with a missing one on the line between those around it, so that no rain is lost.
    fn bridged(&self, source: &Source, grid: usize, window: &Window) -> Result<Array2<f64>> {
        let mut totals = source.read(grid, window)?;
        if !self.patchy[grid] {
            return Ok(totals);
        }
        let stamp = |grid: usize| source.stack.times[grid].stamp;
        let first = (0..=grid).rfind(|&other| self.restarts[other].is_some());
        let earlier = (first.unwrap_or(0)..grid).rev();
        let later = (grid + 1..self.restarts.len()).take_while(|&it| self.restarts[it].is_none());
        let nearest = |grids: &mut dyn Iterator<Item = usize>| {
            let mut found = Array2::from_elem(window.shape(), [f64::NAN; 2]);
            for other in grids.take(REACH) {
                Zip::from(&mut found)
                    .and(&source.read(other, window)?)
                    .for_each(|found, &total| {
                        if found[1].is_nan() {
                            *found = [stamp(other), total];
                        }
                    });
                if !self.patchy[other] {
                    break;
                }
            }
            Ok(found)
        };
        let (before, after) = (nearest(&mut { earlier })?, nearest(&mut { later })?);
        let began = first.and_then(|first| self.restarts[first]);
        Zip::from(&mut totals)
            .and(&before)
            .and(&after)
            .for_each(|total, &before, &[to, high]| {
                let [from, low] = began
                    .filter(|_| before[1].is_nan())
                    .map_or(before, |it| [it, 0.0]);
                if total.is_nan() {
                    *total = low + (high - low) * (stamp(grid) - from) / (to - from);
                }
            });
        Ok(totals)
    }
}

impl Change {
    fn of(source: &Source, grid: usize) -> Result<Self> {
        let mut change = Self::default();
        for window in source.bands() {
            let read = |grid| source.under_model(&window, |window| source.read(grid, window));
            let (now, before) = (read(grid)?, read(grid.saturating_sub(1))?);
            for (now, &before) in now.into_iter().zip(&before) {
                change.missing += usize::from(now.is_nan());
                if !(now - before).is_nan() {
                    change.before += before;
                    change.gain += (now - before).max(0.0);
                    change.loss += if before - now > WAVER {
                        before - now
                    } else {
                        0.0
                    };
                }
            }
        }
        Ok(change)
    }
}
