//! Weirs with their crests and breaches, gates, and what moves them.

use super::{Builder, ORIFICE_COEFFICIENT, Setting};
use crate::input::{Geometry, Quantity};
use crate::model::{Breach, BreachTrigger, CrestLine, Field, Gate, Operation, Point, Series, Weir};
use crate::scenario::build::series::Reading;
use crate::scenario::duration::rounded;
use crate::scenario::fault::suggest;
use crate::scenario::key::Key;
use crate::scenario::keys::structure::{self as keys, Breaches, Crest};
use crate::scenario::keys::values::Pair;
use crate::structure::Transect;

/// Of a broad crest, m^½/s.
const WEIR_COEFFICIENT: f64 = 1.7;
/// A line that is drawn on a bank misses its top by up to this many pixels.
const SEARCH: f64 = 2.0;

impl Builder<'_> {
    pub(super) fn weir(&mut self, key: &Key, weir: &keys::Weir, setting: Setting) -> Option<Weir> {
        let breaches = self.breaches(&key.child("breach"), weir.breach.as_ref());
        let is_from_terrain = matches!(weir.crest, Some(Crest::From(_)));
        let search = [("search", weir.search.is_some() && !is_from_terrain)];
        self.refuse_unused(key, &search, "this goes with crest = \"terrain\"");
        let speed = [("speed", weir.speed.is_some() && weir.control.is_none())];
        self.refuse_unused(key, &speed, "without `control` the crest does not move");
        let movable_crest = weir.control.as_ref().map(|control| {
            let key = key.child("control");
            let target = self.against_level(&key.child("crest"), &control.crest);
            Some(Operation {
                gauge: Some(self.followed_gauge(&key, &control.gauge, setting)?),
                target: target?,
                speed: weir.speed.unwrap_or(f64::INFINITY),
            })
        });
        let drawn = match setting.drawn {
            Some(parts) => parts.to_vec(),
            None => self.line_parts(&key.child("line"), &weir.line)?,
        };
        let mut parts = self.crest_lines(key, weir, drawn, setting.bed)?;
        for level in parts.iter_mut().flat_map(|part| &mut part.crest) {
            *level += weir.offset.unwrap_or(0.0);
        }
        Some(Weir {
            parts,
            coefficient: weir.coefficient.unwrap_or(WEIR_COEFFICIENT),
            breaches: breaches?,
            movable_crest: movable_crest.map_or(Some(None), |built| built.map(Some))?,
        })
    }

    fn crest_lines(
        &mut self,
        key: &Key,
        weir: &keys::Weir,
        drawn: Vec<Geometry>,
        bed: Option<&Field>,
    ) -> Option<Vec<CrestLine>> {
        let lines = drawn.into_iter().filter_map(|part| match part {
            Geometry::Line { vertices, heights } => Some((vertices, heights)),
            _ => None,
        });
        let (lines, heights): (Vec<_>, Vec<_>) = lines.unzip();
        if lines
            .iter()
            .any(|line| line.iter().all(|at| *at == line[0]))
        {
            let cause = format!("the line of `{}` has no length", key.name());
            let remedy = "give two different points or more";
            return self.refuse(&key.child("line"), cause, remedy);
        }
        let points = lines.iter().map(Vec::len).sum();
        let levels = match &weir.crest {
            Some(Crest::Level(level)) => vec![*level; points],
            Some(Crest::Levels(levels)) => {
                self.one_for_each(&key.child("crest"), levels, points)?
            }
            Some(Crest::From(_)) => return self.crests_in_terrain(key, &lines, weir.search, bed?),
            None => self.own_heights(key, heights)?,
        };
        let mut levels = levels.into_iter();
        let part = |line: Vec<Point>| CrestLine {
            crest: levels.by_ref().take(line.len()).collect(),
            line,
        };
        Some(lines.into_iter().map(part).collect())
    }

    fn own_heights(&mut self, key: &Key, heights: Vec<Option<Vec<f64>>>) -> Option<Vec<f64>> {
        let heights = heights.into_iter().collect::<Option<Vec<_>>>();
        // A program that writes three coordinates for every line fills in zeros.
        let Some(heights) = heights.filter(|it| it.iter().flatten().any(|z| *z != 0.0)) else {
            let remedy =
                "add `crest`: a level, or \"terrain\" for the top of the bank under the line";
            return self.incomplete(
                key,
                "the weir has no crest, and its line no heights",
                remedy,
            );
        };
        let unit = self.terrain_unit?;
        let levels = Vec::from_iter(heights.iter().flatten().map(|z| z * unit.to_si));
        let [low, high] = [f64::min, f64::max].map(|pick| levels.iter().copied().reduce(pick));
        let (low, high) = (rounded(low?), rounded(high?));
        let note = format!(
            "the crest is the line's own heights, read in {}: {low} to {high} m",
            unit.name
        );
        self.note(key, note);
        Some(levels)
    }

    /// In each pixel along the lines, the highest ground within `search` metres to either side.
    fn crests_in_terrain(
        &mut self,
        key: &Key,
        lines: &[Vec<Point>],
        search: Option<f64>,
        bed: &Field,
    ) -> Option<Vec<CrestLine>> {
        let layout = self.frame.as_ref()?.layout;
        let pixel = layout.spacing[0].max(layout.spacing[1]);
        let reach = search.map_or(SEARCH * pixel, |it| it / layout.metres_per_unit);
        let (mut parts, reach) = (Vec::new(), reach.max(1e-3 * pixel));
        let ground = self.of_terrain(Transect::along(lines, bed, &layout))?;
        for (line, ground) in lines.iter().zip(ground) {
            let chainages = Transect::chainages(line, &layout);
            let station = |chainage| Transect::station(line, &chainages, chainage);
            let across = Vec::from_iter(ground.treads.iter().map(|tread| {
                let (at, right) = station(tread.middle());
                Vec::from([-reach, reach].map(|side| [0, 1].map(|k| at[k] + side * right[k])))
            }));
            let across = self.of_terrain(Transect::along(&across, bed, &layout))?;
            let (mut line, mut crest) = (Vec::new(), Vec::new());
            for (tread, across) in ground.treads.iter().zip(across) {
                let heights = across.treads.iter().map(|it| it.ground);
                if let Some(top) = heights.filter(|it| !it.is_nan()).reduce(f64::max) {
                    line.extend(tread.chainage.map(|chainage| station(chainage).0));
                    crest.extend([top; 2]);
                }
            }
            if line.is_empty() {
                let cause = "there is no terrain under the line";
                return self.refuse(&key.child("crest"), cause, "draw it over the terrain");
            }
            parts.push(CrestLine { line, crest });
        }
        Some(parts)
    }

    fn breaches(&mut self, key: &Key, breaches: Option<&Breaches>) -> Option<Vec<Breach>> {
        let built = match breaches {
            None => Vec::new(),
            Some(Breaches::One(breach)) => vec![self.breach(key, breach)],
            Some(Breaches::Several(breaches)) => Vec::from_iter(
                (breaches.iter().enumerate())
                    .map(|(at, breach)| self.breach(&key.entry(at, None), breach.as_ref()?)),
            ),
        };
        built.into_iter().collect()
    }

    fn breach(&mut self, key: &Key, breach: &keys::Breach) -> Option<Breach> {
        let trigger = match (&breach.time, breach.level) {
            (Some(time), None) => self
                .seconds(&key.child("time"), time)
                .map(BreachTrigger::Time),
            (None, Some(level)) => Some(BreachTrigger::Level(level)),
            (Some(_), Some(_)) => self.refuse(
                &key.child("level"),
                "`time` is given as well",
                "keep one of the two",
            ),
            (None, None) => {
                self.incomplete(key, "nothing starts the breach", "add `time` or `level`")
            }
        };
        let duration = breach.duration.as_ref().map_or(Some(0.0), |duration| {
            self.seconds(&key.child("duration"), duration)
        });
        Some(Breach {
            at: self.point(&key.child("at"), &breach.at)?,
            trigger: trigger?,
            width: breach.width,
            bottom: breach.bottom,
            duration: duration?,
        })
    }

    pub(super) fn gate(&mut self, key: &Key, gate: &keys::Gate, setting: Setting) -> Option<Gate> {
        let line = self.line(&key.child("line"), &gate.line);
        let (target, gauge) = match (&gate.opening, &gate.control) {
            (Some(opening), None) => {
                let reading = Reading::of(Quantity::Length, &gate.options).never_negative();
                (self.series(&key.child("opening"), opening, reading)?, None)
            }
            (None, Some(control)) => {
                let of_series = "this goes with a series in `opening`, and not with `control`";
                self.refuse_unused(key, &gate.options.given(), of_series);
                self.refuse_unused(key, &[("scale", gate.options.scale.is_some())], of_series);
                let (key, pairs) = (key.child("control"), &control.opening);
                let gauge = self.followed_gauge(&key, &control.gauge, setting);
                if pairs.iter().any(|Pair([_, opening])| *opening < 0.0) {
                    let cause = "an opening is negative";
                    return self.refuse(&key.child("opening"), cause, "a shut gate has 0");
                }
                let target = self.against_level(&key.child("opening"), pairs)?;
                (target, Some(gauge?))
            }
            (None, None) => {
                return self.incomplete(
                    key,
                    "the gate has no opening",
                    "add `opening` or `control`",
                );
            }
            (Some(_), Some(_)) => {
                let cause = "`opening` is given as well";
                return self.refuse(&key.child("control"), cause, "keep one of the two");
            }
        };
        Some(Gate {
            line: line?,
            sill: gate.sill,
            opening: Operation {
                target,
                gauge,
                speed: gate.speed.unwrap_or(f64::INFINITY),
            },
            coefficient: gate.coefficient.unwrap_or(ORIFICE_COEFFICIENT),
        })
    }

    fn followed_gauge(&mut self, control: &Key, name: &str, setting: Setting) -> Option<Point> {
        if let Some(gauge) = setting.gauges.iter().find(|gauge| gauge.name == name) {
            return Some(gauge.at);
        }
        let remedy = match &Vec::from_iter(setting.gauges.iter().map(|it| it.name.as_str()))[..] {
            [] => "add a [[gauge]] of this name".to_owned(),
            names => suggest(name, names),
        };
        let cause = format!("no gauge is named `{name}`");
        self.refuse(&control.child("gauge"), cause, remedy)
    }

    fn against_level(&mut self, key: &Key, pairs: &[Pair]) -> Option<Series> {
        let points = Vec::from_iter(pairs.iter().map(|Pair([level, value])| (*level, *value)));
        match points.windows(2).find(|pair| pair[1].0 <= pair[0].0) {
            Some(pair) => self.refuse(
                key,
                format!("the level {} m follows {} m", pair[1].0, pair[0].0),
                "sort the pairs by the gauge's level, with each level once",
            ),
            None => Some(Series::new(points)),
        }
    }
}
