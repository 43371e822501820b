from collections.abc import Mapping, Sequence
from typing import TypedDict

from .parts import Event, Feature, Link, Parameter

class Lists(TypedDict, total=False):
    """The fields of a scenario that are not keys."""

    description: str
    """What the scenario shows."""
    features: Sequence[Feature]
    """What stands on the road."""
    events: Sequence[Event]
    """What happens during the run."""
    links: Sequence[Link]
    """The links, which make the scenario a network."""
    nodes: Mapping[str, tuple[float, float]]
    """The place of each node on the map, east and north in km."""
    route: Sequence[str]
    """The links that the fields and the plots run through."""
    inflow_schedule: Sequence[tuple[float, float]]
    """Pairs of a time in seconds and a factor on the inflow."""
    exit_speed_schedule: Sequence[tuple[float, float]]
    """Pairs of a time in seconds and the speed beyond the exit in km/h."""
    measured: Sequence[tuple[float, float]]
    """A measured diagram, as pairs of a density per km and a speed in km/h."""
    parameters: Sequence[Parameter]
    """The numbers with names that the formulas use."""
    compare: Mapping[str, float | str | bool] | Sequence[Mapping[str, float | str | bool]]
    """How a second road differs, or up to three others, which the window and its pictures show beside this one."""
