"""Making, changing and keeping scenarios."""

import dataclasses
import pickle
import random
import re
import warnings
from pathlib import Path

import numpy as np
import pytest

import jamlab

LISTS = ["description", "features", "events", "links", "nodes", "route", "inflow_schedule", "exit_speed_schedule"]
LISTS += ["measured", "parameters", "compare", "turns", "signals", "demand", "shapes", "destination"]
KEYS = [name for name, _ in jamlab._native.key_reference()]


@pytest.mark.filterwarnings("ignore:.* has no effect here")
@pytest.mark.parametrize("name", jamlab.presets())
def test_every_preset_comes_back_from_its_repr_and_its_pickle(name):
    preset = jamlab.Scenario(name)
    assert pickle.loads(pickle.dumps(preset)) == preset
    keys = {key: preset[key] for key in KEYS + LISTS if key not in ("drivers", "ramp_flow_per_h")}
    assert jamlab.Scenario(**keys) == preset
    again = eval(repr(preset), vars(jamlab).copy())
    assert repr(again) == repr(preset) and again.start().fields().identical(preset.start().fields())


def test_a_path_and_a_link_open_as_a_preset_does(command, tmp_path):
    scenario = jamlab.Scenario("on-ramp", tau_s=12)
    scenario.save(tmp_path / "straße.ron")
    assert (
        jamlab.Scenario(tmp_path / "straße.ron") == jamlab.Scenario(command("link", "straße.ron").strip()) == scenario
    )
    assert scenario.to_ron() == command("show", "on-ramp", "--set=tau_s=12")
    assert jamlab.Scenario(duration_s=1800).replace(description=jamlab.Scenario("phantom-jam")["description"]) == (
        jamlab.Scenario("phantom-jam")
    )


def test_replace_leaves_the_original_and_takes_keys_in_any_order():
    first = jamlab.Scenario("on-ramp")
    second = first.replace(**{"features.1.flow_per_h": 300})
    assert (first["features.1.flow_per_h"], second.features[0].flow_per_h) == (750, 300)
    ramp = jamlab.OnRamp(at_km=15, flow_per_h=1)
    longer = first.replace(ramp_flow_per_h=200, features=[ramp], tau_s=3, drivers="motorway", road_km=20)
    assert longer.features == [dataclasses.replace(ramp, flow_per_h=200)] and (longer["tau_s"], longer["p"]) == (
        3,
        0.73,
    )
    assert jamlab.Scenario("merge").replace({"links.west.lanes": 3})["links.west.lanes"] == 3


def test_numpy_values_and_any_sequences_are_taken():
    plain = jamlab.Scenario(boundary="open", lanes=2, tau_s=0.5, speed_floor=False, inflow_schedule=[(0, 1), (9, 2)])
    for schedule in (np.array([[0, 1], [9, 2]]), ([0, 1], [9.0, 2]), zip([0, 9], [1, 2], strict=True)):
        numbers = {"lanes": np.int8(2), "tau_s": np.float32(0.5), "speed_floor": np.bool_(False)}
        assert jamlab.Scenario(boundary=np.str_("open"), inflow_schedule=schedule, **numbers) == plain


