"""Python's values as RON, the language of scenario files, and the parts of a scenario from JSON."""

import dataclasses
import json
import os
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, ClassVar

from .errors import InputError, check_names

AnyPath = str | os.PathLike[str]


class _Checked(type):
    """Gives a wrong field the same kind of error as a wrong key."""

    def __call__(cls: Any, *unnamed: object, **named: object) -> Any:
        fields = {field.name: field for field in dataclasses.fields(cls)}
        check_names(named, fields, f"field of {cls.__name__}")
        missing = [name for name, field in fields.items() if field.default is dataclasses.MISSING and name not in named]
        if unnamed or missing:
            example = ", ".join(f"{name}=…" for name in missing or named)
            raise InputError(f"{cls.__name__} needs its fields by name, as in {cls.__name__}({example})")
        return type.__call__(cls, **named)


@dataclasses.dataclass(frozen=True, repr=False)
class Part(metaclass=_Checked):
    """A feature, an event or a link."""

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
    if hasattr(value, "__array__"):
        return written(value.__array__().tolist(), is_inner=is_inner)
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        items = ", ".join(written(item, is_inner=True) for item in value)
        return f"({items})" if is_inner else f"[{items}]"
    raise InputError(f"{value!r} cannot stand in a scenario. Give a number, a name, True or False, or a list")


def parsed(text: str) -> Any:
    """JSON in which whole numbers are of the type `int`, as a user would have typed them."""
    return json.loads(text, parse_float=lambda digits: int(own) if (own := float(digits)).is_integer() else own)


def from_json(value: Any, *, is_inner: bool = False) -> Any:
    """The parts and pairs that serde has written as JSON."""
    if isinstance(value, list):
        items = [from_json(item, is_inner=True) for item in value]
        return tuple(items) if is_inner else items
    if isinstance(value, dict):
        kind, fields = ("Link", value) if "from" in value else next(iter(value.items()))
        return Part._kinds[kind](
            **{"from_" if name == "from" else name: from_json(own) for name, own in fields.items()}
        )
    return value
