"""The examples and the manual's code, run as they are."""

import re

import numpy as np
from models import CHECKOUT, python


def table(example: str) -> "np.typing.NDArray[np.float64]":
    return np.loadtxt(python(CHECKOUT / "examples/python" / example).splitlines()[1:])


def test_the_gate_holds_the_pool() -> None:
    _, levels, openings, flows = table("gate.py").T
    assert abs(levels - 2).max() < 0.15 and abs(levels[-1] - 2) < 0.01
    assert openings[-1] > 1.5 * openings[1] and abs(flows[-1] - 20) < 0.3


def test_the_manual_runs() -> None:
    page = (CHECKOUT / "docs/python.md").read_text("utf-8")
    blocks = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert len(blocks) >= 4
    python("-c", "\n".join(blocks))
