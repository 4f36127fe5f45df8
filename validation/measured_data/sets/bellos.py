"""Bellos's dam break through a constriction."""

import numpy as np

from ..clones import FREESURF, Clones
from ..freesurf import setting
from ..grid import Grid
from ..tables import Floats, csv, depth_records, places, read_numbers

# Both grids put the gate at x = 0 and the straight wall at y = 0.
AUTHORS = Grid(171, 30, -8.625, -0.05, 0.125, 0.05)
SQUARE = Grid(850, 56, -8.5, 0.0, 0.025, 0.025)
WALL = 100.0  # m, the authors' bed in a wall
BED_AT_GATE = 10.0255  # m
DEPTH_AT_GATE = 0.15  # m
SLOPE = 0.002
GAUGES = (1, 2, 3, 4, 5, 6, 8)  # 7 has no record


def convert(clones: Clones) -> dict[str, str]:
    def read(name: str) -> str:
        return clones.text(FREESURF, f"Examples/DamBreak/{name}")

    def raster(name: str) -> Floats:
        # The source has a row for each x.
        return read_numbers(read(name)).T[::-1]

    x, y = AUTHORS.centres()
    settings = read("input.txt")

    def place(gauge: int) -> tuple[float, float]:
        """The middle of the cells that the authors averaged."""
        cells = setting(settings, f"L{gauge}Vol").astype(np.int64) - 1
        return x[::-1].T.ravel()[cells].mean(), y[::-1].T.ravel()[cells].mean()

    gauges = {f"G{gauge}": place(gauge) for gauge in GAUGES}
    records = {f"G{gauge}": read_numbers(read(f"loc{gauge}.txt")) for gauge in GAUGES}
    depth, bed = raster("Depth.txt"), raster("Topo.txt")

    # The first column is the closed end's wall.
    along, width = x[0, 1:], AUTHORS.dy * (bed < WALL).sum(axis=0)[1:]
    fine_x, fine_y = SQUARE.centres()
    is_open = fine_y < np.interp(fine_x, along, width)
    fine_bed = np.where(is_open, BED_AT_GATE - SLOPE * fine_x, np.nan)
    fine_depth = (BED_AT_GATE + DEPTH_AT_GATE - fine_bed) * (fine_x < 0)
    return {
        "bed.asc": AUTHORS.ascii(bed, 4),
        "initial_depth.asc": AUTHORS.ascii(depth, 4),
        "bed_square_0.025m.asc": SQUARE.ascii(fine_bed, 6),
        "initial_depth_square_0.025m.asc": SQUARE.ascii(fine_depth, 6),
        "width_profile.csv": csv({"x_m": along, "width_m": width}),
        "gauges.csv": places("gauge", gauges),
        "measured_depth.csv": depth_records(records),
    }
