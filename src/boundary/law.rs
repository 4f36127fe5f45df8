//! What flows through one rim face, for each kind of boundary.

use super::{Memory, Opening, RimFace, shared};
use crate::grid::{FILM, StepContext, Wetted};
use crate::model::{Condition, GRAVITY, Radiated};

/// Tailwater below this share of the energy head leaves the flow over a brink untouched.
const MODULAR_LIMIT: f64 = 2.0 / 3.0;
/// A radiation boundary of level learns the steady current in this many crossings by a wave.
const CROSSINGS: f64 = 10.0;

/// The inner cell. Velocities are those at the start of the step, m/s.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Inside {
    pub old_level: f64,
    /// The best guess at the new level.
    pub level: f64,
    /// Outward, across the cell's far face.
    pub normal: f64,
    pub tangential: f64,
}

/// The flow out through a face at the guessed level, for each metre of its width.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Outflow {
    /// m²/s.
    pub discharge: f64,
    /// Its derivative by the inner level, m/s; never negative.
    pub slope: f64,
    /// The depth at which it flows, m.
    pub depth: f64,
    pub one_way: bool,
}

/// A face that water may cross in a step.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Crossing {
    /// Its place among all the rim faces.
    pub number: usize,
    pub inside: Inside,
    /// The velocity head that water may bring in across a level boundary, m. `None` if any.
    pub free_head: Option<f64>,
    pub memory: Memory,
    pub outflow: Outflow,
}

/// The level up to which a boundary lets water onto dry ground in this step, m. `inside` has
/// the faces that may have water behind them, each with its inner level.
pub(super) fn entry_level<'a>(
    context: StepContext<'_>,
    condition: &Condition,
    rims: &[RimFace],
    inside: impl Iterator<Item = (&'a RimFace, f64)>,
) -> f64 {
    let (start, end) = (context.step.start, context.step.end());
    match condition {
        Condition::WaterLevel(level) => level.at(end),
        Condition::Stations(stations) => stations.highest(end),
        Condition::Depth(depth) if depth.at(end) > 0.0 => f64::INFINITY,
        Condition::Discharge { discharge, depth } => {
            let depth = depth.as_ref().map(|depth| depth.mean(start, end));
            shared::inflow_level(context, discharge.mean(start, end), depth, rims, inside)
        }
        _ => f64::NEG_INFINITY,
    }
}

/// Sets the outflows of an opening's `live` faces.
pub(super) fn outflows(
    context: StepContext<'_>,
    opening: &Opening,
    faces: &[RimFace],
    live: &mut [Crossing],
) {
    let (start, end, condition) = (context.step.start, context.step.end(), &opening.condition);
    let mut each = |law: &dyn Fn(&RimFace, &Crossing) -> Outflow| {
        for crossing in live.iter_mut() {
            crossing.outflow = law(&faces[crossing.number], crossing);
        }
    };
    match condition {
        Condition::Free => each(&|rim, it| brink(rim, it.inside)),
        Condition::NormalDepth { slope } => each(&|rim, it| uniform(rim, it.inside, *slope)),
        Condition::Velocity(velocity) => {
            each(&|rim, it| moving(rim, it.inside, -velocity.mean(start, end)))
        }
        Condition::WaterLevel(_) => {
            each(&|rim, it| against_level(context, rim, it, opening.entry_level))
        }
        Condition::Depth(depth) => {
            each(&|rim, it| against_level(context, rim, it, rim.lowest - rim.drop + depth.at(end)))
        }
        Condition::Stations(stations) => each(&|rim, it| {
            let at = context.grid.layout.to_map(rim.face.midpoint());
            against_level(context, rim, it, stations.level_at(at, end))
        }),
        Condition::Radiation(_) => each(&|rim, it| radiating(context, rim, it.inside, it.memory)),
        Condition::RatingCurve(curve) => shared::rated(context, opening, curve, faces, live),
        Condition::Discharge { discharge, .. } => {
            let whole = [-discharge.mean(start, end), 0.0];
            shared::share(
                context,
                opening,
                opening.entry_level,
                |_| whole,
                faces,
                live,
            );
        }
    }
}

/// Critical flow, or the flow as it comes if that is faster. No face passes more.
pub(super) fn brink(rim: &RimFace, inside: Inside) -> Outflow {
    let wetted = rim.profile.wetted(inside.level);
    let velocity = (wetted.celerity() * rim.cosine).max(inside.normal);
    Outflow {
        discharge: wetted.depth * velocity,
        slope: 1.5 * wetted.width * velocity,
        depth: wetted.depth,
        one_way: true,
    }
}

/// Manning's law. Of a current that crosses the rim at an angle, only a part leaves by each face.
fn uniform(rim: &RimFace, inside: Inside, slope: f64) -> Outflow {
    let wetted = rim.profile.wetted(inside.level);
    if wetted.depth == 0.0 {
        return Outflow::default();
    }
    let speed = wetted.conveyance * slope.sqrt() / wetted.depth;
    let across = (1.0 - (inside.tangential / speed).powi(2)).max(0.25).sqrt();
    let velocity = speed
        * if rim.cosine < 0.99 {
            rim.cosine
        } else {
            across
        };
    Outflow {
        discharge: wetted.depth * velocity,
        slope: 5.0 / 3.0 * wetted.width * velocity,
        depth: wetted.depth,
        one_way: true,
    }
}

fn moving(rim: &RimFace, inside: Inside, outward: f64) -> Outflow {
    let (wetted, velocity) = (rim.profile.wetted(inside.level), outward * rim.cosine);
    let slope = wetted.width * velocity.max(0.0);
    Outflow {
        discharge: wetted.depth * velocity,
        slope,
        depth: wetted.depth,
        one_way: velocity > 0.0,
    }
}

