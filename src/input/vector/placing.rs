//! Which coordinate system a layer is in, checked against where the model lies.

use std::path::Path;

use crate::input::error::{InputError, Note, Result};
use crate::input::{Crs, CrsKind, Extent, Frame, Transform};

/// How features within `extent` get onto `target`. Without a coordinate system they are WGS 84, as
/// GeoJSON's standard has it, if that puts them on the model; else they are in the model's own.
pub(super) fn placing(
    path: &Path,
    extent: Extent,
    own: Option<Crs>,
    target: &Frame,
    notes: &mut Vec<Note>,
) -> Result<Option<Transform>> {
    // A boundary line is often drawn a little outside the terrain.
    let Extent { min, max } = Extent::of(&target.layout);
    let margin = 0.1 * (max[0] - min[0]).max(max[1] - min[1]) + 2.0 * target.layout.spacing[0];
    let near = Extent {
        min: min.map(|at| at - margin),
        max: max.map(|at| at + margin),
    };
    let lands = |transform: &Transform| {
        extent
            .transformed(transform)
            .is_some_and(|moved| moved.overlaps(&near))
    };
    let own = own.filter(|crs| !crs.is_local());
    let remedy = match (&own, target.earth_crs()) {
        (Some(own), Some(model)) if !own.same_as(model) => {
            let transform = Transform::new(own, model)
                .map_err(|cause| InputError::new(path, cause, "reproject the file in a GIS"))?
                .near(target);
            if lands(&transform) {
                return Ok(Some(transform));
            }
            match own.kind() == CrsKind::Geographic && !extent.fits_degrees() {
                true => "these numbers are not degrees, so correct its coordinate system",
                false => "check its coordinate system, and that x comes before y",
            }
        }
        (None, Some(model)) => {
            let from_degrees = match Transform::new(&Crs::wgs84(), model) {
                Err(cause) if extent.fits_degrees() && !extent.overlaps(&near) => {
                    let cause = format!("its coordinates look like degrees, and {cause}");
                    return Err(InputError::new(path, cause, "reproject the file in a GIS"));
                }
                transform => transform.ok().map(|transform| transform.near(target)),
            };
            if let Some(transform) =
                from_degrees.filter(|transform| extent.fits_degrees() && lands(transform))
            {
                notes.push(Note::Info(
                    "it states no coordinate system, and lies on the model as WGS 84 degrees"
                        .into(),
                ));
                return Ok(Some(transform));
            }
            notes.push(Note::Warning(format!(
                "it states no coordinate system, and was taken to be in the model's, {model}"
            )));
            "state its coordinate system with `crs`, and check that x comes before y"
        }
        (Some(own), None) => {
            notes.push(Note::Warning(format!("it is in {own}, and the terrain, which has no coordinate system, was taken to be too")));
            "state the terrain's coordinate system with terrain.crs"
        }
        (Some(_), Some(_)) => "check that it is the right file",
        (None, None) => {
            "give it in the terrain's coordinates, or state the terrain's system with terrain.crs"
        }
    };
    let unmoved = own
        .as_ref()
        .zip(target.earth_crs())
        .is_none_or(|(own, model)| own.same_as(model));
    if unmoved && extent.overlaps(&near) {
        return Ok(None);
    }
    let system = own.map_or(String::new(), |crs| format!(" in {crs}"));
    Err(InputError::new(
        path,
        format!(
            "it covers {extent}{system}, which is clear of the model at {}",
            target.describe()
        ),
        remedy,
    ))
}
