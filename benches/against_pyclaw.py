"""Times jamlab beside PyClaw's classic second-order solver (Fortran kernels, MC limiter).

Needs `pip install clawpack numpy`, which needs gfortran. Only the stepping is timed, on one core.
Usage: python benches/against_pyclaw.py target/release/jamlab
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable

import numpy as np

JAMLAB = os.path.abspath(sys.argv[1])
# PyClaw writes a log into the working folder as it is imported.
scratch = tempfile.TemporaryDirectory()
os.chdir(scratch.name)
from clawpack import pyclaw, riemann  # noqa: E402

ROAD_M, SPEED_MS, VEHICLE_M = 10_000.0, 120 / 3.6, 7.0
MEAN_PER_KM, AMPLITUDE = 28.0, 0.5
# The wave breaks after 244 s. Until then the exact solution follows from the characteristics.
SMOOTH_S, SHOCKED_S = 200.0, 600.0
REPEATS = 5

Start = Callable[[pyclaw.State, np.ndarray], None]


def pyclaw_run(kernel: object, equations: int, cells: int, duration: float, start: Start) -> tuple[float, int, np.ndarray]:
    """The best time, the number of steps, and the first field at the end."""
    times = []
    for _ in range(REPEATS):
        solver = pyclaw.ClawSolver1D(kernel)
        solver.kernel_language, solver.limiters, solver.max_steps = "Fortran", pyclaw.limiters.tvd.MC, 10**7
        solver.bc_lower[0] = solver.bc_upper[0] = pyclaw.BC.periodic
        domain = pyclaw.Domain(pyclaw.Dimension(0.0, ROAD_M, cells, name="x"))
        state = pyclaw.State(domain, equations)
        start(state, domain.grid.x.centers)
        solution = pyclaw.Solution(state, domain)
        solver.setup(solution)
        solver.dt = solver.dt_initial = 0.5 * ROAD_M / cells / SPEED_MS
        began = time.perf_counter()
        status = solver.evolve_to_time(solution, duration)
        times.append(time.perf_counter() - began)
    return min(times), status["numsteps"], solution.state.q[0]


def jamlab_run(settings: dict[str, object], scenario: str = "phantom-jam") -> tuple[float, int, np.ndarray]:
    command = [JAMLAB, "run", scenario, "--json"]
    for key, value in {**settings, "sample_s": 100_000}.items():
        command += ["--set", f"{key}={value}"]
    runs = [json.loads(subprocess.check_output(command)) for _ in range(REPEATS)]
    subprocess.check_output(command + ["--out", "fields.npz"], stderr=subprocess.DEVNULL)
    return min(run["stepping_s"] for run in runs), runs[0]["steps"], np.load("fields.npz")["density_per_km"][-1]


def start_occupancy(x: np.ndarray) -> np.ndarray:
    return MEAN_PER_KM / 1000 * VEHICLE_M * (1 + AMPLITUDE * np.sin(2 * np.pi * x / ROAD_M))


def exact_density(cells: int, duration: float) -> np.ndarray:
    """By the characteristics. The shock stays at the point of symmetry, half a road ahead of the mean wave."""
    mean = MEAN_PER_KM / 1000 * VEHICLE_M
    x = (np.arange(cells) + 0.5) * ROAD_M / cells
    moved = (x - SPEED_MS * (1 - 2 * mean) * duration) % ROAD_M
    low, high = np.where(moved < ROAD_M / 2, 0.0, ROAD_M / 2), np.where(moved < ROAD_M / 2, ROAD_M / 2, ROAD_M)
    for _ in range(60):
        foot = (low + high) / 2
        is_short = foot - 2 * SPEED_MS * (start_occupancy(foot) - mean) * duration < moved
        low, high = np.where(is_short, foot, low), np.where(is_short, high, foot)
    return start_occupancy(low) * 1000 / VEHICLE_M


def start_traffic(state: pyclaw.State, x: np.ndarray) -> None:
    state.problem_data.update(efix=True, umax=SPEED_MS)
    state.q[0] = start_occupancy(x)


def start_gas(state: pyclaw.State, x: np.ndarray) -> None:
    state.problem_data.update(gamma=3.0, gamma1=2.0)
    density = 1 + 0.1 * np.sin(2 * np.pi * x / ROAD_M)
    state.q[:] = [density, 22 * density, 0.5 * density * (22**2 + 60)]


for cells in (1000, 10_000):
    for duration in (SMOOTH_S, SHOCKED_S):
        peer_s, _, peer = pyclaw_run(riemann.traffic_1D, 1, cells, duration, start_traffic)
        lwr = dict(model="lwr", diagram="greenshields", disturbance="sine", density_per_km=MEAN_PER_KM, amplitude=AMPLITUDE)
        own_s, _, own = jamlab_run({**lwr, "cells": cells, "duration_s": duration})
        errors = [np.abs(found - exact_density(cells, duration)).mean() for found in (own, peer * 1000 / VEHICLE_M)]
        print(
            f"lwr, {cells} cells, {duration:.0f} s: {1e3 * own_s:.2f} ms against {1e3 * peer_s:.1f} ms, "
            f"{peer_s / own_s:.1f} times faster; mean error {errors[0]:.2e} against {errors[1]:.2e} per km"
        )

# PyClaw has no kernel for these diagrams or for features, so its plain ring stands in for it.
with open("level.ron", "w", encoding="utf-8") as level, open("hill.ron", "w", encoding="utf-8") as hill:
    level.write("(features: [Gradient(from_km: 4, to_km: 6, percent: 0)])")
    hill.write("(features: [Gradient(from_km: 4, to_km: 6, percent: 5)])")
for scenario in ("phantom-jam", "level.ron", "hill.ron", "on-ramp", "lane-drop", "accident"):
    for diagram in ("greenshields", "kinetic", "kerner-konhauser"):
        peer_s, peer_steps, _ = pyclaw_run(riemann.traffic_1D, 1, 1000, SHOCKED_S, start_traffic)
        own_s, own_steps, _ = jamlab_run(dict(model="lwr", diagram=diagram, cells=1000, road_km=10, duration_s=SHOCKED_S), scenario)
        print(
            f"lwr, {scenario}, {diagram}: {peer_s / own_s:.1f} times faster, "
            f"and {peer_s / peer_steps / (own_s / own_steps):.1f} times a step"
        )

peer_s, peer_steps, _ = pyclaw_run(riemann.euler_with_efix_1D, 3, 500, 1800.0, start_gas)
own_s, own_steps, _ = jamlab_run({})
own_rate, peer_rate = 500 * own_steps / own_s, 500 * peer_steps / peer_s
print(
    f"navier-stokes: {own_rate / 1e6:.1f} against {peer_rate / 1e6:.1f} million cell updates a second, "
    f"{own_rate / peer_rate:.1f} times; mean step {1800 / own_steps:.3f} s"
)
