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
