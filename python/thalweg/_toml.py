"""Plain values as TOML, with each key on a line of its own so that a message can quote it."""

import datetime
import json
import re
from collections.abc import Mapping


def document(scenario: Mapping[str, object]) -> str:
    """The text of a scenario."""
    top: list[str] = []
    tables: list[str] = []
    for name, value in scenario.items():
        if isinstance(value, dict):
            tables += ["", f"[{_key(name)}]", *_pairs(value)]
        elif isinstance(value, list) and value and all(isinstance(it, dict) for it in value):
            for entry in value:
                tables += ["", f"[[{_key(name)}]]", *_pairs(entry)]
        else:
            top += _pairs({name: value})
    return "\n".join([*top, *tables, ""])


def inline(value: object) -> str:
    """One value, on one line."""
    if isinstance(value, dict):
        return "{ " + ", ".join(_pairs(value)) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(inline, value)) + "]"
    if isinstance(value, datetime.date):
        return inline(value.isoformat())
    if isinstance(value, float):
        return repr(value)
    return json.dumps(value, ensure_ascii=False)


def _pairs(table: Mapping[str, object]) -> list[str]:
    return [f"{_key(name)} = {inline(value)}" for name, value in table.items()]


def _key(name: str) -> str:
    return name if re.fullmatch(r"[\w-]+", name, re.ASCII) else inline(name)
