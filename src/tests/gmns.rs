//! Networks from GMNS files.

use super::*;
use crate::data::gmns::{Choices, Files, Units, read};

/// 0.01° of latitude is 1,112 m.
const NODES: &str =
    "name,node_id,x_coord,y_coord\n,1,8.6,50.00\n,2,8.6,50.01\n,3,8.6,50.02\n\"Exit, east\",4,8.61,50.02\n";

const KM: &str = "long_length,speed\nkm,kph\n";

type Imported = Result<(Scenario, String), String>;

fn worded_outcome(outcome: crate::fault::Result<(Scenario, Vec<crate::fault::Remark>)>) -> Imported {
    let (scenario, remarks) = outcome.map_err(|fault| worded(&fault))?;
    Ok((scenario, remarks.iter().map(|remark| crate::words::remark(remark) + "\n").collect()))
}

/// A file of `more` takes the place of the usual one.
fn imported_with(links: &str, more: &[(&'static str, &str)]) -> Imported {
    let texts = [("node.csv", NODES), ("link.csv", links)].into_iter().chain(more.iter().copied());
    let files: Files = texts.map(|(name, text)| (name, text.to_owned())).collect();
    worded_outcome(read(&files, &Choices::default(), &Scenario::default()))
}

fn imported(links: &str, config: Option<&str>) -> Imported {
    imported_with(links, &Vec::from_iter(config.map(|text| ("config.csv", text))))
}

fn case(name: &str, choices: &Choices) -> Imported {
    let folder = in_repository(&format!("tests/cases/gmns/{name}"));
    worded_outcome(crate::disk::read_network(folder.as_ref(), choices, &Scenario::default()))
}

#[test]
fn units_come_from_the_config_or_from_osm2gmns_and_are_never_guessed() {
    let miles =
        "link_id,from_node_id,to_node_id,directed,length,free_speed,lanes\n7,1,2,true,0.7,60,3\n8,2,3,TRUE,0.7,50,2\n";
    let (scenario, _) = imported(miles, Some("dataset_name,long_length,speed\nx,mile,mph\n")).unwrap();
    assert_eq!((scenario.links[0].km, scenario.number(Key::DESIRED_SPEED)), (1.127, 96.6));
    assert_eq!(scenario.number(Key::named("links.8.features.1.limit_kmh").unwrap()), 80.5);
    assert_near(scenario.network_view.nodes["3"].1, 2.224, 1e-9, "north");
    assert!(imported(miles, None).unwrap_err().contains("do not say in which units"));
    assert!(imported(miles, Some("long_length,speed\nm,mph\n")).unwrap_err().contains("Check the unit of length"));
    assert!(
        imported(&miles.replace("8,2,3", "8,2,9"), Some("long_length,speed\nmi,mph\n"))
            .unwrap_err()
            .contains("link.csv: line 3: `to_node_id` is `9`")
    );

    let osm = "link_id,osm_way_id,from_node_id,to_node_id,length,lanes,geometry,allowed_uses\n\
               0,5,1,2,1115,3,\"LINESTRING (8.6 50, 8.6 50.01)\",auto\n1,5,2,3,1115,3,,auto;bike\n2,6,2,4,1400,,,auto\n3,7,3,4,720,1,,walk\n";
    let (scenario, said) = imported(osm, None).unwrap();
    assert!(
        ["as osm2gmns", "first `3`, were left out as closed", "first `2`, have no lane count"]
            .iter()
            .all(|words| said.contains(words)),
        "{said}"
    );
    assert_near(
        run(&changed(scenario, "duration_s=400")).summary().links["2"].throughput_per_h,
        900.0,
        1.0,
        "half of three lanes",
    );
}

#[test]
fn nobody_turns_round_on_a_two_way_road() {
    let links = "link_id,from_node_id,to_node_id,directed,length,lanes\na,1,2,0,1.2,1\nb,2,3,0,1.2,1\n";
    let graph = imported(links, Some("long_length,speed\nkm,kph\n")).unwrap().0.graph();
    assert_eq!(graph.chains.iter().map(|chain| chain.links.clone()).collect::<Vec<_>>(), [[0, 2], [3, 1]]);
}

#[test]
fn the_cases_are_read_as_published() {
    let plain = |name: &str| case(name, &Choices::default()).unwrap();
    let (scenario, said) = plain("blank-speed");
    assert!(
        scenario.number(Key::DESIRED_SPEED) == 110.0
            && scenario.links[0].features.is_empty()
            && said.contains("`free_speed`")
    );
    let (scenario, said) = plain("blank-lanes");
    assert!(scenario.links[1].lanes == 4 && said.contains("no lane count"));
    assert_near(
        run(&changed(plain("capacity").0, "duration_s=600")).summary().throughput_per_h,
        300.0,
        3.0,
        "capacity",
    );
    assert!(case("planar", &Choices::default()).unwrap_err().contains("--units"));
    let feet = Choices { units: Units::named("ft", "mph").ok(), ..Choices::default() };
    assert_eq!(case("planar", &feet).unwrap().0.links[0].km, 0.015);
    assert_eq!(["config-without-units", "use-group", "square"].map(|name| plain(name).0.links.len()), [1, 3, 10]);
    assert!(plain("square").1.contains("add a demand.csv"));
}

#[test]
fn speeds_of_an_older_osm2gmns_are_taken_in_mph() {
    for (speeds, fastest) in [([65, 35], 104.6), ([100, 50], 100.0)] {
        let links = format!(
            "link_id,osm_way_id,from_node_id,to_node_id,length,link_type_name,free_speed\n0,5,1,2,1115,motorway,{}\n1,5,2,3,1115,secondary,{}\n",
            speeds[0], speeds[1]
        );
        assert_eq!(imported(&links, None).unwrap().0.number(Key::DESIRED_SPEED), fastest);
    }
}

/// From node 1 to node 3 straight on, or by node 4.
const TRIANGLE: &str = "link_id,from_node_id,to_node_id,directed,length,free_speed,capacity\n\
    a,1,2,0,1.2,72,1800\nb,2,3,0,1.2,72,1800\nc,2,4,0,1.4,72,1800\n,4,3,0,0.8,72,1800\n";

#[test]
fn a_list_and_a_matrix_give_the_same_trips_and_they_keep_to_the_movements() {
    let nodes = "node_id,x_coord,y_coord,zone_id\n1,8.6,50.00,7\n2,8.6,50.01,\n3,8.6,50.02,9.0\n4,8.61,50.02,\n";
    let with = |demand: &str, movements: &str| {
        imported_with(
            TRIANGLE,
            &[("config.csv", KM), ("node.csv", nodes), ("demand.csv", demand), ("movement.csv", movements)],
        )
    };
    let list = "o_zone_id,d_zone_id,volume\n7,9,100\n9,7,50.5\n7,7,3\n7,9,200\n5,7,1\n";
    let (scenario, said) = with(list, "").unwrap();
    assert!(
        ["stay within their zone", "has no node", "named after their nodes"].iter().all(|words| said.contains(words)),
        "{said}"
    );
    for matrix in [",7,9\n7,3,300\n9,50.5,0\n", "zone;7;9\r\n7;0;300\r\n9;50,5;\r\n", "7 9\n7 0 300\n9 50.5 0\n"] {
        assert_eq!(with(matrix, "").unwrap().0, scenario, "{matrix}");
    }
    assert_eq!(with("o;d;trips\n7;9;1.250\n9;7;0,5\n", "").unwrap().0.demand[0].flow_per_h, 1250.0);
    let banned = with(list, "mvmt_id,node_id,ib_link_id,ob_link_id\n1,2,a,c\n").unwrap().0;
    for (scenario, time) in [(scenario, 120.0), (banned, 170.0)] {
        let trips = run(&scenario).summary().trips;
        assert_near(trips[0].vehicles_arrived, 300.0, 1e-6, "vehicles");
        assert_near(trips[0].travel_time_s, time, 0.1, "there");
        assert_near(trips[1].travel_time_s, 120.0, 0.1, "back");
    }
    assert!(with(",7,9\n7,y,z\n", "").unwrap_err().contains("demand.csv: line 2: `y` is no number of trips"));
    assert!(with("7,9,100\n9,7,50\n", "").unwrap_err().contains("or a list with the columns"));
}

#[test]
fn short_links_are_joined_and_keep_their_shape() {
    let nodes = "node_id,x_coord,y_coord\n1,8.6,50\n2,8.6,50.0004\n3,8.6006,50.0004\n4,8.6006,50.01\n";
    let links = "link_id,from_node_id,to_node_id,directed,length,lanes,geometry\na,1,2,0,0.045,1,\nb,2,3,0,0.043,1,\n\
        c,3,4,0,1.1,2,\"LINESTRING (8.6006 50.01, 8.602 50.005, 8.6006 50.0004)\"\n";
    let scenario = imported_with(links, &[("config.csv", KM), ("node.csv", nodes)]).unwrap().0;
    let found: Vec<_> = scenario.links.iter().map(|link| (&*link.name, link.km)).collect();
    assert_eq!(found, [("a", 0.088), ("b-back", 0.088), ("c", 1.1), ("c-back", 1.1)]);
    let shapes = &scenario.network_view.shapes;
    assert_eq!((&shapes["a"][..], &shapes["c"][..]), (&[(0.0, 0.044)][..], &[(0.143, 0.556)][..]));
}

#[test]
#[ignore = "needs field data"]
fn the_interchange_runs_with_its_demand() {
    let folder = std::path::Path::new(&std::env::var("JAMLAB_FIELD_DATA").unwrap()).join("gmns-interchange");
    let choices =
        Choices { units: Units::named("m", "mph").ok(), demand_period: Some(24.0 * 3600.0), ..Choices::default() };
    let scenario = crate::disk::read_network(&folder, &choices, &Scenario::default()).unwrap().0;
    let end = run(&changed(scenario, "duration_s=1800"));
    assert_balanced(&end, "the interchange");
    let end = end.summary();
    assert!(end.vehicles_out > 1000.0 && end.vehicles_waiting < 1e-6 && end.trips.len() > 2300);
    assert_near(end.trips.iter().map(|trips| trips.vehicles_arrived).sum(), end.vehicles_out, 0.01, "arrivals");
}
