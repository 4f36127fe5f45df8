//! A number of the scenario that a study varies.

use serde_json::Value;

use super::{TABLES, blame};
use crate::scenario::fault::Fault;
use crate::scenario::key::{Key, Part};
use crate::scenario::keys::study::Varied;
use crate::scenario::keys::values::Pair;
use crate::scenario::{Override, Scenario};

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    /// As the user wrote it.
    pub address: String,
    pub range: [f64; 2],
    pub start: f64,
    /// What the scenario says, unless it leaves the key at its default.
    pub given: Option<f64>,
    pub(super) key: Key,
}

impl Variable {
    pub fn span(&self) -> f64 {
        self.range[1] - self.range[0]
    }

    /// Within the range, and with no more digits than matter, so that the number which is written
    /// down is the one that was run.
    pub fn rounded(&self, value: f64) -> f64 {
        let [least, most] = self.range;
        if value <= least || value >= most {
            return value.clamp(least, most);
        }
        let size = self.span().min(value.abs().max(1e-3 * self.span()));
        let decimals = (5.0 - size.log10().floor()).max(0.0) as usize;
        let rounded = format!("{value:.decimals$}").parse().unwrap_or(value);
        rounded.clamp(least, most)
    }
}

impl Scenario {
    /// The variable of one `entry`, which must be none of the `earlier` ones.
    pub(super) fn variable(
        &self,
        entry: &Key,
        varied: &Varied,
        earlier: &[Variable],
    ) -> Result<Variable, Vec<Fault>> {
        let refuse =
            |name, cause: String, remedy: &str| vec![entry.child(name).fault(cause, remedy)];
        let (address, Pair(range @ [least, most])) = (&varied.key, varied.range);
        let key = (Override::new(address, least).apply(&mut self.draft.edited.clone()))
            .map_err(|(cause, remedy)| refuse("key", cause, &remedy))?;
        if (TABLES.iter().chain(&["output", "format"])).any(|table| key.is_within(&Key::of(table)))
        {
            let cause = format!("`{address}` has no bearing on the flow");
            return Err(refuse("key", cause, "name a number of the model"));
        }
        if earlier.iter().any(|other| other.key == key) {
            return Err(refuse(
                "key",
                format!("`{address}` is listed twice"),
                "keep one",
            ));
        }
        let is_measured = |key: &Key| key.is_within(entry);
        let has_unit_key = ["unit", "width_unit", "depth_unit"]
            .iter()
            .any(|name| self.item(&key.parent().child(name)).is_some());
        if has_unit_key && self.draft.conformed.measured.iter().any(is_measured) {
            let cause = format!("`{address}` has a unit beside it");
            return Err(refuse(
                "range",
                cause,
                "give plain numbers, as the key itself takes",
            ));
        }
        let given = self.item(&key).map(|item| {
            let number = item.as_f64();
            let remedy = "name a number; to vary a whole series, name the `scale` beside it";
            number.ok_or_else(|| refuse("key", format!("`{address}` is not a number"), remedy))
        });
        let given = given.transpose()?;
        if least >= most {
            let cause = format!("{least} is not below {most}");
            return Err(refuse("range", cause, "write [least, greatest]"));
        }
        if let Some(start) = varied.start.filter(|start| !(least..=most).contains(start)) {
            let cause = format!("{start} is outside the range");
            return Err(refuse("start", cause, "change one of them"));
        }
        match range.map(|end| self.with(&[Override::new(address, end)]).err()) {
            [Some(error), Some(_)] => return Err(blame(&entry.child("key"), error).collect()),
            [Some(error), _] | [_, Some(error)] => {
                return Err(blame(&entry.child("range"), error).collect());
            }
            [None, None] => {}
        }
        let neutral = match key.name() {
            "scale" => 1.0,
            "offset" => 0.0,
            _ => 0.5 * (least + most),
        };
        Ok(Variable {
            address: address.clone(),
            range,
            start: varied.start.or(given).unwrap_or(neutral).clamp(least, most),
            given,
            key,
        })
    }

    fn item(&self, key: &Key) -> Option<&Value> {
        let mut parts = key.parts().iter();
        parts.try_fold(&self.draft.conformed.values, |item, part| match part {
            Part::Name(name) => item.get(name),
            Part::Index(index, _) => item.get(*index),
        })
    }
}
