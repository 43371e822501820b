"""Uniform traffic, and the fate of small waves on it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from . import _commands
from ._ron import AnyPath
from .scenario import Scenario, as_scenario

if TYPE_CHECKING:
    import pandas as pd


def equilibrium(scenario: Scenario | AnyPath, density_per_km: Iterable[float] | float | None = None) -> pd.DataFrame:
    """The fundamental diagram of the scenario's model, as `jamlab equilibrium` prints it.

    Args:
        scenario: The model and its parameters.
        density_per_km: The densities of one lane. By default these are all whole numbers below bumper-to-bumper.

    Returns:
        The columns `density_per_km`, `speed_kmh`, `flow_per_h` and `speed_std_kmh`.
    """
    flags = _commands.flags({"density_per_km": density_per_km})
    return _commands.table(_commands.call(["equilibrium", "-", *flags], as_scenario(scenario).to_ron()).output)


def stability(
    scenario: Scenario | AnyPath,
    density_per_km: Iterable[float] | float | None = None,
    wavelength_m: Iterable[float] | float | None = None,
) -> pd.DataFrame:
    """How fast small waves grow on uniform traffic, as `jamlab stability` prints it.

    Args:
        scenario: The model and its parameters.
        density_per_km: The densities of one lane. By default these are all whole numbers below bumper-to-bumper.
        wavelength_m: The lengths of the waves. By default these are 500, 1,000, 2,000, 5,000 and 10,000 m.

    Returns:
        The columns `density_per_km`, `wavelength_m`, `growth_per_min` and `phase_speed_kmh`. Traffic is unstable at
            a density where any wave has a positive growth.
    """
    flags = _commands.flags({"density_per_km": density_per_km, "wavelength_m": wavelength_m})
    return _commands.table(_commands.call(["stability", "-", *flags], as_scenario(scenario).to_ron()).output)
