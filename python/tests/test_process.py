"""Living in someone else's process: signals, threads, forks, panics and other copies of HDF5."""

import _thread
import io
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path

import pytest
import thalweg
from models import WHEEL_PROGRAM, launch, python, valley
from thalweg import _native

ENDLESS = {"time.duration": 3e7, "output.interval": 1e4, "output.gauge_interval": 1e3}


class Terminal(io.StringIO):
    def isatty(self) -> bool:
        return True


def interrupt_once(condition: Callable[[], bool]) -> None:
    """From a thread, which can only run while the GIL is free."""

    def watch() -> None:
        deadline = time.monotonic() + 120
        while not condition() and time.monotonic() < deadline:
            time.sleep(0.01)
        _thread.interrupt_main()

    threading.Thread(target=watch, daemon=True).start()


def test_a_run_shows_progress_and_stops_at_a_checkpoint(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    interrupt_once(lambda: "left" in terminal.getvalue())
    with pytest.raises(KeyboardInterrupt):
        thalweg.run(valley(), set=ENDLESS, output="out")
    stopped = thalweg.Result("out").summary
    assert stopped["status"] == "interrupted" and "left" in terminal.getvalue()
    shorter = ENDLESS | {"time.duration": stopped["time"] + 100}
    resumed = thalweg.run(valley(), set=shorter, output="out", resume=True)
    assert resumed.summary["status"] == "finished" and "Resuming at" in terminal.getvalue()


def test_a_simulation_shows_progress_and_goes_on_after_a_stop(
    monkeypatch: pytest.MonkeyPatch,
) -> None:
    simulation = thalweg.Simulation(valley(), set=ENDLESS)
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    interrupt_once(lambda: "left" in terminal.getvalue())
    with pytest.raises(KeyboardInterrupt):
        simulation.advance_to(3e7)
    stopped = simulation.time
    simulation.step()
    assert 0 < stopped < simulation.time < 3e7 and "left" in terminal.getvalue()


@pytest.mark.skipif(os.name == "nt", reason="Ctrl-C cannot be sent to one process")
def test_the_command_exits_with_130_and_no_traceback() -> None:
    scenario = thalweg.example("design")
    flags = [f"--set={key}={value}" for key, value in ENDLESS.items()]
    flags += ["--set=source.creek.discharge=1", "--set=time.step=1"]
    command = [str(WHEEL_PROGRAM), "run", str(scenario), "-o", "out", *flags]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as child:
        while child.poll() is None and not Path("out/gauges.csv").exists():
            time.sleep(0.01)
        child.send_signal(signal.SIGINT)
        said = child.communicate()[1]
    assert child.returncode == 130 and "--resume" in said and "Traceback" not in said


def test_a_panic_becomes_an_error() -> None:
    simulation = thalweg.Simulation(valley())
    with pytest.raises(thalweg.RunError, match="fault of its own"):
        simulation._native.cells(3)
    with pytest.raises(thalweg.RunError, match="start another"):
        simulation.step()


@pytest.mark.parametrize("order", ["thalweg, netCDF4, h5py", "h5py, netCDF4, thalweg"])
def test_other_copies_of_hdf5_read_what_ours_writes(order: str) -> None:
    script = f"""import {order}
for _ in range(2):
    folder = thalweg.run(thalweg.example("design"), set={{"time.duration": 60}}).folder
    with netCDF4.Dataset(folder / "fields.nc") as one, h5py.File(folder / "maxima.nc") as other:
        print(one["time"][-1], other["max_depth"][:].max() > 0)
"""
    assert python("-c", script).split() == ["60.0", "True"] * 2


@pytest.mark.skipif(sys.platform != "linux", reason="it reads ELF")
def test_the_module_exports_one_symbol_and_needs_only_the_c_library() -> None:
    exported = launch("nm", "-D", "--defined-only", "-j", _native.__file__).stdout.split()
    assert exported == ["PyInit__native"]
    headers = launch("objdump", "-p", _native.__file__).stdout.splitlines()
    needed = {line.split()[1].split(".")[0] for line in headers if "NEEDED" in line}
    glibc = {"libc", "libm", "libdl", "librt", "libpthread", "libgcc_s"}
    assert "libc" in needed and all(it in glibc or it.startswith("ld-linux") for it in needed)


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
def test_forked_workers_run_their_own_models() -> None:
    script = """import multiprocessing, thalweg
scenario, short = thalweg.example("river"), {"time.duration": 120}
def steps(folder):
    return thalweg.run(scenario, set=short, output=folder, threads=2).summary["steps"]
def inherited(_):
    try:
        simulation.step()
    except thalweg.RunError as error:
        return "fork" in str(error)
simulation, own = thalweg.Simulation(scenario, threads=2), steps("own")
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(pool.map(steps, "ab") == [own, own], *pool.map(inherited, [0]))
"""
    assert python("-c", script).split() == ["True", "True"]
