"""How the package behaves within a Python process."""

import signal
import subprocess
import sys
import textwrap
import threading

import pytest

import jamlab

ENDLESS = "jamlab.Scenario(duration_s=1e6, sample_s=1e6, cells=4000)"


def python(code):
    done = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(code)], capture_output=True, text=True, timeout=300, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_import_loads_no_large_library_and_nothing_for_a_display():
    assert (
        python("import sys, jamlab; print({'numpy', 'pandas', 'xarray', 'matplotlib', 'gymnasium'} & set(sys.modules))")
        == "set()\n"
    )
    if sys.platform == "linux":
        maps = python("import jamlab; jamlab.Scenario(duration_s=1).run(); print(open('/proc/self/maps').read())")
        assert "_native" in maps and not any(name in maps for name in ("libGL", "libEGL", "libX11", "libwayland"))


@pytest.mark.parametrize(
    "work",
    [
        f"{ENDLESS}.run()",
        "sim.step(1e6)",
        f"{ENDLESS}.render()",
        f"jamlab.sweep({ENDLESS}, {{'tau_s': [9, 10, 11]}})",
        "jamlab.fit(jamlab.sample_data(), replay=True, trials=100_000)",
    ],
)
def test_ctrl_c_stops_work_and_python_goes_on(work):
    # The signal comes from another thread, which can only run if the work lets go of the interpreter.
    code = f"""
        import os, signal, sys, threading, warnings, pandas, jamlab
        signal.signal(signal.SIGINT, signal.default_int_handler)
        warnings.simplefilter("ignore")
        sim = jamlab.Scenario(cells=4000).start()
        threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            {work}
        except KeyboardInterrupt:
            goal_s = sim.time_s + 1
            sim.step(1)
            print(goal_s - 1e-6 <= sim.time_s < goal_s + 1)
    """
    assert python(code) == "True\n"


def test_other_threads_run_beside_a_run():
    interval, order = sys.getswitchinterval(), []
    scenario = jamlab.Scenario(duration_s=3600)
    runner = threading.Thread(target=lambda: order.append(scenario.start().step(3600, progress=False) or "run"))
    # Now a thread gets the interpreter only when another gives it up.
    sys.setswitchinterval(1000)
    try:
        runner.start()
        for _ in range(5):
            threading.Event().wait(0.001)
        order.append("main")
        runner.join()
    finally:
        sys.setswitchinterval(interval)
    assert order == ["main", "run"]


def test_a_simulation_that_is_in_use_says_so():
    sim = jamlab.Scenario(cells=4000).start()
    with pytest.raises(jamlab.InputError, match=r"its own `copy\(\)`"):
        sim._native.advance_to(1e6, lambda _: sim.time_s)
    assert sim.time_s > 0


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks by default")
def test_a_forked_worker_does_not_wait_for_threads_that_it_lacks():
    code = """
        import concurrent.futures, multiprocessing, jamlab
        links = [jamlab.Link(name=str(index), from_=str(index), to=f"end {index}", km=5) for index in range(200)]
        scenario, vary = jamlab.Scenario(links=links, duration_s=2), {"tau_s": [8, 9]}
        here = jamlab.sweep(scenario, vary)
        with concurrent.futures.ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as executor:
            print(here.equals(jamlab.sweep(scenario, vary, executor)))
    """
    assert python(code) == "True\n"


def test_long_work_shows_a_bar_where_one_is_wanted(monkeypatch, capsys):
    monkeypatch.setattr(jamlab._progress, "DELAY_S", 0)
    scenario = jamlab.Scenario(duration_s=3600)
    for progress, is_shown in [(True, True), (False, False), (None, False)]:
        monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
        scenario.run(progress=progress)
        assert (" % |" in capsys.readouterr().err) == is_shown


def test_the_window_says_that_there_is_no_display():
    if sys.platform == "linux":
        with pytest.raises(jamlab.SimulationError, match="no display.*`Scenario.run`"):
            jamlab.show("on-ramp")


def test_the_command_ends_by_its_signal_and_leaves_no_draft(tmp_path):
    arguments = [sys.executable, "-m", "jamlab", "run", "phantom-jam", "--set=duration_s=1e5", "--out=fields.csv"]
    listen = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(arguments, cwd=tmp_path, preexec_fn=listen) as process:  # noqa: PLW1509
        while process.poll() is None and not any(tmp_path.iterdir()):
            threading.Event().wait(0.01)
        process.send_signal(signal.SIGINT)
    assert process.returncode == -signal.SIGINT and not any(tmp_path.iterdir())
