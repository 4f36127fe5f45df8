"""What a step costs from Python, as a ratio to the same step in Rust, on the benchmark river.

    target/python/bin/python benches/python_step.py [THREADS]

Two copies of the river take turns at each step, so that a slow spell of the machine hits both.
"""

import statistics
import sys
from time import perf_counter

import thalweg
from thalweg import _native

DURATION = 10_800.0


def main() -> None:
    threads = int(sys.argv[1]) if sys.argv[1:] else 1
    in_rust = _native.Simulation.benchmark(threads)
    # The river is built in Rust, and has no scenario to start from.
    in_python = thalweg.Simulation.__new__(thalweg.Simulation)
    in_python._native = _native.Simulation.benchmark(threads)

    def python_step() -> float:
        began = perf_counter()
        in_python.step()
        return perf_counter() - began

    pairs: list[tuple[float, float]] = []
    while in_rust.time() < DURATION:
        if len(pairs) % 2:
            pairs.append((python_step(), in_rust.timed_step()))
        else:
            pairs.append((in_rust.timed_step(), python_step())[::-1])
    python, rust = (sum(seconds) for seconds in zip(*pairs, strict=True))
    median = statistics.median(pair[0] / pair[1] for pair in pairs)
    # A finished simulation takes no step, which leaves the cost of the call alone.
    call = statistics.median(python_step() for _ in range(10_000))
    print(f"{len(pairs)} steps of {1e3 * rust / len(pairs):.2f} ms in Rust")
    print(f"from Python: {python / rust:.4f} times as long in all, and {median:.4f} in the median")
    print(
        f"the call alone: {1e6 * call:.2f} microseconds, {call * len(pairs) / rust:.4%} of a step"
    )


if __name__ == "__main__":
    main()
