"""Waiting for long work: its progress, its warnings and Ctrl-C."""

import math
import sys
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from . import _native
from ._errors import ModelWarning

T = TypeVar("T")

PERIOD = 0.1
"""Seconds between two looks for Ctrl-C."""
_LOG_PERIOD = 15.0
_PATIENCE = 1.0


class Console:
    """Standard error. Progress is one line in a terminal or notebook, and rare lines in a log."""

    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._shown_at = time.monotonic()
        self._width = 0

    def progress(self, line: str) -> None:
        if self._quiet or sys.stderr is None:
            return
        is_live = sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel")
        waited = time.monotonic() - self._shown_at
        if is_live and (self._width or waited > _PATIENCE):
            _write(f"\r{line:<{self._width}}")
            self._width = len(line)
        elif not is_live and waited > _LOG_PERIOD:
            _write(f"{line}\n")
            self._shown_at = time.monotonic()

    def clear(self) -> None:
        if self._width:
            _write(f"\r{'':<{self._width}}\r")
            self._width = 0

    def note(self, line: str) -> None:
        self.clear()
        if not self._quiet:
            _write(f"{line}\n")

    def warn(self, text: str) -> None:
        self.clear()
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(text, ModelWarning, stacklevel=level)


def attend(
    host: _native.Host, work: Callable[[], T], *, quiet: bool, writes: bool
) -> tuple[T, str]:
    """Does `work` on another thread, and gives its value and its standard output.

    After Ctrl-C, work that `writes` is waited for, so that its checkpoint is whole.
    """
    console, output = Console(quiet), list[str]()
    future: Future[T] = Future()
    listeners: dict[str, Callable[[str], None]] = {
        "output": output.append,
        "note": console.note,
        "warning": console.warn,
        "progress": console.progress,
    }

    def carry_out() -> None:
        try:
            future.set_result(work())
        except BaseException as error:  # noqa: BLE001 (the waiting thread raises it)
            future.set_exception(error)

    try:
        threading.Thread(target=carry_out, name="thalweg", daemon=True).start()
        while True:
            is_done = bool(wait([future], PERIOD).done)
            for kind, text in host.listen():
                listeners[kind](text)
            if is_done:
                break
    except BaseException:
        host.stop()
        if writes:
            _wait_for_stop(future, console)
        raise
    finally:
        console.clear()
    return future.result(), "".join(output)


def _wait_for_stop(future: Future[T], console: Console) -> None:
    remind_at = time.monotonic() + _PATIENCE
    while not wait([future], PERIOD).done:
        if time.monotonic() > remind_at:
            console.note("Stopping at a point to go on from. Interrupt again to wait no longer.")
            remind_at = math.inf


def _write(text: str) -> None:
    if sys.stderr is not None:
        sys.stderr.write(text)
        sys.stderr.flush()
