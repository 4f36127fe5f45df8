"""The dam break against an isolated building in the UCL flume."""

import numpy as np

from ..clones import PTHA, Clones
from ..grid import Grid
from ..tables import Floats, csv, places, read_numbers

FOLDER = "propagation/SWALS/examples/isolated_building"

# All in m.
GRID = Grid(716, 72, 0.0, 0.0, 0.05, 0.05)
WIDTH = 3.6
BANK_HEIGHT, BANK_WIDTH = 0.155, 0.34
BLOCK_HEIGHT = 1.0
GATE = 6.75
RESERVOIR_LEVEL, TAILWATER_LEVEL = 0.4, 0.02


def convert(clones: Clones) -> dict[str, str]:
    def read(name: str, skip: int) -> Floats:
        return read_numbers(clones.text(PTHA, f"{FOLDER}/{name}"), skip)

    x, y = GRID.centres()
    bed = BANK_HEIGHT * np.maximum(1 - np.minimum(y, WIDTH - y) / BANK_WIDTH, 0)
    for block in ("dam_1", "dam_2", "building"):
        bed[GRID.inside(read(f"poly/{block}.csv", 1)[:, :2])] = BLOCK_HEIGHT
    level = np.where(x < GATE, RESERVOIR_LEVEL, TAILWATER_LEVEL)
    gauges = {f"G{row[2]:.0f}": (row[0], row[1]) for row in read("point_gauges.csv", 1)}
    time, *depths = read("tjhr_a_9521830_sup_0001/building_gauges_h.txt", 2).T
    records = {f"G{number}_depth_m": depth for number, depth in enumerate(depths, 1)}
    return {
        "bed_5cm.asc": GRID.ascii(bed, 4),
        "initial_depth_5cm.asc": GRID.ascii(np.maximum(level - bed, 0), 4),
        "gauges.csv": places("name", gauges),
        "gauge_depths.csv": csv({"time_s": time, **records}),
    }
