//! What acts on the traffic in answer to it. Each decides once a second.

use super::ramp_meters::RampMeter;
use super::slow_vehicles::SlowVehicle;
use crate::sim::Snapshot;

#[derive(Clone, Default)]
pub struct Controls {
    pub slow_vehicles: Vec<SlowVehicle>,
    pub meters: Vec<RampMeter>,
}

impl Snapshot {
    /// Lets `change` work on the controls, and gives the solver new orders if it returns true.
    fn control(&mut self, change: impl FnOnce(&mut Controls, &Self) -> bool) {
        let mut controls = std::mem::take(&mut self.controls);
        let mut has_changed = change(&mut controls, self);
        for vehicle in &mut controls.slow_vehicles {
            while vehicle.move_on(self) {
                has_changed = true;
            }
        }
        if has_changed {
            let mut control_inputs = std::mem::take(&mut self.tally.control_inputs);
            control_inputs.meters.clear();
            control_inputs.meters.extend(controls.meters.iter().map(|meter| (meter.entry, meter.rate * meter.lanes)));
            control_inputs.caps.clear();
            control_inputs
                .caps
                .extend(controls.slow_vehicles.iter().filter_map(|vehicle| vehicle.caps(self)).flatten());
            self.tally.control_inputs = control_inputs;
        }
        self.controls = controls;
    }

    /// At the start, and after an event.
    pub(in crate::sim) fn set_up_controls(&mut self) {
        if self.singles.is_some() {
            self.tally.lay_loops(&self.road);
        }
        self.control(|controls, now| {
            controls.meters = RampMeter::all(now, &controls.meters);
            controls.slow_vehicles = SlowVehicle::all(now, &controls.slow_vehicles);
            controls.slow_vehicles.iter_mut().filter(|_| now.time == 0.0).for_each(|vehicle| vehicle.tick(now));
            true
        });
    }

    /// After each step.
    pub(in crate::sim) fn run_controls(&mut self) {
        self.control(|controls, now| {
            let is_due = now.time.fract() == 0.0;
            if is_due {
                controls.meters.iter_mut().for_each(|meter| meter.tick(now));
                controls.slow_vehicles.iter_mut().for_each(|vehicle| vehicle.tick(now));
            }
            is_due
        });
    }

    /// The next time at which a step must end for them.
    pub(in crate::sim) fn next_control_time(&self) -> f64 {
        self.controls
            .slow_vehicles
            .iter()
            .filter_map(|vehicle| vehicle.next_stop(self.road.cell_width))
            .fold(f64::INFINITY, f64::min)
    }
}
