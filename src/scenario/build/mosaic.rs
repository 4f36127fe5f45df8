//! The terrain's rasters: one, a list, or those that fit a pattern.

use std::path::{Path, PathBuf};

use super::{ASSUMED_UNIT, Builder};
use crate::input::{
    CrsKind, Extent, Frame, MosaicTile, Note, Noted, Quantity, Raster, RasterOptions, Unit,
    covering,
};
use crate::output::words::count;
use crate::scenario::key::Key;
use crate::scenario::keys::ground::{Elevation, Terrain, Tiles};

/// One raster, with what its entry says of it.
pub(super) struct Listed {
    pub key: Key,
    pub path: PathBuf,
    pub raster: Noted<Raster>,
    /// Its entry's `vertical_unit`.
    pub unit: Option<Unit>,
}

impl Builder<'_> {
    /// Reads their headers only.
    pub(super) fn listed_rasters(&mut self, terrain: &Terrain) -> Option<Vec<Listed>> {
        let (table, key) = (Key::of("terrain"), Key::of("terrain.elevation"));
        let shared = self.raster_options(&table, terrain.variable.as_ref(), terrain.crs.as_ref());
        let entries = match &terrain.elevation {
            Elevation::One(path) if !self.files.is_pattern(&path.0) => {
                let path = self.find(&key, path)?;
                let raster = self.opened(&key, self.files.raster(&path, &shared?))?;
                return Some(vec![Listed {
                    key,
                    path,
                    raster,
                    unit: None,
                }]);
            }
            Elevation::One(path) => vec![(key, path, None)],
            Elevation::Mosaic(entries) => {
                let entries = entries
                    .iter()
                    .enumerate()
                    .map(|(index, entry)| match entry {
                        Tiles::Path(path) => (key.element(index), path, None),
                        Tiles::File(file) => {
                            (key.element(index).child("file"), &file.file, Some(file))
                        }
                    });
                entries.collect()
            }
        };
        let (shared, mut listed) = (shared?, Vec::new());
        for (key, path, file) in entries {
            let entry = key.parent();
            let unit = file.and_then(|file| file.vertical_unit.as_ref());
            let unit = self.unit(&entry.child("vertical_unit"), unit, Quantity::Length)?;
            let variable = file
                .and_then(|file| file.variable.as_ref())
                .or(shared.variable.as_ref());
            let own =
                self.raster_options(&entry, variable, file.and_then(|file| file.crs.as_ref()))?;
            for path in self.keep(self.files.matches(&key, &path.0))? {
                let raster = self.tile(&key, &path, &own, &shared)?;
                listed.push(Listed {
                    key: key.clone(),
                    path,
                    raster,
                    unit,
                });
            }
        }
        Some(listed)
    }

    /// The terrain's `crs` serves only the tiles that have none.
    fn tile(
        &mut self,
        key: &Key,
        path: &Path,
        own: &RasterOptions,
        shared: &RasterOptions,
    ) -> Option<Noted<Raster>> {
        let mut raster = self.files.tile(path, own);
        if shared.crs.is_some()
            && !raster
                .as_ref()
                .is_ok_and(|it| it.value.frame().crs.is_some())
        {
            let crs = own.crs.clone().or(shared.crs.clone());
            raster = self.files.tile(path, &RasterOptions { crs, ..own.clone() });
        }
        self.opened(key, raster)
    }

    /// Keeps the notes back, since they matter only if the raster is used.
    fn opened(
        &mut self,
        key: &Key,
        raster: Result<Noted<Raster>, crate::input::InputError>,
    ) -> Option<Noted<Raster>> {
        self.read(
            key,
            raster.map(|value| Noted {
                value,
                notes: Vec::new(),
            }),
        )
    }

    /// Each raster in the coordinates of `frame`. Its scale is set later, by [`Self::tile_units`].
    pub(super) fn placed_tiles(
        &mut self,
        listed: &[Listed],
        frame: &Frame,
    ) -> Option<Vec<MosaicTile>> {
        let placed = |it: &Listed| {
            let tile = MosaicTile::new(it.raster.value.clone(), 1.0, frame);
            self.read(
                &it.key,
                tile.map(|value| Noted {
                    value,
                    notes: Vec::new(),
                }),
            )
        };
        listed.iter().map(placed).collect()
    }

    /// Scales the tiles to metres. `shared` is the unit of those that state none.
    pub(super) fn tile_units(
        &mut self,
        listed: &[Listed],
        tiles: &mut [MosaicTile],
        shared: Option<Unit>,
    ) {
        let own_unit = |it: &Listed| {
            it.raster
                .value
                .unit()
                .filter(|unit| unit.quantity == Quantity::Length)
        };
        let units = Vec::from_iter(listed.iter().map(|it| it.unit.or(own_unit(it)).or(shared)));
        let metres = Quantity::Length.default_unit();
        let has_feet = units.iter().flatten().any(|unit| unit.to_si != 1.0);
        let mut said: Vec<(String, Note)> = Vec::new();
        for ((it, tile), unit) in listed.iter().zip(tiles).zip(&units) {
            tile.scale = unit.unwrap_or(metres).to_si;
            let own = it.raster.value.frame();
            let is_in_degrees = own
                .crs
                .as_ref()
                .is_some_and(|crs| crs.kind() == CrsKind::Geographic);
            let is_in_feet = !is_in_degrees && own.layout.metres_per_unit != 1.0;
            let of_unit = match unit {
                Some(unit) => Note::Info(format!("heights in {}", unit.name)),
                None if has_feet || is_in_feet => Note::Warning(format!(
                    "its heights are read as metres, which is {ASSUMED_UNIT}; set `vertical_unit`"
                )),
                None => Note::Info(format!("heights in m: {ASSUMED_UNIT}")),
            };
            for note in it.raster.notes.iter().cloned().chain([of_unit]) {
                let note = (it.key.to_string(), note);
                if !said.contains(&note) {
                    said.push(note);
                }
            }
        }
        for entry in listed.chunk_by(|a, b| a.key == b.key) {
            self.note(
                &entry[0].key,
                format!("{} under the model", count(entry.len() as u64, "raster")),
            );
        }
        said.into_iter()
            .for_each(|(key, note)| self.record(key, vec![note]));
        self.terrain_unit = Some(units[0].unwrap_or(metres));
    }
}

/// A frame over all `tiles`, with the pixels of the finest unless those of `lead` are fixed.
pub(super) fn frame_over(tiles: &[MosaicTile], lead: &Frame, is_fixed: bool) -> Frame {
    let area = |tile: &MosaicTile| tile.layout.spacing[0] * tile.layout.spacing[1];
    let least = tiles.iter().map(area).fold(f64::INFINITY, f64::min);
    let finest = tiles
        .iter()
        .find(|tile| !is_fixed && area(tile) < 1.05 * least);
    Frame {
        layout: covering(finest.map_or(lead.layout, |tile| tile.layout), tiles),
        crs: lead.crs.clone(),
    }
}

pub(super) fn lies_under(tile: &MosaicTile, frame: &Frame) -> bool {
    frame.clipped(&Extent::of(&tile.layout)).is_some()
}
