"""The Malpasset dam break of 1959."""

import ast
import re
from typing import Any

import numpy as np

from ..clones import LANDSPILL, TELEMAC, Clones
from ..grid import Grid
from ..selafin import read_selafin
from ..tables import csv

MESH = "examples/telemac2d/malpasset/geo_malpasset-small.slf"
MARKS = "repro-pack/postprocessing/malpasset_dam_break.py"

# All in m.
GRID = Grid(576, 307, 510.0, -2370.0, 30.0, 30.0)
DAM = (4701.183, 4143.407), (4655.553, 4392.104)
RESERVOIR_LEVEL = 100.0
# Behind the dam's line, but below the dam.
SIDE_VALLEY, SIDE_VALLEY_RADIUS = (4500.0, 5350.0), 200.0


def literal(script: str, name: str) -> Any:  # noqa: ANN401
    """The list or dictionary that a Python script gives to `name`. The script is not run."""
    found = re.search(rf"^ *{name} = (\[[^]]*\]|\{{[^}}]*\}})", script, re.MULTILINE)
    if found is None:
        raise ValueError(f"no {name}")
    try:
        return ast.literal_eval(found[1])
    except SyntaxError as error:
        raise ValueError(f"{name} is not a literal") from error


def marks(script: str, kind: str, prefix: str) -> str:
    points = literal(script, f"{kind}_pts")
    x, y = zip(*points.values(), strict=True)
    names = [f"{prefix}{number}" for number in points]
    levels = literal(script, f"{kind}_gauge_obs_mx")
    return csv({"name": names, "x_m": x, "y_m": y, "max_level_m": levels})


def convert(clones: Clones) -> dict[str, str]:
    mesh, variables = read_selafin(clones.binary(TELEMAC, MESH))
    x, y = GRID.centres()
    bed = mesh.sample(variables["BOTTOM"], x, y).round(2)
    (x0, y0), (x1, y1) = DAM
    behind_dam = (x1 - x0) * (y - y0) > (y1 - y0) * (x - x0)
    side_valley = np.hypot(x - SIDE_VALLEY[0], y - SIDE_VALLEY[1]) < SIDE_VALLEY_RADIUS
    # The sea is at level 0.
    level = np.where(behind_dam & ~side_valley, RESERVOIR_LEVEL, 0.0)
    script = clones.text(LANDSPILL, MARKS)
    return {
        "bed_30m.asc": GRID.ascii(bed, 2),
        "initial_depth_30m.asc": GRID.ascii(np.maximum(level - bed, 0), 2),
        "police_points.csv": marks(script, "field", "P"),
        "model_gauges.csv": marks(script, "model", "S"),
    }
