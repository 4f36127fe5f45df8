//! The attributes and values of a NetCDF variable.

use std::path::Path;

use netcdf::types::{FloatType, IntType, NcVariableType};
use netcdf::{AttributeValue, Variable};

use crate::input::error::{InputError, Result, quote};
use crate::input::raster::grid::NoData;

pub(super) fn text(variable: &Variable, attribute: &str) -> Option<String> {
    match variable.attribute_value(attribute)?.ok()? {
        AttributeValue::Str(text) => Some(text),
        AttributeValue::Strs(texts) => texts.into_iter().next(),
        _ => None,
    }
    .map(|text| text.trim_matches(['\0', ' ']).to_owned())
}

/// Empty where the attribute is absent.
pub(super) fn numbers(variable: &Variable, attribute: &str) -> Vec<f64> {
    fn widen<T: Into<f64>>(values: Vec<T>) -> Vec<f64> {
        values.into_iter().map(Into::into).collect()
    }
    match variable
        .attribute_value(attribute)
        .and_then(|value| value.ok())
    {
        Some(AttributeValue::Doubles(values)) => values,
        Some(AttributeValue::Floats(values)) => widen(values),
        Some(AttributeValue::Ints(values)) => widen(values),
        Some(AttributeValue::Uints(values)) => widen(values),
        Some(AttributeValue::Shorts(values)) => widen(values),
        Some(AttributeValue::Ushorts(values)) => widen(values),
        Some(AttributeValue::Schars(values)) => widen(values),
        Some(AttributeValue::Uchars(values)) => widen(values),
        Some(AttributeValue::Longlongs(values)) => {
            values.into_iter().map(|value| value as f64).collect()
        }
        Some(AttributeValue::Str(text)) => text.trim().parse().into_iter().collect(),
        single => single
            .and_then(|value| f64::try_from(value).ok())
            .into_iter()
            .collect(),
    }
}

fn is_real(variable: &Variable, attribute: &str) -> bool {
    use AttributeValue::{Double, Doubles, Float, Floats};
    matches!(
        variable.attribute_value(attribute),
        Some(Ok(Double(_) | Doubles(_) | Float(_) | Floats(_)))
    )
}

/// The `count` values of a coordinate variable, which may have no gaps.
pub(super) fn values(path: &Path, variable: &Variable, count: usize) -> Result<Vec<f64>> {
    let damaged =
        |what: &str| InputError::damaged(path, format!("{} {what}", quote(&variable.name())));
    if variable.len() != count {
        return Err(damaged("has the wrong length"));
    }
    let packing = Packing {
        valid: [f64::NEG_INFINITY, f64::INFINITY],
        ..Packing::of(variable)
    };
    let stored = variable
        .get_values::<f64, _>(..)
        .map_err(|error| damaged(&format!("cannot be read ({error})")))?;
    let values = stored
        .into_iter()
        .map(|stored| Some(packing.unpack(stored)).filter(|value| value.is_finite()));
    values
        .collect::<Option<_>>()
        .ok_or_else(|| damaged("has missing values"))
}

/// CF sections 2.5.1 and 8.1: markers and ranges apply to the values as stored.
#[derive(Debug)]
pub(super) struct Packing {
    markers: Vec<f64>,
    valid: [f64; 2],
    /// Added to negative values where a signed type holds unsigned ones.
    wrap: f64,
    scale: f64,
    offset: f64,
}

impl Packing {
    pub fn of(variable: &Variable) -> Self {
        let number = |name| numbers(variable, name).first().copied();
        let kind = variable.vartype();
        // What the library fills with where nothing was written. That of floats is huge.
        let (unwritten, span) = match kind {
            NcVariableType::Int(IntType::I8) => (None, 256.0),
            NcVariableType::Int(IntType::I16) => (Some(-32767.0), 65536.0),
            NcVariableType::Int(IntType::U16) => (Some(65535.0), 0.0),
            NcVariableType::Int(IntType::I32) => (Some(-2_147_483_647.0), 4_294_967_296.0),
            NcVariableType::Int(IntType::U32) => (Some(4_294_967_295.0), 0.0),
            NcVariableType::Int(IntType::I64) => (Some(-9.223_372_036_854_776e18), 0.0),
            _ => (None, 0.0),
        };
        let unsigned =
            text(variable, "_Unsigned").is_some_and(|flag| flag.eq_ignore_ascii_case("true"));
        let wrap = if unsigned { span } else { 0.0 };
        let as_stored = |value: f64| match kind {
            NcVariableType::Float(FloatType::F32) => f64::from(value as f32),
            _ if value < 0.0 => value + wrap,
            _ => value,
        };
        let mut markers = numbers(variable, "missing_value");
        markers.extend(number("_FillValue").or(unwritten));
        if markers.is_empty() {
            markers.push(-9999.0);
        }
        let (scale, offset) = (number("scale_factor"), number("add_offset"));
        let valid = match numbers(variable, "valid_range")[..] {
            [low, high] => [Some(low), Some(high)],
            _ => [number("valid_min"), number("valid_max")],
        };
        // Many packed files give the range unpacked against the convention, which its type shows.
        let is_unpacked = matches!(kind, NcVariableType::Int(_))
            && ["valid_range", "valid_min", "valid_max"]
                .iter()
                .any(|key| is_real(variable, key));
        let valid = match (scale.or(offset), &kind) {
            (Some(_), NcVariableType::Float(_)) => [None; 2],
            (Some(_), _) if is_unpacked => {
                let (scale, offset) = (scale.unwrap_or(1.0), offset.unwrap_or(0.0));
                // Packing rounds, so an end may be passed by a step.
                let [low, high] = valid.map(|end| end.map(|end| (end - offset) / scale));
                let [low, high] = if scale < 0.0 {
                    [high, low]
                } else {
                    [low, high]
                };
                [low.map(|end| end - 1.0), high.map(|end| end + 1.0)]
            }
            _ => valid.map(|end| end.map(as_stored)),
        };
        Self {
            markers: markers.into_iter().map(as_stored).collect(),
            valid: [
                valid[0].unwrap_or(f64::NEG_INFINITY),
                valid[1].unwrap_or(f64::INFINITY),
            ],
            wrap,
            scale: scale.unwrap_or(1.0),
            offset: offset.unwrap_or(0.0),
        }
    }

    pub fn unpack(&self, stored: f64) -> f64 {
        let stored = if stored < 0.0 {
            stored + self.wrap
        } else {
            stored
        };
        match self.markers.contains(&stored) || stored < self.valid[0] || stored > self.valid[1] {
            true => f64::NAN,
            false => NoData(Some(f64::NAN)).mask(stored) * self.scale + self.offset,
        }
    }
}
