"""Measurements of real roads: reading them, fitting a model to them, and replaying them."""

from __future__ import annotations

import dataclasses
import inspect
import json
import os
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict, Unpack

from . import _commands, _native
from ._ron import AnyPath
from .errors import InputError, check_names
from .scenario import Scenario, as_scenario

if TYPE_CHECKING:
    import pandas as pd

Data: TypeAlias = "pd.DataFrame | AnyPath | Sequence[AnyPath]"


class Reading(TypedDict, total=False):
    """How measurements are read, and which part of them. These are the flags of `jamlab data`."""

    columns: Sequence[str] | Mapping[str, str]
    """What each column holds, as in `["t_min", "x_km", "skip", "speed_mph"]`. A DataFrame's index counts as the first.
    For a DataFrame it may also be new names for some columns, as in `{"v": "speed_mph"}`."""
    lanes: int
    """The number of lanes that flow and density are summed over."""
    direction: Literal["up", "down"]
    """Whether traffic runs towards higher or lower positions."""
    stations: AnyPath | pd.DataFrame | Mapping[str, float]
    """The stations' positions: a table with a header such as `station,x_km,lanes`, or the km of each name."""
    road: str
    """The road to read from files that hold several."""
    link: str
    """The link to read from files that hold several."""
    matrix: Sequence[str]
    """The steps and the quantity of a bare matrix, as in `["100m", "30s", "speed_kmh"]`."""
    cell: Sequence[str]
    """The cells in which trajectories are summed, as in `["100m", "30s"]`."""
    keep_imputed: bool
    """Keeps the rows of PeMS that were not observed."""
    from_s: float | str
    """The first time to use, in seconds or as in `"08:30"`."""
    to_s: float | str
    """The last time to use."""
    km: tuple[float, float]
    """The stretch to use."""
    progress: bool | None
    """Whether work of more than a second shows a bar."""


@dataclasses.dataclass(frozen=True)
class Calibration:
    """A model that was fitted to measurements.

    Attributes:
        scenario: The scenario with the fitted parameters.
        summary: The parameters and the errors, as `jamlab fit --json` prints them.
    """

    scenario: Scenario
    summary: dict[str, Any]


@dataclasses.dataclass(frozen=True)
class Replay:
    """A model that was driven from the outer stations of a real road, and judged at those between.

    Attributes:
        scenario: The driven road. Run it to see its fields.
        summary: The error beside those of the baselines, as `jamlab replay --json` prints it.
    """

    scenario: Scenario
    summary: dict[str, Any]


def read(data: Data, *, by_lane: bool = False, **options: Unpack[Reading]) -> pd.DataFrame:
    """Reads detector files, trajectories or a DataFrame in any layout that jamlab knows, as `jamlab data` does.

    Args:
        data: A file, a folder, a list of those, or a DataFrame whose columns name their units.
        by_lane: Keeps the lanes and the classes apart.
        **options: How to read the data, and which part: `columns`, `lanes`, `direction`, `stations`, `road`, `link`,
            `matrix`, `cell`, `keep_imputed`, `from_s`, `to_s` and `km`. The manual's page on Python explains them.

    Returns:
        The columns `t_s`, `x_m`, `density_per_km`, `speed_kmh` and `flow_per_h`, for one lane. The direction of the
            traffic is kept in `attrs["direction"]`, where the other functions find it.
    """
    _check_options(options, read)
    output, runs_up = _call(["data", *_commands.flags({"by_lane": by_lane})], data, options)
    rows = _commands.table(output)
    rows.attrs["direction"] = None if runs_up is None else "up" if runs_up else "down"
    return rows


def sample_data() -> pd.DataFrame:
    """An hour of eight detectors before an on-ramp, to try `fit` and `replay` on. It is simulated, not measured."""
    lines = _native.SAMPLE_DATA.encode().splitlines(keepends=True)
    return _commands.table(b"".join(line for line in lines if not line.startswith(b"#")))


def waves(data: Data, **options: Unpack[Reading]) -> dict[str, Any]:
    """Measures the speed of the waves between neighbouring stations, as `jamlab waves --json` does.

    It takes the options of `read`, and so do `fit` and `replay`.
    """
    _check_options(options, waves)
    return dict(json.loads(_call(["waves", "--json"], data, options).output))


def fit(
    data: Data,
    scenario: Scenario | AnyPath | None = None,
    *,
    lock: Sequence[str] | None = None,
    wave_speed_kmh: float | Literal["measured"] | None = None,
    adopt: Literal["diagram", "passing"] | None = None,
    replay: bool = False,
    judge: tuple[float | str, float | str] | None = None,
    trials: int | None = None,
    ramps: Mapping[float, float] | None = None,
    estimate_ramps: bool = True,
    **options: Unpack[Reading],
) -> Calibration:
    """Fits a model's parameters to the measured fundamental diagram, as `jamlab fit` does.

    Args:
        data: A DataFrame such as `read` or `Result.detectors` gives, or files.
        scenario: The model, and the parameters to start from.
        lock: The keys to leave as they are.
        wave_speed_kmh: Also aims at this speed of jams, or at the `"measured"` one.
        adopt: Fits nothing, but takes the measured diagram itself for this key.
        replay: Fits the error of a replay in place of the diagram. That takes a minute or two.
        judge: The period on which such a fit is judged, as in `("09:00", "12:00")`.
        trials: The most replays that such a fit tries.
        ramps: The ramps of such a fit, as in `jamlab.replay`.
        estimate_ramps: As in `jamlab.replay`.
    """
    _check_options(options, fit)
    own = {"lock": lock, "wave_speed_kmh": wave_speed_kmh, "adopt": adopt, "replay": replay, "judge": judge}
    flags = _commands.flags({**own, "trials": trials}) + _ramp_flags(ramps, estimate_ramps)
    return Calibration(*_call_for_scenario(["fit", *flags], data, scenario, options))


