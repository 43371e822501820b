"""Plots by matplotlib, in the colours of the window."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from .errors import InputError, check_names

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.axes import Axes

SIZE_INCHES = (7.0, 3.6)
# The speed of a road with fewer vehicles says nothing.
EMPTY_PER_KM = 0.01
# A shorter run is drawn in seconds, and a shorter road in metres.
LONG_RUN_S = 300
LONG_ROAD_M = 1000


def space_time(fields: xr.Dataset, field: str, ax: Axes | None, style: Mapping[str, Any]) -> Axes:
    import matplotlib

    check_names([field], list(map(str, fields.data_vars)), "field")
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=SIZE_INCHES, layout="constrained").add_subplot()
    values = fields[field]
    if field not in ("density_per_km", "flow_per_h", "lanes"):
        values = values.where(fields["density_per_km"] > EMPTY_PER_KM)
    time_s, position_m = fields["t_s"].values, fields["x_m"].values
    time_unit, seconds = ("min", 60) if time_s[-1] >= LONG_RUN_S else ("s", 1)
    position_unit, metres = ("km", 1000) if position_m[-1] >= LONG_ROAD_M else ("m", 1)
    colours = matplotlib.colormaps["viridis_r" if field == "density_per_km" else "viridis"].with_extremes(bad="0.6")
    usual: dict[str, Any] = {"cmap": colours, "shading": "nearest", "rasterized": True}
    if "norm" not in style:
        usual["vmin"] = min(0.0, float(fields[field].min()))
    try:
        mesh = ax.pcolormesh(time_s / seconds, position_m / metres, values.values.T, **{**usual, **style})
    except AttributeError as error:
        raise InputError(f"`plot` takes `field`, `link`, `ax` and the style of pcolormesh ({error})") from None
    units = {"1": "", "1/km": " (per km)", "1/h": " (per h)"}.get(fields[field].units, f" ({fields[field].units})")
    ax.figure.colorbar(mesh, ax=ax, label=fields[field].long_name + units)
    ax.set(xlabel=f"Time ({time_unit})", ylabel=f"Position ({position_unit})")
    return ax
