"""CADAM's dam break over a triangular sill, with a closed end and a pool behind the sill."""

import numpy as np

from ..clones import ERSING, Clones
from ..grid import Grid
from ..tables import depth_records, places, read_numbers

FOLDER = "code/DamBreakTriangularBottom/Reference"

# The flow is one-dimensional, so the width is arbitrary. All in m.
GRID = Grid(760, 5, 0.0, 0.0, 0.05, 0.05)
GATE, CREST = 15.5, 28.5
SILL_HEIGHT, SILL_HALF_LENGTH = 0.4, 3.0
RESERVOIR_LEVEL, POOL_LEVEL = 0.75, 0.15
GAUGES = (4, 10, 13, 20)  # named by their distance from the gate


def convert(clones: Clones) -> dict[str, str]:
    x, y = GRID.centres()
    bed = SILL_HEIGHT * np.maximum(1 - np.abs(x - CREST) / SILL_HALF_LENGTH, 0)
    level = np.select([x < GATE, x > CREST], [RESERVOIR_LEVEL, POOL_LEVEL], 0.0)
    gauges = {f"G{distance}": (GATE + distance, y.mean()) for distance in GAUGES}
    records = {
        name: read_numbers(clones.text(ERSING, f"{FOLDER}/{name}_Experimental.csv"), skip=1)
        for name in gauges
    }
    return {
        "bed.asc": GRID.ascii(bed, 4),
        "initial_depth.asc": GRID.ascii(np.maximum(level - bed, 0), 4),
        "gauges.csv": places("gauge", gauges),
        "measured_depth.csv": depth_records(records),
    }
