"""Sweeps, here and on other executors."""

import io
import os
import signal
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pandas as pd
import pytest
from distributed import Client, LocalCluster
from pandas.testing import assert_frame_equal

import jamlab


def test_a_sweep_has_the_rows_of_the_command_and_a_failed_run_is_one(command):
    printed = command(
        "sweep", "merge", "--set=duration_s=30", "--vary=links.west.lanes=1,2", "--vary=density_per_km=5,900"
    )
    with pytest.warns(jamlab.JamlabWarning, match="2 of 4 runs failed"):
        rows = jamlab.sweep(
            jamlab.Scenario("merge", duration_s=30), {"links.west.lanes": range(1, 3), "density_per_km": [5, 900]}
        )
    assert_frame_equal(rows, pd.read_csv(io.StringIO(printed)), rtol=1e-9, atol=0, check_dtype=False)
    assert list(rows["error"].notna()) == [False, True, False, True]


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"tau": [5]}, "`tau_s`"),
        ({"tau_s": [5, -1]}, "`tau_s` is -1"),
        ({"tau_s": 5}, "needs a list"),
        ({"model": "lwr"}, "needs a list"),
        ({}, "needs keys"),
        ({"seed": range(2000), "cells": range(100, 1000)}, "the limit is 1000000"),
        ({"seed": range(10**12)}, "the limit is 1000000"),
    ],
)
def test_a_wrong_grid_is_refused_before_any_run(vary, message):
    with pytest.raises(jamlab.InputError, match=message):
        jamlab.sweep("phantom-jam", vary)


def test_a_sweep_longer_than_its_queue_keeps_its_order(monkeypatch):
    scenario, vary = jamlab.Scenario(cells=50), {"duration_s": [300, 1, 200, 2, 100, 3, 4]}
    monkeypatch.setattr(jamlab.sweeps, "MOST_PENDING", 3)
    with ThreadPoolExecutor(3) as executor:
        rows = jamlab.sweep(scenario, vary, executor)
    assert (
        list(rows["duration_s"]) == vary["duration_s"]
        and rows.sort_values("duration_s")["steps"].is_monotonic_increasing
    )


def test_dask_gives_the_same_rows_although_a_worker_is_killed():
    scenario, vary = (
        jamlab.Scenario(cells=250, duration_s=900),
        {"tau_s": [5, 10, 20, 30], "density_per_km": range(15, 45, 5)},
    )
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "processes": True,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        executor, futures = client.get_executor(), []
        victim, first_is_done, unfinished = min(client.run(os.getpid).values()), threading.Event(), []

        def kill():
            first_is_done.wait()
            os.kill(victim, signal.SIGKILL)
            unfinished.extend(future for future in futures if not future.done())

        class Watched:
            def submit(self, *work):
                futures.append(executor.submit(*work))
                futures[-1].add_done_callback(lambda _: first_is_done.set())
                return futures[-1]

        (killer := threading.Thread(target=kill, daemon=True)).start()
        rows = jamlab.sweep(scenario, vary, executor=Watched())
        killer.join()
        assert unfinished and victim not in client.run(os.getpid).values()
    assert_frame_equal(rows, jamlab.sweep(scenario, vary), check_exact=True)


def test_runs_that_a_broken_executor_loses_are_rows():
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as executor:
        executor.submit(os._exit, 1)
        with pytest.warns(jamlab.JamlabWarning, match="2 of 2 runs failed"):
            rows = jamlab.sweep("phantom-jam", {"tau_s": [5, 10]}, executor)
    assert list(rows["tau_s"]) == [5, 10] and rows["error"].str.contains("BrokenProcessPool").all()
