"""The native module's cells as tables of pandas and fields of xarray."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from .errors import InputError

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    import xarray as xr
    from numpy.typing import NDArray

    from ._native import Cells

QUANTITIES = {
    "t_s": ("Time", "s"),
    "x_m": ("Position", "m"),
    "density_per_km": ("Density per lane", "1/km"),
    "speed_kmh": ("Speed", "km/h"),
    "flow_per_h": ("Flow per lane", "1/h"),
    "speed_std_kmh": ("Standard deviation of speed", "km/h"),
    "covariance_kmh2": ("Covariance of speed and desired speed", "km²/h²"),
    "lanes": ("Lanes", "1"),
    "truck_share": ("Truck share", "1"),
}
WHOLE_NUMBERS = ("vehicle", "lane", "stops")


def arrays(cells: Cells) -> dict[str, NDArray[Any]]:
    import numpy as np

    columns, numbers, names = cells
    texts, found = np.array([name or None for name in names], dtype=object), {}
    # The columns of names come last in a row.
    stored = sorted(columns, key=lambda column: column[1])
    for (column, holds_names), values in zip(stored, numbers.reshape(-1, len(columns)).T, strict=True):
        if holds_names:
            found[column] = texts[values.astype(np.intp)]
        else:
            found[column] = values.astype(np.int64 if column in WHOLE_NUMBERS and not np.isnan(values).any() else float)
    return {column: found[column] for column, _ in columns}


def frame(cells: Cells) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(arrays(cells))


def with_units(fields: xr.Dataset) -> xr.Dataset:
    for name, (long_name, units) in QUANTITIES.items():
        if name in fields.variables:
            fields[name].attrs.update(long_name=long_name, units=units)
    return fields


def road_fields(rows: Mapping[str, NDArray[np.float64]]) -> xr.Dataset:
    """From rows that run through all cells at each time."""
    import xarray as xr

    cells = int((rows["t_s"] == rows["t_s"][0]).sum())
    variables = {
        name: (("t_s", "x_m"), own.reshape(-1, cells)) for name, own in rows.items() if name not in ("t_s", "x_m")
    }
    return with_units(xr.Dataset(variables, coords={"t_s": rows["t_s"][::cells], "x_m": rows["x_m"][:cells]}))


def link_fields(cells: Cells) -> dict[str, xr.Dataset]:
    by_link = frame(cells).groupby("link", sort=False)
    return {str(link): road_fields({name: own[name].to_numpy() for name in own.columns[:-1]}) for link, own in by_link}


def part_fields(cells: Cells, part: str) -> xr.Dataset:
    """The fields of each lane or class. They are NaN where it is missing."""
    rows = frame(cells)
    if rows.empty:
        cure = 'Set `lane_model` to "explicit"' if part == "lane" else "Give it a `truck_share`"
        raise InputError(f"this road has no fields by {part}. {cure}")
    return with_units(rows.set_index([part, "t_s", "x_m"]).to_xarray())
