"""The live window."""

import subprocess
import sys
import tempfile
import threading

from ._progress import is_in_notebook
from ._ron import AnyPath
from .errors import SimulationError
from .result import Result
from .scenario import Scenario, as_scenario
from .simulation import Simulation

# A window that cannot open has said so by then.
OPENING_S = 2.0


def show(scenario: Scenario | Simulation | Result | AnyPath | None = None, *, block: bool | None = None) -> None:
    """Opens the window on a scenario, in a process of its own. A steered run is shown with all its changes.

    Args:
        scenario: What to open.
        block: Whether to wait until the window is closed. By default a script waits, and a notebook or a prompt
            does not.

    Raises:
        SimulationError: There is no display, or it has no OpenGL.
    """
    if isinstance(scenario, Simulation):
        scenario = scenario.scenario()
    text = as_scenario(scenario.scenario if isinstance(scenario, Result) else scenario).to_ron()
    if block is None:
        block = not (is_in_notebook() or hasattr(sys, "ps1"))
    # Files, unlike pipes, let the window outlive this process.
    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as errors:
        source.write(text.encode())
        source.seek(0)
        command = [sys.executable, "-P", "-m", "jamlab", "-"]
        window = subprocess.Popen(command, stdin=source, stderr=errors, start_new_session=not block)
        try:
            status = window.wait(None if block else OPENING_S)
        except subprocess.TimeoutExpired:
            threading.Thread(target=window.wait, daemon=True).start()
            return
        except KeyboardInterrupt:
            window.terminate()
            raise
        if status != 0:
            errors.seek(0)
            cause = errors.read().decode(errors="replace").rpartition("error: ")[2].strip()
            raise SimulationError(cause.replace("`jamlab run`", "`Scenario.run`") or f"the window ended with {status}")
