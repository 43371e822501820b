"""Sends the same IDM drivers through a lane drop in jamlab and in SUMO, and compares their trips.

Needs SUMO's `sumo` and `netconvert`.
Usage: python benches/lane_drop_against_sumo.py target/release/jamlab
"""

import csv
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import mean
from typing import NamedTuple
from xml.etree import ElementTree

# The flow per hour over all lanes, and the lanes before the drop to one. The last two overload it.
LOADS = ((600, 2), (1200, 2), (1600, 2), (2000, 2), (3000, 2), (4500, 3))
DURATION_S = 3600
# Trips count from here, when the road has filled.
SETTLED_S = 600
# jamlab's `idm` with T = 1.2 s. SUMO's length leaves out the gap at rest.
DRIVER = (
    'carFollowModel="IDM" length="5" minGap="2" tau="1.2" accel="1" decel="1.5" '
    'maxSpeed="33.333" speedDev="0" emergencyDecel="9"'
)


class Trip(NamedTuple):
    entered_s: float
    left_s: float
    stops: int


def call(*command: str) -> None:
    subprocess.run(command, check=True, capture_output=True)


def sumo_trips(flow_per_h: int, lanes: int) -> list[Trip]:
    nodes = "".join(f'<node id="{x}" x="{x}" y="0"/>' for x in (0, 2000, 3000))
    edges = (
        f'<edge id="wide" from="0" to="2000" numLanes="{lanes}" speed="50"/>'
        '<edge id="one" from="2000" to="3000" numLanes="1" speed="50"/>'
    )
    flow = (
        f'<flow id="cars" type="car" from="wide" to="one" end="{DURATION_S}" vehsPerHour="{flow_per_h}" '
        'departLane="free" departSpeed="max" departPos="0"/>'
    )
    Path("road.nod.xml").write_text(f"<nodes>{nodes}</nodes>")
    Path("road.edg.xml").write_text(f"<edges>{edges}</edges>")
    Path("road.rou.xml").write_text(f'<routes><vType id="car" {DRIVER}/>{flow}</routes>')
    call("netconvert", "-n", "road.nod.xml", "-e", "road.edg.xml", "--no-internal-links", "-X", "never")
    call(
        *("sumo", "-n", "net.net.xml", "-r", "road.rou.xml", "-X", "never", "--end", str(DURATION_S)),
        *("--step-length", "0.25", "--step-method.ballistic", "--time-to-teleport", "-1"),
        *("--tripinfo-output", "trips.xml"),
    )
    trips = (trip.attrib for trip in ElementTree.parse("trips.xml").getroot())
    return [Trip(float(trip["depart"]), float(trip["arrival"]), int(trip["waitingCount"])) for trip in trips]


def jamlab_trips(jamlab: str, flow_per_h: int, lanes: int) -> list[Trip]:
    Path("road.ron").write_text(
        '(model: "idm", headway_s: 1.2, boundary: "open", road_km: 3, cells: 150, density_per_km: 0, '
        f"lanes: {lanes}, inflow_per_h: {flow_per_h / lanes}, duration_s: {DURATION_S}, "
        "features: [Lanes(from_km: 2, to_km: 3, lanes: 1)])"
    )
    call(jamlab, "run", "road.ron", "--trips", "trips.csv")
    rows = csv.DictReader(Path("trips.csv").read_text().splitlines())
    return [Trip(float(row["entered_s"]), float(row["left_s"]), int(row["stops"])) for row in rows]


def described(trips: list[Trip]) -> str:
    settled = [trip for trip in trips if trip.entered_s >= SETTLED_S]
    time_s, stopped = mean(trip.left_s - trip.entered_s for trip in settled), sum(trip.stops > 0 for trip in settled)
    passed_per_h = sum(trip.left_s >= SETTLED_S for trip in trips) * 3600 / (DURATION_S - SETTLED_S)
    return f"{time_s:.1f} s, {stopped} of {len(settled)} stop, {passed_per_h:.0f}/h pass"


def main() -> None:
    jamlab = os.path.abspath(sys.argv[1])
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for flow, lanes in LOADS:
            own, peer = described(jamlab_trips(jamlab, flow, lanes)), described(sumo_trips(flow, lanes))
            print(f"{flow}/h on {lanes} lanes: jamlab {own}; SUMO {peer}")


if __name__ == "__main__":
    main()