def replay(
    data: Data,
    scenario: Scenario | AnyPath | None = None,
    *,
    ramps: Mapping[float, float] | None = None,
    estimate_ramps: bool = True,
    **options: Unpack[Reading],
) -> Replay:
    """Drives a model from the first and the last station, and judges it at those between, as `jamlab replay` does.

    Args:
        data: A DataFrame such as `read` or `Result.detectors` gives, or files.
        scenario: The model and its parameters.
        ramps: The flow of the ramp at each km, per hour and lane of the road. It is negative if traffic leaves.
        estimate_ramps: Whether further ramps are estimated from the balance of neighbouring stations.
    """
    _check_options(options, replay)
    return Replay(*_call_for_scenario(["replay", *_ramp_flags(ramps, estimate_ramps)], data, scenario, options))


def _ramp_flags(ramps: Mapping[float, float] | None, estimates: bool) -> list[str]:
    return [f"--ramp={km}={flow}" for km, flow in (ramps or {}).items()] + ([] if estimates else ["--no-ramps"])


def _call_for_scenario(
    arguments: list[str], data: Data, scenario: Scenario | AnyPath | None, options: Reading
) -> tuple[Scenario, dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "scenario.ron")
        arguments = [*arguments, "--json", "--scenario=-", f"--out={out}"]
        summary = json.loads(_call(arguments, data, options, as_scenario(scenario).to_ron()).output)
        return Scenario.from_ron(out.read_text(encoding="utf-8")), summary


def _call(arguments: list[str], data: Data, options: Reading, scenario: str = "") -> _commands.Called:
    import pandas as pd

    keywords: dict[str, Any] = {**options, "progress": None}
    names: dict[str, str] = {}
    # A DataFrame takes the way of a file, so that its headers and units are read by the same rules.
    with tempfile.TemporaryDirectory() as folder:

        def as_file(frame: pd.DataFrame, name: str) -> str:
            path = os.path.join(folder, f"{name}.csv")
            names.update(dict.fromkeys([path, f"{name}.csv"], f"the {name}"))
            _write(frame, path)
            return path

        if isinstance(stations := keywords.get("stations"), Mapping):
            stations = pd.DataFrame(stations.items(), columns=["station", "x_km"])
        if isinstance(stations, pd.DataFrame):
            keywords["stations"] = as_file(stations, "stations")
        if isinstance(data, pd.DataFrame):
            paths = [as_file(_prepared(data, keywords), "DataFrame")]
        else:
            paths = _paths(data)
        if isinstance(keywords.get("columns"), Mapping):
            raise InputError("for files, `columns` is a list that names every column in order")
        arguments = [*arguments, *_commands.flags(keywords), "--", *paths]
        return _commands.call(arguments, scenario, progress=options.get("progress"), names=names)


def _paths(data: object) -> list[str]:
    paths = [data] if isinstance(data, str | os.PathLike) else data
    if not isinstance(paths, Sequence) or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError(f"a {type(data).__name__} holds no measurements. Give a DataFrame or paths first")
    return [os.fspath(path) for path in paths]


def _prepared(frame: pd.DataFrame, keywords: dict[str, Any]) -> pd.DataFrame:
    """Takes up a mapping of columns, and the direction that `read` has found."""
    if frame.columns.nlevels > 1:
        raise InputError("the DataFrame has several levels of columns. Give it a row for each reading, as `stack` does")
    if isinstance(keywords.get("columns"), Mapping):
        check_names(keywords["columns"], list(frame.columns), "column of the DataFrame")
        frame = frame.rename(columns=keywords.pop("columns"))
    if keywords.get("direction") is None and "direction" in frame.attrs:
        keywords["direction"] = frame.attrs["direction"]
        # The name `x_m` would say that the traffic runs towards higher positions.
        frame = frame.rename(columns={"x_m": "x (m)"}) if frame.attrs["direction"] is None else frame
    return frame


def _write(frame: pd.DataFrame, path: str) -> None:
    import pandas as pd

    labels = [str(name or "time") for name in frame.index.names]
    has_index = isinstance(frame.index, pd.DatetimeIndex) or any(name is not None for name in frame.index.names)
    frame.to_csv(path, index=has_index and not set(labels) & set(frame.columns), index_label=labels)


def _check_options(options: Reading, function: Callable[..., object]) -> None:
    own = [name for name in inspect.signature(function).parameters if name not in ("data", "options")]
    check_names(options, [*own, *Reading.__annotations__], f"keyword of {function.__name__}")
