//! Does at random whatever a lecturer could do, through the real solver thread.

use super::{Command, Frame, History, SolverThread};
use crate::fault::{Cause, Failure, Fault, Place, Result};
use crate::key::{Group, Key, Kind, Value};
use crate::road::Feature;
use crate::scenario::{Event, PRESETS, Scenario};

use fastrand::Rng;
use std::time::{Duration, Instant};

/// A solver that sends no frame for this long has stalled.
const PATIENCE: Duration = Duration::from_secs(60);
/// The frames that are watched after each action.
const FRAMES: usize = 4;
/// Every so many actions the road is left to run, so that the history fills.
const REST_EVERY: u64 = 400;

#[derive(Debug, Default, serde::Serialize)]
pub struct Report {
    pub actions: u64,
    pub frames: u64,
    /// Changes that were refused with a message, such as overlapping features.
    pub refusals: u64,
    /// Stops with an explanation, such as Phillips' model above its limit.
    pub halts: u64,
    pub longest_silence_s: f64,
    /// At each tenth of the actions, where the system tells.
    pub memory_mb: Vec<u64>,
    pub peak_memory_mb: u64,
}

fn memory_mb() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(
        status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?.split_whitespace().next()?.parse::<u64>().ok()?
            / 1000,
    )
}

fn random_value(random: &mut Rng, key: Key) -> Value {
    match key.spec().kind {
        Kind::Number { slider, .. } => (slider.0 + random.f64() * (slider.1 - slider.0)).into(),
        Kind::Count { slider, .. } => (slider.0 + random.f64() * (slider.1 - slider.0)).round().into(),
        Kind::Choice(names) => names[random.usize(..names.len())].into(),
        Kind::Switch => random.bool().into(),
        Kind::Formula(text) => text.into(),
    }
}

pub fn random_feature(random: &mut Rng, at_km: f64, to_km: f64, time: f64) -> Feature {
    match random.u8(..13) {
        0 => Feature::on_ramp(at_km, 200.0, 1200.0 * random.f64()),
        1 => Feature::off_ramp(at_km, 200.0, 0.9 * random.f64()),
        2 => Feature::Lanes { from_km: at_km, to_km, lanes: random.u32(1..4) },
        3 => Feature::speed_limit(at_km, to_km, 20.0 + 100.0 * random.f64()),
        4 => Feature::Gradient { from_km: at_km, to_km, percent: 20.0 * random.f64() - 8.0 },
        5 => Feature::light(at_km, 40.0, 50.0),
        6 => Feature::Blockage { at_km, from_s: time, to_s: time + 200.0, open_lanes: 0.5 * f64::from(random.u8(..3)) },
        7 => Feature::Bottleneck { at_km, capacity_per_h: 300.0 + 2000.0 * random.f64() },
        8 => Feature::SlowVehicle {
            from_km: at_km,
            to_km,
            at_s: time,
            speed_kmh: 10.0 + 80.0 * random.f64(),
            open_lanes: 0.5 * f64::from(random.u8(..3)),
        },
        9 => {
            Feature::SpeedLimit { from_km: at_km, to_km, limit_kmh: 40.0, from_s: Some(time), to_s: Some(time + 100.0) }
        }
        10 => {
            Feature::OffRamp { at_km, length_m: 200.0, share: 0.3, capacity_per_h: Some(100.0 + 900.0 * random.f64()) }
        }
        11 => {
            let mut ramp = Feature::on_ramp(at_km, 200.0, 800.0);
            ramp.set_number(["meter_per_h", "alinea_target_per_km"][random.usize(..2)], 20.0 + 20.0 * random.f64());
            ramp
        }
        _ => Feature::Detector { at_km },
    }
}

fn random_command(random: &mut Rng, settings: &Scenario, time: f64) -> Result<Command> {
    let road = settings.seen_road();
    let road_km = road.number(Key::ROAD_LENGTH);
    let (at_km, at_s) = (0.8 * road_km * random.f64(), 0.0);
    let x_km = vec![at_km, at_km + 0.15 * road_km];
    let event = match random.u8(..100) {
        0..4 => return Ok(Command::Load(Box::new(PRESETS[random.usize(..PRESETS.len())].scenario()?))),
        4..8 => {
            let mut scenario = settings.clone();
            scenario.set_value(Key::MODEL, random_value(random, Key::MODEL))?;
            return Ok(Command::Load(Box::new(scenario)));
        }
        8..14 => return Ok(Command::Rewind(time * random.f64())),
        14..17 => return Ok(Command::Retract),
        17..20 => return Ok(Command::Step(5.0)),
        20..32 => return Ok(Command::Play(random.u8(..8) > 0)),
        32..36 => return Ok(Command::Pace([1.0, 60.0, 1000.0, f64::INFINITY][random.usize(..4)])),
        36..40 => Event::Brake { at_s, at_km },
        40..44 => Event::PaintDensity {
            at_s,
            x_km,
            density_per_km: vec![0.0, 900.0 * random.f64() / settings.number(Key::VEHICLE_LENGTH)],
        },
        44..48 => Event::PaintSpeed { at_s, x_km, speed_kmh: vec![0.0, 150.0 * random.f64()] },
        48..60 => {
            let mut features = road.features.to_vec();
            features.retain(|_| random.u8(..4) > 0);
            features.push(random_feature(random, at_km, x_km[1], time));
            Event::Rebuild { at_s, features }
        }
        roll => {
            let keys: Vec<Key> =
                Key::all().filter(|key| key.is_live() && (roll < 75 || key.spec().group == Group::Main)).collect();
            let key = keys[random.usize(..keys.len())];
            Event::set(key, random_value(random, key))
        }
    };
    Ok(settings.placed(event).pop().map_or(Command::Step(1.0), Command::Perform))
}

