//! What moves: gates, movable crests, pumps that start and stop, and breaches.

use std::sync::Arc;

use super::Placed;
use super::ends::Water;
use super::law::{Control, DRY, Gravity, Piece};
use super::memory::State;
use super::passage::{Breachable, Law, Passage};
use crate::grid::Step;
use crate::model::{Breach, BreachTrigger, Series, StructureKind};

/// The share of a change in the gauge's height over a gate's own water that is taken up in a step.
/// Taken at once, it would feed the pool's seiches, which a long step does not follow.
const UPTAKE: f64 = 0.2;

/// A gate's opening or a movable crest's level at the end of a step, m.
#[derive(Clone, Debug)]
pub(super) struct Position {
    /// The least and the greatest that it can reach.
    reach: [f64; 2],
    /// Against the level at a gauge.
    target: Option<Arc<Series>>,
    /// The gauge is taken to move with the water at this end of the passage, this much higher. So
    /// the control acts at the new time, and does not hunt at a long step.
    end: usize,
    /// For each end, while the gauge is wet.
    pub offsets: Option<[f64; 2]>,
}

impl Default for Position {
    fn default() -> Self {
        Self {
            reach: [f64::NEG_INFINITY; 2],
            target: None,
            end: 0,
            offsets: None,
        }
    }
}

impl Position {
    pub fn following(target: Arc<Series>) -> Self {
        Self {
            target: Some(target),
            ..Self::default()
        }
    }

    /// The end whose water moves it within the step, if one does.
    pub fn sensing_end(&self) -> Option<usize> {
        self.offsets.map(|_| self.end)
    }

    pub fn at(&self, levels: [f64; 2]) -> f64 {
        match (&self.target, self.offsets) {
            (Some(target), Some(offsets)) => {
                let wanted = target.at(levels[self.end] + offsets[self.end]);
                wanted.clamp(self.reach[0], self.reach[1])
            }
            _ => self.reach[0],
        }
    }
}

impl Placed {
    /// Sets its `passages` for a step.
    pub(super) fn operate(
        &self,
        passages: &mut [Passage],
        state: &State,
        water: &[Water],
        step: Step,
    ) {
        self.steer(passages, state.position, water, step);
        let breaches = self.kind.breaches().iter().zip(&state.breaches);
        let grown = Vec::from_iter(breaches.map(|(breach, start)| {
            start.map_or(0.0, |start| {
                ((step.end() - start) / breach.duration.max(1e-9)).clamp(0.0, 1.0)
            })
        }));
        for passage in passages {
            match (&mut passage.law, &passage.breachable) {
                (Law::Pump(pump), _) => pump.is_resting = !state.is_running,
                (Law::Gravity(Gravity::Crest(crest)), Some(part)) => {
                    crest.pieces = self.cut(part, &grown);
                }
                _ => {}
            }
        }
    }

    fn steer(&self, passages: &mut [Passage], last: Option<f64>, water: &[Water], step: Step) {
        let Some(operation) = self.kind.operation() else {
            return;
        };
        let (target, travel) = (&operation.target, operation.speed * step.length);
        let gauge = (self.gauge).map(|(node, ground)| (water[node].old_level.max(ground), ground));
        let last = last.unwrap_or(target.at(gauge.map_or(step.start, |gauge| gauge.0)));
        let reach = [last - travel, last + travel];
        for passage in passages {
            let position = &mut passage.position;
            match gauge {
                Some((level, ground)) if level > ground => {
                    // A control that opens as its gauge rises drains the upper side. One that shuts
                    // guards the lower side.
                    let levels = passage.way.nodes.map(|node| water[node].old_level);
                    let upper = usize::from(levels[0] < levels[1]);
                    let is_gate = matches!(self.kind, StructureKind::Gate(_));
                    let opens = rises_near(target, level) == is_gate;
                    position.end = if opens { upper } else { 1 - upper };
                    let calm = |node: usize| water[node].calm_level;
                    let at_gauge = self.gauge.map_or(level, |(node, _)| calm(node));
                    let now = passage.way.nodes.map(|node| at_gauge - calm(node));
                    let last = position.offsets.unwrap_or(now);
                    position.offsets =
                        Some([0, 1].map(|it| last[it] + UPTAKE * (now[it] - last[it])));
                    position.reach = reach;
                }
                _ => {
                    let wanted = target.at(gauge.map_or(step.end(), |gauge| gauge.0));
                    position.offsets = None;
                    position.reach = [wanted.clamp(reach[0], reach[1]); 2];
                }
            }
        }
    }

    /// What a part of a levee is, once each breach has `grown` by a share of its way.
    fn cut(&self, part: &Breachable, grown: &[f64]) -> Vec<Piece> {
        let gap = |number: usize| {
            let half = 0.5 * grown[number] * self.kind.breaches()[number].width;
            [-half, half].map(|side| self.breach_centres[number] + side)
        };
        let Some((number, floor)) = part.gap else {
            return (0..grown.len()).fold(part.pieces.clone(), |pieces, number| {
                let [start, end] = gap(number);
                let sides = [[f64::NEG_INFINITY, start], [end, f64::INFINITY]];
                let left = |piece: Piece| sides.map(|side| piece.within(side));
                pieces.into_iter().flat_map(left).flatten().collect()
            });
        };
        let bottom = self.kind.breaches()[number].bottom;
        let lowered =
            |crest: f64| (crest + grown[number] * (bottom - crest).min(0.0)).max(floor.min(crest));
        let opened = part.pieces.iter().filter_map(|it| it.within(gap(number)));
        Vec::from_iter(opened.map(|piece| Piece {
            level: piece.level.map(lowered),
            ..piece
        }))
    }

    /// Notes where a step has left it, and starts the breaches that are due.
    pub(super) fn settle(&self, passages: &[Passage], state: &mut State, step: Step) {
        if self.kind.operation().is_some() {
            let positions = passages.iter().map(|it| it.position.at(it.solution.levels));
            state.position = Some(positions.sum::<f64>() / passages.len() as f64);
        }
        for passage in passages {
            if let Law::Pump(_) = passage.law {
                state.is_running = match state.is_running {
                    true => passage.control() == Some(Control::Capacity),
                    false => passage.solution.flow > 0.0,
                };
            }
            if let Some(Breachable {
                pieces,
                gap: Some((number, _)),
            }) = &passage.breachable
                && let Breach {
                    trigger: BreachTrigger::Level(trigger),
                    ..
                } = self.kind.breaches()[*number]
            {
                let centre = self.breach_centres[*number];
                let holds =
                    |piece: &Piece| (piece.chainage[0]..=piece.chainage[1]).contains(&centre);
                let levels = passage.solution.levels;
                let is_high = |end: usize| levels[end] >= trigger.max(passage.floors[end] + DRY);
                if pieces.iter().any(holds) && (0..2).any(is_high) {
                    state.breaches[*number].get_or_insert(step.end());
                }
            }
        }
    }
}

/// Whether the sloping piece of a curve that is nearest to `level` rises.
fn rises_near(curve: &Series, level: f64) -> bool {
    let sloping = curve.points().windows(2).filter(|it| it[0].1 != it[1].1);
    let distance = |piece: &[(f64, f64)]| (piece[0].0 - level).max(level - piece[1].0);
    let nearest = sloping.min_by(|a, b| distance(a).total_cmp(&distance(b)));
    nearest.is_some_and(|piece| piece[1].1 > piece[0].1)
}
