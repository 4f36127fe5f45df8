//! Structures that do not fit the ground, and so pass or hold other water than was meant.

use super::{Laid, Slip};
use crate::grid::nearest_on_line;
use crate::model::{Breach, Bridge, Culvert, Point, StructureKind, Weir};
use crate::output::words::place;
use crate::simulation::Subject;
use crate::structure::Transect;

/// A survey and a terrain differ by this much, m, without a slip.
const TOLERANCE: f64 = 0.3;
/// No outfall stands higher than this over its ground, m.
const HIGHEST_OUTFALL: f64 = 5.0;
/// The ground is searched for this many cells beyond the end of a line.
const BEYOND: f64 = 1.5;

type Answer<'a> = Box<dyn Fn(&[Transect]) -> Option<String> + 'a>;

/// A line to read the ground along, and what to make of that ground.
struct Question<'a> {
    lines: Vec<Vec<Point>>,
    answer: Answer<'a>,
}

impl<'a> Question<'a> {
    fn new(lines: Vec<Vec<Point>>, answer: impl Fn(&[Transect]) -> Option<String> + 'a) -> Self {
        let answer = Box::new(answer);
        Self { lines, answer }
    }
}

pub(super) fn against_ground(laid: &Laid) -> Vec<Slip> {
    let (model, mut questions) = (laid.model, Vec::new());
    for (number, structure) in model.structures.iter().enumerate() {
        let own = match &structure.kind {
            StructureKind::Culvert(culvert) => vec![inverts(culvert)],
            StructureKind::Bridge(bridge) => {
                vec![opening(laid, bridge), spans(laid, number, bridge)]
            }
            StructureKind::Gate(gate) => {
                vec![goes_round(
                    laid,
                    number,
                    gate.sill + gate.opening.target.range().1,
                )]
            }
            StructureKind::Weir(weir) => {
                let breaches = weir.breaches.iter().filter_map(|it| cut(laid, weir, it));
                let whole = [
                    goes_round(laid, number, lowest_crest(weir)),
                    buried(laid, weir),
                ];
                whole.into_iter().chain(breaches).collect()
            }
            _ => Vec::new(),
        };
        questions.extend(own.into_iter().map(|question| (number, question)));
    }
    let lines = Vec::from_iter(questions.iter().flat_map(|(_, it)| it.lines.clone()));
    let Ok(transects) = Transect::along(&lines, &model.bed, &model.layout) else {
        return Vec::new();
    };
    let mut rest = &transects[..];
    let slips = questions.iter().filter_map(|(number, question)| {
        let own;
        (own, rest) = rest.split_at(question.lines.len());
        Some(Slip {
            text: (question.answer)(own)?,
            key: laid.key(Subject::Structure(*number)),
        })
    });
    slips.collect()
}

fn heights(transect: &Transect) -> impl Iterator<Item = f64> {
    (transect.treads.iter().map(|tread| tread.ground)).filter(|ground| !ground.is_nan())
}

fn lowest(transect: &Transect) -> f64 {
    heights(transect).fold(f64::INFINITY, f64::min)
}

fn inverts(culvert: &Culvert) -> Question<'_> {
    Question::new(vec![vec![culvert.from, culvert.to]], |ground| {
        let ground = [0.0, f64::MAX].map(|chainage| ground[0].ground_at(chainage));
        let (rise, over) = (
            culvert.barrel.rise(),
            [0, 1].map(|it| culvert.inverts[it] - ground[it]),
        );
        let ends = |end: usize| (["from", "to"][end], culvert.inverts[end], over[end].abs());
        if let Some(end) = (0..2).find(|&end| -over[end] > (0.5 * rise).max(TOLERANCE)) {
            let (name, invert, by) = ends(end);
            return Some(format!(
                "its invert at `{name}`, {invert:.2} m, is {by:.2} m below the ground, and only water above that ground gets in or out; move the end to the foot of the bank, or dig the ditch with a [[terrain.edit]]"
            ));
        }
        let is_perched = over[0].min(over[1]) > rise.max(1.0);
        let (name, invert, by) = ends(usize::from(over[1] > over[0]));
        (is_perched || by > HIGHEST_OUTFALL).then(|| format!(
            "its invert at `{name}`, {invert:.2} m, is {by:.2} m above the ground; give it as a level in metres on the terrain's datum"
        ))
    })
}

