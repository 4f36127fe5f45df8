"""The Rhine from Wesel to Xanten at low water."""

import numpy as np
from numpy.typing import NDArray

from ..clones import TELEMAC, Clones
from ..grid import Grid
from ..mesh import Mesh
from ..selafin import read_selafin
from ..tables import Floats, csv, read_numbers

FOLDER = "examples/telemac2d/wesel"

# All in m.
GRID = Grid(700, 354, 130.0, 220.0, 10.0, 10.0)
INLET = (6371.5, 515.0), (6680.75, 226.0)

POINTS_ACROSS = 801


def surface(ends: Floats, levels: Floats, x: Floats, y: Floats) -> Floats:
    """The level between sections, each a row of its left end's x and y, then its right end's."""
    node_x, node_y = ends.reshape(-1, 2).T
    strip = np.arange(len(node_x) - 2)[:, None] + np.arange(3)
    return Mesh(node_x, node_y, strip).sample(np.repeat(levels, 2), x, y)


def flow_centres(ends: Floats, mesh: Mesh, result: dict[str, Floats]) -> tuple[Floats, Floats]:
    """The middle of each section, weighted by the discharge in TELEMAC's result."""
    x, y = (np.linspace(ends[:, axis], ends[:, axis + 2], POINTS_ACROSS) for axis in (0, 1))
    speed = np.hypot(result["VELOCITY U"], result["VELOCITY V"])
    flow = np.nan_to_num(mesh.sample(result["WATER DEPTH"] * speed, x, y))
    return np.average(x, axis=0, weights=flow), np.average(y, axis=0, weights=flow)


def at_inlet(x: Floats, y: Floats) -> NDArray[np.bool_]:
    """The cells within half a diagonal of the inlet's line."""
    start, end = (complex(*point) for point in INLET)
    length = abs(end - start)
    # Along the line, and across it.
    place = (x + 1j * y - start) * length / (end - start)
    is_near = np.abs(place.imag) <= np.hypot(GRID.dx, GRID.dy) / 2
    return np.asarray(is_near & (place.real >= 0) & (place.real <= length))


def convert(clones: Clones) -> dict[str, str]:
    x, y = GRID.centres()
    mesh, variables = read_selafin(clones.binary(TELEMAC, f"{FOLDER}/geo_wesel.slf"))
    bed = mesh.sample(variables["BOTTOM"], x, y).round(2)
    sections = read_numbers(clones.text(TELEMAC, f"{FOLDER}/fo1_wesel.txt"), skip=2)
    level = surface(sections[:, :4], sections[:, 4], x, y)
    depth = np.maximum(np.where(np.isnan(level), bed, level) - bed, 0).round(2)
    inlet = at_inlet(x, y) & (depth > 0)

    # The first and the last only pad the profile beyond the mesh.
    measured = sections[1:-1]
    result = read_selafin(clones.binary(TELEMAC, f"{FOLDER}/f2d_wesel_pos.slf"))
    centre_x, centre_y = flow_centres(measured[:, :4], *result)
    return {
        "bed.asc": GRID.ascii(bed, 2),
        "initial_depth.asc": GRID.ascii(depth, 2),
        "inflow_cells.csv": csv({"x_m": x[inlet], "y_m": y[inlet]}),
        "measured_water_level.csv": csv(
            {
                "rhine_km": measured[:, 5],
                "x_m": centre_x.round(1),
                "y_m": centre_y.round(1),
                "water_level_m": measured[:, 4],
            }
        ),
    }
