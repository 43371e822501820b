"""A finished run."""

from __future__ import annotations

import io
import json
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

from . import _html, _native, _tables, pictures, plots
from ._progress import Progress
from .errors import InputError, check_names, warn

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from matplotlib.axes import Axes

    from .scenario import Scenario

# A larger table is made only if it is asked for.
MOST_ROWS_AT_ONCE = 2e6
HEADLINES = ("regime", "wave_speed_kmh", "min_speed_kmh", "throughput_per_h", "total_time_h", "total_delay_h")


class Result:
    """A finished run, from `Scenario.run`. Its tables have the columns and the numbers of the command `jamlab run`.

    The run keeps its fields, detectors and series, each up to two million rows. Any other table is made when it is
    first asked for, by repeating the run. That gives the same traffic to the last bit.

    Attributes:
        scenario: What was run.
        summary: The figures of the run, as `jamlab run --json` prints them.
    """

    def __init__(self, scenario: Scenario, *, progress: bool | None = None) -> None:
        self.scenario = scenario
        self._progress = progress
        self._cells: dict[str, _native.Cells] = {}
        usual = ["fields", "detectors", "series", *["links"] * scenario._native.is_network()]
        summary, warnings = self._run([name for name in usual if self._is_small(name)])
        self.summary: dict[str, Any] = json.loads(summary)
        warn(warnings)

    def _is_small(self, table: str) -> bool:
        try:
            return _native.count_rows(self.scenario._native, table) <= MOST_ROWS_AT_ONCE
        except InputError:
            return False

    def _run(self, tables: list[str]) -> tuple[str, list[str]]:
        with Progress(self._progress) as report:
            summary, warnings, cells = _native.run(self.scenario._native, tables, report)
        self._cells.update(zip(tables, cells, strict=True))
        return summary, warnings

    def _take(self, table: str) -> _native.Cells:
        """Each table is taken once, by the property that then keeps it."""
        if table not in self._cells:
            self._run([table])
        return self._cells.pop(table)

    @cached_property
    def fields(self) -> xr.Dataset:
        """The traffic over `t_s` and `x_m`, named as the columns of `--out`. In a network it is that on the `route`.

        The variables are `density_per_km`, `speed_kmh`, `flow_per_h`, `speed_std_kmh`, `covariance_kmh2` and `lanes`.
        """
        return _tables.road_fields(_tables.arrays(self._take("fields")))

    @cached_property
    def links(self) -> dict[str, xr.Dataset]:
        """The fields of each link of a network by its name, with `x_m` from its start. A plain road has none."""
        return _tables.link_fields(self._take("links")) if self.scenario._native.is_network() else {}

    def link(self, name: str) -> xr.Dataset:
        """The fields of one link."""
        if not self.links:
            raise InputError("this scenario has no links. `fields` has its road")
        check_names([name], self.links, "link of this network")
        return self.links[name]

    @cached_property
    def lane_fields(self) -> xr.Dataset:
        """The fields of explicit lanes over `lane`, `t_s` and `x_m`. Lanes count from 1 on the left."""
        return _tables.part_fields(self._take("lanes"), "lane")

    @cached_property
    def class_fields(self) -> xr.Dataset:
        """The fields of cars and of trucks over `class`, `t_s` and `x_m`."""
        return _tables.part_fields(self._take("classes"), "class")

    @cached_property
    def detectors(self) -> pd.DataFrame:
        """A row for each detector and interval, as `--detectors` writes it. `t_s` is the end of the interval."""
        return _tables.frame(self._take("detectors"))

    @cached_property
    def by_lane(self) -> pd.DataFrame:
        """The detectors' readings for each lane and class, as `--by-lane` writes them."""
        return _tables.frame(self._take("by_lane"))

    @cached_property
    def counts(self) -> pd.DataFrame:
        """The cumulative counts at the entrance, the detectors and the exit, as `--counts` writes them."""
        return _tables.frame(self._take("counts"))

    @cached_property
    def series(self) -> pd.DataFrame:
        """The queue, the waiting vehicles, the throughput and the travel time over time, as `--series` writes them.

        With `demand` it also has the `vehicles` on all links and the `distance_km` that they have driven so far.
        """
        return _tables.frame(self._take("series"))

    @cached_property
    def trajectories(self) -> pd.DataFrame:
        """The path of every vehicle, also of those in a fluid, as `--trajectories` writes it."""
        return _tables.frame(self._take("trajectories"))

    @cached_property
    def trips(self) -> pd.DataFrame:
        """The times and the stops of every single vehicle that has left the road, as `--trips` writes them."""
        return _tables.frame(self._take("trips"))

    @cached_property
    def demand(self) -> pd.DataFrame:
        """A row for each entry of a network's `demand`, with the figures of `summary["trips"]`."""
        import pandas as pd

        columns = ["from", "to", "vehicles_demanded", "vehicles_arrived", "travel_time_s"]
        return pd.DataFrame(self.summary.get("trips", []), columns=columns).astype(dict.fromkeys(columns[2:], float))

    def plot(self, field: str = "speed_kmh", *, link: str | None = None, ax: Axes | None = None, **style: Any) -> Axes:
        """Draws the space-time plot with matplotlib, and returns its axes. Dark is a jam, and grey an empty road.

        Args:
            field: One of the variables of `fields`.
            link: The link to draw, in place of the route.
            ax: The axes to draw on. Without them it makes a figure.
            **style: Goes to `pcolormesh`, as `vmax` or `cmap` do.
        """
        return plots.space_time(self.fields if link is None else self.link(link), field, ax, style)

    def animate(self, view: str = "overview", **options: Unpack[pictures.Options]) -> pictures.Picture:
        """The run as an animated GIF of a view of the window, such as `road` or `map`. A notebook plays it."""
        return pictures.render(self.scenario.to_ron(), view, {"format": "gif", **options})

    def _headlines(self) -> dict[str, object]:
        figures = {name: self.summary[name] for name in HEADLINES}
        return {name: round(own, 1) if isinstance(own, float) else own for name, own in figures.items()}

    def __repr__(self) -> str:
        return f"<Result: {', '.join(f'{name}={own!r}' for name, own in self._headlines().items())}>"

    def _repr_html_(self) -> str:
        from matplotlib.figure import Figure

        caption = f"{self.summary['duration_s']:g} s of the model {self.scenario['model']}"
        html = _html.table(caption, self._headlines())
        if "fields" in self._cells or "fields" in vars(self):
            figure, png = Figure(figsize=plots.SIZE_INCHES, layout="constrained"), io.BytesIO()
            self.plot(ax=figure.add_subplot())
            figure.savefig(png, format="png")
            html += _html.image(png.getvalue(), "image/png", "The speed over time and position")
        return html