/// The momentum equation over the half cell between the centre and the line, unless one side is so
/// much lower that the flow between them is critical.
fn against_level(
    context: StepContext<'_>,
    rim: &RimFace,
    crossing: &Crossing,
    level: f64,
) -> Outflow {
    let &Crossing {
        inside,
        memory,
        free_head,
        ..
    } = crossing;
    let (lowest, fall) = (rim.lowest, inside.level - level);
    let (inner_depth, outer_depth) = (inside.level - lowest, level - lowest + rim.drop);
    let head = inner_depth + inside.normal.max(0.0).powi(2) / (2.0 * GRAVITY);
    if level <= lowest - rim.drop.max(0.0)
        || (inner_depth > 0.0 && outer_depth < MODULAR_LIMIT * head)
    {
        return brink(rim, inside);
    }
    let wetted = rim.profile.wetted(level + rim.drop);
    if wetted.depth <= f64::from(FILM) || (inner_depth <= 0.0 && level <= lowest) {
        return Outflow::default();
    }
    let critical = wetted.celerity();
    let head =
        outer_depth + free_head.map_or(0.5 * outer_depth, |head| head.min(0.5 * outer_depth));
    let choked = rim.profile.wetted(lowest + MODULAR_LIMIT * head);
    let most = choked.depth * choked.celerity() * rim.cosine;
    // The slope shuts the inflow off as the levels meet.
    let over_brink = Outflow {
        discharge: -most,
        slope: most / (-fall).max(1e-3 * outer_depth),
        depth: choked.depth,
        one_way: false,
    };
    if fall < 0.0 && inner_depth < MODULAR_LIMIT * head {
        return over_brink;
    }
    let (length, spacing) = (context.step.length, context.grid.spacing()[rim.face.axis]);
    let courant = memory.velocity.max(0.0) * length / spacing;
    let pull = GRAVITY * length / (0.5 * spacing);
    // Outside, the water has the level and the free head. What comes in pays `u² / 2g` out of both,
    // at its new speed: at the old one, a long step would overshoot.
    let (given, pays) = (free_head.unwrap_or(0.0), free_head.is_some());
    let driven =
        (memory.velocity + courant * inside.normal + pull * (fall - given)) / (1.0 + courant);
    let entry = if pays && driven < 0.0 {
        1.0 / spacing
    } else {
        0.0
    };
    let [friction, entry] = [drag(wetted), entry].map(|drag| length * drag / (1.0 + courant));
    let speed = 2.0 * driven.abs() / (1.0 + (1.0 + 4.0 * (friction + entry) * driven.abs()).sqrt());
    let rubbing = speed
        .min(critical.max(memory.velocity))
        .hypot(inside.tangential);
    let damping = 1.0 + friction * rubbing + entry * speed;
    let slope = wetted.depth * pull / ((1.0 + courant) * damping);
    if fall < 0.0 && -wetted.depth * driven / damping > most {
        return over_brink;
    }
    Outflow {
        discharge: wetted.depth * driven / damping,
        slope,
        depth: wetted.depth,
        one_way: false,
    }
}

fn drag(wetted: Wetted) -> f64 {
    GRAVITY * (wetted.depth / wetted.conveyance).powi(2)
}

/// MOD_FreeSurf2D's eqs 17 and 18 say that velocity and level leave at the wave's speed. Then
/// the incoming invariant `u − 2c` keeps its value, which gives the velocity from the level.
fn radiating(context: StepContext<'_>, rim: &RimFace, inside: Inside, memory: Memory) -> Outflow {
    let theta = context.step.theta;
    let level = inside.old_level + theta * (inside.level - inside.old_level);
    let (wetted, still) = (rim.profile.wetted(level), rim.profile.wetted(rim.still[0]));
    let celerity = wetted.celerity();
    if celerity == 0.0 {
        return Outflow::default();
    }
    let wave =
        2.0 * GRAVITY * (level - rim.still[0].max(rim.lowest)) / (celerity + still.celerity());
    let velocity = (memory.current + wave * rim.cosine).max(-celerity);
    if velocity > celerity.max(inside.normal) {
        return brink(rim, inside);
    }
    let slope = theta * wetted.width * (celerity * rim.cosine + velocity.max(0.0));
    Outflow {
        discharge: wetted.depth * velocity,
        slope,
        depth: wetted.depth,
        one_way: false,
    }
}

impl Memory {
    /// Takes in the `discharge`, m²/s, that left in a step.
    pub(super) fn update(
        &mut self,
        context: StepContext<'_>,
        condition: &Condition,
        rim: &RimFace,
        outflow: &Outflow,
        discharge: f64,
    ) {
        let celerity = (GRAVITY * outflow.depth).sqrt();
        self.velocity = 0.0;
        if outflow.depth > f64::from(FILM) {
            // The depth is a guess, which may be far too small where the face has just got wet.
            let fastest = (outflow.discharge / outflow.depth).abs() + celerity;
            self.velocity = (discharge / outflow.depth).clamp(-fastest, fastest);
        }
        if matches!(condition, Condition::Radiation(Radiated::Level)) {
            // A lasting current is no wave, and in time it leaves at the level of time zero.
            let layout = &context.grid.layout;
            let extent = [layout.columns, layout.rows][rim.face.axis] as f64
                * context.grid.spacing()[rim.face.axis];
            let learnt = 1.0 - (-context.step.length * celerity / (CROSSINGS * extent)).exp();
            self.current += learnt * (self.velocity - self.current);
        }
    }
}
