"""Many runs, on this machine or on any executor."""

from __future__ import annotations

import itertools
import json
import math
import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, Any

from . import _native, _ron
from ._progress import Progress
from .errors import InputError, SimulationError, warn
from .scenario import Scenario, as_scenario

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import pandas as pd

# Each key with one value, as RON.
Point = list[tuple[str, list[str]]]
Row = dict[str, Any]

# More than any cluster runs at once, and few enough to keep a million runs out of its scheduler.
MOST_PENDING = 10_000


def sweep(
    scenario: Scenario | _ron.AnyPath,
    vary: Mapping[str, Iterable[float | str | bool]],
    executor: Executor | None = None,
    *,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Runs every combination of some keys' values, and gives a row for each, as `jamlab sweep` does.

    A row holds the varied keys, the summary, the `pattern` that the run ends in, and a fingerprint of the `sweep`.
    The last key varies fastest, and the order does not depend on the executor. A run that fails is a row too, with
    its `error`. So is one that the executor loses. A value that its key never allows is refused before any run.

    Args:
        scenario: What the runs have in common.
        vary: The values of each key, as in `{"tau_s": [5, 10, 20], "features.1.flow_per_h": range(0, 900, 100)}`.
        executor: Any `concurrent.futures` executor, such as Dask's `client.get_executor()`. It is left open.
            Without one, each core gets a thread.
        progress: Whether work of more than a second shows a bar. By default it does in a terminal or a notebook.
    """
    import pandas as pd

    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise InputError("`executor` must be a running executor of concurrent.futures, such as ProcessPoolExecutor()")
    scenario, values = as_scenario(scenario), _listed(vary)
    written = {key: [_ron.written_for(str(key), value) for value in own] for key, own in values.items()}
    figures, fingerprint, warnings = _native.plan_sweep(scenario._native, list(written.items()))
    warn(warnings)
    points = (
        [(key, [own]) for key, own in zip(written, point, strict=True)]
        for point in itertools.product(*written.values())
    )
    rows, runs = [], math.prod(map(len, values.values()))
    work = _on_threads(scenario, points) if executor is None else _in_order(executor, partial(_row, scenario), points)
    with Progress(progress) as report, closing(work):
        for point, row in zip(itertools.product(*values.values()), work, strict=True):
            rows.append([*point, *(row.get(name, math.nan) for name in [*figures, "error"]), fingerprint])
            report(len(rows) / runs)
    table = pd.DataFrame(rows, columns=[*values, *figures, "error", "sweep"])
    table["error"] = table["error"].astype(table["sweep"].dtype).where(table["error"].notna())
    if failures := table["error"].count():
        warn([f"{failures} of {runs} runs failed; the column `error` says why"])
    return table


def _listed(vary: Mapping[str, Iterable[float | str | bool]]) -> dict[str, list[float | str | bool]]:
    example = 'as in {"tau_s": [5, 10, 20]}'
    if not isinstance(vary, Mapping) or not vary:
        raise InputError(f"a sweep needs keys to vary, {example}")
    values = {}
    for key, own in vary.items():
        is_list = isinstance(own, Iterable) and not isinstance(own, str)
        values[key] = list(itertools.islice(own, _native.MOST_RUNS + 1)) if is_list else []
        if not values[key]:
            raise InputError(f"`{key}` needs a list of values, {example}")
    if math.prod(map(len, values.values())) > _native.MOST_RUNS:
        raise InputError(f"that is too many runs, since the limit is {_native.MOST_RUNS}. Give fewer values")
    return values


def _row(scenario: Scenario, point: Point, report: Callable[[float], None] = lambda _: None) -> Row:
    try:
        figures = json.loads(_native.sweep_row(scenario._native, point, report))
    except (InputError, SimulationError) as error:
        return {"error": str(error)}
    return {name: own for name, own in figures.items() if own is not None}


def _on_threads(scenario: Scenario, points: Iterator[Point]) -> Generator[Row, None, None]:
    from concurrent.futures import CancelledError, ThreadPoolExecutor

    is_over = threading.Event()

    def check(_: float) -> None:
        # Only the main thread hears Ctrl-C.
        if is_over.is_set():
            raise CancelledError

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with ThreadPoolExecutor(cores) as executor:
        try:
            yield from _in_order(executor, partial(_row, scenario, report=check), points)
        finally:
            is_over.set()


def _in_order(executor: Executor, run: Callable[[Point], Row], points: Iterator[Point]) -> Generator[Row, None, None]:
    from concurrent.futures import BrokenExecutor, Future

    def submit(point: Point) -> Future[Row]:
        try:
            return executor.submit(run, point)
        except BrokenExecutor as error:
            lost: Future[Row] = Future()
            lost.set_exception(error)
            return lost

    pending: deque[Future[Row]] = deque()
    try:
        for point in itertools.islice(points, MOST_PENDING):
            pending.append(submit(point))
        while pending:
            try:
                row = pending[0].result()
            except Exception as error:  # noqa: BLE001
                # Each executor has errors of its own for a run that it has lost.
                row = {"error": f"the executor lost this run ({type(error).__name__}: {error})"}
            pending.popleft()
            pending.extend(map(submit, itertools.islice(points, 1)))
            yield row
    finally:
        for future in pending:
            future.cancel()
