//! Infiltration, from fields or by class, and evaporation.

use super::Builder;
use super::field::Measure;
use super::series::Reading;
use super::zones::{Legend, Overlay, Zoning};
use crate::input::{Quantity, Unit};
use crate::model::{Field, Ground, Infiltration, Series};
use crate::scenario::duration::rounded;
use crate::scenario::fault::suggest;
use crate::scenario::key::Key;
use crate::scenario::keys::soil::{self as keys, Class, Law};
use crate::scenario::keys::values;

/// One of a law's values.
#[derive(Clone, Copy)]
struct Parameter<'a> {
    name: &'static str,
    /// Outside the zones.
    given: Option<&'a values::Field>,
    measure: Measure,
    range: [f64; 2],
}

fn parameters(law: &Law) -> Vec<Parameter<'_>> {
    const ANY: [f64; 2] = [0.0, f64::INFINITY];
    let of = |name, given, measure, range| Parameter {
        name,
        given: Option::as_ref(given),
        measure,
        range,
    };
    let rate = |name, given| of(name, given, Measure::Of(Quantity::Rate), ANY);
    let scaled = |to_si| {
        Measure::In(Unit {
            to_si,
            ..Quantity::Length.default_unit()
        })
    };
    match law {
        Law::Constant { rate: given } => vec![rate("rate", given)],
        Law::GreenAmpt {
            conductivity,
            suction,
            moisture_deficit,
        } => vec![
            rate("conductivity", conductivity),
            of(
                "suction",
                suction,
                Measure::Of(Quantity::Length),
                [0.0, 10.0],
            ),
            of(
                "moisture_deficit",
                moisture_deficit,
                Measure::Plain,
                [0.0, 1.0],
            ),
        ],
        Law::CurveNumber { curve_number, .. } => vec![of(
            "curve_number",
            curve_number,
            Measure::Plain,
            [1.0, 100.0],
        )],
        Law::InitialContinuing {
            initial_loss,
            continuing_loss,
        } => vec![
            of("initial_loss", initial_loss, scaled(1e-3), ANY),
            rate("continuing_loss", continuing_loss),
        ],
        Law::Horton {
            initial_rate,
            final_rate,
            decay,
        } => vec![
            rate("initial_rate", initial_rate),
            rate("final_rate", final_rate),
            of("decay", decay, scaled(1.0 / 3600.0), [0.0, 1000.0]),
        ],
    }
}

