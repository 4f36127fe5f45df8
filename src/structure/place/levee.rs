//! Laying weirs and gates, which close the faces that their lines cross.

use super::course::{Stretch, check_on_terrain, parts_no_cells, stretches};
use super::{Flaw, Laid, breach};
use crate::model::{CrestLine, Gate, Weir};
use crate::structure::Transect;
use crate::structure::ends::Site;
use crate::structure::law::{Crest, Gravity, Piece, Sluice};
use crate::structure::passage::{Breachable, Law, Passage};

/// One part of a levee on the grid. Its chainages count from its own start.
pub(super) struct Part<'a> {
    pub stated: &'a CrestLine,
    pub chainages: Vec<f64>,
    /// The length of the parts before it, m.
    pub start: f64,
    /// Each with the crest that holds the water there, at chainages of the whole levee.
    pub stretches: Vec<(Stretch, Vec<Piece>)>,
}

pub(super) fn weir(site: &mut Site<'_>, weir: &Weir, ground: &[Transect]) -> Result<Laid, Flaw> {
    let (mut parts, mut clearances, mut start) = (Vec::new(), Vec::new(), 0.0);
    for (stated, ground) in weir.parts.iter().zip(ground) {
        check_on_terrain(&site.grid.layout, &stated.line)?;
        let chainages = Transect::chainages(&stated.line, &site.grid.layout);
        let pieces = chainages.windows(2).zip(stated.crest.windows(2));
        let pieces = Vec::from_iter(pieces.map(|(chainage, level)| Piece {
            chainage: [chainage[0], chainage[1]],
            level: [level[0], level[1]],
        }));
        let mut own = Vec::new();
        for stretch in stretches(site, &stated.line) {
            let mut crest = Vec::new();
            for &range in &stretch.ranges {
                let first = pieces.partition_point(|it| it.chainage[1] <= range[0]);
                let near = pieces[first..]
                    .iter()
                    .take_while(|it| it.chainage[0] < range[1]);
                for piece in near.filter_map(|piece| piece.within(range)) {
                    clearances.push((piece.level[0].max(piece.level[1]), stretch.floor));
                    crest.extend(on_ground(piece, ground).into_iter().map(|piece| Piece {
                        chainage: piece.chainage.map(|at| at + start),
                        ..piece
                    }));
                }
            }
            own.push((stretch, crest));
        }
        let length = chainages[chainages.len() - 1];
        parts.push(Part {
            stated,
            chainages,
            start,
            stretches: own,
        });
        start += length;
    }
    let movable = (weir.movable_crest.as_ref()).map_or(f64::MIN, |it| it.target.range().1);
    let clearances = (clearances.into_iter()).map(|(top, floor)| (top.max(movable), floor));
    check_above_ground("crest", clearances)?;

    let mut laid = Laid::default();
    for (stretch, pieces) in parts.iter().flat_map(|part| &part.stretches) {
        let crest = Crest {
            pieces: pieces.clone(),
            coefficient: weir.coefficient,
        };
        laid.passages
            .push(across(site, stretch, Gravity::Crest(crest)));
    }
    let intact = laid.passages.len();
    for (number, stated) in weir.breaches.iter().enumerate() {
        breach::lay(site, &parts, weir, number, &mut laid)?;
        let (centre, half) = (laid.breach_centres[number], 0.5 * stated.width);
        let crests = parts.iter().flat_map(|part| &part.stretches);
        for (passage, (_, pieces)) in laid.passages[..intact].iter_mut().zip(crests) {
            if (pieces.iter()).any(|it| it.within([centre - half, centre + half]).is_some()) {
                passage.breachable = Some(Breachable {
                    pieces: pieces.clone(),
                    gap: None,
                });
            }
        }
    }
    Ok(laid)
}

/// Where the ground is above the crest, the ground decides. No-data passes nothing.
fn on_ground(piece: Piece, ground: &Transect) -> Vec<Piece> {
    let treads = ground.within(piece.chainage);
    if treads.clone().all(|tread| tread.ground <= piece.lowest()) {
        return vec![piece];
    }
    let raised = treads.filter(|it| !it.ground.is_nan()).filter_map(|tread| {
        let part = piece.within(tread.chainage)?;
        Some(Piece {
            level: part.level.map(|level| level.max(tread.ground)),
            ..part
        })
    });
    raised.collect()
}

pub(super) fn gate(site: &mut Site<'_>, gate: &Gate) -> Result<Vec<Passage>, Flaw> {
    check_on_terrain(&site.grid.layout, &gate.line)?;
    let stretches = stretches(site, &gate.line);
    let lip = gate.sill + gate.opening.target.range().1.max(1e-9);
    check_above_ground("highest lip", stretches.iter().map(|it| (lip, it.floor)))?;
    let passages = stretches.iter().map(|stretch| {
        let sluice = Sluice {
            length: stretch.length(),
            sill: gate.sill,
            coefficient: gate.coefficient,
        };
        across(site, stretch, Gravity::Sluice(sluice))
    });
    Ok(passages.collect())
}

pub(super) fn across(site: &mut Site<'_>, stretch: &Stretch, law: Gravity) -> Passage {
    let way = site.through_wall(stretch.face);
    Passage {
        sign: stretch.sign,
        ..Passage::new(way, Law::Gravity(law), stretch.heading)
    }
}

/// `levels` are pairs of the structure's height and the ground there.
fn check_above_ground(name: &str, levels: impl Iterator<Item = (f64, f64)>) -> Result<(), Flaw> {
    match levels.max_by(|a, b| (a.0 - a.1).total_cmp(&(b.0 - b.1))) {
        None => Err(parts_no_cells()),
        Some((top, ground)) if top < ground - 1e-3 => Err((
            format!(
                "its {name}, {top:.2} m, is below the ground all along its line, by {:.2} m or more",
                ground - top
            ),
            "give it as a level in metres on the terrain's datum",
        )),
        Some(_) => Ok(()),
    }
}
