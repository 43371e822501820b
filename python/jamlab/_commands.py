"""Calls the program's commands within this process, and speaks of their flags as keywords."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from . import _native
from ._progress import Progress
from .errors import InputError, SimulationError, warn

if TYPE_CHECKING:
    import pandas as pd

# Where a keyword carries a unit that its flag lacks, or says more.
KEYWORDS = {
    "density": "density_per_km",
    "wavelength": "wavelength_m",
    "from": "from_s",
    "to": "to_s",
    "wave-speed": "wave_speed_kmh",
    "ramp": "ramps",
    "no-ramps": "estimate_ramps=False",
    "replay": "replay=True",
}
FLAGS = {keyword: flag for flag, keyword in KEYWORDS.items()}
IN_PYTHON = {
    "`jamlab presets`": "`jamlab.presets()`",
    "`jamlab import`": "`jamlab.Scenario.from_gmns`",
    "`jamlab data`": "`jamlab.read`",
    "`jamlab fit --adopt`": "`jamlab.fit(adopt=…)`",
    "`jamlab show phantom-jam` lists": "`help(jamlab.Scenario)` lists",
    "--set ": "the key ",
    "like 960x540": "like (960, 540)",
    "Name it with --columns": "Rename the column, or name them all with --columns",
}
# How the items of a list are joined, if not by commas.
SEPARATORS = {"km": ":", "judge": "-", "size": "x"}


class Called(NamedTuple):
    output: bytes
    # Whether measured traffic runs towards higher positions, if that is known.
    runs_up: bool | None


def flags(keywords: Mapping[str, object]) -> list[str]:
    """The flags for these keywords. None and False stand for no flag."""
    found = []
    for keyword, value in keywords.items():
        flag = FLAGS.get(keyword, keyword.replace("_", "-"))
        value = value.__array__().tolist() if hasattr(value, "__array__") else value
        if isinstance(value, Iterable) and not isinstance(value, str):
            value = SEPARATORS.get(keyword, ",").join(map(str, value)) or None
        if value is not None and value is not False:
            found.append(f"--{flag}" if value is True else f"--{flag}={value}")
    return found


def _reworded(message: str, names: Mapping[str, str]) -> str:
    for old, new in {**names, **IN_PYTHON}.items():
        message = message.replace(old, new)

    def keyword(flag: re.Match[str]) -> str:
        return f"`{KEYWORDS.get(flag[1], flag[1].replace('-', '_'))}`"

    def with_value(flag: re.Match[str]) -> str:
        return f"`{flag[1]}={flag[2]}`" if flag[2] == "N" else f'`{flag[1]}="{flag[2]}"`'

    message = re.sub(r"--(lanes|direction|columns) (N\b|up\b|down\b|[\w?]+(?:,[\w?]+)+)", with_value, message)
    return re.sub(r"(?<![\w/\\`.-])--([a-z]+(?:-[a-z]+)*+)(?![\w/\\]|\.\w)(?: <[^>]*>)?", keyword, message)


def call(
    arguments: Sequence[str],
    scenario: str = "",
    *,
    progress: bool | None = None,
    names: Mapping[str, str] | None = None,
) -> Called:
    """The output of a command that reads `scenario` for `-`. Messages call temporary files by their `names`."""
    try:
        with Progress(progress) as report:
            output, remarks, runs_up = _native.call(list(arguments), scenario, report)
    except (InputError, SimulationError) as error:
        raise type(error)(_reworded(str(error), names or {})) from None
    warn(_reworded(remark, names or {}) for remark in remarks)
    return Called(output, runs_up)


def table(csv: bytes) -> pd.DataFrame:
    """A command's CSV. Its columns hold numbers, but for the names of lanes and classes."""
    import pandas as pd

    columns = csv.partition(b"\n")[0].decode().split(",")
    types: dict[str, type] = {name: str if name in ("lane", "class") else float for name in columns}
    return pd.read_csv(io.BytesIO(csv), dtype=types)
