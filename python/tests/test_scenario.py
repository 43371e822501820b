

def test_compare_takes_one_road_or_several():
    roads = [{"model": "lwr"}, {"tau_s": 20}]
    assert jamlab.Scenario(compare=roads)["compare"] == roads
    assert jamlab.Scenario(compare=roads[0])["compare"] == roads[0]
    assert jamlab.Scenario()["compare"] == {}
