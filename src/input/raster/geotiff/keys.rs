//! The GeoTIFF keys that describe a coordinate system (OGC 19-008r4).

use std::collections::HashMap;

use tiff::tags::Tag;

use super::Tags;
use super::methods::{self, EASTING, NORTHING, SCALE};
use crate::input::crs::{Geographic, Recipe, Vertical};
use crate::input::error::{Note, Result};
use crate::input::{Crs, Quantity, Unit};

const MODEL_TYPE: u64 = 1024;
const RASTER_TYPE: u64 = 1025;
const CITATION: u64 = 1026;
const GEOGRAPHIC_CRS: u64 = 2048;
const GEOGRAPHIC_CITATION: u64 = 2049;
const DATUM: u64 = 2050;
const ANGULAR_UNIT: u64 = 2054;
const ELLIPSOID: u64 = 2056;
const SEMI_MAJOR_AXIS: u64 = 2057;
const SEMI_MINOR_AXIS: u64 = 2058;
const INVERSE_FLATTENING: u64 = 2059;
const PRIME_MERIDIAN: u64 = 2061;
const TO_WGS84: u64 = 2062;
const PROJECTED_CRS: u64 = 3072;
const PROJECTED_CITATION: u64 = 3073;
const PROJECTION: u64 = 3074;
const METHOD: u64 = 3075;
const LINEAR_UNIT: u64 = 3076;
const LINEAR_UNIT_SIZE: u64 = 3077;
const VERTICAL_CRS: u64 = 4096;
const VERTICAL_CITATION: u64 = 4097;
const VERTICAL_UNIT: u64 = 4099;
const USER_DEFINED: u32 = 32767;

#[derive(Default)]
pub(super) struct GeoKeys {
    codes: HashMap<u64, u32>,
    numbers: HashMap<u64, Vec<f64>>,
    texts: HashMap<u64, String>,
}

impl GeoKeys {
    pub fn read(tags: &mut Tags) -> Result<Self> {
        let directory = tags.integers(Tag::GeoKeyDirectoryTag)?;
        let numbers = tags.numbers(Tag::GeoDoubleParamsTag)?;
        let texts = tags.bytes(Tag::GeoAsciiParamsTag)?;
        let mut keys = Self::default();
        let (entries, _) = directory.as_chunks();
        let known = entries
            .iter()
            .skip(1)
            .filter(|entry| entry[0] <= VERTICAL_UNIT);
        for &[key, place, count, value] in known.take(256) {
            let range = |length: usize| {
                (value as usize).min(length)..(value.saturating_add(count) as usize).min(length)
            };
            match place {
                0 => _ = keys.codes.insert(key, value as u32),
                34736 => {
                    _ = keys.numbers.insert(
                        key,
                        numbers[range(numbers.len())]
                            .iter()
                            .take(7)
                            .copied()
                            .collect(),
                    )
                }
                34737 => {
                    let text = String::from_utf8_lossy(&texts[range(texts.len())]);
                    keys.texts
                        .insert(key, text.trim_end_matches(['|', '\0']).to_owned());
                }
                _ => {}
            }
        }
        Ok(keys)
    }

    fn code(&self, key: u64) -> Option<u32> {
        self.codes
            .get(&key)
            .copied()
            .filter(|code| (1..USER_DEFINED).contains(code))
    }

    fn number(&self, key: u64) -> Option<f64> {
        self.numbers.get(&key)?.first().copied()
    }

    /// Whether the tie point is a pixel's centre and not its corner.
    pub fn pixel_is_point(&self) -> bool {
        self.code(RASTER_TYPE) == Some(2)
    }

    pub fn has_vertical(&self) -> bool {
        let keys = VERTICAL_CRS..=VERTICAL_UNIT;
        self.codes
            .keys()
            .chain(self.texts.keys())
            .any(|key| keys.contains(key))
    }

    pub fn vertical(&self, notes: &mut Vec<Note>) -> Vertical {
        let code = self.code(VERTICAL_CRS);
        let listed = code.and_then(Vertical::from_epsg);
        let unit = self.code(VERTICAL_UNIT).and_then(unit_name);
        let unit = unit.and_then(|name| Unit::find(name, Quantity::Length));
        // GeoTIFF 1.0 has codes of its own for ellipsoids and height datums, which all count up.
        if let (Some(code @ 5107..), None) = (code, listed) {
            notes.push(Note::Warning(format!(
                "its vertical system, EPSG:{code}, is not a known one; check the unit of its values, and that they count upward"
            )));
        }
        let citation = self.texts.get(&VERTICAL_CITATION);
        let cited = citation.is_some_and(|text| text.to_lowercase().contains("depth"));
        Vertical {
            unit: unit.or(listed.and_then(|listed| listed.unit)),
            downward: listed.map_or(cited, |listed| listed.downward),
        }
    }

    fn linear_unit(&self) -> Option<Unit> {
        Unit::find(unit_name(self.code(LINEAR_UNIT)?)?, Quantity::Length)
    }

