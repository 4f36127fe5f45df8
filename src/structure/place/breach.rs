//! Laying a breach. Where the levee's bank is in the terrain, the gap runs through it from toe to toe.

use super::course::Stretch;
use super::levee::{Part, across};
use super::{Flaw, Laid, survey};
use crate::grid::{distance, nearest_on_line};
use crate::model::{Point, Weir};
use crate::structure::Transect;
use crate::structure::ends::{Node, Site};
use crate::structure::law::{Crest, Gravity, Piece};
use crate::structure::passage::{Breachable, Law, Passage};

/// The part of a breach at one face.
struct Slice<'a> {
    stretch: &'a Stretch,
    pieces: Vec<Piece>,
    /// Its middle on the line.
    at: Point,
}

/// Adds the passages and the centre of one of the `weir`'s breaches.
pub(super) fn lay(
    site: &mut Site<'_>,
    parts: &[Part<'_>],
    weir: &Weir,
    number: usize,
    laid: &mut Laid,
) -> Result<(), Flaw> {
    let (breach, per_unit) = (&weir.breaches[number], site.grid.layout.metres_per_unit);
    let nearest = parts.iter().filter_map(|part| {
        let nearest = nearest_on_line(&part.stated.line, breach.at)?;
        Some((nearest.distance, part.start + nearest.chainage * per_unit))
    });
    let centre = (nearest.min_by(|a, b| a.0.total_cmp(&b.0))).map_or(0.0, |nearest| nearest.1);
    let mut earlier = laid.breach_centres.iter().zip(&weir.breaches);
    if let Some(other) =
        earlier.position(|(at, it)| (at - centre).abs() < 0.5 * (it.width + breach.width) - 1e-9)
    {
        let cause = format!("its breaches {} and {} overlap", other + 1, number + 1);
        return Err((cause, "move them apart, or make them one"));
    }
    let slices = slices(parts, [-0.5, 0.5].map(|side| centre + side * breach.width));
    let holds = |it: &Piece| (it.chainage[0] - 1e-9..=it.chainage[1] + 1e-9).contains(&centre);
    if !slices.iter().flat_map(|slice| &slice.pieces).any(holds) {
        return Err((
            "its breach lies on a part of the line that is outside the model".to_owned(),
            "move `breach.at`",
        ));
    }
    let rays =
        (slices.iter()).flat_map(|it| Transect::rays(it.at, it.stretch.heading, &site.grid.layout));
    let rays = Vec::from_iter(rays);
    let ground = survey(site, &rays)?;
    for (at, slice) in slices.into_iter().enumerate() {
        let beside = Site::beside(slice.stretch.face);
        let toes = [0, 1].map(|side| {
            let (ray, ground) = (&rays[2 * at + side], &ground[2 * at + side]);
            toe(site, ray, ground, breach.bottom, beside[side])
        });
        let law = Gravity::Crest(Crest {
            pieces: Vec::new(),
            coefficient: weir.coefficient,
        });
        let nodes = toes.map(|toe| toe.0);
        let mut passage = match nodes == beside || nodes[0] == nodes[1] {
            true => across(site, slice.stretch, law),
            false => {
                let way = site.between(nodes[0], Some(nodes[1]));
                Passage::new(way, Law::Gravity(law), slice.stretch.heading)
            }
        };
        passage.sign = slice.stretch.sign;
        passage.breachable = Some(Breachable {
            pieces: slice.pieces,
            gap: Some((number, toes[0].1.max(toes[1].1))),
        });
        laid.passages.push(passage);
    }
    laid.breach_centres.push(centre);
    Ok(())
}

fn slices<'a>(parts: &'a [Part<'_>], gap: [f64; 2]) -> Vec<Slice<'a>> {
    let mut slices = Vec::new();
    for part in parts {
        for (stretch, pieces) in &part.stretches {
            let pieces = Vec::from_iter(pieces.iter().filter_map(|piece| piece.within(gap)));
            if let (Some(first), Some(last)) = (pieces.first(), pieces.last()) {
                let middle = 0.5 * (first.chainage[0] + last.chainage[1]) - part.start;
                slices.push(Slice {
                    at: Transect::station(&part.stated.line, &part.chainages, middle).0,
                    stretch,
                    pieces,
                });
            }
        }
    }
    slices
}

/// The node and the level of the ground where the bank ends along a `ray` from the line, or where it
/// is down to the breach's `bottom`. With no bank, that is the node `beside` the line.
fn toe(
    site: &Site<'_>,
    ray: &[Point],
    ground: &Transect,
    bottom: f64,
    beside: Node,
) -> (Node, f64) {
    let (treads, Some(lowest)) = (&ground.treads, ground.toe(bottom)) else {
        return (beside, f64::MIN);
    };
    let level = treads[lowest].ground;
    if lowest == 0 && site.floors(&[beside])[0] <= level.max(bottom) {
        return (beside, level);
    }
    let chainages = Transect::chainages(ray, &site.grid.layout);
    let along = |chainage: f64| Transect::station(ray, &chainages, chainage).0;
    let land = treads[lowest..].iter().take_while(|it| !it.ground.is_nan());
    let points = Vec::from_iter(land.map(|tread| along(tread.middle())));
    // A large cell may hold this toe, and yet have its water on the other side.
    let mirrored = along(-chainages[1]);
    let is_beyond = |node: &Node| {
        let centre = site.centre(*node);
        distance(centre, ray[1]) < distance(centre, mirrored)
    };
    let mut nodes = site.nodes_at(&points).into_iter().flatten();
    (nodes.find(is_beyond).unwrap_or(beside), level)
}
