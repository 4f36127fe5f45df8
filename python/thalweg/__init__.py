"""A 2D shallow-water simulator for rivers and floods.

`run` and its fellows do what the commands of the same names do, and give a `Result`. A
`Simulation` is stepped and steered by its caller, and `bmi.Bmi` by a coupling framework.
"""

from . import bmi
from ._commands import calibrate, check, compare, design, ensemble, example, run, verify
from ._errors import Error, ModelWarning, RunError, ScenarioError
from ._native import VERSION as _VERSION
from ._result import Result
from ._simulation import Simulation

__version__ = _VERSION
__all__ = [
    "Error",
    "ModelWarning",
    "Result",
    "RunError",
    "ScenarioError",
    "Simulation",
    "bmi",
    "calibrate",
    "check",
    "compare",
    "design",
    "ensemble",
    "example",
    "run",
    "verify",
]
