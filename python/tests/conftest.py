import os
import subprocess
import sys

import pytest

os.environ["MPLBACKEND"] = "agg"
for variable in ("DISPLAY", "WAYLAND_DISPLAY"):
    os.environ.pop(variable, None)


@pytest.fixture
def command(tmp_path):
    """Runs the `jamlab` command that the package has installed, in the test's folder."""

    def run(*arguments):
        program = os.path.join(os.path.dirname(sys.executable), "jamlab")
        done = subprocess.run(
            [program, *map(str, arguments)], cwd=tmp_path, capture_output=True, text=True, check=False
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
