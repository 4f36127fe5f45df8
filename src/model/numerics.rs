//! Choices among numerical methods.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Numerics {
    pub departure: Departure,
    pub advection: Advection,
    /// The implicit share of the free surface, from 0.5 to 1.
    pub theta: Option<f64>,
    pub wetting: Wetting,
    pub structures: StructureSolver,
    /// The free-surface solve's residual, as a share of the typical depth: 1e-7 to 1e-2.
    pub tolerance: Option<f64>,
    /// The loss of speed across a cell, as a share of the wave speed, from which it counts as a jump.
    pub jump_onset: Option<f64>,
    /// Whether each of [`Closure::ALL`] is turned off.
    pub without: [bool; Closure::ALL.len()],
}

impl Numerics {
    /// Whether a closure is at work. Some have no place in a scheme other than the default.
    pub fn has(&self, closure: Closure) -> bool {
        let applies = match closure {
            Closure::Sheets | Closure::EntryHead => true,
            Closure::Slopes | Closure::Crests | Closure::Stairs => {
                self.advection != Advection::SemiLagrangian
            }
            _ => self.advection == Advection::Hybrid,
        };
        applies && !self.without[closure as usize]
    }
}

/// A part of the default scheme that can be turned off; `docs/method.md` has the table.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema,
)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Closure {
    /// Semi-Lagrangian paths, where they agree with the balance of forces.
    Paths,
    /// Conserved momentum at bores, jumps and sudden changes of section.
    Jumps,
    /// Damping of eddies that are too small for the grid.
    EddyDamping,
    /// Turbulent mixing in shear layers, where no viscosity is stated.
    Mixing,
    /// The steps of a slanting wall are seen as the straight wall.
    Stairs,
    /// The current breaks away at sharp corners.
    Corners,
    /// No crest passes more than critical flow.
    Crests,
    /// Bed and water slope within each cell.
    Slopes,
    /// On a steep subgrid cell the water runs as a sheet.
    Sheets,
    /// Water that enters by a level boundary pays for its speed.
    EntryHead,
}

impl Closure {
    pub const ALL: [Self; 10] = [
        Self::Paths,
        Self::Jumps,
        Self::EddyDamping,
        Self::Mixing,
        Self::Stairs,
        Self::Corners,
        Self::Crests,
        Self::Slopes,
        Self::Sheets,
        Self::EntryHead,
    ];
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Departure {
    #[default]
    Sut,
    Euler,
    Rk4,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Advection {
    #[default]
    Hybrid,
    /// Martin and Gorelick's scheme as published.
    SemiLagrangian,
    None,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Wetting {
    #[default]
    Newton,
    DampedNewton,
    Complementarity,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum StructureSolver {
    /// Kanzow and Petra.
    #[default]
    LeastSquares,
    /// Kanzow and Pieper.
    JacobianSmoothing,
    /// Bonettini and Tinti.
    InexactNewton,
}

impl super::Model {
    /// The closures that are at work in this model.
    pub(crate) fn closures(&self) -> Vec<Closure> {
        let applies = |closure: &Closure| match closure {
            Closure::Mixing => self.viscosity.is_none(),
            Closure::Sheets => self.pixels_per_cell != [1, 1],
            _ => true,
        };
        let on = Closure::ALL
            .into_iter()
            .filter(|&closure| self.numerics.has(closure));
        on.filter(applies).collect()
    }
}
