//! The output of SUMO's induction loops. Each loop is one lane, and gives one record an interval.

use super::per_lane::{check_flows, excess_flow};
use super::pile::{Name, Part, Site};
use super::source::Source;
use super::{Doubt, Gathered, Progress};
use crate::fault::{DataFault, Fault, Place};
use crate::units::PER_H;
use quick_xml::Reader;
use quick_xml::events::Event;

pub(super) async fn read(
    name: &str,
    source: &Source,
    into: &mut Gathered<'_>,
    progress: Progress<'_>,
) -> Result<(), Doubt> {
    let (mut reader, mut buffer, pile) = (Reader::from_reader(source.text()?), Vec::new(), &mut into.pile);
    let file = pile.names.of(name);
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
        // Flow over speed is a density only for the harmonic mean.
        let speed = number(attribute("harmonicMeanSpeed")).filter(|&harmonic| harmonic >= 0.0).unwrap_or(speed);
        let station = pile.names.of(&attribute("id").unwrap_or_default());
        let site = Site { position: f64::NAN, station, lane: Name::default(), lanes: f32::NAN };
        let site = into.listing.place(site, file, false, &pile.names, &mut into.notes)?;
        pile.push(time, site, [f64::NAN, known(speed), known(flow) * PER_H])?;
        if pile.rows.len() % 4096 == 0 {
            progress.report(reader.get_ref().share_read()).await;
        }
    }
    if pile.fresh().is_empty() {
        return Err(Doubt::other_file(DataFault::NoLoops));
    }
    let (fresh, interval) = (pile.fresh(), pile.interval());
    // A loop lies on one lane. More than one is the user's answer to a flow that is too high for it.
    if let Some(lanes) = into.hints.lanes.filter(|_| excess_flow(&pile.rows[fresh.clone()], interval).is_some()) {
        pile.rows[fresh].iter_mut().for_each(|row| row.flow /= f64::from(lanes));
    }
    check_flows(name, pile, interval, &mut into.notes).map_err(Fault::from)?;
    pile.close(Part::default());
    Ok(())
}
