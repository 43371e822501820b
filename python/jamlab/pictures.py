"""The window's own views, as figures and animations."""

import dataclasses
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, TypedDict

from . import _commands, _html
from ._ron import AnyPath
from .errors import InputError, check_names

MEDIA_TYPES = {"png": "image/png", "svg": "image/svg+xml", "gif": "image/gif"}


class Options(TypedDict, total=False):
    """How a view is drawn. These are the flags of `jamlab render`."""

    format: Literal["png", "svg", "gif"]
    """A figure shows the end of the run, and a GIF all of it."""
    field: str
    """What the space-time plot shows, such as `"speed"` or `"density"`."""
    by: Literal["all", "lane", "class"]
    """Shows each lane, or cars and trucks, on its own."""
    route: Sequence[str]
    """The links that the plots run through."""
    size: tuple[int, int]
    """The width and the height."""
    frames: int
    """The number of frames of an animation."""
    trajectories: bool
    """Draws the paths of vehicles."""
    dark: bool
    """Draws light on dark."""
    left_hand: bool
    """Draws traffic that keeps to the left."""
    progress: bool | None
    """Whether work of more than a second shows a bar."""


@dataclasses.dataclass(frozen=True)
class Picture:
    """A figure or an animation, which a notebook shows.

    Attributes:
        format: `"png"`, `"svg"` or `"gif"`.
        data: The bytes of its file.
    """

    format: str
    data: bytes = dataclasses.field(repr=False)

    def save(self, path: AnyPath) -> None:
        """Writes its file, whole or not at all."""
        target = Path(path)
        if target.suffix.lower() != f".{self.format}":
            raise InputError(f"{target} would hold a {self.format.upper()}. End its name in .{self.format}")
        try:
            with tempfile.TemporaryDirectory(prefix=".jamlab-", dir=target.resolve().parent) as folder:
                draft = Path(folder, "draft")
                draft.write_bytes(self.data)
                os.replace(draft, target.resolve())
        except OSError as error:
            raise InputError(f"cannot write {target} ({error.strerror}). Check its folder") from None

    def _repr_html_(self) -> str:
        return _html.image(self.data, MEDIA_TYPES[self.format], "A view of the traffic")


def render(scenario: str, view: str, options: Options) -> Picture:
    check_names(options, Options.__annotations__, "option of a picture")
    ending = options.get("format", "png")
    check_names([ending], MEDIA_TYPES, "format of a picture")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"picture.{ending}")
        flags = _commands.flags({**options, "view": view, "out": path, "format": None, "progress": None})
        _commands.call(["render", "-", *flags], scenario, progress=options.get("progress"))
        return Picture(ending, path.read_bytes())
