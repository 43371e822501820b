"""Python's values as RON, the language of scenario files, and the parts of a scenario from JSON."""

import dataclasses
import json
import os
import reprlib
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, ClassVar

from .errors import InputError, check_names

AnyPath = str | os.PathLike[str]

# The lists that hold parts, each with the kind of its parts and an example.
KINDS = {
    "features": ("Feature", "Detector(at_km=5)"),
    "events": ("Event", "Brake(at_s=60, at_km=5)"),
    "links": ("Link", 'Link(name="west", from_="a", to="b", km=2)'),
    "turns": ("Turn", 'Turn(from_="west", to="east", share=1)'),
    "signals": ("Signal", 'Signal(node="x", phases=[jamlab.Phase(green=["west"], green_s=27)])'),
    "demand": ("Trips", 'Trips(from_="a", to="b", flow_per_h=600)'),
    "parameters": ("Parameter", 'Parameter(name="rho_c", value=30, unit="1/km")'),
}
# JSON names the kind only of features and events. Each other part is known by the first of these fields that it has.
MARKS = {"km": "Link", "name": "Parameter", "share": "Turn", "flow_per_h": "Trips", "node": "Signal", "green": "Phase"}


class _Checked(type):
    """Gives a wrong field the same kind of error as a wrong key."""

    def __call__(cls: Any, *unnamed: object, **named: object) -> Any:
        fields = {field.name: field for field in dataclasses.fields(cls)}
        check_names(named, fields, f"field of {cls.__name__}")
        missing = [name for name, field in fields.items() if field.default is dataclasses.MISSING and name not in named]
        if unnamed:
            raise InputError(f"{cls.__name__} takes its fields by name: {', '.join(fields)}")
        if missing:
            raise InputError(f"{cls.__name__} still needs {', '.join(f'`{name}`' for name in missing)}")
        return type.__call__(cls, **named)


@dataclasses.dataclass(frozen=True, repr=False)
class Part(metaclass=_Checked):
    """A feature, an event, a part of a network, or a parameter."""

    _kinds: ClassVar[dict[str, type["Part"]]] = {}

    def __init_subclass__(cls) -> None:
        Part._kinds.setdefault(cls.__name__, cls)

    def _given(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if value is not None}

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in self._given().items())})"


class Feature(Part):
    """What can be built on a road."""


class Event(Part):
    """What can happen to a running road."""


def written(value: object, *, is_inner: bool = False) -> str:
    """The value as RON. A list within a list or a mapping is a pair."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if hasattr(value, "__array__"):
        array = value.__array__()
        # NumPy would turn a time into a bare count of its own unit.
        return written(None if array.dtype.kind in "mM" else array.tolist(), is_inner=is_inner)
    if isinstance(value, float | int | Real):
        text = str(value if type(value) is int else float(value))
        return "NaN" if text == "nan" else text.removesuffix(".0")
    if isinstance(value, str):
        return '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'
    if isinstance(value, Part):
        fields = (f"{name.removesuffix('_')}: {written(own)}" for name, own in value._given().items())
        return f"{type(value).__name__}({', '.join(fields)})"
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{written(name)}: {written(own, is_inner=True)}" for name, own in value.items()) + "}"
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        items = ", ".join(written(item, is_inner=True) for item in value)
        return f"({items})" if is_inner else f"[{items}]"
    raise InputError("it takes only numbers in its own unit, names, True and False, and lists of those")


def written_for(key: str, value: object) -> str:
    """The value of a key or a list as RON. An error names the key."""
    if value is None and key.endswith(".meter_per_h"):
        raise InputError(f"`{key}` cannot be None. A rate of 10000 removes the meter")
    if key in KINDS:
        kind, example = KINDS[key]
        value = list(value) if isinstance(value, Iterable) else None
        if value is None or not all(isinstance(item, Part) and _kind_of(item) == kind for item in value):
            raise InputError(f"`{key}` must be a list of {kind.lower().removesuffix('s')}s, as in [jamlab.{example}]")
    if key == "destination" and value is None:
        return "None"
    try:
        if key == "shapes" and isinstance(value, Mapping):
            return "{" + ", ".join(f"{written(name)}: {written(own)}" for name, own in value.items()) + "}"
        return written(value)
    except InputError as error:
        raise InputError(f"`{key}` cannot be {reprlib.repr(value)}, since {error}") from None


def _kind_of(part: Part) -> str:
    return "Feature" if isinstance(part, Feature) else "Event" if isinstance(part, Event) else type(part).__name__


def parsed(text: str) -> Any:
    """JSON in which whole numbers are of the type `int`, as a user would have typed them."""
    return json.loads(text, parse_float=lambda digits: int(own) if (own := float(digits)).is_integer() else own)


def from_json(value: Any, *, is_inner: bool = False) -> Any:
    """The parts and pairs that serde has written as JSON."""
    if isinstance(value, list):
        items = [from_json(item, is_inner=True) for item in value]
        return tuple(items) if is_inner else items
    if isinstance(value, dict):
        named = ((kind, value) for field, kind in MARKS.items() if field in value)
        kind, fields = next(named, None) or next(iter(value.items()))
        return Part._kinds[kind](
            **{"from_" if name == "from" else name: from_json(own) for name, own in fields.items()}
        )
    return value
