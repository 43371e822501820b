from collections.abc import Mapping, Sequence
from typing import TypedDict

from .parts import Event, Feature, Link, Parameter, Signal, Trips, Turn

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
    turns: Sequence[Turn]
    """How single links divide at their ends, and which turns are banned."""
    signals: Sequence[Signal]
    """The traffic lights at the nodes."""
    demand: Sequence[Trips]
    """The trips between nodes."""
    destination: str | None
    """The map colours each link by the share of its vehicles that is bound for this node."""
    shapes: Mapping[str, Sequence[tuple[float, float]]]
    """For each link on the map, the places that it passes between its nodes."""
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
