//! The units, long profiles and assets of `[output]`.

use super::Builder;
use crate::input::Extent;
use crate::output::units::Units;
use crate::output::{Asset, Profile, Settings};
use crate::scenario::fault::suggest;
use crate::scenario::key::Key;
use crate::scenario::keys::values::{Entries, Vector};
use crate::scenario::keys::{reporting, run};

impl Builder<'_> {
    /// The other settings are left at their defaults.
    pub(super) fn reporting(&mut self, output: &run::Output) -> Settings {
        let assets = output.assets.as_ref().and_then(|file| self.assets(file));
        Settings {
            units: match output.units {
                Some(reporting::Units::Us) => Units::Us,
                Some(reporting::Units::Si) | None => Units::Si,
            },
            states_flood_depth: output.flood_depth.is_some(),
            profiles: self.profiles(&output.profile),
            assets: assets.unwrap_or_default(),
            ..Settings::default()
        }
    }

    fn profiles(&mut self, entries: &Entries<reporting::Profile>) -> Vec<Profile> {
        let profiles = entries.keyed("output.profile").filter_map(|(key, entry)| {
            let line = self.line(&key.child("line"), &entry.keys.line)?;
            let terrain = Extent::of(&self.frame.as_ref()?.layout);
            if !Extent::around(line.iter().copied())?.overlaps(&terrain) {
                let cause = format!("the line lies clear of the terrain, which covers {terrain}");
                let remedy = "give it in the terrain's map coordinates";
                return self.refuse(&key.child("line"), cause, remedy);
            }
            let name = key.name().to_owned();
            self.claim(&key, &name, &["profiles.csv"]);
            Some(Profile { name, line })
        });
        profiles.collect()
    }

    /// An asset with no name goes by its number in the file.
    fn assets(&mut self, vector: &Vector) -> Option<Vec<Asset>> {
        let key = Key::of("output.assets");
        let (features, options) = match vector {
            Vector::Path(path) => (self.features(&key, path, None, None)?, None),
            Vector::File(file) => (
                self.features(&key, &file.file, file.crs.as_ref(), file.layer.as_ref())?,
                Some(file),
            ),
        };
        let field = options.and_then(|file| file.name_field.as_deref());
        if let Some(field) = field
            && features.iter().all(|part| part.attribute(field).is_none())
        {
            let known = features.iter().take(1).flat_map(|part| &part.attributes);
            let remedy = suggest(field, &Vec::from_iter(known.map(|pair| pair.0.as_str())));
            let cause = format!("no feature has the attribute `{field}`");
            return self.refuse(&key.child("name_field"), cause, remedy);
        }
        let assets = features.chunk_by(|a, b| a.number == b.number).map(|parts| {
            let name = parts[0].attribute(field.unwrap_or("name"));
            Asset {
                name: name.map_or_else(|| parts[0].number.to_string(), str::to_owned),
                parts: parts.iter().map(|part| part.geometry.clone()).collect(),
            }
        });
        let chosen = options.and_then(|file| file.feature.as_deref());
        let is_chosen = |asset: &Asset| chosen.is_none_or(|name| name == asset.name);
        match Vec::from_iter(assets.filter(is_chosen)) {
            none if none.is_empty() => {
                let cause = format!("no feature is named `{}`", chosen.unwrap_or_default());
                self.refuse(&key.child("feature"), cause, "remove it to take them all")
            }
            assets => Some(assets),
        }
    }
}
