//! A boundary that does not reach from one bank of its channel to the other.

use super::opening::{BED, Opening, Spot, lowest};
use super::{Laid, Slip};
use crate::model::{Condition, GRAVITY, Model};
use crate::output::words::{length, number, place};

/// The least height of a bank, m.
const BANK: f32 = 1.9 * BED;
/// Ground that rises further, m, is the side of a valley.
const HIGHEST_BANK: f32 = 4.0;

pub(super) fn misses_its_channel(laid: &Laid, opening: &Opening) -> Option<Slip> {
    let floor = opening.deepest()?.rim.bed;
    // An inflow may well lie beside a deeper channel, as a tributary's does.
    let is_outlet = !matches!(
        opening.boundary.condition,
        Condition::Discharge { .. } | Condition::Velocity(_)
    );
    let slip = |text: String| Slip {
        key: opening.key.clone(),
        text: format!(
            "`{}` {text}; draw the line from bank to bank",
            opening.boundary.name
        ),
    };
    if let Some(spot) = deeper_trough(opening, floor).filter(|_| is_outlet) {
        return Some(slip(format!(
            "misses the bottom of the channel, which stays a wall at {}, {} m below the lowest open ground",
            place(spot.at),
            number(f64::from(floor - spot.rim.bed)),
        )));
    }
    let missed = level_bed(opening, floor)
        .or_else(|| sloping_bed(opening, floor, peak_inflow(laid.model)).filter(|_| is_outlet))?;
    let spot = lowest(missed.iter().copied())?;
    Some(slip(format!(
        "takes only part of the channel: {} are open, and {} of the bed stay a wall, as at {}, where it lies at {} m",
        length(opening.width()),
        length(missed.len() as f64 * opening.step),
        place(spot.at),
        number(f64::from(spot.rim.bed)),
    )))
}

/// The bottom of a channel beside the line that is deeper than all of it.
fn deeper_trough(opening: &Opening, floor: f32) -> Option<Spot> {
    let bottoms = opening.beyond_ends().into_iter().filter_map(|onward| {
        let mut bottom: Option<&Spot> = None;
        for spot in onward {
            match bottom {
                Some(low) if spot.rim.bed >= low.rim.bed + BANK => return bottom,
                None if spot.rim.bed > floor + 4.0 * BED => return None,
                _ if spot.rim.bed < bottom.map_or(floor - BED, |it| it.rim.bed) => {
                    bottom = Some(spot)
                }
                _ => {}
            }
        }
        // Ground that only falls away is a hillside.
        None
    });
    lowest(bottoms)
}

/// A level bed that goes on past an end of the line, up to a bank.
fn level_bed<'a>(opening: &'a Opening, floor: f32) -> Option<Vec<&'a Spot>> {
    let is_bed = |spot: &&Spot| spot.rim.bed < floor + BED;
    let mut missed = Vec::new();
    for onward in opening.beyond_ends() {
        let count = onward.iter().copied().take_while(is_bed).count();
        let mut beyond = onward[count..].iter().take(3 + count / 4);
        if beyond.any(|spot| spot.rim.bed >= floor + BANK) {
            missed.extend(&onward[..count]);
        }
    }
    let open = opening.open.values().filter(is_bed).count();
    (missed.len() > 1 && 3 * missed.len() > open).then_some(missed)
}

/// A natural bed on which the line ends, in the lowest quarter of the channel and under the water
/// of `inflow` m³/s. What is closed of it would add a third to the conveyance.
fn sloping_bed<'a>(opening: &'a Opening, floor: f32, inflow: f64) -> Option<Vec<&'a Spot>> {
    let ends = [
        opening.open.values().next()?,
        opening.open.values().next_back()?,
    ];
    let total = |spots: &mut dyn Iterator<Item = &Spot>, level: f32, power: f64| {
        let depths = spots.map(|spot| f64::from(level - spot.rim.bed).max(0.0));
        depths
            .map(|depth| opening.step * depth.powf(power))
            .sum::<f64>()
    };
    ends.into_iter()
        .zip(opening.beyond_ends())
        .find_map(|(end, mut onward)| {
            onward.truncate(2 * opening.open.len());
            let top = onward.iter().map(|spot| spot.rim.bed).reduce(f32::max)?;
            let top = top.min(floor + HIGHEST_BANK);
            let count = onward.iter().take_while(|it| it.rim.bed < top).count();
            onward.truncate(count);
            // No outlet passes more than critical flow.
            let is_wet =
                inflow > GRAVITY.sqrt() * total(&mut opening.open.values(), end.rim.bed + BED, 1.5);
            let closed = total(&mut onward.iter().copied(), top, 5.0 / 3.0);
            let is_much =
                count > 1 && 3.0 * closed > total(&mut opening.open.values(), top, 5.0 / 3.0);
            let is_on_bed = top >= floor + BANK && end.rim.bed < floor + 0.25 * (top - floor);
            (is_on_bed && is_wet && is_much).then_some(onward)
        })
}

/// m³/s.
fn peak_inflow(model: &Model) -> f64 {
    let rivers = model
        .boundaries
        .iter()
        .filter_map(|it| match &it.condition {
            Condition::Discharge { discharge, .. } => Some(discharge),
            _ => None,
        });
    let flows = rivers.chain(model.sources.iter().map(|it| &it.discharge));
    flows.map(|flow| flow.range().1.max(0.0)).sum()
}
