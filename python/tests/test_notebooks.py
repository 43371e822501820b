"""The notebooks and the manual's examples run, and show what their text says."""

from pathlib import Path
from textwrap import dedent

import nbformat
import pytest

from book import executed, notebook_of

TOP = Path(__file__).parents[2]
CLAIMS = {
    "README.md": "assert result.summary['longest_queue_km'] > 1",
    "docs/python-tutorial.md": "assert round(onset_per_km) == 21 and metered_h < 0.8 * open_h",
    "docs/python.md": "assert set(runs['pattern']) == {'free', 'stop-and-go'}",
    "notebooks/onset.ipynb": """
        jams = runs.query("min_speed_kmh < 1")
        assert jams.query("amplitude < 1")["density_per_km"].between(lowest, highest).all()
        assert jams["density_per_km"].min() < lowest and round(lowest) == 21""",
    "notebooks/phase-diagram.ipynb": """
        assert set(runs["pattern"]) == {"free", "pinned", "oscillating", "homogeneous", "moving jam", "stop-and-go"}""",
    "notebooks/ramp-metering.ipynb": """
        times = costs["total_time_h"]
        assert times[1:].max() < min(0.9 * times["no meter"], 1.1 * times.min())""",
    "notebooks/calibration.ipynb": "assert errors_kmh.idxmin() == 'fitted to the replay'",
    "notebooks/three-levels.ipynb": """
        speeds, _, peaks = (row for _, row in figures.iterrows())
        assert speeds.max() - speeds.min() < 4 and peaks["kinetic"] < peaks["fluid"] - 3""",
}


def test_every_notebook_has_a_claim_and_no_stored_output():
    for path in TOP.glob("notebooks/*.ipynb"):
        assert f"notebooks/{path.name}" in CLAIMS
        assert not any(cell.get("outputs") for cell in nbformat.read(path, 4).cells)


@pytest.mark.parametrize("path", CLAIMS)
def test_it_runs_and_its_claim_holds(path):
    notebook = notebook_of(TOP / path)
    notebook.cells.append(nbformat.v4.new_code_cell(dedent(CLAIMS[path])))
    outputs = [output for cell in executed(notebook).cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
