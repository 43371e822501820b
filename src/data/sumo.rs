//! The output of SUMO's induction loops. Each loop is one lane, and gives one record an interval.

use super::source::Source;
use super::{Doubt, Part, Progress, Record, Row};
use crate::fault::{DataFault, Fault, Place};
use crate::units::PER_H;
use quick_xml::Reader;
use quick_xml::events::Event;
use std::collections::HashMap;

pub(super) async fn read(source: &Source, progress: Progress<'_>) -> Result<Part, Doubt> {
    let (mut reader, mut part, mut loops) = (Reader::from_reader(source.text()?), Part::default(), HashMap::new());
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer);
        let damaged = |fault: DataFault| Fault::from(fault).within(Place::Line(reader.get_ref().line()));
        let tag = match event.map_err(|error| damaged(DataFault::DamagedXml { error: error.to_string() }))? {
            Event::Empty(tag) | Event::Start(tag) if tag.name().as_ref() == "interval" => tag,
            Event::Eof => break,
            _ => continue,
        };
        let attribute = |name: &str| tag.try_get_attribute(name).ok().flatten().map(|found| found.value.into_owned());
        let Some(flow) = attribute("flow") else { continue };
        let number = |text: Option<String>| text?.parse::<f64>().ok().filter(|value| value.is_finite());
        let begin = number(attribute("begin")).or_else(|| super::parse_clock(&attribute("begin")?));
        let (Some(time), Some(flow), Some(speed)) = (begin, number(Some(flow)), number(attribute("speed"))) else {
            return Err(damaged(DataFault::IncompleteInterval).into());
        };
        let known = |value: f64| if value < 0.0 { f64::NAN } else { value };
        let next = loops.len() as u64;
        let source = *loops.entry(attribute("id")).or_insert(next);
        part.rows.push(Row {
            record: Record {
                time,
                position: f64::NAN,
                density: f64::NAN,
                speed: known(speed),
                flow: known(flow) * PER_H,
            },
            source,
        });
        if part.rows.len() % 4096 == 0 {
            progress.report(reader.get_ref().share_read()).await;
        }
    }
    if part.rows.is_empty() {
        return Err(Doubt::other_file(DataFault::NoLoops));
    }
    Ok(part)
}
