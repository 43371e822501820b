//! A step allocates nothing.

use jamlab::{Scenario, Simulation};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call is passed on unchanged to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn steps_allocate_nothing() {
    for name in [
        "phantom-jam",
        "on-ramp",
        "lane-drop",
        "traffic-light",
        "burgers",
        "kuhne",
        "arz",
        "gkt",
        "platoon",
        "collective-flow",
    ] {
        let mut simulation = Simulation::new(&Scenario::load(name).unwrap()).unwrap();
        let before = ALLOCATIONS.get();
        // Up to the detectors' first reading.
        simulation.advance_to(59.0).unwrap();
        assert!(before > 0);
        assert_eq!(ALLOCATIONS.get(), before, "{name}");
    }
}

#[test]
fn single_vehicles_allocate_no_more_in_a_minute_than_in_a_second() {
    let features = "OnRamp(at_km: 0.2, flow_per_h: 200), OffRamp(at_km: 0.6, share: 0.2), Light(at_km: 0.9, red_s: 10, green_s: 50),
        Lanes(from_km: 1.5, to_km: 1.9, lanes: 1)";
    for keys in [r#""idm", lane_model: "explicit""#, r#""nagel-schreckenberg""#, r#""paveri-fontana-particles""#] {
        let road = format!("(model: {keys}, lanes: 2, road_km: 2, cells: 100, features: [{features}])");
        let mut simulation = Simulation::new(&Scenario::from_ron(&road).unwrap()).unwrap();
        // Lists grow to their size at first, and each stop copies the vehicles once.
        let [_, second, minute] = [3600.0, 3601.0, 3661.0].map(|time| {
            let before = ALLOCATIONS.get();
            simulation.advance_to(time).unwrap();
            ALLOCATIONS.get() - before
        });
        assert_eq!(minute, second, "{keys}");
    }
}
