"""What Python costs beside the engine. Each time is the best of several runs, taken in turns."""

import json
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import jamlab

ROUNDS = 7
HOUR_S = 3600


def timed(work: Callable[[], object]) -> Callable[[], float]:
    def seconds() -> float:
        begun = time.perf_counter()
        work()
        return time.perf_counter() - begun

    return seconds


def compare(title: str, cases: Mapping[str, Callable[[], float]]) -> None:
    """Prints each case's time, and its ratio to the first."""
    rounds = [[case() for case in cases.values()] for _ in range(ROUNDS)]
    best = [min(times) for times in zip(*rounds, strict=True)]
    print(title)
    for name, seconds in zip(cases, best, strict=True):
        print(f"  {name:32} {seconds:7.3f} s {seconds / best[0]:6.2f}")


def import_s() -> float:
    code = "import time; begun = time.perf_counter(); import jamlab; print(time.perf_counter() - begun)"
    return float(subprocess.check_output([sys.executable, "-c", code]))


def stepping_of_command_s(preset: str) -> float:
    printed = subprocess.check_output([sys.executable, "-m", "jamlab", "run", preset, "--json"])
    return float(json.loads(printed)["stepping_s"])


def steer(scenario: jamlab.Scenario, key: str, value: float) -> None:
    """Reads the densities and changes the key each second. The change is too small to alter the solver's work."""
    sim = scenario.start()
    for second in range(HOUR_S):
        sim.set(key, value * (1 + 1e-9 * (second % 2) * sim.density_per_km[0]))
        sim.step(1)


def on_threads(scenario: jamlab.Scenario, threads: int) -> None:
    with ThreadPoolExecutor(threads) as executor:
        list(executor.map(jamlab.Scenario.run, [scenario] * 4))


def peak_memory_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def memory() -> None:
    print("Peak memory over runs of networks, each with other names")
    for run in range(1, 10_001):
        link = jamlab.Link(name=f"link {run}", from_="a", to="b", km=1, features=[jamlab.Detector(at_km=0.5)])
        scenario = jamlab.Scenario(links=[link], duration_s=10).replace({f"links.{link.name}.inflow_per_h": 900})
        result = scenario.run()
        _ = result.fields, result.detectors
        if run in (1000, 10_000):
            print(f"  after {run:6} runs {peak_memory_mb():7.1f} MB")


def main() -> None:
    memory()
    compare("Import", {"import jamlab": import_s})
    for preset in ("phantom-jam", "on-ramp"):
        cases = {"the command's stepping": partial(stepping_of_command_s, preset)}
        compare(f"A run of {preset}", {**cases, "Scenario.run": timed(jamlab.Scenario(preset).run)})
    road = jamlab.Scenario("ramp-meter")
    road = road.replace(features=[*road.features, jamlab.SpeedLimit(from_km=3, to_km=5, limit_kmh=110)])
    keys = ("features.1.meter_per_h", "inflow_per_h", "features.2.limit_kmh")
    steered = {key: timed(partial(steer, road, key, road[key])) for key in keys}
    compare("An hour, steered each second", {"not steered": timed(lambda: road.start().step(HOUR_S)), **steered})
    ring = jamlab.Scenario("phantom-jam")
    compare("Four runs", {f"on {threads} threads": timed(partial(on_threads, ring, threads)) for threads in (2, 1)})


if __name__ == "__main__":
    main()
