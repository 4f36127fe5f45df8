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
