//! The codes of the US Geological Survey's records.

/// Parameter codes and their units.
#[rustfmt::skip]
const PARAMETERS: [(&str, &[&str]); 6] = [
    ("cfs", &["00060", "00061", "72137"]),
    ("m3/s", &["30208", "30209"]),
    ("ft", &["00062", "00064", "00065", "62614", "62615", "62619", "62620", "63158", "63160", "72020", "72279"]),
    ("m", &["30207", "62616", "62617"]),
    ("ft/s", &["00055", "72254", "72255"]),
    ("in", &["00045"]),
];

/// What stands in place of a value: ice, equipment, backwater and so on.
const REMARKS: [&str; 14] = [
    "ice", "eqp", "bkw", "ssn", "dis", "rat", "mnt", "fld", "pr", "pmp", "tst", "ue", "zfl", "dry",
];

pub(super) fn is_remark(cell: &str) -> bool {
    let cell = cell.trim_start_matches('_');
    REMARKS.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

pub(super) fn means_no_flow(cell: &str) -> bool {
    let cell = cell.trim_start_matches('_');
    ["zfl", "dry"]
        .iter()
        .any(|word| cell.eq_ignore_ascii_case(word))
}

pub(super) fn unit_of(parameter: &str) -> Option<&'static str> {
    let found = PARAMETERS
        .iter()
        .find(|(_, codes)| codes.contains(&parameter));
    found.map(|(unit, _)| *unit)
}

/// The parameter's code and the daily statistic in a column's name: `84936_00060_00003` in a
/// download, `X_00060_00003` from R, `00060_Mean` from Python.
pub(super) fn codes(name: &str) -> Option<(&str, Option<&str>)> {
    let parts = name.split(['_', ' ', '.', ':', '-']);
    let parts = Vec::from_iter(parts.map(|part| part.trim_start_matches(['X', 'p'])));
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let is_code = |part: &str| part.len() == 5 && is_digits(part);
    if parts.last() == Some(&"cd") {
        return None;
    }
    let at = match parts[..] {
        [series, code] | [series, code, _]
            if is_digits(series) && !series.starts_with("000") && is_code(code) =>
        {
            1
        }
        _ => parts.iter().position(|part| unit_of(part).is_some())?,
    };
    let statistic = parts[at + 1..].last().filter(|part| {
        let names = ["mean", "maximum", "minimum", "median", "sum"];
        is_code(part) && !["00000", "00011"].contains(part)
            || names.iter().any(|name| part.eq_ignore_ascii_case(name))
    });
    Some((parts[at], statistic.copied()))
}
