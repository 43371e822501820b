"""Typed laws and models."""

import math
import pickle

import pytest

import jamlab


def underwood(**keys):
    critical = jamlab.Parameter(name="rho_c", value=30, unit="1/km", min=10, max=60)
    law = {"model": "lwr", "diagram": "formula", "speed_formula": "V₀ *\n exp(-ρ / rho_c)"}
    return jamlab.Scenario(**law, parameters=[critical], disturbance="none", duration_s=20, **keys)


def test_a_parameter_is_a_key_that_can_be_replaced_swept_and_set():
    road = underwood(density_per_km=30)
    assert pickle.loads(pickle.dumps(road)) == road
    assert road["parameters"][0].unit == "1/km"
    assert road.replace({"parameters.rho_c": 60})["parameters.rho_c"] == 60
    runs = jamlab.sweep(road, {"parameters.rho_c": [15, 30]})
    assert list(runs["max_speed_kmh"]) == pytest.approx([120 / math.e**2, 120 / math.e])

    simulation = road.start()
    simulation.apply(
        jamlab.Rewrite(key="speed_formula", formula="k", parameters=[jamlab.Parameter(name="k", value=50, unit="km/h")])
    )
    simulation.set("parameters.k", 40)
    simulation.step(5)
    assert simulation.summary()["max_speed_kmh"] == pytest.approx(40)
    assert simulation.scenario().events[0].parameters[0].name == "k"


def test_a_wrong_formula_says_why():
    with pytest.raises(jamlab.InputError, match="subtracts a density from a speed"):
        underwood().replace(speed_formula="V0 - rho")
    with pytest.raises(jamlab.InputError, match="must be a list of parameters"):
        underwood().replace(parameters={"rho_c": 30})
    assert "brought down to 0" in underwood().notes[0]
