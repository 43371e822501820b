//! Raises the density of a ring slowly, and lowers it again. It is what a hand would do on the slider.

use super::density_ramp::DensityRamp;
use super::session::Watched;
use super::store::State;
use crate::key::Key;
use crate::scenario::Event;
use crate::sim::{Regime, Snapshot};
use crate::units::{KM, KMH, MINUTE, PER_KM};
use crate::view::View;

/// The ramp has so many steps either way.
const STEPS: i32 = 100;
/// The whole ramp fits into the time that the plots keep.
const STEP_TIME: f64 = 0.5 * MINUTE;
const PACE: f64 = 300.0;
/// The ramp begins at this share of the lowest unstable density, where no jam lasts.
const LOWEST: f64 = 0.4;
/// The share of their speed that some drivers lose now and then, while the density rises.
const DIP: f64 = 0.05;
const STEPS_A_DIP: i32 = 4;

/// Without this, the flow would become perfectly uniform, and stay so far into the unstable band.
fn dip(now: &Snapshot) -> Event {
    let places = [0.28, 0.3, 0.32].map(|share| share * now.road.length);
    let [before, middle, after] = places.map(|place| now.states[now.road.cell_at(place)].speed.max(0.0) / KMH);
    let speed_kmh = [before, (1.0 - DIP) * middle, after].map(|speed| (10.0 * speed).round() / 10.0).into();
    Event::PaintSpeed { at_s: 0.0, x_km: places.map(|place| place / KM).into(), speed_kmh }
}

impl State {
    /// From well below the unstable band to its middle, per km. None where a ramp would show nothing.
    pub fn ramp_range(&self) -> Option<(f64, f64)> {
        let &(low, high) = self.theory.answer()?.0.unstable.first().filter(|_| self.offers(View::Hysteresis))?;
        Some(((LOWEST * low / PER_KM).ceil().max(1.0), (low.midpoint(high) / PER_KM).ceil()))
    }

    pub(super) fn begin_ramp(&mut self) {
        let Some(range) = self.ramp_range() else { return };
        let session = &mut self.session;
        session.start_if_sound(session.setup_with(|setup| setup.set_value(Key::DENSITY, range.0)));
        self.ramp = Some(DensityRamp { range, step: 0, run: None, pace_before: session.pace });
        session.set_pace(PACE);
        session.play(true);
        self.layout.reveal(View::Hysteresis);
    }

    pub(super) fn end_ramp(&mut self) {
        self.ramp.take().into_iter().for_each(|ramp| self.session.set_pace(ramp.pace_before));
    }

    pub(super) fn follow_ramp(&mut self) {
        let session = &mut self.session;
        let Some(ramp) = self.ramp.as_mut().filter(|_| !session.is_starting) else { return };
        if *ramp.run.get_or_insert(session.starts) != session.starts {
            return self.end_ramp();
        }
        let due = ((session.clock / STEP_TIME) as i32).min(2 * STEPS);
        if due <= ramp.step {
            return;
        }
        let has_dip = due < STEPS && due / STEPS_A_DIP > ramp.step / STEPS_A_DIP;
        ramp.step = due;
        let share = f64::from(STEPS - (ramp.step - STEPS).abs()) / f64::from(STEPS);
        let density = (100.0 * (ramp.range.0 + share * (ramp.range.1 - ramp.range.0))).round() / 100.0;
        if !session.perform(Event::set(Key::DENSITY, density)) || ramp.step == 2 * STEPS {
            session.play(false);
            return self.end_ramp();
        }
        let is_smooth = |road: &&Watched| road.readout.regime != Regime::StopAndGo;
        if let Some(road) = session.roads.first().filter(is_smooth).filter(|_| has_dip) {
            session.perform(dip(&road.now));
        }
    }
}
