# Generated from the declarations in Rust by `UPDATE_DOCS=1 cargo test`.
"""The features of a road, the events of a run, the parts of a network, and the parameters of formulas."""

from collections.abc import Sequence
from dataclasses import dataclass

from ._ron import Event, Feature, Part

__all__ = [
    "Blockage",
    "Bottleneck",
    "Brake",
    "Curve",
    "Detector",
    "Drive",
    "Event",
    "Feature",
    "Gradient",
    "Lanes",
    "Light",
    "Link",
    "NoLaneChange",
    "NoOvertaking",
    "OffRamp",
    "On",
    "OnRamp",
    "PaintDensity",
    "PaintSpeed",
    "Parameter",
    "Phase",
    "Rebuild",
    "Rewrite",
    "Set",
    "Signal",
    "SlowVehicle",
    "SpeedLimit",
    "Trips",
    "Turn",
]


@dataclass(frozen=True, kw_only=True, repr=False)
class Parameter(Part):
    """A number with a name, for use in formulas. It is the key `parameters.NAME`, and gets a slider."""

    name: str
    """What formulas call it, such as `rho_c`."""
    value: float
    """Its value in its own unit."""
    unit: str | None = None
    """Such as `km/h`, `1/km` or `m^2/s`. Without a unit it is a pure number."""
    min: float | None = None
    """The least that it can be. Its slider and a fit end there."""
    max: float | None = None
    """The most that it can be."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Blockage(Feature):
    """Closes lanes at one place for a time, as an accident does."""

    at_km: float
    """Where it stands."""
    from_s: float
    """When it begins to act."""
    to_s: float
    """When it ceases to."""
    open_lanes: float = 0
    """The lanes that stay open."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Bottleneck(Feature):
    """A place that passes no more than a stated flow."""

    at_km: float
    """Where it stands."""
    capacity_per_h: float
    """The highest flow of each lane."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Curve(Feature):
    """A curve, which limits the desired speed by its radius."""

    from_km: float
    """Where the stretch begins."""
    to_km: float
    """Where it ends."""
    radius_m: float
    """Its radius."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Detector(Feature):
    """Measures density, speed and flow, and does nothing to the traffic."""

    at_km: float
    """Where it stands."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Gradient(Feature):
    """A hill, which changes the desired speed."""

    from_km: float
    """Where the stretch begins."""
    to_km: float
    """Where it ends."""
    percent: float
    """The slope, which is positive uphill."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Lanes(Feature):
    """A stretch with another number of lanes, such as a lane drop."""

    from_km: float
    """Where the stretch begins."""
    to_km: float
    """Where it ends."""
    lanes: int
    """The number of lanes there."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Light(Feature):
    """A traffic light with a fixed cycle."""

    at_km: float
    """Where it stands."""
    red_s: float
    """The length of the red phase."""
    green_s: float
    """The length of the green phase."""
    offset_s: float = 0
    """A time at which a red phase begins."""
    amber_s: float = 0
    """The end of the green, in which those stop who can."""


@dataclass(frozen=True, kw_only=True, repr=False)
class NoLaneChange(Feature):
    """A stretch with solid lines. It needs explicit lanes."""

    from_km: float
    """Where the stretch begins."""
    to_km: float
    """Where it ends."""


@dataclass(frozen=True, kw_only=True, repr=False)
class NoOvertaking(Feature):
    """A stretch on which trucks keep to the right lane. It needs explicit lanes."""

    from_km: float
    """Where the stretch begins."""
    to_km: float
    """Where it ends."""


@dataclass(frozen=True, kw_only=True, repr=False)
class OffRamp(Feature):
    """A share of the traffic leaves here."""

    at_km: float
    """Where it begins."""
    length_m: float = 200.0
    """The length of its lane beside the road."""
    share: float
    """The share of the arriving vehicles that leave."""
    capacity_per_h: float | None = None
    """What the ramp can take. Those who want it hold up everyone behind them."""


@dataclass(frozen=True, kw_only=True, repr=False)
class OnRamp(Feature):
    """Vehicles merge here, and wait if they find no room."""

    at_km: float
    """Where it begins."""
    length_m: float = 200.0
    """The length of its lane beside the road."""
    flow_per_h: float
    """Its demand, for each lane of the main road."""
    schedule: Sequence[tuple[float, float]] | None = None
    """A factor on that demand, over time."""
    priority: float | None = None
    """Its share of a contested merge. Without one, it counts as one lane among the road's."""
    meter_per_h: float | None = None
    """The rate of its meter, in the unit of its flow. With a target, this is the highest rate."""
    alinea_target_per_km: float | None = None
    """The density that ALINEA holds just downstream."""
    truck_share: float | None = None
    """The share of trucks in its demand. Without one, it has the road's."""


@dataclass(frozen=True, kw_only=True, repr=False)
class SlowVehicle(Feature):
    """A moving bottleneck."""

    from_km: float
    """Where the stretch begins."""
    to_km: float
    """Where it ends."""
    at_s: float = 0
    """When it sets out."""
    speed_kmh: float
    """Its speed."""
    open_lanes: float = 0
    """The lanes on which it can be passed."""


