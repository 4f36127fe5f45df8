//! The general flood hazard classes of the Australian Disaster Resilience Guideline 7-3 (2017).

pub(super) const STANDARD: &str = "Australian Disaster Resilience Guideline 7-3 (2017)";

/// The most depth (m), speed (m/s) and depth × speed (m²/s) of classes H1 to H5.
const LIMITS: [[f64; 3]; 5] = [
    [0.3, 2.0, 0.3],
    [0.5, 2.0, 0.6],
    [1.2, 2.0, 0.6],
    [2.0, 2.0, 1.0],
    [4.0, 4.0, 4.0],
];

/// What H1 to H6 mean for those in the water.
pub(super) const MEANINGS: [&str; 6] = [
    "generally safe",
    "unsafe for small vehicles",
    "unsafe for vehicles, children and the elderly",
    "unsafe for all people and vehicles",
    "buildings may be damaged",
    "buildings may fail",
];

/// The class, 1 to 6. No limit falls from one class to the next, so the class of the three
/// peaks is the worst class of any one time, even where the peaks came at different times.
pub(super) fn class(depth: f64, speed: f64, depth_speed: f64) -> usize {
    let exceeded = |[d, v, dv]: &&[f64; 3]| depth > *d || speed > *v || depth_speed > *dv;
    1 + LIMITS.iter().take_while(exceeded).count()
}

#[cfg(test)]
mod tests {
    use super::class;

    #[test]
    fn each_limit_raises_the_class() {
        let of = |depth, speed| class(depth, speed, depth * speed);
        let still = [0.3, 0.31, 0.51, 1.21, 2.01, 4.01].map(|depth| of(depth, 0.0));
        assert_eq!(still, [1, 2, 3, 4, 5, 6]);
        assert_eq!([of(0.05, 2.0), of(0.05, 2.1), of(0.05, 4.1)], [1, 5, 6]);
        assert_eq!([of(0.25, 1.5), of(0.5, 1.5), of(1.0, 1.5)], [2, 4, 5]);
        assert_eq!(of(3.0, 1.5), 6);
    }
}