def test_any_text_and_any_number_come_back_as_they_were():
    chance = random.Random(1)
    for _ in range(200):
        text = "".join(chance.choices('ab "\\\n\t\r/*(),:#é車\u00a0\0', k=chance.randrange(12)))
        number = chance.uniform(0, 1) * 10.0 ** chance.randrange(-12, 1)
        scenario = pickle.loads(
            pickle.dumps(jamlab.Scenario(description=text, features=[jamlab.Detector(at_km=number)]))
        )
        assert (scenario["description"], scenario["features.1.at_km"]) == (text, number)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: jamlab.Scenario(tau=12), "`tau_s`"),
        (lambda: jamlab.Scenario(feature=[]), "`features`"),
        (lambda: jamlab.Scenario("on-rmap"), "`on-ramp`"),
        (lambda: jamlab.Scenario("on-ramp")["features.1.flow_per_hr"], "`features.1.flow_per_h`"),
        (lambda: jamlab.Scenario("merge").replace({"links.wets.lanes": 1}), "`west`"),
        (lambda: jamlab.Scenario(model="lrw"), "lwr"),
        (lambda: jamlab.OnRamp(at_km=6, flow=400), "`flow` is no field of OnRamp"),
        (lambda: jamlab.OnRamp(at_km=6), "still needs `flow_per_h`"),
        (lambda: jamlab.Scenario(tau_s=float("nan")), "`tau_s`"),
        (lambda: jamlab.Scenario(features=[jamlab.Detector(at_km="5")]), "^`at_km` is"),
        (lambda: jamlab.Scenario(features=[jamlab.Detector(at_km=50)]), "detector"),
        (lambda: jamlab.Scenario(features=[jamlab.Brake(at_km=5)]), "list of features"),
        (lambda: jamlab.Scenario(features=[{"at_km": 5}]), "jamlab.Detector"),
        (lambda: jamlab.Scenario(tau_s=None), "`tau_s` cannot be None"),
        (lambda: jamlab.Scenario(duration_s=np.timedelta64(5, "ns")), "`duration_s` cannot be"),
        (lambda: jamlab.Scenario("on-ramp").replace({"features[1].flow_per_h": 1}), "`features.1.flow_per_h`"),
        (lambda: jamlab.Scenario({"tau_s": 5}), "by name"),
        (lambda: jamlab.Scenario("missing.ron"), "missing.ron"),
    ],
)
def test_bad_input_names_its_cause_or_the_nearest_name(make, message):
    with pytest.raises(jamlab.InputError, match=message):
        make()


def test_odd_values_only_ever_raise_input_errors():
    chance, ramp = random.Random(2), jamlab.OnRamp(at_km=5, flow_per_h=100)
    odd = [
        None,
        -1,
        0,
        10**400,
        1e308,
        float("inf"),
        "",
        "x",
        True,
        [],
        [[]],
        {},
        {1: 2},
        [1, 2],
        b"x",
        1j,
        ramp,
        [ramp],
    ]
    refused = 0
    for _ in range(1500):
        key = chance.choice([*KEYS, *LISTS, "version", "features.0.at_km", "links..km", ""])
        value = chance.choice([*odd, [dataclasses.replace(ramp, schedule=chance.choice(odd))]])
        try:
            with warnings.catch_warnings(action="ignore"):
                jamlab.Scenario().replace({key: value})
        except jamlab.InputError as error:
            assert "bug" not in str(error) and "line 1" not in str(error)
            refused += 1
    assert 1200 < refused < 1500


def test_a_key_without_effect_warns():
    with pytest.warns(jamlab.JamlabWarning, match="`inflow_per_h` has no effect here"):
        jamlab.Scenario(inflow_per_h=900)


def test_an_unreal_capacity_is_a_note_and_no_warning():
    scenario = jamlab.Scenario(model="idm")
    assert len(jamlab.equilibrium(scenario)) > 100 and jamlab.Scenario().notes == []
    assert "real ones" in scenario.notes[0] and "real ones" in scenario._repr_html_()


def test_users_text_stays_text_in_a_notebook():
    link = jamlab.Link(name="<i>", from_="a", to="b", km=1)
    html = jamlab.Scenario(description="<script>", links=[link])._repr_html_()
    assert "&lt;script&gt;" in html and "<script" not in html and "<i>" not in html


def test_the_installed_stub_and_the_docstring_name_every_key(command):
    shown = re.findall(r"^    (\w+):", command("show", "merge"), flags=re.MULTILINE)
    stubs = "".join(Path(jamlab.__file__).with_name(name).read_text("utf-8") for name in ("_keys.pyi", "_lists.pyi"))
    assert len(shown) > 50
    for key in set(shown) - {"version"}:
        assert f"    {key}: " in stubs and re.search(rf"\b{key}[:`]", jamlab.Scenario.__doc__), key


def test_compare_takes_one_road_or_several():
    roads = [{"model": "lwr"}, {"tau_s": 20}]
    assert jamlab.Scenario(compare=roads)["compare"] == roads
    assert jamlab.Scenario(compare=roads[0])["compare"] == roads[0]
    assert jamlab.Scenario()["compare"] == {}
