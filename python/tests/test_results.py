"""A result has the numbers of the commands, and those obey what is known without them."""

import io
import json
import pickle

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import jamlab

# The commands print ten digits.
PRINTED = {"rtol": 1e-9, "atol": 0, "check_dtype": False}


def without_real_times(summary):
    return {name: figure for name, figure in summary.items() if name not in ("wall_s", "stepping_s")}


@pytest.mark.parametrize("preset", ["on-ramp", "merge", "three-lanes", "ring-experiment", "kinetic-and-fluid"])
def test_the_summary_and_the_fields_have_the_bits_of_the_command(preset, command, tmp_path):
    printed = command("run", preset, "--set=duration_s=61", "--set=sample_s=7.5", "--json", "--out=fields.npz")
    result = jamlab.Scenario(preset, duration_s=61, sample_s=7.5).run()
    assert list(result.summary) == list(json.loads(printed))
    assert without_real_times(result.summary) == without_real_times(json.loads(printed))
    written = np.load(tmp_path / "fields.npz")
    assert set(written) == set(result.fields.variables)
    for name in written:
        assert np.array_equal(written[name], result.fields[name]), name
        assert result.fields[name].attrs["units"]


@pytest.mark.parametrize("table", ["detectors", "by_lane", "counts", "series", "trajectories", "trips"])
def test_tables_have_the_rows_of_the_command(table, command, tmp_path):
    keys = {"model": "idm", "drivers": "published", "truck_share": 0.2, "ramp_flow_per_h": 100, "duration_s": 130}
    scenario = jamlab.Scenario("on-ramp", **keys)
    scenario.save(tmp_path / "road.ron")
    command("run", "road.ron", f"--{table.replace('_', '-')}=table.csv")
    rows = getattr(scenario.run(), table)
    assert len(rows) > 3
    assert_frame_equal(rows, pd.read_csv(tmp_path / "table.csv"), **PRINTED)


def test_a_network_has_its_fields_by_link(command, tmp_path):
    command("run", "merge", "--set=duration_s=20", "--out=fields.csv")
    result, written = jamlab.Scenario("merge", duration_s=20).run(), pd.read_csv(tmp_path / "fields.csv")
    assert list(result.links) == list(written["link"].unique())
    for name, rows in written.groupby("link"):
        own = result.link(name).to_dataframe(["t_s", "x_m"]).reset_index()
        assert_frame_equal(own, rows.drop(columns="link").reset_index(drop=True), **PRINTED)
    with pytest.raises(jamlab.InputError, match="Did you mean `west`"):
        result.link("wets")


def test_a_red_light_costs_the_exact_delay():
    assert jamlab.Scenario("red-light").run().summary["total_delay_h"] == pytest.approx(0.25, rel=1e-3)


def test_lanes_and_classes_add_up_to_the_road():
    scenario = jamlab.Scenario("three-lanes", duration_s=60)
    result, sim = scenario.run(), scenario.start()
    density = result.fields["density_per_km"]
    assert list(result.lane_fields["lane"]) == [1, 2, 3]
    np.testing.assert_allclose(result.lane_fields["density_per_km"].mean("lane"), density, rtol=1e-12)
    np.testing.assert_allclose(result.class_fields["density_per_km"].sum("class"), density, rtol=1e-12)
    trucks = result.class_fields.sel({"class": "truck"}).isel(t_s=-1)["density_per_km"]
    assert 3 * scenario["road_km"] * trucks.mean() == pytest.approx(result.summary["trucks_end"])
    sim.step(60)
    assert sim.lane_fields().equals(result.lane_fields.isel(t_s=-1))
    assert sim.class_fields().equals(result.class_fields.isel(t_s=-1))


def test_what_a_road_lacks_is_empty_or_refused_with_a_cure():
    result = jamlab.Scenario(duration_s=5).run()
    assert result.detectors.empty and "speed_kmh" in result.detectors and result.links == {}
    for table, cure in [("lane_fields", "explicit"), ("class_fields", "truck_share"), ("trips", "idm")] * 2:
        with pytest.raises(jamlab.InputError, match=cure):
            getattr(result, table)


def test_fields_beyond_the_limit_are_refused_but_the_run_is_not():
    result = jamlab.Scenario(model="lwr", diagram="greenshields", cells=100_000, duration_s=2, sample_s=0.01).run()
    assert result.summary["duration_s"] == 2 and "<img" not in result._repr_html_()
    with pytest.raises(jamlab.InputError, match="sample_s"):
        _ = result.fields


def test_a_result_pickles_before_and_after_its_tables_are_read():
    result = jamlab.Scenario("merge", duration_s=10).run()
    fresh = pickle.loads(pickle.dumps(result))
    assert fresh.fields.identical(result.fields) and fresh.link("west").identical(result.link("west"))
    used = pickle.loads(pickle.dumps(result))
    assert used.fields.identical(result.fields) and used.summary == result.summary and used.scenario == result.scenario


def test_a_run_without_a_solution_raises_and_an_impossible_one_warns():
    with pytest.raises(jamlab.SimulationError, match="ill-posed"):
        jamlab.Scenario("phillips", density_per_km=100).run()
    with pytest.warns(jamlab.JamlabWarning, match="drove backwards") as heard:
        jamlab.Scenario("standing-queue", speed_floor=False, duration_s=60).run()
    assert heard[0].filename == __file__


def test_theory_is_that_of_the_commands_and_of_greenshields(command):
    assert_frame_equal(jamlab.stability("gkt"), pd.read_csv(io.StringIO(command("stability", "gkt"))), **PRINTED)
    scenario = jamlab.Scenario(model="lwr", diagram="greenshields", v0_kmh=90, vehicle_length_m=10)
    diagram = jamlab.equilibrium(scenario, np.array([10, 50, 90]))
    assert list(diagram["speed_kmh"]) == [81, 45, 9] and diagram["flow_per_h"].max() == 2250
    with pytest.raises(jamlab.InputError, match="`density_per_km` 500"):
        jamlab.equilibrium(scenario, 500)


def test_a_plot_has_units_and_greys_an_empty_road():
    ax = jamlab.Scenario("merge", duration_s=60).run().plot(link="west")
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.figure.axes[1].get_ylabel()) == (
        "Time (s)",
        "Position (km)",
        "Speed (km/h)",
    )
    assert ax.collections[0].get_array().mask[-1].all()


def test_a_run_shows_itself_and_plays(tmp_path):
    result = jamlab.Scenario("ring-experiment", duration_s=20).run()
    assert "data:image/png" in result._repr_html_()
    animation = result.animate("road", frames=3, size=(400, 300))
    animation.save(tmp_path / "ring.gif")
    from PIL import Image

    assert Image.open(tmp_path / "ring.gif").n_frames == 3 and "data:image/gif" in animation._repr_html_()
    for path, cure in [("ring.png", r"\.gif"), ("none/ring.gif", "folder")]:
        with pytest.raises(jamlab.InputError, match=cure):
            animation.save(tmp_path / path)
    assert [path.name for path in tmp_path.iterdir()] == ["ring.gif"]
