"""The program's commands as functions."""

import contextlib
import os
import tempfile
from collections.abc import Mapping
from pathlib import Path

from . import _native
from ._arrays import Store
from ._console import attend
from ._errors import RunError, ScenarioError
from ._result import Result, Scratch, read_summary
from ._scenario import AnyPath, Changes, Scenario, prepare

_SUFFIXES = {
    "run": "results",
    "calibrate": "calibration",
    "design": "design",
    "ensemble": "ensemble",
    "verify": "verification",
}


def run(
    scenario: Scenario,
    *,
    set: Changes = None,
    output: AnyPath | None = None,
    threads: int | None = None,
    resume: bool = False,
    overwrite: bool = False,
    quiet: bool = False,
) -> Result:
    """Simulates a scenario and writes its results.

    Args:
        scenario: The path of a scenario, or a dict with the same keys. Its fields and series
            may be arrays.
        set: Keys to change, as in `{"boundary.inlet.scale": 1.2}`. `None` removes a key.
        output: The folder for the results. For a path it is the command's own, beside the
            scenario. For a dict it is a temporary one, which lasts as long as the result.
        threads: How many to compute on. The default is all cores.
        resume: Go on from the checkpoint in `output`.
        overwrite: Delete the folder's earlier results, which otherwise move to `earlier/N`.
        quiet: Show no progress.

    Raises:
        ScenarioError: The input is bad, and no step was taken.
        RunError: The run could not go on.
        KeyboardInterrupt: After Ctrl-C, once a checkpoint is saved.
    """
    if resume and output is None and isinstance(scenario, Mapping):
        raise ScenarioError("there is no folder to resume from; give it as `output`")
    return _conduct(
        "run", scenario, set, output, quiet, threads=threads, resume=resume, overwrite=overwrite
    )


def check(scenario: Scenario, *, set: Changes = None, preview: AnyPath | None = None) -> str:
    """Reads every input, and gives what was understood. It draws a map at `preview`, a PNG."""
    with tempfile.TemporaryDirectory(prefix="thalweg-", ignore_cleanup_errors=True) as folder:
        prepared = prepare(scenario, set, Store(Path(folder)))
        flags = _flags(preview=preview, no_preview=preview is None)
        flags += [f"--set={change}" for change in prepared.changes]
        return _execute("check", flags, [prepared.path], text=prepared.text, writes=False)


def calibrate(
    scenario: Scenario,
    *,
    set: Changes = None,
    output: AnyPath | None = None,
    threads: int | None = None,
    quiet: bool = False,
) -> Result:
    """Fits a scenario's numbers to measurements, into `summary["parameters"]`. See `run`."""
    return _conduct("calibrate", scenario, set, output, quiet, threads=threads)


def design(
    scenario: Scenario,
    *,
    set: Changes = None,
    output: AnyPath | None = None,
    threads: int | None = None,
    quiet: bool = False,
) -> Result:
    """Finds the cheapest defences that hold, into `summary["parameters"]`. See `run`."""
    return _conduct("design", scenario, set, output, quiet, threads=threads)


def ensemble(
    scenario: Scenario,
    *,
    set: Changes = None,
    output: AnyPath | None = None,
    threads: int | None = None,
    quiet: bool = False,
) -> Result:
    """Runs a scenario's members, and puts the probability of flooding in `maps`. See `run`."""
    return _conduct("ensemble", scenario, set, output, quiet, threads=threads)


def verify(
    scenario: Scenario,
    *,
    set: Changes = None,
    output: AnyPath | None = None,
    threads: int | None = None,
    tolerance: float | None = None,
    quick: bool = False,
    quiet: bool = False,
) -> Result:
    """Estimates how much of the answer the time step and the cell size decide. See `run`.

    `tolerance` is the error in a peak level, m, that does not matter. With `quick`, coarser cells
    are tried in place of finer ones.
    """
    return _conduct(
        "verify", scenario, set, output, quiet, threads=threads, tolerance=tolerance, quick=quick
    )


def compare(
    base: Result | AnyPath,
    other: Result | AnyPath,
    *,
    output: AnyPath | None = None,
    flood_depth: float | None = None,
    quiet: bool = False,
) -> Result:
    """Maps what changes between two runs, or scores `base` against a file of an observed flood.

    The default `output` lies beside `other`, or is temporary if that is.
    """
    paths = [it.folder if isinstance(it, Result) else Path(it) for it in (base, other)]
    scratch = None
    if output is None and isinstance(other, Result) and other._scratch:
        scratch = Scratch()
        output = scratch.path
    elif output is None:
        beside = Path(os.path.abspath(paths[1]))
        output = beside.with_name(f"{beside.stem if beside.is_file() else beside.name}-comparison")
    flags = _flags(output=output, flood_depth=flood_depth, quiet=quiet)
    _execute("compare", flags, paths, quiet=quiet)
    return Result._written(Path(output), scratch)


def example(name: str, output: AnyPath | None = None) -> Path:
    """Writes an example and its data into `output`, or else `name`. Gives the scenario's path."""
    _execute("example", _flags(output=output), [Path(name)])
    return Path(name if output is None else output, f"{name}.toml")


def _conduct(
    command: str,
    scenario: Scenario,
    changes: Changes,
    output: AnyPath | None,
    quiet: bool,
    **options: object,
) -> Result:
    scratch = None
    if output is not None:
        folder = Path(output)
    elif isinstance(scenario, str | os.PathLike):
        folder = Path(scenario).parent / f"{Path(scenario).stem}-{_SUFFIXES[command]}"
    else:
        scratch = Scratch()
        folder = scratch.path
    # Arrays stay with the results, whose record of the scenario names them.
    store, before = Store(folder / "inputs"), read_summary(folder)
    try:
        prepared = prepare(scenario, changes, store)
        flags = _flags(output=folder, quiet=quiet, **options)
        flags += [f"--set={change}" for change in prepared.changes]
        _execute(command, flags, [prepared.path], text=prepared.text, quiet=quiet)
    except ScenarioError:
        store.discard()
        raise
    except RunError as error:
        if read_summary(folder) != before:
            with contextlib.suppress(ScenarioError):
                error.result = Result._written(folder, scratch)
        raise
    return Result._written(folder, scratch)


def _flags(**options: object) -> list[str]:
    flags = []
    for name, value in options.items():
        flag = f"--{name.replace('_', '-')}"
        if name in ("resume", "overwrite", "quiet", "quick", "no_preview"):
            flags += [flag] if value else []
        elif value is not None:
            flags.append(f"{flag}={os.fspath(value) if isinstance(value, os.PathLike) else value}")
    return flags


def _execute(
    command: str,
    flags: list[str],
    paths: list[Path],
    *,
    text: str | None = None,
    quiet: bool = False,
    writes: bool = True,
) -> str:
    host = _native.Host(text)
    arguments = ["thalweg", command, *flags, "--", *map(str, paths)]
    return attend(host, lambda: host.execute(arguments), quiet=quiet, writes=writes)[1]
