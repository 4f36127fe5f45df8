//! What acts on the water besides gravity: friction, wind, the Earth's rotation, eddy viscosity,
//! rain, infiltration and point sources.

mod body;
mod friction;
mod gauged_rain;
mod infiltration;
mod mixing;
mod old_forces;
mod rain;
mod shallow;
mod sources;
mod spread;
mod supply;
#[cfg(test)]
mod tests;
mod viscosity;
mod weather;

pub(crate) use body::BodyForces;
pub(crate) use friction::{cross_velocity, implicit_speed};
pub(crate) use mixing::Mixing;
pub(crate) use old_forces::OldForces;
pub(crate) use shallow::ShallowFriction;
pub(crate) use sources::Sources;
pub(crate) use supply::Supply;
pub(crate) use viscosity::EddyViscosity;
