//! One car, and the way that it has come.

use crate::sim::{CarId, KEPT_TIME, Traffic};

#[derive(Clone)]
pub struct Followed {
    /// `None` once it has left the road.
    pub car: Option<(CarId, f64)>,
    /// Time, position and speed, at most once a second.
    pub path: Vec<[f64; 3]>,
    /// In another generation of vehicles, the car's number is another car's.
    generation: u32,
}

impl Followed {
    pub fn new(traffic: &Traffic, id: CarId) -> Self {
        let mut followed = Self { car: Some((id, 0.0)), path: Vec::new(), generation: traffic.now.generation };
        followed.keep_up(traffic);
        followed
    }

    pub fn keep_up(&mut self, traffic: &Traffic) {
        self.car = self.car.filter(|_| self.generation == traffic.now.generation).and_then(|(id, _)| traffic.find(id));
        self.path.retain(|point| (traffic.clock - KEPT_TIME..=traffic.clock).contains(&point[0]));
        if let Some((id, position)) =
            self.car.filter(|_| self.path.last().is_none_or(|last| last[0] + 1.0 <= traffic.clock))
        {
            self.path.push([traffic.clock, position, traffic.speed_of(id, position)]);
        }
    }
}
