"""What jamlab raises, and how it warns."""

import os
import sys
import warnings
from collections.abc import Collection, Iterable


class InputError(ValueError):
    """A key, a value or a file is not allowed. The message names the cause and the cure."""


class SimulationError(RuntimeError):
    """The input was allowed, but the work failed. Mostly the equations have no solution for these drivers."""


class JamlabWarning(UserWarning):
    """A result needs care, or jamlab has assumed something about a file."""


def warn(messages: Iterable[str]) -> None:
    """Warns at the user's own line, so that a loop hears each message once."""
    level, frame = 1, sys._getframe()
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, JamlabWarning, stacklevel=level)


def check_names(typed: Iterable[str], known: Collection[str], what: str) -> None:
    """Refuses the first name that is not known, and offers the nearest one."""
    for name in typed:
        if name not in known:
            import difflib

            nearest = difflib.get_close_matches(str(name), list(map(str, known)), n=1, cutoff=0.65)
            cure = f"Did you mean `{nearest[0]}`? " if nearest else ""
            cure += f"Choose from: {', '.join(map(str, list(known)[:24]))}"
            raise InputError(f"`{name}` is no {what}. {cure}")
