//! All that is gathered in the one pass over a run's maxima.

use ndarray::Array2;

use super::assets::Exposures;
use super::gis::FloodExtent;
use super::hazard;
use super::inundation::Inundation;
use super::map::{Atlas, Layer, Overview, Overviews, Palette, Ramp};
use super::profiles::Profiles;
use super::settings::{Format, Settings};
use super::units::{Dimension, Unit, Units};
use crate::model::Model;
use crate::simulation::Maxima;

pub(super) struct Peaks<'a> {
    pub inundation: Inundation,
    pub profiles: Profiles,
    pub assets: Exposures<'a>,
    /// These three only where the settings ask for something that needs them.
    pub overviews: Option<Overviews>,
    pub atlas: Option<Atlas>,
    pub extent: Option<FloodExtent>,
}

/// The maxima as they are shown.
pub(super) struct PeakLayers {
    pub ground: Overview,
    pub depth: Layer,
    pub level: Layer,
    pub speed: Layer,
    pub depth_speed: Layer,
    pub arrival: Layer,
    pub duration: Layer,
    pub hazard: Layer,
}

impl<'a> Peaks<'a> {
    pub fn new(model: &Model, settings: &'a Settings) -> Self {
        let (layout, has) = (model.layout, |format| settings.formats.contains(&format));
        Self {
            inundation: Inundation::new(layout, settings.headline_depth(model)),
            profiles: Profiles::new(&settings.profiles, layout),
            assets: Exposures::new(&settings.assets, layout),
            overviews: settings.report.then(|| Overviews::new(&layout)),
            atlas: (settings.report || has(Format::Geotiff)).then(|| Atlas::new(&layout)),
            extent: has(Format::Geopackage)
                .then(|| FloodExtent::new(model.flood_depth, settings.units)),
        }
    }

    pub fn add(&mut self, first_row: usize, maxima: &Maxima, hazard: &Array2<f64>) {
        self.inundation.add(first_row, maxima, hazard);
        self.profiles.add(first_row, maxima);
        self.assets.add(first_row, maxima, hazard);
        if let Some(overviews) = &mut self.overviews {
            overviews.add(first_row, maxima, hazard);
        }
        if let Some(atlas) = &mut self.atlas {
            let bands = [
                &maxima.bed,
                &maxima.depth,
                &maxima.water_level,
                &maxima.speed,
                &maxima.depth_speed,
                &maxima.arrival_time,
                &maxima.duration,
                hazard,
            ];
            atlas.add(first_row, &maxima.depth, &bands);
        }
        if let Some(extent) = &mut self.extent {
            extent.add(maxima);
        }
    }
}

impl PeakLayers {
    /// Water less deep than `least_depth`, m, is not drawn, except as a hazard.
    pub fn new(atlas: &Atlas, units: Units, least_depth: f64) -> Self {
        let [
            ground,
            depth,
            level,
            speed,
            depth_speed,
            arrival,
            duration,
            classes,
        ] = atlas.grids();
        let flooded = depth.clone().at_least(least_depth);
        let amount = |title, grid: Overview, unit, palette| {
            Layer::fitted(title, grid.within(&flooded), unit, palette, 0.0)
        };
        let longest = Unit::of_time(duration.quantile(1.0).unwrap_or(0.0));
        let product = units.of(Dimension::DepthSpeed);
        Self {
            ground,
            depth: Layer::fitted(
                "Peak depth",
                depth,
                units.height(),
                Palette::WATER,
                least_depth,
            ),
            level: Layer::of_levels("Peak level", level.within(&flooded), units.height()),
            speed: amount("Peak speed", speed, units.speed(), Palette::SPEED),
            depth_speed: amount("Peak depth × speed", depth_speed, product, Palette::SPEED),
            arrival: Layer::of_times("Arrival", arrival.within(&flooded)),
            duration: amount("Time flooded", duration, longest, Palette::TIME),
            hazard: Layer::of_classes("Hazard", classes, hazard_ramp()),
        }
    }

    /// In the order of the file of maxima.
    pub fn all(&self) -> [&Layer; 7] {
        [
            &self.depth,
            &self.level,
            &self.speed,
            &self.depth_speed,
            &self.arrival,
            &self.duration,
            &self.hazard,
        ]
    }
}

/// Blues for the classes in which some may wade, then warm colours.
fn hazard_ramp() -> Ramp {
    const COLOURS: [u32; hazard::MEANINGS.len()] =
        [0xb9dcf2, 0x62a9dd, 0x2a66b5, 0xf7d548, 0xf08c28, 0xb81f24];
    let class = |(class, code): (u8, u32)| (class.into(), format!("H{class}"), code);
    Ramp::of_classes("Hazard class", (1..).zip(COLOURS).map(class))
}
