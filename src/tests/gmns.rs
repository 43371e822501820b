//! Networks from GMNS files.

use super::*;
use crate::data::gmns::{Choices, Files, read};

/// 0.01° of latitude is 1,112 m.
const NODES: &str =
    "name,node_id,x_coord,y_coord\n,1,8.6,50.00\n,2,8.6,50.01\n,3,8.6,50.02\n\"Exit, east\",4,8.61,50.02\n";

fn imported(links: &str, config: Option<&str>) -> Result<(Scenario, String), String> {
    let files = Files { nodes: NODES.into(), links: links.into(), config: config.map(str::to_owned) };
    let (scenario, remarks) =
        read(&files, &Choices::default(), &Scenario::default()).map_err(|fault| worded(&fault))?;
    Ok((scenario, remarks.iter().map(crate::words::remark).collect()))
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
        ["as osm2gmns", "first `3`, were left out as closed", "first `2`, have no lane count", "geometry"]
            .iter()
            .all(|words| said.contains(words)),
        "{said}"
    );
    assert_near(
        run(&changed(scenario, "duration_s=400")).summary().links["2"].throughput_per_h,
        450.0,
        1.0,
        "a quarter of three lanes",
    );
}

#[test]
fn nobody_turns_round_on_a_two_way_road() {
    let links = "link_id,from_node_id,to_node_id,directed,length,lanes\na,1,2,0,1.2,1\nb,2,3,0,1.2,1\n";
    let graph = imported(links, Some("long_length,speed\nkm,kph\n")).unwrap().0.graph();
    assert_eq!(graph.chains.iter().map(|chain| chain.links.clone()).collect::<Vec<_>>(), [[0, 2], [3, 1]]);
}
