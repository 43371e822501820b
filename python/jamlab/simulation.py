"""A run that is stepped, read and steered."""

from __future__ import annotations

import json
from numbers import Real
from typing import TYPE_CHECKING, Any, Self

from . import _native, _ron, _tables
from ._progress import Progress
from .errors import InputError
from .parts import Event
from .scenario import Scenario, as_scenario, with_hint

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    import xarray as xr
    from numpy.typing import NDArray

LATEST_S = 1e9


class Simulation:
    """A run that is stepped, read and steered, from `Scenario.start`. It may go on beyond `duration_s`.

    ```python
    sim = jamlab.Scenario("ramp-meter").start()
    while sim.time_s < 3600:
        sim.set("features.1.meter_per_h", 200 if sim.density_per_km.max() > 25 else 600)
        sim.step(10)
    ```

    One thread at a time may use it. Give each other thread a `copy`.
    """

    __slots__ = ("_goal_s", "_native")

    def __init__(self, scenario: Scenario) -> None:
        self._native = _native.Simulation(as_scenario(scenario)._native)
        # The sum of the steps that were asked for. The solver may be a little ahead of it.
        self._goal_s = 0.0

    def step(self, seconds: float = 1.0, *, progress: bool | None = None) -> None:
        """Runs on for so many simulated seconds. How a run is divided into steps does not change it.

        Whole seconds are met exactly. Between them, the run stops at the end of the solver's next step, and that
        lead is taken off the next call. After Ctrl-C the run stands where it was stopped, and can go on.
        """
        if not isinstance(seconds, int | float | Real) or not 0 <= seconds <= LATEST_S:
            raise InputError(f"a step of {seconds!r} is not allowed. It must be a number of seconds from 0 to 10⁹")
        self._goal_s = round(self._goal_s + float(seconds), 9)
        try:
            with Progress(progress) as report:
                self._native.advance_to(self._goal_s, report)
        except BaseException:
            self._goal_s = self.time_s
            raise

    def set(self, key: str, value: float | str | bool) -> None:
        """Sets a key now, as its slider does. If that is refused, the traffic stays as it is.

        A feature has keys such as `features.1.meter_per_h`, and a link such as `links.west.inflow_per_h`.
        Keys that shape the start, such as `road_km`, cannot change.
        """
        try:
            self._native.set(str(key), _ron.written_for(str(key), value))
        except InputError as error:
            raise with_hint(error, [str(key)], self.scenario()) from None

    def __getitem__(self, key: str) -> Any:
        """The value that a key has now, as in `sim["features.1.meter_per_h"]`."""
        return _ron.parsed(self._native.value(str(key)))

    # Python would else take a class with `__getitem__` for a list.
    __iter__ = None

    def apply(self, event: Event) -> None:
        """Makes an event such as `jamlab.Brake(at_km=5)` happen: now, or at its `at_s` if that is still to come."""
        if not isinstance(event, Event):
            raise InputError(
                f"{event!r} is no event. Give one such as jamlab.Brake(at_km=5). jamlab.Rebuild changes the features"
            )
        self._native.apply(_ron.written_for("event", event))

    def copy(self) -> Self:
        """A run of its own that goes on from here, to try a decision on."""
        branch = object.__new__(type(self))
        branch._native, branch._goal_s = self._native.copy(), self._goal_s
        return branch

    @property
    def time_s(self) -> float:
        """The simulated time."""
        return self._native.time_s()

    @property
    def x_m(self) -> NDArray[np.float64]:
        """The centre of each cell. Like the next three, it is a copy, and in a network runs along the `route`."""
        return self._native.x_m()

    @property
    def density_per_km(self) -> NDArray[np.float64]:
        """The density of one lane in each cell."""
        return self._native.density_per_km()

    @property
    def speed_kmh(self) -> NDArray[np.float64]:
        """The mean speed in each cell. An empty cell has the desired speed."""
        return self._native.speed_kmh()

    @property
    def flow_per_h(self) -> NDArray[np.float64]:
        """The flow of one lane in each cell."""
        return dict(self._native.fields(None))["flow_per_h"]

    def _fields(self, link: str | None) -> xr.Dataset:
        import xarray as xr

        variables = {name: ("x_m", values) for name, values in self._native.fields(link)}
        return _tables.with_units(xr.Dataset(variables, coords={"t_s": self.time_s}))

    def fields(self) -> xr.Dataset:
        """The traffic now, over `x_m`. It has the variables of `Result.fields`."""
        return self._fields(None)

    def link(self, name: str) -> xr.Dataset:
        """The traffic on one link of a network now."""
        return self._fields(name)

    def lane_fields(self) -> xr.Dataset:
        """The traffic on explicit lanes now, over `lane` and `x_m`. Lanes count from 1 on the left."""
        return _tables.part_fields(self._native.parts(True), "lane").squeeze("t_s")

    def class_fields(self) -> xr.Dataset:
        """The traffic of cars and of trucks now, over `class` and `x_m`."""
        return _tables.part_fields(self._native.parts(False), "class").squeeze("t_s")

    def vehicles(self) -> pd.DataFrame:
        """Each single vehicle now: `vehicle`, `x_m`, `speed_kmh`, `lane` and `class`. A fluid has none."""
        return _tables.frame(self._native.vehicles())

    def detectors(self, since_s: float = 0.0) -> pd.DataFrame:
        """The readings of all intervals that have ended after `since_s`, the oldest first.

        Each detector gives one every `detector_interval_s`. The columns are those of `Result.detectors`.
        """
        return _tables.frame(self._native.detectors(since_s))

    def summary(self) -> dict[str, Any]:
        """The figures of the run so far, as `Result.summary` has them, but for its two real times."""
        return dict(json.loads(self._native.summary()))

    def scenario(self) -> Scenario:
        """The scenario that repeats this run to the last bit. It has every change as an event, and ends now.

        So `sim.scenario().run()` gives the fields and the plot of a steered run.
        """
        return Scenario._of(self._native.scenario())

    def __repr__(self) -> str:
        return f"<Simulation at {self.time_s:g} s>"

    def __copy__(self) -> Self:
        return self.copy()

    def __deepcopy__(self, _: object) -> Self:
        return self.copy()

    def __getstate__(self) -> tuple[Scenario, float, float]:
        return self.scenario(), self.time_s, self._goal_s

    def __setstate__(self, state: tuple[Scenario, float, float]) -> None:
        """A run is unpickled by repeating it."""
        scenario, time_s, self._goal_s = state
        self._native = _native.Simulation(scenario._native)
        self._native.advance_to(time_s, Progress(False))
