//! Culverts and bridges.

use super::{Builder, ORIFICE_COEFFICIENT};
use crate::grid::{distance, nearest_on_line};
use crate::model::{Barrel, Bridge, Culvert, Inlet, Losses, Pier, Point};
use crate::scenario::duration::rounded;
use crate::scenario::key::Key;
use crate::scenario::keys::structure::{self as keys, Inverts, Levels, Nose};

/// HDS-5's Manning's n of concrete, and of corrugated metal.
const ROUGHNESS: [f64; 2] = [0.012, 0.024];
/// HEC-RAS's 2.6 ft^½/s for flow over a deck, in m^½/s.
const DECK_COEFFICIENT: f64 = 1.44;

impl Builder<'_> {
    pub(super) fn culvert(&mut self, key: &Key, culvert: &keys::Culvert) -> Option<Culvert> {
        let barrel = self.barrel(key, culvert);
        let [from, to] = [("from", &culvert.from), ("to", &culvert.to)]
            .map(|(name, end)| self.point(&key.child(name), end));
        let (from, to, barrel) = (from?, to?, barrel?);
        let inverts = match culvert.invert {
            Inverts::Level(level) => [level; 2],
            Inverts::Ends(levels) => levels,
        };
        let apart = distance(from, to) * self.frame.as_ref()?.layout.metres_per_unit;
        let losses = self.losses(key, culvert, barrel, apart)?;
        if let Losses::Hds5 { length, .. } = losses
            && (inverts[0] - inverts[1]).abs() > length
        {
            let fall = rounded((inverts[0] - inverts[1]).abs());
            let cause = format!("the barrel falls by {fall} m, which is more than its length");
            let remedy = "give both inverts as levels in metres on the terrain's datum";
            return self.refuse(&key.child("invert"), cause, remedy);
        }
        Some(Culvert {
            from,
            to,
            barrel,
            barrels: culvert.barrels.unwrap_or(1.0),
            blockage: culvert.blockage.unwrap_or(0.0),
            inverts,
            losses,
            flap: culvert.flap.unwrap_or(false),
        })
    }

    fn barrel(&mut self, key: &Key, culvert: &keys::Culvert) -> Option<Barrel> {
        let remedy = "give `diameter`, or `width` and `height`";
        match (culvert.diameter, culvert.width, culvert.height) {
            (Some(diameter), None, None) => Some(Barrel::Round { diameter }),
            (None, Some(width), Some(height)) => Some(Barrel::Box { width, height }),
            (Some(_), ..) => self.refuse(
                &key.child("diameter"),
                "the culvert is both round and a box",
                remedy,
            ),
            (None, ..) => self.incomplete(key, "the culvert's size is incomplete", remedy),
        }
    }

    /// `apart` is the distance between the culvert's ends, m.
    fn losses(
        &mut self,
        key: &Key,
        culvert: &keys::Culvert,
        barrel: Barrel,
        apart: f64,
    ) -> Option<Losses> {
        let Some(inlet) = culvert.inlet.map(Inlet::from) else {
            let given = [
                ("length", culvert.length.is_some()),
                ("manning", culvert.manning.is_some()),
            ];
            if !self.has_fault_in(&key.child("inlet")) {
                self.refuse_unused(key, &given, "this counts only where `inlet` is given");
            }
            let coefficient = culvert.coefficient.unwrap_or(ORIFICE_COEFFICIENT);
            return Some(Losses::Coefficient(coefficient));
        };
        let given = [("coefficient", culvert.coefficient.is_some())];
        self.refuse_unused(key, &given, "`inlet` decides the losses");
        let (is_box, is_corrugated) = match inlet {
            Inlet::PipeSquareHeadwall | Inlet::PipeGrooveHeadwall | Inlet::PipeGrooveProjecting => {
                (false, false)
            }
            Inlet::CorrugatedHeadwall | Inlet::CorrugatedMitred | Inlet::CorrugatedProjecting => {
                (false, true)
            }
            _ => (true, false),
        };
        match (barrel, is_box) {
            (Barrel::Round { .. }, true) => self.refuse(
                &key.child("inlet"),
                "this is the inlet of a box, and the barrel is round",
                "choose one that begins with `pipe` or `corrugated`",
            ),
            (Barrel::Box { .. }, false) => self.refuse(
                &key.child("inlet"),
                "this is the inlet of a round pipe, and the barrel is a box",
                "choose one that begins with `box`",
            ),
            _ => Some(Losses::Hds5 {
                inlet,
                length: culvert.length.unwrap_or(apart),
                manning: (culvert.manning).unwrap_or(ROUGHNESS[usize::from(is_corrugated)]),
            }),
        }
    }

    pub(super) fn bridge(&mut self, key: &Key, bridge: &keys::Bridge) -> Option<Bridge> {
        let line = self.line(&key.child("line"), &bridge.line)?;
        let [soffit, top] =
            [("soffit", &bridge.soffit), ("top", &bridge.top)].map(|(name, levels)| match levels {
                Levels::Level(level) => Some(vec![*level; line.len()]),
                Levels::Each(levels) => self.one_for_each(&key.child(name), levels, line.len()),
            });
        let piers = Vec::from_iter(bridge.piers.iter().flatten().enumerate().map(|(at, pier)| {
            let key = key.child("piers").entry(at, None);
            self.pier(&key, pier.as_ref()?, &line, bridge.width)
        }));
        let (soffit, top) = (soffit?, top?);
        if let Some(at) = (0..line.len()).find(|&at| top[at] < soffit[at]) {
            let cause = format!(
                "at point {} of the line the top, {} m, is below the soffit, {} m",
                at + 1,
                rounded(top[at]),
                rounded(soffit[at])
            );
            let remedy = "give both as levels on the terrain's datum";
            return self.refuse(&key.child("top"), cause, remedy);
        }
        Some(Bridge {
            line,
            width: bridge.width,
            soffit,
            top,
            piers: piers.into_iter().collect::<Option<_>>()?,
            blockage: bridge.blockage.unwrap_or(0.0),
            coefficient: bridge.coefficient.unwrap_or(DECK_COEFFICIENT),
        })
    }

    fn pier(&mut self, key: &Key, pier: &keys::Pier, line: &[Point], deck: f64) -> Option<Pier> {
        let at = self.point(&key.child("at"), &pier.at)?;
        let off = nearest_on_line(line, at)?.distance * self.frame.as_ref()?.layout.metres_per_unit;
        if off > deck + pier.width {
            let cause = format!("the pier stands {} m from the bridge's line", rounded(off));
            return self.refuse(
                &key.child("at"),
                cause,
                "give a point [x, y] under the deck",
            );
        }
        Some(Pier {
            at,
            width: pier.width,
            // HEC-RAS's for a square nose, a half-round one, and a wedge of 30°.
            drag: match pier.nose.unwrap_or(Nose::Square) {
                Nose::Square => 2.0,
                Nose::Round => 1.33,
                Nose::Sharp => 1.0,
            },
        })
    }
}

impl From<keys::Inlet> for Inlet {
    fn from(inlet: keys::Inlet) -> Self {
        match inlet {
            keys::Inlet::PipeSquareHeadwall => Self::PipeSquareHeadwall,
            keys::Inlet::PipeGrooveHeadwall => Self::PipeGrooveHeadwall,
            keys::Inlet::PipeGrooveProjecting => Self::PipeGrooveProjecting,
            keys::Inlet::CorrugatedHeadwall => Self::CorrugatedHeadwall,
            keys::Inlet::CorrugatedMitred => Self::CorrugatedMitred,
            keys::Inlet::CorrugatedProjecting => Self::CorrugatedProjecting,
            keys::Inlet::BoxFlaredWingwalls => Self::BoxFlaredWingwalls,
            keys::Inlet::BoxSquareWingwalls => Self::BoxSquareWingwalls,
            keys::Inlet::BoxParallelWingwalls => Self::BoxParallelWingwalls,
            keys::Inlet::BoxBevelledHeadwall => Self::BoxBevelledHeadwall,
        }
    }
}
