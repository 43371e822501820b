"""A model, its parameters, a road, and what happens on it."""

from __future__ import annotations

import os
import textwrap
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NoReturn, Self, Unpack

from . import _commands, _html, _native, _ron, pictures
from .errors import InputError, warn
from .result import Result

if TYPE_CHECKING:
    from ._keys import Keys
    from ._native import Scenario as NativeScenario
    from .parts import Event, Feature, Link
    from .simulation import Simulation

MOST_SHOWN = 12


def presets() -> dict[str, str]:
    """The names of the built-in scenarios, each with its description."""
    return {name: description for name, _, description in _native.presets()}


class Scenario:
    """A model, its parameters, a road, and what happens on it. It never changes: `replace` makes another.

    ```python
    jamlab.Scenario("on-ramp", tau_s=12)
    jamlab.Scenario(boundary="open", features=[jamlab.OnRamp(at_km=6, flow_per_h=400)])
    ```

    Args:
        source: The name of a preset, a path or a link. A path may lead to a `.ron` file, an exported figure or a
            GMNS folder. Without a source, every key has its default, which gives the preset `phantom-jam`.
        **keys: What differs from the source. Besides the keys below, these are the lists of a scenario file:
            `features`, `events`, `links`, `turns`, `signals`, `demand`, `nodes`, `shapes`, `route`, `inflow_schedule`,
            `exit_speed_schedule`, `measured`, `parameters` and `compare`, its `description`, and the `destination`
            by which the map is coloured.
    """

    __slots__ = ("_native",)
    _native: NativeScenario

    def __init__(self, source: _ron.AnyPath | Scenario | None = None, **keys: Unpack[Keys]) -> None:
        if isinstance(source, Scenario):
            self._native = source._native
        elif source is None:
            self._native = _native.Scenario(None)
        elif isinstance(source, str | os.PathLike):
            self._native = _native.Scenario(_commands.call(["show", "--", os.fspath(source)]).output.decode())
        else:
            kind = type(source).__name__
            raise InputError(
                f"a {kind} is no scenario. Give a preset, a path, or keys by name as in Scenario(tau_s=12)"
            )
        if keys:
            self._native = self.replace(**keys)._native

    @classmethod
    def _of(cls, native: NativeScenario) -> Self:
        scenario = object.__new__(cls)
        scenario._native = native
        return scenario

    @classmethod
    def from_ron(cls, text: str) -> Self:
        """Reads the text of a scenario file."""
        return cls._of(_native.Scenario(text))

    def replace(self, changes: Mapping[str, object] | None = None, /, **keys: Unpack[Keys]) -> Self:
        """A copy in which some keys differ. `help(jamlab.Scenario)` lists the keys.

        The numbers within the lists are keys too, such as `features.1.flow_per_h`, `links.west.share`,
        `demand.1.flow_per_h`, `signals.x.phases.2.green_s` and `parameters.rho_c`. Places in a list count from 1.
        Give such keys as a dict, with or without `**` before it.
        """
        changes = {str(name): value for name, value in {**(changes or {}), **keys}.items()}
        written = [(name, _ron.written_for(name, value)) for name, value in changes.items()]
        try:
            native, warnings = self._native.replaced(written)
        except InputError as error:
            raise with_hint(error, changes, self) from None
        warn(warnings)
        return self._of(native)

    def __getitem__(self, key: str) -> Any:
        """The value of a key or a list, as in `scenario["tau_s"]` or `scenario["features.1.at_km"]`."""
        if key == "compare":
            roads = self._lists()[key]
            return roads if len(roads) > 1 else next(iter(roads), {})
        if key in ("nodes", "shapes"):
            return {name: _ron.from_json(own, is_inner=key == "nodes") for name, own in self._lists()[key].items()}
        if key in _LISTS:
            return _ron.from_json(self._lists()[key])
        return _ron.parsed(self._native.value(str(key)))

    # Python would else take a class with `__getitem__` for a list.
    __iter__ = None

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> NoReturn:
            cure = f'. Read a key as scenario["{name}"]' if name in _KEYS or name in _LISTS else ""
            raise AttributeError(f"a Scenario has no attribute `{name}`{cure}")

        def __setitem__(self, key: str, _: object) -> NoReturn:
            raise InputError(f'a Scenario never changes. Make another with `replace({{"{key}": …}})`')

    def _lists(self) -> dict[str, Any]:
        return dict(_ron.parsed(self._native.lists()))

    @property
    def features(self) -> list[Feature]:
        """What stands on the road at the start. In a network, the links have the features."""
        return list(self["features"])

    @property
    def events(self) -> list[Event]:
        """What happens during the run."""
        return list(self["events"])

    @property
    def links(self) -> list[Link]:
        """The links of a network. A plain road has none."""
        return list(self["links"])

    @property
    def notes(self) -> list[str]:
        """What you may not expect of it, such as a capacity far above that of real roads."""
        return self._native.notes()

    def run(self, *, progress: bool | None = None) -> Result:
        """Runs for `duration_s`, and keeps the traffic every `sample_s`.

        Args:
            progress: Whether work of more than a second shows a bar. By default it does in a terminal or a notebook.
        """
        return Result(self, progress=progress)

    def start(self) -> Simulation:
        """The run at its start, to be stepped and steered."""
        from .simulation import Simulation

        return Simulation(self)

    def render(self, view: str = "overview", **options: Unpack[pictures.Options]) -> pictures.Picture:
        """Runs, and draws a view of the window as `jamlab render` does: `road`, `map`, `diagram` and others."""
        return pictures.render(self.to_ron(), view, options)

    def to_ron(self) -> str:
        """The complete scenario as the text of a file."""
        return self._native.to_ron()

    def save(self, path: _ron.AnyPath) -> None:
        """Writes a `.ron` file, which the window and the commands open. It is written whole or not at all."""
        if not os.fspath(path).lower().endswith(".ron"):
            raise InputError(f"{os.fspath(path)} would hold a scenario. End its name in .ron")
        self._native.save(path)

    @classmethod
    def from_gmns(
        cls, folder: _ron.AnyPath, *, units: str | None = None, types: Iterable[str] = (), demand_hours: float = 1
    ) -> Self:
        """Reads a GMNS network as `jamlab import` does. Warnings say what was assumed or left out.

        Args:
            folder: It holds `node.csv` and `link.csv`.
            units: Those of length and speed, as in `"mi,mph"`, where no `config.csv` gives them.
            types: The facility types to keep. Without any, all are.
            demand_hours: The time within which the trips of `demand.csv` start.
        """
        flags = _commands.flags({"units": units, "types": types, "demand_hours": demand_hours})
        return cls.from_ron(_commands.call(["import", *flags, "--", os.fspath(folder)]).output.decode())

    def _differences(self) -> dict[str, Any]:
        lists = {name: self[name] for name, own in self._lists().items() if own and name != "description"}
        return {**_ron.parsed(self._native.changed_keys()), **lists}

    def __repr__(self) -> str:
        return f"Scenario({', '.join(f'{name}={value!r}' for name, value in self._differences().items())})"

    def _repr_html_(self) -> str:
        rows = {"model": self["model"]}
        for name, value in self._differences().items():
            if name in ("features", "events", "links", "turns", "signals", "demand", "parameters"):
                rows |= {f"{name}.{number}": part for number, part in enumerate(value[:MOST_SHOWN], 1)}
                rows |= {f"{name}…": f"{len(value) - MOST_SHOWN} more"} if len(value) > MOST_SHOWN else {}
            else:
                rows[name] = textwrap.shorten(str(value), 200, placeholder=" …")
        rows |= {"notes": ". ".join(self.notes)} if self.notes else {}
        return _html.table(self["description"] or "A scenario. Other keys have their defaults.", rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and self.to_ron() == other.to_ron()

    def __hash__(self) -> int:
        return hash(self.to_ron())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_ron, (self.to_ron(),)


def with_hint(error: InputError, keys: Iterable[str], scenario: Scenario) -> InputError:
    """Offers the whole key where only the field of one of the scenario's features was named."""
    for key in keys:
        field = key.rpartition(".")[2]
        owners = [number for number, feature in enumerate(scenario.features, 1) if field in vars(feature)]
        if owners and str(error).startswith(f"`{key}` is not a key"):
            return InputError(f"`{key}` is not a key. The nearest is `features.{owners[0]}.{field}`")
    return InputError(str(error).replace("Set it outside `events`", "Set it in the Scenario"))


def as_scenario(scenario: Scenario | _ron.AnyPath | None) -> Scenario:
    return scenario if isinstance(scenario, Scenario) else Scenario(scenario)


_KEYS = dict(_native.key_reference())
_LISTS = frozenset(Scenario()._lists())
Scenario.__doc__ = f"{Scenario.__doc__}\n    Keyword Args:\n" + "".join(
    f"        {name}: {meaning}\n" for name, meaning in _KEYS.items()
)
