"""Calls the program's commands within this process, and speaks of their flags as keywords."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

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
    "`jamlab data`": "`jamlab.read`",
    "`jamlab fit --adopt`": "`jamlab.fit(adopt=…)`",
    "--set ": "the key ",
}
# How the items of a list are joined, if not by commas.
SEPARATORS = {"km": ":", "judge": "-", "size": "x"}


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

    return re.sub(r"(?<![\w/\\`.-])--([a-z]+(?:-[a-z]+)*+)(?![\w/\\]|\.\w)(?: <[^>]*>)?", keyword, message)


def call(
    arguments: Sequence[str],
    scenario: str = "",
    *,
    progress: bool | None = None,
    names: Mapping[str, str] | None = None,
) -> bytes:
    """The output of a command that reads `scenario` for `-`. Messages call temporary files by their `names`."""
    try:
        with Progress(progress) as report:
            output, remarks = _native.call(list(arguments), scenario, report)
    except (InputError, SimulationError) as error:
        raise type(error)(_reworded(str(error), names or {})) from None
    warn(_reworded(remark, names or {}) for remark in remarks)
    return output


def table(csv: bytes) -> pd.DataFrame:
    """A command's CSV. Its columns hold numbers, but for the names of lanes and classes."""
    import pandas as pd

    columns = csv.partition(b"\n")[0].decode().split(",")
    types: dict[str, type] = {name: str if name in ("lane", "class") else float for name in columns}
    return pd.read_csv(io.BytesIO(csv), dtype=types)
