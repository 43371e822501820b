//! Reading tables that have a column for each station, lane or time.

use super::reading::{NONE, assert_refused, assert_rows, columns, has_note, read, read_with};

fn speeds() -> [[f64; 5]; 4] {
    [(28_800.0, 1000.0, 100.0), (28_800.0, 2500.0, 90.0), (28_860.0, 1000.0, 98.0), (28_860.0, 2500.0, 60.0)]
        .map(|(time, position, speed)| [time, position, NONE, speed, NONE])
}

#[test]
fn a_column_may_name_its_position() {
    let values = "\n08:00,100,90\n08:01,98,60";
    for header in [
        "time,speed (km/h) at km 1.0,speed (km/h) at km 2.5",
        "time,speed_kmh_1000m,speed_kmh_2500m",
        "time,v_1km [km/h],v_2.5km [km/h]",
        "time,\"km 1,0 Geschwindigkeit (km/h)\",\"km 2,5 Geschwindigkeit (km/h)\"",
        ",Speed (km/h),\ntime,km 1.0,km 2.5",
        ",1 km,2.5 km\ntime,speed_kmh,speed_kmh",
    ] {
        assert_rows(read(&format!("{header}{values}")), &speeds());
    }
    let with_mean = read("time,speed_kmh_1km,speed_kmh_2.5km,mean speed_kmh\n08:00,100,90,95\n08:01,98,60,79");
    assert!(has_note(&assert_rows(with_mean, &speeds()), "passed over: `mean speed_kmh`"));
    let pairs = ",km 1,,km -2,\nt_s,speed_kmh,flow_per_h,speed_kmh,flow_per_h\n0,100,1200,50,1500\n60,oops,1,40,800";
    assert_rows(
        read(pairs),
        &[[0.0, -2000.0, 30.0, 50.0, 1500.0], [0.0, 1000.0, 12.0, 100.0, 1200.0], [60.0, -2000.0, 20.0, 40.0, 800.0]],
    );
}

#[test]
fn a_header_of_positions_or_times_needs_its_quantity_named() {
    for (text, names) in [
        ("time,km 1.0,km 2.5\n08:00,100,90\n08:01,98,60", "clock,speed_kmh..."),
        ("time,1000,2500\n08:00,100,90\n08:01,98,60", "clock,speed_kmh_at_m..."),
        (",1.0,2.5\n08:00,100,90\n08:01,98,60", "clock,speed_kmh_at_km,speed_kmh_at_km"),
        ("km,8:00 AM,8:01 AM\n1,100,98\n2.5,90,60", "x_km,speed_kmh..."),
        ("08:00,100,90\n08:01,98,60", "clock,speed_kmh_at_1km,speed_kmh_at_2500m"),
    ] {
        assert_refused(read(text), &["--columns"]);
        assert_rows(read_with(text, &columns(names)), &speeds());
    }
    assert_refused(read("t_s,car speed_kmh,truck speed_kmh\n0,120,80"), &["same quantity"]);
    assert_refused(read("t_s,speed_kmh at km 12+500,speed_kmh at km 12+900\n0,120,80"), &["same quantity"]);
}

#[test]
fn totals_are_read_where_lanes_have_them_and_else_the_lanes() {
    let lanes = "Time,Lane 1 Flow (Veh/5 Minutes),Lane 1 Speed (km/h),Lane 2 Flow (Veh/5 Minutes),Lane 2 Speed (km/h)";
    let (total, row) = (format!("{lanes},Flow (Veh/5 Minutes),Speed (km/h)"), "07:00,120,90,80,60");
    for text in [format!("{total},# Lane Points,% Observed\n{row},200,80,2,100"), format!("{total}\n{row},200,80")] {
        assert_rows(read(&text), &[[25_200.0, NONE, 15.0, 80.0, 1200.0]]);
    }
    for text in [format!("{lanes}\n{row}"), format!("{lanes},Flow (Veh/5 Minutes)\n{row},200")] {
        assert_rows(read(&text), &[[25_200.0, NONE, 16.0, 90.0, 1440.0], [25_200.0, NONE, 16.0, 60.0, 960.0]]);
    }
}
