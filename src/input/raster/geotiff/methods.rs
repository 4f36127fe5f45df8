//! GeoTIFF's codes for projections and their parameters.

/// A parameter's name in WKT, and the keys that may hold it: writers differ on which they use.
pub(super) type Parameter = (&'static str, &'static [u64]);

pub(super) const FIRST_PARALLEL_KEY: u64 = 3078;
const LATITUDE_KEYS: &[u64] = &[3081, 3085, 3089];
const LONGITUDE_KEYS: &[u64] = &[3080, 3084, 3088, 3095];
const LATITUDE: Parameter = ("latitude_of_origin", LATITUDE_KEYS);
const MERIDIAN: Parameter = ("central_meridian", LONGITUDE_KEYS);
const CENTRE_LATITUDE: Parameter = ("latitude_of_center", LATITUDE_KEYS);
const CENTRE_LONGITUDE: Parameter = ("longitude_of_center", LONGITUDE_KEYS);
const PARALLEL_1: Parameter = ("standard_parallel_1", &[FIRST_PARALLEL_KEY]);
const PARALLEL_2: Parameter = ("standard_parallel_2", &[3079]);
pub(super) const SCALE: Parameter = ("scale_factor", &[3092, 3093]);
pub(super) const EASTING: Parameter = ("false_easting", &[3082, 3086, 3090]);
pub(super) const NORTHING: Parameter = ("false_northing", &[3083, 3087, 3091]);
const OBLIQUE: &[Parameter] = &[
    CENTRE_LATITUDE,
    CENTRE_LONGITUDE,
    ("azimuth", &[3094]),
    ("rectified_grid_angle", &[3096, 3094]),
    SCALE,
];

/// A method's name in WKT, and its parameters but for the false origin. The error is the cause.
pub(super) fn named(
    method: u32,
    has_parallel: bool,
) -> Result<(&'static str, &'static [Parameter]), String> {
    Ok(match method {
        1 => ("Transverse_Mercator", &[LATITUDE, MERIDIAN, SCALE]),
        3 => ("Hotine_Oblique_Mercator", OBLIQUE),
        9815 => ("Hotine_Oblique_Mercator_Azimuth_Center", OBLIQUE),
        7 if has_parallel => ("Mercator_2SP", &[PARALLEL_1, MERIDIAN]),
        7 => ("Mercator_1SP", &[MERIDIAN, SCALE]),
        8 => (
            "Lambert_Conformal_Conic_2SP",
            &[PARALLEL_1, PARALLEL_2, LATITUDE, MERIDIAN],
        ),
        9 => ("Lambert_Conformal_Conic_1SP", &[LATITUDE, MERIDIAN, SCALE]),
        10 => (
            "Lambert_Azimuthal_Equal_Area",
            &[CENTRE_LATITUDE, CENTRE_LONGITUDE],
        ),
        11 => (
            "Albers_Conic_Equal_Area",
            &[PARALLEL_1, PARALLEL_2, CENTRE_LATITUDE, CENTRE_LONGITUDE],
        ),
        12 => (
            "Azimuthal_Equidistant",
            &[CENTRE_LATITUDE, CENTRE_LONGITUDE],
        ),
        14 => ("Stereographic", &[LATITUDE, MERIDIAN, SCALE]),
        15 => ("Polar_Stereographic", &[LATITUDE, MERIDIAN, SCALE]),
        16 => ("Oblique_Stereographic", &[LATITUDE, MERIDIAN, SCALE]),
        17 => ("Equirectangular", &[PARALLEL_1, MERIDIAN]),
        18 => ("Cassini_Soldner", &[LATITUDE, MERIDIAN]),
        22 => ("Polyconic", &[LATITUDE, MERIDIAN]),
        24 => ("Sinusoidal", &[CENTRE_LONGITUDE]),
        _ => {
            return Err(format!(
                "its projection, GeoTIFF method {method}, is not supported"
            ));
        }
    })
}
