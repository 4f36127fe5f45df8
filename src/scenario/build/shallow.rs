//! Manning's n for thin sheets, from a field or for some classes of land use.

use super::Builder;
use super::field::Measure;
use super::friction::scaled;
use super::levels::sampled_rows;
use super::zones::{Legend, Overlay};
use crate::model::{Field, ShallowRoughness};
use crate::output::words::number;
use crate::scenario::duration::rounded;
use crate::scenario::fault::suggest;
use crate::scenario::key::Key;
use crate::scenario::keys::ground::{Friction, Shallow};

impl Builder<'_> {
    /// Where it gives no n, the `ordinary` one holds at all depths.
    pub(super) fn shallow_roughness(
        &mut self,
        friction: &Friction,
        ordinary: &Field,
    ) -> Option<ShallowRoughness> {
        let (table, shallow) = (Key::of("friction.shallow"), friction.shallow.as_ref()?);
        if self.has_fault_in(&table.parent()) {
            return None;
        }
        if matches!(ordinary, Field::Uniform(0.0)) {
            return self.refuse(
                &table,
                "deeper water has no roughness",
                "give `manning` or `zones` under [friction]",
            );
        }
        if shallow.manning.is_none() && shallow.classes.is_none() {
            return self.refuse(&table, "it gives no n", "add `manning` or `classes`");
        }
        let depths = [
            shallow.up_to.unwrap_or(0.03),
            shallow.ends_at.unwrap_or(0.1),
        ];
        // A quicker change makes the flow leap as it passes that depth.
        if depths[1] < 1.5 * depths[0] {
            let [from, to] = depths.map(rounded);
            let cause =
                format!("n would change between depths of {from} and {to} m, which is too abrupt");
            return self.refuse(&table, cause, "set `ends_at` to at least 1.5 times `up_to`");
        }
        let field = match &shallow.manning {
            Some(field) => Some(self.field(&table.child("manning"), field, Measure::Plain)?),
            None => None,
        };
        let by_class = match shallow.classes {
            Some(_) => Some(self.shallow_classes(friction, shallow)?),
            None => None,
        };
        let layout = self.frame.as_ref()?.layout;
        let over = |under, layer| match scaled(layer, friction.scale) {
            Field::Rows(layer) => Overlay::field(layer, under, layout),
            uniform => uniform,
        };
        let manning = [field, by_class]
            .into_iter()
            .flatten()
            .fold(ordinary.clone(), over);
        let roughness = ShallowRoughness { manning, depths };
        self.warn_of_surges(&roughness, ordinary);
        Some(roughness)
    }

    /// Where speed grows too quickly with depth, a steady sheet breaks into waves.
    fn warn_of_surges(&mut self, shallow: &ShallowRoughness, ordinary: &Field) -> Option<()> {
        /// Of `d ln(1/n) / d ln h`.
        const STEEPEST: f64 = 5.0;
        let (layout, [from, to]) = (self.frame.as_ref()?.layout, shallow.depths);
        let mut ratio = 1.0_f64;
        for row in sampled_rows(&layout) {
            let [own, deep] =
                [&shallow.manning, ordinary].map(|it| it.read_rows(&layout, row..row + 1));
            let ratios = own.ok()? / deep.ok()?;
            ratio = ratios
                .into_iter()
                .filter(|it| it.is_finite())
                .fold(ratio, f64::max);
        }
        let least = from + from * (ratio - 1.0) / STEEPEST;
        (to < least).then(|| {
            self.warn("friction.shallow", format!(
                "n falls {} times within {} m of depth, so steady runoff will come in surges; set `ends_at` to {:.3} or more",
                number(ratio), number(to - from), least + 5e-4,
            ));
        })
    }

    /// NaN on the classes that it leaves out.
    fn shallow_classes(&mut self, friction: &Friction, shallow: &Shallow) -> Option<Field> {
        let (key, own) = (
            Key::of("friction.shallow.classes"),
            shallow.classes.as_ref()?,
        );
        let Some((zones, all)) = friction.zones.as_ref().zip(friction.classes.as_ref()) else {
            return self.refuse(
                &key,
                "[friction] has no classes",
                "give `zones` and `classes` there, or `manning` here",
            );
        };
        for (class, n) in own {
            if !all.contains_key(class) {
                let known = Vec::from_iter(all.keys().map(String::as_str));
                return self.refuse(
                    &key.child(class),
                    "`friction.classes` has no such class",
                    suggest(class, &known),
                );
            }
            if n.0 == 0.0 {
                return self.refuse(
                    &key.child(class),
                    "a sheet needs some roughness",
                    "give an n above 0, or leave the class out",
                );
            }
        }
        let legend = Legend {
            key: Key::of("friction.classes"),
            noun: "Manning's n",
            remedy: "give each one its n in `classes`",
            values: all
                .keys()
                .map(|class| (class, own.get(class).map_or(f64::NAN, |n| n.0)))
                .collect(),
        };
        let (key, field) = (Key::of("friction.zones"), friction.zone_field.as_deref());
        self.again(|it| {
            let zoning = it.zoning(&key, zones)?;
            it.by_class(&key, &zoning, field.unwrap_or("class"), &legend)
                .map(Field::Rows)
        })
    }
}
