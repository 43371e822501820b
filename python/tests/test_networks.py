"""Trips, turns, signals and GMNS networks."""

from pathlib import Path

import pytest

import jamlab

CASES = Path(__file__).parents[2] / "tests/cases/gmns"


def test_the_parts_of_a_network_go_in_and_come_out():
    crossing = jamlab.Scenario("crossing")
    parts = {name: crossing[name] for name in ("links", "demand", "signals", "nodes")}
    parts |= {"turns": [jamlab.Turn(from_="west", to="north", share=0)], "shapes": {"west": [(-0.1, 0.05)]}}
    built = jamlab.Scenario(model="lwr", destination="e", **parts)
    assert {name: built[name] for name in parts} == parts
    assert built["destination"] == "e"
    assert built.replace(destination=None)["destination"] is None
    assert parts["demand"][0] == jamlab.Trips(from_="w", to="e", flow_per_h=600)
    with pytest.raises(jamlab.InputError, match="`n` cannot be reached from `w`"):
        built.replace(demand=[jamlab.Trips(from_="w", to="n", flow_per_h=1)], destination=None)


def test_a_controller_retimes_a_signal():
    simulation = jamlab.Scenario("crossing").replace({"demand.1.flow_per_h": 1500}).start()
    simulation.set("signals.x.phases.1.green_s", 40)
    simulation.set("signals.x.phases.2.green_s", 14)
    simulation.step(600)
    assert simulation.summary()["links"]["west"]["throughput_per_h"] == pytest.approx(1200)


def test_a_result_has_the_trips_and_the_network_diagram():
    result = jamlab.Scenario("green-wave").run()
    assert result.demand.vehicles_arrived.sum() == pytest.approx(result.summary["vehicles_out"])
    assert result.series.vehicles.iloc[-1] == pytest.approx(result.summary["vehicles_end"])
    free_h = result.summary["total_time_h"] - result.summary["total_delay_h"]
    assert result.series.distance_km.iloc[-1] == pytest.approx(54 * free_h, rel=0.02)
    assert jamlab.Scenario("merge", duration_s=1).run().demand.empty


def test_a_gmns_network_takes_its_units():
    with pytest.raises(jamlab.InputError, match="units"):
        jamlab.Scenario.from_gmns(CASES / "planar")
    with pytest.warns(jamlab.JamlabWarning):
        assert jamlab.Scenario.from_gmns(CASES / "planar", units="ft,mph").links[0].km == 0.015
