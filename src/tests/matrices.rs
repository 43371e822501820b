//! Reading bare matrices.

use super::reading::{NONE, assert_refused, assert_rows, read_files, read_with};
use super::worded;
use crate::data::{Hints, Matrix};
use npyz::{Order, WriterBuilder};

fn matrix(text: &str) -> Hints {
    Hints { matrix: Some(Matrix::parse(text).unwrap()), ..Hints::default() }
}

/// Three places of which the first is blank, and two times.
fn field() -> [[f64; 5]; 4] {
    [(0.0, 6.096, 50.0), (0.0, 12.192, 0.0), (5.0, 6.096, 40.0), (5.0, 12.192, 12.5)]
        .map(|(time, position, mph)| [time, position, NONE, mph * 1.609344, NONE])
}

#[test]
fn a_matrix_takes_its_places_and_times_from_its_steps() {
    for text in [
        ",\n50,40\n0,12.5",
        "Speeds,\n,\nNaN,\n50,40\n0,12.5",
        "# speeds\nnan nan\n5e1 4e1\n0 12.5",
        "US 101\n;0;1\n0;;\n1;50;40\n2;0;12,5",
    ] {
        assert_rows(read_with(text, &matrix("20ft,5s,speed_mph")), &field());
    }
    assert_rows(read_with("NaN,50,0\nNaN,40,12.5", &matrix("5 s, 20 ft, speed_mph")), &field());
    assert_refused(read_with("1,2,3\n4,5\n6,7,8", &matrix("20ft,5s,speed_mph")), &["line 2", "2 cells"]);
    assert_refused(read_with("1,2,3\n4,five,6", &matrix("20ft,5s,speed_mph")), &["line 2", "`five`"]);
    for text in ["20,5,speed_mph", "20ft,5m,speed_mph", "20ft,0s,speed_mph", "20ft,5s,speed", "20ft,5s"] {
        assert!(worded(&Matrix::parse(text).unwrap_err()).contains("100m,30s,speed_kmh"), "{text}");
    }
}

#[test]
fn numpy_files_are_read_in_either_order() {
    for (order, values) in
        [(Order::C, [f32::NAN, -1.0, 50.0, 40.0, 0.0, 12.5]), (Order::Fortran, [f32::NAN, 50.0, 0.0, -1.0, 40.0, 12.5])]
    {
        let mut bytes = Vec::new();
        let mut writer = npyz::WriteOptions::new()
            .default_dtype()
            .shape(&[3, 2])
            .order(order)
            .writer(&mut bytes)
            .begin_nd()
            .unwrap();
        writer.extend(values).unwrap();
        writer.finish().unwrap();
        assert_rows(read_files(&[("v.npy", &bytes)], &matrix("20ft,5s,speed_mph")), &field());
        assert_refused(read_files(&[("v.npy", &bytes)], &Hints::default()), &["--matrix"]);
        assert_refused(
            read_files(&[("v.npy", &bytes[..bytes.len() - 3])], &matrix("20ft,5s,speed_mph")),
            &["no NumPy matrix"],
        );
    }
}
