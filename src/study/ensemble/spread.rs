//! How the members' levels at a gauge are spread.

use serde_json::{Value, json};

use super::finished::Finished;

const PERCENTILES: [u32; 7] = [5, 10, 25, 50, 75, 90, 95];

/// Values with their weights, in rising order.
pub(super) struct Sample(Vec<(f64, f64)>);

/// Of the peak level.
pub(super) struct Spread {
    pub levels: Sample,
    /// The weight of the members in which water came.
    pub wet_share: f64,
    /// The number of the member with the highest level, the first of equals; none if all are dry.
    pub governing: Option<usize>,
}

impl Sample {
    /// There must be at least one.
    pub fn new(values: impl Iterator<Item = (f64, f64)>) -> Self {
        let mut values = Vec::from_iter(values);
        values.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self(values)
    }

    /// The least value that this share of the weight does not exceed. It is always a member's own.
    pub fn percentile(&self, percent: u32) -> f64 {
        let total: f64 = self.0.iter().map(|(_, weight)| weight).sum();
        let mut wanted = total * (f64::from(percent) / 100.0 - 1e-12);
        let found = self.0.iter().find(|(_, weight)| {
            wanted -= weight;
            wanted <= 0.0 && percent < 100
        });
        found.unwrap_or(&self.0[self.0.len() - 1]).0
    }
}

impl Spread {
    pub fn of_peaks(members: &[Finished], gauge: usize) -> Self {
        let peak = |member: &Finished| member.run.readings.peak_level(gauge);
        let wet = members
            .iter()
            .filter(|member| member.run.readings.got_wet(gauge));
        let highest = wet.clone().rev().max_by(|a, b| peak(a).total_cmp(&peak(b)));
        Self {
            levels: Sample::new(members.iter().map(|member| (peak(member), member.share))),
            wet_share: wet.fold(0.0, |sum, member| sum + member.share).min(1.0),
            governing: highest.map(|member| member.number),
        }
    }

    pub fn json(&self) -> Value {
        let percentiles = PERCENTILES.map(|at| (at.to_string(), self.levels.percentile(at)));
        json!({
            "lowest": self.levels.percentile(0),
            "percentiles": Value::from_iter(percentiles),
            "highest": self.levels.percentile(100),
            "wet_probability": self.wet_share,
            "governing_member": self.governing,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_follow_the_weights() {
        let even = Sample::new((1..=20).rev().map(|value| (f64::from(value), 0.05)));
        assert_eq!(
            [0, 5, 50, 95, 100].map(|at| even.percentile(at)),
            [1.0, 1.0, 10.0, 19.0, 20.0]
        );
        let rare = Sample::new([(3.0, 1.0), (1.0, 90.0), (2.0, 9.0)].into_iter());
        assert_eq!(
            [50, 90, 95, 100].map(|at| rare.percentile(at)),
            [1.0, 1.0, 2.0, 3.0]
        );
    }
}
