//! Viscosity.

use super::Builder;
use crate::model::Viscosity;
use crate::scenario::key::Key;
use crate::scenario::keys::forcing as keys;

impl Builder<'_> {
    pub(super) fn viscosity(&mut self, viscosity: &keys::Viscosity) -> Option<Viscosity> {
        if viscosity.constant.or(viscosity.smagorinsky).is_none() {
            return self.incomplete(
                &Key::of("viscosity"),
                "the table is empty",
                "add `constant` or `smagorinsky`, or remove the table",
            );
        }
        Some(Viscosity {
            constant: viscosity.constant.unwrap_or(0.0),
            smagorinsky: viscosity.smagorinsky.unwrap_or(0.0),
        })
    }
}