fn highest(levels: &[f64]) -> f64 {
    levels.iter().copied().fold(f64::MIN, f64::max)
}

/// A terrain often has the deck or its road, where the channel should be.
fn opening<'a>(laid: &'a Laid, bridge: &'a Bridge) -> Question<'a> {
    let layout = &laid.model.layout;
    let chainages = Transect::chainages(&bridge.line, layout);
    let (_, right) = Transect::station(&bridge.line, &chainages, 0.5 * highest(&chainages));
    let reach = bridge.width / layout.metres_per_unit + 2.0 * layout.spacing[0];
    let lines = [0.0, -reach, reach].map(|shift| {
        Vec::from_iter((bridge.line.iter()).map(|at| [0, 1].map(|k| at[k] + shift * right[k])))
    });
    Question::new(lines.into(), move |ground| {
        let remedy =
            "if the terrain has the deck, cut the channel through it with a [[terrain.edit]]";
        let (soffit, bed) = (highest(&bridge.soffit), lowest(&ground[0]));
        let beside = lowest(&ground[1]).max(lowest(&ground[2]));
        if bed >= soffit {
            return Some(format!(
                "its soffit, {soffit:.2} m, is below the ground all along its line, so nothing passes under it; give the soffit as a level on the terrain's datum, or, {remedy}"
            ));
        }
        (bed - beside > TOLERANCE.max(soffit - bed)).then(|| format!(
            "the ground under it is {:.2} m higher than the channel on both sides, which takes most of its opening; {remedy}",
            bed - beside
        ))
    })
}

/// The ends of a structure's lines that meet no other line, each with its way on.
fn loose_ends(laid: &Laid, number: usize) -> Vec<Vec<Point>> {
    let (layout, structures) = (&laid.model.layout, &laid.model.structures);
    let reach = BEYOND * laid.cell() * layout.metres_per_unit;
    let meets =
        |line: &[Point], at| nearest_on_line(line, at).is_some_and(|it| it.distance <= laid.cell());
    let mut ends = Vec::new();
    for (part, line) in structures[number].kind.lines().iter().enumerate() {
        let longer = Transect::prolong(line, layout, [reach; 2]);
        let (first, last) = (line[0], line[line.len() - 1]);
        for (end, beyond) in [(first, longer[0]), (last, longer[longer.len() - 1])] {
            let is_joined = structures
                .iter()
                .enumerate()
                .any(|(other, it)| match &it.kind {
                    StructureKind::Weir(weir) => (weir.parts.iter().enumerate())
                        .any(|(at, it)| (other, at) != (number, part) && meets(&it.line, end)),
                    StructureKind::Gate(gate) => other != number && meets(&gate.line, end),
                    StructureKind::Bridge(bridge) => other != number && meets(&bridge.line, end),
                    _ => false,
                });
            if !is_joined && first != last {
                ends.push(vec![end, beyond]);
            }
        }
    }
    ends
}

/// The first of the `ends` beyond which the ground stays below a `level`, and that ground.
fn low_end(ends: &[Vec<Point>], ground: &[Transect], level: f64) -> Option<(String, f64)> {
    let open = (ends.iter().zip(ground)).filter(|(_, it)| heights(it).count() == it.treads.len());
    let mut tops = open.map(|(end, it)| (end[0], heights(it).fold(f64::MIN, f64::max)));
    (tops.find(|(_, top)| *top < level)).map(|(end, top)| (place(end), top))
}

