"""Reading, fitting and replaying, from files and from DataFrames."""

import json

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import jamlab

pytestmark = pytest.mark.filterwarnings("ignore::jamlab.JamlabWarning")


def test_a_dataframe_is_fitted_and_replayed_as_its_file_is(command, tmp_path):
    data = jamlab.sample_data()
    data.to_csv(tmp_path / "data.csv", index=False)
    assert_frame_equal(jamlab.read(tmp_path / "data.csv"), data)
    assert jamlab.waves(data) == json.loads(command("waves", "data.csv", "--json"))
    fitted = jamlab.fit(data, "motorway-jam", lock=["p", "tau_s"], to_s="00:50")
    flags = ["--scenario=motorway-jam", "--lock=p,tau_s", "--to=3000", "--out=fitted.ron", "--json"]
    assert fitted.summary == json.loads(command("fit", "data.csv", *flags))
    assert fitted.scenario == jamlab.Scenario(tmp_path / "fitted.ron")
    replayed = jamlab.replay(data, fitted.scenario, km=(3, 8), ramps={5.5: -50}, estimate_ramps=False)
    flags = ["--scenario=fitted.ron", "--km=3:8", "--ramp=5.5=-50", "--no-ramps", "--json"]
    assert replayed.summary == json.loads(command("replay", "data.csv", *flags))
    assert replayed.scenario.run().fields["x_m"].max() > 4900


def test_a_fit_finds_the_law_that_made_the_data():
    density = np.tile(np.linspace(3, 110, 200), 3)
    data = pd.DataFrame(
        {"t_s": 60 * np.arange(600), "x_m": 0, "density_per_km": density, "speed_kmh": 100 * (1 - density / 125)}
    )
    fitted = jamlab.fit(data, jamlab.Scenario(model="lwr", diagram="greenshields")).scenario
    assert (fitted["v0_kmh"], fitted["vehicle_length_m"]) == pytest.approx((100, 8), rel=2e-3)


def test_a_dataframe_is_read_in_its_own_units_and_with_its_index():
    times = pd.date_range("2020-03-02 08:00", periods=4, freq="min")
    frame = pd.DataFrame({"x_km": 1.5, "speed (mph)": 50.0, "flow_per_h": 3000}, index=times)
    for own in (
        frame,
        frame.rename_axis("time").reset_index(),
        frame.rename_axis("time").set_index("x_km", append=True),
    ):
        rows = jamlab.read(own, lanes=2)
        assert list(rows["t_s"].diff()[1:]) == [60] * 3
        assert list(rows.iloc[0][["x_m", "speed_kmh", "flow_per_h"]]) == [1500, 80.4672, 1500]


@pytest.mark.parametrize("zone", ["America/Los_Angeles", "Europe/Berlin"])
def test_zones_names_of_stations_and_new_names_of_columns_are_read(zone):
    times = pd.to_datetime(["2024-03-05 06:00"] * 2 + ["2024-03-05 06:01"] * 2).tz_localize(zone)
    frame = pd.DataFrame({"time": times, "v": [90.5, 91.5, 92.5, 93.5], "station": ["A", "B"] * 2, "flow_per_h": 900.5})
    rows = jamlab.read(frame, columns={"v": "speed_kmh"}, stations={"A": 1.5, "B": 2.5}).sort_values(["t_s", "x_m"])
    assert list(rows["speed_kmh"]) == list(frame["v"]) and list(rows["x_m"]) == [1500, 2500] * 2


def test_the_direction_of_traffic_outlasts_reading():
    data = jamlab.sample_data()
    mirrored = data.assign(x_m=10 - data["x_m"] / 1000).rename(columns={"x_m": "x_km"})
    error_kmh = jamlab.replay(data, "motorway-jam").summary["rms_kmh"]
    for rows in (jamlab.read(mirrored, direction="down"), jamlab.read(mirrored).query("t_s > 0")):
        assert jamlab.replay(rows, "motorway-jam").summary["rms_kmh"] == pytest.approx(error_kmh)
    with pytest.raises(jamlab.InputError, match='`direction="down"`'):
        jamlab.replay(jamlab.read(mirrored, to_s=900))


def test_waves_that_travel_with_the_traffic_are_not_taken_for_jams():
    with pytest.warns(jamlab.JamlabWarning, match="they are no jams"):
        assert jamlab.waves(jamlab.sample_data(), direction="down")["wave_speed_kmh"] > 0
    with pytest.raises(jamlab.InputError, match="they are no jams"):
        jamlab.fit(jamlab.sample_data(), direction="down", wave_speed_kmh="measured")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: jamlab.read(pd.DataFrame({"t_s": [0, 60], "x_m": 0, "speed": 50, "flow_per_h": 9})),
            'the DataFrame.*Rename the column.*`columns="t_s,x_m,',
        ),
        (lambda: jamlab.read(jamlab.sample_data(), lane=2), "Did you mean `lanes`"),
        (lambda: jamlab.read(jamlab.sample_data(), lanes=0), "`lanes`"),
        (lambda: jamlab.read(jamlab.sample_data(), from_s=1e6), "`from_s`, `to_s` and `km`"),
        (lambda: jamlab.read("--missing.csv"), "--missing.csv"),
        (lambda: jamlab.fit(jamlab.sample_data(), wave_speed=-15), "Did you mean `wave_speed_kmh`"),
        (lambda: jamlab.read(jamlab.sample_data().pivot(index="t_s", columns="x_m")), "`stack`"),
        (lambda: jamlab.read(np.zeros((3, 3))), "DataFrame"),
        (lambda: jamlab.fit(jamlab.sample_data(), lock=["tau"]), "`tau_s`"),
    ],
)
def test_errors_speak_of_keywords(call, message):
    with pytest.raises(jamlab.InputError, match=message):
        call()
