"""MOD_FreeSurf2D's `input.txt`."""

import re

from .tables import Floats, read_numbers


def setting(text: str, key: str) -> Floats:
    """The numbers of the line `key = ...`."""
    line = re.search(rf"^{key} *=(.*)", text, re.MULTILINE)
    if line is None:
        raise ValueError(f"no {key}")
    return read_numbers(re.sub(r"[][;]", " ", line[1])).ravel()
