"""Runs the same IDM rings in jamlab and in SUMO, and compares their speed and their jams.

Needs SUMO's `sumo` and `netconvert`. Only the stepping is timed, on one core.
Usage: python benches/against_sumo.py target/release/jamlab
"""

import cmath
import json
import math
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

JAMLAB = os.path.abspath(sys.argv[1])
# The drivers of `ring-experiment`. SUMO's length leaves out the gap at rest.
DRIVER = (
    'carFollowModel="IDM" length="5" minGap="1" tau="0.5" accel="1.4" decel="3.5" '
    'maxSpeed="16.667" speedDev="0" emergencyDecel="20"'
)
TICK_S, EDGES, DURATION_S = 0.25, 4, 300


def output(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def sumo(ring_m: float, cars: int, *flags: str) -> float:
    """Returns its vehicle updates a second."""
    edge_m = ring_m / EDGES
    corners = [cmath.rect(ring_m, math.tau * index / EDGES) for index in range(EDGES)]
    nodes = (f'<node id="{index}" x="{at.real}" y="{at.imag}"/>' for index, at in enumerate(corners))
    edges = (f'<edge id="{i}" from="{i}" to="{(i + 1) % EDGES}" length="{edge_m}" speed="50"/>' for i in range(EDGES))
    Path("ring.nod.xml").write_text(f"<nodes>{''.join(nodes)}</nodes>")
    Path("ring.edg.xml").write_text(f"<edges>{''.join(edges)}</edges>")
    output("netconvert", "-n", "ring.nod.xml", "-e", "ring.edg.xml", "--no-internal-links", "-X", "never")

    def car(index: int) -> str:
        share = (index + 0.5) / cars
        edge, position = divmod(ring_m * (share + 0.02 * math.cos(math.tau * share) / math.tau) % ring_m, edge_m)
        route = " ".join(str((int(edge) + step) % EDGES) for step in range(25 * EDGES))
        return (
            f'<vehicle id="{index}" type="car" depart="0" departPos="{position}" departSpeed="8.5" '
            f'insertionChecks="none"><route edges="{route}"/></vehicle>'
        )

    Path("ring.rou.xml").write_text(f'<routes><vType id="car" {DRIVER}/>{"".join(map(car, range(cars)))}</routes>')
    log = output(
        *("sumo", "-n", "net.net.xml", "-r", "ring.rou.xml", "-X", "never", "--end", str(DURATION_S)),
        *("--step-length", str(TICK_S), "--step-method.ballistic", "--no-step-log", "--duration-log.statistics"),
        *flags,
    )
    return float(re.findall(r"UPS: ([\d.e+]+)", log)[0])


def sumo_jam_kmh(ring_m: float) -> float:
    """From the phase of the longest wave in the speeds, over the last two minutes."""

    def wave(step: ElementTree.Element) -> complex:
        places = ((int(car.attrib["lane"][0]) * ring_m / EDGES + float(car.attrib["pos"]), car) for car in step)
        return sum(cmath.rect(float(car.attrib["speed"]), math.tau * place / ring_m) for place, car in places)

    waves = [wave(step) for step in ElementTree.parse("cars.xml").getroot()][-round(120 / TICK_S) - 1 :]
    return 3.6 * sum(cmath.phase(new / old) for old, new in zip(waves, waves[1:])) / math.tau * ring_m / 120


def jamlab(*settings: str) -> dict[str, float]:
    flags = [part for setting in settings for part in ("--set", setting)]
    return json.loads(output(JAMLAB, "run", "ring-experiment", "--json", *flags))


with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    sumo(230, 22, "--fcd-output", "cars.xml")
    print(f"22 cars: the jam moves at {jamlab()['wave_speed_kmh']:.1f} km/h, and in SUMO at {sumo_jam_kmh(230):.1f}")
    run = jamlab("road_km=23", "cells=1150", "kernel_m=100")
    ours, theirs = run["vehicles_end"] * run["steps"] / run["stepping_s"], sumo(23_000, 2200)
    print(f"2,200 cars: {ours / 1e6:.1f} million updates a second, SUMO {theirs / 1e6:.2f}: {ours / theirs:.0f} times")