impl Builder<'_> {
    pub(super) fn soil(&mut self, soil: &keys::Infiltration) -> Option<(Infiltration, Ground)> {
        let table = Key::of("infiltration");
        let zoning = match (&soil.zones, &soil.classes) {
            (Some(zones), Some(_)) => Some(self.zoning(&table.child("zones"), zones)?),
            (None, None) if soil.zone_field.is_none() => None,
            _ => {
                return self.incomplete(
                    &table,
                    "`zones` and `classes` go together",
                    "give both, or neither",
                );
            }
        };
        let mut parameters = parameters(&soil.law);
        parameters.push(Parameter {
            name: "impervious",
            given: soil
                .impervious
                .as_ref()
                .or(Some(&values::Field::Uniform(0.0))),
            measure: Measure::Plain,
            range: [0.0, 1.0],
        });
        self.check_classes(soil, &parameters)?;
        let fields = parameters
            .iter()
            .map(|it| self.soil_field(soil, zoning.as_ref(), *it, parameters[0].name));
        let fields: Vec<_> = Vec::from_iter(fields).into_iter().collect::<Option<_>>()?;
        let field = |index: usize| fields[index].clone();
        let law = match &soil.law {
            Law::Constant { .. } => Infiltration::Constant { rate: field(0) },
            Law::GreenAmpt { .. } => Infiltration::GreenAmpt {
                conductivity: field(0),
                suction: field(1),
                moisture_deficit: field(2),
            },
            Law::CurveNumber {
                abstraction_ratio, ..
            } => Infiltration::CurveNumber {
                number: field(0),
                ratio: abstraction_ratio.unwrap_or(0.2),
            },
            Law::InitialContinuing { .. } => Infiltration::InitialContinuing {
                initial: field(0),
                rate: field(1),
            },
            Law::Horton { .. } => match &fields[..] {
                [Field::Uniform(first), Field::Uniform(last), ..] if first < last => {
                    return self.refuse(
                        &table.child("final_rate"),
                        "it is above `initial_rate`",
                        "a soil slows as it wets; swap them",
                    );
                }
                _ => Infiltration::Horton {
                    initial_rate: field(0),
                    final_rate: field(1),
                    decay: field(2),
                },
            },
        };
        let ground = Ground {
            impervious: field(fields.len() - 1),
            recovery_time: self.recovery_time(soil, &law)?,
        };
        Some((law, ground))
    }

    fn recovery_time(
        &mut self,
        soil: &keys::Infiltration,
        law: &Infiltration,
    ) -> Option<Option<f64>> {
        let key = Key::of("infiltration.recovery_time");
        match &soil.recovery_time {
            None => Some(None),
            Some(_) if !law.has_memory() => {
                self.refuse(&key, "a constant rate has nothing to regain", "remove it")
            }
            Some(time) => match self.seconds(&key, time)? {
                ..=0.0 => self.refuse(&key, "it must be above 0", "soils take days"),
                seconds => Some(Some(seconds)),
            },
        }
    }

    fn check_classes(&mut self, soil: &keys::Infiltration, parameters: &[Parameter]) -> Option<()> {
        let (table, faults) = (Key::of("infiltration.classes"), self.faults.len());
        let names = Vec::from_iter(parameters.iter().map(|it| it.name));
        for (class, values) in soil.classes.iter().flatten() {
            let key = table.child(class);
            let values = match values {
                Class::Several(values) => Vec::from_iter(
                    values
                        .iter()
                        .map(|(name, it)| (key.child(name), name.as_str(), *it)),
                ),
                Class::Only(value) if parameters.len() == 2 => vec![(key, names[0], *value)],
                Class::Only(_) => {
                    let remedy = format!("write {{ {} = …, {} = … }}", names[0], names[1]);
                    self.faults
                        .push(key.fault("this type has several values", remedy));
                    continue;
                }
            };
            for (key, name, value) in values {
                match parameters
                    .iter()
                    .find(|it| it.name == name)
                    .map(|it| it.range)
                {
                    None => self
                        .faults
                        .push(key.fault("unknown key for this type", suggest(name, &names))),
                    Some([least, most]) if value < least || value > most => {
                        let most = if most.is_finite() {
                            format!(" and at most {most}")
                        } else {
                            String::new()
                        };
                        self.faults.push(key.fault(
                            format!("{value} is out of range"),
                            format!("it must be at least {least}{most}"),
                        ));
                    }
                    Some(_) => {}
                }
            }
        }
        (self.faults.len() == faults).then_some(())
    }

    /// `only` names the parameter that a class's single number stands for.
    fn soil_field(
        &mut self,
        soil: &keys::Infiltration,
        zoning: Option<&Zoning>,
        parameter: Parameter,
        only: &str,
    ) -> Option<Field> {
        let (table, Parameter { name, measure, .. }) = (Key::of("infiltration"), parameter);
        let outside = match parameter.given {
            Some(given) => Some(self.field(&table.child(name), given, measure)?),
            None => None,
        };
        let scale = self.scale(&table, measure, None);
        let values = soil.classes.iter().flatten().map(|(class, values)| {
            let value = match values {
                Class::Only(value) => Some(value).filter(|_| name == only),
                Class::Several(values) => values.get(name),
            };
            (class, value.map_or(f64::NAN, |value| value * scale))
        });
        let legend = Legend {
            key: table.child("classes"),
            noun: "soil",
            remedy: "give each one its values in `classes`",
            values: values.collect(),
        };
        let lacking = Vec::from_iter(legend.values.iter().filter(|it| it.1.is_nan()));
        let zoning = match (zoning, &outside, lacking.first()) {
            (_, Some(_), _) if lacking.len() == legend.values.len() => return outside,
            (Some(_), None, Some((class, _))) => {
                let remedy =
                    format!("add it, or give `{name}` under [infiltration] for all classes");
                return self.refuse(
                    &legend.key.child(class),
                    format!("`{name}` is missing"),
                    remedy,
                );
            }
            (Some(zoning), ..) => zoning,
            (None, ..) if self.has_fault_in(&table.child(name)) => return None,
            (None, ..) => {
                return self.refuse(
                    &table.child(name),
                    "this key is missing",
                    format!("add `{name}`, or `zones` and `classes`"),
                );
            }
        };
        let field = soil.zone_field.as_deref().unwrap_or("class");
        let zones = self.by_class(&table.child("zones"), zoning, field, &legend)?;
        Some(match outside {
            Some(outside) => Overlay::field(zones, outside, self.frame.as_ref()?.layout),
            None => Field::Rows(zones),
        })
    }

    pub(super) fn evaporation(&mut self, evaporation: &keys::Evaporation) -> Option<Series> {
        // A desert lake loses about half as much on a summer's day.
        const MOST_MM_A_DAY: f64 = 24.0;
        let key = Key::of("evaporation.rate");
        let reading = Reading::of(Quantity::Rate, &evaporation.options).never_negative();
        let rate = self.series(&key, &evaporation.rate, reading)?;
        let daily = rate.mean(0.0, self.duration?) * 86_400e3;
        if daily >= 0.999 * MOST_MM_A_DAY {
            self.warn(key, format!("this is {} mm a day, since plain numbers are mm/h; set unit = \"mm/d\" if that is meant", rounded(daily)));
        }
        Some(rate)
    }
}
