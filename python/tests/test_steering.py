"""Stepping, reading, steering and copying a run."""

import copy
import pickle
import random

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import jamlab

METER = "features.1.meter_per_h"


def test_steps_of_any_length_give_the_run():
    scenario, chance = jamlab.Scenario("on-ramp", duration_s=120), random.Random(3)
    result, sim, tenths = scenario.run(), scenario.start(), 1200
    while tenths:
        tenths -= (step := min(chance.choice([0, 1, 3, 10, 77]), tenths))
        sim.step(step / 10)
    assert sim.time_s == 120 and sim.fields().identical(result.fields.isel(t_s=-1))
    assert sim.summary().items() <= result.summary.items() and sim.detectors().equals(result.detectors)
    for name in ("x_m", "density_per_km", "speed_kmh", "flow_per_h"):
        assert np.array_equal(getattr(sim, name), sim.fields()[name])
    assert list(sim.detectors(since_s=60)["t_s"]) == [120, 120]


def test_a_steered_run_repeats_to_the_last_bit():
    sim = jamlab.Scenario("on-ramp").start()
    sim.apply(jamlab.Brake(at_s=45, at_km=3))
    for second in range(60):
        sim.set(METER, 100 + sim.density_per_km[second])
        sim.step(0.5)
        sim.apply(jamlab.PaintSpeed(x_km=np.array([1, 2]), speed_kmh=[80, 90 + second / 7]))
        sim.step(0.5)
    assert sim.summary()["lowest_speed_kmh"] < 1
    for again in (
        jamlab.Scenario.from_ron(sim.scenario().to_ron()).run().fields.isel(t_s=-1),
        pickle.loads(pickle.dumps(sim)).fields(),
    ):
        assert again.identical(sim.fields())


def test_a_meter_lets_in_its_rate():
    sim = jamlab.Scenario(
        boundary="open", inflow_per_h=0, density_per_km=0, features=[jamlab.OnRamp(at_km=6, flow_per_h=600)]
    ).start()
    sim.set(METER, 240)
    sim.step(600)
    assert sim[METER] == 240
    assert (sim.summary()["vehicles_in"], sim.summary()["vehicles_waiting"]) == pytest.approx((40, 60), abs=0.1)


@pytest.mark.parametrize("duplicate", [jamlab.Simulation.copy, copy.copy, copy.deepcopy])
def test_a_copy_goes_its_own_way(duplicate):
    sim = jamlab.Scenario("phantom-jam").start()
    sim.step(30)
    same, alert = duplicate(sim), duplicate(sim)
    alert.set("tau_s", 2)
    for run in (sim, same, alert):
        run.step(570)
    assert same.summary() == sim.summary() and (sim.summary()["regime"], alert.summary()["regime"]) == (
        "stop-and-go",
        "free",
    )


def test_what_is_refused_changes_nothing():
    sim = jamlab.Scenario("on-ramp").start()
    sim.step(10)
    before = sim.fields(), sim.scenario()
    for wrong, message in [
        (lambda: sim.set("features.1.meter", 300), "`features.1.meter_per_h`"),
        (lambda: sim.set(METER, -1), "meter_per_h"),
        (lambda: sim.set("meter_per_h", 300), "`features.1.meter_per_h`"),
        (lambda: sim.set("road_km", 5), "`road_km` is fixed.*in the Scenario"),
        (lambda: sim.apply(jamlab.Brake(at_km=50)), "at_km"),
        (lambda: sim.apply(jamlab.Detector(at_km=5)), "no event"),
        (lambda: sim.link("west"), "needs a network"),
        *(
            (lambda seconds=seconds: sim.step(seconds), "from 0 to")
            for seconds in (-1, float("nan"), float("inf"), "5")
        ),
    ]:
        with pytest.raises(jamlab.InputError, match=message):
            wrong()
    with pytest.raises(AttributeError):
        sim.tau_s = 5
    assert sim.fields().identical(before[0]) and sim.scenario() == before[1]


def test_links_and_single_vehicles_are_steered():
    network = jamlab.Scenario("merge").start()
    network.set("links.south.inflow_per_h", 0)
    network.step(600)
    assert network.link("south")["density_per_km"].max() < 1e-6 < network.link("west")["density_per_km"].min()
    ring = jamlab.Scenario("ring-experiment").start()
    ring.apply(jamlab.Drive(vehicle=(number := ring.vehicles()["vehicle"][3]), speed_kmh=0))
    ring.step(20)
    assert len(ring.vehicles()) == 22 and ring.vehicles().set_index("vehicle")["speed_kmh"][number] < 0.01


@pytest.mark.filterwarnings("ignore:.*(symmetric and normalized|render modes|infinity)")
@pytest.mark.parametrize(
    ("preset", "control", "options"),
    [
        ("on-ramp", METER, {}),
        ("random-breakdown", METER, {}),
        ("merge", "links.south.inflow_per_h", {}),
        ("ramp-meter", METER, {"observe": lambda sim: sim.speed_kmh[::40], "cost": lambda sim: sim.time_s}),
    ],
)
def test_the_environment_passes_the_check_of_gymnasium(preset, control, options):
    check_env(jamlab.gym.TrafficEnv(jamlab.Scenario(preset), controls={control: (0, 900)}, step_s=20, **options))


def test_an_episode_costs_its_total_time_and_sees_its_detectors():
    env = jamlab.gym.TrafficEnv(jamlab.Scenario("on-ramp", duration_s=90), {METER: (0, 900)}, step_s=30)
    first, _ = env.reset(seed=1)
    steps = [env.step([rate]) for rate in (-5, 300, 2000)]
    assert isinstance(env, gymnasium.Env) and first[0] == pytest.approx(16)
    assert [step[3] for step in steps] == [False, False, True]
    assert [event.value for event in env.simulation.scenario().events] == [0, 300, 900]
    result = env.simulation.scenario().run()
    assert sum(step[1] for step in steps) == pytest.approx(-result.summary["total_time_h"])
    readings = result.detectors[["density_per_km", "speed_kmh", "flow_per_h"]]
    np.testing.assert_allclose([step[0] for step in steps], readings.to_numpy().reshape(3, 6), rtol=1e-6)


def test_the_seed_of_an_episode_decides_its_chance():
    env = jamlab.gym.TrafficEnv("random-breakdown", {METER: (0, 900)})
    rewards = [(env.reset(seed=seed), env.step([500])[1])[1] for seed in (1, 2, 1)]
    assert rewards[0] == rewards[2] != rewards[1]


@pytest.mark.parametrize("controls", [{}, {METER: (9, 0)}, {METER: (-1, 9)}, {"meter": (0, 9)}, {"seed": (0, 9)}])
def test_controls_that_cannot_work_are_refused_at_once(controls):
    with pytest.raises(jamlab.InputError):
        jamlab.gym.TrafficEnv("on-ramp", controls)
