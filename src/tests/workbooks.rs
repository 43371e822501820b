//! Reading workbooks.

use super::reading::{NONE, assert_rows, has_note, read_files};
use crate::data::Hints;
use rust_xlsxwriter::{Format, Workbook, Worksheet};

/// Rows are lines, and cells end at commas.
pub(super) fn fill<'a>(workbook: &'a mut Workbook, name: &str, text: &str) -> &'a mut Worksheet {
    let sheet = workbook.add_worksheet().set_name(name).unwrap();
    for (row, line) in (0..).zip(text.lines()) {
        for (column, cell) in (0..).zip(line.split(',')) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number).unwrap(),
                Err(_) => sheet.write(row, column, cell).unwrap(),
            };
        }
    }
    sheet
}

#[test]
fn merged_cells_hold_for_all_their_rows_and_hidden_sheets_are_passed_over() {
    let mut workbook = Workbook::new();
    let sheet = fill(&mut workbook, "data", "\nDate,Time,x_km,speed_kmh\n,08:00,,100\n,08:05,,80\n,08:10,4,40");
    let (plain, dated) = (Format::new(), Format::new().set_num_format("yyyy-mm-dd"));
    sheet.merge_range(0, 0, 0, 3, "Speed and flow", &plain).unwrap();
    sheet.merge_range(2, 0, 4, 0, "", &dated).unwrap().write_with_format(2, 0, 43_164, &dated).unwrap();
    sheet.merge_range(2, 2, 3, 2, "", &plain).unwrap().write(2, 2, 2.5).unwrap();
    fill(&mut workbook, "scratch", "t_s,speed_kmh\n0,1").set_hidden(true);
    let read = read_files(&[("book.xlsx", &workbook.save_to_buffer().unwrap())], &Hints::default());
    let rows = [(28_800.0, 2500.0, 100.0), (29_100.0, 2500.0, 80.0), (29_400.0, 4000.0, 40.0)];
    let read = assert_rows(read, &rows.map(|(time, position, speed)| [time, position, NONE, speed, NONE]));
    assert!(has_note(&read, "hidden sheet `scratch`"));
}

#[test]
fn pems_reports_of_several_days_go_by_their_description() {
    let report = |quantity: &str, value: u32, day: u32| {
        let mut workbook = Workbook::new();
        let header = format!("Time,Postmile (Abs),VDS,{quantity},# Lane Points,% Observed");
        fill(&mut workbook, "Report Data", &format!("{header}\n10:00,0,77,{value},4,100\n10:05,0,77,{value},4,100"));
        let description = format!("Report Description\nAbsolute PM Start,,8\nStart Date,,04/0{day}/2019 00:00");
        fill(&mut workbook, "PeMS Report Description", &description);
        workbook.save_to_buffer().unwrap()
    };
    let books =
        [report("AggFlow", 400, 3), report("AggSpeed", 50, 3), report("AggFlow", 400, 4), report("AggSpeed", 50, 4)];
    let files: Vec<(&str, &[u8])> = ["a", "b", "c", "d"].into_iter().zip(books.iter().map(Vec::as_slice)).collect();
    let rows = [36_000.0, 36_300.0, 122_400.0, 122_700.0].map(|time| [time, 0.0, 1200.0 / 80.4672, 80.4672, 1200.0]);
    assert_rows(read_files(&files, &Hints::default()), &rows);
}
