//! Geometries, and their encoding in a GeoPackage (OGC 12-128, clause 2.1.3).

use crate::input::{Extent, Polygon};
use crate::model::Point;
use crate::output::qgis::Symbol;

type Path = Vec<Point>;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Shape {
    Point(Point),
    Lines(Vec<Path>),
    /// Each is its outer ring, and then its holes.
    Polygons(Vec<Vec<Path>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Point,
    Lines,
    Polygons,
}

impl Kind {
    pub fn symbol(self) -> Symbol {
        match self {
            Self::Point => Symbol::Marker,
            Self::Lines => Symbol::Line,
            Self::Polygons => Symbol::Fill,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "POINT",
            Self::Lines => "MULTILINESTRING",
            Self::Polygons => "MULTIPOLYGON",
        }
    }
}

/// Well-known binary, little-endian.
struct Wkb(Vec<u8>);

impl Wkb {
    const POINT: u32 = 1;
    const LINE: u32 = 2;
    const POLYGON: u32 = 3;
    const LINES: u32 = 5;
    const POLYGONS: u32 = 6;

    fn begin(&mut self, kind: u32) {
        self.0.push(1);
        self.0.extend(kind.to_le_bytes());
    }

    fn list<T>(&mut self, items: &[T], add: impl Fn(&mut Self, &T)) {
        self.0.extend((items.len() as u32).to_le_bytes());
        items.iter().for_each(|item| add(self, item));
    }

    fn point(&mut self, point: &Point) {
        self.0.extend(point.iter().flat_map(|at| at.to_le_bytes()));
    }

    fn ring(&mut self, ring: &Path) {
        let closing = ring.first().filter(|first| Some(*first) != ring.last());
        let closed = Vec::from_iter(ring.iter().chain(closing).copied());
        self.list(&closed, Self::point);
    }
}

impl Shape {
    /// Sorts rings that come in any order into outlines and their holes.
    pub fn of_polygons<'a>(polygons: impl Iterator<Item = &'a Polygon>) -> Self {
        let nested = polygons.flat_map(|Polygon { rings }| {
            let around = |inner: usize| {
                let others = (0..rings.len()).filter(move |&outer| outer != inner);
                others.filter(move |&outer| surrounds(&rings[outer], &rings[inner]))
            };
            let depths = Vec::from_iter((0..rings.len()).map(|ring| around(ring).count()));
            let outlines = (0..rings.len()).filter(|&ring| depths[ring] % 2 == 0);
            Vec::from_iter(outlines.map(|outline| {
                let holes = (0..rings.len()).filter(|&ring| {
                    depths[ring] == depths[outline] + 1 && around(ring).any(|k| k == outline)
                });
                Vec::from_iter([outline].into_iter().chain(holes).map(|k| rings[k].clone()))
            }))
        });
        Self::Polygons(nested.collect())
    }

    /// `None` if it is empty.
    pub fn extent(&self) -> Option<Extent> {
        match self {
            Self::Point(point) => Extent::around([*point]),
            Self::Lines(lines) => Extent::around(lines.iter().flatten().copied()),
            Self::Polygons(polygons) => {
                Extent::around(polygons.iter().flatten().flatten().copied())
            }
        }
    }

    /// `None` if it is empty.
    pub fn encoded(&self, srs: i32) -> Option<Vec<u8>> {
        const LITTLE_ENDIAN_WITH_ENVELOPE: u8 = 0b011;
        let Extent { min, max } = self.extent()?;
        let mut wkb = Wkb(vec![b'G', b'P', 0, LITTLE_ENDIAN_WITH_ENVELOPE]);
        wkb.0.extend(srs.to_le_bytes());
        (0..2).for_each(|axis| wkb.point(&[min[axis], max[axis]]));
        match self {
            Self::Point(point) => {
                wkb.begin(Wkb::POINT);
                wkb.point(point);
            }
            Self::Lines(lines) => {
                wkb.begin(Wkb::LINES);
                wkb.list(lines, |wkb, line| {
                    wkb.begin(Wkb::LINE);
                    wkb.list(line, Wkb::point);
                });
            }
            Self::Polygons(polygons) => {
                wkb.begin(Wkb::POLYGONS);
                wkb.list(polygons, |wkb, rings| {
                    wkb.begin(Wkb::POLYGON);
                    wkb.list(rings, Wkb::ring);
                });
            }
        }
        Some(wkb.0)
    }
}

/// Judged at the middle of the inner ring's first side, since rings may touch at a vertex.
fn surrounds(outer: &[Point], inner: &[Point]) -> bool {
    let [x, y] = [0, 1].map(|axis| 0.5 * (inner[0][axis] + inner[1][axis]));
    let sides = outer.iter().zip(outer.iter().cycle().skip(1));
    let is_east = |(a, b): &(&Point, &Point)| {
        (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) * (b[0] - a[0]) / (b[1] - a[1])
    };
    sides.filter(is_east).count() % 2 == 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_courtyard_is_a_hole_and_a_shed_in_it_is_a_polygon() {
        let square = |half: f64| vec![[-half, -half], [half, -half], [half, half], [-half, half]];
        let rings = [2.0, 1.0, 3.0].map(square).into();
        let expected = vec![vec![square(1.0)], vec![square(3.0), square(2.0)]];
        let found = Shape::of_polygons([Polygon { rings }].iter());
        assert_eq!(found, Shape::Polygons(expected));
    }
}