@dataclass(frozen=True, kw_only=True, repr=False)
class SpeedLimit(Feature):
    """A stretch with a lower desired speed."""

    from_km: float
    """Where the stretch begins."""
    to_km: float
    """Where it ends."""
    limit_kmh: float
    """The highest desired speed there."""
    from_s: float | None = None
    """When it begins to act."""
    to_s: float | None = None
    """When it ceases to."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Set(Event):
    """Sets a key, as its slider does."""

    at_s: float = 0
    """When it happens."""
    key: str
    """A key that can change during a run, such as `tau_s`, `features.1.meter_per_h` or `links.west.inflow_per_h`."""
    value: float | str | bool
    """Its new value, in the key's unit."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Rebuild(Event):
    """Replaces all features. Queues stay with their ramps."""

    at_s: float = 0
    """When it happens."""
    features: Sequence[Feature]
    """All that stands on the road from now on."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Brake(Event):
    """Drivers brake to a stop at one place."""

    at_s: float = 0
    """When it happens."""
    at_km: float
    """Where they stop."""


@dataclass(frozen=True, kw_only=True, repr=False)
class PaintDensity(Event):
    """Puts traffic in equilibrium on a stretch. The vehicles that this adds or removes count as in or out."""

    at_s: float = 0
    """When it happens."""
    x_km: Sequence[float]
    """Two or more positions, in order. The values are linear between them."""
    density_per_km: Sequence[float]
    """The density of one lane at each position."""


@dataclass(frozen=True, kw_only=True, repr=False)
class PaintSpeed(Event):
    """Gives the traffic on a stretch other speeds."""

    at_s: float = 0
    """When it happens."""
    x_km: Sequence[float]
    """Two or more positions, in order. The values are linear between them."""
    speed_kmh: Sequence[float]
    """The speed at each position."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Drive(Event):
    """Keeps a single vehicle below a speed, or gives it back to its driver. It does nothing to a vehicle that is
    not on the road."""

    at_s: float = 0
    """When it happens."""
    vehicle: int
    """Its number."""
    speed_kmh: float | None = None
    """Without a speed, its driver takes over again."""


@dataclass(frozen=True, kw_only=True, repr=False)
class On(Event):
    """Makes an event happen on one link of a network, with km from the start of that."""

    link: str
    """The link's name."""
    event: Event
    """Any event but `Set`, `Rewrite` and `On`."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Rewrite(Event):
    """Replaces a formula and all parameters at once. `Set` can change either alone."""

    at_s: float = 0
    """When it happens."""
    key: str
    """`speed_formula`, `passing_formula` or `acceleration_formula`."""
    formula: str
    """Its new text."""
    parameters: Sequence[Parameter]
    """All parameters from now on."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Link(Part):
    """One road of a network, in one direction."""

    name: str
    """Its name, by which keys and results call it."""
    from_: str
    """The node at its start."""
    to: str
    """The node at its end."""
    km: float
    """Its length."""
    lanes: int = 1
    """Its lane count, wherever no feature changes it."""
    v0_kmh: float | None = None
    """Its own desired speed. Without one, it has the scenario's."""
    capacity_per_h: float | None = None
    """Its own capacity for each lane. Without one, it has the scenario's."""
    inflow_per_h: float | None = None
    """The demand of each lane, if it is an entrance. Without one, it has the scenario's, or none if there are
    trips."""
    inflow_schedule: Sequence[tuple[float, float]] | None = None
    """A factor on that demand, over time."""
    priority: float | None = None
    """Its weight in a full merge at its end. Without one, that is its lane count."""
    share: float | None = None
    """The part of the traffic at its start that takes it. Without one, it gets an equal part of the rest."""
    features: Sequence[Feature] | None = None
    """What stands on it, with km from its start."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Turn(Part):
    """The part of one link's traffic that goes on into another."""

    from_: str
    """The link that arrives."""
    to: str
    """A link that starts at its end."""
    share: float
    """The part of the vehicles without a destination that turn so. 0 bans the turn for all."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Trips(Part):
    """A steady flow of vehicles from one node to another."""

    from_: str
    """The node at which they start."""
    to: str
    """The node at which they end."""
    flow_per_h: float
    """The flow over all lanes."""
    from_s: float | None = None
    """When the first starts. Without it, that is at once."""
    to_s: float | None = None
    """When the last starts. Without it, they never cease."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Phase(Part):
    """A part of a signal's cycle."""

    green: Sequence[str]
    """The arriving links that have green."""
    green_s: float
    """The length of the green."""
    amber_s: float = 0
    """The time after it, in which only those links go on that have green in the next phase too."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Signal(Part):
    """The traffic lights of one node, with a fixed cycle."""

    node: str
    """Where it stands."""
    offset_s: float = 0
    """A time at which its first phase begins."""
    phases: Sequence[Phase]
    """In their order. Together they make the cycle."""
