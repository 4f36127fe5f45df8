"""What thalweg raises and warns of."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._result import Result


class Error(Exception):
    """The base of thalweg's exceptions."""


class ScenarioError(Error, ValueError):
    """Bad input, for which the command exits with status 2. Nothing was changed."""


class RunError(Error, RuntimeError):
    """A run or a study that failed, for which the command exits with status 1."""

    result: Result | None = None
    """What the command wrote before it gave up, if anything."""


class ModelWarning(UserWarning):
    """Something doubtful in a model or in its results."""