struct Watcher {
    thread: SolverThread,
    histories: [History; 2],
    report: Report,
}

impl Watcher {
    /// Waits until the last command is done, and then for up to `frames` more.
    fn watch(&mut self, mut frames: usize) -> Result<Frame> {
        let mut heard = Instant::now();
        loop {
            self.report.longest_silence_s = self.report.longest_silence_s.max(heard.elapsed().as_secs_f64());
            let Some(mut frame) = self.thread.receive()? else {
                if heard.elapsed() > PATIENCE {
                    return Err(Fault::from(Failure::Stalled));
                }
                std::thread::sleep(Duration::from_millis(2));
                continue;
            };
            heard = Instant::now();
            self.report.frames += 1;
            self.report.refusals += frame.refusals.len() as u64;
            for ((now, _, recording), history) in frame.roads.iter_mut().zip(&mut self.histories) {
                history.absorb(std::mem::take(recording));
                let lost = now.tally.at_start + now.tally.entered - now.tally.left - now.census().vehicles;
                if lost.abs() > 1e-6 || !now.states.iter().flat_map(|state| state.to_array()).all(f64::is_finite) {
                    return Err(Fault::from(Failure::LostVehicles {
                        time: now.time,
                        lost,
                        scenario: replay(&mut self.thread)?,
                    }));
                }
            }
            if frame.commands_done == self.thread.commands_sent {
                frames = frames.saturating_sub(1);
                if frames == 0 || frame.halt.is_some() || !(frame.is_playing || frame.is_catching_up) {
                    return Ok(frame);
                }
            }
        }
    }
}

/// The scenario that repeats the run so far.
fn replay(thread: &mut SolverThread) -> Result<String> {
    let (reply, replay) = crossbeam_channel::bounded(1);
    thread.send(Command::Replay(reply));
    Ok(replay.recv().map_err(|_| Failure::SolverEnded)??.to_short_ron())
}

/// A run may stop only where its equations have no solution, or where a scripted event no longer fits.
fn check_halt(halt: &Fault, thread: &mut SolverThread) -> Result<()> {
    if *halt.cause != Cause::Failure(Failure::Collapse) {
        return Ok(());
    }
    let scenario = replay(thread)?;
    Err(Fault { cause: Box::new(Failure::NeedlessCollapse { scenario }.into()), ..halt.clone() })
}

/// `goes_on` is told the number of actions so far.
pub fn run(seed: u64, mut goes_on: impl FnMut(u64) -> bool) -> Result<Report> {
    let mut watcher = Watcher {
        thread: SolverThread::spawn(f64::INFINITY, || ()),
        histories: Default::default(),
        report: Report::default(),
    };
    let (mut random, mut command, mut memory) = (Rng::with_seed(seed), Command::Load(Box::default()), Vec::new());
    while goes_on(watcher.report.actions) {
        watcher.report.actions += 1;
        let rests = watcher.report.actions.is_multiple_of(REST_EVERY);
        watcher.thread.send(command);
        if rests {
            [Command::Pace(f64::INFINITY), Command::Play(true)]
                .into_iter()
                .for_each(|command| watcher.thread.send(command));
        }
        let frame = watcher
            .watch(if rests { 100 * FRAMES } else { FRAMES })
            .map_err(|error| error.within(Place::Action { number: watcher.report.actions, seed }))?;
        if let Some(halt) = &frame.halt {
            check_halt(halt, &mut watcher.thread)
                .map_err(|error| error.within(Place::Action { number: watcher.report.actions, seed }))?;
            watcher.report.halts += 1;
        }
        memory.extend(memory_mb());
        command = random_command(&mut random, frame.roads[0].0.scenario(), frame.clock)?;
    }
    let tenths = memory.chunks(memory.len().div_ceil(10).max(1)).filter_map(|chunk| chunk.iter().copied().max());
    Ok(Report {
        memory_mb: tenths.collect(),
        peak_memory_mb: memory.iter().copied().max().unwrap_or(0),
        ..watcher.report
    })
}
