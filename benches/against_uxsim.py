"""Runs the same trips on grids in jamlab and in UXsim's C++ engine, and compares their results and their cost.

Each program runs in a process of its own, on one core. jamlab is timed from the start of its process to the end, and
UXsim only while it builds and runs its world. Needs `pip install uxsim`.
Usage: python benches/against_uxsim.py target/release/jamlab
"""

import importlib
import itertools
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

LINK_M, SPEED_MS, VEHICLE_M, CLEARING_S = 500, 20, 8, 2400


@dataclass
class Grid:
    """Two-way streets, with an entrance and an exit at each place on the rim but the corners."""

    size: int
    pairs_of_a_place: int
    trips_of_a_pair: int
    demand_s: int

    def rim(self) -> list[str]:
        inner, last = range(1, self.size - 1), self.size - 1
        sides = [[(0, k), (k, last), (last, last - k), (last - k, 0)] for k in inner]
        return [f"{x}-{y}" for side in zip(*sides, strict=True) for x, y in side]

    def links(self) -> list[tuple[str, str]]:
        along = itertools.product(range(self.size - 1), range(self.size))
        streets = [pair for k, m in along for pair in [(f"{k}-{m}", f"{k + 1}-{m}"), (f"{m}-{k}", f"{m}-{k + 1}")]]
        stubs = [pair for node in self.rim() for pair in [(f"in{node}", node), (node, f"out{node}")]]
        return streets + [(to, start) for start, to in streets] + stubs

    def pairs(self) -> list[tuple[str, str]]:
        """Each place sends trips to others that are spread evenly round the rim."""
        rim, count = self.rim(), self.pairs_of_a_place
        steps = [round((index + 1) * len(rim) / (count + 1)) for index in range(count)]
        return [(f"in{node}", f"out{rim[(at + step) % len(rim)]}") for at, node in enumerate(rim) for step in steps]

    def scenario(self) -> str:
        flow_per_h = 3600 * self.trips_of_a_pair / self.demand_s
        links = (f'Link(name: "{a}>{b}", from: "{a}", to: "{b}", km: {LINK_M / 1000})' for a, b in self.links())
        trips = (
            f'Trips(from: "{a}", to: "{b}", flow_per_h: {flow_per_h}, to_s: {self.demand_s})' for a, b in self.pairs()
        )
        return (
            f'(model: "lwr", diagram: "triangular", scheme: "link-transmission", v0_kmh: {3.6 * SPEED_MS}, '
            f"vehicle_length_m: {VEHICLE_M}, capacity_per_h: 1800, density_per_km: 0, "
            f"duration_s: {self.demand_s + CLEARING_S}, links: [{', '.join(links)}], demand: [{', '.join(trips)}])"
        )


# Trips on the large grid are three times as long. Its traffic is light only if they start over a longer time.
GRIDS = [Grid(10, 22, 6, 1200), Grid(32, 59, 6, 3600), Grid(32, 59, 6, 1200)]


def run_uxsim(grid: Grid) -> dict[str, float]:
    uxsim = importlib.import_module("uxsim")
    started = time.process_time()
    # A reaction time of 1.6 s gives 1,800 vehicles an hour, and each vehicle moves once in that time.
    world = uxsim.World(
        cpp=True, deltan=1, reaction_time=1.6, tmax=grid.demand_s + CLEARING_S, random_seed=0, print_mode=0
    )
    for node in sorted({node for link in grid.links() for node in link}):
        world.addNode(node, 0, 0)
    for a, b in grid.links():
        world.addLink(f"{a}>{b}", a, b, length=LINK_M, free_flow_speed=SPEED_MS, jam_density=1 / VEHICLE_M)
    for number, (a, b) in enumerate(grid.pairs()):
        # The pairs take turns, so that an entrance does not get all its vehicles at once.
        phase = (number % grid.pairs_of_a_place + 0.5) / grid.pairs_of_a_place
        for trip in range(grid.trips_of_a_pair):
            world.addVehicle(a, b, (trip + phase) * grid.demand_s / grid.trips_of_a_pair)
    world.exec_simulation()
    seconds = time.process_time() - started
    times = [vehicle.travel_time for vehicle in world.VEHICLES.values() if vehicle.state == "end"]
    return {"seconds": seconds, "total_time_h": sum(times) / 3600, "vehicles_out": len(times)}


def best_of(command: list[str], count: int) -> dict[str, float]:
    """The figures that a command prints, with its processor time and its memory, from the quickest of a few runs."""
    runs: list[dict[str, float]] = []
    for _ in range(count):
        threads = {"RAYON_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        process = subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | threads)
        printed = process.stdout.read() if process.stdout else b""
        usage = os.wait4(process.pid, 0)[2]
        runs.append({"seconds": usage.ru_utime + usage.ru_stime, "mb": usage.ru_maxrss / 1024} | json.loads(printed))
    return min(runs, key=lambda run: run["seconds"])


def compare(jamlab: str) -> None:
    for number, grid in enumerate(GRIDS):
        trips = len(grid.pairs()) * grid.trips_of_a_pair
        print(f"{len(grid.links())} links, {len(grid.rim())} destinations, {trips} trips in {grid.demand_s} s")
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "grid.ron")
            path.write_text(grid.scenario())
            commands = {
                "jamlab": [jamlab, "run", str(path), "--json"],
                "UXsim": [sys.executable, __file__, str(number)],
            }
            for name, command in commands.items():
                run = best_of(command, 5 if number == 0 else 1)
                print(
                    f"  {name}: {run['seconds']:.3f} s, {run['mb']:.0f} MB, {run['total_time_h']:.1f} h in all, "
                    f"{run['vehicles_out']:.0f} arrived"
                )


if __name__ == "__main__":
    if sys.argv[1].isdigit():
        print(json.dumps(run_uxsim(GRIDS[int(sys.argv[1])])))
    else:
        compare(sys.argv[1])
