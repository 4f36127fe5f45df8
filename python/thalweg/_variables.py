"""The variables that a scenario offers through BMI, with names in the manner of CSDMS."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

from ._simulation import FIELDS, Simulation

RAIN = "atmosphere_water__rainfall_volume_flux"

_FIELD_NAMES = {
    "depth": "land_surface_water__depth",
    "water_level": "land_surface_water_surface__elevation",
    "velocity_x": "land_surface_water_flowing__x_component_of_velocity",
    "velocity_y": "land_surface_water_flowing__y_component_of_velocity",
    "bed": "land_surface__elevation",
}
_QUANTITIES = {
    "discharge": ("water__volume_flow_rate", "m3 s-1"),
    "water_level": ("water_surface__elevation", "m"),
    "depth": ("water__depth", "m"),
    "velocity": ("water__normal_component_of_velocity", "m s-1"),
    "opening": ("opening__height", "m"),
}


@dataclass(frozen=True)
class Variable:
    """`own` is what the simulation calls it."""

    kind: Literal["field", "rain", "control", "gauge", "section"]
    own: str
    units: str

    @property
    def is_input(self) -> bool:
        return self.kind in ("rain", "control")

    @property
    def is_grid(self) -> bool:
        return self.kind in ("field", "rain")


def variables_of(simulation: Simulation) -> dict[str, Variable]:
    """By name, in the scenario's order."""
    found = {_FIELD_NAMES[own]: Variable("field", own, units) for own, units in FIELDS.items()}
    found[RAIN] = Variable("rain", "", "mm h-1")

    def add(
        kind: Literal["control", "gauge", "section"], own: str, label: str, quantity: str
    ) -> None:
        ending, units = _QUANTITIES[quantity]
        letters = unicodedata.normalize("NFKD", label.casefold()).encode("ascii", "ignore").decode()
        stem = "_".join(re.findall("[a-z0-9]+", letters))
        name, count = f"{stem}_{ending}", 1
        while name in found:
            count += 1
            name = f"{stem}_{count}_{ending}"
        found[name] = Variable(kind, own, units)

    for address, quantity, _ in simulation._native.controls():
        add("control", address, address, quantity)
    for gauge in simulation.gauges:
        add("gauge", gauge, f"gauge.{gauge}", "water_level")
    for section in simulation.sections:
        add("section", section, f"section.{section}", "discharge")
    return found
