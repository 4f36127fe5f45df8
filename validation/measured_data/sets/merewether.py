"""The Merewether urban flood of 2007."""

import io
import zipfile

import numpy as np

from ..clones import ANUGA, Clones
from ..grid import read_ascii
from ..tables import Floats, csv, read_numbers

FOLDER = "validation_tests/case_studies/merewether"

# As in ANUGA's run, which leaves out house 30 and joins 32 and 33.
HOUSES = [f"{number:03}" for number in range(59) if number not in (30, 32, 33)] + ["032_033"]
HOUSE_HEIGHT = 3.0  # m
ROAD_MANNING, OTHER_MANNING = 0.02, 0.04


def convert(clones: Clones) -> dict[str, str]:
    def read(name: str, skip: int = 0) -> Floats:
        return read_numbers(clones.text(ANUGA, f"{FOLDER}/{name}"), skip)

    with zipfile.ZipFile(io.BytesIO(clones.binary(ANUGA, f"{FOLDER}/topography1.zip"))) as archive:
        grid, ground = read_ascii(archive.read("topography1.asc").decode())
    built = np.any([grid.inside(read(f"houses/house{house}.csv")) for house in HOUSES], axis=0)
    road = grid.inside(read("Road/RoadPolygon.csv"))
    rows = read("Observations/ObservationPoints.csv", skip=1)
    x, y, numbers, _draft_level, level, tuflow_level = rows[np.argsort(rows[:, 2])].T
    observations = {"x_m": x, "y_m": y, "level_m": level, "tuflow_level_m": tuflow_level}
    return {
        "bed.asc": grid.ascii(ground + HOUSE_HEIGHT * built, 3),
        "manning.asc": grid.ascii(np.where(road, ROAD_MANNING, OTHER_MANNING), 2),
        "observations.csv": csv(
            {"name": [f"P{number:.0f}" for number in numbers]}
            | {name: column.round(2) for name, column in observations.items()}
        ),
    }
