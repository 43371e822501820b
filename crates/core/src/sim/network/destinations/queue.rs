//! The vehicles on one chain or at one origin, in their order. Those that came at about the same time are one packet,
//! which knows how many of them belong to each commodity.

use super::log::Tracer;
use crate::solver::general_node::NEGLIGIBLE;
use crate::solver::transmission::LONGEST_STEP;
use std::collections::VecDeque;

/// A packet takes in vehicles for this long, and until it holds this share of the queue. That bounds the memory.
const PACKET_TIME: f64 = 4.0;
const PACKET_SHARE: f64 = 1.0 / 16.0;
/// Those who come after such a gap in the traffic begin a new packet all the same. No step is so long.
const GAP: f64 = LONGEST_STEP + 1.0;

#[derive(Clone, Default)]
pub struct Packet {
    pub vehicles: f64,
    /// By commodity.
    pub amounts: Vec<f64>,
}

#[derive(Clone, Default)]
pub struct Queue {
    /// Those that can leave in the next step.
    pub head: Packet,
    /// By way out: the share of them that took it in the last step.
    pub shares: Vec<f64>,
    packets: VecDeque<Packet>,
    /// When the last packet was begun, and when it last grew.
    opened: f64,
    grown: f64,
    /// The memory of a packet that has gone.
    spare: Vec<f64>,
    pub entered: f64,
    pub left: f64,
    pub tracers: VecDeque<Tracer>,
}

impl Queue {
    pub fn vehicles(&self) -> f64 {
        (self.entered - self.left).max(0.0)
    }

    pub fn packets(&self) -> impl Iterator<Item = &Packet> {
        self.packets.iter().chain([&self.head])
    }

    pub fn widen(&mut self, commodities: usize) {
        self.packets.iter_mut().chain([&mut self.head]).for_each(|packet| packet.amounts.resize(commodities, 0.0));
    }

    /// So many `vehicles` join. Returns the amounts of the last packet, which must grow by just that many.
    pub fn push(&mut self, time: f64, vehicles: f64, commodities: usize) -> &mut [f64] {
        let least = (PACKET_SHARE * self.vehicles()).max(NEGLIGIBLE);
        let is_full = |last: &Packet| time - self.opened >= PACKET_TIME && last.vehicles >= least;
        let ends_gap = time - self.grown > GAP && vehicles > NEGLIGIBLE;
        if ends_gap || self.packets.back().is_none_or(is_full) {
            let mut amounts = std::mem::take(&mut self.spare);
            amounts.clear();
            amounts.resize(commodities, 0.0);
            self.packets.push_back(Packet { vehicles: 0.0, amounts });
            self.opened = time;
        }
        self.grown = if vehicles > NEGLIGIBLE { time } else { self.grown };
        self.entered += vehicles;
        let last = self.packets.len() - 1;
        self.packets[last].vehicles += vehicles;
        &mut self.packets[last].amounts
    }

    /// Brings so many vehicles into the head, or all that there are.
    pub fn fill_head(&mut self, vehicles: f64) {
        while self.head.vehicles < vehicles
            && let Some(first) = self.packets.front_mut()
        {
            let share = ((vehicles - self.head.vehicles) / first.vehicles).min(1.0);
            for (head, amount) in self.head.amounts.iter_mut().zip(&mut first.amounts) {
                (*head, *amount) = (*head + share * *amount, *amount - share * *amount);
            }
            self.head.vehicles += share * first.vehicles;
            first.vehicles -= share * first.vehicles;
            if share < 1.0 {
                return;
            }
            self.spare = self.packets.pop_front().unwrap_or_default().amounts;
        }
    }
}