fn goes_round<'a>(laid: &Laid, number: usize, held: f64) -> Question<'a> {
    let ends = loose_ends(laid, number);
    Question::new(ends.clone(), move |ground| {
        let (end, top) = low_end(&ends, ground, held - TOLERANCE)?;
        Some(format!(
            "water goes round its end at {end}, where the ground is {top:.2} m, before it rises to {held:.2} m; carry the line on to high ground, to another line or to the terrain's edge"
        ))
    })
}

/// A road may well be lower than its bridge's soffit. But the channel must not go on beside it.
fn spans<'a>(laid: &Laid, number: usize, bridge: &'a Bridge) -> Question<'a> {
    let ends = loose_ends(laid, number);
    let lines = [vec![bridge.line.clone()], ends.clone()].concat();
    Question::new(lines, move |ground| {
        let bed = lowest(&ground[0]);
        let (end, top) = low_end(
            &ends,
            &ground[1..],
            bed + (highest(&bridge.soffit) - bed) / 3.0,
        )?;
        Some(format!(
            "water goes round its end at {end}, where the ground, {top:.2} m, is about as low as under it; draw the line from bank to bank"
        ))
    })
}

fn lowest_crest(weir: &Weir) -> f64 {
    let crests = weir.parts.iter().flat_map(|part| &part.crest);
    crests.copied().fold(f64::INFINITY, f64::min)
}

/// A spillway that is stated, but not cut into the terrain's bank.
fn buried<'a>(laid: &'a Laid, weir: &'a Weir) -> Question<'a> {
    let lines = weir.parts.iter().map(|part| part.line.clone());
    Question::new(lines.collect(), |ground| {
        let mut spill = f64::INFINITY;
        for (part, ground) in weir.parts.iter().zip(ground) {
            let chainages = Transect::chainages(&part.line, &laid.model.layout);
            for (range, crest) in chainages.windows(2).zip(part.crest.windows(2)) {
                let treads = ground.within([range[0], range[1]]);
                for tread in treads.filter(|it| !it.ground.is_nan() && range[0] < range[1]) {
                    let at = |x: f64| {
                        crest[0] + (crest[1] - crest[0]) * (x - range[0]) / (range[1] - range[0])
                    };
                    let [first, last] = tread.chainage.map(at);
                    spill = spill.min(first.min(last).max(tread.ground));
                }
            }
        }
        let crest = lowest_crest(weir);
        (spill.is_finite() && spill > crest + TOLERANCE).then(|| format!(
            "its lowest crest, {crest:.2} m, lies under the ground, so it first spills at {spill:.2} m; lower the ground there with a [[terrain.edit]]"
        ))
    })
}

fn cut<'a>(laid: &Laid, weir: &Weir, breach: &'a Breach) -> Option<Question<'a>> {
    let layout = &laid.model.layout;
    let nearest =
        (weir.parts.iter()).filter_map(|it| Some((it, nearest_on_line(&it.line, breach.at)?)));
    let (part, nearest) = nearest.min_by(|a, b| a.1.distance.total_cmp(&b.1.distance))?;
    let chainages = Transect::chainages(&part.line, layout);
    let (at, right) = Transect::station(
        &part.line,
        &chainages,
        nearest.chainage * layout.metres_per_unit,
    );
    Some(Question::new(
        Transect::rays(at, right, layout).into(),
        move |ground| {
            let toes = ground
                .iter()
                .filter_map(|it| Some(it.treads[it.toe(breach.bottom)?].ground));
            let land = toes.fold(f64::MIN, f64::max);
            (land > breach.bottom + 2.0 * TOLERANCE).then(|| format!(
            "its breach at {} cuts no deeper than the land beside the levee, {land:.2} m, and its `bottom` is {:.2} m; raise `bottom`, or dig that land with a [[terrain.edit]]",
            place(at), breach.bottom
        ))
        },
    ))
}
