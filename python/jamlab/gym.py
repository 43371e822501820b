"""A scenario as an environment of Gymnasium, for reinforcement learning."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _ron, _tables
from .errors import InputError
from .parts import Detector
from .scenario import Scenario, as_scenario
from .simulation import Simulation

try:
    import gymnasium
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("jamlab.gym needs Gymnasium. Install it with `pip install gymnasium`") from error

Vector = NDArray[np.float32]

# What each detector reports, with the bounds of the observation space.
OBSERVED = {"density_per_km": (0, 1000), "speed_kmh": (-400, 400), "flow_per_h": (-20_000, 20_000)}
ADDED_DETECTORS = 10
HIGHEST_SEED = 10**15


def total_time_h(simulation: Simulation) -> float:
    """The vehicle-hours so far, on the road and waiting."""
    return float(simulation.summary()["total_time_h"])


class TrafficEnv(gymnasium.Env[Vector, Vector]):
    """A scenario in which an agent sets some keys at fixed intervals. An episode is truncated at `duration_s`.

    ```python
    env = jamlab.gym.TrafficEnv(scenario, controls={"features.1.meter_per_h": (0, 900)}, step_s=60)
    ```

    An action has a number for each control, in the unit of its key, and is clipped to its range. The reward is minus
    what the step has added to the cost. Each episode draws a new `seed` for the scenario's chance.

    By default an observation has three numbers for each detector: its density, speed and flow over the last step.
    After `reset`, and where no vehicle came, the traffic at that place stands in. A road without detectors gets ten
    at equal distances, and a network one in the middle of each link.

    Args:
        scenario: The road and its demand.
        controls: The lowest and the highest value of each key that the agent sets.
        step_s: The time between two decisions, in whole seconds.
        observe: Gives the observation of a `Simulation`, in place of the detectors.
        observation_space: The space of those observations. By default it is an unbounded box of their shape.
        cost: Gives the cost of a `Simulation` since its start. By default that is the total time in vehicle-hours.

    Attributes:
        simulation: The run of the present episode.
        detectors: The link, if any, and the position in metres of each detector, in the order of the observation.
    """

    def __init__(
        self,
        scenario: Scenario | _ron.AnyPath,
        controls: Mapping[str, tuple[float, float]],
        step_s: int = 60,
        *,
        observe: Callable[[Simulation], ArrayLike] | None = None,
        observation_space: gymnasium.Space[Vector] | None = None,
        cost: Callable[[Simulation], float] = total_time_h,
    ) -> None:
        if not (step_s >= 1 and float(step_s).is_integer()):
            raise InputError(f"`step_s` is {step_s!r}, but must be a whole number of seconds from 1")
        self._scenario, self._step_s, self._cost, self._observe = as_scenario(scenario), step_s, cost, observe
        self._ranges = _checked(controls, self._scenario)
        low, high = np.array(list(self._ranges.values()), dtype=np.float32).T
        self.action_space = gymnasium.spaces.Box(low, high)
        self.detectors: list[tuple[str | None, float]] = []
        if observe is None:
            self._scenario = _with_detectors(self._scenario).replace(detector_interval_s=int(step_s))
            # The grid decides where the detectors stand, so their first readings tell.
            self.simulation = self._scenario.start()
            self.simulation.step(step_s)
            self.detectors = list(self._readings())
            low, high = np.array(list(OBSERVED.values()) * len(self.detectors), dtype=np.float32).T
        else:
            high = np.full(np.shape(np.atleast_1d(observe(self._scenario.start()))), np.inf, dtype=np.float32)
            low = -high
        self._bounds = low, high
        self.observation_space = gymnasium.spaces.Box(low, high) if observation_space is None else observation_space
        self.simulation = self._scenario.start()
        self._cost_so_far = cost(self.simulation)

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Vector, dict[str, Any]]:
        super().reset(seed=seed)
        # Most scenarios leave nothing to chance, and `replace` would warn of that.
        seeded, _ = self._scenario._native.replaced([("seed", str(self.np_random.integers(HIGHEST_SEED)))])
        self.simulation = Scenario._of(seeded).start()
        self._cost_so_far = self._cost(self.simulation)
        return self._observation(), {"time_s": 0.0}

    def step(self, action: ArrayLike) -> tuple[Vector, float, bool, bool, dict[str, Any]]:
        values = np.ravel(action)
        if len(values) != len(self._ranges) or values.dtype.kind not in "fiu":
            raise InputError(f"an action is a list with one number for each of {list(self._ranges)}")
        for (key, bounds), value in zip(self._ranges.items(), values, strict=True):
            self.simulation.set(key, float(np.clip(float(value), *bounds)))
        self.simulation.step(self._step_s)
        before, self._cost_so_far = self._cost_so_far, self._cost(self.simulation)
        time_s = self.simulation.time_s
        is_over = time_s >= self._scenario["duration_s"]
        return self._observation(), float(before - self._cost_so_far), False, is_over, {"time_s": time_s}

    def _readings(self) -> dict[tuple[str | None, float], list[float]]:
        rows = _tables.arrays(self.simulation._native.detectors(self.simulation.time_s - 1))
        places = zip(rows.get("link", [None] * len(rows["x_m"])), rows["x_m"].tolist(), strict=True)
        return {place: [rows[name][row] for name in OBSERVED] for row, place in enumerate(places)}

    def _traffic_at(self, link: str | None, x_m: float) -> list[float]:
        fields = dict(self.simulation._native.fields(link))
        return [float(np.interp(x_m, fields["x_m"], fields[name])) for name in OBSERVED]

    def _observation(self) -> Vector:
        if self._observe is not None:
            return np.array(self._observe(self.simulation), dtype=np.float32, ndmin=1)
        readings = self._readings()
        rows = np.array([readings.get(place, [np.nan] * len(OBSERVED)) for place in self.detectors])
        for row, place in zip(rows, self.detectors, strict=True):
            if np.isnan(row).any():
                np.copyto(row, self._traffic_at(*place), where=np.isnan(row))
        observation: Vector = np.clip(rows.ravel().astype(np.float32), *self._bounds)
        return observation


def _checked(controls: Mapping[str, tuple[float, float]], scenario: Scenario) -> dict[str, tuple[float, float]]:
    example = 'as in {"features.1.meter_per_h": (0, 900)}'
    if not isinstance(controls, Mapping) or not controls:
        raise InputError(f"`controls` needs keys with their ranges, {example}")
    trial = scenario.start()
    for key, bounds in controls.items():
        if np.shape(bounds) != (2,) or not bounds[0] < bounds[1]:
            raise InputError(f"`{key}` needs its lowest and its highest value, {example}")
        # A key that takes only whole numbers refuses the third.
        for value in (*bounds, bounds[0] + (bounds[1] - bounds[0]) / np.pi):
            trial.copy().set(key, value)
    return dict(controls)


def _with_detectors(scenario: Scenario) -> Scenario:
    features = scenario.features + [feature for link in scenario.links for feature in link.features or []]
    if any(isinstance(feature, Detector) for feature in features):
        return scenario
    if scenario.links:
        links = [
            replace(link, features=[*(link.features or []), Detector(at_km=link.km / 2)]) for link in scenario.links
        ]
        return scenario.replace(links=links)
    places_km = (np.arange(ADDED_DETECTORS) + 0.5) * scenario["road_km"] / ADDED_DETECTORS
    return scenario.replace(features=[*features, *(Detector(at_km=at_km) for at_km in places_km)])
