//! The exact solution of a Riemann problem, over the profiles and on the space-time plot.

use super::space_time::extend_way;
use super::{Chart, Ink, Point, Shape};
use crate::analysis::riemann::{Exact, Jump};
use crate::language::tr;
use crate::sim::{Field, History, Snapshot, point_of};
use crate::units::{KM, MINUTE};

const CHARACTERISTICS: usize = 24;
/// One in so many of a fan's small jumps is drawn.
const RAY_SPACING: usize = 25;
const LINE_POINTS: usize = 120;

/// Any event makes it another problem.
fn of_unchanged(now: &Snapshot, history: &History) -> Option<Exact> {
    Exact::of(now).filter(|_| history.marks.is_empty() && history.start() == 0.0)
}

pub fn add_to_profile(chart: &mut Chart, now: &Snapshot, history: &History, field: Field) {
    let Some(exact) = of_unchanged(now, history).filter(|exact| now.time <= exact.holds_until) else { return };
    let point = |[position, density]: Point| {
        [position.clamp(0.0, exact.length) / KM, field.of(point_of(now.model.equilibrium(density))).unwrap_or(f64::NAN)]
    };
    let profile = exact.profile(now.time);
    // What lies beyond the ends would pile up on them.
    let first = profile.iter().rposition(|point| point[0] <= 0.0).unwrap_or(0);
    let last = profile.iter().position(|point| point[0] >= exact.length).unwrap_or(profile.len() - 1);
    let name = if field == Field::Density { tr("exact") } else { "" };
    chart.add(name, Ink::Alarm, Shape::Dashes(profile[first..=last].iter().copied().map(point).collect()));
}

pub fn add_characteristics(chart: &mut Chart, now: &Snapshot, history: &History) {
    let Some((exact, diagram)) = of_unchanged(now, history).zip(now.model.sole_diagram()) else { return };
    let end = exact.holds_until.min(history.end()).min(chart.x.range.1 * MINUTE);
    let line = |start: f64, speed: f64, until: f64| {
        let mut line = Vec::new();
        let until = if exact.is_ring {
            until
        } else {
            until.min(if speed > 0.0 { exact.length - start } else { start } / speed.abs())
        };
        for time in (0..=LINE_POINTS).map(|step| until * step as f64 / LINE_POINTS as f64) {
            let position = start + speed * time;
            extend_way(
                &mut line,
                time,
                if exact.is_ring { position.rem_euclid(exact.length) } else { position },
                exact.length,
            );
        }
        line
    };
    for start in (0..CHARACTERISTICS).map(|index| (index as f64 + 0.5) / CHARACTERISTICS as f64 * exact.length) {
        let next = exact.jumps.partition_point(|jump| jump.position < start);
        let round = |_: &&Jump| exact.is_ring;
        let behind = exact.jumps[..next].last().or(exact.jumps.last().filter(round));
        let ahead = exact.jumps.get(next).or(exact.jumps.first().filter(round));
        let density = ahead
            .map(|jump| jump.waves[0].densities[0])
            .or(behind.and_then(|jump| Some(jump.waves.last()?.densities[1])));
        let speed = diagram.wave(density.unwrap_or(0.0));
        // It ends in the first wave that it meets.
        let closings = [
            behind.map(|jump| (start - jump.position, jump.edges()[1] - speed)),
            ahead.map(|jump| (jump.position - start, speed - jump.edges()[0])),
        ];
        let meetings = closings
            .into_iter()
            .flatten()
            .filter(|closing| closing.1 > 0.0)
            .map(|(gap, rate)| gap.rem_euclid(exact.length) / rate);
        chart.add("", Ink::Faint, Shape::Hairline(line(start, speed, meetings.fold(end, f64::min))));
    }
    for (jump, (index, wave)) in
        exact.jumps.iter().flat_map(|jump| jump.waves.iter().enumerate().map(move |wave| (jump, wave)))
    {
        if wave.is_front {
            chart.add(tr("exact front"), Ink::Alarm, Shape::Dashes(line(jump.position, wave.speed, end)));
        } else if index % RAY_SPACING == 0 {
            chart.add("", Ink::Faint, Shape::Hairline(line(jump.position, wave.speed, end)));
        }
    }
}
