//! Values drawn from ranges, repeatably.

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::variable::Variable;
use crate::scenario::keys::ensemble::Distribution;

/// A column of a Latin hypercube: one share from each of `count` equal parts of 0 to 1, shuffled.
///
/// The numbers come from a hash whose values are fixed by its specification, so a seed gives the
/// same members on every machine and in every release, whatever else is drawn.
pub(super) fn strata(count: usize, seed: u64, address: &str) -> Vec<f64> {
    let random = |purpose: &str, index: usize| {
        xxh3_64_with_seed(format!("{purpose} {index} {address}").as_bytes(), seed)
    };
    let mut order = Vec::from_iter(0..count);
    order.sort_by_cached_key(|&stratum| random("order", stratum));
    let share = |stratum| stratum as f64 + random("place", stratum) as f64 / 2_f64.powi(64);
    Vec::from_iter(
        order
            .into_iter()
            .map(|stratum| share(stratum) / count as f64),
    )
}

pub(super) fn quantile(variable: &Variable, distribution: Distribution, share: f64) -> f64 {
    let [least, most] = variable.range;
    variable.rounded(match distribution {
        Distribution::Uniform => least + share * (most - least),
        Distribution::LogUniform => least * (most / least).powf(share),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_stratum_is_drawn_once_and_columns_are_unrelated() {
        let [a, b, reseeded] =
            [(7, "a"), (7, "b"), (8, "a")].map(|(seed, key)| strata(400, seed, key));
        let mut parts = Vec::from_iter(a.iter().map(|share| (400.0 * share) as usize));
        parts.sort_unstable();
        assert!(parts.into_iter().eq(0..400));
        for other in [b, reseeded] {
            // A correlation of independent columns has a standard deviation of 1 / √400.
            let products = a
                .iter()
                .zip(&other)
                .map(|(x, y)| 12.0 * (x - 0.5) * (y - 0.5));
            assert!((products.sum::<f64>() / 400.0).abs() < 0.15);
        }
    }
}