    /// The error is the cause.
    pub fn crs(&self) -> Result<Option<Crs>, String> {
        let citations = [PROJECTED_CITATION, CITATION].map(|key| self.texts.get(&key));
        let mut citations = citations.into_iter().flatten();
        // ArcGIS and GDAL fall back on WKT for what the keys cannot say.
        let written = citations
            .clone()
            .find_map(|text| text.split_once("ESRI PE String = "));
        let written = written.and_then(|(_, wkt)| Crs::parse(wkt.split('|').next()?).ok());
        let listed = self.code(PROJECTED_CRS).map(|code| {
            Crs::from_epsg(code)
                .ok_or_else(|| format!("its coordinate system, EPSG:{code}, is not a known one"))
        });
        match (listed, written) {
            (Some(Ok(crs)), _) => return self.in_stated_unit(crs).map(Some),
            (_, Some(crs)) => return Ok(Some(crs)),
            (Some(Err(cause)), None) => return Err(cause),
            (None, None) => {}
        }
        // Writers disagree on whether the parameters are then in that unit or in degrees.
        if let Some(code) = self
            .code(ANGULAR_UNIT)
            .filter(|code| ![9102, 9122].contains(code))
        {
            return Err(format!(
                "its coordinate system has no code, and angles in the unit EPSG:{code}"
            ));
        }
        let name = citations.next().and_then(|text| text.split('|').next());
        let name = name.unwrap_or("unnamed").trim_start_matches("PCS Name = ");
        let metres_per_unit = match (
            self.linear_unit(),
            self.number(LINEAR_UNIT_SIZE),
            self.code(LINEAR_UNIT),
        ) {
            (Some(unit), ..) => unit.to_si,
            (None, Some(size), _) => size,
            (None, None, Some(code)) => {
                return Err(format!("its unit, EPSG:{code}, is not a known one"));
            }
            (None, None, None) => 1.0,
        };
        let crs = match (
            self.code(MODEL_TYPE),
            self.code(METHOD),
            self.code(PROJECTION),
        ) {
            (Some(2), ..) => self.geographic().crs(),
            (_, Some(method), _) => self.recipe(name, method, metres_per_unit)?.crs(),
            (_, _, Some(code @ (16001..=16060 | 16101..=16160))) => Recipe::utm(
                name,
                self.geographic(),
                code % 100,
                code > 16100,
                metres_per_unit,
            ),
            (_, _, Some(code)) => Err(format!("its projection, EPSG:{code}, is not a known one")),
            (None, ..) if self.code(GEOGRAPHIC_CRS).is_some() => self.geographic().crs(),
            _ => return self.linear_unit().map(Crs::local).transpose(),
        };
        crs.map(Some)
    }

    /// Lidar software often gives the code of a system in metres together with a unit of feet.
    fn in_stated_unit(&self, crs: Crs) -> Result<Crs, String> {
        match self
            .linear_unit()
            .filter(|unit| (unit.to_si / crs.metres_per_unit() - 1.0).abs() > 1e-5)
        {
            Some(unit) => Err(format!(
                "it states both {crs}, which is in {}, and coordinates in {}",
                crs.unit_name(),
                unit.name
            )),
            None => Ok(crs),
        }
    }

    fn geographic(&self) -> Geographic {
        // The EPSG numbers its older datums 2000 above their geographic systems.
        let by_datum = self
            .code(DATUM)
            .filter(|code| (6120..6900).contains(code))
            .map(|code| code - 2000);
        let known = |code: &u32| Geographic::Epsg(*code).crs().is_ok();
        if let Some(code) = self
            .code(GEOGRAPHIC_CRS)
            .filter(known)
            .or(by_datum.filter(known))
        {
            return Geographic::Epsg(code);
        }
        if let Some(geographic) = self.code(DATUM).and_then(Geographic::on_datum) {
            return geographic;
        }
        let (radius, listed) = match self.code(ELLIPSOID) {
            Some(7001) => (6_377_563.396, 299.324_964_6),
            Some(7004) => (6_377_397.155, 299.152_812_8),
            Some(7008) => (6_378_206.4, 294.978_698_2),
            Some(7019) => (6_378_137.0, 298.257_222_101),
            Some(7022) => (6_378_388.0, 297.0),
            _ => (6_378_137.0, 298.257_223_563),
        };
        let radius = self.number(SEMI_MAJOR_AXIS).unwrap_or(radius);
        let by_axes = self
            .number(SEMI_MINOR_AXIS)
            .map(|minor| Geographic::inverse_flattening(radius, minor));
        let citation = self.texts.get(&GEOGRAPHIC_CITATION);
        let mut parts = citation.into_iter().flat_map(|text| text.split('|'));
        Geographic::Custom {
            datum: parts.find_map(|part| Some(part.strip_prefix("Datum = ")?.to_owned())),
            radius,
            inverse_flattening: self
                .number(INVERSE_FLATTENING)
                .or(by_axes)
                .unwrap_or(listed),
            to_wgs84: self.numbers.get(&TO_WGS84).cloned().unwrap_or_default(),
            prime_meridian: self.number(PRIME_MERIDIAN).unwrap_or(0.0),
        }
    }

    fn recipe<'a>(
        &self,
        name: &'a str,
        method: u32,
        metres_per_unit: f64,
    ) -> Result<Recipe<'a>, String> {
        let (method, parameters) =
            methods::named(method, self.number(methods::FIRST_PARALLEL_KEY).is_some())?;
        let parameters = parameters
            .iter()
            .chain(&[EASTING, NORTHING])
            .map(|&(name, keys)| {
                let default = if name == SCALE.0 { 1.0 } else { 0.0 };
                (
                    name,
                    keys.iter()
                        .find_map(|&key| self.number(key))
                        .unwrap_or(default),
                )
            });
        Ok(Recipe {
            name,
            geographic: self.geographic(),
            method,
            parameters: parameters.collect(),
            metres_per_unit,
        })
    }
}

fn unit_name(code: u32) -> Option<&'static str> {
    match code {
        9001 => Some("m"),
        9002 => Some("ft"),
        9003 => Some("us-ft"),
        9036 => Some("km"),
        1025 => Some("mm"),
        1033 => Some("cm"),
        _ => None,
    }
}
