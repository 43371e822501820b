//! Runs a scenario, and stops at each time of output to fill its tables.

use super::rows::{self, MOST_ROWS, Rows, Table};
use crate::fault::{FileFault, Result, refuse};
use crate::job::Progress;
use crate::key::Key;
use crate::scenario::Scenario;
use crate::sim::{Simulation, Split, Trajectories};
use std::time::Duration;
use web_time::Instant;

/// Goes on to the next time of output, and returns the time that the steps took.
async fn advance(
    simulation: &mut Simulation,
    ways: &mut Option<Trajectories>,
    progress: Progress<'_>,
) -> Result<Duration> {
    let settings = &simulation.now().settings;
    let (stop, duration) = (settings.output_time_from(simulation.time_s().next_up()), settings.number(Key::DURATION));
    let mut stepping = Duration::ZERO;
    while simulation.time_s() < stop {
        let started = Instant::now();
        if simulation.time_s() >= stop.floor() {
            simulation.run_to(stop)?;
        } else {
            let next_second = simulation.time_s().floor() + 1.0;
            // Vehicles are followed once a second.
            simulation.advance_while(|time| {
                time < next_second
                    || time.fract() != 0.0
                    || (time < stop.floor() && ways.is_none() && progress.has_time())
            })?;
        }
        stepping += started.elapsed();
        if let Some(ways) = ways {
            // What happens within a second is taken again in the next steps.
            if simulation.time_s().fract() == 0.0 || simulation.time_s() >= duration {
                ways.take_trips(simulation.take_trips());
            }
            ways.follow(simulation.now());
        }
        progress.report(simulation.time_s() / duration).await;
    }
    Ok(stepping)
}

/// Returns the run, and the time that its steps took. The tables must have passed [`Table::rows`].
pub async fn sample_run(
    scenario: &Scenario,
    tables: &mut [(Table, impl Rows)],
    progress: Progress<'_>,
) -> Result<(Simulation, Duration)> {
    let (mut simulation, duration) = (Simulation::start(scenario)?, scenario.number(Key::DURATION));
    let [has_trajectories, has_trips] =
        [Table::Trajectories, Table::Trips].map(|wanted| tables.iter().any(|(table, _)| *table == wanted));
    let mut ways = (has_trajectories || has_trips).then(|| Trajectories::new(simulation.now()));
    if has_trips {
        simulation.take_trips();
    }
    let (mut stepping, mut trajectory_rows, has_vehicles) = (Duration::ZERO, 0, scenario.ever_has_vehicles());
    let name = |link: Option<usize>| link.map(|link| &*scenario.links[link].name);
    loop {
        let is_over = simulation.time_s() >= duration;
        let (readings, now) = (simulation.take_all_readings(is_over), simulation.now());
        let waypoints = ways.as_ref().filter(|_| has_trajectories).map_or(Vec::new(), |ways| ways.waypoints(now));
        let trips = ways.as_mut().map_or(Vec::new(), |ways| std::mem::take(&mut ways.trips));
        trajectory_rows += waypoints.len();
        if trajectory_rows as f64 > MOST_ROWS {
            refuse!(FileFault::TooManySamples { limit: MOST_ROWS });
        }
        let links = || {
            (0..scenario.links.len().max(1))
                .map(|link| (simulation.link_at(link), name(scenario.is_network().then_some(link))))
        };
        for (table, out) in &mut *tables {
            match table {
                Table::Fields => links().try_for_each(|((now, cells), link)| rows::add_fields(out, &now, cells, link)),
                Table::Route => rows::add_fields(out, now, 0..now.states.len(), None),
                Table::Lanes => rows::add_parts(out, now, Split::Lane),
                Table::Classes => rows::add_parts(out, now, Split::Class),
                Table::Readings => readings
                    .iter()
                    .try_for_each(|(link, reading)| out.add(&rows::reading_row(reading), name(*link).as_slice())),
                Table::ReadingsByLane => readings.iter().try_for_each(|(link, reading)| {
                    rows::add_by_lane(out, reading, !now.lanes.is_empty(), name(*link))
                }),
                Table::Counts => links().try_for_each(|((now, cells), link)| rows::add_counts(out, &now, cells, link)),
                Table::Series => {
                    rows::add_series(out, now.time, &simulation.readout_without_waves(), scenario.has_trips())
                }
                Table::Trajectories => {
                    waypoints.iter().try_for_each(|point| rows::add_waypoint(out, now.time, point, has_vehicles))
                }
                Table::Trips => trips.iter().try_for_each(|trip| rows::add_trip(out, trip)),
            }?;
        }
        if is_over {
            return Ok((simulation, stepping));
        }
        stepping += advance(&mut simulation, &mut ways, progress).await?;
    }
}
