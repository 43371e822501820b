//! SUMO's output: induction loops, of which each is one lane, and floating car data.

use crate::fault::{DataFault, Fault, LeftOut, Place, Remark};
use crate::text::source::Source;
use crate::tidying::per_lane::{check_flows, excess_flow};
use crate::tidying::row_buffer::{Name, Part, Site};
use crate::tracking::tracks::Sample;
use crate::units::{PER_H, PER_KM};
use crate::{Gathered, Progress, ReadError};
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use std::collections::HashSet;

/// The attributes of a vehicle or an interval that give nothing to a result.
fn unused_attributes(tag: &BytesStart<'_>) -> Vec<String> {
    let names: Vec<String> = tag.attributes().flatten().map(|attribute| attribute.key.as_ref().to_owned()).collect();
    let has = |name: &&str| names.iter().any(|own| own == name);
    // Of the names in one group, only the first that is there is read.
    let groups: &[&[&str]] = match tag.name().as_ref() {
        "vehicle" => &[&["id"], &["speed"], &["distance", "pos", "x"], &["lane", "edge"]],
        "interval" => {
            &[&["id"], &["begin"], &["harmonicMeanSpeed", "speed"], &["flow"], &["density"], &["laneDensity"]]
        }
        _ => return Vec::new(),
    };
    let read: Vec<&str> = groups.iter().filter_map(|group| group.iter().copied().find(has)).collect();
    names.iter().filter(|name| !read.contains(&name.as_str())).cloned().collect()
}

pub(crate) async fn read(
    name: &str,
    source: &Source,
    into: &mut Gathered<'_>,
    progress: Progress<'_>,
) -> Result<(), ReadError> {
    let (mut reader, mut buffer, row_buffer) = (Reader::from_reader(source.text()?), Vec::new(), &mut into.row_buffer);
    let (file, first_sample) = (row_buffer.names.of(name), into.tracks.samples.len());
    let (mut now, mut has_steps, mut has_kilometrage, mut has_edges) = (f64::NAN, false, false, false);
    let mut seen = HashSet::new();
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer);
        let damaged = |fault: DataFault| Fault::from(fault).within(Place::Line(reader.get_ref().line()));
        let tag = match event.map_err(|error| damaged(DataFault::DamagedXml { error: error.to_string() }))? {
            Event::Empty(tag) | Event::Start(tag) => tag,
            Event::Eof => break,
            _ => continue,
        };
        let attribute = |name: &str| tag.try_get_attribute(name).ok().flatten().map(|found| found.value.into_owned());

        let number = |text: Option<String>| text?.parse::<f64>().ok().filter(|value| value.is_finite());
        let time = |name: &str| number(attribute(name)).or_else(|| crate::parse_clock(&attribute(name)?));
        if (row_buffer.rows.len() + into.tracks.samples.len()).is_multiple_of(4096) {
            progress.report(reader.get_ref().share_read()).await;
        }
        if seen.insert(tag.name().as_ref().to_owned()) {
            into.notes.pass_over(unused_attributes(&tag));
        }
        if ["person", "container"].contains(&tag.name().as_ref()) && has_steps {
            into.notes.leave_out(LeftOut::NoSample, None);
        } else if tag.name().as_ref() == "timestep" {
            now = time("time").unwrap_or(f64::NAN);
            has_steps = true;
        } else if tag.name().as_ref() == "vehicle" && has_steps {
            if now.is_nan() {
                into.notes.leave_out(LeftOut::BadTime, None);
                continue;
            }
            let [kilometrage, within_edge, x, speed] =
                ["distance", "pos", "x", "speed"].map(|name| number(attribute(name)));
            let lane = attribute("lane").or(attribute("edge").map(|edge| edge + "_"));
            let position = kilometrage.or(within_edge.filter(|_| lane.is_some())).or(x);
            let Some((id, position)) = attribute("id").zip(position) else {
                into.notes.leave_out(LeftOut::NoSample, Some((name, reader.get_ref().line())));
                continue;
            };
            let is_in_junction = lane.as_ref().is_some_and(|lane| lane.starts_with(':'));
            has_kilometrage |= Some(position) != within_edge && !is_in_junction;
            let (id, lane) =
                (row_buffer.names.of(&id), lane.map_or(Name::default(), |lane| row_buffer.names.of(&lane)));
            let vehicle = into.tracks.vehicle((file, 0), id);
            into.tracks.push(Sample {
                vehicle,
                lane,
                time: now,
                position,
                speed: speed.map_or(f32::NAN, |speed| speed as f32),
            })?;
        }
        let is_mesoscopic = attribute("sampledSeconds").is_some() && attribute("entered").is_some();
        if tag.name().as_ref() != "interval" || !(is_mesoscopic || attribute("flow").is_some()) {
            continue;
        }
        let station = row_buffer.names.of(&attribute("id").unwrap_or_default());
        let site = Site { station, is_loop: !is_mesoscopic, ..Site::UNKNOWN };
        let site = into.listing.place(site, file, false, &row_buffer.names, &mut into.notes)?;
        let known = |name: &str| number(attribute(name)).map(|value| if value < 0.0 { f64::NAN } else { value });
        let values = if is_mesoscopic {
            // It spans all lanes of its edge, and has no density or speed while that is empty.
            let (density, speed) = (known("density").unwrap_or(0.0) * PER_KM, known("speed").unwrap_or(f64::NAN));
            let stated =
                known("laneDensity").map(|own| (density / (own * PER_KM)).round()).filter(|&lanes| lanes >= 1.0);
            let given = into.hints.lanes.map(f64::from).or(Some(f64::from(site.lanes)).filter(|&lanes| lanes >= 1.0));
            let lanes = given.or(stated).unwrap_or(1.0);
            if given.or(stated).is_none() && density > 0.0 {
                into.notes.remark(Remark::TakenAsOneLane { label: "density".to_owned() });
            }
            has_edges = true;
            let flow = known("flow").map_or(if density > 0.0 { density * speed } else { 0.0 }, |flow| flow * PER_H);
            Some([f64::NAN, speed, flow / lanes])
        } else {
            // Flow over speed is a density only for the harmonic mean.
            let speed = known("harmonicMeanSpeed").filter(|speed| !speed.is_nan()).or(known("speed"));
            known("flow").zip(speed).map(|(flow, speed)| [f64::NAN, speed, flow * PER_H])
        };
        let (time, values) = time("begin").zip(values).ok_or_else(|| damaged(DataFault::IncompleteInterval))?;
        row_buffer.push(time, site, values)?;
    }
    if into.tracks.samples.len() > first_sample {
        crate::tracking::edges::lay_out(
            &mut into.tracks.samples,
            first_sample,
            has_kilometrage,
            &mut into.links,
            &mut row_buffer.names,
            &mut into.notes,
        );
        return Ok(());
    }
    if row_buffer.fresh().is_empty() {
        return Err(ReadError::other_file(DataFault::NoLoops));
    }
    let (fresh, interval) = (row_buffer.fresh(), row_buffer.interval());
    // A loop lies on one lane. More than one is the user's answer to a flow that is too high for it.
    if let Some(lanes) =
        into.hints.lanes.filter(|_| !has_edges && excess_flow(&row_buffer.rows[fresh.clone()], interval).is_some())
    {
        row_buffer.rows[fresh].iter_mut().for_each(|row| row.flow /= f64::from(lanes));
    }
    check_flows(name, row_buffer, interval, &mut into.notes).map_err(Fault::from)?;
    row_buffer.close(Part::default());
    Ok(())
}
