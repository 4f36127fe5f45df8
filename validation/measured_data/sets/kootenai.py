"""Reach 1 of the Kootenai River, with its ADCP survey."""

import numpy as np

from ..clones import FREESURF, Clones
from ..freesurf import setting
from ..grid import Grid
from ..tables import csv, read_numbers

GRID = Grid(52, 34, 543375.0, 5403655.0, 10.0, 10.0)


def convert(clones: Clones) -> dict[str, str]:
    def read(name: str) -> str:
        return clones.text(FREESURF, f"Examples/Reach1/{name}")

    x, y, depth = read_numbers(read("Rch1_Comp_Depth.dat")).T
    speed_x, speed_y, speed = read_numbers(read("Rch1_Comp_AVel.dat")).T
    if not np.array_equal([x, y], [speed_x, speed_y]):
        raise ValueError("speeds and depths are not at the same places")
    # The source has the south row first.
    inflow = GRID.dy * setting(read("input.txt"), "QINXFLUX")[::-1]
    return {
        "inflow_west_edge.csv": csv({"y_m": GRID.centres()[1][:, 0], "discharge_m3_s": inflow}),
        "bed.asc": GRID.ascii(read_numbers(read("Topo.txt"))[::-1], 4),
        "initial_depth.asc": GRID.ascii(read_numbers(read("Depth.txt"))[::-1], 4),
        "measured_adcp.csv": csv({"x_m": x, "y_m": y, "depth_m": depth, "speed_m_s": speed}),
    }
