"""The progress bar of long work."""

import math
import sys
import time
from typing import TYPE_CHECKING, NoReturn, Self

if TYPE_CHECKING:
    from tqdm import tqdm

DELAY_S = 1.0


def is_in_notebook() -> bool:
    return "ipykernel" in sys.modules


class Progress:
    """Hears the share that is done. Its bar appears after a second, and goes when the work ends."""

    def __init__(self, is_wanted: bool | None) -> None:
        self._is_wanted = is_wanted
        self._begun_s = time.monotonic()
        self._bar: tqdm[NoReturn] | None = None

    def __call__(self, share: float) -> None:
        if self._is_wanted is None:
            self._is_wanted = is_in_notebook() or (sys.stderr is not None and sys.stderr.isatty())
        if not self._is_wanted or math.isnan(share) or time.monotonic() - self._begun_s < DELAY_S:
            return
        if self._bar is None:
            from tqdm import tqdm

            layout = "{percentage:3.0f} % |{bar}| {remaining} left"
            self._bar = tqdm(total=1.0, initial=share, bar_format=layout, leave=False, ncols=70)
        self._bar.update(min(share, 1.0) - self._bar.n)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
