"""A controller works a gate, to hold a canal's pool at one level while the inflow doubles.

python gate.py
"""

import numpy as np
import thalweg

TARGET = 2.0  # m
PERIOD = 30.0  # s between two moves of the gate

# A canal 500 m long and 20 m wide. The array's rows run from south to north.
x = 2.5 + 5.0 * np.arange(100)
bed = np.tile(0.5 - 0.001 * x, (4, 1))
canal = {
    "format": 1,
    "terrain": {"elevation": bed, "pixel_size": 5.0},
    "time": {"duration": "2h"},
    "friction": {"manning": 0.02},
    "initial": {"water_level": np.where(x < 300, TARGET, bed + 0.5)},
    "boundary": [
        {
            "name": "inlet",
            "edge": "west",
            "type": "discharge",
            "value": np.array([[0, 10], [1800, 10], [3600, 20], [7200, 20]]),
        },
        {"name": "outlet", "edge": "east", "type": "normal_depth", "slope": 0.001},
    ],
    "structure": [
        {
            "name": "sluice",
            "type": "gate",
            "line": [[300, 0], [300, 20]],
            "sill": 0.2,
            "opening": 0.15,
        }
    ],
    "gauge": [{"name": "pool", "at": [280, 10]}],
}


def main() -> None:
    simulation = thalweg.Simulation(canal)
    resting = 0.15
    print("minutes  level, m  opening, m  flow, m3/s")
    while not simulation.is_finished:
        # Proportional and integral control.
        excess = simulation.gauges["pool"] - TARGET
        resting += 0.001 * PERIOD * excess
        opening = float(np.clip(resting + 0.5 * excess, 0.0, 1.5))
        simulation.set_value("sluice", opening)
        simulation.advance_to(simulation.time + PERIOD)
        if simulation.time % 600 == 0:
            level, flow = simulation.gauges["pool"], simulation.sections["sluice"]
            print(f"{simulation.time / 60:7.0f}{level:10.3f}{opening:12.3f}{flow:12.1f}")


if __name__ == "__main__":
    main()
