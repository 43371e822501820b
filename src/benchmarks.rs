//! The measurements behind `docs/performance.md`. Each time is the best of a few runs.

use crate::analysis::stability::{Axis, StabilityMap};
use crate::analysis::sweep::Outcome;
use crate::cli::pool::in_order;
use crate::fault::{Failure, Result};
use crate::homework::hand_in;
use crate::homework::work::Work;
use crate::job::finish;
use crate::key::Key;
use crate::lesson::{LESSONS, Lesson, Student};
use crate::model::custom::Role;
use crate::scenario::{Preset, Scenario};
use crate::sim::{Simulation, Summary};
use jamlab_core::solver;
use std::hint::black_box;
use std::time::Instant;

type Benchmark = (&'static str, fn() -> Result<()>);

const BENCHMARKS: &[Benchmark] = &[
    ("ring", ring),
    ("instructions", instruction_sets),
    ("map", stability_map),
    ("kinetic", kinetic),
    ("data", million_rows),
    ("cells", more_cells),
    ("stiff", stiffest_corner),
    ("sweep", sweep),
    ("lanes", lanes),
    ("network", network),
    ("vehicles", vehicles),
    ("formulas", formulas),
    ("marking", marking),
    #[cfg(feature = "gui")]
    ("window", window),
];

/// Runs those whose name holds `filter`.
pub fn run(filter: &str) -> std::result::Result<(), crate::Error> {
    BENCHMARKS
        .iter()
        .filter(|(name, _)| name.contains(filter))
        .try_for_each(|(_, benchmark)| benchmark())
        .map_err(|fault| crate::Error::Failure(crate::words::fault(&fault)))
}

fn seconds<T>(runs: usize, mut work: impl FnMut() -> T) -> f64 {
    let time = |_| {
        let started = Instant::now();
        black_box(work());
        started.elapsed().as_secs_f64()
    };
    (0..runs).map(time).fold(f64::INFINITY, f64::min)
}

/// The default ring, with changes such as `"tau_s=4 cells=50"`. A preset's name may stand first.
fn changed(changes: &str) -> Result<Scenario> {
    let preset = changes.split(' ').next().and_then(Preset::named);
    let mut scenario = preset.map_or(Ok(Scenario::default()), |preset| preset.scenario())?;
    changes
        .split_whitespace()
        .filter_map(|change| change.split_once('='))
        .try_for_each(|(key, value)| scenario.set_written(key, value))?;
    Ok(scenario)
}

/// The time of the stepping alone, and the run's summary.
fn stepping(changes: &str) -> Result<(f64, Summary)> {
    stepping_of(&changed(changes)?)
}

fn stepping_of(scenario: &Scenario) -> Result<(f64, Summary)> {
    let (start, mut best) = (Simulation::start(scenario)?, f64::INFINITY);
    let mut simulation = start.clone();
    for _ in 0..3 {
        simulation = start.clone();
        let started = Instant::now();
        simulation.run_to(scenario.number(Key::DURATION))?;
        best = best.min(started.elapsed().as_secs_f64());
    }
    Ok((best, simulation.summary()))
}

fn ring() -> Result<()> {
    let (time, summary) = stepping("")?;
    println!("default ring, 30 min: {time:.3} s, {:.0} times real time", summary.duration_s / time);
    Ok(())
}

/// The solver alone, since a run always takes the widest.
fn instruction_sets() -> Result<()> {
    let mut sets =
        vec![("the widest instructions", pulp::Arch::new()), ("the baseline instructions", pulp::Arch::Scalar)];
    #[cfg(target_arch = "x86_64")]
    sets.extend(pulp::x86::V3::try_new().map(|set| ("AVX2", pulp::Arch::V3(set))));
    let now = Simulation::start(&Scenario::default())?.now().clone();
    for (name, arch) in sets {
        let run = || {
            let (mut link, mut tally, mut time) =
                (solver::start_on(arch, &now.conditions(), &now.states), now.tally.clone(), 0.0f64);
            while time < 1800.0 {
                time += solver::step(&mut *link, time, time.floor() + 1.0 - time, &mut tally)?;
            }
            Ok::<_, Failure>(())
        };
        run()?;
        println!("default ring, 30 min, with {name}: {:.3} s", seconds(3, run));
    }
    Ok(())
}

fn stability_map() -> Result<()> {
    let (across, up) = (Axis { key: Key::DENSITY, range: (0.0, 121.0) }, Axis { key: Key::TAU, range: (4.0, 60.0) });
    for size in [24, 100] {
        let time = seconds(5, || {
            finish(async |progress| StabilityMap::of(&Scenario::default(), across, up, size, progress).await)
        });
        println!("stability map, {size}×{size}: {:.1} ms", 1e3 * time);
    }
    Ok(())
}

/// Each built-in law or model beside its copy as a formula.
fn formulas() -> Result<()> {
    for (role, changes) in [
        (Role::Speed, "model=lwr diagram=greenshields amplitude=1 cells=5000"),
        (Role::Speed, "model=kuhne diagram=kerner-konhauser"),
        (Role::Passing, "model=navier-stokes"),
        (Role::Fluid, "model=kuhne"),
        (Role::Fluid, "model=kerner-konhauser"),
        (Role::Fluid, "model=payne"),
        (Role::Fluid, "model=arz"),
        (Role::Following, "model=idm road_km=100"),
        (Role::Following, "model=optimal-velocity tau_s=1 road_km=20"),
    ] {
        let built_in = changed(changes)?;
        let mut typed = built_in.clone();
        built_in.copying(role).iter().try_for_each(|event| event.change(&mut typed))?;
        // In turns, so that a busy spell of the machine slows both.
        let (mut usual, mut own) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..4 {
            (usual, own) = (usual.min(stepping_of(&built_in)?.0), own.min(stepping_of(&typed)?.0));
        }
        println!("{changes}: {usual:.3} s, with a typed `{}` {own:.3} s, {:.2} times", role.key().name(), own / usual);
    }
    #[cfg(feature = "gui")]
    crate::app::timing::report_typing();
    Ok(())
}

fn kinetic() -> Result<()> {
    for (cells, speeds, wishes) in
        [(200, 48, 24), (400, 48, 24), (800, 48, 24), (200, 96, 24), (200, 192, 24), (200, 96, 48), (200, 96, 96)]
    {
        let grid = format!("cells={cells} speed_classes={speeds} desired_classes={wishes}");
        let (time, summary) = stepping(&format!("model=paveri-fontana duration_s=30 {grid}"))?;
        let step_ms = 1e3 * time / summary.steps as f64;
        println!(
            "paveri-fontana, {cells} cells × {speeds} × {wishes}: {step_ms:.2} ms a step, {:.0} times real time",
            30.0 / time
        );
    }
    for changes in ["kinetic-jam", "three-levels model=paveri-fontana"] {
        let (time, summary) = stepping(changes)?;
        println!("{changes}: {:.0} times real time", summary.duration_s / time);
    }
    Ok(())
}

fn million_rows() -> Result<()> {
    let row = |i: u32| {
        format!(
            "{},{},{},{:.1}\n",
            i / 50 * 60,
            i % 50 * 500,
            300 + i * 37 % 1700,
            20.0 + f64::from(i * 13 % 1000) / 10.0
        )
    };
    let text = "t_s,x_m,flow_per_h,speed_kmh\n".to_owned() + &(0..1_000_000).map(row).collect::<String>();
    let folder = tempfile::tempdir().map_err(|error| Failure::Unexpected { cause: error.to_string() })?;
    crate::disk::write_whole(&folder.path().join("rows.csv"), text.as_bytes())?;
    let read = || {
        finish(async |progress| {
            crate::disk::read_measurements(&[folder.path().to_owned()], &Default::default(), progress).await
        })
    };
    println!("reading {} rows: {:.2} s", read()?.records.len(), seconds(3, read));
    Ok(())
}

fn more_cells() -> Result<()> {
    for (cells, km) in [(500, 10), (5000, 100), (50_000, 1000)] {
        let (time, summary) = stepping(&format!("cells={cells} road_km={km} duration_s={}", 300_000 / cells))?;
        println!("{cells} cells: {:.1} ns a cell update", 1e9 * time / (summary.steps * cells) as f64);
    }
    Ok(())
}

fn stiffest_corner() -> Result<()> {
    let (time, summary) =
        stepping("tau_s=4 p=1 sqrt_theta0_kmh=15 vehicle_length_m=20 density_per_km=42.5 duration_s=10")?;
    println!("stiffest corner: {:.1} times real time, at steps of {:.2} ms", 10.0 / time, 1e4 / summary.steps as f64);
    Ok(())
}

fn lanes() -> Result<()> {
    for lanes in [2, 3, 4, 6, 8] {
        let (time, summary) =
            stepping(&format!("three-lanes lanes={lanes} lane_step_kmh={} duration_s=600", 56 / (lanes - 1)))?;
        println!(
            "{lanes} lanes with trucks on 10 km: {:.0} times real time, {:.2} s a lane",
            summary.duration_s / time,
            time / f64::from(lanes)
        );
    }
    Ok(())
}

/// Roads of 5 links of 2.5 km on average. Each has a turn-off that merges into the next road, and loses a lane, which makes a queue.
fn grid_of_roads(model: &str, roads: usize, shortest_km: f64) -> Result<Scenario> {
    let road = |index: usize| {
        let (next, km) = ((index + 1) % roads, if index == 0 { shortest_km } else { 2.5 });
        format!(
            "Link(name: \"a{index}\", from: \"a{index}\", to: \"b{index}\", km: 2.5, lanes: 2), \
 Link(name: \"b{index}\", from: \"b{index}\", to: \"c{index}\", km: 2.5, lanes: 2), \
 Link(name: \"t{index}\", from: \"b{index}\", to: \"c{next}\", km: {km}, share: 0.3), \
 Link(name: \"c{index}\", from: \"c{index}\", to: \"d{index}\", km: 2.5, lanes: 2), \
 Link(name: \"d{index}\", from: \"d{index}\", to: \"e{index}\", km: 2.5),"
        )
    };
    Scenario::parse(&format!(
        "(model: {model:?}, density_per_km: 15, duration_s: 300, links: [{}])",
        (0..roads).map(road).collect::<String>()
    ))
}

fn network() -> Result<()> {
    for (model, roads, km, threads) in [
        ("navier-stokes", 40, 2.5, 1),
        ("navier-stokes", 40, 2.5, 2),
        ("navier-stokes", 40, 0.001, 2),
        ("navier-stokes", 400, 2.5, 2),
        ("lwr", 40, 2.5, 1),
        ("lwr", 40, 2.5, 2),
        ("lwr", 40, 0.001, 2),
        ("lwr", 400, 2.5, 2),
    ] {
        let scenario = grid_of_roads(model, roads, km)?;
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .map_err(|error| Failure::Unexpected { cause: error.to_string() })?;
        let (time, summary) = pool.install(|| stepping_of(&scenario))?;
        println!(
            "{model}, {} links, the shortest {km} km, {threads} threads: {:.0} times real time, delay {} h",
            5 * roads,
            summary.duration_s / time,
            summary.total_delay_h
        );
    }
    Ok(())
}

fn vehicles() -> Result<()> {
    for (km, lanes, density, seconds) in
        [(25, 1, 40, 1000), (1000, 1, 100, 20), (1, 10, 100, 1000), (100, 10, 100, 20), (1000, 10, 100, 10)]
    {
        let (time, summary) = stepping(&format!(
            "model=idm road_km={km} cells={} lanes={lanes} density_per_km={density} duration_s={seconds}",
            50 * km
        ))?;
        let updates = summary.vehicles_end * summary.steps as f64;
        println!(
            "idm, {:.0} vehicles on {lanes} lanes: {:.1} million updates a second",
            summary.vehicles_end,
            updates / time / 1e6
        );
    }
    Ok(())
}

fn sweep() -> Result<()> {
    let scenarios: Vec<Scenario> =
        (0..24).map(|index| changed(&format!("tau_s={} duration_s=600", 5 + index))).collect::<Result<_>>()?;
    let [one, two] = [1, 2].map(|threads| {
        seconds(2, || {
            in_order(
                &scenarios,
                threads,
                |scenario| finish(async |progress| Outcome::of(scenario, progress).await).is_ok(),
                |is_done| is_done,
            )
        })
    });
    println!("sweep of 24 runs: {one:.2} s on one core, {two:.2} s on two, {:.2} times", one / two);
    Ok(())
}

/// Each file has the figures of one real hand-in, and the answers of a student of its own.
fn marking() -> Result<()> {
    let folder = tempfile::tempdir().map_err(|error| Failure::Unexpected { cause: error.to_string() })?;
    for lesson in LESSONS.iter().filter_map(|lesson| Lesson::built_in(lesson.0)) {
        let lesson = lesson?;
        let work = |number: usize| {
            let mut work = Work::new(&lesson, Student::named(&format!("Student {number}"))?);
            for index in 0..lesson.steps.len() {
                let answer = work.open(&lesson, index);
                (answer.choice, answer.text) = (lesson.steps[index].choices.first().map(|_| 1), "12,5".to_owned());
            }
            Result::Ok(work)
        };
        let (first, started) = (work(0)?, Instant::now());
        let page = finish(async |progress| hand_in::page(&lesson, &first, None, progress).await)?;
        let writing = started.elapsed().as_secs_f64();
        for number in 0..200 {
            let own = page.replace(&hand_in::packed(&first), &hand_in::packed(&work(number)?));
            crate::disk::write_whole(&folder.path().join(format!("{number}.html")), own.as_bytes())?;
        }
        let started = Instant::now();
        let sheets = finish(async |progress| crate::disk::mark(&lesson, &[folder.path().into()], progress).await)?;
        println!(
            "{}: {} hand-ins of {:.1} MB marked in {:.1} s; one is written in {writing:.1} s",
            lesson.source,
            sheets.iter().filter(|sheet| sheet.note.is_empty()).count(),
            page.len() as f64 / 1e6,
            started.elapsed().as_secs_f64()
        );
    }
    Ok(())
}

#[cfg(feature = "gui")]
fn window() -> Result<()> {
    crate::app::timing::report();
    Ok(())
}
