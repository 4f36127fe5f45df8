"""Small models, and the ways to run them in another process."""

import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

import numpy as np

CHECKOUT = Path(__file__).parents[2]
RUST_PROGRAM = CHECKOUT / "target" / "release" / "thalweg"
WHEEL_PROGRAM = Path(sysconfig.get_path("scripts"), "thalweg")

ROWS, COLUMNS, PIXEL = 8, 24, 5.0
AREA = ROWS * COLUMNS * PIXEL**2
# It falls to the east and has no mirror symmetry, so that a flipped array shows.
BED = 10 - np.arange(COLUMNS) / 128 + (np.arange(ROWS)[:, None] - 2.0) ** 2 / 32


def basin(**tables: object) -> dict[str, Any]:
    """Closed and dry."""
    return {
        "format": 1,
        "terrain": {"elevation": BED, "pixel_size": PIXEL},
        "time": {"duration": 600},
        "friction": {"manning": 0.04},
        "output": {"precision": "f64", "report": False},
        **tables,
    }


def valley(**tables: object) -> dict[str, Any]:
    """With 4 m³/s running through it."""
    flow = {
        "boundary": [
            {"name": "inlet", "edge": "west", "type": "discharge", "value": 4.0},
            {"name": "outlet", "edge": "east", "type": "normal_depth", "slope": 0.002},
        ],
        "gauge": [{"name": "bridge", "at": [62.5, 12.5]}],
        "section": [{"name": "middle", "line": [[60, 0], [60, 40]]}],
    }
    return basin(**flow | tables)


def launch(*command: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [*map(str, command)], capture_output=True, encoding="utf-8", timeout=600, check=False
    )


def python(*arguments: object) -> str:
    """What a script prints, which must succeed."""
    done = launch(sys.executable, *arguments)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
