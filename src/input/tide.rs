//! The astronomical arguments and nodal factors of tidal constituents, in Schureman's convention.

use jiff::Timestamp;

/// The 18.6-year cycles by which the Moon's node changes a constituent.
#[derive(Clone, Copy, Debug)]
enum Nodal {
    M2,
    K1,
    O1,
    K2,
    J1,
    L2,
    Mm,
    Mf,
}

/// A name; multiples of the Sun's hour angle, of the longitudes of the Moon, the Sun and the lunar
/// perigee, and of a degree; and the nodal factors whose product it has.
type Row = (&'static str, [i16; 5], &'static [Nodal]);

#[rustfmt::skip]
const CONSTITUENTS: [Row; 26] = {
    use Nodal::*;
    [
        ("M2", [2, -2, 2, 0, 0], &[M2]), ("S2", [2, 0, 0, 0, 0], &[]),
        ("N2", [2, -3, 2, 1, 0], &[M2]), ("K2", [2, 0, 2, 0, 0], &[K2]),
        ("K1", [1, 0, 1, 0, -90], &[K1]), ("O1", [1, -2, 1, 0, 90], &[O1]),
        ("P1", [1, 0, -1, 0, 90], &[]), ("Q1", [1, -3, 1, 1, 90], &[O1]),
        ("J1", [1, 1, 1, -1, -90], &[J1]), ("2N2", [2, -4, 2, 2, 0], &[M2]),
        ("MU2", [2, -4, 4, 0, 0], &[M2]), ("NU2", [2, -3, 4, -1, 0], &[M2]),
        ("L2", [2, -1, 2, -1, 180], &[L2]), ("LAM2", [2, -1, 0, 1, 180], &[M2]),
        ("T2", [2, 0, -1, 0, 283], &[]), ("MK3", [3, -2, 3, 0, -90], &[M2, K1]),
        ("M4", [4, -4, 4, 0, 0], &[M2, M2]), ("MS4", [4, -2, 2, 0, 0], &[M2]),
        ("MN4", [4, -5, 4, 1, 0], &[M2, M2]), ("S4", [4, 0, 0, 0, 0], &[]),
        ("M6", [6, -6, 6, 0, 0], &[M2, M2, M2]), ("M8", [8, -8, 8, 0, 0], &[M2, M2, M2, M2]),
        ("MM", [0, 1, 0, -1, 0], &[Mm]), ("MF", [0, 2, 0, 0, 0], &[Mf]),
        ("SA", [0, 0, 1, 0, 0], &[]), ("SSA", [0, 0, 2, 0, 0], &[]),
    ]
};

/// Those four angles and the node's longitude at noon on 1 January 2000, degrees, and their speeds,
/// degrees a day.
const ANGLES: [[f64; 2]; 5] = [
    [0.0, 360.0],
    [218.3165, 13.176_396_47],
    [280.4661, 0.985_647_36],
    [83.3535, 0.111_403_52],
    [125.0445, -0.052_953_77],
];
const EPOCH: f64 = 946_728_000.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Constituent(&'static Row);

impl Constituent {
    pub fn named(name: &str) -> Option<Self> {
        let mut rows = CONSTITUENTS.iter();
        rows.find(|row| row.0.eq_ignore_ascii_case(name)).map(Self)
    }

    pub fn names() -> Vec<&'static str> {
        CONSTITUENTS.iter().map(|row| row.0).collect()
    }

    /// s.
    pub fn period(self) -> f64 {
        let speeds = (0..4).map(|angle| f64::from(self.0.1[angle]) * ANGLES[angle][1]);
        360.0 * 86_400.0 / speeds.sum::<f64>()
    }

    /// `f cos(V + u − g)`, so many `seconds` after `start`, for a Greenwich phase lag `g` in degrees.
    pub fn height(self, start: Timestamp, seconds: f64, lag: f64) -> f64 {
        let days = (start.as_second() as f64 + seconds - EPOCH) / 86_400.0;
        let angles = ANGLES.map(|[at_epoch, speed]| at_epoch + speed * days);
        let (_, multiples, nodal) = self.0;
        let argument: f64 = (0..4).map(|it| f64::from(multiples[it]) * angles[it]).sum();
        let (mut factor, mut phase) = (1.0, argument + f64::from(multiples[4]) - lag);
        for cycle in *nodal {
            let [f, u] = cycle.at(angles[4].to_radians(), angles[3].to_radians());
            (factor, phase) = (factor * f, phase + u);
        }
        factor * phase.to_radians().cos()
    }
}

impl Nodal {
    /// The factor `f` and the angle `u`, degrees, from the longitudes of the node and the perigee.
    fn at(self, node: f64, perigee: f64) -> [f64; 2] {
        let ([f0, f1, f2], [u1, u2]) = match self {
            Self::M2 => ([1.0004, -0.0373, 0.0002], [-2.14, 0.0]),
            Self::K1 => ([1.0060, 0.1150, -0.0088], [-8.86, 0.68]),
            Self::O1 => ([1.0089, 0.1871, -0.0147], [10.80, -1.34]),
            Self::K2 => ([1.0241, 0.2863, 0.0083], [-17.74, 0.68]),
            Self::J1 => ([1.0129, 0.1676, -0.0170], [-12.94, 1.34]),
            Self::Mm => ([1.0, -0.1300, 0.0013], [0.0, 0.0]),
            Self::Mf => ([1.0429, 0.4135, -0.0040], [-23.74, 2.68]),
            Self::L2 => {
                let terms = [
                    (1.0, 0.0),
                    (-0.2505, 2.0 * perigee),
                    (-0.1102, 2.0 * perigee - node),
                    (-0.0156, 2.0 * (perigee - node)),
                    (-0.037, node),
                ];
                let [x, y] = [f64::cos, f64::sin].map(|part| {
                    terms
                        .iter()
                        .map(|(size, angle)| size * part(*angle))
                        .sum::<f64>()
                });
                return [x.hypot(y), y.atan2(x).to_degrees()];
            }
        };
        [
            f0 + f1 * node.cos() + f2 * (2.0 * node).cos(),
            u1 * node.sin() + u2 * (2.0 * node).sin(),
        ]
    }
}
