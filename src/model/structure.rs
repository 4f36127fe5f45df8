//! Levees, gates, culverts, bridges and pumps as the user states them. Sizes and levels are metres.

use super::{Point, Series};

#[derive(Clone, Debug)]
pub(crate) struct Structure {
    pub name: String,
    pub kind: StructureKind,
}

#[derive(Clone, Debug)]
pub(crate) enum StructureKind {
    Weir(Weir),
    Gate(Gate),
    Culvert(Culvert),
    Bridge(Bridge),
    Pump(Pump),
    Rating(Rating),
}

impl StructureKind {
    /// Its `type` in a scenario.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Weir(_) => "weir",
            Self::Gate(_) => "gate",
            Self::Culvert(_) => "culvert",
            Self::Bridge(_) => "bridge",
            Self::Pump(_) => "pump",
            Self::Rating(_) => "rating",
        }
    }

    /// Where it lies on the map: along its lines, or from end to end.
    pub fn lines(&self) -> Vec<Vec<Point>> {
        match self {
            Self::Weir(weir) => weir.parts.iter().map(|part| part.line.clone()).collect(),
            Self::Gate(Gate { line, .. }) | Self::Bridge(Bridge { line, .. }) => vec![line.clone()],
            Self::Culvert(Culvert { from, to, .. }) | Self::Rating(Rating { from, to, .. }) => {
                vec![vec![*from, *to]]
            }
            Self::Pump(pump) => vec![vec![pump.from, pump.to.unwrap_or(pump.from)]],
        }
    }

    pub fn breaches(&self) -> &[Breach] {
        match self {
            Self::Weir(weir) => &weir.breaches,
            _ => &[],
        }
    }

    pub fn operation(&self) -> Option<&Operation> {
        match self {
            Self::Weir(weir) => weir.movable_crest.as_ref(),
            Self::Gate(gate) => Some(&gate.opening),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Weir {
    pub parts: Vec<CrestLine>,
    /// m^½/s.
    pub coefficient: f64,
    pub breaches: Vec<Breach>,
    /// The level of a flap or a board, which counts where it is above the fixed crest.
    pub movable_crest: Option<Operation>,
}

impl Weir {
    /// A level crest of the usual coefficient.
    pub fn level(line: Vec<Point>, crest: f64) -> Self {
        Self {
            parts: vec![CrestLine {
                crest: vec![crest; line.len()],
                line,
            }],
            coefficient: 1.7,
            breaches: Vec::new(),
            movable_crest: None,
        }
    }
}

/// `crest` has one level for each vertex of `line`.
#[derive(Clone, Debug)]
pub(crate) struct CrestLine {
    pub line: Vec<Point>,
    pub crest: Vec<f64>,
}

/// A gap that opens about the point of the levee nearest `at`. Over `duration` seconds it widens
/// evenly from nothing to `width`, and its floor falls evenly from the crest to `bottom`.
#[derive(Clone, Debug)]
pub(crate) struct Breach {
    pub at: Point,
    pub trigger: BreachTrigger,
    pub width: f64,
    pub bottom: f64,
    pub duration: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum BreachTrigger {
    /// Model time, s.
    Time(f64),
    /// The water level on either side of the levee at the breach.
    Level(f64),
}

/// A sluice gate whose lip stands `opening` above its sill.
#[derive(Clone, Debug)]
pub(crate) struct Gate {
    pub line: Vec<Point>,
    pub sill: f64,
    pub opening: Operation,
    pub coefficient: f64,
}

/// How a gate's lip or a weir's crest moves.
#[derive(Clone, Debug)]
pub(crate) struct Operation {
    /// The position to make for: against time, or against the level at the `gauge`.
    pub target: Series,
    pub gauge: Option<Point>,
    /// m/s; may be infinite.
    pub speed: f64,
}

impl Operation {
    pub fn in_time(target: Series) -> Self {
        Self {
            target,
            gauge: None,
            speed: f64::INFINITY,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Culvert {
    pub from: Point,
    pub to: Point,
    pub barrel: Barrel,
    /// How many lie side by side.
    pub barrels: f64,
    /// The share of their area that is lost.
    pub blockage: f64,
    /// At `from` and at `to`.
    pub inverts: [f64; 2],
    pub losses: Losses,
    /// Whether water passes from `from` to `to` only.
    pub flap: bool,
}

impl Culvert {
    /// One clear, level barrel of the usual coefficient.
    pub fn plain([from, to]: [Point; 2], barrel: Barrel, invert: f64) -> Self {
        Self {
            from,
            to,
            barrel,
            barrels: 1.0,
            blockage: 0.0,
            inverts: [invert; 2],
            losses: Losses::Coefficient(0.6),
            flap: false,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Barrel {
    Round { diameter: f64 },
    Box { width: f64, height: f64 },
}

impl Barrel {
    pub fn span(self) -> f64 {
        let (Self::Round { diameter: span } | Self::Box { width: span, .. }) = self;
        span
    }

    pub fn rise(self) -> f64 {
        let (Self::Round { diameter: rise } | Self::Box { height: rise, .. }) = self;
        rise
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Losses {
    /// One discharge coefficient stands for them all.
    Coefficient(f64),
    /// By FHWA's HDS-5.
    Hds5 {
        inlet: Inlet,
        length: f64,
        manning: f64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Inlet {
    PipeSquareHeadwall,
    PipeGrooveHeadwall,
    PipeGrooveProjecting,
    CorrugatedHeadwall,
    CorrugatedMitred,
    CorrugatedProjecting,
    BoxFlaredWingwalls,
    BoxSquareWingwalls,
    BoxParallelWingwalls,
    BoxBevelledHeadwall,
}

/// A deck along `line`, with a `soffit` and a `top` at each vertex.
#[derive(Clone, Debug)]
pub(crate) struct Bridge {
    pub line: Vec<Point>,
    /// Of the deck, along the flow.
    pub width: f64,
    pub soffit: Vec<f64>,
    pub top: Vec<f64>,
    pub piers: Vec<Pier>,
    /// The share of the opening that debris takes.
    pub blockage: f64,
    /// Of the deck as a weir, m^½/s.
    pub coefficient: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pier {
    pub at: Point,
    pub width: f64,
    /// The drag coefficient of its nose.
    pub drag: f64,
}

/// Holds its intake at `level` with up to `capacity` m³/s; without `to` the water leaves.
#[derive(Clone, Debug)]
pub(crate) struct Pump {
    pub from: Point,
    pub to: Option<Point>,
    pub level: f64,
    /// Once it has drawn down to `level`, it rests until its intake is at this one.
    pub start: Option<f64>,
    /// Against the lift.
    pub capacity: Series,
    /// The level of its delivery pipe: it lifts at least so high.
    pub outlet: Option<f64>,
}

impl Pump {
    pub fn holding(from: Point, to: Option<Point>, level: f64, capacity: f64) -> Self {
        Self {
            from,
            to,
            level,
            start: None,
            capacity: Series::constant(capacity),
            outlet: None,
        }
    }
}

/// A structure that is known by its free flow against the head over its `sill`.
#[derive(Clone, Debug)]
pub(crate) struct Rating {
    pub from: Point,
    pub to: Point,
    /// Of its mouths.
    pub width: f64,
    pub sill: f64,
    /// Starts at no head and no flow.
    pub discharge: Series,
    pub flap: bool,
}
